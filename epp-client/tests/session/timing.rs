//! Keep-alive, session age, back-off, the rate limit and a profile's pacing.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use epp_client::profile::{Admission, Moment, Pacing, RateLimit};
use epp_client::transport::{self, BoxFuture, Connection, Connector};
use epp_client::{Cause, Command, Error, Reply, Request, registry};
use tokio::time::sleep;

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn a_silent_session_says_hello_well_within_the_idle_limit() {
    let server = Server::on("hello", |seen| if seen.nth == 2 { Act::Silence } else { Act::Usual });
    let profile = registry::rfc().with_idle_limit(secs(200));
    let client = server.builder_for(profile).connect().await.unwrap();
    sleep(secs(150)).await;
    client.send(info("a.example")).await.unwrap();
    sleep(secs(210)).await;
    assert_eq!(server.seconds("hello"), [100, 250, 350]);

    // The last hello is unanswered, so that connection is not trusted with a change.
    client.send(create("a.example")).await.unwrap();
    assert_eq!(server.seen("create")[0].connection, 2);
}

#[tokio::test(start_paused = true)]
async fn an_old_session_finishes_its_command_and_is_replaced() {
    let server = Server::on("create", |_| Act::Late(20));
    let profile = registry::rfc().with_max_age(secs(100));
    let client = server.builder_for(profile).warm_sessions(1).connect().await.unwrap();
    sleep(secs(80)).await;
    client.send(create("a.example")).await.unwrap();
    sleep(secs(100)).await;
    assert_eq!(server.seconds("logout"), [100, 190]);
    assert_eq!(server.seconds("login"), [0, 100, 190]);
}

#[tokio::test(start_paused = true)]
async fn reconnecting_backs_off_with_jitter() {
    let server = Server::on("create", |_| Act::Close);
    let builder = server.builder().warm_sessions(1).backoff(secs(2), secs(16));
    let client = builder.connect().await.unwrap();
    server.state().unreachable = true;
    client.send(create("a.example")).await.unwrap_err();
    assert_matches!(
        client.send(create("b.example")).await,
        Err(Error::NotSent(Cause::Transport(_)))
    );
    sleep(secs(200)).await;

    let attempts = server.state().attempts.clone();
    let pauses: Vec<_> = attempts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    for (pause, longest) in pauses.iter().zip([2, 4, 8].into_iter().chain([16; 10]).map(secs)) {
        assert!((longest / 2..=longest + Duration::from_millis(1)).contains(pause), "{pauses:?}");
    }
    assert!(pauses[3..13].iter().any(|pause| *pause != pauses[3]), "{pauses:?}");

    server.state().unreachable = false;
    client.send(info("a.example")).await.unwrap();
    assert_eq!(server.verbs(), "login create login info");
}

#[tokio::test(start_paused = true)]
async fn logins_that_meet_the_session_limit_back_off_while_the_open_session_works() {
    let server = Server::new(|seen| match (seen.verb, seen.nth) {
        ("login", 1..) => Act::SendAndClose(seen.reply(2502, "")),
        ("info", _) => Act::Late(1),
        _ => Act::Usual,
    });
    let client = server.builder().sessions(2).connect().await.unwrap();
    assert!(all_at_once(&client, ["a.example"; 100].map(info)).await.iter().all(Result::is_ok));
    assert_matches!(server.seen("login").len(), 8..=11);
}

#[tokio::test(start_paused = true)]
async fn the_rate_limit_is_shared_by_the_pool_and_counts_logins() {
    let server = Server::on("info", |_| Act::Late(1));
    let builder = server.builder().sessions(3).pipeline(2).rate_limit(RateLimit::per_minute(10));
    let results = all_at_once(&builder.connect().await.unwrap(), ["a.example"; 30].map(info)).await;
    assert!(results.iter().all(Result::is_ok));
    let mut times = [server.seconds("login"), server.seconds("info")].concat();
    times.sort_unstable();
    assert!(times.windows(11).all(|eleven| eleven[10] - eleven[0] >= 60), "{times:?}");
    assert_eq!((times.len(), times[32]), (33, 180));
}

#[tokio::test(start_paused = true)]
async fn waiting_for_the_rate_limit_does_not_count_against_connecting() {
    // The second client's commands come long after the session was lost.
    for (per, idle) in [(120, 0), (280, 100)] {
        let server = Server::on("info", |seen| match seen.nth {
            1 => Act::SendAndClose(seen.reply(1000, "")),
            _ => Act::Usual,
        });
        let builder = server.builder().rate_limit(RateLimit::new(3, secs(per)));
        let client = builder.connect().await.unwrap();
        all_at_once(&client, ["a.example"; 2].map(info)).await;
        sleep(secs(idle)).await;
        for result in all_at_once(&client, ["a.example"; 2].map(create)).await {
            result.unwrap();
        }
        assert_eq!(server.seconds("login"), [0, per]);
    }
}

