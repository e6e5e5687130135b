//! NASK's versions, and their rules.

use epp_types::xml::{Dialect, Namespace, Widening};
use epp_types::{
    Request, contact, domain, epp, eppcom, extcon, extdom, extepp, extfut, extreport, future, host,
    sec_dns,
};

use super::{commands, events};
use crate::profile::{Endpoint, Profile, Rule, Service};
use crate::registry::checks::{self, Checked, ensure, payload};

static OBJECTS: [&Namespace; 4] =
    [&contact::NAMESPACE, &host::NAMESPACE, &domain::NAMESPACE, &future::NAMESPACE];
/// The known greetings offer the first three. The others are used unannounced.
static EXTENSIONS: [&Namespace; 6] = [
    &extcon::NAMESPACE,
    &extdom::NAMESPACE,
    &sec_dns::NAMESPACE,
    &extfut::NAMESPACE,
    &extreport::NAMESPACE,
    &extepp::NAMESPACE,
];

/// NASK's production system over HTTPS: version 2.1, or 2.0 if the greeting is in that.
pub fn nask() -> Profile {
    // Where the 2.1 schemas allow more than the RFCs. The ids are those of registrars.
    let mut profile = version("nask", "2.1")
        .with_widening(Widening::max_length(&epp::rules::PW, 64))
        .with_widening(Widening::min_length(&eppcom::rules::CL_ID, 1))
        .with_widening(Widening::max_length(&eppcom::rules::CL_ID, 256))
        .with_widening(Widening::max_value(&domain::rules::P_LIMIT, "120"));
    profile.endpoint.host = Some("registry.dns.pl".to_owned());
    profile
}

/// The version of NASK's manual, with the RFCs' namespaces. It has no host.
pub fn nask_1_0() -> Profile {
    use extreport::ReportKind::{Cancel, GetData};

    let statement = "version 1.0 has no asynchronous reports";
    let rule = Rule::on("report-kinds", statement, |report: &extreport::Report, _| {
        ensure(!matches!(report.kind, Some(GetData(_) | Cancel(_))), String::new)
    });
    version("nask-1.0", "1.0").with_rule(rule)
}

fn version(name: &str, version: &str) -> Profile {
    let objects = OBJECTS.map(|namespace| Service::object(namespace.uri()));
    let extensions = EXTENSIONS.map(|namespace| Service::extension(namespace.uri()));
    let spelling = Dialect::new(["ns-as-text"]).unwrap_or_default();
    let period = "the transfer of a future takes no period";
    (objects.into_iter().chain(extensions))
        .fold(Profile::new(name), Profile::with_service)
        .with_endpoint(Endpoint::https(443, "/registry/epp"))
        .with_dialect(in_version(spelling, version))
        .with_dialect_choice(|_, dialect| {
            // No frame mixes versions, so what isn't announced follows the domain mapping.
            let version = dialect.uri_of(&domain::NAMESPACE).rsplit('-').next();
            in_version(dialect, version.unwrap_or_default())
        })
        .with_names(commands::names)
        .with_queries(commands::is_query)
        .with_events(events::read)
        .with_rule(checks::host_objects_only())
        .with_rule(Rule::new("empty-update", "an update must change something", empty_update))
        .with_rule(Rule::on("future-transfer-period", period, |transfer: &future::Transfer, _| {
            ensure(transfer.period.is_none(), String::new)
        }))
}

/// Each namespace under its alias of this version, or else under its own URI.
fn in_version(dialect: Dialect, version: &str) -> Dialect {
    let namespaces = OBJECTS.into_iter().chain(EXTENSIONS).chain([&epp::NAMESPACE]);
    namespaces.fold(dialect, |dialect, namespace| {
        let alias = namespace.aliases().iter().copied().find(|alias| alias.ends_with(version));
        dialect.clone().with(namespace, alias.unwrap_or(namespace.uri())).unwrap_or(dialect)
    })
}

fn empty_update(request: &Request) -> Checked {
    let is_empty = payload(request)
        .is_some_and(|it: &domain::Update| *it == domain::Update::new(&*it.name))
        || payload(request)
            .is_some_and(|it: &contact::Update| *it == contact::Update::new(&*it.id));
    ensure(!is_empty || !request.extensions().is_empty(), String::new)
}
