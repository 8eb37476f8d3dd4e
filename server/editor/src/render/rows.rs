//! Cuts a line's cells into a window's rows, and adds what goes by columns: virtual text, column highlights, marks.

use nerve_protocol::ui::{Cell, Effects, Glyph};

use super::line::{self, Run};
use super::window::{Content, Drawn, Gathered, RowSource, Scene, marker};
use super::{cells, gutter};
use crate::extmark::{Mixing, Placement, VirtualText};
use crate::highlight::{self, Chunk, Style, StyleId, builtin};
use crate::{Position, view};

/// The most concealed cells of a line that does not wrap for which later text moves in.
const MOST_CONCEALED: usize = 1000;

/// Draws the last `most` rows of virtual lines and diff filler above `line`.
pub(super) fn draw_filler(scene: &Scene<'_>, line: usize, most: usize, drawn: &mut Drawn) {
    let (geometry, palette) = (scene.geometry, scene.palette);
    let mut left = geometry.filler(line);
    let mut put = |drawn: &mut Drawn, line: usize, covers_gutter: bool, make: &dyn Fn(usize) -> Vec<Cell>| {
        if left <= most && drawn.rows.len() < geometry.height {
            let start = if covers_gutter { 0 } else { geometry.gutter.width };
            cells::overlay(
                drawn.grid.row_mut(drawn.rows.len()),
                start,
                &make(geometry.window.width.saturating_sub(start)),
            );
            drawn.rows.push(RowSource {
                line,
                content: if covers_gutter { Content::WideFiller } else { Content::Filler(left) },
            });
        }
        left = left.saturating_sub(1);
    };
    geometry.virtual_lines(line, |lines, rows| {
        let skipped = if lines.scrolls { geometry.window.view.left } else { 0 };
        for chunks in rows {
            put(drawn, line - usize::from(!lines.above), lines.covers_gutter, &|width| {
                cells::of_chunks(palette, &expand_tabs(scene, chunks), 0, skipped + width)
                    .into_iter()
                    .skip(skipped)
                    .collect()
            });
        }
    });
    for _ in 0..geometry.diff.map_or(0, |side| side.filler(line)) {
        put(drawn, line, false, &|width| {
            vec![Cell::new(geometry.settings.fill.diff, palette.style(builtin::DIFF_DELETE)); width]
        });
    }
}

fn expand_tabs<'a>(scene: &Scene<'_>, chunks: &'a [Chunk]) -> std::borrow::Cow<'a, [Chunk]> {
    if !chunks.iter().any(|chunk| chunk.text.contains(&b'\t')) {
        return chunks.into();
    }
    let (tabstop, mut cell) = (scene.geometry.shape.tab_stops.last().copied().unwrap_or(8), 0);
    let expand = |chunk: &Chunk| {
        let mut text = Vec::new();
        for (_, cluster) in nerve_text::character::iter(&chunk.text) {
            let width = nerve_text::character::width_at(cluster, cell, tabstop);
            if cluster == b"\t" {
                text.resize(text.len() + width, b' ')
            } else {
                text.extend(cluster)
            }
            cell += width;
        }
        Chunk::new(text, chunk.groups.clone())
    };
    chunks.iter().map(expand).collect()
}

/// The styles of a line as a whole: the one under everything, and the one over the text's own highlights.
fn line_styles(scene: &Scene<'_>, line: usize, is_cursor_line: bool) -> [StyleId; 2] {
    let palette = scene.palette;
    let mut above =
        gutter::signs_of(scene, line).iter().rev().fold(0, |below, sign| palette.over(below, sign.line_group));
    above = palette.over(above, scene.geometry.diff.map(|side| side.group(line)).unwrap_or_default());
    if scene.current_entry == Some(line) {
        above = palette.over(above, builtin::QUICK_FIX_LINE);
    }
    let cursor_line = if is_cursor_line && scene.cursor_line[0] { palette.style(builtin::CURSOR_LINE) } else { 0 };
    let own = palette.highlights.styles().get(cursor_line);
    // The colours of a difference would hide it, so there it is a line under the text.
    if cursor_line != 0 && scene.geometry.diff.is_some_and(|side| side.group(line).is_some()) {
        let underline = Style { effects: Effects::UNDERLINE, terminal_effects: Effects::UNDERLINE, ..Style::default() };
        above = palette.combine(palette.style(palette.highlights.unnamed(underline)), above);
    }
    // A 'cursorline' with a text colour of its own wins over the text's highlights.
    let has_ink = own.foreground.is_some() || own.terminal_foreground.is_some();
    if has_ink && !scene.cursor_line[1] { [0, palette.combine(above, cursor_line)] } else { [cursor_line, above] }
}

