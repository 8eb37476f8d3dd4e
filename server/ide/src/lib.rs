//! Language servers and tree-sitter, applied to the editor's buffers. Policy is left to the Lua modules above.

pub mod document;
pub mod text_edit;
