//! `:vimgrep`: searches files with a Vim pattern.

use super::{Entry, collect};
use crate::{
    Editor, Result, Rope, bail, buffer,
    ex::{self, Command},
    ex_command,
    file::format::{self, Candidates},
    opt, path,
    pattern::{self, Case},
    search,
};
use bstr::ByteSlice;
use nerve_pattern::Pattern;
use nerve_text::character;

fn end(argument: &[u8]) -> usize {
    let files = ex::split_pattern_argument(argument).1;
    argument.len() - ex::split_at_bar(files, false, false).1.map_or(0, |next| next.len() + 1)
}

/// The text of a file: that of its buffer if it is loaded. No buffer is made for it, and no autocommand runs.
fn text_of(editor: &Editor, name: &[u8]) -> Option<Rope> {
    if let Some(buffer) =
        buffer::find_by_name(editor, name).and_then(|id| editor.buffers.get(id)).filter(|buffer| buffer.is_loaded)
    {
        return Some(buffer.text().clone());
    }
    let file = path::from_bytes(name).is_file().then(|| std::fs::File::open(path::from_bytes(name)).ok())??;
    let (encodings, line_ends) = (editor.option(opt::FILEENCODINGS), editor.option(opt::FILEFORMATS));
    format::decode(file, &Candidates { encodings: &encodings, line_ends: &line_ends }).ok()?.0
}

/// Up to `most` matches in `text`, without their buffer: the first of each line, or with `is_global` all.
pub fn matches(editor: &Editor, pattern: &Pattern, text: &Rope, is_global: bool, most: usize) -> Result<Vec<Entry>> {
    let context = pattern::context(editor, editor.buffer_id());
    let (mut searcher, mut entries, mut next) = (pattern.searcher(text, &context), Vec::new(), 0);
    while entries.len() < most
        && let Some(line) = searcher.next_candidate(next..usize::MAX)?
    {
        let mut column = 0;
        while entries.len() < most
            && let Some((start, end)) = searcher.find(line, column)?.map(|found| (found.start(), found.end()))
        {
            entries.push(Entry {
                line: start.line + 1,
                column: start.column + 1,
                end_line: end.line + 1,
                end_column: end.column + 1,
                text: text.get_line(start.line).unwrap_or_default().replace("\0", "\n").into(),
                is_valid: true,
                ..Entry::default()
            });
            let after = if end.column > column { end.column } else { character::next(searcher.line(line), column) };
            if !is_global || end.line > line || after == column {
                break;
            }
            column = after;
        }
        next = line + 1;
    }
    Ok(entries)
}

/// Fills the list with the matches of a pattern in files. The flag `g` lists each match, and `j` stays where it is.
#[ex_command("vim[grep]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "file", end = end)]
#[ex_command("lv[imgrep]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "file", end = end)]
#[ex_command("vimgrepa[dd]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "file", end = end)]
#[ex_command("lvimgrepa[dd]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "file", end = end)]
pub(super) fn vimgrep(editor: &mut Editor, command: &Command) -> Result<()> {
    let (source, rest) = ex::split_pattern_argument(&command.argument);
    let is_delimited = !command.argument.starts_with(source) || source.is_empty();
    let (flags, files) =
        rest.split_at(if is_delimited { rest.iter().take_while(|flag| b"gjf".contains(flag)).count() } else { 0 });
    collect::filling(editor, command, !flags.contains(&b'j'), |editor, id| {
        let mut source = search::or_last(editor, source)?.pattern;
        if flags.contains(&b'f') {
            source = format!(
                "\\c\\V{}",
                source.chars().map(|each| format!("\\%d{}", each as u32)).collect::<Vec<_>>().join("\\.\\{-}")
            )
            .into();
        }
        let pattern = pattern::compile(editor, &source, Case::Option)?;
        if files.trim_ascii().is_empty() {
            bail!("E683: File name missing or invalid pattern");
        }
        let names_length = files.trim_ascii_start().len();
        let files = path::expand_line(editor, files.trim_ascii(), true)?;
        let (mut entries, most) = (Vec::new(), command.range.number().unwrap_or(usize::MAX));
        for name in path::files(editor, &files)? {
            let Some(text) = text_of(editor, &name) else { continue };
            let found = matches(editor, &pattern, &text, flags.contains(&b'g'), most - entries.len())?;
            let buffer = (!found.is_empty()).then(|| buffer::add(editor, &name, false));
            entries.extend(found.into_iter().map(|entry| Entry { buffer, ..entry }));
        }
        let is_empty = entries.is_empty();
        let store = if command.name.ends_with("add") { super::append } else { super::set };
        let head = &command.argument[..command.argument.len() - names_length];
        let expanded = Command { argument: [head, &files].concat().into(), ..command.clone() };
        store(editor, id, &collect::title(&expanded), entries)?;
        if is_empty { bail!("E480: No match: {source}") } else { Ok(()) }
    })
}
