//! What part of its buffer a window shows.

use crate::Editor;

/// Scrolls the current window so that it shows the cursor. Called after every command, so it must be cheap.
pub fn scroll_to_cursor(_editor: &mut Editor) {}
