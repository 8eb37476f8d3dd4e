//! Turns the part of a line that shows into a run of cells, with every highlight that goes by bytes.

use std::ops::Range;

use nerve_protocol::ui::{Cell, Glyph};
use nerve_text::character;

use super::window::{Gathered, Scene, marker};
use super::{cells, provider::Span};
use crate::extmark::{self, Decoration, Mixing, VirtualText};
use crate::highlight::{StyleId, builtin};
use crate::mode::Shape;
use crate::view::wrap::{LineLayout, Step};
use crate::view::{self, Geometry, ListCharacters};
use crate::{DisplayColumn, Position, diff, opt};

/// The Visual area, or the match that 'incsearch' shows.
pub(super) struct Selection {
    pub start: Position,
    /// After the last character.
    pub end: Position,
    /// The cells of a block.
    pub cells: Option<Range<usize>>,
    pub is_visual: bool,
    /// The character that a block cursor covers, and that is left as it is.
    spared: Option<Position>,
}

impl Selection {
    pub fn of(geometry: &Geometry<'_>, search: Option<(Position, Position)>) -> Option<Self> {
        let (editor, cursor) = (geometry.editor, geometry.editor.cursor());
        if let Some((start, end)) = search {
            return Some(Self {
                start,
                end: end.max(start.with_column(start.column + 1)),
                cells: None,
                is_visual: false,
                spared: None,
            });
        }
        let visual = editor.visual.filter(|_| geometry.window.buffer == editor.buffer_id())?;
        let (first, last, is_exclusive) =
            (visual.anchor.min(cursor), visual.anchor.max(cursor), &*editor.option(opt::SELECTION) == "exclusive");
        let (start, end) = match visual.shape {
            Shape::Characters => (first, last.with_column(last.column + usize::from(!is_exclusive || first == last))),
            Shape::Lines | Shape::Block => (first.with_column(0), last.with_column(usize::MAX)),
        };
        let cells = (visual.shape == Shape::Block).then(|| {
            let cells_of = |position: Position, offset: usize| {
                let step = geometry.layout(position.line).at_column(position.column);
                // Where the cursor can be inside a tab, a block's edge can too.
                let splits_tabs = crate::normal::cursor::is_virtual(editor) || geometry.window.option(opt::LINEBREAK);
                if offset > 0 || (splits_tabs && geometry.line(position.line).get(position.column) == Some(&b'\t')) {
                    step.start + offset..step.start + offset + 1
                } else {
                    step.start..step.start + step.width.max(1)
                }
            };
            let (anchor, own) =
                (cells_of(visual.anchor, visual.anchor_offset), cells_of(cursor, editor.window().cursor_offset));
            let (earlier, later) = if visual.anchor <= cursor { (&anchor, &own) } else { (&own, &anchor) };
            let end = if is_exclusive && later.start >= earlier.end { later.start } else { anchor.end.max(own.end) };
            anchor.start.min(own.start)..if editor.window().wanted_column == Some(DisplayColumn::END) {
                usize::MAX
            } else {
                end
            }
        });
        let has_block_cursor = !is_exclusive && !editor.option(opt::GUICURSOR).is_empty();
        let spared = (geometry.window.id == editor.window_id() && has_block_cursor).then_some(cursor);
        Some(Self { start, end, cells, is_visual: true, spared })
    }

    pub fn touches(&self, lines: Range<usize>) -> bool {
        self.start.line < lines.end && lines.start <= self.end.line
    }

    fn covers(&self, position: Position, cell: usize) -> bool {
        self.start <= position && position < self.end && self.cells.as_ref().is_none_or(|cells| cells.contains(&cell))
    }
}

/// One cell of a line.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub cell: Cell,
    /// Whether it is selected or found, which hides 'cursorcolumn' and 'colorcolumn'.
    pub stands_out: bool,
    /// Whether it is concealed. It takes no room on the screen, yet the line wraps as if it did.
    pub is_hidden: bool,
    /// Whether it takes no highlight of its line or column.
    pub is_bare: bool,
    /// Further cells like it. With them a tab makes up for concealed text before it, so that columns stay aligned.
    pub repeats: u16,
}

impl Slot {
    /// The cells that it takes on the screen.
    pub fn width(&self) -> usize {
        usize::from(!self.is_hidden) + usize::from(self.repeats)
    }
}

/// The cells of a line from `first` on.
pub(super) struct Run<'a> {
    pub first: usize,
    pub slots: Vec<Slot>,
    /// The cell after the last character, if the run gets that far.
    pub end: Option<usize>,
    /// The style of the window's cells after the end.
    pub rest: StyleId,
    /// The virtual texts that are not inline, each with its column, lowest priority first.
    pub texts: Vec<(usize, &'a VirtualText)>,
}

