//! The one place through which running Lua reaches the editor.
//!
//! Rust lends its `&mut Editor` to the slot for the length of a call into Lua, and a native function takes it out
//! for the length of its own work. So at any moment one frame alone can use the editor, however deep calls nest.

use nerve_editor::Editor;
use std::{cell::Cell, ptr};

thread_local! {
    static EDITOR: Cell<*mut Editor> = const { Cell::new(ptr::null_mut()) };
    static IS_FAST: Cell<bool> = const { Cell::new(false) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Puts a value back into a thread-local cell when dropped, also while a panic unwinds.
struct Restore<T: Copy + 'static>(&'static std::thread::LocalKey<Cell<T>>, T);

impl<T: Copy> Restore<T> {
    fn replace(cell: &'static std::thread::LocalKey<Cell<T>>, value: T) -> Self {
        Self(cell, cell.replace(value))
    }
}

impl<T: Copy> Drop for Restore<T> {
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

/// Runs `work`, which calls Lua, with `editor` in the slot.
pub fn lend<T>(editor: &mut Editor, work: impl FnOnce() -> T) -> nerve_editor::Result<T> {
    const DEEPEST: usize = 1000;
    let depth = Restore::replace(&DEPTH, DEPTH.get() + 1);
    if depth.1 >= DEEPEST {
        nerve_editor::bail!("E169: Command too recursive");
    }
    let _slot = Restore::replace(&EDITOR, editor);
    Ok(work())
}

/// Runs `work` with the editor, unless Lua runs where there is none: in a thread, or in a finalizer.
pub fn try_with_editor<T>(work: impl FnOnce(&mut Editor) -> T) -> Option<T> {
    let slot = Restore::replace(&EDITOR, ptr::null_mut());
    // SAFETY: a pointer in the slot comes from the `&mut Editor` of a `lend` that is still on this thread's stack
    // and does not use it meanwhile. The slot stays empty until `work` ends, so this is the only live reference.
    unsafe { slot.1.as_mut() }.map(work)
}

pub fn with_editor<T>(work: impl FnOnce(&mut Editor) -> T) -> mlua::Result<T> {
    try_with_editor(work).ok_or_else(|| mlua::Error::runtime("the editor cannot be used from here"))
}

/// Whether a `vim.uv` callback is running. It may have interrupted anything, so it must not change the editor.
pub fn is_fast() -> bool {
    IS_FAST.get()
}

pub fn in_fast_context<T>(work: impl FnOnce() -> T) -> T {
    let _fast = Restore::replace(&IS_FAST, true);
    work()
}
