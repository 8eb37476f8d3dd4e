//! Ex mode, in which command lines follow one another until `:visual`.

use super::{Named, parse_head, print};
use crate::{Editor, Result, bail, cmdline, keys, message, mode::Details};

keys! {
    "gQ" => Normal(|editor, _| run(editor));
}

pub fn is_active(editor: &Editor) -> bool {
    editor.states.get::<Details>().is_some_and(|details| details.is_ex)
}

/// Ends Ex mode after the running command.
pub fn leave(editor: &mut Editor) {
    editor.state::<Details>().is_ex = false;
}

pub fn run(editor: &mut Editor) -> Result<()> {
    editor.check_text_unlocked()?;
    editor.state::<Details>().is_ex = true;
    message::list(editor, "", ["Entering Ex mode.  Type \"visual\" to go to Normal mode.".into()]);
    while is_active(editor) {
        match cmdline::read(editor, cmdline::Prompt { kind: ':', ..Default::default() }) {
            Some(line) => {
                let result = run_line(editor, &line);
                editor.or_report(result);
                crate::edit::undo::close_steps(editor);
            }
            None if editor.input.ran_out => leave(editor),
            None => {}
        }
    }
    message::clear(editor);
    Ok(())
}

/// An empty line goes one line down. Where only the cursor moves, its new line is shown.
fn run_line(editor: &mut Editor, line: &[u8]) -> Result<()> {
    let (buffer, before) = (editor.buffer_id(), editor.cursor().line);
    let only_moves = matches!(parse_head(editor, line).named, Named::Nothing);
    if line.is_empty() && before == editor.text().last_line() {
        bail!("E501: At end-of-file");
    }
    super::run(editor, if line.is_empty() { b"+" } else { line })?;
    let now = editor.cursor().line;
    if only_moves && editor.buffer_id() == buffer && now != before {
        print::print_lines(editor, now..now + 1, false, false);
    }
    Ok(())
}
