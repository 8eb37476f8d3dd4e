//! `vim.iconv`, on the system's converter, which knows every name that scripts use.

use mlua::{BString, Lua};
use std::{ffi::CString, io};

/// Vim's names for encodings that the converter spells differently.
fn spelling(name: &[u8]) -> Option<CString> {
    CString::new(match &name.to_ascii_lowercase()[..] {
        b"utf-32" | b"ucs-4" => &b"UCS-4BE"[..],
        b"macroman" => b"MACINTOSH",
        name => name.strip_prefix(b"8bit-").or(name.strip_prefix(b"2byte-")).unwrap_or(name),
    })
    .ok()
}

/// The text in another encoding, with `?` for what cannot be converted; none if an encoding is unknown.
pub fn iconv(_: &Lua, (text, from, to): (BString, BString, BString)) -> mlua::Result<Option<BString>> {
    let (Some(source), Some(target)) = (spelling(&from), spelling(&to)) else { return Ok(None) };
    // SAFETY: both names end in NUL.
    let converter = unsafe { libc::iconv_open(target.as_ptr(), source.as_ptr()) };
    if converter.addr() == usize::MAX {
        return Ok(None);
    }
    let (mut rest, mut result, mut chunk) = (&text[..], Vec::new(), [0u8; 4096]);
    while !rest.is_empty() {
        let (mut input, mut left) = (rest.as_ptr().cast_mut().cast(), rest.len());
        let (mut output, mut room) = (chunk.as_mut_ptr().cast(), chunk.len());
        // SAFETY: each pointer comes with the length of its slice, and the input is only read.
        let status = unsafe { libc::iconv(converter, &raw mut input, &raw mut left, &raw mut output, &raw mut room) };
        let is_stuck = status == usize::MAX && io::Error::last_os_error().raw_os_error() != Some(libc::E2BIG);
        result.extend(&chunk[..chunk.len() - room]);
        rest = &rest[rest.len() - left..];
        if is_stuck && !rest.is_empty() {
            result.push(b'?');
            let is_utf8 = from.eq_ignore_ascii_case(b"utf-8");
            rest = &rest[if is_utf8 { nerve_text::character::code_point_length(rest) } else { 1 }..];
        }
    }
    // SAFETY: the converter is open, and is not used again.
    unsafe { libc::iconv_close(converter) };
    Ok(Some(result.into()))
}
