//! The Ex commands that delete, copy, move, join, shift and show lines.

use super::{
    AddressKind, Command, go_to_line,
    print::{self, Printing},
    range,
};
use crate::{
    Editor, Edits, Position, Result, bail, cmdline, edit, ex_command, format, indent,
    indent::stops,
    mode::Shape,
    normal::{
        Region, cursor,
        operator::{self, delete, join, shift},
        put,
    },
    opt, register,
};
use bstr::ByteSlice;
use nerve_text::character;

/// Deletes lines into a register.
#[ex_command("d[elete]", RANGE | REGISTER | COUNT | PRINT_FLAGS | BAR | MODIFY)]
fn delete_lines(editor: &mut Editor, command: &Command) -> Result<()> {
    let region = Region::of_lines(command.range.lines());
    crate::mark::push_jump(editor);
    go_to_line(editor, region.start.line);
    delete::delete(editor, &region, command.register).map(|()| print::after_command(editor, command.printing))
}

/// Yanks lines into a register.
#[ex_command("y[ank]", RANGE | REGISTER | COUNT | BAR)]
fn yank(editor: &mut Editor, command: &Command) -> Result<()> {
    delete::yank(editor, &Region::of_lines(command.range.lines()), command.register)
}

/// Puts a register, or `=expression`, as lines below a line; with `!` above it.
#[ex_command("pu[t]", ZERO | BANG | REGISTER | ARGUMENT | BAR | MODIFY)]
fn put(editor: &mut Editor, command: &Command) -> Result<()> {
    match command.register {
        _ if command.argument.is_empty() => {}
        Some('=') => editor.state::<register::Registers>().expression = Some(command.argument.clone()),
        _ => bail!("E488: Trailing characters: {}", command.argument),
    }
    editor.set_cursor(Position { line: command.range.last.saturating_sub(1), ..editor.cursor() });
    let register = register::Register { shape: Shape::Lines, ..put::contents(editor, command.register)? };
    let line = command.range.last.saturating_sub(usize::from(command.bang));
    put::put_at(editor, &register, Position::line_start(line), put::Put { count: 1, ..Default::default() })?;
    cursor::to_first_non_blank(editor, line + register.lines().count() - 1);
    Ok(())
}

/// Copies or moves lines to below another line.
#[ex_command("co[py]", RANGE | ARGUMENT | BAR | MODIFY)]
#[ex_command("t", RANGE | ARGUMENT | BAR | MODIFY)]
#[ex_command("m[ove]", RANGE | ARGUMENT | BAR | MODIFY)]
fn copy_or_move(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut rest = command.argument.as_slice();
    let address = range::take_address(editor, &mut rest, AddressKind::Lines)?;
    let Some(below) =
        address.and_then(|line| usize::try_from(line).ok()).filter(|&line| line <= editor.text().line_count())
    else {
        bail!("E16: Invalid range")
    };
    let (lines, before) = (command.range.lines(), editor.text().line_count());
    let (start, end, target) =
        (Position::line_start(lines.start), Position::line_start(lines.end), Position::line_start(below));
    let text = editor.text().slice(start, end);
    let first = if command.name == "move" && below >= lines.end { below - lines.len() } else { below };
    if command.name != "move" {
        edit::insert(editor, target, &text)?;
        operator::report_growth(editor, before);
    } else if below > lines.start && below < lines.end {
        bail!("E134: Cannot move a range of lines into itself");
    } else if first != lines.start {
        let carried = crate::mark::within(editor, lines.clone());
        let folds = crate::fold::within(editor, lines.clone());
        edit::insert(editor, target, &text)?;
        let shift = if below < lines.start { lines.len() } else { 0 };
        edit::replace_lines(editor, editor.buffer_id(), lines.start + shift..lines.end + shift, [b""; 0])?;
        carried.put_at(editor, first);
        crate::fold::put_at(editor, folds, first);
        operator::report_lines(editor, lines.len(), "moved");
    }
    let last = first + lines.len() - 1;
    editor.buffer_mut().marks.set_changed(Position::line_start(first), Position::line_start(last));
    go_to_line(editor, last);
    print::after_command(editor, Printing::parse(rest));
    Ok(())
}

/// Joins lines; with `!`, without touching their blanks.
#[ex_command("j[oin]", RANGE | BANG | COUNT | PRINT_FLAGS | BAR | MODIFY)]
fn join_lines(editor: &mut Editor, command: &Command) -> Result<()> {
    let lines = command.range.lines();
    editor.set_cursor(Position { line: lines.start, ..editor.cursor() });
    if lines.len() > 1 || (command.range.given < 2 && lines.start < editor.text().last_line()) {
        join::join(editor, lines.start..lines.end.max(lines.start + 2), !command.bang)?;
        cursor::to_first_non_blank(editor, lines.start);
    }
    print::after_command(editor, command.printing);
    Ok(())
}

/// Shifts lines by one 'shiftwidth' for each `>` or `<`.
#[ex_command(">", RANGE | ARGUMENT | BAR | MODIFY)]
#[ex_command("<", RANGE | ARGUMENT | BAR | MODIFY)]
fn shift_lines(editor: &mut Editor, command: &Command) -> Result<()> {
    let whole = command.text();
    let text = whole.trim_end_matches(['#', 'l', 'p', ' ']);
    let count = text.trim_start_matches(command.name);
    let lines = match count.trim().parse::<usize>() {
        _ if count.trim().is_empty() => command.range.lines(),
        Ok(count @ 1..) => {
            command.range.last - 1..(command.range.last - 1).saturating_add(count).min(editor.text().line_count())
        }
        _ => bail!("E488: Trailing characters: {}", count.trim()),
    };
    let wanted = editor.window().wanted_column;
    crate::mark::push_jump(editor);
    go_to_line(editor, lines.start);
    let column = editor.cursor().column;
    let indent =
        shift::shift(editor, &Region::of_lines(lines.clone()), command.name == "<", 1 + text.len() - count.len())?;
    editor.set_cursor(Position::new(lines.end - 1, indent.unwrap_or(column)));
    if indent.is_some() && !editor.modifiers.is_in_global {
        cursor::rest_on_end(editor)
    } else {
        cursor::settle(editor)
    }
    editor.window_mut().wanted_column = wanted;
    print::after_command(editor, Printing::parse(&whole.as_bytes()[text.len()..]));
    Ok(())
}

