//! The Ex commands that work on the buffer list.

use super::{Buffer, BufferId, Disposal, Visit, lifecycle};
use crate::{Editor, Position, Result, bail, ex, ex::Command, ex_command, keys, message, normal::Request, opt, window};
use bstr::ByteSlice;

fn numbered(editor: &Editor, number: usize) -> Result<BufferId> {
    match u32::try_from(number).ok().and_then(|number| editor.buffers.get(BufferId(number))) {
        Some(buffer) => Ok(buffer.id),
        None => bail!("E86: Buffer {number} does not exist"),
    }
}

/// Goes to a buffer, in a new window if the command's name starts with `s`.
fn switch(editor: &mut Editor, id: BufferId, command: &Command) -> Result<()> {
    if command.name.starts_with('s') {
        let (switching, tab) = (editor.option(opt::SWITCHBUF), editor.windows.in_current_tab());
        let may_use = |window: &&crate::Window| {
            switching.contains("usetab") || (switching.contains("useopen") && tab.contains(&window.id))
        };
        let open = editor.windows.showing(id).find(may_use).map(|window| window.id);
        match open {
            Some(window) => window::enter(editor, window)?,
            None => {
                editor.modifiers.is_vertical |= switching.contains("vsplit");
                window::open(editor, None)?;
            }
        }
    } else if id != editor.buffer_id() {
        super::check_abandon(editor, editor.buffer_id(), command.bang)?;
    }
    lifecycle::show_with(editor, id, &command.file_options, command.bang)?;
    command.then.as_ref().map_or(Ok(()), |then| ex::run(editor, then))
}

/// Goes to the buffer of a number or a name.
#[ex_command("b[uffer]", RANGE | BANG | BUFFER_NAME | PLUS | BAR, address = Buffers, complete = "buffer")]
#[ex_command("sb[uffer]", RANGE | BANG | BUFFER_NAME | PLUS | BAR, address = Buffers, complete = "buffer")]
fn buffer(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = match command.range.number() {
        Some(_) if !command.argument.is_empty() => bail!("E488: Trailing characters: {}", command.argument),
        Some(number) => numbered(editor, number)?,
        None => super::find_by_pattern(editor, &command.argument)?,
    };
    switch(editor, id, command)
}

/// Goes to the next, previous, first or last listed buffer, or the next modified one.
#[ex_command("bn[ext]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("bp[revious]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("bN[ext]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("bm[odified]", RANGE | COUNT | BANG | PLUS | BAR, address = Other)]
#[ex_command("bf[irst]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("br[ewind]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("bl[ast]", RANGE | BANG | PLUS | BAR, address = Other)]
#[ex_command("sbn[ext]", RANGE | COUNT | PLUS | BAR, address = Other)]
#[ex_command("sbp[revious]", RANGE | COUNT | PLUS | BAR, address = Other)]
#[ex_command("sbN[ext]", RANGE | COUNT | PLUS | BAR, address = Other)]
#[ex_command("sbm[odified]", RANGE | COUNT | PLUS | BAR, address = Other)]
#[ex_command("sbf[irst]", PLUS | BAR)]
#[ex_command("sbr[ewind]", PLUS | BAR)]
#[ex_command("sbl[ast]", PLUS | BAR)]
fn step(editor: &mut Editor, command: &Command) -> Result<()> {
    let (way, current) = (&command.name.trim_start_matches('s')[1..], editor.buffer_id());
    let is_wanted = if way == "modified" { Buffer::is_modified } else { Buffer::is_listed };
    let ids: Vec<_> = editor.buffers.iter().filter(|buffer| is_wanted(buffer)).map(|buffer| buffer.id).collect();
    match ids.len() {
        0 if way == "modified" => bail!("E84: No modified buffer found"),
        0 => bail!("E85: There is no listed buffer"),
        _ => {}
    }
    let steps = command.range.last % ids.len();
    let index = match way {
        "first" | "rewind" => 0,
        "last" => ids.len() - 1,
        "previous" | "Next" => ids.partition_point(|&id| id < current) + ids.len() - steps,
        _ => ids.partition_point(|&id| id <= current) + ids.len() + steps - 1,
    };
    switch(editor, ids[index % ids.len()], command)
}

/// Unloads buffers; `:bdelete` also takes them off the list, and `:bwipeout` forgets them.
#[ex_command("bun[load]", RANGE | BANG | BUFFER_NAME | BAR, address = LoadedBuffers, complete = "buffer")]
#[ex_command("bd[elete]", RANGE | BANG | BUFFER_NAME | BAR, address = Buffers, complete = "buffer")]
#[ex_command("bw[ipeout]", RANGE | BANG | BUFFER_NAME | BAR, address = Buffers, complete = "buffer")]
fn delete(editor: &mut Editor, command: &Command) -> Result<()> {
    let (disposal, none) = match command.name {
        "bunload" => (Disposal::Unload, "E515: No buffers were unloaded"),
        "bdelete" => (Disposal::Delete, "E516: No buffers were deleted"),
        _ => (Disposal::Wipe, "E517: No buffers were wiped out"),
    };
    let in_range = |id: &BufferId| (command.range.first..=command.range.last).contains(&(id.0 as usize));
    let has_range = command.range.given > 0 || command.argument.is_empty();
    let mut ids: Vec<_> = editor.buffers.ids().into_iter().filter(|id| has_range && in_range(id)).collect();
    for word in ex::user::split_arguments(&command.argument, false) {
        ids.push(
            word.to_str_lossy()
                .parse()
                .map_or_else(|_| super::find_by_pattern(editor, &word), |number| Ok(BufferId(number)))?,
        );
    }
    let has_more_to_lose = |buffer: &Buffer| {
        disposal == Disposal::Wipe || buffer.is_loaded || (disposal == Disposal::Delete && buffer.is_listed())
    };
    ids.retain(|&id| editor.buffers.get(id).is_some_and(has_more_to_lose));
    ids.sort_by_key(|&id| id == editor.buffer_id());
    if ids.is_empty() {
        bail!("{none}");
    }
    for id in ids {
        if editor.buffers.get(id).is_some() {
            super::dispose(editor, id, disposal, command.bang)?;
        }
    }
    Ok(())
}

