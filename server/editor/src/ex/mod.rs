//! Ex commands: parsing and running a command line.

mod command;
pub mod global;
mod history;
pub mod lines;
pub mod mode;
mod modifier;
mod parse;
pub mod preview;
pub mod print;
pub mod range;
mod sort;
pub mod spec;
mod substitute;
pub mod user;

use crate::{Editor, Error, Event, Result, bail, event, mark, normal::cursor, script};
use bstr::ByteSlice;
pub use command::{Command, FileOptions};
pub use modifier::{MODIFIER_NAMES, Modifiers, Placement, with_modifiers};
pub use parse::{
    Head, Named, heredoc_marker, parse_head, pattern_end, split_at_bar, split_pattern_argument, split_word,
};
pub use range::Range;
pub use spec::{AddressKind, Spec, flag};

/// Runs a command line, up to its first error.
pub fn run(editor: &mut Editor, line: impl AsRef<[u8]>) -> Result<()> {
    editor.nested(|editor| {
        let mut next = Some(line.as_ref());
        while let Some(line) = next.filter(|_| !editor.errors.is_unwinding()) {
            if parse_head(editor, line).has(flag::SCRIPT) {
                return script::vimscript(editor)?.execute(editor, line);
            }
            next = run_first(editor, line)?;
        }
        Ok(())
    })
}

/// Runs the first command of `line`, which is not flagged `SCRIPT`, and returns the text after its `|`.
pub fn run_first<'a>(editor: &mut Editor, line: &'a [u8]) -> Result<Option<&'a [u8]>> {
    editor.check_interrupt()?;
    let mut head = parse_head(editor, line);
    if matches!(head.named, Named::Unknown) && head.word.first().is_some_and(u8::is_ascii_uppercase) {
        event::fire_with(editor, Event::CmdUndefined, event::Details::named(editor, head.word).forced());
        head = parse_head(editor, line);
    }
    let (argument, mut next) = head.split_argument();
    if head.has(flag::RANGE) && !editor.modifiers.is_in_global {
        cursor::pin_wanted_column(editor);
        editor.state::<AimedColumn>().0 = cursor::wanted_column(editor);
    }
    // Even under `:silent!`, a command that fails before its argument takes the rest of the line with it.
    let mut build = |editor: &mut Editor| {
        Command::addressed(editor, &head).inspect_err(|_| next = None)?.with_argument(editor, &head, &argument)
    };
    with_modifiers(editor, head.modifiers.clone(), |editor| match &head.named {
        Named::Nothing if !head.range.trim_ascii().is_empty() && head.rest.starts_with(b"|") => {
            run(editor, [head.range, b"print"].concat())
        }
        Named::Nothing => go_to_range(editor, head.range),
        Named::Unknown => bail!("E492: Not an editor command: {}", line.trim_ascii().as_bstr()),
        Named::Ambiguous => bail!("E464: Ambiguous use of user-defined command"),
        Named::Builtin(entry) => build(editor)
            .and_then(|command| (entry.spec.run)(editor, &command))
            .map_err(|error: Error| error.in_command(&entry.name)),
        Named::User(user) => build(editor).and_then(|command| user::run(editor, user, &command)),
    })?;
    // A search among the addresses makes `j` and `k` aim for the column that the command leaves.
    if head.range.find_byteset(b"/?").is_some() {
        editor.window_mut().wanted_column = None;
    }
    Ok(next)
}

/// The column that the cursor aimed for when the command began, or under `:global` when that did.
#[derive(Default)]
struct AimedColumn(crate::DisplayColumn);

/// Moves the cursor to a line as an Ex command does.
pub fn go_to_line(editor: &mut Editor, line: usize) {
    editor.window_mut().wanted_column = Some(editor.state::<AimedColumn>().0);
    cursor::to_line(editor, line);
}

fn go_to_range(editor: &mut Editor, range: &[u8]) -> Result<()> {
    if let Some(line) = range::evaluate(editor, range, AddressKind::Lines)?.number() {
        if range.starts_with(b"'") {
            mark::push_jump(editor);
        }
        go_to_line(editor, line.saturating_sub(1).min(editor.text().last_line()));
    }
    Ok(())
}
