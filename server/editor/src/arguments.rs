//! The argument list.

use crate::{Editor, Result, bail, buffer, ex, ex::Command, ex_command, file, message, opt, path, window};
use bstr::BString;

/// The global list, at index 0, and those of windows. The paths are absolute, so that they hold in any working directory.
struct Lists(Vec<Vec<std::path::PathBuf>>);

impl Default for Lists {
    fn default() -> Self {
        Self(vec![Vec::new()])
    }
}

/// On a window: which list it uses, and where in that it is.
#[derive(Clone, Copy, Default)]
struct Place {
    list: usize,
    index: usize,
}

#[derive(Default)]
struct Progress {
    has_seen_last: bool,
    has_warned: bool,
}

fn place(window: &crate::Window) -> Place {
    window.states.get().copied().unwrap_or_default()
}

fn paths(editor: &mut Editor) -> &mut Vec<std::path::PathBuf> {
    let list = place(editor.window()).list;
    &mut editor.state::<Lists>().0[list]
}

crate::hook!(Fired(crate::Event::WinNew, |editor, _| {
    let source = editor.windows.previous().and_then(|window| editor.windows.get(window)).map(place);
    if let Some(source) = source.filter(|_| editor.window().states.get::<Place>().is_none()) {
        editor.window_mut().states.insert(source);
    }
}));

/// The number of a window's list; 0 is the global one.
pub fn list_id(editor: &Editor, window: crate::WindowId) -> usize {
    editor.windows.get(window).map_or(0, |window| place(window).list)
}

/// The list of a window, or with none the global one.
pub fn list_in(editor: &Editor, window: Option<crate::WindowId>) -> Vec<BString> {
    let paths = editor
        .states
        .get::<Lists>()
        .map_or(&[][..], |lists| &lists.0[window.map_or(0, |window| list_id(editor, window))]);
    paths.iter().map(|full| path::bytes(path::shorten(full)).into()).collect()
}

/// ` (2 of 3)`, with the 2 in parentheses if the window shows another file; none for fewer than two files.
pub fn position_text(editor: &Editor) -> Option<String> {
    let (Place { list, index }, lists) = (place(editor.window()), editor.states.get::<Lists>()?);
    let paths = Some(&lists.0[list]).filter(|paths| paths.len() > 1)?;
    let number = if paths.get(index).is_some_and(|path| path == editor.buffer().path()) {
        format!("{}", index + 1)
    } else {
        format!("({})", index + 1)
    };
    Some(format!(" ({number} of {})", paths.len()))
}

pub fn list(editor: &Editor) -> Vec<BString> {
    list_in(editor, Some(editor.window_id()))
}

pub fn index(editor: &Editor) -> usize {
    place(editor.window()).index
}

/// Replaces the list, and gives each name a buffer. The first takes over the current one if that is unused.
pub fn set(editor: &mut Editor, names: Vec<BString>) {
    let has_started = editor.vim_variable("vim_did_enter").is_truthy();
    let is_unused = editor.buffer().name().is_empty() && editor.buffer().is_empty && editor.buffers.iter().count() == 1;
    if let Some(first) = names.first().filter(|_| is_unused && !has_started) {
        editor.buffer_mut().store_name(first);
        editor.buffer_mut().is_loaded = false;
    }
    (*paths(editor), *editor.state::<Progress>()) = Default::default();
    editor.window_mut().state::<Place>().index = 0;
    insert(editor, 0, &names);
}

fn insert(editor: &mut Editor, at: usize, names: &[BString]) {
    if !paths(editor).is_empty() && at <= index(editor) {
        editor.window_mut().state::<Place>().index += names.len();
    }
    let at = at.min(paths(editor).len());
    paths(editor).splice(at..at, names.iter().map(|name| path::absolute(path::from_bytes(name))));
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
        crate::mark::push_jump_from(editor, crate::normal::cursor::first_non_blank(editor, 0));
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
    let (left, arguments) = (list(editor).len().saturating_sub(index(editor) + 1), editor.state::<Progress>());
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
    editor.window_mut().state::<Place>().index = index as usize;
    editor.state::<Progress>().has_seen_last |= index as usize + 1 == names.len();
    buffer::visit(editor, name, command)
}

/// Shows the argument list, or replaces it and edits its first file.
#[ex_command("ar[gs]", BANG | FILES | PLUS | BAR, complete = "file")]
fn args(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() {
        let show = |(at, name)| if at == index(editor) { format!("[{name}]") } else { format!("{name}") };
        let names: Vec<_> = list(editor).into_iter().enumerate().map(show).collect();
        message::list(editor, "", crate::ex::print::in_columns(&names, editor.size_option(opt::COLUMNS), 1));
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

/// Gives the window a copy of the argument list for itself, or the global list again. Files replace what it holds.
#[ex_command("argl[ocal]", BANG | FILES | PLUS | BAR, complete = "file")]
#[ex_command("argg[lobal]", BANG | FILES | PLUS | BAR, complete = "file")]
fn choose_list(editor: &mut Editor, command: &Command) -> Result<()> {
    let lists = &mut editor.state::<Lists>().0;
    let list = if command.name == "arglocal" { lists.len() } else { 0 };
    if list > 0 {
        lists.push(lists[0].clone());
    }
    editor.window_mut().state::<Place>().list = list;
    if command.argument.is_empty() { Ok(()) } else { args(editor, command) }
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
    let (before, mut places) = ((0..index(editor).min(names.len())).filter(|&at| keeps(at, &names)).count(), 0..);
    paths(editor).retain(|_| places.next().is_some_and(|at| keeps(at, &names)));
    editor.window_mut().state::<Place>().index = before.min(paths(editor).len().saturating_sub(1));
}

/// Removes the files that match a pattern, or a range, from the argument list.
#[ex_command("argd[elete]", RANGE | BANG | FILES | BAR, address = Arguments, complete = "arglist")]
fn argdelete(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() && command.range.given == 0 && index(editor) >= list(editor).len() {
        bail!("E610: No argument to delete");
    } else if command.argument.is_empty() {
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
