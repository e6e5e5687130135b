//! A local element outside its parent: in a wildcard, as `domain:name` is in fee-0.11.

use std::any::Any;
use std::fmt::{self, Debug};

use super::{Content, Json, Reader, Result, SimpleType, Value, Writer, xs};
use crate::xml::namespace::Typed;
use crate::xml::{AnyElement, Catalog, Namespace};

/// The Rust type of a local element.
pub trait LocalValue: Json + Clone + Debug + Eq + Send + Sync + 'static {}

impl<T: Json + Clone + Debug + Eq + Send + Sync + 'static> LocalValue for T {}

/// A row of a namespace's table of local elements.
#[derive(Debug, Clone, Copy)]
pub struct LocalType {
    pub(crate) name: &'static str,
    /// The type of its text, if that is all that it has.
    rule: &'static SimpleType,
    read: fn(LocalName, &mut Reader<'_>) -> Result<Box<dyn Typed>>,
    #[cfg(feature = "serde")]
    from_json: fn(LocalName, &mut dyn erased_serde::Deserializer<'_>) -> FromJson,
}

#[cfg(feature = "serde")]
type FromJson = std::result::Result<Box<dyn Typed>, erased_serde::Error>;

impl LocalType {
    /// The row of an element of a simple type.
    pub const fn text<T: LocalValue + Value>(
        name: &'static str,
        rule: &'static SimpleType,
    ) -> Self {
        Self {
            name,
            rule,
            read: |name, reader| Ok(name.with(reader.text::<T>(name.row.rule)?, write_text)),
            #[cfg(feature = "serde")]
            from_json: |name, json| Ok(name.with(from_json::<T>(json)?, write_text)),
        }
    }

    /// The row of an element of a complex type.
    pub const fn nested<T: LocalValue + Content>(name: &'static str) -> Self {
        Self {
            name,
            rule: &xs::STRING,
            read: |name, reader| Ok(name.with(T::read(reader)?, write_nested)),
            #[cfg(feature = "serde")]
            from_json: |name, json| Ok(name.with(from_json::<T>(json)?, write_nested)),
        }
    }
}

type Write<T> = fn(&T, &'static SimpleType, &mut Writer<'_>);

fn write_text<T: Value>(value: &T, rule: &'static SimpleType, writer: &mut Writer<'_>) {
    writer.text(rule, value);
}

fn write_nested<T: Content>(value: &T, _: &'static SimpleType, writer: &mut Writer<'_>) {
    value.write(writer);
}

/// Goes through a slot, which reads a decimal exactly.
#[cfg(feature = "serde")]
fn from_json<T: LocalValue>(
    json: &mut dyn erased_serde::Deserializer<'_>,
) -> std::result::Result<T, erased_serde::Error> {
    let mut slot = None;
    super::json::Slot::fill(&mut slot, json)?;
    slot.ok_or_else(|| serde::de::Error::custom("expected a value"))
}

/// A local element that a namespace has a type for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LocalName {
    namespace: &'static Namespace,
    row: &'static LocalType,
}

impl LocalName {
    pub(crate) fn find(namespace: &'static Namespace, name: &str) -> Option<Self> {
        namespace.locals.iter().find(|row| row.name == name).map(|row| Self { namespace, row })
    }

    fn with<T: LocalValue>(self, value: T, write: Write<T>) -> Box<dyn Typed> {
        Box::new(Local { name: self, value, write })
    }

    /// Reads a document that is this element, unless anything in it deviates.
    pub(crate) fn decode(self, xml: &str) -> Option<Box<dyn Typed>> {
        let catalog = Catalog { wanted: Some(self.namespace), ..Catalog::default() };
        let read = |reader: &mut Reader<'_>| (self.row.read)(self, reader);
        let decoded = crate::xml::read_document(xml, catalog, read).ok()?;
        decoded.deviations.is_empty().then_some(decoded.value)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn read_json(self, json: &mut dyn erased_serde::Deserializer<'_>) -> FromJson {
        (self.row.from_json)(self, json)
    }
}

#[derive(Clone)]
struct Local<T> {
    name: LocalName,
    value: T,
    write: Write<T>,
}

impl<T: Debug> Debug for Local<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.name.row.name).field(&self.value).finish()
    }
}

impl<T: LocalValue> Typed for Local<T> {
    fn name(&self) -> (&'static Namespace, &'static str) {
        (self.name.namespace, self.name.row.name)
    }

    /// No schema says which declaration of the name applies in a wildcard, so none is enforced.
    fn write_content(&self, writer: &mut Writer<'_>) {
        let checking = std::mem::replace(&mut writer.checking, false);
        (self.write)(&self.value, self.name.row.rule, writer);
        writer.checking = checking;
    }

    fn duplicate(&self) -> Box<dyn Typed> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        let is_equal =
            |other: &Self| Typed::name(other) == self.name() && other.value == self.value;
        other.downcast_ref().is_some_and(is_equal)
    }

    fn local_value(&self) -> Option<&dyn Any> {
        Some(&self.value)
    }

    #[cfg(feature = "serde")]
    fn as_json(&self) -> &dyn super::json::Field {
        &self.value
    }
}

impl Reader<'_> {
    /// Reads the current element as a local one of its namespace, if it is one and fits exactly.
    /// Otherwise it is left to be kept as XML.
    pub(crate) fn local_element(&mut self) -> Result<Option<AnyElement>> {
        let (known, name) = (self.lexer.namespace().known, self.lexer.current().name);
        // XML that stands in a secret remembers that, and hides itself.
        let known = known.filter(|_| !self.lexer.in_secret());
        let Some(local) = known.and_then(|known| LocalName::find(known, name)) else {
            return Ok(None);
        };
        let attempt = self.attempt();
        match (local.row.read)(local, self) {
            Err(fault) if fault.is_fatal() => Err(fault),
            Ok(typed) if !self.notes.deviated_since(attempt.notes) => {
                self.spend_on_box(size_of_val(&*typed))?;
                Ok(Some(AnyElement::typed(typed)))
            }
            _ => self.abandon(attempt).map(|()| None),
        }
    }
}
