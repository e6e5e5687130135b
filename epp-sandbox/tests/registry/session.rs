//! TLS, login, services and what the schemas refuse.

use std::time::Duration;

use epp_client::transport::{Connector, TlsConnector};
use epp_sandbox::{Change, Flavour, Message, PASSWORD, Sandbox, TlsVersion, Variant};
use epp_types::epp::Action;
use epp_types::{balance, change_poll, domain, host, login_sec};

use crate::support::*;

#[tokio::test]
async fn a_session_runs_over_either_tls_version_and_needs_the_certificate() {
    for version in [TlsVersion::V1_2, TlsVersion::V1_3] {
        let (sandbox, mut x, mut y) = start(Sandbox::builder().tls_version(version)).await;
        codes! { x, request(Action::Logout) => 1500; }
        assert_eq!(x.receive().await, None);
        let stranger =
            TlsConnector::new("127.0.0.1", sandbox.address().port(), &anonymous(&sandbox));
        assert!(stranger.unwrap().connect().await.is_err());
        drop(sandbox);
        assert_eq!(y.receive().await, None);
    }
}

#[tokio::test]
async fn every_flavour_takes_the_usual_accounts() {
    for flavour in Flavour::ALL {
        let (sandbox, ..) = start(playing(flavour.name().parse().unwrap())).await;
        assert_eq!(sandbox.record().logins().filter(|login| login.carried_out).count(), 2);
    }
    assert!("verisign".parse::<Flavour>().unwrap_err().to_string().contains("nask-1.0"));
    let error = Sandbox::builder().variant(Variant::FrRush).start().await.unwrap_err();
    assert_eq!(error.to_string(), "FrRush is a variant of afnic, not of rfc");
}

#[tokio::test]
async fn passwords_change_and_three_wrong_ones_close_the_connection() {
    let sandbox = Sandbox::start().await.unwrap();
    let mut x = Peer::connect(&sandbox).await;
    let (login, long) = (x.login("ClientX"), "a password that is too long for the core");
    let change = login_sec::LoginSec::new().with_new_pw(long);
    codes! {
        x, domain::Check::new(["a.example"]) => 2002;
        x, request(login.clone().with_new_pw("[LOGIN-SECURITY]")).with_extension(change) => 1000;
        x, request(login.clone()) => 2002;
    }
    let mut old = Peer::connect(&sandbox).await;
    codes! { old, request(login.clone()) => 2200; old, request(login.clone()) => 2200; old, request(login.clone()) => 2501; }
    assert_eq!(old.receive().await, None);

    let (mut new, mut login) = (Peer::connect(&sandbox).await, login);
    login.pw = "[LOGIN-SECURITY]".into();
    codes! { new, request(login).with_extension(login_sec::LoginSec::new().with_pw(long)) => 1000; }
}

#[tokio::test]
async fn the_session_cap_is_per_account_and_idle_sessions_end() {
    let (sandbox, _x, _y) =
        start(Sandbox::builder().max_sessions(1).account("Third", PASSWORD)).await;
    let mut second = Peer::connect(&sandbox).await;
    codes! { second, request(second.login("ClientX")) => 2502; }
    let _third = Peer::logged_in(&sandbox, "Third").await;
    assert_eq!((sandbox.record().sessions, sandbox.record().peak_sessions), (3, 1));

    let hasty = Sandbox::builder().idle_limit(Duration::from_millis(50)).start().await.unwrap();
    assert_eq!(Peer::connect(&hasty).await.receive().await, None);
}

#[tokio::test]
async fn a_flavour_has_its_manuals_session_cap() {
    for (flavour, cap) in [("switch", 3), ("afnic", 3), ("niccl", 5)] {
        let sandbox = playing(flavour.parse().unwrap()).start().await.unwrap();
        let mut open = Vec::new();
        for _ in 0..cap {
            open.push(Peer::logged_in(&sandbox, "ClientX").await);
        }
        let mut extra = Peer::connect(&sandbox).await;
        codes! { extra, request(extra.login("ClientX")) => 2502; }
    }
}

