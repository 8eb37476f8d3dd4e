//! Reading and changing a buffer's text.

use crate::ensure;
use bstr::{BString, ByteSlice};
use nerve_editor::value::TextLines;
use nerve_editor::{BufferId, Dict, Editor, Edits, Error, List, Position, Result, Rope, Value, api, buffer, edit, opt};
use nerve_text::character;

/// The text of a buffer; none while it is not loaded.
fn loaded(editor: &Editor, buffer: BufferId) -> Result<Option<&Rope>> {
    editor.get_buffer(buffer).map(|buffer| buffer.is_loaded.then(|| buffer.text()))
}

/// An index into `0..=last`, of which -1 is `last`.
fn index(given: i64, last: usize, is_strict: bool) -> Result<usize> {
    let wanted = if given < 0 { given.saturating_add(last as i64 + 1) } else { given };
    let clamped = wanted.clamp(0, last as i64);
    ensure(!is_strict || clamped == wanted, "Index out of bounds").map(|()| clamped as usize)
}

/// The text of new lines, each ended by a line feed.
fn joined(replacement: &List) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for item in replacement.borrow().iter() {
        let wrong_type = || format!("Invalid 'replacement string' item: expected String, got {}", item.api_type());
        let line = item.as_bytes().ok_or_else(|| Error::invalid(wrong_type()))?;
        ensure(line.find_byte(b'\n').is_none(), "'replacement string' item contains newlines")?;
        text.extend_from_slice(line);
        text.push(b'\n');
    }
    Ok(text)
}

fn prepare_change(editor: &mut Editor, id: BufferId) -> Result<()> {
    if !editor.get_buffer(id)?.is_loaded {
        buffer::load(editor, id)?;
    }
    if editor.buffer_option(id, opt::MODIFIABLE) { Ok(()) } else { Err(Error::new("Buffer is not 'modifiable'")) }
}

/// Replaces `start..end`, and puts each cursor in the buffer where `follow` says.
fn replace(
    editor: &mut Editor,
    id: BufferId,
    (start, end): (Position, Position),
    text: &[u8],
    follow: impl Fn(Position) -> Position,
) -> Result<()> {
    let cursors: Vec<_> = editor.windows.showing(id).map(|window| (window.id, window.cursor)).collect();
    let marks = &editor.get_buffer(id)?.marks;
    let is_replaced = |name: &char| marks.get(*name).is_some_and(|mark| (start.line..end.line).contains(&mark.line));
    let replaced: Vec<_> =
        ('a'..='z').filter(|_| start.line < end.line && !editor.modifiers.lock_marks).filter(is_replaced).collect();
    edit::apply(editor, id, Edits::single(start, end, text))?;
    for name in replaced {
        editor.get_buffer_mut(id)?.marks.remove(name);
    }
    for (window, before) in cursors {
        let rope = editor.get_buffer(id)?.text();
        let mut cursor = rope.clamp(follow(before));
        let line = rope.line(cursor.line);
        cursor.column = character::start_of(line, cursor.column);
        let may_pass_end = window == editor.window_id()
            && (editor.visual.is_some() || matches!(editor.mode, nerve_editor::mode::Mode::Typing(_)));
        if cursor.column == line.len() && !may_pass_end && !editor.window_option(window, opt::VIRTUALEDIT).contains("e")
        {
            cursor.column = character::previous(line, cursor.column);
        }
        if let Some(window) = editor.windows.get_mut(window).filter(|window| window.buffer == id) {
            window.wanted_column = window.wanted_column.filter(|_| cursor.column == before.column);
            window.cursor = cursor;
        }
    }
    Ok(())
}

/// The number of lines; 0 if the buffer is not loaded.
#[api(since = 1)]
fn nvim_buf_line_count(editor: &mut Editor, buffer: BufferId) -> Result<usize> {
    Ok(loaded(editor, buffer)?.map_or(0, Rope::line_count))
}

/// The lines `start` to before `end`, counted from 0; -1 is past the last. Indices outside the buffer are clamped
/// unless `strict_indexing` is set.
#[api(since = 1)]
fn nvim_buf_get_lines(
    editor: &mut Editor,
    buffer: BufferId,
    start: i64,
    end: i64,
    strict_indexing: bool,
) -> Result<TextLines> {
    let Some(text) = loaded(editor, buffer)? else { return Ok(TextLines::default()) };
    let (start, end) =
        (index(start, text.line_count(), strict_indexing)?, index(end, text.line_count(), strict_indexing)?);
    Ok(TextLines::new(text, start..end.max(start)))
}

/// Replaces a range of lines, indexed as in `nvim_buf_get_lines()`.
#[api(since = 1, textlock)]
fn nvim_buf_set_lines(
    editor: &mut Editor,
    buffer: BufferId,
    start: i64,
    end: i64,
    strict_indexing: bool,
    replacement: List,
) -> Result<()> {
    let text = joined(&replacement)?;
    prepare_change(editor, buffer)?;
    let count = editor.get_buffer(buffer)?.text().line_count();
    let (start, end) = (index(start, count, strict_indexing)?, index(end, count, strict_indexing)?);
    ensure(start <= end, "'start' is higher than 'end'")?;
    let added = replacement.len();
    let follow =
        |at: Position| if at.line >= end { Position::new(at.line - end + start + added, at.column) } else { at };
    replace(editor, buffer, (Position::line_start(start), Position::line_start(end)), &text, follow)
}

