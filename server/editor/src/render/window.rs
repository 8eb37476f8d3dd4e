//! Draws one window. First everything that can run a script is asked; then the cells are made with no call out.

use std::ops::Range;
use std::rc::Rc;

use nerve_protocol::ui::{Cell, Glyph, Grid, Region};

use super::found::{self, Found};
use super::memo::Memo;
use super::provider::{Providers, Span};
use super::{Epoch, Prompting, Screen, brackets, cells, gutter, line, rows};
use crate::extmark::Mark;
use crate::highlight::{self, Chunk, Palette, StyleId, builtin, matches::Matches};
use crate::mode::{Mode, Visual};
use crate::view::{self, Geometry, Top};
use crate::{BufferId, DisplayColumn, Editor, Position, Window, WindowId, fold, opt, option};

/// What a row of a window shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// This row of a line, from 0.
    Text(usize),
    Fold,
    /// A virtual line of the line, or a filler of diff mode above it. The number counts down to the next line of text.
    Filler(usize),
    /// A virtual line that starts at the window's edge.
    WideFiller,
    /// Nothing, or the mark for a line that does not fit.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct RowSource {
    pub line: usize,
    pub content: Content,
}

/// What the cells of every line of a window depend on.
#[derive(Clone, PartialEq)]
struct Shared {
    buffer: BufferId,
    /// Of options and highlights, and how often the screen was to be drawn anew.
    versions: [u64; 3],
    namespace: u32,
    size: (usize, usize),
    left: usize,
}

/// Everything that a window's cells depend on.
#[derive(Clone, PartialEq)]
struct Inputs {
    /// Of the text, its marks, the buffer's and the window's epoch, folds, matches and differences.
    versions: [u64; 7],
    shared: Shared,
    top: Top,
    is_current: bool,
    /// Only where something follows the cursor.
    cursor: Option<(Position, usize, Mode)>,
    visual: Option<(Visual, Option<DisplayColumn>)>,
    pattern: Option<usize>,
    search: Option<(Position, Position)>,
    bracket: Option<Position>,
    current_entry: Option<usize>,
}

/// The last drawing of a window.
#[derive(Default)]
pub(super) struct Drawn {
    inputs: Option<Inputs>,
    /// Keeps the address in `inputs` from being used again.
    _pattern: Option<Rc<nerve_pattern::Pattern>>,
    pub memo: Memo,
    pub grid: Grid,
    pub rows: Vec<RowSource>,
    /// The cursor's place where concealed text has moved it.
    pub cursor: Option<(usize, usize)>,
    /// For each row with concealed text: the column at which its text starts, and what each of its cells takes.
    pub widths: Vec<(usize, usize, Vec<usize>)>,
    pub namespace: u32,
    /// The style under all of the window's cells.
    pub background: StyleId,
    /// For 'statuscolumn', by row: what it is made from, and what a click on it does.
    pub gutter_parts: Vec<(usize, gutter::Parts)>,
    pub gutter_clicks: Vec<(usize, Vec<(usize, super::Click)>)>,
}

/// The line that QuickFixLine highlights in a buffer.
#[derive(Default)]
pub struct CurrentEntry(pub Option<usize>);

/// What was gathered for one line.
#[derive(Default)]
pub(super) struct Gathered {
    pub line: usize,
    pub spans: Vec<Span>,
    pub fold_text: Option<Vec<Chunk>>,
}

/// All that drawing the lines of one window needs.
pub(super) struct Scene<'a> {
    pub geometry: &'a Geometry<'a>,
    pub palette: Palette<'a>,
    pub ephemeral: &'a [Mark],
    pub found: Vec<Found>,
    pub selection: Option<line::Selection>,
    /// Whether 'cursorline' highlights the text, only the cursor's row of it, and the number.
    pub cursor_line: [bool; 3],
    /// The cells of 'colorcolumn'.
    pub color_columns: Vec<usize>,
    /// The cell of 'cursorcolumn'.
    pub cursor_column: Option<usize>,
    pub current_entry: Option<usize>,
}

