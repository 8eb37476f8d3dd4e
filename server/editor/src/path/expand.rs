//! What a command line's file argument expands: `%`, `#`, `<cfile>` and its kin, backticks and wildcards.

use super::{escape_for_command, expand_variables, glob_files, has_wildcard, modify};
use crate::{BufferId, Editor, Result, Value, arguments, bail, event, opt, script, search, shell, value};
use bstr::{BString, ByteSlice};
use nerve_text::{CharacterSet, character};

/// The file name under or after the cursor.
pub fn name_at_cursor(editor: &Editor) -> Option<(BString, usize)> {
    let allowed = CharacterSet::parse(editor.option(opt::ISFNAME).as_bytes())?;
    let (line, column) = (editor.cursor_line(), editor.cursor().column);
    let is_part = |byte: u8| byte >= 0x80 || allowed.contains(byte as char);
    let inside = (column..line.len()).find(|&at| is_part(line[at]))?;
    let is_in_url = |at: usize| line[at] == b':' && line[at..].starts_with(b"://");
    let start = (0..inside).rfind(|&at| !is_part(line[at]) && !is_in_url(at)).map_or(0, |at| at + 1);
    let is_url = super::is_url(&line[start..]);
    let end = (inside..line.len())
        .find(|&at| !(is_part(line[at]) || (is_url && b":?&=".contains(&line[at]))))
        .unwrap_or(line.len());
    let has_full_stop = end > start + 2 && b".,:;!".contains(&line[end - 1]) && line[end - 2] != b'.';
    let end = end - usize::from(has_full_stop);
    Some((line[start..end].into(), end))
}

fn special_value(editor: &mut Editor, name: &[u8]) -> Result<Option<BString>> {
    let details = event::current(editor).map(|(_, details)| details);
    let or = |value: Option<BString>, error: &str| value.ok_or_else(|| crate::Error::new(error)).map(Some);
    let word = |is_big| search::word_at_cursor(editor, is_big).map(|range| editor.cursor_line()[range].into());
    match name {
        b"<cword>" | b"<cexpr>" => or(word(false), "E348: No string under cursor"),
        b"<cWORD>" => or(word(true), "E348: No string under cursor"),
        b"<cfile>" => or(name_at_cursor(editor).map(|(name, _)| name), "E446: No file name under cursor"),
        b"<afile>" => {
            or(details.map(|it| it.file.clone()), "E495: No autocommand file name to substitute for \"<afile>\"")
        }
        b"<abuf>" => or(
            details.map(|it| it.buffer.0.to_string().into()),
            "E496: No autocommand buffer number to substitute for \"<abuf>\"",
        ),
        b"<amatch>" => {
            or(details.map(|it| it.matched.clone()), "E497: No autocommand match name to substitute for \"<amatch>\"")
        }
        b"<sfile>" | b"<script>" | b"<stack>" => or(
            script::vimscript(editor)?.place(editor, name),
            "E498: No :source file name to substitute for \"<sfile>\"",
        ),
        b"<slnum>" => Ok(script::vimscript(editor)?.place(editor, name)),
        b"<SID>" if editor.hosts.origin.script <= 0 => bail!("E81: Using <SID> not in a script context"),
        b"<sflnum>" => Ok(Some(editor.hosts.origin.line.to_string().into())),
        b"<SID>" => Ok(Some(script::qualify(editor, name))),
        _ => Ok(None),
    }
}

