//! Finds a namespace by its URI or label, in a time that doesn't grow with the built-in ones.

use std::sync::LazyLock;

use super::Namespace;
use super::dialect::UnlistedAlias;

/// The namespaces that a reader has types for: the caller's first, then the built-in ones.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Catalog<'a> {
    pub(crate) wanted: Option<&'static Namespace>,
    pub(crate) added: &'a [&'static Namespace],
    pub(crate) aliases: &'a [UnlistedAlias],
    /// Further names of elements, and after an `@` of attributes, that hold a secret.
    pub(crate) secret_names: &'a [String],
}

static BY_URI: LazyLock<Index> = LazyLock::new(|| {
    Index::new(|namespace| namespace.aliases.iter().copied().chain([namespace.uri]))
});

static BY_LABEL: LazyLock<Index> = LazyLock::new(|| Index::new(|namespace| [namespace.label]));

impl Catalog<'_> {
    pub(crate) fn find(&self, uri: &str) -> Option<&'static Namespace> {
        if let Some(alias) = self.aliases.iter().find(|alias| alias.uri == uri) {
            return Some(alias.namespace);
        }
        self.callers().find(|namespace| namespace.has_uri(uri)).or_else(|| BY_URI.get(uri))
    }

    /// The namespace that paths and JSON call `label`, which is the usual prefix of most.
    pub(crate) fn labelled(&self, label: &str) -> Option<&'static Namespace> {
        if label.is_empty() {
            return None;
        }
        self.callers().find(|namespace| namespace.label == label).or_else(|| BY_LABEL.get(label))
    }

    fn callers(&self) -> impl Iterator<Item = &'static Namespace> {
        self.wanted.into_iter().chain(self.added.iter().copied())
    }
}

/// The built-in namespaces by some keys. These are fixed, so no input can crowd a bucket, and a
/// weak hash will do.
struct Index([Vec<(&'static str, &'static Namespace)>; 256]);

impl Index {
    fn new<K: IntoIterator<Item = &'static str>>(keys: fn(&'static Namespace) -> K) -> Self {
        let mut index = Self([const { Vec::new() }; 256]);
        for namespace in Namespace::built_in() {
            for key in keys(namespace) {
                index.0[bucket(key)].push((key, namespace));
            }
        }
        index
    }

    #[inline]
    fn get(&self, key: &str) -> Option<&'static Namespace> {
        self.0[bucket(key)].iter().find(|(other, _)| *other == key).map(|(_, found)| *found)
    }
}

/// URIs differ in their length and their ends.
#[inline]
fn bucket(key: &str) -> usize {
    let end = match key.as_bytes().last_chunk() {
        Some(end) => u64::from_le_bytes(*end),
        None => key.bytes().fold(0, |end, byte| end << 8 | u64::from(byte)),
    };
    ((end ^ key.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize
}
