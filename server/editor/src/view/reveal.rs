//! Scrolling so that the cursor shows, with 'scrolloff' rows around it.
//!
//! A cursor that has just left the window brings it along by as little as will do. One that is far away ends up in
//! the middle.

use super::position::{cursor_cells, cursor_row_in_line};
use super::{Band, Geometry, Top, choose_top, measure, scroll};
use crate::{Editor, WindowId, opt};

fn cursor_band(geometry: &Geometry<'_>) -> Band {
    geometry.band(geometry.window.cursor.line.min(geometry.text.last_line()))
}

fn rows_of(bands: &[Band]) -> usize {
    bands.iter().map(|band| band.rows).sum()
}

/// The first of `bands` that make up `rows` rows.
fn enough(mut bands: impl Iterator<Item = Band>, mut rows: usize) -> Vec<Band> {
    std::iter::from_fn(|| {
        (rows > 0).then(|| bands.next()).flatten().inspect(|band| rows = rows.saturating_sub(band.rows))
    })
    .collect()
}

/// Whether a window that starts at `top` has scrolled past the start of `band`.
fn is_above(band: Top, top: Top) -> bool {
    band.line < top.line || (band.line == top.line && band.filler > top.filler)
}

/// The highest top from which the bands above the cursor's take at most `room` rows.
fn top_within(geometry: &Geometry<'_>, mut room: usize, may_cut: bool) -> Top {
    let mut top = cursor_band(geometry).top;
    for band in geometry.above(top) {
        if band.rows > room {
            let rows = || geometry.text_rows(band.top.line, usize::MAX);
            return if may_cut && room > 0 { Top { skipped: rows() - room, ..band.top } } else { top };
        }
        (top, room) = (band.top, room - band.rows);
    }
    top
}

/// The top that has the cursor's line in the middle. With `past_end`, rows after the last line count as lines.
pub(super) fn centered(geometry: &Geometry<'_>, past_end: bool, favors_above: bool) -> Top {
    let own = cursor_band(geometry);
    let room = geometry.height.saturating_sub(own.rows);
    let (mut upwards, mut downwards) = (geometry.above(own.top), geometry.below(own.top.line));
    if geometry.settings.is_smooth && past_end {
        return top_within(geometry, room / 2, true);
    } else if geometry.settings.is_smooth {
        let (mut used, mut above) = (0, 0);
        for band in upwards {
            used += band.rows + downwards.next().map_or(0, |band| band.rows);
            above += band.rows.saturating_sub(used.saturating_sub(room));
            if used > room {
                break;
            }
        }
        return top_within(geometry, above, true);
    }
    // The two sides take turns, a line at a time, until one does not fit.
    let (mut top, mut used) = (own.top, 0);
    for is_above in [favors_above, !favors_above].into_iter().cycle() {
        let band = if is_above { upwards.next() } else { downwards.next() };
        used += band.map_or(past_end.into(), |band| band.rows);
        match band {
            _ if used > room => break,
            // Virtual lines above the first line come into view only by scrolling.
            Some(band) if is_above && band.top.line == 0 && band.top.filler > 0 && geometry.diff.is_none() => break,
            Some(band) if is_above => top = band.top,
            None if is_above => break,
            _ => {}
        }
    }
    top
}

/// The top that has the cursor as high as 'scrolloff' lets it be.
pub(super) fn at_top(geometry: &Geometry<'_>) -> Top {
    let (own, wanted) = (cursor_band(geometry), geometry.settings.scroll_off);
    let above = enough(geometry.above(own.top), wanted.min(geometry.height));
    let fitting = above.len() - usize::from(rows_of(&above) > wanted);
    let below: usize = geometry.below(own.top.line).take(fitting).map(|band| band.rows).sum();
    if own.rows + rows_of(&above) + below > geometry.height {
        return centered(geometry, false, false);
    }
    above.last().unwrap_or(&own).top
}

/// The top that has the cursor's line last.
pub(super) fn at_bottom(geometry: &Geometry<'_>) -> Top {
    top_within(geometry, geometry.height.saturating_sub(cursor_band(geometry).rows), geometry.settings.is_smooth)
}

/// The top that has the cursor in `row`, or as near above it as whole lines allow.
pub(super) fn with_cursor_at(geometry: &Geometry<'_>, row: usize) -> Top {
    let room = row
        .saturating_sub(cursor_row_in_line(geometry))
        .min(geometry.height.saturating_sub(cursor_band(geometry).rows));
    top_within(geometry, room, false)
}

/// The cells of the top row that the mark for scrolled-away text covers.
pub(super) fn marker_overlap(geometry: &Geometry<'_>) -> usize {
    let settings = &geometry.settings;
    let gutter = (geometry.gutter.width + geometry.shape.first_width).saturating_sub(geometry.shape.next_width);
    match &settings.list {
        _ if !settings.showbreak.is_empty() => 0,
        Some(list) if list.precedes.is_some() => 1,
        _ => 3usize.saturating_sub(gutter),
    }
}

