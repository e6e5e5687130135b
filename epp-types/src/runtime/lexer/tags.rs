//! Start tags: their names, attributes and namespace declarations.

use std::borrow::Cow;
use std::collections::BTreeSet;

use quick_xml::events::attributes::Attributes;

use super::{Attribute, Lexer, Open};
use crate::runtime::fault::Result;
use crate::runtime::input::is_whitespace;
use crate::runtime::scope::UNBOUND;
use crate::runtime::syntax::{attribute_value, split_name};
use crate::xml::MAX_DEPTH;

/// Names and namespaces are copied into each path and each kept element, so their size is bounded.
pub(super) const MAX_NAME_BYTES: usize = 1024;

/// A start tag whose name is known to be valid.
pub(super) struct Tag<'a> {
    pub(super) offset: usize,
    pub(super) written: &'a str,
    pub(super) name: &'a str,
    /// What follows the name, less the closing `>` or `/>`.
    pub(super) attributes: &'a str,
    pub(super) is_empty: bool,
}

impl<'a> Lexer<'a> {
    #[inline(always)]
    pub(super) fn open(&mut self, tag: Tag<'a>) -> Result<()> {
        let Tag { offset, written, name, attributes, is_empty } = tag;
        if self.depth() == MAX_DEPTH {
            return Err(self.too_deep(offset));
        }
        let parent = self.current;
        self.ancestors.push(parent);
        self.current =
            Open { name, written, binding: UNBOUND, offset, outer_scope: self.scope.len() };
        self.at_end = is_empty;
        self.attributes.clear();
        if !attributes.is_empty() {
            self.read_attributes(attributes)?;
        }
        let prefix =
            written.get(..(written.len() - name.len()).saturating_sub(1)).unwrap_or_default();
        let outer = self.scope.get(parent.binding).prefix;
        let has_parents_prefix = self.scope.len() == self.current.outer_scope
            && parent.binding != UNBOUND
            && outer.len() == prefix.len()
            && (prefix.is_empty() || outer == prefix);
        self.current.binding =
            if has_parents_prefix { parent.binding } else { self.resolve(prefix)? };
        Ok(())
    }

    #[cold]
    fn too_deep(&self, offset: usize) -> crate::runtime::Fault {
        self.ill_formed(offset, format!("elements are nested more than {MAX_DEPTH} deep"))
    }

    fn read_attributes(&mut self, text: &'a str) -> Result<()> {
        let offset = self.current.offset;
        let start = offset + 1 + self.current.written.len();
        let mut attributes = Attributes::new(text, 0);
        attributes.with_checks(false);
        // Stopping at the end of the text spares the parser a last, empty round.
        let mut is_finished = false;
        while !is_finished && let Some(attribute) = attributes.next() {
            let attribute = attribute.map_err(|_| {
                self.ill_formed(offset, "an attribute is not written as name=\"value\"")
            })?;
            let key = attribute.key.0;
            is_finished = attribute.value.as_bytes().as_ptr_range().end.addr() + 1
                == text.as_bytes().as_ptr_range().end.addr();
            let position = key.as_ptr().addr() - text.as_ptr().addr();
            if !text.as_bytes()[..position].last().is_some_and(|&byte| is_whitespace(byte)) {
                return Err(
                    self.ill_formed(start + position, "attributes need a space between them")
                );
            }
            let value = attribute_value(attribute.value)
                .map_err(|cause| self.ill_formed(start + position, cause))?;
            match self.split(start + position, key)? {
                ("", "xmlns") => self.declare("", value)?,
                ("xmlns", prefix) => self.declare(prefix, value)?,
                (prefix, name) => {
                    self.attributes.push(Attribute { prefix, name, binding: UNBOUND, value })
                }
            }
        }
        for position in 0..self.attributes.len() {
            let prefix = self.attributes[position].prefix;
            if !prefix.is_empty() {
                self.attributes[position].binding = self.resolve(prefix)?;
            }
        }
        match self.repeated_attribute() {
            Some(name) => {
                Err(self.ill_formed(offset, format!("the attribute `{name}` is given twice")))
            }
            None => Ok(()),
        }
    }

    fn repeated_attribute(&self) -> Option<&'a str> {
        let key = |attribute: &Attribute<'a>| match attribute.binding {
            UNBOUND => (attribute.name, attribute.prefix),
            binding => (attribute.name, &*self.scope.get(binding).uri),
        };
        match self.attributes.as_slice() {
            [] | [_] => None,
            [first, second] => (key(first) == key(second)).then_some(first.name),
            many => {
                let mut seen = BTreeSet::new();
                many.iter()
                    .find(|attribute| !seen.insert(key(attribute)))
                    .map(|attribute| attribute.name)
            }
        }
    }

    fn declare(&mut self, prefix: &'a str, uri: Cow<'a, str>) -> Result<()> {
        let problem = if self
            .scope
            .resolve(prefix)
            .is_some_and(|binding| binding >= self.current.outer_scope)
        {
            "is declared twice on one element"
        } else if uri.len() > MAX_NAME_BYTES {
            "is bound to a namespace name of over 1024 bytes"
        } else if uri.is_empty() && !prefix.is_empty() {
            "is bound to an empty namespace name"
        } else {
            let known = self.catalog.find(&uri);
            self.scope.declare(prefix, uri, known);
            return Ok(());
        };
        Err(self.ill_formed(self.current.offset, format!("the prefix `{prefix}` {problem}")))
    }

    #[inline]
    fn resolve(&mut self, prefix: &'a str) -> Result<usize> {
        match (self.scope.resolve(prefix), &mut self.inherited) {
            (None | Some(UNBOUND), Some(inherited)) => {
                inherited.insert(prefix);
                Ok(UNBOUND)
            }
            (Some(binding), _) => Ok(binding),
            (None, None) => {
                let cause =
                    format!("the prefix `{prefix}` is not declared: add xmlns:{prefix}=\"…\"");
                Err(self.ill_formed(self.current.offset, cause))
            }
        }
    }

    #[inline(always)]
    pub(super) fn split(&self, offset: usize, name: &'a str) -> Result<(&'a str, &'a str)> {
        if name.len() > MAX_NAME_BYTES {
            return Err(self.ill_formed(offset, "a name of over 1024 bytes"));
        }
        // The name isn't quoted: after an unescaped `<` it may be the rest of a password.
        split_name(name).ok_or_else(|| {
            self.ill_formed(offset, "not a valid XML name (`<` in text must be written &lt;)")
        })
    }
}
