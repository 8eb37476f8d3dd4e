//! The argument list.

use crate::{Editor, Result, bail, buffer, ex, ex::Command, ex_command, file, message, opt, path, window};
use bstr::BString;

#[derive(Default)]
struct Arguments {
    /// Absolute, so that they hold in any working directory.
    paths: Vec<std::path::PathBuf>,
    index: usize,
    has_seen_last: bool,
    has_warned: bool,
}

pub fn list(editor: &Editor) -> Vec<BString> {
    let paths = editor.states.get::<Arguments>().map_or(&[][..], |arguments| &arguments.paths);
    paths.iter().map(|full| path::bytes(path::shorten(full)).into()).collect()
}

pub fn index(editor: &Editor) -> usize {
    editor.states.get::<Arguments>().map_or(0, |arguments| arguments.index)
}

/// Replaces the list, and gives each name a buffer. The first takes over the current one if that is unused.
pub fn set(editor: &mut Editor, names: Vec<BString>) {
    let has_started = editor.vim_variable("vim_did_enter").is_truthy();
    let is_unused = editor.buffer().name().is_empty() && editor.buffer().is_empty && editor.buffers.iter().count() == 1;
    if let Some(first) = names.first().filter(|_| is_unused && !has_started) {
        editor.buffer_mut().store_name(first);
        editor.buffer_mut().is_loaded = false;
    }
    *editor.state::<Arguments>() = Arguments::default();
    insert(editor, 0, &names);
}

fn insert(editor: &mut Editor, at: usize, names: &[BString]) {
    let arguments = editor.state::<Arguments>();
    if !arguments.paths.is_empty() && at <= arguments.index {
        arguments.index += names.len();
    }
    let at = at.min(arguments.paths.len());
    arguments.paths.splice(at..at, names.iter().map(|name| path::absolute(path::from_bytes(name))));
    names.iter().for_each(|name| _ = buffer::add(editor, name, true));
}

/// At start-up: loads and enters the current buffer.
pub fn open_first(editor: &mut Editor) -> Result<()> {
    // Options that the configuration set globally apply to buffers that were named before it ran.
    for id in editor.buffers.ids().into_iter().skip(1) {
        let options = editor.options.for_buffer();
        editor
            .buffers
            .get_mut(id)
            .into_iter()
            .filter(|buffer| !buffer.is_loaded && buffer.is_listed())
            .for_each(|buffer| buffer.options = options.clone());
    }
    let entered = buffer::prepare(editor, &ex::FileOptions::default());
    // At start-up, and only then, the window comes before the buffer.
    crate::event::fire(editor, crate::Event::BufWinEnter);
    crate::event::fire(editor, crate::Event::BufEnter);
    if !editor.buffer().name().is_empty() {
        crate::mark::push_jump_from(editor, crate::Position::default());
        editor.window_mut().jumps.previous = None;
    }
    entered
}

/// Fails once if some files of the list were never edited.
pub(crate) fn check_all_visited(editor: &mut Editor) -> Result<()> {
    let last_is_loaded = list(editor)
        .last()
        .and_then(|name| editor.buffers.get(buffer::find_by_name(editor, name)?))
        .is_some_and(|last| last.is_loaded);
    let arguments = editor.state::<Arguments>();
    let left = arguments.paths.len().saturating_sub(arguments.index + 1);
    if left > 0 && !last_is_loaded && !arguments.has_seen_last && !std::mem::replace(&mut arguments.has_warned, true) {
        bail!("E173: {left} more file{} to edit", if left == 1 { "" } else { "s" });
    }
    Ok(())
}

fn go_to(editor: &mut Editor, index: isize, command: &Command) -> Result<()> {
    let names = list(editor);
    let name = match usize::try_from(index).map(|index| names.get(index)) {
        Ok(Some(name)) => name,
        _ if names.len() <= 1 => bail!("E163: There is only one file to edit"),
        Err(_) => bail!("E164: Cannot go before first file"),
        Ok(None) => bail!("E165: Cannot go beyond last file"),
    };
    if command.name.starts_with('s') {
        window::open(editor, None)?;
    } else if buffer::find_by_name(editor, name) != Some(editor.buffer_id()) {
        buffer::check_abandon(editor, editor.buffer_id(), command.bang)?;
    }
    let arguments = editor.state::<Arguments>();
    arguments.index = index as usize;
    arguments.has_seen_last |= arguments.index + 1 == names.len();
    buffer::visit(editor, name, command)
}

/// Shows the argument list, or replaces it and edits its first file.
#[ex_command("ar[gs]", BANG | FILES | PLUS | BAR, complete = "file")]
fn args(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() {
        let show = |(at, name)| if at == index(editor) { format!("[{name}]") } else { format!("{name}") };
        let line = list(editor).into_iter().enumerate().map(show).collect::<Vec<_>>().join(" ");
        message::list(editor, "", (!line.is_empty()).then_some(line));
        return Ok(());
    }
    buffer::check_abandon(editor, editor.buffer_id(), command.bang)?;
    let names = command.files(editor)?;
    if let Some(first) = names.first() {
        buffer::visit(editor, first, command)?;
    }
    set(editor, names);
    Ok(())
}

