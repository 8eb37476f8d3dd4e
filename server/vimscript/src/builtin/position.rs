//! Positions: the cursor, marks, and the lists of jumps and changes.

use bstr::ByteSlice;
use nerve_editor::mark::{self, Place};
use nerve_editor::normal::cursor;
use nerve_editor::{
    BufferId, DisplayColumn, Editor, List, Position, Result, Value, WindowId, bail, builtin, dict, list, path, view,
    window,
};
use nerve_text::character;

use super::buffer::find_buffer;

const LAST_COLUMN: usize = i32::MAX as usize;

/// A place that an argument names.
pub struct Spot {
    /// Set for a mark that belongs to no one buffer.
    pub buffer: Option<BufferId>,
    pub position: Position,
    /// Cells into a tab or past the line's end, with 'virtualedit'.
    pub offset: usize,
}

/// What `$` stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dollar {
    LastLine,
    LineEnd,
}

fn line_text(editor: &Editor, buffer: Option<BufferId>, line: usize) -> &[u8] {
    editor
        .buffers
        .get(buffer.unwrap_or(editor.buffer_id()))
        .and_then(|buffer| buffer.text().get_line(line))
        .unwrap_or_default()
}

fn byte_of_character(line: &[u8], index: usize) -> usize {
    character::iter(line).nth(index).map_or(line.len(), |(start, _)| start)
}

/// Reads `.`, `$`, `v`, `'x`, `w0`, `w$` or `[line, column, offset]`. A list's column may count characters.
pub fn locate(editor: &mut Editor, value: &Value, dollar: Dollar, in_characters: bool) -> Result<Option<Spot>> {
    let plain = |position| Ok(Some(Spot { buffer: None, position, offset: 0 }));
    if let Value::List(items) = value {
        let index = |value: Option<Value>| usize::try_from(value?.to_number().ok()?).ok()?.checked_sub(1);
        let Some((line, text)) = index(items.get(0)).and_then(|line| Some((line, editor.text().get_line(line)?)))
        else {
            return Ok(None);
        };
        let column = match items.get(1) {
            Some(Value::String(end)) if end == "$" => Some(text.len()),
            column if in_characters => index(column)
                .filter(|&index| index <= character::count(text))
                .map(|index| byte_of_character(text, index)),
            column => index(column).filter(|&column| column <= text.len()),
        };
        let offset = index(items.get(2)).map_or(0, |offset| offset + 1);
        return Ok(column.map(|column| Spot { buffer: None, position: Position::new(line, column), offset }));
    }
    let window = editor.window_id();
    match (&value.to_text()?[..], editor.visual) {
        (b"v", Some(visual)) => Ok(Some(Spot { buffer: None, position: visual.anchor, offset: visual.anchor_offset })),
        (b"v" | [b'.', ..], _) => {
            Ok(Some(Spot { buffer: None, position: editor.cursor(), offset: editor.window().cursor_offset }))
        }
        ([b'\'', name, ..], _) => {
            let is_global = name.is_ascii_uppercase() || name.is_ascii_digit();
            let place = mark::get(editor, char::from(*name)).unwrap_or(None);
            Ok(place.map(|place| Spot {
                buffer: is_global.then_some(place.buffer),
                position: place.position,
                offset: 0,
            }))
        }
        ([b'w', edge @ (b'0' | b'$'), ..], _) if dollar == Dollar::LastLine => {
            view::scroll_to_cursor(editor);
            plain(Position::line_start(if *edge == b'0' {
                editor.window().view.top
            } else {
                view::bottom_line(editor, window).saturating_sub(1).max(editor.window().view.top)
            }))
        }
        ([b'$', ..], _) if dollar == Dollar::LastLine => plain(Position::line_start(editor.text().last_line())),
        ([b'$', ..], _) => plain(editor.text().line_end(editor.cursor().line)),
        _ => Ok(None),
    }
}

/// The number of the line that an argument names in the current buffer; 0 for none.
pub fn line_number(editor: &mut Editor, value: &Value) -> Result<i64> {
    match value.to_number()? {
        0 if value.as_bytes().is_some() => {
            Ok(locate(editor, value, Dollar::LastLine, false)?.map_or(0, |spot| spot.position.line as i64 + 1))
        }
        number => Ok(number.max(-1)),
    }
}

