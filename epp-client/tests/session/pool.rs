//! The cap, the queue, pipelining and shutting down.

use std::time::Duration;

use epp_client::profile::RateLimit;
use epp_client::{Cause, Client, Error, registry};
use tokio::time::sleep;

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn the_pool_grows_to_its_cap_only_when_commands_wait() {
    let server = Server::on("info", |_| Act::Late(1));
    let client = server.builder().sessions(3).connect().await.unwrap();
    for _ in 0..3 {
        client.send(info("a.example")).await.unwrap();
    }
    assert_eq!(server.state().most_open, 1);

    let names: Vec<_> = (0..9).map(|number| format!("n{number}.example")).collect();
    let replies = all_at_once(&client, names.iter().map(|name| info(name))).await;
    assert!(replies.iter().map(|reply| reply.as_ref().unwrap().message()).eq(&names));
    assert_eq!(server.seconds("info")[3..], [3, 3, 3, 4, 4, 4, 5, 5, 5]);
    assert_eq!(server.state().most_open, 3);
}

#[tokio::test(start_paused = true)]
async fn pipelining_is_opt_in_and_bounded() {
    for (depth, seconds) in [(None, [0, 1, 2, 3, 4]), (Some(3), [0, 0, 0, 1, 1])] {
        let server = Server::on("info", |_| Act::Late(1));
        let builder = depth.into_iter().fold(server.builder(), |builder, n| builder.pipeline(n));
        all_at_once(&builder.connect().await.unwrap(), ["a.example"; 5].map(info)).await;
        assert_eq!(server.seconds("info"), seconds);
    }
}

#[tokio::test(start_paused = true)]
async fn a_full_queue_refuses_and_a_cancelled_command_frees_its_place() {
    let server = Server::on("create", |_| Act::Late(10));
    let client = server.builder().queue_capacity(1).connect().await.unwrap();
    for name in ["written.example", "cancelled.example"] {
        assert!(tokio::time::timeout(secs(1), client.send(create(name))).await.is_err());
    }
    let results = all_at_once(&client, ["a.example", "b.example"].map(create)).await;
    assert_matches!(&results[..], [Ok(_), Err(Error::NotSent(Cause::QueueFull(1)))]);
    assert_eq!(server.sent("create", "domain:name"), ["written.example", "a.example"]);
}

#[tokio::test(start_paused = true)]
async fn shutdown_finishes_what_is_in_flight_and_logs_out() {
    let server = Server::on("create", |_| Act::Late(10));
    let client = server.builder().sessions(2).connect().await.unwrap();
    let shut_down = async {
        sleep(secs(1)).await;
        client.shutdown().await;
        server.verbs()
    };
    let (results, verbs) =
        tokio::join!(all_at_once(&client, ["a.example"; 3].map(create)), shut_down);
    assert_matches!(&results[..], [Ok(_), Ok(_), Err(Error::NotSent(Cause::Stopped))]);
    assert_eq!(verbs, "login create login create logout logout");
    assert_matches!(client.send(info("a.example")).await, Err(Error::NotSent(Cause::Stopped)));
}

#[tokio::test(start_paused = true)]
async fn shutdown_ends_although_the_logout_is_not_answered() {
    let server = Server::on("logout", |_| Act::Silence);
    let client = server.client().await;
    tokio::time::timeout(secs(31), client.shutdown()).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn dropping_the_last_clone_logs_out() {
    let server = Server::healthy();
    let client = server.client().await;
    drop(client.clone());
    client.send(info("a.example")).await.unwrap();
    drop(client);
    sleep(secs(1)).await;
    assert_eq!((server.verbs().as_str(), server.state().open), ("login info logout", 0));
}

#[tokio::test(start_paused = true)]
async fn a_setting_that_cannot_work_is_named() {
    let server = Server::healthy();
    let cases = [
        ("sessions", server.builder().sessions(0)),
        ("sessions", server.builder_for(registry::rfc().with_max_sessions(3)).sessions(4)),
        ("warm_sessions", server.builder().warm_sessions(2)),
        ("pipeline", server.builder().pipeline(0)),
        ("keep_alive", server.builder().keep_alive(Duration::ZERO)),
        ("rate_limit", server.builder().rate_limit(RateLimit::per_minute(0))),
        ("check_batch", server.builder_for(registry::rfc().with_check_batch(0))),
        ("cl_trid_prefix", server.builder().cl_trid_prefix("with space")),
        ("host", Client::builder(registry::rfc()).credentials("ClientX", PASSWORD)),
    ];
    for (setting, builder) in cases {
        assert_matches!(builder.connect().await, Err(Error::Setting(it)) if it.name == setting);
    }
    assert!(server.state().attempts.is_empty());
}

#[tokio::test(start_paused = true)]
async fn the_largest_settings_work() {
    let forever = Duration::MAX;
    let builder = Server::healthy().builder().timeout(forever).queue_timeout(forever);
    let builder = builder.keep_alive(forever).max_session_age(forever).backoff(forever, forever);
    let builder = builder.sessions(usize::MAX).pipeline(usize::MAX);
    let client = builder.rate_limit(RateLimit::new(usize::MAX, forever)).connect().await.unwrap();
    assert_eq!(client.send(info("a.example")).await.unwrap().message(), "a.example");
}

#[tokio::test(start_paused = true)]
async fn cancelled_commands_leave_the_queue_and_the_rest_keep_their_order() {
    let server =
        Server::on("create", |seen| if seen.nth == 0 { Act::Late(10) } else { Act::Usual });
    let client = server.builder().queue_capacity(100).connect().await.unwrap();
    let mut tasks = Vec::new();
    for number in 0..150 {
        let client = client.clone();
        tasks.push(tokio::spawn(async move { client.send(create(&format!("{number}.ch"))).await }));
        sleep(Duration::from_millis(1)).await;
        if number % 2 == 1 {
            tasks.pop().unwrap().abort();
        }
    }
    for task in tasks {
        task.await.unwrap().unwrap();
    }
    let kept: Vec<_> = (0..150).step_by(2).map(|number| format!("{number}.ch")).collect();
    assert_eq!(server.sent("create", "domain:name"), kept);
}