/// Draws virtual text at `column` of a row, and gives the column after it.
fn put_text(scene: &Scene<'_>, row: &mut [Cell], column: usize, text: &VirtualText) -> usize {
    let palette = scene.palette;
    let mut made = cells::of_chunks(palette, &expand_tabs(scene, &text.chunks), 0, row.len().saturating_sub(column));
    for (cell, below) in made.iter_mut().zip(row.iter().skip(column)) {
        let through = cell.glyph == Glyph::SPACE && !below.is_continuation();
        match text.mixing {
            Some(Mixing::Combine) => cell.style = palette.combine(below.style, cell.style),
            Some(Mixing::Blend) if let Some(style) = palette.blend(below.style, cell.style, through) => {
                *cell = Cell::new(if through { below.glyph } else { cell.glyph }, style);
            }
            _ => {}
        }
    }
    cells::overlay(row, column, &made);
    column + made.len()
}

/// Where the text of one row lies.
struct RowSpan {
    /// The window's column of its first cell.
    start: usize,
    is_first: bool,
    /// The column after the line's last character, if that is in this row.
    end: Option<usize>,
}

/// Draws the virtual texts that belong in one row. `column_of` finds the column of a byte that is in it.
fn put_texts(
    scene: &Scene<'_>,
    texts: &[(usize, &VirtualText)],
    row: &mut [Cell],
    span: &RowSpan,
    column_of: &dyn Fn(usize, &VirtualText) -> Option<usize>,
) {
    let width_of = |text: &VirtualText| highlight::width_of(&text.chunks);
    let at_edge =
        texts.iter().filter(|(_, text)| text.placement == Placement::RightEdge).map(|(_, text)| width_of(text));
    let (mut after_end, mut right) =
        (span.end.map(|end| end + 1), row.len().saturating_sub(at_edge.sum()).max(span.start));
    let aligned = texts.iter().filter(|(_, text)| text.placement == Placement::EndOfLineRight);
    let mut aligned_width = aligned.map(|(_, text)| width_of(text) + 1).sum::<usize>().saturating_sub(1);
    for &(byte, text) in texts {
        let is_here =
            || text.repeats || column_of(byte, text).is_some() || (span.is_first && !scene.geometry.shape.wraps);
        match (text.placement, after_end) {
            (Placement::EndOfLine, Some(column)) => after_end = Some(put_text(scene, row, column, text) + 1),
            (Placement::EndOfLineRight, Some(column)) => {
                let column = column.max(row.len().saturating_sub(aligned_width));
                aligned_width = aligned_width.saturating_sub(width_of(text) + 1);
                after_end = Some(put_text(scene, row, column, text) + 1);
            }
            (Placement::Overlay, _) => drop(column_of(byte, text).map(|column| put_text(scene, row, column, text))),
            (Placement::RightEdge, _) if is_here() => right = put_text(scene, row, right, text),
            (Placement::Column(column), _) if is_here() => {
                _ = put_text(scene, row, span.start.saturating_add(column).min(row.len()), text)
            }
            _ => {}
        }
    }
}

fn draw_fold(scene: &Scene<'_>, line: usize, chunks: &[Chunk], drawn: &mut Drawn) {
    let (geometry, palette, lines) = (scene.geometry, scene.palette, scene.geometry.band_lines(line));
    let [below, above] = line_styles(scene, line, lines.contains(&geometry.window.cursor.line));
    let selection = scene.selection.as_ref().filter(|selection| selection.is_visual && selection.touches(lines));
    let folded = palette.over(0, builtin::FOLDED);
    let width = geometry.window.width.saturating_sub(geometry.gutter.width);
    let mut made = cells::of_chunks(palette, chunks, folded, width);
    if made.get(width).is_some_and(Cell::is_continuation) {
        made[width - 1] = marker(palette, Glyph::ascii(b'>'));
    }
    made.resize(width, Cell::new(geometry.settings.fill.fold, folded));
    for (cell, index) in made.iter_mut().zip(0..) {
        let is_selected =
            selection.is_some_and(|selection| selection.cells.as_ref().is_none_or(|cells| cells.contains(&index)));
        let selected = if is_selected { palette.style(builtin::VISUAL) } else { 0 };
        cell.style = palette.combine(below, palette.combine(palette.combine(cell.style, above), selected));
    }
    drawn.grid.write(drawn.rows.len(), geometry.gutter.width, &made);
    let mut texts = Vec::new();
    line::visit_marks(scene, line, 0..crate::extmark::END.column, |columns, starts_here, _, decoration| {
        texts.extend(decoration.virtual_text().filter(|_| starts_here).map(|text| (columns.start, text)));
    });
    texts.retain(|(column, text)| {
        matches!((text.placement, column), (Placement::RightEdge | Placement::Column(_), _) | (Placement::Overlay, 0))
    });
    let span = RowSpan { start: geometry.gutter.width, is_first: true, end: None };
    put_texts(scene, &texts, drawn.grid.row_mut(drawn.rows.len()), &span, &|_, _| Some(span.start));
    drawn.rows.push(RowSource { line, content: Content::Fold });
}

