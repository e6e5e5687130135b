//! SWITCH, the registry of .ch and .li.

mod contacts;
mod dnssec;
mod rules;

use std::time::Duration;

use epp_types::{Reply, Request, balance, domain, eppcom, rgp, xml::Widening};

use crate::poll::{Event, Subject};
use crate::profile::{Endpoint, Profile, RateLimit, Service};

/// RFC 9038. It has no elements, so no schema names it.
const UNHANDLED_NAMESPACES: &str = "urn:ietf:params:xml:ns:epp:unhandled-namespaces-1.0";

/// SWITCH's production system (.ch, .li), with the [`quota`] of the smallest portfolio.
///
/// Its login names secDNS, by which a registrar commits to supporting DNSSEC. If you don't, see
/// [`Profile::without_service`].
pub fn switch() -> Profile {
    let profile = Profile { name: "switch".to_owned(), ..super::rfc() }
        .with_endpoint(Endpoint::tls(700).with_host("epp.nic.ch"))
        .with_service(Service::extension(balance::NAMESPACE.uri()))
        .with_service(Service::extension(UNHANDLED_NAMESPACES))
        .with_max_sessions(3)
        .with_rate_limit(quota(0))
        .with_idle_limit(Duration::from_secs(3 * 3600))
        .with_check_batch(10)
        // The manual has ids of 24 characters, and names no limit.
        .with_widening(Widening::max_length(&eppcom::rules::CL_ID, usize::MAX))
        .with_widening(Widening::max_length(&domain::rules::CL_ID_CHG, usize::MAX))
        .with_events(deletion);
    let rules = [rules::all(), contacts::rules(), dnssec::rules()];
    rules.into_iter().flatten().fold(profile, Profile::with_rule)
}

/// SWITCH's test system, which also hosts the accreditation procedure.
pub fn test_system() -> Profile {
    switch().with_endpoint(Endpoint::tls(7001).with_host("epp-test.switch.ch"))
}

/// The commands a minute for a registrar with this many domains, for
/// [`Builder::rate_limit`](crate::Builder::rate_limit). SWITCH's table ends at 600,000 domains, and
/// a larger portfolio gets its last row.
///
/// ```
/// assert_eq!(epp_client::registry::switch::quota(150_000).commands, 150);
/// ```
pub fn quota(domains: usize) -> RateLimit {
    let steps = if domains < 1000 { 0 } else { domains.div_ceil(100_000).min(6) };
    RateLimit::per_minute(50 + 50 * steps)
}

/// The command that brings a deleted domain back from redemption, at once and without a report.
pub fn restore(name: impl Into<String>) -> Request {
    let restore = rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Request));
    domain::Update::new(name).with_chg(domain::Chg::new()).with_extension(restore)
}

/// The command that asks for the account's balance.
pub fn balance() -> balance::Info {
    balance::Info::new()
}

/// A deletion that is told by a stand-in for the sponsor, and not by a change poll.
fn deletion(reply: &Reply) -> Option<Event> {
    let data = reply.extension::<domain::InfData>()?;
    (data.cl_id.as_deref() == Some("deletedBy-nic.ch"))
        .then(|| Event::ChangedByRegistry(Subject::Domain(data.name.clone())))
}
