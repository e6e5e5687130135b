//! `xs:QName`: a name whose prefix only means something where it is declared.

use std::borrow::Cow;

use super::escape::push_declaration;
use super::lexical::Base;
use super::syntax::{is_ncname, split_name};
use super::{Codec, Reader, Result, SimpleType, Value, Writer, XML};
use crate::xml::{DeviationKind, QName};

/// Its text is `{namespace}name`. The reader and the writer turn that from and to a prefix.
impl Value for QName {
    const QUALIFIED: bool = true;

    fn parse(text: Cow<'_, str>) -> std::result::Result<Self, Cow<'_, str>> {
        parts(&text).map(|(uri, local)| Self::new(uri, local)).ok_or(text)
    }

    fn text(&self) -> Cow<'_, str> {
        Cow::Owned(self.to_string())
    }
}

fn parts(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('{')?.rsplit_once('}')
}

/// The codec of an element whose text is a [`QName`]. Its start tag declares the prefix.
#[derive(Debug, Clone, Copy)]
pub struct Qualified(pub &'static SimpleType);

impl Codec<QName> for Qualified {
    fn read(self, reader: &mut Reader<'_>) -> Result<QName> {
        reader.text(self.0)
    }

    fn write(self, writer: &mut Writer<'_>, value: &QName) {
        writer.text(self.0, value);
    }
}

impl SimpleType {
    #[inline]
    pub(crate) fn holds_qualified_names(&self) -> bool {
        match self.base {
            Base::List(item) => matches!(item.base, Base::QName),
            base => matches!(base, Base::QName),
        }
    }
}

impl Reader<'_> {
    /// The text as a [`QName`] takes it, unless its prefix isn't declared.
    #[cold]
    pub(crate) fn expand_name(&self, text: &str) -> Option<String> {
        let (prefix, local) = split_name(text)?;
        let scope = &self.lexer.scope;
        Some(format!("{{{}}}{local}", scope.get(scope.resolve(prefix)?).uri))
    }

    /// Notes each name that, kept as text, would mean another when it is written.
    #[cold]
    pub(crate) fn note_lost_namespaces(&mut self, text: &str, attribute: Option<&str>) {
        for name in text.split_ascii_whitespace() {
            let Some((prefix, _)) = split_name(name) else { continue };
            let scope = &self.lexer.scope;
            let Some(uri) = scope.resolve(prefix).map(|at| &*scope.get(at).uri) else { continue };
            let own = self.lexer.namespace();
            let is_written_alike = own.known.is_some_and(|known| known.element_prefix() == prefix);
            if uri.is_empty() || prefix == "xml" || (is_written_alike && own.uri == uri) {
                continue;
            }
            let message = format!(
                "the name {} is read as text, without its namespace {uri}: \
                 the manifest's `qualified_names` keeps that",
                self.quote(name, attribute)
            );
            let step = attribute.map_or_else(String::new, |name| format!("/@{name}"));
            self.note(DeviationKind::Unexpected, self.lexer.path() + &step, message);
        }
    }
}

impl Writer<'_> {
    /// Declares a prefix in the open start tag for the text of a [`QName`], and gives the name with it.
    #[cold]
    pub(crate) fn declare_name(&mut self, text: &str, attribute: Option<&str>) -> String {
        let (uri, local) = parts(text).unwrap_or(("", text));
        self.check_chars(uri, attribute);
        if !is_ncname(local) {
            self.unwritable(attribute, "must be an XML name without a colon".to_owned());
        }
        if uri == XML.uri {
            return format!("xml:{local}");
        } else if !uri.is_empty() {
            // The offset makes the prefix unique.
            let prefix = format!("q{}", self.out.written().len());
            push_declaration(&mut self.out, &prefix, uri);
            return format!("{prefix}:{local}");
        } else if self.bound_to("").is_some_and(|default| !default.is_empty()) {
            let rule = "can't hold a name without a namespace, since a default one is in force";
            self.unwritable(attribute, rule.to_owned());
        }
        local.to_owned()
    }

    /// The rule that a qualified name breaks if it is written as text and its prefix isn't declared.
    #[cold]
    pub(crate) fn undeclared_prefix(&self, text: &str) -> Option<String> {
        let mut prefixes = text.split(' ').filter_map(split_name).map(|(prefix, _)| prefix);
        let is_unknown =
            |prefix: &&str| !["", "xml"].contains(prefix) && self.bound_to(prefix).is_none();
        prefixes.find(is_unknown).map(|prefix| {
            format!(
                "has the prefix `{prefix}`, which isn't declared there: \
                 the manifest's `qualified_names` gives a name its namespace"
            )
        })
    }
}
