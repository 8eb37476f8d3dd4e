//! The text that an operator works on, from a motion or from the selection.

use super::{Motion, cursor, dispatch::Progress};
use crate::{
    DisplayColumn, Editor, Position, Rope, fold, indent::stops, mode::Mode, mode::Shape, opt, register::Register,
};
use nerve_text::character;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub shape: Shape,
    pub start: Position,
    /// For characters, the place after the last one. For lines and blocks, a place in the last line.
    pub end: Position,
    /// For a block, its first and last cell.
    pub cells: (DisplayColumn, DisplayColumn),
    /// Whether `$` made it, so that a block reaches to the end of each line.
    pub is_ragged: bool,
    pub is_visual: bool,
    /// Whether the motion ended at the start of a line that was then left out.
    pub was_shortened: bool,
    /// Whether the motion was inclusive, so that it is no failure if it holds no character.
    pub is_inclusive: bool,
    /// Whether it is a block of one line that stands for characters, as it does where 'virtualedit' cuts a tab.
    pub is_cellwise: bool,
}

/// What a block holds of one line.
#[derive(Clone, Debug)]
pub struct Cut {
    /// The characters that have a cell in the block.
    pub touched: Range<usize>,
    /// The characters that are wholly in it.
    pub inner: Range<usize>,
    /// How many cells of the first and of the last touched character are outside it.
    pub outside: (usize, usize),
    /// How many cells of those two, where they are cut, are inside it.
    pub inside: (usize, usize),
    /// The line's width, if it ends before the block's last cell.
    pub short_width: Option<usize>,
}

impl Cut {
    pub fn new(line: &[u8], (first, last): (DisplayColumn, DisplayColumn), tabs: impl Into<stops::TabStops>) -> Self {
        let tabs = tabs.into();
        let (start, start_cell) = stops::column_at(line, first, tabs);
        let (end, end_cell) = stops::column_at(line, last, tabs);
        let past =
            |column: usize, cell: DisplayColumn| cell.0 + stops::width_at(character::at(line, column), cell.0, tabs);
        let touched = start..character::next(line, end);
        let left = if start < line.len() { first.0 - start_cell.0 } else { 0 };
        let right = if end < line.len() { past(end, end_cell) - last.0 - 1 } else { 0 };
        let inner_start = if left > 0 { character::next(line, start) } else { start };
        let inner = inner_start..if right > 0 { end.max(inner_start) } else { touched.end };
        let left_inside = if left > 0 { past(start, start_cell).min(last.0 + 1) - first.0 } else { 0 };
        let right_inside = if right > 0 && end >= inner_start { last.0 + 1 - end_cell.0 } else { 0 };
        let short_width = (end == line.len()).then_some(end_cell.0);
        Self { touched, inner, outside: (left, right), inside: (left_inside, right_inside), short_width }
    }
}

pub fn spaces(count: usize) -> Vec<u8> {
    vec![b' '; count]
}

impl Region {
    /// Whole lines, as an Ex range gives them.
    pub fn of_lines(lines: Range<usize>) -> Self {
        Self::new(
            Shape::Lines,
            Position::line_start(lines.start),
            Position::line_start(lines.end.max(lines.start + 1) - 1),
        )
    }

    pub fn new(shape: Shape, start: Position, end: Position) -> Self {
        let cells = Default::default();
        Self {
            shape,
            start,
            end,
            cells,
            is_ragged: false,
            is_visual: false,
            was_shortened: false,
            is_inclusive: false,
            is_cellwise: false,
        }
    }

    pub fn lines(&self) -> Range<usize> {
        self.start.line..self.end.line + 1
    }

    pub fn is_empty(&self) -> bool {
        self.shape == Shape::Characters && self.start == self.end
    }

    pub fn width(&self) -> usize {
        self.cells.1.0 + 1 - self.cells.0.0
    }

    /// The bytes of `line` that it holds whole.
    pub fn columns(&self, line: usize, text: &[u8], tabs: impl Into<stops::TabStops>) -> Range<usize> {
        match self.shape {
            Shape::Lines => 0..text.len(),
            Shape::Block => Cut::new(text, self.cells, tabs).inner,
            Shape::Characters => {
                let end = if line == self.end.line { self.end.column.min(text.len()) } else { text.len() };
                if line == self.start.line { self.start.column.min(end)..end } else { 0..end }
            }
        }
    }

