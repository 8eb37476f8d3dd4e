//! A command that is ready to run: its range resolved and its argument taken apart.

use super::{AddressKind, Head, Named, Range, flag, parse, range};
use crate::{
    Editor, Result, bail, edit, fold, path,
    value::{NumberFormats, parse_number},
};
use bstr::{BString, ByteSlice};
use std::borrow::Cow;

/// The `++` arguments of a command that reads or writes a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileOptions {
    pub format: Option<String>,
    pub encoding: Option<String>,
    pub binary: Option<bool>,
    /// `++p`: make the missing folders.
    pub makes_parents: bool,
    /// `++edit`: `:read` sets the buffer's options as `:edit` would.
    pub as_edit: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Command {
    /// The full name; empty for a user command.
    pub name: &'static str,
    pub range: Range,
    pub bang: bool,
    pub argument: BString,
    pub register: Option<char>,
    /// The count after the name. It is already part of `range`.
    pub count: Option<usize>,
    /// `+command`
    pub then: Option<BString>,
    pub file_options: FileOptions,
    pub printing: Option<super::print::Printing>,
}

impl Command {
    /// The argument, with bytes that are not UTF-8 replaced.
    pub fn text(&self) -> Cow<'_, str> {
        self.argument.to_str_lossy()
    }

    /// The argument, or the text of its heredoc.
    pub fn script(&self) -> BString {
        if self.argument.starts_with(b"<<") { parse::heredoc(&self.argument).0 } else { self.argument.clone() }
    }

    /// The file names in the argument of a command flagged `FILES`, with wildcards expanded.
    pub fn files(&self, editor: &mut Editor) -> Result<Vec<BString>> {
        path::files(editor, &self.argument)
    }

    /// Checks the parts of a command against what it takes.
    pub fn build(editor: &mut Editor, head: &Head<'_>, argument: &[u8]) -> Result<Self> {
        Self::addressed(editor, head)?.with_argument(editor, head, argument)
    }

    fn name_and_kind(head: &Head<'_>) -> (&'static str, AddressKind) {
        match &head.named {
            Named::Builtin(entry) => (entry.name.as_str(), entry.spec.address),
            Named::User(command) => ("", command.address),
            _ => ("", AddressKind::Lines),
        }
    }

    /// The command with its range and `!`.
    pub(super) fn addressed(editor: &mut Editor, head: &Head<'_>) -> Result<Self> {
        let (name, kind) = Self::name_and_kind(head);
        let mut command =
            Self { name, bang: head.bang, range: range::evaluate(editor, head.range, kind)?, ..Self::default() };
        if head.has(flag::MODIFY) {
            edit::check_modifiable(editor, editor.buffer_id())?;
        }
        if command.range.given > 0 && !head.has(flag::RANGE) {
            bail!("E481: No range allowed");
        }
        if head.bang && !head.has(flag::BANG) {
            bail!("E477: No ! allowed");
        }
        command.check_range(editor, head, kind)?;
        Ok(command)
    }

    pub(super) fn with_argument(self, editor: &mut Editor, head: &Head<'_>, argument: &[u8]) -> Result<Self> {
        let ((name, kind), mut command) = (Self::name_and_kind(head), self);
        let mut rest = argument;
        if head.has(flag::PLUS) {
            command.take_plus_arguments(&mut rest)?;
        }
        if head.has(flag::REGISTER)
            && let [name, after @ ..] = rest
            && !(head.has(flag::COUNT) && name.is_ascii_digit())
            && (name.is_ascii_alphanumeric()
                || b"\"-_*+".contains(name)
                || (matches!(command.name, "put" | "") && b"/.%:#=".contains(name)))
        {
            (command.register, rest) = (Some(*name as char), after.trim_ascii_start());
        }
        if head.has(flag::COUNT) {
            command.take_count(editor, head, kind, &mut rest)?;
        }
        if head.has(flag::PRINT_FLAGS) {
            let in_name =
                head.word.last_chunk::<1>().filter(|_| name == "delete" && !name.as_bytes().starts_with(head.word));
            command.printing = super::print::Printing::parse(in_name.map_or(rest, |flag| flag));
            rest = if command.printing.is_some() { b"" } else { rest };
        }
        if !rest.is_empty() && !head.has(flag::ARGUMENT) {
            bail!("E488: Trailing characters: {}", rest.as_bstr());
        }
        if rest.is_empty() && head.has(flag::NEEDS_ARGUMENT) {
            bail!("E471: Argument required");
        }
        command.argument = match head.flags() & flag::FILE & !flag::ARGUMENT {
            0 => rest.into(),
            _ if head.has(flag::FILE & !flag::ARGUMENT) => path::one_file(editor, rest)?,
            _ => {
                path::expand_line(editor, rest, name != "!" && name != "read" && name != "write" && name != "terminal")?
            }
        };
        Ok(command)
    }

    fn check_range(&mut self, editor: &mut Editor, head: &Head<'_>, kind: AddressKind) -> Result<()> {
        let (range, (lowest, _, highest)) = (&mut self.range, range::bounds(editor, kind));
        if range.given == 0 && head.has(flag::WHOLE) {
            (range.first, range.last) = (lowest, highest);
        } else if range.given == 0 && kind == AddressKind::Other {
            (range.first, range.last) = (1, 1);
        }
        if range.first > range.last {
            if !editor.input.was_typed() || editor.modifiers.is_silent || editor.errors.is_catching() {
                bail!("E493: Backwards range given");
            }
            let ask =
                |editor: &mut Editor| crate::message::ask(editor, "Backwards range given, OK to swap (y/n)?").as_char();
            let mut answers = std::iter::repeat_with(|| ask(editor));
            if answers.find(|answer| matches!(answer, Some('y' | 'n' | '\x1b' | '\x03'))) != Some(Some('y')) {
                return Err(crate::Error::Failed);
            }
            std::mem::swap(&mut range.first, &mut range.last);
        }
        let is_buffer_number = matches!(kind, AddressKind::Buffers | AddressKind::LoadedBuffers);
        if range.given > 0
            && kind != AddressKind::Other
            && (range.last > highest.max(1) || (is_buffer_number && range.first < 1))
        {
            bail!("E16: Invalid range");
        }
        if kind == AddressKind::Lines && !head.has(flag::ZERO) {
            (range.first, range.last) = (range.first.max(1), range.last.max(1));
        }
        if kind == AddressKind::Lines && head.has(flag::RANGE) && range.first > 0 && !editor.modifiers.is_in_global {
            let window = editor.window_id();
            range.first = fold::closed_at(editor, window, range.first - 1).map_or(range.first, |fold| fold.0 + 1);
            range.last = fold::closed_at(editor, window, range.last - 1).map_or(range.last, |fold| fold.1 + 1);
        }
        Ok(())
    }

    fn take_count(&mut self, editor: &Editor, head: &Head<'_>, kind: AddressKind, rest: &mut &[u8]) -> Result<()> {
        let (count, digits) = parse_number(rest, NumberFormats::DECIMAL);
        let is_name = head.has(flag::BUFFER_NAME) && rest.get(digits).is_some_and(|next| !next.is_ascii_whitespace());
        if digits == 0 || rest[0] == b'-' || is_name {
            return Ok(());
        }
        if count == 0 && !head.has(flag::ZERO) {
            bail!("E939: Positive count required");
        }
        let (range, count) = (&mut self.range, count as usize);
        if kind == AddressKind::Lines {
            range.first = range.last;
            range.last = range.last.saturating_add(count.saturating_sub(1)).min(editor.text().line_count());
            range.given = (range.given + 1).min(2);
        } else {
            (range.last, range.given) = (count, range.given.max(1));
            range.first = if range.given == 1 { count } else { range.first };
        }
        (self.count, *rest) = (Some(count), rest[digits..].trim_ascii_start());
        Ok(())
    }

    fn take_plus_arguments(&mut self, rest: &mut &[u8]) -> Result<()> {
        while rest.starts_with(b"+") {
            let word;
            (word, *rest) = parse::split_word(rest);
            let options = &mut self.file_options;
            let Some(option) = word.strip_prefix(b"++") else {
                self.then = Some(if word.len() == 1 { "$".into() } else { word[1..].replace("\\ ", " ").into() });
                continue;
            };
            let option = option.to_str_lossy();
            match option.split_once('=').unwrap_or((&option, "")) {
                ("ff" | "fileformat", format @ ("unix" | "dos" | "mac")) => options.format = Some(format.into()),
                ("enc" | "encoding", encoding) if !encoding.is_empty() => {
                    options.encoding = Some(encoding.to_lowercase())
                }
                (name @ ("bin" | "binary" | "nobin" | "nobinary"), "") => {
                    options.binary = Some(!name.starts_with("no"))
                }
                // A byte that cannot be converted is always kept.
                ("bad", how) if matches!(how, "keep" | "drop") || how.len() == 1 => {}
                ("edit", "") => options.as_edit = true,
                ("p", "") => options.makes_parents = true,
                _ => bail!("E474: Invalid argument"),
            }
        }
        Ok(())
    }
}
