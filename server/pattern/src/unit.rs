//! The units that a pattern steps by: code points and clusters, at offsets into a text.

use nerve_text::CharacterSet;
use nerve_text::character::{self, Class};

/// The code point at `at` and its length. A stray byte reads as Latin-1.
#[inline]
pub fn decode(text: &[u8], at: usize) -> (char, usize) {
    character::decode(&text[at..]).unwrap_or_else(|| (text.get(at).map_or('\0', |&byte| char::from(byte)), 1))
}

#[inline]
pub fn cluster_end(text: &[u8], at: usize) -> usize {
    if text.get(at) == Some(&b'\n') { at + 1 } else { character::next(text, at) }
}

/// The start of the cluster before `at`, or `floor` if that is later.
#[inline]
pub fn cluster_start_before(text: &[u8], floor: usize, at: usize) -> usize {
    if text[at - 1].is_ascii() { at - 1 } else { floor + character::previous(&text[floor..], at - floor) }
}

#[inline]
pub fn is_composing(character: char) -> bool {
    character >= '\u{300}' && character::is_combining(character)
}

/// The offset after the composing characters at `at`.
#[inline]
pub fn composing_end(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| byte >= 0xcc) {
        match decode(text, at) {
            (character, length) if is_composing(character) => at += length,
            _ => break,
        }
    }
    at
}

/// The lower case of a character. No character above ASCII becomes an ASCII one.
#[inline]
pub fn to_lower(character: char) -> char {
    keep_side(character, character.to_ascii_lowercase(), character::to_lower)
}

/// The upper case of a character. No character above ASCII becomes an ASCII one.
#[inline]
pub fn to_upper(character: char) -> char {
    keep_side(character, character.to_ascii_uppercase(), character::to_upper)
}

#[inline]
fn keep_side(character: char, as_ascii: char, change: fn(char) -> char) -> char {
    if character.is_ascii() {
        return as_ascii;
    }
    Some(change(character)).filter(|changed| !changed.is_ascii()).unwrap_or(character)
}

/// The form that a character shares with its other cases.
#[inline]
pub fn fold_case(character: char) -> char {
    to_lower(to_upper(character))
}

/// The class of a character as [`crate::Context::word_class`] gives it, where `keywords` is 'iskeyword'.
#[inline]
pub fn word_class(character: char, keywords: &CharacterSet) -> u32 {
    match character::class(character, keywords) {
        Class::Blank => 0,
        Class::Punctuation => 1,
        Class::Word => 2,
        Class::Emoji => 3,
        Class::Script(first) => first,
    }
}
