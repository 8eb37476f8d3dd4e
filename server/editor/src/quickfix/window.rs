//! The window that shows a list, one entry a line.

use super::{Entry, Owned, Shown, StackId, Stacks, shown_in, stack, stack_for};
use crate::{
    BufferId, Editor, Event, Position, Result, Rope, Value, WindowId, buffer, dict, edit, event,
    ex::{Command, Placement},
    ex_command, opt,
    option::{self, Target},
    script,
    window::{self, Axis, Split},
};
use bstr::{BString, ByteSlice};

const DEFAULT_HEIGHT: usize = 10;

pub fn is_location_buffer(buffer: &crate::Buffer) -> bool {
    buffer.states.get::<Shown>().is_some_and(|shown| shown.0 != StackId::QUICKFIX)
}

/// The window of the current tab page that shows the stack.
pub(super) fn find(editor: &Editor, id: StackId) -> Option<WindowId> {
    editor.windows.in_current_tab().into_iter().find(|&window| shown_in(editor, window) == Some(id))
}

/// ` error  12`, or whatever of that the entry has.
pub(super) fn kind_text(entry: &Entry) -> String {
    let kind = match entry.kind.to_ascii_lowercase() {
        b'w' => " warning".into(),
        b'i' => " info".into(),
        b'n' => " note".into(),
        b'e' => " error".into(),
        0 if entry.number > 0 => " error".into(),
        0 | 1 => String::new(),
        _ => format!(" {}", char::from(entry.kind)),
    };
    if entry.number > 0 { format!("{kind} {:3}", entry.number) } else { kind }
}

/// `3-4 col 5-6`, or whatever of that the entry has.
pub(super) fn range_text(entry: &Entry) -> String {
    let span = |first: usize, last: usize| {
        if last > 0 && last != first { format!("{first}-{last}") } else { first.to_string() }
    };
    let lines = span(entry.line, entry.end_line);
    if entry.column > 0 { format!("{lines} col {}", span(entry.column, entry.end_column)) } else { lines }
}

/// `text` with each line break and the blanks after it as one space.
pub(super) fn one_line(text: &[u8]) -> Vec<u8> {
    let mut lines = text.split_str("\n");
    let first = lines.next().unwrap_or_default();
    bstr::join(" ", std::iter::once(first).chain(lines.map(<[u8]>::trim_ascii_start)))
}

pub(super) fn file_name<'a>(editor: &'a Editor, entry: &'a Entry) -> &'a [u8] {
    match entry.buffer.and_then(|buffer| editor.buffers.get(buffer)) {
        _ if !entry.module.is_empty() => &entry.module,
        // The entries of `:helpgrep` have this kind.
        Some(buffer) if entry.kind == 1 => buffer.name().rsplit_str("/").next().unwrap_or_default(),
        Some(buffer) => buffer.name(),
        None => b"",
    }
}

fn entry_line(editor: &Editor, entry: &Entry) -> Vec<u8> {
    let name = file_name(editor, entry);
    let place =
        if entry.line > 0 { (range_text(entry) + &kind_text(entry)).into_bytes() } else { one_line(&entry.pattern) };
    // A line that was not recognized keeps its indent, which may line up a `^^^` with the line above.
    let text = if name.is_empty() && place.is_empty() { &entry.text } else { entry.text.trim_ascii_start() };
    [name, b"|", &place, b"| ", &one_line(text)].concat()
}

/// The lines that 'quickfixtextfunc' gives for the current list.
fn custom_lines(editor: &mut Editor, id: StackId) -> Result<Vec<Value>> {
    let Some(list) = stack(editor, id).list().filter(|list| !list.entries.is_empty()) else { return Ok(Vec::new()) };
    let (list_id, count) = (list.id, list.entries.len());
    let function = match (list.text_function.clone(), editor.option(opt::QUICKFIXTEXTFUNC)) {
        (Some(function), _) => function,
        (None, name) if name.is_empty() => return Ok(Vec::new()),
        (None, name) => script::function_from_text(editor, &name)?,
    };
    let window =
        find(editor, id).or(owner(editor, id)).filter(|_| id != StackId::QUICKFIX).map_or(0, |window| window.0);
    let info = dict! { "quickfix" => i64::from(id == StackId::QUICKFIX), "winid" => window, "id" => list_id, "start_idx" => 1, "end_idx" => count };
    let lines = editor.with_text_locked(|editor| function.call(editor, vec![info.into()]))?;
    Ok(lines.as_list().map(|lines| lines.to_vec()).unwrap_or_default())
}