/// The cells that show of a line of which `skipped` rows are scrolled away, in at most `rows` rows.
pub(super) fn cells_shown(geometry: &Geometry<'_>, skipped: usize, rows: usize) -> Range<usize> {
    let (shape, left) = (&geometry.shape, geometry.window.view.left);
    if shape.wraps { shape.row_start(skipped)..shape.row_start(skipped + rows) } else { left..left + shape.first_width }
}

/// What applies to one byte.
#[derive(Clone, Copy, Default)]
struct Look {
    style: StyleId,
    found: Option<StyleId>,
    /// Which concealing covers it, and what that shows instead.
    conceal: Option<(usize, Cell)>,
}

/// The serial number of an ephemeral mark.
pub(super) const EPHEMERAL: u64 = u64::MAX;

/// Visits the marks that touch `line` in `columns`, stored and ephemeral, with the bytes of the line that each covers.
pub(super) fn visit_marks<'a>(
    scene: &Scene<'a>,
    line: usize,
    columns: Range<usize>,
    mut visit: impl FnMut(Range<usize>, bool, u64, &'a Decoration),
) {
    let mut take = |start: Position, end: Position, serial, decoration| {
        let columns =
            if start.line < line { 0 } else { start.column }..if end.line > line { usize::MAX } else { end.column };
        visit(columns, start.line == line, serial, decoration);
    };
    if let Some(marks) = scene.geometry.marks {
        marks.overlapping(Position::new(line, columns.start), Position::new(line, columns.end), |span, entry| {
            if entry.decoration.is_visible() && scene.geometry.shows(entry) {
                take(span.start, span.end, entry.serial, &entry.decoration);
            }
            true
        });
    }
    for mark in
        scene.ephemeral.iter().filter(|mark| (mark.start.line..=mark.end.unwrap_or(mark.start).line).contains(&line))
    {
        take(mark.start, mark.end.unwrap_or(mark.start), EPHEMERAL, &mark.decoration);
    }
}

struct Builder<'a, 'b> {
    scene: &'b Scene<'a>,
    layout: &'b LineLayout<'b>,
    line: usize,
    run: Run<'a>,
    /// The cell that comes next, and the one at which to stop.
    cell: usize,
    limit: usize,
    /// For the bytes from `first_column` on.
    looks: Vec<Look>,
    first_column: usize,
    /// Under the text's own highlights, and over them.
    below: StyleId,
    above: StyleId,
    selected: StyleId,
    conceal_level: usize,
    last_conceal: Option<usize>,
}

