//! Finds the DNSSEC fields. Values count only where they are added, so that a record of a retired
//! algorithm can be removed.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use epp_types::sec_dns::{self, DsData, KeyData, Records, Rem};
use epp_types::{Request, domain};
use ring::digest;

use super::fields::Found;
use super::{Checked, payload};

/// The added records, and whether they are all that the domain will have.
fn added(request: &Request) -> Option<(&Records, bool)> {
    let created = request.extension::<sec_dns::Create>().map(|create| (&create.records, true));
    created
        .or_else(|| Some((&request.extension::<sec_dns::Update>()?.add.as_ref()?.records, false)))
}

fn removed(request: &Request) -> Option<&Rem> {
    request.extension::<sec_dns::Update>()?.rem.as_ref()
}

fn added_ds(request: &Request) -> &[DsData] {
    match added(request) {
        Some((Records::DsData(records), _)) => records,
        _ => &[],
    }
}

fn added_keys(request: &Request) -> &[KeyData] {
    match added(request) {
        Some((Records::KeyData(keys), _)) => keys,
        _ => &[],
    }
}

pub(super) fn of_each_ds(request: &Request, part: fn(&DsData) -> String) -> Vec<Found<'_>> {
    let parts = added_ds(request).iter().map(part);
    Vec::from_iter(added(request).map(|(_, is_whole)| Found::new(is_whole, parts)))
}

pub(super) fn of_each_key(request: &Request, part: fn(&KeyData) -> u16) -> Vec<Found<'_>> {
    let in_ds = added_ds(request).iter().flat_map(|ds| &ds.key_data);
    let parts = in_ds.chain(added_keys(request)).map(|key| part(key).to_string());
    Vec::from_iter(added(request).map(|(_, is_whole)| Found::new(is_whole, parts)))
}

pub(super) fn keys_in_ds(request: &Request) -> Vec<Found<'_>> {
    let has_key = |records: &[DsData]| records.iter().any(|ds| ds.key_data.is_some());
    let removes_one = matches!(removed(request), Some(Rem::DsData(records)) if has_key(records));
    Found::flag(has_key(added_ds(request)) || removes_one)
}

pub(super) fn bare_keys(request: &Request) -> Vec<Found<'_>> {
    let removed_keys = match removed(request) {
        Some(Rem::KeyData(keys)) => keys.as_slice(),
        _ => &[],
    };
    let lists = [added_keys(request), removed_keys].into_iter().filter(|keys| !keys.is_empty());
    lists.map(|keys| Found::new(false, keys.iter().map(|_| Found::PRESENT))).collect()
}

pub(super) fn signature_lifetime(request: &Request) -> Vec<Found<'_>> {
    let update = request.extension::<sec_dns::Update>();
    let seconds = (request.extension::<sec_dns::Create>().and_then(|create| create.max_sig_life))
        .or_else(|| update?.add.as_ref()?.max_sig_life)
        .or_else(|| update?.chg.as_ref()?.max_sig_life);
    Vec::from_iter(seconds.map(|seconds| Found::new(true, [seconds.to_string()])))
}

pub(super) fn urgent(request: &Request) -> Vec<Found<'_>> {
    Found::flag(request.extension::<sec_dns::Update>().is_some_and(|it| it.urgent == Some(true)))
}

/// The key inside each added DS record leads to that record's digest.
pub fn ds_matches_key(request: &Request) -> Checked {
    added_ds(request).iter().try_for_each(|ds| {
        let created = payload::<domain::Create>(request).map(|create| &create.name);
        let owner = created.or_else(|| Some(&payload::<domain::Update>(request)?.name));
        match owner.and_then(|owner| digest_of(owner, ds)) {
            Some(digest) if !digest.eq_ignore_ascii_case(ds.digest.trim()) => {
                Err(format!("the digest of key {} is {digest}", ds.key_tag))
            }
            _ => Ok(()),
        }
    })
}

/// RFC 4034, section 5.1.4. What can't be computed is left to the registry.
fn digest_of(owner: &str, ds: &DsData) -> Option<String> {
    let key = ds.key_data.as_ref()?;
    let mut hash = digest::Context::new(match ds.digest_type {
        2 => &digest::SHA256,
        4 => &digest::SHA384,
        _ => return None,
    });
    for label in crate::to_ascii(owner).ok()?.split('.').chain([""]) {
        hash.update(&[u8::try_from(label.len()).ok()?]);
        hash.update(label.as_bytes());
    }
    hash.update(&key.flags.to_be_bytes());
    hash.update(&[key.protocol, key.alg]);
    hash.update(&STANDARD.decode(key.pub_key.split_whitespace().collect::<String>()).ok()?);
    Some(hex(hash.finish().as_ref()))
}

/// A digest as registries spell it.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
