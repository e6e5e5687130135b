//! NASK's six reports, a page at a time.

use epp_types::epp::ResultCode as Code;
use epp_types::extreport::{
    ContactList, ContactRow, DomainFilter, DomainList, DomainRow, DomainState, Funds, FundsReport,
    FutureList, FutureRow, HostList, HostRow, PaymentList, PaymentRow, Prepaid, Report, ReportData,
    ReportKind, Rows, StatusList,
};
use epp_types::{DateTime, Decimal};
use jiff::Timestamp;

use super::Nask;
use crate::registry::{Answer, Common, Domain, Outcome, Registry, refuse};

const DEFAULT_LIMIT: u32 = 50;
const MAX_LIMIT: u32 = 1000;
const VAT_PERCENT: i64 = 23;

struct Page {
    offset: u32,
    limit: u32,
}

impl Page {
    /// This page of `rows`, each put in its list by `add`.
    fn of<T, L: Into<Rows> + Default>(
        &self,
        rows: impl Iterator<Item = T>,
        add: impl Fn(L, T) -> L,
    ) -> Outcome {
        let rows: Vec<_> = rows.collect();
        let size = u32::try_from(rows.len()).unwrap_or(u32::MAX);
        let page = rows.into_iter().skip(self.offset as usize).take(self.limit as usize);
        let data = ReportData::new()
            .with_rows(page.fold(L::default(), add))
            .with_offset(self.offset)
            .with_limit(self.limit);
        Ok(Answer::done().with_extension(data.with_size(size)))
    }
}

impl Nask {
    pub(super) fn report(
        &self,
        registry: &mut Registry,
        account: &str,
        report: &Report,
    ) -> Outcome {
        let limit = report.limit.unwrap_or(DEFAULT_LIMIT).min(MAX_LIMIT);
        let page = Page { offset: report.offset.unwrap_or(0), limit };
        let is_own = |it: &Common, only: Option<&String>| {
            it.sponsor == account && only.is_none_or(|only| *only == it.name)
        };
        match &report.kind {
            Some(ReportKind::Domain(filter)) => {
                let domains = registry
                    .domains
                    .values()
                    .filter(|it| is_own(&it.common, None) && self.matches(it, filter));
                page.of(domains, |list: DomainList, domain| {
                    list.with_dom_data(domain_row(registry, domain))
                })
            }
            Some(ReportKind::Contact(filter)) => {
                let contacts = registry
                    .contacts
                    .values()
                    .map(|it| &it.common)
                    .filter(|it| is_own(it, filter.con_id.as_ref()));
                let rows =
                    contacts.map(|it| ContactRow::new().with_con_id(&it.name).with_roid(&it.roid));
                page.of(rows, ContactList::with_con_data)
            }
            Some(ReportKind::Host(filter)) => {
                let hosts = registry
                    .hosts
                    .values()
                    .map(|it| &it.common)
                    .filter(|it| is_own(it, filter.name.as_ref()));
                page.of(
                    hosts.map(|it| HostRow::new(&it.name).with_roid(&it.roid)),
                    HostList::with_hos_data,
                )
            }
            Some(ReportKind::Future(filter)) => {
                let futures = self
                    .futures
                    .values()
                    .filter(|it| is_own(&it.common, None) && is_before(it.expires, filter.ex_date));
                let rows = futures.map(|it| {
                    FutureRow::new(&it.common.name)
                        .with_roid(&it.common.roid)
                        .with_ex_date(registry.stamp(it.expires))
                });
                page.of(rows, FutureList::with_fut_data)
            }
            Some(ReportKind::Prepaid(Prepaid::Payment(_))) => {
                let (paid, funds) = self.payment;
                let vat = funds.saturating_mul(Decimal::new(VAT_PERCENT, 2));
                let row = PaymentRow::new()
                    .with_roid("1-NASK")
                    .with_cr_date(registry.stamp(paid))
                    .with_gross_value(funds.saturating_add(vat))
                    .with_vat_percent(VAT_PERCENT)
                    .with_vat_value(vat)
                    .with_initial_funds(funds)
                    .with_current_funds(registry.account(account)?.balance);
                page.of([row].into_iter(), PaymentList::with_payment_data)
            }
            Some(ReportKind::Prepaid(_)) => {
                let funds = Funds::new().with_current_balance(registry.account(account)?.balance);
                page.of([funds].into_iter(), FundsReport::with_payment_funds_data)
            }
            Some(_) => refuse(
                Code::OBJECT_DOES_NOT_EXIST,
                "every report is answered at once, so none has an id",
            ),
            None => refuse(Code::PARAMETER_MISSING, "a report needs a kind"),
        }
    }

    fn matches(&self, domain: &Domain, filter: &DomainFilter) -> bool {
        let has_statuses =
            filter.statuses.as_ref().filter(|it| !it.status.is_empty()).is_none_or(|wanted| {
                let has_one =
                    wanted.status.iter().any(|status| domain.statuses().contains(&status.as_str()));
                has_one == wanted.statuses_in.unwrap_or(true)
            });
        self.state(&domain.common.name) == filter.state.clone().unwrap_or(DomainState::Registered)
            && is_before(domain.expires, filter.ex_date)
            && has_statuses
    }
}

fn is_before(expires: Timestamp, limit: Option<DateTime>) -> bool {
    limit.and_then(DateTime::timestamp_or_utc).is_none_or(|limit| expires < limit)
}

fn domain_row(registry: &Registry, domain: &Domain) -> DomainRow {
    let mut statuses = StatusList::new();
    statuses.status = domain.common.statuses.keys().map(|status| status.as_str().into()).collect();
    let row = DomainRow::new(&domain.common.name).with_roid(&domain.common.roid);
    row.with_ex_date(registry.stamp(domain.expires)).with_statuses(statuses)
}