/// The value of the `%`, `#` or `<name>` that starts `text`, with its modifiers applied, and its length.
pub fn expand_special(editor: &mut Editor, text: &[u8]) -> Result<Option<(BString, usize)>> {
    let name_of = |editor: &Editor, id: Option<BufferId>| match id.and_then(|id| editor.buffers.get(id)) {
        Some(buffer) => Ok(buffer.name().into()),
        None => bail!("E194: No alternate file name to substitute for '#'"),
    };
    let number = |text: &[u8]| value::parse_number(text, value::NumberFormats::DECIMAL);
    let (name, length): (BString, _) = match text {
        [b'%', ..] => (editor.buffer().name().into(), 1),
        [b'#', b'#', ..] => {
            (bstr::join(" ", arguments::list(editor).iter().map(|name| escape_for_command(name))).into(), 2)
        }
        [b'#', b'<', digits @ ..] if number(digits).0 > 0 => {
            let old =
                editor.vim_variable("oldfiles").as_list().and_then(|files| files.get(number(digits).0 as usize - 1));
            let Some(old) = old else { bail!("E684: List index out of range: {}", number(digits).0) };
            (old.into_text()?, 2 + number(digits).1)
        }
        [b'#', digits @ ..] if number(digits).0 > 0 => {
            (name_of(editor, Some(BufferId(number(digits).0 as u32)))?, 1 + number(digits).1)
        }
        [b'#', ..] => (name_of(editor, editor.window().alternate)?, 1),
        [b'<', ..] => {
            let length = text.find_byte(b'>').map_or(0, |end| end + 1);
            let Some(value) = special_value(editor, &text[..length])? else { return Ok(None) };
            (value, length)
        }
        _ => return Ok(None),
    };
    let rest = &text[length..];
    if name.is_empty() && text[0] != b'<' && !rest.starts_with(b":p:h") {
        bail!("E499: Empty file name for '%' or '#', only works with \":p:h\"");
    }
    let (name, used) =
        if rest.starts_with(b"<") { (modify(editor, &name, b":r")?.0, 1) } else { modify(editor, &name, rest)? };
    Ok(Some((name, length + used)))
}

/// `text` with every special name replaced. With `escapes`, the values are escaped as file names.
pub fn expand_line(editor: &mut Editor, mut text: &[u8], escapes: bool) -> Result<BString> {
    let mut line = Vec::new();
    while let Some(at) = text.find_byteset(b"%#<`") {
        line.extend(&text[..at]);
        text = &text[at..];
        let special = match text {
            [b'`', b'=', rest @ ..] if rest.contains(&b'`') => {
                let expression = rest.split_str("`").next().unwrap_or_default();
                let names = match script::evaluate(editor, expression)? {
                    Value::List(names) => names.to_vec(),
                    name => vec![name],
                };
                let names =
                    names.iter().map(|name| Ok(escape_for_command(&name.to_text()?))).collect::<Result<Vec<_>>>()?;
                Some((bstr::join(" ", names).into(), expression.len() + 3))
            }
            [b'%' | b'#', ..] if line.pop_if(|last| *last == b'\\').is_some() => None,
            _ if line.ends_with(b"\\") => None,
            _ => expand_special(editor, text)?.map(|(name, length)| {
                let is_escaped = text.starts_with(b"##") || text[..length].ends_with(b":S");
                (if escapes && !is_escaped { escape_for_command(&name) } else { name }, length)
            }),
        };
        let (value, length) = special.unwrap_or_else(|| (text[..1].into(), 1));
        line.extend(value.iter());
        text = &text[length..];
    }
    line.extend(text);
    Ok(line.into())
}

fn unescape(text: &[u8]) -> BString {
    let mut bytes = text.iter().copied();
    std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
        .collect()
}

fn names_for(editor: &mut Editor, word: &[u8]) -> Result<Vec<BString>> {
    if let [b'`', command @ .., b'`'] = word {
        return Ok(shell::output(editor, command, b"")?.lines().map(BString::from).collect());
    }
    let word = expand_variables(word);
    let is_literal = super::is_url(&word) || !has_wildcard(&word);
    let mut names = if is_literal { Vec::new() } else { glob_files(editor, &word, true) };
    if names.is_empty() {
        names.push(unescape(&word));
    }
    Ok(names)
}

/// The names in an argument that [`expand_line`] has been over.
pub fn files(editor: &mut Editor, mut text: &[u8]) -> Result<Vec<BString>> {
    let mut names = Vec::new();
    while !text.is_empty() {
        let quoted = text.strip_prefix(b"`").and_then(|rest| rest.find_byte(b'`'));
        let (word, rest) = quoted.map_or_else(|| crate::ex::split_word(text), |end| text.split_at(end + 2));
        names.extend(names_for(editor, word)?);
        text = &rest[character::indent_length(rest)..];
    }
    Ok(names)
}

/// The one file that an argument names; empty if it is empty.
pub fn one_file(editor: &mut Editor, text: &[u8]) -> Result<BString> {
    let line = expand_line(editor, text, true)?;
    match &mut names_for(editor, &line)?[..] {
        [] => Ok(BString::default()),
        [only] => Ok(std::mem::take(only)),
        _ => bail!("E77: Too many file names"),
    }
}
