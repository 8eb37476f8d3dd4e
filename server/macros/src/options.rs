//! The derive that reads an API dictionary into a struct.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemStruct, ext::IdentExt};

pub fn derive(item: &ItemStruct) -> TokenStream {
    let name = &item.ident;
    let fields: Vec<_> = item.fields.iter().filter_map(|field| field.ident.as_ref()).collect();
    let keys = fields.iter().map(|field| syn::LitByteStr::new(field.unraw().to_string().as_bytes(), field.span()));
    quote! {
        impl ::nerve_editor::value::FromApi for #name {
            const TYPE: &'static str = "Dict";

            #[inline(always)]
            fn from_api(editor: &::nerve_editor::Editor, value: ::nerve_editor::Value) -> ::nerve_editor::value::Converted<Self> {
                let dict = <::nerve_editor::Dict as ::nerve_editor::value::FromApi>::from_api(editor, value)?;
                let mut options = Self { #(#fields: None),* };
                for (key, value) in dict.borrow().iter() {
                    match key.as_slice() {
                        #(#keys => options.#fields = ::nerve_editor::value::api_field(editor, key, value)?,)*
                        _ => return Err(::nerve_editor::Error::invalid(format!("Invalid key: '{key}'")).into()),
                    }
                }
                Ok(options)
            }
        }
    }
}
