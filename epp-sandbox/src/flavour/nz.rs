//! .nz on its platform since 2022, as far as recorded frames and the schemas show it.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use epp_types::epp::{ExtValue, ResultCode as Code};
use epp_types::fury::{self, Properties, Property, Value, Values};
use epp_types::xml::Dialect;
use epp_types::{contact, domain, epp, host, idn, rgp, sec_dns};

use super::policy::Policy;
use crate::Error;
use crate::registry::{
    Answer, Call, Outcome, POLICY, Refusal, Registry, Rules, ensure, quote, to_unicode, uris,
};

pub(super) const ZONES: &[&str] = &[
    "nz",
    "ac.nz",
    "co.nz",
    "geek.nz",
    "gen.nz",
    "kiwi.nz",
    "maori.nz",
    "net.nz",
    "org.nz",
    "school.nz",
];
pub(super) const IDLE_LIMIT: Duration = Duration::from_secs(5 * 60);

pub(super) fn rules() -> Result<Rules, Error> {
    Ok(Rules {
        server_id: ".nz EPP Server (sandbox)",
        objects: uris([&epp::NAMESPACE, &domain::NAMESPACE, &host::NAMESPACE, &contact::NAMESPACE]),
        extensions: uris([&rgp::NAMESPACE, &fury::NAMESPACE, &idn::NAMESPACE, &sec_dns::NAMESPACE]),
        dialect: Dialect::new(fury::NAMESPACE.aliases()).map_err(Error::start)?,
        languages: &["fr", "en"],
        roid_suffix: "INZ",
        idle_limit: IDLE_LIMIT,
        zones: ZONES,
        whole_years: true,
        needs_registrant: true,
        ..Rules::default()
    })
}

/// What the extensions hold, by the object's ROID.
#[derive(Default)]
pub(super) struct Nz {
    properties: HashMap<String, BTreeMap<String, Vec<Value>>>,
    idn_tables: HashMap<String, String>,
}

impl Policy for Nz {
    fn command(&mut self, registry: &mut Registry, call: &mut Call) -> Outcome {
        if let Some(check) = call.get() {
            let registered = |reason| if reason == "In use" { "Registered" } else { reason };
            return registry
                .check_domains_by(check, |name| registry.why_unavailable(name).map(registered));
        }
        let (name, label) = (call.object(), call.label());
        let idn = call.request.extension::<idn::Data>();
        if let Some(unicode) = idn.and_then(|idn| idn.uname.as_ref()) {
            ensure!(
                to_unicode(&name).as_ref() == Some(unicode),
                POLICY,
                "{unicode} isn't the Unicode form of {name}"
            );
        }
        let mut answer = registry.carry_out(call)?;
        let common = match label.split_once(':') {
            Some(("domain", _)) => registry.domains.get(&name).map(|domain| &domain.common),
            Some(("contact", _)) => registry.contacts.get(&name).map(|contact| &contact.common),
            Some(("host", _)) => registry.hosts.get(&name).map(|host| &host.common),
            _ => None,
        };
        let Some(roid) = common.map(|common| &common.roid) else { return Ok(answer) };
        if !call.request.is_query() {
            self.keep_properties(roid, call);
            self.idn_tables.extend(idn.map(|idn| (roid.clone(), idn.table.clone())));
        } else if label.ends_with(":info") {
            if let Some(kept) = self.properties.get(roid).filter(|kept| !kept.is_empty()) {
                let kept = kept.iter().map(|(key, values)| Property::new(key, values.clone()));
                answer =
                    answer.with_extension(fury::Info::new().with_properties(Properties::new(kept)));
            }
            if let Some((table, unicode)) = self.idn_tables.get(roid).zip(to_unicode(&name)) {
                answer = answer.with_extension(idn::Data::new(table).with_uname(unicode));
            }
        }
        Ok(answer)
    }

    fn explain(&self, rules: &Rules, refusal: Refusal) -> Answer {
        if refusal.signature() != (2303, "host", "name") {
            return refusal.into_answer(rules);
        }
        let code = quote(epp::NAMESPACE.uri(), "ciraCode", "6010");
        Answer::new(Code::OBJECT_DOES_NOT_EXIST)
            .with_detail(ExtValue::new(code, "Host does not exist"))
    }
}

impl Nz {
    fn keep_properties(&mut self, roid: &str, call: &Call) {
        let update = call.request.extension::<fury::Update>();
        let removed = update.and_then(|it| it.rem.as_ref()?.properties.as_ref());
        let added = update.and_then(|it| it.add.as_ref()?.properties.as_ref());
        let added = added.or_else(|| call.request.extension::<fury::Create>()?.properties.as_ref());
        for (properties, adds) in [(removed, false), (added, true)] {
            for property in properties.iter().flat_map(|it| &it.property) {
                let kept = self.properties.entry(roid.to_owned()).or_default();
                let values = kept.entry(property.key.clone()).or_default();
                match &property.values {
                    Values::Value(given) if adds => values.clone_from(given),
                    Values::Value(given) => {
                        values.retain(|it| given.iter().all(|gone| gone.value != it.value))
                    }
                    Values::RemAll(true) => values.clear(),
                    _ => {}
                }
                kept.retain(|_, values| !values.is_empty());
            }
        }
    }
}
