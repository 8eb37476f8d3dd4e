//! `:substitute` and the commands that repeat it: their arguments and messages.

mod confirm;
mod preview;
mod run;

use super::{Command, global};
use crate::{
    DisplayColumn, Editor, Position, Result, bail, edit, ex_command, message,
    normal::cursor,
    opt,
    pattern::{self, Case},
    search::{self, Saved, Which},
};
use bstr::{BString, ByteSlice};
use nerve_pattern::{Template, expand_tilde, split_delimited};
pub use preview::redraw_with_preview;
use run::{Replacement, Substitution};

#[derive(Clone, Copy, Default)]
struct Flags {
    is_global: bool,
    confirms: bool,
    only_counts: bool,
    /// `e`
    allows_no_match: bool,
    /// `i` or `I`
    case: Option<Case>,
    /// The command that shows the last changed line, after `p`, `#` or `l`.
    prints: Option<&'static str>,
}

/// What `:&` repeats.
#[derive(Default)]
struct Previous {
    /// With its `~` not yet replaced.
    replacement: Option<BString>,
    flags: Flags,
}

/// How much was substituted.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub matches: usize,
    pub lines: usize,
    only_counted: bool,
}

impl Tally {
    pub fn add(&mut self, more: Self) {
        *self = Self { matches: self.matches + more.matches, lines: self.lines + more.lines, ..more };
    }

    /// Says it, if it is more than 'report'. Returns whether it did.
    pub fn report(self, editor: &mut Editor) -> bool {
        let Self { matches, lines, only_counted } = self;
        let is_much = matches > editor.size_option(opt::REPORT)
            && (editor.input.was_typed() || lines > 1 || editor.option(opt::REPORT) < 1);
        let noun = match (only_counted, matches) {
            (false, _) if !is_much => return false,
            (true, 1) => "match",
            (true, _) => "matches",
            (false, 1) => "substitution",
            (false, _) => "substitutions",
        };
        message::show(editor, format!("{matches} {noun} on {lines} line{}", if lines == 1 { "" } else { "s" }));
        true
    }
}

/// The parts of `/pattern/replacement/rest`.
struct Parts<'a> {
    pattern: BString,
    /// Which earlier pattern an empty one stands for; none for the last used.
    which: Option<Which>,
    replacement: &'a [u8],
    rest: &'a [u8],
}

/// Takes an argument apart; none if it has only flags and a count.
fn parts(argument: &[u8], is_magic: bool) -> Option<Parts<'_>> {
    let (pattern, which, delimiter, after) = match argument {
        [b'\\', delimiter @ (b'/' | b'?' | b'&'), after @ ..] => (
            BString::default(),
            Some(if *delimiter == b'&' { Which::Substitute } else { Which::Search }),
            *delimiter,
            Some(after),
        ),
        [delimiter, inner @ ..] if !delimiter.is_ascii_alphanumeric() && !b"\\|\"\n".contains(delimiter) => {
            let split = split_delimited(inner, *delimiter, is_magic);
            (split.pattern.into_owned().into(), None, *delimiter, split.rest)
        }
        _ => return None,
    };
    let (text, mut end) = (after.unwrap_or_default(), 0);
    while end < text.len() && text[end] != delimiter {
        end += if text[end] == b'\\' { 2 } else { 1 };
    }
    let (replacement, rest) = (&text[..end.min(text.len())], text.get(end + 1..).unwrap_or_default());
    Some(Parts { pattern, which, replacement, rest })
}

/// Where the command ends: at a `|` after its replacement.
fn end(argument: &[u8]) -> usize {
    let rest = parts(argument, true).map_or(argument, |parts| parts.rest);
    let length = match rest.find_byteset(b"|\n\"") {
        Some(quote) if rest[quote] == b'"' => rest.find_byte(b'\n'),
        found => found,
    };
    argument.len() - rest.len() + length.unwrap_or(rest.len())
}

/// Reads flags off `text`. Also tells whether `r` is among them.
fn take_flags(editor: &mut Editor, text: &mut &[u8]) -> (Flags, bool) {
    let mut flags = match text.strip_prefix(b"&") {
        Some(rest) => {
            *text = rest;
            editor.state::<Previous>().flags
        }
        None => Flags { is_global: editor.option(opt::GDEFAULT), ..Flags::default() },
    };
    let mut uses_last_pattern = false;
    while let [letter, rest @ ..] = text {
        match letter {
            b'g' => flags.is_global ^= true,
            b'c' => flags.confirms ^= true,
            b'e' => flags.allows_no_match ^= true,
            b'n' => flags.only_counts = true,
            b'r' => uses_last_pattern = true,
            b'i' => flags.case = Some(Case::Ignore),
            b'I' => flags.case = Some(Case::Sensitive),
            b'p' => flags.prints = flags.prints.or(Some("print")),
            b'#' => flags.prints = Some("number"),
            b'l' => flags.prints = Some("list"),
            _ => break,
        }
        *text = rest;
    }
    flags.confirms &= !flags.only_counts;
    (flags, uses_last_pattern)
}

/// The lines that the command covers, after the count that `rest` may be.
fn lines(editor: &Editor, command: &Command, rest: &[u8]) -> Result<std::ops::Range<usize>> {
    let rest = rest.trim_ascii_start();
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    if !matches!(rest.trim_ascii_start(), [] | [b'"', ..]) {
        bail!("E488: Trailing characters: {}", rest.trim_ascii_start().as_bstr());
    }
    let (lines, line_count) = (command.range.lines(), editor.text().line_count());
    match digits.to_str_lossy().parse::<usize>() {
        _ if digits.is_empty() => Ok(lines),
        Ok(0) => bail!("E939: Positive count required"),
        Ok(count) => Ok(lines.end - 1..(lines.end - 1).saturating_add(count).min(line_count)),
        Err(_) => bail!("E1510: Value too large: {}", digits.as_bstr()),
    }
}

