//! The Ex commands about undo, marks, jumps and registers.

use super::Command;
use crate::{
    Editor, Position, Result, bail,
    edit::undo,
    ex_command,
    mark::{self, Place},
    message,
    normal::{self, cursor},
    register,
};
use bstr::ByteSlice;
use nerve_text::character;

/// Undoes one change, or goes to the state after a numbered one. With `!`, the undone changes are forgotten.
#[ex_command("u[ndo]", ZERO | COUNT | BANG | BAR, address = Other)]
#[ex_command("red[o]", BAR)]
fn undo_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let tree = &editor.buffer().history.tree;
    let mut earlier = std::iter::successors(Some(tree.current()), |&state| Some(tree.node(state)?.parent));
    if command.bang && command.range.number().is_some_and(|wanted| !earlier.any(|state| state == wanted)) {
        bail!("E5767: Cannot use :undo! to redo or move to a different undo branch");
    }
    let done = match command.range.number() {
        Some(state) => undo::go_to(editor, state),
        None if command.name == "redo" => undo::redo(editor, 1),
        None => undo::undo(editor, 1),
    };
    if command.bang {
        let tree = &mut editor.buffer_mut().history.tree;
        tree.forget_after(tree.current());
    }
    done.or_else(|error| if error == crate::Error::Failed { Ok(()) } else { Err(error) })
}

/// Makes the next change part of the last one.
#[ex_command("undoj[oin]", BAR)]
fn undojoin(editor: &mut Editor, _: &Command) -> Result<()> {
    undo::reopen_step(editor)
}

/// Goes back or forward by a number of changes, of seconds, minutes, hours or days (`10m`), or of writes (`1f`).
#[ex_command("ea[rlier]", ARGUMENT | BAR)]
#[ex_command("lat[er]", ARGUMENT | BAR)]
fn travel(editor: &mut Editor, command: &Command) -> Result<()> {
    let (text, sign) = (command.text(), if command.name == "earlier" { -1 } else { 1 });
    let digits = text.trim_end_matches(['s', 'm', 'h', 'd', 'f']);
    let Ok(count) = (if text.is_empty() { "1" } else { digits }).parse::<u32>().map(i64::from) else {
        bail!("E475: Invalid argument: {text}")
    };
    let tree = &editor.buffer().history.tree;
    let (current, steps) = (tree.current(), || tree.iter().map(|(state, node)| (state, &node.step)));
    let target = match &text[digits.len()..] {
        "" => return undo::go_by(editor, sign * count),
        "f" => {
            let written: Vec<_> = steps().filter(|(_, step)| step.write.is_some()).map(|(state, _)| state).collect();
            match sign {
                -1 => written
                    .iter()
                    .rev()
                    .filter(|&&state| state < current)
                    .nth((count as usize).saturating_sub(1))
                    .copied()
                    .unwrap_or(tree.root()),
                _ => written
                    .iter()
                    .filter(|&&state| state > current)
                    .nth((count as usize).saturating_sub(1))
                    .copied()
                    .unwrap_or(tree.last()),
            }
        }
        unit => {
            let seconds = [("s", 1), ("m", 60), ("h", 3600)]
                .iter()
                .find(|(known, _)| *known == unit)
                .map_or(86400, |(_, seconds)| *seconds);
            let now = steps().find(|(state, _)| *state >= current).map_or(0, |(_, step)| step.time);
            steps().rfind(|(_, step)| step.time <= now + sign * count * seconds).map_or(tree.root(), |(state, _)| state)
        }
    };
    undo::go_to(editor, target)
}

/// Lists the ends of the undo tree's branches.
#[ex_command("undol[ist]", BAR)]
fn undolist(editor: &mut Editor, _: &Command) -> Result<()> {
    let tree = &editor.buffer().history.tree;
    let depth = |state| std::iter::successors(tree.node(state), |node| tree.node(node.parent)).count();
    let leaves = tree.iter().filter(|(_, node)| node.redo.is_none()).map(|(state, node)| {
        let saved = node.step.write.map(|write| write.to_string()).unwrap_or_default();
        format!("{state:6} {:7}  {:18} {saved:>3}", depth(state), undo::describe_time(node.step.time))
            .trim_end()
            .to_owned()
    });
    match leaves.collect::<Vec<_>>() {
        leaves if leaves.is_empty() => message::show(editor, "Nothing to undo"),
        leaves => message::list(editor, "number changes  when               saved", leaves),
    }
    Ok(())
}

