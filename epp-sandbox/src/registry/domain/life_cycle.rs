//! A domain's life: renewal, transfer, deletion and restore (RFC 3915), asked for or by the clock.

use epp_types::domain::{self, Period, PeriodUnit};
use epp_types::epp::{ResultCode as Code, TransferOp};
use epp_types::eppcom::TrStatus;
use epp_types::rgp::{self, RestoreOp, StatusValue as Rgp};
use epp_types::sec_dns;
use epp_types::xml::Encoder;
use jiff::Timestamp;

use super::{Dnssec, Domain, Grace, MAX_MONTHS, Phase};
use crate::Change;
use crate::registry::common::password;
use crate::registry::events::DomainEvent;
use crate::registry::{
    Answer, Call, Expiry, Outcome, POLICY, Refusal, Registry, STATUS, days_after, ensure,
    months_after, refuse,
};

const TRANSFER_LOCK: &str = "serverTransferProhibited";

/// How long a restore request waits for its report.
const REPORT_DAYS: i64 = 7;

impl Registry {
    pub(crate) fn months(&self, period: Option<&Period>, default: u16) -> Result<u16, Refusal> {
        let months = period.map_or(default, |period| match period.unit {
            PeriodUnit::Years => period.value.saturating_mul(12),
            _ => period.value,
        });
        let in_years = period.is_none_or(|period| period.unit == PeriodUnit::Years);
        ensure!(in_years || !self.rules.whole_years, POLICY, "a period must be in years");
        ensure!(months <= MAX_MONTHS, Code::PARAMETER_RANGE_ERROR, "a period is at most 10 years");
        Ok(months)
    }

    pub(crate) fn extended(&self, expires: Timestamp, months: u16) -> Timestamp {
        months_after(expires, months).min(months_after(self.now, MAX_MONTHS))
    }

    /// Adds months that are paid for, and starts the grace period in which deleting refunds them.
    pub(crate) fn extend(&self, domain: &mut Domain, months: u16, kind: Rgp) {
        let automatic = kind == Rgp::AutoRenewPeriod;
        let days = if automatic { self.rules.auto_renew_grace_days } else { self.rules.grace_days };
        let until = days_after(self.now, days);
        domain.grace = Some(Grace { kind, until, months, expired_before: domain.expires });
        domain.expires = self.extended(domain.expires, months);
    }

    pub(crate) fn ensure_expires_on(
        &self,
        expires: Timestamp,
        given: epp_types::Date,
    ) -> Result<(), Refusal> {
        let own = self.stamp(expires).civil().date();
        let there = given.offset().map_or(own, |offset| offset.to_datetime(expires).date());
        if ![own, there].contains(&given.civil()) {
            let refusal = Refusal::new(POLICY, format!("the current expiry date is {own}"));
            return Err(refusal.at(&domain::NAMESPACE, "curExpDate", &given.to_string()));
        }
        Ok(())
    }

    pub(crate) fn renew_domain(&mut self, call: &Call, renew: &domain::Renew) -> Outcome {
        self.renew(call, renew, self.domain(&renew.name)?)
    }

    pub(crate) fn renew(
        &mut self,
        call: &Call,
        renew: &domain::Renew,
        mut domain: Domain,
    ) -> Outcome {
        domain.common.ensure_sponsor(call)?;
        domain.ensure_active()?;
        domain.common.ensure_allows("Renew")?;
        self.ensure_expires_on(domain.expires, renew.cur_exp_date)?;
        let months = self.months(renew.period.as_ref(), self.rules.default_months)?;
        let fits = months_after(domain.expires, months) <= months_after(self.now, MAX_MONTHS);
        ensure!(fits, POLICY, "a domain is registered at most 10 years ahead");
        self.bill(call, &domain.common.name, months)?;
        self.extend(&mut domain, months, Rgp::RenewPeriod);
        domain.phase = Phase::Active;
        let data =
            domain::RenData::new(&domain.common.name).with_ex_date(self.stamp(domain.expires));
        self.store(domain);
        Ok(Answer::with(data))
    }

    pub(crate) fn transfer_domain(&mut self, call: &Call, command: &domain::Transfer) -> Outcome {
        let domain = self.domain(&command.name)?;
        if call.transfer_op() == Some(&TransferOp::Request) {
            domain.ensure_active()?;
        }
        self.transfer_even_if_deleted(call, command, domain)
    }

