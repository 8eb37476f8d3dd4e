//! A binary can link only one tree-sitter runtime, and the crate of the vimdoc grammar asks for an older one.
//! All that it takes from there is this type.

pub use runtime::Language;