/// What a row of a window showed when it was last drawn.
pub fn drawn_row(window: &Window, row: usize) -> Option<RowSource> {
    window.states.get::<Drawn>()?.rows.get(row).copied()
}

/// The column at which what shows at `column` of a row would be if nothing were concealed.
pub fn unconcealed_column(window: &Window, row: usize, column: usize) -> usize {
    let known = window.states.get::<Drawn>().and_then(|drawn| drawn.widths.iter().find(|(own, ..)| *own == row));
    let Some((_, start, widths)) = known.filter(|(_, start, _)| *start <= column) else { return column };
    let mut end = *start;
    let covering = widths.iter().position(|width| {
        end += width;
        end > column
    });
    start + covering.unwrap_or_else(|| widths.len() + column - end)
}

fn inputs(geometry: &Geometry<'_>, namespace: u32) -> Inputs {
    let (editor, window, settings) = (geometry.editor, geometry.window, &geometry.settings);
    let buffer = editor.buffers.get(window.buffer);
    let epoch =
        |states: Option<&crate::States>| states.and_then(|states| states.get::<Epoch>()).map_or(0, |epoch| epoch.0);
    let (is_current, pattern) = (window.id == editor.window_id(), found::search_pattern(editor));
    let visual = editor.visual.filter(|_| window.buffer == editor.buffer_id());
    // CurSearch does not count: it moves with a search, and otherwise only when the window is drawn anyway.
    let follows_cursor = (is_current && settings.conceal_level > 0)
        || settings.shows_relative_number
        || [opt::CURSORLINE, opt::CURSORCOLUMN].into_iter().any(|flag| window.option(flag))
        || crate::highlight::matches::of(editor, window.id).iter().any(|it| it.target.depends_on_positions());
    let cursor = if visual.is_some() { editor.window() } else { window };
    Inputs {
        versions: [
            buffer.map_or(0, crate::Buffer::changedtick),
            geometry.marks.map_or(0, |marks| marks.version),
            epoch(buffer.map(|buffer| &buffer.states)),
            epoch(Some(&window.states)),
            window.states.get::<fold::Folds>().map_or(0, |folds| folds.version),
            window.states.get::<Matches>().map_or(0, |matches| matches.version),
            geometry.diff.map_or(0, |side| side.version),
        ],
        shared: Shared {
            buffer: window.buffer,
            versions: [
                editor.options.generation,
                editor.highlights.version(),
                editor.states.get::<Screen>().map_or(0, |screen| screen.epoch),
            ],
            namespace,
            size: (window.width, geometry.height),
            left: window.view.left,
        },
        top: geometry.top(),
        is_current,
        cursor: (follows_cursor || visual.is_some()).then_some((cursor.cursor, cursor.cursor_offset, editor.mode)),
        visual: visual.map(|visual| (visual, cursor.wanted_column)),
        pattern: pattern.map(|pattern| Rc::as_ptr(&pattern).addr()),
        search: editor.states.get::<Prompting>().and_then(|prompting| prompting.search).filter(|_| is_current),
        bracket: brackets::at_cursor(geometry),
        current_entry: buffer.and_then(|buffer| buffer.states.get::<CurrentEntry>()?.0),
    }
}

/// The lines that show, each with the bytes of it that do, or with the lines of the closed fold that it starts.
fn shown_lines(geometry: &Geometry<'_>) -> Vec<(usize, Range<usize>, Option<Range<usize>>)> {
    let (mut shown, mut free) = (Vec::new(), geometry.height);
    for band in geometry.from(geometry.top()) {
        let Top { line, filler, skipped } = band.top;
        if free == 0 {
            break;
        } else if filler == 0 && band.rows > 0 {
            let (length, cells) = (geometry.line(line).len(), line::cells_shown(geometry, skipped, free));
            let layout = view::wrap::is_long(length).then(|| geometry.layout(line));
            let columns = layout.map_or(0..length, |layout| {
                layout.at_cell(cells.start).place.column..layout.at_cell(cells.end).next().column
            });
            shown.push((line, columns, geometry.fold(line)));
        }
        free = free.saturating_sub(band.rows);
    }
    shown
}