#[tokio::test(start_paused = true)]
async fn an_outage_still_fails_commands_once_the_rate_limit_lets_the_client_try() {
    let server = Server::on("info", |seen| Act::SendAndClose(seen.reply(1000, "")));
    let builder = server.builder().rate_limit(RateLimit::new(2, secs(100)));
    let (client, start) = (builder.connect().await.unwrap(), tokio::time::Instant::now());
    server.state().unreachable = true;
    client.send(info("a.example")).await.unwrap();
    let error = client.send(create("a.example")).await.unwrap_err();
    assert!(error.to_string().contains("refused"), "{error}");
    assert_eq!((start.elapsed().as_secs(), server.state().attempts[1].as_secs()), (150, 100));
}

/// Asks for a pause after each attempt to connect that fails.
struct Pausing<C>(C, Duration, Mutex<Option<Instant>>);

impl<C: Connector> Connector for Pausing<C> {
    fn connect(&self) -> BoxFuture<'_, Result<Connection, transport::Error>> {
        Box::pin(async {
            let end = tokio::time::Instant::now() + self.1;
            self.0.connect().await.inspect_err(|_| *self.2.lock().unwrap() = Some(end.into_std()))
        })
    }

    fn not_before(&self) -> Option<Instant> {
        *self.2.lock().unwrap()
    }
}

#[tokio::test(start_paused = true)]
async fn a_servers_pauses_are_waited_out_unless_they_come_to_too_much() {
    // The pause, the end of the outage, and the second in which the command succeeds or by which it fails.
    let cases = [(100, 150, Ok(200)), (100, 5000, Err(240)), (3600, 150, Err(60))];
    for (pause, outage, expected) in cases {
        let server = Server::on("login", |seen| match seen.nth {
            0 => Act::SendAndClose(seen.reply(1000, "")),
            _ => Act::Usual,
        });
        let connector = Pausing(server.connector(), secs(pause), Mutex::default());
        let builder = server.builder().connector(connector).queue_timeout(secs(86_400));
        let (client, start) = (builder.connect().await.unwrap(), tokio::time::Instant::now());
        server.state().unreachable = true;
        tokio::spawn(async move {
            sleep(secs(outage)).await;
            server.state().unreachable = false;
        });
        let result = client.send(create("a.example")).await;
        let second = start.elapsed().as_secs();
        match expected {
            Ok(due) => assert!(result.is_ok() && second == due, "{second}: {result:?}"),
            Err(by) => {
                assert!(matches!(result, Err(Error::NotSent(_))) && second <= by, "{second}")
            }
        }
    }
}

/// Two seconds after a login before any create, no create after a 2302, and an hour's ban by 2501.
#[derive(Default)]
struct Strict {
    penalised: bool,
    banned_until: Option<Instant>,
}

impl Pacing for Strict {
    fn admit(&self, request: &Request, moment: &Moment) -> Admission {
        match (request.is_query(), self.penalised) {
            (true, _) => Admission::Now,
            (false, true) => Admission::Refuse("no penalty points are left".into()),
            (false, false) => Admission::NotBefore(moment.logged_in_at + secs(2)),
        }
    }

    fn admit_login(&self, now: Instant) -> Admission {
        match self.banned_until {
            Some(time) if now < time => Admission::Refuse("banned".into()),
            _ => Admission::Now,
        }
    }

    fn replied(&mut self, _: Option<&Request>, reply: &Reply, moment: &Moment) {
        self.penalised |= reply.code().0 == 2302;
        if reply.code().0 == 2501 {
            self.banned_until = Some(moment.now + secs(3600));
        }
    }
}

#[tokio::test(start_paused = true)]
async fn pacing_delays_lets_others_overtake_and_refuses() {
    let server = Server::on("create", |seen| seen.answer(2302));
    let profile = registry::rfc().with_pacing("strict", Strict::default);
    let client = server.builder_for(profile.clone()).connect().await.unwrap();
    let change = create("a.example").into_request();
    let requests = [change.clone(), change, info("a.example").into_request().expecting()];
    let results = all_at_once(&client, requests).await;
    assert_matches!(
        &results[..],
        [Err(Error::Refused(_)), Err(Error::Rule { name: "strict", .. }), Ok(_)]
    );
    assert_eq!((server.seconds("info"), server.seconds("create")), (vec![0], vec![2]));

    let unpaced = server.builder_for(profile.without_rule("strict").unwrap());
    all_at_once(&unpaced.connect().await.unwrap(), ["a.example"; 2].map(create)).await;
    assert_eq!(server.seconds("create"), [2, 2, 2]);
}

#[tokio::test(start_paused = true)]
async fn a_ban_holds_logins_back_and_is_no_refused_password() {
    let server = Server::on("login", |seen| match seen.nth {
        0 => Act::SendAndClose(seen.reply(1000, "")),
        1 => Act::SendAndClose(seen.reply(2501, "")),
        _ => Act::Usual,
    });
    let profile = registry::rfc().with_pacing("strict", Strict::default);
    let client = server.builder_for(profile).connect().await.unwrap();
    for _ in 0..2 {
        let error = client.send(info("a.example")).await.unwrap_err();
        assert_matches!(error, Error::NotSent(cause) if cause.to_string().contains("banned"));
        sleep(secs(1801)).await;
    }
    client.send(info("a.example")).await.unwrap();
    assert_eq!(server.verbs(), "login login login info");
}
