//! Scrolling on request, after which the cursor follows the view.

use super::position::{cursor_cells, cursor_row_in_line};
use super::{Geometry, Top, choose_top, measure, motion, reveal};
use crate::normal::cursor;
use crate::{DisplayColumn, Editor, Error, Position, Result, opt};

/// The top after `count` steps down the text, or up if negative. A step is a row if `by_rows`, else a band.
pub(super) fn moved(geometry: &Geometry<'_>, mut top: Top, count: isize, by_rows: bool) -> Top {
    for _ in 0..count.unsigned_abs() {
        let next = if count > 0
            && by_rows
            && top.filler == 0
            && geometry.text_rows(top.line, top.skipped + 2) > top.skipped + 1
        {
            Some(Top { skipped: top.skipped + 1, ..top })
        } else if count > 0 {
            geometry.from(top).skip(1).find(|band| band.rows > 0).map(|band| band.top)
        } else if top.skipped > 0 && by_rows {
            Some(Top { skipped: top.skipped - 1, ..top })
        } else {
            let before = geometry
                .above(top)
                .find(|band| band.rows > 0 && band.top.filler < geometry.height)
                .map(|band| band.top);
            let last_row =
                |top: Top| if by_rows && top.filler == 0 { geometry.text_rows(top.line, usize::MAX) - 1 } else { 0 };
            before.map(|before| Top { skipped: last_row(before), ..before })
        };
        let Some(next) = next else { break };
        top = next;
    }
    top
}

/// The line nearest to the cursor's that shows from `top`, with 'scrolloff' rows around it.
pub(super) fn line_in_view(geometry: &Geometry<'_>, top: Top) -> usize {
    let (bottom, wanted, height) = (geometry.bottom(top).line, geometry.settings.scroll_off, geometry.height);
    let (is_at_start, is_at_end) = (top.line == 0, bottom == geometry.text.line_count());
    let wanted_above = if is_at_start {
        0
    } else if is_at_end {
        wanted.min(height.saturating_sub(1) / 2)
    } else {
        wanted
    };
    let wanted_below = if is_at_end {
        0
    } else if is_at_start {
        wanted.min(height / 2)
    } else {
        wanted
    };
    let (mut first, mut last) = (top.line, bottom.saturating_sub(1).max(top.line));
    let (mut above, mut below) = (top.filler, geometry.filler(bottom).min(geometry.bottom(top).free_rows));
    while (above < wanted_above || below < wanted_below) && first < last {
        if below < wanted_below && (below <= above || above >= wanted_above) {
            let band = geometry.band(last);
            below += band.rows + geometry.filler(band.top.line);
            last = band.top.line.saturating_sub(1).max(first);
        } else {
            above += geometry.band(first).rows;
            first = geometry.band_lines(first).end.min(last);
            above += geometry.filler(first);
        }
    }
    geometry.window.cursor.line.clamp(first, last)
}

/// Moves the cursor to `line`, to the column that it aims for.
fn go_to_line(editor: &mut Editor, line: usize) {
    if line != editor.cursor().line {
        cursor::to_column(editor, line, cursor::wanted_column(editor));
    }
}

/// Brings the cursor into the part of the text that shows.
pub(super) fn pull_cursor(editor: &mut Editor) {
    let window = editor.window_id();
    let line = measure(editor, window, |geometry| {
        let line = line_in_view(geometry, geometry.top());
        if line == geometry.window.cursor.line { line } else { geometry.band_lines(line).start }
    });
    go_to_line(editor, line.unwrap_or(0));
    if editor.option(opt::SMOOTHSCROLL) {
        pull_into_rows(editor);
    }
}