/// Asks the providers and 'foldtext'.
fn gather(editor: &mut Editor, id: WindowId, buffer: BufferId) -> (Vec<Gathered>, Vec<Mark>) {
    let shown = view::measure(editor, id, shown_lines).unwrap_or_default();
    let lines = shown
        .first()
        .zip(shown.last())
        .map_or(0..0, |(first, last)| first.0..last.2.as_ref().map_or(last.0 + 1, |fold| fold.end));
    let state = editor.state::<Providers>();
    state.ephemeral = Some((buffer, Vec::new()));
    let mut providers = state.started.clone();
    let gathered = editor.with_text_locked(|editor| {
        providers.retain(|provider| provider.window(editor, id, buffer, lines.clone()));
        let gather_line = |(line, columns, fold): (usize, Range<usize>, Option<Range<usize>>)| {
            let mut gathered = Gathered {
                line,
                spans: Vec::new(),
                fold_text: fold.and_then(|lines| fold::text_of(editor, id, lines)),
            };
            providers
                .iter()
                .for_each(|provider| provider.line(editor, id, buffer, line, columns.clone(), &mut gathered.spans));
            gathered
        };
        shown.into_iter().map(gather_line).collect()
    });
    (gathered, editor.state::<Providers>().ephemeral.take().map(|(_, marks)| marks).unwrap_or_default())
}

fn color_columns(geometry: &Geometry<'_>) -> Vec<usize> {
    let text_width = geometry.editor.buffer_option(geometry.window.buffer, opt::TEXTWIDTH);
    let column = |item: &str| {
        let base = if item.starts_with(['+', '-']) { Some(text_width).filter(|&width| width > 0)? } else { 0 };
        usize::try_from(base.checked_add(item.parse().ok()?)? - 1).ok()
    };
    geometry.window.option(opt::COLORCOLUMN).split(',').filter_map(column).collect()
}

impl<'a> Scene<'a> {
    fn new(geometry: &'a Geometry<'a>, inputs: &Inputs, gathered: &[Gathered], ephemeral: &'a [Mark]) -> Self {
        let window = geometry.window;
        let shown = shown_lines(geometry).into_iter().map(|(line, columns, _)| (line, columns)).collect::<Vec<_>>();
        let parts =
            if window.option(opt::CURSORLINE) { window.option(opt::CURSORLINEOPT) } else { option::Text::default() };
        let has = |part| option::has_item(&parts, part);
        let is_selecting = inputs.is_current && inputs.visual.is_some();
        Self {
            geometry,
            palette: geometry.editor.highlights.palette(inputs.shared.namespace),
            ephemeral,
            found: found::in_window(
                geometry,
                &shown,
                inputs.bracket.and_then(|own| brackets::pair(geometry, own, gathered)),
            ),
            selection: line::Selection::of(geometry, inputs.search),
            cursor_line: [
                (has("line") || has("both") || has("screenline")) && !is_selecting,
                has("screenline"),
                has("number") || has("both"),
            ],
            color_columns: color_columns(geometry),
            cursor_column: window.option(opt::CURSORCOLUMN).then(|| view::cursor_cell(geometry)),
            current_entry: inputs.current_entry,
        }
    }

