//! Start tags: their names, attributes and namespace declarations.

use std::borrow::Cow;
use std::collections::BTreeSet;

use quick_xml::events::attributes::Attributes;

use super::{Attribute, Lexer, Open};
use crate::runtime::XML;
use crate::runtime::fault::Result;
use crate::runtime::input::is_whitespace;
use crate::runtime::scope::UNBOUND;
use crate::runtime::syntax::{attribute_value, split_name};
use crate::xml::MAX_DEPTH;

/// Names and namespaces are copied into each path and each kept element, so their size is bounded.
pub(super) const MAX_NAME_BYTES: usize = 1024;

/// Of attributes in a tag, and of declarations in force. Each takes ten times its size.
const MAX_ATTRIBUTES: usize = 128_000;

const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

const MALFORMED_ATTRIBUTE: &str = "an attribute is not written as name=\"value\"";

impl<'a> Lexer<'a> {
    /// Opens the element of a start tag. `attributes` is what follows its name, up to `>` or `/>`.
    pub(super) fn open(
        &mut self,
        offset: usize,
        written: &'a str,
        attributes: &'a str,
    ) -> Result<()> {
        let (prefix, name) = self.split(offset, written)?;
        if self.depth() == MAX_DEPTH {
            let cause = format!("elements are nested more than {MAX_DEPTH} deep");
            return Err(self.ill_formed(offset, cause));
        }
        self.enter(offset, written.as_bytes(), name);
        if self.read_attributes(attributes)? < attributes.len() {
            return Err(self.ill_formed(offset, MALFORMED_ATTRIBUTE));
        }
        self.current.binding = self.resolve(prefix)?;
        Ok(())
    }

    /// Makes an element the current one, so far without attributes or a namespace.
    #[inline(always)]
    pub(super) fn enter(&mut self, offset: usize, written: &'a [u8], name: &'a str) {
        let outer_scope = self.scope.len();
        let open = Open { name, written, binding: UNBOUND, offset, outer_scope, is_moved: false };
        self.ancestors.push(std::mem::replace(&mut self.current, open));
        self.forget_attributes();
    }

    #[inline(always)]
    pub(super) fn forget_attributes(&mut self) {
        #[cold]
        fn clear(attributes: &mut Vec<Attribute<'_>>) {
            attributes.clear();
        }
        if !self.attributes.is_empty() {
            clear(&mut self.attributes);
        }
    }

    /// Reads attributes up to a `>`, a `/` or the end of `text`, and says where that is.
    pub(super) fn read_attributes(&mut self, text: &'a str) -> Result<usize> {
        let (offset, bytes) = (self.current.offset, text.as_bytes());
        let start = offset + 1 + self.current.written.len();
        let mut parser = Attributes::new(text, 0);
        parser.with_checks(false);
        let (mut end, mut needs_checking) = (0, false);
        for _ in 0..=MAX_ATTRIBUTES {
            let spaces = bytes[end..].iter().take_while(|&&byte| is_whitespace(byte)).count();
            let position = end + spaces;
            if let None | Some(b'>' | b'/') = bytes.get(position) {
                if needs_checking {
                    self.resolve_attributes()?;
                }
                return Ok(position);
            }
            let Some(Ok(attribute)) = parser.next() else {
                return Err(self.ill_formed(offset, MALFORMED_ATTRIBUTE));
            };
            if spaces == 0 {
                return Err(
                    self.ill_formed(start + position, "attributes need a space between them")
                );
            }
            let closing_quote = attribute.value.as_bytes().as_ptr_range().end.addr();
            end = closing_quote + 1 - bytes.as_ptr().addr();
            let value = attribute_value(attribute.value)
                .map_err(|cause| self.ill_formed(start + position, cause))?;
            match self.split(start + position, attribute.key.0)? {
                ("", "xmlns") => self.declare("", value)?,
                ("xmlns", prefix) => self.declare(prefix, value)?,
                (prefix, name) => {
                    needs_checking |= !(prefix.is_empty() && self.attributes.is_empty());
                    self.attributes.push(Attribute { prefix, name, binding: UNBOUND, value });
                }
            }
        }
        Err(self.ill_formed(offset, format!("an element has over {MAX_ATTRIBUTES} attributes")))
    }

    /// Comes after all of a tag is read, since a prefix may be used ahead of its declaration.
    #[inline(never)]
    fn resolve_attributes(&mut self) -> Result<()> {
        let offset = self.current.offset;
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
        } else if self.scope.len() > MAX_ATTRIBUTES {
            "is one too many of the declarations in force"
        } else if prefix == "xmlns" || uri == XMLNS || (prefix == "xml") != (uri == XML.uri) {
            "is bound in a way that XML reserves"
        } else {
            let known = self.catalog.find(&uri);
            self.scope.declare(prefix, uri, known);
            return Ok(());
        };
        Err(self.ill_formed(self.current.offset, format!("the prefix `{prefix}` {problem}")))
    }

    #[inline]
    pub(super) fn resolve(&mut self, prefix: &'a str) -> Result<usize> {
        self.scope.resolve(prefix).map_or_else(|| self.assume(prefix), Ok)
    }

    #[inline(always)]
    fn split(&self, offset: usize, name: &'a str) -> Result<(&'a str, &'a str)> {
        if name.len() > MAX_NAME_BYTES {
            return Err(self.ill_formed(offset, "a name of over 1024 bytes"));
        }
        // The name isn't quoted: after an unescaped `<` it may be the rest of a password.
        split_name(name).ok_or_else(|| {
            self.ill_formed(offset, "not a valid XML name (`<` in text must be written &lt;)")
        })
    }
}
