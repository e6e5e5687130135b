//! The `read` and `write` methods of an abstract type, whose variant `xsi:type` names.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::names::ident;
use crate::shape::{Item, Part};

impl Emitter<'_> {
    /// The last variant is the abstract type's own content.
    pub(super) fn derived_types(&self, item: &Item) -> TokenStream {
        let (mut reads, mut writes) = (TokenStream::new(), TokenStream::new());
        for (variant, count) in item.fields().iter().zip(1..) {
            let Part::Child(child) = &variant.part else { continue };
            let (name, codec) = (ident(&variant.name), self.codec(child));
            let (unit, binding, value) = match variant.is_flag() {
                true => (Some(quote! { |()| }), None, quote! { &() }),
                false => (None, Some(quote! { (value) }), quote! { value }),
            };
            let read = quote! { rt::Codec::read(#codec, reader).map(#unit Self::#name) };
            let name_type = if count < item.fields().len() {
                let type_name = self.element_name(&child.name);
                reads.extend(quote! { if reader.has_type(#type_name) { return #read; } });
                quote! { writer.type_name(#type_name); }
            } else {
                reads.extend(quote! { reader.note_unknown_type(); #read });
                quote! { writer.unknown_type(); }
            };
            writes.extend(quote! {
                Self::#name #binding => { #name_type rt::Codec::write(#codec, writer, #value); }
            });
        }
        quote! {
            fn read(reader: &mut rt::Reader<'_>) -> rt::Result<Self> { #reads }
            fn write(&self, writer: &mut rt::Writer<'_>) { match self { #writes } }
        }
    }
}
