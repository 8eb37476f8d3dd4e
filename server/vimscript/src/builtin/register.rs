//! Registers.

use bstr::BString;
use nerve_editor::{Editor, Result, bail};

pub fn text(_: &mut Editor, name: char) -> Result<BString> {
    bail!("E354: Invalid register name: '{name}'")
}

pub fn set_text(editor: &mut Editor, name: char, _: &[u8]) -> Result<()> {
    text(editor, name).map(drop)
}
