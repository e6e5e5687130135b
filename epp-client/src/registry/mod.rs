//! Ready [`Profile`]s. Each registry's is behind the Cargo feature of its name.

#[cfg(feature = "afnic")]
pub mod afnic;
mod checks;
#[cfg(feature = "nask")]
pub mod nask;
#[cfg(feature = "niccl")]
pub mod niccl;
#[cfg(feature = "nz")]
mod nz;
#[cfg(feature = "nz")]
pub mod nz_srs;
#[cfg(feature = "switch")]
pub mod switch;

#[cfg(feature = "afnic")]
pub use afnic::profiles::{afnic, afnic_rush, afnic_rush_sandbox, afnic_sandbox};
use epp_types::{change_poll, contact, domain, host, rgp, sec_dns};
#[cfg(feature = "nask")]
pub use nask::profiles::{nask, nask_1_0};
#[cfg(feature = "niccl")]
pub use niccl::niccl;
#[cfg(feature = "nz")]
pub use nz::nz;
#[cfg(feature = "nz")]
pub use nz_srs::nz_srs;
#[cfg(feature = "switch")]
pub use switch::switch;

use crate::profile::Service;
use crate::{Error, Profile};

/// Every profile that [`by_name`] knows.
const PROFILES: &[fn() -> Profile] = &[
    rfc,
    #[cfg(feature = "afnic")]
    afnic,
    #[cfg(feature = "afnic")]
    afnic_sandbox,
    #[cfg(feature = "afnic")]
    afnic_rush,
    #[cfg(feature = "afnic")]
    afnic_rush_sandbox,
    #[cfg(feature = "nask")]
    nask,
    #[cfg(feature = "nask")]
    nask_1_0,
    #[cfg(feature = "switch")]
    switch,
    #[cfg(feature = "niccl")]
    niccl,
    #[cfg(feature = "nz")]
    nz,
    #[cfg(feature = "nz")]
    nz_srs,
];

/// Any registry that follows the RFCs: domains, contacts, hosts, DNSSEC, grace periods and change
/// polls, over TLS on port 700. It has no host, limit or rule.
pub fn rfc() -> Profile {
    let objects = [&domain::NAMESPACE, &contact::NAMESPACE, &host::NAMESPACE];
    let extensions = [&sec_dns::NAMESPACE, &rgp::NAMESPACE, &change_poll::NAMESPACE];
    let objects = objects.map(|namespace| Service::object(namespace.uri()));
    let extensions = extensions.map(|namespace| Service::extension(namespace.uri()));
    objects.into_iter().chain(extensions).fold(Profile::new("rfc"), Profile::with_service)
}

/// The profiles in this build.
pub fn all() -> impl Iterator<Item = Profile> {
    PROFILES.iter().map(|profile| profile())
}

/// The profile with this [name](Profile::name), in any case. The error lists those in this build.
pub fn by_name(name: &str) -> Result<Profile, Error> {
    all().find(|profile| profile.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let known = all().map(|profile| profile.name).collect::<Vec<_>>().join(", ");
        Error::setting("registry", format!("there is no profile `{name}`; this build has {known}"))
    })
}
