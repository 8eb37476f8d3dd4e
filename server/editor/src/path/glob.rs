//! File name patterns, as autocommands and 'wildignore' have them.

use bstr::{BString, ByteSlice};
use nerve_pattern::{Options, Pattern, Plain, glob_to_pattern};
use std::cell::OnceCell;

/// A pattern in which `*` matches any text, `?` one character, `[…]` one of a set and `{a,b}` either.
pub struct Glob {
    source: BString,
    compiled: OnceCell<Option<Pattern>>,
}

pub fn has_wildcard(text: &[u8]) -> bool {
    text.find_byteset(b"*?[{").is_some()
}

impl Glob {
    pub fn new(source: &[u8]) -> Self {
        Self { source: source.into(), compiled: OnceCell::new() }
    }

    pub fn source(&self) -> &[u8] {
        &self.source
    }

    pub fn matches(&self, name: &[u8]) -> bool {
        let is_literal = |text: &[u8]| !has_wildcard(text) && !text.contains(&b'\\');
        match self.source.split_once_str("*") {
            Some((start, end)) if is_literal(start) && is_literal(end) => {
                name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
            }
            None if is_literal(&self.source) => self.source == name,
            _ => {
                let compile = || Pattern::new(&glob_to_pattern(&self.source).ok()?, Options::default()).ok();
                self.compiled
                    .get_or_init(compile)
                    .as_ref()
                    .is_some_and(|pattern| pattern.is_match(name, &Plain) == Ok(true))
            }
        }
    }
}
