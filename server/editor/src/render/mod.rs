//! Drawing the screen.
//!
//! [`redraw`] draws each window into a grid of its own, unless nothing that it depends on has changed, and puts them
//! together. [`flush`] lays the message area over that and sends UIs the difference from the last frame.

mod bars;
mod bottom;
mod brackets;
mod cells;
mod command;
mod float;
mod format;
mod found;
mod gutter;
mod items;
mod line;
mod memo;
mod menu;
mod menu_items;
mod provider;
mod rows;
mod surface;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

pub use bars::{Bar, Click, click_at, titles};
pub use bottom::{CommandLine, command_line_rows, has_ruler_in_last_row, indicators};
pub use cells::wrap_chunks;
pub use format::{Formatted, Request, format};
pub use menu::{Menu, MenuAnchor, MenuPlace, place as menu_place};
pub use menu_items::MenuItems;
use nerve_protocol::ui::{Grid, Region};
pub use provider::{Provider, Span, add_ephemeral, has_providers, provider_hides, set_provider};
pub use window::{Content, CurrentEntry, RowSource, drawn_row, gutter_parts, unconcealed_column};

use crate::highlight::{Chunk, builtin};
use crate::input::Key;
use crate::{BufferId, Editor, Position, WindowId, diff, fold, message, opt, ui, view};

/// What the modes that read a line or complete a word want shown.
#[derive(Default)]
pub struct Prompting {
    pub command_line: Option<CommandLine>,
    pub menu: Option<Menu>,
    /// In place of the mode's name, as in "Keyword completion (^N^P)", and what follows it, as in "match 1 of 2".
    pub mode_text: Option<(String, Option<Chunk>)>,
    /// The match that 'incsearch' shows.
    pub search: Option<(Position, Position)>,
    /// The pattern that is being typed, highlighted in place of the last one.
    pub pattern: Option<Rc<nerve_pattern::Pattern>>,
    /// The lines in which that is highlighted, if not all.
    pub pattern_lines: Option<std::ops::Range<usize>>,
    /// Shown at the cursor while Insert mode waits for more keys.
    pub awaited: Option<char>,
    /// Whether the last command line was left without being entered.
    pub was_cancelled: bool,
}

impl Prompting {
    pub fn end_search(&mut self) {
        (self.search, self.pattern, self.pattern_lines) = (None, None, None);
    }
}

/// Shows `sign` at the cursor, and `key` as 'showcmd' does, while `read` waits for the keys that follow it.
pub fn awaiting<T>(editor: &mut Editor, key: Key, sign: char, read: impl FnOnce(&mut Editor) -> T) -> T {
    if editor.input.has_pending() || editor.input.is_in_normal_command() {
        return read(editor);
    }
    redraw(editor);
    editor.input.shown.push(key);
    editor.state::<Prompting>().awaited = Some(sign);
    let result = read(editor);
    editor.state::<Prompting>().awaited = None;
    editor.input.shown.clear();
    result
}

/// The last drawing.
#[derive(Default)]
pub struct Screen {
    /// The splits and their bars, without floats, the popup menu and the message area.
    base: Grid,
    /// The whole of it.
    pub frame: Grid,
    pub cursor: (usize, usize),
    pub menu: Option<MenuPlace>,
    scrolled: Vec<Region>,
    /// Grow when everything, or every status line, is to be drawn anew.
    epoch: u64,
    bar_epoch: u64,
    is_drawing: bool,
}

/// Grows when a buffer or a window is to be drawn anew for a reason that the editor cannot see.
#[derive(Default)]
struct Epoch(u64);

/// Has everything drawn anew at the next redraw.
pub fn invalidate(editor: &mut Editor) {
    editor.state::<Screen>().epoch += 1;
}

/// Has the windows on `buffer` drawn anew, as when a provider would now answer otherwise.
pub fn invalidate_buffer(editor: &mut Editor, buffer: BufferId) {
    if let Some(buffer) = editor.buffers.get_mut(buffer) {
        buffer.state::<Epoch>().0 += 1;
    }
}

pub fn invalidate_window(editor: &mut Editor, window: WindowId) {
    if let Some(window) = editor.windows.get_mut(window) {
        window.state::<Epoch>().0 += 1;
    }
}

/// Has status lines, window bars and the tab line evaluated anew.
pub fn invalidate_bars(editor: &mut Editor) {
    editor.state::<Screen>().bar_epoch += 1;
}

/// Brings the screen up to date, after a hit-enter prompt if messages call for one. Each mode calls it before it waits.
pub fn redraw(editor: &mut Editor) {
    if editor.state::<Prompting>().command_line.is_some() {
        bottom::make_room_for_command_line(editor);
    } else {
        message::prompt_if_needed(editor);
        if editor.input.has_typeahead() && editor.state::<message::Area>().is_held {
            return;
        }
        bottom::settle(editor);
        editor.states.insert(message::InCallback(true));
    }
    settle_views(editor);
    crate::window::announce_scrolling(editor);
    // Without a UI, drawing matters only for the scripts that it runs.
    if ui::is_attached(editor) || provider::has_scripted(editor) || !editor.option(opt::TABLINE).is_empty() {
        draw(editor);
    }
}

fn settle_views(editor: &mut Editor) {
    diff::update(editor);
    fold::follow_cursor(editor);
    view::scroll_to_cursor(editor);
    view::follow_bound_windows(editor);
}

