//! The services that a login asks for, and the URIs under which a server has them.

use epp_types::epp::Greeting;
use epp_types::xml::Namespace;

/// An object mapping or extension to ask for at login, if the greeting offers it.
///
/// Any URI of a namespace names it: the login uses the alias that the greeting offers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Service {
    /// The namespace's URI.
    pub uri: String,
    /// Whether it goes as an `extURI`, and not as an `objURI`.
    pub is_extension: bool,
    /// Whether to ask for it although the greeting doesn't offer it.
    pub always: bool,
}

impl Service {
    /// A service that goes as an `objURI`.
    pub fn object(uri: impl Into<String>) -> Self {
        Self { uri: uri.into(), is_extension: false, always: false }
    }

    /// A service that goes as an `extURI`.
    pub fn extension(uri: impl Into<String>) -> Self {
        Self { is_extension: true, ..Self::object(uri) }
    }

    /// Asks for it although the greeting doesn't offer it.
    #[must_use]
    pub fn always(self) -> Self {
        Self { always: true, ..self }
    }

    /// Its namespace, among the user's and then the built-in ones.
    pub(crate) fn namespace(&self, added: &[&'static Namespace]) -> Option<&'static Namespace> {
        let own = added.iter().copied().find(|namespace| namespace.has_uri(&self.uri));
        own.or_else(|| Namespace::find(&self.uri))
    }
}

/// Whether the greeting lists `uri`. Registries differ on which list a namespace belongs in.
pub(crate) fn offers(greeting: &Greeting, uri: &str) -> bool {
    let menu = &greeting.svc_menu;
    let extensions = menu.svc_extension.iter().flat_map(|list| &list.ext_uri);
    menu.obj_uri.iter().chain(extensions).any(|offered| offered == uri)
}
