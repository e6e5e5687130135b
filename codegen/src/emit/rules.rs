//! Each simple type's facets, as a static.

use std::ops::Bound;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::paths::number;
use super::{Emitter, doc};
use crate::model::{Simple, TypeId, Variety};
use crate::names::ident;
use crate::pattern::{Class, Pattern};

impl Emitter<'_> {
    pub(super) fn rules(&self) -> Option<TokenStream> {
        let module = &self.plan[self.module];
        let rules = module.rules.iter().filter_map(|(id, name)| {
            let (own, name) = (&self.model[*id], ident(name));
            let doc = doc(&format!("`{}`. {}", own.path, own.doc));
            let value = self.simple_type(*id, self.model.simple(*id)?);
            Some(quote! { #doc pub static #name: rt::SimpleType = #value; })
        });
        let simple_types = module.rules.iter().filter_map(|(id, _)| self.model.simple(*id));
        let parsed: Vec<_> = simple_types.flat_map(|simple| &simple.facets.patterns).collect();
        let patterns = if parsed.iter().any(|(_, pattern)| pattern.has_class()) {
            Some(quote! { use super::rt::pattern::{Class::*, Pattern::*}; })
        } else {
            (!parsed.is_empty()).then(|| quote! { use super::rt::pattern::Pattern::*; })
        };
        (!module.rules.is_empty()).then(|| {
            quote! {
                #[doc = " The rules that values are checked against before they are sent."]
                pub mod rules {
                    use super::rt;
                    #patterns
                    #(#rules)*
                }
            }
        })
    }

    fn simple_type(&self, id: TypeId, Simple { variety, facets, .. }: &Simple) -> TokenStream {
        let name = format!("{}:{}", self.plan[self.module].label, self.model[id].path);
        let mut value = match variety {
            Variety::Atomic(built_in) => {
                let base = ident(built_in.rule);
                quote! { rt::xs::#base.named(#name) }
            }
            Variety::List(item) => {
                let item = self.rule(*item, true);
                quote! { rt::SimpleType::list(#name, #item) }
            }
            Variety::Union(members) => {
                let members = members.iter().map(|&member| self.rule(member, true));
                quote! { rt::SimpleType::union(#name, &[#(#members),*]) }
            }
        };
        if let Some(whitespace) = facets.whitespace {
            let variant = ident(&format!("{whitespace:?}"));
            value.extend(quote! { .whitespace(rt::Whitespace::#variant) });
        }
        // XSD lets a qualified name of any length pass.
        let has_length = !matches!(variety, Variety::Atomic(base) if base.rule == "Q_NAME");
        let counts = [
            ("min_length", facets.min_length.filter(|_| has_length)),
            ("max_length", facets.max_length.filter(|_| has_length)),
            ("total_digits", facets.total_digits),
            ("fraction_digits", facets.fraction_digits),
        ];
        for (method, count) in counts {
            let method = ident(method);
            value.extend(count.map(number).map(|count| quote! { .#method(#count) }));
        }
        for (side, bound) in [("min", &facets.min), ("max", &facets.max)] {
            let (kind, limit) = match bound {
                Bound::Included(limit) => ("inclusive", limit),
                Bound::Excluded(limit) => ("exclusive", limit),
                Bound::Unbounded => continue,
            };
            let method = ident(&format!("{side}_{kind}"));
            value.extend(quote! { .#method(#limit) });
        }
        let values = facets.values.iter().map(|listed| &listed.value);
        value.extend((!facets.values.is_empty()).then(|| quote! { .one_of(&[#(#values),*]) }));
        let patterns = facets.patterns.iter().map(|(source, parsed)| {
            let parsed = pattern(parsed);
            quote! { (#source, #parsed) }
        });
        value
            .extend((!facets.patterns.is_empty()).then(|| quote! { .patterns(&[#(#patterns),*]) }));
        value
    }
}

fn pattern(parsed: &Pattern) -> TokenStream {
    match parsed {
        Pattern::One(only) => call("One", [class(only)]),
        Pattern::Sequence(parts) => call("Sequence", [slice(parts.iter().map(pattern))]),
        Pattern::Either(branches) => call("Either", [slice(branches.iter().map(pattern))]),
        Pattern::Repeat(inner, min, max) => {
            let (inner, min) = (pattern(inner), Literal::usize_unsuffixed(*min));
            let max = max
                .map(Literal::usize_unsuffixed)
                .map_or_else(|| quote! { usize::MAX }, |max| quote! { #max });
            quote! { Repeat(&#inner, #min, #max) }
        }
    }
}

fn class(parsed: &Class) -> TokenStream {
    let borrowed = |inner: &Class| [quote! { & }, class(inner)].into_iter().collect();
    match parsed {
        Class::Char(only) => quote! { Char(#only) },
        Class::Range(first, last) => quote! { Range(#first, #last) },
        Class::Category(name) => quote! { Category(#name) },
        Class::Word => quote! { Word },
        Class::NameStart => quote! { NameStart },
        Class::NameChar => quote! { NameChar },
        Class::Union(members) => call("Union", [slice(members.iter().map(class))]),
        Class::Not(inner) => call("Not", [borrowed(inner)]),
        Class::Except(inner, excluded) => call("Except", [borrowed(inner), borrowed(excluded)]),
    }
}

fn call<const N: usize>(variant: &str, arguments: [TokenStream; N]) -> TokenStream {
    let variant = ident(variant);
    quote! { #variant(#(#arguments),*) }
}

fn slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote! { &[#(#items),*] }
}
