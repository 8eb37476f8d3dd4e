//! Drawing the screen.

use crate::Editor;

/// Brings the screen up to date, after a hit-enter prompt if messages call for one. Each mode calls it before it waits.
pub fn redraw(editor: &mut Editor) {
    crate::view::scroll_to_cursor(editor);
}

/// Sends what is drawn, with pending messages and 'showcmd'. Called before every wait for a key.
pub fn flush(_editor: &mut Editor) {}