/// The highlight that 'cursorcolumn' or 'colorcolumn' gives a cell.
fn column_style(scene: &Scene<'_>, line: usize, cell: usize) -> StyleId {
    if scene.cursor_column == Some(cell) && line != scene.geometry.window.cursor.line {
        scene.palette.style(builtin::CURSOR_COLUMN)
    } else if scene.color_columns.contains(&cell) {
        scene.palette.style(builtin::COLOR_COLUMN)
    } else {
        0
    }
}

/// Fills one row of the window from the `shown` cells of a run. Gives the column after the last of them.
fn fill_row(
    scene: &Scene<'_>,
    run: &Run<'_>,
    line: usize,
    shown: std::ops::Range<usize>,
    under: StyleId,
    row: &mut [Cell],
) -> usize {
    let palette = scene.palette;
    let has_columns = scene.cursor_column.is_some() || !scene.color_columns.is_empty();
    let is_selected =
        scene.selection.as_ref().is_some_and(|selection| selection.is_visual && selection.touches(line..line + 1));
    let slots = run.slots.iter().skip(shown.start - run.first).take(shown.len());
    let slots = slots.flat_map(|slot| std::iter::repeat_n(slot, slot.width()));
    let count = slots.clone().count();
    let rest = line::Slot { cell: Cell::blank(run.rest), ..Default::default() };
    for ((target, slot), index) in row.iter_mut().zip(slots.chain(std::iter::repeat(&rest))).zip(0..) {
        *target = slot.cell;
        if has_columns && !slot.stands_out && !slot.is_bare && (!is_selected || index >= count) {
            let cell = shown.start + index - usize::from(slot.cell.is_continuation() && index > 0);
            target.style = palette.combine(column_style(scene, line, cell), target.style);
        }
        target.style = palette.combine(if slot.is_bare { 0 } else { under }, target.style);
    }
    // Halves of wide characters at the edges.
    let edge = |glyph, cell: Cell| Cell::new(Glyph::ascii(glyph), palette.over(cell.style, builtin::NON_TEXT));
    if let Some(first) = row.first_mut().filter(|first| first.is_continuation()) {
        *first = edge(b'<', *first);
    }
    if run.slots.get(shown.end - run.first).is_some_and(|next| next.cell.is_continuation())
        && (1..=row.len()).contains(&count)
    {
        row[count - 1] = edge(b'>', row[count - 1]);
    }
    count
}

/// The marks of 'list' for text beyond the edges, and `<<<` for rows that are scrolled away.
fn mark_edges(scene: &Scene<'_>, row: &mut [Cell], start: usize, is_cut_left: bool, is_cut_right: bool) {
    let (settings, palette) = (&scene.geometry.settings, scene.palette);
    let list = settings.list.as_ref();
    if let Some(glyph) = list.and_then(|list| list.extends).filter(|_| is_cut_right) {
        cells::overlay(row, row.len().saturating_sub(1), &[marker(palette, glyph)]);
    }
    if let Some(glyph) = list.and_then(|list| list.precedes).filter(|_| is_cut_left) {
        cells::overlay(row, start, &[marker(palette, glyph)]);
    }
}

