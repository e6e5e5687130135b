//! How a registry spells schemas that it shares with others.

use std::fmt;

use super::Namespace;

/// The namespace aliases and other spellings in which a frame came, or is to be written.
///
/// NASK speaks the domain mapping under a URI of its own, and writes each name server as the text of
/// a `domain:ns`. Reading accepts every dialect, into the same types. Writing needs to be told.
///
/// ```
/// use epp_types::{domain, xml::Dialect};
///
/// let uri = "http://www.dns.pl/nask-epp-schema/domain-2.1";
/// let nask = Dialect::new([uri, "ns-as-text"])?;
/// assert_eq!(nask.uri_of(&domain::NAMESPACE), uri);
/// # Ok::<(), epp_types::xml::UnknownDialect>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Sorted, with at most one alias for each namespace.
    names: Vec<&'static str>,
}

impl Dialect {
    /// A dialect of the aliases and spellings named, which must be those of built-in namespaces.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, UnknownDialect> {
        names.into_iter().try_fold(Self::default(), |dialect, name| {
            let name = name.as_ref();
            let namespace = Namespace::built_in()
                .iter()
                .find(|known| known.has_uri(name) || known.spellings.contains(&name));
            dialect.with(namespace.ok_or_else(|| UnknownDialect(name.to_owned()))?, name)
        })
    }

    /// Adds one of `namespace`'s spellings, or chooses one of its URIs in place of any other.
    pub fn with(mut self, namespace: &Namespace, name: &str) -> Result<Self, UnknownDialect> {
        if namespace.has_uri(name) {
            self.names.retain(|chosen| !namespace.has_uri(chosen));
        }
        match namespace.aliases.iter().chain(namespace.spellings).find(|known| **known == name) {
            Some(known) => Ok(Self::from_known(self.names.into_iter().chain([*known]))),
            None if name == namespace.uri => Ok(self),
            None => Err(UnknownDialect(name.to_owned())),
        }
    }

    pub(crate) fn from_known(names: impl Iterator<Item = &'static str>) -> Self {
        let mut names: Vec<_> = names.collect();
        names.sort_unstable();
        names.dedup();
        Self { names }
    }

    /// The aliases and spellings. There are none in the schemas' own dialect.
    pub fn names(&self) -> &[&'static str] {
        &self.names
    }

    /// Whether the dialect has this alias or spelling.
    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    /// The URI that this dialect writes for `namespace`.
    #[inline]
    pub fn uri_of(&self, namespace: &Namespace) -> &'static str {
        let alias = self.names.iter().find(|name| namespace.aliases.contains(name));
        alias.map_or(namespace.uri, |alias| alias)
    }
}

/// A name is neither an alias nor a spelling that the manifest lists.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownDialect(String);

impl fmt::Display for UnknownDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "`{}` is not a known namespace alias or spelling: is its Cargo feature on?",
            self.0
        )
    }
}

impl std::error::Error for UnknownDialect {}
