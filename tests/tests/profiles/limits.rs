//! Each profile keeps to its registry's limits. Those of time run on a paused clock.

use std::time::Duration;

use epp_client::{Builder, Profile, domain, registry};
use epp_sandbox::Sandbox;
use epp_tests::Example;
use tokio::time::{Instant, sleep};

use crate::scripted::Script;

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(3600);

/// The registries' own figures, written down apart from the profiles.
#[derive(Clone, Copy, Default)]
struct Limits {
    sessions: Option<usize>,
    idle: Option<Duration>,
    age: Option<Duration>,
    per_minute: Option<usize>,
}

fn listed() -> impl Iterator<Item = (Profile, Limits)> {
    let none = Limits::default();
    let afnic = Limits { idle: Some(20 * MINUTE), ..none };
    let list = [
        ("rfc", none),
        ("afnic", Limits { sessions: Some(3), ..afnic }),
        ("afnic-sandbox", Limits { sessions: Some(2), ..afnic }),
        ("afnic-rush", afnic),
        ("nask", none),
        ("niccl", Limits { sessions: Some(5), age: Some(24 * HOUR), ..none }),
        ("nz", Limits { sessions: Some(300), idle: Some(5 * MINUTE), ..none }),
        ("nz-srs", Limits { idle: Some(5 * MINUTE), ..none }),
        (
            "switch",
            Limits { sessions: Some(3), idle: Some(3 * HOUR), per_minute: Some(50), ..none },
        ),
    ];
    list.into_iter().map(|(name, limits)| (registry::by_name(name).unwrap(), limits))
}

/// The client's own keep-alive is out of the way, so that only the profile's limits act.
fn builder(script: &Script, profile: &Profile) -> Builder {
    script.builder(profile.clone(), Example::find("afnic/004").xml()).keep_alive(1000 * HOUR)
}

fn times(script: &Script, text: &str) -> Vec<Instant> {
    script.received(text).into_iter().map(|(time, _)| time).collect()
}

#[tokio::test(start_paused = true)]
async fn the_session_cap_is_reached_and_not_passed() {
    for (profile, limits) in listed() {
        let (script, cap) = (Script::default(), limits.sessions);
        let open = |count| builder(&script, &profile).sessions(count).warm_sessions(count);
        if let Some(cap) = cap {
            let error = open(cap + 1).connect().await.expect_err(&profile.name);
            assert!(error.to_string().contains(&format!("allows {cap}")), "{error}");
        }
        let count = cap.unwrap_or(8);
        let _client = open(count).connect().await.unwrap();
        sleep(MINUTE).await;
        assert_eq!(times(&script, "<login>").len(), count, "{}", profile.name);
    }
}

#[tokio::test(start_paused = true)]
async fn no_session_is_silent_for_the_idle_limit() {
    for (profile, limits) in listed() {
        let script = Script::default();
        let _client = builder(&script, &profile).connect().await.unwrap();
        sleep(7 * HOUR).await;
        let mut frames = times(&script, "");
        frames.push(Instant::now());
        let silence = frames.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
        match limits.idle {
            Some(idle) => assert!(silence < idle, "{}: {silence:?}", profile.name),
            None => assert_eq!(silence, 7 * HOUR, "{}", profile.name),
        }
        assert_eq!(times(&script, "<login>").len(), 1, "{}", profile.name);
    }
}

#[tokio::test(start_paused = true)]
async fn a_session_is_replaced_before_its_maximum_age() {
    for (profile, limits) in listed() {
        let (script, age) = (Script::default(), limits.age);
        let _client = builder(&script, &profile).warm_sessions(1).connect().await.unwrap();
        sleep(age.unwrap_or(25 * HOUR) - MINUTE).await;
        let counts = (times(&script, "<login>").len(), times(&script, "<logout").len());
        assert_eq!(counts, if age.is_some() { (2, 1) } else { (1, 0) }, "{}", profile.name);
    }
}

#[tokio::test(start_paused = true)]
async fn the_rate_is_reached_and_not_passed() {
    const CHECKS: usize = 120;
    for (profile, limits) in listed() {
        let script = Script::default();
        let client = builder(&script, &profile).connect().await.unwrap();
        for number in 0..CHECKS {
            client.send(domain::Check::new([format!("name-{number}.example")])).await.unwrap();
        }
        let frames = times(&script, "<command>");
        let in_the_minute = |start: &Instant| {
            frames.iter().filter(|time| (*start..*start + MINUTE).contains(time)).count()
        };
        // The login counts too.
        let expected = limits.per_minute.unwrap_or(CHECKS + 1);
        assert_eq!(frames.iter().map(in_the_minute).max(), Some(expected), "{}", profile.name);
    }
}

#[tokio::test]
async fn a_login_may_pass_the_rfcs_lengths_where_the_registry_does() {
    let long_password = "p".repeat(64);
    for (name, id, password) in [
        ("niccl", "RegistrarB-ClientX", "Sandbox-pw1"),
        ("nask", "A2", &long_password),
        ("nask", "a-registrar-with-a-long-id", "Sandbox-pw1"),
    ] {
        let sandbox = Sandbox::builder().flavour(name.parse().unwrap()).account(id, password);
        let sandbox = sandbox.start().await.unwrap();
        let client = sandbox.client(registry::by_name(name).unwrap()).credentials(id, password);
        client.connect().await.unwrap_or_else(|error| panic!("{name}, {id}: {error}"));
    }
}
