//! Turns lines of output into entries, by 'errorformat'.

use super::{
    Entry,
    format::{self, Format},
};
use crate::{BufferId, Editor, Result, bail, buffer, path, pattern};
use bstr::{BString, ByteSlice};
use std::collections::HashMap;

/// What earlier lines leave for later ones.
#[derive(Clone, Default)]
pub struct State {
    /// The folders that `make` has entered, and the files that `%P` has.
    folders: Vec<BString>,
    files: Vec<BString>,
    in_message: bool,
    /// Whether the message that is being continued was dropped.
    drops_message: bool,
    next_format: usize,
}

/// What a format found in a line.
#[derive(Default)]
struct Fields {
    entry: Entry,
    name: BString,
    /// `%r`
    rest: Option<BString>,
}

struct Parser<'a> {
    formats: Vec<Format>,
    state: &'a mut State,
    entries: &'a mut Vec<Entry>,
    buffers: BufferCache,
}

/// Finds or adds the buffers of file names, each only once.
#[derive(Default)]
pub struct BufferCache(HashMap<BString, BufferId>);

impl BufferCache {
    pub fn get(&mut self, editor: &mut Editor, name: &[u8]) -> BufferId {
        match self.0.get(name.as_bstr()) {
            Some(&buffer) => buffer,
            None => *self.0.entry(name.into()).or_insert(buffer::add(editor, name, false)),
        }
    }
}

/// Adds the entries of `lines` to `entries`, whose last one they may continue.
pub fn parse(
    editor: &mut Editor,
    formats: &[u8],
    lines: &[BString],
    state: &mut State,
    entries: &mut Vec<Entry>,
) -> Result<()> {
    let mut parser =
        Parser { formats: format::compile(editor, formats)?, state, entries, buffers: BufferCache::default() };
    for line in lines {
        editor.check_interrupt()?;
        let mut rest = Some(BString::from(line.strip_suffix(b"\r").unwrap_or(line)));
        let mut is_tail = false;
        while let Some(text) = rest {
            rest = parser.line(editor, &text, is_tail)?.filter(|rest| rest.len() < text.len());
            is_tail = true;
        }
    }
    Ok(())
}

fn fields(editor: &Editor, format: &Format, line: &[u8]) -> Result<Option<Fields>> {
    let Some(found) = format.pattern.find(line, 0, &pattern::context(editor, editor.buffer_id()))? else {
        return Ok(None);
    };
    let mut fields = Fields::default();
    let entry = &mut fields.entry;
    entry.kind = if b"EWIN".contains(&format.prefix) { format.prefix } else { 0 };
    entry.number = -1;
    for (index, item) in format.items.iter().enumerate() {
        let Some(text) = found.group(index + 1).map(|range| &line[range]) else { return Ok(None) };
        let number = || text.to_str_lossy().parse::<u32>().unwrap_or(i32::MAX as u32) as usize;
        match item {
            b'f' => fields.name = path::expand_variables(text),
            b'b' if editor.buffers.get(BufferId(number() as u32)).is_none() => return Ok(None),
            b'b' => entry.buffer = Some(BufferId(number() as u32)),
            b'n' => entry.number = number() as i64,
            b'l' => entry.line = number(),
            b'e' => entry.end_line = number(),
            b'c' => entry.column = number(),
            b'k' => entry.end_column = number(),
            b'v' => (entry.column, entry.counts_cells) = (number(), true),
            b'p' => {
                let cells =
                    text.iter().fold(0, |cells, &byte| if byte == b'\t' { cells / 8 * 8 + 8 } else { cells + 1 });
                (entry.column, entry.counts_cells) = (cells + 1, true);
            }
            b't' => entry.kind = text[0],
            b'm' => entry.text = text.into(),
            b'o' => entry.module = text.into(),
            b's' => entry.pattern = [b"^\\V", text, b"\\$"].concat().into(),
            _ => fields.rest = Some(text.trim_ascii_start().into()),
        }
    }
    if format.sign == b'+' {
        entry.text = line.into();
    }
    let names_missing_file =
        b"OPQ".contains(&format.prefix) && !fields.name.is_empty() && !path::from_bytes(&fields.name).exists();
    Ok((!names_missing_file).then_some(fields))
}

