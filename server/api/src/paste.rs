//! Putting and pasting text.

use crate::ensure;
use bstr::{BString, ByteSlice};
use nerve_editor::{
    Editor, Error, Result, Value, api,
    edit::undo,
    input::notation,
    mode::{Mode, Shape},
    normal::{
        put::{Put, put},
        repeat::Repeat,
    },
    register::Register,
    script,
};

/// Puts lines at the cursor as `p` or `P` does. `type` is "c", "l", "b" with an optional width, or "" to tell from a
/// final empty line. With `follow`, the cursor goes past the text.
#[api(since = 6, textlock)]
fn nvim_put(editor: &mut Editor, lines: Vec<BString>, r#type: String, after: bool, follow: bool) -> Result<()> {
    let text = bstr::join("\n", lines.iter().map(|line| line.replace("\n", "\0")));
    let invalid = || Error::invalid(format!("Invalid 'type': '{type}'"));
    let register = match r#type.split_at_checked(1).unwrap_or_default() {
        ("", _) => Register::from_text(&text, None),
        ("c" | "v", "") => Register::new(&text, Shape::Characters),
        ("l" | "V", "") => Register::new(&text, Shape::Lines),
        ("b" | "\x16", "") => Register::new(&text, Shape::Block),
        ("b" | "\x16", width) => {
            Register { width: width.parse().map_err(|_| invalid())?, ..Register::new(&text, Shape::Block) }
        }
        _ => return Err(invalid()),
    };
    if lines.is_empty() {
        return Ok(());
    }
    let was_silent = std::mem::replace(&mut editor.modifiers.is_silent, true);
    let result =
        put(editor, &register, Put { is_after: after, count: 1, follows: follow, reindents: false, is_trimmed: false });
    editor.modifiers.is_silent = was_silent;
    result
}

#[derive(Default)]
struct Paste {
    /// Whether the rest of a paste that comes in parts is to be dropped.
    is_cancelled: bool,
    /// All of the latest paste, for `.`.
    text: Vec<u8>,
}

fn run_handler(editor: &mut Editor, text: &[u8], phase: i64) -> Result<Value> {
    let lines: Vec<Value> = text.split_str("\n").map(Value::from).collect();
    script::lua(editor)?.execute(editor, b"return vim.paste(...)", "paste", vec![lines.into(), phase.into()])
}

/// Adds a paste to the macro that is being recorded.
fn record(editor: &mut Editor, text: &[u8], phase: i64) {
    if let Some((_, keys)) = editor.input.recording.as_mut().filter(|_| editor.input.executing.is_none()) {
        let spelt = |&byte: &u8| {
            if byte.is_ascii_alphanumeric() || byte == b' ' {
                char::from(byte).into()
            } else {
                format!("\\x{byte:02x}")
            }
        };
        let text: String = text.iter().map(spelt).collect();
        keys.extend(notation::parse(format!("<Cmd>call nvim_paste(\"{text}\", 0, {phase})<CR>").as_bytes()));
    }
}

/// Pastes text through `vim.paste()`. `phase` is -1 for all of it, or 1, 2 and 3 for its first, middle and last
/// parts. With `crlf`, a carriage return also breaks lines. False tells the client to stop.
#[api(since = 6, textlock)]
fn nvim_paste(editor: &mut Editor, data: BString, crlf: bool, phase: i64) -> Result<bool> {
    ensure(matches!(phase, -1 | 1..=3), format_args!("Invalid 'phase': {phase}"))?;
    let paste = editor.state::<Paste>();
    if phase <= 1 {
        *paste = Paste::default();
    } else if paste.is_cancelled {
        return Ok(false);
    }
    let text = if crlf { data.replace("\r\n", "\n").replace("\r", "\n") } else { data.into() };
    paste.text.extend(&text);
    if phase > 1 && !undo::is_step_open(editor, editor.buffer_id()) {
        // The parts are one change, unless something was undone between them.
        let _ = undo::reopen_step(editor);
    }
    record(editor, &text, phase);
    let result = run_handler(editor, &text, phase);
    let goes_on = result.as_ref().is_ok_and(|answer| *answer != Value::Bool(false));
    editor.state::<Paste>().is_cancelled = !goes_on;
    if goes_on && editor.mode == Mode::Normal {
        let keys = notation::parse(b"<Cmd>call nvim__paste_again()<CR>");
        *editor.state() = Repeat { keys, ..Repeat::default() };
    }
    result.map(|_| goes_on)
}

/// What `.` does after a paste.
#[api(textlock)]
#[allow(non_snake_case)]
fn nvim__paste_again(editor: &mut Editor) -> Result<()> {
    let text = editor.state::<Paste>().text.clone();
    run_handler(editor, &text, -1).map(drop)
}
