//! Putting a register's text.

use super::{
    Region, Request, cursor,
    operator::{delete, report_growth},
    region::spaces,
    repeat::{self, Repeat},
};
use crate::{
    DisplayColumn, Editor, Edits, Position, Result, bail, edit, fold, indent,
    indent::stops,
    input::{self, Key},
    keys,
    mark::Selection,
    mode::Shape,
    register::{self, Register},
};
use nerve_text::character;

/// How to put.
#[derive(Clone, Copy, Default)]
pub struct Put {
    pub is_after: bool,
    pub count: usize,
    /// Whether the cursor ends up after the new text.
    pub follows: bool,
    /// Whether lines take the indent of the cursor's line.
    pub reindents: bool,
    /// Whether a block's lines go without trailing spaces.
    pub is_trimmed: bool,
}

keys! {
    "p" "P" "gp" "gP" "]p" "[p" "]P" "[P" "zp" "zP" => Normal(put_register);
    "p" "P" "gp" "gP" "]p" "[p" "zp" "zP" => VisualOperator(put_over);
}

fn how(request: Request) -> Put {
    let (is_after, reindents) =
        (matches!(request.keys, "p" | "gp" | "]p" | "zp"), request.keys.starts_with(['[', ']']));
    Put {
        is_after,
        count: request.times(),
        follows: request.keys.starts_with('g'),
        reindents,
        is_trimmed: request.keys.starts_with('z'),
    }
}

/// The register `name` or the default one; an error if it is empty.
pub fn contents(editor: &mut Editor, name: Option<char>) -> Result<Register> {
    let name = name.unwrap_or_else(|| register::default_name(editor));
    match (register::get(editor, name)?, name) {
        (Some(register), _) => Ok(register),
        (None, '.') => bail!("E29: No inserted text yet"),
        (None, ':') => bail!("E30: No previous command line"),
        (None, '/') => bail!("E35: No previous regular expression"),
        (None, '#') => bail!("E23: No alternate file"),
        (None, _) => bail!("E353: Nothing in register {name}"),
    }
}

fn put_register(editor: &mut Editor, request: Request) -> Result<()> {
    if &*editor.option(crate::opt::BUFTYPE) == "terminal" {
        let text = contents(editor, request.register)?.to_text();
        return (0..request.times())
            .try_for_each(|_| crate::script::call(editor, "nvim__term_paste", vec![(&text).into()]).map(drop));
    }
    repeat::remember(editor, request, None);
    edit::undo::touch(editor)?;
    let (register, how) = (contents(editor, request.register)?, how(request));
    if request.register == Some('.') {
        let keys = [
            &[Key::Char(if how.is_after { 'a' } else { 'i' })],
            &input::codes::decode(&register.text)[..],
            &[Key::ESCAPE],
        ]
        .concat();
        super::dispatch::substitute_keys(editor, Request { register: None, ..request }, &keys);
        return Ok(());
    }
    put(editor, &register, how)?;
    crate::format::after_change(editor)
}

/// Puts text before or after the cursor.
pub fn put(editor: &mut Editor, register: &Register, how: Put) -> Result<()> {
    if register.shape == Shape::Characters {
        cursor::fill_gap(editor, usize::from(how.is_after))?;
    }
    let cursor = editor.cursor();
    let at = match register.shape {
        Shape::Lines => {
            let (top, bottom) =
                fold::closed_at(editor, editor.window_id(), cursor.line).unwrap_or((cursor.line, cursor.line));
            Position::line_start(if how.is_after { bottom + 1 } else { top })
        }
        _ if how.is_after => cursor.with_column(character::next(editor.cursor_line(), cursor.column)),
        _ => cursor,
    };
    put_at(editor, register, at, how)
}

/// Puts text at a place, which for lines is a line's start.
pub fn put_at(editor: &mut Editor, register: &Register, at: Position, how: Put) -> Result<()> {
    if (register.text.len() + register.width + 1).saturating_mul(how.count) > i32::MAX as usize {
        bail!("E1240: Resulting text too long");
    }
    let before = editor.text().line_count();
    if register.shape == Shape::Block {
        put_block(editor, register, at, how)?;
    } else if !register.text.is_empty() || register.shape == Shape::Lines {
        put_text(editor, register, at, how)?;
    }
    report_growth(editor, before.min(editor.text().line_count() - usize::from(editor.buffer().is_empty)));
    Ok(())
}

/// `text` with its lines, from line `first` on, shifted so that the first that has text gets the cursor line's indent.
fn reindented(editor: &Editor, text: &[u8], first: usize) -> Vec<u8> {
    let (style, mut difference) = (indent::Style::of(editor), None);
    let adjust = |(index, line): (usize, &[u8])| {
        if index < first || line.is_empty() || (line.starts_with(b"#") && indent::keeps_directives_left(editor)) {
            return line.to_vec();
        }
        let own = style.width_of(line);
        let difference = *difference.get_or_insert(style.width_of(editor.cursor_line()) as isize - own as isize);
        [&style.blanks(0, own.saturating_add_signed(difference)), &line[character::indent_length(line)..]].concat()
    };
    bstr::join("\n", text.split(|&byte| byte == b'\n').enumerate().map(adjust))
}

