//! `:global` and `:vglobal`.

use super::{Command, substitute::Tally};
use crate::{
    BufferId, Editor, Edits, Event, Position, Result, bail,
    edit::{self, Change},
    event, ex_command, hook, mark, message,
    normal::cursor,
    opt,
    pattern::{self, Case},
    search::{self, Which},
};
use bstr::ByteSlice;
use nerve_text::Splice;
use std::ops::Range;

/// The lines that the command is still to run on. They follow edits; a line that is deleted drops out.
#[derive(Default)]
struct Marked {
    /// Ascending, each less `shift`. So an edit above them all, which is the usual one, costs nothing.
    lines: std::collections::VecDeque<isize>,
    shift: isize,
}

impl Marked {
    fn pop(&mut self) -> Option<usize> {
        Some((self.lines.pop_front()? + self.shift) as usize)
    }

    /// How many of the lines are above `line`.
    fn index_of(&self, line: isize) -> usize {
        self.lines.partition_point(|&stored| stored + self.shift < line)
    }

    fn follow(&mut self, splice: Splice) {
        let partial = usize::from(!splice.is_linewise());
        let (old_end, new_end) = ((splice.old_end.line + partial) as isize, (splice.new_end.line + partial) as isize);
        let (first_gone, after) = (self.index_of(old_end.min(new_end)), self.index_of(old_end));
        self.lines.drain(first_gone..after);
        let growth = new_end - old_end;
        if first_gone < self.lines.len() / 2 {
            self.shift += growth;
            self.lines.range_mut(..first_gone).for_each(|line| *line -= growth);
        } else {
            self.lines.range_mut(first_gone..).for_each(|line| *line += growth);
        }
    }
}

#[derive(Default)]
struct Running {
    buffer: Option<BufferId>,
    marked: Marked,
    substitutions: Tally,
    /// Whether the cursor goes to the first non-blank at the end, as after `:substitute`.
    ends_at_indent: bool,
}

hook!(Changed(follow));

fn follow(editor: &mut Editor, change: &Change<'_>) {
    let Some(running) = editor.states.get_mut::<Running>().filter(|running| running.buffer == Some(change.buffer))
    else {
        return;
    };
    if change.cause == edit::Cause::Reset {
        running.marked.lines.clear();
    }
    change
        .splices()
        .filter(|splice| splice.old_end.line != splice.new_end.line)
        .for_each(|splice| running.marked.follow(splice));
}

/// Keeps the running `:global` from visiting `lines`, which are about to be joined to the line above them.
pub fn skip_lines(editor: &mut Editor, lines: Range<usize>) {
    let buffer = editor.buffer_id();
    if let Some(Running { marked, .. }) =
        editor.states.get_mut::<Running>().filter(|running| running.buffer == Some(buffer))
    {
        let (first, end) = (marked.index_of(lines.start as isize), marked.index_of(lines.end as isize));
        marked.lines.drain(first..end.max(first));
    }
}

/// Leaves the report of a substitution to the running `:global`; false if there is none.
pub(super) fn add_substitutions(editor: &mut Editor, tally: Tally, moves_to_indent: bool) -> bool {
    let Some(running) = editor.states.get_mut::<Running>().filter(|_| editor.modifiers.is_in_global) else {
        return false;
    };
    running.substitutions.add(tally);
    running.ends_at_indent |= moves_to_indent;
    true
}

fn matching_lines(
    editor: &Editor,
    pattern: &nerve_pattern::Pattern,
    lines: Range<usize>,
    is_inverted: bool,
) -> Result<Vec<usize>> {
    let context = pattern::context(editor, editor.buffer_id());
    let (mut searcher, mut found, mut next) = (pattern.searcher(editor.text(), &context), Vec::new(), lines.start);
    while let Some(line) = searcher.next_matching_line(next..lines.end)? {
        found.extend(if is_inverted { next..line } else { line..line + 1 });
        next = line + 1;
    }
    found.extend((next..lines.end).filter(|_| is_inverted));
    Ok(found)
}

/// Runs a command on each line that matches a pattern, or with `!` and as `:vglobal` on each that does not.
#[ex_command("g[lobal]", WHOLE | BANG | ARGUMENT)]
#[ex_command("v[global]", WHOLE | ARGUMENT)]
fn global(editor: &mut Editor, command: &Command) -> Result<()> {
    let (saved, action) = match &command.argument[..] {
        [] => bail!("E148: Regular expression missing from global"),
        [b'\\', which @ (b'/' | b'?' | b'&'), action @ ..] => {
            let saved = search::last(editor, Some(if *which == b'&' { Which::Substitute } else { Which::Search }));
            (saved.cloned().map_or_else(|| search::or_last(editor, b""), Ok)?, action)
        }
        [b'\\', ..] => bail!("E10: \\ should be followed by /, ? or &"),
        [delimiter, ..] if delimiter.is_ascii_alphabetic() => {
            bail!("E146: Regular expressions can't be delimited by letters")
        }
        [delimiter, inner @ ..] => {
            let split = nerve_pattern::split_delimited(inner, *delimiter, editor.option(opt::MAGIC));
            (search::or_last(editor, &split.pattern)?, split.rest.unwrap_or_default())
        }
    };
    let is_nested = editor.modifiers.is_in_global && editor.states.get::<Running>().is_some();
    let mut lines = command.range.lines();
    if is_nested {
        if lines != (0..editor.text().line_count()) {
            bail!("E147: Cannot do :global recursive with a range");
        }
        lines = editor.cursor().line..editor.cursor().line + 1;
    }
    search::remember(editor, Which::Search, saved.clone());
    super::substitute::remember(editor, &saved);
    let pattern =
        pattern::compile_search(editor, &saved.pattern, if saved.is_smart { Case::Smart } else { Case::Option })?;
    let is_inverted = command.bang || command.name == "vglobal";
    let found = matching_lines(editor, &pattern, lines, is_inverted)?;
    let action = if action.trim_ascii().is_empty() { b"print" } else { action };
    match (found.is_empty(), is_nested) {
        (true, true) => {}
        (true, false) if is_inverted => {
            message::show(editor, format!("Pattern found in every line: {}", saved.pattern))
        }
        (true, false) => message::show(editor, format!("Pattern not found: {}", saved.pattern)),
        (false, true) => super::run(editor, action)?,
        (false, false) => run_on_lines(editor, found, action)?,
    }
    Ok(())
}

