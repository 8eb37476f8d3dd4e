//! Goes to an entry: chooses a window, shows the buffer and places the cursor.

use super::{Entry, Owned, StackId, filled_list, locations_of, shown_in, window as list_window};
use crate::{
    BufferId, DisplayColumn, Editor, Position, Result, WindowId, bail, buffer,
    ex::{self, Placement},
    mark, message,
    normal::cursor,
    opt, option,
    pattern::{self, Case},
    window::{self, Axis, Split},
};
use bstr::ByteSlice;
use nerve_text::character;

/// Whether a file may be opened in `window`.
fn is_usable(editor: &Editor, window: WindowId) -> bool {
    let Some(window) = editor.windows.get(window).filter(|window| window.float.is_none()) else { return false };
    let is_normal = editor.buffer_option(window.buffer, opt::BUFTYPE).is_empty();
    is_normal && !window.option(opt::PREVIEWWINDOW) && !window.option(opt::WINFIXBUF)
}

fn switches(editor: &Editor, how: &str) -> bool {
    option::has_item(&editor.option(opt::SWITCHBUF), how)
}

/// From the window of a list, the window in which `buffer` is to be shown; none if one must be opened.
fn window_for(editor: &Editor, id: StackId, buffer: BufferId) -> Option<WindowId> {
    let windows = editor.windows.in_current_tab();
    let owner = list_window::owner(editor, id).filter(|owner| windows.contains(owner));
    let shows = |window: &WindowId| editor.windows.get(*window).is_some_and(|window| window.buffer == buffer);
    let elsewhere =
        || editor.windows.showing(buffer).next().map(|window| window.id).filter(|_| switches(editor, "usetab"));
    let previous = editor.windows.previous().filter(|&window| switches(editor, "uselast") && is_usable(editor, window));
    let (above, below) = windows.split_at(windows.iter().position(|&window| window == editor.window_id())?);
    let nearest = || above.iter().rev().chain(below.iter().rev()).copied().find(|&window| is_usable(editor, window));
    owner.or_else(|| windows.iter().copied().find(shows)).or_else(elsewhere).or(previous).or_else(nearest)
}

fn split_list_window(editor: &mut Editor) -> Result<()> {
    window::split(editor, Split { axis: Axis::Height, placement: Some(Placement::AboveLeft), size: None }).map(drop)
}

/// From the window of a list, goes to the entry under the cursor in a new window.
pub fn follow_in_split(editor: &mut Editor) -> Result<()> {
    let (id, index) = (shown_in(editor, editor.window_id()).ok_or(crate::Error::Failed)?, editor.cursor().line);
    if let Some(buffer) = filled_list(editor, id)?.entries.get(index).and_then(|entry| entry.buffer) {
        split_list_window(editor)?;
        option::set_local(editor, opt::WINFIXBUF, false)?;
        if id != StackId::QUICKFIX {
            editor.window_mut().states.insert(Owned(id));
        }
        buffer::set_listed(editor, buffer, true);
        buffer::show(editor, buffer)?;
    }
    to_entry(editor, id, index, false)
}

/// Makes the current window one in which the entry's buffer can be shown.
fn choose_window(editor: &mut Editor, id: StackId, buffer: BufferId) -> Result<()> {
    let mut is_new = false;
    if shown_in(editor, editor.window_id()).is_some() {
        match window_for(editor, id, buffer) {
            Some(window) => window::enter(editor, window)?,
            None => is_new = split_list_window(editor).map(|()| true)?,
        }
    } else if editor.option(opt::WINFIXBUF) && editor.buffer_id() != buffer {
        match editor.windows.previous().filter(|&window| id == StackId::QUICKFIX && is_usable(editor, window)) {
            Some(window) => window::enter(editor, window)?,
            None if id == StackId::QUICKFIX => is_new = window::open(editor, None).map(|_| true)?,
            None => bail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled"),
        }
    }
    if is_new {
        option::set_local(editor, opt::WINFIXBUF, false)?;
    } else if editor.buffer_id() != buffer {
        obey_switchbuf(editor, buffer)?;
    }
    let is_list_window = shown_in(editor, editor.window_id()).is_some();
    if id != StackId::QUICKFIX && (is_list_window || locations_of(editor, editor.window_id()).is_none()) {
        editor.window_mut().states.insert(Owned(id));
    }
    Ok(())
}

