//! Commands that work in the preview window or on floats without entering them for good.

use crate::{Editor, Result, ex, ex::Command, ex_command};

/// Does `:pop` or `:buffer` in the preview window.
#[ex_command("pp[op]", ZERO | BANG | BAR, address = Other)]
#[ex_command("pb[uffer]", RANGE | BANG | ARGUMENT | BAR, address = Buffers, complete = "buffer")]
fn in_preview(editor: &mut Editor, command: &Command) -> Result<()> {
    let (origin, number) =
        (editor.window_id(), command.range.number().map(|number| number.to_string()).unwrap_or_default());
    let own = editor.buffer_id().0.to_string();
    let argument = if command.name == "pbuffer" && number.is_empty() && command.argument.is_empty() {
        own.into()
    } else {
        command.text()
    };
    super::enter_preview(editor)?;
    let result =
        ex::run(editor, format!("{number}{}{} {argument}", &command.name[1..], if command.bang { "!" } else { "" }));
    super::enter(editor, origin).and(result)
}

/// Closes the topmost floating windows: as many as the count, or with `!` all.
#[ex_command("fc[lose]", RANGE | BANG | BAR, address = Other)]
fn fclose(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut floats = editor.windows.current_tab().floats.clone();
    floats.sort_by_key(|&id| {
        std::cmp::Reverse(editor.windows.get(id).and_then(|window| Some(window.float.as_ref()?.z_index)))
    });
    for id in floats.into_iter().take(if command.bang { usize::MAX } else { command.range.last.max(1) }) {
        if editor.windows.get(id).is_some() {
            super::close(editor, id, false)?;
        }
    }
    Ok(())
}
