//! What windows show: scroll positions, screen cells, folds and differences.

use bstr::BString;
use nerve_editor::highlight::builtin::DIFF_TEXT;
use nerve_editor::mouse::{self, Part};
use nerve_editor::{
    Dict, DisplayColumn, Editor, List, Position, Result, Value, bail, builtin, dict, diff, fold, normal::cursor,
    render, view, window,
};
use nerve_protocol::ui::Cell;

use super::number_in;
use crate::builtin::position::line_number;

fn cursor_in_window(editor: &mut Editor) -> (usize, usize) {
    view::scroll_to_cursor(editor);
    view::measure(editor, editor.window_id(), view::cursor_in_window).unwrap_or_default()
}

/// The window's row that the cursor is in, from 1.
#[builtin]
fn winline(editor: &mut Editor) -> Result<usize> {
    Ok(cursor_in_window(editor).0 + 1)
}

/// The window's column that the cursor is in, from 1.
#[builtin]
fn wincol(editor: &mut Editor) -> Result<usize> {
    Ok(cursor_in_window(editor).1 + 1)
}

/// The cursor and the scroll position of the current window, for `winrestview()`.
#[builtin]
fn winsaveview(editor: &mut Editor) -> Result<Dict> {
    let (window, wanted) = (editor.window(), cursor::wanted_column(editor));
    Ok(dict! {
        "lnum" => window.cursor.line + 1, "col" => window.cursor.column, "coladd" => window.cursor_offset, "curswant" => wanted.0,
        "topline" => window.view.top + 1, "topfill" => window.view.filler, "leftcol" => window.view.left, "skipcol" => window.view.skip,
    })
}

/// Restores what `winsaveview()` gave, or the part of it that `saved` holds.
#[builtin]
fn winrestview(editor: &mut Editor, saved: Dict) -> Result<()> {
    let last_line = editor.text().last_line();
    let window = editor.window_mut();
    let fields = [
        ("lnum", 1, &mut window.cursor.line),
        ("col", 0, &mut window.cursor.column),
        ("coladd", 0, &mut window.cursor_offset),
        ("topline", 1, &mut window.view.top),
        ("topfill", 0, &mut window.view.filler),
        ("leftcol", 0, &mut window.view.left),
        ("skipcol", 0, &mut window.view.skip),
    ];
    let result = fields.into_iter().try_for_each(|(key, base, field)| {
        *field = number_in(&saved, key)?.map_or(*field, |number| (number.clamp(base, i32::MAX.into()) - base) as usize);
        Ok(())
    });
    window.view.top = window.view.top.min(last_line);
    cursor::settle(editor);
    if let Some(wanted) = number_in(&saved, "curswant")? {
        editor.window_mut().wanted_column = Some(DisplayColumn(wanted.clamp(0, i32::MAX.into()) as usize));
    }
    result
}

/// The screen `row` of a character, and its first, cursor and last column; all 0 if the window does not show it.
#[builtin]
fn screenpos(editor: &mut Editor, window: i64, line: i64, column: i64) -> Result<Dict> {
    let Some(window) = window::find(editor, window) else { return Ok(Dict::default()) };
    if !view::measure(editor, window, |geometry| line <= geometry.text.line_count() as i64).unwrap_or(false) {
        bail!("E966: Invalid line number: {line}");
    }
    let position = (line > 0).then(|| Position::new(line as usize - 1, (column.max(1) - 1) as usize));
    let place = position.and_then(|position| view::screen_position(editor, window, position));
    let [row, first, cursor, last] =
        place.map_or([0; 4], |place| [place.row, place.first, place.cursor, place.last].map(|index| index + 1));
    Ok(dict! { "row" => row, "col" => first, "curscol" => cursor, "endcol" => last })
}

/// The byte column, from 1, of the character at a screen column of a line; -1 if there is no such window or line.
#[builtin]
fn virtcol2col(editor: &mut Editor, window: i64, line: i64, cell: i64) -> Result<i64> {
    let column = window::find(editor, window).filter(|_| line > 0 && cell >= 0).and_then(|window| {
        let text = editor.buffers.get(editor.windows.get(window)?.buffer)?.text().get_line(line as usize - 1)?;
        let column = view::column_at(editor, window, line as usize - 1, DisplayColumn((cell.max(1) - 1) as usize)).0;
        Some(if text.is_empty() { 0 } else { column.min(nerve_text::character::previous(text, text.len())) as i64 + 1 })
    });
    Ok(column.unwrap_or(-1))
}

fn cell_at(editor: &mut Editor, row: i64, column: i64) -> Option<Cell> {
    render::snapshot(editor).0.row((row as usize).wrapping_sub(1)).get((column as usize).wrapping_sub(1)).copied()
}

/// The first code point at a screen row and column, or -1.
#[builtin]
fn screenchar(editor: &mut Editor, row: i64, column: i64) -> Result<i64> {
    Ok(cell_at(editor, row, column)
        .map_or(-1, |cell| cell.glyph.as_str().chars().next().map_or(0, |first| u32::from(first).into())))
}

/// The code points at a screen row and column.
#[builtin]
fn screenchars(editor: &mut Editor, row: i64, column: i64) -> Result<List> {
    Ok(cell_at(editor, row, column)
        .map(|cell| cell.glyph.as_str().chars().map(u32::from).collect())
        .unwrap_or_default())
}

