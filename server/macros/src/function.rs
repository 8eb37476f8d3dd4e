//! Registration of API functions and builtins, whose first parameter is the editor.

use crate::{Arguments, help};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{FnArg, ItemFn, ReturnType, Type, ext::IdentExt};

fn parameters(function: &ItemFn) -> (Vec<String>, Vec<&Type>) {
    let typed = function.sig.inputs.iter().skip(1).filter_map(|input| match input {
        FnArg::Typed(syn::PatType { pat, ty, .. }) => {
            let pattern = quote!(#pat).to_string();
            let name = pattern.trim_start_matches("mut ").trim_start_matches("r#").trim_start_matches('_');
            Some((name.to_owned(), &**ty))
        }
        FnArg::Receiver(_) => None,
    });
    typed.unzip()
}

fn spelt(tokens: impl quote::ToTokens) -> String {
    quote!(#tokens).to_string().replace(' ', "")
}

/// The `T` of `Result<T>`, as written.
fn result(function: &ItemFn) -> String {
    let ReturnType::Type(_, result) = &function.sig.output else { return String::new() };
    let result = spelt(result);
    result.split_once('<').and_then(|(_, inner)| inner.strip_suffix('>')).unwrap_or(&result).to_owned()
}

fn api_type(rust: &str) -> &'static str {
    match rust.rsplit_once("::").filter(|_| !rust.contains('<')).map_or(rust, |(_, name)| name) {
        "()" => "void",
        "bool" => "Boolean",
        "i64" | "u64" | "u32" | "i32" | "usize" => "Integer",
        "f64" => "Float",
        "String" | "BString" => "String",
        "Dict" => "Dict",
        "BufferId" => "Buffer",
        "WindowId" => "Window",
        "TabId" => "Tabpage",
        "TextLines" => "Array",
        other if other == "List" || other.starts_with("Vec<") || other.starts_with(['(', '[']) => "Array",
        _ => "Object",
    }
}

pub fn api(arguments: &Arguments, function: &ItemFn) -> TokenStream {
    let (run, help) = (&function.sig.ident, help(&function.attrs));
    let (name, (names, types)) = (run.to_string(), parameters(function));
    let since = arguments.value("since").map_or(quote!(0), |level| quote!(#level));
    let deprecated = arguments.value("deprecated").map_or(quote!(None), |level| quote!(Some(#level)));
    let [fast, remote_only, lua_only, textlock] =
        ["fast", "remote_only", "lua_only", "textlock"].map(|word| arguments.has(word));
    let gives_lines = result(function) == "TextLines";
    let result = api_type(&result(function));
    let indices = 0..types.len();
    let locals: Vec<_> = indices.clone().map(|index| quote::format_ident!("argument{index}")).collect();
    let call = quote! {{
        #(let #locals = ::nerve_editor::value::api_argument(editor, _arguments, #indices, #name)?;)*
        #run(editor, #(#locals),*)
    }};
    let lines = if gives_lines { quote!(Some(|editor, _arguments| #call)) } else { quote!(None) };
    quote! {
        ::nerve_editor::inventory::submit! {
            ::nerve_editor::script::ApiFunction {
                name: #name,
                parameters: &[#((<#types as ::nerve_editor::value::FromApi>::TYPE, #names)),*],
                result: #result,
                since: #since,
                deprecated_since: #deprecated,
                fast: #fast,
                remote_only: #remote_only,
                lua_only: #lua_only,
                textlock: #textlock,
                help: #help,
                run: |editor, _arguments| ::core::result::Result::map(#call, ::nerve_editor::Value::from),
                lines: #lines,
            }
        }
    }
}

pub fn builtin(arguments: &Arguments, function: &ItemFn) -> TokenStream {
    let (run, help) = (&function.sig.ident, help(&function.attrs));
    let (names, types) = parameters(function);
    let own_name = run.unraw().to_string();
    let name = arguments.value("name").map_or(quote!(#own_name), |name| quote!(#name));
    let has_rest = types.last().is_some_and(|last| spelt(last).ends_with("Rest"));
    let least = types
        .iter()
        .take(types.len() - usize::from(has_rest))
        .take_while(|kind| !spelt(kind).starts_with("Option<"))
        .count();
    let most = if has_rest { usize::MAX } else { types.len() };
    let method = arguments.value("method").map_or(quote!(1), |position| quote!(#position));
    let fast = arguments.has("fast");
    let convert = match result(function).as_str() {
        "bool" => quote!(|truth| ::nerve_editor::Value::Int(i64::from(truth))),
        "()" => quote!(|()| ::nerve_editor::Value::Int(0)),
        _ => quote!(::nerve_editor::Value::from),
    };
    let own_result = result(function);
    let result = arguments.value("fails").map_or(quote!(#own_result), |kind| quote!(#kind));
    let register = |name: TokenStream| {
        let indices = 0..types.len();
        quote! {
            ::nerve_editor::inventory::submit! {
                ::nerve_editor::script::Builtin {
                    result: #result,
                    name: #name,
                    parameters: &[#(#names),*],
                    least: #least,
                    most: #most,
                    method: #method,
                    fast: #fast,
                    help: #help,
                    run: |editor, _arguments| {
                        #run(editor, #(::nerve_editor::value::FromScript::take(_arguments, #indices)?),*).map(#convert)
                    },
                }
            }
        }
    };
    std::iter::once(name).chain(arguments.values("alias").map(|alias| quote!(#alias))).map(register).collect()
}
