//! Typed values to XML, checked on the way.

use std::ops::Bound;

use super::{AnyElement, CheckError, Dialect, Element, Namespace, SimpleType};
use crate::runtime::escape::Sink;
use crate::runtime::{Nested, Writer};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// Writes frames, after checking them against their schemas.
///
/// ```
/// use epp_types::xml::{Encoder, Widening};
/// use epp_types::{contact, eppcom};
///
/// let info = contact::Info::new("A-RATHER-LONG-CONTACT-ID");
/// assert!(Encoder::new().encode(&info).is_err());
///
/// let wider = Encoder::new().with_widening(Widening::max_length(&eppcom::rules::CL_ID, 32));
/// assert!(wider.encode(&info)?.contains("<contact:id>A-RATHER-LONG-CONTACT-ID</contact:id>"));
/// # Ok::<(), epp_types::xml::CheckError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Encoder {
    pub(crate) dialect: Dialect,
    pub(crate) checks: bool,
    pub(crate) indented: bool,
    widenings: Vec<Widening>,
    pub(crate) secret_names: Vec<String>,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// Checks every rule, and writes the schemas' own dialect without layout.
    pub fn new() -> Self {
        Self {
            dialect: Dialect::default(),
            checks: true,
            indented: false,
            widenings: Vec::new(),
            secret_names: Vec::new(),
        }
    }

    /// Writes in this dialect.
    #[must_use]
    pub fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Relaxes one rule.
    #[must_use]
    pub fn with_widening(mut self, widening: Widening) -> Self {
        self.widenings.push(widening);
        self
    }

    /// Takes the elements of this local name, or after an `@` the attributes, for secrets, whose
    /// values a [`CheckError`] doesn't quote.
    #[must_use]
    pub fn with_secret_name(mut self, name: impl Into<String>) -> Self {
        self.secret_names.push(name.into());
        self
    }

    /// Turns the schemas' rules on or off. What XML itself can't hold is refused either way.
    #[must_use]
    pub fn with_checks(self, checks: bool) -> Self {
        Self { checks, ..self }
    }

    /// Puts each element on a line of its own, for people to read.
    #[must_use]
    pub fn with_indentation(self, indented: bool) -> Self {
        Self { indented, ..self }
    }

    /// The dialect that is written.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// Writes a document whose root is `element`: usually an [`Epp`](crate::epp::Epp).
    pub fn encode<T: Element>(&self, element: &T) -> Result<String, CheckError> {
        self.document(None, |writer| writer.one(T::NAMESPACE, T::NAME, Nested, element))
            .map(|(xml, _)| xml)
    }

    pub(crate) fn encode_any(&self, element: &AnyElement) -> Result<String, CheckError> {
        self.document(None, |writer| element.write(writer)).map(|(xml, _)| xml)
    }

    /// The XML, and the transaction id that went into it.
    pub(crate) fn document(
        &self,
        offered_id: Option<&str>,
        write: impl FnOnce(&mut Writer<'_>),
    ) -> Result<(String, Option<String>), CheckError> {
        let mut writer = Writer::new(self);
        writer.out.push_str(DECLARATION);
        if self.indented {
            writer.out.push_str("\n");
        }
        writer.offered_id = offered_id;
        write(&mut writer);
        CheckError::unless_empty(writer.violations)?;
        Ok((writer.out.into_string(), writer.written_id))
    }

    pub(crate) fn widened(&self, rule: &'static SimpleType) -> SimpleType {
        let altered = self.widenings.iter().find_map(|widening| match widening.0 {
            Kind::Altered(namespace) => {
                namespace.altered_rules.iter().find(|(original, _)| std::ptr::eq(*original, rule))
            }
            _ => None,
        });
        let mut widened = *altered.map_or(rule, |(_, own)| own);
        for widening in &self.widenings {
            match widening.0 {
                Kind::Facet(target, _) if !std::ptr::eq(target, rule) => {}
                Kind::Facet(_, Facet::MinLength(length)) => {
                    widened.min_length = length.min(widened.min_length)
                }
                Kind::Facet(_, Facet::MaxLength(length)) => {
                    widened.max_length = length.max(widened.max_length)
                }
                Kind::Facet(_, Facet::MaxValue(value)) => widened.max = Bound::Included(value),
                Kind::Facet(_, Facet::AnyValue) => (widened.values, widened.patterns) = (&[], &[]),
                Kind::Path(_) | Kind::Altered(_) => {}
            }
        }
        widened
    }

    pub(crate) fn waives(&self, path: &str) -> bool {
        self.widenings.iter().any(|widening| match &widening.0 {
            Kind::Path(end) => path
                .strip_suffix(end.trim_start_matches('/'))
                .is_some_and(|rest| rest.ends_with('/')),
            Kind::Facet(..) | Kind::Altered(_) => false,
        })
    }
}

/// A schema's rule that a registry doesn't keep to. The types to name are in each module's `rules`.
#[derive(Debug, Clone)]
pub struct Widening(Kind);

#[derive(Debug, Clone)]
enum Kind {
    Facet(&'static SimpleType, Facet),
    Path(String),
    Altered(&'static Namespace),
}

#[derive(Debug, Clone, Copy)]
enum Facet {
    MinLength(usize),
    MaxLength(usize),
    MaxValue(&'static str),
    AnyValue,
}

impl Widening {
    /// Allows values of `rule` as short as this.
    pub fn min_length(rule: &'static SimpleType, length: usize) -> Self {
        Self(Kind::Facet(rule, Facet::MinLength(length)))
    }

    /// Allows values of `rule` as long as this.
    pub fn max_length(rule: &'static SimpleType, length: usize) -> Self {
        Self(Kind::Facet(rule, Facet::MaxLength(length)))
    }

    /// Allows values of `rule` up to this one, spelled as on the wire.
    pub fn max_value(rule: &'static SimpleType, value: &'static str) -> Self {
        Self(Kind::Facet(rule, Facet::MaxValue(value)))
    }

    /// Allows values of `rule` that its enumeration doesn't list, or its patterns don't match.
    pub fn any_value(rule: &'static SimpleType) -> Self {
        Self(Kind::Facet(rule, Facet::AnyValue))
    }

    /// Allows in the built-in types whatever the facets of a registry's altered core schema do.
    /// `namespace` is generated from that schema, and has an [`original`](Namespace::original).
    pub fn as_in(namespace: &'static Namespace) -> Self {
        Self(Kind::Altered(namespace))
    }

    /// Waives the rules of whatever has a path that ends so, such as `domain:create/domain:period`.
    pub fn at(path: impl Into<String>) -> Self {
        Self(Kind::Path(path.into()))
    }
}
