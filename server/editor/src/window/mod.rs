//! Windows and tab pages.

mod arrange;
mod close;
mod command;
mod float;
mod focus;
mod keys;
pub mod layout;
mod number;
mod preview;
mod split;
mod tab;
mod watch;

use std::{any::Any, path::PathBuf};

pub use arrange::{
    arrange, drag, equalize, has_global_status_line, has_tab_line, restore_sizes, screen_size, set_size,
};
pub use close::{close, hide, is_last, only};
pub use command::enter_preview;
pub use float::{Align, Border, Float, Label, Relative, keep_minimal, make_floating, make_minimal, open_float};
pub use focus::{enter, fixed_buffer_error, show_in, show_unentered, with_buffer, with_window};
pub use keys::{neighbor, run_key};
pub use layout::Axis;
pub use number::{find, find_in_tab, find_tab};
pub use split::{Split, move_beside, open, split, split_beside, with_passing_split};
pub use tab::{close_tab, enter_tab, new_tab};
pub use watch::announce_scrolling;

use crate::option::{Options, WindowOptions};
use crate::{BufferId, Dict, DisplayColumn, Position, States, mark::Jumps, view::View};
use layout::{Frame, Pair};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WindowId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TabId(pub u32);

pub struct Window {
    pub id: WindowId,
    pub tab: TabId,
    pub buffer: BufferId,
    pub cursor: Position,
    /// Cells from the cursor into a tab or past the line's end, with 'virtualedit'.
    pub cursor_offset: usize,
    /// The column that `j` and `k` aim for; none means the cursor's own.
    pub wanted_column: Option<DisplayColumn>,
    pub view: View,
    /// The top left corner on the screen, that of the border if there is one.
    pub row: usize,
    pub column: usize,
    /// With the gutter and the window bar, but without status line, separator and border.
    pub width: usize,
    pub height: usize,
    pub has_winbar: bool,
    /// Whether the row below it is its own: a status line, or under a global status line a separator.
    pub has_row_below: bool,
    /// Whether the column to its right is its separator.
    pub has_separator: bool,
    pub float: Option<Float>,
    /// Whether it exists only so that a script can run in a buffer that no window shows.
    pub is_temporary: bool,
    /// Whether its autocommands for closing are running.
    is_closing: bool,
    /// `#`
    pub alternate: Option<BufferId>,
    pub jumps: Jumps,
    pub options: WindowOptions,
    /// `w:`
    pub variables: Dict,
    /// Set by `:lcd`.
    pub directory: Option<PathBuf>,
    pub states: States,
}

impl Window {
    fn new(id: WindowId, tab: TabId, buffer: BufferId, options: WindowOptions) -> Self {
        Self {
            id,
            tab,
            buffer,
            cursor: Position::default(),
            cursor_offset: 0,
            wanted_column: None,
            view: View::default(),
            row: 0,
            column: 0,
            width: 0,
            height: 0,
            has_winbar: false,
            has_row_below: false,
            has_separator: false,
            float: None,
            is_temporary: false,
            is_closing: false,
            alternate: None,
            jumps: Jumps::default(),
            options,
            variables: Dict::default(),
            directory: None,
            states: States::default(),
        }
    }

    /// A subsystem's state, made on first use. `window.states.get()` reads it without `&mut`.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get_or_default()
    }

    /// The rows for text.
    pub fn text_height(&self) -> usize {
        self.height.saturating_sub(self.has_winbar.into())
    }

    /// The cells that its border takes at the top, right, bottom and left.
    pub fn margins(&self) -> [usize; 4] {
        self.float.as_ref().map_or([0; 4], Float::margins)
    }

    /// The screen row and column of its first row of text, gutter included.
    pub fn text_origin(&self) -> (usize, usize) {
        let [top, _, _, left] = self.margins();
        (self.row + top + usize::from(self.has_winbar), self.column + left)
    }

    pub fn size(&self, axis: Axis) -> usize {
        if axis == Axis::Width { self.width } else { self.height }
    }

    /// Whether CTRL-W and the mouse may enter it.
    pub fn is_focusable(&self) -> bool {
        self.float.as_ref().is_none_or(|float| float.is_focusable && !float.is_hidden)
    }
}

pub struct Tabpage {
    pub id: TabId,
    pub root: Frame,
    /// Newest first.
    pub floats: Vec<WindowId>,
    /// The window that is current whenever this tab page is.
    pub current: WindowId,
    /// Where CTRL-W p goes.
    pub previous: Option<WindowId>,
    /// `t:`
    pub variables: Dict,
    /// Set by `:tcd`.
    pub directory: Option<PathBuf>,
}

impl Tabpage {
    fn new(id: TabId, window: WindowId, size: Pair) -> Self {
        let root = Frame::new(window, size);
        Self {
            id,
            root,
            floats: Vec::new(),
            current: window,
            previous: None,
            variables: Dict::default(),
            directory: None,
        }
    }

    /// Splits from the top left, then floats.
    pub fn windows(&self) -> Vec<WindowId> {
        self.root.tiles().iter().map(|tile| tile.window).chain(self.floats.iter().copied()).collect()
    }
}

pub struct Windows {
    /// In the order of their creation.
    all: Vec<Window>,
    /// In the order of their numbers.
    tabs: Vec<Tabpage>,
    /// Indices into the two lists.
    current: usize,
    current_tab: usize,
    /// Where `g<Tab>` goes.
    pub previous_tab: Option<TabId>,
    last_window_id: u32,
    last_tab_id: u32,
    /// The ids of temporary windows that are not in use.
    spare_ids: Vec<WindowId>,
}

