//! Colours as users name them.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

/// A colour of a highlight group, remembering how it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    Rgb(u32),
    Named(&'static str, u32),
    /// The foreground of `Normal`.
    Foreground,
    /// The background of `Normal`.
    Background,
}

/// Words of the form `Name=rrggbb`, sorted without regard to case.
const COLORS: &str = include_str!("colors.txt");

fn read_entry(entry: &'static str) -> Option<(&'static str, u32)> {
    let (name, value) = entry.split_at_checked(entry.len().checked_sub(7)?)?;
    Some((name, u32::from_str_radix(&value[1..], 16).ok()?))
}

/// Every colour name with its value, sorted without regard to case.
pub fn named_colors() -> &'static [(&'static str, u32)] {
    static ALL: LazyLock<Vec<(&str, u32)>> =
        LazyLock::new(|| COLORS.split_ascii_whitespace().filter_map(read_entry).collect());
    &ALL
}

/// Bisects the list as it is written, so that start-up need not read all of it.
fn find_named(wanted: &str) -> Option<(&'static str, u32)> {
    let lower = |byte: u8| byte.to_ascii_lowercase();
    let mut rest = COLORS.trim_ascii();
    loop {
        let (before, after) = rest.as_bytes().split_at(rest.len() / 2);
        let start = before.iter().rposition(|&byte| byte <= b' ').map_or(0, |at| at + 1);
        let end = before.len() + after.iter().position(|&byte| byte <= b' ').unwrap_or(after.len());
        rest =
            match rest.as_bytes()[start..end.checked_sub(7)?].iter().copied().map(lower).cmp(wanted.bytes().map(lower))
            {
                Ordering::Less => rest.get(end + 1..)?,
                Ordering::Greater => &rest[..start.checked_sub(1)?],
                Ordering::Equal => return read_entry(&rest[start..end]),
            };
    }
}

impl Color {
    /// Reads `#rrggbb`, a name, `fg` or `bg`.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(digits) = text.strip_prefix('#') {
            let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            return u32::from_str_radix(digits, 16).ok().filter(|_| is_hex).map(Self::Rgb);
        }
        let is = |names: [&str; 2]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
        if is(["fg", "foreground"]) {
            return Some(Self::Foreground);
        } else if is(["bg", "background"]) {
            return Some(Self::Background);
        }
        find_named(text).map(|(name, value)| Self::Named(name, value))
    }

    /// `0xRRGGBB`, given the foreground and background of `Normal`.
    pub fn rgb(self, normal: [Option<u32>; 2]) -> Option<u32> {
        match self {
            Self::Rgb(value) | Self::Named(_, value) => Some(value),
            Self::Foreground => normal[0],
            Self::Background => normal[1],
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rgb(value) => write!(formatter, "#{value:06x}"),
            Self::Named(name, _) => formatter.write_str(name),
            Self::Foreground => formatter.write_str("fg"),
            Self::Background => formatter.write_str("bg"),
        }
    }
}

/// The number of a colour in a 256-colour terminal, by name or in digits.
pub fn terminal_color(text: &str) -> Option<u8> {
    const NAMES: &str = "black=0 darkblue=4 darkgreen=2 darkcyan=6 darkred=1 darkmagenta=5 brown=130 darkyellow=3 \
        gray=248 grey=248 lightgray=7 lightgrey=7 darkgray=242 darkgrey=242 blue=12 lightblue=81 green=10 \
        lightgreen=121 cyan=14 lightcyan=159 red=9 lightred=224 magenta=13 lightmagenta=225 yellow=11 \
        lightyellow=229 white=15";
    let mut entries = NAMES.split(' ').filter_map(|entry| entry.split_once('='));
    text.parse().ok().or_else(|| entries.find(|(name, _)| name.eq_ignore_ascii_case(text))?.1.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_in_any_case() {
        for &(name, value) in named_colors() {
            assert_eq!(Color::parse(&name.to_uppercase()), Some(Color::Named(name, value)));
        }
        assert_eq!(["", "a", "blue0", "zzz"].map(Color::parse), [None; 4]);
        assert_eq!([Color::parse("#00ff7F"), Color::parse("#+0ff7f")], [Some(Color::Rgb(0x00ff7f)), None]);
    }
}
