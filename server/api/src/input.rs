//! Keys, modes and pasting.

use bstr::{BString, ByteSlice};
use nerve_editor::{
    Dict, Editor, Result, api, dict,
    input::{codes, notation},
    mode, normal,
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