fn obey_switchbuf(editor: &mut Editor, buffer: BufferId) -> Result<()> {
    let in_tab = editor.windows.in_current_tab();
    let may_use =
        |window: &WindowId| switches(editor, "usetab") || switches(editor, "useopen") && in_tab.contains(window);
    let open = editor.windows.showing(buffer).map(|window| window.id).find(may_use);
    let is_blank = editor.buffer().is_empty && editor.buffer().name().is_empty();
    let opener = [("newtab", "tab split"), ("vsplit", "vsplit"), ("split", "split")]
        .into_iter()
        .find(|(how, _)| switches(editor, how));
    match (open, opener) {
        (Some(window), _) => window::enter(editor, window),
        (None, Some((_, command))) if !is_blank => ex::run(editor, command),
        _ => Ok(()),
    }
}

fn place_cursor(editor: &mut Editor, entry: &Entry) -> Result<()> {
    if !entry.pattern.is_empty() {
        let pattern = pattern::compile_search(editor, &entry.pattern, Case::Smart)?;
        let context = pattern::context(editor, editor.buffer_id());
        let mut searcher = pattern.searcher(editor.text(), &context);
        if let Some(line) = searcher.next_matching_line(0..usize::MAX)?
            && let Some(start) = searcher.find(line, 0)?.map(|found| found.start())
        {
            editor.set_cursor(start);
        }
        return Ok(());
    }
    let line = entry.line.checked_sub(1).unwrap_or(editor.cursor().line).min(editor.text().last_line());
    match entry.column.checked_sub(1) {
        None => cursor::to_first_non_blank(editor, line),
        // Compilers count a tab as up to eight cells, whatever 'tabstop' is.
        Some(cell) if entry.counts_cells => {
            editor.set_cursor(Position::new(
                line,
                character::column_at(editor.text().line(line), DisplayColumn(cell), 8).0,
            ));
        }
        Some(column) => editor.set_cursor(Position::new(line, column)),
    }
    cursor::settle(editor);
    Ok(())
}

/// Makes entry `index` of the current list the current one, and goes to it.
pub(super) fn to_entry(editor: &mut Editor, id: StackId, index: usize, force: bool) -> Result<()> {
    let list = filled_list(editor, id)?;
    let (count, index) = (list.entries.len(), index.min(list.entries.len() - 1));
    let (entry, before) = (list.entries[index].clone(), std::mem::replace(&mut list.index, index));
    if let Some(buffer) = entry.buffer {
        let shown = show_buffer(editor, id, buffer, force);
        if shown.is_err() {
            filled_list(editor, id).map(|list| list.index = before.min(list.entries.len() - 1))?;
            return shown;
        }
        place_cursor(editor, &entry)?;
        crate::fold::reveal_cursor(editor, "quickfix");
    } else if shown_in(editor, editor.window_id()).is_none() && entry.line > 0 {
        place_cursor(editor, &entry)?;
    }
    list_window::show_current(editor, id);
    if list_window::find(editor, id).is_none() {
        let (gone, text) =
            (if entry.is_gone { " (line deleted)" } else { "" }, list_window::one_line(entry.text.trim_ascii_start()));
        message::about(editor, "quickfix");
        message::status(
            editor,
            format!("({} of {count}){gone}{}: {}", index + 1, list_window::kind_text(&entry), text.as_bstr()),
        );
    }
    Ok(())
}

fn show_buffer(editor: &mut Editor, id: StackId, buffer: BufferId, force: bool) -> Result<()> {
    if editor.buffers.get(buffer).is_none() {
        bail!("E92: Buffer {} not found", buffer.0);
    }
    editor.check_text_unlocked()?;
    choose_window(editor, id, buffer)?;
    if editor.buffer_id() == buffer {
        mark::push_jump(editor);
        return Ok(());
    }
    buffer::check_abandon(editor, editor.buffer_id(), force)?;
    buffer::set_listed(editor, buffer, true);
    buffer::show(editor, buffer)
}
