//! An element that must not be rewritten.

use std::ops::Deref;
use std::str::FromStr;

use super::{AnyElement, DecodeError, Element, RawXml};

/// A signed element: readable as a `T`, and written byte for byte as it came, so that its signature
/// stays valid.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Verbatim<T> {
    xml: RawXml,
    value: Box<T>,
}

impl<T: Element> Verbatim<T> {
    pub(crate) fn new(xml: RawXml, value: T) -> Self {
        Self { xml, value: Box::new(value) }
    }

    /// Takes the root element of a document.
    pub fn parse(xml: impl AsRef<[u8]>) -> Result<Self, DecodeError> {
        RawXml::parse(xml)?.try_into()
    }

    /// What is written.
    pub fn xml(&self) -> &RawXml {
        &self.xml
    }
}

impl<T> Deref for Verbatim<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Element> TryFrom<RawXml> for Verbatim<T> {
    type Error = DecodeError;

    fn try_from(xml: RawXml) -> Result<Self, DecodeError> {
        let value = xml.decode()?.value;
        Ok(Self::new(xml, value))
    }
}

impl<T: Element> FromStr for Verbatim<T> {
    type Err = DecodeError;

    fn from_str(xml: &str) -> Result<Self, DecodeError> {
        RawXml::from_str(xml)?.try_into()
    }
}

impl<T: Element> From<Verbatim<T>> for AnyElement {
    fn from(verbatim: Verbatim<T>) -> Self {
        Self::verbatim(verbatim.xml, verbatim.value)
    }
}
