//! Folds.

use crate::{Editor, WindowId};

/// The first and last line of the outermost closed fold that holds `line`.
pub fn closed_at(_editor: &mut Editor, _window: WindowId, _line: usize) -> Option<(usize, usize)> {
    None
}

/// Opens the folds over the cursor if 'foldopen' lists `reason` and the key was typed.
pub fn reveal_cursor(_editor: &mut Editor, _reason: &str) {}
