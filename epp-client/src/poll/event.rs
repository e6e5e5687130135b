//! What a poll message means, where that is plain.

use epp_types::eppcom::TrStatus;
use epp_types::xml::AnyElement;
use epp_types::{Reply, Secret, change_poll, contact, domain, host};

/// What a poll message tells. The details are in its [reply](super::Message::reply).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A transfer was asked for, and is pending.
    TransferRequested(Subject),
    /// A transfer was approved, by the losing registrar or by the registry.
    TransferApproved(Subject),
    /// A transfer was rejected.
    TransferRejected(Subject),
    /// A transfer was cancelled, by the gaining registrar or by the registry.
    TransferCancelled(Subject),
    /// A command that was answered with 1001 has been carried out.
    PendingActionSucceeded(Subject),
    /// A command that was answered with 1001 has been denied.
    PendingActionFailed(Subject),
    /// The registry has changed or deleted an object.
    ChangedByRegistry(Subject),
    /// A dispute has begun, moved on or ended.
    Dispute(Subject),
    /// The registry's check of a holder's eligibility or reachability has begun, moved on or ended.
    Qualification(Subject),
    /// The registry has issued this transfer code.
    NewTransferCode(Subject, Secret),
}

/// The object that an [`Event`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The domain of this name.
    Domain(String),
    /// The host of this name.
    Host(String),
    /// The contact of this id.
    Contact(String),
    /// An object of a registry's own kind, by its name or id.
    Other(String),
}

impl Event {
    /// The event for a transfer in this state, unless the state is unknown.
    pub fn transfer(subject: Subject, status: &TrStatus) -> Option<Self> {
        Some(match status {
            TrStatus::Pending => Self::TransferRequested(subject),
            TrStatus::ClientApproved | TrStatus::ServerApproved => Self::TransferApproved(subject),
            TrStatus::ClientRejected => Self::TransferRejected(subject),
            TrStatus::ClientCancelled | TrStatus::ServerCancelled => {
                Self::TransferCancelled(subject)
            }
            _ => return None,
        })
    }

    /// The meaning that the RFCs give to a message.
    pub(super) fn read(reply: &Reply) -> Option<Self> {
        let changed = reply.extension::<change_poll::ChangeData>().is_some();
        let change = || reply.elements().find_map(described).filter(|_| changed);
        reply.elements().find_map(Self::of).or_else(|| change().map(Self::ChangedByRegistry))
    }

    fn of(element: &AnyElement) -> Option<Self> {
        let finished = |subject, succeeded| match succeeded {
            true => Some(Self::PendingActionSucceeded(subject)),
            false => Some(Self::PendingActionFailed(subject)),
        };
        if let Some(data) = element.get::<domain::TrnData>() {
            Self::transfer(Subject::Domain(data.name.clone()), &data.tr_status)
        } else if let Some(data) = element.get::<contact::TrnData>() {
            Self::transfer(Subject::Contact(data.id.clone()), &data.tr_status)
        } else if let Some(data) = element.get::<domain::PanData>() {
            finished(Subject::Domain(data.name.value.clone()), data.name.pa_result)
        } else if let Some(data) = element.get::<host::PanData>() {
            finished(Subject::Host(data.name.value.clone()), data.name.pa_result)
        } else {
            let data = element.get::<contact::PanData>()?;
            finished(Subject::Contact(data.id.value.clone()), data.id.pa_result)
        }
    }
}

/// The object whose info an element is.
fn described(element: &AnyElement) -> Option<Subject> {
    let domain = element.get().map(|data: &domain::InfData| Subject::Domain(data.name.clone()));
    let host = element.get().map(|data: &host::InfData| Subject::Host(data.name.clone()));
    let contact = element.get().map(|data: &contact::InfData| Subject::Contact(data.id.clone()));
    domain.or(host).or(contact)
}
