//! Tab pages: opening, entering, moving and closing them, with their commands.

use super::focus::{self, Crossing};
use super::{TabId, Tabpage, arrange, close, command};
use crate::ex::{self, Command};
use crate::highlight::{Chunk, builtin};
use crate::normal::Request;
use crate::{Editor, Error, Event, Result, bail, event, ex_command, fold, keys, message};

/// Opens a tab page on the current buffer after the one with this number, or after the current one.
pub fn new_tab(editor: &mut Editor, after: Option<usize>) -> Result<TabId> {
    focus::check_may_switch(editor)?;
    focus::announce_leaving(editor, Crossing { buffer: false, tab: true });
    let (model, size) = (editor.window_id(), arrange::root_size(editor, false));
    let windows = &mut editor.windows;
    windows.last_tab_id += 1;
    let id = TabId(windows.last_tab_id);
    let window = windows.add_like(model, id).id;
    let tab = Tabpage { directory: windows.current_tab().directory.clone(), ..Tabpage::new(id, window, size) };
    windows.tabs.insert(after.unwrap_or(windows.current_tab + 1).min(windows.tabs.len()), tab);
    windows.select(model);
    fold::copy(editor, model, window);
    focus::switch(editor, window);
    arrange(editor);
    for event in [Event::WinNew, Event::WinEnter, Event::TabNew, Event::TabEnter] {
        event::fire(editor, event);
    }
    Ok(id)
}

pub fn enter_tab(editor: &mut Editor, id: TabId) -> Result<()> {
    super::enter(editor, editor.get_tab(id)?.current)
}

/// Closes a tab page's windows, its current one last.
pub fn close_tab(editor: &mut Editor, id: TabId, force: bool) -> Result<()> {
    if editor.windows.tabs.len() == 1 {
        bail!("E784: Cannot close last tab page");
    }
    let tab = editor.get_tab(id)?;
    let (mut windows, current) = (tab.windows(), tab.current);
    windows.sort_by_key(|&window| (!tab.floats.contains(&window), window == current));
    for window in windows {
        if editor.windows.get(window).is_some() {
            close::close(editor, window, force)?;
        }
    }
    Ok(())
}

fn enter_number(editor: &mut Editor, number: usize) -> Result<()> {
    let tab = editor.windows.tabs.get(number.wrapping_sub(1)).ok_or(Error::Failed)?;
    super::enter(editor, tab.current)
}

/// Goes `count` tab pages on, or back if negative, around the ends.
fn step(editor: &mut Editor, count: isize) -> Result<()> {
    let index = (editor.windows.current_tab as isize + count).rem_euclid(editor.windows.tabs.len() as isize);
    enter_number(editor, index as usize + 1)
}

pub(super) fn next(editor: &mut Editor, request: Request) -> Result<()> {
    match request.count {
        Some(number) => enter_number(editor, number),
        None => step(editor, 1),
    }
}

pub(super) fn previous(editor: &mut Editor, request: Request) -> Result<()> {
    step(editor, -(request.times() as isize))
}

pub(super) fn last_used(editor: &mut Editor, _: Request) -> Result<()> {
    enter_tab(editor, editor.windows.previous_tab.ok_or(Error::Failed)?)
}

keys! {
    "gt" "<C-PageDown>" => Command(next);
    "gT" "<C-PageUp>" => Command(previous);
    "g<Tab>" "<C-Tab>" => Command(last_used);
}

/// The tab page that a command's argument or range names: `3`, `+1`, `-`, `$` or `#`.
fn named_number(editor: &Editor, command: &Command, least: usize) -> Result<Option<usize>> {
    let (windows, text) = (&editor.windows, command.text());
    let current = windows.current_tab + 1;
    let offset = |digits: &str| {
        if digits.is_empty() { Some(1) } else { digits.parse::<usize>().ok().filter(|&count| count > 0) }
    };
    let number = match text.split_at_checked(1) {
        None if text.is_empty() && command.range.given == 0 => return Ok(None),
        None if text.is_empty() => Some(command.range.last),
        Some(("$", "")) => Some(windows.tabs.len()),
        Some(("#", "")) => windows.previous_tab.and_then(|tab| windows.tab_number(tab)),
        Some(("+", digits)) => offset(digits).map(|count| current.saturating_add(count)),
        // Moving counts the gaps between tab pages, and the gap before this one is where it is already.
        Some(("-", digits)) => offset(digits).and_then(|count| current.checked_sub(count + usize::from(least == 0))),
        _ => text.parse().ok(),
    };
    match number.filter(|number| (least..=windows.tabs.len()).contains(number)) {
        None if text.is_empty() => bail!("E16: Invalid range"),
        None => bail!("E475: Invalid argument: {text}"),
        number => Ok(number),
    }
}

fn named_tab(editor: &Editor, command: &Command) -> Result<TabId> {
    let number = named_number(editor, command, 1)?;
    Ok(number.map_or(editor.window().tab, |number| editor.windows.tabs[number - 1].id))
}