    /// Fills the rows after the last line, or marks the last line as cut off.
    fn finish(&self, drawn: &mut Drawn, cut_from: Option<usize>) {
        let (fill, width, height) = (self.geometry.settings.fill, drawn.grid.width(), drawn.grid.height());
        let display = self.geometry.editor.option(opt::DISPLAY);
        let mark = Cell::new(fill.last_line, self.palette.style(builtin::NON_TEXT));
        let fill_from = |drawn: &mut Drawn, first: usize, cell: Cell| {
            drawn.rows.truncate(first);
            for row in first..height {
                drawn.grid.row_mut(row).fill(Cell::blank(cell.style));
                drawn.grid.write(row, 0, &[cell]);
                drawn.rows.push(RowSource { line: self.geometry.text.last_line(), content: Content::End });
            }
        };
        match cut_from {
            None => fill_from(
                drawn,
                drawn.rows.len(),
                Cell::new(fill.end_of_buffer, self.palette.style(builtin::END_OF_BUFFER)),
            ),
            Some(_) if option::has_item(&display, "truncate") => {
                fill_from(drawn, height - 1, mark);
                drawn.grid.write(height - 1, 0, &[mark; 3]);
            }
            Some(_) if option::has_item(&display, "lastline") => {
                let row = drawn.grid.row_mut(height - 1);
                let first = width.saturating_sub(3);
                let first = first - usize::from(first > 0 && row[first].is_continuation());
                row[first..].fill(mark);
            }
            Some(first) => {
                fill_from(drawn, first, Cell::blank(mark.style));
                (first..height).for_each(|row| drawn.grid.write(row, self.geometry.gutter.width, &[mark]));
            }
        }
    }

    /// Takes `grid` for its memory.
    fn draw(&self, gathered: &[Gathered], mut memo: Memo, mut grid: Grid) -> Drawn {
        let (geometry, top) = (self.geometry, self.geometry.top());
        grid.reset(geometry.window.width, geometry.height);
        let mut drawn = Drawn { grid, ..Drawn::default() };
        let (mut line, mut cut_from, nothing) = (top.line, None, Gathered::default());
        while drawn.rows.len() < geometry.height && line <= geometry.text.line_count() {
            rows::draw_filler(self, line, if line == top.line { top.filler } else { usize::MAX }, &mut drawn);
            if line < geometry.text.line_count() && drawn.rows.len() < geometry.height && !geometry.is_hidden(line) {
                let own = gathered.binary_search_by_key(&line, |it| it.line).map_or(&nothing, |index| &gathered[index]);
                let (first_row, skipped) = (drawn.rows.len(), if line == top.line { top.skipped } else { 0 });
                let is_whole = memo.draw_line(self, line, skipped, own, &mut drawn);
                cut_from = (!is_whole && line != top.line).then_some(first_row);
            }
            line = geometry.band_lines(line).end;
        }
        self.finish(&mut drawn, cut_from);
        drawn
    }
}

/// The usual gutter of a line's first row.
pub fn gutter_parts(editor: &Editor, id: WindowId, line: usize) -> Option<gutter::Parts> {
    let geometry = &Geometry::of(editor, id)?;
    Some(gutter::parts(
        &Scene::new(geometry, &inputs(geometry, 0), &[], &[]),
        RowSource { line, content: Content::Text(0) },
        false,
    ))
}

/// The style under all of a window's cells. It is plain where the UI's default colours are right.
fn background(editor: &Editor, window: &Window, palette: Palette<'_>) -> StyleId {
    let normal = match &window.float {
        Some(_) if palette.overrides(builtin::NORMAL_FLOAT) || !palette.overrides(builtin::NORMAL) => {
            palette.style(builtin::NORMAL_FLOAT)
        }
        _ if palette.overrides(builtin::NORMAL) => palette.style(builtin::NORMAL),
        _ => 0,
    };
    let is_dimmed = window.id != editor.window_id() && (normal == 0 || palette.overrides(builtin::NORMAL_NC));
    let normal = if is_dimmed { palette.over(normal, builtin::NORMAL_NC) } else { normal };
    match window.option(opt::WINBLEND) {
        blend @ 1.. if window.float.is_some() => palette.with_blend(normal, blend.min(100) as u8),
        _ => normal,
    }
}

