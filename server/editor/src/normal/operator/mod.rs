//! Operators: what they have in common, and those that hand their text to something else.

mod case;
pub mod delete;
mod insert_block;
pub mod join;
mod number;
mod replace;
pub mod shift;

use super::{
    Region, Request, cursor, dispatch,
    repeat::{self, Replaying},
    visual,
};
use crate::{
    DisplayColumn, Editor, Position, Result, bail, cmdline,
    edit::undo,
    format, indent, keys, message,
    mode::{Mode, Shape},
    opt, script, shell,
};

pub(super) type Run = fn(&mut Editor, &Region, Request) -> Result<()>;

/// Says how many lines a command took, if they are more than 'report'.
pub fn report_lines(editor: &mut Editor, count: usize, done: &str) {
    if count > editor.size_option(opt::REPORT) && !editor.modifiers.is_in_global {
        message::status(editor, format!("{count} line{} {done}", if count == 1 { "" } else { "s" }));
    }
}

/// Says by how many lines the buffer has grown or shrunk since it had `before`.
pub fn report_growth(editor: &mut Editor, before: usize) {
    let now = if editor.buffer().is_empty { 0 } else { editor.text().line_count() };
    let text = match now.abs_diff(before) {
        _ if now == 0 => "--No lines in buffer--".into(),
        count if count <= editor.size_option(opt::REPORT) => return,
        1 => if now > before { "1 more line" } else { "1 line less" }.into(),
        count => format!("{count} {} lines", if now > before { "more" } else { "fewer" }),
    };
    if !editor.modifiers.is_in_global {
        message::status(editor, text);
    }
}

/// Sets `'[` and `']` around a region.
pub(super) fn mark_region(editor: &mut Editor, region: &Region) {
    let (first, last) = match region.shape {
        Shape::Lines => (
            region.start.with_column(0),
            region.end.with_column(nerve_text::character::previous(editor.text().line(region.end.line), usize::MAX)),
        ),
        _ => (region.start, region.last(editor.text())),
    };
    if !editor.modifiers.lock_marks {
        editor.buffer_mut().marks.set_changed(first, last);
    }
}

/// Runs an operator on the selection.
pub(super) fn on_selection(editor: &mut Editor, mut request: Request, run: Run) -> Result<()> {
    request.register = request.register.or(editor.state::<visual::ReplacedInto>().0.take());
    let (replayed, wanted_column) = (editor.state::<Replaying>().0.take(), cursor::wanted_column(editor));
    editor.set_vim_variable("operator", request.keys);
    if request.keys == "r" {
        replace::read_replacement(editor)?;
    }
    // Upper case takes whole lines, or in a block the rest of each line.
    if let (Some(visual), "X" | "Y" | "D" | "C" | "S" | "R" | "I" | "A") = (&mut editor.visual, request.keys) {
        let shape = visual.shape;
        if shape != Shape::Block || matches!(request.keys, "S" | "R") {
            visual.shape = Shape::Lines;
        } else if matches!(request.keys, "D" | "C") {
            editor.window_mut().wanted_column = Some(DisplayColumn::END);
        }
    }
    let anchor = editor.visual.map(|visual| visual.anchor);
    let mut region = visual::take_region(editor, request.keys, replayed.is_none());
    if let (Some(_), Some(anchor), Shape::Lines) = (replayed, anchor, region.shape) {
        region.start = anchor;
    }
    if let (Some(anchor), Some(repeat::Extent { shape: Shape::Block, cells: Some(width), .. })) = (anchor, replayed) {
        // The same width again, from the first cell of the character that the cursor was on.
        let first = cursor::cells(editor, anchor).0;
        (region.start, region.cells) = (anchor, (first, DisplayColumn(first.0 + width.max(1) - 1)));
    }
    let extent = replayed.or(editor.state::<visual::LastExtent>().0);
    apply(editor, &region, request, run, wanted_column, |editor| repeat::remember(editor, request, extent))
}

