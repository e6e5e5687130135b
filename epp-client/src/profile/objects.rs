//! The forms in which a registry takes its objects' data.

use epp_types::epp::Greeting;
use epp_types::host;

use super::{Profile, offers};

/// How a domain names its name servers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameServerForm {
    /// As host objects, which are created beforehand.
    Objects,
    /// As attributes of the domain, with their addresses.
    Attributes,
}

/// How an internationalised name is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameForm {
    /// In ASCII, as `xn--zrich-kva.ch`.
    #[default]
    ALabels,
    /// In Unicode, as `zürich.ch`.
    ULabels,
}

impl Profile {
    /// The form of name servers: the one that is set, or else host objects if the profile and the
    /// greeting have the host service (RFC 5731, section 1.1).
    pub fn name_server_form(&self, greeting: Option<&Greeting>) -> NameServerForm {
        let is_offered = |greeting| self.uris_of(&host::NAMESPACE).any(|uri| offers(greeting, uri));
        let has_hosts = self.has_service(&host::NAMESPACE) && greeting.is_none_or(is_offered);
        let implied = if has_hosts { NameServerForm::Objects } else { NameServerForm::Attributes };
        self.name_servers.unwrap_or(implied)
    }
}
