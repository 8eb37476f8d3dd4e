//! Deleting, yanking and changing.

use super::{implied, insert_block, report_growth, report_lines};
use crate::{
    Editor, Edits, Event, Position, Result, dict,
    edit::{self, undo},
    event, indent, insert, keys,
    mode::Shape,
    normal::{
        Region, Request, cursor,
        dispatch::Progress,
        region::{Cut, spaces},
    },
    opt,
    register::{self, Register},
};
use nerve_text::character;

keys! {
    "d" => Operator(|editor, region, request| delete(editor, region, request.register));
    "y" => Operator(|editor, region, request| yank(editor, region, request.register));
    "c" => Operator(change);
"zy" => Operator(|editor, region, request| yank_with(editor, region, request.register, true));
    "x" "X" "D" "<Del>" => VisualOperator(|editor, region, request| delete(editor, region, request.register));
    "Y" => VisualOperator(|editor, region, request| yank(editor, region, request.register));
    "s" "S" "C" "R" => VisualOperator(change);
    "x" "<Del>" => Normal(delete_character);
    "X" => Normal(|editor, request| implied(editor, request, "dh"));
    "D" => Normal(|editor, request| implied(editor, request, "d$"));
    "C" => Normal(|editor, request| implied(editor, request, "c$"));
    "s" => Normal(|editor, request| implied(editor, request, "cl"));
    "S" => Normal(|editor, request| implied(editor, request, "cc"));
    "Y" => Normal(|editor, request| implied(editor, request, "yy"));
}

/// `x`, which with 'delcombine' takes only the last combining mark.
fn delete_character(editor: &mut Editor, request: Request) -> Result<()> {
    let (here, cluster) = (editor.cursor(), character::at(editor.cursor_line(), editor.cursor().column));
    let (end, last) = (here.column + cluster.len(), bstr::decode_last_utf8(cluster).1);
    if !editor.option(opt::DELCOMBINE) || last == cluster.len() || request.count.is_some() {
        return implied(editor, request, "dl");
    }
    keep(editor, &Region::new(Shape::Characters, here, here.with_column(end)), "d", request.register)?;
    crate::normal::repeat::remember(editor, request, None);
    edit::replace(editor, here.with_column(end - last), here.with_column(end), b"")
}

fn check_writable(name: Option<char>) -> Result<()> {
    if name.is_none_or(register::is_writable) { Ok(()) } else { Err(crate::Error::Failed) }
}

fn announce(editor: &mut Editor, region: &Region, operator: &str, name: Option<char>, register: &Register) {
    if event::is_heard(editor, Event::TextYankPost) && name != Some('_') {
        let data = dict! {
            "operator" => operator,
            "regname" => name.map(String::from).unwrap_or_default(),
            "regcontents" => register.lines().map(crate::Value::from_line).collect::<Vec<_>>(),
            "regtype" => register.type_text(),
            "inclusive" => region.is_inclusive,
            "visual" => region.is_visual,
        };
        let details = event::Details::buffer(editor, editor.buffer_id()).with_event(data);
        editor.with_text_locked(|editor| event::fire_with(editor, Event::TextYankPost, details));
    }
}

pub fn yank(editor: &mut Editor, region: &Region, name: Option<char>) -> Result<()> {
    yank_with(editor, region, name, false)
}

/// With `trims`, the lines of a block go without their trailing blanks.
fn yank_with(editor: &mut Editor, region: &Region, name: Option<char>, trims: bool) -> Result<()> {
    check_writable(name)?;
    let mut register = region.copy(editor);
    if trims && register.shape == Shape::Block {
        register.text = bstr::join("\n", register.lines().map(<[u8]>::trim_ascii_end)).into();
    }
    register::yank(editor, name, register.clone());
    super::mark_region(editor, region);
    if region.shape == Shape::Lines && !editor.modifiers.lock_marks {
        editor.buffer_mut().marks.set(']', region.end.with_column(i32::MAX as usize));
    }
    if region.is_cellwise {
        cursor::to_column(editor, region.start.line, region.cells.0);
    }
    if region.lines().len() > 1 || region.shape != Shape::Characters {
        let into = name.map(|name| format!(" into \"{name}")).unwrap_or_default();
        report_lines(editor, region.lines().len(), &format!("yanked{into}"));
    }
    announce(editor, region, "y", name, &register);
    Ok(())
}

/// Puts the text that is about to go into the registers.
fn keep(editor: &mut Editor, region: &Region, operator: &str, name: Option<char>) -> Result<()> {
    edit::check_modifiable(editor, editor.buffer_id())?;
    check_writable(name)?;
    if name != Some('_') {
        let (register, is_numbered) = (region.copy(editor), editor.state::<Progress>().is_numbered);
        register::delete(editor, name, register.clone(), is_numbered);
        super::mark_region(editor, region);
        announce(editor, region, operator, name, &register);
    }
    Ok(())
}

