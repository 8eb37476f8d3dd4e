//! What part of its buffer a window shows.

mod bind;
mod geometry;
mod keys;
mod motion;
mod position;
mod reveal;
mod scroll;
mod settings;
pub mod wrap;

use std::cell::RefCell;
use std::rc::Rc;

pub use bind::follow_bound_windows;
pub use geometry::{Band, Bottom, Geometry, Gutter, Top};
pub use position::{
    ScreenPlace, cells, column_at, cursor_cell, cursor_in_window, line_width, position_at, screen_position,
};
pub use reveal::{center, scroll_to_cursor, show_cursor};
pub use scroll::{scroll_columns, scroll_lines, scroll_pages};
pub use settings::{FillCharacters, ListCharacters, Settings};

use crate::edit::{Cause, Change};
use crate::mode::Mode;
use crate::{BufferId, Editor, Position, Window, WindowId, fold, hook, opt};
use wrap::{Checkpoints, Inline, LineLayout, Shape};

/// The checkpoints of one long line, with all that they depend on but its text.
struct LongLine {
    buffer: BufferId,
    line: usize,
    shape: Shape,
    inline: Vec<Inline>,
    prefix: usize,
    checkpoints: Checkpoints,
}

#[derive(Default)]
pub struct View {
    /// The first line that shows.
    pub top: usize,
    /// The filler rows above it that show.
    pub filler: usize,
    /// The cells of it that are scrolled away, with 'wrap'.
    pub skip: usize,
    /// The first cell that shows, without 'wrap'.
    pub left: usize,
    /// The cells that 'statuscolumn' has needed beyond those of the usual gutter.
    pub status_column_growth: usize,
    /// The cursor's row after the last change of height, and its share of the height before the first of a run of them.
    share: Option<(usize, f64)>,
    /// What the top was last chosen for. It stands until some of that changes, even where 'scrolloff' is not met.
    settled: Option<reveal::Situation>,
    /// The cursor when 'splitkeep' kept the text in place. While it stays there the view does not follow it; once the
    /// window is current, it follows the view.
    held: Option<Position>,
    settings: RefCell<Option<Rc<Settings>>>,
    long_lines: RefCell<Vec<LongLine>>,
}

impl View {
    pub(crate) fn for_new_window(&self) -> Self {
        Self {
            top: self.top,
            filler: self.filler,
            skip: self.skip,
            left: self.left,
            share: self.share,
            ..Self::default()
        }
    }

    pub(crate) fn is_held(&self) -> bool {
        self.held.is_some()
    }

    fn checkpoints(&self, buffer: BufferId, line: usize, layout: &LineLayout<'_>) -> Checkpoints {
        const MOST_KEPT: usize = 256;
        let mut known = self.long_lines.borrow_mut();
        let own = known.iter().position(|it| (it.buffer, it.line) == (buffer, line)).map(|index| known.remove(index));
        let own =
            own.filter(|it| it.shape == *layout.shape && it.inline == layout.inline && it.prefix == layout.prefix);
        if known.len() >= MOST_KEPT {
            known.remove(0);
        }
        let (shape, inline) = (layout.shape.clone(), layout.inline.clone());
        let own = own.unwrap_or(LongLine {
            buffer,
            line,
            shape,
            inline,
            prefix: layout.prefix,
            checkpoints: Checkpoints::default(),
        });
        known.push_mut(own).checkpoints.clone()
    }
}

pub fn settings_of(editor: &Editor, window: &Window) -> Rc<Settings> {
    let mut cached = window.view.settings.borrow_mut();
    cached.take_if(|settings| settings.key != (editor.options.generation, window.buffer));
    cached.get_or_insert_with(|| Rc::new(Settings::read(editor, window.id, window.buffer))).clone()
}

