//! The lines of buffers: reading, changing and measuring them.

use std::ops::Range;

use bstr::{BString, ByteSlice};
use nerve_editor::{
    BufferId, Dict, Editor, Edits, List, Position, Result, Value, bail, builtin, dict, edit, indent, normal, opt,
};
use nerve_text::character;

use super::buffer::find_buffer;
use super::position::line_number;
use super::text::lines_of;

/// The number of the line that an argument names in any buffer.
fn number_in(editor: &mut Editor, buffer: BufferId, line: &Value) -> Result<i64> {
    match line.as_bytes() {
        Some(b"$") => Ok(editor.get_buffer(buffer)?.text().line_count() as i64),
        _ if buffer == editor.buffer_id() => line_number(editor, line),
        _ => Ok(line.to_number()?.max(-1)),
    }
}

/// The lines from `first` to `last` that exist.
fn span(editor: &mut Editor, buffer: BufferId, first: &Value, last: Option<&Value>) -> Result<Range<usize>> {
    let (first, last) = (number_in(editor, buffer, first)?, number_in(editor, buffer, last.unwrap_or(first))?);
    let buffer = editor.get_buffer(buffer)?;
    let end = last.clamp(0, if buffer.is_loaded && first >= 0 { buffer.text().line_count() as i64 } else { 0 });
    Ok((first - 1).clamp(0, end) as usize..end as usize)
}

/// The lines of {buffer} from {first} to {last}; empty if it is not loaded.
#[builtin]
fn getbufline(editor: &mut Editor, buffer: Value, first: Value, last: Option<Value>) -> Result<List> {
    let Some(buffer) = find_buffer(editor, &buffer)? else { return Ok(List::default()) };
    let lines = span(editor, buffer, &first, last.as_ref())?;
    Ok(editor.get_buffer(buffer)?.text().lines(lines).map(Value::from_line).collect())
}

/// One line of {buffer}; empty if there is none.
#[builtin]
fn getbufoneline(editor: &mut Editor, buffer: Value, line: Value) -> Result<Value> {
    Ok(getbufline(editor, buffer, line, None)?.into_inner().pop().unwrap_or("".into()))
}

/// A line of the current buffer, or with {last} a list of lines.
#[builtin(fails = "String")]
fn getline(editor: &mut Editor, first: Value, last: Option<Value>) -> Result<Value> {
    let buffer = editor.buffer_id().into();
    if last.is_some() {
        getbufline(editor, buffer, first, last).map(Value::from)
    } else {
        getbufoneline(editor, buffer, first)
    }
}

/// The buffer that is to be changed, if it is loaded.
fn target(editor: &mut Editor, buffer: &Value) -> Result<Option<BufferId>> {
    Ok(find_buffer(editor, buffer)?.filter(|&id| editor.buffers.get(id).is_some_and(|buffer| buffer.is_loaded)))
}

/// Replaces lines of {buffer} from {first} on by {text}, a string or list. Returns 0, or 1 if there is no such line.
#[builtin(method = 3)]
fn setbufline(editor: &mut Editor, buffer: Value, first: Value, text: Value) -> Result<bool> {
    let Some(buffer) = target(editor, &buffer)? else { return Ok(true) };
    let (first, lines) = (number_in(editor, buffer, &first)?, lines_of(text)?);
    let rope = editor.get_buffer(buffer)?.text();
    let Some(first) = usize::try_from(first - 1).ok().filter(|&first| first <= rope.line_count()) else {
        return Ok(!lines.is_empty());
    };
    let (mut edits, end) = (Edits::new(), Position::line_start(rope.line_count()));
    for (line, text) in (first..).zip(&lines) {
        let text = text.replace("\n", "\0");
        match line.cmp(&end.line) {
            std::cmp::Ordering::Less => edits.push(Position::line_start(line), rope.line_end(line), &text),
            std::cmp::Ordering::Equal => edits.push(end, end, &[&text[..], b"\n"].concat()),
            std::cmp::Ordering::Greater => edits.extend_last(&[&text[..], b"\n"].concat()),
        }
    }
    edit::apply(editor, buffer, edits)?;
    normal::cursor::settle(editor);
    Ok(false)
}

