//! SWITCH, the registry of .ch and .li.

use std::time::Duration;

use epp_types::balance;

use crate::profile::{Endpoint, Profile, RateLimit, Service};

/// SWITCH's production system, with the quota of the smallest portfolio.
pub fn switch() -> Profile {
    Profile { name: "switch".to_owned(), ..super::rfc() }
        .with_endpoint(Endpoint::tls(700).with_host("epp.nic.ch"))
        .with_service(Service::extension(balance::NAMESPACE.uri()))
        .with_max_sessions(3)
        .with_rate_limit(RateLimit::per_minute(50))
        .with_idle_limit(Duration::from_secs(3 * 3600))
        .with_check_batch(10)
}
