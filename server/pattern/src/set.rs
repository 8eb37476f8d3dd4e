//! Sets of characters: `.`, the classes and `[]` collections.

use crate::context::Context;
use crate::unit::{to_lower, to_upper};

/// A class that is not a plain list of ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Identifier,
    FileName,
    Printable,
    Lower,
    Upper,
}

impl Class {
    fn contains(self, character: char, context: &dyn Context) -> bool {
        match self {
            Class::Keyword => context.is_keyword(character),
            Class::Identifier => context.is_identifier(character),
            Class::FileName => context.is_file_name(character),
            Class::Printable => context.is_printable(character),
            Class::Lower => to_upper(character) != character || character == 'ß',
            Class::Upper => to_lower(character) != character,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Set {
    /// Ranges that match in either case when case is ignored.
    pub ranges: Vec<(char, char)>,
    /// The ASCII members of classes such as `\l`, which never ignore case.
    pub ascii: u128,
    pub classes: Vec<Class>,
    /// Members that have composing characters.
    pub clusters: Vec<Vec<u8>>,
    /// `\K`, `\I`, `\F` and `\P` leave out digits.
    pub no_digits: bool,
    pub negated: bool,
    /// Whether the set also matches a line break.
    pub line_break: bool,
}

/// The bits of the ASCII characters for which `test` holds.
pub fn ascii_where(test: impl Fn(u8) -> bool) -> u128 {
    (0..128).filter(|&byte| test(byte)).fold(0, |bits, byte| bits | 1 << byte)
}

/// The bits of the ASCII characters from `first` to `last`.
pub const fn ascii_range(first: u8, last: u8) -> u128 {
    (u128::MAX >> (127 - last)) & (u128::MAX << first)
}

pub const DIGITS: u128 = ascii_range(b'0', b'9');
pub const LOWER: u128 = ascii_range(b'a', b'z');
pub const UPPER: u128 = ascii_range(b'A', b'Z');

impl Set {
    pub fn any() -> Set {
        Set { negated: true, ..Set::default() }
    }

    pub fn of(character: char) -> Set {
        Set { ranges: vec![(character, character)], ..Set::default() }
    }

    /// Whether options decide which ASCII characters are members.
    pub fn depends_on_options(&self) -> bool {
        self.classes.iter().any(|class| !matches!(class, Class::Lower | Class::Upper))
    }

    /// The ASCII members, before negation, that do not depend on options. NUL and newline stand for each other,
    /// because a string holds a newline where a buffer holds a NUL.
    pub fn listed_ascii(&self, ignore_case: bool) -> u128 {
        let mut bits = 0;
        for &(first, last) in self.ranges.iter().filter(|range| range.0.is_ascii()) {
            bits |= ascii_range(first as u8, last.min('\x7f') as u8);
        }
        if ignore_case {
            bits |= (bits & LOWER) >> 32 | (bits & UPPER) << 32;
        }
        bits |= self.ascii;
        for class in &self.classes {
            match class {
                Class::Lower => bits |= LOWER,
                Class::Upper => bits |= UPPER,
                _ => {}
            }
        }
        let both = 1 | 1 << b'\n';
        if bits & both != 0 { bits | both } else { bits }
    }

    /// The ASCII characters that can be members under some options, apart from the line break.
    pub fn possible_ascii(&self, ignore_case: bool) -> u128 {
        match (self.negated, self.depends_on_options()) {
            (true, _) => !self.listed_ascii(ignore_case),
            (false, true) => u128::MAX,
            (false, false) => self.listed_ascii(ignore_case),
        }
    }

    /// Whether a cluster that starts with a byte above ASCII can be a member.
    pub fn can_hold_non_ascii(&self) -> bool {
        self.negated
            || !self.classes.is_empty()
            || !self.clusters.is_empty()
            || self.ranges.iter().any(|range| !range.1.is_ascii())
    }

    /// Whether `cluster`, which starts with `first`, is a member. `listed_ascii` is what that method returned.
    pub fn contains(
        &self,
        first: char,
        cluster: &[u8],
        listed_ascii: u128,
        ignore_case: bool,
        context: &dyn Context,
    ) -> bool {
        let in_ranges = |character: char| self.ranges.iter().any(|&(low, high)| (low..=high).contains(&character));
        let listed = if first.is_ascii() {
            listed_ascii >> first as u32 & 1 != 0
        } else {
            in_ranges(first)
                || ignore_case && [to_lower(first), to_upper(first)].into_iter().any(|c| !c.is_ascii() && in_ranges(c))
        };
        let member = listed
            || !(self.no_digits && first.is_ascii_digit())
                && self.classes.iter().any(|class| class.contains(first, context))
            || self.clusters.iter().any(|member| member == cluster);
        member != self.negated
    }
}
