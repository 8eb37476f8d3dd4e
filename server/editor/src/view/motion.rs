//! Motions that go by the screen: `H`, `M`, `L`, `gj`, `gk`, `g0`, `g^`, `gm`, `gM` and `g$`.

use nerve_text::character;

use super::position::cursor_cells;
use super::{Geometry, measure, scroll};
use crate::normal::{Motion, Request, cursor};
use crate::{DisplayColumn, Editor, Error, Result, keys, mark, opt};

/// The line and row that are `count` rows from this one, or as far as there are any; and whether there were enough.
fn step_rows(geometry: &Geometry<'_>, (mut line, mut row): (usize, usize), count: isize) -> ((usize, usize), bool) {
    let rows_of = |line, most| if geometry.fold(line).is_some() { 1 } else { geometry.layout(line).rows(most) };
    for _ in 0..count.unsigned_abs() {
        let lines = geometry.band_lines(line);
        (line, row) = match count > 0 {
            true if row + 1 < rows_of(line, row + 2) => (line, row + 1),
            true if lines.end < geometry.text.line_count() => (lines.end, 0),
            false if row > 0 => (line, row - 1),
            false if lines.start > 0 => {
                (geometry.band_lines(lines.start - 1).start, rows_of(lines.start - 1, usize::MAX) - 1)
            }
            _ => return ((line, row), false),
        };
    }
    ((line, row), true)
}

/// Moves the cursor by screen rows. Returns whether it could go all the way.
pub(super) fn move_by_rows(editor: &mut Editor, count: isize) -> bool {
    let (window, wanted) = (editor.window_id(), cursor::wanted_column(editor));
    let target = measure(editor, window, |geometry| {
        let (shape, line) = (&geometry.shape, geometry.window.cursor.line);
        if !shape.wraps {
            let ((line, _), is_whole) = step_rows(geometry, (line, 0), count);
            return (line, wanted.0, false, is_whole);
        }
        let rows = geometry.layout(line).rows(shape.row_of(wanted.0) + 1);
        let cell = if wanted == DisplayColumn::END {
            shape.row_end(cursor_cells(geometry)[1]) - 1
        } else {
            wanted.0.min(shape.row_start(rows) - 1)
        };
        let (row, from_end) = (shape.row_of(cell), shape.row_end(cell) - cell);
        let start = if geometry.fold(line).is_some() { 0 } else { row };
        let ((line, row), is_whole) = step_rows(geometry, (line, start), count);
        let cell = shape.row_start(row + 1).saturating_sub(from_end);
        // A character that begins on the next row would make the cursor skip this one.
        let is_pushed = shape.row_of(geometry.layout(line).at_cell(cell).start) > row;
        (line, cell, is_pushed, is_whole)
    });
    let Some((line, cell, is_pushed, is_whole)) = target else { return false };
    cursor::to_column(editor, line, DisplayColumn(cell));
    if is_pushed {
        editor.window_mut().cursor.column = character::previous(editor.cursor_line(), editor.cursor().column);
    }
    if wanted == DisplayColumn::END {
        editor.window_mut().wanted_column = Some(wanted);
    }
    is_whole
}

fn by_rows(editor: &mut Editor, request: Request) -> Result<Motion> {
    let count = request.times().min(isize::MAX as usize) as isize;
    if !move_by_rows(editor, if matches!(request.keys, "gj" | "g<Down>") { count } else { -count }) {
        return Err(Error::Failed);
    }
    Ok(if editor.option(opt::WRAP) { Motion::Exclusive } else { Motion::Linewise })
}

/// The cells of the screen row that the cursor is in.
fn row_cells(editor: &mut Editor) -> std::ops::Range<usize> {
    super::scroll_to_cursor(editor);
    let cells = measure(editor, editor.window_id(), |geometry| {
        let (shape, cell, left) = (&geometry.shape, cursor_cells(geometry)[1], geometry.window.view.left);
        let start = shape.row_start(shape.row_of(cell));
        let top = geometry.top();
        let is_covered =
            top.skipped > 0 && (top.line, top.skipped) == (geometry.window.cursor.line, shape.row_of(cell));
        let covered = if is_covered { super::reveal::marker_overlap(geometry) } else { 0 };
        if shape.wraps { start + covered..shape.row_end(cell) } else { left..left + shape.first_width }
    });
    cells.unwrap_or_default()
}

