//! The rules of the Shared Registry System's manual.

use epp_types::Request;
use epp_types::contact::{self, PostalForm};
use epp_types::domain::{self, ContactRole, PeriodUnit};

use crate::profile::Rule;
use crate::registry::checks::{self, Checked, ContactData, count, ensure, in_role};
use crate::registry::checks::{on_contact, payload};

const ROLES: [ContactRole; 2] = [ContactRole::Admin, ContactRole::Tech];

pub(super) fn all() -> Vec<Rule> {
    vec![
        Rule::new("period", "a period is 1 to 120 months", period),
        checks::registrant_required(),
        Rule::new(
            "contact-roles",
            "a domain has one admin and one technical contact, and no billing contact",
            contact_roles,
        ),
        Rule::on(
            "contact-swap",
            "an update that adds a contact must remove the one in that role",
            contact_swap,
        ),
        checks::host_attributes_only(),
        checks::at_most_name_servers(10),
        Rule::new("host-addresses", "a name server has at most 2 addresses", host_addresses),
        Rule::new("client-status", "the only status to set or clear is `clientHold`", |request| {
            let other = checks::changed_statuses(request).into_iter().find(|s| *s != "clientHold");
            other.map_or(Ok(()), |status| Err(format!("this changes {status}")))
        }),
        Rule::on("empty-update", "a domain update needs `add`, `rem` or `chg`", has_a_part),
        Rule::new("transfer-code", "the registry makes each UDAI, so leave it empty", |request| {
            let code = checks::new_transfer_code(request);
            ensure(code.is_none_or(|code| code.value.expose().is_empty()), String::new)
        }),
        checks::transfer_requests_only(),
        checks::transfer_code_required(),
        checks::no_contact_transfer(),
        Rule::new(
            "contact-id",
            "contacts whose id starts with `nzrs_auto` are the registry's to create and change",
            contact_id,
        ),
        on_contact("postal-form", "postal data is given in the form `int` alone", |data| {
            ensure(data.postal_info.iter().all(|info| info.r#type == PostalForm::Int), String::new)
        }),
        on_contact("organisation", "a contact can't have an organisation", |data| {
            let mut names = data.postal_info.iter().flat_map(|info| &info.org);
            ensure(names.all(|name| name.trim().is_empty()), String::new)
        }),
        on_contact("street", "an address has at most 2 street lines", |data| {
            let mut addresses = data.postal_info.iter().flat_map(|info| &info.addr);
            addresses.try_for_each(|addr| count("lines", addr.street.len(), 0..=2))
        }),
        Rule::on("street", "a new contact needs a street", |create: &contact::Create, _| {
            let mut addresses = create.postal_info.iter().map(|info| &info.addr);
            ensure(addresses.all(|addr| checks::street_lines(addr) > 0), String::new)
        }),
        Rule::on("voice", "a new contact needs a phone number", |create: &contact::Create, _| {
            ensure(create.voice.as_ref().is_some_and(|voice| !voice.value.is_empty()), String::new)
        }),
        on_contact("privacy", "a name, organisation or e-mail address can't be withheld", privacy),
        Rule::on("contact-code", "a contact has no code to change", contact_code),
    ]
}

fn period(request: &Request) -> Checked {
    match checks::period(request) {
        Some(period) if period.unit == PeriodUnit::Months => {
            ensure((1..=120).contains(&period.value), || format!("it is {} months", period.value))
        }
        period => checks::years(period, 1..=10),
    }
}

fn contact_roles(request: &Request) -> Checked {
    let contacts = checks::added_contacts(request);
    let has_billing = in_role(contacts, &ContactRole::Billing) > 0;
    ensure(!has_billing, || "a contact has the role billing".to_owned())?;
    let at_most_one = |role| count(&format!("{role} contacts"), in_role(contacts, role), 0..=1);
    ROLES.iter().try_for_each(at_most_one)
}

fn contact_swap(update: &domain::Update, _: &Request) -> Checked {
    let has = |list: &Option<domain::AddRem>, role| {
        list.as_ref().is_some_and(|list| in_role(&list.contact, role) > 0)
    };
    ROLES.iter().try_for_each(|role| {
        let is_swap = !has(&update.add, role) || has(&update.rem, role);
        ensure(is_swap, || format!("no {role} contact is removed"))
    })
}

fn host_addresses(request: &Request) -> Checked {
    let Some(domain::Ns::HostAttr(hosts)) = checks::added_servers(request) else { return Ok(()) };
    hosts.iter().try_for_each(|host| count("addresses", host.host_addr.len(), 0..=2))
}

fn has_a_part(update: &domain::Update, request: &Request) -> Checked {
    let has_part = update.add.is_some() || update.rem.is_some() || update.chg.is_some();
    ensure(has_part || !request.extensions().is_empty(), String::new)
}

fn contact_id(request: &Request) -> Checked {
    let created = payload::<contact::Create>(request).map(|create| &create.id);
    match created.or_else(|| Some(&payload::<contact::Update>(request)?.id)) {
        Some(id) if id.starts_with("nzrs_auto") => Err(format!("this is {id}")),
        _ => Ok(()),
    }
}

/// With its flag set, a disclosure lifts privacy whatever it lists.
fn privacy(data: &ContactData<'_>) -> Checked {
    let Some(withheld) = data.disclose.filter(|disclose| !disclose.flag) else { return Ok(()) };
    ensure(withheld.name.is_empty() && withheld.org.is_empty() && !withheld.email, String::new)
}

fn contact_code(update: &contact::Update, _: &Request) -> Checked {
    let code = update.chg.as_ref().and_then(|chg| chg.auth_info.as_ref()?.as_pw());
    ensure(code.is_none_or(|code| code.value.expose().is_empty()), String::new)
}
