//! Splits a long check into batches, and joins their answers.

use epp_types::epp::Elements;
use epp_types::xml::AnyElement;
use epp_types::{DataError, Reply, Request, contact, domain, host};

use crate::Profile;

/// Leaves the first batch of a check in `request`, and returns the others. Each has every extension.
pub(super) fn split_off(request: &mut Request, size: usize) -> Vec<Request> {
    let rest = match names(request) {
        Some(names) if names.len() > size => names.split_off(size),
        _ => return Vec::new(),
    };
    let own_id = request.epp().as_command().and_then(|command| command.cl_trid.as_deref());
    let batches = rest.chunks(size).zip(2..).map(|(chunk, number): (_, usize)| {
        let mut batch = request.clone();
        if let Some(names) = names(&mut batch) {
            chunk.clone_into(names);
        }
        match own_id {
            Some(id) => batch.with_cl_trid(format!("{id}-{number}")),
            None => batch,
        }
    });
    batches.collect()
}

fn names(request: &mut Request) -> Option<&mut Vec<String>> {
    let payload = request.payload_mut()?;
    if payload.is::<domain::Check>() {
        payload.get_mut().map(|check: &mut domain::Check| &mut check.name)
    } else if payload.is::<host::Check>() {
        payload.get_mut().map(|check: &mut host::Check| &mut check.name)
    } else {
        payload.get_mut().map(|check: &mut contact::Check| &mut check.id)
    }
}

/// What a split check asks about.
pub(crate) enum Answers {
    Domains,
    Hosts,
    Contacts,
}

impl Answers {
    pub(crate) fn to(check: Option<&Request>) -> Self {
        match check.and_then(Request::payload) {
            Some(payload) if payload.is::<host::Check>() => Self::Hosts,
            Some(payload) if payload.is::<contact::Check>() => Self::Contacts,
            _ => Self::Domains,
        }
    }

    /// Fails unless a batch's reply has readable answers, since the joined list would look whole.
    pub(crate) fn require(&self, reply: &Reply) -> Result<(), DataError> {
        match self {
            Self::Domains => reply.find::<domain::ChkData>().map(drop),
            Self::Hosts => reply.find::<host::ChkData>().map(drop),
            Self::Contacts => reply.find::<contact::ChkData>().map(drop),
        }
    }
}

/// Adds the answers of a later batch to those of the first.
pub(crate) fn join(profile: &Profile, first: &mut Reply, mut later: Reply) {
    let merge = |first: &mut Option<Elements>, later: &mut Option<Elements>| {
        let (Some(first), Some(later)) = (first, later) else { return };
        later.items.retain_mut(|later| {
            !first.items.iter_mut().any(|first| {
                profile.hooks.joins.iter().any(|join| join(first, later)) || join_rows(first, later)
            })
        });
    };
    merge(&mut first.response_mut().res_data, &mut later.response_mut().res_data);
    merge(&mut first.response_mut().extension, &mut later.response_mut().extension);
    first.append(later);
}

fn join_rows(first: &mut AnyElement, later: &mut AnyElement) -> bool {
    macro_rules! rows {
        ($type:ty $(, $same:ident)?) => {
            if let (Some(first), Some(later)) = (first.get_mut::<$type>(), later.get_mut::<$type>())
                $(&& first.$same == later.$same)?
            {
                first.cd.append(&mut later.cd);
                return true;
            }
        };
    }
    rows!(domain::ChkData);
    rows!(host::ChkData);
    rows!(contact::ChkData);
    #[cfg(feature = "fee")]
    rows!(epp_types::fee::ChkData, currency);
    #[cfg(feature = "nz")]
    rows!(epp_types::fee_0_11::ChkData);
    #[cfg(feature = "launch")]
    rows!(epp_types::launch::ChkData, phase);
    false
}
