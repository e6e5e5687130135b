//! InternetNZ's platform for .nz since 2022.

use std::time::Duration;

use epp_types::domain::PeriodUnit;
use epp_types::xml::Dialect;
use epp_types::{Reply, Request, fury, fury_rgp, idn};

use super::checks::{self, Checked};
use crate::poll::{Event, Subject};
use crate::profile::{Profile, Rule, Service};

/// InternetNZ's platform since 2022 (.nz). It has no host, so give the one that InternetNZ gave you.
pub fn nz() -> Profile {
    Profile { name: "nz".to_owned(), ..super::rfc() }
        .with_service(Service::extension(idn::NAMESPACE.uri()))
        .with_service(Service::extension(fury::NAMESPACE.uri()))
        .with_service(Service::extension(fury_rgp::NAMESPACE.uri()))
        // The name is the manifest's, so this can't fail.
        .with_dialect(Dialect::new(["urn:ietf:params:xml:ns:fury-2.0"]).unwrap_or_default())
        .with_idle_limit(Duration::from_secs(5 * 60))
        .with_rule(checks::host_objects_only())
        .with_rule(Rule::new("period", "a period is 1 to 10 years", period))
        .with_events(deleted_contact)
}

/// No source says that whole years can't be given in months, so that is left to the registry.
fn period(request: &Request) -> Checked {
    match checks::period(request) {
        Some(period) if period.unit == PeriodUnit::Months => {
            let is_years = period.value % 12 == 0 && (12..=120).contains(&period.value);
            checks::ensure(is_years, || format!("it is {} months", period.value))
        }
        period => checks::years(period, 1..=10),
    }
}

/// This message has only its words.
fn deleted_contact(reply: &Reply) -> Option<Event> {
    let text = reply.msg_q()?.msg.as_ref()?.content.to_string();
    let id = text.trim().strip_prefix("Contact ")?.strip_suffix(" has been deleted.")?;
    Some(Event::ChangedByRegistry(Subject::Contact(id.to_owned())))
}
