//! serde for the hand-written types. `docs/types.md` describes the format.

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::any_element::Stored;
use super::namespace::{FromJson, Typed};
use super::{
    AnyAttribute, AnyElement, Decoded, Deviation, Dialect, Element, InterleavedText, Mixed,
    Namespace, Nillable, Node, QName, RawXml, Verbatim,
};
use crate::Frame;
use crate::runtime::json::{self, optional, within};

const XML_KEY: &str = "xml";
const DIALECT_KEY: &str = "dialect";

crate::__json!(struct AnyAttribute { required name: "name", required value: "value" });
crate::__json!(Mixed as nodes);
crate::__json_as!(InterleavedText, Vec<String>, |text| text.pieces(), |pieces| Self::from_pieces(
    pieces
));
crate::__json_as!(QName, String, |name| &name.to_string(), |name| {
    let (namespace, local_name) =
        name.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')).unwrap_or(("", &name));
    Self::new(namespace, local_name)
});
crate::__json_as!(RawXml, String, |xml| xml.as_str(), |xml| xml
    .parse()
    .map_err(de::Error::custom)?);
crate::__json_as!(Dialect, Vec<String>, |dialect| dialect.names(), |names| Self::new(names)
    .map_err(de::Error::custom)?);

impl Serialize for Deviation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("path", self.path()), ("message", self.message())])
    }
}

/// What `epp decode` prints.
impl Serialize for Decoded<Frame> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json::serialize(
            serializer,
            &[
                ("frame", Some(&self.value)),
                ("deviations", Some(&self.deviations)),
                ("untyped", Some(&self.untyped)),
            ],
        )
    }
}

fn key_of(namespace: &Namespace, name: &str) -> String {
    if namespace.label == name { name.to_owned() } else { format!("{}:{name}", namespace.label) }
}

fn serialize_element<S: Serializer>(
    element: &AnyElement,
    dialect: &[&str],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let is_built_in = |namespace: &Namespace| {
        Namespace::built_in().iter().any(|known| std::ptr::eq(*known, namespace))
    };
    let xml;
    let entry: (String, &dyn erased_serde::Serialize) = match &element.stored {
        Stored::Typed(typed) if is_built_in(typed.name().0) => {
            (key_of(typed.name().0, typed.name().1), typed.as_json())
        }
        // Only built-in types can be found again by their key, so a user's are stored as XML.
        _ => {
            xml = element.unchecked_xml();
            (XML_KEY.to_owned(), &xml)
        }
    };
    let dialect = (!dialect.is_empty())
        .then(|| (DIALECT_KEY.to_owned(), &dialect as &dyn erased_serde::Serialize));
    serializer.collect_map([entry].into_iter().chain(dialect).collect::<Vec<_>>())
}

impl Serialize for AnyElement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_element(self, &[], serializer)
    }
}

impl Serialize for Frame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_element(&self.root, self.dialect.names(), serializer)
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Element(element) => element.serialize(serializer),
        }
    }
}

struct TypedSeed(FromJson);

impl<'de> DeserializeSeed<'de> for TypedSeed {
    type Value = Box<dyn Typed>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        self.0(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))
            .map_err(de::Error::custom)
    }
}

fn read_element<'de, A: MapAccess<'de>>(key: &str, map: &mut A) -> Result<AnyElement, A::Error> {
    if key == XML_KEY {
        return map.next_value::<RawXml>().map(AnyElement::from);
    }
    let (label, name) = key.split_once(':').unwrap_or((key, key));
    let namespace = Namespace::built_in().iter().find(|namespace| namespace.label == label);
    match namespace.and_then(|namespace| namespace.element(name)) {
        Some(element) => map.next_value_seed(TypedSeed(element.from_json)).map(AnyElement::typed),
        None => Err(de::Error::custom(
            "no element has this name; give an unknown one as {\"xml\": \"<…>\"}",
        )),
    }
}

/// Reads a map of one element, and for a frame its dialect.
struct ElementVisitor {
    takes_dialect: bool,
}

impl<'de> Visitor<'de> for ElementVisitor {
    type Value = Frame;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with one key: an element's name such as \"domain:info\", or \"xml\"")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Frame, A::Error> {
        let (mut root, mut dialect) = (None, None);
        while let Some(key) = map.next_key::<String>()? {
            if self.takes_dialect && key == DIALECT_KEY && dialect.is_none() {
                dialect = Some(map.next_value().map_err(|error| within(&key, &error))?);
            } else if root.is_none() {
                root = Some(read_element(&key, &mut map).map_err(|error| within(&key, &error))?);
            } else {
                return Err(de::Error::invalid_value(
                    de::Unexpected::Other(&format!("a further key `{key}`")),
                    &self,
                ));
            }
        }
        let root = root.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        Ok(Frame { root, dialect: dialect.unwrap_or_default() })
    }
}

impl<'de> Deserialize<'de> for Frame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ElementVisitor { takes_dialect: true })
    }
}

impl<'de> Deserialize<'de> for AnyElement {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_map(ElementVisitor { takes_dialect: false })
            .map(|frame| frame.root)
    }
}

struct NodeVisitor;

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a text or an element")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        Ok(Node::Text(text.to_owned()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Node, A::Error> {
        ElementVisitor { takes_dialect: false }
            .visit_map(map)
            .map(|frame| Node::Element(frame.root))
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor)
    }
}

impl<T: Element> Serialize for Verbatim<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json::serialize(serializer, &[(XML_KEY, Some(self.xml())), ("value", Some(&**self))])
    }
}

impl<'de, T: Element> Deserialize<'de> for Verbatim<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (mut xml, mut value) = (None::<RawXml>, None::<T>);
        json::deserialize(deserializer, &mut [(XML_KEY, &mut xml), ("value", &mut value)])?;
        let verbatim = Self::try_from(json::required::take::<_, D::Error>(xml, XML_KEY)?)
            .map_err(de::Error::custom)?;
        match value {
            Some(value) if value != *verbatim => {
                Err(de::Error::custom("`value` differs from `xml`, and only `xml` is written"))
            }
            _ => Ok(verbatim),
        }
    }
}

impl<T: Serialize> Serialize for Nillable<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => json::serialize(serializer, &[("value", Some(value))]),
            Self::Nil(attributes) => json::serialize(
                serializer,
                &[("nil", Some(&true)), ("attributes", optional::get(attributes))],
            ),
        }
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Nillable<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (mut value, mut nil, mut attributes) = (None, None::<json::Present>, None);
        json::deserialize(
            deserializer,
            &mut [("value", &mut value), ("nil", &mut nil), ("attributes", &mut attributes)],
        )?;
        let nil = (nil.is_some() || attributes.is_some())
            .then(|| Self::Nil(attributes.unwrap_or_default()));
        json::choose([value.map(Self::Value), nil], &["value", "nil"])
    }
}
