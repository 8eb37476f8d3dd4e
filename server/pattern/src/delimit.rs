//! Questions about a pattern's text that need no compiling.

use std::borrow::Cow;

use crate::parse::collection_end;
use crate::unit::{decode, to_lower};

/// A pattern cut from a command line.
#[derive(Debug, PartialEq, Eq)]
pub struct Delimited<'a> {
    /// The pattern. When the delimiter is `?`, each `\?` has lost its backslash.
    pub pattern: Cow<'a, [u8]>,
    /// What follows the closing delimiter, if there is one.
    pub rest: Option<&'a [u8]>,
}

/// Splits `text`, which follows an opening `delimiter`, at the closing one. A delimiter that is escaped or in a
/// collection does not count.
pub fn split_delimited(text: &[u8], delimiter: u8, mut magic: bool) -> Delimited<'_> {
    let mut escaped_question_marks = Vec::new();
    let mut at = 0;
    let collection = |at: usize| collection_end(&text[at..]).map_or(text.len(), |length| at + length + 1);
    while at < text.len() && text[at] != delimiter {
        at = match text[at..] {
            [b'[', ..] if magic => collection(at + 1),
            [b'\\', b'[', ..] if !magic => collection(at + 2),
            [b'\\', escaped, ..] => {
                match escaped {
                    b'?' if delimiter == b'?' => escaped_question_marks.push(at),
                    b'v' | b'm' => magic = true,
                    b'V' | b'M' => magic = false,
                    _ => {}
                }
                at + 2
            }
            _ => at + 1,
        };
    }
    let mut pattern = Cow::Borrowed(&text[..at]);
    for &backslash in escaped_question_marks.iter().rev() {
        pattern.to_mut().remove(backslash);
    }
    Delimited { pattern, rest: text.get(at + 1..) }
}

/// Whether the pattern has an upper case letter that is not part of an item such as `\S`, for 'smartcase'.
pub fn has_uppercase(pattern: &[u8]) -> bool {
    let (mut at, mut very_magic) = (0, false);
    while at < pattern.len() {
        at += match pattern[at..] {
            [b'\\', b'_' | b'%', _, ..] => 3,
            [b'\\', escaped, ..] if escaped.is_ascii() => {
                very_magic = escaped == b'v' || very_magic && !b"mMV".contains(&escaped);
                2
            }
            [b'%', _, ..] if very_magic => 2,
            _ => match decode(pattern, at) {
                (character, _) if to_lower(character) != character => return true,
                (_, length) => length,
            },
        };
    }
    false
}
