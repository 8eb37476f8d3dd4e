//! Named marks.

use crate::ensure;
use nerve_editor::{
    BufferId, Dict, Editor, Error, List, Position, Result, api, list,
    mark::{self, Place},
};

fn letter(name: &str) -> Result<char> {
    name.parse().map_err(|_| Error::invalid(format!("Invalid mark name (must be a single char): '{name}'")))
}

fn file_letter(name: &str) -> Result<char> {
    let letter = letter(name)?;
    let is_file_mark = letter.is_ascii_uppercase() || letter.is_ascii_digit();
    ensure(is_file_mark, format_args!("Invalid mark name (must be file/uppercase): '{name}'")).map(|()| letter)
}

fn find(editor: &Editor, buffer: BufferId, name: &str) -> Result<Option<Position>> {
    let place = mark::get_in(editor, buffer, letter(name)?);
    let place = place.map_err(|_| Error::invalid(format!("Invalid mark name: '{name}'")))?;
    Ok(place.filter(|place| place.buffer == buffer).map(|place| place.position))
}

/// A mark's line, from 1, and byte column, from 0. Both are 0 if it is not set in this buffer.
#[api(since = 1)]
fn nvim_buf_get_mark(editor: &mut Editor, buffer: BufferId, name: String) -> Result<(usize, usize)> {
    Ok(find(editor, buffer, &name)?.map_or((0, 0), |at| (at.line + 1, at.column.min(i32::MAX as usize))))
}

/// Sets a mark; line 0 removes it.
#[api(since = 8)]
fn nvim_buf_set_mark(
    editor: &mut Editor,
    buffer: BufferId,
    name: String,
    line: i64,
    col: i64,
    _opts: Dict,
) -> Result<bool> {
    let (letter, target) = (letter(&name)?, editor.get_buffer(buffer)?);
    ensure(
        line >= 0 && (!target.is_loaded || line as usize <= target.text().line_count()),
        "Invalid 'line': out of range",
    )?;
    ensure(col <= i32::MAX.into(), "Column value outside range")?;
    let result = match (line as usize).checked_sub(1) {
        Some(line) => mark::set(editor, letter, Place { buffer, position: Position::new(line, col.max(0) as usize) }),
        None => mark::remove(editor, buffer, letter),
    };
    result.map(|()| true).map_err(|_| Error::new(format!("Failed to set named mark: {name}")))
}

/// Removes a mark of this buffer. False if there was none.
#[api(since = 8)]
fn nvim_buf_del_mark(editor: &mut Editor, buffer: BufferId, name: String) -> Result<bool> {
    Ok(find(editor, buffer, &name)?.is_some() && mark::remove(editor, buffer, letter(&name)?).is_ok())
}

/// A file mark's line, column, buffer and file name; zeros and an empty name if it is not set.
#[api(since = 8)]
fn nvim_get_mark(editor: &mut Editor, name: String, _opts: Dict) -> Result<List> {
    let Some(Place { buffer, position }) = mark::get(editor, file_letter(&name)?)? else {
        return Ok(list![0, 0, 0, ""]);
    };
    Ok(list![position.line + 1, position.column, buffer.0, editor.get_buffer(buffer)?.full_name()])
}

/// Removes a file mark.
#[api(since = 8)]
fn nvim_del_mark(editor: &mut Editor, name: String) -> Result<bool> {
    mark::remove(editor, editor.buffer_id(), file_letter(&name)?).map(|()| true)
}
