//! Names keys in Vim's notation.

use crossterm::event::KeyModifiers;

/// The modifiers in a CSI parameter, which holds one more than their bits.
pub fn modifiers(parameter: u32) -> KeyModifiers {
    let bits = parameter.saturating_sub(1);
    let meanings = [
        (1, KeyModifiers::SHIFT),
        (2, KeyModifiers::ALT),
        (4, KeyModifiers::CONTROL),
        (8, KeyModifiers::SUPER),
        (32, KeyModifiers::META),
    ];
    meanings.into_iter().filter(|(bit, _)| bits & bit != 0).map(|(_, modifier)| modifier).collect()
}

/// Modifiers as they precede a key's name, such as `C-S-`.
pub fn prefix(modifiers: KeyModifiers) -> String {
    let letters = [
        (KeyModifiers::META, "T-"),
        (KeyModifiers::SUPER, "D-"),
        (KeyModifiers::ALT, "M-"),
        (KeyModifiers::CONTROL, "C-"),
        (KeyModifiers::SHIFT, "S-"),
    ];
    letters.into_iter().filter(|(modifier, _)| modifiers.contains(*modifier)).map(|(_, letter)| letter).collect()
}

pub fn named(name: &str, modifiers: KeyModifiers) -> String {
    format!("<{}{name}>", prefix(modifiers))
}

/// A character as a terminal without a keyboard protocol sends it: control codes stand for CTRL and a letter.
pub fn legacy(character: char, modifiers: KeyModifiers) -> String {
    match character {
        '\0' => named("Space", modifiers | KeyModifiers::CONTROL),
        '\t' | '\r' | '\x1b' => text(character, modifiers),
        '\x01'..='\x1f' => {
            text(char::from(character as u8 + 0x40).to_ascii_lowercase(), modifiers | KeyModifiers::CONTROL)
        }
        _ => text(character, modifiers),
    }
}

fn text(character: char, modifiers: KeyModifiers) -> String {
    let name = match character {
        '\t' => "Tab",
        '\r' => "CR",
        '\x1b' => "Esc",
        '\x08' | '\x7f' => "BS",
        '<' => "lt",
        _ if modifiers.is_empty() => return character.into(),
        ' ' => "Space",
        '\\' => "Bslash",
        '|' => "Bar",
        _ => return named(character.encode_utf8(&mut [0; 4]), modifiers),
    };
    named(name, modifiers)
}

/// A key that the kitty protocol or xterm's modifyOtherKeys reports by its code point.
pub fn coded(code: u32, mut modifiers: KeyModifiers) -> Option<String> {
    const KEYPAD: [&str; 29] = [
        "k0",
        "k1",
        "k2",
        "k3",
        "k4",
        "k5",
        "k6",
        "k7",
        "k8",
        "k9",
        "kPoint",
        "kDivide",
        "kMultiply",
        "kMinus",
        "kPlus",
        "kEnter",
        "kEqual",
        "kComma",
        "kLeft",
        "kRight",
        "kUp",
        "kDown",
        "kPageUp",
        "kPageDown",
        "kHome",
        "kEnd",
        "kInsert",
        "kDel",
        "kOrigin",
    ];
    match code {
        57376..=57398 => Some(named(&format!("F{}", code - 57376 + 13), modifiers)),
        57399..=57427 => Some(named(KEYPAD[code as usize - 57399], modifiers)),
        // Lock, media and modifier keys.
        57344..=63743 => None,
        _ => {
            let mut character = char::from_u32(code)?;
            // SHIFT is part of a printable character, except that CTRL makes case meaningless.
            if character.is_ascii_alphabetic() && modifiers.contains(KeyModifiers::CONTROL) {
                character = character.to_ascii_lowercase();
            } else if character > ' ' && character != '\x7f' && modifiers.contains(KeyModifiers::SHIFT) {
                let is_unshifted = character.is_ascii_digit() || "`-=[]\\;',./".contains(character);
                modifiers.set(KeyModifiers::SHIFT, is_unshifted);
                character = character.to_uppercase().next()?;
            }
            Some(text(character, modifiers))
        }
    }
}

/// The key of a CSI or SS3 sequence that ends in `letter`.
pub fn by_letter(letter: u8) -> Option<&'static str> {
    Some(match letter {
        b'A' => "Up",
        b'B' => "Down",
        b'C' => "Right",
        b'D' => "Left",
        b'E' => "kOrigin",
        b'F' => "End",
        b'H' => "Home",
        b'P' => "F1",
        b'Q' => "F2",
        b'R' => "F3",
        b'S' => "F4",
        _ => return None,
    })
}

/// The key of a `CSI number ~` sequence.
pub fn by_number(number: u32) -> Option<String> {
    const FUNCTION_KEYS: [u32; 20] = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    match number {
        1..=8 => {
            Some(["Home", "Insert", "Del", "End", "PageUp", "PageDown", "Home", "End"][number as usize - 1].into())
        }
        _ => FUNCTION_KEYS.iter().position(|&key| key == number).map(|index| format!("F{}", index + 1)),
    }
}
