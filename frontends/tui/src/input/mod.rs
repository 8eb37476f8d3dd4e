//! Parses what a terminal sends: keys, mouse and focus reports, pastes, and replies to queries.
//!
//! crossterm's reader drops replies and cannot wait for the rest of a sequence for 'ttimeoutlen', so this is our own.

mod keys;

use crossterm::event::KeyModifiers;

const ESCAPE: u8 = 0x1b;
const PASTE_END: &[u8] = b"\x1b[201~";
/// A longer sequence is not one that a terminal meant, unless it is a reply with a clipboard in it.
const LONGEST_SEQUENCE: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// A key in Vim's notation.
    Key(String),
    Mouse {
        button: &'static str,
        action: &'static str,
        modifiers: String,
        row: u32,
        column: u32,
    },
    Paste(Vec<u8>),
    Focus(bool),
    /// An OSC or DCS reply, without its terminator.
    Reply(String),
    /// The terminal went from dark to light or back.
    ThemeChanged,
}

enum Step {
    /// This many bytes were used, with or without a meaning.
    Done(usize, Option<Input>),
    PasteStart(usize),
    Incomplete,
}

#[derive(Debug, Default)]
pub struct Parser {
    pending: Vec<u8>,
    /// Inside a paste: how much of `pending` is known not to hold its end.
    paste_searched: Option<usize>,
}

impl Parser {
    /// Whether bytes are held that `expire` should release if nothing follows soon.
    pub fn is_undecided(&self) -> bool {
        !self.pending.is_empty() && self.paste_searched.is_none()
    }

    /// Whether the held bytes begin a reply, which no one types and so deserves a longer wait.
    pub fn is_in_reply(&self) -> bool {
        self.pending.len() > 4 && is_reply(&self.pending) == Some(true)
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        self.pending.extend_from_slice(bytes);
        self.drain(false)
    }

    /// Takes held bytes for keys, since no more came in time.
    pub fn expire(&mut self) -> Vec<Input> {
        self.drain(true)
    }

    fn drain(&mut self, is_final: bool) -> Vec<Input> {
        let (mut inputs, mut start) = (Vec::new(), 0);
        while start < self.pending.len() {
            let rest = &self.pending[start..];
            if let Some(searched) = self.paste_searched {
                let Some(end) = rest[searched..].windows(PASTE_END.len()).position(|window| window == PASTE_END) else {
                    self.paste_searched = Some(rest.len().saturating_sub(PASTE_END.len()));
                    break;
                };
                inputs.push(Input::Paste(rest[..searched + end].to_vec()));
                start += searched + end + PASTE_END.len();
                self.paste_searched = None;
                continue;
            }
            match parse(rest, is_final) {
                Step::Done(size, input) => {
                    inputs.extend(input);
                    start += size;
                }
                Step::PasteStart(size) => {
                    self.paste_searched = Some(0);
                    start += size;
                }
                Step::Incomplete => break,
            }
        }
        self.pending.drain(..start);
        inputs
    }
}

fn key(size: usize, key: Option<String>) -> Step {
    Step::Done(size, key.map(Input::Key))
}

/// Whether `bytes`, which start with ESC, open an OSC or DCS reply; `None` if it is too early to say.
///
/// ESC before `]d` or `P` is everyday typing, so only the shapes that replies have are taken for one.
fn is_reply(bytes: &[u8]) -> Option<bool> {
    match bytes.get(1)? {
        b']' => {
            let digits = bytes[2..].iter().position(|byte| !byte.is_ascii_digit())?;
            Some(digits > 0 && bytes[2 + digits] == b';')
        }
        b'P' => {
            let openings: [&[u8]; 6] = [b"0$r", b"1$r", b"0+r", b"1+r", b">|", b"!|"];
            let rest = &bytes[2..];
            let is_whole = openings.iter().any(|opening| rest.starts_with(opening));
            (is_whole || !openings.iter().any(|opening| opening.starts_with(rest))).then_some(is_whole)
        }
        _ => Some(false),
    }
}

