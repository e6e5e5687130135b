//! Decimals in JSON, as exact strings.
//!
//! rust_decimal's own impls read through a float or round, and write a float once any crate in the
//! build asks for that. So a field of decimals is recognised by its type, and goes through here.

use std::any::Any;

use erased_serde::{Deserializer, Error};
use serde::Serialize;
use serde::de::{DeserializeOwned, Error as _};

use super::Value;
use crate::Decimal;

/// A decimal, or decimals in containers.
trait Decimals: Sized + 'static {
    /// The same containers, with strings.
    type Texts: Serialize + DeserializeOwned + 'static;

    fn to_texts(&self) -> Self::Texts;
    fn from_texts(texts: Self::Texts) -> Result<Self, Error>;
}

impl Decimals for Decimal {
    type Texts = String;

    fn to_texts(&self) -> String {
        self.to_string()
    }

    fn from_texts(text: String) -> Result<Self, Error> {
        Value::parse(text.into())
            .map_err(|text| Error::custom(format!("{text:?} is not a decimal of up to 28 digits")))
    }
}

impl<T: Decimals> Decimals for Option<T> {
    type Texts = Option<T::Texts>;

    fn to_texts(&self) -> Self::Texts {
        self.as_ref().map(T::to_texts)
    }

    fn from_texts(texts: Self::Texts) -> Result<Self, Error> {
        texts.map(T::from_texts).transpose()
    }
}

impl<T: Decimals> Decimals for Vec<T> {
    type Texts = Vec<T::Texts>;

    fn to_texts(&self) -> Self::Texts {
        self.iter().map(T::to_texts).collect()
    }

    fn from_texts(texts: Self::Texts) -> Result<Self, Error> {
        texts.into_iter().map(T::from_texts).collect()
    }
}

macro_rules! field_types {
    ($($field:ty),*) => {
        /// What to write in place of `field`, if that is of decimals.
        pub(super) fn as_texts(field: &dyn Any) -> Option<Box<dyn erased_serde::Serialize>> {
            $(if let Some(decimals) = field.downcast_ref::<$field>() {
                return Some(Box::new(decimals.to_texts()));
            })*
            None
        }

        /// Reads into `slot`, and says so, if that is for a field of decimals.
        pub(super) fn fill(slot: &mut dyn Any, from: &mut dyn Deserializer<'_>) -> Result<bool, Error> {
            $(if let Some(slot) = slot.downcast_mut::<Option<$field>>() {
                *slot = Some(Decimals::from_texts(erased_serde::deserialize(from)?)?);
                return Ok(true);
            })*
            Ok(false)
        }
    };
}

// A value or an XSD list of them, which is required, optional or repeated.
field_types!(Decimal, Option<Decimal>, Vec<Decimal>, Option<Vec<Decimal>>, Vec<Vec<Decimal>>);
