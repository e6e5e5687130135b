//! The `read` method of a struct or choice.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::paths::{Holder, holder};
use super::slots::{Node, Slot, is_plain_choice, slots, variables};
use crate::model::{Occurs, Wildcard};
use crate::names::ident;
use crate::shape::{Field, ItemId, Name, Part};

/// What an arm of the reader's `match` is for.
#[derive(Clone, Copy, PartialEq)]
enum Test<'a> {
    Named(&'a Name),
    Any(&'a Wildcard),
}

struct Arm<'a> {
    test: Test<'a>,
    guards: Vec<TokenStream>,
    action: TokenStream,
}

/// `name: value`, or the shorthand.
pub(super) fn initializer(name: &Ident, value: &TokenStream) -> TokenStream {
    if *name == value.to_string() {
        quote! { #name }
    } else {
        quote! { #name: #value }
    }
}

/// The reader and the writer have these under the same names.
pub(super) fn attribute_method(field: &Field) -> Ident {
    ident(match holder(field) {
        Holder::Option if field.is_lenient => "expected_attribute",
        Holder::Option => "optional_attribute",
        _ => "attribute",
    })
}

fn is_child(field: &Field) -> bool {
    matches!(field.part, Part::Child(_) | Part::Any(_) | Part::Group(_))
}

impl<'a> Emitter<'a> {
    /// Reads all of an element's content or, `in_round`, one round of a repeated group.
    pub(super) fn read(&self, id: ItemId, in_round: bool) -> TokenStream {
        let item = &self.plan[id];
        let mut variables = variables();
        let whole = Field {
            name: "choice".to_owned(),
            key: String::new(),
            doc: String::new(),
            occurs: Occurs::ONCE,
            is_lenient: false,
            part: Part::Group(id),
        };
        let fields = if item.is_choice() { std::slice::from_ref(&whole) } else { item.fields() };
        let (children, mut others): (Vec<_>, Vec<_>) = fields
            .iter()
            .map(|field| Node::new(self.plan, field, &mut variables))
            .partition(|node| is_child(node.field));
        // Attributes have to be taken before the content is.
        others.sort_by_key(|node| {
            !matches!(node.field.part, Part::Attribute(..) | Part::OtherAttributes)
        });

        let mut body: TokenStream =
            others.iter().map(|node| self.read_attribute_or_text(node)).collect();
        if !fields.iter().any(|field| matches!(field.part, Part::Text { .. } | Part::Mixed(_))) {
            body.extend(self.read_children(&children, id, in_round));
        }
        for Node { variable, .. } in
            others.iter().filter(|node| matches!(node.field.part, Part::Interleaved))
        {
            body.extend(quote! { let #variable = reader.kept_text(); });
        }
        body.extend(if item.is_choice() {
            let (choice, what) = (self.optional_value(&children[0], id), self.describe_item(id));
            let variable = &children[0].variable;
            let binding =
                (!children[0].members.is_empty()).then(|| quote! { let #variable = #choice; });
            quote! { #binding reader.chosen(#variable, #what) }
        } else {
            let mut nodes: Vec<_> = others.iter().chain(&children).collect();
            nodes.sort_by_key(|node| {
                fields.iter().position(|field| std::ptr::eq(field, node.field))
            });
            let (statements, value) = self.assemble(&nodes, id, id);
            quote! { #statements Ok(#value) }
        });
        let method = ident(if in_round { "read_round" } else { "read" });
        quote! { fn #method(reader: &mut rt::Reader<'_>) -> rt::Result<Self> { #body } }
    }

    fn read_attribute_or_text(&self, Node { field, variable, .. }: &Node<'_>) -> TokenStream {
        let value = match &field.part {
            Part::Attribute(name, value) => {
                let (method, name, rule) = (
                    attribute_method(field),
                    self.attribute_name(name),
                    self.rule(value.rule, false),
                );
                let may_fail = (holder(field) == Holder::Plain).then(|| quote! { ? });
                quote! { reader.#method(#name, #rule) #may_fail }
            }
            Part::Text { value, .. } => {
                let rule = self.rule(value.rule, false);
                quote! { reader.text(#rule)? }
            }
            Part::Mixed(wildcard) => {
                let wildcard = self.wildcard(wildcard);
                quote! { reader.mixed(#wildcard)? }
            }
            Part::OtherAttributes => quote! { reader.other_attributes() },
            _ => return quote! { reader.keep_text(); },
        };
        quote! { let #variable = #value; }
    }

    fn read_children(&self, children: &[Node<'_>], owner: ItemId, in_round: bool) -> TokenStream {
        let slots = slots(children, false);
        let declarations =
            slots.iter().map(|Slot { node: Node { field, variable, .. }, .. }| {
                match holder(field) {
                    Holder::Vec => quote! { let mut #variable = Vec::new(); },
                    Holder::Flag => quote! { let mut #variable = false; },
                    Holder::Plain | Holder::Option => quote! { let mut #variable = None; },
                }
            });
        let actions: Vec<_> = slots.iter().map(|slot| self.actions(slot.node, owner)).collect();
        let mut arms = Vec::new();
        for (position, (slot, own)) in slots.iter().zip(&actions).enumerate() {
            for (test, action) in own {
                let overlaps = |other: &Test<'_>| {
                    other == test || matches!((other, test), (Test::Any(_), Test::Any(_)))
                };
                let has_namesake =
                    actions[position + 1..].iter().flatten().any(|(other, _)| overlaps(other));
                arms.push(Arm {
                    test: *test,
                    guards: slot.guards(has_namesake, in_round),
                    action: action.clone(),
                });
            }
        }
        let step = match arms.as_slice() {
            [] => quote! { reader.skip_unexpected()?; },
            // A lone wildcard keeps even what it doesn't allow. The checks on writing report that.
            [Arm { test: Test::Any(_), action, .. }] if !in_round => quote! { #action; },
            _ => self.dispatch(arms, in_round),
        };
        quote! { #(#declarations)* while reader.next_child()? { #step } }
    }

    fn dispatch(&self, mut arms: Vec<Arm<'_>>, in_round: bool) -> TokenStream {
        let mut counts = BTreeMap::<&str, usize>::new();
        for arm in &arms {
            if let Test::Named(name) = arm.test {
                *counts.entry(&name.namespace).or_default() += 1;
            }
        }
        let usual = counts.into_iter().max_by_key(|(_, count)| *count).map_or("", |(uri, _)| uri);
        arms.sort_by_key(|arm| match arm.test {
            Test::Named(name) => usize::from(name.namespace != usual),
            Test::Any(_) => 2,
        });
        let arms = arms.into_iter().map(|Arm { test, guards, action }| match test {
            Test::Named(Name { namespace, local }) if namespace == usual => {
                let guard = (!guards.is_empty()).then(|| quote! { if #(#guards)&&* });
                quote! { #local #guard => #action, }
            }
            Test::Named(name) => {
                let name = self.element_name(name);
                quote! { _ if reader.is(#name) #(&& #guards)* => #action, }
            }
            Test::Any(wildcard) => {
                let wildcard = self.wildcard(wildcard);
                quote! { _ if reader.matches(#wildcard) #(&& #guards)* => #action, }
            }
        });
        let otherwise = if in_round {
            quote! { { reader.put_back(); break; } }
        } else {
            quote! { reader.skip_unexpected()?, }
        };
        let namespace = self.namespace(usual);
        quote! { match reader.name_in(#namespace) { #(#arms)* _ => #otherwise } }
    }

    /// Each child that a slot takes, with the expression that reads it.
    fn actions<'f>(
        &self,
        Node { field, variable, .. }: &Node<'f>,
        owner: ItemId,
    ) -> Vec<(Test<'f>, TokenStream)>
    where
        'a: 'f,
    {
        let plan: &'f crate::shape::Plan = self.plan;
        let is_list = holder(field) == Holder::Vec;
        match &field.part {
            Part::Group(id) if is_plain_choice(&plan[*id]) => {
                let (method, choice) = (
                    ident(if is_list { "push_variant" } else { "variant" }),
                    self.path_from(*id, owner),
                );
                let action = |variant: &'f Field| {
                    let ((test, codec), name) = (self.leaf(variant)?, ident(&variant.name));
                    let wrap = if variant.is_flag() {
                        quote! { |()| #choice::#name }
                    } else {
                        quote! { #choice::#name }
                    };
                    Some((test, quote! { reader.#method(&mut #variable, #codec, #wrap)? }))
                };
                plan[*id].fields().iter().filter_map(action).collect()
            }
            Part::Group(id) => {
                let (mut tests, group) = (Vec::new(), self.item_path(*id));
                self.collect_tests(*id, &mut tests);
                tests
                    .into_iter()
                    .map(|test| {
                        (test, quote! { reader.push_round(&mut #variable, #group::read_round)? })
                    })
                    .collect()
            }
            _ => Vec::from_iter(self.leaf(field).map(|(test, codec)| {
                (
                    test,
                    match holder(field) {
                        Holder::Flag => quote! { reader.flag(&mut #variable)? },
                        Holder::Vec => quote! { reader.push(&mut #variable, #codec)? },
                        Holder::Plain => quote! { reader.one(&mut #variable, #codec)? },
                        Holder::Option if self.is_text_list(field) => {
                            quote! { reader.text_list(&mut #variable)? }
                        }
                        Holder::Option => quote! { reader.optional(&mut #variable, #codec)? },
                    },
                )
            })),
        }
    }

    fn leaf<'f>(&self, field: &'f Field) -> Option<(Test<'f>, TokenStream)> {
        match &field.part {
            Part::Child(child) => Some((Test::Named(&child.name), self.codec(child))),
            Part::Any(wildcard) => Some((Test::Any(wildcard), self.wildcard(wildcard))),
            _ => None,
        }
    }

    fn collect_tests(&self, group: ItemId, tests: &mut Vec<Test<'a>>) {
        for field in self.plan[group].fields() {
            match (&field.part, self.leaf(field)) {
                (Part::Group(inner), _) => self.collect_tests(*inner, tests),
                (_, Some((test, _))) if !tests.contains(&test) => tests.push(test),
                _ => {}
            }
        }
    }

    fn path_from(&self, id: ItemId, owner: ItemId) -> TokenStream {
        if id == owner {
            quote! { Self }
        } else {
            self.item_path(id)
        }
    }

    /// The statements and the literal that make the struct `id` from its nodes.
    fn assemble(
        &self,
        nodes: &[&Node<'_>],
        id: ItemId,
        owner: ItemId,
    ) -> (TokenStream, TokenStream) {
        let mut statements = TokenStream::new();
        let fields = nodes.iter().map(|node| {
            initializer(&ident(&node.field.name), &self.finish(node, owner, &mut statements))
        });
        let (fields, path) = (fields.collect::<Vec<_>>(), self.path_from(id, owner));
        (statements, quote! { #path { #(#fields),* } })
    }

    /// A node's value as its field has it. What has to run first goes into `statements`.
    fn finish(&self, node: &Node<'_>, owner: ItemId, statements: &mut TokenStream) -> TokenStream {
        let Node { field, variable, .. } = node;
        if !is_child(field) {
            return quote! { #variable };
        }
        let what = self.describe(field);
        if !node.members.is_empty() {
            let value = self.optional_value(node, owner);
            statements.extend(quote! { let #variable = #value; });
        }
        let is_present = if node.members.is_empty() {
            node.is_filled()
        } else {
            quote! { #variable.is_some() }
        };
        match (&field.part, holder(field)) {
            (Part::Child(child), Holder::Plain) => {
                let (name, codec) = (self.element_name(&child.name), self.codec(child));
                return quote! { reader.required(#variable, #name, #codec)? };
            }
            (_, Holder::Plain) => return quote! { reader.chosen(#variable, #what)? },
            _ if field.occurs.min == 0 => {}
            (Part::Child(child), _) => {
                let name = self.element_name(&child.name);
                statements.extend(quote! { reader.expect(#is_present, #name); });
            }
            _ => statements.extend(quote! { reader.expect_some(#is_present, #what); }),
        }
        quote! { #variable }
    }

    /// A group that was read in place, as an `Option`.
    fn optional_value(&self, node: &Node<'_>, owner: ItemId) -> TokenStream {
        let Part::Group(id) = node.field.part else { return TokenStream::new() };
        let sequence = |node: &Node<'_>, id: ItemId| {
            self.assemble(&node.members.iter().collect::<Vec<_>>(), id, owner)
        };
        if !node.is_choice {
            let (is_filled, (statements, value)) = (node.is_filled(), sequence(node, id));
            return quote! { if #is_filled { #statements Some(#value) } else { None } };
        }
        let choice = self.path_from(id, owner);
        let mut branches = node.members.iter().map(|branch| {
            let (name, variable, is_filled) =
                (ident(&branch.field.name), &branch.variable, branch.is_filled());
            match (holder(branch.field), &branch.field.part) {
                (Holder::Flag, _) => quote! { if #is_filled { Some(#choice::#name) } },
                (Holder::Vec, _) => quote! { if #is_filled { Some(#choice::#name(#variable)) } },
                (_, Part::Group(inner)) if !branch.members.is_empty() => {
                    let (statements, value) = sequence(branch, *inner);
                    quote! { if #is_filled { #statements Some(#choice::#name(#value)) } }
                }
                _ => quote! { if let Some(value) = #variable { Some(#choice::#name(value)) } },
            }
        });
        let first = branches.next();
        quote! { #first #(else #branches)* else { None } }
    }
}
