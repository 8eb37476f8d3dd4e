//! Characters as the editor sees them: a grapheme cluster, or one byte that is not UTF-8.

use crate::{CharacterSet, DisplayColumn, cell_widths};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

/// The code point at the start of `text` and its length; none at the end or at a byte that is not UTF-8.
#[inline]
pub fn decode(text: &[u8]) -> Option<(char, usize)> {
    match *text.first()? {
        byte @ ..0x80 => Some((byte as char, 1)),
        _ => {
            let (character, length) = bstr::decode_utf8(text);
            Some((character?, length))
        }
    }
}

/// The code point at the start of `text`. A stray byte reads as Latin-1, and the end as NUL.
#[inline]
pub fn first(text: &[u8]) -> char {
    decode(text).map_or_else(|| text.first().map_or('\0', |&byte| byte as char), |(character, _)| character)
}

/// The length of the code point or stray byte at the start of `text`; 0 at the end.
pub fn code_point_length(text: &[u8]) -> usize {
    decode(text).map_or(text.len().min(1), |(_, length)| length)
}

/// The length of the character at the start of `text`; 0 at the end. ASCII always starts a new one.
#[inline]
pub fn length(text: &[u8]) -> usize {
    match text {
        [] => 0,
        [_] | [..0x80, ..0x80, ..] => 1,
        _ => cluster_length(text),
    }
}

fn cluster_length(text: &[u8]) -> usize {
    let Some((_, base)) = decode(text) else { return 1 };
    if decode(&text[base..]).is_none_or(|(next, _)| starts_cluster(next)) {
        return base;
    }
    let mut window = 64;
    loop {
        let candidates = &text[..window.min(text.len())];
        let ascii = candidates[1..].iter().position(u8::is_ascii).map_or(candidates.len(), |at| at + 1);
        let valid = candidates[..ascii].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let length = valid.graphemes(true).next().map_or(1, str::len);
        if length + 4 <= window {
            return length;
        }
        window *= 4;
    }
}

/// Common characters that never continue a cluster.
fn starts_cluster(character: char) -> bool {
    matches!(character, ..'\u{300}' | '\u{370}'..'\u{483}' | '\u{2500}'..'\u{25a0}' | '\u{3041}'..'\u{3099}' | '\u{30a0}'..'\u{3100}' | '\u{4e00}'..'\u{a000}')
}

/// The character at `column`; empty at or past the end.
#[inline]
pub fn at(line: &[u8], column: usize) -> &[u8] {
    let rest = line.get(column..).unwrap_or_default();
    &rest[..length(rest)]
}

/// The start of the character after the one at `column`; at most the line's length.
#[inline]
pub fn next(line: &[u8], column: usize) -> usize {
    (column + at(line, column).len()).min(line.len())
}

/// The start of the character before `column`; 0 at the start.
pub fn previous(line: &[u8], column: usize) -> usize {
    start_of(line, column.min(line.len()).saturating_sub(1))
}

/// The start of the character that covers byte `column`; the line's length past its end.
pub fn start_of(line: &[u8], column: usize) -> usize {
    if line.get(column).is_none_or(u8::is_ascii) {
        return column.min(line.len());
    }
    let is_sure_start = |at: usize| match decode(&line[at..]) {
        Some((character, _)) => starts_cluster(character) || (column - at > 256 && !is_regional(character)),
        None => !(0x80..0xc0).contains(&line[at]) || column - at > 4096,
    };
    let mut start = (0..=column).rev().find(|&at| is_sure_start(at)).unwrap_or(0);
    loop {
        match next(line, start) {
            end if end > column => return start,
            end => start = end,
        }
    }
}

/// Each character with its offset.
pub fn iter(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    let mut column = 0;
    std::iter::from_fn(move || {
        let (start, character) = (column, at(text, column));
        column += character.len();
        (!character.is_empty()).then_some((start, character))
    })
}

pub fn count(text: &[u8]) -> usize {
    if text.is_ascii() { text.len() } else { iter(text).count() }
}

fn is_regional(character: char) -> bool {
    ('\u{1f1e6}'..='\u{1f1ff}').contains(&character)
}

/// Whether `character` is a pictograph or half of a flag.
pub fn is_emoji(character: char) -> bool {
    // Only pictographs are joined by ZWJ, so the segmenter's table answers this.
    let joins = || format!("{character}\u{200d}\u{1f600}").graphemes(true).count() == 1;
    matches!(character, '©' | '®' | '\u{203c}'..='\u{3299}' | '\u{1f000}'..='\u{1ffff}')
        && (is_regional(character) || (!starts_cluster(character) && joins()) || character < '\u{100}')
}