/// Runs the command line `action` on each of `lines` of the current buffer, as `:global` does.
pub fn run_on_lines(editor: &mut Editor, lines: Vec<usize>, action: &[u8]) -> Result<()> {
    mark::push_jump(editor);
    cursor::pin_wanted_column(editor);
    let (buffer, line_count) = (editor.buffer_id(), editor.text().line_count());
    let outer = editor.states.remove::<Running>();
    let marked = Marked { lines: lines.into_iter().map(|line| line as isize).collect(), shift: 0 };
    editor.states.insert(Running { buffer: Some(buffer), marked, ..Running::default() });
    let was_in_global = std::mem::replace(&mut editor.modifiers.is_in_global, true);
    let result = run_marked(editor, buffer, action);
    editor.modifiers.is_in_global = was_in_global;
    // An error that will be caught skips the command on the other lines, but the cursor still passes over them.
    if result.is_err() && editor.errors.is_catching() && editor.buffer_id() == buffer {
        let marked = &mut editor.state::<Running>().marked;
        std::iter::from_fn(|| marked.pop()).last().into_iter().for_each(|last| visit(editor, last));
    }
    let running = editor.states.remove::<Running>().unwrap_or_default();
    if let Some(outer) = outer {
        editor.states.insert(outer);
    }
    if running.ends_at_indent {
        cursor::to_first_non_blank(editor, editor.cursor().line);
    }
    let growth = editor.text().line_count() as i64 - line_count as i64;
    let has_reported = running.substitutions.matches > 0 && running.substitutions.report(editor);
    if !has_reported && editor.buffer_id() == buffer && growth.abs() > editor.option(opt::REPORT) {
        message::show(editor, format!("{} {} lines", growth.abs(), if growth > 0 { "more" } else { "fewer" }));
    }
    result
}

/// Puts the cursor at the start of a line, and leaves the column that it aims for.
fn visit(editor: &mut Editor, line: usize) {
    let wanted = editor.window().wanted_column;
    editor.set_cursor(Position::line_start(line));
    editor.window_mut().wanted_column = wanted;
}

fn run_marked(editor: &mut Editor, buffer: BufferId, action: &[u8]) -> Result<()> {
    delete_in_bulk(editor, action)?;
    let errors = editor.errors.count;
    while editor.buffer_id() == buffer
        && editor.errors.count == errors
        && let Some(line) = editor.state::<Running>().marked.pop()
    {
        visit(editor, line);
        let result = super::run(editor, action);
        // An exception skips the command in the remaining lines, but the cursor still goes through them.
        if result.is_err() && editor.errors.is_catching() && editor.buffer_id() == buffer {
            let last = std::iter::from_fn(|| editor.state::<Running>().marked.pop()).last();
            last.into_iter().for_each(|line| visit(editor, line));
        }
        if editor.errors.silenced {
            _ = editor.or_report(result)
        } else {
            result?
        }
        editor.check_interrupt()?;
    }
    Ok(())
}

/// If `action` is a plain `:delete`, does most of its work as one edit. The last lines are left to the command itself,
/// so that the cursor and the numbered registers end up as it leaves them.
fn delete_in_bulk(editor: &mut Editor, action: &[u8]) -> Result<()> {
    const LEFT_OVER: usize = 32;
    let (word, register) = action.trim_ascii().split_once_str(" ").unwrap_or((action.trim_ascii(), b""));
    let (word, register) = word.strip_suffix(b"_").map_or((word, register.trim_ascii()), |word| (word, b"_"));
    let is_unobserved = register == b"_" || register.is_empty() && !event::is_heard(editor, Event::TextYankPost);
    let count = editor.state::<Running>().marked.lines.len().saturating_sub(LEFT_OVER);
    if word.is_empty() || !b"delete".starts_with(word) || !is_unobserved || count == 0 {
        return Ok(());
    }
    let lines: Vec<_> = std::iter::from_fn(|| editor.state::<Running>().marked.pop()).take(count).collect();
    let mut edits = Edits::new();
    for run in lines.chunk_by(|above, below| above + 1 == *below) {
        edits.push(Position::line_start(run[0]), Position::line_start(run[0] + run.len()), b"");
    }
    editor.set_cursor(Position::line_start(lines[0]));
    edit::apply(editor, editor.buffer_id(), edits)
}