/// Aligns lines to the left at an indent, or to the centre or the right of a width.
#[ex_command("le[ft]", RANGE | ARGUMENT | BAR | MODIFY)]
#[ex_command("ce[nter]", RANGE | ARGUMENT | BAR | MODIFY)]
#[ex_command("ri[ght]", RANGE | ARGUMENT | BAR | MODIFY)]
fn align(editor: &mut Editor, command: &Command) -> Result<()> {
    let given = command.text().parse().unwrap_or(0);
    let width = [given, format::width(editor), 80].into_iter().find(|&width| width > 0).unwrap_or(80);
    let (style, mut edits) = (indent::Style::of(editor), Edits::new());
    for (line, text) in command.range.lines().zip(editor.text().lines(command.range.lines())) {
        let end_at = |indent: usize| {
            character::iter(text.trim_ascii())
                .fold(indent, |cell, (_, cluster)| cell + stops::width_at(cluster, cell, style.tabs))
        };
        let length = end_at(style.width_of(text)) - style.width_of(text);
        let indent = match command.name {
            "left" => given,
            _ if length == 0 => continue,
            "center" => width.saturating_sub(length) / 2,
            _ if text.trim_ascii().contains(&b'\t') => {
                (0..width.min(1000)).rfind(|&indent| end_at(indent) <= width).unwrap_or(0)
            }
            _ => width.saturating_sub(length),
        };
        style.push_change(&mut edits, line, text, indent);
    }
    edit::undo::touch_lines(editor, command.range.lines())?;
    edit::apply(editor, editor.buffer_id(), edits)?;
    cursor::to_first_non_blank(editor, editor.cursor().line);
    Ok(())
}

/// Rewrites white space that holds a tab for a new 'tabstop'; with `!`, runs of spaces too.
#[ex_command("ret[ab]", WHOLE | BANG | ARGUMENT | BAR | MODIFY)]
fn retab(editor: &mut Editor, command: &Command) -> Result<()> {
    let old = indent::Style::of(editor);
    let text = command.text();
    let Some(tabs) = (if matches!(&*text, "" | "0") { Some(old.tabs) } else { stops::TabStops::parse(&text) }) else {
        bail!("E475: Invalid argument: {text}")
    };
    let mut new = old;
    new.tabs = tabs;
    let (mut edits, wanted) = (Edits::new(), editor.state::<super::AimedColumn>().0);
    for (line, text) in command.range.lines().zip(editor.text().lines(command.range.lines())) {
        let mut end = 0;
        while let Some(start) = text[end..].find_byteset(b" \t").map(|offset| end + offset) {
            end = start + character::indent_length(&text[start..]);
            let [first, last] = [start, end].map(|column| stops::display_column(text, column, old.tabs).0);
            let (blanks, has_tab) = (new.blanks(first, last), text[start..end].contains(&b'\t'));
            if blanks != text[start..end] && (has_tab || (command.bang && blanks.len() < end - start)) {
                edits.push(Position::new(line, start), Position::new(line, end), &blanks);
            }
        }
    }
    edit::apply(editor, editor.buffer_id(), edits)?;
    match text.parse::<i64>() {
        _ if matches!(&*text, "" | "0") => {}
        Ok(width) if editor.option(opt::VARTABSTOP).is_empty() => {
            editor.buffer_mut().options.store(opt::TABSTOP, width)
        }
        _ => editor.buffer_mut().options.store(opt::VARTABSTOP, &*text),
    }
    editor.options.generation += 1;
    cursor::to_column(editor, editor.cursor().line, wanted);
    Ok(())
}

/// Adds lines below or above a line, or in place of some, up to a line that holds only a full stop.
#[ex_command("a[ppend]", ZERO | BANG | ARGUMENT | MODIFY)]
#[ex_command("i[nsert]", RANGE | BANG | ARGUMENT | MODIFY)]
#[ex_command("c[hange]", RANGE | BANG | ARGUMENT | MODIFY)]
fn append(editor: &mut Editor, command: &Command) -> Result<()> {
    let lines: Vec<bstr::BString> = match command.argument.split_first() {
        Some((b'\n' | b'|', given)) => given.split_str("\n").take_while(|line| *line != b".").map(Into::into).collect(),
        Some(_) => bail!("E488: Trailing characters: {}", command.argument),
        None => std::iter::from_fn(|| {
            cmdline::read(editor, cmdline::Prompt { kind: '@', ..Default::default() }).filter(|line| line != ".")
        })
        .collect(),
    };
    let replaced = match command.name {
        _ if editor.buffer().is_empty => 0..1,
        "append" => command.range.last..command.range.last,
        "insert" => command.range.last - 1..command.range.last - 1,
        _ => command.range.lines(),
    };
    let last = (replaced.start + lines.len()).saturating_sub(1);
    edit::replace_lines(editor, editor.buffer_id(), replaced, lines)?;
    go_to_line(editor, last);
    Ok(())
}
