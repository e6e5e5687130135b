//! What networks and broken servers do to packets.

use std::time::{Duration, Instant};

use epp_client::das::Das;
use tokio::net::UdpSocket;

use crate::server::*;

#[tokio::test]
async fn a_lost_request_is_repeated_with_back_off() {
    let server =
        Server::start(|asked| if asked.number < 3 { vec![] } else { vec![asked.truth()] }).await;
    let start = Instant::now();
    assert_truth(&server.hasty_client(), &names(2)).await;
    let log = server.log();
    for (asked, earliest) in log.iter().zip([0, 30, 90, 210]) {
        assert_eq!(asked.bytes, log[0].bytes);
        assert!(asked.at - start >= Duration::from_millis(earliest));
    }
}

#[tokio::test]
async fn the_time_limit_keeps_the_answers_so_far() {
    let server =
        Server::start(|asked| if asked.number == 0 { vec![asked.truth()] } else { vec![] }).await;
    let das = server.client().names_per_packet(1).timeout(Duration::from_secs(1));
    let start = Instant::now();
    let results = das.check_all(names(3)).await;
    assert!((1..5).contains(&start.elapsed().as_secs()));
    assert_eq!(shown(&results[0]), "free");
    assert_fails(&results[1], true, &format!("no reply from {}", server.address()));
    assert_fails(&results[2], true, "the time limit of 1s passed");
}

#[tokio::test(start_paused = true)]
async fn repeating_ends_when_the_wait_reaches_a_minute() {
    let server = Server::silent().await;
    let das = Das::at("127.0.0.1", server.address().port()).timeout(Duration::MAX);
    assert_fails(&das.check("example.fr").await, true, "packets sent: 6");
}

#[tokio::test]
async fn a_closed_port_is_no_answer() {
    // Connected to itself, the socket keeps its port from other tests and takes nothing from us.
    let closed = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let address = closed.local_addr().unwrap();
    closed.connect(address).await.unwrap();
    let result = Das::at("127.0.0.1", address.port()).check("example.fr").await;
    assert_fails(&result, true, "can't be reached");
}

#[tokio::test]
async fn duplicates_never_answer_a_later_question() {
    let server = Server::start(|asked| vec![asked.truth(); 3]).await;
    assert_truth(&server.client().names_per_packet(1), &names(12)).await;
    assert_eq!(server.log().len(), 12);
}

#[tokio::test]
async fn stray_packets_are_ignored() {
    let server = Server::start(|asked| {
        let free = asked.reply(NOT_FOUND);
        let with = |at: usize, byte: u8| [&free[..at], &[byte], &free[at + 1..]].concat();
        let (other_id, not_a_reply) = (with(2, !free[2]), with(0, 0x00));
        let servers_id = [&[0x23, 0xFF, 0xFF], &asked.other("descriptor-error")[3..]].concat();
        vec![vec![], free[..2].into(), other_id, not_a_reply, servers_id, asked.truth()]
    })
    .await;
    assert_eq!(shown(&server.client().check("taken.fr").await), "active");
}

#[tokio::test]
async fn a_reply_from_another_address_is_ignored() {
    let (server, stranger) = (Server::silent().await, Server::silent().await);
    let das = server.client();
    let (result, ()) = tokio::join!(das.check("taken.fr"), async {
        let asked = &server.received(1).await[0];
        stranger.socket.send_to(&asked.reply(NOT_FOUND), asked.from).await.unwrap();
        server.socket.send_to(&asked.truth(), asked.from).await.unwrap();
    });
    assert_eq!(shown(&result), "active");
}

#[tokio::test]
async fn a_truncated_reply_is_asked_for_again() {
    let server = Server::start(|asked| match asked.number {
        0 => vec![asked.reply(NOT_FOUND).strip_suffix(b"</response>").unwrap().into()],
        _ => vec![asked.truth()],
    })
    .await;
    assert_eq!(shown(&server.hasty_client().check("taken.fr").await), "active");
}

#[tokio::test]
async fn no_truncation_of_a_free_reply_reads_as_free() {
    let whole = response(NOT_FOUND);
    for (header, payload) in [(0x20, whole.clone().into_bytes()), (0x30, deflate(&whole))] {
        let cuts: Vec<_> = (0..payload.len()).map(|length| format!("{length}.fr")).collect();
        let server = Server::start(move |asked| {
            let length = asked.names()[0].trim_end_matches(".fr").parse().unwrap();
            vec![asked.packet(header, &payload[..length])]
        })
        .await;
        let das = server.hasty_client().names_per_packet(1).concurrency(32);
        for result in das.check_all(cuts).await {
            assert_fails(&result, true, "no usable answer: the reply can't be");
        }
    }
}

#[tokio::test]
async fn oversized_replies_bombs_and_other_versions_are_named() {
    let padded = |length| response(NOT_FOUND) + &" ".repeat(length);
    let bomb = deflate(&padded(1_000_000));
    assert!(bomb.len() < 1400);
    for (header, payload, words) in [
        (0x20, padded(8000).into_bytes(), "longer than the 4000 bytes"),
        (0x30, bomb, "inflates to over 262144 bytes"),
        (0x60, padded(0).into_bytes(), "version 1 of IRIS-LWZ"),
    ] {
        let server = Server::start(move |asked| vec![asked.packet(header, &payload)]).await;
        assert_fails(&server.hasty_client().check("example.fr").await, true, words);
    }
}

#[tokio::test]
async fn cancelling_stops_the_sending() {
    let server = Server::silent().await;
    let das = server.hasty_client();
    tokio::select! {
        result = das.check("example.fr") => panic!("{result:?}"),
        _ = server.received(1) => {}
    }
    tokio::time::sleep(Duration::from_millis(10)).await;
    let sent = server.log().len();
    tokio::time::sleep(Duration::from_millis(300)).await;
    assert_eq!(server.log().len(), sent);
}
