//! Insert, Replace and Virtual Replace mode.

pub mod abbreviation;
mod erase;
mod keys;
mod line;
mod prompt;
mod text;

use crate::{
    DisplayColumn, Editor, Event, Position, Result, completion,
    edit::{self, undo},
    event,
    ex::Command,
    ex_command, idle,
    input::{self, Key},
    mode::{self, Details, Mode, Typing},
    normal::{self, cursor, repeat},
    opt, register,
};
pub use line::{Opening, open_line};
use nerve_text::character;
pub use prompt::submit_from_normal_mode;
pub use text::read_literal;
pub(crate) use {line::break_line, text::retype};

/// How typing starts.
#[derive(Clone, Copy)]
pub struct Entry {
    pub typing: Typing,
    /// How many times the typed text goes in.
    pub count: usize,
    /// Whether each repetition opens a line.
    pub repeats_line: bool,
    /// Whether the line holds only an indent that goes again if nothing is typed.
    pub has_auto_indent: bool,
    /// Whether 'smartindent' acts on a `}` or `#` typed next.
    pub may_smart_indent: bool,
    /// Whether it acts on a `{` too.
    pub may_dedent: bool,
}

impl Default for Entry {
    fn default() -> Self {
        Self {
            typing: Typing::Insert,
            count: 1,
            repeats_line: false,
            has_auto_indent: false,
            may_smart_indent: false,
            may_dedent: false,
        }
    }
}

/// One stretch of typing.
#[derive(Default)]
struct Session {
    entry: Entry,
    start: Position,
    /// The keys that repeat it.
    keys: Vec<Key>,
    /// Whether the cursor was moved, so that the next change starts a new stretch.
    has_moved: bool,
    /// Whether the last key was a space.
    follows_space: bool,
    /// Whether the line was beyond 'textwidth' at the start.
    was_long: bool,
    /// Set by CTRL-G U: the next move within the line stays in this stretch.
    joins_move: bool,
    /// What each character that was typed in Replace mode took the place of.
    replaced: Vec<Vec<u8>>,
    /// Whether the count is being carried out, whose keys are not recorded again.
    is_repeating: bool,
    /// Whether this undo step has had a key that may change text.
    has_changed: bool,
    /// The indent that `^` CTRL-D removed, which the next line gets back.
    removed_indent: Option<usize>,
    /// With 'digraph', the two keys before this one.
    last_keys: [Option<Key>; 2],
    /// With 'revins', how many bytes were typed that are now after the cursor.
    reversed_length: usize,
}

/// Kept while CTRL-O runs a command: the line at whose end the cursor was.
#[derive(Default)]
struct Suspended(Option<Option<usize>>);

enum Outcome {
    Continue,
    /// With whether Escape ended it.
    Leave(bool),
    /// For one command; with whether the cursor stays even on the line's end.
    Suspend(bool),
}

fn session(editor: &mut Editor) -> &mut Session {
    editor.state()
}

/// Adds keys to what the count, `.` and CTRL-A repeat.
pub(crate) fn record(editor: &mut Editor, keys: &[Key]) {
    if !session(editor).is_repeating {
        session(editor).keys.extend(keys);
    }
}

/// Where the current stretch of typing began.
pub fn start(editor: &mut Editor) -> Position {
    session(editor).start
}

/// Call before changing text: after a move it starts a new stretch, which `.` repeats as an `i`.
pub(crate) fn begin_change(editor: &mut Editor) -> Result<()> {
    edit::check_modifiable(editor, editor.buffer_id())?;
    if std::mem::take(&mut session(editor).has_moved) {
        (session(editor).start, session(editor).has_changed) = (editor.cursor(), false);
        repeat::set(editor, repeat::Repeat { keys: vec![Key::Char('i')], count: Some(1), ..Default::default() });
    }
    if !std::mem::replace(&mut session(editor).has_changed, true) {
        undo::touch_cursor_line(editor)?;
    }
    cursor::fill_gap(editor, 0)?;
    Ok(())
}

/// Ends the stretch, of which `end` is the last place.
fn end_stretch(editor: &mut Editor, end: Position) -> Result<()> {
    if std::mem::replace(&mut session(editor).has_moved, true) {
        return Ok(());
    }
    let Session { start, entry, .. } = *session(editor);
    let keys = std::mem::take(&mut session(editor).keys);
    if !keys.is_empty() {
        editor.state::<register::Registers>().inserted = Some(input::codes::encode(keys.iter().copied()));
    }
    repeat::extend(editor, &[&keys[..], &[Key::ESCAPE]].concat());
    let line = editor.text().line(end.line);
    let unused = line[..end.column.min(line.len())].iter().rev().take_while(|&&byte| character::is_blank(byte)).count();
    let is_at_end = line.get(end.column..).is_some_and(|rest| rest.iter().all(|&byte| character::is_blank(byte)));
    if entry.has_auto_indent && is_at_end && line.len() > end.column - unused {
        edit::replace(editor, end.with_column(end.column - unused), end.with_column(usize::MAX), b"")?;
    }
    editor.buffer_mut().marks.set_changed(start, end);
    let session = session(editor);
    (session.entry, session.replaced) = (Entry { typing: entry.typing, ..Entry::default() }, Vec::new());
    Ok(())
}

