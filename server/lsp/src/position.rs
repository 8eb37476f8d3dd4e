//! Positions as a server counts them, and their conversion to and from bytes.
//!
//! A server sees each byte that is not UTF-8 as one `?`, so such a byte is one unit in every encoding.

use std::borrow::Cow;

use nerve_text::{Position, Rope};
use serde::{Deserialize, Deserializer, Serialize};

use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LspPosition {
    #[serde(deserialize_with = "clamped")]
    pub line: u32,
    #[serde(deserialize_with = "clamped")]
    pub character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LspRange {
    pub start: LspPosition,
    pub end: LspPosition,
}

impl LspPosition {
    fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let mut position = Self::default();
        scanner.fields(|name, scanner| {
            let field = match name {
                "line" => &mut position.line,
                "character" => &mut position.character,
                _ => return scanner.skip(),
            };
            scanner.optional(Scanner::natural).map(|number| *field = number.unwrap_or(0))
        })?;
        Ok(position)
    }
}

impl LspRange {
    /// Quicker than serde, for long lists.
    pub(crate) fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let (mut start, mut end) = (None, None);
        scanner.fields(|name, scanner| match name {
            "start" => LspPosition::read(scanner).map(|position| start = Some(position)),
            "end" => LspPosition::read(scanner).map(|position| end = Some(position)),
            _ => scanner.skip(),
        })?;
        start.zip(end).map(|(start, end)| Self { start, end }).ok_or_else(|| scanner.missing("start and end"))
    }
}

/// Servers send -1 and `Number.MAX_VALUE` for "the start" and "the end".
fn clamped<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    Ok(Option::<f64>::deserialize(input)?.unwrap_or_default() as u32)
}

/// `bytes` as a server sees them. The length stays the same.
pub fn server_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        Cow::Owned(text)
    })
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "utf-8" => Some(Self::Utf8),
            "utf-16" => Some(Self::Utf16),
            "utf-32" => Some(Self::Utf32),
            _ => None,
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    /// The number of units in the first `column` bytes of `line`.
    pub fn units(self, line: &[u8], column: usize) -> usize {
        let before = &line[..column.min(line.len())];
        if self == Self::Utf8 || before.is_ascii() {
            return before.len();
        }
        let text = server_text(line);
        text.char_indices().take_while(|(at, _)| *at < column).map(|(_, character)| self.width(character)).sum()
    }

    /// The byte column after `units` units. It never falls inside a character or past the end of `line`.
    pub fn column(self, line: &[u8], units: usize) -> usize {
        let before = &line[..units.min(line.len())];
        if before.is_ascii() {
            return before.len();
        }
        let mut seen = 0;
        let text = server_text(line);
        let next = text.char_indices().find(|(_, character)| {
            let reached = seen >= units;
            seen += self.width(*character);
            reached
        });
        next.map_or(line.len(), |(at, _)| at)
    }

    /// `position` in bytes. One below the last line stays as it is.
    pub fn to_position(self, text: &Rope, position: LspPosition) -> Position {
        let (line, units) = (position.line as usize, position.character as usize);
        let column = if units > 0 && line < text.line_count() { self.column(text.line(line), units) } else { units };
        Position { line, column }
    }
}

#[cfg(test)]
mod tests {
    use super::Encoding::*;

    #[test]
    fn units_and_columns_agree() {
        let line = b"\xc3\xa9\xf0\x9f\x8e\x88\xffx";
        for (encoding, units) in [(Utf8, 7), (Utf16, 4), (Utf32, 3)] {
            assert_eq!(encoding.units(line, 7), units);
            assert_eq!(encoding.column(line, units), 7);
            assert_eq!(encoding.column(line, 500), 8);
        }
    }

    #[test]
    fn a_column_never_splits_a_character() {
        assert_eq!(Utf16.column("🎈x".as_bytes(), 1), 4);
        assert_eq!(Utf8.column("🎈x".as_bytes(), 2), 4);
    }
}
