//! Tree-sitter grammars, layered parsing and queries.
