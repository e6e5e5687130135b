//! Finds the secrets in a text by the elements and attributes that hold them.

use std::borrow::Cow;
use std::ops::Range;

use super::names::has_secret_ending;
use crate::runtime::scope::Scope;
use crate::xml::scan::{Kind, Piece, Scanner, split};
use crate::xml::{Catalog, MAX_DEPTH, Namespace};

/// Further declarations aren't remembered, and their prefixes are taken for the usual ones.
const MAX_DECLARATIONS: usize = 4096;

/// Calls `found` with the place of each secret, in order.
pub(super) fn find(xml: &str, catalog: Catalog<'_>, found: impl FnMut(Range<usize>)) {
    let mut search = Search::new(xml, catalog, found);
    while let Some(piece) = search.scanner.next() {
        match piece.kind {
            Kind::Start | Kind::Empty => search.element(piece),
            Kind::End => search.close(piece.name),
            Kind::Text => search.escaped_markup(piece.inner()),
            Kind::CData | Kind::Remark => search.quoted_markup(piece.inner()),
        }
    }
}

/// Like [`find`], in plain text.
pub(super) fn find_quoted(text: &str, catalog: Catalog<'_>, found: impl FnMut(Range<usize>)) {
    Search::new(text, catalog, found).quoted_markup(0..text.len());
}

struct Search<'a, F> {
    xml: &'a str,
    catalog: Catalog<'a>,
    scanner: Scanner<'a>,
    scope: Scope<'a>,
    open: Vec<Open<'a>>,
    found: F,
}

struct Open<'a> {
    name: &'a str,
    /// That of its name, and that of its `xsi:type`.
    namespaces: [Option<&'static Namespace>; 2],
    outer_scope: usize,
}

impl<'a, F: FnMut(Range<usize>)> Search<'a, F> {
    fn new(xml: &'a str, catalog: Catalog<'a>, found: F) -> Self {
        let (scanner, scope) = (Scanner::new(xml), Scope::new());
        Self { xml, catalog, scanner, scope, open: Vec::new(), found }
    }

    fn element(&mut self, tag: Piece<'a>) {
        let parent = self.open.last().map_or("", |parent| parent.name);
        self.enter(tag);
        self.attributes(tag);
        if tag.kind == Kind::Start && self.catalog.is_secret(tag.local_name(), self.around()) {
            self.secret(tag, parent);
        } else if tag.kind == Kind::Start && self.open.len() <= 2 * MAX_DEPTH {
            return self.text_of(tag.local_name(), tag.end());
        }
        self.close(tag.name);
    }

    fn enter(&mut self, tag: Piece<'a>) {
        let (outer_scope, mut derived) = (self.scope.len(), None);
        for (name, value) in tag.attributes() {
            let value = &self.xml[value];
            match split(name) {
                ("", "xmlns") => self.declare("", value),
                ("xmlns", prefix) => self.declare(prefix, value),
                (prefix, "type") if !prefix.is_empty() => derived = Some(value),
                _ => {}
            }
        }
        let namespaces = [self.namespace(tag.name), derived.and_then(|name| self.namespace(name))];
        self.open.push(Open { name: tag.name, namespaces, outer_scope });
    }

    fn declare(&mut self, prefix: &'a str, uri: &'a str) {
        if self.scope.len() < MAX_DECLARATIONS {
            self.scope.declare(prefix, Cow::Borrowed(uri), self.catalog.find(uri));
        }
    }

