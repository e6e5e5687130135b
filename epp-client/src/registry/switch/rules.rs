//! SWITCH's rules on passwords, domains and hosts.

use epp_types::domain::{self, ContactRole};
use epp_types::epp::Action;
use epp_types::{Request, host, rgp};

use crate::profile::Rule;
use crate::registry::checks::{self, Checked, count, ensure, in_role, length, payload};

const PASSWORD_SPECIALS: &str = "+-%()=._";

pub(super) fn all() -> Vec<Rule> {
    vec![
        Rule::new(
            "password",
            format!(
                "a new password has 10 to 16 characters: letters of both cases, at least one \
                 digit, and at least one of {PASSWORD_SPECIALS}"
            ),
            new_password,
        ),
        Rule::new(
            "transfer-code",
            "a transfer code has 6 to 60 characters of SWITCH's character set, and no blank, \
             comma or semicolon",
            transfer_code,
        ),
        Rule::on("info-code", "the code in a domain info must not be empty", info_code),
        checks::not_offered("renew", "SWITCH renews domains by itself", &["domain:renew"]),
        checks::transfer_requests_only(),
        checks::transfer_code_required(),
        Rule::new("client-status", "a registrar can't set or clear a status", |request| {
            let statuses = checks::changed_statuses(request);
            ensure(statuses.is_empty(), || format!("this changes {}", statuses.join(", ")))
        }),
        checks::registrant_required(),
        // SWITCH ignores the other roles.
        Rule::new("contact-roles", "a domain has at most one technical contact", |request| {
            let found = in_role(checks::added_contacts(request), &ContactRole::Tech);
            count("technical contacts", found, 0..=1)
        }),
        Rule::on("empty-update", "a domain update must change something", changes_something),
        Rule::on("restore-report", "a restore needs no report", |update: &rgp::Update, _| {
            ensure(update.restore.op != rgp::RestoreOp::Report, || "this is one".to_owned())
        }),
        checks::host_objects_only(),
        checks::at_most_name_servers(20),
        Rule::new("host-addresses", "a host has at most 20 addresses", host_addresses),
        Rule::on("host-rename", "a host can't be renamed", |update: &host::Update, _| {
            ensure(update.chg.is_none(), String::new)
        }),
    ]
}

/// SWITCH's character set. It leaves out the no-break space and the soft hyphen.
pub(super) fn is_supported(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{A1}'..='\u{AC}' | '\u{AE}'..='\u{17F}' | '€')
}

/// The password in force is the registry's to judge.
fn new_password(request: &Request) -> Checked {
    let Some(Action::Login(login)) = request.action() else { return Ok(()) };
    let Some(password) = login.new_pw.as_ref().map(|secret| secret.expose()) else { return Ok(()) };
    length("it", password, 10..=16)?;
    let is_special = |c| PASSWORD_SPECIALS.contains(c);
    let needs = |kind: &str, is: &dyn Fn(char) -> bool| {
        ensure(password.chars().any(is), || format!("it has no {kind}"))
    };
    needs("lower-case letter", &char::is_lowercase)?;
    needs("upper-case letter", &char::is_uppercase)?;
    needs("digit", &|c| c.is_ascii_digit())?;
    needs("special character", &is_special)?;
    let has_no_other = password.chars().all(|c| c.is_alphanumeric() || is_special(c));
    ensure(has_no_other, || "it has another special character".to_owned())
}

fn transfer_code(request: &Request) -> Checked {
    let Some(code) = checks::new_transfer_code(request) else { return Ok(()) };
    let code = code.value.expose();
    // This stands for no code, as in the manual's create.
    if code.is_empty() {
        return Ok(());
    }
    length("it", code, 6..=60)?;
    ensure(!code.contains([' ', ',', ';']), || "it has a blank, comma or semicolon".to_owned())?;
    ensure(code.chars().all(is_supported), || "it has a character outside the set".to_owned())
}

fn info_code(info: &domain::Info, _: &Request) -> Checked {
    let code = info.auth_info.as_ref().and_then(domain::AuthInfo::as_pw);
    ensure(code.is_none_or(|code| !code.value.expose().is_empty()), String::new)
}

fn changes_something(update: &domain::Update, request: &Request) -> Checked {
    let lists = update.add.iter().chain(&update.rem).any(|list| *list != domain::AddRem::new());
    let fields = update.chg.as_ref().is_some_and(|chg| *chg != domain::Chg::new());
    ensure(lists || fields || !request.extensions().is_empty(), String::new)
}

fn host_addresses(request: &Request) -> Checked {
    let created = payload::<host::Create>(request).map(|create| &create.addr);
    let added = || Some(&payload::<host::Update>(request)?.add.as_ref()?.addr);
    count("addresses", created.or_else(added).map_or(0, Vec::len), 0..=20)
}