/// Opens a tab page on a file, or on an empty buffer.
#[ex_command("tabnew", ZERO | BANG | ARGUMENT | BAR, address = Tabs, complete = "file")]
#[ex_command("tabe[dit]", ZERO | BANG | ARGUMENT | BAR, address = Tabs, complete = "file")]
#[ex_command("tabf[ind]", ZERO | BANG | NEEDS_ARGUMENT | BAR, address = Tabs, complete = "file_in_path")]
fn open(editor: &mut Editor, command: &Command) -> Result<()> {
    new_tab(editor, editor.modifiers.tab.or(command.range.number()))?;
    command::fill_new_window(editor, command, true)?;
    event::fire(editor, Event::TabNewEntered);
    Ok(())
}

/// Goes to the next tab page, or to the one named.
#[ex_command("tabn[ext]", RANGE | ARGUMENT | BAR, address = Tabs)]
fn go_to_next(editor: &mut Editor, command: &Command) -> Result<()> {
    match named_number(editor, command, 1)? {
        Some(number) => enter_number(editor, number),
        None => step(editor, 1),
    }
}

/// Goes back a number of tab pages.
#[ex_command("tabp[revious]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("tabN[ext]", RANGE | COUNT | BAR, address = Other)]
fn go_to_previous(editor: &mut Editor, command: &Command) -> Result<()> {
    step(editor, -(command.range.number().unwrap_or(1).min(1 << 30) as isize))
}

/// Goes to the first or the last tab page.
#[ex_command("tabfir[st]", BAR)]
#[ex_command("tabr[ewind]", BAR)]
#[ex_command("tabl[ast]", BAR)]
fn go_to_end(editor: &mut Editor, command: &Command) -> Result<()> {
    enter_number(editor, if command.name == "tablast" { editor.windows.tabs.len() } else { 1 })
}

/// Closes a tab page.
#[ex_command("tabc[lose]", RANGE | BANG | ARGUMENT | BAR, address = Tabs)]
fn close_named(editor: &mut Editor, command: &Command) -> Result<()> {
    close_tab(editor, named_tab(editor, command)?, command.bang)
}

/// Closes every other tab page.
#[ex_command("tabo[nly]", RANGE | BANG | ARGUMENT | BAR, address = Tabs)]
fn close_others(editor: &mut Editor, command: &Command) -> Result<()> {
    let kept = named_tab(editor, command)?;
    if editor.windows.tabs.len() == 1 {
        message::show(editor, "Already only one tab page");
    }
    enter_tab(editor, kept)?;
    for other in editor.windows.tab_ids() {
        if other != kept && editor.windows.tab(other).is_some() {
            close_tab(editor, other, command.bang)?;
        }
    }
    Ok(())
}

/// Moves the tab page behind the one named, or to the end.
#[ex_command("tabm[ove]", ZERO | ARGUMENT | BAR, address = Tabs)]
fn move_tab(editor: &mut Editor, command: &Command) -> Result<()> {
    let after = named_number(editor, command, 0)?.unwrap_or(editor.windows.tabs.len());
    let windows = &mut editor.windows;
    let tab = windows.tabs.remove(windows.current_tab);
    windows.current_tab = after - usize::from(after > windows.current_tab);
    windows.tabs.insert(windows.current_tab, tab);
    Ok(())
}

/// Lists the tab pages and their windows.
#[ex_command("tabs", BAR)]
fn list(editor: &mut Editor, _: &Command) -> Result<()> {
    let mut lines = vec![Vec::new()];
    for (tab, number) in editor.windows.tabs.iter().zip(1..) {
        lines.push(vec![Chunk::new(format!("Tab page {number}"), builtin::TITLE)]);
        for id in editor.windows.focusable(tab.id) {
            let buffer = editor.get_buffer(editor.get_window(id)?.buffer)?;
            let was_current = Some(tab.id) == editor.windows.previous_tab && id == tab.current;
            let place = if id == editor.window_id() {
                '>'
            } else if was_current {
                '#'
            } else {
                ' '
            };
            lines.push(vec![Chunk::plain(format!(
                "{place} {} {}",
                if buffer.is_modified() { '+' } else { ' ' },
                buffer.title()
            ))]);
        }
    }
    message::list_chunks(editor, lines);
    Ok(())
}

/// Runs a command in each tab page.
#[ex_command("tabd[o]", WHOLE | NEEDS_ARGUMENT, address = Tabs, complete = "command")]
fn in_each(editor: &mut Editor, command: &Command) -> Result<()> {
    for id in editor.windows.tab_ids().into_iter().take(command.range.last).skip(command.range.lines().start) {
        if editor.windows.tab(id).is_some() {
            enter_tab(editor, id)?;
            ex::run(editor, &command.argument)?;
        }
    }
    Ok(())
}
