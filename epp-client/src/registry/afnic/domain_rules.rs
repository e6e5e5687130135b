//! AFNIC's rules for domains and hosts.

use epp_types::domain::{self, ContactRole, PeriodUnit};
use epp_types::epp::TransferOp;
use epp_types::jiff::tz::Offset;
use epp_types::jiff::{SignedDuration, Timestamp};
use epp_types::{Request, frnic, host, rgp, sec_dns};

use super::{commands, expiry_after_renewal};
use crate::profile::Rule;
use crate::registry::checks::{self, Checked, count, ensure, in_role, payload};

const ZONES: [&str; 6] = ["fr", "re", "yt", "tf", "pm", "wf"];
const ACCENTED: &str = "ßàáâãäåæçèéêëìíîïñòóôõöùúûüýÿœ";

pub(super) fn all() -> Vec<Rule> {
    let names = "a name has 1 to 63 characters of AFNIC's 67, and no hyphen at either end";
    let contacts = "a domain has a holder, one admin, one to three tech and no billing contacts";
    let code = "a transfer code has 12 to 32 characters, among them a lower-case letter, a \
                capital and a digit";
    let request = "a transfer request needs the domain's own code, and the contacts and `keepDS` \
                   that `afnic::transfer` adds";
    let ds = "DNSSEC takes up to six DS records, without key data, `maxSigLife` or `urgent`";
    let hosts = "a host has no statuses, and addresses (up to eight) only inside AFNIC's zones";
    vec![
        Rule::on("zone", "AFNIC registers under .fr, .re, .yt, .tf, .pm and .wf", zone),
        Rule::on("name-alphabet", names, name_alphabet),
        Rule::new("period", "a period is 1 to 10 years", period),
        Rule::on("renewal-limit", "a renewal must end within 10 years from now", renewal_limit),
        Rule::new("domain-contacts", contacts, domain_contacts),
        checks::at_most_name_servers(8),
        Rule::on("statuses", "of a domain's statuses, only `clientHold` can be changed", statuses),
        Rule::new("transfer-code", code, transfer_code),
        Rule::on("transfer-request", request, transfer_request),
        Rule::new("dnssec", ds, dnssec),
        Rule::on("restore", "a restore changes nothing else", restore),
        Rule::on("hosts", hosts, |create: &host::Create, _| glue(&create.name, &create.addr)),
        Rule::on("hosts", hosts, host_update),
    ]
}

fn statuses(_: &domain::Update, request: &Request) -> Checked {
    let mut changed = checks::changed_statuses(request).into_iter();
    changed.try_for_each(|status| ensure(status == "clientHold", || format!("{status} is given")))
}

fn is_internal(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, zone)| ZONES.contains(&zone))
}

fn zone(create: &domain::Create, _: &Request) -> Checked {
    ensure(is_internal(&create.name), || format!("the name is {}", create.name))
}

/// A check isn't held to this: it answers "Bad syntax" for that one name, at no cost.
fn name_alphabet(create: &domain::Create, _: &Request) -> Checked {
    let label = create.name.split('.').next().unwrap_or_default();
    checks::length("the name", label, 1..=63)?;
    let unicode = match label.strip_prefix("xn--") {
        Some(encoded) => idna::punycode::decode_to_string(encoded).filter(|text| !text.is_ascii()),
        None => Some(label.to_owned()),
    };
    let unicode = unicode.ok_or_else(|| format!("{label} is not an A-label"))?;
    checks::alphabet(&unicode, &unicode, |each| {
        matches!(each, 'a'..='z' | '0'..='9' | '-') || ACCENTED.contains(each)
    })?;
    ensure(unicode.trim_matches('-') == unicode, || format!("the name is {unicode}"))
}

/// The guide rules months out for renewals alone. A transfer's period is ignored.
fn period(request: &Request) -> Checked {
    let renewed = payload::<domain::Renew>(request).and_then(|renew| renew.period.as_ref());
    match payload::<domain::Create>(request).and_then(|create| create.period.as_ref()) {
        Some(created) if created.unit == PeriodUnit::Months && created.value % 12 == 0 => Ok(()),
        created => checks::years(created.or(renewed), 1..=10),
    }
}

fn renewal_limit(renew: &domain::Renew, _: &Request) -> Checked {
    let years = match &renew.period {
        None => 1,
        Some(period) if checks::years(Some(period), 1..=10).is_ok() => period.value,
        Some(_) => return Ok(()),
    };
    let day = renew.cur_exp_date.civil();
    // The command has no time of day, so the last day is left to AFNIC.
    let tomorrow = Timestamp::now().checked_add(SignedDuration::from_hours(24));
    let (Ok(expiry), Ok(tomorrow)) = (Offset::UTC.to_timestamp(day.into()), tomorrow) else {
        return Ok(());
    };
    let fits = expiry_after_renewal(expiry, years, tomorrow).is_some();
    ensure(fits, || format!("this one adds {years} to {day}"))
}

