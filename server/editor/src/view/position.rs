//! From places in the text to cells on the screen, and back.

use super::wrap::{LineLayout, Step};
use super::{Geometry, Top};
use crate::mode::Mode;
use crate::{DisplayColumn, Editor, Position, WindowId, normal, opt};

/// The first and last cell of the character at `position`, with wrapping and inline text.
pub fn cells(editor: &Editor, window: WindowId, position: Position) -> (DisplayColumn, DisplayColumn) {
    let step = Geometry::of(editor, window)
        .map(|geometry| geometry.layout(position.line).at_column(position.column))
        .unwrap_or_default();
    (DisplayColumn(step.start), DisplayColumn(step.end.saturating_sub(1).max(step.start)))
}

/// The byte column of the character that covers cell `wanted`, and the cell at which it starts.
/// Past the end, the line's length and width.
pub fn column_at(editor: &Editor, window: WindowId, line: usize, wanted: DisplayColumn) -> (usize, DisplayColumn) {
    let step = Geometry::of(editor, window).map(|geometry| geometry.layout(line).at_cell(wanted.0)).unwrap_or_default();
    (step.place.column, DisplayColumn(step.start.min(wanted.0)))
}

/// The cells of a whole line.
pub fn line_width(editor: &Editor, window: WindowId, line: usize) -> usize {
    Geometry::of(editor, window).map_or(0, |geometry| geometry.layout(line).width())
}

/// The cell on which the cursor shows when it is at `step`.
fn cell_of_cursor_at(geometry: &Geometry<'_>, layout: &LineLayout<'_>, step: &Step) -> usize {
    let (editor, window) = (geometry.editor, geometry.window);
    let is_current = window.id == editor.window_id();
    let is_between = is_current && matches!(editor.mode, Mode::Typing(_) | Mode::Terminal);
    let is_selection_start =
        || editor.visual.is_some_and(|it| window.cursor < it.anchor || &*editor.option(opt::SELECTION) == "exclusive");
    if layout.text.get(step.place.column) == Some(&b'\t')
        && geometry.settings.list.is_none()
        && !is_between
        && !normal::cursor::is_virtual(editor)
        && !(is_current && is_selection_start())
    {
        return step.end - 1;
    }
    let inline = &layout.inline[layout.inline_at(step.place.column, step.length)];
    let cell = if !inline.is_empty() && (is_between || step.length == 0) {
        layout.advance(step.place.cell, inline.iter().filter(|it| !it.right_gravity).map(|it| it.width).sum())
    } else {
        step.start
    };
    layout.past_prefix(cell) + window.cursor_offset
}

/// The first cell of the character under the cursor, the cell on which the cursor shows, and the character's last.
pub(super) fn cursor_cells(geometry: &Geometry<'_>) -> [usize; 3] {
    let cursor = geometry.text.clamp(geometry.window.cursor);
    let layout = geometry.layout(cursor.line);
    let step = layout.at_column(cursor.column);
    let cell = cell_of_cursor_at(geometry, &layout, &step);
    if geometry.window.cursor_offset > 0 {
        [cell; 3]
    } else {
        [step.start.min(cell), cell, step.end.saturating_sub(1).max(cell)]
    }
}

/// The cell of its line on which the cursor shows.
pub fn cursor_cell(geometry: &Geometry<'_>) -> usize {
    if geometry.fold(geometry.window.cursor.line).is_some() {
        geometry.window.view.left
    } else {
        cursor_cells(geometry)[1]
    }
}

/// The row of its line that the cursor is in.
pub(super) fn cursor_row_in_line(geometry: &Geometry<'_>) -> usize {
    let is_one_row = !geometry.shape.wraps || geometry.fold(geometry.window.cursor.line).is_some();
    if is_one_row { 0 } else { geometry.shape.row_of(cursor_cells(geometry)[1]) }
}