/// Replaces the text between two positions. Rows and byte columns count from 0, and the end column is exclusive.
#[api(since = 7, textlock)]
fn nvim_buf_set_text(
    editor: &mut Editor,
    buffer: BufferId,
    start_row: i64,
    start_col: i64,
    end_row: i64,
    end_col: i64,
    replacement: List,
) -> Result<()> {
    let mut text = joined(&replacement)?;
    text.pop();
    prepare_change(editor, buffer)?;
    let rope = editor.get_buffer(buffer)?.text();
    let position = |row, column, side| -> Result<Position> {
        let out_of_range = |part| Error::invalid(format!("Invalid '{side}_{part}': out of range"));
        let line = index(row, rope.last_line(), true).map_err(|_| out_of_range("row"))?;
        Ok(Position::new(line, index(column, rope.line(line).len(), true).map_err(|_| out_of_range("col"))?))
    };
    let (start, end) = (position(start_row, start_col, "start")?, position(end_row, end_col, "end")?);
    ensure(start <= end, "'start' is higher than 'end'")?;
    let new_end = start.after(&text);
    let is_typing = matches!(editor.mode, nerve_editor::mode::Mode::Typing(_));
    // A cursor stays on its character after the range. Inside it, it keeps its place as far as the new text goes.
    let follow = |at: Position| match at {
        _ if at < start || is_typing && at == end && start == end => at,
        _ if at > end || at == end && !is_typing => new_end.advanced_by(at.extent_from(end)),
        _ if at <= new_end => at,
        _ if is_typing || new_end == start => new_end,
        _ => new_end.with_column(new_end.column.saturating_sub(1)),
    };
    replace(editor, buffer, (start, end), &text, follow)
}

/// The text between two positions, as lines. Columns beyond a line's end are clamped.
#[api(since = 9)]
fn nvim_buf_get_text(
    editor: &mut Editor,
    buffer: BufferId,
    start_row: i64,
    start_col: i64,
    end_row: i64,
    end_col: i64,
    _opts: Dict,
) -> Result<List> {
    let Some(text) = loaded(editor, buffer)? else { return Ok(List::default()) };
    let (first, last) = (index(start_row, text.last_line(), true)?, index(end_row, text.last_line(), true)?);
    ensure(first <= last, "'start' is higher than 'end'")?;
    let (from, to) = (index(start_col, text.line(first).len(), false)?, index(end_col, text.line(last).len(), false)?);
    ensure(first < last || from <= to, "start_col must be less than or equal to end_col")?;
    let lines = (first..).zip(text.lines(first..last + 1));
    Ok(lines
        .map(|(row, line)| &line[if row == first { from } else { 0 }..if row == last { to } else { line.len() }])
        .collect())
}

/// The byte offset of a line, with one byte for each line break; -1 if the buffer is not loaded.
#[api(since = 5)]
fn nvim_buf_get_offset(editor: &mut Editor, buffer: BufferId, index: i64) -> Result<i64> {
    let Some(text) = loaded(editor, buffer)? else { return Ok(-1) };
    ensure((0..=text.line_count() as i64).contains(&index), "Index out of bounds")?;
    if index as usize != text.line_count() {
        return Ok(text.byte_of(Position::line_start(index as usize)) as i64);
    }
    let is_set = |key| editor.buffer_option(buffer, key);
    let ends_line = is_set(opt::ENDOFLINE) || is_set(opt::FIXENDOFLINE) && !is_set(opt::BINARY);
    Ok(text.byte_count() as i64 - i64::from(!ends_line))
}

/// The line that the cursor is in.
#[api(since = 1)]
fn nvim_get_current_line(editor: &mut Editor) -> Result<BString> {
    Ok(editor.cursor_line().into())
}

fn replace_current_line(editor: &mut Editor, lines: Vec<Value>) -> Result<()> {
    let row = editor.cursor().line as i64;
    nvim_buf_set_lines(editor, editor.buffer_id(), row, row + 1, true, List::new(lines))
}

/// Replaces the line that the cursor is in.
#[api(since = 1, textlock)]
fn nvim_set_current_line(editor: &mut Editor, line: BString) -> Result<()> {
    replace_current_line(editor, vec![line.into()])
}

/// Deletes the line that the cursor is in.
#[api(since = 1, textlock)]
fn nvim_del_current_line(editor: &mut Editor) -> Result<()> {
    replace_current_line(editor, Vec::new())
}

/// The number of cells that `text` takes. A control character counts as one.
#[api(since = 1)]
fn nvim_strwidth(_: &mut Editor, text: BString) -> Result<usize> {
    let cells = |(_, cluster): (usize, &[u8])| if cluster.len() == 1 { 1 } else { character::width(cluster) };
    Ok(character::iter(&text).map(cells).sum())
}
