//! The commands and keys that redraw.

use crate::ex::Command;
use crate::normal::Request;
use crate::{Editor, Result, ex_command, keys, message, ui};

/// Present after `:NoMatchParen`.
pub(super) struct NoBrackets;

fn clear_screen(editor: &mut Editor) {
    message::clear(editor);
    ui::forget_screen(editor);
    super::invalidate(editor);
}

/// Redraws now; with `!` from a cleared screen.
#[ex_command("redr[aw]", BANG | BAR)]
#[ex_command("mod[e]", BAR)]
fn redraw(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.bang || command.name == "mode" {
        clear_screen(editor);
    }
    super::redraw_now(editor);
    Ok(())
}

/// Evaluates and redraws status lines, window bars and the tab line.
#[ex_command("redraws[tatus]", BANG | BAR)]
#[ex_command("redrawt[abline]", BAR)]
fn redraw_bars(editor: &mut Editor, _: &Command) -> Result<()> {
    super::invalidate_bars(editor);
    super::refresh(editor);
    Ok(())
}

/// Turns the highlighting of matching brackets off or on.
#[ex_command("NoMatchParen", BAR)]
#[ex_command("DoMatchParen", BAR)]
fn switch_brackets(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.name == "NoMatchParen" {
        editor.states.insert(NoBrackets);
    } else {
        editor.states.remove::<NoBrackets>();
    }
    Ok(())
}

fn redraw_key(editor: &mut Editor, _: Request) -> Result<()> {
    clear_screen(editor);
    Ok(())
}

keys! {
    "<C-l>" => Command(redraw_key);
}