/// Edits another file of the argument list. A leading `s` opens a window, and a leading `w` writes first.
#[ex_command("n[ext]", RANGE | BANG | FILES | PLUS | BAR, address = Other, complete = "file")]
#[ex_command("sn[ext]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("wn[ext]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("prev[ious]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("spr[evious]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("wp[revious]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("N[ext]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("sN[ext]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("wN[ext]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("fir[st]", BANG | PLUS | BAR)]
#[ex_command("sfir[st]", BANG | PLUS | BAR)]
#[ex_command("rew[ind]", BANG | PLUS | BAR)]
#[ex_command("sre[wind]", BANG | PLUS | BAR)]
#[ex_command("la[st]", BANG | PLUS | BAR)]
#[ex_command("sla[st]", BANG | PLUS | BAR)]
#[ex_command("argu[ment]", RANGE | COUNT | BANG | PLUS | BAR, address = Arguments)]
#[ex_command("sa[rgument]", RANGE | COUNT | BANG | PLUS | BAR, address = Arguments)]
fn step(editor: &mut Editor, command: &Command) -> Result<()> {
    if !command.argument.is_empty() {
        return args(editor, command);
    }
    if command.name.starts_with('w') || (editor.option(opt::AUTOWRITE) && editor.buffer().is_modified()) {
        file::write_buffer(editor, editor.buffer_id(), command.bang)?;
    }
    let (current, count) = (index(editor) as isize, command.range.last.min(1 << 30) as isize);
    let target = match command.name.trim_start_matches(['s', 'w']) {
        "next" => current + count,
        "previous" | "Next" => current - count,
        "last" => list(editor).len() as isize - 1,
        "argument" => count - 1,
        _ => 0,
    };
    go_to(editor, target, command)
}

/// Adds files to the argument list; `:argedit` also edits the first of them.
#[ex_command("arga[dd]", ZERO | BANG | FILES | BAR, address = Arguments, complete = "file")]
#[ex_command("arge[dit]", ZERO | BANG | FILES | NEEDS_ARGUMENT | PLUS | BAR, address = Arguments, complete = "file")]
fn argadd(editor: &mut Editor, command: &Command) -> Result<()> {
    let names =
        if command.argument.is_empty() { vec![editor.buffer().name().into()] } else { command.files(editor)? };
    let at = command.range.last.min(list(editor).len());
    insert(editor, at, &names);
    if command.name == "argedit" { go_to(editor, at as isize, command) } else { Ok(()) }
}

fn retain(editor: &mut Editor, keeps: impl Fn(usize, &[BString]) -> bool) {
    let names = list(editor);
    let arguments = editor.state::<Arguments>();
    arguments.index = (0..arguments.index.min(names.len())).filter(|&at| keeps(at, &names)).count();
    let mut places = 0..;
    arguments.paths.retain(|_| places.next().is_some_and(|at| keeps(at, &names)));
    arguments.index = arguments.index.min(arguments.paths.len().saturating_sub(1));
}

/// Removes the files that match a pattern, or a range, from the argument list.
#[ex_command("argd[elete]", RANGE | BANG | FILES | BAR, address = Arguments, complete = "arglist")]
fn argdelete(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() {
        retain(editor, |at, _| !command.range.lines().contains(&at));
    }
    for pattern in ex::user::split_arguments(&command.argument, false) {
        let glob = path::Glob::new(&pattern);
        if !list(editor).iter().any(|name| glob.matches(name)) {
            bail!("E480: No match: {pattern}");
        }
        retain(editor, |at, names| !glob.matches(&names[at]));
    }
    Ok(())
}

/// Removes repeated files from the argument list.
#[ex_command("argded[upe]", BAR)]
fn argdedupe(editor: &mut Editor, _: &Command) -> Result<()> {
    retain(editor, |at, names| !names[..at].contains(&names[at]));
    Ok(())
}

/// Runs a command in each file of the argument list.
#[ex_command("argdo", WHOLE | BANG | NEEDS_ARGUMENT, address = Arguments, complete = "command")]
fn argdo(editor: &mut Editor, command: &Command) -> Result<()> {
    for at in command.range.lines().take(list(editor).len()) {
        go_to(editor, at as isize, command)?;
        ex::run(editor, &command.argument)?;
    }
    Ok(())
}

/// Opens a window for each file of the argument list.
#[ex_command("al[l]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("sal[l]", RANGE | COUNT | BANG | BAR, address = Other)]
fn all(editor: &mut Editor, command: &Command) -> Result<()> {
    let names = list(editor).into_iter().take(command.range.number().unwrap_or(usize::MAX));
    let ids = names.map(|name| buffer::add(editor, &name, true)).collect();
    buffer::show_each(editor, ids)
}