/// The window's row of row `row` of `line`; none if that is above `top`.
fn row_in_window(geometry: &Geometry<'_>, top: Top, line: usize, row: usize) -> Option<usize> {
    let first = geometry.band_lines(line).start;
    let skipped = if first == top.line { top.skipped } else { 0 };
    (geometry.rows_above(top, line, geometry.height) + row).checked_sub(skipped).filter(|_| first >= top.line)
}

/// The window's row that the cursor is in, or the nearest.
pub(super) fn cursor_row(geometry: &Geometry<'_>, top: Top) -> usize {
    let row = row_in_window(geometry, top, geometry.window.cursor.line, cursor_row_in_line(geometry));
    row.unwrap_or(0).min(geometry.height.saturating_sub(1))
}

/// The window's column of a line's `cell`; none if it is scrolled away to the left.
fn column_in_window(geometry: &Geometry<'_>, cell: usize) -> Option<usize> {
    let (shape, gutter) = (&geometry.shape, geometry.gutter.width);
    match shape.row_of(cell) {
        _ if !shape.wraps => Some(gutter + cell.checked_sub(geometry.window.view.left)?),
        0 => Some(gutter + cell),
        row => Some((gutter + shape.first_width).saturating_sub(shape.next_width) + cell - shape.row_start(row)),
    }
}

/// The cursor's row and column in its window, gutter included. Concealed text is not taken into account.
pub fn cursor_in_window(geometry: &Geometry<'_>) -> (usize, usize) {
    let is_folded = geometry.fold(geometry.window.cursor.line).is_some();
    let column = if is_folded { None } else { column_in_window(geometry, cursor_cells(geometry)[1]) };
    (
        cursor_row(geometry, geometry.top()),
        column.unwrap_or(geometry.gutter.width).min(geometry.window.width.saturating_sub(1)),
    )
}

/// Where a character is on the screen.
#[derive(Clone, Copy, Debug)]
pub struct ScreenPlace {
    pub row: usize,
    pub first: usize,
    /// The column on which the cursor would show.
    pub cursor: usize,
    pub last: usize,
}

/// None if the window does not show `position`.
pub fn screen_position(editor: &Editor, window: WindowId, position: Position) -> Option<ScreenPlace> {
    let geometry = Geometry::of(editor, window)?;
    let (layout, (top_row, left_column)) = (geometry.layout(position.line), geometry.window.text_origin());
    let is_folded = geometry.fold(position.line).is_some();
    let step = if is_folded { Step::default() } else { layout.at_column(position.column) };
    let row = row_in_window(&geometry, geometry.top(), position.line, geometry.shape.row_of(step.start))?;
    let column = if is_folded { geometry.gutter.width } else { column_in_window(&geometry, step.start)? };
    let first = left_column + column;
    let is_tab = layout.text.get(position.column) == Some(&b'\t') && !is_folded;
    let last = first + step.width.saturating_sub(1);
    (row < geometry.height && column < geometry.window.width).then_some(ScreenPlace {
        row: top_row + row,
        first,
        cursor: if is_tab && geometry.settings.list.is_none() { last } else { first },
        last,
    })
}

/// The line at a row of the window's text and the cell at a column of it; the last line for rows beyond.
pub fn position_at(geometry: &Geometry<'_>, mut row: usize, column: usize) -> (usize, DisplayColumn) {
    let (top, shape) = (geometry.top(), &geometry.shape);
    let mut line = top.line;
    for band in geometry.from(top) {
        line = band.top.line;
        if row < band.rows {
            let row = if band.top.filler > 0 { 0 } else { row + band.top.skipped };
            let gutter = (geometry.gutter.width + shape.first_width).saturating_sub(if row > 0 {
                shape.next_width
            } else {
                shape.first_width
            });
            let start = if shape.wraps { shape.row_start(row) } else { geometry.window.view.left };
            return (line, DisplayColumn(start + column.saturating_sub(gutter)));
        }
        row -= band.rows;
    }
    let last_row = geometry.text_rows(line, geometry.height).saturating_sub(1);
    (
        line,
        DisplayColumn(
            shape.row_start(last_row) + geometry.window.view.left + column.saturating_sub(geometry.gutter.width),
        ),
    )
}
