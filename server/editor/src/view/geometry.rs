//! How many rows each line takes in a window: the one source of heights for scrolling and for drawing.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nerve_text::{LineReader, character};

use super::settings::Settings;
use super::wrap::{self, Inline, LineLayout, Shape};
use crate::extmark::{self, Entry, Extmarks, Lines, Namespaces, Placement, VirtualLines};
use crate::highlight::{self, Chunk};
use crate::{Editor, Position, Rope, Window, WindowId, diff, fold, render};

/// The cells of each column to the left of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gutter {
    /// For the `:` or `/` of the command-line window.
    pub prompt: usize,
    pub folds: usize,
    pub signs: usize,
    /// With the space after the number.
    pub number: usize,
    pub width: usize,
}

/// The first thing that a window shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Top {
    pub line: usize,
    /// The filler rows above the line that show.
    pub filler: usize,
    /// The rows of the line that are scrolled away.
    pub skipped: usize,
}

/// The unit of scrolling: the text of a line, a closed fold, or one filler row.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// The top of a window that starts with it.
    pub top: Top,
    pub rows: usize,
}

/// Where a window's content ends.
#[derive(Clone, Copy, Debug)]
pub struct Bottom {
    /// The first line that does not show whole.
    pub line: usize,
    /// The rows that lines before it leave free.
    pub free_rows: usize,
}

/// A window as it is at this moment. Folds must have been brought up to date.
pub struct Geometry<'a> {
    pub editor: &'a Editor,
    pub window: &'a Window,
    pub text: &'a Rope,
    pub settings: Rc<Settings>,
    pub gutter: Gutter,
    pub shape: Shape,
    pub height: usize,
    pub marks: Option<&'a Extmarks>,
    pub folds: Option<fold::Closed<'a>>,
    pub diff: Option<&'a diff::Side>,
    may_hide_lines: bool,
    reader: RefCell<LineReader<'a>>,
}

impl<'a> Geometry<'a> {
    pub fn of(editor: &'a Editor, id: WindowId) -> Option<Self> {
        let window = editor.windows.get(id)?;
        let buffer = editor.buffers.get(window.buffer)?;
        let (settings, text, marks) =
            (super::settings_of(editor, window), buffer.text(), buffer.states.get::<Extmarks>());
        let has_prompt = crate::cmdline::window::kind_in(editor, id).is_some();
        let gutter = gutter(window, &settings, text, marks, has_prompt.into());
        let first_width = window.width.saturating_sub(gutter.width).max(1);
        let next_width = first_width + if settings.wraps_into_number { gutter.number } else { 0 };
        let hides = || marks.is_some_and(|marks| marks.counts.concealed_lines > 0) || render::has_providers(editor);
        Some(Self {
            editor,
            window,
            text,
            gutter,
            shape: Shape { first_width, next_width, ..settings.shape.clone() },
            height: window.text_height(),
            marks,
            folds: fold::Closed::of(window),
            diff: diff::side(window),
            may_hide_lines: settings.conceal_level >= 2 && hides(),
            reader: RefCell::new(text.line_reader()),
            settings,
        })
    }

    pub fn top(&self) -> Top {
        let view = &self.window.view;
        let line = self.band_lines(view.top.min(self.text.last_line())).start;
        let skipped = if view.skip == 0 { 0 } else { self.shape.row_of(view.skip) };
        let skipped = skipped.min(self.text_rows(line, skipped + 1).saturating_sub(1));
        Top { line, filler: if view.filler == 0 { 0 } else { view.filler.min(self.filler(line)) }, skipped }
    }

