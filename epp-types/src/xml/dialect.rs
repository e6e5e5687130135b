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
            if let Some((alias, uri)) = name.split_once(' ')
                && let Some(namespace) = Namespace::find(uri)
            {
                return Ok(dialect.with_alias(namespace, alias));
            }
            let namespace = Namespace::built_in()
                .iter()
                .find(|known| known.has_uri(name) || known.spellings.contains(&name));
            dialect.with(namespace.ok_or_else(|| UnknownDialect(name.to_owned()))?, name)
        })
    }

    /// Adds one of `namespace`'s spellings, or chooses one of its URIs in place of any other.
    pub fn with(mut self, namespace: &Namespace, name: &str) -> Result<Self, UnknownDialect> {
        if namespace.has_uri(name) {
            self.names.retain(|chosen| alias_in(chosen, namespace).is_none());
        }
        match namespace.aliases.iter().chain(namespace.spellings).find(|known| **known == name) {
            Some(known) => Ok(Self::from_known(self.names.into_iter().chain([*known]))),
            None if name == namespace.uri => Ok(self),
            None => Err(UnknownDialect(name.to_owned())),
        }
    }

    /// Writes `namespace` under `uri`, which its manifest needn't list. To read it too, see
    /// [`Decoder::with_alias`](super::Decoder::with_alias).
    #[must_use]
    pub fn with_alias(mut self, namespace: &Namespace, uri: &str) -> Self {
        self.names.retain(|chosen| alias_in(chosen, namespace).is_none());
        let listed = namespace.aliases.iter().copied().find(|alias| *alias == uri);
        let name = || listed.unwrap_or_else(|| unlisted_name(namespace, uri));
        Self::from_known(self.names.into_iter().chain((uri != namespace.uri).then(name)))
    }

    pub(crate) fn from_known(names: impl Iterator<Item = &'static str>) -> Self {
        let mut names: Vec<_> = names.collect();
        names.sort_unstable();
        names.dedup();
        Self { names }
    }

    /// The aliases and spellings. There are none in the schemas' own dialect. An alias that no
    /// manifest lists is followed by a space and the schema's URI.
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
        self.names.iter().find_map(|name| alias_in(name, namespace)).unwrap_or(namespace.uri)
    }
}

/// The alias of `namespace` that a dialect's name stands for, if it does.
#[inline]
fn alias_in(name: &'static str, namespace: &Namespace) -> Option<&'static str> {
    let unlisted = || name.strip_suffix(namespace.uri)?.strip_suffix(' ');
    namespace.aliases.contains(&name).then_some(name).or_else(unlisted)
}

/// A URI under which a decoder reads a namespace whose manifest doesn't list it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UnlistedAlias {
    pub(crate) uri: &'static str,
    pub(crate) namespace: &'static Namespace,
    /// As a dialect names it.
    pub(crate) name: &'static str,
}

impl UnlistedAlias {
    pub(crate) fn new(namespace: &'static Namespace, uri: &str) -> Self {
        let name = unlisted_name(namespace, uri);
        Self { uri: &name[..uri.len()], namespace, name }
    }
}

fn unlisted_name(namespace: &Namespace, uri: &str) -> &'static str {
    crate::runtime::intern(&format!("{uri} {}", namespace.uri))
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
