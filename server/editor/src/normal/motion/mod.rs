//! Motions within and between lines. The others have a file each.

pub mod bracket;
mod find;
mod jump;
pub mod prose;
pub mod walk;
pub mod word;

use super::{Motion, Request, cursor, dispatch::Progress};
use crate::{DisplayColumn, Editor, Error, Position, Result, fold, keys, mark, opt};
pub use find::LastFind;
use nerve_text::character;

keys! {
    "h" "<Left>" "<BS>" "<C-h>" => Motion(left);
    "l" "<Right>" "<Space>" => Motion(right);
    "j" "<Down>" "<C-j>" "<C-n>" => Motion(|editor, request| vertically(editor, request.times() as isize));
    "k" "<Up>" "<C-p>" => Motion(|editor, request| vertically(editor, -(request.times() as isize)));
    "+" "<CR>" => Motion(|editor, request| {
        let is_plain = request.keys == "<CR>" && request.operator.is_none() && editor.visual.is_none();
        if is_plain && (crate::quickfix::follow_cursor(editor)? || crate::insert::submit_from_normal_mode(editor)?) {
            return Ok(Motion::Exclusive);
        }
        to_line_start(editor, request.times() as isize)
    });
    "-" => Motion(|editor, request| to_line_start(editor, -(request.times() as isize)));
    "_" => Motion(whole_lines);
    "0" "<Home>" => Motion(|editor, _| within_line(editor, 0));
    "^" => Motion(|editor, _| within_line(editor, cursor::first_non_blank(editor, editor.cursor().line).column));
    "$" "<End>" "<S-End>" => Motion(line_end);
    "g_" => Motion(last_non_blank);
    "|" => Motion(to_cell);
    "G" "<C-End>" "gg" "<C-Home>" => Motion(to_numbered_line);
    "go" => Motion(to_byte);
}

/// Opens folds over the cursor after a motion that no operator waits for.
fn reveal(editor: &mut Editor, request: Request, reason: &str) {
    if request.operator.is_none() {
        fold::reveal_cursor(editor, reason);
    }
}

/// Makes text that an operator deletes by this motion go to `"1`, however short.
pub(crate) fn mark_as_jump(editor: &mut Editor) {
    editor.state::<Progress>().is_numbered = true;
}

fn wraps(editor: &Editor, keys: &str) -> bool {
    editor.option(opt::WHICHWRAP).contains(match keys {
        "<Left>" => "<",
        "<Right>" => ">",
        "<Space>" => "s",
        "<BS>" | "<C-h>" => "b",
        letter => letter,
    })
}

/// Moves by cells where 'virtualedit' allows it, keeping wide characters whole.
pub(crate) fn step_virtually(editor: &mut Editor, is_forward: bool) -> bool {
    let (position, (first, last)) = (editor.cursor(), cursor::cells(editor, editor.cursor()));
    let is_in_gap = editor.cursor_line().get(position.column).is_none_or(|&byte| byte == b'\t');
    let here = first.0 + editor.window().cursor_offset;
    let wanted = if !is_forward {
        here.checked_sub(1)
    } else if is_in_gap {
        Some(here + 1)
    } else {
        Some(last.0 + 1)
    };
    wanted.inspect(|&cell| cursor::to_column(editor, position.line, DisplayColumn(cell))).is_some()
}

fn left(editor: &mut Editor, request: Request) -> Result<Motion> {
    for step in 0..request.times() {
        let position = editor.cursor();
        if cursor::is_virtual(editor) && step_virtually(editor, false) {
            continue;
        } else if position.column > 0 {
            editor.set_cursor(position.with_column(character::previous(editor.cursor_line(), position.column)));
        } else if position.line > 0 && wraps(editor, request.keys) {
            editor.set_cursor(editor.text().line_end(position.line - 1));
            // Deleting backwards over a line's start takes the line break alone.
            if matches!(request.operator, Some("d" | "c")) && !editor.cursor_line().is_empty() {
                editor.state::<Progress>().keeps_end = true;
            } else {
                cursor::settle(editor);
            }
        } else if step == 0 && request.operator.is_none() {
            return Err(Error::Failed);
        } else {
            break;
        }
    }
    reveal(editor, request, "hor");
    Ok(Motion::Exclusive)
}

fn right(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (mut motion, passes_end) = (Motion::Exclusive, cursor::may_pass_end(editor));
    for step in 0..request.times() {
        let (position, line) = (editor.cursor(), editor.cursor_line());
        let (next, length) = (character::next(line, position.column), line.len());
        if cursor::is_virtual(editor) {
            step_virtually(editor, true);
        } else if next < length || (passes_end && position.column < length) {
            editor.set_cursor(position.with_column(next));
        } else if position.line < editor.text().last_line() && wraps(editor, request.keys) {
            // For an operator the last character is a step of its own.
            if request.operator.is_some() && motion == Motion::Exclusive && length > 0 {
                motion = Motion::Inclusive;
            } else {
                editor.set_cursor(Position::line_start(position.line + 1));
                motion = Motion::Exclusive;
            }
        } else if request.operator.is_some() {
            return Ok(if length > 0 { Motion::Inclusive } else { motion });
        } else if step == 0 {
            return Err(Error::Failed);
        } else {
            break;
        }
    }
    reveal(editor, request, "hor");
    Ok(motion)
}

