//! Key notation: `<C-w>`, `<Esc>`, `<S-Tab>`.

use super::{Key, Modifiers, Special, codes, key::SPECIALS};
use crate::Editor;
use bstr::ByteSlice;
use nerve_text::character;

const CHARACTERS: &[(&str, char)] = &[
    ("Space", ' '),
    ("Tab", '\t'),
    ("NL", '\n'),
    ("CR", '\r'),
    ("Esc", '\x1b'),
    ("Nul", '\0'),
    ("lt", '<'),
    ("Bar", '|'),
    ("Bslash", '\\'),
    ("Return", '\r'),
    ("Enter", '\r'),
    ("LF", '\n'),
    ("NewLine", '\n'),
    ("LineFeed", '\n'),
    ("Escape", '\x1b'),
    ("CSI", '\u{9b}'),
];

const MODIFIERS: &[(u8, Modifiers)] = &[
    (b'M', Modifiers::ALT),
    (b'T', Modifiers::META),
    (b'C', Modifiers::CTRL),
    (b'S', Modifiers::SHIFT),
    (b'4', Modifiers::QUADRUPLE_CLICK),
    (b'3', Modifiers::TRIPLE_CLICK),
    (b'2', Modifiers::DOUBLE_CLICK),
    (b'D', Modifiers::SUPER),
    (b'A', Modifiers::ALT),
];

/// The keys with a number: `F1` to `F37`, `S-F1` to `S-F12`, and `k0` to `k9`.
fn numbered() -> impl Iterator<Item = (&'static str, u8, Special)> {
    let low = (1..).zip(*b"123456789;").map(|(number, code)| ("F", number, Special([b'k', code])));
    let high = (11..).zip(*b"123456789ABCDEFGHIJKLMNOPQR").map(|(number, code)| ("F", number, Special([b'F', code])));
    let shifted = (1..=12).map(|number| ("S-F", number, Special([0xfd, 5 + number])));
    low.chain(high).chain(shifted).chain((0..10).map(|digit| ("k", digit, Special([b'K', b'C' + digit]))))
}

fn named(name: &[u8]) -> Option<Key> {
    let is = |known: &str| known.as_bytes().eq_ignore_ascii_case(name);
    let aliases = [("BackSpace", Key::BACKSPACE), ("Delete", Key::DELETE), ("Ins", Key::INSERT)];
    let characters = CHARACTERS.iter().map(|&(known, character)| (known, Key::Char(character)));
    let mut all =
        characters.chain(SPECIALS.iter().map(|&(known, special)| (known, Key::Special(special)))).chain(aliases);
    all.find(|(known, _)| is(known)).map(|(_, key)| key).or_else(|| {
        let (start, digits) = name.split_at(name.iter().position(u8::is_ascii_digit)?);
        if start.eq_ignore_ascii_case(b"Char-") {
            let code = crate::value::parse_number(digits, crate::value::NumberFormats::ALL).0;
            return char::from_u32(code.try_into().ok()?).map(Key::Char);
        }
        let wanted: u8 = digits.to_str().ok()?.parse().ok()?;
        let found =
            numbered().find(|(prefix, number, _)| *number == wanted && start.eq_ignore_ascii_case(prefix.as_bytes()));
        found.map(|(_, _, special)| Key::Special(special))
    })
}

/// The key whose notation starts `text`, and the notation's length.
/// `<C-I>`, `<C-J>`, `<C-M>` and `<C-[>` keep their modifier, as they also have names of their own.
pub fn parse_one(text: &[u8]) -> Option<(Key, usize)> {
    let (mut rest, mut modifiers) = (text.strip_prefix(b"<")?, Modifiers::NONE);
    while let [letter, b'-', after @ ..] = rest
        && after.len() > 1
        && let Some((_, modifier)) = MODIFIERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(letter))
    {
        (modifiers, rest) = (modifiers.with(*modifier), after);
    }
    let first = character::code_point_length(rest);
    let end = first + rest[first..].iter().take(32).position(|&byte| byte == b'>')?;
    let (name, length) = (&rest[..end], text.len() - rest.len() + end + 1);
    let mut key =
        if end == first && modifiers != Modifiers::NONE { Key::Char(character::first(name)) } else { named(name)? };
    for (prefix, modifier) in [("S-", Modifiers::SHIFT), ("C-", Modifiers::CTRL)] {
        if let Some(own) = modifiers.contains(modifier).then(|| named(&[prefix.as_bytes(), name].concat())).flatten() {
            return Some((own.with(modifiers.without(modifier)), length));
        }
    }
    if let Key::Char(letter) = key
        && letter.is_ascii_alphabetic()
    {
        if modifiers.contains(Modifiers::SHIFT) || modifiers.contains(Modifiers::CTRL) {
            key = Key::Char(letter.to_ascii_uppercase());
        }
        if !modifiers.contains(Modifiers::CTRL) {
            modifiers = modifiers.without(Modifiers::SHIFT);
        }
    }
    let is_ambiguous = matches!(key, Key::Char('I' | 'J' | 'M' | '['));
    Some((if is_ambiguous { key.with(modifiers) } else { key.with(modifiers).simplified() }, length))
}

