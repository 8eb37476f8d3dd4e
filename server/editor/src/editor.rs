//! The editor: the owner of all state, and short ways to the current window and buffer.

use crate::{
    Buffer, BufferId, Dict, Error, Errors, Event, Position, Result, Rope, States, TabId, Tabpage, Value, Window,
    WindowId, bail, buffer::Buffers, event, ex, highlight::Highlights, hook, input::Input, mode, option::Options,
    pump::Pump, script::Hosts, variables, window::Windows,
};
use std::{any::Any, cell::LazyCell, sync::atomic::Ordering};

/// How deep commands, autocommands and mappings may call one another.
const MAX_NESTING: usize = 200;

pub struct Editor {
    pub buffers: Buffers,
    pub windows: Windows,
    pub options: Options,
    /// Made on first use, which a run without a screen may never come to.
    pub highlights: LazyCell<Highlights, Box<dyn FnOnce() -> Highlights>>,
    pub input: Input,
    pub pump: Pump,
    pub hosts: Hosts,
    pub errors: Errors,
    pub autocommands: event::Autocommands,
    pub mode: mode::Mode,
    /// The selection, in Visual and Select mode. Its other end is the cursor.
    pub visual: Option<mode::Visual>,
    /// The modifiers of the running Ex command.
    pub modifiers: ex::Modifiers,
    /// `g:`
    pub globals: Dict,
    /// `v:`
    pub vim_variables: Dict,
    pub states: States,
    /// Edits made while this stays the same are undone together.
    pub(crate) undo_epoch: u64,
    text_locks: usize,
    nesting: usize,
}

impl Default for Editor {
    fn default() -> Self {
        Self::new(Highlights::default)
    }
}

impl Editor {
    /// An editor with one window on an empty buffer.
    pub fn new(highlights: impl FnOnce() -> Highlights + 'static) -> Self {
        let options = Options::default();
        let mut buffers = Buffers::default();
        let buffer = buffers.add(&options);
        buffer.is_loaded = true;
        Self {
            windows: Windows::new(buffer.id, &options),
            buffers,
            options,
            highlights: LazyCell::new(Box::new(highlights)),
            input: Input::default(),
            pump: Pump::default(),
            hosts: Hosts::default(),
            errors: Errors::default(),
            autocommands: event::Autocommands::default(),
            mode: mode::Mode::Normal,
            visual: None,
            modifiers: ex::Modifiers::default(),
            globals: Dict::default(),
            vim_variables: variables::predefined(),
            states: States::default(),
            undo_epoch: 1,
            text_locks: 0,
            nesting: 0,
        }
    }

