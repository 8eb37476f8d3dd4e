//! Language servers and tree-sitter, applied to the editor's buffers. Policy is left to the Lua modules above.

pub mod colors;
pub mod completion;
pub mod diagnostic;
pub mod document;
pub mod finder;
pub mod snippet;
pub mod syntax;
pub mod text_edit;