/// In a top line that shows only in part, moves the cursor by whole rows to one that shows.
fn pull_into_rows(editor: &mut Editor) {
    let cell = measure(editor, editor.window_id(), |geometry| {
        let (top, shape) = (geometry.top(), &geometry.shape);
        if !shape.wraps || geometry.window.cursor.line != top.line {
            return None;
        }
        let (cell, row) = (cursor_cells(geometry)[1], cursor_row_in_line(geometry));
        let context = geometry.settings.scroll_off.min(geometry.height.saturating_sub(1) / 2);
        let rows = geometry.text_rows(top.line, top.skipped + geometry.height + 1);
        let is_covered = cell - shape.row_start(row) < reveal::marker_overlap(geometry) && top.skipped > 0;
        let first = top.skipped + if top.line == 0 && top.skipped == 0 { 0 } else { context.max(is_covered.into()) };
        let last = top.skipped
            + geometry.height.saturating_sub(1 + if rows > top.skipped + geometry.height { context } else { 0 });
        let target = row.min(last).max(first);
        (target != row).then(|| cell - shape.row_start(row) + shape.row_start(target))
    });
    if let Some(cell) = cell.flatten() {
        cursor::to_column(editor, editor.cursor().line, DisplayColumn(cell));
    }
}

/// CTRL-E, or with a negative count CTRL-Y. Returns whether the view moved.
pub fn scroll_lines(editor: &mut Editor, count: isize) -> bool {
    super::scroll_to_cursor(editor);
    let has_moved = choose_top(editor, editor.window_id(), |geometry| {
        moved(geometry, geometry.top(), count, geometry.settings.is_smooth)
    });
    pull_cursor(editor);
    reveal::accept_top(editor);
    has_moved
}

/// The top after `rows` rows. Without 'smoothscroll' a line that would be cut is shown whole or not at all.
/// Also gives the rows by which that differs from what was asked.
fn by_rows(geometry: &Geometry<'_>, rows: isize) -> (Top, isize) {
    let start = geometry.top();
    let top = moved(geometry, start, rows, true);
    if geometry.settings.is_smooth || top.skipped == 0 {
        return (top, 0);
    }
    // Rounding goes against the direction, unless the view would then not move at all.
    let goes_on = top.line.abs_diff(start.line) <= usize::from(rows < 0);
    let rest = geometry.text_rows(top.line, usize::MAX) - top.skipped;
    let extra = if goes_on == (rows > 0) { rest as isize } else { -(top.skipped as isize) };
    (moved(geometry, top, extra, true), extra * rows.signum())
}

/// The rows of one page: a window's height, less up to two lines that stay on the screen if they are small.
fn page_rows(geometry: &Geometry<'_>, forward: bool) -> usize {
    let (top, height) = (geometry.top(), geometry.height);
    let bottom = geometry.bottom(top).line;
    let rows: Vec<usize> = match forward {
        true if bottom < geometry.text.line_count() => {
            let edge = geometry.band(bottom);
            std::iter::once(edge).chain(geometry.above(edge.top)).take(4).map(|band| band.rows).collect()
        }
        false if top.line > 0 => {
            geometry.above(top).take(1).chain(geometry.from(top)).take(4).map(|band| band.rows).collect()
        }
        _ => return height,
    };
    let fit =
        |range: std::ops::Range<usize>| rows.get(range).is_some_and(|rows| rows.iter().sum::<usize>() + 2 <= height);
    height - if fit(0..3) && fit(1..4) { 2 } else { usize::from(fit(0..2) && fit(1..3)) }
}

fn finish_paging(editor: &mut Editor, has_scrolled: bool, before: Position) -> Result<()> {
    pull_cursor(editor);
    let start = crate::fold::closed_at(editor, editor.window_id(), editor.cursor().line);
    go_to_line(editor, start.map_or(editor.cursor().line, |(first, _)| first));
    if !has_scrolled && editor.cursor() == before {
        return Err(Error::Failed);
    } else if editor.option(opt::STARTOFLINE) {
        cursor::to_first_non_blank(editor, editor.cursor().line);
    } else if !editor.option(opt::SMOOTHSCROLL) {
        cursor::to_column(editor, editor.cursor().line, cursor::wanted_column(editor));
    }
    Ok(())
}