/// Runs `work` in the window with an id, or in the current one; none if there is no such window.
fn in_window<T>(
    editor: &mut Editor,
    id: Option<i64>,
    work: impl FnOnce(&mut Editor) -> Result<T>,
) -> Result<Option<T>> {
    match id.map(|id| WindowId(id as u32)) {
        Some(id) if editor.windows.get(id).is_none() => Ok(None),
        Some(id) if id != editor.window_id() => window::with_window(editor, id, work).map(Some),
        _ => work(editor).map(Some),
    }
}

/// The line number of a position such as `.`, `$` or `'x`; 0 if it is not valid.
#[builtin]
fn line(editor: &mut Editor, position: Value, window: Option<i64>) -> Result<usize> {
    let spot = in_window(editor, window, |editor| locate(editor, &position, Dollar::LastLine, false))?;
    Ok(spot.flatten().map_or(0, |spot| spot.position.line + 1))
}

/// The column of `spot`, from 1.
fn column_number(editor: &Editor, spot: &Spot, in_characters: bool) -> usize {
    let (text, column) = (line_text(editor, spot.buffer, spot.position.line), spot.position.column);
    match column {
        _ if column >= LAST_COLUMN - 1 => LAST_COLUMN,
        _ if in_characters => character::count(&text[..character::start_of(text, column)]) + 1,
        _ => column + 1,
    }
}

fn column(editor: &mut Editor, position: &Value, window: Option<i64>, in_characters: bool) -> Result<usize> {
    if !matches!(position, Value::String(_) | Value::List(_)) {
        bail!("E1222: String or List required for argument 1");
    }
    let column = in_window(editor, window, |editor| {
        let spot = locate(editor, position, Dollar::LineEnd, in_characters)?
            .filter(|spot| spot.buffer.is_none_or(|id| id == editor.buffer_id()));
        Ok(spot.map_or(0, |mut spot| {
            if spot.position.column >= LAST_COLUMN - 1 {
                spot.position = editor.text().clamp(spot.position);
            }
            column_number(editor, &spot, in_characters)
        }))
    })?;
    Ok(column.unwrap_or(0))
}

/// The byte column of a position, from 1; for `$`, the one after the line's end.
#[builtin]
fn col(editor: &mut Editor, position: Value, window: Option<i64>) -> Result<usize> {
    column(editor, &position, window, false)
}

/// As `col()`, in characters.
#[builtin]
fn charcol(editor: &mut Editor, position: Value, window: Option<i64>) -> Result<usize> {
    column(editor, &position, window, true)
}

/// The last screen column of the character at a position, or with {as_list} its first and last.
#[builtin]
fn virtcol(editor: &mut Editor, position: Value, as_list: Option<bool>, window: Option<i64>) -> Result<Value> {
    let cells = in_window(editor, window.filter(|&id| id != 0), |editor| {
        let spot = locate(editor, &position, Dollar::LineEnd, false)?
            .filter(|spot| spot.position.line < editor.text().line_count());
        Ok(spot.map(|spot| match view::cells(editor, editor.window_id(), editor.text().clamp(spot.position)) {
            (first, _) if cursor::is_virtual(editor) && (spot.offset > 0 || is_tab(editor, &spot)) => {
                [first.0 + spot.offset + 1; 2]
            }
            (first, last) => [first.0 + 1, last.0 + 1],
        }))
    })?;
    let cells = cells.flatten().unwrap_or_default();
    Ok(if as_list == Some(true) { cells.into() } else { cells[1].into() })
}

fn is_tab(editor: &Editor, spot: &Spot) -> bool {
    line_text(editor, None, spot.position.line).get(spot.position.column) == Some(&b'\t')
}

fn position_list(editor: &mut Editor, position: &Value, in_characters: bool) -> Result<List> {
    Ok(match locate(editor, position, Dollar::LastLine, in_characters)? {
        Some(spot) => list![
            spot.buffer.map_or(0, |id| id.0),
            spot.position.line + 1,
            column_number(editor, &spot, in_characters),
            spot.offset
        ],
        None => list![0, 0, 0, 0],
    })
}

