//! Neovim's byte encoding of keys, which scripts hold in strings: `"\<Left>"` is `0x80 k l`.

use super::{Key, Modifiers, Special};
use bstr::BString;

const SPECIAL: u8 = 0x80;
const MODIFIER: u8 = 0xfc;
const LITERAL_SPECIAL: [u8; 2] = [0xfe, b'X'];
const NUL: [u8; 2] = [0xff, b'X'];
/// Followed by the mapping's id in digits and a carriage return.
const CALLBACK: [u8; 2] = [0xfd, b'g'];

pub fn encode(keys: impl IntoIterator<Item = Key>) -> BString {
    let mut bytes = Vec::new();
    for key in keys {
        let (modifiers, key) = key.split();
        if modifiers != Modifiers::NONE {
            bytes.extend([SPECIAL, MODIFIER, modifiers.0]);
        }
        match key {
            Key::Special(Special([first, second])) => bytes.extend([SPECIAL, first, second]),
            Key::Char('\0') => bytes.extend([SPECIAL, NUL[0], NUL[1]]),
            Key::Byte(SPECIAL) => bytes.extend([SPECIAL, LITERAL_SPECIAL[0], LITERAL_SPECIAL[1]]),
            Key::Callback(id) => {
                bytes.extend([SPECIAL, CALLBACK[0], CALLBACK[1]].into_iter().chain(format!("{id}\r").bytes()))
            }
            plain => _ = plain.push_text(&mut bytes),
        }
    }
    bytes.into()
}

/// Reads key codes. A `0x80` inside a character may be escaped or not.
pub fn decode(mut bytes: &[u8]) -> Vec<Key> {
    let mut keys = Vec::with_capacity(bytes.len());
    let mut modifiers = Modifiers::NONE;
    while !bytes.is_empty() {
        let (key, length) = match *bytes {
            [SPECIAL, MODIFIER, bits, ..] => {
                (modifiers, bytes) = (Modifiers(bits), &bytes[3..]);
                continue;
            }
            [SPECIAL, first, second, ..] => match [first, second] {
                NUL => (Key::Char('\0'), 3),
                LITERAL_SPECIAL => (Key::Byte(SPECIAL), 3),
                CALLBACK => {
                    let (id, digits) = crate::value::parse_number(&bytes[3..], crate::value::NumberFormats::DECIMAL);
                    (Key::Callback(id as u32), (4 + digits).min(bytes.len()))
                }
                code => (Key::Special(Special(code)), 3),
            },
            _ => decode_character(bytes),
        };
        keys.push(key.with(std::mem::take(&mut modifiers)));
        bytes = &bytes[length..];
    }
    keys
}

fn decode_character(bytes: &[u8]) -> (Key, usize) {
    let (mut plain, mut used) = ([0; 4], 0);
    let wanted = (bytes[0].leading_ones() as usize).clamp(1, 4);
    for slot in &mut plain[..wanted] {
        *slot = bytes.get(used).copied().unwrap_or(0);
        let is_escaped = *slot == SPECIAL && bytes[used + 1..].starts_with(&LITERAL_SPECIAL);
        used += if is_escaped { 3 } else { 1 };
    }
    match nerve_text::character::decode(&plain[..wanted]) {
        Some((character, _)) => (Key::Char(character), used),
        None => (Key::Byte(bytes[0]), 1),
    }
}
