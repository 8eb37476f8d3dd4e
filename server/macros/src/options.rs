//! The derive that reads an API dictionary into a struct.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Field, ItemStruct, ext::IdentExt};

pub fn derive(item: &ItemStruct) -> TokenStream {
    let name = &item.ident;
    let is_rest = |field: &&Field| field.attrs.iter().any(|attribute| attribute.path().is_ident("rest"));
    let all = item.fields.iter().map(|field| &field.ident);
    let fields: Vec<_> = item.fields.iter().filter(|field| !is_rest(field)).flat_map(|field| &field.ident).collect();
    let keys = fields.iter().map(|field| syn::LitByteStr::new(field.unraw().to_string().as_bytes(), field.span()));
    let other_key = match item.fields.iter().find(is_rest).map(|field| &field.ident) {
        Some(rest) => quote! {
            let rest = self.#rest.get_or_insert_with(|| Box::new(::nerve_editor::value::Options::none()));
            ::nerve_editor::value::Options::set(&mut **rest, editor, key, value)?
        },
        None => quote!(return Err(::nerve_editor::Error::invalid(format!("Invalid key: '{key}'")))),
    };
    quote! {
        impl ::nerve_editor::value::Options for #name {
            #[inline(always)]
            fn none() -> Self {
                Self { #(#all: None),* }
            }

            #[inline]
            fn set(
                &mut self,
                editor: &::nerve_editor::Editor,
                key: &::bstr::BString,
                value: &::nerve_editor::Value,
            ) -> ::nerve_editor::Result<()> {
                match key.as_slice() {
                    #(#keys => self.#fields = ::nerve_editor::value::api_field(editor, key, value)?,)*
                    _ => { #other_key }
                }
                Ok(())
            }
        }
    }
}
