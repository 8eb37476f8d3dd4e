//! Tells whether the IDE defaults may choose the colours.

use nerve_editor::highlight::Highlights;
use nerve_editor::{Editor, opt};

/// Whether every built-in highlight group still has its default.
pub fn are_untouched(editor: &Editor) -> bool {
    let mut defaults = Highlights::default();
    if &*editor.option(opt::BACKGROUND) == "light" {
        defaults.set_background(true);
    }
    defaults.all().all(|id| defaults.definition(0, id) == editor.highlights.definition(0, id))
}
