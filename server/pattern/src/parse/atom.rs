//! Parses one atom: a character, a class, a group or an item that starts with `\%`, `\_` or `\z`.

use bstr::ByteSlice;

use super::{Parser, Token, invalid};
use crate::set::{Class, DIGITS, LOWER, Set, UPPER, ascii_range};
use crate::tree::{Assertion, Comparison, FIRST_EXTERNAL_GROUP, Node, Number};
use crate::unit::{decode, is_composing};
use crate::{Error, External};

/// The set of `\d`, `\W` and their kin.
fn class(name: u8) -> Option<Set> {
    let upper = name.is_ascii_uppercase();
    let by_option = |class| Some(Set { classes: vec![class], no_digits: upper, ..Set::default() });
    let ascii = match name.to_ascii_lowercase() {
        b'.' => return Some(Set::any()),
        b'i' => return by_option(Class::Identifier),
        b'k' => return by_option(Class::Keyword),
        b'f' => return by_option(Class::FileName),
        b'p' => return by_option(Class::Printable),
        b's' => 1 << b' ' | 1 << b'\t',
        b'd' => DIGITS,
        b'x' => DIGITS | ascii_range(b'a', b'f') | ascii_range(b'A', b'F'),
        b'o' => ascii_range(b'0', b'7'),
        b'w' => DIGITS | LOWER | UPPER | 1 << b'_',
        b'h' => LOWER | UPPER | 1 << b'_',
        b'a' => LOWER | UPPER,
        b'l' => LOWER,
        b'u' => UPPER,
        _ => return None,
    };
    Some(Set { ascii, negated: upper, ..Set::default() })
}