/// How many lines, with a closed fold as one, lie from `from` up to `to`; at most `most`.
fn lines_between(geometry: &Geometry<'_>, from: usize, to: usize, most: usize) -> usize {
    let starts = std::iter::successors(Some(from), |&line| Some(geometry.band_lines(line).end));
    starts.take_while(|&line| line < to).filter(|&line| !geometry.is_hidden(line)).take(most).count()
}

/// The top after scrolling back to the cursor, if that is needed, and whether the cursor was so far as to be centred.
fn scrolled_back(geometry: &Geometry<'_>, top: Top) -> (Top, bool) {
    let (own, wanted) = (cursor_band(geometry).top, geometry.settings.scroll_off);
    let is_cut_off = || {
        top.skipped > 0 && cursor_cells(geometry)[1] < geometry.shape.row_start(top.skipped) + marker_overlap(geometry)
    };
    let context = || enough(geometry.above(own), wanted.min(geometry.height));
    let lacks_context = own.line < top.line
        || (own.line == top.line && is_cut_off())
        || (wanted > 0 && context().last().is_some_and(|band| is_above(band.top, top)));
    if !lacks_context {
        return (top, false);
    }
    let far = (geometry.height / 2).saturating_sub(1).max(2);
    if lines_between(geometry, own.line, top.line + wanted, far) >= far {
        return (centered(geometry, false, false), true);
    }
    let least = std::iter::once(top)
        .chain(geometry.above(top).map(|band| band.top))
        .take(jump(geometry) + 1)
        .last()
        .unwrap_or(top);
    let needed = at_top(geometry);
    (if jump(geometry) > 1 && is_above(least, needed) { least } else { needed }, false)
}

/// 'scrolljump' in rows.
fn jump(geometry: &Geometry<'_>) -> usize {
    let jump = geometry.editor.option(opt::SCROLLJUMP);
    (if jump < 0 { geometry.height * jump.unsigned_abs() as usize / 100 } else { jump as usize }).min(geometry.height)
}

fn scrolled_on(geometry: &Geometry<'_>, top: Top) -> Top {
    let (own, height, wanted) = (cursor_band(geometry), geometry.height, geometry.settings.scroll_off);
    let context = if wanted == 0 { Vec::new() } else { enough(geometry.below(own.top.line), wanted.min(height)) };
    let own_rows = if own.top.line == top.line {
        geometry.from(Top { filler: 0, ..top }).next().map_or(0, |band| band.rows)
    } else {
        own.rows
    };
    let own_end = geometry.rows_above(top, own.top.line, 3 * height + 1) + own_rows;
    let missing = (own_end + rows_of(&context)).saturating_sub(height);
    // Rows of a line that does not show whole count as context too.
    if missing == 0 || own_end + wanted <= height {
        return top;
    }
    let bottom = geometry.bottom(top).line;
    let beyond = lines_between(geometry, bottom, own.top.line + 1, height + 2);
    if (beyond + wanted).saturating_sub(lines_between(geometry, own.top.line + 1, bottom, height)) > height + 1 {
        return centered(geometry, false, false);
    }
    // The stretch from the window's end to the cursor must fit both above and below the cursor.
    let stretch = geometry.above(own.top).take_while(|band| band.top.line >= bottom).count().max(context.len());
    let around = geometry.above(own.top).take(stretch).chain(geometry.below(own.top.line).take(stretch));
    let dropped = enough(geometry.from(top), missing.max(jump(geometry).min(height.saturating_sub(1))));
    let next =
        geometry.from(top).nth(dropped.len()).filter(|band| band.top.line <= bottom && !is_above(own.top, band.top));
    match next {
        _ if own.rows + around.map(|band| band.rows).sum::<usize>() > height => centered(geometry, false, true),
        Some(_) if geometry.settings.is_smooth => scroll::moved(geometry, top, missing as isize, true),
        Some(next) if dropped.len() < height || dropped.len() == 1 => next.top,
        _ => centered(geometry, false, true),
    }
}

/// Scrolls inside the top line, if the cursor is in it and it is higher than the window.
fn within_line(geometry: &Geometry<'_>, top: Top) -> Top {
    let (height, wanted) = (geometry.height, geometry.settings.scroll_off);
    let untouched = Top { skipped: if geometry.settings.is_smooth { top.skipped } else { 0 }, ..top };
    if !geometry.shape.wraps || cursor_band(geometry).top.line != top.line {
        return untouched;
    }
    let row = cursor_row_in_line(geometry);
    let rows = geometry.text_rows(top.line, row.max(top.skipped) + height + 1).max(row + 1);
    if rows <= height {
        return if row < top.skipped { Top { skipped: 0, ..top } } else { untouched };
    }
    let (highest, lowest) = (row.saturating_sub(wanted), ((row + wanted).min(rows - 1) + 1).saturating_sub(height));
    let skipped = if height <= 2 * wanted || lowest > highest {
        row.saturating_sub(height / 2).min(rows - height)
    } else {
        top.skipped.clamp(lowest, highest)
    };
    Top { skipped, filler: if skipped > 0 || row + top.filler >= height { 0 } else { top.filler }, ..top }
}

