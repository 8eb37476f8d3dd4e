//! Vim regular expressions.
