//! Domain names, host names and addresses.

use std::net::IpAddr;

use epp_types::epp::ResultCode as Code;
use epp_types::host;

use super::{Kind, Refusal, Registry};

/// Why a name can't simply be registered. The texts are a sub-status and its description.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Restriction {
    Invalid,
    Reserved(&'static str, &'static str),
    NotCompliant(&'static str, &'static str),
}

/// The name in lower case, if it is two or more labels of letters, digits and hyphens.
fn ascii_name(kind: Kind, name: &str) -> Result<String, Refusal> {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && !label.starts_with('-')
            && !label.ends_with('-')
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    if name.len() > 253 || !name.contains('.') || !name.split('.').all(is_label) {
        let rule = "isn't two or more labels of ASCII letters, digits and inner hyphens";
        return Err(kind.refusal(Code::PARAMETER_SYNTAX_ERROR, name, rule));
    }
    Ok(name.to_ascii_lowercase())
}

/// Whether `name` is `ancestor` or lies under it.
pub(crate) fn is_within(name: &str, ancestor: &str) -> bool {
    name.strip_suffix(ancestor).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// The name with its A-labels decoded, unless one is no Punycode.
pub(crate) fn to_unicode(name: &str) -> Option<String> {
    let decode = |label: &str| match label.strip_prefix("xn--") {
        Some(encoded) => idna::punycode::decode_to_string(encoded).filter(|it| !it.is_ascii()),
        None => Some(label.to_owned()),
    };
    name.split('.').map(decode).collect::<Option<Vec<_>>>().map(|labels| labels.join("."))
}

pub(crate) fn parse_address(address: &host::Addr) -> Result<IpAddr, Refusal> {
    let version = address.ip.clone().unwrap_or(host::IpVersion::V4);
    let parsed = address.value.parse::<IpAddr>().ok();
    parsed.filter(|ip| ip.is_ipv4() == (version == host::IpVersion::V4)).ok_or_else(|| {
        let reason = format!("{} is no IP{version} address", address.value);
        Refusal::new(Code::PARAMETER_SYNTAX_ERROR, reason).at(
            &host::NAMESPACE,
            "addr",
            &address.value,
        )
    })
}

pub(crate) fn write_address(ip: &IpAddr) -> host::Addr {
    let version = if ip.is_ipv4() { host::IpVersion::V4 } else { host::IpVersion::V6 };
    host::Addr::new(ip.to_string()).with_ip(version)
}

/// The name, if it is one in lower-case U-labels.
fn unicode_name(kind: Kind, name: &str) -> Result<String, Refusal> {
    let name = name.to_ascii_lowercase();
    let encoded =
        idna::domain_to_ascii_strict(&name).ok().filter(|it| ascii_name(kind, it).is_ok());
    if encoded.and_then(|it| to_unicode(&it)).as_ref() != Some(&name) {
        let rule =
            "isn't two or more labels in lower-case Unicode; this registry takes no A-labels";
        return Err(kind.refusal(Code::PARAMETER_SYNTAX_ERROR, &name, rule));
    }
    Ok(name)
}

impl Registry {
    /// The name as it is stored, if it is in the form that this registry takes.
    pub(crate) fn normal_name(&self, kind: Kind, name: &str) -> Result<String, Refusal> {
        if self.rules.unicode_names { unicode_name(kind, name) } else { ascii_name(kind, name) }
    }

    /// The name in lower case, if it is one that this registry registers.
    pub(crate) fn registrable(&self, name: &str) -> Result<String, Refusal> {
        let name = self.normal_name(Kind::DOMAIN, name)?;
        let (zones, parent) = (self.rules.zones, name.split_once('.').map_or("", |it| it.1));
        if !zones.is_empty() && (!zones.contains(&parent) || zones.contains(&&*name)) {
            let rule = format!("isn't directly under one of: {}", zones.join(", "));
            return Err(Kind::DOMAIN.refusal(Code::PARAMETER_POLICY_ERROR, &name, &rule));
        }
        Ok(name)
    }

    /// The registered domain that a host lies in.
    pub(crate) fn superordinate(&self, host: &str) -> Option<&super::Domain> {
        let mut ancestors = std::iter::successors(Some(host), |name| Some(name.split_once('.')?.1));
        ancestors.find_map(|name| self.domains.get(name))
    }

    pub(crate) fn is_internal(&self, host: &str) -> bool {
        self.rules.zones.iter().any(|zone| is_within(host, zone))
            || self.superordinate(host).is_some()
    }
}