    pub fn line(&self, line: usize) -> &'a [u8] {
        self.reader.borrow_mut().line(line)
    }

    /// Whether a mark is drawn in this window.
    pub fn shows(&self, entry: &Entry) -> bool {
        let scope = || self.editor.states.get::<Namespaces>()?.windows.get(&entry.namespace);
        !entry.is_invalid && scope().is_none_or(|windows| windows.contains(&self.window.id))
    }

    /// Visits the marks that start in `line` and are drawn here.
    pub fn marks_in(&self, line: usize, mut visit: impl FnMut(nerve_text::mark_tree::Span, &'a Entry)) {
        if let Some(marks) = self.marks {
            marks.starting_in(Position::line_start(line), Position { line, ..extmark::END }, false, |span, entry| {
                if entry.decoration.extras.is_some() && self.shows(entry) {
                    visit(span, entry);
                }
                true
            });
        }
    }

    /// The inline virtual texts of a line, in the order in which they are drawn.
    pub fn inline_texts(&self, line: usize) -> Vec<(Inline, &'a Entry)> {
        let mut texts = Vec::new();
        if self.marks.is_some_and(|marks| marks.counts.inline > 0) {
            self.marks_in(line, |span, entry| {
                if let Some(text) = entry.decoration.virtual_text().filter(|text| text.placement == Placement::Inline) {
                    let width = highlight::width_of(&text.chunks);
                    texts.push((Inline { column: span.start.column, width, right_gravity: span.right_gravity }, entry));
                }
            });
            texts.sort_by_key(|(inline, entry)| (inline.column, entry.decoration.priority));
        }
        texts
    }

    pub fn layout(&self, line: usize) -> LineLayout<'_> {
        let text = self.line(line);
        let inline: Vec<_> = self.inline_texts(line).into_iter().map(|(inline, _)| inline).collect();
        let marker = self
            .shape
            .break_indent
            .filter(|options| options.list != 0)
            .and_then(|_| super::list_marker_width(self, text));
        let mut layout = LineLayout::new(&self.shape, text, inline, self.shape.indent_for(text, marker));
        if wrap::is_long(text.len()) {
            layout.checkpoints = Some(self.window.view.checkpoints(self.window.buffer, line, &layout));
        }
        layout
    }

    /// The lines of the closed fold that holds `line`.
    pub fn fold(&self, line: usize) -> Option<Range<usize>> {
        let lines = self.folds.as_ref()?.at(line, |line, most| self.rows_if_wrapped(line, most))?;
        Some(lines.start..lines.end.min(self.text.line_count()))
    }

    /// What a line counts for 'foldminlines', up to `most`: its rows, also in a window that does not wrap.
    pub fn rows_if_wrapped(&self, line: usize, most: usize) -> usize {
        let (layout, width) = (self.layout(line), self.shape.first_width);
        if self.shape.wraps {
            layout.rows(most)
        } else {
            layout.at_cell(width.saturating_mul(most)).end.div_ceil(width).max(1).min(most)
        }
    }

    /// The lines that scroll as one with `line`.
    pub fn band_lines(&self, line: usize) -> Range<usize> {
        self.fold(line).unwrap_or(line..line + 1)
    }

    /// Whether `conceal_lines` takes the line off the screen.
    pub fn is_hidden(&self, line: usize) -> bool {
        let is_current = self.window.id == self.editor.window_id();
        if !self.may_hide_lines || (is_current && line == self.window.cursor.line && !super::conceals_cursor_line(self))
        {
            return false;
        }
        let mut is_hidden = render::provider_hides(self.editor, self.window.buffer, line);
        if let Some(marks) = self.marks.filter(|marks| marks.counts.concealed_lines > 0) {
            marks.overlapping(Position::line_start(line), Position { line, ..extmark::END }, |_, entry| {
                is_hidden |=
                    entry.decoration.extras.as_ref().is_some_and(|extras| extras.conceals_lines) && self.shows(entry);
                !is_hidden
            });
        }
        is_hidden
    }

    /// The rows of a line's text, up to `most`: one for a closed fold, none if it is hidden.
    pub fn text_rows(&self, line: usize, most: usize) -> usize {
        if self.is_hidden(line) {
            return 0;
        } else if !self.shape.wraps || self.fold(line).is_some() {
            return 1;
        }
        let text = self.line(line);
        let is_short = text.len() < self.shape.first_width && self.marks.is_none_or(|marks| marks.counts.inline == 0);
        if is_short && character::plain_prefix(text) == text.len() { 1 } else { self.layout(line).rows(most.max(1)) }
    }

    /// Visits the virtual lines between `line` and the one before it.
    pub fn virtual_lines(&self, line: usize, mut visit: impl FnMut(&VirtualLines, &[Vec<Chunk>])) {
        if self.marks.is_none_or(|marks| marks.counts.virtual_lines == 0) {
            return;
        }
        for (owner, above) in [(line.wrapping_sub(1), false), (line, true)] {
            if owner >= self.text.line_count() || self.fold(owner).is_some() || self.is_hidden(owner) {
                continue;
            }
            self.marks_in(owner, |_, entry| {
                match entry.decoration.virtual_lines().filter(|lines| lines.above == above) {
                    Some(lines @ VirtualLines { source: Lines::Fixed(rows), .. }) => visit(lines, rows),
                    Some(lines @ VirtualLines { source: Lines::Lazy(lay_out), .. }) => {
                        let shown = self.window.view.left..self.window.view.left + self.shape.first_width;
                        visit(lines, &lay_out(self.editor, self.window.buffer, owner, shown));
                    }
                    None => {}
                }
            });
        }
    }

    /// The rows of virtual lines and of diff mode above `line`, which may be the one after the last.
    pub fn filler(&self, line: usize) -> usize {
        let mut rows = self.diff.map_or(0, |side| side.filler(line));
        self.virtual_lines(line, |_, lines| rows += lines.len());
        rows
    }

    /// The band of a line's text. It is never counted higher than the window.
    pub fn band(&self, line: usize) -> Band {
        let line = self.band_lines(line).start;
        Band { top: Top { line, ..Top::default() }, rows: self.text_rows(line, self.height) }
    }

    fn band_before(&self, top: Top) -> Option<Band> {
        if top.filler < self.filler(top.line) {
            return Some(Band { top: Top { filler: top.filler + 1, skipped: 0, ..top }, rows: 1 });
        }
        Some(self.band(top.line.checked_sub(1)?))
    }

    fn band_after(&self, top: Top) -> Option<Band> {
        let (line, filler) = match top.filler {
            0 => Some(self.band_lines(top.line).end)
                .filter(|&next| next < self.text.line_count())
                .map(|next| (next, self.filler(next)))?,
            filler => (top.line, filler - 1),
        };
        Some(self.band_at(Top { line, filler, skipped: 0 }))
    }

    fn band_at(&self, top: Top) -> Band {
        let text_rows = || self.text_rows(top.line, self.height + top.skipped).saturating_sub(top.skipped);
        Band { top, rows: if top.filler > 0 { 1 } else { text_rows() } }
    }

    /// The bands above `top`, nearest first.
    pub fn above(&self, top: Top) -> impl Iterator<Item = Band> + Clone {
        std::iter::successors(self.band_before(top), |band| self.band_before(band.top))
    }

    /// The bands from `top` down.
    pub fn from(&self, top: Top) -> impl Iterator<Item = Band> + Clone {
        std::iter::successors(Some(self.band_at(top)), |band| self.band_after(band.top))
    }

    /// The bands below the text of `line`.
    pub fn below(&self, line: usize) -> impl Iterator<Item = Band> + Clone {
        self.from(self.band(line).top).skip(1)
    }

    pub fn bottom(&self, top: Top) -> Bottom {
        let (mut used, mut whole) = (0, 0);
        for band in self.from(top) {
            used += band.rows;
            if used > self.height {
                return Bottom { line: band.top.line, free_rows: self.height - whole };
            } else if band.top.filler == 0 {
                whole = used;
            }
        }
        Bottom { line: self.text.line_count(), free_rows: self.height - used }
    }

    /// The rows from the top of the window to the first of `line`'s text, or `most` if that is less.
    /// For the top line itself it is 0 even if rows of it are scrolled away.
    pub fn rows_above(&self, top: Top, line: usize, most: usize) -> usize {
        let (own, mut rows) = (self.band(line).top, 0);
        for band in self
            .from(top)
            .take_while(|band| band.top.line < own.line || (band.top.line == own.line && band.top.filler > 0))
        {
            rows += band.rows;
            if rows >= most {
                return most;
            }
        }
        rows
    }
}

