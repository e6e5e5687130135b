//! `epp domain restore`.

use epp_client::jiff::Timestamp;
use epp_client::rgp::{self, FreeText, ReportText, RestoreOp, StatusValue};
use epp_client::xml::Mixed;
use epp_client::{DateTime, Request, domain};

use crate::commands::price::MaxPrice;
use crate::failure::{Result, usage};
use crate::output::{self, reply::after_change};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Restore {
    /// The domain
    name: String,
    #[command(flatten)]
    limit: MaxPrice,
    #[command(flatten)]
    report: Option<Report>,
}

/// What RFC 3915 has a registrar declare.
#[derive(clap::Args)]
#[command(next_help_heading = "The report that some registries want after the request")]
#[group(requires_all = ["reason", "deleted", "before", "after", "statement"])]
pub(crate) struct Report {
    /// Why the domain is restored
    #[arg(long, required = false, value_name = "TEXT")]
    pub(crate) reason: String,
    /// When it was deleted, as in 2027-03-01T12:00:00Z
    #[arg(long, required = false, value_name = "TIME")]
    pub(crate) deleted: DateTime,
    /// When the restore was requested. By default now
    #[arg(long, value_name = "TIME")]
    pub(crate) requested: Option<DateTime>,
    /// The registration data before the deletion
    #[arg(long, required = false, value_name = "TEXT")]
    pub(crate) before: String,
    /// The registration data now
    #[arg(long, required = false, value_name = "TEXT")]
    pub(crate) after: String,
    /// A statement that the registry requires of you (once or twice)
    #[arg(long, value_name = "TEXT")]
    pub(crate) statement: Vec<String>,
}

impl Report {
    pub(crate) fn request(self, name: &str) -> Request {
        let text = |text: String| ReportText::new(Mixed::new(text));
        let report = rgp::Report::new(
            FreeText::new(Mixed::new(self.before)),
            FreeText::new(Mixed::new(self.after)),
            self.deleted,
            self.requested.unwrap_or_else(|| Timestamp::now().into()),
            text(self.reason),
            self.statement.into_iter().map(text),
        );
        update(name, rgp::Restore::new(RestoreOp::Report).with_report(report))
    }
}

fn update(name: &str, restore: rgp::Restore) -> Request {
    domain::Update::new(name).with_chg(domain::Chg::new()).with_extension(rgp::Update::new(restore))
}

pub(crate) fn request(name: &str) -> Request {
    update(name, rgp::Restore::new(RestoreOp::Request))
}

impl Restore {
    pub(super) fn run(self, session: &mut Session) -> Result {
        if let Some(report) = self.report {
            if self.limit.max_price.is_some() {
                return Err(usage("--max-price goes with the request, and not with its report"));
            }
            return session.change(&self.name, report.request(&self.name));
        }
        session.limit_price(self.limit.max_price);
        let restore = session.profile.restore.clone();
        let request = restore.request(&*self.name).ok_or_else(|| {
            usage(format!("the profile {} has no restore", session.profile.name))
                .notes(&restore.advice)
        })?;
        let reply = session.send(session.extended(request))?;
        after_change(session.print(Some(&self.name), &reply))?;
        let mut statuses = reply.extensions::<rgp::UpData>().flat_map(|data| &data.rgp_status);
        if restore.needs_report && statuses.any(|status| status.s == StatusValue::PendingRestore) {
            output::warn(
                "the restore is pending, and lapses without a report: see `domain restore --help`",
            );
        }
        Ok(())
    }
}
