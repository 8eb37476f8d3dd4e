//! Normal, Visual and operator-pending mode.

pub mod binding;
pub mod change;
pub mod cursor;
pub mod describe;
mod dispatch;
pub mod motion;
mod object;
pub mod operator;
pub mod put;
pub mod record;
pub mod region;
pub mod repeat;
pub mod visual;

use crate::{
    Editor, Error, Result, bail,
    ex::Command,
    ex_command,
    input::{self, Key, Remap, Source},
    mode::{self, Details, Mode},
};
pub use binding::{Action, Binding, Motion, Request};
pub(crate) use dispatch::{note_line, note_typing};
pub use dispatch::{read_argument, read_character, run_command, run_mapped_command};
pub use region::{Region, selected as region};
use std::panic::{AssertUnwindSafe, catch_unwind};
pub use visual::end as end_visual;

/// The editor's main loop. A command that panics is abandoned, and editing goes on.
pub fn run(editor: &mut Editor) -> ! {
    loop {
        if catch_unwind(AssertUnwindSafe(|| run_command(editor))).is_err() {
            editor.reset_after_panic();
            crate::persist::journal::flush(editor);
            editor.report(Error::new("E685: Internal error; the command was abandoned"));
        }
    }
}

/// Runs commands until the typeahead is empty, in the midst of whatever mode is active.
fn drain(editor: &mut Editor) -> Result<()> {
    let resume = editor.state::<Details>().resume.take();
    let outer = std::mem::replace(&mut editor.mode, Mode::Normal);
    let result = editor.nested(|editor| {
        while editor.input.has_typeahead() && !editor.errors.is_unwinding() {
            editor.check_interrupt()?;
            run_command(editor);
        }
        Ok(())
    });
    // A `:startinsert` among the keys outlives them.
    let details = editor.state::<Details>();
    details.resume = resume.or(details.resume);
    mode::set(editor, outer);
    result
}

/// Runs `keys` as `:normal` does.
pub fn execute(editor: &mut Editor, keys: &[Key], remap: Remap) -> Result<()> {
    input::isolated(editor, |editor| {
        editor.input.push_front(keys, remap, Source::Mapped);
        drain(editor)
    })
}

/// `feedkeys()` and `nvim_feedkeys()`, with their mode letters.
pub fn feed_keys(editor: &mut Editor, codes: &[u8], letters: &str) -> Result<()> {
    let keys = input::codes::decode(codes);
    let remap = if letters.contains('n') { Remap::No } else { Remap::Yes };
    let source = if letters.contains('t') { Source::Typed } else { Source::Mapped };
    if letters.contains('L') {
        editor.input.type_keys(keys);
    } else if letters.contains('i') {
        editor.input.push_front(&keys, remap, source);
    } else {
        editor.input.push_back(&keys, remap, source);
    }
    editor.state::<dispatch::Progress>().has_run_fed_keys |= letters.contains('x');
    match (letters.contains('x'), letters.contains('!')) {
        (true, false) => input::without_waiting(editor, drain),
        (true, true) => drain(editor),
        _ => Ok(()),
    }
}

/// Runs Normal mode keys, on each line of a range if one is given. With `!`, mappings are not used.
#[ex_command("norm[al]", RANGE | BANG | NEEDS_ARGUMENT)]
fn normal(editor: &mut Editor, command: &Command) -> Result<()> {
    if editor.is_text_locked() && editor.input.is_evaluating {
        bail!("E523: Not allowed here");
    }
    let (keys, remap) = (input::codes::decode(&command.argument), if command.bang { Remap::No } else { Remap::Yes });
    if command.range.given == 0 {
        return execute(editor, &keys, remap);
    }
    for line in command.range.lines() {
        editor.set_cursor(crate::Position::line_start(line));
        execute(editor, &keys, remap)?;
    }
    Ok(())
}
