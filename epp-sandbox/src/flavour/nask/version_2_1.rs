//! Where NASK's 2.1 schemas allow less than the RFCs and the manual, in commands and in replies.

use epp_types::epp::ResultCode as Code;
use epp_types::eppcom::TrStatus;
use epp_types::extreport::{DomainState, Prepaid, Report, ReportKind};
use epp_types::{contact, domain, extcon, extdom, future, host, sec_dns};

use crate::registry::{Answer, Call, Refusal, ensure};

type Checked = Result<(), Refusal>;

fn lacks(what: &str, is_given: bool) -> Checked {
    ensure!(!is_given, Code::COMMAND_SYNTAX_ERROR, "version 2.1 has no {what}");
    Ok(())
}

fn needs(what: &str, is_given: bool) -> Checked {
    ensure!(is_given, Code::COMMAND_SYNTAX_ERROR, "version 2.1 needs {what}");
    Ok(())
}

pub(super) fn check(call: &Call) -> Checked {
    check_contact(call)?;
    check_domain(call)?;
    check_dnssec(call)?;
    let created = call.get::<future::Create>().map(|create| &create.period);
    let period = created.or_else(|| call.get::<future::Renew>()?.period.as_ref());
    lacks("future's period above 99", period.is_some_and(|period| period.value > 99))?;
    call.get().map_or(Ok(()), check_report)
}

fn check_contact(call: &Call) -> Checked {
    lacks("contact transfer", call.get::<contact::Transfer>().is_some())?;
    lacks("<disclose>", call.disclose().is_some())?;
    let has_code = call.get::<contact::Info>().is_some_and(|info| info.auth_info.is_some());
    lacks("<authInfo> in a contact info, but in extcon", has_code)?;
    let created = call.request.extension::<extcon::Create>().map(|it| it.consent_for_publishing);
    let changed = call.request.extension::<extcon::Update>().map(|it| it.consent_for_publishing);
    lacks("<consentForPublishing>", created.or(changed).flatten().is_some())?;
    if let Some(create) = call.get::<contact::Create>() {
        let mut numbers = create.voice.iter().chain(&create.fax);
        lacks("empty number in a new contact", numbers.any(|it| it.value.is_empty()))?;
    }
    for info in call.postal_info() {
        needs("<name> and <addr> in a <postalInfo>", info.name.is_some() && info.addr.is_some())?;
        lacks("empty <org>", info.org == Some(""))?;
        let Some(addr) = info.addr else { continue };
        needs("<street> and <pc>", !addr.street.is_empty() && addr.pc.is_some())?;
        let mut lines = addr.street.iter().chain(&addr.sp).chain(&addr.pc);
        lacks("empty <street>, <sp> or <pc>", lines.any(String::is_empty))?;
        let is_long = addr.sp.iter().chain([&addr.city]).any(|it| it.chars().count() > 128);
        lacks("<city> or <sp> of more than 128 characters", is_long)?;
    }
    Ok(())
}

fn check_domain(call: &Call) -> Checked {
    if let Some(create) = call.request.extension::<extdom::Create>() {
        lacks("<taste>", create.taste)?;
        lacks("<reason>", create.reason.is_some())?;
    }
    if let Some(transfer) = call.get::<domain::Transfer>() {
        needs("an <authInfo> in every transfer", transfer.auth_info.is_some())?;
    }
    let Some(change) = call.domain_change() else { return Ok(()) };
    lacks("empty <registrant>", change.registrant.as_deref() == Some(""))?;
    lacks("<null> code", change.auth_info == Some(domain::AuthInfoChg::Null))
}

fn check_dnssec(call: &Call) -> Checked {
    let create = call.request.extension::<sec_dns::Create>();
    let update = call.request.extension::<sec_dns::Update>();
    let added = update.and_then(|update| update.add.as_ref());
    let life = create.map(|it| it.max_sig_life).or(added.map(|it| it.max_sig_life)).flatten();
    lacks("<maxSigLife>", life.is_some() || update.is_some_and(|it| it.chg.is_some()))?;
    lacks("`urgent`", update.is_some_and(|update| update.urgent.is_some()))?;
    let records = create.map(|it| &it.records).or(added.map(|it| &it.records));
    let removed = update.and_then(|update| update.rem.as_ref());
    let has_keys = matches!(records, Some(sec_dns::Records::KeyData(_)))
        || matches!(removed, Some(sec_dns::Rem::KeyData(_)))
        || call.added_ds().iter().any(|ds| ds.key_data.is_some());
    lacks("<keyData>", has_keys)?;
    lacks("key tag 0", call.added_ds().iter().any(|ds| ds.key_tag == 0))
}

fn check_report(report: &Report) -> Checked {
    match &report.kind {
        Some(ReportKind::Domain(filter)) => {
            let of_tastes =
                matches!(filter.state, Some(DomainState::Tasted | DomainState::TastedBlocked));
            lacks("tasting", of_tastes)
        }
        Some(ReportKind::Prepaid(Prepaid::Payment(account) | Prepaid::PaymentFunds(account))) => {
            let is_known = ["domain", "DOMAIN", "enum", "ENUM"].contains(&&*account.account_type);
            needs("the account type domain or enum", is_known)
        }
        _ => Ok(()),
    }
}

/// Takes out of an answer what 2.1 can't say.
pub(super) fn fit(answer: &mut Answer) {
    if let Some(data) = answer.data_mut::<host::InfData>() {
        data.status.retain(|status| status.s != host::StatusValue::Linked);
    } else if let Some(data) = answer.data_mut::<future::InfData>() {
        data.period = None;
    } else if let Some(data) = answer.data_mut::<extdom::PollDomainAutoRenewFailed>() {
        data.date = None;
    } else if let Some(data) = answer.data_mut::<domain::TrnData>() {
        fit_status(&mut data.tr_status);
    } else if let Some(data) = answer.data_mut::<future::TrnData>() {
        fit_status(&mut data.tr_status);
    }
}

fn fit_status(status: &mut TrStatus) {
    match status {
        TrStatus::ServerApproved => *status = TrStatus::ClientApproved,
        TrStatus::ClientRejected => *status = TrStatus::ClientCancelled,
        _ => {}
    }
}