/// Adds a file to the buffer list without loading it; `:balt` also makes it the alternate file.
#[ex_command("bad[d]", FILE | NEEDS_ARGUMENT | PLUS | BAR, complete = "file")]
#[ex_command("balt", FILE | NEEDS_ARGUMENT | PLUS | BAR, complete = "file")]
fn badd(editor: &mut Editor, command: &Command) -> Result<()> {
    let (id, window) = (super::add(editor, &command.argument, true), editor.window_id());
    let line = command.then.as_ref().and_then(|line| line.to_str_lossy().parse::<usize>().ok());
    let visits = &mut editor.get_buffer_mut(id)?.visits;
    if visits.is_empty() {
        visits.push(Visit { window, cursor: Position::line_start(line.unwrap_or(1).saturating_sub(1)), options: None });
    }
    if command.name == "balt" {
        editor.window_mut().alternate = Some(id);
    }
    Ok(())
}

/// Lists the buffers; with `!`, unlisted ones too. Flags such as `+` and `a` narrow the list.
#[ex_command("buffers", BANG | ARGUMENT | BAR)]
#[ex_command("files", BANG | ARGUMENT | BAR)]
#[ex_command("ls", BANG | ARGUMENT | BAR)]
fn list(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut buffers: Vec<_> = editor.buffers.iter().collect();
    if command.argument.contains(&b't') {
        buffers.sort_by_key(|buffer| -buffer.last_used);
    }
    let describe = |buffer: &Buffer| {
        let pick = |choices: &[(bool, char)]| choices.iter().find(|(holds, _)| *holds).map_or(' ', |(_, flag)| *flag);
        let flags = String::from_iter([
            pick(&[(!buffer.is_listed(), 'u')]),
            pick(&[(buffer.id == editor.buffer_id(), '%'), (editor.window().alternate == Some(buffer.id), '#')]),
            pick(&[(editor.windows.showing(buffer.id).next().is_some(), 'a'), (buffer.is_loaded, 'h')]),
            pick(&[(!buffer.option(opt::MODIFIABLE), '-'), (buffer.option(opt::READONLY), '=')]),
            pick(&[(buffer.is_modified(), '+')]),
        ]);
        let is_wanted = command.text().chars().all(|flag| flag == 't' || flag == ' ' || flags.contains(flag));
        let start = format!("{:3}{flags} \"{}\"", buffer.id.0, buffer.title());
        (is_wanted && (buffer.is_listed() || command.bang || command.argument.contains(&b'u')))
            .then(|| format!("{start:39} line {}", super::last_line_number(editor, buffer)))
    };
    let lines: Vec<_> = buffers.into_iter().filter_map(describe).collect();
    message::list(editor, "", lines);
    Ok(())
}

/// Runs a command in each listed buffer.
#[ex_command("bufd[o]", WHOLE | BANG | NEEDS_ARGUMENT, address = Buffers, complete = "command")]
fn bufdo(editor: &mut Editor, command: &Command) -> Result<()> {
    for id in editor.buffers.ids() {
        let is_in_range = (command.range.first..=command.range.last).contains(&(id.0 as usize));
        if is_in_range && editor.buffers.get(id).is_some_and(Buffer::is_listed) {
            switch(editor, id, command)?;
            ex::run(editor, &command.argument)?;
        }
    }
    Ok(())
}

/// Opens a window for each listed buffer; `:unhide` for each loaded one.
#[ex_command("ba[ll]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("sba[ll]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("unh[ide]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("sun[hide]", RANGE | COUNT | BAR, address = Other)]
fn ball(editor: &mut Editor, command: &Command) -> Result<()> {
    let is_wanted = |buffer: &&Buffer| buffer.is_listed() && (buffer.is_loaded || command.name.ends_with("all"));
    let ids = editor
        .buffers
        .iter()
        .filter(is_wanted)
        .map(|buffer| buffer.id)
        .take(command.range.number().unwrap_or(usize::MAX));
    show_each(editor, ids.collect())
}

/// Replaces the tab page's windows with one for each buffer, or under `:tab` opens a tab page for each.
pub fn show_each(editor: &mut Editor, ids: Vec<BufferId>) -> Result<()> {
    window::only(editor, false)?;
    let (first, modifiers) = (editor.window_id(), editor.modifiers.clone());
    for (index, id) in ids.into_iter().enumerate() {
        if index > 0 {
            let tab = modifiers.tab.map(|_| editor.windows.tab_ids().len());
            let below = ex::Modifiers { placement: Some(ex::Placement::BelowRight), tab, ..modifiers.clone() };
            ex::with_modifiers(editor, below, |editor| window::open(editor, None).map(drop))?;
        }
        super::show(editor, id)?;
    }
    window::enter(editor, first)
}

keys! { "<C-^>" => Normal(edit_alternate); }

fn edit_alternate(editor: &mut Editor, request: Request) -> Result<()> {
    let id = match request.count {
        Some(number) => numbered(editor, number).or_else(|_| bail!("E92: Buffer {number} not found"))?,
        None => super::alternate(editor)?,
    };
    switch(editor, id, &Command::default())
}
