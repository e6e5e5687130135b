//! An element of any type.

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::namespace::Typed;
use super::{Catalog, DecodeError, Decoded, Decoder, Element, Encoder, Namespace, QName, RawXml};
use crate::runtime::{LocalName, Writer};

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
        let decode = || Some(Box::new(self.decode::<T>().ok()?.value) as _);
        downcast(self.view(&|view| downcast::<T>(view).is_some(), &decode)?)
    }

    /// The value of a *local* element, one that its schema only declares within others, such as the
    /// `domain:name` in a fee-0.11 answer. `T` is its type there: `String`, or `domain::Period`.
    ///
    /// Of several types under one name it has a simple one if there is any, and the most used of
    /// those. XML is decoded on the first call, and gives `None` unless it fits exactly.
    pub fn local<T: Any>(&self) -> Option<&T> {
        let decode = || {
            let name = LocalName::find(self.known_namespace()?, self.local_name())?;
            name.decode(self.as_raw()?.as_str())
        };
        let is_local = |view: &dyn Typed| view.local_value().is_some();
        self.as_typed().or_else(|| self.view(&is_local, &decode))?.local_value()?.downcast_ref()
    }

    /// The element as the type that `namespace` has for it.
    pub(crate) fn as_type_of(&self, namespace: &'static Namespace) -> Option<&dyn Typed> {
        let is_wanted = |typed: &dyn Typed| std::ptr::eq(typed.name().0, namespace);
        let decode = || {
            let element = namespace.element(self.local_name())?;
            let catalog = Catalog { wanted: Some(namespace), ..Catalog::default() };
            Some(super::read_document(&self.to_xml(), catalog, element.read).ok()?.value)
        };
        self.as_typed().filter(|typed| is_wanted(*typed)).or_else(|| self.view(&is_wanted, &decode))
    }

    /// The first view that is wanted. If there is none, `decode` makes one.
    fn view(
        &self,
        is_wanted: &dyn Fn(&dyn Typed) -> bool,
        decode: &dyn Fn() -> Option<Box<dyn Typed>>,
    ) -> Option<&dyn Typed> {
        let mut views = &self.views;
        loop {
            if views.0.get().is_none() {
                let value = decode().filter(|value| is_wanted(&**value))?;
                views.0.get_or_init(|| Box::new((value, Views::default())));
            }
            let (view, further) = &**views.0.get()?;
            if is_wanted(&**view) {
                return Some(&**view);
            }
            views = further;
        }
    }

    pub(crate) fn as_typed(&self) -> Option<&dyn Typed> {
        if let Stored::Typed(typed) = &self.stored { Some(&**typed) } else { None }
    }

    pub(crate) fn as_typed_mut(&mut self) -> Option<&mut dyn Typed> {
        let Stored::Typed(typed) = &mut self.stored else { return None };
        self.views.0.take();
        Some(&mut **typed)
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
