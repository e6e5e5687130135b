//! NIC Chile, the registry of .cl.
//!
//! A transfer code is set in the form [`plain`] or [`sha256`], and presented bare.
//!
//! ```
//! use epp_client::{domain, epp::TransferOp, registry::niccl};
//!
//! let code = niccl::generate_code()?;
//! let change = domain::Chg::new().with_auth_info(niccl::plain(&code));
//! let set = domain::Update::new("example.cl").with_chg(change);
//! let transfer = domain::Transfer::new("example.cl").with_auth_info(code).op(TransferOp::Request);
//! # Ok::<(), std::io::Error>(())
//! ```

use std::io;
use std::time::Duration;

use epp_types::domain::{self, ContactRole};
use epp_types::xml::Widening;
use epp_types::{Reply, Request, Secret, clcontact, cldomain, clpoll, eppcom, host};
use ring::digest;

use super::checks::{self, Checked, ensure};
use crate::poll::{Event, Subject};
use crate::profile::{Endpoint, Profile, Rule, Service};

const PLAIN: &str = "PLAIN::";
const SHA256: &str = "SHA256::";

/// The alphabet that NIC Chile recommends, which has no I, l, O, o, 0 or 1.
const ALPHABET: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnpqrstuvwxyz23456789+-/*";

/// 141 bits, and within the limit of 48 whether or not that counts the prefix.
const GENERATED_LENGTH: usize = 24;

/// NIC Chile's production system (.cl).
pub fn niccl() -> Profile {
    let profile = Profile { name: "niccl".to_owned(), ..super::rfc() }
        .with_endpoint(Endpoint::tls(700).with_host("registry.nic.cl"))
        .without_service(host::NAMESPACE.uri())
        .with_service(Service::extension(clpoll::NAMESPACE.uri()))
        .with_service(Service::extension(cldomain::NAMESPACE.uri()))
        .with_service(Service::extension(clcontact::NAMESPACE.uri()))
        .with_max_sessions(5)
        .with_max_age(Duration::from_secs(24 * 3600))
        // The manual has registrars' ids of 18 characters, and names no limit.
        .with_widening(Widening::max_length(&eppcom::rules::CL_ID, usize::MAX))
        .with_events(event);
    rules().into_iter().fold(profile, Profile::with_rule)
}

/// A new transfer code of 24 characters of the recommended alphabet, without a prefix. It fails only
/// if the system's random source does.
pub fn generate_code() -> io::Result<Secret> {
    let mut code = String::with_capacity(GENERATED_LENGTH);
    while code.len() < GENERATED_LENGTH {
        let mut bytes = [0; GENERATED_LENGTH];
        getrandom::fill(&mut bytes)
            .map_err(|error| io::Error::other(format!("the random source failed: {error}")))?;
        // Dropping what falls past the alphabet keeps each character equally likely.
        let drawn = bytes.iter().filter_map(|byte| ALPHABET.get(usize::from(byte % 64)));
        code.extend(drawn.take(GENERATED_LENGTH - code.len()).copied().map(char::from));
    }
    Ok(Secret::new(code))
}

/// A code in the form `PLAIN::`, to set it in a domain create or update.
pub fn plain(code: impl Into<Secret>) -> Secret {
    Secret::new(format!("{PLAIN}{}", code.into().expose()))
}

/// A code's digest in the form `SHA256::`, to set it in a domain create or update.
///
/// The manual's example then transfers with the digest, and not with the code. Ask NIC Chile which
/// of the two to give the holder, or use [`plain`].
pub fn sha256(code: impl Into<Secret>) -> Secret {
    let digest = digest::digest(&digest::SHA256, code.into().expose().as_bytes());
    Secret::new(format!("{SHA256}{}", checks::hex(digest.as_ref())))
}

fn rules() -> Vec<Rule> {
    vec![
        Rule::new("period", "a period is 1 to 10 years", |request| {
            checks::years(checks::period(request), 1..=10)
        }),
        checks::registrant_required(),
        Rule::on(
            "contact-roles",
            "a domain needs an admin, a technical and a billing contact",
            contact_roles,
        ),
        checks::host_attributes_only(),
        checks::not_offered(
            "transfer-operations",
            "a transfer can only be requested, queried or rejected",
            &["domain:transfer approve", "domain:transfer cancel"],
        ),
        checks::transfer_code_required(),
        Rule::new(
            "transfer-code",
            "a transfer code is set as `PLAIN::` and at most 48 characters, or as `SHA256::` and \
             64 hexadecimal digits",
            transfer_code,
        ),
        Rule::new(
            "transfer-prefix",
            "a transfer request gives the code without `PLAIN::` or `SHA256::`",
            |request| {
                let code = checks::presented_transfer_code(request).unwrap_or_default();
                ensure(!code.starts_with(PLAIN) && !code.starts_with(SHA256), String::new)
            },
        ),
    ]
}

fn contact_roles(create: &domain::Create, _: &Request) -> Checked {
    [ContactRole::Admin, ContactRole::Tech, ContactRole::Billing].iter().try_for_each(|role| {
        let is_filled = checks::in_role(&create.contact, role) > 0;
        ensure(is_filled, || format!("no contact has the role {role}"))
    })
}

fn transfer_code(request: &Request) -> Checked {
    let Some(code) = checks::new_transfer_code(request) else { return Ok(()) };
    let code = code.value.expose();
    if let Some(text) = code.strip_prefix(PLAIN) {
        return checks::length("the code", text, 0..=48);
    }
    let digest = code.strip_prefix(SHA256).ok_or("it has neither prefix")?;
    checks::length("the digest", digest, 64..=64)?;
    let is_hex = digest.chars().all(|c| c.is_ascii_hexdigit());
    ensure(is_hex, || "the digest is not hexadecimal".to_owned())
}

fn event(reply: &Reply) -> Option<Event> {
    let change = reply.extension::<clpoll::ChangeState>()?;
    let subject = Subject::Domain(change.domain.name.clone());
    Some(match change.dispute_status {
        Some(_) => Event::Dispute(subject),
        None => Event::ChangedByRegistry(subject),
    })
}
