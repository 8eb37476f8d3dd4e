//! Splits a command line into its parts without running anything.

use super::{Modifiers, flag, spec, user};
use crate::Editor;
use bstr::{BString, ByteSlice};
use std::rc::Rc;

#[derive(Clone)]
pub enum Named {
    /// Only a range, a comment or nothing.
    Nothing,
    Builtin(&'static spec::Entry),
    User(Rc<user::UserCommand>),
    /// Short for several user commands.
    Ambiguous,
    Unknown,
}

/// A command up to its argument.
#[derive(Clone)]
pub struct Head<'a> {
    pub modifiers: Modifiers,
    /// The range as written.
    pub range: &'a [u8],
    /// The name as written.
    pub word: &'a [u8],
    pub named: Named,
    pub bang: bool,
    /// Everything after the name, the `!` and any blanks.
    pub rest: &'a [u8],
}

impl<'a> Head<'a> {
    pub fn flags(&self) -> u32 {
        match &self.named {
            Named::Builtin(entry) => entry.spec.flags,
            Named::User(command) => command.flags,
            Named::Nothing => flag::RANGE | flag::BAR,
            Named::Ambiguous | Named::Unknown => flag::RANGE | flag::ARGUMENT,
        }
    }

    pub fn has(&self, flags: u32) -> bool {
        self.flags() & flags == flags
    }

    /// The argument, without its comment and the backslashes before `|`, and the text after the command.
    pub fn split_argument(&self) -> (BString, Option<&'a [u8]>) {
        let rest = self.rest;
        let ended_at = |end: usize| (rest[..end].into(), rest.get(end + 1..));
        match &self.named {
            Named::Builtin(entry) if entry.spec.end.is_some() => {
                ended_at(entry.spec.end.map_or(0, |end| end(rest)).min(rest.len()))
            }
            _ if self.has(flag::BAR) => split_at_bar(rest, !self.has(flag::NO_COMMENT), self.has(flag::REGISTER)),
            _ if self.has(flag::HEREDOC) && rest.starts_with(b"<<") => ended_at(heredoc(rest).1),
            _ => (rest.into(), None),
        }
    }
}

/// Splits at the first `|` or line break that no backslash or CTRL-V protects.
pub fn split_at_bar(text: &[u8], has_comments: bool, starts_with_register: bool) -> (BString, Option<&[u8]>) {
    let (mut argument, mut at, mut next) = (Vec::new(), 0, None);
    while let Some(&byte) = text.get(at) {
        let is_comment =
            byte == b'"' && has_comments && !(at == 0 && starts_with_register) && !argument.ends_with(b"@");
        if byte == 0x16 && at + 1 < text.len() {
            argument.extend(&text[at + usize::from(has_comments)..at + 2]);
            at += 1;
        } else if let (true, Some(end)) =
            (text[at..].starts_with(b"`="), text.get(at + 2..).and_then(|rest| rest.find_byte(b'`')))
        {
            argument.extend(&text[at..at + end + 3]);
            at += end + 2;
        } else if !(is_comment || byte == b'|' || byte == b'\n') || argument.pop_if(|last| *last == b'\\').is_some() {
            argument.push(byte);
        } else {
            next =
                if is_comment { text[at..].split_once_str("\n").map(|(_, next)| next) } else { Some(&text[at + 1..]) };
            break;
        }
        at += 1;
    }
    while has_comments && matches!(argument[..], [.., before, b' ' | b'\t'] if before != b'\\' && before != 0x16) {
        argument.pop();
    }
    (argument.into(), next)
}

/// The line that ends the heredoc that `argument` starts with `<<`; none if it starts none.
pub fn heredoc_marker(argument: &[u8]) -> Option<&[u8]> {
    let first_line = argument.strip_prefix(b"<<")?.split_str("\n").next()?;
    Some(first_line.fields_with(|c| c.is_ascii_whitespace()).find(|word| *word != b"trim").unwrap_or(b"."))
}

/// The text of a heredoc, and where its marker's line ends.
pub(super) fn heredoc(argument: &[u8]) -> (BString, usize) {
    let marker = heredoc_marker(argument).unwrap_or_default();
    let mut lines = argument.split_str("\n");
    let first = lines.next().unwrap_or_default();
    let trims = first.contains_str("trim");
    let (mut body, mut end, mut indent) = (Vec::new(), first.len(), None);
    for line in lines {
        end += 1 + line.len();
        if marker == if trims { line.trim_ascii_start() } else { line } {
            break;
        }
        let own = nerve_text::character::indent_length(line);
        let cut = if trims && !line.is_empty() { own.min(*indent.get_or_insert(own)) } else { 0 };
        body.extend(line[cut..].iter().chain(b"\n"));
    }
    (body.into(), end)
}

