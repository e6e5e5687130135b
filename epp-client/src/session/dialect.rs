//! How to write to a server, as its greeting tells.

use epp_types::epp::{self, Greeting};
use epp_types::xml::{Dialect, Namespace};

use crate::config::Config;
use crate::profile::offers;

/// The profile's dialect, with the envelope that the greeting came in (`spoken`), and for each
/// wanted service a URI that the greeting offers: the profile's, or else the last alias.
pub(super) fn choose(config: &Config, greeting: &Greeting, spoken: &Dialect) -> Dialect {
    let profile = &config.profile;
    let with = |dialect: Dialect, namespace: &Namespace, uri| {
        dialect.clone().with(namespace, uri).unwrap_or(dialect)
    };
    let mut dialect =
        with(profile.dialect.clone(), &epp::NAMESPACE, spoken.uri_of(&epp::NAMESPACE));
    for namespace in profile.services.iter().filter_map(|each| each.namespace(&config.namespaces)) {
        let aliases = namespace.aliases().iter().rev().copied();
        let mut uris =
            [dialect.uri_of(namespace)].into_iter().chain(aliases).chain([namespace.uri()]);
        if let Some(uri) = uris.find(|uri| offers(greeting, uri)) {
            dialect = with(dialect, namespace, uri);
        }
    }
    profile.hooks.dialects.iter().fold(dialect, |dialect, choose| choose(greeting, dialect))
}
