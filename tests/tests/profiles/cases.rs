//! Each rule of each profile has a passing and a refused case, and a source.

use std::collections::BTreeSet;

use epp_client::epp::TransferOp;
use epp_client::{Client, Command, Error, Profile, Request, contact, registry};
use epp_tests::workspace_root;

use crate::commands::{request, transfer};
use crate::examples::parse;
use crate::{afnic, nask, niccl, nz, nz_srs, switch};

#[test]
fn each_rule_passes_refuses_and_can_be_switched_off() {
    for profile in registry::all() {
        let mut cases = Cases::of(profile.clone());
        match &*profile.name {
            "afnic" | "afnic-sandbox" => afnic::rules::main_server(&mut cases),
            "afnic-rush" | "afnic-rush-sandbox" => afnic::rules::fr_rush(&mut cases),
            "nask" | "nask-1.0" => nask::rules::all(&mut cases),
            "google" => cases.need_a_session(&["password"]),
            "niccl" => niccl::rules(&mut cases),
            "nz" => nz::rules(&mut cases),
            "nz-srs" => nz_srs::rules::all(&mut cases),
            "switch" | "switch-test" => switch::rules::all(&mut cases),
            _ => {}
        }
        cases.run_file();
        if !cases.seen.is_empty() {
            assert_eq!(Vec::from_iter(cases.seen), profile.rule_names(), "{}", profile.name);
        }
    }
}

#[test]
fn each_rule_has_a_source_and_its_words() {
    for profile in registry::all() {
        for rule in &profile.rules {
            assert!(rule.source().is_some(), "{}: {rule:?}", profile.name);
            assert!(!rule.statement().is_empty(), "{}: {rule:?}", profile.name);
        }
    }
}

/// The name of the registry that a profile is of: `nask` for `nask-1.0`.
pub(crate) fn registry_of(profile: &str) -> &'static str {
    let is_start = |start: &&str| format!("{profile}-").starts_with(&format!("{start}-"));
    registry::names().filter(is_start).min_by_key(|name| name.len()).unwrap()
}

/// Runs a profile's rules without a connection, and notes which it has seen refuse.
pub(crate) struct Cases {
    pub(crate) profile: Profile,
    seen: BTreeSet<&'static str>,
}

impl Cases {
    fn of(profile: Profile) -> Self {
        Self { profile, seen: BTreeSet::new() }
    }

    #[track_caller]
    pub(crate) fn passes(&self, command: impl Command) {
        send_dry(&self.profile, command).unwrap();
    }

    /// `bad` breaks this rule alone, with these words in the error. `good` is its nearest neighbour.
    #[track_caller]
    pub(crate) fn rule(
        &mut self,
        rule: &'static str,
        words: &str,
        good: impl Command,
        bad: impl Command,
    ) {
        self.passes(good);
        let bad = bad.into_request();
        let error = send_dry(&self.profile, bad.clone()).expect_err(rule);
        assert_eq!(rule_of(&error), rule);
        assert!(error.to_string().contains(words), "{error}");
        send_dry(&self.profile.clone().without_rule(rule).unwrap(), bad).expect(rule);
        self.seen.insert(rule);
    }

    /// Runs the registry's cases in `tests/rule-cases`, if it has any.
    fn run_file(&mut self) {
        let file = format!("tests/rule-cases/{}.toml", registry_of(&self.profile.name));
        let Ok(text) = std::fs::read_to_string(workspace_root().join(file)) else { return };
        for case in text.parse::<toml::Table>().unwrap()["cases"].as_array().unwrap() {
            let text = |key: &str| case[key].as_str().unwrap();
            let rules = self.profile.rule_names();
            let Some(rule) = rules.into_iter().find(|rule| *rule == text("rule")) else { continue };
            let times = case.get("repeat").map_or(1, |times| times.as_integer().unwrap() as usize);
            let with = |key| command(&text("command").replace("{}", &text(key).repeat(times)));
            self.rule(rule, "", with("passes"), with("refused"));
        }
    }

    /// These rules need a connection, so their cases are tests of their own.
    pub(crate) fn need_a_session(&mut self, rules: &[&'static str]) {
        self.seen.extend(rules);
    }
}

/// The request whose `<command>` holds this.
pub(crate) fn command(xml: &str) -> Request {
    let declare = |name: &str| {
        let prefix = name.split('-').next().unwrap();
        format!(" xmlns:{prefix}='urn:ietf:params:xml:ns:{name}'")
    };
    let prefixes = ["domain-1.0", "contact-1.0", "host-1.0", "secDNS-1.1"].map(declare).concat();
    parse(&format!(
        "<epp xmlns='urn:ietf:params:xml:ns:epp-1.0'{prefixes}><command>{xml}</command></epp>"
    ))
}

/// The first frame that the command would go out as.
pub(crate) fn send_dry(profile: &Profile, command: impl Command) -> Result<String, Error> {
    Ok(Client::builder(profile.clone()).dry_run(command)?.remove(0).xml)
}

#[track_caller]
pub(crate) fn rule_of(error: &Error) -> &'static str {
    match error {
        Error::Rule { name, .. } => name,
        other => panic!("no rule refused it: {other}"),
    }
}

/// The rules of a registry that carries out a transfer at once.
pub(crate) fn immediate_transfers(cases: &mut Cases, name: &str) {
    let good = || request(name, "abcdef");
    for op in [TransferOp::Query, TransferOp::Approve, TransferOp::Reject, TransferOp::Cancel] {
        cases.rule("transfer-operations", &format!("transfer {op}"), good(), transfer(name, op));
    }
    cases.rule("transfer-request", "needs", good(), transfer(name, TransferOp::Request));
    let contact = contact::Transfer::new("HOLDER-1").op(TransferOp::Request);
    cases.rule("contact-transfer", "contact:transfer", good(), contact);
}

pub(crate) fn is_rule<T>(outcome: &Result<T, Error>, rule: &str) -> bool {
    matches!(outcome, Err(Error::Rule { name, .. }) if *name == rule)
}
