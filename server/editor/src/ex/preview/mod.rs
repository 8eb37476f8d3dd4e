//! 'inccommand' for user commands that have a `preview` callback.
//!
//! The callback changes buffers for real. Each gets a blank undo history meanwhile, by which it is changed back once
//! one frame is drawn.

pub(super) mod listing;

pub use listing::end;

use super::{Command, Modifiers, Named, parse_head, user, with_modifiers};
use crate::{
    BufferId, Editor, Result, Value,
    edit::undo::{self, History},
    event, extmark,
    mark::BufferMarks,
    opt, window,
};

/// What a buffer had before the preview.
struct Kept {
    id: BufferId,
    changedtick: u64,
    history: History,
    marks: BufferMarks,
    undo_levels: Option<crate::option::OptionValue>,
    was_modified: bool,
}

fn set_aside(buffer: &mut crate::Buffer) -> Kept {
    let undo_levels = buffer.options.get(opt::UNDOLEVELS.id).cloned();
    buffer.options.store(opt::UNDOLEVELS, i64::from(i32::MAX));
    let (history, marks) = (std::mem::take(&mut buffer.history), buffer.marks.clone());
    Kept {
        id: buffer.id,
        changedtick: buffer.changedtick(),
        history,
        marks,
        undo_levels,
        was_modified: buffer.option(opt::MODIFIED),
    }
}

fn restore(editor: &mut Editor, kept: Kept, namespace: u32) -> Result<()> {
    extmark::clear(editor, kept.id, Some(namespace), 0..usize::MAX);
    let silent = Modifiers { is_silent: true, ..Modifiers::default() };
    let result = match editor.get_buffer(kept.id)?.changedtick() == kept.changedtick {
        true => Ok(()),
        false => window::with_buffer(editor, kept.id, |editor| {
            with_modifiers(editor, silent, |editor| undo::go_to(editor, 0))
        }),
    };
    let buffer = editor.get_buffer_mut(kept.id)?;
    // If the text could not be changed back, the old history no longer fits it.
    if result.is_ok() {
        (buffer.history, buffer.marks) = (kept.history, kept.marks);
        buffer.options.store(opt::MODIFIED, kept.was_modified);
    }
    match kept.undo_levels {
        Some(levels) => buffer.options.store(opt::UNDOLEVELS, levels),
        None => buffer.options.unset(opt::UNDOLEVELS),
    }
    result
}

/// Draws the preview of `line`, if it is a user command that has one. Returns whether it did.
fn draw(editor: &mut Editor, line: &[u8]) -> Result<bool> {
    let head = parse_head(editor, line);
    let Named::User(command) = &head.named else { return Ok(false) };
    let Some(preview) = command.preview.clone().filter(|_| !editor.option(opt::INCCOMMAND).is_empty()) else {
        return Ok(false);
    };
    let windows: Vec<_> =
        editor.windows.iter().map(|window| (window.id, window.cursor, window.view.for_new_window())).collect();
    let built = Command::build(editor, &head, &head.split_argument().0)?;
    let (argument, namespace) =
        (user::callback_argument(editor, command, &built), extmark::namespace(editor, "nerve.inccommand"));
    let listing = listing::buffer(editor);
    let kept: Vec<_> = editor.buffers.iter_mut().filter(|buffer| buffer.is_loaded).map(set_aside).collect();
    let answer = preview.call(editor, vec![argument.into(), namespace.into(), listing.into()]).unwrap_or_default();
    let is_shown = answer.is_truthy();
    if is_shown {
        listing
            .and_then(|id| editor.buffers.get_mut(id))
            .into_iter()
            .for_each(|buffer| buffer.options.store(opt::MODIFIED, false));
        listing::draw(editor, listing.filter(|_| answer == Value::Int(2)));
    }
    kept.into_iter().for_each(|kept| _ = restore(editor, kept, namespace));
    for (id, cursor, view) in windows {
        let cursor =
            editor.windows.get(id).and_then(|window| Some(editor.buffers.get(window.buffer)?.text().clamp(cursor)));
        if let (Some(window), Some(cursor)) = (editor.windows.get_mut(id), cursor) {
            (window.cursor, window.view) = (cursor, view);
        }
    }
    Ok(is_shown)
}

/// Redraws the screen while `line` is being typed as an Ex command.
pub fn redraw(editor: &mut Editor, line: &[u8]) {
    let may_be_user_command = line.iter().any(u8::is_ascii_uppercase);
    if !may_be_user_command || event::blocked(editor, |editor| editor.attempt(|editor| draw(editor, line))) != Ok(true)
    {
        super::substitute::redraw_with_preview(editor, line);
    }
}
