//! The built-in language server.
