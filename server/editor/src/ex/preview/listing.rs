//! The window of 'inccommand' `split`, which lists what a command would change. It exists for one frame at a time.

use crate::{BufferId, Editor, Rope, buffer, edit, event, extmark, opt, render, window};

/// The window's buffer, from the first preview until the command line is left.
struct Listing(BufferId);

/// The buffer for a listing, emptied; none unless 'inccommand' asks for one.
pub fn buffer(editor: &mut Editor) -> Option<BufferId> {
    if &*editor.option(opt::INCCOMMAND) != "split" {
        return None;
    }
    let known = editor.states.get::<Listing>().map(|listing| listing.0).filter(|&id| editor.buffers.get(id).is_some());
    let id = known.unwrap_or_else(|| {
        let buffer = editor.buffers.add(&editor.options);
        buffer.is_loaded = true;
        buffer.options.store(opt::BUFTYPE, "nofile");
        buffer.options.store(opt::BUFLISTED, false);
        buffer.store_name(b"[Preview]");
        buffer.id
    });
    editor.states.insert(Listing(id));
    extmark::clear(editor, id, None, 0..usize::MAX);
    edit::reset(editor, id, None::<Rope>);
    Some(id)
}

/// Draws a frame, with a window on `listing` at the bottom if there is one and there is room.
pub fn draw(editor: &mut Editor, listing: Option<BufferId>) {
    let (draw, height) =
        (|editor: &mut Editor| editor.with_text_locked(render::redraw), editor.size_option(opt::CMDWINHEIGHT));
    if listing.is_none_or(|buffer| window::with_passing_split(editor, buffer, height, draw).is_err()) {
        draw(editor);
    }
}

/// Drops the buffer.
pub fn end(editor: &mut Editor) {
    if let Some(Listing(id)) = editor.states.remove() {
        // It is gone already if a preview's callback has wiped it.
        let _ = event::blocked(editor, |editor| buffer::dispose(editor, id, buffer::Disposal::Wipe, true));
    }
}
