//! What AFNIC's extension adds to replies and poll messages.

use epp_types::frnic::{self, Ext, ResData};
use epp_types::{DataError, Reply, contact, domain};

fn data<R>(reply: &Reply<R>) -> impl Iterator<Item = &ResData> {
    reply.extensions().filter_map(Ext::as_res_data)
}

/// Each name of a check, with whether it is reserved or forbidden, and why.
///
/// A reserved name can show as available, and yet its create needs an authorisation code.
pub fn check_details(
    reply: &Reply<domain::ChkData>,
) -> Result<Vec<(&domain::CheckResult, Option<&frnic::CheckResult>)>, DataError> {
    let details = data(reply).filter_map(ResData::as_chk_data).flat_map(|data| &data.domain.cd);
    let by_name: std::collections::HashMap<_, _> =
        details.map(|row| (row.name.value.to_ascii_lowercase(), row)).collect();
    let details_of = |name: &str| by_name.get(&name.to_ascii_lowercase()).copied();
    Ok(reply.data()?.cd.iter().map(|row| (row, details_of(&row.name.value))).collect())
}

/// Whether a contact is an individual or a legal entity, with its identifiers and their status.
pub fn contact_details(reply: &Reply<contact::InfData>) -> Option<&frnic::ContactInfo> {
    data(reply).find_map(|data| data.as_inf_data()?.as_contact())
}

/// Whether the id that AFNIC assigned is a new one.
pub fn is_new_contact(reply: &Reply<contact::CreData>) -> Option<bool> {
    data(reply).find_map(|data| data.as_cre_data()?.nh_status.as_ref()?.is_new)
}

/// The old and new registrar and holder, from the reply to a recover or from its poll message.
pub fn recovered<R>(reply: &Reply<R>) -> Option<&frnic::RecoveredDomain> {
    data(reply).find_map(ResData::as_rec_data).map(|data| &data.domain)
}
