//! serde for generated types: each is a map whose keys are the wire's names.
//!
//! The work is done once, on trait objects. Derived impls for every type would take several times as
//! long to compile as all the rest.

use std::any::Any;
use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::json_decimal;
pub use crate::xml::json::{deserialize_with_element, serialize_with_element};
use crate::xml::{InterleavedText, Mixed};

/// A key, and its value unless that is left out.
pub type Entry<'a> = (&'a str, Option<&'a dyn Field>);

/// The value of a key.
pub trait Field: erased_serde::Serialize + Any {}

impl<T: Serialize + Any> Field for T {}

struct Exactly<'a>(&'a dyn Field);

impl Serialize for Exactly<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match json_decimal::as_texts(self.0) {
            Some(texts) => texts.serialize(serializer),
            None => erased_serde::serialize(self.0, serializer),
        }
    }
}

/// Each key that a map may have, and where its value goes.
pub type Slots<'a> = [(&'static str, &'a mut dyn Slot)];

/// Writes a map.
pub fn serialize<S: Serializer>(serializer: S, entries: &[Entry<'_>]) -> Result<S::Ok, S::Error> {
    let present: Vec<_> =
        entries.iter().filter_map(|&(key, value)| Some((key, Exactly(value?)))).collect();
    serializer.collect_map(present)
}

/// Reads a map into the slots of its keys. Any other key is an error, since it would be lost.
pub fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
    slots: &mut Slots<'_>,
) -> Result<(), D::Error> {
    // Asked for a map, serde_json would word the error itself and quote what it found instead.
    deserializer.deserialize_any(Fields(slots))
}

/// The one variant that a choice's map gave.
pub fn choose<T, E: de::Error>(
    variants: impl IntoIterator<Item = Option<T>>,
    keys: &[&str],
) -> Result<T, E> {
    let mut given = variants.into_iter().flatten();
    match (given.next(), given.next()) {
        (Some(variant), None) => Ok(variant),
        _ => Err(E::custom(format_args!("expected exactly one of the keys {}", keys.join(", ")))),
    }
}

/// Where one key's value goes.
pub trait Slot {
    /// Whether the key was given already.
    fn is_filled(&self) -> bool;
    /// Reads the value.
    fn fill(
        &mut self,
        deserializer: &mut dyn erased_serde::Deserializer<'_>,
    ) -> Result<(), erased_serde::Error>;
}

impl<T: DeserializeOwned + Any> Slot for Option<T> {
    fn is_filled(&self) -> bool {
        self.is_some()
    }

    fn fill(
        &mut self,
        deserializer: &mut dyn erased_serde::Deserializer<'_>,
    ) -> Result<(), erased_serde::Error> {
        if !json_decimal::fill(self, deserializer)? {
            *self = Some(erased_serde::deserialize(deserializer)?);
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut (dyn Slot + '_) {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.fill(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))
            .map_err(de::Error::custom)
    }
}

struct Fields<'a, 'b>(&'a mut Slots<'b>);

impl<'de> Visitor<'de> for Fields<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an object with keys among [{}]", keys(self.0))
    }

    // serde's own message would quote the text, which may be a password that lacks its wrapper.
    fn visit_str<E: de::Error>(self, _: &str) -> Result<(), E> {
        Err(E::invalid_type(de::Unexpected::Other("string"), &self))
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<(), E> {
        Err(E::invalid_type(de::Unexpected::Other("number"), &self))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(given) = map.next_key::<String>()? {
            if !fill_slot(self.0, &given, &mut map)? {
                let expected: &dyn de::Expected = &self;
                return Err(de::Error::custom(format_args!(
                    "unknown key `{given}`, expected {expected}"
                )));
            }
        }
        Ok(())
    }
}

pub(crate) fn keys(slots: &Slots<'_>) -> String {
    slots.iter().map(|(key, _)| *key).collect::<Vec<_>>().join(", ")
}

/// Reads the value of the key `given`, and says so, if it has a slot.
pub(crate) fn fill_slot<'de, A: MapAccess<'de>>(
    slots: &mut Slots<'_>,
    given: &str,
    map: &mut A,
) -> Result<bool, A::Error> {
    let Some((key, slot)) = slots.iter_mut().find(|(key, _)| *key == given) else {
        return Ok(false);
    };
    if slot.is_filled() {
        return Err(de::Error::duplicate_field(key));
    }
    map.next_value_seed(&mut **slot).map_err(|error| within(key, &error))?;
    Ok(true)
}

/// Puts a key before an error's message, so that nested errors spell out their path.
pub(crate) fn within<E: de::Error>(key: &str, error: &E) -> E {
    let message = error.to_string();
    let separator = if message.starts_with('/') { "" } else { ": " };
    E::custom(format_args!("/{key}{separator}{message}"))
}

/// The value of a variant without content: `true`.
#[derive(Debug)]
pub struct Present;

impl<'de> Deserialize<'de> for Present {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        bool::deserialize(deserializer)?
            .then_some(Self)
            .ok_or_else(|| de::Error::custom("expected true"))
    }
}

/// A field that is always there.
pub mod required {
    /// Its entry's value.
    pub fn get<T: super::Field>(value: &T) -> Option<&dyn super::Field> {
        Some(value)
    }