/// Whether `character` attaches to the one before it.
pub fn is_combining(character: char) -> bool {
    !starts_cluster(character) && format!(" {character}").graphemes(true).count() == 1
}

/// Whether `character` is drawn as itself, rather than as `^X`, `<xx>` or `<xxxx>`.
pub fn is_printable(character: char) -> bool {
    !matches!(character, ..' ' | '\x7f'..'\u{a0}' | '\u{70f}' | '\u{180b}'..='\u{180e}' | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{fffe}'..='\u{ffff}')
}

/// How the character at the start of `text` is spelt on the screen, if not as itself.
pub fn spelling(text: &[u8]) -> Option<String> {
    match decode(text) {
        None => text.first().map(|byte| format!("<{byte:02x}>")),
        Some((character, _)) if is_printable(character) => None,
        Some((character @ ..'\u{80}', _)) if !cell_widths::spells_in_hex() => {
            Some(format!("^{}", (character as u8 ^ 0x40) as char))
        }
        Some((character @ ..'\u{100}', _)) => Some(format!("<{:02x}>", character as u32)),
        Some((character, _)) => Some(format!("<{:04x}>", character as u32)),
    }
}

/// The cells that one character takes, counting a tab as `^I`.
#[inline]
pub fn width(cluster: &[u8]) -> usize {
    match cluster {
        [] => 0,
        [b' '..=b'~'] => 1,
        _ => wide_width(cluster),
    }
}

fn wide_width(cluster: &[u8]) -> usize {
    let Some((base, length)) = decode(cluster) else { return 4 };
    if !is_printable(base) {
        return spelling(cluster).map_or(1, |spelt| spelt.len());
    }
    if let Some(chosen) = cell_widths::chosen(base) {
        return chosen;
    }
    let looks_wide = (base >= '\u{1f000}' && base.width_cjk() != Some(2)) || first(&cluster[length..]) == '\u{fe0f}';
    let is_wide = base.width() == Some(2)
        || (cell_widths::is_ambiguous_wide() && base.width_cjk() == Some(2))
        || (looks_wide && cell_widths::are_emoji_wide() && is_emoji(base));
    1 + usize::from(is_wide)
}

/// The cells that one character takes when it starts at cell `at`.
#[inline]
pub fn width_at(cluster: &[u8], at: usize, tabstop: usize) -> usize {
    if cluster == b"\t" { tabstop.max(1) - at % tabstop.max(1) } else { width(cluster) }
}

/// The cells that `text` takes, counting a tab as `^I`.
pub fn text_width(text: &[u8]) -> usize {
    let plain = plain_prefix(text);
    if plain == text.len() {
        return plain;
    }
    plain + iter(&text[plain..]).map(|(_, cluster)| width(cluster)).sum::<usize>()
}

/// The length of the leading run in which every byte is a character of one cell.
pub fn plain_prefix(text: &[u8]) -> usize {
    let is_plain = |byte: &u8| (b' '..=b'~').contains(byte);
    let blocks = text.chunks_exact(64).take_while(|block| block.iter().fold(true, |all, byte| all & is_plain(byte)));
    let whole = blocks.count() * 64;
    let run = whole + text[whole..].iter().take_while(|byte| is_plain(byte)).count();
    // What follows the run may combine with its last character.
    if text.get(run).is_some_and(|byte| !byte.is_ascii()) { run.saturating_sub(1) } else { run }
}

/// The cell at which the character at byte `column` starts, with no wrapping or decorations.
pub fn display_column(line: &[u8], column: usize, tabstop: usize) -> DisplayColumn {
    let column = start_of(line, column);
    let (mut at, mut cells) = (0, 0);
    while at < column {
        let plain = plain_prefix(&line[at..column]);
        let cluster = self::at(&line[..column], at + plain);
        cells += plain + width_at(cluster, cells + plain, tabstop);
        at += plain + cluster.len();
    }
    DisplayColumn(cells)
}

/// The byte column of the character that covers cell `wanted`, and the cell at which it starts.
/// Past the end, the line's length and width.
pub fn column_at(line: &[u8], wanted: DisplayColumn, tabstop: usize) -> (usize, DisplayColumn) {
    let (mut at, mut cells) = (0, 0);
    loop {
        let plain = plain_prefix(&line[at..line.len().min(at + 1 + wanted.0 - cells)]).min(wanted.0 - cells);
        (at, cells) = (at + plain, cells + plain);
        let cluster = self::at(line, at);
        let width = width_at(cluster, cells, tabstop);
        if cluster.is_empty() || cells + width > wanted.0 {
            return (at, DisplayColumn(cells));
        }
        (at, cells) = (at + cluster.len(), cells + width);
    }
}

pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// The length of the leading spaces and tabs.
pub fn indent_length(line: &[u8]) -> usize {
    line.iter().take_while(|&&byte| is_blank(byte)).count()
}

/// A word is a run of characters of one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Blank,
    Punctuation,
    Word,
    Emoji,
    /// A script written without spaces, named by its first code point.
    Script(u32),
}

