//! The manuals' examples as requests, replies and poll messages, and cases made by editing them.

use std::collections::BTreeSet;

use epp_client::poll::Event;
use epp_client::xml::Decoder;
use epp_client::{Client, Error, Frame, Identity, Profile, Reply, Request, Trust};
use epp_sandbox::Sandbox;
use epp_tests::Example;

use crate::scripted::Script;

/// A client of the sandbox, over TLS.
pub(crate) async fn log_in(sandbox: &Sandbox, profile: Profile, account: &str) -> Client {
    let builder = Client::builder(profile)
        .host(sandbox.address().ip().to_string())
        .port(sandbox.address().port())
        .trust(Trust::ca(sandbox.ca_pem()).unwrap())
        .identity(Identity::from_pem(sandbox.client_pem()).unwrap());
    builder.credentials(account, "Sandbox-pw1").connect().await.unwrap()
}

pub(crate) fn request(xml: &str) -> Request {
    let frame = Frame::decode(xml).unwrap_or_else(|error| panic!("{error}\n{xml}")).value;
    frame.epp().unwrap().clone().try_into().unwrap()
}

pub(crate) fn reply<R>(example: &str) -> Reply<R> {
    Reply::decode(&Decoder::new(), Example::find(example).xml()).unwrap()
}

/// An example with the first `old` replaced.
#[track_caller]
pub(crate) fn edited(example: &str, old: &str, new: &str) -> String {
    let xml = Example::find(example).xml();
    assert!(xml.contains(old), "{example} has no {old}");
    xml.replacen(old, new, 1)
}

pub(crate) fn send_dry(profile: &Profile, request: Request) -> Result<String, Error> {
    Ok(Client::builder(profile.clone()).dry_run(request)?.remove(0).xml)
}

/// The registry's example commands that the profile refuses, and how many there are in all.
pub(crate) fn refused_examples(profile: &Profile, registry: &str) -> (Vec<String>, usize) {
    let mut examples = Example::all();
    examples.retain(|it| it.name.starts_with(registry));
    examples.retain(|it| ["command", "protocol-extension"].contains(&&*it.kind));
    let is_refused = |it: &&Example| send_dry(profile, request(&it.xml())).is_err();
    (examples.iter().filter(is_refused).map(|it| it.name.clone()).collect(), examples.len())
}

/// A rule, an example, a text in it, a replacement that passes, and one that is refused.
pub(crate) type Case<'a> = (&'a str, &'a str, &'a str, &'a str, &'a str);

/// Runs each case with its rule on and off. Every rule of the profile must have one.
#[track_caller]
pub(crate) fn assert_cases(profile: &Profile, cases: &[Case<'_>]) {
    for (rule, example, old, passing, refused) in cases {
        let send = |profile, new| send_dry(profile, request(&edited(example, old, new)));
        let without = profile.clone().without_rule(rule).unwrap();
        send(profile, passing).unwrap_or_else(|error| panic!("{rule}, {passing}: {error}"));
        let outcome = send(profile, refused);
        assert!(is_rule(&outcome, rule), "{rule}, {refused}: {outcome:?}");
        send(&without, refused).unwrap_or_else(|error| panic!("{rule} off, {refused}: {error}"));
    }
    let covered: BTreeSet<_> = cases.iter().map(|case| case.0).collect();
    assert_eq!(covered, profile.rules.iter().map(|rule| rule.name()).collect());
}

pub(crate) fn is_rule<T>(outcome: &Result<T, Error>, rule: &str) -> bool {
    matches!(outcome, Err(Error::Rule { name, .. }) if *name == rule)
}

/// What the profile makes of a poll message.
pub(crate) async fn event_of(profile: Profile, xml: String) -> Option<Event> {
    let script = Script::default();
    script.reply("<poll", xml);
    script.connect(profile).await.poll().await.unwrap().unwrap().event().cloned()
}

/// Empties the queue.
pub(crate) async fn events(client: &Client) -> Vec<Event> {
    let mut events = Vec::new();
    while let Some(message) = client.poll().await.unwrap() {
        events.extend(message.event().cloned());
        client.ack(message.id()).await.unwrap();
    }
    events
}