    /// The place of its last character, for `']`.
    pub fn last(&self, text: &Rope) -> Position {
        match self.shape {
            Shape::Characters if self.end.column > 0 && !self.is_empty() => {
                self.end.with_column(character::previous(text.line(self.end.line), self.end.column))
            }
            _ => self.end,
        }
    }

    /// Its text.
    pub fn copy(&self, editor: &Editor) -> Register {
        let text = editor.text();
        let row = |line: &[u8]| {
            let cut = Cut::new(line, self.cells, editor.buffer().tabs());
            let padding = match cut.short_width {
                Some(width) if width < self.cells.0.0 => self.width(),
                Some(width) if editor.option(opt::VIRTUALEDIT).contains("block") || cursor::is_virtual(editor) => {
                    self.cells.1.0 + 1 - width
                }
                _ => cut.inside.1,
            };
            [&spaces(cut.inside.0), &line[cut.inner], &spaces(padding)].concat()
        };
        let (copied, width) = match self.shape {
            Shape::Characters => (text.slice(self.start, self.end), 0),
            Shape::Lines => (text.slice(self.start.with_column(0), text.line_end(self.end.line)), 0),
            Shape::Block => (
                bstr::join("\n", text.lines(self.lines()).map(row)),
                self.width() - usize::from(self.is_ragged && self.width() > 1),
            ),
        };
        Register { text: copied.into(), shape: if self.is_cellwise { Shape::Characters } else { self.shape }, width }
    }
}

/// Whether an operator works on whole lines, whatever its motion.
fn is_linewise_operator(operator: &str) -> bool {
    matches!(operator, "<" | "<lt>" | ">" | "=" | "!" | ":" | "J" | "gJ" | "gq" | "gw") || operator == "zf"
}

/// A corner of a block: a place, and cells from there into empty space.
type Corner = (Position, usize);

fn block(editor: &Editor, first: Corner, second: Corner) -> Region {
    let cells = |(position, offset): Corner| {
        let (first, last) = cursor::cells(editor, position);
        if cursor::is_in_gap(editor, position) { (first.0 + offset, first.0 + offset) } else { (first.0, last.0) }
    };
    let (top, bottom) = (first.min(second), first.max(second));
    let (upper, lower) = (cells(top), cells(bottom));
    let leaves_out_last = &*editor.option(opt::SELECTION) == "exclusive" && lower.0 > upper.1;
    let (left, mut right) = (upper.0.min(lower.0), if leaves_out_last { lower.0 - 1 } else { upper.1.max(lower.1) });
    let is_ragged = editor.window().wanted_column == Some(DisplayColumn::END);
    if is_ragged {
        let width = |line| cursor::cells(editor, editor.text().line_end(line)).0.0;
        right = (top.0.line..=bottom.0.line).map(width).max().unwrap_or(0).max(left);
    }
    let at = |line: usize, cell| {
        Position::new(line, stops::column_at(editor.text().line(line), DisplayColumn(cell), editor.buffer().tabs()).0)
    };
    let cells = (DisplayColumn(left), DisplayColumn(right));
    Region {
        cells,
        is_ragged,
        is_inclusive: true,
        ..Region::new(Shape::Block, at(top.0.line, left), at(bottom.0.line, right))
    }
}

/// The cells between two places in one line, if 'virtualedit' has either in empty space.
fn cellwise(editor: &Editor, first: Corner, second: Corner, is_inclusive: bool) -> Option<Region> {
    let (start, end) = (first.min(second), first.max(second));
    let has_gap = start.0.line == end.0.line && [start, end].iter().any(|corner| cursor::is_in_gap(editor, corner.0));
    let mut region = has_gap.then(|| Region { is_cellwise: true, is_ragged: false, ..block(editor, start, end) })?;
    if !is_inclusive {
        region.cells.1.0 =
            (cursor::cells(editor, end.0).0.0 + end.1).checked_sub(1).filter(|&last| last >= region.cells.0.0)?;
    }
    Some(region)
}

/// The selection, in Visual and Select mode.
pub fn selected(editor: &Editor) -> Option<Region> {
    selected_for(editor, "")
}