/// The window whose location lists these are.
pub(super) fn owner(editor: &Editor, id: StackId) -> Option<WindowId> {
    let owns = |window: &&crate::Window| window.states.get::<Owned>().is_some_and(|owned| owned.0 == id);
    editor.windows.iter().filter(owns).map(|window| window.id).find(|&window| shown_in(editor, window).is_none())
}

/// Writes the current list into the stack's buffer, if it has one.
pub(super) fn refresh(editor: &mut Editor, id: StackId) -> Result<()> {
    let is_shown = |editor: &Editor, buffer: BufferId| editor.windows.showing(buffer).next().is_some();
    let Some(buffer) = stack(editor, id).buffer.filter(|&buffer| is_shown(editor, buffer)) else { return Ok(()) };
    let custom = custom_lines(editor, id);
    let custom = editor.or_report(custom).unwrap_or_default();
    let list = editor
        .states
        .get::<Stacks>()
        .and_then(|all| all.stacks.get(&id))
        .and_then(|stack| stack.lists.get(stack.current));
    let (title, entries) = list.map_or((BString::default(), &[][..]), |list| (list.title.clone(), &list.entries[..]));
    let mut text = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        match custom.get(index).and_then(Value::as_bytes).filter(|line| !line.is_empty()) {
            Some(line) => text.extend(line.replace("\n", "\0")),
            None => text.extend(entry_line(editor, entry)),
        }
        text.push(b'\n');
    }
    edit::reset(editor, buffer, (!text.is_empty()).then(|| Rope::from_bytes(&text)));
    editor.windows.showing(buffer).for_each(|window| _ = window.variables.set("quickfix_title", &title));
    show_current(editor, id);
    window::with_buffer(editor, buffer, |editor| {
        option::set_local(editor, opt::FILETYPE, "qf")?;
        option::set_local(editor, opt::MODIFIABLE, false)?;
        for event in [Event::BufReadPost, Event::BufWinEnter] {
            event::fire_with(editor, event, event::Details::file(editor, b"quickfix"));
        }
        Ok(())
    })
}

/// Puts the cursor of the stack's windows on the current entry.
pub(super) fn show_current(editor: &mut Editor, id: StackId) {
    let Some(buffer) = stack(editor, id).buffer else { return };
    let line = stack(editor, id).list().filter(|list| !list.entries.is_empty()).map(|list| list.index);
    if let Some(buffer) = editor.buffers.get_mut(buffer) {
        buffer.state::<crate::render::CurrentEntry>().0 = line;
    }
    move_cursors(editor, buffer, line.unwrap_or(0));
}

fn move_cursors(editor: &mut Editor, buffer: BufferId, line: usize) {
    let Some(last) = editor.buffers.get(buffer).map(|buffer| buffer.text().last_line()) else { return };
    for window in editor.windows.iter_mut().filter(|window| window.buffer == buffer) {
        (window.cursor, window.wanted_column) = (Position::line_start(line.min(last)), None);
    }
    crate::render::invalidate_buffer(editor, buffer);
}

/// The stack's buffer, made if it has none.
fn list_buffer(editor: &mut Editor, id: StackId) -> Result<BufferId> {
    let kept = stack(editor, id).buffer.filter(|&buffer| editor.buffers.get(buffer).is_some());
    let buffer = kept.unwrap_or_else(|| buffer::add(editor, b"", true));
    stack(editor, id).buffer = Some(buffer);
    let target = editor.get_buffer_mut(buffer)?;
    target.is_loaded = true;
    target.states.insert(Shown(id));
    target.options.store(opt::BUFLISTED, true);
    target.options.store(opt::SWAPFILE, false);
    target.options.store(opt::BUFTYPE, "quickfix");
    target.options.store(opt::BUFHIDDEN, "hide");
    Ok(buffer)
}