fn is_magic(editor: &Editor, command: &Command) -> bool {
    command.name == "smagic" || command.name != "snomagic" && editor.option(opt::MAGIC)
}

fn saved_pattern(editor: &Editor, pattern: &[u8], which: Option<Which>) -> Result<Saved> {
    match (which, search::last(editor, which)) {
        (None, _) => search::or_last(editor, pattern),
        (_, Some(saved)) => Ok(saved.clone()),
        (Some(Which::Search), None) => bail!("E35: No previous regular expression"),
        (Some(Which::Substitute), None) => bail!("E33: No previous substitute regular expression"),
    }
}

/// Makes a pattern the last substitute pattern, and adds it to the search history.
pub(super) fn remember(editor: &mut Editor, saved: &Saved) {
    search::remember(editor, Which::Substitute, saved.clone());
    if !editor.modifiers.keep_patterns && !editor.modifiers.is_in_global {
        crate::cmdline::history::add(editor, '/', &saved.pattern);
    }
}

/// Parses a replacement, and unless it is an expression or `is_kept` is off, makes it what `~` stands for.
fn replacement(editor: &mut Editor, source: &[u8], is_magic: bool, is_kept: bool) -> Replacement {
    if let Some(expression) = source.strip_prefix(b"\\=") {
        return Replacement::Expression(expression.into());
    }
    let last = &mut editor.state::<search::Last>().replacement;
    let expanded = expand_tilde(source, last.as_ref().map_or(b"", |last| last), is_magic);
    let template = Template::for_buffer(&expanded, is_magic);
    if is_kept {
        *last = Some(expanded.into());
    }
    Replacement::Template(template)
}

/// Replaces matches of a pattern. Without one, and as `:&` and `:~`, repeats the last substitution.
#[ex_command("s[ubstitute]", RANGE | ARGUMENT, end = end)]
#[ex_command("sm[agic]", RANGE | ARGUMENT, end = end)]
#[ex_command("sno[magic]", RANGE | ARGUMENT, end = end)]
#[ex_command("&", RANGE | ARGUMENT | BAR)]
#[ex_command("~", RANGE | ARGUMENT | BAR)]
fn substitute(editor: &mut Editor, command: &Command) -> Result<()> {
    let (is_magic, is_kept) = (is_magic(editor, command), !editor.modifiers.keep_patterns);
    if command.name.starts_with('s')
        && command.argument.first().is_some_and(|first| first.is_ascii_alphabetic() && !b"cegriIp".contains(first))
    {
        bail!("E146: Regular expressions can't be delimited by letters");
    }
    let parts = parts(&command.argument, is_magic).filter(|_| command.name.starts_with('s'));
    let Some(source) =
        parts.as_ref().map(|parts| parts.replacement.into()).or(editor.state::<Previous>().replacement.clone())
    else {
        if command.argument.starts_with(b"\\") {
            bail!("E10: \\ should be followed by /, ? or &");
        }
        bail!("E33: No previous substitute regular expression");
    };
    let mut rest = parts.as_ref().map_or(&command.argument[..], |parts| parts.rest);
    let (flags, uses_last_pattern) = take_flags(editor, &mut rest);
    let lines = lines(editor, command, rest)?;
    if is_kept {
        *editor.state::<Previous>() = Previous { replacement: Some(source.clone()), flags };
    }
    if !flags.only_counts {
        edit::check_modifiable(editor, editor.buffer_id())?;
    }
    let saved = match &parts {
        Some(parts) => saved_pattern(editor, &parts.pattern, parts.which)?,
        None => saved_pattern(editor, b"", (command.name != "~" && !uses_last_pattern).then_some(Which::Substitute))?,
    };
    remember(editor, &saved);
    let case = flags.case.unwrap_or(if saved.is_smart { Case::Smart } else { Case::Option });
    let pattern = pattern::compile_with(editor, &saved.pattern, case, is_magic)?;
    let replacement = replacement(editor, &source, is_magic, true);
    let stays_at_end = parts.is_none() && editor.window().wanted_column == Some(DisplayColumn::END);
    let is_join = saved.pattern == "\\n" && source.is_empty() && !flags.confirms && !flags.only_counts;
    let joined_length: usize = if is_join {
        editor.text().lines(lines.start..lines.end.min(editor.text().last_line())).map(<[u8]>::len).sum()
    } else {
        0
    };

    let outcome = Substitution::new(&pattern, &replacement, &source, flags).run(editor, lines.clone())?;
    if outcome.tally.matches == 0 {
        if outcome.has_matched || flags.allows_no_match || editor.modifiers.is_in_global {
            return Ok(());
        }
        bail!("E486: Pattern not found: {}", saved.pattern);
    }
    if is_join {
        editor.set_cursor(Position::new(lines.start, joined_length));
        cursor::settle(editor);
    }
    if !global::add_substitutions(editor, outcome.tally, !is_join) {
        if stays_at_end {
            cursor::to_column(editor, editor.cursor().line, DisplayColumn::END);
        } else if !flags.confirms && !is_join {
            cursor::to_first_non_blank(editor, editor.cursor().line);
        }
        outcome.tally.report(editor);
    }
    flags.prints.map_or(Ok(()), |print| super::run(editor, print))
}
