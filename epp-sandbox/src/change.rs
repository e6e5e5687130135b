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
    /// AFNIC: issues the code that a holder needs to recover the domain, or to create it if its name
    /// is reserved. [`Change::authorise`] makes it.
    #[non_exhaustive]
    Authorise {
        /// The contact that is to be the holder.
        holder: String,
        /// The authorisation code.
        code: String,
    },
    /// AFNIC: moves the qualification of the domain's holder on. It bears on all the holder's domains.
    Qualification(Qualification),
    /// NIC Chile: opens or closes a dispute.
    Dispute(Dispute),
}

impl Change {
    /// A [`Self::Authorise`].
    pub fn authorise(holder: impl Into<String>, code: impl Into<String>) -> Self {
        Self::Authorise { holder: holder.into(), code: code.into() }
    }
}

/// A stage of AFNIC's checks on a holder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Qualification {
    /// The contact can't be updated.
    Started,
    /// Nor can the domains be transferred, or change holder.
    Suspended,
    /// The domains are on hold and can't be changed, and the holder gets no new ones.
    Blocked,
    /// The holder passed, and all is lifted.
    Finished,
}

/// A step of a dispute at NIC Chile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dispute {
    /// The domain can't be deleted or transferred.
    Opened,
    /// The complainant gave up.
    Withdrawn,
    /// The holder keeps the domain.
    HolderWins,
    /// The registrar loses the domain.
    ComplainantWins,
}