/// Brings the folds of a window up to date and looks at its geometry.
pub fn measure<T>(editor: &mut Editor, window: WindowId, look: impl FnOnce(&Geometry<'_>) -> T) -> Option<T> {
    fold::update(editor, window);
    Geometry::of(editor, window).map(|geometry| look(&geometry))
}

/// Scrolls a window to the top that `choose` gives. Returns whether that is another.
fn choose_top(editor: &mut Editor, id: WindowId, choose: impl FnOnce(&Geometry<'_>) -> Top) -> bool {
    let chosen = measure(editor, id, |geometry| {
        let top = choose(geometry);
        (top, geometry.shape.row_start(top.skipped), top != geometry.top())
    });
    let Some(((top, skip, has_moved), window)) = chosen.zip(editor.windows.get_mut(id)) else { return false };
    (window.view.top, window.view.filler, window.view.skip) = (top.line, top.filler, skip);
    has_moved
}

/// The first line that does not show whole; the line count if the last one does.
pub fn bottom_line(editor: &mut Editor, window: WindowId) -> usize {
    measure(editor, window, |geometry| geometry.bottom(geometry.top()).line).unwrap_or(0)
}

/// The cells that a window has for text.
pub fn text_width(editor: &Editor, window: WindowId) -> usize {
    Geometry::of(editor, window).map_or(0, |geometry| geometry.window.width.saturating_sub(geometry.gutter.width))
}

/// Starts afresh in a window that was given another buffer. The cursor comes to the middle when it is next shown.
pub fn reset(editor: &mut Editor, id: WindowId) {
    if let Some(window) = editor.windows.get_mut(id) {
        window.view = View::default();
    }
    fold::follow_buffer(editor, id);
    crate::window::arrange(editor);
}

/// Lets `resize` change a window's size, and scrolls as 'splitkeep' says: by default the cursor keeps its share of
/// the height.
pub(crate) fn keeping_place(editor: &mut Editor, id: WindowId, resize: impl FnOnce(&mut Window)) {
    let Some(geometry) = Geometry::of(editor, id) else { return };
    let height = geometry.height;
    let row = position::cursor_row(&geometry, geometry.top());
    let share = match geometry.window.view.share {
        Some((known, share)) if known == row || height <= 1 => share,
        _ => (row as f64 + 0.5) / height.max(1) as f64,
    };
    let keeps_cursor = &*editor.option(opt::SPLITKEEP) == "cursor";
    drop(geometry);
    let Some(window) = editor.windows.get_mut(id) else { return };
    resize(window);
    let new_height = window.text_height();
    if new_height == height {
        return;
    }
    window.options.local.store(opt::SCROLL, (new_height as i64 / 2).max(1));
    let Some(geometry) = Geometry::of(editor, id).filter(|_| new_height > 0) else { return };
    let (mut top, held) = (geometry.top(), (!keeps_cursor).then_some(geometry.window.cursor));
    if keeps_cursor && (new_height < geometry.text.line_count() || top.line > 0) {
        top = reveal::with_cursor_at(&geometry, ((share * new_height as f64).ceil() as usize).saturating_sub(1));
    }
    let (skip, row) = (geometry.shape.row_start(top.skipped), position::cursor_row(&geometry, top));
    drop(geometry);
    if let Some(Window { view, .. }) = editor.windows.get_mut(id) {
        (view.top, view.filler, view.skip, view.share, view.held) =
            (top.line, top.filler, skip, Some((row, share)), held);
    }
}

/// Scrolls a window whose top edge has moved down by `rows`, so that its text stays on the same rows of the screen.
pub(crate) fn keep_on_screen(editor: &mut Editor, id: WindowId, rows: isize) {
    if let Some(top) = Geometry::of(editor, id).map(|geometry| scroll::moved(&geometry, geometry.top(), rows, true))
        && let Some(window) = editor.windows.get_mut(id)
    {
        (window.view.top, window.view.filler, window.view.skip) = (top.line, top.filler, 0);
    }
}

/// Whether 'concealcursor' has the current mode.
pub fn conceals_cursor_line(geometry: &Geometry<'_>) -> bool {
    let letter = match geometry.editor.mode {
        Mode::CommandLine => 'c',
        Mode::Typing(_) => 'i',
        _ if geometry.editor.visual.is_some() => 'v',
        _ => 'n',
    };
    geometry.window.option(opt::CONCEALCURSOR).contains(letter)
}

/// The cells up to the end of what 'formatlistpat' matches at the start of `text`.
fn list_marker_width(geometry: &Geometry<'_>, text: &[u8]) -> Option<usize> {
    let source = geometry.editor.buffer_option(geometry.window.buffer, opt::FORMATLISTPAT);
    let end = crate::highlight::matches::match_end(geometry.editor, &source, text)?;
    Some(LineLayout::new(&geometry.shape, &text[..end], Vec::new(), 0).width())
}

/// Keeps each window on the lines that it shows when lines above them come or go.
fn follow_edit(editor: &mut Editor, change: &Change<'_>) {
    let current = editor.window_id();
    for window in editor.windows.iter_mut() {
        let first = change.edits.iter().next().map_or(Position::default(), |edit| edit.start);
        let mut long_lines = window.view.long_lines.borrow_mut();
        long_lines.retain(|it| it.buffer != change.buffer || it.line <= first.line);
        for long in long_lines.iter().filter(|it| (it.buffer, it.line) == (change.buffer, first.line)) {
            wrap::forget_from(&long.checkpoints, first.column);
        }
        drop(long_lines);
        if window.buffer == change.buffer && change.cause != Cause::Reset && first.line < window.view.top {
            let moved = change.move_mark(Position::line_start(window.view.top));
            if window.id != current || !moved.is_deleted {
                window.view.top = moved.position.line.min(change.after.last_line());
            }
        }
    }
}

hook!(Changed(follow_edit));
