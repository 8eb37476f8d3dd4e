//! The bytes that a terminal sends for a key.

use alacritty_terminal::term::TermMode;
use nerve_editor::input::{
    Key,
    notation::{self, Style},
};

/// A key's name without its modifiers, and those as xterm's bits: shift 1, alt 2, control 4.
fn split(key: Key) -> (String, u8) {
    let spelt = notation::describe(&[key], Style::Plain);
    let (mut name, mut bits) = (spelt.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(&spelt), 0);
    while let Some((modifier, rest)) = name.split_once('-').filter(|(it, rest)| it.len() == 1 && !rest.is_empty()) {
        bits |= ["S", "M", "C"].iter().position(|known| *known == modifier).map_or(0, |bit| 1 << bit);
        name = rest;
    }
    (name.to_owned(), bits)
}

fn special(key: Key, mode: TermMode) -> Option<String> {
    const LETTERS: &str = "Up=A Down=B Right=C Left=D Home=H End=F F1=P F2=Q F3=R F4=S";
    const NUMBERS: &str = "Insert=2 Del=3 PageUp=5 PageDown=6 F5=15 F6=17 F7=18 F8=19 F9=20 F10=21 F11=23 F12=24";
    const TEXTS: &str = "BS=\x7f Tab=\x1b[Z Enter=\r Plus=+ Minus=- Divide=/ Multiply=* Point=. Comma=, Equal==";
    let (name, bits) = split(key);
    let name = name.strip_prefix('k').unwrap_or(&name);
    let find = |table: &'static str| table.split(' ').find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='));
    Some(match (find(LETTERS), find(NUMBERS), bits) {
        (Some(letter), _, 0) if name.starts_with('F') || mode.contains(TermMode::APP_CURSOR) => {
            format!("\x1bO{letter}")
        }
        (Some(letter), _, 0) => format!("\x1b[{letter}"),
        (Some(letter), ..) => format!("\x1b[1;{}{letter}", bits + 1),
        (_, Some(number), 0) => format!("\x1b[{number}~"),
        (_, Some(number), _) => format!("\x1b[{number};{}~", bits + 1),
        _ => format!(
            "{}{}",
            if bits & 2 == 0 { "" } else { "\x1b" },
            find(TEXTS).or(Some(name).filter(|it| it.len() == 1))?
        ),
    })
}

/// The keys that the plain encoding confuses, for a program that has asked for kitty's.
fn unambiguous(key: Key) -> Option<String> {
    let (name, bits) = split(key);
    let code = match name.as_str() {
        "Esc" => 27,
        _ if bits == 0 => return None,
        "CR" => 13,
        "Tab" => 9,
        "BS" => 127,
        "Space" => 32,
        "lt" => b'<'.into(),
        one if one.chars().count() == 1 => u32::from(one.chars().next()?.to_ascii_lowercase()),
        _ => return None,
    };
    Some(format!("\x1b[{code};{}u", bits + 1))
}

pub fn encode(key: Key, mode: TermMode) -> Vec<u8> {
    if let Some(sequence) = mode.contains(TermMode::DISAMBIGUATE_ESC_CODES).then(|| unambiguous(key)).flatten() {
        return sequence.into();
    }
    let mut bytes = Vec::new();
    match key {
        Key::CharWith(modifiers, character) => {
            use nerve_editor::input::Modifiers;
            bytes.extend((modifiers.contains(Modifiers::ALT) || modifiers.contains(Modifiers::META)).then_some(0x1b));
            let character = if modifiers.contains(Modifiers::CTRL) && character == '/' { '_' } else { character };
            let is_control = modifiers.contains(Modifiers::CTRL) && matches!(character, ' ' | '@'..='~');
            Key::Char(if is_control { char::from(character as u8 & 0x1f) } else { character }).push_text(&mut bytes);
        }
        _ if key.push_text(&mut bytes) => {}
        _ => bytes.extend(special(key, mode).unwrap_or_default().bytes()),
    }
    bytes
}

/// The report of a mouse key at a row and column of the screen; none if the program does not want it.
pub fn encode_mouse(key: Key, (row, column): (usize, usize), mode: TermMode) -> Option<Vec<u8>> {
    let (name, bits) = split(key);
    let buttons = [("Left", 0), ("Middle", 1), ("Right", 2), ("ScrollWheelUp", 64), ("ScrollWheelDown", 65)];
    let button = buttons.iter().find(|(start, _)| name.starts_with(start))?.1;
    let (is_drag, is_release) = (name.ends_with("Drag"), name.ends_with("Release"));
    if !mode.intersects(if is_drag { TermMode::MOUSE_DRAG | TermMode::MOUSE_MOTION } else { TermMode::MOUSE_MODE }) {
        return None;
    }
    let extras = usize::from(bits) << 2 | usize::from(is_drag) << 5;
    if mode.contains(TermMode::SGR_MOUSE) {
        let end = if is_release { 'm' } else { 'M' };
        return Some(format!("\x1b[<{};{};{}{end}", button | extras, column + 1, row + 1).into());
    }
    let numbers = [if is_release { 3 } else { button } | extras, column + 1, row + 1];
    Some(b"\x1b[M".iter().copied().chain(numbers.map(|number| (number + 32).min(255) as u8)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_sent_as_xterm_sends_them() {
        let sent = |keys: &str, mode| {
            notation::parse(keys.as_bytes()).into_iter().flat_map(|key| encode(key, mode)).collect::<Vec<_>>()
        };
        assert_eq!(
            sent("é<M-x><BS><S-Tab><C-Left><F5><Up>", TermMode::NONE),
            "é\x1bx\x7f\x1b[Z\x1b[1;5D\x1b[15~\x1b[A".as_bytes()
        );
        assert_eq!(sent("<Up><C-Space>", TermMode::APP_CURSOR), b"\x1bOA\0");
    }
}
