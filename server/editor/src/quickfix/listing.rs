//! `:clist` and `:chistory`.

use super::{Entry, StackId, filled_list, navigate, stack, stack_for, window};
use crate::{Editor, Result, bail, ex::Command, ex_command, message};
use bstr::ByteSlice;

fn describe(editor: &Editor, number: usize, entry: &Entry) -> String {
    let name = window::file_name(editor, entry);
    let mut line = if name.is_empty() { format!("{number:2}") } else { format!("{number:2} {}", name.as_bstr()) };
    if entry.line > 0 {
        line += &format!(":{}", window::range_text(entry));
    }
    line += &format!("{}:", window::kind_text(entry));
    if !entry.pattern.is_empty() {
        line += &format!("{}:", entry.pattern);
    }
    let text = if name.is_empty() && entry.line == 0 { &entry.text } else { entry.text.trim_ascii_start() };
    format!("{line} {}", window::one_line(text).as_bstr())
}

/// Lists the valid entries, or with `!` all. The argument is `from, to`, or `+count` from the current one.
#[ex_command("cl[ist]", BANG | ARGUMENT | BAR)]
#[ex_command("lli[st]", BANG | ARGUMENT | BAR)]
fn list(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false)?;
    let (list, text) = (filled_list(editor, id)?.clone(), command.text());
    let number = |text: &str, default: i64| match text.trim().parse::<i64>() {
        _ if text.trim().is_empty() => Ok(default),
        Ok(number) => Ok(if number < 0 { list.entries.len() as i64 + number + 1 } else { number }),
        Err(_) => bail!("E488: Trailing characters: {text}"),
    };
    let (current, all) = (list.index as i64 + 1, i64::MAX);
    let wanted = match (text.strip_prefix('+'), text.split_once(',')) {
        (Some(count), _) => current..=current.saturating_add(number(count, 0)?),
        (_, Some((first, last))) => number(first, 1)?..=number(last, all)?,
        _ => number(&text, 1)?..=number(&text, all)?,
    };
    let is_stop = list.stops();
    let shown = (1..)
        .zip(&list.entries)
        .filter(|(number, entry)| wanted.contains(&(*number as i64)) && (command.bang || is_stop(entry)));
    let lines: Vec<_> = shown.map(|(number, entry)| describe(editor, number, entry)).collect();
    message::list(editor, "", lines);
    Ok(())
}

/// Describes one list of the stack, or all.
pub(super) fn show_lists(editor: &mut Editor, id: StackId, only: Option<usize>) {
    let stack = stack(editor, id);
    let lists = stack.lists.iter().enumerate().filter(|(index, _)| only.is_none_or(|only| only == *index));
    let lines = lists.map(|(index, list)| {
        let marker = if only.is_some() {
            ""
        } else if index == stack.current {
            "> "
        } else {
            "  "
        };
        let summary =
            format!("{marker}error list {} of {}; {} errors ", index + 1, stack.lists.len(), list.entries.len());
        format!("{summary:34}{}", list.title)
    });
    let lines: Vec<_> = lines.collect();
    message::list(editor, "", lines);
}

/// Lists the lists of the stack, or goes to the one with a number.
#[ex_command("chi[story]", RANGE | COUNT | BAR, address = Other)]
#[ex_command("lhi[story]", RANGE | COUNT | BAR, address = Other)]
fn history(editor: &mut Editor, command: &Command) -> Result<()> {
    let id = stack_for(editor, command.name, false);
    let count = id.as_ref().map_or(0, |&id| stack(editor, id).lists.len());
    match command.range.number() {
        Some(number) if id.is_err() || (1..=count).contains(&number) => navigate::choose_list(editor, id?, number - 1)?,
        Some(_) => bail!("E16: Invalid range"),
        None if count == 0 => message::show(editor, "No entries"),
        None => show_lists(editor, id?, None),
    }
    Ok(())
}
