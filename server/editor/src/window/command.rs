//! The Ex commands that split, size and close windows.

use bstr::ByteSlice;

use super::{Axis, WindowId};
use crate::ex::{self, Command};
use crate::input::{Key, codes};
use crate::{Editor, Error, Event, Result, bail, event, ex_command, message, opt};

/// Edits in a new window what `command` names; with no name, an empty buffer if `starts_empty`.
pub(super) fn fill_new_window(editor: &mut Editor, command: &Command, starts_empty: bool) -> Result<()> {
    let (window, before) = (editor.window_id(), editor.buffer_id());
    let verb = match command.name {
        "sview" => "view",
        "sfind" | "tabfind" => "find",
        _ if !command.argument.is_empty() => "edit",
        _ if starts_empty => "enew",
        _ => return Ok(()),
    };
    for bound in [opt::SCROLLBIND, opt::CURSORBIND] {
        editor.window_mut().options.local.store(bound, false);
    }
    // A lone `+command` applies to the buffer that is there.
    if let Some(then) = command.argument.strip_prefix(b"+").filter(|_| ex::split_word(&command.argument).1.is_empty()) {
        if starts_empty {
            ex::run(editor, "enew")?;
        }
        return ex::run(editor, if then.is_empty() { b"$".to_vec() } else { then.replace("\\ ", " ") });
    }
    let keep = if editor.modifiers.keep_alternate { "keepalt " } else { "" };
    let line =
        [keep.as_bytes(), verb.as_bytes(), b" ", &command.argument.replace("|", "\\|").replace("\"", "\\\"")].concat();
    let result = ex::run(editor, line);
    if result.is_err() && editor.window_id() == window && editor.buffer_id() == before {
        super::hide(editor, window)?;
    }
    result
}

/// Splits the window, and edits a file or an empty buffer in the new one.
#[ex_command("sp[lit]", RANGE | BANG | ARGUMENT | BAR, address = Other, complete = "file")]
#[ex_command("vs[plit]", RANGE | BANG | ARGUMENT | BAR, address = Other, complete = "file")]
#[ex_command("new", RANGE | BANG | ARGUMENT | BAR, address = Other, complete = "file")]
#[ex_command("vne[w]", RANGE | BANG | ARGUMENT | BAR, address = Other, complete = "file")]
#[ex_command("sv[iew]", RANGE | BANG | ARGUMENT | BAR, address = Other, complete = "file")]
#[ex_command("sf[ind]", RANGE | BANG | NEEDS_ARGUMENT | BAR, address = Other, complete = "file_in_path")]
fn split(editor: &mut Editor, command: &Command) -> Result<()> {
    editor.modifiers.is_vertical |= command.name.starts_with('v');
    let (old, is_tab) = (editor.window_id(), editor.modifiers.tab.is_some());
    super::open(editor, command.range.number().filter(|&size| size > 0))?;
    fill_new_window(editor, command, command.name.ends_with("new"))?;
    let (buffer, keeps_alternate) = (editor.buffer_id(), editor.modifiers.keep_alternate);
    if let Some(old) = editor.windows.get_mut(old).filter(|old| old.buffer != buffer && !keeps_alternate) {
        old.alternate = Some(buffer);
    }
    if is_tab {
        event::fire(editor, Event::TabNewEntered);
    }
    Ok(())
}

/// The window with this number, or the last one; the current one for none.
pub(super) fn numbered(editor: &Editor, number: Option<usize>) -> WindowId {
    let windows = editor.windows.in_tab(editor.window().tab);
    number.map_or(editor.window_id(), |number| windows[number.clamp(1, windows.len()) - 1])
}

/// Closes a window.
#[ex_command("clo[se]", RANGE | COUNT | BANG | BAR, address = Windows)]
fn close(editor: &mut Editor, command: &Command) -> Result<()> {
    super::close(editor, numbered(editor, command.range.number()), command.bang)
}

/// Closes a window and hides its buffer.
#[ex_command("hid[e]", RANGE | COUNT | BANG | BAR, address = Windows)]
fn hide(editor: &mut Editor, command: &Command) -> Result<()> {
    super::hide(editor, numbered(editor, command.range.number()))
}

