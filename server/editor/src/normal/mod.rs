//! Normal, Visual and operator-pending mode.

pub mod binding;
pub mod cursor;

use crate::{DisplayColumn, Editor, Error, Position, Result, input, input::Key, mode::Shape};
pub use binding::{Action, Binding, Motion, Request};

/// The text that an operator works on.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub shape: Shape,
    pub start: Position,
    /// For characters, the place after the last one. For lines and blocks, a place in the last line.
    pub end: Position,
    /// For a block, its first and last cell.
    pub cells: (DisplayColumn, DisplayColumn),
    pub is_visual: bool,
}

/// Reads one more key of the running command. Escape cancels the command.
pub fn read_argument(editor: &mut Editor) -> Result<Key> {
    match input::read_raw_key(editor) {
        Key::ESCAPE | Key::CTRL_C => Err(Error::Failed),
        key => Ok(key),
    }
}

/// Ends Visual mode.
pub fn end_visual(editor: &mut Editor) {
    editor.visual = None;
}

/// Runs `keys` as `:normal` does.
pub fn execute(_editor: &mut Editor, _keys: &[Key], _remap: input::Remap) -> Result<()> {
    Ok(())
}

/// `feedkeys()` and `nvim_feedkeys()`, with their mode letters.
pub fn feed_keys(editor: &mut Editor, codes: &[u8], _letters: &str) -> Result<()> {
    editor.input.push_back(&input::codes::decode(codes), input::Remap::Yes, input::Source::Mapped);
    Ok(())
}

/// The editor's main loop.
pub fn run(editor: &mut Editor) -> ! {
    editor.reset_after_panic();
    editor.buffer_mut().refresh_name();
    loop {
        crate::render::redraw(editor);
        input::read_key_or_event(editor);
    }
}

/// The selection, in Visual and Select mode.
pub fn region(_editor: &Editor) -> Option<Region> {
    None
}
