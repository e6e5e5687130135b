//! Which names AFNIC registers. Its lists aren't in the guide, so a prefix stands for each.

use epp_types::epp::ResultCode as Code;
use epp_types::{domain, frnic};

use super::{POLICY, ext};
use crate::registry::{Kind, Outcome, Refusal, Registry, Restriction, to_unicode};

const RESERVED: Restriction = Restriction::Reserved("protectedLabel", "Protected label syntax");
const FORBIDDEN: Restriction = Restriction::NotCompliant("forbidden", "Legal issue");
const CLOSED: Restriction = Restriction::NotCompliant("zoneNotOpen", "Zone Not Open");

pub(super) fn restriction(registry: &Registry, name: &str) -> Option<Restriction> {
    let name = name.to_ascii_lowercase();
    if name.ends_with(".asso.fr") {
        Some(CLOSED)
    } else if registry.registrable(&name).is_err() || !is_in_alphabet(&name) {
        Some(Restriction::Invalid)
    } else if name.starts_with("mairie-") {
        Some(RESERVED)
    } else {
        name.starts_with("forbidden-").then_some(FORBIDDEN)
    }
}

fn is_in_alphabet(name: &str) -> bool {
    let is_allowed = |c| matches!(c, '.' | '-' | '0'..='9' | 'a'..='z' | 'ß'..='ï' | 'ñ'..='ö' | 'ù'..='ý' | 'ÿ' | 'œ');
    to_unicode(name).is_some_and(|name| name.chars().all(is_allowed))
}

/// Refuses a name that can't be created, and says whether it needs an authorisation code.
pub(super) fn is_reserved(registry: &Registry, name: &str) -> Result<bool, Refusal> {
    let (code, reason) = match restriction(registry, name) {
        None => return Ok(false),
        Some(RESERVED) => return Ok(true),
        Some(CLOSED) => (POLICY, "zone is not opened for registration"),
        Some(FORBIDDEN) => (POLICY, "forbidden Name"),
        Some(_) if registry.registrable(name).is_err_and(|it| it.code == POLICY) => {
            (POLICY, "not an AFNIC zone")
        }
        Some(_) => (Code::PARAMETER_RANGE_ERROR, "bad syntax"),
    };
    Err(Refusal::new(code, reason).at(Kind::DOMAIN.0, "name", name))
}

pub(super) fn check(registry: &Registry, check: &domain::Check) -> Outcome {
    let answer = registry.check_domains_by(check, |name| match restriction(registry, name) {
        Some(CLOSED) => Some("Zone not opened"),
        Some(FORBIDDEN) => Some("Forbidden name"),
        Some(Restriction::Invalid) => registry.why_unavailable(name).or(Some("Bad syntax")),
        _ => registry.why_unavailable(name),
    })?;
    let results = check.name.iter().map(|name| {
        let restriction = restriction(registry, name);
        let (reserved, forbidden) = (restriction == Some(RESERVED), restriction == Some(FORBIDDEN));
        let mut result =
            frnic::CheckResult::new(frnic::CheckedName::new(name, reserved, forbidden));
        result.rsv_reason = reserved.then(|| "Protected label syntax".into());
        result.fbd_reason = forbidden.then(|| "Legal issue".into());
        result
    });
    Ok(answer.with_extension(ext(frnic::ChkData::new(frnic::CheckedDomains::new(results)))))
}
