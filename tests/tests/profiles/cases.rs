//! Each rule of each profile has a passing and a refused case, and a row in its registry's page.

use std::collections::BTreeSet;

use epp_client::epp::TransferOp;
use epp_client::{Client, Command, Error, Profile, contact, registry};
use epp_tests::workspace_root;

use crate::commands::{request, transfer};
use crate::{afnic, nask, niccl, nz, nz_srs, switch};

#[test]
fn each_rule_passes_refuses_and_can_be_switched_off() {
    for profile in registry::all() {
        let mut cases = Cases::of(profile.clone());
        match &*profile.name {
            "afnic" | "afnic-sandbox" => afnic::rules::main_server(&mut cases),
            "afnic-rush" | "afnic-rush-sandbox" => afnic::rules::fr_rush(&mut cases),
            "nask" | "nask-1.0" => nask::rules::all(&mut cases),
            "niccl" => niccl::rules(&mut cases),
            "nz" => nz::rules(&mut cases),
            "nz-srs" => nz_srs::rules::all(&mut cases),
            "switch" => switch::rules::all(&mut cases),
            _ => {}
        }
        assert_eq!(Vec::from_iter(cases.seen), profile.rule_names(), "{}", profile.name);
    }
}

#[test]
fn each_rule_has_a_row_in_its_registrys_page() {
    for profile in registry::all().filter(|profile| !profile.rule_names().is_empty()) {
        let registry = profile.name.split('-').next().unwrap();
        let page = workspace_root().join(format!("docs/registries/{registry}.md"));
        let page = std::fs::read_to_string(page).unwrap();
        // Profiles that share a page and not their rules have a section each.
        let heading = format!("`{}`\n", profile.name);
        let section = page.split("\n## ").find(|it| it.starts_with(&heading)).unwrap_or(&page);
        for rule in profile.rule_names() {
            assert!(section.contains(&format!("\n| `{rule}` |")), "{}: {rule}", profile.name);
        }
    }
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

    /// These rules need a connection, so their cases are tests of their own.
    pub(crate) fn need_a_session(&mut self, rules: &[&'static str]) {
        self.seen.extend(rules);
    }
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
