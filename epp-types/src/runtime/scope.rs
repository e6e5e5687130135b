//! The namespace declarations in force, as small integers.

use std::borrow::Cow;
use std::collections::HashMap;

use super::short::starts_with;
use crate::xml::Namespace;

pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// The binding of names that are in no namespace.
pub(crate) const UNBOUND: usize = 0;

/// The binding of the prefix `xml`, which needs no declaration.
pub(crate) const XML_BINDING: usize = 1;

/// Past this many declarations, a scan for each element would make reading quadratic.
const SCAN_LIMIT: usize = 32;

#[derive(Debug)]
pub(crate) struct Binding<'a> {
    pub(crate) prefix: &'a str,
    /// As the document spells it, which may be an alias.
    pub(crate) uri: Cow<'a, str>,
    pub(crate) known: Option<&'static Namespace>,
    /// The document uses the prefix without declaring it.
    pub(crate) is_assumed: bool,
    shadows: Option<usize>,
}

impl Binding<'_> {
    #[inline]
    pub(crate) fn is(&self, namespace: &Namespace) -> bool {
        self.known.is_some_and(|known| std::ptr::eq(known, namespace))
            || self.canonical_uri() == namespace.uri
            // The URI is an alias of the envelope, and a schema of its own too.
            || self.uri == namespace.uri
    }

    pub(crate) fn canonical_uri(&self) -> &str {
        self.known.map_or(&self.uri, |known| known.uri)
    }
}

#[derive(Debug)]
pub(crate) struct Scope<'a> {
    bindings: Vec<Binding<'a>>,
    index: Option<HashMap<&'a str, usize>>,
}

impl<'a> Scope<'a> {
    #[inline]
    pub(crate) fn new() -> Self {
        let binding = |prefix, uri, known| Binding {
            prefix,
            uri: Cow::Borrowed(uri),
            known,
            is_assumed: false,
            shadows: None,
        };
        let mut bindings = Vec::with_capacity(8);
        bindings.extend([binding("", "", None), binding("xml", super::XML.uri, Some(&super::XML))]);
        Self { bindings, index: None }
    }

    pub(crate) fn len(&self) -> usize {
        self.bindings.len()
    }

    #[inline]
    pub(crate) fn get(&self, binding: usize) -> &Binding<'a> {
        &self.bindings[binding]
    }

    pub(crate) fn declare(
        &mut self,
        prefix: &'a str,
        uri: Cow<'a, str>,
        known: Option<&'static Namespace>,
    ) {
        if self.index.is_none() && self.bindings.len() == SCAN_LIMIT {
            let mut index = HashMap::new();
            for (position, binding) in self.bindings.iter_mut().enumerate() {
                binding.shadows = index.insert(binding.prefix, position);
            }
            self.index = Some(index);
        }
        let position = self.bindings.len();
        let shadows = self.index.as_mut().and_then(|index| index.insert(prefix, position));
        self.bindings.push(Binding { prefix, uri, known, is_assumed: false, shadows });
    }

    /// Like [`declare`](Self::declare), for a declaration that the document lacks.
    pub(crate) fn assume(
        &mut self,
        prefix: &'a str,
        uri: Cow<'a, str>,
        known: Option<&'static Namespace>,
    ) -> usize {
        let position = self.bindings.len();
        self.declare(prefix, uri, known);
        self.bindings[position].is_assumed = true;
        position
    }

    pub(crate) fn resolve(&self, prefix: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(prefix).copied(),
            None => self.bindings.iter().rposition(|binding| {
                binding.prefix.len() == prefix.len()
                    && starts_with(binding.prefix.as_bytes(), prefix.as_bytes())
            }),
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.bindings.len() {
            self.undeclare_from(len);
        }
    }

    fn undeclare_from(&mut self, len: usize) {
        if let Some(index) = &mut self.index {
            for binding in self.bindings[len..].iter().rev() {
                match binding.shadows {
                    Some(outer) => index.insert(binding.prefix, outer),
                    None => index.remove(binding.prefix),
                };
            }
        }
        self.bindings.truncate(len);
    }
}
