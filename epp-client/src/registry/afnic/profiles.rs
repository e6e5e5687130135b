//! AFNIC's four servers.

use epp_types::{domain, frnic, host, rgp, sec_dns};
use std::time::Duration;

use super::{commands, contact_rules, domain_rules, pacing, penalties, replies};
use crate::profile::{Endpoint, Profile, Rule, Service};
use crate::registry::checks::{ensure, not_offered, operation};

const FRNIC_2_0: &str = "http://www.afnic.fr/xml/epp/frnic-2.0";

/// AFNIC's production system.
pub fn afnic() -> Profile {
    main_server("afnic", "epp.nic.fr").with_max_sessions(3)
}

/// AFNIC's own test system.
pub fn afnic_sandbox() -> Profile {
    main_server("afnic-sandbox", "epp.sandbox.nic.fr").with_max_sessions(2)
}

/// FR Rush, which only checks and creates domains. Set the number of sessions that you bought.
pub fn afnic_rush() -> Profile {
    rush("afnic-rush", "epprush.nic.fr")
}

/// FR Rush's test system.
pub fn afnic_rush_sandbox() -> Profile {
    rush("afnic-rush-sandbox", "epprush.sandbox.nic.fr")
}

fn main_server(name: &str, host: &str) -> Profile {
    let operations = not_offered(
        "operations",
        "AFNIC has no contact check, delete or transfer, and no transfer query",
        &["contact:check", "contact:delete", "contact:transfer", "domain:transfer query"],
    );
    server(name, host, operations).with_pacing("penalties", penalties::Penalties::default)
}

/// A failed create costs no token here, but a lockout on the main server holds.
fn rush(name: &str, host: &str) -> Profile {
    let operations =
        Rule::new("operations", "FR Rush only checks and creates domains", |request| {
            let found = operation(request);
            let offered = ["login", "logout", "domain:check", "domain:create"].contains(&&*found);
            ensure(offered, || format!("this is {found}"))
        });
    server(name, host, operations)
}

fn server(name: &str, host: &str, operations: Rule) -> Profile {
    // A login fails with any other service, or without one of the first five.
    let objects = [&domain::NAMESPACE, &epp_types::contact::NAMESPACE, &host::NAMESPACE];
    let objects = objects.map(|namespace| Service::object(namespace.uri()));
    let extensions = [FRNIC_2_0, rgp::NAMESPACE.uri()].map(Service::extension);
    let required = objects.into_iter().chain(extensions).map(Service::always);
    let mut profile = required
        .fold(Profile::new(name), Profile::with_service)
        .with_service(Service::extension(sec_dns::NAMESPACE.uri()))
        .with_endpoint(Endpoint::tls(700).with_host(host))
        .with_idle_limit(Duration::from_secs(20 * 60))
        .with_check_batch(7)
        .with_check_join(replies::join_checks)
        .with_names(commands::names)
        .with_queries(commands::is_query)
        .with_events(replies::event)
        .with_pacing("login-pause", || pacing::LoginPause)
        .with_pacing("repeated-checks", pacing::RepeatedChecks::default)
        .with_pacing("lockout", penalties::Lockout::default)
        .with_rule(operations);
    profile.dialect = profile.dialect.with(&frnic::NAMESPACE, FRNIC_2_0).unwrap_or_default();
    profile.rules.extend(domain_rules::all().into_iter().chain(contact_rules::all()));
    profile
}
