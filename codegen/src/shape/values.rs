//! The Rust types of simple values: enumerations, named numbers and secrets.

use super::items::{Planner, choose_name};
use super::{Body, NamedValue, Scalar, Value};
use crate::error::Result;
use crate::model::{Primitive, SchemaId, TypeId, Variety};
use crate::names::{Case, Scope};

/// A name that ends in one of these, in any case, holds a secret even without a manifest.
const SECRET_ENDINGS: [&str; 7] =
    ["pw", "password", "passwd", "passphrase", "authinfo", "authcode", "secret"];

pub(super) fn sounds_secret(name: &str) -> bool {
    let name = name.to_ascii_lowercase().replace(['-', '_'], "");
    SECRET_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

impl Planner<'_> {
    pub(super) fn find_secret_types(&mut self) {
        let model = self.model;
        for schema in model.schema_ids() {
            let holds_text = |id: TypeId| {
                model.simple(id).is_some()
                    || model.complex(id).is_some_and(|complex| complex.text.is_some())
            };
            let section = self.section(schema);
            let types = model.types_of(schema);
            self.secret_types.extend(
                types.iter().filter(|&&id| holds_text(id) && section.secrets.has(&model[id].path)),
            );

            // The text of an element with attributes can only be a secret for all of its type.
            let elements =
                types.iter().flat_map(|&id| model.children_of(id)).chain(&model[schema].elements);
            let by_name = elements
                .filter(|element| sounds_secret(&element.name))
                .map(|element| element.type_id);
            self.secret_types.extend(
                by_name
                    .filter(|&id| model[id].schema == Some(schema) && model.complex(id).is_some()),
            );
        }
    }

    pub(super) fn is_secret_type(&self, id: TypeId) -> bool {
        std::iter::successors(Some(id), |&id| self.model[id].base)
            .any(|id| self.secret_types.contains(&id))
    }

    pub(super) fn value(&self, rule: TypeId, is_secret: bool) -> Value {
        match self.scalar(rule) {
            Scalar::STRING if is_secret || self.is_secret_type(rule) => {
                Value { rust: Scalar::Secret, rule }
            }
            rust => Value { rust, rule },
        }
    }

    fn scalar(&self, id: TypeId) -> Scalar {
        let Some(simple) = self.model.simple(id) else { return Scalar::STRING };
        if let Some(&item) = simple.enumerated_by.and_then(|owner| self.of_type.get(&owner)) {
            return Scalar::Item(item);
        }
        match &simple.variety {
            // A pattern may ask for a spelling, such as leading zeros, that a number wouldn't keep.
            _ if !simple.facets.patterns.is_empty() => Scalar::STRING,
            Variety::Atomic(built_in) if built_in.primitive != Primitive::Lexical => {
                Scalar::Primitive(built_in.primitive)
            }
            Variety::List(item) => Scalar::List(Box::new(self.scalar(*item))),
            Variety::Atomic(_) | Variety::Union(_) => Scalar::STRING,
        }
    }

    /// The item that a simple type's own list of values calls for, if any.
    pub(super) fn enumeration(&self, schema: SchemaId, id: TypeId) -> Result<Option<Body>> {
        let Some(simple) = self.model.simple(id).filter(|simple| simple.enumerated_by == Some(id))
        else {
            return Ok(None);
        };
        let Variety::Atomic(built_in) = simple.variety else { return Ok(None) };
        let (names, path) = (&self.section(schema).fields, &self.model[id].path);
        let values =
            simple.facets.values.iter().map(|listed| (listed, format!("{path}/{}", listed.value)));
        let name =
            |mut scope: Scope,
             values: &mut dyn Iterator<Item = (&crate::model::Listed, String)>| {
                let named = values.map(|(listed, path)| {
                    let name = choose_name(
                        &mut scope,
                        names,
                        &path,
                        &[&listed.value, &format!("{} value", listed.value)],
                    );
                    let doc = if listed.doc.is_empty() {
                        format!("The value \"{}\".", listed.value)
                    } else {
                        listed.doc.clone()
                    };
                    Ok(NamedValue {
                        name: name.map_err(|message| self.manifest_error(schema, message))?,
                        value: listed.value.clone(),
                        doc,
                    })
                });
                named.collect::<Result<Vec<_>>>()
            };
        Ok(match built_in.primitive {
            Primitive::Text => Some(Body::Enumeration(name(
                Scope::new(Case::Pascal, &["Other", "Self"]),
                &mut values.clone(),
            )?)),
            // Numbers are only worth a type once the manifest names them.
            Primitive::Integer(integer) => {
                let fits = |value: &str| {
                    value
                        .parse::<i128>()
                        .is_ok_and(|number| integer_range(integer).contains(&number))
                };
                let named = name(
                    Scope::new(Case::Shouty, &[]),
                    &mut values
                        .filter(|(listed, path)| fits(&listed.value) && names.get(path).is_some()),
                )?;
                (!named.is_empty()).then_some(Body::Number(integer, named))
            }
            _ => None,
        })
    }
}

fn integer_range(integer: &str) -> std::ops::Range<i128> {
    let span = 1_i128 << integer[1..].parse::<u32>().unwrap_or(64);
    if integer.starts_with('u') { 0..span } else { -span / 2..span / 2 }
}
