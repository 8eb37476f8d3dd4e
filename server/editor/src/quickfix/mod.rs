//! Quickfix and location lists: what they hold, whose they are, and how they follow edits.

mod builtin;
mod collect;
mod format;
mod jump;
mod listing;
mod navigate;
mod parse;
mod vimgrep;
mod window;

use crate::{BufferId, Editor, Event, Function, Position, Result, Value, WindowId, bail, edit::Change, event, hook};
use bstr::BString;
pub use jump::follow_in_split;
pub use navigate::follow_cursor;
use std::collections::BTreeMap;
pub use window::is_location_buffer;

/// How many lists a stack keeps.
const STACK_DEPTH: usize = 10;

/// One place. Lines and columns count from 1, and 0 stands for none.
#[derive(Clone, Default)]
pub struct Entry {
    pub buffer: Option<BufferId>,
    /// Shown in place of the file name.
    pub module: BString,
    pub line: usize,
    pub end_line: usize,
    pub column: usize,
    pub end_column: usize,
    /// Whether columns count screen cells, not bytes.
    pub counts_cells: bool,
    pub number: i64,
    /// Searched for, where there is no line.
    pub pattern: BString,
    pub text: BString,
    /// `E`, `W`, `I` and the like; 0 for none.
    pub kind: u8,
    /// Whether it names a place, rather than being just text.
    pub is_valid: bool,
    /// Whether its line was deleted.
    is_gone: bool,
    pub user_data: Option<Value>,
}

#[derive(Clone, Default)]
pub struct List {
    id: u32,
    pub title: BString,
    pub entries: Vec<Entry>,
    /// The current entry.
    index: usize,
    context: Option<Value>,
    text_function: Option<Function>,
    changedtick: u32,
    /// What 'errorformat' carries from one line to the next, for output that is added in pieces.
    parser: parse::State,
}

impl List {
    /// The test for entries that commands stop at: the valid ones, or all if none is.
    fn stops(&self) -> impl Fn(&Entry) -> bool + use<> {
        let has_valid = self.entries.iter().any(|entry| entry.is_valid);
        move |entry| entry.is_valid || !has_valid
    }

    /// Adds entries. In a list that had no valid entry, the first valid one becomes current.
    fn extend(&mut self, entries: Vec<Entry>) {
        let had_valid = self.entries.iter().any(|entry| entry.is_valid);
        self.entries.extend(entries);
        if !had_valid {
            self.index = self.entries.iter().position(|entry| entry.is_valid).unwrap_or(0);
        }
        self.changedtick += 1;
    }
}

/// The lists of the editor or of a window, oldest first.
#[derive(Clone, Default)]
struct Stack {
    lists: Vec<List>,
    current: usize,
    /// The buffer that shows the current list.
    buffer: Option<BufferId>,
}