pub(super) fn apply(
    editor: &mut Editor,
    region: &Region,
    request: Request,
    run: Run,
    wanted_column: DisplayColumn,
    remember: impl FnOnce(&mut Editor),
) -> Result<()> {
    if (!matches!(request.keys, "y" | "Y") || editor.is_vi_like('y')) && !request.keys.starts_with('z') {
        remember(editor);
    }
    // A motion such as `$` has chosen the column in which a shift leaves the cursor.
    let aimed = editor.window().wanted_column.unwrap_or(wanted_column);
    editor.set_cursor(region.start);
    // ModeChanged comes when the command is done, after the events of the operator.
    editor.mode = Mode::Normal;
    let request = Request { operator: None, ..request };
    run(editor, region, request)?;
    let is_shift = (matches!(request.keys, "<" | ">") && region.shape != Shape::Block)
        || (request.keys == "=" && editor.option(opt::EQUALPRG).is_empty());
    let is_linewise = region.shape == Shape::Lines && !region.was_shortened;
    let column = match request.keys {
        "<" | ">" | "d" | "x" | "X" | "D" | "<Del>" if is_linewise => Some(wanted_column),
        _ => is_shift.then_some(aimed),
    };
    if let Some(column) = column.filter(|_| !editor.option(opt::STARTOFLINE)) {
        cursor::to_column(editor, editor.cursor().line, column);
    }
    // Insert mode has chosen the column to aim for.
    if !matches!(request.keys, "c" | "s" | "S" | "C" | "R") || region.shape == Shape::Block {
        editor.window_mut().wanted_column = None;
    }
    Ok(())
}

/// Runs an operator with a motion that its key implies, as `x` does with `dl`.
pub(super) fn implied(editor: &mut Editor, request: Request, keys: &str) -> Result<()> {
    dispatch::substitute_keys(editor, request, &keys.chars().map(crate::input::Key::Char).collect::<Vec<_>>());
    Ok(())
}

keys! {
    "g@" => Operator(call_function);
    "!" => Operator(filter);
    "=" => Operator(reindent);
    "gq" "gw" => Operator(format_lines);
}

fn call_function(editor: &mut Editor, region: &Region, _: Request) -> Result<()> {
    let name = editor.option(opt::OPERATORFUNC);
    if name.is_empty() {
        bail!("E774: 'operatorfunc' is empty");
    }
    let last = match region.shape {
        Shape::Lines => region.end,
        Shape::Characters if region.is_empty() && !region.is_inclusive => {
            let before =
                super::motion::walk::Spot::new(editor.text(), region.end).backward().find(|spot| spot.is_stop());
            before.map_or(region.end, |spot| spot.position)
        }
        Shape::Block if !region.is_inclusive => region
            .end
            .with_column(nerve_text::character::previous(editor.text().line(region.end.line), region.end.column)),
        _ => region.last(editor.text()),
    };
    editor.buffer_mut().marks.set_changed(region.start, last);
    let kind = ["char", "line", "block"][region.shape as usize];
    let function = script::function_from_text(editor, &name)?;
    repeat::kept_over(editor, |editor| function.call(editor, vec![kind.into()])).map(drop)
}

fn filter(editor: &mut Editor, region: &Region, _: Request) -> Result<()> {
    let range = match region.lines().len() {
        _ if region.is_visual => "'<,'>".into(),
        1 => ".".into(),
        count => format!(".,.+{}", count - 1),
    };
    let typed = editor.state::<dispatch::Progress>().keys.len();
    let result = cmdline::run_typed_command(editor, format!("{range}!").as_bytes());
    let line = editor.state::<dispatch::Progress>().keys.split_off(typed);
    repeat::extend(editor, &[&[crate::input::ctrl('u')], &line[..]].concat());
    result
}

fn reindent(editor: &mut Editor, region: &Region, _: Request) -> Result<()> {
    let program = editor.option(opt::EQUALPRG);
    if !program.is_empty() {
        return shell::filter(editor, region.lines(), program.as_bytes());
    }
    undo::touch(editor)?;
    for line in region.lines() {
        editor.check_interrupt()?;
        let width =
            if editor.text().line(line).trim_ascii().is_empty() { Some(0) } else { indent::computed(editor, line)? };
        width.map_or(Ok(()), |width| undo::sparing_line(editor, |editor| indent::set(editor, line, width)))?;
    }
    editor.buffer_mut().marks.set_changed(region.start, region.end);
    cursor::to_line(editor, region.start.line);
    report_lines(editor, region.lines().len(), "indented ");
    Ok(())
}

fn format_lines(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    let (program, lines) = (editor.option(opt::FORMATPRG), region.lines());
    if request.keys == "gq" && format::by_expression(editor, lines.clone(), None)? {
        return Ok(());
    } else if request.keys == "gq" && !program.is_empty() {
        shell::filter(editor, lines, program.as_bytes())?;
        cursor::to_first_non_blank(editor, editor.buffer().marks.get(']').unwrap_or(region.start).line);
        return Ok(());
    }
    let (count, origin) = (editor.text().line_count(), editor.state::<dispatch::Progress>().origin);
    editor.set_cursor(origin);
    undo::touch_lines(editor, lines.clone())?;
    let last = format::lines(editor, lines)?;
    editor.buffer_mut().marks.set_changed(region.start, Position::line_start(last));
    if request.keys == "gq" {
        cursor::to_first_non_blank(editor, last + usize::from(region.was_shortened));
    }
    report_growth(editor, count);
    Ok(())
}
