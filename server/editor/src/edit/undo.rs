//! Undo history: recording steps, and moving through them.

use super::Cause;
use crate::{
    BufferId, Editor, Edits, Error, Position, Result, States, bail, mark::BufferMarks, message, normal::cursor, opt,
};
use nerve_text::undo_tree::{Move, State, UndoTree};
use std::time::SystemTime;

/// What takes one change back.
pub struct Record {
    pub edits: Edits,
    /// Whether the buffer has no lines afterwards.
    pub empties: bool,
    pub saved: Option<Box<States>>,
}

/// The changes that one `u` takes back.
#[derive(Default)]
pub struct Step {
    /// Applied last to first. Applying them leaves their inverses here, so the same holds for redo.
    pub records: Vec<Record>,
    /// The cursor before the first change.
    pub cursor: Position,
    /// The lines that the command was about, where that is more than it changed.
    pub span: Option<std::ops::Range<usize>>,
    /// Seconds since 1970.
    pub time: i64,
    /// The number of the write that saved the text after this step.
    pub write: Option<usize>,
    pub marks: BufferMarks,
}

#[derive(Default)]
pub struct History {
    pub tree: UndoTree<Step>,
    /// The state that the file on disk holds, if it is known.
    pub saved_state: Option<State>,
    pub writes: usize,
    /// The editor's undo epoch in which the current step takes more changes.
    open_in: u64,
    /// Whether the last move was an undo, after which `:undojoin` is refused.
    has_undone: bool,
    /// Whether the last `u` took a change back, where `u` also undoes an undo, as in Vi.
    went_back: bool,
    /// For `U`: a line and its text before the latest run of changes in it.
    line: Option<(Position, Vec<u8>)>,
}

impl History {
    pub(super) fn record(&mut self, record: Record) {
        if let Some(node) = self.tree.node_mut(self.tree.current()) {
            node.step.records.push(record);
        }
    }

    /// Keeps a line for `U`, unless it is the one that is kept.
    fn keep_line(&mut self, text: &crate::Rope, line: usize, cursor: Position) {
        if self.line.as_ref().is_none_or(|(kept, _)| kept.line != line) {
            let column = if cursor.line == line { cursor.column } else { 0 };
            self.line = Some((Position::new(line, column), text.line(line).to_vec()));
        }
    }

    /// Leaves `U` no line to bring back.
    pub fn forget_line(&mut self) {
        self.line = None;
    }

    /// Makes the next change start a new step.
    pub fn close_step(&mut self) {
        self.open_in = 0;
    }

    /// Notes that the text now equals the file.
    pub fn mark_written(&mut self) {
        self.close_step();
        self.saved_state = Some(self.tree.current());
        self.writes += 1;
        if let Some(node) = self.tree.node_mut(self.tree.current()) {
            node.step.write = Some(self.writes);
        }
    }
}

pub fn now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64)
}

/// Makes the next change, in any buffer, start a new step.
pub fn close_steps(editor: &mut Editor) {
    editor.undo_epoch += 1;
}

/// Whether the next change joins the current step.
pub fn is_step_open(editor: &Editor, buffer: BufferId) -> bool {
    editor.buffers.get(buffer).is_some_and(|buffer| buffer.history.open_in == editor.undo_epoch)
}

/// `:undojoin`
pub fn reopen_step(editor: &mut Editor) -> Result<()> {
    let epoch = editor.undo_epoch;
    let history = &mut editor.buffer_mut().history;
    if history.has_undone {
        bail!("E790: undojoin is not allowed after undo");
    }
    if history.tree.undo_move().is_some() {
        history.open_in = epoch;
    }
    Ok(())
}

/// Starts a step here even if no change follows, as a command does that could have changed text.
pub fn touch(editor: &mut Editor) -> Result<()> {
    super::check_modifiable(editor, editor.buffer_id())?;
    open_step(editor, editor.buffer_id(), &Edits::new());
    Ok(())
}

/// As [`touch`], for a command that is about `lines` whatever it changes in them.
pub fn touch_lines(editor: &mut Editor, lines: std::ops::Range<usize>) -> Result<()> {
    touch(editor)?;
    let (cursor, buffer) = (editor.cursor(), editor.buffer_mut());
    if lines.len() == 1 {
        buffer.history.keep_line(&buffer.text, lines.start, cursor);
    }
    let tree = &mut buffer.history.tree;
    if let Some(node) = tree.node_mut(tree.current()) {
        node.step.span = Some(lines);
    }
    Ok(())
}

/// Runs a change that neither gives `U` a line nor takes its line away.
pub fn sparing_line<T>(editor: &mut Editor, change: impl FnOnce(&mut Editor) -> T) -> T {
    let (id, line) = (editor.buffer_id(), editor.buffer_mut().history.line.take());
    let result = change(editor);
    if let Some(buffer) = editor.buffers.get_mut(id) {
        buffer.history.line = line;
    }
    result
}

/// As [`touch`], before the first key of a stretch of typing, which `U` takes back with the cursor's line.
pub fn touch_cursor_line(editor: &mut Editor) -> Result<()> {
    touch(editor)?;
    let (cursor, buffer) = (editor.cursor(), editor.buffer_mut());
    buffer.history.keep_line(&buffer.text, cursor.line, cursor);
    Ok(())
}

