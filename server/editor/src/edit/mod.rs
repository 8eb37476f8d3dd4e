//! The one way to change text. Undo, marks, cursors and every [`hook::Changed`] follow from it.

mod change;
pub mod undo;

use crate::{BufferId, Editor, Edits, Error, Event, Position, Result, Rope, bail, event, hook, mark, message, opt};
pub use change::{Cause, Change, Moved};
use std::ops::Range;

/// Fails unless `buffer` may be changed now.
pub fn check_modifiable(editor: &Editor, buffer: BufferId) -> Result<()> {
    editor.check_text_unlocked()?;
    if !editor.get_buffer(buffer)?.option(opt::MODIFIABLE) {
        bail!("E21: Cannot make changes, 'modifiable' is off");
    }
    Ok(())
}

/// Applies edits, one or a million, as one change. Positions beyond the text are clamped.
/// Cursors keep their column and follow their line; a command that wants more sets the cursor afterwards.
pub fn apply(editor: &mut Editor, buffer: BufferId, mut edits: Edits) -> Result<()> {
    check_modifiable(editor, buffer)?;
    warn_if_read_only(editor, buffer)?;
    let target = editor.get_buffer(buffer)?;
    if !target.is_loaded {
        return Err(Error::invalid(format!("Buffer {} is not loaded", buffer.0)));
    }
    if edits.is_empty() {
        return Ok(());
    }
    if edits.iter().any(|edit| !edit.text.is_empty() && would_overflow(target.text(), edit)) {
        bail!("E340: A line would be longer than 2 GiB");
    }
    let empties = edits.fit(target.text());
    undo::open_step(editor, buffer, &edits);
    let record = commit(editor, buffer, &edits, empties, Cause::Edit, None)?;
    editor.get_buffer_mut(buffer)?.history.record(record);
    Ok(())
}

fn would_overflow(text: &Rope, edit: nerve_text::Edit<'_>) -> bool {
    text.byte_count() + edit.text.len() > Rope::MAX_LINE_BYTES && {
        let longest = edit.text.split(|&byte| byte == b'\n').map(<[u8]>::len).max().unwrap_or(0);
        edit.start.column + longest + text.line(edit.end.line).len() > Rope::MAX_LINE_BYTES
    }
}

#[derive(Default)]
struct WarnedReadOnly(bool);

fn warn_if_read_only(editor: &mut Editor, id: BufferId) -> Result<()> {
    let buffer = editor.get_buffer_mut(id)?;
    if buffer.option(opt::READONLY)
        && !buffer.is_modified()
        && !std::mem::replace(&mut buffer.state::<WarnedReadOnly>().0, true)
    {
        event::fire_for(editor, Event::FileChangedRO, id);
        if editor.buffer_option(id, opt::READONLY) {
            message::warn(editor, "W10: Warning: Changing a readonly file");
        }
    }
    Ok(())
}

/// Changes the text and tells everything that follows it. Returns what takes the change back.
fn commit(
    editor: &mut Editor,
    id: BufferId,
    edits: &Edits,
    empties: bool,
    cause: Cause,
    restored: Option<&crate::States>,
) -> Result<undo::Record> {
    let buffer = editor.get_buffer_mut(id)?;
    let inverse = buffer.text.apply(edits);
    let was_empty = std::mem::replace(&mut buffer.is_empty, empties);
    buffer.options.store(opt::MODIFIED, true);
    buffer.tick();
    let change = Change::new(id, cause, buffer.text.clone(), edits, &inverse, restored);
    announce(editor, &change);
    let saved = change.into_saved();
    Ok(undo::Record { edits: inverse, empties: was_empty, saved })
}

fn announce(editor: &mut Editor, change: &Change<'_>) {
    mark::follow(editor, change);
    for hook in inventory::iter::<hook::Changed> {
        hook.0(editor, change);
    }
    editor.with_text_locked(|editor| {
        for hook in inventory::iter::<hook::Announced> {
            hook.0(editor, change);
        }
    });
}

/// Gives a buffer wholly new text, as loading and unloading do, and forgets its undo history. None is no lines.
pub fn reset(editor: &mut Editor, id: BufferId, text: Option<Rope>) {
    let Some(buffer) = editor.buffers.get_mut(id) else { return };
    buffer.is_empty = text.is_none();
    let before = std::mem::replace(&mut buffer.text, text.unwrap_or_default());
    buffer.history = undo::History::default();
    buffer.options.store(opt::MODIFIED, false);
    buffer.tick();
    let (after, none) = (buffer.text.clone(), Edits::new());
    announce(editor, &Change::reset(id, before, after, &none));
}

/// Replaces `start..end` of the current buffer.
pub fn replace(editor: &mut Editor, start: Position, end: Position, text: &[u8]) -> Result<()> {
    apply(editor, editor.buffer_id(), Edits::single(start, end, text))
}

/// Inserts into the current buffer, and returns where the new text ends.
pub fn insert(editor: &mut Editor, at: Position, text: &[u8]) -> Result<Position> {
    replace(editor, at, at, text).map(|()| at.after(text))
}

/// Replaces a range of whole lines. A `\n` inside a new line is stored as NUL, as Vimscript means it.
pub fn replace_lines(
    editor: &mut Editor,
    buffer: BufferId,
    range: Range<usize>,
    lines: impl IntoIterator<Item = impl AsRef<[u8]>>,
) -> Result<()> {
    let mut text = Vec::new();
    for line in lines {
        text.extend(line.as_ref().iter().map(|&byte| if byte == b'\n' { 0 } else { byte }));
        text.push(b'\n');
    }
    apply(editor, buffer, Edits::single(Position::line_start(range.start), Position::line_start(range.end), &text))
}

/// Adds the smallest edit that turns `old`, the text of `line`, into `new`; none if they are equal.
pub fn push_line_change(edits: &mut Edits, line: usize, old: &[u8], new: &[u8]) {
    let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let start = nerve_text::character::start_of(old, same).min(nerve_text::character::start_of(new, same));
    let mut tail = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    while tail > 0 && (0x80..0xc0).contains(&old[old.len() - tail]) {
        tail -= 1;
    }
    if old != new {
        edits.push(Position::new(line, start), Position::new(line, old.len() - tail), &new[start..new.len() - tail]);
    }
}