/// Sets a mark at a line.
#[ex_command("ma[rk]", RANGE | NEEDS_ARGUMENT | BAR)]
#[ex_command("k", RANGE | NEEDS_ARGUMENT | BAR)]
fn set_mark(editor: &mut Editor, command: &Command) -> Result<()> {
    let [name] = command.argument[..] else { bail!("E488: Trailing characters: {}", command.argument) };
    mark::set(
        editor,
        name as char,
        Place { buffer: editor.buffer_id(), position: cursor::first_non_blank(editor, command.range.last - 1) },
    )
}

/// Deletes marks, given as names and ranges such as `a-d`; with `!`, all of the buffer's.
#[ex_command("delm[arks]", BANG | ARGUMENT | BAR)]
fn delmarks(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut rest = match (command.bang, command.argument.as_slice()) {
        (true, []) => {
            editor.buffer_mut().marks = Default::default();
            return Ok(());
        }
        (true, _) => bail!("E474: Invalid argument"),
        (false, []) => bail!("E471: Argument required"),
        (false, names) => names,
    };
    while let [first, after @ ..] = rest {
        let last;
        (last, rest) = if let [b'-', last, after @ ..] = after { (last, after) } else { (first, after) };
        let class = |name: &u8| (name.is_ascii_lowercase(), name.is_ascii_uppercase(), name.is_ascii_digit());
        if first > last || class(first) != class(last) {
            bail!("E475: Invalid argument: {}", command.argument);
        }
        (*first..=*last)
            .filter(|&name| name != b' ')
            .try_for_each(|name| mark::remove(editor, editor.buffer_id(), name as char))?;
    }
    Ok(())
}

/// A place's line if it is in the current buffer, else its file.
fn text_at(editor: &Editor, place: Place) -> String {
    match editor.buffers.get(place.buffer) {
        Some(buffer) if buffer.id == editor.buffer_id() => buffer
            .text()
            .get_line(place.position.line)
            .map_or("-invalid-".into(), |line| line.trim_ascii_start().chars().take(60).collect()),
        buffer => buffer.map(crate::Buffer::title).unwrap_or_default(),
    }
}

/// Lists the marks, or some of them.
#[ex_command("marks", ARGUMENT | BAR)]
fn marks(editor: &mut Editor, command: &Command) -> Result<()> {
    crate::persist::shada::restore_places(editor);
    let names = ['\''].into_iter().chain('a'..='z').chain('A'..='Z').chain('0'..='9').chain("\"[]^.<>".chars());
    let line = |name: char| {
        let place @ Place { position: Position { line, column }, .. } = mark::get(editor, name).ok()??;
        Some(format!(" {name} {:6} {column:4} {}", line + 1, text_at(editor, place)))
    };
    let lines: Vec<_> =
        names.filter(|&name| command.argument.is_empty() || command.text().contains(name)).filter_map(line).collect();
    if lines.is_empty() {
        bail!("E283: No marks matching \"{}\"", command.argument);
    }
    message::list(editor, "mark line  col file/text", lines);
    Ok(())
}

/// Lists the jump list, or the change list.
#[ex_command("ju[mps]", BAR)]
#[ex_command("changes", BAR)]
fn jumps(editor: &mut Editor, command: &Command) -> Result<()> {
    crate::persist::shada::restore_places(editor);
    mark::tidy_jumps(editor, editor.window_id())?;
    let (jumps, buffer) = (&editor.window().jumps, editor.buffer());
    let changes: Vec<_> = buffer.marks.changes.iter().map(|&position| Place { buffer: buffer.id, position }).collect();
    let (title, places, index) = match command.name {
        "jumps" => (" jump line  col file/text", &jumps.places, jumps.index),
        _ => ("change line  col text", &changes, jumps.change_index.unwrap_or(changes.len())),
    };
    let width = if command.name == "jumps" { 2 } else { 3 };
    let line = |(at, place): (usize, &Place)| {
        let (sign, Position { line, column }) = (if at == index { '>' } else { ' ' }, place.position);
        format!("{sign} {:width$} {:5} {column:4} {}", at.abs_diff(index), line + 1, text_at(editor, *place))
    };
    let lines: Vec<_> =
        places.iter().enumerate().map(line).chain((index == places.len()).then(|| ">".into())).collect();
    message::list(editor, title, lines);
    Ok(())
}