    /// A registry that quotes a command often leaves a prefix undeclared, or binds it wrongly.
    fn namespace(&self, name: &str) -> Option<&'static Namespace> {
        let (prefix, _) = split(name);
        let declared = self.scope.resolve(prefix).and_then(|it| self.scope.get(it).known);
        declared.or_else(|| self.catalog.labelled(prefix))
    }

    fn around(&self) -> impl Iterator<Item = &'static Namespace> {
        self.open.iter().flat_map(|open| open.namespaces).flatten()
    }

    /// An end tag also closes what was left open inside, and a stray one closes nothing.
    fn close(&mut self, name: &str) {
        if let Some(depth) = self.open.iter().rposition(|open| open.name == name) {
            self.scope.truncate(self.open[depth].outer_scope);
            self.open.truncate(depth);
        }
    }

    fn attributes(&mut self, tag: Piece<'a>) {
        for (name, value) in tag.attributes() {
            let (prefix, local) = split(name);
            let own = (!prefix.is_empty()).then(|| self.namespace(name)).flatten();
            if prefix != "xmlns"
                && self.catalog.is_secret_attribute(local, self.around().chain(own))
            {
                self.report(value);
            } else {
                self.escaped_markup(value);
            }
        }
    }

    fn secret(&mut self, tag: Piece<'a>, parent: &str) {
        let (start, rest) = (tag.end(), &self.xml[tag.end()..]);
        let end = match self.scanner.skip_content(tag.name, parent) {
            Some(end) => end.start,
            None if self.scanner.position < self.xml.len() => self.scanner.position,
            // What looked like the start of a comment has swallowed the end tag, or the text is cut.
            None => {
                let len = rest.rfind(&format!("</{}>", tag.name)).unwrap_or(rest.len());
                self.scanner.position = start + len;
                start + len
            }
        };
        // An `authInfo` shows its shape. In anything else, a `<` may be part of the secret.
        if tag.local_name().eq_ignore_ascii_case("authInfo") && rest.trim_start().starts_with('<') {
            self.all_but_tags(start..end);
        } else {
            self.report(start..end);
        }
    }

    fn all_but_tags(&mut self, content: Range<usize>) {
        let mut scanner = Scanner::new(&self.xml[..content.end]);
        let mut start = content.start;
        scanner.position = start;
        while let Some(piece) = scanner.next() {
            if piece.name.is_empty() || !piece.text.ends_with('>') {
                continue;
            }
            self.report(start..piece.start);
            self.attributes(piece);
            start = piece.end();
            if piece.kind == Kind::Start && self.catalog.is_secret(piece.local_name(), []) {
                let end = scanner.skip_content(piece.name, "");
                self.report(start..end.map_or(content.end, |end| end.start));
                start = scanner.position;
            }
        }
        self.report(start..content.end);
    }

    /// The text of an element that starts at `start`, if its name ends as a secret's does.
    fn text_of(&mut self, name: &str, start: usize) {
        if !has_secret_ending(name) {
            return;
        }
        while let Some(piece) = self.scanner.next() {
            if !piece.name.is_empty() {
                let is_flag =
                    matches!(self.xml[start..piece.start].trim(), "true" | "false" | "0" | "1");
                if piece.kind == Kind::End && !is_flag {
                    self.report(start..piece.start);
                }
                self.scanner.position = piece.start;
                return;
            }
        }
        self.report(start..self.xml.len());
    }

    /// A secret is no less one for being quoted in CDATA or a comment.
    fn quoted_markup(&mut self, text: Range<usize>) {
        let mut scanner = Scanner::new(&self.xml[..text.end]);
        let mut secret: Option<Piece<'_>> = None;
        scanner.position = text.start;
        for piece in scanner {
            // A sentence may well name `<pw>`, so an element counts only if it is closed.
            match (piece.kind, secret) {
                (Kind::End, Some(tag)) if piece.name == tag.name => {
                    self.report(tag.end()..piece.start);
                    secret = None;
                }
                (Kind::Start, _) if self.is_quoted_secret(piece.name) => secret = Some(piece),
                (Kind::Start | Kind::Empty, None) => self.attributes(piece),
                _ => {}
            }
        }
    }

    /// Like [`quoted_markup`](Self::quoted_markup), for `&lt;pw&gt;…&lt;/pw&gt;`.
    fn escaped_markup(&mut self, text: Range<usize>) {
        let (xml, mut secret) = (&self.xml[..text.end], None::<(&str, usize)>);
        if !xml[text.clone()].contains('&') {
            return;
        }
        let mut position = text.start;
        for (number, part) in xml[text.start..].split("&lt;").enumerate() {
            let tag = part.split_once("&gt;").or_else(|| part.split_once('>'));
            if let Some((tag, after)) = tag.filter(|_| number > 0) {
                let name = tag.split_ascii_whitespace().next().unwrap_or_default();
                match (name.strip_prefix('/'), secret) {
                    (Some(name), Some((open, start))) if name == open => {
                        self.report(start..position - "&lt;".len());
                        secret = None;
                    }
                    (None, _) if self.is_quoted_secret(name) => {
                        secret = Some((name, position + part.len() - after.len()));
                    }
                    _ => {}
                }
            }
            position += part.len() + "&lt;".len();
        }
    }

    fn is_quoted_secret(&self, name: &str) -> bool {
        self.catalog.is_secret(split(name).1, self.namespace(name))
    }

    fn report(&mut self, secret: Range<usize>) {
        if !self.xml[secret.clone()].trim().is_empty() {
            (self.found)(secret);
        }
    }
}
