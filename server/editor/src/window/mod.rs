//! Windows and tab pages.

use crate::{
    BufferId, Dict, DisplayColumn, Editor, Position, Result, States, mark::Jumps, option::Options,
    option::WindowOptions,
};
use std::{any::Any, path::PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WindowId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TabId(pub u32);

pub struct Window {
    pub id: WindowId,
    pub buffer: BufferId,
    pub cursor: Position,
    /// Cells from the cursor into a tab or past the line's end, with 'virtualedit'.
    pub cursor_offset: usize,
    /// The column that `j` and `k` aim for; none means the cursor's own.
    pub wanted_column: Option<DisplayColumn>,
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
    /// A subsystem's state, made on first use. `window.states.get()` reads it without `&mut`.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get_or_default()
    }
}

pub struct Tabpage {
    pub id: TabId,
    /// `t:`
    pub variables: Dict,
    /// Set by `:tcd`.
    pub directory: Option<PathBuf>,
}

pub struct Windows {
    window: Window,
    tab: Tabpage,
}

impl Windows {
    pub(crate) fn new(buffer: BufferId, options: &Options) -> Self {
        let window = Window {
            id: WindowId(1000),
            buffer,
            cursor: Position::default(),
            cursor_offset: 0,
            wanted_column: None,
            alternate: None,
            jumps: Jumps::default(),
            options: options.for_window(),
            variables: Dict::default(),
            directory: None,
            states: States::default(),
        };
        Self { window, tab: Tabpage { id: TabId(1), variables: Dict::default(), directory: None } }
    }

    pub fn current(&self) -> &Window {
        &self.window
    }

    pub fn current_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    pub fn get(&self, id: WindowId) -> Option<&Window> {
        self.iter().find(|window| window.id == id)
    }

    pub fn get_mut(&mut self, id: WindowId) -> Option<&mut Window> {
        self.iter_mut().find(|window| window.id == id)
    }

    /// The windows of every tab page.
    pub fn iter(&self) -> impl Iterator<Item = &Window> {
        std::iter::once(&self.window)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Window> {
        std::iter::once(&mut self.window)
    }

    /// The windows, in any tab page, that show `buffer`.
    pub fn showing(&self, buffer: BufferId) -> impl Iterator<Item = &Window> {
        self.iter().filter(move |window| window.buffer == buffer)
    }

    /// The windows of the current tab page, in the order of their numbers.
    pub fn in_current_tab(&self) -> Vec<WindowId> {
        vec![self.window.id]
    }

    pub fn tab_ids(&self) -> Vec<TabId> {
        vec![self.tab.id]
    }

    pub fn current_tab(&self) -> &Tabpage {
        &self.tab
    }

    pub fn current_tab_mut(&mut self) -> &mut Tabpage {
        &mut self.tab
    }

    pub fn tab(&self, id: TabId) -> Option<&Tabpage> {
        (self.tab.id == id).then_some(&self.tab)
    }
}

/// Runs `work` with `buffer` current, with no event.
pub fn with_buffer<T>(editor: &mut Editor, buffer: BufferId, work: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
    let (shown, cursor) = (editor.buffer_id(), editor.cursor());
    if shown == editor.get_buffer(buffer)?.id {
        return work(editor);
    }
    editor.window_mut().buffer = buffer;
    editor.set_cursor(Position::default());
    let result = work(editor);
    if editor.buffers.get(shown).is_some() {
        editor.window_mut().buffer = shown;
        editor.set_cursor(cursor);
    }
    result
}