/// The line `steps` below or above the cursor, counting a closed fold as one. Fails if there is no line at all that way.
pub fn line_at_distance(editor: &mut Editor, steps: isize) -> Result<usize> {
    let (window, last) = (editor.window_id(), editor.text().last_line());
    let mut line = editor.cursor().line;
    for step in 0..steps.unsigned_abs().min(last + 1) {
        let (top, bottom) = fold::closed_at(editor, window, line).unwrap_or((line, line));
        match if steps < 0 { top.checked_sub(1) } else { (bottom < last).then_some(bottom + 1) } {
            Some(next) => line = next,
            None if step == 0 => return Err(Error::Failed),
            None => break,
        }
    }
    Ok(if steps < 0 { fold::closed_at(editor, window, line).map_or(line, |(top, _)| top) } else { line })
}

/// `j` and `k`
pub fn vertically(editor: &mut Editor, steps: isize) -> Result<Motion> {
    let line = line_at_distance(editor, steps)?;
    cursor::to_column(editor, line, cursor::wanted_column(editor));
    Ok(Motion::Linewise)
}

fn to_line_start(editor: &mut Editor, steps: isize) -> Result<Motion> {
    let line = line_at_distance(editor, steps)?;
    cursor::to_first_non_blank(editor, line);
    Ok(Motion::Linewise)
}

/// `_`, and an operator typed twice.
pub(super) fn whole_lines(editor: &mut Editor, request: Request) -> Result<Motion> {
    let line = line_at_distance(editor, request.times() as isize - 1)?;
    match request.operator {
        Some("y") => cursor::to_column(editor, line, cursor::wanted_column(editor)),
        Some("<" | ">") => cursor::to_line(editor, line),
        Some("d")
            if matches!(editor.mode, crate::mode::Mode::OperatorPending(None | Some(crate::mode::Shape::Lines))) =>
        {
            cursor::to_line(editor, line)
        }
        _ => cursor::to_first_non_blank(editor, line),
    }
    Ok(Motion::Linewise)
}

fn within_line(editor: &mut Editor, column: usize) -> Result<Motion> {
    editor.set_cursor(editor.cursor().with_column(column));
    Ok(Motion::Exclusive)
}

fn line_end(editor: &mut Editor, request: Request) -> Result<Motion> {
    if request.operator.is_some()
        && request.count.is_none()
        && cursor::is_virtual(editor)
        && editor.cursor().column == editor.cursor_line().len()
    {
        return Ok(Motion::Inclusive);
    }
    editor.window_mut().wanted_column = Some(DisplayColumn::END);
    let line = line_at_distance(editor, request.times() as isize - 1)?;
    cursor::to_column(editor, line, DisplayColumn::END);
    reveal(editor, request, "hor");
    Ok(Motion::Inclusive)
}

fn last_non_blank(editor: &mut Editor, request: Request) -> Result<Motion> {
    line_end(editor, request)?;
    let line = editor.cursor_line();
    let last = line.iter().rposition(|&byte| !character::is_blank(byte)).unwrap_or(0);
    within_line(editor, last)?;
    editor.window_mut().wanted_column = request.operator.map(|_| DisplayColumn::END);
    Ok(Motion::Inclusive)
}

fn to_cell(editor: &mut Editor, request: Request) -> Result<Motion> {
    cursor::to_column(editor, editor.cursor().line, DisplayColumn(request.times() - 1));
    Ok(Motion::Exclusive)
}

fn to_numbered_line(editor: &mut Editor, request: Request) -> Result<Motion> {
    let otherwise = if matches!(request.keys, "G" | "<C-End>") { usize::MAX } else { 1 };
    mark::push_jump(editor);
    cursor::to_line(editor, request.count.unwrap_or(otherwise) - 1);
    reveal(editor, request, "jump");
    if request.keys == "<C-End>" { line_end(editor, Request { count: None, ..request }) } else { Ok(Motion::Linewise) }
}

fn to_byte(editor: &mut Editor, request: Request) -> Result<Motion> {
    go_to_byte(editor, request.times());
    Ok(Motion::Exclusive)
}

/// Goes to a byte of the buffer, counted from 1.
pub(crate) fn go_to_byte(editor: &mut Editor, byte: usize) {
    mark::push_jump(editor);
    editor.set_cursor(editor.text().position_of(byte.clamp(1, editor.text().byte_count()) - 1));
    cursor::settle(editor);
}
