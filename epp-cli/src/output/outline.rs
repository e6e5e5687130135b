//! Any typed value as labelled lines. It goes by the value's JSON, so no field can be forgotten.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::{LABEL, harmless, paint};

const LABEL_WIDTH: usize = 18;

/// Plain words for the tersest names on the wire.
const LABELS: &[(&str, &str)] = &[
    ("acDate", "action date"),
    ("acID", "acting party"),
    ("addr", "address"),
    ("authInfo", "transfer code"),
    ("cc", "country"),
    ("clID", "registrar"),
    ("consentForPublishing", "consent"),
    ("crDate", "created"),
    ("crID", "created by"),
    ("dcp", "data policy"),
    ("dsData", "DS"),
    ("exDate", "expires"),
    ("extURI", "extension"),
    ("host", "host under it"),
    ("hostAddr", "address"),
    ("hostAttr", "name server"),
    ("hostName", "name"),
    ("hostObj", "name server"),
    ("keyData", "DNSKEY"),
    ("lang", "language"),
    ("objURI", "object"),
    ("org", "organisation"),
    ("paDate", "finished"),
    ("pc", "postcode"),
    ("postalInfo", "postal"),
    ("qDate", "queued"),
    ("reDate", "requested"),
    ("reID", "requested by"),
    ("rgpStatus", "grace status"),
    ("sp", "state"),
    ("svDate", "server time"),
    ("svID", "server"),
    ("trDate", "transferred"),
    ("trStatus", "transfer"),
    ("upDate", "updated"),
    ("upID", "updated by"),
    ("voice", "phone"),
];

/// Keys that only wrap others.
const WRAPPERS: [&str; 7] =
    ["ns", "records", "resData", "infData", "svcMenu", "svcExtension", "person"];

/// JSON with its keys in order, which `serde_json::Value` doesn't keep.
#[derive(Deserialize)]
#[serde(untagged)]
enum Tree {
    List(Vec<Tree>),
    Fields(#[serde(deserialize_with = "in_order")] Vec<(String, Tree)>),
    Leaf(serde_json::Value),
}

fn in_order<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Tree)>, D::Error> {
    struct InOrder;
    impl<'de> Visitor<'de> for InOrder {
        type Value = Vec<(String, Tree)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(InOrder)
}

/// The styled lines for a value that serialises as an object.
pub(crate) fn outline(value: &impl Serialize) -> Vec<String> {
    let mut lines = Vec::new();
    push(&mut lines, "", &Tree::of(value), 0);
    lines
}

/// A record's values in one line, with tabs between them.
pub(crate) fn columns(value: &impl Serialize) -> String {
    fn leaves(tree: &Tree, separator: &str) -> String {
        let parts: Vec<_> = match tree {
            Tree::List(items) => items.iter().map(|item| leaves(item, ",")).collect(),
            Tree::Fields(fields) => fields.iter().map(|(_, field)| leaves(field, ",")).collect(),
            Tree::Leaf(_) => leaf(tree).into_iter().map(harmless).collect(),
        };
        parts.join(separator)
    }
    leaves(&Tree::of(value), "\t")
}

impl Tree {
    fn of(value: &impl Serialize) -> Self {
        let tree = serde_json::to_string(value).and_then(|json| serde_json::from_str(&json));
        tree.unwrap_or_else(|error| Self::Leaf(format!("(can't be shown: {error})").into()))
    }
}

fn label(key: &str) -> &str {
    LABELS.iter().find(|(wire, _)| *wire == key).map_or(key, |(_, label)| label)
}

fn push(lines: &mut Vec<String>, key: &str, tree: &Tree, depth: usize) {
    let label = label(key);
    let indent = "  ".repeat(depth);
    match (tree, inline(key, tree)) {
        (Tree::List(items), _) => items.iter().for_each(|item| push(lines, key, item, depth)),
        (Tree::Fields(fields), _)
            if key.is_empty() || key.contains(':') || WRAPPERS.contains(&key) =>
        {
            fields.iter().for_each(|(key, field)| push(lines, key, field, depth));
        }
        (_, Some(text)) => {
            let gap = LABEL_WIDTH.saturating_sub(indent.len() + label.len()).max(1);
            lines.push(format!("{indent}{}{:gap$}{}", paint(LABEL, label), "", harmless(text)));
        }
        (Tree::Fields(fields), None) => {
            lines.push(format!("{indent}{}", paint(LABEL, label)));
            fields.iter().for_each(|(key, field)| push(lines, key, field, depth + 1));
        }
        (Tree::Leaf(_), None) => {}
    }
}

/// The value in one line, if it fits one: a leaf, a DNS record, or a text with attributes.
fn inline(key: &str, tree: &Tree) -> Option<String> {
    let fields = match tree {
        Tree::Fields(fields) => fields,
        other => return leaf(other),
    };
    if let [(only, inner)] = &fields[..]
        && matches!(only.as_str(), "pw" | "hostName")
    {
        return inline(only, inner);
    }
    if key == "disclose" {
        let (flag, parts) = fields.split_first()?;
        let parts: Vec<_> = parts.iter().map(|(key, _)| label(key)).collect();
        return Some(format!("{} ({})", leaf(&flag.1)?, parts.join(", ")));
    }
    let leaves = fields.iter().map(|(key, field)| Some((key.as_str(), leaf(field)?)));
    let mut leaves = leaves.collect::<Option<Vec<_>>>()?;
    if matches!(key, "dsData" | "keyData") {
        return Some(leaves.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" "));
    }
    let position = |wanted| leaves.iter().position(|(key, _)| *key == wanted);
    let (_, main) = leaves.remove(position("s").or_else(|| position("value"))?);
    leaves.retain(|(key, text)| !text.is_empty() && *key != "lang");
    let rest = leaves.into_iter().map(|(key, text)| match key {
        "value" | "type" | "ip" | "unit" => text,
        _ => format!("{key} {text}"),
    });
    let rest = rest.collect::<Vec<_>>().join(", ");
    Some(if rest.is_empty() { main } else { format!("{main} ({rest})") })
}

fn leaf(tree: &Tree) -> Option<String> {
    match tree {
        Tree::Leaf(serde_json::Value::String(text)) => Some(text.clone()),
        Tree::Leaf(serde_json::Value::Bool(flag)) => Some(if *flag { "yes" } else { "no" }.into()),
        Tree::Leaf(other) => Some(other.to_string()),
        _ => None,
    }
}
