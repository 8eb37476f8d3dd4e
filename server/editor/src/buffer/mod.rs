//! Buffers and the list of them.

mod commands;
mod lifecycle;
mod list;
mod open;

use crate::{
    Dict, Position, Rope, States, WindowId, edit::undo::History, indent::stops, mark::BufferMarks, opt, option::Locals,
    option::Options, option::WindowOptions, path,
};
use bstr::BString;
pub use commands::show_each;
pub use lifecycle::{Disposal, check_abandon, check_saved, dispose, is_kept, leave_window, load, show};
pub(crate) use lifecycle::{enter, prepare};
pub use list::{add, alternate, find_by_name, find_by_pattern, rename, set_listed};
use nerve_text::CharacterSet;
pub use open::{open, visit};
use std::{
    any::Any,
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BufferId(pub u32);

/// How a window left a buffer, for when it or another comes back.
#[derive(Clone)]
pub struct Visit {
    pub window: WindowId,
    pub cursor: Position,
    pub options: Option<WindowOptions>,
}

pub struct Buffer {
    pub id: BufferId,
    pub(crate) text: Rope,
    /// Whether it has no lines at all: it then shows one empty line, and is written as no bytes.
    pub is_empty: bool,
    pub is_loaded: bool,
    path: PathBuf,
    name: BString,
    changedtick: u64,
    pub options: Locals,
    /// 'iskeyword'
    pub keywords: CharacterSet,
    /// `b:`
    pub variables: Dict,
    pub marks: BufferMarks,
    pub history: History,
    /// Latest first.
    pub visits: Vec<Visit>,
    /// When it was last entered, in seconds since 1970.
    pub last_used: i64,
    pub states: States,
}

impl Buffer {
    pub fn text(&self) -> &Rope {
        &self.text
    }

    /// The absolute path, or a URL; empty if it has no name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// [`Buffer::path`] as bytes.
    pub fn full_name(&self) -> &[u8] {
        path::bytes(&self.path)
    }

    /// The name as `bufname()` gives it: relative where the file is under the working directory.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The name as messages and status lines show it.
    pub fn title(&self) -> String {
        match &*self.option(opt::BUFTYPE) {
            "quickfix" if crate::quickfix::is_location_buffer(self) => "[Location List]".into(),
            "quickfix" => "[Quickfix List]".into(),
            _ if !self.name.is_empty() => BString::from(path::with_tilde(&self.name)).to_string(),
            "nofile" | "acwrite" | "terminal" => "[Scratch]".into(),
            "prompt" => "[Prompt]".into(),
            _ => "[No Name]".into(),
        }
    }

    /// Changes the name with no check or event.
    pub fn store_name(&mut self, name: &[u8]) {
        self.path = if name.is_empty() { PathBuf::new() } else { path::absolute(path::from_bytes(name)) };
        let short = path::bytes(path::shorten(&self.path));
        self.name = if short.len() < self.full_name().len() { short.into() } else { name.into() };
    }

    /// Makes the short name hold in a new working directory.
    pub(crate) fn refresh_name(&mut self) {
        self.name = path::bytes(path::shorten(&self.path)).into();
    }

    /// Grows with every change, and with a write that resets 'modified'.
    pub fn changedtick(&self) -> u64 {
        self.changedtick
    }

    pub(crate) fn tick(&mut self) {
        self.changedtick += 1;
        self.variables.set("changedtick", self.changedtick);
    }

    pub fn is_listed(&self) -> bool {
        self.option(opt::BUFLISTED)
    }

    /// Whether 'buftype' says that it is never written.
    pub fn is_never_written(&self) -> bool {
        matches!(&*self.option(opt::BUFTYPE), "nofile" | "nowrite" | "terminal" | "prompt")
    }

    /// Whether 'buftype' says that it stands for no file. A quickfix list does not, though plugins write one.
    pub fn is_scratch(&self) -> bool {
        self.is_never_written() || &*self.option(opt::BUFTYPE) == "quickfix"
    }

    /// Whether it has changes that would be lost.
    pub fn is_modified(&self) -> bool {
        self.option(opt::MODIFIED) && !self.is_never_written()
    }

    /// 'vartabstop', or else 'tabstop'.
    pub fn tabs(&self) -> stops::TabStops {
        let list = self.option(opt::VARTABSTOP);
        (!list.is_empty()).then(|| stops::TabStops::parse(&list)).flatten().unwrap_or(self.tabstop().into())
    }

    pub fn tabstop(&self) -> usize {
        self.option(opt::TABSTOP).max(1) as usize
    }

    /// A subsystem's state, made on first use. `buffer.states.get()` reads it without `&mut`.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get_or_default()
    }
}

/// Every buffer that was not wiped, at its number less one.
#[derive(Default)]
pub struct Buffers(Vec<Option<Box<Buffer>>>);

impl Buffers {
    #[inline]
    pub fn get(&self, id: BufferId) -> Option<&Buffer> {
        self.0.get((id.0 as usize).wrapping_sub(1))?.as_deref()
    }

    #[inline]
    pub fn get_mut(&mut self, id: BufferId) -> Option<&mut Buffer> {
        self.0.get_mut((id.0 as usize).wrapping_sub(1))?.as_deref_mut()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Buffer> {
        self.0.iter().filter_map(Option::as_deref)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Buffer> {
        self.0.iter_mut().filter_map(Option::as_deref_mut)
    }

    pub fn ids(&self) -> Vec<BufferId> {
        self.iter().map(|buffer| buffer.id).collect()
    }

    fn remove(&mut self, id: BufferId) {
        self.0.get_mut((id.0 as usize).wrapping_sub(1)).and_then(Option::take);
    }

    /// Adds an unnamed buffer that is not loaded, with no event.
    pub fn add(&mut self, options: &Options) -> &mut Buffer {
        let mut buffer = Buffer {
            id: BufferId(self.0.len() as u32 + 1),
            text: Rope::default(),
            is_empty: true,
            is_loaded: false,
            path: PathBuf::new(),
            name: BString::default(),
            changedtick: 1,
            options: options.for_buffer(),
            keywords: CharacterSet::parse(options.global(opt::ISKEYWORD).as_bytes()).unwrap_or_default(),
            variables: Dict::default(),
            marks: BufferMarks::default(),
            history: History::default(),
            visits: Vec::new(),
            last_used: 0,
            states: States::default(),
        };
        buffer.tick();
        self.0.push_mut(None).insert(Box::new(buffer))
    }
}

/// The number of the line that the buffer opens at; 0 if it was never visited.
pub fn last_line_number(editor: &crate::Editor, buffer: &Buffer) -> usize {
    let shown = (buffer.id == editor.buffer_id()).then(|| editor.cursor());
    shown.or(buffer.visits.first().map(|visit| visit.cursor)).map_or(0, |cursor| cursor.line + 1)
}
