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

fn toggle(letter: char) -> char {
    if character::to_upper(letter) == letter { character::to_lower(letter) } else { character::to_upper(letter) }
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
        "gU" | "U" => character::to_upper,
        "g?" => rotate,
        _ => toggle,
    };
    let mut edits = Edits::new();
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let columns = region.columns(line, text, editor.buffer().tabstop());
        let changed = character::map_code_points(&text[columns.clone()], change);
        if changed != text[columns.clone()] {
            edits.push(Position::new(line, columns.start), Position::new(line, columns.end), &changed);
        }
    }
    edit::undo::touch_lines(editor, region.lines())?;
    edit::apply(editor, editor.buffer_id(), edits)?;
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
