//! What the availability service says of a name (RFC 5144).

use epp_types::DateTime;
use epp_types::dchk::{self, Description, Status, StatusDetail, StatusItem, SubStatus};
use epp_types::iris::{self, Answer, ErrorCode, ErrorDetail, LookupEntity, ResultSet, Search};
use jiff::Timestamp;
use jiff::tz::Offset;

use crate::flavour::Policy;
use crate::registry::{Domain, Phase, Registry, Restriction, to_unicode};

pub(super) fn respond(
    request: &iris::Request,
    authority: &str,
    registry: &Registry,
    policy: &dyn Policy,
) -> iris::Response {
    iris::Response::new(request.search_set.iter().map(|set| {
        let found = match &set.search {
            Search::LookupEntity(entity) => look_up(entity, authority, registry, policy),
            _ => Err(ErrorCode::QueryNotSupported as Failure),
        };
        let mut results = ResultSet::new(Answer::new());
        match found {
            Ok(domain) => results.answer.result.push(domain.into()),
            Err(failure) => results.error = Some(failure(ErrorDetail::new())),
        }
        results
    }))
}

type Failure = fn(ErrorDetail) -> ErrorCode;

fn look_up(
    entity: &LookupEntity,
    authority: &str,
    registry: &Registry,
    policy: &dyn Policy,
) -> Result<dchk::Domain, Failure> {
    let LookupEntity { registry_type, entity_class, entity_name, .. } = entity;
    if !["dchk1", dchk::NAMESPACE.uri()].contains(&registry_type.as_str()) {
        return Err(ErrorCode::QueryNotSupported);
    }
    let name = match entity_class.as_str() {
        "domain-name" => entity_name.to_ascii_lowercase(),
        "idn" => {
            idna::domain_to_ascii(entity_name).map_err(|_| ErrorCode::InvalidName as Failure)?
        }
        _ => return Err(ErrorCode::QueryNotSupported),
    };
    let detail = |sub_status, text| {
        let mut detail = StatusDetail::new().with_sub_status(SubStatus::new(sub_status, authority));
        detail.description.push(Description::new(text, "en"));
        detail
    };
    let registered = registry.domains.get(&name);
    let mut status = Status::new();
    status.items = registered.map(statuses).unwrap_or_default();
    match policy.restriction(registry, &name) {
        Some(Restriction::Invalid) => return Err(ErrorCode::InvalidName),
        Some(Restriction::Reserved(kind, text)) => {
            status.items.push(StatusItem::Reserved(detail(kind, text)))
        }
        Some(Restriction::NotCompliant(kind, text)) => {
            status.items.push(StatusItem::PolicyNoncompliant(detail(kind, text)))
        }
        None if registered.is_none() => return Err(ErrorCode::NameNotFound),
        None => {}
    }

    let mut found = dchk::Domain::new(authority, "dchk1", entity_class, entity_name, &name);
    found.status = Some(status);
    found.idn = to_unicode(&name).filter(|unicode| *unicode != name);
    if let Some(Domain { common, phase, .. }) = registered {
        let zoneless = |time: Timestamp| DateTime::from(Offset::UTC.to_datetime(time));
        let changes = [common.updated.as_ref().map(|(_, at)| *at), common.transferred];
        let changed = changes.into_iter().flatten().max().unwrap_or(common.created);
        found.created_date_time = Some(zoneless(common.created));
        found.last_database_update_date_time = Some(zoneless(changed));
        if let Phase::Redemption(end) = phase {
            found.expiration_date_time = Some(zoneless(*end));
        }
    }
    Ok(found)
}

fn statuses(domain: &Domain) -> Vec<StatusItem> {
    let unpublished = ["inactive", "clientHold", "serverHold", "pendingDelete"];
    let published = !domain.statuses().iter().any(|status| unpublished.contains(status));
    let mut items = vec![if published { StatusItem::Active } else { StatusItem::Inactive }];
    match domain.phase {
        Phase::Redemption(_) | Phase::PendingRestore { .. } => {
            items.push(StatusItem::RedemptionPeriod)
        }
        Phase::PendingDelete(_) => items.push(StatusItem::Delete),
        Phase::Active | Phase::Lapsed => {}
    }
    items.into_iter().map(|item| item(StatusDetail::new())).collect()
}
