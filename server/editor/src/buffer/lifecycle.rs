//! A buffer's life: loaded, shown in a window, hidden, unloaded, deleted and wiped, each with its events.

use super::{Buffer, BufferId, Visit};
use crate::{
    Editor, Error, Event, Position, Result, States, WindowId, bail, directory, edit, event, ex::FileOptions, file,
    mark, message, normal, normal::cursor, opt, view, window,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disposal {
    Unload,
    /// Also take it off the list.
    Delete,
    /// Also forget it.
    Wipe,
}

/// Reads a buffer's file unless it is loaded, as `bufload()` does.
pub fn load(editor: &mut Editor, id: BufferId) -> Result<()> {
    if editor.get_buffer(id)?.is_loaded {
        return Ok(());
    }
    window::with_buffer(editor, id, |editor| {
        let quiet = crate::ex::Modifiers { is_silent: true, ..Default::default() };
        crate::ex::with_modifiers(editor, quiet, |editor| file::load_current(editor, &FileOptions::default()))
    })
}

/// Whether it stays loaded when no window shows it.
pub fn is_kept(editor: &Editor, buffer: &Buffer) -> bool {
    match &*buffer.option(opt::BUFHIDDEN) {
        "" => editor.option(opt::HIDDEN) || editor.modifiers.hide,
        action => action == "hide",
    }
}

/// Fails if changes would be lost when one window stops showing the buffer.
pub fn check_abandon(editor: &mut Editor, id: BufferId, force: bool) -> Result<()> {
    if force || is_kept(editor, editor.get_buffer(id)?) || editor.windows.showing(id).count() > 1 {
        return Ok(());
    }
    check_saved(editor, id, editor.option(opt::AUTOWRITEALL) || editor.option(opt::AUTOWRITE))
}

/// Fails if the buffer has changes, after writing it with `may_write`, or asking under `:confirm`.
pub fn check_saved(editor: &mut Editor, id: BufferId, may_write: bool) -> Result<()> {
    let buffer = editor.get_buffer(id)?;
    if !buffer.is_modified() {
        return Ok(());
    }
    let mut writes = may_write && !buffer.name().is_empty() && !buffer.option(opt::READONLY);
    if !writes && (editor.option(opt::CONFIRM) || editor.modifiers.confirm) {
        let question = format!("Save changes to \"{}\"?", buffer.title());
        match message::confirm(editor, question, "&Yes\n&No\n&Cancel", 1) {
            1 => writes = true,
            2 => editor.get_buffer_mut(id)?.options.store(opt::MODIFIED, false),
            _ => return Err(Error::Failed),
        }
    }
    if writes {
        file::write_buffer(editor, id, false)?;
    }
    if editor.get_buffer(id)?.is_modified() {
        bail!("E37: No write since last change (add ! to override)");
    }
    Ok(())
}

fn remember_visit(editor: &mut Editor, id: WindowId) -> Result<BufferId> {
    let window = editor.get_window(id)?;
    let (buffer, visit) =
        (window.buffer, Visit { window: id, cursor: window.cursor, options: Some(window.options.clone()) });
    let target = editor.get_buffer_mut(buffer)?;
    target.marks.set('"', visit.cursor);
    target.history.close_step();
    target.visits.retain(|earlier| earlier.window != id);
    target.visits.truncate(8);
    target.visits.insert(0, visit);
    Ok(buffer)
}

/// What follows when `window` is about to close. With `force`, 'bufhidden' applies to a changed buffer too.
pub fn leave_window(editor: &mut Editor, window: WindowId, force: bool) -> Result<()> {
    leave(editor, window, None, force)
}

fn leave(editor: &mut Editor, window: WindowId, successor: Option<BufferId>, force: bool) -> Result<()> {
    let id = remember_visit(editor, window)?;
    if editor.windows.showing(id).count() > 1 || !editor.get_buffer(id)?.is_loaded {
        return Ok(());
    }
    event::fire_for(editor, Event::BufWinLeave, id);
    let Some(buffer) = editor.buffers.get(id) else { return Ok(()) };
    let disposal = match &*buffer.option(opt::BUFHIDDEN) {
        _ if let Some(Doomed(disposal)) = buffer.states.get() => Some(*disposal),
        _ if buffer.is_modified() && !force => None,
        "wipe" => Some(Disposal::Wipe),
        "delete" => Some(Disposal::Delete),
        "unload" => Some(Disposal::Unload),
        _ => (!is_kept(editor, buffer) && !buffer.is_modified()).then_some(Disposal::Unload),
    };
    let Some(disposal) = disposal else {
        event::fire_for(editor, Event::BufHidden, id);
        return Ok(());
    };
    announce_disposal(editor, id, disposal);
    let other = successor
        .into_iter()
        .chain(editor.buffers.ids())
        .find(|&other| other != id && editor.buffers.get(other).is_some());
    if let (Some(other), Some(window)) = (other, editor.windows.get_mut(window).filter(|window| window.buffer == id)) {
        (window.buffer, window.cursor) = (other, Position::default());
    }
    discard(editor, id, disposal);
    Ok(())
}

/// Marks a buffer that is disposed of as soon as it leaves its last window, before the next one is entered.
struct Doomed(Disposal);

/// Marks a buffer whose disposal has begun, so that an autocommand cannot begin it again.
struct Leaving;

pub(super) fn announce_disposal(editor: &mut Editor, id: BufferId, disposal: Disposal) {
    let Some(buffer) = editor.buffers.get_mut(id).filter(|buffer| buffer.states.get::<Leaving>().is_none()) else {
        return;
    };
    buffer.states.insert(Leaving);
    let events = [
        (Event::BufUnload, buffer.is_loaded),
        (Event::BufDelete, disposal >= Disposal::Delete && buffer.is_listed()),
        (Event::BufWipeout, disposal == Disposal::Wipe),
    ];
    for (event, _) in events.into_iter().filter(|(_, applies)| *applies) {
        event::fire_for(editor, event, id);
    }
    editor.buffers.get_mut(id).and_then(|buffer| buffer.states.remove::<Leaving>());
}

/// Frees what `disposal` says, unless an autocommand has put the buffer in a window again.
fn discard(editor: &mut Editor, id: BufferId, disposal: Disposal) {
    if editor.windows.showing(id).next().is_some() {
        return;
    }
    unload(editor, id);
    if disposal >= Disposal::Delete {
        forget_settings(editor, id);
        editor.buffers.get_mut(id).into_iter().for_each(|buffer| buffer.options.store(opt::BUFLISTED, false));
    }
    if disposal == Disposal::Wipe {
        editor
            .autocommands
            .remove(|autocommand| matches!(autocommand.pattern, event::Pattern::Buffer(buffer) if buffer == id));
        editor.state::<mark::FileMarks>().0.retain(|_, place| place.buffer != id);
        for window in editor.windows.iter_mut() {
            window.alternate.take_if(|alternate| *alternate == id);
            window.jumps.forget(id);
        }
        editor.buffers.remove(id);
    }
}

pub(super) fn unload(editor: &mut Editor, id: BufferId) {
    if let Some(buffer) = editor.buffers.get_mut(id).filter(|buffer| buffer.is_loaded) {
        buffer.is_loaded = false;
        edit::reset(editor, id, None);
    }
}

/// Drops the local options, variables, mappings and commands.
pub(super) fn forget_settings(editor: &mut Editor, id: BufferId) {
    let options = editor.options.for_buffer();
    if let Some(buffer) = editor.buffers.get_mut(id) {
        buffer.options = options;
        buffer.keywords = nerve_text::CharacterSet::parse(buffer.option(opt::ISKEYWORD).as_bytes()).unwrap_or_default();
        buffer.variables.borrow_mut().retain(|name, _| name == "changedtick");
        buffer.states = States::default();
    }
}

/// Whether the current buffer holds nothing, so that a new buffer may take over its number.
pub(super) fn is_unused(editor: &Editor) -> bool {
    let buffer = editor.buffer();
    buffer.name().is_empty()
        && buffer.is_empty
        && !buffer.is_modified()
        && &*buffer.option(opt::BUFTYPE) != "quickfix"
        && editor.windows.showing(buffer.id).count() == 1
}

/// Starts the current buffer afresh as `name`, with the events of one buffer going and another coming.
pub(super) fn reuse(editor: &mut Editor, name: &[u8], options: &FileOptions) -> Result<()> {
    let id = editor.buffer_id();
    announce_disposal(editor, id, Disposal::Wipe);
    if editor.buffer_id() != id {
        bail!("E812: Autocommands changed buffer or buffer name");
    }
    unload(editor, id);
    forget_settings(editor, id);
    editor.buffer_mut().store_name(name);
    event::fire(editor, Event::BufNew);
    event::fire(editor, Event::BufAdd);
    enter(editor, options)
}

/// Makes the current window show a buffer, as `:buffer` does once it has checked that the old one may be left.
pub fn show(editor: &mut Editor, id: BufferId) -> Result<()> {
    show_with(editor, id, &FileOptions::default(), false)
}

/// With `force`, changes to the old buffer are dropped unless it is kept.
pub(super) fn show_with(editor: &mut Editor, id: BufferId, options: &FileOptions, force: bool) -> Result<()> {
    editor.check_text_unlocked()?;
    let old = editor.buffer_id();
    if editor.get_buffer(id)?.id == old {
        return if editor.buffer().is_loaded { Ok(()) } else { enter(editor, options) };
    }
    if editor.option(opt::WINFIXBUF) && !force {
        return Err(crate::window::fixed_buffer_error(editor));
    }
    normal::end_visual(editor);
    mark::push_jump(editor);
    if !editor.modifiers.keep_alternate {
        editor.window_mut().alternate = Some(old);
    }
    event::fire(editor, Event::BufLeave);
    if editor.buffers.get(id).is_none() {
        bail!("E143: Autocommands unexpectedly deleted new buffer");
    }
    let window = editor.window_id();
    if editor.buffer_id() != id {
        leave(editor, window, Some(id), force)?;
    }
    let target = editor.get_buffer(id)?;
    let visit = target.visits.iter().find(|visit| visit.window == window).or(target.visits.first()).cloned();
    let elsewhere =
        editor.windows.showing(id).find(|other| other.id != window).map(|other| (other.cursor, other.options.clone()));
    let (position, remembered) = match (visit, elsewhere) {
        (Some(visit), elsewhere) if visit.window == window || elsewhere.is_none() => (visit.cursor, visit.options),
        (_, elsewhere) => elsewhere.map_or((Position::default(), None), |(cursor, options)| (cursor, Some(options))),
    };
    let current = editor.window_mut();
    let own = [opt::WINFIXBUF.id, opt::WINFIXHEIGHT.id, opt::WINFIXWIDTH.id, opt::PREVIEWWINDOW.id, opt::SCROLL.id];
    let kept = own.map(|option| (option, current.options.local.get(option).cloned()));
    current.options.local = remembered.map_or(current.options.template.clone(), |options| options.local);
    kept.into_iter()
        .filter_map(|(option, value)| Some((option, value?)))
        .for_each(|(option, value)| current.options.local.store(option, value));
    (current.buffer, current.jumps.previous, current.jumps.change_index) = (id, None, None);
    editor.options.generation += 1;
    crate::window::keep_minimal(editor, window);
    if force
        && editor.buffers.get(old).is_some_and(|old| !is_kept(editor, old))
        && editor.windows.showing(old).next().is_none()
    {
        announce_disposal(editor, old, Disposal::Unload);
        discard(editor, old, Disposal::Unload);
    }
    editor.set_cursor(position);
    let was_loaded = editor.buffer().is_loaded;
    view::reset(editor, window);
    if !was_loaded {
        // Loading keeps the cursor's line, so it is set beyond the text that is not there yet.
        editor.buffer_mut().marks.set('"', position);
    }
    let entered = enter(editor, options);
    if editor.buffer_id() == id && editor.window().view.top == 0 && editor.cursor().line > 0 {
        view::center(editor);
    }
    entered
}

/// Loads the current buffer if need be, and fires the events of entering it.
pub(crate) fn enter(editor: &mut Editor, options: &FileOptions) -> Result<()> {
    let loaded = prepare(editor, options);
    event::fire(editor, Event::BufEnter);
    event::fire(editor, Event::BufWinEnter);
    loaded
}

/// What comes before those events.
pub(crate) fn prepare(editor: &mut Editor, options: &FileOptions) -> Result<()> {
    editor.buffer_mut().last_used = edit::undo::now();
    directory::sync(editor);
    let is_new = !editor.buffer().is_loaded && editor.buffer().visits.is_empty();
    let loaded = if editor.buffer().is_loaded { Ok(()) } else { file::load_current(editor, options) };
    if is_new && editor.cursor() == Position::default() {
        cursor::to_first_non_blank(editor, 0);
    }
    cursor::settle(editor);
    loaded
}

/// `:bunload`, `:bdelete` and `:bwipeout`: closes the buffer's windows, or gives the last of them another buffer.
pub fn dispose(editor: &mut Editor, id: BufferId, disposal: Disposal, force: bool) -> Result<()> {
    editor.check_text_unlocked()?;
    let buffer = editor.get_buffer(id)?;
    if buffer.states.get::<Leaving>().is_some() {
        bail!("E937: Attempt to delete a buffer that is in use: {}", buffer.title());
    }
    if !force && buffer.is_modified() && check_saved(editor, id, false).is_err() {
        bail!("E89: No write since last change for buffer {} (add ! to override)", id.0);
    }
    let has_other = |editor: &Editor, wanted: fn(&Buffer) -> bool| {
        editor.buffers.iter().any(|other| other.id != id && wanted(other))
    };
    if disposal == Disposal::Unload && editor.buffer_id() == id && !has_other(editor, Buffer::is_listed) {
        bail!("E90: Cannot unload last buffer");
    }
    let is_only = editor.buffer_id() == id && editor.buffer().is_listed() && !has_other(editor, Buffer::is_listed);
    if is_only && is_unused(editor) && window::is_last(editor, editor.window_id()) {
        return reuse(editor, b"", &FileOptions::default());
    }
    let mut windows: Vec<_> = editor.windows.showing(id).map(|window| window.id).collect();
    windows.sort_by_key(|&window| window == editor.window_id());
    for window in windows {
        let still_shows = |editor: &Editor| editor.windows.get(window).is_some_and(|window| window.buffer == id);
        if still_shows(editor) && !window::is_last(editor, window) {
            window::close(editor, window, true)?;
        } else if still_shows(editor) {
            let next = successor(editor, id).unwrap_or_else(|| super::add(editor, b"", true));
            editor.get_buffer_mut(id)?.states.insert(Doomed(disposal));
            let shown =
                window::with_window(editor, window, |editor| show_with(editor, next, &FileOptions::default(), true));
            editor.buffers.get_mut(id).and_then(|buffer| buffer.states.remove::<Doomed>());
            shown?;
        }
    }
    if editor.option(opt::JUMPOPTIONS).contains("clean") {
        editor.window_mut().jumps.forget(id);
    }
    announce_disposal(editor, id, disposal);
    discard(editor, id, disposal);
    Ok(())
}

/// The buffer that takes the place of `leaving`: the latest in the jump list, else a neighbour.
fn successor(editor: &Editor, leaving: BufferId) -> Option<BufferId> {
    let jumped = editor.window().jumps.places.iter().rev().filter_map(|place| editor.buffers.get(place.buffer));
    let later = || editor.buffers.iter().filter(|buffer| buffer.id > leaving);
    let neighbours = || later().chain(editor.buffers.iter().rev());
    let loaded = jumped.chain(neighbours()).filter(|buffer| buffer.is_loaded);
    loaded
        .chain(neighbours())
        .find(|buffer| buffer.id != leaving && buffer.is_listed() && &*buffer.option(opt::BUFTYPE) != "quickfix")
        .map(|buffer| buffer.id)
}
