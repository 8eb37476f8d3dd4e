//! The nvim_* functions.
