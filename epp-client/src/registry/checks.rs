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

/// The period of a domain create, renew or transfer.
pub(super) fn period(request: &Request) -> Option<&domain::Period> {
    let created = payload::<domain::Create>(request).and_then(|create| create.period.as_ref());
    created
        .or_else(|| payload::<domain::Renew>(request)?.period.as_ref())
        .or_else(|| payload::<domain::Transfer>(request)?.period.as_ref())
}

/// The contacts that a domain create or update adds.
pub(super) fn added_contacts(request: &Request) -> &[domain::Contact] {
    let created = payload::<domain::Create>(request).map(|create| &create.contact);
    let added = || Some(&payload::<domain::Update>(request)?.add.as_ref()?.contact);
    created.or_else(added).map_or(&[], |contacts| contacts)
}

/// The code that comes with a domain transfer request.
pub(super) fn presented_transfer_code(request: &Request) -> Option<&str> {
    transfer_op(request).filter(|op| **op == TransferOp::Request)?;
    Some(payload::<domain::Transfer>(request)?.auth_info.as_ref()?.as_pw()?.value.expose())
}

/// The statuses that a domain, host or contact update adds or removes.
pub(super) fn changed_statuses(request: &Request) -> Vec<&str> {
    macro_rules! of {
        ($($update:ty),*) => {
            $(if let Some(update) = payload::<$update>(request) {
                let statuses = update.add.iter().chain(&update.rem).flat_map(|list| &list.status);
                return statuses.map(|status| status.s.as_str()).collect();
            })*
        };
    }
    of!(domain::Update, epp_types::host::Update, contact::Update);
    Vec::new()
}

/// The lines of an address's street that aren't blank.
pub(super) fn street_lines(addr: &contact::Addr) -> usize {
    addr.street.iter().filter(|line| !line.trim().is_empty()).count()
}

pub(super) fn registrant_required() -> Rule {
    Rule::new("registrant", "a domain must have a registrant", |request| {
        let created = payload::<domain::Create>(request)
            .map(|create| create.registrant.as_deref().unwrap_or_default());
        let changed = || payload::<domain::Update>(request)?.chg.as_ref()?.registrant.as_deref();
        ensure(created.or_else(changed).is_none_or(|id| !id.trim().is_empty()), String::new)
    })
}

pub(super) fn transfer_code_required() -> Rule {
    let statement = "a transfer request needs the domain's transfer code";
    Rule::on("transfer-request", statement, |_: &domain::Transfer, request| {
        let has_code = presented_transfer_code(request).is_some_and(|code| !code.is_empty());
        ensure(has_code || transfer_op(request) != Some(&TransferOp::Request), String::new)
    })
}

/// For a registry that carries out a transfer at once.
pub(super) fn transfer_requests_only() -> Rule {
    let statement = "a transfer is carried out at once, so `request` is its only operation";
    Rule::on("transfer-operations", statement, |_: &domain::Transfer, request| {
        let is_request = transfer_op(request) == Some(&TransferOp::Request);
        ensure(is_request, || format!("this is {}", operation(request)))
    })
}

pub(super) fn no_contact_transfer() -> Rule {
    not_offered("contact-transfer", "contacts can't be transferred", &["contact:transfer"])
}

pub(super) fn at_most_name_servers(most: usize) -> Rule {
    Rule::new("name-servers", format!("a domain has at most {most} name servers"), move |request| {
        count("name servers", server_count(added_servers(request)), 0..=most)
    })
}

pub(super) fn host_objects_only() -> Rule {
    let statement = "name servers are host objects (`Ns::host_obj`), created beforehand";
    Rule::new("host-objects", statement, |request| {
        let has_attributes = server_lists(request).any(|ns| matches!(ns, domain::Ns::HostAttr(_)));
        ensure(!has_attributes, || "these are host attributes".to_owned())
    })
}

pub(super) fn host_attributes_only() -> Rule {
    let statement = "name servers are attributes of a domain (`Ns::host_attr`), not host objects";
    Rule::new("host-attributes", statement, |request| {
        let found = operation(request);
        let has_objects = server_lists(request).any(|ns| matches!(ns, domain::Ns::HostObj(_)));
        ensure(!has_objects, || format!("this {found} names host objects"))?;
        ensure(!found.starts_with("host:"), || format!("this is {found}"))
    })
}

fn server_lists(request: &Request) -> impl Iterator<Item = &domain::Ns> {
    let removed = || payload::<domain::Update>(request)?.rem.as_ref()?.ns.as_ref();
    added_servers(request).into_iter().chain(removed())
}

/// A digest as registries spell it.
pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