    pub(crate) fn transfer_even_if_deleted(
        &mut self,
        call: &Call,
        command: &domain::Transfer,
        mut domain: Domain,
    ) -> Outcome {
        let code = command.auth_info.as_ref().map(|code| password(code.as_pw())).transpose()?;
        let mut transfer = self.step_transfer(call, &mut domain.common, code)?;
        if call.transfer_op() == Some(&TransferOp::Request) {
            transfer.months = self.months(command.period.as_ref(), self.rules.transfer_months)?;
            self.bill(call, &domain.common.name, transfer.months)?;
            domain.common.transfer = Some(transfer.clone());
        }
        if !call.request.is_query() {
            self.settle_transfer(&mut domain);
            self.store(domain.clone());
        }
        Ok(transfer.answer(call, self.domain_trn_data(&domain, &transfer)))
    }

    /// Does what follows from the step that the domain's transfer has just taken.
    fn settle_transfer(&mut self, domain: &mut Domain) {
        let Some(transfer) = domain.common.transfer.clone() else { return };
        if transfer.is_approved() {
            self.extend(domain, transfer.months, Rgp::TransferPeriod);
            self.hand_over_hosts(&domain.common.name, &transfer.gaining, Some(self.now));
            if self.rules.transfer_lock_days > 0 {
                domain.common.set_status(TRANSFER_LOCK, true);
                domain.locked_until = Some(days_after(self.now, self.rules.transfer_lock_days));
            }
        } else if transfer.status != TrStatus::Pending {
            self.credit(&transfer.gaining, self.cost(&domain.common.name, transfer.months));
        }
        self.tell(DomainEvent::Transfer(transfer), domain);
    }

    pub(crate) fn hand_over_hosts(
        &mut self,
        domain: &str,
        sponsor: &str,
        transferred: Option<Timestamp>,
    ) {
        for name in self.subordinate_hosts(domain) {
            if let Some(host) = self.hosts.get_mut(&name) {
                sponsor.clone_into(&mut host.common.sponsor);
                host.common.transferred = transferred;
            }
        }
    }

    pub(crate) fn delete_domain(&mut self, call: &Call, delete: &domain::Delete) -> Outcome {
        let domain = self.domain(&delete.name)?;
        domain.common.ensure_deletable(call, false)?;
        domain.ensure_active()?;
        if !self.rules.orphan_hosts
            && let Some(host) = self.subordinate_hosts(&domain.common.name).first()
        {
            let predicate = format!("still has the host {host}");
            return Err(domain.common.refusal(Code::ASSOCIATION_PROHIBITS_OPERATION, &predicate));
        }
        Ok(self.cancel(domain))
    }

    /// Deletes a domain for its sponsor, undoing what is still in its grace period.
    pub(crate) fn cancel(&mut self, mut domain: Domain) -> Answer {
        if let Some(grace) = domain.grace.take().filter(|grace| self.now < grace.until) {
            self.credit(&domain.common.sponsor, self.cost(&domain.common.name, grace.months));
            domain.expires = grace.expired_before;
            if grace.kind == Rgp::AddPeriod {
                self.purge(&domain.common.name);
                return Answer::done();
            }
        }
        self.start_redemption(&mut domain);
        self.store(domain);
        Answer::new(Code::ACTION_PENDING)
    }

    fn start_redemption(&mut self, domain: &mut Domain) {
        if domain.common.pending_transfer().is_some() {
            domain.common.decide_transfer(TrStatus::ServerCancelled, self.now);
            self.settle_transfer(domain);
        }
        domain.phase = Phase::Redemption(days_after(self.now, self.rules.redemption_days));
    }

    pub(crate) fn purge(&mut self, name: &str) {
        let hosts = if self.rules.orphan_hosts { Vec::new() } else { self.subordinate_hosts(name) };
        self.unstore(name);
        for host in hosts {
            self.hosts.remove(&host);
            for domain in self.domains.values_mut() {
                domain.name_servers.retain(|server| server.host_name != host);
            }
        }
    }

