//! Messages to the user: where each one goes, and the history of them.

mod area;
mod command;
mod prompt;

use std::collections::VecDeque;
use std::io::Write;

pub use area::{Area, InCallback, echo_space, keep_command_line};
use bstr::{BString, ByteSlice};
pub use prompt::{ask, ask_number, confirm, prompt_if_needed};

use crate::highlight::{Chunk, GroupId, builtin};
use crate::{Editor, opt, option, pattern, ui};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A remark of the editor's, which the next message may replace.
    Plain,
    /// As `Plain`, but kept out of the history.
    Status,
    Warning,
    Error,
    /// `:echo`
    Echo,
    /// `:echomsg`
    EchoMessage,
    /// `:echoerr`
    EchoError,
    /// Lua's `print()`.
    Print,
    /// The output of a listing command.
    List,
    /// What a shell command wrote.
    Shell,
    /// The question of a dialog.
    Confirm,
}

impl Kind {
    /// The name that `msg_show` gives it.
    fn name(self) -> &'static str {
        match self {
            Self::Plain | Self::Status => "",
            Self::Warning => "wmsg",
            Self::Error => "emsg",
            Self::Echo => "echo",
            Self::EchoMessage => "echomsg",
            Self::EchoError => "echoerr",
            Self::Print => "lua_print",
            Self::List => "list_cmd",
            Self::Shell => "shell_out",
            Self::Confirm => "confirm",
        }
    }

    fn is_error(self) -> bool {
        matches!(self, Self::Error | Self::EchoError)
    }

    fn is_remembered(self) -> bool {
        self.is_error() || matches!(self, Self::Plain | Self::Warning | Self::EchoMessage | Self::Print)
    }
}

#[derive(Default)]
pub struct Messages {
    history: VecDeque<(Kind, Vec<Chunk>)>,
    /// One for each enclosing [`capture`].
    captures: Vec<BString>,
    redirection: Option<command::Redirection>,
    /// Set by `:echohl`.
    echo_group: GroupId,
    /// Whether messages stay off standard error even while no UI is attached, as in an embedded editor.
    pub is_quiet: bool,
    /// Whether only listings are written, and to standard output, as `-es` asks.
    pub is_batch: bool,
    /// Whether a message has gone to standard error, whose line is then still open.
    pub has_written: bool,
    /// Set by [`about`].
    subject: Option<&'static str>,
}

/// Gives the next message a kind of its own for UIs that show messages themselves, such as "search_count".
pub fn about(editor: &mut Editor, subject: &'static str) {
    editor.state::<Messages>().subject = Some(subject);
}

/// The value of `name:` in 'messagesopt'.
fn setting(editor: &Editor, name: &str) -> Option<usize> {
    option::items(&editor.option(opt::MESSAGESOPT))
        .find_map(|item| item.strip_prefix(name)?.strip_prefix(':')?.parse().ok())
}

fn emit(editor: &mut Editor, kind: Kind, chunks: &[Chunk], starts_line: bool, is_remembered: bool) {
    let is_silent =
        editor.modifiers.is_silent && !editor.modifiers.is_unsilent && !kind.is_error() && kind != Kind::Confirm;
    let text: BString = chunks.iter().flat_map(|chunk| chunk.text.iter().copied()).collect();
    let (most, has_ui) = (setting(editor, "history").unwrap_or(500), ui::is_attached(editor));
    let messages = editor.state::<Messages>();
    let is_from_lua = kind.is_error() && text.starts_with(b"E5108:");
    let subject = messages.subject.take().unwrap_or(if is_from_lua { "lua_error" } else { kind.name() });
    if let Some(captured) = messages.captures.last_mut() {
        captured.extend(starts_line.then_some(b'\n').into_iter().chain(text.iter().copied()));
    }
    if let Some(redirection) = &mut messages.redirection {
        redirection.write(starts_line, &text);
    }
    if is_silent {
        return;
    }
    if is_remembered && !text.is_empty() {
        messages.history.push_back((kind, chunks.to_vec()));
        messages.history.drain(..messages.history.len().saturating_sub(most));
    }
    if messages.is_batch {
        let _ = (kind == Kind::List).then(|| std::io::stdout().write_all(&[&text[..], b"\n"].concat()));
    } else if !has_ui && !messages.is_quiet && !text.is_empty() {
        let separator: &[u8] =
            if std::mem::replace(&mut messages.has_written, true) && starts_line { b"\n" } else { b"" };
        // With no terminal to show it in, a message that cannot be written is of no use to anybody.
        let _ = std::io::stderr().write_all(&[separator, &text].concat());
    }
    let log = editor.option(opt::VERBOSEFILE);
    if !log.is_empty() {
        let file = std::fs::File::options().append(true).create(true).open(&*log);
        // A message about this failing would come here again.
        let _ = file.and_then(|mut file| file.write_all(&[if starts_line { &b"\n"[..] } else { b"" }, &text].concat()));
    }
    if kind == Kind::Plain || kind == Kind::EchoMessage {
        editor.set_vim_variable("statusmsg", text);
    }
    if ui::is_external(editor, ui::Extension::Messages) {
        ui::external::show_message(editor, subject, chunks, !starts_line, is_remembered);
        ui::tell_listeners(editor);
    } else {
        // It takes the place of 'showcmd'.
        editor.input.shown.clear();
        area::add(editor, kind, chunks, starts_line);
    }
}

