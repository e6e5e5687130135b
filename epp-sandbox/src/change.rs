//! What a registry does to a domain of its own accord.

use epp_types::{domain, sec_dns};

/// Something that the registry does to a domain. See [`Sandbox::change`](crate::Sandbox::change).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Sets a status, such as `serverHold`.
    AddStatus(domain::StatusValue),
    /// Clears a status.
    RemoveStatus(domain::StatusValue),
    /// Sets the four `server…Prohibited` statuses.
    Lock,
    /// Clears them.
    Unlock,
    /// Replaces the DS records, as a registry does that follows CDS records.
    ReplaceDs(Vec<sec_dns::DsData>),
    /// Makes the transfer code void.
    ResetTransferCode,
    /// Deletes the domain, which goes into redemption.
    Delete,
}