/// Redraws at once and sends the result, as `:redraw` does. Messages that have scrolled the screen go unprompted.
pub fn redraw_now(editor: &mut Editor) {
    bottom::settle(editor);
    settle_views(editor);
    draw(editor);
    flush(editor);
}

/// Redraws at once and sends the result, and leaves messages as they are.
pub fn refresh(editor: &mut Editor) {
    if ui::is_attached(editor) {
        draw(editor);
        flush(editor);
    }
}

/// Draws all that lies under the message area.
fn draw(editor: &mut Editor) {
    if std::mem::replace(&mut editor.state::<Screen>().is_drawing, true) {
        return;
    }
    let modifiers = std::mem::take(&mut editor.modifiers);
    let work = |editor: &mut Editor| {
        ui::external::update(editor);
        ui::tell_listeners(editor);
        draw_base(editor);
    };
    // Drawing comes before every read of a key, so a fault in it must not keep the user from saving.
    if catch_unwind(AssertUnwindSafe(|| editor.unprotected(work))).is_err() {
        editor.reset_after_panic();
        message::status(editor, "E685: Internal error while drawing; see the log");
    }
    editor.modifiers = modifiers;
    editor.state::<Screen>().is_drawing = false;
}

fn draw_base(editor: &mut Editor) {
    provider::start_frame(editor);
    let mut windows = editor.windows.in_current_tab();
    windows.retain(|&id| {
        editor.windows.get(id).is_some_and(|window| window.float.as_ref().is_none_or(|float| !float.is_hidden))
    });
    windows.iter().for_each(|&id| view::show_cursor(editor, id));
    // Floats that hang on text follow it.
    if !editor.windows.current_tab().floats.is_empty() {
        crate::window::arrange(editor);
        float::raise(editor);
    }
    let scrolled: Vec<_> = windows.iter().filter_map(|&id| window::refresh(editor, id)).collect();
    bars::refresh(editor, &windows);
    provider::end_frame(editor);

    let (width, height) = crate::window::screen_size(editor);
    let mut base = std::mem::take(&mut editor.state::<Screen>().base);
    base.reset(width, height);
    bars::paint_tab_line(editor, &mut base);
    for window in windows.iter().filter_map(|&id| editor.windows.get(id)).filter(|window| window.float.is_none()) {
        if !ui::is_external(editor, ui::Extension::MultiGrid) {
            window::paint(window, &mut base);
        }
        bars::paint_edges(editor, window, &mut base);
    }
    bars::paint_global_status(editor, &mut base);
    let menu = menu::place(editor);
    let cursor = window::cursor_on_screen(editor);
    let screen = editor.state::<Screen>();
    (screen.base, screen.cursor, screen.menu) = (base, cursor, menu);
    screen.scrolled.extend(scrolled);
}

/// Lays floats and the message area over the last drawing.
fn compose(editor: &mut Editor) -> (Grid, (usize, usize)) {
    let (size, screen) = (crate::window::screen_size(editor), editor.state::<Screen>());
    if (screen.base.width(), screen.base.height()) != size {
        draw(editor);
    }
    let screen = editor.state::<Screen>();
    let (mut frame, cursor, menu) = (std::mem::take(&mut screen.frame), screen.cursor, screen.menu);
    frame.copy_from(&screen.base);
    let base = std::mem::take(&mut screen.base);
    let mut layers = float::Layers { screen: &mut frame, splits: &base };
    float::paint_layers(editor, &mut layers, menu.as_ref(), 0..crate::window::Float::ABOVE_MESSAGES);
    if let Some(sign) = editor.state::<Prompting>().awaited {
        let is_typed = !matches!(sign, '"' | '^' | '?');
        let style = if is_typed { 0 } else { editor.highlights.palette(0).style(builtin::SPECIAL_KEY) };
        layers.screen.overlay(cursor.0, cursor.1, &cells::of_text(sign.to_string(), style));
    }
    let cursor = bottom::paint(editor, layers.screen).cursor.unwrap_or(cursor);
    float::paint_layers(editor, &mut layers, menu.as_ref(), crate::window::Float::ABOVE_MESSAGES..usize::MAX);
    editor.state::<Screen>().base = base;
    (frame, cursor)
}

/// Sends what is drawn, with pending messages and 'showcmd'. Called before every wait for a key.
pub fn flush(editor: &mut Editor) {
    if editor.state::<Screen>().is_drawing {
        return;
    }
    ui::external::update(editor);
    if ui::tell_listeners(editor) && ui::is_attached(editor) {
        draw(editor);
    }
    if ui::is_attached(editor) {
        let (frame, cursor) = compose(editor);
        let scrolled = std::mem::take(&mut editor.state::<Screen>().scrolled);
        match ui::is_external(editor, ui::Extension::MultiGrid).then(|| surface::all(editor)).flatten() {
            Some((surfaces, cursor)) => ui::multigrid::present(editor, &surfaces, cursor),
            None => ui::present(editor, &frame, cursor, &scrolled),
        }
        editor.state::<Screen>().frame = frame;
    }
}

/// The screen as it was last drawn, with the cursor's row and column. Without a UI it is drawn now.
pub fn snapshot(editor: &mut Editor) -> (Grid, (usize, usize)) {
    if !ui::is_attached(editor) {
        draw(editor);
    }
    compose(editor)
}