pub(super) fn open_step(editor: &mut Editor, id: BufferId, edits: &Edits) {
    let (epoch, levels) = (editor.undo_epoch, editor.buffer_option(id, opt::UNDOLEVELS));
    let first = edits.iter().next();
    let goes_on_typing = matches!(editor.mode, crate::mode::Mode::Typing(_)) && is_step_open(editor, id);
    let cursor =
        if editor.buffer_id() == id { editor.cursor() } else { first.map(|edit| edit.start).unwrap_or_default() };
    let Some(buffer) = editor.buffers.get_mut(id) else { return };
    let is_modified = buffer.option(opt::MODIFIED);
    let history = &mut buffer.history;
    let span = history.tree.node(history.tree.current()).and_then(|node| node.step.span.as_ref());
    let is_about_lines = history.open_in == epoch && span.is_some_and(|span| span.len() > 1);
    if let Some(edit) = first {
        let line = edit.start.line;
        if edits.iter().any(|edit| {
            edit.text.contains(&b'\n')
                || (edit.start.column + edit.end.column == 0 && edit.end.line > edit.start.line && !goes_on_typing)
        }) {
            history.line = None;
        } else if !goes_on_typing && !is_about_lines && edits.get(edits.len() - 1).end.line == line {
            history.keep_line(&buffer.text, line, cursor);
        }
    }
    if history.open_in != epoch {
        if !is_modified {
            history.saved_state = Some(history.tree.current());
        }
        (history.open_in, history.has_undone, history.went_back) = (epoch, false, false);
        history.tree.push(Step { cursor, time: now(), marks: buffer.marks.for_undo(), ..Step::default() });
        history.tree.trim(if levels < 0 { 0 } else { levels as usize + 1 });
        buffer.marks.starts_change = true;
    }
}

/// Tallies for the message after undo.
#[derive(Default)]
struct Tally {
    old_lines: usize,
    new_lines: usize,
}

fn perform(editor: &mut Editor, made: Move, tally: &mut Tally) -> Result<()> {
    let (Move::Undo(state) | Move::Redo(state)) = made;
    let id = editor.buffer_id();
    let wanted_column = cursor::wanted_column(editor);
    let marks_now = editor.buffer().marks.for_undo();
    let Some(node) = editor.buffer_mut().history.tree.node_mut(state) else { return Ok(()) };
    let (records, saved_cursor) = (std::mem::take(&mut node.step.records), node.step.cursor);
    let (marks, span) = (std::mem::replace(&mut node.step.marks, marks_now), node.step.span.clone());
    let (mut inverses, mut changed, mut line) = (Vec::new(), None::<(usize, usize)>, None::<usize>);
    for (left, record) in records.iter().enumerate().rev() {
        let inverse = super::commit(editor, id, &record.edits, record.empties, Cause::Undo, record.saved.as_deref())?;
        for splice in record.edits.splices(&inverse.edits) {
            let (top, partial) = (splice.start.line, usize::from(!splice.is_linewise()));
            let new_lines = splice.new_end.line - top + partial;
            let bottom = (top + new_lines).saturating_sub(1).max(top);
            if partial == 0 || changed.is_none_or(|(first, last)| !(first..=last).contains(&top)) || new_lines > 1 {
                tally.old_lines += splice.old_end.line - top + partial;
                tally.new_lines += new_lines;
            }
            changed = Some(changed.map_or((top, bottom), |(first, last)| (first.min(top), last.max(bottom))));
            // The cursor goes to the topmost change, or back to where it was if that is next to it.
            if line.is_none_or(|line| top < line) {
                if (top..=top + new_lines + 1).contains(&(saved_cursor.line + 1)) {
                    line = Some(saved_cursor.line);
                } else if new_lines > 0 || (line.is_none() && left == 0) {
                    line = Some(top);
                }
            }
        }
        inverses.push(inverse);
    }
    let buffer = editor.buffer_mut();
    let history = &mut buffer.history;
    if let Some(node) = history.tree.node_mut(state) {
        node.step.records = inverses;
    }
    history.tree.follow(made);
    history.has_undone = history.tree.redo_move().is_some();
    let is_modified = history.saved_state != Some(history.tree.current());
    buffer.options.store(opt::MODIFIED, is_modified);
    buffer.marks.restore(marks);
    if let Some((first, last)) = changed {
        let last_line = buffer.text.last_line();
        buffer.marks.set_changed(Position::line_start(first.min(last_line)), Position::line_start(last.min(last_line)));
    }
    if let Some(span) = span.as_ref().filter(|_| changed.is_none()) {
        crate::mark::note_changed_at(editor, Position::line_start(span.start));
    }
    let line = match span {
        Some(span) if (span.start..=span.end + 1).contains(&(saved_cursor.line + 1)) => Some(saved_cursor.line),
        span => line.or(span.map(|span| span.start)),
    };
    let line = line.unwrap_or(if changed.is_none() { saved_cursor.line } else { editor.cursor().line });
    if line == saved_cursor.line || line == saved_cursor.line + 1 {
        editor.set_cursor(saved_cursor);
        editor.window_mut().wanted_column = Some(wanted_column);
    } else {
        editor.window_mut().wanted_column = Some(wanted_column);
        cursor::to_line(editor, line.min(editor.text().last_line()));
    }
    cursor::settle(editor);
    Ok(())
}

