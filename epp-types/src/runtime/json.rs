//! serde for generated types: each is a map whose keys are the wire's names.
//!
//! The work is done once, on trait objects. Derived impls for every type would take several times as
//! long to compile as all the rest.

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::xml::{InterleavedText, Mixed};

/// A key, and its value unless that is left out.
pub type Entry<'a> = (&'static str, Option<&'a dyn erased_serde::Serialize>);

/// Writes a map.
pub fn serialize<S: Serializer>(serializer: S, entries: &[Entry<'_>]) -> Result<S::Ok, S::Error> {
    let present: Vec<_> = entries.iter().filter_map(|&(key, value)| Some((key, value?))).collect();
    serializer.collect_map(present)
}

/// Reads a map into the slots of its keys. Any other key is an error, since it would be lost.
pub fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
    slots: &mut [(&'static str, &mut dyn Slot)],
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

impl<T: DeserializeOwned> Slot for Option<T> {
    fn is_filled(&self) -> bool {
        self.is_some()
    }

    fn fill(
        &mut self,
        deserializer: &mut dyn erased_serde::Deserializer<'_>,
    ) -> Result<(), erased_serde::Error> {
        erased_serde::deserialize(deserializer).map(|value| *self = Some(value))
    }
}

impl<'de> DeserializeSeed<'de> for &mut (dyn Slot + '_) {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.fill(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))
            .map_err(de::Error::custom)
    }
}

struct Fields<'a, 'b>(&'a mut [(&'static str, &'b mut dyn Slot)]);

impl<'de> Visitor<'de> for Fields<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys: Vec<_> = self.0.iter().map(|(key, _)| *key).collect();
        write!(f, "an object with keys among [{}]", keys.join(", "))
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
            let Some((key, slot)) = self.0.iter_mut().find(|(key, _)| *key == given) else {
                let expected: &dyn de::Expected = &self;
                return Err(de::Error::custom(format_args!(
                    "unknown key `{given}`, expected {expected}"
                )));
            };
            if slot.is_filled() {
                return Err(de::Error::duplicate_field(key));
            }
            map.next_value_seed(&mut **slot).map_err(|error| within(key, &error))?;
        }
        Ok(())
    }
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
    pub fn get<T: serde::Serialize>(value: &T) -> Option<&dyn erased_serde::Serialize> {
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
    pub fn get<T: serde::Serialize + super::Omissible>(
        value: &T,
    ) -> Option<&dyn erased_serde::Serialize> {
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
#[doc(hidden)]
#[macro_export]
macro_rules! __json {
    ($name:ident as $field:ident) => {
        $crate::__json_as!($name, _, |value| &value.$field, |$field| Self { $field });
    };
    (struct $name:ident { $($presence:ident $field:ident: $key:literal),* $(,)? }) => {
        impl $crate::runtime::json::Serialize for $name {
            fn serialize<S: $crate::runtime::json::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::runtime::json::serialize(serializer, &[$(($key, $crate::runtime::json::$presence::get(&self.$field))),*])
            }
        }

        impl<'de> $crate::runtime::json::Deserialize<'de> for $name {
            fn deserialize<D: $crate::runtime::json::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $(let mut $field = None;)*
                $crate::runtime::json::deserialize(deserializer, &mut [$(($key, &mut $field)),*])?;
                Ok(Self { $($field: $crate::runtime::json::$presence::take::<_, D::Error>($field, $key)?),* })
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
    (@get) => { &true };
    (@get $content:ident) => { $content };
    (@wrap $variant:ident) => { |_: $crate::runtime::json::Present| Self::$variant };
    (@wrap $variant:ident $content:ident) => { Self::$variant };
}