#[tokio::test]
async fn unnamed_services_are_refused_and_withheld() {
    let sandbox = Sandbox::start().await.unwrap();
    let mut x = Peer::connect(&sandbox).await;
    let (mut login, mut exotic) = (x.login("ClientX"), x.login("ClientX"));
    login.svcs.obj_uri.truncate(1);
    login.svcs.svc_extension = None;
    exotic.svcs.obj_uri.push("urn:example:widget".into());
    let mut newer = login.clone();
    newer.options.version = epp_types::epp::Version::Other("2.0".into());
    codes! {
        x, request(newer) => 2100;
        x, request(exotic) => 2307;
        x, request(login) => 1000;
        x, domain::Create::new("a.example", "code") => 1000;
        x, host::Info::new("ns.a.example") => 2307;
        x, balance::Info::new() => 2307;
        x, sign("a.example", ds(1, 13)) => 2103;
    }
    sandbox.change("a.example", Change::Lock).unwrap();
    let message = &x.drain().await[0];
    assert!(message.response().extension.is_none());
    assert!(frame_of(message).contains("changePoll-1.0 not in login services"));
    assert_eq!(message.find::<change_poll::ChangeData>().unwrap().who, "Registry");
}

#[tokio::test]
async fn what_the_schemas_refuse_gets_a_reason_and_its_transaction_id() {
    let (_sandbox, mut x, _) = start(Sandbox::builder()).await;
    let create = |inner: &str| {
        format!(
            r#"<create><create xmlns="urn:ietf:params:xml:ns:domain-1.0">{inner}</create></create>"#
        )
    };
    let (name, code) = ("<name>a.example</name>", "<authInfo><pw>code</pw></authInfo>");
    for (command, code, reason) in [
        (create(name), 2001, "authInfo"),
        (create(&format!("{code}{name}")), 2001, "must come before"),
        (create(&format!("{name}<colour/>{code}")), 2001, "colour"),
        (create(&format!(r#"{name}<period unit="y">100</period>{code}"#)), 2001, "at most 99"),
        (create(&format!("{name}<ns>ns.b.example</ns>{code}")), 2001, "hostObj"),
        (
            create(&format!("{name}{code}"))
                .replace("urn:ietf:params:xml:ns:domain-1.0", "urn:example"),
            2307,
            "urn:example",
        ),
        ("<create>\u{1}".to_owned(), 2001, "line 1"),
        ("<dance/>".to_owned(), 2000, "/epp/command"),
    ] {
        let frame = format!(
            r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command>{command}<clTRID>A&amp;B</clTRID></command></epp>"#
        );
        let reply = x.send_raw(&frame).await;
        assert_eq!((reply.code(), reply.cl_trid()), (code.into(), Some("A&B")), "{command}");
        assert!(frame_of(&reply).contains(reason), "{}", frame_of(&reply));
    }
}

#[tokio::test]
async fn any_message_can_be_queued_unless_xml_cant_hold_it() {
    let (sandbox, mut x, mut y) = start(Sandbox::builder()).await;
    let broken: epp_types::xml::RawXml =
        r#"<trnData xmlns="urn:ietf:params:xml:ns:domain-1.0"><no/></trnData>"#.parse().unwrap();
    sandbox.queue("ClientX", Message::new("first").with_id("an id").with_data(broken)).unwrap();
    assert!(sandbox.queue("ClientX", Message::new("\u{0}")).is_err());
    assert!(sandbox.queue("Nobody", Message::new("lost")).is_err());
    let messages = x.drain().await;
    assert_eq!((messages.len(), &*messages[0].msg_q().unwrap().id), (1, "an id"));
    assert!(Message::from_frame(messages[0].frame()).unwrap_err().to_string().contains("raw XML"));
    let mended = frame_of(&messages[0])
        .replace("<no/>", "<name>a.example</name><trStatus>pending</trStatus>");
    sandbox.queue("ClientY", Message::from_frame(mended).unwrap()).unwrap();
    assert_eq!(y.drain().await[0].find::<domain::TrnData>().unwrap().name, "a.example");
}