impl<'a> Builder<'a, '_> {
    fn look_range(&mut self, columns: Range<usize>) -> &mut [Look] {
        let clip = |column: usize| column.saturating_sub(self.first_column).min(self.looks.len());
        let range = clip(columns.start)..clip(columns.end).max(clip(columns.start));
        &mut self.looks[range]
    }

    fn decorate(&mut self, spans: &[Span], columns: Range<usize>) {
        let (scene, palette, length) = (self.scene, self.scene.palette, self.layout.text.len());
        let mut layers: Vec<_> = spans
            .iter()
            .map(|span| (span.priority, span.start..span.end, palette.style(span.group), span.conceal, false))
            .collect();
        let mut texts = Vec::new();
        let whole = if view::wrap::is_long(length) { columns } else { 0..extmark::END.column };
        visit_marks(scene, self.line, whole, |columns, starts_here, _, decoration| {
            let extras = decoration.extras.as_deref();
            let link =
                extras.and_then(|extras| extras.url.as_ref()).map_or(0, |url| palette.highlights.styles().link(url));
            let style = palette.combine(palette.stack(&decoration.groups), link);
            texts.extend(
                decoration
                    .virtual_text()
                    .filter(|_| starts_here)
                    .map(|text| (decoration.priority, columns.start, text)),
            );
            layers.push((
                decoration.priority,
                columns,
                style,
                extras.and_then(|extras| extras.conceal),
                decoration.fills_line,
            ));
        });
        texts.sort_by_key(|(priority, ..)| *priority);
        self.run.texts = texts.into_iter().map(|(_, column, text)| (column, text)).collect();
        layers.sort_by_key(|(priority, ..)| *priority);
        for (index, (_, columns, style, conceal, fills_line)) in layers.into_iter().enumerate() {
            if fills_line && columns.end == usize::MAX {
                self.run.rest = palette.combine(self.run.rest, style);
            }
            let looks = self.look_range(columns.start..columns.end.min(length));
            cells::restyle(looks.iter_mut().filter(|_| style != 0).map(|look| &mut look.style), |below| {
                palette.combine(below, style)
            });
            if let Some(glyph) = conceal {
                let style =
                    if style == 0 || glyph == Glyph::CONTINUATION { palette.style(builtin::CONCEAL) } else { style };
                looks.iter_mut().for_each(|look| look.conceal = Some((index, Cell::new(glyph, style))));
            }
        }
        for (index, found) in scene
            .found
            .iter()
            .enumerate()
            .filter(|(_, found)| (found.start.line..=found.end.line).contains(&self.line))
            .collect::<Vec<_>>()
        {
            let start = if found.start.line < self.line { 0 } else { found.start.column };
            let end = if found.end.line > self.line { usize::MAX } else { found.end.column };
            let style = palette.style(found.group);
            let conceal = (found.group == builtin::CONCEAL)
                .then(|| (usize::MAX - index, Cell::new(found.conceal.unwrap_or(Glyph::CONTINUATION), style)));
            for look in self.look_range(start..end) {
                (look.found, look.conceal) = (Some(style), conceal.or(look.conceal));
            }
        }
        if let Some(changed) =
            scene.geometry.diff.and_then(|side| diff::changed_columns(scene.geometry, side, self.line))
        {
            let style = palette.style(builtin::DIFF_TEXT);
            self.look_range(changed.start..changed.end.min(length))
                .iter_mut()
                .for_each(|look| look.found = look.found.or(Some(style)));
        }
    }

    fn store(&mut self, slot: Slot) {
        if (self.run.first..self.limit).contains(&self.cell) {
            self.run.slots.push(slot);
        }
        self.cell += 1;
    }

    /// Draws 'breakindent' and 'showbreak' if a wrapped row starts here.
    fn start_row(&mut self) {
        let (settings, palette) = (&self.scene.geometry.settings, self.scene.palette);
        if self.layout.past_prefix(self.cell) > self.cell {
            let mut prefix = cells::of_text(&*settings.showbreak, palette.style(builtin::NON_TEXT));
            cells::truncate(&mut prefix, self.layout.prefix - self.layout.indent, b' ');
            let at = if settings.shape.break_indent.is_some_and(|options| options.showbreak_first) {
                prefix.len()
            } else {
                0
            };
            prefix.splice(at..at, std::iter::repeat_n(Cell::blank(0), self.layout.indent));
            prefix.into_iter().for_each(|cell| self.store(Slot { cell, ..Slot::default() }));
        }
    }

    /// Adds one cell of the character at `column`. `own` goes over every other highlight, as for 'list'.
    #[inline]
    fn put(&mut self, glyph: Glyph, column: usize, look: Look, own: StyleId, is_hidden: bool) {
        if self.layout.prefix > 0 {
            self.start_row();
        }
        let (palette, position) = (self.scene.palette, Position::new(self.line, column));
        let is_selected = |selection: &Selection| {
            let is_cursor = selection.spared == Some(position)
                && (self.layout.text.get(column).is_some_and(|&byte| byte != b'\t')
                    || self.cell == view::cursor_cell(self.scene.geometry));
            let is_wide = glyph.as_bytes().len() > 1 && character::width(glyph.as_bytes()) > 1;
            (selection.covers(position, self.cell) || (is_wide && selection.covers(position, self.cell + 1)))
                && !is_cursor
        };
        let selection = self.scene.selection.as_ref().filter(|selection| is_selected(selection));
        let over = match (selection, look.found) {
            (Some(selection), Some(found)) if selection.is_visual => {
                palette.combine(found, palette.combine(self.above, self.selected))
            }
            (Some(_), _) => palette.combine(self.above, self.selected),
            (None, found) => palette.combine(self.above, found.unwrap_or(0)),
        };
        let style = palette.combine(palette.combine(palette.combine(self.below, look.style), over), own);
        self.store(Slot {
            cell: Cell::new(glyph, style),
            stands_out: selection.is_some() || look.found.is_some(),
            is_hidden,
            ..Slot::default()
        });
    }

    fn put_inline(&mut self, text: &VirtualText, column: usize, look: Look) {
        let palette = self.scene.palette;
        let inside = |selection: &Selection| {
            selection.start < Position::new(self.line, column)
                && selection.covers(Position::new(self.line, column), self.cell)
        };
        let selected = if self.scene.selection.as_ref().is_some_and(inside) { self.selected } else { 0 };
        let below = if text.mixing == Some(Mixing::Combine) {
            palette.combine(palette.combine(look.style, self.above), selected)
        } else {
            self.above
        };
        for cell in cells::of_chunks(palette, &text.chunks, below, usize::MAX) {
            self.start_row();
            self.store(Slot { cell, ..Slot::default() });
        }
    }

    /// What 'list' shows for the space at `column`.
    fn listed_space(&self, list: &ListCharacters, column: usize, blanks: &Range<usize>) -> Option<Glyph> {
        let text = self.layout.text;
        let in_run = |glyphs: &[Glyph]| {
            let before = text[..column].iter().rev().take(1 << 12).take_while(|&&byte| byte == b' ').count();
            (!glyphs.is_empty() && (before > 0 || text.get(column + 1) == Some(&b' ')))
                .then(|| glyphs[before % glyphs.len()])
        };
        let leading = || {
            in_run(&list.leading_spaces).or(list.leading).filter(|_| column < blanks.start && blanks.start < text.len())
        };
        list.trailing.filter(|_| column >= blanks.end).or_else(leading).or_else(|| in_run(&list.spaces)).or(list.space)
    }

    fn put_character(&mut self, step: &Step, look: Look, blanks: &Range<usize>) {
        let (column, palette, list) =
            (step.place.column, self.scene.palette, self.scene.geometry.settings.list.as_ref());
        let cluster = &self.layout.text[column..column + step.length];
        if step.is_pushed {
            self.start_row();
            self.store(Slot { cell: marker(palette, Glyph::ascii(b'>')), is_bare: true, ..Slot::default() });
        }
        let listed = match (cluster, list) {
            (b" ", Some(list)) => self.listed_space(list, column, blanks),
            (b"\xc2\xa0" | b"\xe2\x80\xaf", Some(list)) => list.no_break_space,
            _ => None,
        };
        if let Some((id, replacement)) = look.conceal.filter(|_| self.conceal_level > 0) {
            let fallback =
                (self.conceal_level == 1).then(|| list.and_then(|list| list.conceal).unwrap_or(Glyph::SPACE));
            let glyph = Some(replacement.glyph).filter(|&glyph| glyph != Glyph::CONTINUATION).or(fallback);
            let glyph = glyph.filter(|_| self.last_conceal.replace(id) != Some(id) && self.conceal_level < 3);
            let is_wide = glyph.is_some_and(|glyph| character::width(glyph.as_bytes()) > 1);
            let look = Look { style: replacement.style, found: None, conceal: None };
            let above = std::mem::take(&mut self.above);
            for index in 0..step.width {
                let shown = if index == 0 {
                    glyph.filter(|_| !is_wide || step.width > 1)
                } else {
                    (index == 1 && is_wide).then_some(Glyph::CONTINUATION)
                };
                self.put(shown.unwrap_or_default(), column, look, 0, shown.is_none());
            }
            self.above = above;
        } else if let Some(glyph) = listed {
            self.put(glyph, column, look, palette.style(builtin::WHITESPACE), false);
        } else if let &[byte @ b' '..=b'~'] = cluster {
            self.put(Glyph::ascii(byte), column, look, 0, false);
        } else if cluster == b"\t" && !self.layout.shape.tab_stops.is_empty() {
            for index in 0..step.width {
                let glyph = list
                    .map(|list| list.tab.get(2).filter(|_| index + 1 == step.width).unwrap_or(&list.tab[index.min(1)]));
                self.put(
                    glyph.copied().unwrap_or_default(),
                    column,
                    look,
                    glyph.map_or(0, |_| palette.style(builtin::WHITESPACE)),
                    false,
                );
            }
            if self.conceal_level > 0 && self.layout.shape.row_of(self.cell) == 0 {
                let missing = self.run.slots.len().saturating_sub(self.run.slots.iter().map(Slot::width).sum());
                self.run.slots.last_mut().into_iter().for_each(|last| last.repeats += missing.min(1 << 14) as u16);
            }
        } else if let Some(spelling) = character::spelling(cluster) {
            spelling.bytes().for_each(|byte| {
                self.put(Glyph::ascii(byte), column, look, palette.style(builtin::SPECIAL_KEY), false)
            });
        } else {
            self.put(cells::glyph_of(cluster), column, look, 0, false);
            if step.width > 1 {
                // Both halves look alike, even where a block's edge runs between them.
                let left = self.run.slots.last().copied().filter(|_| self.cell > self.run.first).unwrap_or_default();
                self.store(Slot { cell: Cell { glyph: Glyph::CONTINUATION, ..left.cell }, ..left });
            }
        }
        for _ in 0..step.padding {
            self.put(Glyph::SPACE, column, Look { found: None, ..look }, 0, false);
        }
    }

    /// The cell after the last character, where it shows a selected or found line break or the mark of 'list'.
    fn put_end(&mut self, look: Look) {
        let (scene, position) = (self.scene, Position::new(self.line, self.layout.text.len()));
        let mark = scene.geometry.settings.list.as_ref().and_then(|list| list.end);
        let look = Look { style: self.run.rest, ..look };
        let selection = scene.selection.as_ref().filter(|selection| selection.touches(self.line..self.line + 1));
        let is_selected = match selection.and_then(|selection| Some((selection, selection.cells.clone()?))) {
            Some((_, cells)) if crate::normal::cursor::is_virtual(scene.geometry.editor) && cells.end != usize::MAX => {
                let count =
                    cells.end.min(self.limit).min(self.layout.shape.row_end(self.cell)).saturating_sub(self.cell);
                return (0..count).for_each(|index| {
                    self.put(mark.filter(|_| index == 0).unwrap_or_default(), position.column, look, 0, false)
                });
            }
            Some((selection, cells)) => {
                cells.start == self.cell && [selection.start.line, selection.end.line].contains(&self.line)
            }
            // A selected line break shows only where nothing else of the line is selected.
            None => selection
                .is_some_and(|it| it.covers(position, self.cell) && (position.column == 0 || it.start == position)),
        };
        if let Some(glyph) = mark {
            self.put(glyph, position.column, Look { style: 0, ..look }, scene.palette.style(builtin::NON_TEXT), false);
        } else if (is_selected || look.found.is_some())
            && (self.cell == 0 || self.layout.shape.row_end(self.cell - 1) > self.cell)
        {
            self.put(Glyph::SPACE, position.column, look, 0, false);
        }
    }
}

