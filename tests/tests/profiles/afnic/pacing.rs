//! AFNIC's waits, penalties and lockout, on a paused clock.

use std::time::Duration;

use epp_client::jiff::{SignedDuration, Timestamp};
use epp_client::profile::Profile;
use epp_client::{Client, Error, Reply, domain, registry};
use epp_tests::Example;
use tokio::time::{Instant, sleep};

use crate::cases::is_rule;
use crate::examples::{edited, parse};
use crate::scripted::Script;

const HOUR: Duration = Duration::from_secs(3600);

fn without(rule: &str) -> Profile {
    registry::afnic().without_rule(rule).unwrap()
}

/// When a check of each name arrives, in milliseconds after the login.
async fn check_times(profile: Profile, names: &[&str]) -> Vec<u128> {
    let (script, start) = (Script::default(), Instant::now());
    let client = script.connect(profile).await;
    for name in names {
        client.send(domain::Check::new(name.split(' '))).await.unwrap();
    }
    script.received("<check>").iter().map(|(time, _)| (*time - start).as_millis()).collect()
}

#[tokio::test(start_paused = true)]
async fn the_second_command_waits_two_seconds() {
    let names = ["a.fr", "b.fr", "c.fr"];
    assert_eq!(check_times(registry::afnic(), &names).await, [0, 2000, 2000]);
    assert_eq!(check_times(registry::afnic_rush(), &names).await, [0, 2000, 2000]);
    assert_eq!(check_times(without("login-pause"), &names).await, [0, 0, 0]);
}

#[tokio::test(start_paused = true)]
async fn a_name_is_checked_twice_in_four_seconds() {
    let names = ["a.fr", "A.fr", "b.fr", "b.fr a.fr", "a.fr", "a.fr"];
    assert_eq!(check_times(without("login-pause"), &names).await, [0, 0, 0, 4100, 4100, 8200]);
    let unpaced = without("login-pause").without_rule("repeated-checks").unwrap();
    assert_eq!(check_times(unpaced, &names).await, [0; 6]);
}

async fn create(client: &Client) -> Result<Reply, Error> {
    client.send(parse(&Example::find("afnic/046").xml())).await
}

fn fail_create(script: &Script, tokens_left: u32) {
    script.reply("<create>", edited("afnic/001", "is 49", &format!("is {tokens_left}")));
}

#[tokio::test(start_paused = true)]
async fn creates_stop_before_the_last_token_until_a_day_has_passed() {
    let script = Script::default();
    let client = script.connect(registry::afnic()).await;
    for left in [2, 1] {
        fail_create(&script, left);
        assert!(matches!(create(&client).await, Err(Error::Refused(_))));
    }
    sleep(23 * HOUR).await;
    assert!(is_rule(&create(&client).await, "penalties"));
    assert_eq!(script.received("<create>").len(), 2);
    client.send(domain::Delete::new("example.fr")).await.unwrap();
    sleep(HOUR).await;
    create(&client).await.unwrap();

    let client = script.connect(without("penalties")).await;
    fail_create(&script, 1);
    create(&client).await.unwrap_err();
    create(&client).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn creates_under_way_count_against_the_tokens() {
    for (failures, sent) in [(&[3, 2, 1, 0][..], 3), (&[3], 5)] {
        let script = Script::default();
        let builder = script.builder(without("login-pause"), Example::find("afnic/004").xml());
        let client = builder.sessions(1).pipeline(8).connect().await.unwrap();
        failures.iter().for_each(|left| fail_create(&script, *left));
        create(&client).await.unwrap_err();
        let all = tokio::join!(create(&client), create(&client), create(&client), create(&client));
        assert_eq!(script.received("<create>").len(), sent, "{all:?}");
    }
}

/// A client that AFNIC has thrown out, and whose next login is refused until `hours` from now.
async fn locked_out(script: &Script, profile: Profile, hours: i64) -> Client {
    let client = script.connect(profile).await;
    let until = Timestamp::now() + SignedDuration::from_hours(hours);
    script.reply("<delete>", Example::find("afnic/002").xml());
    script.reply("<login>", edited("afnic/003", "2019-09-19T12:55:03Z", &until.to_string()));
    client.send(domain::Delete::new("example.fr")).await.unwrap_err();
    client
}

async fn check(client: &Client) -> Result<(), String> {
    client.send(domain::Check::new(["a.fr"])).await.map(drop).map_err(|error| error.to_string())
}

#[tokio::test(start_paused = true)]
async fn no_login_is_tried_before_the_time_that_a_2501_names() {
    let script = Script::default();
    let client = locked_out(&script, registry::afnic(), 5).await;
    for _ in 0..5 {
        assert!(check(&client).await.unwrap_err().contains("rule `lockout`"));
        assert_eq!(script.received("<login>").len(), 2);
        sleep(HOUR).await;
    }
    create(&client).await.unwrap();
    assert_eq!(script.received("<login>").len(), 3);
}

#[tokio::test(start_paused = true)]
async fn a_lockout_that_is_over_by_our_clock_is_no_wrong_password() {
    let client = locked_out(&Script::default(), registry::afnic(), -1).await;
    check(&client).await.unwrap_err();
    sleep(Duration::from_secs(61)).await;
    check(&client).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn without_the_rule_a_lockout_counts_as_a_wrong_password() {
    let client = locked_out(&Script::default(), without("lockout"), 5).await;
    assert!(!check(&client).await.unwrap_err().contains("rule `lockout`"));
    client.set_password("Sandbox-pw1");
    check(&client).await.unwrap();
}
