//! Placing the cursor by the rules of the current mode.

use crate::{DisplayColumn, Editor, Position, mode::Details, mode::Mode, mode::Shape, opt, view};
use nerve_text::character;

/// Whether 'virtualedit' lets the cursor be where there is no character.
pub fn is_virtual(editor: &Editor) -> bool {
    let allowed = editor.option(opt::VIRTUALEDIT);
    let is_block = editor.visual.is_some_and(|visual| visual.shape == Shape::Block);
    !allowed.is_empty()
        && (allowed.contains("all")
            || (is_block && allowed.contains("block"))
            || (matches!(editor.mode, Mode::Typing(_)) && allowed.contains("insert")))
}

fn is_suspended(editor: &Editor) -> bool {
    editor.states.get::<Details>().is_some_and(|details| details.resume.is_some())
}

/// Whether the cursor may be on the end of a line, after its last character.
pub fn may_pass_end(editor: &Editor) -> bool {
    matches!(editor.mode, Mode::Typing(_) | Mode::Terminal)
        || (editor.visual.is_some() && &*editor.option(opt::SELECTION) != "old")
        || is_suspended(editor)
        || editor.option(opt::VIRTUALEDIT).contains("onemore")
        || is_virtual(editor)
}

/// The start of the character at `column`. A half-typed cluster may join the text after it, so while typing that is
/// the start of the code point.
pub(crate) fn snap(editor: &Editor, line: &[u8], column: usize) -> usize {
    let is_typing_at_code_point =
        matches!(editor.mode, Mode::Typing(_)) && line.get(column).is_some_and(|&byte| byte >= 0xc0);
    if is_typing_at_code_point { column } else { character::start_of(line, column) }
}

/// Puts the cursor on the start of a character, and off the line's end unless it may be there.
pub fn settle(editor: &mut Editor) {
    let cursor = editor.text().clamp(editor.cursor());
    let line = editor.text().line(cursor.line);
    let column = match cursor.column < line.len() || may_pass_end(editor) {
        true => snap(editor, line, cursor.column),
        false => character::previous(line, line.len()),
    };
    let offset =
        if editor.window().cursor_offset > 0 && is_virtual(editor) { editor.window().cursor_offset } else { 0 };
    let window = editor.window_mut();
    (window.cursor, window.cursor_offset) = (cursor.with_column(column), offset);
}

/// Where [`rest_on_end`] left the cursor, and the buffer's tick then.
#[derive(Default)]
struct Resting(Option<(crate::BufferId, u64, Position)>);

/// Lets the cursor stay on its line's end until it moves or the text changes.
pub fn rest_on_end(editor: &mut Editor) {
    editor.state::<Resting>().0 = Some((editor.buffer_id(), editor.buffer().changedtick(), editor.cursor()));
}

/// As [`settle`], between commands.
pub(super) fn settle_unless_resting(editor: &mut Editor) {
    let now = (editor.buffer_id(), editor.buffer().changedtick(), editor.cursor());
    if editor.states.get::<Resting>().is_none_or(|resting| resting.0 != Some(now)) {
        settle(editor);
    }
}

/// Whether 'virtualedit' has the cursor in a tab or past the end of its line.
pub fn is_in_gap(editor: &Editor, position: Position) -> bool {
    is_virtual(editor) && editor.text().line(position.line).get(position.column).is_none_or(|&byte| byte == b'\t')
}

/// The first and last cell of the character at `position` of the current buffer.
pub fn cells(editor: &Editor, position: Position) -> (DisplayColumn, DisplayColumn) {
    view::cells(editor, editor.window_id(), position)
}

/// The column that `j` and `k` aim for.
pub fn wanted_column(editor: &Editor) -> DisplayColumn {
    editor.window().wanted_column.unwrap_or_else(|| {
        let (cursor, (first, last)) = (editor.cursor(), cells(editor, editor.cursor()));
        // In Normal mode the cursor shows on the last cell of a tab.
        let is_at_tab_end = editor.cursor_line().get(cursor.column) == Some(&b'\t')
            && !matches!(editor.mode, Mode::Typing(_))
            && !editor.option(opt::LIST)
            && !is_virtual(editor)
            && !editor
                .visual
                .is_some_and(|visual| cursor < visual.anchor || &*editor.option(opt::SELECTION) == "exclusive");
        DisplayColumn(if is_at_tab_end { last.0 } else { first.0 } + editor.window().cursor_offset)
    })
}

/// Puts the cursor in `line` as near to cell `wanted` as it may be, and keeps aiming for that.
pub fn to_column(editor: &mut Editor, line: usize, wanted: DisplayColumn) {
    let text = editor.text().line(line);
    let (column, reached) = match wanted {
        DisplayColumn::END => (text.len(), wanted),
        _ => view::column_at(editor, editor.window_id(), line, wanted),
    };
    let is_in_gap = text.get(column).is_none_or(|&byte| byte == b'\t');
    let stays_on_last = wanted == DisplayColumn::END
        && editor.visual.is_none()
        && !matches!(editor.mode, Mode::Typing(_) | Mode::Terminal)
        && !is_suspended(editor);
    let column = if stays_on_last { character::previous(text, column) } else { column };
    editor.set_cursor(Position::new(line, column));
    editor.window_mut().cursor_offset = if is_in_gap { wanted.0 - reached.0 } else { 0 };
    settle(editor);
    editor.window_mut().wanted_column = Some(wanted);
}

/// The first character of a line that is not a blank, or its last character.
pub fn first_non_blank(editor: &Editor, line: usize) -> Position {
    let text = editor.text().line(line);
    Position::new(line, character::indent_length(text).min(text.len().saturating_sub(1)))
}

pub fn to_first_non_blank(editor: &mut Editor, line: usize) {
    editor.set_cursor(first_non_blank(editor, line.min(editor.text().last_line())));
}

/// Goes to `line` as `G` does: to its first non-blank with 'startofline', else to the wanted column.
pub fn to_line(editor: &mut Editor, line: usize) {
    if editor.option(opt::STARTOFLINE) {
        to_first_non_blank(editor, line);
    } else {
        to_column(editor, line.min(editor.text().last_line()), wanted_column(editor));
    }
}

/// Fixes the wanted column at the cursor's, so that it survives an edit that moves the cursor.
pub fn pin_wanted_column(editor: &mut Editor) {
    editor.window_mut().wanted_column = Some(wanted_column(editor));
}

/// With 'virtualedit', makes the cursor's cell real: splits the tab that it is in, or pads the line up to it and
/// `extra` cells more.
pub fn fill_gap(editor: &mut Editor, extra: usize) -> crate::Result<()> {
    let (here, offset) = (editor.cursor(), editor.window().cursor_offset);
    if offset + extra == 0 || !is_virtual(editor) {
        return Ok(());
    }
    let (end, width) = match editor.cursor_line().get(here.column) {
        Some(b'\t') => (here.column + 1, cells(editor, here).1.0 + 1 - cells(editor, here).0.0),
        Some(_) => return Ok(()),
        None => (here.column, offset + extra),
    };
    crate::edit::replace(editor, here, here.with_column(end), &vec![b' '; width])?;
    editor.set_cursor(here.with_column(here.column + offset));
    Ok(())
}
