//! Closing windows.

use super::focus::{self, Crossing};
use super::layout::{Axis, Pair};
use super::{Relative, TabId, Window, WindowId, arrange};
use crate::event::Details;
use crate::{Editor, Event, Result, bail, buffer, event, opt, option};

/// Whether closing the window would leave no split in any tab page.
pub fn is_last(editor: &Editor, id: WindowId) -> bool {
    matches!(editor.windows.tabs(), [only] if only.root.window() == Some(id))
}

fn prefers_earlier(editor: &Editor) -> Pair<bool> {
    Pair { width: editor.option(opt::SPLITRIGHT), height: editor.option(opt::SPLITBELOW) }
}

/// The window of the same tab page that becomes current when `id` goes.
pub(super) fn successor(editor: &Editor, id: WindowId) -> Option<WindowId> {
    let window = editor.windows.get(id)?;
    let tab = editor.windows.tab(window.tab)?;
    if window.float.is_some() {
        let previous =
            tab.previous.filter(|&other| other != id && editor.windows.get(other).is_some_and(|it| it.is_focusable()));
        return Some(previous.unwrap_or(tab.root.first_window()));
    }
    let heir = tab.root.successor(id, prefers_earlier(editor), &arrange::rules(editor, tab.id))?;
    // A quickfix or preview window is entered only if there is no other.
    let tiles = tab.root.tiles();
    let mut from_heir =
        tiles.iter().map(|tile| tile.window).cycle().skip_while(|&other| other != heir).take(tiles.len());
    let is_ordinary = |&other: &WindowId| {
        other != id
            && !editor.window_option(other, opt::PREVIEWWINDOW)
            && &*editor.window_option(other, opt::BUFTYPE) != "quickfix"
    };
    from_heir.find(is_ordinary).or(Some(heir))
}

/// The window that becomes current when the current tab page goes.
fn successor_tab(editor: &Editor, id: TabId) -> Option<WindowId> {
    let (windows, choice) = (&editor.windows, editor.option(opt::TABCLOSE));
    let index = windows.tab_number(id)? - 1;
    let last_used = windows.previous_tab.filter(|&tab| tab != id && option::has_item(&choice, "uselast"));
    let (left, right) = (windows.tabs.get(index.wrapping_sub(1)), windows.tabs.get(index + 1));
    let beside = if option::has_item(&choice, "left") { left.or(right) } else { right.or(left) };
    last_used.and_then(|tab| windows.tab(tab)).or(beside).map(|tab| tab.current)
}

/// Takes a window out of its tab page's frames or floats. Returns the axis along which a neighbour grew.
pub(super) fn detach(editor: &mut Editor, id: WindowId) -> Option<Axis> {
    let (earlier, rules) = (prefers_earlier(editor), arrange::rules(editor, editor.windows.get(id)?.tab));
    let tab = editor.windows.tab_of_mut(id)?;
    tab.floats.retain(|&float| float != id);
    tab.root.remove(id, earlier, &rules)
}

/// Closes a window, and with the last split of a tab page that too. Without `force` it refuses to drop changes.
pub fn close(editor: &mut Editor, id: WindowId, force: bool) -> Result<()> {
    let &Window { buffer, is_closing, .. } = editor.get_window(id)?;
    if !is_last(editor, id) && !is_closing {
        buffer::check_abandon(editor, buffer, force)?;
    }
    dismiss(editor, id, force)
}

/// Closes a window and keeps its buffer loaded, unless 'bufhidden' says otherwise.
pub fn hide(editor: &mut Editor, id: WindowId) -> Result<()> {
    let was_hiding = std::mem::replace(&mut editor.modifiers.hide, true);
    let result = dismiss(editor, id, false);
    editor.modifiers.hide = was_hiding;
    result
}

fn dismiss(editor: &mut Editor, id: WindowId, force: bool) -> Result<()> {
    editor.check_text_unlocked()?;
    let window = editor.get_window(id)?;
    let tab = window.tab;
    if window.is_closing {
        return Ok(());
    } else if window.is_temporary {
        bail!("E813: Cannot close autocmd window");
    } else if is_last(editor, id) {
        bail!("E444: Cannot close last window");
    }
    if editor.get_tab(tab)?.root.window() == Some(id) {
        for float in editor.get_tab(tab)?.floats.clone() {
            match editor.windows.get(float) {
                Some(float) if float.is_temporary => {
                    bail!("E814: Cannot close window, only autocmd window would remain")
                }
                Some(_) => close(editor, float, force)?,
                None => {}
            }
        }
    }
    let Some(window) = editor.windows.get_mut(id) else { return Ok(()) };
    window.is_closing = true;
    let result = announce_closing(editor, id, force).and_then(|crossing| remove(editor, id, crossing));
    if let Some(window) = editor.windows.get_mut(id) {
        window.is_closing = false;
    }
    result
}