/// Call after the cursor has left `from` other than by typing.
fn note_move(editor: &mut Editor, from: Position) -> Result<()> {
    if editor.is_vi_like('I') && editor.cursor().line != from.line {
        session(editor).entry.has_auto_indent = false;
    }
    end_stretch(editor, from)?;
    undo::close_steps(editor);
    Ok(())
}

fn announce(editor: &mut Editor, event: Event, typing: Typing) {
    editor.set_vim_variable("insertmode", ["i", "r", "v"][typing as usize]);
    event::fire(editor, event);
}

/// Runs Insert mode. Returns whether it ended with Escape, rather than CTRL-C or CTRL-O.
pub fn run(editor: &mut Editor, entry: Entry) -> Result<bool> {
    enter(editor, entry, false)
}

/// Whether CTRL-O is running its command.
pub(crate) fn is_suspended(editor: &Editor) -> bool {
    editor.states.get::<Suspended>().is_some_and(|suspended| suspended.0.is_some())
        && editor.states.get::<Details>().is_some_and(|details| details.resume.is_some())
}

/// Makes typing, or Terminal mode, go on after one Normal command.
pub fn suspend(editor: &mut Editor) {
    editor.state::<Suspended>().0 = Some(None);
    editor.state::<Details>().resume = Some(Typing::Insert);
    normal::note_typing(editor);
}

/// Comes back after CTRL-O, or carries out `:startinsert`.
pub(crate) fn resume(editor: &mut Editor, typing: Typing) -> Result<()> {
    let suspended = editor.state::<Suspended>().0.take();
    let line_of_end = suspended.flatten();
    if let (Some(enter), "terminal") = (editor.states.get::<EnterTerminal>(), &*editor.option(opt::BUFTYPE)) {
        return enter.0(editor);
    }
    let (here, line) = (editor.cursor(), editor.cursor_line());
    let wants_end = line_of_end == Some(here.line) || cursor::wanted_column(editor) > cursor::cells(editor, here).1;
    if wants_end && character::next(line, here.column) == line.len() {
        editor.window_mut().cursor.column = line.len();
    }
    // What the command after CTRL-O changed is still to be announced.
    if suspended.is_none() {
        idle::start_typing(editor);
    }
    enter(editor, Entry { typing, ..Entry::default() }, true).map(drop)
}

/// Runs Terminal mode in place of Insert mode; the terminal sets it.
pub struct EnterTerminal(pub fn(&mut Editor) -> Result<()>);

fn enter(editor: &mut Editor, entry: Entry, has_moved: bool) -> Result<bool> {
    editor.check_text_unlocked()?;
    editor.input.shown.clear();
    editor.state::<Details>().resume = None;
    editor.state::<Suspended>().0 = None;
    if event::is_heard(editor, Event::InsertEnter) {
        let (cursor, window) = (editor.cursor(), editor.window_id());
        editor.set_vim_variable("char", "");
        announce(editor, Event::InsertEnter, entry.typing);
        if editor.vim_variable("char") == "".into() && editor.window_id() == window {
            editor.set_cursor(cursor);
        }
    }
    let (start, limit) = (editor.cursor(), editor.size_option(opt::TEXTWIDTH));
    let was_long = limit > 0 && cursor::cells(editor, editor.text().line_end(start.line)).0 > DisplayColumn(limit);
    let outer = std::mem::replace(session(editor), Session { entry, start, has_moved, was_long, ..Session::default() });
    mode::set(editor, Mode::Typing(entry.typing));
    crate::fold::reveal_cursor(editor, "insert");

    let outcome = loop {
        let prepared = prompt::prepare(editor);
        editor.or_report(prepared);
        let (before, buffer) = (editor.cursor(), editor.buffer_id());
        let handled = match idle::next_key(editor) {
            Some(key) => prompt::handle(editor, key).unwrap_or_else(|| keys::handle(editor, key)),
            None => keys::after_script(editor, before, buffer),
        };
        match editor.or_beep(handled) {
            Some(Outcome::Leave(true)) if repeat_typed(editor) => {}
            Some(Outcome::Continue) | None if !std::mem::take(&mut editor.state::<Stopping>().0) => {
                cursor::settle(editor)
            }
            outcome => break outcome.unwrap_or(Outcome::Continue),
        }
    };
    let left = leave(editor, &outcome);
    *session(editor) = outer;
    left.map(|()| matches!(outcome, Outcome::Leave(true)))
}