/// The buffer is kept for the list's next window, but out of the buffer list meanwhile.
fn unlist_closed(editor: &mut Editor, details: &event::Details) {
    let is_last = editor.windows.showing(details.buffer).count() == 1;
    let buffer = editor.buffers.get_mut(details.buffer);
    if let Some(buffer) = buffer.filter(|buffer| is_last && buffer.states.get::<Shown>().is_some()) {
        buffer.options.store(opt::BUFLISTED, false);
    }
}

crate::hook!(Fired(Event::WinClosed, unlist_closed));

fn open_new(editor: &mut Editor, id: StackId, size: Option<usize>) -> Result<()> {
    let is_vertical = editor.modifiers.is_vertical;
    let size = size.or((!is_vertical).then_some(DEFAULT_HEIGHT));
    if editor.modifiers.tab.is_some() {
        window::open(editor, None)?;
    } else {
        let usual =
            if id == StackId::QUICKFIX && !is_vertical { Placement::BottomRight } else { Placement::BelowRight };
        let placement = Some(editor.modifiers.placement.unwrap_or(usual));
        window::split(editor, Split { axis: if is_vertical { Axis::Width } else { Axis::Height }, placement, size })?;
    }
    editor.window_mut().states.remove::<Owned>();
    let (buffer, alternate) = (list_buffer(editor, id)?, editor.window().alternate);
    option::set_local(editor, opt::WINFIXBUF, false)?;
    buffer::show(editor, buffer)?;
    editor.window_mut().alternate = alternate;
    let target = Target::window(editor, editor.window_id());
    for (key, value) in
        [(opt::SCROLLBIND, false), (opt::CURSORBIND, false), (opt::DIFF, false), (opt::WINFIXHEIGHT, true)]
    {
        option::set(editor, key, value, target)?;
    }
    option::set(editor, opt::FOLDMETHOD, "manual", target)
}

fn open(editor: &mut Editor, id: StackId, size: Option<usize>) -> Result<()> {
    match find(editor, id).filter(|_| editor.modifiers.tab.is_none()) {
        Some(shown) => {
            window::enter(editor, shown)?;
            if let Some(size) = size {
                window::set_size(
                    editor,
                    shown,
                    if editor.modifiers.is_vertical { Axis::Width } else { Axis::Height },
                    size,
                );
            }
        }
        None => open_new(editor, id, size)?,
    }
    refresh(editor, id)
}

/// Opens the window of the list. `:cwindow` does so only if it has valid entries, and else closes it.
#[ex_command("cope[n]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lop[en]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("cw[indow]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lw[indow]", RANGE | COUNT | BAR, address = Other)]
fn open_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false)?;
    let has_valid = stack(editor, id).list().is_some_and(|list| list.entries.iter().any(|entry| entry.is_valid));
    match (command.name.ends_with("window"), has_valid, find(editor, id)) {
        (false, ..) | (true, true, None) => open(editor, id, command.range.number()),
        (true, false, Some(shown)) => window::close(editor, shown, false),
        _ => Ok(()),
    }
}

/// Closes the window of the list.
#[ex_command("ccl[ose]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lcl[ose]", RANGE | COUNT | BAR, address = Other)]
fn close(editor: &mut Editor, command: &Command) -> Result<()> {
    let shown = stack_for(editor, command.name, false).ok().and_then(|id| find(editor, id));
    shown.map_or(Ok(()), |shown| window::close(editor, shown, false))
}

/// Scrolls the window of the list to its last line.
#[ex_command("cbo[ttom]", BAR)]
#[ex_command("lbo[ttom]", BAR)]
fn bottom(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false)?;
    if let Some(buffer) = stack(editor, id).buffer {
        move_cursors(editor, buffer, usize::MAX);
    }
    Ok(())
}