/// Marks in the last of several lines count their columns from the seam, as if that line had lost nothing.
fn remove_characters(editor: &mut Editor, &Region { start, end, .. }: &Region) -> Result<()> {
    let joined = |mark: Position| {
        (mark.line == end.line && end.line > start.line).then(|| start.with_column(start.column + mark.column))
    };
    let named: Vec<_> =
        ('a'..='z').filter_map(|name| Some((name, joined(editor.buffer().marks.get(name)?)?))).collect();
    let previous = editor.window().jumps.previous.and_then(joined);
    edit::replace(editor, start, end, b"")?;
    editor.set_cursor(start);
    if !editor.modifiers.lock_marks {
        named.into_iter().for_each(|(name, mark)| editor.buffer_mut().marks.set(name, mark));
        let jumps = &mut editor.window_mut().jumps;
        jumps.previous = previous.or(jumps.previous);
    }
    Ok(())
}

fn remove_block(editor: &mut Editor, region: &Region) -> Result<()> {
    let (mut edits, mut start) = (Edits::new(), region.start);
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let cut = Cut::new(text, region.cells, editor.buffer().tabs());
        if !cut.touched.is_empty() {
            edits.push(
                Position::new(line, cut.touched.start),
                Position::new(line, cut.touched.end),
                &spaces(cut.outside.0 + cut.outside.1),
            );
            start.column = if line == start.line { cut.touched.start + cut.outside.0 } else { start.column };
        }
    }
    if region.lines().len() == 1 {
        undo::touch_cursor_line(editor)?
    } else {
        undo::touch(editor)?
    }
    undo::sparing_line(editor, |editor| edit::apply(editor, editor.buffer_id(), edits))?;
    editor.set_cursor(start);
    Ok(())
}

pub fn delete(editor: &mut Editor, region: &Region, name: Option<char>) -> Result<()> {
    let is_on_nothing = region.lines().len() == 1 && editor.text().line(region.start.line).is_empty();
    if editor.buffer().is_empty || (is_on_nothing && region.is_inclusive && region.shape != Shape::Lines) {
        return Ok(());
    } else if region.is_empty() {
        if region.is_inclusive {
            keep(editor, region, "d", name)?;
        }
        return undo::touch_lines(editor, region.lines());
    }
    keep(editor, region, "d", name)?;
    let count = editor.text().line_count();
    match region.shape {
        Shape::Block if region.is_cellwise => {
            remove_block(editor, region)?;
            cursor::to_column(editor, region.start.line, region.cells.0);
        }
        Shape::Block => {
            remove_block(editor, region)?;
            if editor.option(opt::VIRTUALEDIT).contains("block") {
                cursor::rest_on_end(editor);
            }
        }
        Shape::Characters => remove_characters(editor, region)?,
        Shape::Lines => {
            edit::replace(editor, region.start.with_column(0), Position::line_start(region.end.line + 1), b"")?;
            cursor::to_first_non_blank(editor, region.start.line);
        }
    }
    let last =
        if region.shape == Shape::Block { Position { line: region.end.line, ..region.start } } else { region.start };
    editor.buffer_mut().marks.set_changed(region.start, last);
    report_growth(editor, count);
    crate::format::after_change(editor)
}

fn change(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    crate::idle::start_typing(editor);
    if !editor.buffer().is_empty && (!region.is_empty() || region.is_inclusive) {
        keep(editor, region, "c", request.register)?;
    }
    if region.shape == Shape::Lines && region.lines().len() > 1 {
        // Undo brings the cursor to the first line that goes.
        editor.window_mut().cursor.line += 1;
    }
    if region.lines().len() == 1 {
        undo::touch_lines(editor, region.lines())?
    } else {
        undo::touch(editor)?
    }
    let mut entry = insert::Entry::default();
    match region.shape {
        Shape::Block => {
            remove_block(editor, region)?;
            // Where a tab was cut and nothing follows, typing starts before the last of its spaces.
            let here = editor.cursor();
            if here.column == editor.cursor_line().len()
                && here.column > region.start.column
                && !editor.option(opt::VIRTUALEDIT).contains("block")
            {
                editor.set_cursor(here.with_column(here.column - 1));
            }
            return insert_block::type_into_block(editor, region, insert_block::Side::Changed, 1);
        }
        Shape::Characters if region.is_empty() => {}
        Shape::Characters => remove_characters(editor, region)?,
        Shape::Lines => {
            let line = region.start.line;
            let kept =
                if editor.option(opt::AUTOINDENT) { character::indent_length(editor.text().line(line)) } else { 0 };
            if region.end.line > line {
                edit::replace(editor, Position::line_start(line + 1), Position::line_start(region.end.line + 1), b"")?;
            }
            if !editor.buffer().is_empty {
                edit::replace(editor, Position::new(line, kept), editor.text().line_end(line), b"")?;
            }
            if region.end.line > line {
                editor.buffer_mut().history.forget_line();
            }
            entry.has_auto_indent = editor.option(opt::AUTOINDENT) | indent::fix(editor, line)?;
            entry.may_smart_indent = true;
            editor.set_cursor(editor.text().line_end(line));
        }
    }
    insert::run(editor, entry).map(drop)
}
