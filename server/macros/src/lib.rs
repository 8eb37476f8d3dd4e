//! Attributes that declare API functions, builtins and Ex commands.
//!
//! Each leaves its function as it is and registers it, with its doc comment as help, in a table of `nerve_editor`.

mod function;
mod options;

use proc_macro::TokenStream;
use quote::quote;
use syn::{Attribute, Expr, ItemFn, Token, parse::Parser, punctuated::Punctuated};

/// Declares an API function: `#[api(since = 1)]`, with any of `deprecated = 6`, `fast`, `remote_only`, `lua_only`
/// and `textlock` (refused while text is locked). Parameters implement `FromApi`.
#[proc_macro_attribute]
pub fn api(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments, item, function::api)
}

/// Declares a function of Vimscript and `vim.fn`, with any of `name = "type"`, `alias = "other"`, `fast`, and
/// `method = 2` (the argument that `->` fills). Parameters implement `FromScript`; trailing `Option`s may be left
/// out, and a last `Rest` takes any number. `Result<bool>` gives 0 or 1, and `Result<()>` gives 0. After an error a script gets the empty
/// value of the result's type, or of the type that `fails = "List"` names.
#[proc_macro_attribute]
pub fn builtin(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments, item, function::builtin)
}

/// Declares an Ex command: `#[ex_command("d[elete]", RANGE | COUNT | BAR)]`, with any of `address = Buffers`,
/// `complete = "file"` and `end = function` (finds the `|` that ends the argument). It may be repeated.
#[proc_macro_attribute]
pub fn ex_command(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments, item, |arguments, function| {
        let (run, help, spelling) = (&function.sig.ident, help(&function.attrs), &arguments.plain.first());
        let flags = arguments.plain.get(1).map_or(quote!(NONE), |flags| quote!(#flags));
        let address = arguments.value("address").map_or(quote!(Lines), |kind| quote!(#kind));
        let complete = arguments.value("complete").map_or(quote!(""), |kind| quote!(#kind));
        let end = arguments.value("end").map_or(quote!(None), |end| quote!(Some(#end)));
        quote! {
            ::nerve_editor::inventory::submit! {
                ::nerve_editor::ex::Spec {
                    spelling: #spelling,
                    flags: { use ::nerve_editor::ex::flag::*; #flags },
                    address: ::nerve_editor::ex::AddressKind::#address,
                    complete: #complete,
                    end: #end,
                    help: #help,
                    run: #run,
                }
            }
        }
    })
}

/// Reads a struct of `Option` fields from an API dictionary. An unknown key is an error; `r#type` is `type`.
///
/// A field marked `#[rest]` is an `Option<Box<_>>` of another such struct, which takes the other keys if there are any.
#[proc_macro_derive(ApiOptions, attributes(rest))]
pub fn api_options(item: TokenStream) -> TokenStream {
    options::derive(&syn::parse_macro_input!(item)).into()
}

/// An attribute's arguments: `name = value` pairs and the others.
struct Arguments {
    named: Vec<(String, Expr)>,
    plain: Vec<Expr>,
}

impl Arguments {
    fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Expr> {
        self.named.iter().filter(move |(key, _)| key == name).map(|(_, value)| value)
    }

    fn value<'a>(&'a self, name: &'a str) -> Option<&'a Expr> {
        self.values(name).next()
    }

    fn has(&self, word: &str) -> bool {
        self.plain.iter().any(|expression| quote!(#expression).to_string() == word)
    }
}

fn expand(
    arguments: TokenStream,
    item: TokenStream,
    register: fn(&Arguments, &ItemFn) -> proc_macro2::TokenStream,
) -> TokenStream {
    let function = syn::parse_macro_input!(item as ItemFn);
    let expressions = match Punctuated::<Expr, Token![,]>::parse_terminated.parse(arguments) {
        Ok(expressions) => expressions,
        Err(error) => return error.into_compile_error().into(),
    };
    let mut arguments = Arguments { named: Vec::new(), plain: Vec::new() };
    for expression in expressions {
        match expression {
            Expr::Assign(syn::ExprAssign { left, right, .. }) => {
                arguments.named.push((quote!(#left).to_string(), *right));
            }
            other => arguments.plain.push(other),
        }
    }
    let registration = register(&arguments, &function);
    quote!(#function #registration).into()
}

fn help(attributes: &[Attribute]) -> String {
    let lines =
        attributes.iter().filter(|attribute| attribute.path().is_ident("doc")).filter_map(|attribute| match &attribute
            .meta
            .require_name_value()
            .ok()?
            .value
        {
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value().trim().to_owned()),
            _ => None,
        });
    lines.collect::<Vec<_>>().join("\n")
}
