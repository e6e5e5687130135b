//! SWITCH's rules on DNSSEC. They leave removals alone, so that a record of a retired algorithm can go.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use epp_types::sec_dns::{self, DsData, KeyData, Records, Rem};
use epp_types::{Request, domain};
use ring::digest;

use crate::profile::Rule;
use crate::registry::checks::{self, Checked, added_ds, ensure, payload};

pub(super) fn rules() -> Vec<Rule> {
    vec![
        Rule::new(
            "dnssec-algorithms",
            "a DS record has algorithm 8, 10, 13, 14, 15 or 16, and digest type 2 or 4",
            |request| checks::ds_algorithms(request, &[8, 10, 13, 14, 15, 16], &[2, 4]),
        ),
        Rule::new("dnssec-digest", "a digest has at most 96 characters", |request| {
            let mut records = added_ds(request).iter();
            records.try_for_each(|ds| checks::length("it", ds.digest.trim(), 0..=96))
        }),
        Rule::new("dnssec-count", "a domain has at most 20 DS records", |request| {
            checks::count("records", added_ds(request).len(), 0..=20)
        }),
        Rule::new("dnssec-interface", "DNSSEC data is given as DS records, not keys", interface),
        Rule::new("dnssec-options", "`urgent` and `maxSigLife` are not supported", options),
        Rule::new(
            "dnssec-key",
            "a key in a DS record has flags 256 or 257 and protocol 3, and leads to the digest",
            |request| added_ds(request).iter().try_for_each(|ds| key(request, ds)),
        ),
    ]
}

fn interface(request: &Request) -> Checked {
    let removed = request.extension::<sec_dns::Update>().and_then(|update| update.rem.as_ref());
    let adds_keys = matches!(checks::added_records(request), Some(Records::KeyData(_)));
    ensure(!adds_keys && !matches!(removed, Some(Rem::KeyData(_))), String::new)
}

fn options(request: &Request) -> Checked {
    let update = request.extension::<sec_dns::Update>();
    ensure(update.is_none_or(|update| update.urgent != Some(true)), || "it is urgent".to_owned())?;
    let life = (request.extension::<sec_dns::Create>().and_then(|create| create.max_sig_life))
        .or_else(|| update?.add.as_ref()?.max_sig_life)
        .or_else(|| update?.chg.as_ref()?.max_sig_life);
    ensure(life.is_none(), || "it sets a signature lifetime".to_owned())
}

fn key(request: &Request, ds: &DsData) -> Checked {
    let Some(key) = &ds.key_data else { return Ok(()) };
    ensure(matches!(key.flags, 256 | 257), || format!("the flags are {}", key.flags))?;
    ensure(key.protocol == 3, || format!("the protocol is {}", key.protocol))?;
    let created = payload::<domain::Create>(request).map(|create| &create.name);
    let owner = created.or_else(|| Some(&payload::<domain::Update>(request)?.name));
    match owner.and_then(|owner| digest_of(owner, key, ds.digest_type)) {
        Some(digest) if !digest.eq_ignore_ascii_case(ds.digest.trim()) => {
            Err(format!("the digest of key {} is {digest}", ds.key_tag))
        }
        _ => Ok(()),
    }
}

/// RFC 4034, section 5.1.4. What can't be computed is left to the other checks.
fn digest_of(owner: &str, key: &KeyData, digest_type: u8) -> Option<String> {
    let mut hash = digest::Context::new(match digest_type {
        2 => &digest::SHA256,
        4 => &digest::SHA384,
        _ => return None,
    });
    for label in owner.split('.').chain([""]) {
        hash.update(&[u8::try_from(label.len()).ok()?]);
        hash.update(label.as_bytes());
    }
    hash.update(&key.flags.to_be_bytes());
    hash.update(&[key.protocol, key.alg]);
    hash.update(&STANDARD.decode(key.pub_key.split_whitespace().collect::<String>()).ok()?);
    Some(checks::hex(hash.finish().as_ref()))
}
