//! Language servers and tree-sitter applied to the editor.
