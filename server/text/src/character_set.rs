//! The sets that 'iskeyword', 'isident', 'isfname' and 'isprint' describe.

use crate::character;

/// A set of the first 256 code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CharacterSet([u64; 4]);

impl CharacterSet {
    /// Parses a list such as `@,48-57,_,^x`; none if it is malformed.
    pub fn parse(mut list: &[u8]) -> Option<Self> {
        let mut set = Self([0; 4]);
        while !list.is_empty() {
            let excluded = list.len() > 1 && list[0] == b'^';
            list = &list[usize::from(excluded)..];
            let first = take_code(&mut list)?;
            let mut last = None;
            if let [b'-', rest @ ..] = list
                && !rest.is_empty()
            {
                list = rest;
                last = Some(take_code(&mut list).filter(|&last| last >= first)?);
            }
            let letters = first == b'@' && last.is_none();
            let range = if letters { 1..=255 } else { first..=last.unwrap_or(first) };
            for code in range.filter(|&code| !letters || is_letter(code as char)) {
                let (word, bit) = (&mut set.0[usize::from(code / 64)], 1 << (code % 64));
                *word = if excluded { *word & !bit } else { *word | bit };
            }
            list = match list {
                [] => list,
                [b',', rest @ ..] if !rest.is_empty() => rest.trim_ascii_start(),
                _ => return None,
            };
        }
        Some(set)
    }

    /// Whether the set lists `character`. Those above 255 are never listed.
    #[inline]
    pub fn contains(&self, character: char) -> bool {
        self.0.get(character as usize / 64).is_some_and(|word| word >> (character as u32 % 64) & 1 == 1)
    }

    /// Whether `character` is part of a word when this set is 'iskeyword'.
    #[inline]
    pub fn is_keyword(&self, character: char) -> bool {
        if character < '\u{100}' { self.contains(character) } else { character::class(character, self).is_keyword() }
    }
}

impl Default for CharacterSet {
    /// The default 'iskeyword': `@,48-57,_,192-255`.
    fn default() -> Self {
        Self([0x03ff << 48, 0x07ff_fffe_87ff_fffe, 1 << (0xb5 - 128), u64::MAX])
    }
}

fn is_letter(character: char) -> bool {
    character::to_upper(character) != character || character::to_lower(character) != character || character == 'ß'
}

fn take_code(list: &mut &[u8]) -> Option<u8> {
    let digits = list.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (code, length) = match digits {
        0 => (u8::try_from(character::first(list)).ok()?, character::code_point_length(list)),
        _ => (std::str::from_utf8(&list[..digits]).ok()?.parse().ok()?, digits),
    };
    *list = &list[length..];
    (code > 0).then_some(code)
}

#[cfg(test)]
mod tests {
    use super::CharacterSet;

    #[test]
    fn lists_parse_in_order() {
        assert_eq!(CharacterSet::parse(b"@,48-57,_,192-255"), Some(CharacterSet::default()));
        let set = CharacterSet::parse(b"a-z,^m,,,@-@").unwrap();
        assert_eq!(['a', 'm', ',', '@', 'A'].map(|c| set.contains(c)), [true, false, true, true, false]);
        assert_eq!(CharacterSet::parse(b"z-a"), None);
    }
}
