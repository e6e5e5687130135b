//! `epp report`: NASK's lists, page by page.

use epp_client::extreport::{
    self, Account, ContactFilter, DomainFilter, DomainState, FutureFilter, HostFilter, Prepaid,
    ReportKind,
};
use epp_client::registry::nask;
use epp_client::{Client, Command, DateTime, domain};
use serde::Serialize;

use super::parts::one_of;
use crate::failure::Result;
use crate::output::{columns, csv};
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Report {
    /// The account's domains: name, ROID, expiry and statuses
    #[command(after_help = "Example:\n  epp report domains --state STATE_BLOCKED")]
    Domains {
        /// Those in this state, in place of the registered ones
        #[arg(long, ignore_case = true, value_parser = one_of::<DomainState>(DomainState::VALUES))]
        state: Option<DomainState>,
        /// Filter by this expiry, as in 2027-03-01T00:00:00Z
        #[arg(long, value_name = "TIME")]
        expires: Option<DateTime>,
        /// Only those with this status (repeatable)
        #[arg(long, ignore_case = true, hide_possible_values = true)]
        #[arg(value_parser = one_of::<domain::StatusValue>(domain::StatusValue::VALUES))]
        status: Vec<domain::StatusValue>,
    },
    /// The account's contacts: id and ROID
    #[command(after_help = "Example:\n  epp report contacts")]
    Contacts,
    /// The account's hosts: name and ROID
    #[command(after_help = "Example:\n  epp report hosts")]
    Hosts,
    /// The account's futures: name, ROID and expiry
    #[command(after_help = "Example:\n  epp report futures")]
    Futures,
    /// The payments: ROID, date, gross value, VAT rate, VAT, and initial and current funds
    #[command(after_help = "Example:\n  epp report payments --json")]
    Payments(Prepayment),
    /// What is left in a prepaid account
    #[command(after_help = "Example:\n  epp report funds")]
    Funds(Prepayment),
}

#[derive(clap::Args, Default)]
pub(crate) struct Prepayment {
    /// The prepaid account, in place of `domain`
    #[arg(long, value_name = "TYPE")]
    account_type: Option<String>,
}

impl Prepayment {
    fn name(&self) -> &str {
        self.account_type.as_deref().unwrap_or("domain")
    }
}

impl Report {
    pub(crate) fn run(self, session: &mut Session) -> Result {
        match self {
            Self::Domains { state, expires, status } => {
                let mut filter = DomainFilter::new();
                (filter.state, filter.ex_date) = (state, expires);
                for status in status {
                    filter
                        .statuses
                        .get_or_insert_with(extreport::StatusFilter::new)
                        .status
                        .push(status);
                }
                filtered(session, filter, nask::domains)
            }
            Self::Contacts => filtered(session, ContactFilter::new(), nask::contacts),
            Self::Hosts => filtered(session, HostFilter::new(), nask::hosts),
            Self::Futures => filtered(session, FutureFilter::new(), nask::futures),
            Self::Payments(account) => {
                let kind = Prepaid::Payment(Account::new(account.name()));
                print(session, kind.into(), |client| nask::payments(client, account.name()))
            }
            Self::Funds(account) => {
                let kind = Prepaid::PaymentFunds(Account::new(account.name()));
                print(session, kind.into(), |client| nask::funds(client, account.name()))
            }
        }
    }
}

/// Each column's heading, and its key in a row's JSON. Scripts depend on the order.
fn csv_columns(kind: &ReportKind) -> &'static [(&'static str, &'static str)] {
    const NAME: (&str, &str) = ("name", "name");
    const ROID: (&str, &str) = ("registry-id", "roid");
    const EXPIRES: (&str, &str) = ("expires", "exDate");
    match kind {
        ReportKind::Domain(_) => &[NAME, EXPIRES, ("status", "statuses"), ROID],
        ReportKind::Future(_) => &[NAME, EXPIRES, ROID],
        ReportKind::Contact(_) => &[("name", "conId"), ROID],
        ReportKind::Prepaid(Prepaid::Payment(_)) => &[
            ROID,
            ("date", "crDate"),
            ("gross", "grossValue"),
            ("vat-percent", "vatPercent"),
            ("vat", "vatValue"),
            ("initial-funds", "initialFunds"),
            ("current-funds", "currentFunds"),
        ],
        ReportKind::Prepaid(_) => &[("balance", "currentBalance")],
        _ => &[NAME, ROID],
    }
}

fn filtered<F: Clone + Into<ReportKind>, Row: Serialize>(
    session: &mut Session,
    filter: F,
    rows: fn(&Client, F) -> nask::Report<Row>,
) -> Result {
    print(session, filter.clone().into(), |client| rows(client, filter))
}

fn print<Row: Serialize>(
    session: &mut Session,
    kind: ReportKind,
    rows: impl FnOnce(&Client) -> nask::Report<Row>,
) -> Result {
    let table = csv_columns(&kind);
    let mut rows = rows(&session.ready_for(&extreport::Report::new(kind).into_request())?);
    if session.output.csv {
        session
            .output
            .csv_header(&table.iter().map(|(heading, _)| *heading).collect::<Vec<_>>())?;
    }
    while let Some(row) = session.query(async { rows.next().await.transpose() })? {
        match session.output.json {
            true => session.output.json_line(&row)?,
            false if session.output.csv => {
                let row = serde_json::json!(row);
                let cell = |key: &str| {
                    if key.ends_with("Date") { csv::day(&row[key]) } else { csv::cell(&row[key]) }
                };
                session.output.csv_row(table.iter().map(|(_, key)| cell(key)))?;
            }
            false => session.output.line(columns(&row))?,
        }
    }
    Ok(())
}
