//! The loop in a `read` method, which sends each child to its slot.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::name_tests::NameTest;
use super::paths::{Holder, holder};
use super::slots::{Contest, Node, Slot, is_plain_choice, slots};
use crate::names::ident;
use crate::shape::{Field, ItemId, Name, Part};

/// An arm of the loop's `match`.
struct Arm<'a> {
    test: NameTest<'a>,
    /// For a wildcard: that it is tried before the names.
    is_ahead: bool,
    guards: Vec<TokenStream>,
    action: TokenStream,
}

impl<'a> Emitter<'a> {
    pub(super) fn read_children<'f>(
        &self,
        children: &[Node<'f>],
        owner: ItemId,
        in_round: bool,
    ) -> TokenStream
    where
        'a: 'f,
    {
        let slots = slots(children, false);
        let declarations = slots.iter().map(|slot| slot.node.declaration());
        let arms = self.arms(&slots, owner, in_round);
        let step = match arms.as_slice() {
            [] => quote! { reader.skip_unexpected()?; },
            // A lone wildcard keeps even what it doesn't allow. The checks on writing report that.
            [Arm { test: NameTest::Any(_), action, .. }] if !in_round => quote! { #action; },
            _ => self.dispatch(arms, in_round),
        };
        quote! { #(#declarations)* while reader.next_child()? { #step } }
    }

    fn arms<'f>(&self, slots: &[Slot<'f, '_>], owner: ItemId, in_round: bool) -> Vec<Arm<'f>>
    where
        'a: 'f,
    {
        let actions: Vec<_> = slots.iter().map(|slot| self.actions(slot.node, owner)).collect();
        let mut arms = Vec::new();
        for (position, (slot, own)) in slots.iter().zip(&actions).enumerate() {
            for &(test, ref action) in own {
                let later = actions[position + 1..].iter().flatten().map(|(other, _)| *other);
                let (alike, unlike): (Vec<_>, Vec<_>) = later
                    .filter(|&other| self.overlap(test, other))
                    .partition(|other| other.is_wildcard() == test.is_wildcard());
                // Only a fixed count says where a wildcard ends and the names that it allows begin.
                let Field { part, occurs, .. } = slot.node.field;
                let is_ahead = matches!(part, Part::Any(_))
                    && !unlike.is_empty()
                    && occurs.max == Some(occurs.min);
                let contest = if is_ahead
                    || !alike.is_empty()
                    || (in_round && self.has_other_place(test, owner))
                {
                    Contest::Order
                } else if !test.is_wildcard() && !unlike.is_empty() {
                    Contest::Overflow
                } else {
                    Contest::None
                };
                arms.push(Arm {
                    test,
                    is_ahead,
                    guards: slot.guards(contest, in_round),
                    action: action.clone(),
                });
            }
        }
        arms
    }

    fn dispatch(&self, mut arms: Vec<Arm<'_>>, in_round: bool) -> TokenStream {
        let mut counts = BTreeMap::<&str, usize>::new();
        for arm in &arms {
            if let NameTest::Named(name) = arm.test {
                *counts.entry(&name.namespace).or_default() += 1;
            }
        }
        let usual = counts.into_iter().max_by_key(|(_, count)| *count).map_or("", |(uri, _)| uri);
        arms.sort_by_key(|arm| match arm.test {
            NameTest::Any(_) if arm.is_ahead => 0,
            NameTest::Named(name) if name.namespace == usual => 1,
            NameTest::Named(_) => 2,
            NameTest::Any(_) => 3,
        });
        let arms = arms.into_iter().map(|Arm { test, guards, action, .. }| match test {
            NameTest::Named(Name { namespace, local }) if namespace == usual => {
                let guard = (!guards.is_empty()).then(|| quote! { if #(#guards)&&* });
                quote! { #local #guard => #action, }
            }
            NameTest::Named(name) => {
                let name = self.element_name(name);
                quote! { _ if reader.is(#name) #(&& #guards)* => #action, }
            }
            NameTest::Any(wildcard) => {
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
    fn actions<'f>(&self, node: &Node<'f>, owner: ItemId) -> Vec<(NameTest<'f>, TokenStream)>
    where
        'a: 'f,
    {
        let Node { field, variable, .. } = node;
        match field.part {
            Part::Group(id) if is_plain_choice(&self.plan[id]) => {
                let method =
                    ident(if holder(field) == Holder::Vec { "push_variant" } else { "variant" });
                let choice = self.path_from(id, owner);
                let action = |variant: &'f Field| {
                    let (codec, name) = (self.leaf_codec(variant), ident(&variant.name));
                    let unit = variant.is_flag().then(|| quote! { |()| });
                    let action =
                        quote! { reader.#method(&mut #variable, #codec, #unit #choice::#name)? };
                    Some((NameTest::of(variant)?, action))
                };
                self.plan[id].fields().iter().filter_map(action).collect()
            }
            Part::Group(id) => {
                let group = self.item_path(id);
                let action = quote! { reader.push_round(&mut #variable, #group::read_round)? };
                self.openers(id).into_iter().map(|test| (test, action.clone())).collect()
            }
            _ => Vec::from_iter(NameTest::of(field).map(|test| (test, self.read_leaf(node)))),
        }
    }

    fn read_leaf(&self, Node { field, variable, .. }: &Node<'_>) -> TokenStream {
        let codec = self.leaf_codec(field);
        match holder(field) {
            Holder::Flag => quote! { reader.flag(&mut #variable)? },
            Holder::Vec => quote! { reader.push(&mut #variable, #codec)? },
            Holder::Plain => quote! { reader.one(&mut #variable, #codec)? },
            Holder::Option if self.is_text_list(field) => {
                quote! { reader.text_list(&mut #variable)? }
            }
            Holder::Option => quote! { reader.optional(&mut #variable, #codec)? },
        }
    }

    fn leaf_codec(&self, field: &Field) -> Option<TokenStream> {
        match &field.part {
            Part::Child(child) => Some(self.codec(child)),
            Part::Any(wildcard) => Some(self.wildcard(wildcard)),
            _ => None,
        }
    }
}
