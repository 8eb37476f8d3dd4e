//! Parses `[]` collections.

use super::equivalence::equivalents;
use super::{Parser, invalid};
use crate::Error;
use crate::set::{Class, Set, ascii_where};
use crate::tree::Node;
use crate::unit::decode;

/// An item of a collection that has brackets of its own.
enum Bracketed {
    Ascii(fn(u8) -> bool),
    Class(Class),
    Equivalent(char),
    Collating(char),
}

/// The `[:name:]`, `[=a=]` or `[.a.]` that `text` starts with, and its length.
fn bracketed(text: &[u8]) -> Option<(Bracketed, usize)> {
    let [b'[', kind @ (b':' | b'=' | b'.'), rest @ ..] = text else { return None };
    if *kind != b':' {
        rest.first()?;
        let (character, length) = decode(rest, 0);
        let item = if *kind == b'=' { Bracketed::Equivalent(character) } else { Bracketed::Collating(character) };
        return rest[length..].starts_with(&[*kind, b']']).then_some((item, length + 4));
    }
    let length = rest.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
    let item = match &rest[..length] {
        b"alnum" => Bracketed::Ascii(|byte| byte.is_ascii_alphanumeric()),
        b"alpha" => Bracketed::Ascii(|byte| byte.is_ascii_alphabetic()),
        b"blank" => Bracketed::Ascii(|byte| byte == b' ' || byte == b'\t'),
        b"cntrl" => Bracketed::Ascii(|byte| byte.is_ascii_control()),
        b"digit" => Bracketed::Ascii(|byte| byte.is_ascii_digit()),
        b"graph" => Bracketed::Ascii(|byte| byte.is_ascii_graphic()),
        b"punct" => Bracketed::Ascii(|byte| byte.is_ascii_punctuation()),
        b"space" => Bracketed::Ascii(|byte| matches!(byte, 9..=13 | b' ')),
        b"xdigit" => Bracketed::Ascii(|byte| byte.is_ascii_hexdigit()),
        b"return" => Bracketed::Ascii(|byte| byte == b'\r'),
        b"tab" => Bracketed::Ascii(|byte| byte == b'\t'),
        b"escape" => Bracketed::Ascii(|byte| byte == 0x1b),
        b"backspace" => Bracketed::Ascii(|byte| byte == 8),
        b"lower" => Bracketed::Class(Class::Lower),
        b"upper" => Bracketed::Class(Class::Upper),
        b"print" => Bracketed::Class(Class::Printable),
        b"ident" => Bracketed::Class(Class::Identifier),
        b"keyword" => Bracketed::Class(Class::Keyword),
        b"fname" => Bracketed::Class(Class::FileName),
        _ => return None,
    };
    rest[length..].starts_with(b":]").then_some((item, length + 4))
}

/// The offset of the `]` that closes a collection whose contents `text` starts with.
pub fn collection_end(text: &[u8]) -> Option<usize> {
    let mut at = usize::from(text.first() == Some(&b'^'));
    at += usize::from(text.get(at) == Some(&b']'));
    loop {
        at += match text[at..] {
            [] => return None,
            [b']', ..] => return Some(at),
            [b'\\', b']' | b'^' | b'-' | b'\\', ..] => 2,
            _ => bracketed(&text[at..]).map_or(1, |(_, length)| length),
        };
    }
}

impl Parser<'_> {
    /// Parses what follows a `[`. With no closing bracket, the `[` stands for itself.
    pub(super) fn collection(&mut self, line_break: bool) -> Result<Node, Error> {
        let Some(length) = collection_end(self.rest()) else { return Ok(Node::Character('[')) };
        let end = self.at + length;
        let mut set = Set { negated: self.eat_byte(b'^'), line_break, ..Set::default() };
        let mut range_start = None;
        while self.at < end {
            if let (Some(first), [b'-', after @ ..]) = (range_start.take(), self.rest())
                && self.at + 1 < end
                && !after.starts_with(b"\\n")
            {
                self.at += 1;
                let last = self.member();
                if last < first {
                    return invalid("E944: Reverse range in character class");
                }
                set.ranges.push((first, last));
            } else if self.rest().starts_with(b"\\n") {
                self.at += 2;
                if set.negated {
                    set.ranges.push(('\n', '\n'));
                } else {
                    set.line_break = true;
                }
            } else if !self.named_members(&mut set) {
                let start = self.at;
                let member = self.member();
                if self.composing().is_empty() {
                    set.ranges.push((member, member));
                    range_start = Some(member);
                } else {
                    set.clusters.push(self.source[start..self.at].to_vec());
                }
            }
        }
        self.at = end + 1;
        Ok(Node::Set(Box::new(set)))
    }

    /// Adds the `[:name:]` or `[=a=]` that comes next, if one does.
    fn named_members(&mut self, set: &mut Set) -> bool {
        let Some((item, length)) = bracketed(self.rest()) else { return false };
        match item {
            Bracketed::Ascii(test) => set.ascii |= ascii_where(test),
            Bracketed::Class(class) => set.classes.push(class),
            Bracketed::Equivalent(letter) => set.ranges.extend(equivalents(letter).map(|each| (each, each))),
            Bracketed::Collating(_) => return false,
        }
        self.at += length;
        true
    }

    fn member(&mut self) -> char {
        if let Some((Bracketed::Collating(character), length)) = bracketed(self.rest()) {
            self.at += length;
            return character;
        }
        let start = self.at;
        if let [b'\\', letter, ..] = *self.rest() {
            self.at += 2;
            let escaped = match letter {
                b'e' => Some('\x1b'),
                b't' => Some('\t'),
                b'r' => Some('\r'),
                b'b' => Some('\x08'),
                b']' | b'^' | b'-' | b'\\' => Some(char::from(letter)),
                b'd' | b'o' | b'x' | b'u' | b'U' => self.numbered_character(letter),
                _ => None,
            };
            if let Some(character) = escaped {
                return character;
            }
        }
        let (character, length) = decode(self.source, start);
        self.at = start + length;
        character
    }
}
