//! Keys, modes and pasting.

use bstr::{BString, ByteSlice};
use nerve_editor::{
    Dict, Editor, Result, api, dict,
    input::{MousePosition, codes, notation},
    mode, mouse, normal,
};

/// The `<column,row>` at the start of `text`, and its length.
fn mouse_position(text: &[u8]) -> Option<(MousePosition, usize)> {
    let (inside, _) = text.strip_prefix(b"<")?.split_once_str(">")?;
    let (column, row) = inside.to_str().ok()?.split_once(',')?;
    Some((MousePosition { grid: 0, row: row.parse().ok()?, column: column.parse().ok()? }, inside.len() + 2))
}

/// Queues keys, in key notation, as if the user typed them. A mouse key may have `<column,row>` behind it. A `<` must
/// be written `<lt>`: unknown notation is dropped, and notation without its end is not taken. Gives the number of
/// bytes taken.
#[api(since = 1, fast)]
fn nvim_input(editor: &mut Editor, keys: BString) -> Result<usize> {
    let mut rest = &keys[..];
    loop {
        let plain = rest.split_off(..rest.find_byte(b'<').unwrap_or(rest.len())).unwrap_or_default();
        editor.input.type_keys(codes::decode(plain));
        let length = match notation::parse_one(rest) {
            Some((key, length))
                if let Some((position, more)) = mouse_position(&rest[length..]).filter(|_| key.is_mouse()) =>
            {
                mouse::input(editor, key, position);
                length + more
            }
            Some((key, length)) => {
                editor.input.type_keys([key]);
                length
            }
            None if let Some(end) = rest.find_byte(b'>') => end + 1,
            None => return Ok(keys.len() - rest.len()),
        };
        rest = &rest[length..];
    }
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
