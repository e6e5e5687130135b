//! An element of any type.

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::namespace::Typed;
use super::{Catalog, DecodeError, Decoded, Decoder, Element, Encoder, Namespace, QName, RawXml};
use crate::runtime::Writer;

/// A payload or an extension: a typed value where a type is known, and otherwise its XML.
///
/// Every generated element and [`RawXml`] convert into it.
pub struct AnyElement {
    pub(crate) stored: Stored,
    views: Views,
}

pub(crate) enum Stored {
    Typed(Box<dyn Typed>),
    Raw(Box<RawXml>),
}

/// The element as other types that were asked for, kept so that they can be borrowed.
#[derive(Default)]
struct Views(OnceLock<Box<(Box<dyn Typed>, Views)>>);

impl AnyElement {
    pub(crate) fn typed(typed: Box<dyn Typed>) -> Self {
        Self { stored: Stored::Typed(typed), views: Views::default() }
    }

    pub(crate) fn verbatim(xml: RawXml, typed: Box<dyn Typed>) -> Self {
        Self { views: Views(OnceLock::from(Box::new((typed, Views::default())))), ..xml.into() }
    }

    /// The namespace's URI. That of a typed value is its schema's own, whichever alias it came under.
    pub fn namespace(&self) -> &str {
        match &self.stored {
            Stored::Typed(typed) => typed.name().0.uri,
            Stored::Raw(xml) => xml.name().namespace(),
        }
    }

    /// The namespace of a typed value, or the built-in one that XML is in.
    pub fn known_namespace(&self) -> Option<&'static Namespace> {
        match &self.stored {
            Stored::Typed(typed) => Some(typed.name().0),
            Stored::Raw(xml) => Catalog::default().find(xml.name().namespace()),
        }
    }

    /// The name without a prefix.
    pub fn local_name(&self) -> &str {
        match &self.stored {
            Stored::Typed(typed) => typed.name().1,
            Stored::Raw(xml) => xml.name().local_name(),
        }
    }

    /// The name with its namespace.
    pub fn name(&self) -> QName {
        QName::new(self.namespace(), self.local_name())
    }

    /// Whether this is the element that `T` is the type of. Its content may still not fit.
    pub fn is<T: Element>(&self) -> bool {
        self.local_name() == T::NAME && T::NAMESPACE.has_uri(self.namespace())
    }

    /// The element as a `T`, unless it is another one or doesn't fit.
    ///
    /// XML is decoded on the first call. [`decode`](Self::decode) also tells what deviates, or why
    /// it doesn't fit.
    pub fn get<T: Element>(&self) -> Option<&T> {
        if let Stored::Typed(typed) = &self.stored
            && let Some(value) = downcast(&**typed)
        {
            return Some(value);
        }
        if !self.is::<T>() {
            return None;
        }
        let mut views = &self.views;
        loop {
            if views.0.get().is_none() {
                let value = self.decode::<T>().ok()?.value;
                views.0.get_or_init(|| Box::new((Box::new(value), Views::default())));
            }
            let (view, further) = &**views.0.get()?;
            match downcast(&**view) {
                Some(value) => return Some(value),
                None => views = further,
            }
        }
    }

    /// The element, to change it. XML isn't changed, since decoding it may have left something out.
    pub fn get_mut<T: Element>(&mut self) -> Option<&mut T> {
        let Stored::Typed(typed) = &mut self.stored else { return None };
        let value = (&mut **typed as &mut dyn Any).downcast_mut()?;
        self.views.0.take();
        Some(value)
    }

    /// Like [`get`](Self::get), by value. The error gives the element back.
    pub fn into_typed<T: Element>(self) -> Result<T, Self> {
        match self.stored {
            Stored::Typed(typed) if downcast::<T>(&*typed).is_some() => {
                let value: Box<dyn Any> = typed;
                Ok(*value.downcast().expect("the type was just compared"))
            }
            _ => self.get().cloned().ok_or(self),
        }
    }

    /// Reads the element's XML as a `T`.
    pub fn decode<T: Element>(&self) -> Result<Decoded<T>, DecodeError> {
        match &self.stored {
            Stored::Raw(xml) => xml.decode(),
            Stored::Typed(_) => Decoder::new().decode_text(&self.to_xml()),
        }
    }

    /// The XML, if that is how the element is kept. A Cargo feature or a later release may give it
    /// a type, so to read an element whose type you lack, use [`to_xml`](Self::to_xml).
    pub fn as_raw(&self) -> Option<&RawXml> {
        match &self.stored {
            Stored::Raw(xml) => Some(xml),
            Stored::Typed(_) => None,
        }
    }

    /// The text of the element and all within it, without layout. Secrets are included.
    pub fn text(&self) -> String {
        match &self.stored {
            Stored::Raw(xml) => xml.text(),
            Stored::Typed(_) => {
                self.to_xml().parse().map(|xml: RawXml| xml.text()).unwrap_or_default()
            }
        }
    }

    /// The element as XML, however it is kept, with its secrets. Nothing is checked, not even that
    /// XML can hold each character.
    pub fn to_xml(&self) -> String {
        let encoder = Encoder::new().with_checks(false);
        let mut writer = Writer::new(&encoder);
        self.write(&mut writer);
        writer.out.into_string()
    }

    pub(crate) fn write(&self, writer: &mut Writer<'_>) {
        match &self.stored {
            Stored::Raw(xml) => writer.raw(xml),
            Stored::Typed(typed) => {
                let (namespace, name) = typed.name();
                writer.open(namespace, name);
                typed.write_content(writer);
                writer.close();
            }
        }
    }
}

fn downcast<T: Element>(typed: &dyn Typed) -> Option<&T> {
    (typed as &dyn Any).downcast_ref()
}

impl<T: Element> From<T> for AnyElement {
    fn from(element: T) -> Self {
        Self::typed(Box::new(element))
    }
}

impl From<RawXml> for AnyElement {
    fn from(xml: RawXml) -> Self {
        Self { stored: Stored::Raw(Box::new(xml)), views: Views::default() }
    }
}

impl Clone for AnyElement {
    fn clone(&self) -> Self {
        match &self.stored {
            Stored::Typed(typed) => Self::typed(typed.duplicate()),
            Stored::Raw(xml) => RawXml::clone(xml).into(),
        }
    }
}

impl PartialEq for AnyElement {
    fn eq(&self, other: &Self) -> bool {
        match (&self.stored, &other.stored) {
            (Stored::Typed(left), Stored::Typed(right)) => left.equals(&**right),
            (Stored::Raw(left), Stored::Raw(right)) => left == right,
            _ => false,
        }
    }
}

impl Eq for AnyElement {}

/// By name only: hashing through the pointer would compile code for every type in every program.
impl Hash for AnyElement {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.namespace(), self.local_name()).hash(state);
    }
}

impl fmt::Debug for AnyElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stored {
            Stored::Raw(xml) => xml.fmt(f),
            Stored::Typed(typed) => {
                write!(f, "{}:", typed.name().0.label)?;
                typed.fmt(f)
            }
        }
    }
}