fn travel(
    editor: &mut Editor,
    mut next: impl FnMut(&UndoTree<Step>) -> Option<Move>,
    towards_past: bool,
) -> Result<()> {
    super::check_modifiable(editor, editor.buffer_id())?;
    editor.buffer_mut().history.close_step();
    let (mut tally, mut last) = (Tally::default(), None);
    while let Some(made) = next(&editor.buffer().history.tree) {
        perform(editor, made, &mut tally)?;
        last = Some(made);
    }
    let Some(made @ (Move::Undo(state) | Move::Redo(state))) = last else {
        message::show(editor, if towards_past { "Already at oldest change" } else { "Already at newest change" });
        return Ok(());
    };
    crate::fold::reveal_cursor(editor, "undo");
    let amount = match tally.new_lines as i64 - tally.old_lines as i64 {
        0 => format!("{} change{}", tally.new_lines, if tally.new_lines == 1 { "" } else { "s" }),
        1 => "1 more line".into(),
        -1 => "1 line less".into(),
        more @ 2.. => format!("{more} more lines"),
        fewer => format!("{} fewer lines", -fewer),
    };
    let time = editor.buffer().history.tree.node(state).map_or(0, |node| node.step.time);
    let side = if made == Move::Undo(state) { "before" } else { "after" };
    message::about(editor, "undo");
    message::show(editor, format!("{amount}; {side} #{state}  {}", describe_time(time)));
    Ok(())
}

/// A step's time as messages and `:undolist` show it.
pub fn describe_time(time: i64) -> String {
    match now() - time {
        1 => "1 second ago".into(),
        seconds @ ..100 => format!("{seconds} seconds ago"),
        seconds @ ..6000 => format!("{} minutes ago", seconds / 60),
        seconds @ ..172_800 => format!("{} hours ago", seconds / 3600),
        seconds => format!("{} days ago", seconds / 86_400),
    }
}

fn repeat(editor: &mut Editor, count: usize, towards_past: bool) -> Result<()> {
    let mut left = count;
    let next = |tree: &UndoTree<Step>| {
        let made = if towards_past { tree.undo_move() } else { tree.redo_move() };
        made.filter(|_| left > 0).inspect(|_| left -= 1)
    };
    travel(editor, next, towards_past)?;
    editor.window_mut().wanted_column = None;
    if left > 0 { Err(Error::Failed) } else { Ok(()) }
}

/// `u`. Fails where there are fewer steps than `count`.
pub fn undo(editor: &mut Editor, count: usize) -> Result<()> {
    let went_back = std::mem::replace(&mut editor.buffer_mut().history.went_back, true);
    if went_back && alternates(editor) {
        editor.buffer_mut().history.went_back = false;
        return repeat(editor, count, false);
    }
    repeat(editor, count, true)
}

/// Whether `u` changes direction each time and CTRL-R keeps it, as in Vi.
fn alternates(editor: &Editor) -> bool {
    editor.is_vi_like('u') || editor.option(opt::UNDOLEVELS) == 0
}

/// CTRL-R. Fails where there are fewer steps than `count`.
pub fn redo(editor: &mut Editor, count: usize) -> Result<()> {
    repeat(editor, count, alternates(editor) && editor.buffer().history.went_back)
}

/// Goes to the text after step `state`, on any branch.
pub fn go_to(editor: &mut Editor, state: State) -> Result<()> {
    let tree = &editor.buffer().history.tree;
    let state = if state == 0 { tree.root() } else { state };
    if !tree.contains(state) {
        bail!("E830: Undo number {state} not found");
    }
    let (mut path, towards_past) = (tree.path_to(state).into_iter(), state <= tree.current() && state < tree.last());
    travel(editor, |_| path.next(), towards_past)
}

/// `g-` and `g+`: goes through the states in the order of time.
pub fn go_by(editor: &mut Editor, steps: i64) -> Result<()> {
    let tree = &editor.buffer().history.tree;
    let wanted = tree.current().saturating_add_signed(steps as isize).clamp(tree.root(), tree.last());
    let found = match steps < 0 {
        true => (tree.root()..=wanted).rfind(|&state| tree.contains(state)),
        false => (wanted..=tree.last()).find(|&state| tree.contains(state)),
    };
    go_to(editor, found.unwrap_or(tree.current()))
}

/// `U`
pub fn undo_line(editor: &mut Editor) -> Result<()> {
    editor.window_mut().wanted_column = None;
    let Some((saved, text)) = editor.buffer_mut().history.line.take() else { return Err(Error::Failed) };
    if saved.line > editor.text().last_line() {
        return Err(Error::Failed);
    }
    super::replace(editor, saved.with_column(0), editor.text().line_end(saved.line), &text)?;
    editor.set_cursor(saved);
    Ok(())
}