/// Shows a message in pieces that each have their highlight.
pub fn echo(editor: &mut Editor, chunks: &[Chunk], kind: Kind) {
    emit(editor, kind, chunks, true, kind.is_remembered());
}

/// Goes on with the last message's line, as `:echon` does.
pub fn append(editor: &mut Editor, chunks: &[Chunk]) {
    emit(editor, Kind::Echo, chunks, false, false);
}

/// Shows a message and keeps it in the history.
pub fn show(editor: &mut Editor, text: impl AsRef<[u8]>) {
    echo(editor, &[Chunk::plain(text.as_ref())], Kind::Plain);
}

/// Shows a message that is cut to one line, and that the history does not keep.
pub fn status(editor: &mut Editor, text: impl AsRef<[u8]>) {
    echo(editor, &[Chunk::plain(text.as_ref())], Kind::Status);
}

pub fn warn(editor: &mut Editor, text: impl AsRef<[u8]>) {
    editor.set_vim_variable("warningmsg", text.as_ref());
    echo(editor, &[Chunk::new(text.as_ref(), builtin::WARNING_MSG)], Kind::Warning);
}

/// Only shows it; [`Editor::report`] is the way to raise an error.
pub fn error(editor: &mut Editor, text: impl AsRef<[u8]>) {
    if editor.option(opt::ERRORBELLS) {
        beep(editor);
    }
    echo(editor, &[Chunk::new(text.as_ref(), builtin::ERROR_MSG)], Kind::Error);
}

/// Shows the output of a listing command, which the history does not keep. An empty `title` is left out.
pub fn list(editor: &mut Editor, title: &str, lines: impl IntoIterator<Item = String>) {
    let mut lines: Vec<_> = lines.into_iter().map(|line| vec![Chunk::plain(line)]).collect();
    retain_unfiltered(editor, &mut lines);
    lines.splice(..0, (!title.is_empty()).then(|| vec![Chunk::new(title, builtin::TITLE)]));
    emit_lines(editor, lines);
}

/// As [`list`], with highlights.
pub fn list_chunks(editor: &mut Editor, mut lines: Vec<Vec<Chunk>>) {
    retain_unfiltered(editor, &mut lines);
    emit_lines(editor, lines);
}

fn emit_lines(editor: &mut Editor, lines: Vec<Vec<Chunk>>) {
    if !lines.is_empty() {
        echo(editor, &lines.join(&Chunk::plain("\n")), Kind::List);
    }
}

/// Drops the lines that `:filter` hides.
fn retain_unfiltered(editor: &Editor, lines: &mut Vec<Vec<Chunk>>) {
    let Some((source, is_inverted)) = &editor.modifiers.filter else { return };
    let Ok(pattern) = pattern::compile(editor, source, pattern::Case::Sensitive) else { return };
    lines.retain(|line| {
        let text: BString = line.iter().flat_map(|chunk| chunk.text.bytes()).collect();
        pattern::is_match(editor, &pattern, &text).unwrap_or(true) != *is_inverted
    });
}

/// Runs `work` and also gives all that it showed or would have shown, each message after a line break.
pub fn capture<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> (T, BString) {
    editor.state::<Messages>().captures.push(BString::default());
    let result = work(editor);
    (result, editor.state::<Messages>().captures.pop().unwrap_or_default())
}

/// Whether messages are being gathered for a script.
pub fn is_captured(editor: &Editor) -> bool {
    editor.modifiers.is_silent || editor.states.get::<Messages>().is_some_and(|messages| !messages.captures.is_empty())
}

/// The highlight that `:echohl` chose.
pub fn echo_group(editor: &Editor) -> GroupId {
    editor.states.get::<Messages>().map_or(GroupId::NONE, |messages| messages.echo_group)
}

/// Empties the message area.
pub fn clear(editor: &mut Editor) {
    editor.state::<Area>().clear();
}

/// Rings the bell, unless 'belloff' turns it off.
pub fn beep(editor: &mut Editor) {
    use nerve_protocol::ui::Event;
    editor.state::<Bells>().0 += 1;
    if !option::has_item(&editor.option(opt::BELLOFF), "all") {
        ui::send(editor, &if editor.option(opt::VISUALBELL) { Event::VisualBell } else { Event::Bell });
    }
}

/// How often the bell was asked for, whether or not it rang.
#[derive(Default)]
pub struct Bells(pub usize);