impl Class {
    pub fn is_keyword(self) -> bool {
        !matches!(self, Self::Blank | Self::Punctuation)
    }
}

/// The class of `character`, where `keywords` is 'iskeyword'.
pub fn class(character: char, keywords: &CharacterSet) -> Class {
    match character as u32 {
        0 | 0x09 | 0x20 | 0xa0 => Class::Blank,
        ..0x100 if keywords.contains(character) => Class::Word,
        ..0x100 => Class::Punctuation,
        _ if is_emoji(character) => Class::Emoji,
        0x1680 | 0x2000..=0x200b | 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000 => Class::Blank,
        0x2070..=0x207f => Class::Script(0x2070),
        0x2080..=0x2094 => Class::Script(0x2080),
        0x2800..=0x28ff => Class::Script(0x2800),
        0x3040..=0x309f => Class::Script(0x3040),
        0x30a0..=0x30ff => Class::Script(0x30a0),
        0x3300..=0x9fff | 0xf900..=0xfaff | 0x20000..=0x2fa1f => Class::Script(0x4e00),
        0xac00..=0xd7a3 => Class::Script(0xac00),
        0x200c..=0x2998 | 0x29d8..=0x29db | 0x29fc | 0x29fd | 0x2e00..=0x2e7f | 0x3001..=0x3020 => Class::Punctuation,
        0x1d000..=0x1d24f | 0x1d400..=0x1d7ff | 0x1f000..=0x1f9ff => Class::Punctuation,
        0x37e | 0x387 | 0x55a..=0x55f | 0x589 | 0x5be | 0x60c | 0x61b | 0x61f | 0x6d4 | 0x964 | 0x965 | 0xe4f => {
            Class::Punctuation
        }
        0xfe30..=0xfe6b | 0xff00..=0xff65 if !character.is_alphanumeric() => Class::Punctuation,
        _ => Class::Word,
    }
}

/// The one-to-one upper case of `character`.
pub fn to_upper(character: char) -> char {
    only(character.to_uppercase()).unwrap_or(character)
}

/// The one-to-one lower case of `character`.
pub fn to_lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}

/// `text` with `change` applied to each code point. Stray bytes stay.
pub fn map_code_points(text: &[u8], change: impl Fn(char) -> char) -> Vec<u8> {
    let mut changed = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            changed.extend_from_slice(change(character).encode_utf8(&mut [0; 4]).as_bytes());
        }
        changed.extend_from_slice(chunk.invalid());
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_are_one_character_in_both_directions() {
        for (cluster, cells) in
            [("🧑\u{200d}🌾", 2), ("🇸🇪", 2), ("e\u{301}", 1), ("❤\u{fe0f}", 2), ("👍🏽", 2), ("本", 2), ("\x01", 2)]
        {
            let line = format!("a{cluster}{cluster}b").into_bytes();
            let second = 1 + cluster.len();
            assert_eq!((count(&line), next(&line, 1), previous(&line, line.len() - 1)), (4, second, second));
            assert_eq!(display_column(&line, second, 8), DisplayColumn(1 + cells), "{cluster}");
            assert_eq!(column_at(&line, DisplayColumn(2 * cells), 8), (second, DisplayColumn(1 + cells)));
        }
    }

    #[test]
    fn stray_bytes_are_characters_of_their_own() {
        assert_eq!((count(b"a\xe6\x9cb"), text_width(b"\xff"), previous(b"a\xe6\x9c", 3)), (4, 4, 2));
    }
}
