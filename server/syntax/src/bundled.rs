//! The grammars and queries that are part of the binary.

use tree_sitter::Language;

use crate::Grammar;

type Constructor = fn() -> Language;

const GRAMMARS: &[(&str, Constructor)] = &[
    ("bash", || tree_sitter_bash::LANGUAGE.into()),
    ("c", || tree_sitter_c::LANGUAGE.into()),
    ("cpp", || tree_sitter_cpp::LANGUAGE.into()),
    ("css", || tree_sitter_css::LANGUAGE.into()),
    ("dart", || tree_sitter_dart::LANGUAGE.into()),
    ("diff", || tree_sitter_diff::LANGUAGE.into()),
    ("go", || tree_sitter_go::LANGUAGE.into()),
    ("html", || tree_sitter_html::LANGUAGE.into()),
    ("javascript", || tree_sitter_javascript::LANGUAGE.into()),
    ("json", || tree_sitter_json::LANGUAGE.into()),
    ("lua", || tree_sitter_lua::LANGUAGE.into()),
    ("markdown", || tree_sitter_md::LANGUAGE.into()),
    ("markdown_inline", || tree_sitter_md::INLINE_LANGUAGE.into()),
    ("python", || tree_sitter_python::LANGUAGE.into()),
    ("query", || tree_sitter_tsquery::LANGUAGE.into()),
    ("rust", || tree_sitter_rust::LANGUAGE.into()),
    ("toml", || tree_sitter_toml_ng::LANGUAGE.into()),
    ("tsx", || tree_sitter_typescript::LANGUAGE_TSX.into()),
    ("typescript", || tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into()),
    ("vim", tree_sitter_vim::language),
    ("vimdoc", tree_sitter_vimdoc::language),
    ("yaml", || tree_sitter_yaml::LANGUAGE.into()),
];

/// Language, name and text. Some languages, such as `ecma`, exist only to be inherited.
const QUERIES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/queries.rs"));

pub fn names() -> impl Iterator<Item = &'static str> {
    GRAMMARS.iter().map(|(name, _)| *name)
}

pub fn grammar(name: &str) -> Option<Grammar> {
    let (_, language) = GRAMMARS.iter().find(|(known, _)| *known == name)?;
    Some(Grammar { name: name.into(), language: language() })
}

/// The text of `queries/{language}/{name}.scm`.
pub fn query_file(language: &str, name: &str) -> Option<&'static str> {
    QUERIES.iter().find(|entry| (entry.0, entry.1) == (language, name)).map(|entry| entry.2)
}

/// A bundled query together with those that it inherits.
pub fn query_source(language: &str, name: &str) -> Option<String> {
    let own = query_file(language, name)?;
    let parents = own.lines().find_map(|line| line.strip_prefix("; inherits: ")).unwrap_or_default();
    Some(parents.split(',').filter_map(|parent| query_source(parent, name)).collect::<String>() + own)
}