fn gutter(window: &Window, settings: &Settings, text: &Rope, marks: Option<&Extmarks>, prompt: usize) -> Gutter {
    let sign_texts = marks.map_or(0, |marks| marks.counts.sign_texts);
    let signs = match (settings.signs, marks) {
        ((least, most @ 2..), Some(marks)) if least < most && sign_texts > 1 => marks.most_signs().clamp(least, most),
        ((least, most), _) => sign_texts.clamp(least, most),
    };
    let folds = match settings.fold_column {
        (least, most) if least < most => fold::deepest(window).min(most),
        (_, fixed) => fixed,
    };
    let largest = if settings.shows_number { text.line_count() } else { window.text_height() };
    let least_digits = if settings.has_signs_in_number && sign_texts > 0 { 2 } else { 1 };
    let digits = (largest.max(1).ilog10() as usize + 1).max(settings.number_width.saturating_sub(1)).max(least_digits);
    let number = if settings.shows_number || settings.shows_relative_number { digits + 1 } else { 0 };
    let folds = folds.min(window.width.saturating_sub(1));
    let own = if settings.status_column.is_empty() {
        number
    } else {
        number.min(settings.number_width) + window.view.status_column_growth
    };
    let width = prompt + folds + 2 * signs + own;
    Gutter { prompt, folds, signs: 2 * signs, number, width }
}
