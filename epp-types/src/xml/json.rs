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
use crate::runtime::LocalName;
use crate::runtime::json::{self, Entry, Slots, optional, within};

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
    let is_envelope = *namespace == crate::epp::NAMESPACE;
    if is_envelope { name.to_owned() } else { format!("{}:{name}", namespace.label) }
}

/// Writes a map in which an element stands under its own name, between other keys.
pub fn serialize_with_element<S: Serializer>(
    serializer: S,
    before: &[Entry<'_>],
    element: &AnyElement,
    after: &[Entry<'_>],
) -> Result<S::Ok, S::Error> {
    let is_built_in = |namespace: &Namespace| {
        Namespace::built_in().iter().any(|known| std::ptr::eq(*known, namespace))
    };
    let xml;
    let (key, value): (String, &dyn json::Field) = match &element.stored {
        Stored::Typed(typed) if is_built_in(typed.name().0) => {
            (key_of(typed.name().0, typed.name().1), typed.as_json())
        }
        // Only built-in types can be found again by their key, so a user's are stored as XML.
        _ => {
            xml = element.to_xml();
            (XML_KEY.to_owned(), &xml)
        }
    };
    json::serialize(serializer, &[before, &[(&key, Some(value))], after].concat())
}

impl Serialize for AnyElement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_with_element(serializer, &[], self, &[])
    }
}

impl Serialize for Frame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let dialect = (!self.dialect.names().is_empty()).then_some(&self.dialect as _);
        serialize_with_element(serializer, &[], &self.root, &[(DIALECT_KEY, dialect)])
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

enum TypedSeed {
    Global(FromJson),
    Local(LocalName),
}

impl<'de> DeserializeSeed<'de> for TypedSeed {
    type Value = Box<dyn Typed>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let json = &mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer);
        let typed = match self {
            Self::Global(from_json) => from_json(json),
            Self::Local(name) => name.read_json(json),
        };
        typed.map_err(de::Error::custom)
    }
}

fn read_element<'de, A: MapAccess<'de>>(key: &str, map: &mut A) -> Result<AnyElement, A::Error> {
    if key == XML_KEY {
        return map.next_value::<RawXml>().map(AnyElement::from);
    }
    let (label, name) = key.split_once(':').unwrap_or((key, key));
    let namespace = Namespace::built_in().iter().find(|namespace| namespace.label == label);
    let seed = namespace.and_then(|namespace| match namespace.element(name) {
        Some(element) => Some(TypedSeed::Global(element.from_json)),
        None => LocalName::find(namespace, name).map(TypedSeed::Local),
    });
    match seed {
        Some(seed) => map.next_value_seed(seed).map(AnyElement::typed),
        None => Err(de::Error::custom(
            "no element has this name; give an unknown one as {\"xml\": \"<…>\"}",
        )),
    }
}

/// Reads a map of one element, and its other keys into their slots.
pub fn deserialize_with_element<'de, D: Deserializer<'de>>(
    deserializer: D,
    slots: &mut Slots<'_>,
) -> Result<AnyElement, D::Error> {
    deserializer.deserialize_any(ElementVisitor(slots))
}

struct ElementVisitor<'a, 'b>(&'a mut Slots<'b>);

impl<'de> Visitor<'de> for ElementVisitor<'_, '_> {
    type Value = AnyElement;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with one key")?;
        if !self.0.is_empty() {
            write!(f, " beside [{}]", json::keys(self.0))?;
        }
        f.write_str(": an element's name such as \"domain:info\", or \"xml\"")
    }

    // serde's own message would quote the text, which may be a credential that lacks its element.
    fn visit_str<E: de::Error>(self, _: &str) -> Result<AnyElement, E> {
        Err(E::invalid_type(de::Unexpected::Other("string"), &self))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<AnyElement, A::Error> {
        let mut element = None;
        while let Some(key) = map.next_key::<String>()? {
            if json::fill_slot(self.0, &key, &mut map)? {
                continue;
            }
            if element.is_some() {
                let further = format!("a further key `{key}`");
                return Err(de::Error::invalid_value(de::Unexpected::Other(&further), &self));
            }
            element = Some(read_element(&key, &mut map).map_err(|error| within(&key, &error))?);
        }
        element.ok_or_else(|| de::Error::invalid_length(0, &self))
    }
}

impl<'de> Deserialize<'de> for Frame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut dialect = None;
        let root = deserialize_with_element(deserializer, &mut [(DIALECT_KEY, &mut dialect)])?;
        Ok(Self { root, dialect: dialect.unwrap_or_default() })
    }
}

impl<'de> Deserialize<'de> for AnyElement {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_with_element(deserializer, &mut [])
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
        ElementVisitor(&mut []).visit_map(map).map(Node::Element)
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

impl<T: Serialize + 'static> Serialize for Nillable<T> {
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

impl<'de, T: DeserializeOwned + 'static> Deserialize<'de> for Nillable<T> {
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