    /// A subsystem's state, made on first use. `editor.states.get()` reads it without `&mut`.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get_or_default()
    }

    pub fn window_id(&self) -> WindowId {
        self.window().id
    }

    pub fn window(&self) -> &Window {
        self.windows.current()
    }

    pub fn window_mut(&mut self) -> &mut Window {
        self.windows.current_mut()
    }

    pub fn buffer_id(&self) -> BufferId {
        self.window().buffer
    }

    pub fn buffer(&self) -> &Buffer {
        self.buffers.get(self.buffer_id()).expect("a buffer in a window is never wiped")
    }

    pub fn buffer_mut(&mut self) -> &mut Buffer {
        self.buffers.get_mut(self.buffer_id()).expect("a buffer in a window is never wiped")
    }

    /// The current buffer's text.
    pub fn text(&self) -> &Rope {
        self.buffer().text()
    }

    pub fn cursor(&self) -> Position {
        self.window().cursor
    }

    /// The line that the cursor is in.
    pub fn cursor_line(&self) -> &[u8] {
        self.text().line(self.cursor().line)
    }

    /// Moves the cursor, as far as the text goes and to the start of a character, and makes its column the one that `j` and `k` aim for.
    /// It may be left on the line's end; [`crate::normal::cursor::settle`] takes it off where the mode asks for that.
    pub fn set_cursor(&mut self, position: Position) {
        let line = position.line.min(self.text().last_line());
        let position = Position::new(line, crate::normal::cursor::snap(self, self.text().line(line), position.column));
        let window = self.window_mut();
        (window.cursor, window.cursor_offset, window.wanted_column) = (position, 0, None);
    }

    pub fn get_buffer(&self, id: BufferId) -> Result<&Buffer> {
        self.buffers.get(id).ok_or_else(|| Error::invalid(format!("Invalid buffer id: {}", id.0)))
    }

    pub fn get_buffer_mut(&mut self, id: BufferId) -> Result<&mut Buffer> {
        self.buffers.get_mut(id).ok_or_else(|| Error::invalid(format!("Invalid buffer id: {}", id.0)))
    }

    pub fn get_window(&self, id: WindowId) -> Result<&Window> {
        self.windows.get(id).ok_or_else(|| Error::invalid(format!("Invalid window id: {}", id.0)))
    }

    pub fn get_window_mut(&mut self, id: WindowId) -> Result<&mut Window> {
        self.windows.get_mut(id).ok_or_else(|| Error::invalid(format!("Invalid window id: {}", id.0)))
    }

    pub fn get_tab(&self, id: TabId) -> Result<&Tabpage> {
        self.windows.tab(id).ok_or_else(|| Error::invalid(format!("Invalid tabpage id: {}", id.0)))
    }

    pub fn vim_variable(&self, name: &str) -> Value {
        self.vim_variables.get(name).unwrap_or_default()
    }

    /// Sets `v:name` and returns its old value.
    pub fn set_vim_variable(&self, name: &str, value: impl Into<Value>) -> Value {
        self.vim_variables.set(name, value).unwrap_or_default()
    }

    pub fn is_interrupted(&self) -> bool {
        self.pump.interrupt_flag().load(Ordering::Relaxed)
    }

    /// Fails after CTRL-C. Every long loop calls it.
    pub fn check_interrupt(&self) -> Result<()> {
        if self.is_interrupted() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs `work`, which may not change text or switch windows.
    pub fn with_text_locked<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.text_locks += 1;
        let result = work(self);
        self.text_locks -= 1;
        result
    }

    pub fn is_text_locked(&self) -> bool {
        self.text_locks > 0
    }

    pub fn check_text_unlocked(&self) -> Result<()> {
        if self.is_text_locked() {
            bail!("E565: Not allowed to change text or change window");
        }
        Ok(())
    }

    /// Runs `work` one level deeper, or refuses where recursion has run away.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting >= MAX_NESTING {
            bail!("E169: Command too recursive");
        }
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }

    /// Clears what a command that panicked left half done.
    pub(crate) fn reset_after_panic(&mut self) {
        (self.text_locks, self.nesting, self.mode, self.visual) = (0, 0, mode::Mode::Normal, None);
        (self.errors, self.modifiers) = Default::default();
        self.autocommands.reset_after_panic();
        self.input.reset_after_panic();
    }

    /// Fires the events of leaving and ends the process.
    pub fn exit(&mut self, status: i32) -> ! {
        if self.set_vim_variable("exiting", status).is_nil() {
            self.pump.set_interrupted(false);
            self.unprotected(|editor| {
                for buffer in editor.buffers.ids() {
                    if editor.windows.showing(buffer).next().is_some() {
                        event::fire_for(editor, Event::BufWinLeave, buffer);
                    }
                    if editor.buffers.get(buffer).is_some_and(|buffer| buffer.is_loaded) {
                        event::fire_for(editor, Event::BufUnload, buffer);
                    }
                }
                event::fire(editor, Event::VimLeavePre);
                event::fire(editor, Event::VimLeave);
            });
        }
        for hook in inventory::iter::<hook::Exiting> {
            hook.0(self, status);
        }
        std::process::exit(status)
    }
}