fn put_text(editor: &mut Editor, register: &Register, at: Position, how: Put) -> Result<()> {
    let is_lines = register.shape == Shape::Lines;
    let mut text = [&register.text[..], if is_lines { b"\n" } else { b"" }].concat().repeat(how.count.max(1));
    if how.reindents {
        text = reindented(editor, &text, usize::from(!is_lines));
    }
    let insert = |editor: &mut Editor| edit::insert(editor, at, &text);
    let end = if is_lines { edit::undo::sparing_line(editor, insert) } else { insert(editor) }?;
    let last = if is_lines { editor.text().line_end(end.line - 1) } else { end };
    let last = last.with_column(character::previous(editor.text().line(last.line), last.column));
    editor.buffer_mut().marks.set_changed(at, last);
    match (how.follows, is_lines) {
        (true, _) => editor.set_cursor(end),
        (false, true) => cursor::to_first_non_blank(editor, at.line),
        (false, false) => editor.set_cursor(if at.line == end.line { last } else { at }),
    }
    Ok(())
}

fn put_block(editor: &mut Editor, register: &Register, at: Position, how: Put) -> Result<()> {
    let (tabs, rows) = (editor.buffer().tabs(), register.lines().count());
    let cell = DisplayColumn(cursor::cells(editor, at).0.0 + editor.window().cursor_offset);
    let missing = (at.line + rows).saturating_sub(editor.text().line_count());
    if missing > 0 {
        edit::insert(editor, Position::line_start(editor.text().line_count()), &vec![b'\n'; missing])?;
    }
    let (mut edits, mut start, mut end) = (Edits::new(), at, at);
    for (number, row) in (at.line..).zip(register.lines()) {
        let line = editor.text().line(number);
        let (column, reached) = stops::column_at(line, cell, tabs);
        let gap = cell.0 - reached.0;
        let splits_tab = gap > 0 && line.get(column) == Some(&b'\t');
        let padding = spaces(if how.is_trimmed {
            0
        } else {
            register
                .width
                .saturating_sub(character::iter(row).map(|(_, cluster)| stops::width_at(cluster, 0, tabs)).sum())
        });
        let mut text = [spaces(gap), [row, &padding].concat().repeat(how.count.max(1))].concat();
        if column == line.len() {
            text.truncate(text.len() - padding.len());
        }
        (start, end) = (
            if number == at.line { at.with_column(column + gap) } else { start },
            Position::new(number, column + text.len()),
        );
        text.extend(spaces(if splits_tab { stops::width_at(b"\t", reached.0, tabs) - gap } else { 0 }));
        edits.push(Position::new(number, column), Position::new(number, column + usize::from(splits_tab)), &text);
    }
    edit::apply(editor, editor.buffer_id(), edits)?;
    editor.buffer_mut().marks.set_changed(start, end.with_column(end.column.saturating_sub(1)));
    crate::mark::note_changed_at(editor, start.with_column(0));
    editor.set_cursor(if how.follows { end } else { start });
    Ok(())
}

fn put_over(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    let (register, how) = (contents(editor, request.register), how(request));
    let cursor_line = editor.state::<super::dispatch::Progress>().origin.line;
    let discarded = (request.keys == "P").then_some('_');
    let extent = editor.state::<Repeat>().extent;
    repeat::set(editor, Repeat { register: discarded, count: None, keys: vec![Key::Char('d')], extent });
    delete::delete(editor, region, discarded)?;
    if region.shape == Shape::Lines && !editor.option(crate::opt::STARTOFLINE) {
        editor.set_cursor(editor.cursor().with_column(0));
    }
    let (mut register, mut at) = (register?, if region.shape == Shape::Block { editor.cursor() } else { region.start });
    let leaves_empty_line = editor.buffer().is_empty && region.shape == Shape::Lines;
    match (region.shape, register.shape) {
        (Shape::Lines, _) => (register.shape, at) = (Shape::Lines, at.with_column(0)),
        (Shape::Characters, Shape::Lines) => at = edit::insert(editor, at, b"\n")?,
        (Shape::Block, Shape::Lines) => {
            let is_past_end = !editor.option(crate::opt::VIRTUALEDIT).contains("block")
                && at.column > 0
                && at == editor.text().line_end(at.line);
            at = Position::line_start(if how.is_after { cursor_line + 1 } else { at.line + usize::from(is_past_end) })
        }
        (Shape::Block, Shape::Characters) if !register.text.contains(&b'\n') => {
            return put_in_each_line(editor, &register, region, at, how);
        }
        _ => {}
    }
    put_at(editor, &register, at, how)?;
    if leaves_empty_line {
        let (last, cursor) = (editor.text().last_line(), editor.cursor());
        edit::replace(editor, Position::line_start(last), Position::line_start(last + 1), b"")?;
        editor.set_cursor(cursor);
    }
    let marks = &mut editor.buffer_mut().marks;
    if let (Some(anchor), Some(cursor)) = (marks.get('['), marks.get(']')) {
        marks.selection = Some(Selection { shape: region.shape, anchor, cursor, wanted_column: None });
    }
    Ok(())
}

fn put_in_each_line(editor: &mut Editor, register: &Register, region: &Region, at: Position, how: Put) -> Result<()> {
    let (cell, mut edits) = (cursor::cells(editor, at).0, Edits::new());
    put_at(editor, register, at, how)?;
    for (number, line) in region.lines().zip(editor.text().lines(region.lines())).skip(1) {
        let (column, reached) = stops::column_at(line, cell, editor.buffer().tabs());
        if column < line.len() || reached == cell {
            edits.push(Position::new(number, column), Position::new(number, column), &register.text.repeat(how.count));
        }
    }
    edit::apply(editor, editor.buffer_id(), edits)
}