impl Stack {
    fn list(&mut self) -> Option<&mut List> {
        self.lists.get_mut(self.current)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct StackId(u32);

impl StackId {
    pub const QUICKFIX: Self = Self(0);
}

#[derive(Default)]
struct Stacks {
    stacks: BTreeMap<StackId, Stack>,
    last_stack: u32,
    last_list: u32,
}

/// On a window: its location lists.
struct Owned(StackId);

/// On a buffer: the stack that it shows.
struct Shown(StackId);

fn stack(editor: &mut Editor, id: StackId) -> &mut Stack {
    editor.state::<Stacks>().stacks.entry(id).or_default()
}

/// The stack that `window` shows, if it is a quickfix or location list window.
fn shown_in(editor: &Editor, window: WindowId) -> Option<StackId> {
    Some(editor.buffers.get(editor.windows.get(window)?.buffer)?.states.get::<Shown>()?.0)
}

/// The location lists that commands in `window` work on.
fn locations_of(editor: &Editor, window: WindowId) -> Option<StackId> {
    let shown = shown_in(editor, window).filter(|&id| id != StackId::QUICKFIX);
    shown.or_else(|| Some(editor.windows.get(window)?.states.get::<Owned>()?.0))
}

/// The location lists of `window`, made if it has none.
pub fn locations(editor: &mut Editor, window: WindowId) -> Result<StackId> {
    if let Some(id) = locations_of(editor, window) {
        return Ok(id);
    }
    let stacks = editor.state::<Stacks>();
    stacks.last_stack += 1;
    let id = StackId(stacks.last_stack);
    editor.get_window_mut(window)?.states.insert(Owned(id));
    Ok(id)
}

/// The stack of a command: the location lists if its name starts with `l`. With `creates`, they are made if need be.
fn stack_for(editor: &mut Editor, name: &str, creates: bool) -> Result<StackId> {
    match locations_of(editor, editor.window_id()) {
        _ if !name.starts_with('l') => Ok(StackId::QUICKFIX),
        Some(id) => Ok(id),
        None if creates => locations(editor, editor.window_id()),
        None => bail!("E776: No location list"),
    }
}

/// The current list, unless it is empty.
fn filled_list(editor: &mut Editor, id: StackId) -> Result<&mut List> {
    stack(editor, id).list().filter(|list| !list.entries.is_empty()).map_or_else(|| bail!("E42: No Errors"), Ok)
}

/// Starts an empty list after the current one. Newer lists are dropped.
fn push_list(editor: &mut Editor, id: StackId, title: &[u8]) {
    let stacks = editor.state::<Stacks>();
    stacks.last_list += 1;
    let list = List { id: stacks.last_list, title: title.into(), ..List::default() };
    let stack = stack(editor, id);
    stack.lists.truncate(stack.current + 1);
    if stack.lists.len() == STACK_DEPTH {
        stack.lists.remove(0);
    }
    stack.lists.push(list);
    stack.current = stack.lists.len() - 1;
}

/// Makes `entries` a new list, and shows it where the stack has a window.
pub fn set(editor: &mut Editor, id: StackId, title: &[u8], entries: Vec<Entry>) -> Result<()> {
    push_list(editor, id, title);
    append(editor, id, title, entries)
}

/// Adds `entries` to the current list. `title` is for a new one, if there is none.
fn append(editor: &mut Editor, id: StackId, title: &[u8], entries: Vec<Entry>) -> Result<()> {
    if stack(editor, id).lists.is_empty() {
        push_list(editor, id, title);
    }
    if let Some(list) = stack(editor, id).list() {
        list.extend(entries);
    }
    window::refresh(editor, id)
}

hook!(Changed(follow_edit));

fn follow_edit(editor: &mut Editor, change: &Change<'_>) {
    let Some(stacks) = editor.states.get_mut::<Stacks>() else { return };
    if change.splices().all(|splice| splice.old_end.line == splice.new_end.line) {
        return;
    }
    let entries = stacks.stacks.values_mut().flat_map(|stack| &mut stack.lists).flat_map(|list| &mut list.entries);
    for entry in entries.filter(|entry| entry.buffer == Some(change.buffer) && entry.line > 0) {
        let moved = change.move_mark(Position::new(entry.line - 1, entry.column.saturating_sub(1)));
        if moved.is_deleted {
            entry.is_gone = true;
        } else {
            entry.line = moved.position.line + 1;
        }
    }
}

hook!(Fired(Event::WinNew, inherit_locations));

/// A new window gets a copy of the location lists of the one that it was split from.
fn inherit_locations(editor: &mut Editor, _: &event::Details) {
    let Some(Stacks { stacks, .. }) = editor.states.get::<Stacks>() else { return };
    let source = editor.windows.previous().and_then(|window| editor.windows.get(window)?.states.get::<Owned>());
    let copy = source.and_then(|owned| stacks.get(&owned.0)).cloned().filter(|_| editor.window().float.is_none());
    let is_used = |id: StackId| editor.windows.iter().any(|window| locations_of(editor, window.id) == Some(id));
    let unused: Vec<_> = stacks.keys().copied().filter(|&id| id != StackId::QUICKFIX && !is_used(id)).collect();
    editor.state::<Stacks>().stacks.retain(|id, _| !unused.contains(id));
    if let Some(mut copy) = copy.filter(|_| locations_of(editor, editor.window_id()).is_none())
        && let Ok(id) = locations(editor, editor.window_id())
    {
        for list in &mut copy.lists {
            editor.state::<Stacks>().last_list += 1;
            list.id = editor.state::<Stacks>().last_list;
        }
        *stack(editor, id) = Stack { buffer: None, ..copy };
    }
}
