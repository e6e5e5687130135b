//! The availability service, with packets laid out by hand after RFC 4993.

use std::net::UdpSocket;
use std::time::Duration;

use epp_sandbox::{Flavour, Sandbox};
use epp_types::domain::{self, AddRem};
use epp_types::host;
use miniz_oxide::{deflate::compress_to_vec, inflate::decompress_to_vec};

use crate::afnic;
use crate::support::*;

/// The reply's header, id and payload.
fn exchange(sandbox: &Sandbox, packet: &[u8]) -> (u8, [u8; 2], String) {
    let (socket, mut reply) = (UdpSocket::bind("127.0.0.1:0").unwrap(), [0; 4096]);
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    socket.send_to(packet, sandbox.address()).unwrap();
    let len = socket.recv(&mut reply).unwrap();
    let payload = if reply[0] & 0x10 == 0 {
        reply[3..len].to_vec()
    } else {
        decompress_to_vec(&reply[3..len]).unwrap()
    };
    (reply[0], [reply[1], reply[2]], String::from_utf8(payload).unwrap())
}

fn packet(header: u8, room: u16, payload: &[u8]) -> Vec<u8> {
    [&[header, 0x12, 0x34][..], &room.to_be_bytes(), b"\x02fr", payload].concat()
}

fn query(names: &[&str]) -> Vec<u8> {
    let sets = names.iter().map(|name| {
        let class = if name.is_ascii() { "domain-name" } else { "idn" };
        format!(r#"<searchSet><lookupEntity registryType="dchk1" entityClass="{class}" entityName="{name}"/></searchSet>"#)
    });
    format!(
        r#"<request xmlns="urn:ietf:params:xml:ns:iris1">{}</request>"#,
        sets.collect::<String>()
    )
    .into_bytes()
}

#[track_caller]
fn assert_says(sandbox: &Sandbox, name: &str, expected: &str) {
    let (header, id, xml) = exchange(sandbox, &packet(0, 1500, &query(&[name])));
    assert_eq!((header, id), (0x28, [0x12, 0x34]));
    assert!(xml.contains(expected), "{xml}");
}

#[test]
fn answers_follow_the_registrys_state() {
    let sandbox = playing(Flavour::Afnic).start_blocking().unwrap();
    let name = "xn--caf-dma.fr";
    assert_says(&sandbox, name, "nameNotFound/>");
    sandbox.execute("ClientX", afnic::create(name, &afnic::holder(&sandbox, "ClientX"))).unwrap();
    assert_says(&sandbox, name, "inactive/>");
    assert_says(&sandbox, "Café.fr", "idn>café.fr<");
    sandbox.execute("ClientX", host::Create::new("ns.b.example")).unwrap();
    sandbox.execute("ClientX", add(name, AddRem::new().with_ns(hosts(&["ns.b.example"])))).unwrap();
    assert_says(&sandbox, name, ":active/>");
    sandbox.advance(days(6)).unwrap();
    sandbox.execute("ClientX", domain::Delete::new(name)).unwrap();
    assert_says(&sandbox, name, "redemptionPeriod/>");
    assert_says(&sandbox, "domaine@incorrect.fr", "invalidName/>");
    assert_says(&sandbox, "mairie-a.fr", ">protectedLabel<");
    assert_says(&sandbox, "a.asso.fr", ">zoneNotOpen<");
}

#[test]
fn packets_are_deflated_sized_and_refused_as_the_rfc_says() {
    let sandbox = Sandbox::builder().start_blocking().unwrap();
    let many = compress_to_vec(&query(&["a.example"; 60]), 6);
    let (header, _, xml) = exchange(&sandbox, &packet(0x18, 1500, &many));
    assert_eq!((header, xml.matches("nameNotFound").count()), (0x38, 60));
    for (packet, header, id, expected) in [
        (packet(0x10, 1500, &many), 0x2A, [0x12, 0x34], "<octets>"),
        (packet(0x01, 1500, b""), 0x29, [0x12, 0x34], "iris.lwz1"),
        (packet(0x40, 1500, b""), 0x29, [0x12, 0x34], "iris.lwz1"),
        (packet(0x04, 1500, b""), 0x2B, [0x12, 0x34], "descriptor-error"),
        (packet(0x00, 1500, b"<\x01"), 0x2B, [0x12, 0x34], "payload-error"),
        (
            packet(0x10, 1500, &compress_to_vec(&[b' '; 300_000], 1)),
            0x2B,
            [0x12, 0x34],
            "doesn't inflate",
        ),
        (vec![0, 0x12], 0x2B, [0xFF, 0xFF], "descriptor-error"),
    ] {
        let reply = exchange(&sandbox, &packet);
        assert!((reply.0, reply.1) == (header, id) && reply.2.contains(expected), "{reply:?}");
    }
}
