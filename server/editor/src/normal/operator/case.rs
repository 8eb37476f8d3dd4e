//! `~`, `g~`, `gu`, `gU` and `g?`.

use crate::{
    Editor, Edits, Error, Position, Result, edit, keys,
    mode::Shape,
    normal::{Region, Request, dispatch, repeat},
    opt,
};
use nerve_text::character;

keys! {
    "g~" "gu" "gU" "g?" => Operator(convert);
    "~" "u" "U" => VisualOperator(convert);
    "~" => Normal(tilde);
}

fn raise(letter: char) -> char {
    if letter == 'ß' { 'ẞ' } else { character::to_upper(letter) }
}

fn toggle(letter: char) -> char {
    if raise(letter) == letter { character::to_lower(letter) } else { raise(letter) }
}

fn rotate(letter: char) -> char {
    match letter {
        'a'..='m' | 'A'..='M' => (letter as u8 + 13) as char,
        'n'..='z' | 'N'..='Z' => (letter as u8 - 13) as char,
        other => other,
    }
}

fn convert(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    let change = match request.keys {
        "gu" | "u" => character::to_lower,
        "gU" | "U" => raise,
        "g?" => rotate,
        _ => toggle,
    };
    let mut edits = Edits::new();
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let columns = region.columns(line, text, editor.buffer().tabs());
        let changed = character::map_code_points(&text[columns.clone()], change);
        if changed != text[columns.clone()] {
            edits.push(Position::new(line, columns.start), Position::new(line, columns.end), &changed);
        }
    }
    edit::undo::touch_lines(editor, region.lines())?;
    let has_changed = !edits.is_empty();
    edit::apply(editor, editor.buffer_id(), edits)?;
    if has_changed {
        crate::mark::note_changed_at(
            editor,
            if region.shape == Shape::Characters { region.start } else { region.start.with_column(0) },
        );
    }
    super::mark_region(editor, region);
    super::report_lines(editor, region.lines().len(), "changed");
    Ok(())
}

fn tilde(editor: &mut Editor, request: Request) -> Result<()> {
    if editor.option(opt::TILDEOP) {
        return dispatch::operate(editor, request, convert);
    }
    let (start, wraps) = (editor.cursor(), editor.option(opt::WHICHWRAP).contains('~'));
    if editor.cursor_line().is_empty() && !wraps {
        return Err(Error::Failed);
    }
    let mut end = crate::normal::motion::walk::Spot::new(editor.text(), start);
    for _ in 0..request.times() {
        let Some(next) = end.next().filter(|_| !end.is_line_end() || end.line.is_empty() || end.position == start)
        else {
            break;
        };
        end = if wraps { end.next_stop().unwrap_or(next) } else { next };
    }
    let end = end.position;
    convert(editor, &Region::new(Shape::Characters, start, end), request)?;
    editor.set_cursor(end);
    repeat::remember(editor, request, None);
    Ok(())
}
