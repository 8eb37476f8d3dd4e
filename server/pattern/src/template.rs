//! The replacement of `:substitute` and `substitute()`.

use nerve_text::character::{to_lower, to_upper};

use crate::unit::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Case {
    Upper,
    Lower,
}

#[derive(Clone, Debug)]
enum Part {
    Text(Vec<u8>),
    Group(usize),
    /// `\u` or `\l`
    NextCharacter(Case),
    /// `\U`, `\L`, or `\E` for `None`
    FromHere(Option<Case>),
}

/// A parsed replacement string.
#[derive(Clone, Debug)]
pub struct Template {
    parts: Vec<Part>,
}

/// Puts the previous replacement in place of each `~` (`\~` without 'magic').
pub fn expand_tilde(source: &[u8], previous: &[u8], magic: bool) -> Vec<u8> {
    let mut expanded = Vec::with_capacity(source.len());
    let mut rest = source;
    while !rest.is_empty() {
        let length = if rest[0] == b'\\' { rest.len().min(2) } else { 1 };
        let (item, after) = rest.split_at(length);
        expanded.extend_from_slice(if item == if magic { &b"~"[..] } else { b"\\~" } { previous } else { item });
        rest = after;
    }
    expanded
}

impl Template {
    /// A replacement for a string: `\n` is a newline and `\r` a carriage return.
    pub fn for_string(source: &[u8]) -> Template {
        Template::parse(source, true, b'\n', b'\r')
    }

    /// A replacement for a buffer: `\n` is a NUL, and `\r` gives a newline, which stands for a line break.
    pub fn for_buffer(source: &[u8], magic: bool) -> Template {
        Template::parse(source, magic, 0, b'\n')
    }

    fn parse(source: &[u8], magic: bool, newline: u8, carriage_return: u8) -> Template {
        let mut parts = Vec::new();
        let mut bytes = source.iter().copied();
        while let Some(first) = bytes.next() {
            let escaped = if first == b'\\' { bytes.next() } else { None };
            let byte = match (first, escaped) {
                (_, Some(b'n' | b'\n')) | (b'\n', _) => Ok(newline),
                (_, Some(b'r')) | (b'\r', _) => Ok(carriage_return),
                (_, Some(b't')) => Ok(b'\t'),
                (_, Some(b'b')) => Ok(8),
                (b'&', _) if magic => Err(Part::Group(0)),
                (_, Some(b'&')) if !magic => Err(Part::Group(0)),
                (_, Some(digit @ b'0'..=b'9')) => Err(Part::Group(usize::from(digit - b'0'))),
                (_, Some(b'u')) => Err(Part::NextCharacter(Case::Upper)),
                (_, Some(b'l')) => Err(Part::NextCharacter(Case::Lower)),
                (_, Some(b'U')) => Err(Part::FromHere(Some(Case::Upper))),
                (_, Some(b'L')) => Err(Part::FromHere(Some(Case::Lower))),
                (_, Some(b'e' | b'E')) => Err(Part::FromHere(None)),
                (_, Some(byte)) | (byte, None) => Ok(byte),
            };
            match (byte, parts.last_mut()) {
                (Ok(byte), Some(Part::Text(text))) => text.push(byte),
                (Ok(byte), _) => parts.push(Part::Text(vec![byte])),
                (Err(part), _) => parts.push(part),
            }
        }
        Template { parts }
    }

    /// Appends the replacement of a match in `text` to `output`.
    pub fn expand(&self, text: &[u8], found: &crate::Match, output: &mut Vec<u8>) {
        let (mut next, mut ongoing) = (None, None);
        for part in &self.parts {
            let mut piece = match part {
                Part::Text(text) => &text[..],
                Part::Group(index) => found.group(*index).map_or(&[][..], |range| &text[range]),
                Part::NextCharacter(case) => {
                    next = Some(*case);
                    continue;
                }
                Part::FromHere(case) => {
                    ongoing = *case;
                    next = next.filter(|_| case.is_some());
                    continue;
                }
            };
            while !piece.is_empty()
                && let Some(case) = next.take().or(ongoing)
            {
                let (character, length) = decode(piece, 0);
                if length == character.len_utf8() {
                    let changed = if case == Case::Upper { to_upper(character) } else { to_lower(character) };
                    output.extend_from_slice(changed.encode_utf8(&mut [0; 4]).as_bytes());
                } else {
                    output.push(piece[0]);
                }
                piece = &piece[length..];
            }
            output.extend_from_slice(piece);
        }
    }
}