impl Parser<'_> {
    fn first_match(&mut self, editor: &Editor, line: &[u8], is_tail: bool) -> Result<Option<(u8, u8, Fields)>> {
        for (index, format) in self.formats.iter().enumerate().skip(std::mem::take(&mut self.state.next_format)) {
            let applies = if is_tail {
                b"OPQ".contains(&format.prefix)
            } else {
                self.state.in_message || !b"CZ".contains(&format.prefix)
            };
            if applies && let Some(fields) = fields(editor, format, line)? {
                self.state.next_format = if format.resumes_here { index } else { 0 };
                return Ok(Some((format.prefix, format.sign, fields)));
            }
        }
        Ok(None)
    }

    fn add_text(&mut self, line: &[u8]) {
        self.entries.push(Entry { text: line.into(), number: -1, ..Entry::default() });
    }

    /// Takes in one line. Returns the part of it that is to be matched again.
    fn line(&mut self, editor: &mut Editor, line: &[u8], is_tail: bool) -> Result<Option<BString>> {
        let Some((prefix, sign, mut fields)) = self.first_match(editor, line, is_tail)? else {
            (self.state.in_message, self.state.drops_message) = (false, false);
            self.add_text(line);
            return Ok(None);
        };
        match prefix {
            b'D' if fields.name.is_empty() => bail!("E379: Missing or empty directory name"),
            b'D' | b'X' => {
                let entered = (prefix == b'D').then(|| self.in_folder(&fields.name));
                match entered {
                    Some(folder) => self.state.folders.push(folder),
                    None => _ = self.state.folders.pop(),
                }
                self.add_text(line);
                return Ok(None);
            }
            b'C' | b'Z' => {
                self.continue_message(editor, fields);
                if prefix == b'Z' {
                    (self.state.in_message, self.state.drops_message) = (false, false);
                }
                return Ok(None);
            }
            b'P' if !fields.name.is_empty() => self.state.files.push(std::mem::take(&mut fields.name)),
            b'Q' => _ = self.state.files.pop(),
            b'A' | b'E' | b'W' | b'I' | b'N' => (self.state.in_message, self.state.drops_message) = (true, false),
            _ => {}
        }
        if let Some(rest) = fields.rest.filter(|rest| !rest.is_empty()) {
            return Ok(Some(rest));
        }
        if sign == b'-' {
            self.state.drops_message = self.state.in_message;
            return Ok(None);
        }
        let mut entry = fields.entry;
        entry.is_valid = !b"OPQ".contains(&prefix);
        if entry.is_valid && entry.buffer.is_none() {
            entry.buffer = self.buffer(editor, &fields.name);
        }
        self.entries.push(entry);
        Ok(None)
    }

    /// `name` in the innermost entered folder that has it, or else in the innermost.
    fn in_folder(&self, name: &[u8]) -> BString {
        let candidates =
            || self.state.folders.iter().rev().map(|folder| path::from_bytes(folder).join(path::from_bytes(name)));
        let is_here = || path::from_bytes(name).exists();
        let found =
            candidates().find(|candidate| candidate.exists()).or_else(|| candidates().next().filter(|_| !is_here()));
        found.map_or(name.into(), |found| path::bytes(&found).into())
    }

    fn buffer(&mut self, editor: &mut Editor, name: &[u8]) -> Option<BufferId> {
        let name = self.in_folder(if name.is_empty() { self.state.files.last()? } else { name });
        Some(self.buffers.get(editor, &name))
    }

    /// Gives the last entry what it lacks and a continuation line has.
    fn continue_message(&mut self, editor: &mut Editor, Fields { entry: more, name, .. }: Fields) {
        if self.state.drops_message {
            return;
        }
        let lacks_buffer = self.entries.last().is_some_and(|entry| entry.buffer.is_none());
        let buffer = if lacks_buffer { more.buffer.or_else(|| self.buffer(editor, &name)) } else { None };
        let Some(entry) = self.entries.last_mut() else { return };
        if !more.text.is_empty() {
            entry.text.extend(b"\n".iter().chain(more.text.iter()));
        }
        if entry.column == 0 {
            (entry.column, entry.counts_cells) = (more.column, more.counts_cells);
        }
        for (ours, theirs) in [
            (&mut entry.line, more.line),
            (&mut entry.end_line, more.end_line),
            (&mut entry.end_column, more.end_column),
        ] {
            *ours = if *ours == 0 { theirs } else { *ours };
        }
        entry.number = if entry.number == -1 { more.number } else { entry.number };
        entry.kind = if entry.kind == 0 { more.kind } else { entry.kind };
        entry.buffer = entry.buffer.or(buffer);
    }
}
