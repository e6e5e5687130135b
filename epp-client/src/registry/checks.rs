//! What several registries' rules are made of. An error says what was found, and quotes no secret.

// Which of these are used depends on the registries in the build.
#![allow(dead_code)]

use std::ops::RangeInclusive;

use epp_types::domain::{self, ContactRole, PeriodUnit};
use epp_types::epp::{Action, TransferOp};
use epp_types::{Request, contact, eppcom, sec_dns};

use crate::profile::Rule;

pub(super) type Checked = Result<(), String>;

pub(super) fn ensure(holds: bool, found: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(found()) }
}

/// `what` is a plural, such as "name servers".
pub(super) fn count(what: &str, found: usize, allowed: RangeInclusive<usize>) -> Checked {
    ensure(allowed.contains(&found), || format!("{found} {what} are given"))
}

/// Counts characters, and doesn't quote the value.
pub(super) fn length(what: &str, value: &str, allowed: RangeInclusive<usize>) -> Checked {
    let found = value.chars().count();
    ensure(allowed.contains(&found), || format!("{what} has {found} characters"))
}

/// Quotes the first stranger, so it isn't for secrets.
pub(super) fn alphabet(what: &str, value: &str, allows: impl Fn(char) -> bool) -> Checked {
    value.chars().find(|each| !allows(*each)).map_or(Ok(()), |c| Err(format!("{what} has {c:?}")))
}

/// A period, if there is one, must be in years.
pub(super) fn years(period: Option<&domain::Period>, allowed: RangeInclusive<u16>) -> Checked {
    match period.map(|period| (period.value, &period.unit)) {
        None => Ok(()),
        Some((n, PeriodUnit::Years)) => ensure(allowed.contains(&n), || format!("it is {n} years")),
        Some(_) => Err("it is not given in years".to_owned()),
    }
}

pub(super) fn in_role(contacts: &[domain::Contact], role: &ContactRole) -> usize {
    contacts.iter().filter(|contact| contact.r#type.as_ref() == Some(role)).count()
}

/// The request's payload, if it is a `T`.
pub(super) fn payload<T: epp_types::xml::Element>(request: &Request) -> Option<&T> {
    request.payload()?.get()
}

pub(super) fn transfer_op(request: &Request) -> Option<&TransferOp> {
    match request.action()? {
        Action::Transfer(transfer) => Some(&transfer.op),
        _ => None,
    }
}

/// Such as `domain:create`, `domain:transfer query`, `login` or `poll`.
pub(super) fn operation(request: &Request) -> String {
    let Some(payload) = request.payload() else {
        return match request.action() {
            Some(Action::Login(_)) => "login",
            Some(Action::Logout) => "logout",
            _ => "poll",
        }
        .to_owned();
    };
    let prefix = payload.known_namespace().map_or("extension", |known| known.prefix());
    let op = transfer_op(request).map(|op| format!(" {op}")).unwrap_or_default();
    format!("{prefix}:{}{op}", payload.local_name())
}

/// Refuses these [operations](operation). `contact:transfer` stands for each of its `op`s.
pub(super) fn not_offered(
    name: &'static str,
    statement: &str,
    operations: &'static [&'static str],
) -> Rule {
    Rule::new(name, statement, move |request| {
        let found = operation(request);
        let command = found.split(' ').next().unwrap_or_default();
        let listed = operations.contains(&&*found) || operations.contains(&command);
        ensure(!listed, || format!("this is {found}"))
    })
}

/// The name servers that a domain create or update adds.
pub(super) fn added_servers(request: &Request) -> Option<&domain::Ns> {
    let created = payload::<domain::Create>(request).and_then(|create| create.ns.as_ref());
    created.or_else(|| payload::<domain::Update>(request)?.add.as_ref()?.ns.as_ref())
}

pub(super) fn server_count(ns: Option<&domain::Ns>) -> usize {
    match ns {
        Some(domain::Ns::HostObj(names)) => names.len(),
        Some(domain::Ns::HostAttr(hosts)) => hosts.len(),
        _ => 0,
    }
}

/// The transfer code that a domain create or update sets.
pub(super) fn new_transfer_code(request: &Request) -> Option<&eppcom::PwAuthInfo> {
    let created = payload::<domain::Create>(request).and_then(|create| create.auth_info.as_pw());
    created
        .or_else(|| payload::<domain::Update>(request)?.chg.as_ref()?.auth_info.as_ref()?.as_pw())
}

/// The DNSSEC records that a domain create or update adds.
pub(super) fn added_records(request: &Request) -> Option<&sec_dns::Records> {
    let created = request.extension::<sec_dns::Create>().map(|create| &create.records);
    created.or_else(|| Some(&request.extension::<sec_dns::Update>()?.add.as_ref()?.records))
}

pub(super) fn added_ds(request: &Request) -> &[sec_dns::DsData] {
    match added_records(request) {
        Some(sec_dns::Records::DsData(records)) => records,
        _ => &[],
    }
}

/// Each added DS record has one of these algorithms and digest types.
pub(super) fn ds_algorithms(request: &Request, algorithms: &[u8], digests: &[u8]) -> Checked {
    added_ds(request).iter().try_for_each(|ds| {
        ensure(algorithms.contains(&ds.alg), || format!("the algorithm is {}", ds.alg))?;
        ensure(digests.contains(&ds.digest_type), || {
            format!("the digest type is {}", ds.digest_type)
        })
    })
}

/// What a contact create or update sets.
pub(super) struct ContactData<'a> {
    pub(super) postal_info: Vec<contact::ChgPostalInfo>,
    pub(super) voice: Option<&'a contact::Phone>,
    pub(super) fax: Option<&'a contact::Phone>,
    pub(super) email: Option<&'a str>,
    pub(super) disclose: Option<&'a contact::Disclose>,
}

impl<'a> ContactData<'a> {
    fn of(request: &'a Request) -> Option<Self> {
        if let Some(create) = payload::<contact::Create>(request) {
            let as_change = |info: &contact::PostalInfo| {
                let mut change = contact::ChgPostalInfo::new(info.r#type.clone());
                (change.name, change.org) = (info.name.clone(), info.org.clone());
                change.with_addr(info.addr.clone())
            };
            return Some(Self {
                postal_info: create.postal_info.iter().map(as_change).collect(),
                voice: create.voice.as_ref(),
                fax: create.fax.as_ref(),
                email: Some(&create.email),
                disclose: create.disclose.as_ref(),
            });
        }
        let change = payload::<contact::Update>(request)?.chg.as_ref()?;
        Some(Self {
            postal_info: change.postal_info.clone(),
            voice: change.voice.as_ref(),
            fax: change.fax.as_ref(),
            email: change.email.as_deref(),
            disclose: change.disclose.as_ref(),
        })
    }
}

/// A rule on what a contact create or update sets.
pub(super) fn on_contact(
    name: &'static str,
    statement: &str,
    check: impl Fn(&ContactData<'_>) -> Checked + Send + Sync + 'static,
) -> Rule {
    Rule::new(name, statement, move |request| {
        ContactData::of(request).map_or(Ok(()), |data| check(&data))
    })
}