    pub(super) fn restore_domain(
        &mut self,
        call: &Call,
        update: &domain::Update,
        restore: &rgp::Restore,
    ) -> Outcome {
        let mut domain = self.domain(&update.name)?;
        domain.common.ensure_sponsor(call)?;
        let bare =
            [&update.add, &update.rem].into_iter().flatten().all(|it| *it == domain::AddRem::new())
                && update.chg.iter().all(|it| *it == domain::Chg::new())
                && call.request.extension::<sec_dns::Update>().is_none();
        ensure!(bare, POLICY, "a restore can't change anything else");
        domain.common.ensure_allows("Update")?;
        if restore.op == RestoreOp::Request {
            self.ensure_agreed(call, &update.name, self.months_to_restore(&update.name))?;
        }
        let mut answer = Answer::done();
        domain.phase = match (&restore.op, domain.phase) {
            (RestoreOp::Request, Phase::Redemption(_)) if !self.rules.restore_needs_report => {
                Phase::Active
            }
            (RestoreOp::Request, Phase::Redemption(redemption_ends)) => {
                ensure!(restore.report.is_none(), POLICY, "a restore request takes no <report>");
                answer = answer.with_extension(rgp::UpData::new([Rgp::PendingRestore]));
                Phase::PendingRestore {
                    report_by: days_after(self.now, REPORT_DAYS),
                    redemption_ends,
                }
            }
            (RestoreOp::Request, _) => {
                return Err(domain.common.refusal(STATUS, "isn't in redemption"));
            }
            (_, Phase::PendingRestore { .. }) => {
                ensure!(
                    restore.report.is_some(),
                    Code::PARAMETER_MISSING,
                    "the <report> is missing"
                );
                Phase::Active
            }
            _ => return Err(domain.common.refusal(STATUS, "has no pending restore")),
        };
        if domain.phase == Phase::Active && domain.expires <= self.now {
            self.charge(&call.account, self.cost(&domain.common.name, 12))?;
            domain.expires = months_after(domain.expires, 12);
        }
        domain.common.updated = Some((call.account.clone(), self.now));
        self.store(domain);
        Ok(answer)
    }

    pub(in crate::registry) fn wake_domain(&mut self, name: &str) {
        let Ok(mut domain) = self.domain(name) else { return };
        let now = self.now;
        if domain.locked_until.take_if(|until| *until <= now).is_some() {
            domain.common.set_status(TRANSFER_LOCK, false);
        }
        if domain.common.approve_overdue_transfer(now) {
            self.settle_transfer(&mut domain);
        }
        match domain.phase {
            Phase::Active if domain.expires <= now => self.expire(&mut domain),
            Phase::PendingRestore { report_by, redemption_ends } if report_by <= now => {
                domain.phase = Phase::Redemption(redemption_ends);
            }
            Phase::Redemption(end) if end <= now && self.rules.pending_delete_days > 0 => {
                domain.phase =
                    Phase::PendingDelete(days_after(now, self.rules.pending_delete_days));
                self.tell(DomainEvent::RedemptionEnded, &domain);
            }
            Phase::Redemption(end) | Phase::PendingDelete(end) if end <= now => {
                self.tell(DomainEvent::Purged, &domain);
                return self.purge(name);
            }
            _ => {}
        }
        self.store(domain);
    }

    fn expire(&mut self, domain: &mut Domain) {
        match self.rules.expiry {
            Expiry::Renews(months) => {
                self.credit(&domain.common.sponsor, -self.cost(&domain.common.name, months));
                self.extend(domain, months, Rgp::AutoRenewPeriod);
                return self.tell(DomainEvent::AutoRenewed, domain);
            }
            Expiry::Deletes => self.start_redemption(domain),
            Expiry::Lapses => domain.phase = Phase::Lapsed,
        }
        self.tell(DomainEvent::Expired, domain);
    }

    pub(crate) fn change_domain(&mut self, name: &str, change: &Change) -> Result<(), Refusal> {
        let mut domain = self.domain(name)?;
        match change {
            Change::AddStatus(status) | Change::RemoveStatus(status) => {
                let settable =
                    ["server", "client"].iter().any(|it| status.as_str().starts_with(it));
                let known = domain::StatusValue::VALUES.contains(&status.as_str());
                ensure!(known, POLICY, "{status:?} is no status of a domain");
                ensure!(
                    settable,
                    POLICY,
                    "{status} follows from a domain's state, and can't be set"
                );
                domain.common.set_status(status.as_str(), matches!(change, Change::AddStatus(_)));
            }
            Change::Lock | Change::Unlock => {
                for action in ["Delete", "Renew", "Transfer", "Update"] {
                    domain
                        .common
                        .set_status(&format!("server{action}Prohibited"), *change == Change::Lock);
                }
                domain.locked_until = None;
            }
            Change::ReplaceDs(records) => {
                domain.dnssec = Dnssec::of(records.clone());
                if let Some(Err(error)) =
                    domain.dnssec.data().map(|data| Encoder::new().encode(&data))
                {
                    return refuse(Code::PARAMETER_SYNTAX_ERROR, error.to_string());
                }
            }
            Change::ResetTransferCode => domain.common.code.clear(),
            Change::Delete => {
                domain.ensure_active()?;
                self.start_redemption(&mut domain);
            }
            _ => return refuse(Code::UNIMPLEMENTED_COMMAND, "this registry makes no such change"),
        }
        domain.common.updated = Some(("Registry".to_owned(), self.now));
        self.tell(DomainEvent::Changed(change.clone()), &domain);
        self.store(domain);
        Ok(())
    }
}