fn domain_contacts(request: &Request) -> Checked {
    if let Some(create) = payload::<domain::Create>(request) {
        ensure(create.registrant.is_some(), || "no holder is given".to_owned())?;
        roles(&create.contact, 1)
    } else if let Some(update) = payload::<domain::Update>(request) {
        let holder = update.chg.as_ref().and_then(|change| change.registrant.as_deref());
        ensure(holder != Some(""), || "the holder is removed".to_owned())?;
        update.add.iter().try_for_each(|added| roles(&added.contact, 0))
    } else if let Some(frnic::Action::Recover(recover)) = commands::action(request) {
        roles(&recover.domain.contact, usize::from(recover.op == frnic::RecoverOp::Request))
    } else {
        transfer_extension(request).map_or(Ok(()), |transfer| roles(&transfer.domain.contact, 1))
    }
}

fn roles(contacts: &[domain::Contact], least: usize) -> Checked {
    count("admin contacts", in_role(contacts, &ContactRole::Admin), least..=1)?;
    count("tech contacts", in_role(contacts, &ContactRole::Tech), least..=3)?;
    count("billing contacts", in_role(contacts, &ContactRole::Billing), 0..=0)
}

fn transfer_extension(request: &Request) -> Option<&frnic::Transfer> {
    request.extension::<frnic::Ext>()?.as_transfer()
}

fn transfer_code(request: &Request) -> Checked {
    let Some(code) = checks::new_transfer_code(request) else { return Ok(()) };
    let code = code.value.expose();
    checks::length("it", code, 12..=32)?;
    let has = |what, class: fn(char) -> bool| {
        ensure(code.contains(class), || format!("it has no {what}"))
    };
    has("lower-case letter", char::is_lowercase)?;
    has("capital", char::is_uppercase)?;
    has("digit", char::is_numeric)
}

fn transfer_request(transfer: &domain::Transfer, request: &Request) -> Checked {
    let code = transfer.auth_info.as_ref().and_then(domain::AuthInfo::as_pw);
    ensure(code.is_none_or(|code| code.roid.is_none()), || "the code has a `roid`".to_owned())?;
    if checks::transfer_op(request) != Some(&TransferOp::Request) {
        return Ok(());
    }
    ensure(code.is_some(), || "no code is given".to_owned())?;
    ensure(transfer_extension(request).is_some(), || "`frnic:transfer` is missing".to_owned())
}

fn dnssec(request: &Request) -> Checked {
    let absent = |what: &str, present: bool| ensure(!present, || format!("{what} is given"));
    let has_keys = |records: &[sec_dns::DsData]| records.iter().any(|ds| ds.key_data.is_some());
    let added = checks::added_ds(request);
    count("DS records", added.len(), 0..=6)?;
    let only_keys = matches!(checks::added_records(request), Some(sec_dns::Records::KeyData(_)));
    absent("key data", only_keys || has_keys(added))?;
    let create = request.extension::<sec_dns::Create>();
    absent("`maxSigLife`", create.is_some_and(|create| create.max_sig_life.is_some()))?;
    let Some(update) = request.extension::<sec_dns::Update>() else { return Ok(()) };
    let changed_life = update.chg.as_ref().and_then(|change| change.max_sig_life);
    let added_life = update.add.as_ref().and_then(|added| added.max_sig_life);
    absent("`maxSigLife`", changed_life.or(added_life).is_some())?;
    absent("`urgent`", update.urgent == Some(true))?;
    match &update.rem {
        Some(sec_dns::Rem::DsData(removed)) => absent("key data", has_keys(removed)),
        removed => absent("key data", matches!(removed, Some(sec_dns::Rem::KeyData(_)))),
    }
}

fn restore(update: &domain::Update, request: &Request) -> Checked {
    let changes = update.add.iter().chain(&update.rem).any(|list| *list != domain::AddRem::new())
        || update.chg.iter().any(|change| *change != domain::Chg::new())
        || request.extension::<sec_dns::Update>().is_some();
    let restores = request.extension::<rgp::Update>().is_some();
    ensure(!(restores && changes), || "send the other changes after it".to_owned())
}

fn glue(name: &str, addresses: &[host::Addr]) -> Checked {
    ensure(addresses.is_empty() || is_internal(name), || format!("{name} is outside them"))?;
    count("addresses", addresses.len(), 0..=8)
}

fn host_update(update: &host::Update, _: &Request) -> Checked {
    let statuses = update.add.iter().chain(&update.rem).map(|list| list.status.len()).sum();
    count("statuses", statuses, 0..=0)?;
    let name = update.chg.as_ref().map_or(&update.name, |change| &change.name);
    update.add.iter().try_for_each(|added| glue(name, &added.addr))
}
