//! The builtin functions about windows and what they show.

mod highlight;
mod prompt;
mod sign;
mod view;
mod window;

use nerve_editor::{Dict, Result};

/// A number under `key`, if there is one.
fn number_in(dict: &Dict, key: &str) -> Result<Option<i64>> {
    dict.get(key).map(|value| value.to_number()).transpose()
}

/// The text under `key`, if there is any.
fn text_in(dict: &Dict, key: &str) -> Result<Option<String>> {
    dict.get(key).map(|value| value.to_utf8()).transpose()
}