/// Draws a line, or the closed fold that starts with it. Returns whether all its rows fitted.
pub(super) fn draw_line(
    scene: &Scene<'_>,
    line: usize,
    skipped: usize,
    gathered: &Gathered,
    drawn: &mut Drawn,
) -> bool {
    let (geometry, palette, shape) = (scene.geometry, scene.palette, &scene.geometry.shape);
    let fold = geometry.fold(line);
    if let Some(chunks) = gathered.fold_text.as_ref().filter(|_| fold.is_some()) {
        draw_fold(scene, line, chunks, drawn);
        return true;
    }
    let free = geometry.height - drawn.rows.len();
    let rows = geometry.text_rows(line, skipped + free + 1).saturating_sub(skipped);
    let is_cursor_line = fold.clone().unwrap_or(line..line + 1).contains(&geometry.window.cursor.line);
    let [under, above] = line_styles(scene, line, is_cursor_line);
    let folded = if fold.is_some() { palette.style(builtin::FOLDED) } else { 0 };
    // Without wrapping, what is concealed makes room for more of the line.
    let spare = if shape.wraps || geometry.settings.conceal_level == 0 { 0 } else { MOST_CONCEALED };
    let wanted = line::cells_shown(geometry, skipped, rows.min(free));
    let run = line::build(scene, line, wanted.start..wanted.end + spare, gathered, [folded, above]);
    let cursor = is_cursor_line.then(|| view::cursor_cell(geometry));
    let layout = (!run.texts.is_empty()).then(|| geometry.layout(line));
    for index in skipped..skipped + rows.min(free) {
        let mut shown = line::cells_shown(geometry, index, 1);
        let start = (geometry.gutter.width + shape.first_width).saturating_sub(shown.len()).min(geometry.window.width);
        let mut taken = 0;
        let fitting = run.slots.iter().take_while(|slot| {
            taken += slot.width();
            spare > 0 && taken <= shown.len()
        });
        shown.end += fitting.filter(|slot| slot.is_hidden).count();
        let row = drawn.grid.row_mut(drawn.rows.len());
        let is_lit = !scene.cursor_line[1] || !shape.wraps || cursor.is_some_and(|cell| shape.row_of(cell) == index);
        let count = fill_row(scene, &run, line, shown.clone(), if is_lit { under } else { 0 }, &mut row[start..]);
        if fold.is_some() {
            row.iter_mut().skip(start + count).for_each(|cell| cell.glyph = geometry.settings.fill.fold);
        }
        let own = run.slots.get(shown.start - run.first..).unwrap_or_default();
        let has_hidden = geometry.settings.conceal_level > 0 && own.iter().any(|slot| slot.is_hidden);
        let hidden_before = |cell: usize| {
            let before = own.iter().take(if has_hidden { cell - shown.start } else { 0 });
            before.len().saturating_sub(before.map(line::Slot::width).sum())
        };
        if has_hidden {
            drawn.widths.push((drawn.rows.len(), start, own.iter().map(line::Slot::width).collect()));
        }
        let column_of = |cell: usize| start + cell - shown.start - hidden_before(cell);
        let is_last = index + 1 == skipped + rows;
        let end = run
            .end
            .filter(|&end| is_last && end <= shown.end && fold.is_none())
            .map(|end| column_of(end.max(shown.start)));
        let byte_column = |byte: usize, text: &VirtualText| {
            let (layout, step) = layout.as_ref().map(|layout| (layout, layout.at_column(byte)))?;
            let cell = if step.is_pushed { step.start } else { layout.past_prefix(step.place.cell) };
            let is_selected =
                scene.selection.as_ref().is_some_and(|it| (it.start..it.end).contains(&Position::new(line, byte)));
            match cell {
                _ if text.hides && is_selected => None,
                _ if shown.contains(&cell) => Some(column_of(cell)),
                _ if cell >= shown.start => None,
                _ if shape.wraps => text.repeats.then(|| start + cell - shape.row_start(shape.row_of(cell))),
                _ => (!text.hides).then_some(start),
            }
        };
        let is_cut_left =
            if shape.wraps { index == skipped && skipped > 0 } else { shown.start > 0 && run.end != Some(0) };
        mark_edges(scene, row, start, is_cut_left, !shape.wraps && run.end.is_none_or(|end| end > shown.end));
        put_texts(scene, &run.texts, row, &RowSpan { start, is_first: index == 0, end }, &byte_column);
        if let Some(cell) = cursor.filter(|cell| shown.contains(cell) && hidden_before(*cell) > 0) {
            drawn.cursor = Some((drawn.rows.len(), column_of(cell)));
        }
        drawn.rows.push(RowSource { line, content: if fold.is_some() { Content::Fold } else { Content::Text(index) } });
    }
    rows <= free
}
