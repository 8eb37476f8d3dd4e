//! Prompt buffers, whose last line is a prompt and the user's answer to it.

use super::{Outcome, session};
use crate::{
    BufferId, Editor, Event, Function, Position, Result, Value, buffer, builtin, edit, hook,
    input::{Key, ctrl},
    mode::Mode,
    opt, script,
};
use bstr::BString;

/// On a buffer.
struct Prompt {
    text: BString,
    on_enter: Option<Function>,
    on_interrupt: Option<Function>,
    /// Whether its window was left in Insert mode.
    was_typing: bool,
}

impl Default for Prompt {
    fn default() -> Self {
        Self { text: "% ".into(), on_enter: None, on_interrupt: None, was_typing: false }
    }
}

fn current(editor: &mut Editor) -> Option<&mut Prompt> {
    (&*editor.option(opt::BUFTYPE) == "prompt").then(|| editor.buffer_mut().state())
}

/// Insert mode belongs to a prompt's window: it ends when that is left, and goes on when it is entered again.
fn leave_window(editor: &mut Editor) {
    let is_typing = matches!(editor.mode, Mode::Typing(_));
    if let Some(prompt) = current(editor) {
        prompt.was_typing = is_typing;
        editor.state::<super::Stopping>().0 |= is_typing;
    }
}

fn enter_window(editor: &mut Editor) {
    if current(editor).is_some_and(|prompt| std::mem::take(&mut prompt.was_typing)) {
        let result = crate::ex::run(editor, "startinsert");
        editor.or_report(result);
    }
}

hook!(Fired(Event::WinLeave, |editor, _| leave_window(editor)));
hook!(Fired(Event::WinEnter, |editor, _| enter_window(editor)));

/// Makes sure, before each key, that the last line starts with the prompt and that the cursor is after it.
pub(super) fn prepare(editor: &mut Editor) -> Result<()> {
    let Some(prompt) = current(editor).map(|prompt| prompt.text.clone()) else { return Ok(()) };
    let end = editor.text().line_end(editor.text().last_line());
    if !editor.text().line(end.line).starts_with(&prompt) {
        let after = edit::insert(editor, end, &[if end.column > 0 { &b"\n"[..] } else { b"" }, &prompt].concat())?;
        editor.set_cursor(after);
    } else if editor.cursor().line < end.line {
        editor.set_cursor(end);
    } else if editor.cursor().column < prompt.len() {
        editor.set_cursor(end.with_column(prompt.len()));
    }
    session(editor).start = editor.cursor().with_column(prompt.len());
    Ok(())
}

/// Handles the keys that mean something else at a prompt; none for any other.
pub(super) fn handle(editor: &mut Editor, key: Key) -> Option<Result<Outcome>> {
    let Prompt { text, on_enter, on_interrupt, .. } = current(editor)?;
    let (length, on_enter, on_interrupt) = (text.len(), on_enter.clone(), on_interrupt.clone());
    let erases = [Key::BACKSPACE, ctrl('H'), ctrl('U'), ctrl('W')].contains(&key);
    let result = match key {
        Key::ENTER | Key::NEWLINE => submit(editor, length, on_enter),
        _ if key == ctrl('C') => {
            let callback = on_interrupt?;
            editor.pump.set_interrupted(false);
            callback.call(editor, Vec::new()).map(drop)
        }
        _ if erases && editor.cursor().column <= length => Ok(()),
        _ => return None,
    };
    Some(result.map(|()| Outcome::Continue))
}

/// Enter in Normal mode, which in the last line of a prompt buffer hands over the answer. Returns whether it did.
pub fn submit_from_normal_mode(editor: &mut Editor) -> Result<bool> {
    let is_at_prompt = editor.cursor().line == editor.text().last_line();
    let Some(prompt) = current(editor).filter(|_| is_at_prompt) else { return Ok(false) };
    let (length, callback) = (prompt.text.len(), prompt.on_enter.clone());
    submit(editor, length, callback)?;
    editor.state::<crate::mode::Details>().resume.get_or_insert(crate::mode::Typing::Insert);
    Ok(true)
}

fn submit(editor: &mut Editor, prompt_length: usize, callback: Option<Function>) -> Result<()> {
    let line = editor.text().last_line();
    let answer = Value::from_line(editor.text().line(line).get(prompt_length..).unwrap_or_default());
    edit::insert(editor, editor.text().line_end(line), b"\n")?;
    editor.set_cursor(Position::line_start(line + 1));
    callback.map_or(Ok(()), |callback| callback.call(editor, vec![answer]).map(drop))
}

fn of<'a>(editor: &'a mut Editor, buffer: &Value) -> Option<&'a mut crate::Buffer> {
    let id = match buffer.as_bytes() {
        Some(b"" | b"%") => editor.buffer_id(),
        Some(name) => buffer::find_by_pattern(editor, name).ok()?,
        None => BufferId(u32::try_from(buffer.as_int()?).ok()?),
    };
    editor.buffers.get_mut(id)
}

fn callback(editor: &Editor, value: Value) -> Option<Function> {
    match value {
        Value::Function(function) => Some(function),
        other => {
            other.as_bytes().filter(|name| !name.is_empty()).map(|name| Function::named(script::qualify(editor, name)))
        }
    }
}

/// The prompt of {buffer}; empty if it is no prompt buffer.
#[builtin]
fn prompt_getprompt(editor: &mut Editor, buffer: Value) -> Result<BString> {
    let buffer = of(editor, &buffer).filter(|buffer| &*buffer.option(opt::BUFTYPE) == "prompt");
    Ok(buffer.map(|buffer| buffer.state::<Prompt>().text.clone()).unwrap_or_default())
}

/// Sets the prompt of {buffer}.
#[builtin]
fn prompt_setprompt(editor: &mut Editor, buffer: Value, text: BString) -> Result<()> {
    if let Some(buffer) = of(editor, &buffer) {
        buffer.state::<Prompt>().text = text;
    }
    Ok(())
}

/// Sets the function that gets each answer that is entered in {buffer}.
#[builtin]
fn prompt_setcallback(editor: &mut Editor, buffer: Value, function: Value) -> Result<()> {
    if let (function, Some(buffer)) = (callback(editor, function), of(editor, &buffer)) {
        buffer.state::<Prompt>().on_enter = function;
    }
    Ok(())
}

/// Sets the function that CTRL-C calls in {buffer}, in place of leaving Insert mode.
#[builtin]
fn prompt_setinterrupt(editor: &mut Editor, buffer: Value, function: Value) -> Result<()> {
    if let (function, Some(buffer)) = (callback(editor, function), of(editor, &buffer)) {
        buffer.state::<Prompt>().on_interrupt = function;
    }
    Ok(())
}