fn character(character: char) -> Node {
    match character {
        '\0' | '\n' => Node::Set(Box::new(Set::of(character))),
        _ => Node::Character(character),
    }
}

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Result<Node, Error> {
        let special = match self.take() {
            Token::Literal(first) => return Ok(self.with_composing(first)),
            Token::Byte(byte) => return Ok(Node::Byte(byte)),
            Token::End => return invalid("E865: (NFA) Regexp end encountered prematurely"),
            Token::Special(special) => special,
        };
        Ok(match special {
            b'^' => Node::Assert(Assertion::LineStart),
            b'$' => Node::Assert(Assertion::LineEnd),
            b'<' => Node::Assert(Assertion::WordStart),
            b'>' => Node::Assert(Assertion::WordEnd),
            b'n' => Node::Set(Box::new(Set { line_break: true, ..Set::default() })),
            b'[' => self.collection(false)?,
            b'(' => self.numbered_group()?,
            b'1'..=b'9' => self.back_reference(usize::from(special - b'0'))?,
            b'%' => self.percent()?,
            b'_' => self.with_line_break()?,
            b'z' => self.z_item()?,
            b'~' => match self.options.last_replacement {
                Some(text) => Node::Sequence(text.chars().map(character).collect()),
                None => return invalid("E33: No previous substitute regular expression"),
            },
            b'.' if self.at_composing() => Node::Composed(None, self.composing()),
            _ => match class(special) {
                Some(set) => Node::Set(Box::new(set)),
                None => return invalid(format!("E866: (NFA regexp) Misplaced {}", char::from(special))),
            },
        })
    }

    pub(super) fn at_composing(&self) -> bool {
        !self.rest().is_empty() && is_composing(decode(self.rest(), 0).0)
    }

    pub(super) fn composing(&mut self) -> Vec<char> {
        let mut marks = Vec::new();
        while self.at_composing() {
            let (mark, length) = decode(self.rest(), 0);
            marks.push(mark);
            self.at += length;
        }
        marks
    }

    fn with_composing(&mut self, first: char) -> Node {
        let mut marks = self.composing();
        if is_composing(first) {
            marks.push(first);
            return Node::Composed(None, marks);
        }
        if marks.is_empty() {
            return character(first);
        }
        // What a joiner attaches belongs to the same cluster.
        while marks.last() == Some(&'\u{200d}') && self.rest().first().is_some_and(|&byte| byte >= 0xe0) {
            let (joined, length) = decode(self.rest(), 0);
            self.at += length;
            marks.push(joined);
            marks.extend(self.composing());
        }
        Node::Composed(Some(first), marks)
    }

    fn group_body(&mut self, number: u32, opener: &str) -> Result<Node, Error> {
        let node = self.alternatives()?;
        if self.eat(b')') { Ok(node) } else { invalid(format!("E{number}: Unmatched {}{opener}", self.backslash())) }
    }

    fn numbered_group(&mut self) -> Result<Node, Error> {
        self.groups += 1;
        let index = self.groups;
        if index > 9 {
            return invalid("E872: (NFA regexp) Too many '('");
        }
        let node = self.group_body(54, "(")?;
        self.closed_groups |= 1 << index;
        Ok(Node::Group(index, Box::new(node)))
    }

    fn back_reference(&mut self, index: usize) -> Result<Node, Error> {
        let before_look_behind = || self.rest().contains_str("@<=") || self.rest().contains_str("@<!");
        if self.closed_groups >> index & 1 == 0 && !before_look_behind() {
            return invalid("E65: Illegal back reference");
        }
        Ok(Node::BackReference(index))
    }

    fn mark_group_start(&mut self) {
        self.previous = Some(Token::Special(b'('));
        self.after_open = true;
    }

    fn with_line_break(&mut self) -> Result<Node, Error> {
        match self.next_byte() {
            Some(b'^') => Ok(Node::Assert(Assertion::LineStart)),
            Some(b'$') => Ok(Node::Assert(Assertion::LineEnd)),
            Some(b'[') => self.collection(true),
            Some(name) => match class(name) {
                Some(set) => Ok(Node::Set(Box::new(Set { line_break: true, ..set }))),
                None => invalid(format!("E877: (NFA regexp) Invalid character class: {name}")),
            },
            None => invalid("E865: (NFA) Regexp end encountered prematurely"),
        }
    }

    fn z_item(&mut self) -> Result<Node, Error> {
        match self.next_byte() {
            Some(b's') => Ok(Node::Save(0)),
            Some(b'e') => Ok(Node::Save(1)),
            Some(b'(') if self.options.external != External::Define => invalid("E66: \\z( not allowed here"),
            Some(b'(') if self.external_groups == 9 => invalid("E879: (NFA regexp) Too many \\z("),
            Some(b'(') => {
                let index = FIRST_EXTERNAL_GROUP + self.external_groups;
                self.external_groups += 1;
                self.mark_group_start();
                Ok(Node::Group(index, Box::new(self.group_body(52, "z(")?)))
            }
            Some(b'1'..=b'9') if self.options.external != External::Use => invalid("E67: \\z1 - \\z9 not allowed here"),
            Some(digit @ b'1'..=b'9') => Ok(Node::ExternalReference(usize::from(digit - b'0'))),
            other => invalid(format!("E867: (NFA) Unknown operator '\\z{}'", char::from(other.unwrap_or(b' ')))),
        }
    }

    /// The character that `d123`, `o40`, `x2a`, `u20AC` or `U1234abcd` names, after its letter.
    pub(super) fn numbered_character(&mut self, letter: u8) -> Option<char> {
        let code = match letter {
            b'd' => self.number(10, usize::MAX),
            b'o' => self.number(8, if matches!(self.rest(), [b'0'..=b'3', ..]) { 3 } else { 2 }),
            b'x' => self.number(16, 2),
            b'u' => self.number(16, 4),
            _ => self.number(16, 8),
        }?;
        Some(u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::MAX))
    }

    fn percent(&mut self) -> Result<Node, Error> {
        let start = self.at;
        Ok(match self.next_byte() {
            Some(b'(') => {
                self.mark_group_start();
                // The group stays a node of its own, so that `\%(\zs\)*` is not taken for `\zs*`.
                match self.group_body(53, "%(")? {
                    node @ Node::Save(_) => Node::Sequence(vec![node]),
                    node => node,
                }
            }
            Some(b'^') => Node::Assert(Assertion::TextStart),
            Some(b'$') => Node::Assert(Assertion::TextEnd),
            Some(b'V') => Node::Assert(Assertion::Visual),
            Some(b'#') if matches!(self.rest(), [b'=', b'0'..=b'2', ..]) => {
                return invalid("E1281: Atom '\\%#=' must be at the start of the pattern");
            }
            Some(b'#') => Node::Assert(Assertion::Cursor),
            Some(b'C') => Node::SkipComposing,
            Some(b'[') => self.prefixes()?,
            Some(letter @ (b'd' | b'o' | b'x' | b'u' | b'U')) => match self.numbered_character(letter) {
                Some(named) if is_composing(named) => Node::Composed(None, vec![named]),
                Some(named) => character(named),
                None => return invalid(format!("E678: Invalid character after {}%[dxouU]", self.backslash())),
            },
            _ => {
                self.at = start;
                Node::Assert(self.position()?)
            }
        })
    }

    fn prefixes(&mut self) -> Result<Node, Error> {
        self.enter()?;
        let mut nodes = Vec::new();
        while !self.eat_byte(b']') {
            if self.rest().is_empty() {
                return invalid(format!("E69: Missing ] after {}%[", self.backslash()));
            }
            nodes.push(self.atom()?);
        }
        self.depth -= 1;
        if nodes.is_empty() {
            invalid(format!("E70: Empty {}%[]", self.backslash()))
        } else {
            Ok(Node::Prefixes(nodes))
        }
    }

    /// `\%23l`, `\%<.c`, `\%>'m` and the like.
    fn position(&mut self) -> Result<Assertion, Error> {
        let comparison = if self.eat_byte(b'<') {
            Comparison::Less
        } else if self.eat_byte(b'>') {
            Comparison::Greater
        } else {
            Comparison::Equal
        };
        let cursor = self.eat_byte(b'.');
        let number = match (cursor, self.number(10, usize::MAX)) {
            (true, Some(_)) => return invalid("E1204: No Number allowed after ."),
            (true, None) => Some(Number::Cursor),
            (false, given) => given.map(Number::Given),
        };
        match (self.next_byte(), number) {
            (Some(b'l'), Some(number)) => Ok(Assertion::Line(number, comparison)),
            (Some(b'c'), Some(number)) => Ok(Assertion::Column(number, comparison)),
            (Some(b'v'), Some(number)) => Ok(Assertion::DisplayColumn(number, comparison)),
            (Some(letter @ (b'l' | b'c' | b'v')), None) => {
                invalid(format!("E1273: (NFA regexp) missing value in '\\%{}'", char::from(letter)))
            }
            (Some(b'\''), None) => Ok(Assertion::Mark(self.next_byte().unwrap_or(0), comparison)),
            (other, _) => invalid(format!("E867: (NFA) Unknown operator '\\%{}'", char::from(other.unwrap_or(b' ')))),
        }
    }
}
