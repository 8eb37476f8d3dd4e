//! Making a window current: for good, with its events, or for the length of a script.

use super::{Float, Window, WindowId, arrange};
use crate::{BufferId, Editor, Event, Result, bail, edit::undo, event, normal, opt, view};

/// Fails where the current window may not be left or changed.
pub(super) fn check_may_switch(editor: &Editor) -> Result<()> {
    editor.check_text_unlocked()?;
    if crate::cmdline::window::kind_in(editor, editor.window_id()).is_some() {
        bail!("E11: Invalid in command-line window; <CR> executes, CTRL-C quits");
    }
    Ok(())
}

/// What differs between the window that is left and the one that is entered.
#[derive(Clone, Copy, Default)]
pub(super) struct Crossing {
    pub buffer: bool,
    pub tab: bool,
}

impl Crossing {
    pub fn to(editor: &Editor, target: &Window) -> Self {
        Self { buffer: target.buffer != editor.buffer_id(), tab: target.tab != editor.window().tab }
    }
}

/// Fires the events of leaving the current window.
pub(super) fn announce_leaving(editor: &mut Editor, crossing: Crossing) {
    if crossing.buffer || crossing.tab {
        normal::end_visual(editor);
    }
    if !editor.window().view.is_held() {
        view::scroll_to_cursor(editor);
    }
    if crossing.buffer {
        event::fire(editor, Event::BufLeave);
    }
    event::fire(editor, Event::WinLeave);
    if crossing.tab {
        event::fire(editor, Event::TabLeave);
    }
}

/// Makes `id` current and remembers where from, with no event.
pub(super) fn switch(editor: &mut Editor, id: WindowId) {
    let (from, from_tab, buffer) = (editor.window_id(), editor.window().tab, editor.buffer_id());
    let Some(tab) = editor.windows.tab_of_mut(id) else { return };
    if tab.current != id {
        tab.previous = Some(tab.current);
    }
    if tab.id != from_tab {
        editor.windows.previous_tab = Some(from_tab);
    }
    editor.windows.select(id);
    if editor.buffer_id() != buffer {
        undo::close_steps(editor);
        editor.visual = None;
    }
    if from != id {
        crate::directory::sync(editor);
        normal::cursor::settle(editor);
    }
}

/// Fires the events of having entered the current window.
pub(super) fn announce_entered(editor: &mut Editor, crossing: Crossing) {
    event::fire(editor, Event::WinEnter);
    if crossing.tab {
        event::fire(editor, Event::TabEnter);
    }
    if crossing.buffer {
        event::fire(editor, Event::BufEnter);
    }
    arrange::grow_current(editor, None);
}

/// Goes to a window in any tab page.
pub fn enter(editor: &mut Editor, id: WindowId) -> Result<()> {
    let crossing = Crossing::to(editor, editor.get_window(id)?);
    if id == editor.window_id() {
        return Ok(());
    }
    check_may_switch(editor)?;
    if editor.visual.is_some() && !crossing.buffer {
        editor.get_window_mut(id)?.cursor = editor.cursor();
    }
    announce_leaving(editor, crossing);
    if editor.windows.get(id).is_some() {
        switch(editor, id);
        announce_entered(editor, crossing);
    }
    Ok(())
}

/// Runs `work` with a window current, with no event.
pub fn with_window<T>(editor: &mut Editor, id: WindowId, work: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
    let (from, tab) = (editor.window_id(), editor.get_window(id)?.tab);
    if id == from {
        let result = work(editor);
        editor.windows.select(from);
        return result;
    }
    let (buffer, own) = (editor.buffer_id(), editor.get_tab(tab)?.current);
    let visual = editor.visual.take();
    editor.windows.select(id);
    let result = work(editor);
    if editor.windows.get(own).is_some_and(|window| window.tab == tab) {
        editor.windows.select(own);
    }
    editor.windows.select(from);
    if editor.buffer_id() == buffer {
        editor.visual =
            visual.map(|visual| crate::mode::Visual { anchor: editor.text().clamp(visual.anchor), ..visual });
    }
    result
}

/// Makes a window show `buffer`.
pub fn show_in(editor: &mut Editor, id: WindowId, buffer: BufferId) -> Result<()> {
    with_window(editor, id, |editor| crate::buffer::show(editor, buffer))
}

/// As [`show_in`], for a new window: the events of entering and leaving fire only if it is the current one.
pub fn show_unentered(editor: &mut Editor, id: WindowId, buffer: BufferId) -> Result<()> {
    if id == editor.window_id() {
        return crate::buffer::show(editor, buffer);
    }
    let ignored = editor.options.global(opt::EVENTIGNORE);
    editor.options.store(opt::EVENTIGNORE, format!("BufEnter,BufLeave,{ignored}").trim_end_matches(','));
    let result = show_in(editor, id, buffer);
    editor.options.store(opt::EVENTIGNORE, &*ignored);
    result
}

/// Runs `work` with `buffer` current, with no event: in a window of this tab page that shows it, or in a temporary one.
pub fn with_buffer<T>(editor: &mut Editor, buffer: BufferId, work: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
    if editor.get_buffer(buffer)?.id == editor.buffer_id() {
        return with_window(editor, editor.window_id(), work);
    }
    let (from, tab, previous) = (editor.window_id(), editor.window().tab, editor.windows.previous());
    let shown = editor.windows.showing(buffer).find(|window| window.tab == tab).map(|window| window.id);
    if let Some(window) = shown {
        return with_window(editor, window, work);
    }
    let windows = &mut editor.windows;
    let id = windows.spare_ids.pop().unwrap_or_else(|| {
        windows.last_window_id += 1;
        WindowId(windows.last_window_id)
    });
    let mut options = windows.current().options.clone();
    options.local = options.template.clone();
    let mut window = Window::new(id, tab, buffer, options);
    (window.width, window.height, window.is_temporary) = (windows.current().width.max(1), 5, true);
    window.float =
        Some(Float { width: window.width, height: 5, is_hidden: true, is_focusable: false, ..Float::default() });
    window.directory = windows.current().directory.clone();
    windows.all.push(window);
    windows.current_tab_mut().floats.push(id);

    let result = with_window(editor, id, work);

    let windows = &mut editor.windows;
    if windows.current().id == id {
        windows.select(windows.current_tab().root.first_window());
    }
    for tab in &mut windows.tabs {
        tab.floats.retain(|float| *float != id);
        if tab.current == id {
            tab.current = tab.root.first_window();
        }
    }
    windows.forget(id);
    windows.spare_ids.push(id);
    if windows.current().id == from {
        let previous = previous.filter(|previous| windows.get(*previous).is_some());
        windows.current_tab_mut().previous = previous;
    }
    result
}

/// Why the current window keeps its buffer.
pub fn fixed_buffer_error(editor: &Editor) -> crate::Error {
    check_may_switch(editor)
        .err()
        .unwrap_or_else(|| crate::Error::new("E1513: Cannot switch buffer. 'winfixbuf' is enabled"))
}
