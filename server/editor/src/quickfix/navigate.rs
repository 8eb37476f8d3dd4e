//! The commands that choose an entry or a list.

use super::{Entry, List, StackId, filled_list, jump, listing, stack, stack_for, window};
use crate::{Editor, Result, bail, ex, ex::Command, ex_command};

fn count(command: &Command) -> usize {
    command.range.number().unwrap_or(1).max(1)
}

/// The last of up to `count` indexes; an error if there is none.
fn advance(indexes: impl Iterator<Item = usize>, count: usize) -> Result<usize> {
    indexes.take(count).last().map_or_else(|| bail!("E553: No more items"), Ok)
}

/// The indexes of the entries that commands stop at.
fn stops(list: &List) -> impl DoubleEndedIterator<Item = usize> {
    let is_stop = list.stops();
    (0..list.entries.len()).filter(move |&index| is_stop(&list.entries[index]))
}

/// Keeps only each index whose file is another than that of the one before, which at first is `start`.
fn changing_file(
    list: &List,
    start: Option<usize>,
    indexes: impl Iterator<Item = usize>,
) -> impl Iterator<Item = usize> {
    let mut file = start.map(|start| list.entries[start].buffer);
    indexes.filter(move |&index| file.replace(list.entries[index].buffer) != Some(list.entries[index].buffer))
}

/// Goes to an entry: the one with a number, the first, the last, or the next or previous one, perhaps in another file.
#[ex_command("cc", ZERO | COUNT | BANG | BAR, address = Other)]
#[ex_command("ll", ZERO | COUNT | BANG | BAR, address = Other)]
#[ex_command("cr[ewind]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lr[ewind]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cfir[st]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lfir[st]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cla[st]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lla[st]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cn[ext]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lne[xt]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cp[revious]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lp[revious]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cN[ext]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lN[ext]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cnf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lnf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cpf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lpf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("cNf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
#[ex_command("lNf[ile]", RANGE | COUNT | BANG | BAR, address = Other)]
fn go(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false)?;
    let list = &*filled_list(editor, id)?;
    let (current, numbered) = (list.index, command.range.number().and_then(|number| number.checked_sub(1)));
    let (later, earlier) =
        (|| stops(list).filter(|&index| index > current), || stops(list).rev().filter(|&index| index < current));
    let index = match &command.name[1..] {
        "c" | "l" => numbered.unwrap_or(current),
        "rewind" | "first" => numbered.unwrap_or(0),
        "last" => numbered.unwrap_or(usize::MAX),
        "next" => advance(later(), count(command))?,
        "previous" | "Next" => advance(earlier(), count(command))?,
        "nfile" => advance(changing_file(list, Some(current), later()), count(command))?,
        _ => advance(changing_file(list, Some(current), earlier()), count(command))?,
    };
    jump::to_entry(editor, id, index, command.bang)
}

/// Goes to the entry under the cursor, if the current window shows a list. Returns whether it does.
pub fn follow_cursor(editor: &mut Editor) -> Result<bool> {
    let Some(id) = super::shown_in(editor, editor.window_id()) else { return Ok(false) };
    jump::to_entry(editor, id, editor.cursor().line, false).map(|()| true)
}

/// Goes to the nearest entry of this buffer that is above, below, before or after the cursor.
#[ex_command("cabo[ve]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lab[ove]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("cbel[ow]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lbel[ow]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("cbe[fore]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lbe[fore]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("caf[ter]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("laf[ter]", RANGE | COUNT | BAR, address = Other)]
fn go_near(editor: &mut Editor, command: &Command) -> Result<()> {
    let (id, buffer, cursor) = (stack_for(editor, command.name, false)?, editor.buffer_id(), editor.cursor());
    let by_line = matches!(&command.name[1..], "above" | "below");
    let place = |line: usize, column: usize| (line, if by_line { 0 } else { column });
    let entries = filled_list(editor, id)?.entries.iter().enumerate();
    let here = entries.filter(|(_, entry)| entry.is_valid && entry.buffer == Some(buffer));
    let mut places: Vec<_> = here.map(|(index, entry)| (place(entry.line, entry.column), index)).collect();
    if places.is_empty() {
        bail!("E42: No Errors");
    }
    places.dedup_by_key(|(place, _)| *place);
    let cursor = place(cursor.line + 1, cursor.column + 1);
    let index = match &command.name[1..] {
        "below" | "after" => {
            advance(places.iter().filter(|entry| entry.0 > cursor).map(|entry| entry.1), count(command))
        }
        _ => advance(places.iter().rev().filter(|entry| entry.0 < cursor).map(|entry| entry.1), count(command)),
    };
    jump::to_entry(editor, id, index?, false)
}

/// Runs a command at each valid entry, or as `:cfdo` in each file.
#[ex_command("cdo", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "command")]
#[ex_command("ldo", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "command")]
#[ex_command("cfd[o]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "command")]
#[ex_command("lfd[o]", RANGE | BANG | NEEDS_ARGUMENT, address = Other, complete = "command")]
fn for_each(editor: &mut Editor, command: &Command) -> Result<()> {
    let Ok(id) = stack_for(editor, command.name, false) else { return Ok(()) };
    let Some(list) = stack(editor, id).list() else { return Ok(()) };
    let is_valid = |&index: &usize| matches!(list.entries[index], Entry { is_valid: true, .. });
    let valid = (0..list.entries.len()).filter(is_valid);
    let indexes: Vec<_> =
        if command.name.ends_with("fdo") { changing_file(list, None, valid).collect() } else { valid.collect() };
    if command.range.given > 0 && command.range.last > indexes.len().max(1) {
        bail!("E16: Invalid range");
    }
    let chosen = if command.range.given == 0 {
        0..usize::MAX
    } else {
        command.range.first.saturating_sub(1)..command.range.last
    };
    for index in indexes.into_iter().take(chosen.end).skip(chosen.start) {
        jump::to_entry(editor, id, index, command.bang)?;
        ex::run(editor, &command.argument)?;
        if editor.errors.is_unwinding() {
            break;
        }
    }
    Ok(())
}

pub(super) fn choose_list(editor: &mut Editor, id: StackId, index: usize) -> Result<()> {
    stack(editor, id).current = index;
    listing::show_lists(editor, id, Some(index));
    window::refresh(editor, id)
}

/// Goes to an older or newer list.
#[ex_command("col[der]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lol[der]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("cnew[er]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lnew[er]", RANGE | COUNT | BAR, address = Other)]
fn age(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false)?;
    let (current, last) = (stack(editor, id).current, stack(editor, id).lists.len().saturating_sub(1));
    let is_older = command.name.ends_with("older");
    let index = if is_older {
        current.saturating_sub(count(command))
    } else {
        current.saturating_add(count(command)).min(last)
    };
    choose_list(editor, id, index)?;
    match index.abs_diff(current) < count(command) {
        true if is_older => bail!("E380: At bottom of quickfix stack"),
        true => bail!("E381: At top of quickfix stack"),
        false => Ok(()),
    }
}
