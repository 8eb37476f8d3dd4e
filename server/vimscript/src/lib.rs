//! The Vimscript interpreter and builtin functions.
