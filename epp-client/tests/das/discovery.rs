//! NAPTR and SRV, from a name server on loopback whose packets are built by hand.

use std::time::Duration;

use epp_client::das::Das;

use crate::server::*;

/// The owner, the type and the data.
type Record = (String, u8, Vec<u8>);

fn text(text: &str) -> Vec<u8> {
    [&[text.len() as u8], text.as_bytes()].concat()
}

fn wire_name(name: &str) -> Vec<u8> {
    name.split_terminator('.').chain([""]).flat_map(text).collect()
}

fn naptr(owner: &str, rank: [u8; 2], flags: &str, service: &str, next: &str) -> Record {
    let rank = vec![0, rank[0], 0, rank[1]];
    (owner.into(), 35, [rank, text(flags), text(service), text(""), wire_name(next)].concat())
}

fn srv(owner: &str, priority: u16, weight: u16, server: &Server) -> Record {
    let numbers = [priority, weight, server.address().port()].map(u16::to_be_bytes).concat();
    (owner.into(), 33, [numbers, wire_name("das.zone.test")].concat())
}

fn start_at(service: &str) -> Record {
    naptr("zone.test", [1, 1], "s", "DCHK1:iris.lwz", service)
}

async fn name_server(mut records: Vec<Record>) -> Server {
    records.push(("das.zone.test".into(), 1, vec![127, 0, 0, 1]));
    Server::start(move |asked| {
        let end = 13 + asked.bytes[12..].iter().position(|&byte| byte == 0).unwrap();
        let (name, kind) = (&asked.bytes[12..end], asked.bytes[end + 1]);
        if name.eq_ignore_ascii_case(&wire_name("mute.test")) {
            return vec![];
        }
        let found: Vec<_> = (records.iter())
            .filter(|record| wire_name(&record.0).eq_ignore_ascii_case(name) && record.1 == kind)
            .collect();
        let counts = [0x85, 0x80, 0, 1, 0, found.len() as u8, 0, 0, 0, 0];
        let mut reply = [&asked.bytes[..2], &counts, &asked.bytes[12..end + 4]].concat();
        for (_, _, data) in found {
            reply.extend([0xC0, 12, 0, kind, 0, 1, 0, 0, 1, 0, 0, data.len() as u8]);
            reply.extend(data);
        }
        vec![reply]
    })
    .await
}

fn client(dns: &Server) -> Das {
    Das::discover_through(dns.address()).unwrap().registry("zone.test", ["fr"])
}

#[tokio::test]
async fn the_best_record_for_the_service_is_followed() {
    let (right, wrong) = (Server::truthful().await, Server::truthful().await);
    let dns = name_server(vec![
        naptr("zone.test", [9, 1], "s", "DCHK1:iris.lwz", "wrong.test"),
        naptr("zone.test", [1, 1], "s", "DREG1:iris.lwz", "wrong.test"),
        naptr("zone.test", [1, 2], "s", "DCHK1:iris.xpc", "wrong.test"),
        naptr("zone.test", [1, 3], "u", "DCHK1:iris.lwz", "wrong.test"),
        naptr("zone.test", [2, 1], "s", "DCHK1:iris.lwz", "dead-end.test"),
        naptr("zone.test", [3, 9], "s", "DCHK1:iris.lwz", "wrong.test"),
        naptr("zone.test", [3, 2], "", "dchk1:iris.xpc:IRIS.LWZ", "hoster.test"),
        naptr("hoster.test", [1, 1], "S", "DCHK1:iris.lwz", "_iris._udp.hoster.test"),
        srv("wrong.test", 0, 0, &wrong),
        srv("_iris._udp.hoster.test", 2, 9000, &wrong),
        srv("_iris._udp.hoster.test", 1, 0, &right),
    ])
    .await;
    assert_truth(&client(&dns).first_retry(Duration::from_secs(20)), &names(3)).await;
    assert_eq!((right.log().len(), wrong.log().len()), (1, 0));
}

#[tokio::test]
async fn a_silent_server_is_passed_over_and_the_next_is_remembered() {
    let (silent, spare) = (Server::silent().await, Server::truthful().await);
    let records =
        vec![start_at("s.test"), srv("s.test", 1, 0, &silent), srv("s.test", 2, 0, &spare)];
    let das = client(&name_server(records).await);
    assert_truth(&das.clone().first_retry(Duration::from_millis(30)), &names(1)).await;
    let wasted = silent.received(1).await.len();
    assert_truth(&das.first_retry(Duration::from_secs(20)), &names(1)).await;
    assert_eq!(silent.log().len(), wasted);
}

#[tokio::test]
async fn a_spare_that_dns_is_silent_about_holds_nothing_up() {
    let server = Server::truthful().await;
    let spare = naptr("zone.test", [2, 1], "s", "DCHK1:iris.lwz", "mute.test");
    let dns = name_server(vec![start_at("s.test"), srv("s.test", 1, 0, &server), spare]).await;
    assert_truth(&client(&dns).timeout(Duration::from_secs(4)), &names(1)).await;
}

#[tokio::test]
async fn weights_share_the_load() {
    let (light, heavy) = (Server::truthful().await, Server::truthful().await);
    let records =
        vec![start_at("s.test"), srv("s.test", 1, 1, &light), srv("s.test", 1, 4, &heavy)];
    let dns = name_server(records).await;
    for _ in 0..100 {
        assert_truth(&client(&dns), &names(1)).await;
    }
    assert!((1..50).contains(&light.log().len()), "{} of 100", light.log().len());
}

#[tokio::test]
async fn dead_ends_are_named() {
    let pointer =
        |owner: &str, flags, next: &str| naptr(owner, [1, 1], flags, "DCHK1:iris.lwz", next);
    let link = |n: usize| "x.".repeat(n) + "zone.test";
    for (records, words) in [
        (vec![], "`zone.test.` has no NAPTR record for DCHK1:iris.lwz"),
        (vec![start_at("s.test")], "`s.test.` has no SRV record"),
        (
            vec![start_at("s.test"), ("s.test".into(), 33, vec![0; 7])],
            "no SRV record with a target",
        ),
        (vec![pointer("zone.test", "a", "h.test")], "`h.test.` has no address"),
        (vec![pointer("zone.test", "", "zone.test")], "lead back"),
        ((0..40).map(|n| pointer(&link(n), "", &link(n + 1))).collect(), "over 32 steps"),
    ] {
        assert_fails(&client(&name_server(records).await).check("a.fr").await, true, words);
    }
}

#[tokio::test]
async fn the_time_limit_covers_discovery() {
    let das = client(&Server::silent().await).timeout(Duration::from_millis(100));
    assert_fails(&das.check("a.fr").await, true, "DNS gave no answer in time");
}
