//! Dialogs and the popup menu.

use nerve_editor::highlight::Chunk;
use nerve_editor::message::{self, Kind};
use nerve_editor::render::{self, Prompting};
use nerve_editor::{Dict, Editor, List, Result, builtin, dict, ui};

/// Asks the user to choose. `choices` are separated by line breaks, each with `&` before its key.
/// Returns the number of the choice, or 0.
#[builtin]
fn confirm(
    editor: &mut Editor,
    text: String,
    choices: Option<String>,
    default: Option<i64>,
    _kind: Option<String>,
) -> Result<usize> {
    let choices = choices.filter(|choices| !choices.is_empty()).unwrap_or("&Ok".into());
    Ok(message::confirm(editor, text, &choices, default.unwrap_or(1).max(0) as usize))
}

/// Shows a list of lines and asks for the number of one. Returns 0 if the user declines.
#[builtin]
fn inputlist(editor: &mut Editor, lines: List) -> Result<usize> {
    let lines = lines.to_vec().iter().map(|line| line.to_text()).collect::<Result<Vec<_>>>()?;
    message::clear(editor);
    message::echo(editor, &[Chunk::plain(bstr::join("\n", lines))], Kind::Confirm);
    Ok(message::ask_number(editor))
}

/// Whether the popup menu shows.
#[builtin]
fn pumvisible(editor: &mut Editor) -> Result<bool> {
    Ok(editor.state::<Prompting>().menu.is_some() || nerve_editor::completion::is_visible(editor))
}

/// The place and size of the popup menu; empty if it does not show.
#[builtin]
fn pum_getpos(editor: &mut Editor) -> Result<Dict> {
    let Some(size) = editor.state::<Prompting>().menu.as_ref().map(|menu| menu.items.count()) else {
        return Ok(Dict::default());
    };
    let place = render::menu_place(editor);
    let own = place.map(|place| [place.width, place.height, place.row, place.column].map(|number| number as f64));
    let Some([width, height, row, column]) = own.or(editor.state::<ui::Uis>().menu_bounds) else {
        return Ok(Dict::default());
    };
    let has_scroll_bar = place.is_some_and(|place| place.has_scroll_bar);
    Ok(
        dict! { "width" => width, "height" => height, "row" => row, "col" => column, "size" => size, "scrollbar" => has_scroll_bar },
    )
}
