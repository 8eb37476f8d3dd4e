//! `I` and `A` in Visual mode, and typing into every line of a block.

use crate::{
    DisplayColumn, Editor, Edits, Position, Result, edit,
    indent::stops,
    insert, keys,
    mode::Shape,
    normal::{Region, Request, cursor, region::spaces, visual},
};
use nerve_text::character;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
    /// Where the block was before `c` removed it.
    Changed,
}

keys! { "I" "A" => VisualOperator(insert_or_append); }

fn insert_or_append(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    crate::idle::start_typing(editor);
    let side = if request.keys == "I" { Side::Before } else { Side::After };
    if region.shape == Shape::Block {
        return type_into_block(editor, region, side, request.times());
    }
    if side == Side::After {
        editor.set_cursor(region.end);
        cursor::settle(editor);
        let (last, visual::LastCells(first_cell, last_cell)) = (editor.cursor(), *editor.state());
        if !region.is_ragged && first_cell != last_cell {
            editor.set_cursor(last.with_column(character::next(editor.cursor_line(), last.column)));
        }
    }
    insert::run(editor, insert::Entry { count: request.times(), ..Default::default() }).map(drop)
}

/// Where text for cell `cell` goes in `line`: the bytes that it replaces, and the spaces before and after it.
fn slot(line: &[u8], cell: DisplayColumn, tabs: stops::TabStops, side: Side) -> (std::ops::Range<usize>, usize, usize) {
    let (column, reached) = stops::column_at(line, cell, tabs);
    match (cell.0 - reached.0, character::at(line, column)) {
        (0, _) => (column..column, 0, 0),
        (_, [_, ..]) if side == Side::Changed => (column..column, 0, 0),
        (gap, b"\t") => (column..column + 1, gap, stops::width_at(b"\t", reached.0, tabs) - gap),
        (gap, _) => (column..column, gap, 0),
    }
}

/// Lets the user type in the block's first line, and copies what was typed to the others.
pub(super) fn type_into_block(editor: &mut Editor, region: &Region, side: Side, count: usize) -> Result<()> {
    let (first, tabs) = (region.start.line, editor.buffer().tabs());
    let at_ends = side == Side::After && region.is_ragged;
    let cell = if side == Side::After { DisplayColumn(region.cells.1.0 + 1) } else { region.cells.0 };
    if side == Side::Before && editor.option(crate::opt::VIRTUALEDIT).contains("block") {
        let (range, before, after) = slot(editor.text().line(first), cell, tabs, side);
        let at = |column| Position::new(first, column);
        if before > 0 && (range.start == editor.text().line(first).len() || !range.is_empty()) {
            edit::replace(editor, at(range.start), at(range.end), &spaces(before + after))?;
            editor.set_cursor(at(range.start + before));
        }
    }
    if side == Side::After {
        let (column, reached) = stops::column_at(editor.text().line(first), cell, tabs);
        let is_short = column == editor.text().line(first).len();
        let column =
            if reached < cell && !is_short { character::next(editor.text().line(first), column) } else { column };
        let padding = spaces(if is_short && !at_ends { cell.0 - reached.0 } else { 0 });
        let start = if padding.is_empty() {
            Position::new(first, column)
        } else {
            edit::insert(editor, Position::new(first, column), &padding)?
        };
        editor.set_cursor(start);
    }
    let (start, lines, length) = (editor.cursor(), editor.text().line_count(), editor.text().line(first).len());
    let is_finished = insert::run(editor, insert::Entry { count, ..Default::default() })?;
    let line = editor.text().line(first);
    if !is_finished || editor.cursor().line != first || editor.text().line_count() != lines || line.len() <= length {
        return Ok(());
    }
    // The cursor may have been moved along the line before anything was typed.
    let moved = editor
        .buffer()
        .marks
        .get('[')
        .filter(|mark| mark.line == first && *mark != start && mark.column <= length && !at_ends);
    let (start, cell) = moved.map_or((start, cell), |mark| (mark, cursor::cells(editor, mark).0));
    let (typed, mut edits) = (&line[start.column..start.column + line.len() - length], Edits::new());
    for (number, line) in region.lines().zip(editor.text().lines(region.lines())).skip(1) {
        let is_short = stops::display_column(line, line.len(), tabs) < cell;
        let is_padded =
            side == Side::After || (side == Side::Changed && editor.option(crate::opt::VIRTUALEDIT).contains("block"));
        if is_short && !is_padded {
            continue;
        }
        let (range, before, after) =
            if at_ends { (line.len()..line.len(), 0, 0) } else { slot(line, cell, tabs, side) };
        edits.push(
            Position::new(number, range.start),
            Position::new(number, range.end),
            &[&spaces(before), typed, &spaces(after)].concat(),
        );
    }
    match side {
        Side::Changed => edit::undo::sparing_line(editor, |editor| edit::apply(editor, editor.buffer_id(), edits))?,
        _ => edit::apply(editor, editor.buffer_id(), edits)?,
    }
    if region.end.line > first || side != Side::Changed {
        crate::mark::note_changed_at(editor, Position::line_start(first + 1));
    }
    if side != Side::Changed {
        editor.set_cursor(region.start);
    }
    Ok(())
}