fn parse(bytes: &[u8], is_final: bool) -> Step {
    if bytes[0] != ESCAPE {
        return character(bytes, 0, KeyModifiers::NONE, is_final);
    }
    let sequence = match bytes.get(1) {
        None if !is_final => return Step::Incomplete,
        None | Some(&ESCAPE) => return key(1, Some("<Esc>".into())),
        Some(b'[') => control_sequence(bytes),
        Some(b'O') => match bytes.get(2) {
            None => Some(Step::Incomplete),
            Some(&letter) => keys::by_letter(letter).map(|name| key(3, Some(keys::named(name, KeyModifiers::NONE)))),
        },
        Some(_) => is_reply(bytes).map_or(Some(Step::Incomplete), |is_reply| is_reply.then(|| reply(bytes))),
    };
    match sequence {
        Some(Step::Incomplete) if is_final => character(bytes, 1, KeyModifiers::ALT, is_final),
        Some(step) => step,
        None => character(bytes, 1, KeyModifiers::ALT, is_final),
    }
}

fn character(bytes: &[u8], offset: usize, modifiers: KeyModifiers, is_final: bool) -> Step {
    let head = &bytes[offset..bytes.len().min(offset + 4)];
    if let Some(character) = head.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
        return key(offset + character.len_utf8(), Some(keys::legacy(character, modifiers)));
    }
    if !is_final && str::from_utf8(head).is_err_and(|error| error.error_len().is_none()) {
        return Step::Incomplete;
    }
    // A byte that is no UTF-8 is taken as Latin-1.
    key(offset + 1, Some(keys::legacy(head[0].into(), modifiers)))
}

fn reply(bytes: &[u8]) -> Step {
    let Some(end) = bytes[2..].iter().position(|&byte| byte == 7 || byte == ESCAPE).map(|end| end + 2) else {
        return Step::Incomplete;
    };
    let size = match (bytes[end], bytes.get(end + 1)) {
        (7, _) => end + 1,
        (_, Some(b'\\')) => end + 2,
        (_, Some(_)) => end,
        (_, None) => return Step::Incomplete,
    };
    Step::Done(size, Some(Input::Reply(String::from_utf8_lossy(&bytes[..end]).into_owned())))
}

/// Parses `ESC [ …`. `None` means that it was typed: ESC, then a command such as `[d`.
fn control_sequence(bytes: &[u8]) -> Option<Step> {
    let Some(length) = bytes[2..].iter().position(|byte| !(0x20..0x40).contains(byte)) else {
        return (bytes.len() < LONGEST_SEQUENCE).then_some(Step::Incomplete);
    };
    let (text, last, size) = (str::from_utf8(&bytes[2..2 + length]).ok()?, bytes[2 + length], length + 3);
    if !(0x40..0x7f).contains(&last) {
        return None;
    }
    let fields: Vec<&str> = text.trim_start_matches(['<', '?', '>', '=']).split(';').collect();
    let part = |field: usize, part: usize| fields.get(field)?.split(':').nth(part)?.parse::<u32>().ok();
    let modifiers = keys::modifiers(part(1, 0).unwrap_or(1));
    let is_release = part(1, 1) == Some(3);
    Some(match (text.bytes().next(), last) {
        (Some(b'<'), b'M' | b'm') => Step::Done(size, mouse(part(0, 0)?, part(1, 0)?, part(2, 0)?, last == b'm')),
        (None, b'M') => match bytes.get(3..6) {
            Some(&[code, column, row]) => {
                let [code, column, row] = [code, column, row].map(|byte| u32::from(byte.saturating_sub(32)));
                Step::Done(6, mouse(code, column, row, false))
            }
            _ => Step::Incomplete,
        },
        (Some(b'?'), b'n') if part(0, 0) == Some(997) => Step::Done(size, Some(Input::ThemeChanged)),
        (Some(b'<'..=b'?'), _) => Step::Done(size, None),
        (None, b'I' | b'O') => Step::Done(size, Some(Input::Focus(last == b'I'))),
        (_, b'Z') => key(size, Some(keys::named("Tab", modifiers | KeyModifiers::SHIFT))),
        _ if is_release => Step::Done(size, None),
        (Some(_), b'u') => key(size, part(0, 0).and_then(|code| keys::coded(code, modifiers))),
        (Some(_), b'~') => match part(0, 0) {
            Some(200) => Step::PasteStart(size),
            Some(27) => key(size, part(2, 0).and_then(|code| keys::coded(code, modifiers))),
            number => key(size, number.and_then(keys::by_number).map(|name| keys::named(&name, modifiers))),
        },
        (first, letter) => match keys::by_letter(letter) {
            Some(name) if part(0, 0).is_none_or(|number| number == 1) => key(size, Some(keys::named(name, modifiers))),
            _ if first.is_some_and(|byte| byte.is_ascii_digit()) => Step::Done(size, None),
            _ => return None,
        },
    })
}