/// The top that shows the cursor, starting from `top`.
pub(super) fn revealing(geometry: &Geometry<'_>, top: Top) -> Top {
    if geometry.height == 0 {
        return cursor_band(geometry).top;
    }
    let is_inside =
        top.skipped > 0 && cursor_band(geometry).top.line == top.line && cursor_band(geometry).rows == geometry.height;
    let (top, is_settled) = if is_inside { (top, true) } else { scrolled_back(geometry, top) };
    let top = if is_settled { top } else { scrolled_on(geometry, top) };
    within_line(geometry, top)
}

/// The first cell that shows the cursor in a window that does not wrap.
fn left_for_cursor(geometry: &Geometry<'_>) -> usize {
    let (left, width, wanted) =
        (geometry.window.view.left, geometry.shape.first_width, geometry.settings.side_scroll_off);
    if geometry.shape.wraps {
        return 0;
    }
    let [first, cursor, last] =
        if geometry.fold(geometry.window.cursor.line).is_some() { [left; 3] } else { cursor_cells(geometry) };
    let (lacking_left, lacking_right) =
        ((left + wanted).saturating_sub(first), (last + wanted + 1).saturating_sub(left + width));
    let step = geometry.editor.size_option(opt::SIDESCROLL);
    match (lacking_left, lacking_right) {
        (0, 0) => left,
        _ if step == 0 || lacking_left.max(lacking_right) >= width / 2 || last - first + 2 * wanted + 1 >= width => {
            cursor.saturating_sub(width / 2)
        }
        (0, _) => left + lacking_right.max(step),
        _ => left.saturating_sub(lacking_left.max(step)),
    }
}

/// All that decides which lines a window should show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Situation {
    lines: [usize; 3],
    size: (usize, usize),
    versions: [u64; 5],
}

impl Situation {
    fn of(geometry: &Geometry<'_>, top: Top) -> Self {
        let (editor, window) = (geometry.editor, geometry.window);
        let versions = [
            editor.options.generation,
            editor.buffers.get(window.buffer).map_or(0, crate::Buffer::changedtick),
            geometry.marks.map_or(0, |marks| marks.version),
            geometry.folds.as_ref().map_or(0, |folds| folds.version),
            geometry.diff.map_or(0, |side| side.version),
        ];
        Self {
            lines: [window.cursor.line, top.line, top.filler],
            size: (geometry.shape.first_width, geometry.height),
            versions,
        }
    }
}

/// Lets the current window's top stand until the cursor goes to another line.
pub(super) fn accept_top(editor: &mut Editor) {
    let is_shown = |geometry: &Geometry<'_>| geometry.window.cursor.line >= geometry.top().line;
    editor.window_mut().view.settled =
        measure(editor, editor.window_id(), |it| is_shown(it).then(|| Situation::of(it, it.top()))).flatten();
}

/// Scrolls a window so that it shows its cursor.
pub fn show_cursor(editor: &mut Editor, id: WindowId) {
    if editor.windows.get(id).is_some_and(|window| window.view.held == Some(window.cursor)) {
        if id != editor.window_id() {
            return;
        }
        scroll::pull_cursor(editor);
    }
    let chosen = measure(editor, id, |geometry| {
        let (top, window) = (geometry.top(), geometry.window);
        let is_settled =
            window.view.settled == Some(Situation::of(geometry, top)) && top.skipped == 0 && geometry.height > 0;
        let top = if is_settled { within_line(geometry, top) } else { revealing(geometry, top) };
        let is_folded = geometry.fold(window.cursor.line).is_some() && !geometry.editor.input.is_in_normal_command();
        (top, geometry.shape.row_start(top.skipped), left_for_cursor(geometry), is_folded, Situation::of(geometry, top))
    });
    if let Some(((top, skip, left, is_folded, situation), window)) = chosen.zip(editor.windows.get_mut(id)) {
        // On a closed fold the cursor shows in the first column, and that is where it leaves the fold.
        window.wanted_column = window.wanted_column.or(is_folded.then_some(crate::DisplayColumn(left)));
        let view = &mut window.view;
        view.held = None;
        (view.top, view.filler, view.skip, view.left, view.settled) =
            (top.line, top.filler, skip, left, Some(situation));
    }
}

/// Scrolls the current window so that it shows the cursor.
pub fn scroll_to_cursor(editor: &mut Editor) {
    crate::fold::widen_selection(editor);
    show_cursor(editor, editor.window_id());
}

/// Puts the cursor's line in the middle of the window, unless that would show rows after the last line.
pub fn center(editor: &mut Editor) {
    choose_top(editor, editor.window_id(), |geometry| centered(geometry, false, false));
}