/// Lays out the `shown` cells of a line. `below` goes under the text's own highlights and `above` over them.
pub(super) fn build<'a>(
    scene: &Scene<'a>,
    line: usize,
    shown: Range<usize>,
    gathered: &Gathered,
    [below, above]: [StyleId; 2],
) -> Run<'a> {
    let geometry = scene.geometry;
    let (layout, inline) = (geometry.layout(line), geometry.inline_texts(line));
    let mut step = layout.at_cell(shown.start);
    let last_column = if view::wrap::is_long(layout.text.len()) {
        layout.at_cell(shown.end).next().column
    } else {
        layout.text.len()
    };
    let is_selected =
        scene.selection.as_ref().is_some_and(|selection| selection.is_visual && selection.touches(line..line + 1));
    let is_cursor_line = geometry.window.id == geometry.editor.window_id() && line == geometry.window.cursor.line;
    let is_revealed =
        geometry.settings.conceal_level > 0 && (is_cursor_line || is_selected) && !view::conceals_cursor_line(geometry);
    let mut builder = Builder {
        scene,
        layout: &layout,
        line,
        run: Run {
            first: shown.start,
            slots: Vec::with_capacity(shown.len().min(256)),
            end: None,
            rest: 0,
            texts: Vec::new(),
        },
        cell: step.place.cell,
        limit: shown.end + 1,
        looks: vec![Look::default(); last_column + 1 - step.place.column],
        first_column: step.place.column,
        below,
        above,
        selected: scene.palette.style(if scene.selection.as_ref().is_some_and(|it| it.is_visual) {
            builtin::VISUAL
        } else {
            builtin::INC_SEARCH
        }),
        conceal_level: if is_revealed { 0 } else { geometry.settings.conceal_level },
        last_conceal: None,
    };
    builder.decorate(
        &gathered.spans,
        step.place.column..if last_column < layout.text.len() { last_column } else { extmark::END.column },
    );
    let text = layout.text;
    let blanks = if geometry.settings.list.is_some() {
        character::indent_length(text)..text.trim_ascii_end().len()
    } else {
        0..0
    };
    while builder.cell < builder.limit {
        let look = builder.looks.get(step.place.column - builder.first_column).copied().unwrap_or_default();
        for (_, entry) in inline.get(layout.inline_at(step.place.column, step.length)).into_iter().flatten() {
            entry
                .decoration
                .virtual_text()
                .into_iter()
                .for_each(|text| builder.put_inline(text, step.place.column, look));
        }
        if step.length == 0 {
            builder.run.end = Some(builder.cell);
            builder.put_end(look);
            break;
        }
        builder.put_character(&step, look, &blanks);
        step = layout.step(step.next());
    }
    builder.run.rest = scene.palette.combine(scene.palette.combine(below, builder.run.rest), above);
    builder.run
}