fn mouse(code: u32, column: u32, row: u32, is_release: bool) -> Option<Input> {
    let (index, is_moving) = (code as usize & 3, code & 32 != 0);
    let action = match (is_release, is_moving) {
        (true, _) => "release",
        (false, true) => "drag",
        (false, false) => "press",
    };
    let (button, action) = match (code & 0xc0, index) {
        (0, 3) if is_moving => ("move", ""),
        // The oldest protocol does not say which button came up.
        (0, 3) => ("left", "release"),
        (0, _) => (["left", "middle", "right"][index], action),
        (64, _) if !is_release => ("wheel", ["up", "down", "left", "right"][index]),
        (128, 0 | 1) => (["x1", "x2"][index], action),
        _ => return None,
    };
    let modifiers = keys::prefix(keys::modifiers(1 + (code >> 2 & 7)));
    Some(Input::Mouse { button, action, modifiers, row: row.saturating_sub(1), column: column.saturating_sub(1) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Parses `bytes` both whole and byte by byte, which must agree.
    fn inputs(bytes: &[u8]) -> Vec<Input> {
        let (mut whole, mut slow) = (Parser::default(), Parser::default());
        let at_once = [whole.feed(bytes), whole.expire()].concat();
        let mut one_by_one: Vec<_> = bytes.iter().flat_map(|byte| slow.feed(&[*byte])).collect();
        one_by_one.extend(slow.expire());
        assert_eq!(at_once, one_by_one);
        at_once
    }

    #[test]
    fn keys_get_their_names() {
        let cases: &[(&[u8], &str)] = &[
            ("a<é日".as_bytes(), "a<lt>é日"),
            (b"\r\t\x7f\x00\x08\x1d\x1c\n", "<CR><Tab><BS><C-Space><C-h><C-]><C-Bslash><C-j>"),
            (b"\x1b", "<Esc>"),
            (b"\x1b\x1b:w", "<Esc><M-:>w"),
            (b"\x1b]d\x1b[d\x1bP\x1bOx", "<M-]>d<M-[>d<M-P><M-O>x"),
            (b"\x1b[A\x1bOB\x1b[1;5C\x1b[Z\x1b[3~\x1b[15;2~", "<Up><Down><C-Right><S-Tab><Del><S-F5>"),
            (b"\x1b[27u\x1b[105;5u\x1b[97;6u\x1b[97;4u\x1b[13;2u", "<Esc><C-i><C-S-a><M-A><S-CR>"),
            (b"\x1b[27;5;13~\x1b[27;2;58~\x1b[97;1:3u\x1b[?62;22c", "<C-CR>:"),
        ];
        for (bytes, expected) in cases {
            let text = |input| if let Input::Key(key) = input { key } else { format!("{input:?}") };
            assert_eq!(&inputs(bytes).into_iter().map(text).collect::<String>(), expected);
        }
    }

    #[test]
    fn a_paste_is_never_keys() {
        assert_eq!(
            inputs(b"\x1b[200~\x1b:q!\r\x1b[201~x"),
            [Input::Paste(b"\x1b:q!\r".into()), Input::Key("x".into())]
        );
    }

    #[test]
    fn reports_are_told_from_keys() {
        let click = Input::Mouse { button: "left", action: "drag", modifiers: "C-".into(), row: 4, column: 9 };
        let expected = [click, Input::Focus(false), Input::Reply("\x1b]11;rgb:0/0/0".into())];
        assert_eq!(inputs(b"\x1b[<48;10;5M\x1b[O\x1b]11;rgb:0/0/0\x1b\\"), expected);
    }

    #[test]
    fn no_three_bytes_after_escape_are_held_for_good() {
        let bytes = b"\x1b[]OPM<?;1~u\x07\xe2\xff";
        for sequence in bytes.iter().flat_map(|a| bytes.iter().flat_map(move |b| bytes.map(|c| [ESCAPE, *a, *b, c]))) {
            let mut parser = Parser::default();
            parser.feed(&sequence);
            parser.expire();
            assert!(!parser.is_undecided(), "{sequence:?}");
        }
    }
}
