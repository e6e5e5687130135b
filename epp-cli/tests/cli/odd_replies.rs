//! Replies that the sandbox would never write.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::Arc;

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::support::{Desk, Run, frame};

fn reply(code: u16, rest: &str) -> String {
    frame(&format!(r#"<response><result code="{code}"><msg>Text</msg></result>{rest}</response>"#))
}

fn message(text: &str) -> String {
    reply(1301, &format!(r#"<msgQ count="1" id="7"><msg>{text}</msg></msgQ>"#))
}

fn checked(rows: impl IntoIterator<Item = (impl AsRef<str>, u8)>) -> String {
    let rows: String = (rows.into_iter())
        .map(|(name, avail)| format!(r#"<cd><name avail="{avail}">{}</name></cd>"#, name.as_ref()))
        .collect();
    let data = format!(r#"<chkData xmlns="urn:ietf:params:xml:ns:domain-1.0">{rows}</chkData>"#);
    reply(1000, &format!("<resData>{data}</resData>"))
}

/// Runs `line` at a server that takes the login, gives these replies and hangs up.
fn run(line: &str, replies: &[&[u8]]) -> Run {
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::try_from(own.signing_key.serialize_der()).unwrap();
    #[allow(deprecated, reason = "the provider that the client uses")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![own.cert.der().clone()], key).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let mut frames = vec![frame("<greeting/>").into_bytes(), reply(1000, "").into_bytes()];
    frames.extend(replies.iter().map(|reply| reply.to_vec()));
    std::thread::spawn(move || -> std::io::Result<()> {
        let tls = ServerConnection::new(config.into()).unwrap();
        let mut stream = StreamOwned::new(tls, listener.accept()?.0);
        for frame in frames {
            let mut header = (frame.len() as u32 + 4).to_be_bytes();
            stream.write_all(&[&header[..], &frame].concat())?;
            stream.read_exact(&mut header)?;
            stream.read_exact(&mut vec![0; u32::from_be_bytes(header) as usize - 4])?;
        }
        Ok(())
    });
    let mut desk = Desk::new();
    desk.write("server.pem", own.cert.pem());
    desk.options = format!("--host 127.0.0.1 --port {port} --pin server.pem --user ClientX");
    desk.set("EPP_PASSWORD", "Any-password").run(line)
}

#[test]
fn a_name_with_two_answers_is_not_available() {
    let rows = checked([("a.example", 1), ("a.example", 0), ("b.example", 1), ("b.example", 1)]);
    let run = run("domain check a.example b.example", &[rows.as_bytes()]);
    assert_eq!((run.status, &*run.out), (3, "b.example: available\n"));
    assert!(run.err.contains("a.example: the reply calls it both"), "{run:?}");
}

#[test]
fn a_list_that_is_cut_short_says_where() {
    let names: Vec<_> = (0..12).map(|number| format!("name{number}.example")).collect();
    let replies = [checked(names[..10].iter().map(|name| (name, 1))), reply(2400, "")];
    let line = format!("domain check {}", names.join(" "));
    let run = run(&line, &replies.each_ref().map(String::as_bytes));
    assert_eq!((run.status, run.out.lines().count()), (1, 10));
    assert!(run.err.contains("at name10.example, with 2 of 12 names unchecked"), "{run:?}");
}

#[test]
fn a_frame_in_a_legacy_encoding_is_printed_as_it_reads() {
    let declared = format!(r#"<?xml version="1.0" encoding="ISO-8859-1"?>{}"#, message("café"));
    let bytes: Vec<_> = declared.chars().map(|c| c as u8).collect();
    for line in ["poll --json", "poll --json --show-secrets"] {
        assert_eq!(run(line, &[&bytes]).json_lines()[0]["xml"], message("café"), "{line}");
    }
}

#[test]
fn a_messages_words_are_masked_and_outlast_broken_xml() {
    let quoted = run("poll", &[message("<![CDATA[<pw>hunter2</pw>]]>").as_bytes()]);
    assert!(quoted.out.contains("<pw>********</pw>"), "{quoted:?}");
    let broken = run("poll", &[message("Smith & Sons").as_bytes()]);
    assert!(broken.status == 0 && broken.out.contains("Smith & Sons"), "{broken:?}");
}

#[test]
fn a_claims_check_has_no_domain_data() {
    let rows = r#"<cd><name exists="0">a.example</name></cd>
        <cd><name exists="1">b.example</name><claimKey validatorID="tmch">KEY-1</claimKey></cd>"#;
    let data = format!(r#"<chkData xmlns="urn:ietf:params:xml:ns:launch-1.0">{rows}</chkData>"#);
    let claims = reply(1000, &format!("<extension>{data}</extension>"));
    let text = run("domain check a.example b.example", &[claims.as_bytes()]);
    assert_eq!(
        (text.status, &*text.out),
        (0, "a.example: not claimed\nb.example: claimed (KEY-1)\n")
    );
    let row = &run("domain check b.example --json", &[claims.as_bytes()]).json_lines()[0];
    assert!(row["claimed"] == true && row.get("available").is_none(), "{row}");
    assert_eq!(row["claimKeys"][0]["validatorID"], "tmch");
    let table = run("domain check b.example --csv", &[claims.as_bytes()]).out;
    assert!(table.contains(",true,KEY-1,"), "{table}");
}
