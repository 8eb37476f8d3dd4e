//! Applies a server's edits to a buffer as one change, which can be taken back.

use nerve_editor::{BufferId, Editor, Edits, Error, Position, Result, Rope, WindowId, edit};
use nerve_lsp::Encoding;
use nerve_lsp::text_edit::{self, TextEdit};

/// The way back from [`apply`].
pub struct Inverse {
    buffer: BufferId,
    after: Rope,
    edits: Edits,
}

pub fn resolve(text: &Rope, edits: Vec<TextEdit>, encoding: Encoding) -> Result<Edits> {
    let mut resolved = Edits::new();
    for edit in text_edit::resolve(text, edits, encoding).map_err(Error::new)? {
        resolved.push(edit.start, edit.end, edit.text.as_bytes());
    }
    resolved.fit(text);
    Ok(resolved)
}

pub fn apply(editor: &mut Editor, buffer: BufferId, edits: Vec<TextEdit>, encoding: Encoding) -> Result<Inverse> {
    let mut after = editor.get_buffer(buffer)?.text().clone();
    let resolved = resolve(&after, edits, encoding)?;
    let inverse = after.apply(&resolved);
    apply_keeping_cursors(editor, buffer, resolved, &inverse)?;
    Ok(Inverse { buffer, after, edits: inverse })
}

/// A cursor stays at its text where that remains, and at its place within text that is replaced.
fn apply_keeping_cursors(editor: &mut Editor, buffer: BufferId, edits: Edits, inverse: &Edits) -> Result<()> {
    if edits.is_empty() {
        return Ok(());
    }
    let follow = |cursor: Position| {
        edits.splices(inverse).fold(cursor, |cursor, splice| match cursor >= splice.old_end {
            true => splice.map(cursor, true),
            false if cursor > splice.start => cursor.min(splice.new_end),
            false => cursor,
        })
    };
    let showing = editor.windows.iter().filter(|window| window.buffer == buffer);
    let cursors: Vec<(WindowId, Position)> = showing.map(|window| (window.id, follow(window.cursor))).collect();
    edit::apply(editor, buffer, edits)?;
    let text = editor.get_buffer(buffer)?.text().clone();
    for (window, cursor) in cursors {
        if window == editor.window_id() {
            editor.set_cursor(cursor);
            nerve_editor::normal::cursor::settle(editor);
        } else if let Ok(window) = editor.get_window_mut(window) {
            window.cursor = text.clamp(cursor);
        }
    }
    Ok(())
}

impl Inverse {
    /// Whether the buffer still holds what the edits left.
    pub fn fits(&self, editor: &Editor) -> bool {
        editor.buffers.get(self.buffer).is_some_and(|buffer| buffer.is_loaded && *buffer.text() == self.after)
    }

    pub fn apply(&self, editor: &mut Editor) -> Result<()> {
        if !self.fits(editor) {
            return Err(Error::new("the buffer has changed since"));
        }
        let forward = self.after.clone().apply(&self.edits);
        apply_keeping_cursors(editor, self.buffer, self.edits.clone(), &forward)
    }
}
