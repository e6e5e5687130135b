//! Prices: asking, reading and agreeing.

mod agreeing;
mod reading;
mod reference;

use epp_client::profile::Service;
use epp_client::{Profile, price, registry};

/// The plain profile with this one price extension.
fn speaking(uri: &str) -> Profile {
    registry::rfc().with_service(Service::extension(uri))
}

/// The URI of each version of fee.
fn fee_versions() -> Vec<String> {
    let service = price::service();
    let versions =
        Vec::from_iter(service.uris().filter(|uri| uri.contains(":fee-")).map(String::from));
    assert_eq!(versions.len(), 9);
    versions
}
