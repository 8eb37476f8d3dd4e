//! `~`, `g~`, `gu`, `gU` and `g?`.

use crate::{
    Editor, Edits, Error, Position, Result, edit, keys,
    mode::Shape,
    normal::{Region, Request, dispatch, repeat},
    opt,
};
use bstr::ByteSlice;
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
    let (mut edits, mut runs) = (Edits::new(), Vec::new());
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let columns = region.columns(line, text, editor.buffer().tabs());
        // Each run of changed letters is an edit of its own, so that extmarks between them stay.
        let mut last_end = None;
        for (start, end, letter) in
            text[columns.clone()].char_indices().filter(|&(.., letter)| change(letter) != letter)
        {
            let (start, end) = (Position::new(line, columns.start + start), Position::new(line, columns.start + end));
            let changed = change(letter).encode_utf8(&mut [0; 4]).as_bytes().to_vec();
            match runs.last_mut().filter(|_| last_end.replace(end) == Some(start)) {
                Some((_, run_end, run)) => {
                    *run_end = end;
                    Vec::extend(run, changed);
                }
                None => {
                    runs.push((start, end, changed));
                    last_end = Some(end);
                }
            }
        }
        runs.drain(..).for_each(|(start, end, run)| edits.push(start, end, &run));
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
