//! Terminal mode, in which keys go to the program.

use super::{find, keys, send};
use alacritty_terminal::term::TermMode;
use nerve_editor::{
    BufferId, Editor, Event, Position, Result, api,
    buffer::{self, Disposal},
    event,
    input::{self, Key, Read, Remap, ctrl},
    insert::Stopping,
    mode::{self, Mode},
    normal, render,
};

/// Puts the cursor where the program has it, and shows the whole screen.
pub fn place_cursor(editor: &mut Editor) {
    let Some(terminal) = find(editor, editor.buffer_id()) else { return };
    let (top, (row, column)) = (terminal.scrollback, terminal.emulator.cursor());
    editor.set_cursor(Position::new(top + row, column));
    let view = &mut editor.window_mut().view;
    (view.top, view.left) = (top, 0);
}

pub fn wipe(editor: &mut Editor, id: BufferId) {
    let result = buffer::dispose(editor, id, Disposal::Wipe, true);
    editor.or_report(result);
}

/// Sends a mouse key to the program, if it is over this window and wanted.
fn forward_mouse(editor: &mut Editor, key: Key, mode: TermMode) -> bool {
    let (at, window) = (editor.input.mouse, editor.window());
    let (row, column) = window.text_origin();
    let place = [(at.row, row, window.text_height()), (at.column, column, window.width)]
        .map(|(at, start, size)| usize::try_from(at).ok()?.checked_sub(start).filter(|inside| *inside < size));
    let report = place[0].zip(place[1]).and_then(|place| keys::encode_mouse(key, place, mode));
    report.map(|bytes| send(editor, editor.buffer_id(), bytes)).is_some()
}

/// Acts on one key. False ends the mode.
fn handle(editor: &mut Editor, key: Key) -> bool {
    let buffer = editor.buffer_id();
    let Some((mode, has_ended)) = find(editor, buffer).map(|it| (it.emulator.mode(), it.has_ended)) else {
        return false;
    };
    match key {
        Key::IGNORE => {}
        Key::COMMAND | Key::Callback(_) => {
            let result = normal::run_mapped_command(editor, key);
            editor.or_report(result);
        }
        _ if key == ctrl('\\') => match input::read_raw_key(editor) {
            next if next == ctrl('n') => return false,
            next if next == ctrl('o') => {
                nerve_editor::insert::suspend(editor);
                return false;
            }
            next => send(editor, buffer, [key, next].into_iter().flat_map(|key| keys::encode(key, mode)).collect()),
        },
        _ if key.is_mouse() => {
            if !forward_mouse(editor, key, mode) {
                editor.input.unread(key, Remap::No);
                return false;
            }
        }
        _ if has_ended => wipe(editor, buffer),
        _ => send(editor, buffer, keys::encode(key, mode)),
    }
    true
}

fn report_focus(editor: &mut Editor, buffer: BufferId, report: &str) {
    if find(editor, buffer).is_some_and(|terminal| terminal.emulator.mode().contains(TermMode::FOCUS_IN_OUT)) {
        send(editor, buffer, report.into());
    }
}

pub fn run(editor: &mut Editor) -> Result<()> {
    let buffer = editor.buffer_id();
    mode::set(editor, Mode::Terminal);
    report_focus(editor, buffer, "\x1b[I");
    event::fire(editor, Event::TermEnter);
    while find(editor, editor.buffer_id()).is_some() && !std::mem::take(&mut editor.state::<Stopping>().0) {
        super::fit_to_windows(editor);
        place_cursor(editor);
        if !editor.input.has_pending() {
            render::redraw(editor);
        }
        // CTRL-C is a key like any other here.
        editor.pump.set_interrupted(false);
        let key = input::read_key(editor, Read { serves_events: true, is_exact: true, ..Read::mapped(editor) });
        editor.pump.set_interrupted(false);
        if editor.input.ran_out || key.is_some_and(|key| !handle(editor, key)) {
            break;
        }
    }
    mode::set(editor, Mode::Normal);
    normal::cursor::settle(editor);
    report_focus(editor, buffer, "\x1b[O");
    event::fire(editor, Event::TermLeave);
    Ok(())
}

/// Sends pasted text to the current terminal, marked as such if its program asks for that.
#[api]
#[allow(non_snake_case)]
fn nvim__term_paste(editor: &mut Editor, text: bstr::BString) -> Result<()> {
    let buffer = editor.buffer_id();
    let is_marked = find(editor, buffer).is_some_and(|it| it.emulator.mode().contains(TermMode::BRACKETED_PASTE));
    // An escape in the text could end the marking early.
    let text = text.iter().copied().filter(|&byte| byte != 0x1b).collect::<Vec<_>>();
    send(editor, buffer, if is_marked { [b"\x1b[200~", &text[..], b"\x1b[201~"].concat() } else { text });
    Ok(())
}