/// Closes every other window.
#[ex_command("on[ly]", RANGE | COUNT | BANG | BAR, address = Windows)]
fn only(editor: &mut Editor, command: &Command) -> Result<()> {
    if editor.windows.in_current_tab().len() == 1 {
        message::show(editor, "Already only one window");
    }
    super::enter(editor, numbered(editor, command.range.number()))?;
    super::only(editor, command.bang)
}

pub(super) fn preview_window(editor: &Editor) -> Option<WindowId> {
    editor.windows.in_current_tab().into_iter().find(|&window| editor.window_option(window, opt::PREVIEWWINDOW))
}

/// Closes the preview window.
#[ex_command("pc[lose]", BANG | BAR)]
fn close_preview(editor: &mut Editor, command: &Command) -> Result<()> {
    preview_window(editor).map_or(Ok(()), |window| super::close(editor, window, command.bang))
}

/// Edits a file in the preview window.
#[ex_command("ped[it]", BANG | ARGUMENT | BAR, complete = "file")]
fn edit_in_preview(editor: &mut Editor, command: &Command) -> Result<()> {
    let from = editor.window_id();
    enter_preview(editor)?;
    fill_new_window(editor, command, false)?;
    super::enter(editor, from)
}

/// Goes to the preview window, which is opened if there is none.
pub fn enter_preview(editor: &mut Editor) -> Result<()> {
    if let Some(window) = preview_window(editor) {
        return super::enter(editor, window);
    }
    super::open(editor, Some(editor.size_option(opt::PREVIEWHEIGHT)))?;
    for flag in [opt::PREVIEWWINDOW, opt::WINFIXHEIGHT] {
        editor.window_mut().options.local.store(flag, true);
    }
    Ok(())
}

/// Sets a window's height, or with `:vertical` its width. A sign makes the number a change.
#[ex_command("res[ize]", RANGE | ARGUMENT | BAR, address = Other)]
fn resize(editor: &mut Editor, command: &Command) -> Result<()> {
    let axis = if editor.modifiers.is_vertical { Axis::Width } else { Axis::Height };
    let (window, text) = (numbered(editor, command.range.number()), command.text());
    let digits = text.trim_start_matches(['+', '-']);
    let number = crate::value::parse_number(digits.as_bytes(), crate::value::NumberFormats::DECIMAL).0.max(0) as usize;
    let now = editor.get_window(window)?.size(axis);
    let size = match text.chars().next() {
        None => usize::MAX,
        Some('+') => now.saturating_add(number),
        Some('-') => now.saturating_sub(number),
        Some(_) => number,
    };
    super::set_size(editor, window, axis, size);
    Ok(())
}

/// Where the argument of `:wincmd` ends. Its key may be a `|`.
fn key_end(argument: &[u8]) -> usize {
    let key = argument.len() - argument.trim_ascii_start().len();
    argument.iter().skip(key + 1).position(|byte| b"|\n".contains(byte)).map_or(argument.len(), |bar| key + 1 + bar)
}

/// Does what CTRL-W and a key do.
#[ex_command("winc[md]", RANGE | COUNT | NEEDS_ARGUMENT, address = Other, end = key_end)]
fn window_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let keys = codes::decode(&command.argument);
    let length = if matches!(keys.first(), Some(Key::Char('g' | '\x07'))) { 2 } else { 1 };
    let rest = keys.iter().skip(length).find(|key| !matches!(key, Key::Char(' ' | '\t')));
    if keys.len() < length || rest.is_some_and(|key| *key != Key::Char('"')) {
        bail!("E474: Invalid argument");
    }
    match super::run_key(editor, keys[0], keys.get(1).copied(), command.range.number()) {
        Err(Error::Failed) => Ok(()),
        result => result,
    }
}

/// Runs a command in each window.
#[ex_command("windo", WHOLE | NEEDS_ARGUMENT, address = Windows, complete = "command")]
fn in_each(editor: &mut Editor, command: &Command) -> Result<()> {
    for id in editor.windows.in_current_tab().into_iter().take(command.range.last).skip(command.range.lines().start) {
        if editor.windows.get(id).is_some_and(super::Window::is_focusable) {
            super::enter(editor, id)?;
            ex::run(editor, &command.argument)?;
        }
    }
    Ok(())
}