/// The text at a screen row and column.
#[builtin]
fn screenstring(editor: &mut Editor, row: i64, column: i64) -> Result<String> {
    Ok(cell_at(editor, row, column).map(|cell| cell.glyph.as_str().into()).unwrap_or_default())
}

/// A number that is equal for screen cells that look alike, or -1.
#[builtin]
fn screenattr(editor: &mut Editor, row: i64, column: i64) -> Result<i64> {
    Ok(cell_at(editor, row, column).map_or(-1, |cell| cell.style.into()))
}

/// The screen row of the cursor, from 1.
#[builtin]
fn screenrow(editor: &mut Editor) -> Result<usize> {
    Ok(render::snapshot(editor).1.0 + 1)
}

/// The screen column of the cursor, from 1.
#[builtin]
fn screencol(editor: &mut Editor) -> Result<usize> {
    Ok(render::snapshot(editor).1.1 + 1)
}

/// Where the last mouse event was: on the screen, in its window, and in the text.
#[builtin]
fn getmousepos(editor: &mut Editor) -> Result<Dict> {
    let (row, column) = (editor.input.mouse.row.max(0) as usize, editor.input.mouse.column.max(0) as usize);
    let found = dict! { "screenrow" => row + 1, "screencol" => column + 1 };
    let target = mouse::target_at(editor, row, column);
    let numbers = target.and_then(|target| {
        view::measure(editor, target.window, |geometry| {
            let (line, cell) = view::position_at(geometry, target.row, target.column);
            let step = geometry.layout(line).at_cell(cell.0);
            let [line, byte, offset] = if target.part == Part::Text {
                [line + 1, step.place.column + 1, cell.0.saturating_sub(step.start)]
            } else {
                [0; 3]
            };
            [
                target.window.0 as usize,
                (row + 1).saturating_sub(geometry.window.row),
                (column + 1).saturating_sub(geometry.window.column),
                line,
                byte,
                offset,
            ]
        })
    });
    for (key, number) in
        ["winid", "winrow", "wincol", "line", "column", "coladd"].into_iter().zip(numbers.unwrap_or_default())
    {
        found.set(key, number);
    }
    Ok(found)
}

fn line_of(editor: &mut Editor, line: &Value) -> Result<Option<usize>> {
    Ok(Some((line_number(editor, line)? as usize).wrapping_sub(1)).filter(|&line| line < editor.text().line_count()))
}

fn closed_fold(editor: &mut Editor, line: &Value) -> Result<Option<(usize, usize)>> {
    Ok(line_of(editor, line)?.and_then(|line| fold::closed_at(editor, editor.window_id(), line)))
}

/// The first line of the closed fold that holds a line, or -1.
#[builtin]
fn foldclosed(editor: &mut Editor, line: Value) -> Result<i64> {
    Ok(closed_fold(editor, &line)?.map_or(-1, |(first, _)| first as i64 + 1))
}

/// The last line of the closed fold that holds a line, or -1.
#[builtin]
fn foldclosedend(editor: &mut Editor, line: Value) -> Result<i64> {
    Ok(closed_fold(editor, &line)?.map_or(-1, |(_, last)| last as i64 + 1))
}

/// How many folds hold a line; -1 while that is being worked out.
#[builtin]
fn foldlevel(editor: &mut Editor, line: Value) -> Result<i64> {
    Ok(line_of(editor, &line)?.map_or(0, |line| fold::level_of(editor, line).map_or(-1, |level| level as i64)))
}

/// The usual text for the fold from `v:foldstart` to `v:foldend`.
#[builtin]
fn foldtext(editor: &mut Editor) -> Result<BString> {
    let [first, last] =
        ["foldstart", "foldend"].map(|name| editor.vim_variable(name).as_int().unwrap_or(0).max(0) as usize);
    let dashes = editor.vim_variable("folddashes").to_utf8().unwrap_or_default();
    Ok(if (1..=last).contains(&first) {
        fold::default_text(editor, first - 1..last, &dashes)
    } else {
        BString::default()
    })
}

/// The text that shows for the closed fold that holds a line; empty if there is none.
#[builtin]
fn foldtextresult(editor: &mut Editor, line: Value) -> Result<BString> {
    let chunks = closed_fold(editor, &line)?
        .and_then(|(first, last)| fold::text_of(editor, editor.window_id(), first..last + 1));
    Ok(chunks.into_iter().flatten().map(|chunk| chunk.text).collect())
}

/// The filler rows of diff mode above a line.
#[builtin]
fn diff_filler(editor: &mut Editor, line: Value) -> Result<usize> {
    diff::update(editor);
    let line = (line_number(editor, &line)? as usize).checked_sub(1);
    Ok(line.zip(diff::side(editor.window())).map_or(0, |(line, side)| side.filler(line)))
}

/// The id of the highlight that diff mode gives a byte column of a line, or 0.
#[builtin(name = "diff_hlID")]
fn diff_highlight(editor: &mut Editor, line: Value, column: i64) -> Result<u32> {
    diff::update(editor);
    let Some(line) = line_of(editor, &line)? else { return Ok(0) };
    let group = view::measure(editor, editor.window_id(), |geometry| {
        let is_changed = diff::changed_columns(geometry, geometry.diff?, line)
            .is_some_and(|columns| columns.contains(&(column as usize).wrapping_sub(1)));
        Some(if is_changed { DIFF_TEXT } else { geometry.diff?.group(line) })
    });
    Ok(group.flatten().unwrap_or_default().0)
}