    /// Its value from its slot.
    pub fn take<T, E: serde::de::Error>(slot: Option<T>, key: &'static str) -> Result<T, E> {
        slot.ok_or_else(|| E::missing_field(key))
    }
}

/// A field that is left out when it is absent, empty or unset.
pub mod optional {
    /// Its entry's value.
    pub fn get<T: super::Field + super::Omissible>(value: &T) -> Option<&dyn super::Field> {
        if value.is_absent() { None } else { Some(value) }
    }

    /// Its value from its slot.
    pub fn take<T: Default, E>(slot: Option<T>, _key: &'static str) -> Result<T, E> {
        Ok(slot.unwrap_or_default())
    }
}

/// The type of an [`optional`] field.
pub trait Omissible {
    /// Whether the value is the default.
    fn is_absent(&self) -> bool;
}

macro_rules! omissible {
    ($($type:ty $(where $parameter:ident)?: $test:expr;)*) => {
        $(impl$(<$parameter>)? Omissible for $type {
            fn is_absent(&self) -> bool {
                $test(self)
            }
        })*
    };
}

omissible! {
    Option<T> where T: Option::is_none;
    Vec<T> where T: Vec::is_empty;
    String: String::is_empty;
    Mixed: Mixed::is_empty;
    InterleavedText: InterleavedText::is_empty;
    bool: |flag: &bool| !*flag;
}

/// Implements serde by converting to and from another type.
#[doc(hidden)]
#[macro_export]
macro_rules! __json_as {
    ($name:ty, $stored:ty, |$value:ident| $store:expr, |$loaded:ident| $load:expr) => {
        impl $crate::runtime::json::Serialize for $name {
            fn serialize<S: $crate::runtime::json::Serializer>(
                &self,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                let $value = self;
                $crate::runtime::json::Serialize::serialize($store, serializer)
            }
        }

        impl<'de> $crate::runtime::json::Deserialize<'de> for $name {
            fn deserialize<D: $crate::runtime::json::Deserializer<'de>>(
                deserializer: D,
            ) -> Result<Self, D::Error> {
                let $loaded: $stored =
                    $crate::runtime::json::Deserialize::deserialize(deserializer)?;
                Ok($load)
            }
        }
    };
}

/// Implements serde for a struct as its only field or as a map, or for a choice as a map of one key.
/// A field after `with` is an element of any kind, whose key is its own name.
#[doc(hidden)]
#[macro_export]
macro_rules! __json {
    ($name:ident as $field:ident) => {
        $crate::__json_as!($name, _, |value| &value.$field, |$field| Self { $field });
    };
    (struct $name:ident { $($presence:ident $field:ident: $key:literal),* $(,)? } $(with $element:ident)?) => {
        impl $crate::runtime::json::Serialize for $name {
            fn serialize<S: $crate::runtime::json::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::__json!(@write serializer, &[$(($key, $crate::runtime::json::$presence::get(&self.$field))),*] $(, &self.$element)?)
            }
        }

        impl<'de> $crate::runtime::json::Deserialize<'de> for $name {
            fn deserialize<D: $crate::runtime::json::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $(let mut $field = None;)*
                $crate::__json!(@read deserializer, &mut [$(($key, &mut $field)),*] $(, $element)?);
                Ok(Self { $($field: $crate::runtime::json::$presence::take::<_, D::Error>($field, $key)?,)* $($element)? })
            }
        }
    };
    (enum $name:ident { $($variant:ident $(($content:ident))?: $key:literal),* $(,)? }) => {
        impl $crate::runtime::json::Serialize for $name {
            fn serialize<S: $crate::runtime::json::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let entry: $crate::runtime::json::Entry<'_> = match self {
                    $(Self::$variant $(($content))? => ($key, Some($crate::__json!(@get $($content)?))),)*
                };
                $crate::runtime::json::serialize(serializer, &[entry])
            }
        }

        impl<'de> $crate::runtime::json::Deserialize<'de> for $name {
            #[allow(non_snake_case)]
            fn deserialize<D: $crate::runtime::json::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Slots<$($variant),*> { $($variant: ::std::option::Option<$variant>),* }
                let mut slots = Slots { $($variant: None),* };
                $crate::runtime::json::deserialize(deserializer, &mut [$(($key, &mut slots.$variant)),*])?;
                let variants = [$(slots.$variant.map($crate::__json!(@wrap $variant $($content)?))),*];
                $crate::runtime::json::choose(variants, &[$($key),*])
            }
        }
    };
    (@write $to:ident, $entries:expr) => { $crate::runtime::json::serialize($to, $entries) };
    (@write $to:ident, $entries:expr, $element:expr) => { $crate::runtime::json::serialize_with_element($to, $entries, $element, &[]) };
    (@read $from:ident, $slots:expr) => { $crate::runtime::json::deserialize($from, $slots)? };
    (@read $from:ident, $slots:expr, $element:ident) => { let $element = $crate::runtime::json::deserialize_with_element($from, $slots)?; };
    (@get) => { &true };
    (@get $content:ident) => { $content };
    (@wrap $variant:ident) => { |_: $crate::runtime::json::Present| Self::$variant };
    (@wrap $variant:ident $content:ident) => { Self::$variant };
}
