//! The bytes that are sent, and the transport's own payloads.

use std::collections::HashSet;
use std::time::Duration;

use crate::server::{NOT_FOUND, Server, TRANSPORT, assert_fails, assert_truth, names, shown};

#[tokio::test]
async fn a_request_has_the_layout_of_rfc_4993() {
    let server = Server::truthful().await;
    server.client().check("example.fr").await.unwrap();
    let bytes = &server.log()[0].bytes;
    assert_eq!(bytes[0], 0b0000_1000, "version 0, request, not deflated, can inflate, XML");
    assert_eq!(bytes[3..8], [0x05, 0xB4, 2, b'f', b'r'], "1460 bytes, then the authority");
    assert_eq!(
        std::str::from_utf8(&bytes[8..]).unwrap(),
        concat!(
            r#"<?xml version="1.0" encoding="UTF-8"?>"#,
            r#"<request xmlns="urn:ietf:params:xml:ns:iris1"><searchSet>"#,
            r#"<lookupEntity registryType="dchk1" entityClass="domain-name" "#,
            r#"entityName="example.fr"/></searchSet></request>"#,
        )
    );

    let other = server.client().registry("example", [".Example"]).max_packet(4000);
    assert_eq!(shown(&other.check("free.example").await), "free");
    assert_eq!(server.log()[1].bytes[3..13], *b"\x0F\xA0\x07example");
}

#[tokio::test]
async fn transaction_ids_follow_no_sequence() {
    let server = Server::truthful().await;
    assert_truth(&server.client().names_per_packet(1), &names(40)).await;
    let ids: Vec<_> =
        server.log().iter().map(|it| u16::from_be_bytes([it.bytes[1], it.bytes[2]])).collect();
    let steps: HashSet<_> = ids.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).collect();
    assert!(steps.len() > 30 && !ids.contains(&0xFFFF), "{ids:?}");
}

#[tokio::test]
async fn each_name_goes_in_its_own_form_and_class() {
    let server = Server::start(|asked| vec![asked.reply(&NOT_FOUND.repeat(5))]).await;
    let given = ["EXAMPLE.fr.", "xn--caf-dma.fr", "CAFE\u{301}.fr", "straße.re", "a&\"<b.fr"];
    server.client().check_all(given).await;
    let asked = &server.log()[0];
    assert_eq!(asked.names()[..4], ["example.fr", "xn--caf-dma.fr", "café.fr", "straße.re"]);
    assert_eq!(asked.names()[4], "a&amp;&quot;&lt;b.fr");
    assert_eq!(asked.values("entityClass")[..4], ["domain-name", "domain-name", "idn", "idn"]);
}

#[tokio::test]
async fn version_size_and_error_payloads_are_refusals() {
    let versions = format!(
        r#"<versions {TRANSPORT}><transferProtocol protocolId="iris.lwz1">
        <application protocolId="iris2"><dataModel protocolId="dreg1"/></application>
        </transferProtocol></versions>"#
    );
    let size = format!("<size {TRANSPORT}><response><octets>5000</octets></response></size>");
    let server = Server::start(move |asked| match &*asked.names()[0] {
        "versions.fr" => vec![asked.packet(0x21, &versions)],
        "size.fr" => vec![asked.packet(0x22, &size)],
        kind => vec![asked.other(kind)],
    })
    .await;
    let das = server.client();
    assert_fails(&das.check("versions.fr").await, false, "it speaks iris.lwz1, iris2, dreg1");
    assert_fails(&das.check("size.fr").await, false, "`size`: reply size 5000 bytes");
    for kind in ["authority-error", "system-error", "payload-error", "no-inflation-support-error"] {
        assert_fails(&das.check(kind).await, false, &format!("refused with `{kind}`: Sorry"));
    }
}

#[tokio::test]
async fn settings_that_cannot_work_are_named_and_nothing_is_sent() {
    let server = Server::truthful().await;
    let das = || server.client();
    for (das, setting) in [
        (das().concurrency(0), "`concurrency`"),
        (das().names_per_packet(0), "`names_per_packet`"),
        (das().max_packet(4001), "`max_packet`"),
        (das().timeout(Duration::ZERO), "`timeout`"),
        (das().first_retry(Duration::ZERO), "`first_retry`"),
        (das().registry("a".repeat(256), ["a"]), "`authority`"),
    ] {
        assert_fails(&das.check("example.fr").await, false, setting);
    }
    assert!(das().check_all(names(0)).await.is_empty());
    assert!(server.log().is_empty());
    assert_truth(&das().timeout(Duration::MAX).first_retry(Duration::MAX), &names(1)).await;
}
