//! Well-formed, namespace-resolved tokens on top of quick-xml.

use std::borrow::Cow;
use std::collections::BTreeSet;

use quick_xml::errors::IllFormedError;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::fault::{Fault, Result};
use super::input::is_whitespace;
use super::scope::{Binding, Scope, UNBOUND};
use super::syntax::{attribute_value, resolve_reference, split_name};
use crate::xml::{Catalog, DecodeErrorKind, MAX_DEPTH};

/// Names and namespaces are copied into each path and each kept element, so their size is bounded.
const MAX_NAME_BYTES: usize = 1024;

#[derive(Debug)]
pub(crate) enum Token<'a> {
    /// An element opened, and is now [`Lexer::current`].
    Start,
    /// The current element has no more content. It stays current until [`Lexer::leave`].
    End,
    /// Literal text or CDATA, with its line ends as written.
    Text(&'a str),
    /// An entity or character reference.
    Reference(char),
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Open<'a> {
    pub(crate) name: &'a str,
    pub(crate) binding: usize,
    pub(crate) offset: usize,
    outer_scope: usize,
}

#[derive(Debug)]
pub(crate) struct Attribute<'a> {
    prefix: &'a str,
    pub(crate) name: &'a str,
    pub(crate) binding: usize,
    pub(crate) value: Cow<'a, str>,
}