/// Draws a window anew if it has changed. Gives its region of the screen if its text has scrolled.
pub(super) fn refresh(editor: &mut Editor, id: WindowId) -> Option<Region> {
    editor.highlights.drawing = None;
    let namespace = highlight::namespace_of(editor, id);
    let now = view::measure(editor, id, |geometry| inputs(geometry, namespace))?;
    let before = editor.windows.get(id)?.states.get::<Drawn>().and_then(|drawn| drawn.inputs.clone());
    if before.as_ref() == Some(&now) {
        return None;
    }
    let (gathered, ephemeral) = gather(editor, id, now.shared.buffer);
    let namespace = highlight::namespace_of(editor, id);
    // 'statuscolumn' can turn out wider than the room that it was given, which moves the text.
    let mut drawn = loop {
        let old = editor.windows.get_mut(id)?.state::<Drawn>();
        let (memo, grid) = (std::mem::take(&mut old.memo), std::mem::take(&mut old.grid));
        let mut drawn = {
            let geometry = &Geometry::of(editor, id)?;
            let now = inputs(geometry, namespace);
            let scene = Scene::new(geometry, &now, &gathered, &ephemeral);
            let is_alike = before.as_ref().is_some_and(|before| before.shared == now.shared);
            let mut drawn =
                Drawn { namespace, ..scene.draw(&gathered, if is_alike { memo } else { Memo::default() }, grid) };
            gutter::draw(&scene, &mut drawn);
            Drawn { inputs: Some(now), _pattern: found::search_pattern(geometry.editor), ..drawn }
        };
        if gutter::draw_status_column(editor, id, &mut drawn) {
            break drawn;
        }
    };
    let (window, palette) = (editor.windows.get(id)?, editor.highlights.palette(namespace));
    if window.option(opt::RIGHTLEFT) {
        (0..drawn.grid.height()).for_each(|row| cells::mirror(drawn.grid.row_mut(row)));
    }
    drawn.background = background(editor, window, palette);
    (0..drawn.grid.height()).for_each(|row| cells::underlay(palette, drawn.grid.row_mut(row), drawn.background));
    let ((row, column), is_split) = (window.text_origin(), window.float.is_none());
    let region = Region { rows: row..row + drawn.grid.height(), columns: column..column + drawn.grid.width() };
    editor.windows.get_mut(id)?.states.insert(drawn);
    // Lines that come or go move the rows below them just as scrolling does.
    before
        .filter(|before| is_split && (before.top != now.top || before.versions[..2] != now.versions[..2]))
        .map(|_| region)
}

/// Copies a split's cells to the screen.
pub(super) fn paint(window: &Window, screen: &mut Grid) {
    if let Some(drawn) = window.states.get::<Drawn>() {
        let (top, left) = window.text_origin();
        (0..drawn.grid.height()).for_each(|row| screen.write(top + row, left, drawn.grid.row(row)));
    }
}

pub(super) fn cursor_on_screen(editor: &Editor) -> (usize, usize) {
    let (window, (width, height)) = (editor.window(), crate::window::screen_size(editor));
    let moved = window.states.get::<Drawn>().and_then(|drawn| drawn.cursor);
    let (row, column) = moved
        .or_else(|| Geometry::of(editor, window.id).map(|geometry| view::cursor_in_window(&geometry)))
        .unwrap_or_default();
    let column = if window.option(opt::RIGHTLEFT) { window.width.saturating_sub(column + 1) } else { column };
    let (top, left) = window.text_origin();
    if let Some(place) =
        brackets::flashed(editor).and_then(|position| view::screen_position(editor, window.id, position))
    {
        return (place.row, place.first);
    }
    ((top + row).min(height - 1), (left + column).min(width - 1))
}

/// The cell for a mark such as `<` that stands in for text.
pub(super) fn marker(palette: Palette<'_>, glyph: Glyph) -> Cell {
    Cell::new(glyph, palette.style(builtin::NON_TEXT))
}