pub(super) fn selected_for(editor: &Editor, operator: &str) -> Option<Region> {
    let (visual, cursor, text) = (editor.visual?, editor.cursor(), editor.text());
    let anchor = text.clamp(visual.anchor);
    let (start, end) = (anchor.min(cursor), anchor.max(cursor));
    let region = match visual.shape {
        Shape::Block => block(editor, (anchor, visual.anchor_offset), (cursor, editor.window().cursor_offset)),
        Shape::Lines => Region::new(Shape::Lines, anchor.with_column(0).min(cursor), anchor.with_column(0).max(cursor)),
        Shape::Characters
            if matches!(operator, "y" | "d" | "x" | "r")
                && let Some(region) = cellwise(
                    editor,
                    (anchor, visual.anchor_offset),
                    (cursor, editor.window().cursor_offset),
                    !super::visual::is_exclusive(editor),
                ) =>
        {
            region
        }
        Shape::Characters => {
            let selection = editor.option(opt::SELECTION);
            let is_shortened = &*selection == "exclusive" && start != end;
            let end = match (is_shortened, end.column) {
                (true, 0) => text.line_end(end.line - 1),
                (true, column) => end.with_column(character::previous(text.line(end.line), column)),
                (false, _) => end,
            };
            let line = text.line(end.line);
            let takes_break = end.column == line.len()
                && &*selection != "old"
                && end.line < text.last_line()
                && !is_linewise_operator(operator);
            let after = if takes_break {
                Position::line_start(end.line + 1)
            } else {
                end.with_column(character::next(line, end.column))
            };
            Region { is_inclusive: end.column < line.len(), ..Region::new(Shape::Characters, start, after) }
        }
    };
    Some(Region { is_visual: true, is_ragged: editor.window().wanted_column == Some(DisplayColumn::END), ..region })
}

/// What the motion that has just moved the cursor passed over.
pub(super) fn of_motion(editor: &mut Editor, motion: Motion, operator: &str) -> Region {
    let forced = if let Mode::OperatorPending(forced) = editor.mode { forced } else { None };
    let Progress { start: origin, start_offset, keeps_end, .. } = *editor.state();
    let (origin, cursor, window) = (editor.text().clamp(origin), editor.cursor(), editor.window_id());
    let motion = match (forced, motion) {
        (Some(Shape::Block), _) => {
            let region = block(editor, (origin, start_offset), (cursor, editor.window().cursor_offset));
            return Region { is_inclusive: motion != Motion::Exclusive, ..region };
        }
        (Some(Shape::Lines), _) => Motion::Linewise,
        (Some(_), Motion::Exclusive) => Motion::Inclusive,
        (Some(_), _) => Motion::Exclusive,
        (None, motion) => motion,
    };
    if matches!(operator, "y" | "d")
        && motion != Motion::Linewise
        && let Some(region) = cellwise(
            editor,
            (origin, start_offset),
            (cursor, editor.window().cursor_offset),
            motion == Motion::Inclusive,
        )
    {
        return region;
    }
    let (mut start, mut end) = (origin.min(cursor), origin.max(cursor));
    let takes_folds = origin < cursor || motion == Motion::Linewise;
    if let Some((first, _)) = fold::closed_at(editor, window, start.line).filter(|_| takes_folds) {
        start = Position::line_start(first);
    }
    if let Some((_, last)) = fold::closed_at(editor, window, end.line)
        .filter(|_| takes_folds && (end.column > 0 || motion != Motion::Exclusive))
    {
        end = editor.text().line_end(last);
    }
    let text = editor.text();
    let starts_in_indent = start.column <= character::indent_length(text.line(start.line));
    let mut region = Region { is_inclusive: motion == Motion::Inclusive, ..Region::new(Shape::Characters, start, end) };
    match motion {
        Motion::Linewise => region.shape = Shape::Lines,
        Motion::Inclusive => region.end.column = character::next(text.line(end.line), end.column),
        // `:help exclusive-linewise`
        Motion::Exclusive if end.column == 0 && end.line > start.line && !keeps_end => {
            (region.end, region.was_shortened) = (text.line_end(end.line - 1), true);
            region.shape = if starts_in_indent { Shape::Lines } else { Shape::Characters };
            region.is_inclusive = region.end.column > 0;
        }
        Motion::Exclusive => {}
    }
    // `:help d-special`
    let ends_in_blanks = text.line(region.end.line)[region.end.column..].iter().all(|&byte| character::is_blank(byte));
    if operator == "d" && forced.is_none() && region.end.line > start.line && starts_in_indent && ends_in_blanks {
        region.shape = Shape::Lines;
    }
    region
}