#[derive(Debug)]
pub(crate) struct Lexer<'a> {
    pub(crate) source: &'a str,
    pub(crate) scope: Scope<'a>,
    pub(crate) catalog: Catalog<'a>,
    /// Those of the latest start tag that nobody has taken yet.
    pub(crate) attributes: Vec<Attribute<'a>>,
    /// Set for a piece cut out of a document: collects the prefixes that it doesn't declare.
    pub(crate) inherited: Option<BTreeSet<&'a str>>,
    events: quick_xml::Reader<&'a [u8]>,
    ancestors: Vec<Open<'a>>,
    current: Open<'a>,
    at_end: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(source: &'a str, catalog: Catalog<'a>) -> Self {
        Self {
            source,
            scope: Scope::new(),
            catalog,
            attributes: Vec::new(),
            inherited: None,
            events: quick_xml::Reader::from_str(source),
            ancestors: Vec::with_capacity(12),
            current: Open::default(),
            at_end: false,
        }
    }

    /// The path of the elements still open where `text` stops.
    pub(crate) fn path_at_end(text: &str) -> String {
        let mut lexer = Lexer::new(text, Catalog::default());
        let outcome = lexer.open_root().and_then(|()| lexer.drain(1));
        outcome.err().map_or_else(|| "/".to_owned(), |fault| fault.0.path)
    }

    #[inline]
    pub(crate) fn current(&self) -> Open<'a> {
        self.current
    }

    #[inline]
    pub(crate) fn namespace(&self) -> &Binding<'a> {
        self.scope.get(self.current.binding)
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.ancestors.len()
    }

    #[inline]
    pub(crate) fn offset(&self) -> usize {
        self.source.len() - self.events.get_ref().len()
    }

    #[inline]
    pub(crate) fn has_ended(&self) -> bool {
        self.at_end
    }

    /// What follows the latest token inside the current element.
    pub(crate) fn ahead(&self) -> &'a str {
        if self.at_end { "" } else { self.source.get(self.offset()..).unwrap_or_default() }
    }

    pub(crate) fn is_in_parents_namespace(&self) -> bool {
        self.ancestors.last().is_some_and(|parent| parent.binding == self.current.binding)
    }

    /// The open elements, from the root to the current one.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Open<'a>> {
        self.ancestors.iter().chain([&self.current]).skip(1)
    }

    /// Spelled with each known namespace's usual prefix, whatever the document chose.
    pub(crate) fn path(&self) -> String {
        let mut path = String::new();
        for open in self.lineage() {
            let known = self.scope.get(open.binding).known;
            known.unwrap_or(&super::UNQUALIFIED).push_step(&mut path, open.name);
        }
        if path.is_empty() { "/".to_owned() } else { path }
    }

    pub(crate) fn open_root(&mut self) -> Result<()> {
        match self.next_outside_root()? {
            Token::Start => Ok(()),
            _ if self.source.is_empty() => Err(self.ill_formed(0, "the input is empty")),
            _ => Err(self.ill_formed(self.offset(), "the input holds no element")),
        }
    }

    /// Leaves the root, and checks that nothing but comments follows.
    pub(crate) fn close_root(&mut self) -> Result<()> {
        self.drain(1)?;
        self.leave();
        match self.next_outside_root()? {
            Token::Start => Err(self.ill_formed(self.current.offset, "a second root element")),
            _ => Ok(()),
        }
    }

    fn next_outside_root(&mut self) -> Result<Token<'a>> {
        self.skip_whitespace();
        loop {
            let offset = self.offset();
            match self.next()? {
                Token::Text(text) if text.bytes().all(is_whitespace) => {}
                Token::Text(_) | Token::Reference(_) => {
                    return Err(self.ill_formed(offset, "text outside the root element"));
                }
                token => return Ok(token),
            }
        }
    }

    /// Passes over layout without the cost of an event.
    #[inline]
    pub(crate) fn skip_whitespace(&mut self) {
        if !self.at_end {
            let rest = self.events.get_mut();
            *rest = rest.trim_ascii_start();
        }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Token<'a>> {
        while !self.at_end {
            let start = self.offset();
            match self.events.read_event() {
                Ok(Event::Start(tag)) => {
                    return self.open(start, tag.len(), tag.name().0.len(), false);
                }
                Ok(Event::Empty(tag)) => {
                    return self.open(start, tag.len(), tag.name().0.len(), true);
                }
                Ok(Event::End(_)) => self.at_end = true,
                Ok(Event::Text(text))
                    if text.bytes().any(|byte| byte == b'>') && text.contains("]]>") =>
                {
                    let offset = start + text.find("]]>").unwrap_or_default();
                    return Err(self.ill_formed(offset, "`]]>` in text must be written ]]&gt;"));
                }
                Ok(Event::Text(text)) => return Ok(Token::Text(self.slice(start, text.len()))),
                Ok(Event::CData(text)) => {
                    return Ok(Token::Text(self.slice(start + "<![CDATA[".len(), text.len())));
                }
                Ok(Event::GeneralRef(name)) => {
                    return resolve_reference(&name)
                        .map(Token::Reference)
                        .map_err(|cause| self.ill_formed(start, cause));
                }
                Ok(Event::Decl(_)) if !self.source.as_bytes()[..start].trim_ascii().is_empty() => {
                    return Err(self.ill_formed(start, "the XML declaration must come first"));
                }
                Ok(Event::Comment(_) | Event::PI(_) | Event::Decl(_)) => {}
                Ok(Event::DocType(_)) => {
                    return Err(self.ill_formed(start, "a DOCTYPE is not allowed"));
                }
                Ok(Event::Eof) if self.depth() == 0 => break,
                Ok(Event::Eof) => {
                    let cause = format!("the input ends before `{}` is closed", self.current.name);
                    return Err(self.ill_formed(start, cause));
                }
                Err(error) => return Err(self.syntax_error(start, &error)),
            }
        }
        Ok(Token::End)
    }

    /// Reads on to the end of the open element at `depth`, which becomes the current one.
    pub(crate) fn drain(&mut self, depth: usize) -> Result<()> {
        loop {
            if let Token::End = self.next()? {
                if self.depth() <= depth {
                    return Ok(());
                }
                self.leave();
            }
        }
    }

    /// Returns to the parent of an element that has ended.
    #[inline]
    pub(crate) fn leave(&mut self) {
        if let Some(parent) = self.ancestors.pop() {
            self.scope.truncate(self.current.outer_scope);
            self.attributes.clear();
            self.current = parent;
            self.at_end = false;
        }
    }

    /// Opens an empty element that the document lacks, at the end of the current one.
    pub(crate) fn open_phantom(&mut self, name: &'a str) -> Phantom<'a> {
        let attributes = std::mem::take(&mut self.attributes);
        let phantom = Phantom { depth: self.depth(), at_end: self.at_end, attributes };
        self.ancestors.push(self.current);
        self.current = Open { name, outer_scope: self.scope.len(), ..self.current };
        self.at_end = true;
        phantom
    }

    pub(crate) fn close_phantom(&mut self, phantom: Phantom<'a>) {
        while self.depth() > phantom.depth {
            self.leave();
        }
        self.at_end = phantom.at_end;
        self.attributes = phantom.attributes;
    }

    /// Steps back from a child that was just opened, until [`Lexer::resume`].
    pub(crate) fn suspend(&mut self) -> Suspended<'a> {
        let attributes = std::mem::take(&mut self.attributes);
        let child = Suspended { open: self.current, at_end: self.at_end, attributes };
        self.current = self.ancestors.pop().unwrap_or_default();
        child
    }

    pub(crate) fn resume(&mut self, child: Suspended<'a>) {
        self.ancestors.push(self.current);
        self.current = child.open;
        self.at_end = child.at_end;
        self.attributes = child.attributes;
    }

    #[inline]
    fn slice(&self, start: usize, len: usize) -> &'a str {
        self.source.get(start..start + len).unwrap_or_default()
    }

    fn open(
        &mut self,
        offset: usize,
        len: usize,
        name_len: usize,
        empty: bool,
    ) -> Result<Token<'a>> {
        if self.depth() == MAX_DEPTH {
            return Err(
                self.ill_formed(offset, format!("elements are nested more than {MAX_DEPTH} deep"))
            );
        }
        let tag = self.slice(offset + 1, len);
        let (prefix, name) = self.split(offset, self.slice(offset + 1, name_len))?;
        self.ancestors.push(self.current);
        self.current = Open { name, binding: UNBOUND, offset, outer_scope: self.scope.len() };
        self.at_end = empty;
        self.attributes.clear();
        if name_len < len {
            self.read_attributes(tag, name_len)?;
        }
        self.current.binding = self.resolve(prefix)?;
        Ok(Token::Start)
    }

    fn read_attributes(&mut self, tag: &'a str, name_len: usize) -> Result<()> {
        let offset = self.current.offset;
        for attribute in Attributes::new(tag, name_len).with_checks(false) {
            let attribute = attribute.map_err(|_| {
                self.ill_formed(offset, "an attribute is not written as name=\"value\"")
            })?;
            let key = attribute.key.0;
            let position = key.as_ptr().addr() - tag.as_ptr().addr();
            if !tag.as_bytes()[..position].last().is_some_and(|&byte| is_whitespace(byte)) {
                return Err(
                    self.ill_formed(offset + 1 + position, "attributes need a space between them")
                );
            }
            let value = attribute_value(attribute.value)
                .map_err(|cause| self.ill_formed(offset + 1 + position, cause))?;
            match self.split(offset + 1 + position, key)? {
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

    #[inline]
    fn split(&self, offset: usize, name: &'a str) -> Result<(&'a str, &'a str)> {
        if name.len() > MAX_NAME_BYTES {
            return Err(self.ill_formed(offset, "a name of over 1024 bytes"));
        }
        // The name isn't quoted: after an unescaped `<` it may be the rest of a password.
        split_name(name).ok_or_else(|| {
            self.ill_formed(offset, "not a valid XML name (`<` in text must be written &lt;)")
        })
    }

    #[cold]
    fn syntax_error(&self, offset: usize, error: &quick_xml::Error) -> Fault {
        let cause = match error {
            quick_xml::Error::IllFormed(IllFormedError::UnclosedReference) => {
                "`&` must be written &amp;".to_owned()
            }
            quick_xml::Error::IllFormed(error) => error.to_string(),
            quick_xml::Error::Syntax(error) => error.to_string(),
            other => other.to_string(),
        };
        self.ill_formed(offset, cause)
    }

    /// Whether the current element is, or lies in, a password or transfer code.
    pub(crate) fn in_secret(&self) -> bool {
        self.secret_depth().is_some()
    }

    /// The depth of the outermost open element that is a secret.
    pub(crate) fn secret_depth(&self) -> Option<usize> {
        self.lineage().position(|open| self.catalog.is_secret(open.name)).map(|above| above + 1)
    }

    #[cold]
    pub(crate) fn ill_formed(&self, offset: usize, cause: impl Into<String>) -> Fault {
        self.fault(DecodeErrorKind::IllFormed, offset, cause.into())
    }

    #[cold]
    pub(crate) fn fault(&self, kind: DecodeErrorKind, offset: usize, cause: String) -> Fault {
        let mut path = self.path();
        // An unescaped `<` turns the rest of a password into names, which causes and paths quote.
        if let Some(depth) = self.secret_depth().filter(|_| kind == DecodeErrorKind::IllFormed) {
            path = path.split('/').take(depth + 1).collect::<Vec<_>>().join("/");
            let cause = "the XML is broken inside a secret: look for `<` or `&`, an unclosed element, or a cut";
            return Fault::new(kind, offset, path, cause.to_owned());
        }
        Fault::new(kind, offset, path, cause)
    }
}

/// What [`Lexer::close_phantom`] restores.
pub(crate) struct Phantom<'a> {
    depth: usize,
    at_end: bool,
    attributes: Vec<Attribute<'a>>,
}

/// What [`Lexer::resume`] restores.
#[derive(Debug)]
pub(crate) struct Suspended<'a> {
    open: Open<'a>,
    at_end: bool,
    attributes: Vec<Attribute<'a>>,
}
