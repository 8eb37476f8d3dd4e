//! The text of one screen cell, in four bytes.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, Mutex, PoisonError};

/// One grapheme cluster. Up to four bytes lie inline; longer clusters are interned for the life of the process.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Glyph([u8; 4]);

/// Starts an interned glyph. No UTF-8 holds this byte.
const INTERNED: u8 = 0xff;
/// Longer clusters lose their last combining characters.
const LONGEST: usize = 31;
/// Bounds the memory of the table; clusters beyond it show their base character alone.
const MOST_INTERNED: usize = 1 << 20;

#[derive(Default)]
struct Table {
    texts: Vec<&'static str>,
    indices: HashMap<&'static str, u32>,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

impl Glyph {
    pub const SPACE: Self = Self::ascii(b' ');
    /// The right half of a double-width glyph.
    pub const CONTINUATION: Self = Self([0; 4]);

    pub const fn ascii(byte: u8) -> Self {
        Self([byte & 0x7f, 0, 0, 0])
    }

    pub fn new(text: &str) -> Self {
        let text = &text[..text.floor_char_boundary(LONGEST)];
        if text.len() <= 4 {
            let mut bytes = [0; 4];
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            return Self(bytes);
        }
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        let index = match table.indices.get(text) {
            Some(&index) => index,
            None if table.texts.len() >= MOST_INTERNED => return text.chars().next().map_or(Self::SPACE, Self::from),
            None => {
                let (text, index) = (&*String::from(text).leak(), table.texts.len() as u32);
                table.texts.push(text);
                table.indices.insert(text, index);
                index
            }
        };
        let [_, high, middle, low] = index.to_be_bytes();
        Self([INTERNED, high, middle, low])
    }

    pub fn as_bytes(&self) -> &[u8] {
        match self.0 {
            [INTERNED, high, middle, low] => {
                let index = u32::from_be_bytes([0, high, middle, low]) as usize;
                TABLE.lock().unwrap_or_else(PoisonError::into_inner).texts[index].as_bytes()
            }
            _ => &self.0[..self.0.iter().position(|&byte| byte == 0).unwrap_or(4)],
        }
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }
}

impl Default for Glyph {
    fn default() -> Self {
        Self::SPACE
    }
}

impl From<char> for Glyph {
    fn from(character: char) -> Self {
        let mut bytes = [0; 4];
        character.encode_utf8(&mut bytes);
        Self(bytes)
    }
}

impl fmt::Debug for Glyph {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_come_back_whole() {
        for text in ["", "a", "日", "🎈", "e\u{301}", "🧑\u{200d}🌾"] {
            assert_eq!(Glyph::new(text).as_str(), text);
            assert_eq!(Glyph::new(text), Glyph::new(text));
        }
    }

    #[test]
    fn an_endless_cluster_is_cut_between_characters() {
        let text = format!("e{}", "\u{301}".repeat(100));
        assert_eq!(Glyph::new(&text).as_str(), &text[..31]);
    }
}