/// A position as `[buffer, line, column, offset]`.
#[builtin]
fn getpos(editor: &mut Editor, position: Value) -> Result<List> {
    position_list(editor, &position, false)
}

/// As `getpos()`, with the column in characters.
#[builtin]
fn getcharpos(editor: &mut Editor, position: Value) -> Result<List> {
    position_list(editor, &position, true)
}

fn cursor_list(editor: &mut Editor, window: Option<i64>, in_characters: bool) -> Result<List> {
    let Some(window) = window::find(editor, window.unwrap_or(0)) else { return Ok(list![0, 0, 0, 0, 0]) };
    let list = in_window(editor, Some(window.0.into()), |editor| {
        let list = position_list(editor, &".".into(), in_characters)?;
        list.push((cursor::wanted_column(editor).0 + 1).min(LAST_COLUMN));
        Ok(list)
    })?;
    Ok(list.unwrap_or_default())
}

/// The cursor as `getpos()` gives it, and then the column that `j` and `k` aim for.
#[builtin]
fn getcurpos(editor: &mut Editor, window: Option<i64>) -> Result<List> {
    cursor_list(editor, window, false)
}

/// As `getcurpos()`, with the column in characters.
#[builtin]
fn getcursorcharpos(editor: &mut Editor, window: Option<i64>) -> Result<List> {
    cursor_list(editor, window, true)
}

fn numbers(list: &Value) -> Option<Vec<usize>> {
    list.as_list()?
        .borrow()
        .iter()
        .enumerate()
        // An offset or a wanted column below zero counts as zero.
        .map(|(index, item)| Some(item.to_number().ok()?.max(if index > 2 { 0 } else { i64::MIN })))
        .map(|number| Some(usize::try_from(number?).ok()?.min(LAST_COLUMN)))
        .collect()
}

/// Reads `[buffer, line, column, offset, wanted]`, of which the last two may be left out. Returns the line's number too.
pub fn from_list(editor: &Editor, list: &Value, in_characters: bool) -> Option<(Spot, usize, Option<DisplayColumn>)> {
    let [buffer, line, column, ref rest @ ..] = numbers(list)?[..] else { return None };
    let (buffer, mut position) = (
        (buffer > 0).then_some(BufferId(buffer as u32)),
        Position::new(line.saturating_sub(1), column.saturating_sub(1)),
    );
    if in_characters && column < LAST_COLUMN {
        position.column = byte_of_character(line_text(editor, buffer, position.line), position.column);
    }
    let wanted = rest.get(1).map(|&wanted| {
        if wanted == LAST_COLUMN { DisplayColumn::END } else { DisplayColumn(wanted.saturating_sub(1)) }
    });
    Some((Spot { buffer, position, offset: rest.first().copied().unwrap_or(0) }, line, wanted))
}

fn move_cursor(editor: &mut Editor, spot: &Spot, wanted: Option<DisplayColumn>) {
    editor.set_cursor(Position::new(spot.position.line.min(editor.text().last_line()), spot.position.column));
    editor.window_mut().cursor_offset = if cursor::is_virtual(editor) { spot.offset } else { 0 };
    cursor::settle(editor);
    editor.window_mut().wanted_column = wanted;
}

fn set_position(editor: &mut Editor, name: &[u8], list: &Value, in_characters: bool) -> Result<i64> {
    let Some((spot, line, wanted)) = from_list(editor, list, in_characters) else { return Ok(-1) };
    let buffer = spot.buffer.unwrap_or(editor.buffer_id());
    let result = match name {
        b"." => {
            move_cursor(editor, &spot, wanted);
            Ok(())
        }
        [b'\'', name] if line == 0 => mark::remove(editor, buffer, char::from(*name)),
        [b'\'', name] => mark::set(editor, char::from(*name), Place { buffer, position: spot.position }),
        _ => bail!("E474: Invalid argument"),
    };
    Ok(if result.is_ok() { 0 } else { -1 })
}

/// Moves the cursor (`.`) or sets a mark (`'x`) to a result of `getpos()`. Returns 0, or -1 if that is not possible.
#[builtin(method = 2)]
fn setpos(editor: &mut Editor, name: bstr::BString, position: Value) -> Result<i64> {
    set_position(editor, &name, &position, false)
}

