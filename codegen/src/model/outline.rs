//! The model as text, to compare two schemas by what they mean on the wire.

use std::ops::Bound;

use super::{
    Complex, Element, Kind, Model, Namespaces, Occurs, Particle, SchemaId, Simple, Term, TypeId,
    Variety,
};

impl Model {
    /// One line for each global element and each type, sorted.
    pub(crate) fn outline(&self, schema: SchemaId) -> Vec<String> {
        let outline = Outline { model: self, schema };
        let elements = self[schema]
            .elements
            .iter()
            .map(|element| format!("element {}", outline.element(element)));
        let types = self
            .types_of(schema)
            .into_iter()
            .map(|id| format!("type {} = {}", self[id].path, outline.definition(id)));
        elements.chain(types).collect()
    }

    /// What a type allows, in words that are alike in a copy of its schema.
    pub(crate) fn outline_of_type(&self, id: TypeId) -> String {
        match self[id].schema {
            Some(schema) => Outline { model: self, schema }.definition(id),
            None => self[id].path.clone(),
        }
    }
}

struct Outline<'a> {
    model: &'a Model,
    schema: SchemaId,
}

impl Outline<'_> {
    fn name(&self, uri: &str, name: &str) -> String {
        if uri == self.model[self.schema].uri {
            name.to_owned()
        } else {
            format!("{{{uri}}}{name}")
        }
    }

    fn type_name(&self, id: TypeId) -> String {
        match (self.model[id].schema, &self.model[id].path) {
            (Some(schema), path) => self.name(&self.model[schema].uri, path),
            (None, name) => format!("xs:{name}"),
        }
    }

    fn element(&self, element: &Element) -> String {
        let nillable = if element.is_nillable { " nillable" } else { "" };
        let name = self.name(&element.namespace, &element.name);
        format!(
            "{name}: {}{nillable}{}",
            self.type_name(element.type_id),
            default(element.default.as_ref())
        )
    }

    fn definition(&self, id: TypeId) -> String {
        match &self.model[id].kind {
            Kind::Any => "anything".to_owned(),
            Kind::Simple(simple) => self.simple(simple),
            Kind::Complex(complex) => self.complex(complex),
        }
    }

    fn simple(&self, Simple { variety, facets, .. }: &Simple) -> String {
        let mut parts = vec![match variety {
            Variety::Atomic(built_in) => format!("xs:{}", built_in.name),
            Variety::List(item) => format!("list of {}", self.type_name(*item)),
            Variety::Union(members) => format!(
                "union of {}",
                members.iter().map(|&id| self.type_name(id)).collect::<Vec<_>>().join(", ")
            ),
        }];
        parts.extend(facets.whitespace.map(|whitespace| format!("whiteSpace={whitespace:?}")));
        let counts = [
            ("minLength", facets.min_length),
            ("maxLength", facets.max_length),
            ("totalDigits", facets.total_digits),
            ("fractionDigits", facets.fraction_digits),
        ];
        parts.extend(
            counts.into_iter().filter_map(|(facet, count)| Some(format!("{facet}={}", count?))),
        );
        for (side, bound) in [("min", &facets.min), ("max", &facets.max)] {
            match bound {
                Bound::Included(value) => parts.push(format!("{side}Inclusive={value}")),
                Bound::Excluded(value) => parts.push(format!("{side}Exclusive={value}")),
                Bound::Unbounded => {}
            }
        }
        parts.extend(facets.patterns.iter().map(|(source, _)| format!("pattern={source}")));
        let mut values: Vec<_> = facets.values.iter().map(|listed| &listed.value).collect();
        values.sort();
        parts.extend((!values.is_empty()).then(|| format!("values={values:?}")));
        parts.join(" ")
    }

    fn complex(&self, complex: &Complex) -> String {
        let attributes = complex.attributes.iter().map(|attribute| {
            let name = if attribute.namespace.is_empty() {
                attribute.name.clone()
            } else {
                format!("{{{}}}{}", attribute.namespace, attribute.name)
            };
            let optional = if attribute.is_required { "" } else { "?" };
            format!(
                "@{name}{optional}: {}{}",
                self.type_name(attribute.type_id),
                default(attribute.default.as_ref())
            )
        });
        let mut parts: Vec<_> = attributes.collect();
        parts.sort();
        parts.extend(complex.has_any_attribute.then(|| "@*".to_owned()));
        parts.extend(complex.is_mixed.then(|| "mixed".to_owned()));
        parts.extend(complex.text.map(|text| format!("text: {}", self.type_name(text))));
        parts.extend(complex.children.as_ref().map(|children| self.particle(children)));
        format!("{{{}}}", parts.join("; "))
    }

    fn particle(&self, particle: &Particle) -> String {
        let join = |parts: &[Particle], separator: &str| {
            parts.iter().map(|part| self.particle(part)).collect::<Vec<_>>().join(separator)
        };
        let term = match &particle.term {
            Term::Element(element) => self.element(element),
            Term::Sequence(parts) => format!("({})", join(parts, ", ")),
            Term::Choice(parts) => format!("[{}]", join(parts, " | ")),
            Term::Any(wildcard) => {
                let skipped = if wildcard.is_skipped { " skipped" } else { "" };
                match &wildcard.namespaces {
                    Namespaces::Any => format!("any{skipped}"),
                    Namespaces::OtherThan(schema) => {
                        format!("any{skipped} outside {}", self.model[*schema].uri)
                    }
                    Namespaces::OneOf(uris) => format!("any{skipped} in {uris:?}"),
                }
            }
        };
        match particle.occurs {
            Occurs::ONCE => term,
            Occurs { min, max } => {
                format!("{term} {min}..{}", max.map(|max| max.to_string()).unwrap_or_default())
            }
        }
    }
}

fn default(value: Option<&String>) -> String {
    value.map(|value| format!(" = {value:?}")).unwrap_or_default()
}
