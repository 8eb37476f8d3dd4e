//! What happens between commands: the events that say what changed, and drawing before a wait.

use crate::{
    BufferId, Editor, Event, Position, WindowId, event, hook,
    input::{self, Key, Read, Source},
    mode::{self, Mode},
    opt, pump, render, view,
};
use std::time::{Duration, Instant};

#[derive(Default)]
struct Watch {
    cursor: Option<(WindowId, BufferId, Position)>,
    /// When CursorHold is due; none once it has fired.
    holds_at: Option<Instant>,
}

/// A buffer's state at the last TextChanged, TextChangedI and BufModifiedSet.
#[derive(Default)]
struct Announced {
    tick: Option<u64>,
    typing_tick: Option<u64>,
    menu_tick: Option<u64>,
    is_modified: bool,
}

/// A buffer that is changed before it is first entered has that to announce, but not the reading of its file. A change
/// in the cursor's line counts as a move.
fn note_change(editor: &mut Editor, change: &crate::edit::Change<'_>) {
    let line = editor.cursor().line;
    if change.buffer == editor.buffer_id()
        && change.cause != crate::edit::Cause::Reset
        && change.splices().next().is_some_and(|first| first.start.line <= line)
    {
        editor.state::<Watch>().cursor = None;
    }
    if let Some(buffer) = editor.buffers.get_mut(change.buffer) {
        let tick = &mut buffer.state::<Announced>().tick;
        *tick = tick.or(Some(0)).filter(|_| change.cause != crate::edit::Cause::Reset);
    }
}

hook!(Changed(note_change));
// Writing makes `b:changedtick` grow, but is no change.

hook!(Fired(Event::BufWritePost, |editor, _| {
    let tick = editor.buffer().changedtick();
    let announced = editor.buffer_mut().state::<Announced>();
    if announced.tick.is_some_and(|seen| seen + 1 == tick) {
        announced.tick = Some(tick);
    }
}));

/// Makes the current buffer's changes so far count as announced to TextChangedI.
pub(crate) fn start_typing(editor: &mut Editor) {
    let buffer = editor.buffer_mut();
    buffer.state::<Announced>().typing_tick = Some(buffer.changedtick());
}

/// Keeps TextChanged from firing for what TextChangedI has announced.
pub(crate) fn stop_typing(editor: &mut Editor) {
    let buffer = editor.buffer_mut();
    let tick = Some(buffer.changedtick());
    let announced = buffer.state::<Announced>();
    if announced.typing_tick == tick {
        announced.tick = tick;
    }
}

fn announce_changes(editor: &mut Editor) {
    let is_typing = matches!(editor.mode, Mode::Typing(_));
    let has_menu = is_typing && crate::completion::is_visible(editor);
    let place = Some((editor.window_id(), editor.buffer_id(), editor.cursor()));
    if !has_menu && std::mem::replace(&mut editor.state::<Watch>().cursor, place) != place {
        event::fire(editor, if is_typing { Event::CursorMovedI } else { Event::CursorMoved });
    }
    let buffer = editor.buffer_mut();
    let (tick, is_modified) = (buffer.changedtick(), buffer.is_modified());
    let announced = buffer.state::<Announced>();
    let seen = if has_menu {
        announced.menu_tick.get_or_insert(0);
        &mut announced.menu_tick
    } else if is_typing {
        &mut announced.typing_tick
    } else {
        &mut announced.tick
    };
    let has_changed = seen.replace(tick).is_some_and(|seen| seen != tick);
    let has_flipped = std::mem::replace(&mut announced.is_modified, is_modified) != is_modified;
    if has_changed {
        event::fire(
            editor,
            if has_menu {
                Event::TextChangedP
            } else if is_typing {
                Event::TextChangedI
            } else {
                Event::TextChanged
            },
        );
    }
    if has_flipped {
        event::fire(editor, Event::BufModifiedSet);
    }
}

/// The next key of Normal or Insert mode; none after something else has run, which may have changed anything.
pub fn next_key(editor: &mut Editor) -> Option<Key> {
    if !editor.input.is_in_normal_command() {
        mode::announce(editor);
        let is_between_commands = match editor.mode {
            Mode::Normal => editor.input.next_source() != Some(Source::Stuffed),
            Mode::Typing(_) => !editor.input.has_pending(),
            _ => false,
        };
        if is_between_commands {
            announce_changes(editor);
        }
        view::scroll_to_cursor(editor);
        if !editor.input.has_pending() {
            if is_between_commands && editor.visual.is_none() {
                event::fire(editor, Event::SafeState);
            }
            inventory::iter::<hook::Idle>.into_iter().for_each(|hook| hook.0(editor));
            render::redraw(editor);
        }
    }
    let hold = if matches!(editor.mode, Mode::Typing(_)) { Event::CursorHoldI } else { Event::CursorHold };
    let may_hold = !editor.input.has_pending()
        && event::is_heard(editor, hold)
        && editor.visual.is_none()
        && editor.input.recording.is_none();
    let until = if may_hold && !matches!(editor.mode, Mode::OperatorPending(_)) {
        editor.state::<Watch>().holds_at
    } else {
        None
    };
    let key = input::read_key(editor, Read { serves_events: true, until, ..Read::mapped(editor) });
    if key.is_some() && !editor.input.has_pending() {
        editor.state::<Watch>().holds_at =
            Some(pump::deadline(Duration::from_millis(editor.size_option(opt::UPDATETIME) as u64)));
    } else if key.is_none() && until.is_some_and(|until| Instant::now() >= until) {
        editor.state::<Watch>().holds_at = None;
        event::fire(editor, hold);
    }
    key
}