/// As `setpos()`, with the column in characters.
#[builtin(method = 2)]
fn setcharpos(editor: &mut Editor, name: bstr::BString, position: Value) -> Result<i64> {
    set_position(editor, &name, &position, true)
}

fn place_cursor(
    editor: &mut Editor,
    line: Value,
    column: Option<i64>,
    offset: Option<i64>,
    in_characters: bool,
) -> Result<()> {
    let list = match (&line, column) {
        (Value::List(items), _) => std::iter::once(Value::Int(0)).chain(items.to_vec()).collect(),
        (_, Some(column)) => list![0, line_number(editor, &line)?, column, offset.unwrap_or(0)],
        _ => bail!("E474: Invalid argument"),
    };
    if list.get(1) == Some(Value::Int(0)) {
        list.borrow_mut()[1] = (editor.cursor().line + 1).into();
    }
    let Some((spot, _, wanted)) = from_list(editor, &list.into(), in_characters) else {
        bail!("E475: Invalid argument")
    };
    move_cursor(editor, &spot, wanted);
    Ok(())
}

/// Moves the cursor to {line} and byte {column}, or to a list of them. Line 0 keeps the line.
#[builtin(name = "cursor")]
fn cursor_function(editor: &mut Editor, line: Value, column: Option<i64>, offset: Option<i64>) -> Result<()> {
    place_cursor(editor, line, column, offset, false)
}

/// As `cursor()`, with the column in characters.
#[builtin]
fn setcursorcharpos(editor: &mut Editor, line: Value, column: Option<i64>, offset: Option<i64>) -> Result<()> {
    place_cursor(editor, line, column, offset, true)
}

/// The marks of {buffer}, or without it the global ones, each with its `mark` and `pos`.
#[builtin]
fn getmarklist(editor: &mut Editor, buffer: Option<Value>) -> Result<List> {
    let (buffer, names): (_, Vec<char>) = match buffer.map(|buffer| find_buffer(editor, &buffer)).transpose()? {
        Some(None) => return Ok(List::default()),
        Some(Some(buffer)) => (buffer, ('a'..='z').chain("'\"[]^.<>".chars()).collect()),
        None => (editor.buffer_id(), ('A'..='Z').chain('0'..='9').collect()),
    };
    let describe = |name: char| {
        let Place { buffer, position } = mark::get_in(editor, buffer, name).ok()??;
        let position = list![buffer.0, position.line + 1, position.column.saturating_add(1).min(LAST_COLUMN), 0];
        let item = dict! { "mark" => format!("'{name}"), "pos" => position };
        if name.is_ascii_uppercase() || name.is_ascii_digit() {
            item.set("file", path::with_tilde(editor.buffers.get(buffer)?.name()).as_bstr());
        }
        Some(item)
    };
    Ok(names.into_iter().filter_map(describe).collect())
}

/// The jump list of a window, and the index of the current entry.
#[builtin]
fn getjumplist(editor: &mut Editor, window: Option<i64>, tab: Option<i64>) -> Result<List> {
    let Some(window) = window::find_in_tab(editor, tab, window.unwrap_or(0)) else { return Ok(List::default()) };
    let jumps = mark::tidy_jumps(editor, window)?;
    let describe = |place: &Place| dict! { "bufnr" => place.buffer.0, "lnum" => place.position.line + 1, "col" => place.position.column, "coladd" => 0 };
    Ok(list![jumps.places.iter().map(describe).collect::<List>(), jumps.index])
}

/// The change list of {buffer}, and the index of the current entry.
#[builtin]
fn getchangelist(editor: &mut Editor, buffer: Option<Value>) -> Result<List> {
    let Some(buffer) = find_buffer(editor, &buffer.unwrap_or("%".into()))? else { return Ok(List::default()) };
    let changes = &editor.get_buffer(buffer)?.marks.changes;
    let index = editor.window().jumps.change_index.filter(|_| buffer == editor.buffer_id()).unwrap_or(changes.len());
    let describe = |position: &Position| dict! { "lnum" => position.line + 1, "col" => position.column, "coladd" => 0 };
    Ok(list![changes.iter().map(describe).collect::<List>(), index])
}
