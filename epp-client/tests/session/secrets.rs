//! No password or transfer code in logs, errors, `Debug` or the audit trail.

use std::sync::{Arc, Mutex};

use epp_client::{Direction, RawFrame};

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn no_secret_shows_although_the_registry_repeats_it() {
    let server = Server::new(|seen| {
        let secrets = [seen.texts("pw"), seen.texts("newPW"), seen.texts("domain:pw")].concat();
        // Spelled otherwise than the client wrote it.
        let words = secrets.join(" and ").replace("&amp;", "&#38;");
        let value =
            format!(r#"<value><code xmlns="urn:example"><![CDATA[{CODE}]]></code></value>"#);
        let data = format!(
            r#"<resData><infData xmlns="{DOMAIN}"><name>a.example</name><authInfo><pw>{CODE}</pw></authInfo></infData></resData>"#
        );
        let (code, rest) = match seen.verb {
            "create" => (2306, String::new()),
            "info" => (1000, data),
            _ => (1000, String::new()),
        };
        let xml = reply(code, seen.text("clTRID"), &format!("Saw {words} here"), &rest);
        let has_value = code == 2306 && words == CODE;
        Act::Send(if has_value { xml.replace("</msg>", &format!("</msg>{value}")) } else { xml })
    });
    let trail = Arc::new(Mutex::new(Vec::new()));
    let kept = trail.clone();
    let builder = server.builder().new_password("Fresh&Hidden").audit(move |record| {
        kept.lock().unwrap().push((record.direction, record.xml.to_owned()));
    });
    let mut shown = format!("{builder:?}");
    let client = builder.connect().await.unwrap();

    let typed = client.send(create("a.example")).await.unwrap_err();
    assert_eq!(typed.to_string(), "refused by the registry: 2306 Saw ******** here (********)");
    let raw = RawFrame::new(server.seen("create").remove(0).xml).unwrap();
    shown += &format!("{client:?} {:?} {typed:?} {raw:?}", client.login_reply());
    let raw = client.send_raw(raw).await.unwrap_err();
    let read = client.send(info("a.example").with_auth_info(CODE)).await.unwrap();
    let code = read.data().unwrap().auth_info.as_ref().unwrap().as_pw().unwrap();
    assert_eq!(code.value.expose(), CODE, "the data itself must stay");

    let trail = trail.lock().unwrap();
    shown += &format!("{raw} {raw:?} {read:?} {trail:?} {}", log::take());
    for secret in [PASSWORD, "Hidden", CODE] {
        assert!(!shown.contains(secret), "{secret} in {shown}");
    }
    let sent = trail.iter().filter(|(direction, _)| *direction == Direction::Sent);
    assert_eq!((sent.count(), trail.len()), (4, 9));
    assert!(trail[1].1.contains("<clID>ClientX</clID><pw>********</pw>"));
}

#[tokio::test(start_paused = true)]
async fn a_refusal_hides_a_secret_in_an_attribute_an_extension_or_a_quoted_frame() {
    let server = Server::on("create", |seen| {
        let code = seen.text("domain:pw").unwrap();
        let quoted = seen.xml.replace('&', "&amp;").replace('<', "&lt;");
        let why = format!(r#"<why xmlns="urn:example" value='{code}'>Weak: {code}</why>"#);
        Act::Send(reply(
            2306,
            seen.text("clTRID"),
            &quoted,
            &format!("<extension>{why}</extension>"),
        ))
    });
    let builder = server.builder().audit(|record| assert!(!record.xml.contains("Hidden")));
    let command = epp_client::domain::Create::new("a.example", "Hidden&Seek");
    let error = builder.connect().await.unwrap().send(command).await.unwrap_err();
    let frame = String::from_utf8_lossy(error.reply().unwrap().frame());
    assert!(!frame.contains("Hidden") && frame.contains("'********'>Weak: ********<"), "{frame}");
}

#[tokio::test(start_paused = true)]
async fn each_command_has_a_span() {
    let server = Server::healthy();
    let client = server.builder().cl_trid_prefix("shop-").connect().await.unwrap();
    client.send(create("a.example")).await.unwrap();
    let (log, id) = (log::take(), server.sent("create", "clTRID").remove(0));
    assert!(id.starts_with("shop-"));
    let span = format!(r#"epp.command registry="rfc" command="domain:create" cl_trid="{id}""#);
    assert!(log.contains(&span) && log.contains(r#"code=1000 sv_trid="SV-1""#), "{log}");
}