/// Types the keys again for the count; false if that is done.
fn repeat_typed(editor: &mut Editor) -> bool {
    let (is_interrupted, replaces_once) = (editor.is_interrupted(), editor.is_vi_like('X'));
    let session = session(editor);
    if session.entry.count <= 1 || session.has_moved || is_interrupted {
        return false;
    }
    (session.entry.count, session.is_repeating) = (session.entry.count - 1, true);
    let inserts = (replaces_once && session.entry.typing == Typing::Replace).then_some(Mode::Typing(Typing::Insert));
    let opening = session.entry.repeats_line.then_some(Key::NEWLINE);
    let keys: Vec<_> = opening.into_iter().chain(session.keys.iter().copied()).chain([Key::ESCAPE]).collect();
    editor.mode = inserts.unwrap_or(editor.mode);
    editor.input.stuff(&keys);
    true
}

fn leave(editor: &mut Editor, outcome: &Outcome) -> Result<()> {
    completion::stop(editor, completion::Reason::Discard);
    let (is_suspended, is_pinned) = (matches!(outcome, Outcome::Suspend(_)), matches!(outcome, Outcome::Suspend(true)));
    let (aimed, typed_to) = (cursor::wanted_column(editor), editor.cursor());
    session(editor).entry.has_auto_indent &= !is_pinned;
    if !is_suspended || session(editor).has_moved {
        repeat::forget_earlier(editor);
    }
    let ended = end_stretch(editor, editor.cursor());
    // After an unused indent is removed, `j` and `k` still aim for its end.
    let aimed = (editor.cursor() != typed_to).then_some(aimed);
    let (here, typing) =
        (editor.cursor(), if let Mode::Typing(typing) = editor.mode { typing } else { Typing::Insert });
    if !editor.modifiers.keep_jumps {
        editor.buffer_mut().marks.set('^', here);
    }
    let is_announced = !matches!(outcome, Outcome::Leave(false));
    if is_announced {
        event::fire(editor, Event::InsertLeavePre);
    }
    let (here, is_at_end) = (editor.cursor(), editor.cursor().column == editor.cursor_line().len());
    let mut stays = editor.option(opt::REVINS) && typing == Typing::Insert;
    if is_suspended {
        stays = !is_at_end || is_pinned;
        editor.state::<Suspended>().0 = Some((is_at_end && !stays).then_some(here.line));
        editor.state::<Details>().resume = Some(typing);
        normal::note_typing(editor);
    }
    let wanted = cursor::wanted_column(editor);
    if !stays && editor.window().cursor_offset > 0 {
        editor.window_mut().cursor_offset -= 1;
    } else if !stays {
        editor.set_cursor(here.with_column(character::previous(editor.cursor_line(), here.column)));
    }
    editor.window_mut().wanted_column = is_suspended.then_some(wanted).or(aimed);
    mode::set(editor, Mode::Normal);
    idle::stop_typing(editor);
    if is_announced {
        event::fire(editor, Event::InsertLeave);
    }
    ended
}

/// Set by `:stopinsert`.
#[derive(Default)]
pub struct Stopping(pub bool);

/// Starts Insert or Replace mode once the running command is done; with `!` at the end of the line.
#[ex_command("star[tinsert]", BANG | BAR)]
#[ex_command("startr[eplace]", BANG | BAR)]
#[ex_command("startg[replace]", BANG | BAR)]
fn startinsert(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.bang {
        editor.set_cursor(editor.cursor().with_column(usize::MAX));
        editor.window_mut().wanted_column = Some(DisplayColumn::END);
    }
    editor.state::<Stopping>().0 = false;
    if !matches!(editor.mode, Mode::Typing(_) | Mode::Terminal) {
        editor.state::<Suspended>().0 = None;
        editor.state::<Details>().resume = Some(match command.name {
            "startinsert" => Typing::Insert,
            "startreplace" => Typing::Replace,
            _ => Typing::VirtualReplace,
        });
    }
    Ok(())
}

/// Ends Insert or Terminal mode once the running command is done.
#[ex_command("stopi[nsert]", BANG | BAR)]
fn stopinsert(editor: &mut Editor, _: &Command) -> Result<()> {
    editor.state::<Details>().resume = None;
    editor.state::<Stopping>().0 = matches!(editor.mode, Mode::Typing(_) | Mode::Terminal);
    Ok(())
}