/// The first word, up to a blank that no backslash protects, and the text after the blanks that follow it.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let is_end = |&at: &usize| matches!(text[at], b' ' | b'\t') && !text[..at].ends_with(b"\\");
    let (word, rest) = text.split_at((0..text.len()).find(is_end).unwrap_or(text.len()));
    (word, rest.trim_ascii_start())
}

/// Where the pattern at the start of `text` ends: at `delimiter`, outside `[]`, or at the end.
pub fn pattern_end(text: &[u8], delimiter: u8) -> usize {
    text.len() - nerve_pattern::split_delimited(text, delimiter, true).rest.map_or(0, |rest| rest.len() + 1)
}

/// Splits `/pattern/ rest` or `word rest`.
pub fn split_pattern_argument(text: &[u8]) -> (&[u8], &[u8]) {
    match text {
        [delimiter, inner @ ..] if delimiter.is_ascii_punctuation() && *delimiter != b'_' => {
            let end = pattern_end(inner, *delimiter);
            (&inner[..end], inner.get(end + 1..).unwrap_or_default())
        }
        _ => split_word(text),
    }
}

fn skip_colons(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| b": \t".contains(byte)).count()..]
}

fn range_length(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        at += match text[at..] {
            [b'\'', _, ..] | [b'\\', b'/' | b'?' | b'&', ..] => 2,
            [delimiter @ (b'/' | b'?'), ..] => (pattern_end(&text[at + 1..], delimiter) + 2).min(text.len() - at),
            [byte, ..] if b" \t0123456789.$%+-,;*".contains(&byte) => 1,
            _ => return at,
        };
    }
}

fn name_length(text: &[u8]) -> usize {
    let letters = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    match text {
        [b'A'..=b'Z', ..] => text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count(),
        [b'p', b'y', b'3', rest @ ..] => 3 + rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count(),
        _ if text.starts_with(b"python3") => 7,
        [b'@' | b'!' | b'=' | b'>' | b'<' | b'&' | b'~' | b'#', ..] => 1,
        // `:ka` is `:k a`, and `:sg` is `:s` with a flag.
        [b'k', b'a'..=b'z' | b'A'..=b'Z', ..] if letters == 2 => 1,
        [b's', flags @ ..]
            if letters > 1
                && spec::find(&text[..letters]).is_none()
                && flags[..letters - 1].iter().all(|flag| b"cegiInprl".contains(flag)) =>
        {
            1
        }
        _ => letters,
    }
}

/// Reads the modifiers, range, name and `!` of the first command in `line`.
pub fn parse_head<'a>(editor: &Editor, line: &'a [u8]) -> Head<'a> {
    let (mut modifiers, mut rest) = (Modifiers::default(), skip_colons(line));
    while modifiers.take(editor, &mut rest) {
        rest = skip_colons(rest);
    }
    let (range, rest) = rest.split_at(range_length(rest));
    let rest = skip_colons(rest);
    let (mut word, _) = rest.split_at(name_length(rest));
    let named = match word {
        [] if matches!(rest, [] | [b'|' | b'"' | b'\n', ..]) => Named::Nothing,
        [b'A'..=b'Z', ..] if !matches!(word, b"N" | b"Ne" | b"Nex" | b"Next") => match user::resolve(editor, &mut word)
        {
            // Commands such as `:NoMatchParen`, which Neovim's plugins define.
            Named::Unknown => spec::find(word).map_or(Named::Unknown, Named::Builtin),
            named => named,
        },
        _ => spec::find(word).map_or(Named::Unknown, Named::Builtin),
    };
    let rest = &rest[word.len()..];
    let bang_is_text =
        matches!(&named, Named::Builtin(entry) if matches!(&*entry.name, "substitute" | "smagic" | "snomagic"));
    let bang = rest.starts_with(b"!") && !bang_is_text;
    let rest = &rest[usize::from(bang)..];
    Head { modifiers, range, word, named, bang, rest: &rest[nerve_text::character::indent_length(rest)..] }
}
