//! What NASK's poll messages mean.

use epp_types::{Reply, domain, extcon, extdom, future};

use crate::poll::{Event, Subject};

pub(super) fn read(reply: &Reply) -> Option<Event> {
    macro_rules! changed {
        ($($type:ty => $subject:ident($($name:ident).+)),* $(,)?) => {
            $(if let Some(data) = reply.extension::<$type>() {
                return Some(Event::ChangedByRegistry(Subject::$subject(data.$($name).+.clone())));
            })*
        };
    }
    changed! {
        // A future has come due, and the name is reserved for its registrar.
        domain::CreData => Domain(name),
        extdom::PollDomainAutoRenewed => Domain(name),
        extdom::PollDomainBlocked => Domain(domain.name),
        extdom::PollDomainUnblocked => Domain(domain.name),
        extdom::PollDomainLocked => Domain(domain.name),
        extdom::PollDomainUnlocked => Domain(domain.name),
        extdom::PollDomainJudicialRemoved => Domain(domain.name),
        extdom::PollTasteRemoved => Domain(taste.name),
        extdom::PollFutureRemoved => Other(future.name),
    }
    if let Some(data) = reply.extension::<extdom::PollAuthInfo>() {
        let code = data.domain.auth_info.as_ref()?.pw.value.clone();
        Some(Event::NewTransferCode(Subject::Domain(data.domain.name.clone()), code))
    } else if let Some(data) = reply.extension::<future::TrnData>() {
        Event::transfer(Subject::Other(data.name.clone()), &data.tr_status)
    } else {
        // An event has one subject, and would hide the others of a longer list.
        let [id] = &reply.extension::<extcon::DelData>()?.id[..] else { return None };
        Some(Event::ChangedByRegistry(Subject::Contact(id.clone())))
    }
}
