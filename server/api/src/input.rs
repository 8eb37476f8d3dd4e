//! Keys, modes and pasting.

use crate::ensure;
use bstr::{BString, ByteSlice};
use nerve_editor::{
    Dict, Editor, Result, Value, api, dict,
    input::{codes, notation},
    mode, normal, script,
};

/// Queues keys, in key notation, as if the user typed them. Gives the number of bytes taken.
#[api(since = 1, fast)]
fn nvim_input(editor: &mut Editor, keys: BString) -> Result<usize> {
    editor.input.type_keys(notation::parse(&keys));
    Ok(keys.len())
}

/// Queues key codes, as `feedkeys()` does with the letters of `mode`. With `escape_ks`, `keys` is plain text.
#[api(since = 1)]
fn nvim_feedkeys(editor: &mut Editor, keys: BString, mode: String, escape_ks: bool) -> Result<()> {
    // Scripts pass key codes with `escape_ks` too. Decoding tells those from text in either case.
    let _ = escape_ks;
    normal::feed_keys(editor, &keys, &mode)
}

/// Turns key notation into key codes. `<lt>` is translated only with `do_lt`, and other notation only with `special`.
#[api(since = 1)]
fn nvim_replace_termcodes(
    editor: &mut Editor,
    str: BString,
    _from_part: bool,
    do_lt: bool,
    special: bool,
) -> Result<BString> {
    Ok(match (special, do_lt) {
        (false, _) => codes::encode(nerve_editor::input::keys_of_text(&str)),
        (true, true) => notation::to_codes(editor, &str),
        (true, false) => notation::to_codes(editor, &str.replace("<lt>", "<lt>lt>")),
    })
}

/// The `mode` as `mode(1)` names it, and whether the editor is `blocking`: waiting for a key in mid-command.
#[api(since = 2, fast)]
fn nvim_get_mode(editor: &mut Editor) -> Result<Dict> {
    Ok(dict! { "mode" => mode::name(editor), "blocking" => editor.pump.blocking })
}

/// Whether the rest of a paste that comes in parts is to be dropped.
#[derive(Default)]
struct PasteCancelled(bool);

/// Pastes text through `vim.paste()`. `phase` is -1 for all of it, or 1, 2 and 3 for its first, middle and last
/// parts. With `crlf`, a carriage return also breaks lines. False tells the client to stop.
#[api(since = 6, textlock)]
fn nvim_paste(editor: &mut Editor, data: BString, crlf: bool, phase: i64) -> Result<bool> {
    ensure(matches!(phase, -1 | 1..=3), format_args!("Invalid 'phase': {phase}"))?;
    if phase > 1 && editor.state::<PasteCancelled>().0 {
        return Ok(false);
    }
    let text = if crlf { data.replace("\r\n", "\n").replace("\r", "\n") } else { data.into() };
    let lines: Vec<Value> = text.split_str("\n").map(Value::from).collect();
    let result =
        script::lua(editor)?.execute(editor, b"return vim.paste(...)", "paste", vec![lines.into(), phase.into()]);
    let goes_on = result.as_ref().is_ok_and(|answer| *answer != Value::Bool(false));
    editor.state::<PasteCancelled>().0 = !goes_on;
    result.map(|_| goes_on)
}
