//! What the service says about a name.

use std::fmt;

use epp_types::DateTime;
use epp_types::dchk::{self, Disposition, StatusDetail, StatusItem};
use epp_types::jiff::Timestamp;
use epp_types::xml::Deviation;

use super::error::joined;

/// What the service says about a name.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The name as you gave it.
    pub name: String,
    /// The status that matters most, where the server gave several.
    pub status: Status,
    /// The registry's refinement, such as `city` or `forbidden`. A registered name can have one too.
    pub sub_status: Option<String>,
    /// The server's words on the status.
    pub description: Option<String>,
    /// When the domain was created. AFNIC writes its dates in UTC, without a zone.
    pub created: Option<Timestamp>,
    /// When it last changed.
    pub updated: Option<Timestamp>,
    /// When it expires.
    pub expires: Option<Timestamp>,
    /// The whole result, with every status and both forms of an IDN. Free and invalid names have none.
    pub domain: Option<Box<dchk::Domain>>,
    /// Where the reply broke its schema, in this name's result or in another of the same packet.
    pub deviations: Vec<Deviation>,
}

/// A name's status. It displays as in AFNIC's guide: `free`, `redemptionPeriod` and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It can be registered, with no special procedure.
    Free,
    /// Its syntax breaks the registry's rules.
    Invalid,
    /// It is registered, and published in DNS.
    Active,
    /// It is registered, and not published in DNS.
    Inactive,
    /// It was deleted, and can still be restored.
    RedemptionPeriod,
    /// Its redemption period is over, and it is about to be removed.
    Delete,
    /// Registering it takes an authorisation code.
    Reserved,
    /// It can't be registered.
    PolicyNoncompliant,
    /// The registry knows the name, under none of these statuses. See [`Answer::domain`].
    Other,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Free => "free",
            Self::Invalid => "invalid",
            Self::Active => "active",
            Self::Inactive => "inactive",
            Self::RedemptionPeriod => "redemptionPeriod",
            Self::Delete => "delete",
            Self::Reserved => "reserved",
            Self::PolicyNoncompliant => "policyNoncompliant",
            Self::Other => "other",
        })
    }
}

type Detail = fn(&StatusItem) -> Option<&StatusDetail>;

/// The first that a domain has is its status.
const PRECEDENCE: [(Status, Detail); 7] = [
    (Status::RedemptionPeriod, StatusItem::as_redemption_period),
    (Status::Delete, StatusItem::as_delete),
    (Status::Active, StatusItem::as_active),
    (Status::Inactive, StatusItem::as_inactive),
    (Status::PolicyNoncompliant, StatusItem::as_policy_noncompliant),
    (Status::Reserved, StatusItem::as_reserved),
    (Status::Other, StatusItem::as_other),
];

impl Answer {
    /// Whether the name can be registered with no special procedure.
    pub fn is_free(&self) -> bool {
        self.status == Status::Free
    }

    pub(super) fn new(name: &str, status: Status, deviations: &[Deviation]) -> Self {
        Self {
            name: name.to_owned(),
            status,
            sub_status: None,
            description: None,
            created: None,
            updated: None,
            expires: None,
            domain: None,
            deviations: deviations.to_vec(),
        }
    }

    pub(super) fn about(self, domain: &dchk::Domain) -> Self {
        let items = domain.status.as_ref().map_or(&[][..], |status| &status.items);
        let held: Vec<_> = (PRECEDENCE.iter())
            .flat_map(|(status, detail)| items.iter().filter_map(detail).map(|it| (*status, it)))
            // `<delete disposition="prohibited"/>` is a lock, not a deletion.
            .filter(|(_, detail)| detail.disposition != Some(Disposition::Prohibited))
            .collect();
        let details = || held.iter().map(|(_, detail)| detail);
        let descriptions = details().flat_map(|detail| &detail.description);
        let instant = |date: Option<DateTime>| date.and_then(DateTime::timestamp_or_utc);
        Self {
            status: held.first().map_or(self.status, |(status, _)| *status),
            sub_status: details().find_map(|it| Some(it.sub_status.as_ref()?.value.clone())),
            description: joined(descriptions.map(|text| &text.value)),
            created: instant(domain.created_date_time),
            updated: instant(domain.last_database_update_date_time),
            expires: instant(domain.expiration_date_time),
            domain: Some(Box::new(domain.clone())),
            ..self
        }
    }
}
