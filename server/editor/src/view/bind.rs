//! 'scrollbind' and 'cursorbind': windows that move with the current one.

use super::{choose_top, scroll};
use crate::ex::Command;
use crate::normal::cursor;
use crate::option::{self, OptionChange};
use crate::{BufferId, Editor, Position, Result, WindowId, diff, ex_command, hook, opt, window};

/// Where the current window was when the others last followed it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Leader {
    window: WindowId,
    buffer: BufferId,
    top: usize,
    filler: usize,
    left: usize,
    cursor: Position,
}

impl Leader {
    fn now(editor: &Editor) -> Self {
        let window = editor.window();
        let view = &window.view;
        Self {
            window: window.id,
            buffer: window.buffer,
            top: view.top,
            filler: view.filler,
            left: view.left,
            cursor: window.cursor,
        }
    }
}

/// The line that a bound window is meant to start with. It may lie outside the buffer, so that the offset between two
/// windows survives one of them reaching an end.
struct BoundTop(isize);

fn bound(editor: &Editor, option: option::Key<bool>) -> Vec<WindowId> {
    let mut windows = if editor.option(option) { editor.windows.in_current_tab() } else { Vec::new() };
    windows.retain(|&id| id != editor.window_id() && editor.window_option(id, option));
    windows
}

fn scroll_along(editor: &mut Editor, id: WindowId, leader: Leader, lines: isize) -> Result<()> {
    let choices = editor.option(opt::SCROLLOPT);
    if let Some(top) = diff::matching_top(editor, leader.window, id) {
        choose_top(editor, id, |_| top);
    } else if option::has_item(&choices, "ver") && lines != 0 {
        let window = editor.get_window_mut(id)?;
        let top = window.view.top as isize;
        let meant = window
            .states
            .get::<BoundTop>()
            .map(|meant| meant.0)
            .filter(|&meant| meant.max(0) == top || meant > top)
            .unwrap_or(top);
        window.states.insert(BoundTop(meant + lines));
        choose_top(editor, id, |geometry| {
            geometry.band(((meant + lines).max(0) as usize).min(geometry.text.last_line())).top
        });
    }
    window::with_window(editor, id, |editor| {
        scroll::pull_cursor(editor);
        if option::has_item(&choices, "hor") {
            scroll::set_left(editor, leader.left);
        }
        Ok(())
    })
}

/// Makes the windows that are bound to the current one follow what it did since the last call.
pub fn follow_bound_windows(editor: &mut Editor) {
    if !editor.option(opt::SCROLLBIND) && !editor.option(opt::CURSORBIND) {
        editor.states.remove::<Leader>();
        return;
    }
    let (now, before) = (Leader::now(editor), editor.states.remove::<Leader>());
    editor.states.insert(now);
    let before = before.filter(|before| (before.window, before.buffer) == (now.window, now.buffer));
    let (wanted, line) = (cursor::wanted_column(editor), now.cursor.line);
    for id in
        bound(editor, opt::CURSORBIND).into_iter().filter(|_| before.is_none_or(|before| before.cursor != now.cursor))
    {
        let line = diff::matching_line(editor, now.window, id, line).unwrap_or(line);
        let _ = window::with_window(editor, id, |editor| {
            cursor::to_column(editor, line.min(editor.text().last_line()), wanted);
            Ok(())
        });
    }
    for id in bound(editor, opt::SCROLLBIND) {
        let _ = scroll_along(editor, id, now, before.map_or(0, |before| now.top as isize - before.top as isize));
    }
}

/// Gives all windows with 'scrollbind' the same top line.
#[ex_command("sync[bind]", BAR)]
fn synchronize(editor: &mut Editor, _: &Command) -> Result<()> {
    let mut windows = bound(editor, opt::SCROLLBIND);
    windows.push(editor.window_id());
    let last_lines =
        windows.iter().filter_map(|&id| super::Geometry::of(editor, id)).map(|geometry| geometry.text.last_line());
    let top = last_lines.fold(editor.window().view.top, usize::min);
    for id in windows {
        editor.get_window_mut(id)?.states.remove::<BoundTop>();
        choose_top(editor, id, |geometry| geometry.band(top).top);
        window::with_window(editor, id, |editor| {
            scroll::pull_cursor(editor);
            Ok(())
        })?;
    }
    editor.states.insert(Leader::now(editor));
    Ok(())
}

fn start(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    editor.get_window_mut(change.target.window)?.states.remove::<BoundTop>();
    super::scroll_to_cursor(editor);
    editor.states.insert(Leader::now(editor));
    Ok(())
}

hook!(OptionSet(opt::SCROLLBIND.id, start));