impl Windows {
    pub(crate) fn new(buffer: BufferId, options: &Options) -> Self {
        let mut window = Window::new(WindowId(1000), TabId(1), buffer, options.for_window());
        (window.width, window.height, window.has_row_below) = (80, 22, true);
        window.options.local.store(crate::opt::SCROLL, 11);
        Self {
            tabs: vec![Tabpage::new(window.tab, window.id, Pair { width: 81, height: 23 })],
            all: vec![window],
            current: 0,
            current_tab: 0,
            previous_tab: None,
            last_window_id: 1000,
            last_tab_id: 1,
            spare_ids: Vec::new(),
        }
    }

    #[inline]
    pub fn current(&self) -> &Window {
        &self.all[self.current]
    }

    #[inline]
    pub fn current_mut(&mut self) -> &mut Window {
        &mut self.all[self.current]
    }

    pub fn get(&self, id: WindowId) -> Option<&Window> {
        self.iter().find(|window| window.id == id)
    }

    pub fn get_mut(&mut self, id: WindowId) -> Option<&mut Window> {
        self.iter_mut().find(|window| window.id == id)
    }

    /// The windows of every tab page, in the order of their creation.
    pub fn iter(&self) -> impl Iterator<Item = &Window> {
        self.all.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Window> {
        self.all.iter_mut()
    }

    /// The windows, in any tab page, that show `buffer`.
    pub fn showing(&self, buffer: BufferId) -> impl Iterator<Item = &Window> {
        self.iter().filter(move |window| window.buffer == buffer)
    }

    /// The windows of the current tab page, in the order of their numbers.
    pub fn in_current_tab(&self) -> Vec<WindowId> {
        self.current_tab().windows()
    }

    pub fn in_tab(&self, tab: TabId) -> Vec<WindowId> {
        self.tab(tab).map(Tabpage::windows).unwrap_or_default()
    }

    /// Every window, by tab page and number.
    pub fn in_order(&self) -> Vec<WindowId> {
        self.tabs.iter().flat_map(Tabpage::windows).collect()
    }

    /// The windows of `tab` but for floats that cannot be entered.
    pub fn focusable(&self, tab: TabId) -> Vec<WindowId> {
        let current = self.tab(tab).map(|tab| tab.current);
        let mut windows = self.in_tab(tab);
        windows.retain(|&id| Some(id) == current || self.get(id).is_some_and(Window::is_focusable));
        windows
    }

    /// A window's number in its tab page, from 1.
    pub fn number_of(&self, id: WindowId) -> Option<usize> {
        self.in_tab(self.get(id)?.tab).iter().position(|&other| other == id).map(|index| index + 1)
    }

    /// Where CTRL-W p goes.
    pub fn previous(&self) -> Option<WindowId> {
        self.current_tab().previous
    }

    pub fn tabs(&self) -> &[Tabpage] {
        &self.tabs
    }

    pub fn tab_ids(&self) -> Vec<TabId> {
        self.tabs.iter().map(|tab| tab.id).collect()
    }

    /// A tab page's number, from 1.
    pub fn tab_number(&self, id: TabId) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.id == id).map(|index| index + 1)
    }

    pub fn current_tab(&self) -> &Tabpage {
        &self.tabs[self.current_tab]
    }

    pub fn current_tab_mut(&mut self) -> &mut Tabpage {
        &mut self.tabs[self.current_tab]
    }

    pub fn tab(&self, id: TabId) -> Option<&Tabpage> {
        self.tabs.iter().find(|tab| tab.id == id)
    }

    pub fn tab_mut(&mut self, id: TabId) -> Option<&mut Tabpage> {
        self.tabs.iter_mut().find(|tab| tab.id == id)
    }

    fn tab_of_mut(&mut self, window: WindowId) -> Option<&mut Tabpage> {
        self.tab_mut(self.get(window)?.tab)
    }

    /// Makes a window and its tab page current, with no event.
    fn select(&mut self, id: WindowId) {
        let is_current = self
            .all
            .get(self.current)
            .zip(self.tabs.get(self.current_tab))
            .is_some_and(|(window, tab)| (window.id, tab.id, tab.current) == (id, window.tab, id));
        if !is_current
            && let Some(index) = self.all.iter().position(|window| window.id == id)
            && let Some(number) = self.tab_number(self.all[index].tab)
        {
            (self.current, self.current_tab) = (index, number - 1);
            self.current_tab_mut().current = id;
        }
    }

    /// Adds a window that starts as a copy of `model`. The caller gives it a place.
    fn add_like(&mut self, model: WindowId, tab: TabId) -> &mut Window {
        self.last_window_id += 1;
        let model = self.get(model).unwrap_or(self.current());
        let mut window = Window::new(WindowId(self.last_window_id), tab, model.buffer, model.options.clone());
        (window.cursor, window.cursor_offset, window.wanted_column) =
            (model.cursor, model.cursor_offset, model.wanted_column);
        (window.alternate, window.jumps, window.directory) =
            (model.alternate, model.jumps.clone(), model.directory.clone());
        (window.view, window.width, window.height) = (model.view.for_new_window(), model.width, model.height);
        (window.row, window.has_winbar) = (model.row, model.has_winbar);
        for own in [crate::opt::PREVIEWWINDOW, crate::opt::WINFIXHEIGHT, crate::opt::WINFIXWIDTH, crate::opt::WINFIXBUF]
        {
            window.options.local.store(own, false);
            window.options.template.store(own, false);
        }
        self.all.push_mut(window)
    }

    /// Drops a window that is in no layout and is not current.
    fn forget(&mut self, id: WindowId) {
        let current = self.current().id;
        self.all.retain(|window| window.id != id);
        for tab in &mut self.tabs {
            tab.previous.take_if(|previous| *previous == id);
        }
        self.select(current);
    }
}