/// CTRL-F, or with a negative count CTRL-B.
pub fn scroll_pages(editor: &mut Editor, count: isize) -> Result<()> {
    super::scroll_to_cursor(editor);
    let (window, before, fixed) = (editor.window_id(), editor.cursor(), editor.size_option(opt::WINDOW));
    let is_fixed = editor.windows.in_current_tab().len() == 1
        && (1..editor.size_option(opt::LINES).saturating_sub(1)).contains(&fixed);
    let tops = measure(editor, window, |geometry| {
        let page = if is_fixed { fixed.saturating_sub(2).max(1) } else { page_rows(geometry, count > 0) };
        let rows = count.saturating_mul(page as isize);
        [geometry.top(), moved(geometry, geometry.top(), rows, true), by_rows(geometry, rows).0]
    });
    let [start, exact, rounded] = tops.unwrap_or_default();
    // The cursor keeps the column that it gets where the page ends inside a line.
    if count > 0 && exact.skipped > 0 && before.line <= exact.line {
        choose_top(editor, window, |_| exact);
        go_to_line(editor, exact.line);
        pull_cursor(editor);
        pull_into_rows(editor);
    }
    choose_top(editor, window, |_| rounded);
    let has_scrolled = rounded != start;
    if has_scrolled {
        let line =
            if count > 0 { editor.window().view.top } else { super::bottom_line(editor, window).saturating_sub(1) };
        if rounded.skipped > 0 {
            editor.window_mut().cursor.line = line;
            cursor::settle(editor);
        }
        go_to_line(editor, line);
    }
    let result = finish_paging(editor, has_scrolled, before);
    if editor.cursor().line == editor.text().last_line() {
        reveal::accept_top(editor);
    }
    result
}

/// CTRL-D and CTRL-U: the view and the cursor move by 'scroll' rows, which `count` sets.
pub(super) fn scroll_half(editor: &mut Editor, forward: bool, count: Option<usize>) -> Result<()> {
    super::scroll_to_cursor(editor);
    let (window, before, height) = (editor.window_id(), editor.cursor(), editor.window().text_height().max(1));
    if let Some(count) = count {
        editor.window_mut().options.local.store(opt::SCROLL, count.min(height) as i64);
    }
    let rows = Some(editor.size_option(opt::SCROLL)).filter(|&rows| rows > 0).unwrap_or(height / 2).clamp(1, height);
    let mut cursor_rows = rows as isize;
    let has_scrolled = choose_top(editor, window, |geometry| {
        // The end of the text stops at the bottom of the window.
        let remaining = || {
            geometry.from(geometry.top()).take(3 * height).map(|band| band.rows).sum::<usize>()
                + geometry.filler(geometry.text.line_count())
        };
        let is_near_end =
            geometry.folds.is_some() || geometry.top().line + 1 + height + rows > geometry.text.line_count();
        let step = if !forward {
            -(rows as isize)
        } else if is_near_end {
            rows.min(remaining().saturating_sub(height)) as isize
        } else {
            rows as isize
        };
        let (top, extra) = by_rows(geometry, step);
        cursor_rows += extra;
        top
    });
    motion::move_by_rows(editor, if forward { cursor_rows } else { -cursor_rows });
    finish_paging(editor, has_scrolled, before)
}

/// Makes `left` the first cell that shows, and brings the cursor into view.
pub(super) fn set_left(editor: &mut Editor, left: usize) {
    if editor.option(opt::WRAP) || editor.window().view.left == left {
        return;
    }
    editor.window_mut().view.left = left;
    let column = measure(editor, editor.window_id(), |geometry| {
        let (width, layout) = (geometry.shape.first_width, geometry.layout(geometry.window.cursor.line));
        let context = geometry.settings.side_scroll_off;
        let (first, last) = (left + context, (left + width - 1).saturating_sub(context));
        let cell = cursor_cells(geometry)[1];
        let step = layout.at_cell(if cell > last { last } else { cell.max(first) });
        match step {
            _ if step.length > 0 && step.end > left + width => layout.at_cell(step.start.saturating_sub(1)),
            _ if step.start < left => layout.at_cell(step.end),
            _ => step,
        }
    });
    if let Some(step) = column.filter(|step| step.place.column != editor.cursor().column) {
        editor.set_cursor(editor.cursor().with_column(step.place.column));
        cursor::settle(editor);
    }
    // A line that ends before the window starts stops the scrolling.
    let start = super::cells(editor, editor.window_id(), editor.cursor()).0.0;
    editor.window_mut().view.left = left.min(start);
}

/// `zl`, or with a negative count `zh`.
pub fn scroll_columns(editor: &mut Editor, count: isize) {
    super::scroll_to_cursor(editor);
    set_left(editor, editor.window().view.left.saturating_add_signed(count).min(DisplayColumn::END.0));
}
