//! File name modifiers (`:p`, `:h`, `:t` and the rest), and escaping names.

use super::{absolute, bytes, from_bytes, shorten, with_tilde};
use crate::{Editor, Result, Value, script};
use bstr::{BString, ByteSlice};

/// Applies the modifiers at the start of `modifiers`; returns the name and how many bytes they were.
pub fn modify(editor: &mut Editor, name: &[u8], modifiers: &[u8]) -> Result<(BString, usize)> {
    let (mut name, mut rest) = (name.to_vec(), modifiers);
    // What `:e` has cut off, from which a further `:e` takes one more extension.
    let mut stem = None::<Vec<u8>>;
    let full = |name: &[u8]| absolute(from_bytes(&expand_home(name)));
    while let [b':', letter, after @ ..] = rest {
        let tail = name.rfind_byte(b'/').map_or(0, |slash| slash + 1);
        let dot = |text: &[u8], tail: usize| text.rfind_byte(b'.').filter(|&dot| dot > tail);
        match letter {
            b'p' => {
                let has_slash = name.ends_with(b"/");
                let is_plain = name.starts_with(b"/") && !name.contains_str("/.");
                name = if is_plain { name } else { bytes(&full(&name)).to_vec() };
                if !name.ends_with(b"/") && (has_slash || from_bytes(&name).is_dir()) {
                    name.push(b'/');
                }
            }
            b'.' | b'~' => {
                let whole = if name.starts_with(b"/") { from_bytes(&name).into() } else { full(&name) };
                let short = if *letter == b'~' { with_tilde(bytes(&whole)) } else { bytes(shorten(&whole)).to_vec() };
                let slash = if name.ends_with(b"/") && !short.ends_with(b"/") { "/" } else { "" };
                name =
                    if name.is_empty() || short.starts_with(b"/") { name } else { [&short, slash.as_bytes()].concat() };
            }
            b'h' => match name[..tail].trim_end_with(|c| c == '/').len() {
                0 if tail > 0 => name.truncate(1),
                0 => name = b".".into(),
                length => name.truncate(length),
            },
            b't' => _ = name.drain(..tail),
            b'r' => name.truncate(dot(&name, tail).unwrap_or(name.len())),
            b'e' => {
                let is_first = stem.is_none();
                let stem = stem.get_or_insert_with(|| std::mem::take(&mut name)[tail..].to_vec());
                if let Some(dot) = dot(stem, 0) {
                    name = [&stem.split_off(dot)[1..], if is_first { b"" } else { b"." }, &name].concat();
                }
            }
            b'S' => name = escape_for_shell(&name, false).into(),
            b'8' => {}
            b's' | b'g' => {
                let (flags, text) = if *letter == b'g' { ("g", after.strip_prefix(b"s")) } else { ("", Some(after)) };
                let Some((delimiter, text)) = text.and_then(<[u8]>::split_first) else { break };
                let [pattern, replacement, after] = text.splitn_str(3, &[*delimiter]).collect::<Vec<_>>()[..] else {
                    break;
                };
                let arguments = [&name[..], pattern, replacement, flags.as_bytes()].map(Value::from);
                (name, rest) = (script::call(editor, "substitute", arguments.into())?.into_text()?.into(), after);
                continue;
            }
            _ => break,
        }
        rest = after;
    }
    Ok((name.into(), modifiers.len() - rest.len()))
}

fn expand_home(name: &[u8]) -> Vec<u8> {
    match name {
        [b'~'] | [b'~', b'/', ..] => [&super::expand_variables(b"~"), &name[1..]].concat(),
        _ => name.into(),
    }
}

/// `name` without doubled slashes, `.` and the `..` that follow a folder, as `simplify()` gives it.
pub fn simplify(name: &[u8]) -> BString {
    let mut parts: Vec<&[u8]> = Vec::new();
    for part in name.split_str("/").filter(|part| !matches!(*part, b"" | b".")) {
        let cancels = part == b".." && (parts.pop_if(|last| *last != b"..").is_some() || name.starts_with(b"/"));
        parts.extend((!cancels).then_some(part));
    }
    let start = match name {
        [b'/', ..] => "/",
        [b'.', b'/', ..] if parts.first().is_none_or(|first| *first != b"..") => "./",
        [_, ..] if parts.is_empty() => ".",
        _ => "",
    };
    let end = if name.ends_with(b"/") && !parts.is_empty() { "/" } else { "" };
    [start.as_bytes(), &bstr::join("/", parts), end.as_bytes()].concat().into()
}

/// `fnameescape()`
pub fn escape_for_command(name: &[u8]) -> BString {
    let is_special = |at: usize| {
        b" \t\n*?[{`$\\%#'\"|!<".contains(&name[at]) || (at == 0 && (b"+>".contains(&name[0]) || name == b"-"))
    };
    (0..name.len()).flat_map(|at| is_special(at).then_some(b'\\').into_iter().chain([name[at]])).collect()
}

/// `shellescape()`; with `for_command`, also what `:!` would expand.
pub fn escape_for_shell(text: &[u8], for_command: bool) -> BString {
    let mut quoted = text.replace("'", "'\\''");
    for special in ["!", "%", "#", "\n", "<cword>", "<cWORD>", "<cfile>"].into_iter().filter(|_| for_command) {
        quoted = quoted.replace(special, format!("\\{special}"));
    }
    [b"'", &*quoted, b"'"].concat().into()
}