/// Empties the window's jump list.
#[ex_command("cle[arjumps]", BAR)]
fn clearjumps(editor: &mut Editor, _: &Command) -> Result<()> {
    let jumps = &mut editor.window_mut().jumps;
    (jumps.places, jumps.index) = (Vec::new(), 0);
    Ok(())
}

/// Lists the registers, or some of them.
#[ex_command("reg[isters]", ARGUMENT | BAR | NO_COMMENT)]
#[ex_command("di[splay]", ARGUMENT | BAR | NO_COMMENT)]
fn registers(editor: &mut Editor, command: &Command) -> Result<()> {
    let names = ['"'].into_iter().chain('0'..='9').chain('a'..='z').chain("-*+.:%#/".chars());
    let (mut lines, room) = (Vec::new(), editor.size_option(crate::opt::COLUMNS).saturating_sub(11));
    for name in names
        .filter(|&name| if command.argument.is_empty() { !"*+".contains(name) } else { command.text().contains(name) })
    {
        if let Some(register) = register::get(editor, name)?.filter(|register| !register.to_text().is_empty()) {
            let text = register.to_text();
            let spelt = character::iter(&text)
                .take(room)
                .map(|(_, cluster)| character::spelling(cluster).unwrap_or_else(|| cluster.to_str_lossy().into()));
            lines.push(format!(
                "  {}  \"{name}   {}",
                ['c', 'l', 'b'][register.shape as usize],
                spelt.collect::<String>().chars().take(room).collect::<String>()
            ));
        }
    }
    message::list(editor, "Type Name Content", lines);
    Ok(())
}

/// Runs a register's lines as Ex commands.
#[ex_command("@", RANGE | ARGUMENT | BAR)]
fn run_register(editor: &mut Editor, command: &Command) -> Result<()> {
    let name = command.text().chars().next().unwrap_or('@');
    let keys = match normal::record::keys_in(editor, name) {
        Err(crate::Error::Failed) => return Ok(()),
        other => other?.0,
    };
    editor.set_cursor(Position { line: command.range.last - 1, ..editor.cursor() });
    let text =
        crate::input::codes::encode(keys.into_iter().filter(|&key| name != ':' || key != crate::input::ctrl('v')));
    crate::script::vimscript(editor)?.source(editor, &text, None)
}

/// Shows the code of the character under the cursor.
#[ex_command("as[cii]", BAR)]
fn ascii(editor: &mut Editor, _: &Command) -> Result<()> {
    normal::describe::describe_character(editor)
}

/// Goes to a byte of the buffer.
#[ex_command("go[to]", RANGE | COUNT | BAR, address = Other)]
fn goto(editor: &mut Editor, command: &Command) -> Result<()> {
    normal::motion::go_to_byte(editor, command.range.last);
    Ok(())
}

/// Waits some seconds, or with `m` milliseconds, and serves events meanwhile.
#[ex_command("sl[eep]", ZERO | COUNT | BANG | ARGUMENT | BAR, address = Other)]
fn sleep(editor: &mut Editor, command: &Command) -> Result<()> {
    let milliseconds = match command.argument.as_slice() {
        b"m" => command.range.last,
        b"" => command.range.last.saturating_mul(1000),
        _ => bail!("E475: Invalid argument: {}", command.argument),
    };
    crate::render::flush(editor);
    crate::pump::wait(
        editor,
        Some(std::time::Duration::from_millis(milliseconds as u64)),
        crate::pump::Serve::All,
        |_| false,
    );
    editor.check_interrupt()
}