/// As `setbufline()`, in the current buffer.
#[builtin(method = 2)]
fn setline(editor: &mut Editor, first: Value, text: Value) -> Result<bool> {
    setbufline(editor, editor.buffer_id().into(), first, text)
}

/// Puts {text}, a string or list, below line {after} of {buffer}. Returns 0, or 1 if there is no such line.
#[builtin(method = 3)]
fn appendbufline(editor: &mut Editor, buffer: Value, after: Value, text: Value) -> Result<bool> {
    let Some(buffer) = target(editor, &buffer)? else { return Ok(true) };
    let (after, lines) = (number_in(editor, buffer, &after)?, lines_of(text)?);
    match usize::try_from(after) {
        _ if lines.is_empty() => Ok(false),
        Ok(after) if after <= editor.get_buffer(buffer)?.text().line_count() => {
            edit::replace_lines(editor, buffer, after..after, lines).map(|()| false)
        }
        _ => Ok(true),
    }
}

/// As `appendbufline()`, in the current buffer.
#[builtin(method = 2)]
fn append(editor: &mut Editor, after: Value, text: Value) -> Result<bool> {
    appendbufline(editor, editor.buffer_id().into(), after, text)
}

/// Deletes the lines of {buffer} from {first} to {last}. Returns 0, or 1 if there are none.
#[builtin]
fn deletebufline(editor: &mut Editor, buffer: Value, first: Value, last: Option<Value>) -> Result<bool> {
    let Some(buffer) = find_buffer(editor, &buffer)? else { return Ok(true) };
    let lines = span(editor, buffer, &first, last.as_ref())?;
    if lines.is_empty() || number_in(editor, buffer, &first)? < 1 {
        return Ok(true);
    }
    edit::replace_lines(editor, buffer, lines, [b""; 0])?;
    normal::cursor::settle(editor);
    Ok(false)
}

/// Every match of {pattern} in lines of {buffer}: its `lnum`, `byteidx`, `text`, and if asked for `submatches`.
#[builtin]
fn matchbufline(
    editor: &mut Editor,
    buffer: Value,
    pattern: BString,
    first: Value,
    last: Value,
    options: Option<Dict>,
) -> Result<List> {
    let Some(id) = find_buffer(editor, &buffer)? else { bail!("E158: Invalid buffer name: {}", buffer.to_text()?) };
    if !editor.get_buffer(id)?.is_loaded {
        bail!("E681: Buffer is not loaded");
    }
    match (number_in(editor, id, &first)?, number_in(editor, id, &last)?) {
        (..1, _) => bail!("E475: Invalid value for argument lnum"),
        (first, last) if last < first => bail!("E475: Invalid value for argument end_lnum"),
        _ => {}
    }
    let lines = span(editor, id, &first, Some(&last))?;
    super::matching::describe_matches(
        editor,
        &pattern,
        "lnum",
        (lines.start + 1..).zip(editor.get_buffer(id)?.text().lines(lines)),
        options,
    )
}

/// The index of the line that an argument names, if the current buffer has it.
fn existing(editor: &mut Editor, line: &Value) -> Result<Option<usize>> {
    Ok(usize::try_from(line_number(editor, line)? - 1).ok().filter(|&line| line < editor.text().line_count()))
}

fn first_filled(editor: &Editor, mut lines: impl Iterator<Item = usize>) -> usize {
    let mut reader = editor.text().line_reader();
    lines.find(|&line| character::indent_length(reader.line(line)) < reader.line(line).len()).map_or(0, |line| line + 1)
}

/// The first line from {line} down that is not blank; 0 if there is none.
#[builtin]
fn nextnonblank(editor: &mut Editor, line: Value) -> Result<usize> {
    Ok(existing(editor, &line)?.map_or(0, |line| first_filled(editor, line..editor.text().line_count())))
}

