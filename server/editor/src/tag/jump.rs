//! Goes to the place of a tag.

use super::Tag;
use crate::{
    Editor, Position, Result, bail, buffer,
    ex::Command,
    mark, message,
    normal::cursor,
    opt, path,
    pattern::{self, Case},
};
use bstr::ByteSlice;

fn search(editor: &Editor, source: &[u8], case: Case, from: usize) -> Result<Option<Position>> {
    let (pattern, context) =
        (pattern::compile_with(editor, source, case, false)?, pattern::context(editor, editor.buffer_id()));
    let mut searcher = pattern.searcher(editor.text(), &context);
    let line = match searcher.next_matching_line(from..usize::MAX)? {
        None => searcher.next_matching_line(0..from)?,
        found => found,
    };
    line.map_or(Ok(None), |line| Ok(searcher.find(line, 0)?.map(|found| found.start())))
}

/// Puts the cursor at an address in the current buffer: line numbers and searches, with `;` between them.
/// No other command is run, since a tags file may come from anyone.
pub fn go_to_address(editor: &mut Editor, name: &[u8], mut address: &[u8]) -> Result<()> {
    let mut from = 0;
    while !address.is_empty() {
        let digits = address.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let rest = match address {
            [delimiter @ (b'/' | b'?'), inner @ ..] => {
                let split = nerve_pattern::split_delimited(inner, *delimiter, false);
                let mut found = search(editor, &split.pattern, Case::Sensitive, from)?;
                if found.is_none() {
                    let guess = [b"\\V\\<", &name.replace("\\", "\\\\")[..], b"\\s\\*("].concat();
                    found = search(editor, &split.pattern, Case::Ignore, from)?.or(search(
                        editor,
                        &guess,
                        Case::Sensitive,
                        0,
                    )?);
                    match found {
                        Some(_) => message::show(editor, "E435: Couldn't find tag, just guessing!"),
                        None => bail!("E434: Can't find tag pattern"),
                    }
                }
                editor.set_cursor(found.unwrap_or_default());
                split.rest.unwrap_or_default()
            }
            _ if digits > 0 => {
                let line = address[..digits].to_str_lossy().parse::<usize>().unwrap_or(usize::MAX);
                cursor::to_first_non_blank(editor, line.saturating_sub(1).min(editor.text().last_line()));
                &address[digits..]
            }
            _ => return go_to_call(editor, address),
        };
        (from, address) = (
            editor.cursor().line + 1,
            rest.strip_prefix(b";").filter(|rest| !rest.starts_with(b"\"")).unwrap_or_default(),
        );
    }
    cursor::settle(editor);
    Ok(())
}

/// The one command that is understood besides: `call cursor(line, column)`, which 'tagfunc's commonly give.
fn go_to_call(editor: &mut Editor, address: &[u8]) -> Result<()> {
    let text = address.to_str_lossy();
    let arguments = text
        .trim()
        .trim_end_matches('|')
        .strip_prefix("call cursor(")
        .and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    match arguments.map(|(line, column)| (line.trim().parse::<usize>(), column.trim().parse::<usize>())) {
        Some((Ok(line), Ok(column))) => {
            editor.set_cursor(Position::new(line.saturating_sub(1), column.saturating_sub(1)))
        }
        _ => bail!("E12: Command not allowed in a tag search: {text}"),
    }
    cursor::settle(editor);
    Ok(())
}

/// Shows the tag's file in the current window, with the cursor at its place.
pub(super) fn to_tag(editor: &mut Editor, tag: &Tag, force: bool) -> Result<()> {
    let known = buffer::find_by_name(editor, &tag.file);
    if known.is_none() && !path::is_url(&tag.file) && !path::from_bytes(&tag.file).exists() {
        bail!("E429: File \"{}\" does not exist", tag.file);
    }
    let is_help = &*editor.option(opt::BUFTYPE) == "help";
    if known == Some(editor.buffer_id()) {
        mark::push_jump(editor);
    }
    buffer::visit(editor, &tag.file, &Command { bang: force, ..Command::default() })?;
    if is_help && &*editor.option(opt::BUFTYPE) != "help" {
        crate::ex::run(editor, "setlocal buftype=help filetype=help nomodifiable readonly nobuflisted")?;
    }
    go_to_address(editor, &tag.name, &tag.address)?;
    crate::fold::reveal_cursor(editor, "tag");
    Ok(())
}