fn to_cell(editor: &mut Editor, cell: usize) {
    cursor::to_column(editor, editor.cursor().line, DisplayColumn(cell));
    editor.window_mut().wanted_column = None;
}

fn in_row(editor: &mut Editor, request: Request) -> Result<Motion> {
    let cells = row_cells(editor);
    let width = || super::line_width(editor, editor.window_id(), editor.cursor().line);
    let cell = match request.keys {
        "gm" => cells.start + cells.len() / 2,
        "gM" => width() * request.count.filter(|&percent| percent <= 100).unwrap_or(50) / 100,
        _ => cells.start,
    };
    to_cell(editor, cell);
    if request.keys == "g^" {
        let (line, column) = (editor.cursor_line(), editor.cursor().column);
        editor.set_cursor(editor.cursor().with_column(column + character::indent_length(&line[column..])));
        cursor::settle(editor);
    }
    Ok(Motion::Exclusive)
}

fn to_row_end(editor: &mut Editor, request: Request) -> Result<Motion> {
    if request.times() > 1 && !move_by_rows(editor, request.times().min(isize::MAX as usize) as isize - 1) {
        return Err(Error::Failed);
    }
    let last = row_cells(editor).end.saturating_sub(1);
    to_cell(editor, last);
    // A character that the edge cuts, or pushes to the next row, is not in this one.
    let (first_cell, last_cell) = super::cells(editor, editor.window_id(), editor.cursor());
    if first_cell.0 > last || (last_cell.0 > last && editor.cursor().column > 0) {
        editor.window_mut().cursor.column = character::previous(editor.cursor_line(), editor.cursor().column);
    }
    if request.keys == "g<End>" {
        let column =
            editor.cursor_line().iter().take(editor.cursor().column + 1).rposition(|&byte| !character::is_blank(byte));
        editor.set_cursor(editor.cursor().with_column(character::start_of(editor.cursor_line(), column.unwrap_or(0))));
    }
    editor.window_mut().wanted_column = Some(cursor::wanted_column(editor));
    Ok(Motion::Inclusive)
}

fn middle_line(geometry: &Geometry<'_>) -> usize {
    let top = geometry.top();
    let (half, mut used, mut line) = ((geometry.height - geometry.bottom(top).free_rows).div_ceil(2), 0, top.line);
    for band in geometry.from(top) {
        (used, line) = (used + band.rows, band.top.line);
        if used >= half {
            break;
        }
    }
    line
}

fn in_window(editor: &mut Editor, request: Request) -> Result<Motion> {
    super::scroll_to_cursor(editor);
    mark::push_jump(editor);
    let (window, wanted, steps) = (editor.window_id(), cursor::wanted_column(editor), request.times() - 1);
    let line = measure(editor, window, |geometry| {
        let (top, is_text) = (geometry.top(), |band: &super::Band| band.top.filler == 0 && band.rows > 0);
        let last = geometry.band(geometry.bottom(top).line.saturating_sub(1).max(top.line));
        match request.keys {
            "H" => geometry.from(top).filter(is_text).take(steps + 1).last().unwrap_or(last).top.line,
            "L" if steps == 0 => geometry.band_lines(last.top.line).end - 1,
            "L" => geometry.above(last.top).filter(is_text).take(steps).last().unwrap_or(last).top.line,
            _ => middle_line(geometry),
        }
    });
    editor.window_mut().cursor.line = line.unwrap_or(0);
    if request.operator.is_none() && editor.option(opt::SCROLLOFF) > 0 {
        editor.window_mut().cursor.line =
            measure(editor, window, |geometry| scroll::line_in_view(geometry, geometry.top())).unwrap_or(0);
    }
    editor.window_mut().wanted_column = Some(wanted);
    cursor::to_line(editor, editor.cursor().line);
    Ok(Motion::Linewise)
}

keys! {
    "gj" "g<Down>" "gk" "g<Up>" => Motion(by_rows);
    "g0" "g<Home>" "g^" "gm" "gM" => Motion(in_row);
    "g$" "g<End>" => Motion(to_row_end);
    "H" "M" "L" => Motion(in_window);
}
