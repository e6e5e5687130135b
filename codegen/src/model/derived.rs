//! Turns an element's abstract type into a choice among the types that `xsi:type` may name.

use std::collections::BTreeSet;

use super::{Complex, Element, Kind, Model, Occurs, Particle, Term, Type, TypeId};

/// `named` are the types that a document can name.
pub(super) fn offer_derived_types(model: &mut Model, named: &[TypeId]) {
    let globals = model.schemas.iter().flat_map(|schema| &schema.elements);
    let children = (0..model.types.len()).flat_map(|id| model.children_of(TypeId(id)));
    let in_use: BTreeSet<_> = globals
        .chain(children)
        .map(|element| element.type_id)
        .filter(|&id| model[id].is_abstract)
        .collect();
    for base in in_use {
        let derives =
            |id: TypeId| std::iter::successors(Some(id), |&id| model[id].base).any(|id| id == base);
        let derived = named.iter().filter(|&&id| !model[id].is_abstract && derives(id));
        let mut branches: Vec<_> =
            derived.filter_map(|&id| branch(model, id, &model[id].path)).collect();
        let fallback = add_fallback(model, base);
        branches.extend(branch(model, fallback, "base"));
        model.types[base.0].kind = Kind::Complex(Complex {
            children: Some(Particle::new(Occurs::ONCE, Term::Choice(branches))),
            is_chosen_by_type: true,
            ..Complex::default()
        });
    }
}

/// A copy of an abstract type's own content, for an element that names no known type.
fn add_fallback(model: &mut Model, base: TypeId) -> TypeId {
    let Type { schema, path, kind, .. } = &model[base];
    model.types.push(Type {
        schema: *schema,
        path: format!("{path}/base"),
        is_anonymous: true,
        is_abstract: false,
        doc: format!(
            "What `{path}` itself has, where `xsi:type` names no known type. It can't be sent."
        ),
        base: Some(base),
        kind: kind.clone(),
    });
    TypeId(model.types.len() - 1)
}

fn branch(model: &Model, id: TypeId, name: &str) -> Option<Particle> {
    let Type { schema, doc, .. } = &model[id];
    let element = Element {
        namespace: model[(*schema)?].uri.clone(),
        name: name.to_owned(),
        type_id: id,
        declared_in: (*schema)?,
        is_global: false,
        is_nillable: false,
        default: None,
        doc: if doc.is_empty() { format!("The type `{name}`.") } else { doc.clone() },
    };
    Some(Particle::new(Occurs::ONCE, Term::Element(element)))
}