fn next_current(editor: &Editor, id: WindowId) -> Option<WindowId> {
    successor(editor, id).or_else(|| successor_tab(editor, editor.windows.get(id)?.tab))
}

fn announce_closing(editor: &mut Editor, id: WindowId, force: bool) -> Result<Crossing> {
    let mut crossing = Crossing::default();
    if let Some(next) = next_current(editor, id).filter(|_| id == editor.window_id()) {
        crossing = Crossing::to(editor, editor.get_window(next)?);
        focus::announce_leaving(editor, crossing);
    }
    let details = Details { buffer: editor.get_window(id)?.buffer, ..Details::named(editor, id.0.to_string()) };
    event::fire_with(editor, Event::WinClosed, details);
    if is_last(editor, id) {
        bail!("E444: Cannot close last window");
    }
    buffer::leave_window(editor, id, force).map(|()| crossing)
}

/// Takes the window away once its autocommands have run, whatever they did meanwhile.
fn remove(editor: &mut Editor, id: WindowId, crossing: Crossing) -> Result<()> {
    let Some(window) = editor.windows.get(id) else { return Ok(()) };
    let (tab, was_current) = (window.tab, id == editor.window_id());
    let Some(next) = next_current(editor, id) else { bail!("E444: Cannot close last window") };
    let closes_tab = editor.get_window(next)?.tab != tab;
    let root = &editor.get_tab(tab)?.root;
    let parent_of = |window| root.path_to(window).map(|path| path[..path.len().saturating_sub(1)].to_vec());
    let current = Some(editor.get_tab(tab)?.current).filter(|&current| current != id).unwrap_or(next);
    let was_beside = parent_of(id) == parent_of(current);
    let (row, column) = (window.row, window.column);

    if was_current {
        focus::switch(editor, next);
    }
    let grown = detach(editor, id);
    editor.windows.forget(id);
    // What floated on it stays where it is.
    for float in editor.windows.iter_mut().filter_map(|window| window.float.as_mut()) {
        if float.relative == Relative::Window(id) {
            (float.relative, float.buffer_position) = (Relative::Editor, None);
            (float.row, float.column) = (float.row + row as f64, float.column + column as f64);
        }
    }
    let number = editor.windows.tab_number(tab).unwrap_or(0);
    if closes_tab {
        drop_tab(editor, tab, next);
    } else {
        let rules = arrange::rules(editor, tab);
        let axis = grown.filter(|&axis| editor.option(opt::EQUALALWAYS) && arrange::equal_axes(editor)[axis]);
        if let Some(tab) = editor.windows.tab_mut(tab) {
            tab.current = current;
            if let Some(axis) = axis {
                tab.root.equalize(
                    Pair { width: axis == Axis::Width, height: axis == Axis::Height },
                    current,
                    was_beside,
                    &rules,
                );
            }
        }
    }
    arrange(editor);
    if closes_tab {
        event::fire_with(editor, Event::TabClosed, Details::named(editor, number.to_string()));
    }
    if was_current {
        focus::announce_entered(editor, crossing);
    }
    Ok(())
}

/// Drops a tab page that has no split left. Floats that an autocommand opened in it at the last moment go to `heir`'s.
fn drop_tab(editor: &mut Editor, id: TabId, heir: WindowId) {
    let windows = &mut editor.windows;
    let (Some(number), Some(other)) = (windows.tab_number(id), windows.get(heir).map(|window| window.tab)) else {
        return;
    };
    let current = windows.current().id;
    let floats = windows.tabs.remove(number - 1).floats;
    windows.iter_mut().filter(|window| window.tab == id).for_each(|window| window.tab = other);
    if let Some(other) = windows.tab_mut(other) {
        other.floats.extend(floats);
    }
    windows.previous_tab.take_if(|previous| *previous == id);
    windows.select(current);
}

/// Closes every other window of the current tab page.
pub fn only(editor: &mut Editor, force: bool) -> Result<()> {
    focus::check_may_switch(editor)?;
    if editor.window().float.is_some() {
        bail!("E5601: Cannot close window, only floating window would remain");
    }
    let (kept, mut is_blocked) = (editor.window_id(), false);
    for other in editor.windows.in_current_tab() {
        let Some(window) = editor.windows.get(other).filter(|window| other != kept && !window.is_temporary) else {
            continue;
        };
        match buffer::check_abandon(editor, window.buffer, false) {
            Ok(()) => close(editor, other, false)?,
            Err(_) if force => hide(editor, other)?,
            Err(_) => is_blocked = true,
        }
    }
    if is_blocked {
        bail!("E445: Other window contains changes");
    }
    Ok(())
}