/// The first line from {line} up that is not blank; 0 if there is none.
#[builtin]
fn prevnonblank(editor: &mut Editor, line: Value) -> Result<usize> {
    Ok(existing(editor, &line)?.map_or(0, |line| first_filled(editor, (0..=line).rev())))
}

/// The width of the indent of {line}; -1 if there is no such line.
#[builtin(name = "indent")]
fn indent_of(editor: &mut Editor, line: Value) -> Result<i64> {
    let text = existing(editor, &line)?.map(|line| editor.text().line(line));
    Ok(text.map_or(-1, |text| {
        indent::stops::display_column(text, character::indent_length(text), editor.buffer().tabs()).0 as i64
    }))
}

/// The indent that 'cindent' gives {line}; -1 if there is no such line.
#[builtin]
fn cindent(editor: &mut Editor, line: Value) -> Result<i64> {
    Ok(existing(editor, &line)?.and_then(|line| indent::c_indent(editor, line)).map_or(-1, |width| width as i64))
}

/// 'shiftwidth', or where that is 0, the width of the tab stop at {column}.
#[builtin]
fn shiftwidth(editor: &mut Editor, column: Option<i64>) -> Result<usize> {
    let (start, end) = editor.buffer().tabs().around(column.unwrap_or(0).clamp(0, i32::MAX.into()) as usize);
    Ok(Some(editor.size_option(opt::SHIFTWIDTH)).filter(|&width| width > 0).unwrap_or(end - start))
}

/// The bytes that a line break takes in the file beyond one.
fn extra_break_length(editor: &Editor) -> usize {
    usize::from(&*editor.option(opt::FILEFORMAT) == "dos")
}

fn file_offset(editor: &Editor, line: usize) -> usize {
    editor.text().byte_of(Position::line_start(line)) + line * extra_break_length(editor)
}

/// The byte of the file, from 1, at which {line} starts; -1 if there is no such line.
#[builtin]
fn line2byte(editor: &mut Editor, line: Value) -> Result<i64> {
    let line = usize::try_from(line_number(editor, &line)? - 1)
        .ok()
        .filter(|&line| line <= editor.text().line_count() && !editor.buffer().is_empty);
    Ok(line.map_or(-1, |line| file_offset(editor, line) as i64 + 1))
}

/// The line that holds {byte} of the file, counted from 1; -1 if there is none.
#[builtin]
fn byte2line(editor: &mut Editor, byte: i64) -> Result<i64> {
    let (mut low, mut high) = (0, editor.text().line_count());
    if byte < 1 || byte > file_offset(editor, high) as i64 || editor.buffer().is_empty {
        return Ok(-1);
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if (file_offset(editor, middle) as i64) < byte { &mut low } else { &mut high }) = middle;
    }
    Ok(low as i64 + 1)
}

/// The `bytes`, `chars` and `words` of the buffer, and those up to the cursor or in the selection.
#[builtin]
fn wordcount(editor: &mut Editor) -> Result<Dict> {
    let counts = dict! {};
    let count = |prefix: &str, text: &[u8]| {
        let (breaks, [words, characters, bytes]) =
            (text.find_iter("\n").count() * extra_break_length(editor), normal::describe::tally(text));
        for (key, count) in [("bytes", bytes + breaks), ("chars", characters + breaks), ("words", words)] {
            counts.set(format!("{prefix}{key}"), count);
        }
    };
    let text = if editor.buffer().is_empty { Vec::new() } else { editor.text().to_vec() };
    count("", &text);
    match normal::region(editor) {
        Some(region) => count("visual_", &region.copy(editor).to_text()),
        None => count("cursor_", &text[..character::next(&text, editor.text().byte_of(editor.cursor()))]),
    }
    Ok(counts)
}

/// The indent that 'lisp' gives {line}; -1 if there is no such line.
#[builtin]
fn lispindent(editor: &mut Editor, line: Value) -> Result<i64> {
    Ok(existing(editor, &line)?.map_or(-1, |line| indent::lisp_indent(editor, line) as i64))
}
