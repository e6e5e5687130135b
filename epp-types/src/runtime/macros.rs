//! The impls that are alike for every generated type of a kind.

/// Gives an enumeration with an `Other(String)` variant its wire spellings.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident { $($variant:ident: $text:literal),* $(,)? }) => {
        impl $name {
            /// The values that the schema lists, as they are spelled on the wire.
            pub const VALUES: &'static [&'static str] = &[$($text),*];

            /// The value as it is spelled on the wire.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)*
                    Self::Other(text) => text,
                }
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                match text {
                    $($text => Self::$variant,)*
                    _ => Self::Other(text.to_owned()),
                }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::runtime::Value for $name {
            fn parse(text: ::std::borrow::Cow<'_, str>) -> Result<Self, ::std::borrow::Cow<'_, str>> {
                Ok(Self::from(&*text))
            }

            fn text(&self) -> ::std::borrow::Cow<'_, str> {
                self.as_str().into()
            }
        }

        $crate::__json_as!($name, String, |value| value.as_str(), |text| Self::from(&*text));
    };
}

/// Makes a newtype read, write and print as the number inside it.
#[doc(hidden)]
#[macro_export]
macro_rules! __named_number {
    ($name:ident($number:ty)) => {
        impl From<$number> for $name {
            fn from(number: $number) -> Self {
                Self(number)
            }
        }

        impl From<$name> for $number {
            fn from(value: $name) -> Self {
                value.0
            }
        }

        impl PartialEq<$number> for $name {
            fn eq(&self, number: &$number) -> bool {
                self.0 == *number
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, f)
            }
        }

        impl $crate::runtime::Value for $name {
            fn parse(
                text: ::std::borrow::Cow<'_, str>,
            ) -> Result<Self, ::std::borrow::Cow<'_, str>> {
                $crate::runtime::Value::parse(text).map(Self)
            }

            fn text(&self) -> ::std::borrow::Cow<'_, str> {
                $crate::runtime::Value::text(&self.0)
            }
        }

        $crate::__json_as!($name, $number, |value| &value.0, |number| Self(number));
    };
}

/// Lets a string stand for a type that needs nothing else, through its constructor.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_text {
    ($name:ident::$constructor:ident) => {
        $crate::__from_text!($name::$constructor: &str, &String, String);
    };
    ($name:ident::$constructor:ident, secret) => {
        $crate::__from_text!($name::$constructor: &str, &String, String, $crate::Secret, &$crate::Secret);
    };
    ($name:ident::$constructor:ident: $($text:ty),*) => {
        $(impl From<$text> for $name {
            fn from(text: $text) -> Self {
                Self::$constructor(text)
            }
        })*
    };
}

/// Without the `serde` feature, the JSON impls vanish, so generated code needs no feature itself.
#[cfg(not(feature = "serde"))]
mod without_json {
    #[doc(hidden)]
    #[macro_export]
    macro_rules! __json_as {
        ($($ignored:tt)*) => {};
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __json {
        ($($ignored:tt)*) => {};
    }
}
