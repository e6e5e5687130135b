//! Clients that are too many, too slow or too greedy, and the proxy's own end.

use std::time::Duration;

use epp_sandbox::{Fault, Verb};
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;

use crate::support::*;

/// Keeps the proxy's only session waiting for a reply.
async fn occupy(proxy: &Proxy, fault: Fault) -> Peer {
    let mut peer = proxy.logged_in().await;
    proxy.sandbox.fail_next(fault);
    peer.write(&create("first.example", "FIRST")).await;
    proxy.until(|proxy| proxy.count(Verb::Create) == 1).await;
    peer
}

#[tokio::test]
async fn one_client_too_many_gets_2502_until_another_leaves() {
    let proxy = Proxy::with("--max-clients 1");
    let (mut first, mut second) = (proxy.logged_in().await, proxy.connect().await);
    second.queue(&login("ClientX", LOCAL_PASSWORD));
    second.ends_with(2502, "--max-clients").await;
    first.queue(&command("<logout/>", ""));
    first.ends_with(1500, "").await;
    proxy.logged_in().await;
}

#[tokio::test]
async fn a_long_frame_is_refused_in_its_turn() {
    let proxy = Proxy::with("--max-frame 2000");
    let mut peer = proxy.logged_in().await;
    peer.queue(&check("a.example", "ID-1"));
    peer.queue(&format!("{:2000}", create("a.example", "ID-2")));
    assert_eq!(peer.reply().await.unwrap().cl_trid(), Some("ID-1"));
    peer.ends_with(2500, "a frame of 2004 bytes was not sent").await;
    assert_eq!(proxy.count(Verb::Create), 0);
}

#[tokio::test]
async fn silent_connections_are_closed() {
    let proxy = Proxy::with("--login-timeout 3 --idle-timeout 4");
    let (mut idle, mut anonymous) = (proxy.logged_in().await, proxy.connect().await);
    let mut bare = TcpStream::connect(("127.0.0.1", proxy.port)).await.unwrap();
    anonymous.ends_with(2500, "--login-timeout").await;
    idle.ends_with(2500, "--idle-timeout").await;
    assert_eq!(bare.read(&mut [0]).await.unwrap(), 0);
}

#[tokio::test]
async fn silent_connections_make_way_for_a_client() {
    let proxy = Proxy::with("--login-timeout 600 --max-clients 2");
    let (mut early, mut oldest) = (proxy.logged_in().await, proxy.connect().await);
    let mut silent = Vec::new();
    for _ in 0..400 {
        silent.push(TcpStream::connect(("127.0.0.1", proxy.port)).await.unwrap());
    }
    oldest.ends_with(2500, "400 newer connections").await;
    for peer in [&mut proxy.logged_in().await, &mut early] {
        assert_eq!(peer.ask(&check("a.example", "ID-1")).await.code(), 1000);
    }
}

#[tokio::test]
async fn a_command_that_cannot_wait_is_not_sent() {
    let proxy = Proxy::with("--max-waiting 1 --queue-timeout 3 --timeout 600");
    let (mut a, mut b) = (proxy.logged_in().await, proxy.logged_in().await);
    let _first = occupy(&proxy, Fault::NoReply).await;
    let xml = create("a.example", "ID-1");
    let replies = <[_; 2]>::from(tokio::join!(a.ask(&xml), b.ask(&xml)));
    assert!(replies.iter().all(|it| it.code() == 2400 && it.message().contains("not sent")));
    for limit in ["--max-waiting", "--queue-timeout"] {
        assert!(replies.iter().any(|reply| reply.message().contains(limit)), "{replies:?}");
    }
    assert_eq!(proxy.count(Verb::Create), 1);
}

#[tokio::test]
async fn the_waiting_command_of_a_client_that_has_left_is_withdrawn() {
    let proxy = Proxy::with("");
    let mut leaving = proxy.logged_in().await;
    let mut first = occupy(&proxy, Fault::Stall(Duration::from_secs(3))).await;
    leaving.write(&create("a.example", "ID-1")).await;
    drop(leaving);
    assert_eq!(first.reply().await.unwrap().code(), 1000);
    assert_eq!(first.ask(&create("a.example", "ID-2")).await.code(), 1000);
    assert!(proxy.read("log").contains("withdrawn"));
}

#[tokio::test]
async fn a_client_that_sends_many_commands_and_reads_nothing_holds_one_place() {
    let proxy = Proxy::with("--max-waiting 2");
    let (mut greedy, mut modest) = (proxy.logged_in().await, proxy.logged_in().await);
    proxy.sandbox.fail_randomly(1, 1.0, [Fault::Stall(Duration::from_millis(200))]);
    (0..99).for_each(|_| greedy.queue(&check("a.example", "GREEDY")));
    greedy.write(&check("a.example", "GREEDY")).await;
    proxy.until(|proxy| proxy.count(Verb::Check) > 0).await;
    assert_eq!(modest.ask(&create("a.example", "MODEST")).await.code(), 1000);
    let commands = proxy.sandbox.record().commands;
    assert!(commands.iter().position(|entry| entry.verb == Verb::Create).unwrap() < 50);
}

#[cfg(unix)]
#[tokio::test]
async fn sigterm_finishes_what_is_under_way_and_logs_out() {
    let mut proxy = Proxy::with("");
    let (mut idle, mut anonymous) = (proxy.logged_in().await, proxy.connect().await);
    let mut busy = occupy(&proxy, Fault::Stall(Duration::from_secs(3))).await;
    busy.write(&create("second.example", "SECOND")).await;
    proxy.terminate();
    idle.ends_with(2500, "stopping").await;
    anonymous.ends_with(2500, "stopping").await;
    let (first, second) = (busy.reply().await.unwrap(), busy.reply().await.unwrap());
    assert_eq!((first.code().0, first.cl_trid()), (1000, Some("FIRST")));
    assert_eq!((second.code().0, second.cl_trid()), (2400, Some("SECOND")));
    drop((idle, anonymous, busy));
    assert_eq!(proxy.exit_status(), Some(0));
    assert_eq!((proxy.count(Verb::Create), proxy.count(Verb::Logout)), (1, 1));
}

#[cfg(unix)]
#[tokio::test]
async fn a_second_signal_leaves_the_outcome_unknown() {
    let mut proxy = Proxy::with("--timeout 600");
    let mut busy = occupy(&proxy, Fault::NoReply).await;
    proxy.terminate();
    proxy.until(|proxy| proxy.read("log").contains("stopping")).await;
    proxy.terminate();
    assert_eq!(busy.frame().await, None);
    assert_eq!(proxy.exit_status(), Some(4));
}