fn parse_with(mut text: &[u8], mut expand: impl FnMut(&[u8], &mut Vec<Key>) -> Option<usize>) -> Vec<Key> {
    let mut keys = Vec::new();
    while let Some(open) = text.find_byte(b'<') {
        keys.extend(codes::decode(&text[..open]));
        text = &text[open..];
        let length = expand(text, &mut keys).unwrap_or_else(|| {
            let (key, length) = parse_one(text).unwrap_or((Key::Char('<'), 1));
            keys.push(key);
            length
        });
        text = &text[length..];
    }
    keys.extend(codes::decode(text));
    keys
}

/// The keys that `text` spells. A `<` that starts no notation is itself.
pub fn parse(text: &[u8]) -> Vec<Key> {
    parse_with(text, |_, _| None)
}

/// As [`parse`], and also `<Leader>`, `<LocalLeader>` and `<SID>`.
pub fn parse_in(editor: &Editor, text: &[u8]) -> Vec<Key> {
    parse_with(text, |text, keys| {
        let starts =
            |name: &str| text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()));
        if starts("<SID>") {
            keys.push(Key::SCRIPT_NUMBER);
            keys.extend(format!("{}_", editor.hosts.origin.script).chars().map(Key::Char));
            return Some(5);
        }
        let (name, variable) = [("<Leader>", "mapleader"), ("<LocalLeader>", "maplocalleader")]
            .into_iter()
            .find(|(name, _)| starts(name))?;
        let leader =
            editor.globals.get(variable).and_then(|value| value.into_text().ok()).filter(|text| !text.is_empty());
        keys.extend(codes::decode(&leader.unwrap_or_else(|| "\\".into())));
        Some(name.len())
    })
}

/// The key codes for `text`, as `nvim_replace_termcodes()` gives them.
pub fn to_codes(editor: &Editor, text: &[u8]) -> bstr::BString {
    codes::encode(parse_in(editor, text).into_iter().map(Key::simplified))
}

/// Which printable characters are written in angle brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// None: for the right side of a mapping.
    Plain,
    /// `<Space>`: for the left side of a mapping in listings.
    Spaces,
    /// `<lt>`.
    Brackets,
    /// `<Space>` and `<lt>`: for `keytrans()`.
    All,
}

pub fn describe(keys: &[Key], style: Style) -> String {
    keys.iter().map(|&key| describe_one(key, style)).collect()
}

fn describe_one(key: Key, style: Style) -> String {
    let (mut modifiers, base) = key.split();
    let name = match base {
        Key::Special(special) => SPECIALS.iter().find(|(_, known)| *known == special).map_or_else(
            || match numbered().find(|(_, _, known)| *known == special) {
                Some((prefix, number, _)) => format!("{prefix}{number}"),
                None => format!("t_{}", special.0.as_bstr()),
            },
            |(name, _)| (*name).into(),
        ),
        Key::Char(character) => {
            let is_named = match character {
                ' ' => modifiers != Modifiers::NONE || matches!(style, Style::Spaces | Style::All),
                '<' => modifiers != Modifiers::NONE || matches!(style, Style::Brackets | Style::All),
                '|' | '\\' => modifiers != Modifiers::NONE,
                _ => character < ' ',
            };
            match CHARACTERS.iter().find(|(_, known)| is_named && *known == character) {
                Some((name, _)) => (*name).into(),
                None if character < ' ' => {
                    modifiers = modifiers.with(Modifiers::CTRL);
                    if character == '\x1c' { "\\".into() } else { ((character as u8 + 0x40) as char).into() }
                }
                None if modifiers == Modifiers::NONE => return character.into(),
                None => character.into(),
            }
        }
        Key::Byte(byte) => format!("{byte:02x}"),
        _ => "Lua".into(),
    };
    let mut prefix = String::new();
    for &(letter, modifier) in MODIFIERS {
        if modifiers.contains(modifier) {
            modifiers = modifiers.without(modifier);
            prefix.extend([letter as char, '-']);
        }
    }
    format!("<{prefix}{name}>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notation_and_codes_round_trip() {
        let text = "<C-W>é<S-Tab><M-x><F12><S-F2><C-S-Left><lt>x<Space><2-LeftMouse><C-Space><k3>一";
        let keys = parse(text.as_bytes());
        assert_eq!(describe(&codes::decode(&codes::encode(keys)), Style::All), text);
        assert_eq!(
            parse(b"<c-a><nope><C->><"),
            [
                b"\x01<nope>".map(|byte| Key::Char(byte as char)).as_slice(),
                &[Key::CharWith(Modifiers::CTRL, '>'), Key::Char('<')]
            ]
            .concat()
        );
    }
}
