//! `:autocmd`, `:augroup`, `:doautocmd` and `:doautoall`.

use super::{Action, Autocommand, Definition, Details, Event, GroupId, Pattern, split_patterns};
use crate::{
    Editor, Result, bail,
    ex::{Command, split_word},
    ex_command, message, opt, option, path, script, window,
};
use bstr::ByteSlice;

/// Takes a leading group name.
fn take_group(editor: &Editor, rest: &mut &[u8]) -> Option<GroupId> {
    let (word, after) = split_word(rest);
    editor.autocommands.find_group(word).inspect(|_| *rest = after)
}

fn parse_events(names: &[u8], has_group: bool) -> Result<Vec<Event>> {
    if names.is_empty() || names == b"*" {
        return Ok(Event::ALL.to_vec());
    }
    let find = |name: &[u8]| match Event::find(name) {
        Some(event) => Ok(event),
        None if has_group => bail!("E216: No such event: {}", name.as_bstr()),
        None => bail!("E216: No such group or event: {}", name.as_bstr()),
    };
    names.split_str(",").filter(|name| !name.is_empty()).map(find).collect()
}

/// A `|` ends the command only before the pattern.
fn end_of_autocmd(argument: &[u8]) -> usize {
    let Some(bar) = argument.find_byte(b'|') else { return argument.len() };
    let words: Vec<_> = argument[..bar].fields_with(|c| c == ' ' || c == '\t').collect();
    let is_events = |word: &[u8]| parse_events(word, false).is_ok();
    let has_pattern = words.iter().rev().skip(1).any(|word| is_events(word));
    if has_pattern { argument.len() } else { bar }
}

/// Defines, lists or, with `!`, removes autocommands.
#[ex_command("au[tocmd]", BANG | ARGUMENT, end = end_of_autocmd, complete = "event")]
fn autocmd(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut rest = command.argument.as_slice();
    let named_group = take_group(editor, &mut rest);
    let (names, rest) = split_word(rest);
    let events = parse_events(names, named_group.is_some())?;
    let (patterns, mut rest) = split_word(rest);
    let patterns =
        split_patterns(patterns).into_iter().map(|pattern| Pattern::parse(editor, &path::expand_variables(pattern)));
    let patterns = patterns.collect::<Result<Vec<_>>>()?;
    let (mut is_once, mut is_nested) = (false, false);
    while let (word @ (b"++once" | b"++nested" | b"nested"), after @ [_, ..]) = split_word(rest) {
        if std::mem::replace(if word == b"++once" { &mut is_once } else { &mut is_nested }, true) {
            bail!("E983: Duplicate argument: {}", word.as_bstr());
        }
        rest = after;
    }
    let group = named_group.unwrap_or(editor.autocommands.current_group);
    let is_meant = |autocommand: &Autocommand| {
        events.contains(&autocommand.event)
            && (patterns.is_empty() || patterns.iter().any(|pattern| pattern.text() == autocommand.pattern.text()))
    };
    if command.bang {
        editor.autocommands.remove(|autocommand| autocommand.group == group && is_meant(autocommand));
    } else if rest.is_empty() {
        list(editor, |autocommand| named_group.is_none_or(|group| autocommand.group == group) && is_meant(autocommand));
    }
    if !rest.is_empty() {
        if names == b"*" {
            bail!("E1155: Cannot define autocommands for ALL events");
        }
        let definition = Definition { action: Action::Command(rest.into()), description: None, is_once, is_nested };
        editor.autocommands.add(&events, &patterns, group, definition, editor.hosts.origin);
    }
    Ok(())
}

fn list(editor: &mut Editor, is_meant: impl Fn(&Autocommand) -> bool) {
    let (mut lines, mut origins, mut previous) = (Vec::new(), Vec::new(), None);
    for autocommand in editor.autocommands.iter().filter(|autocommand| is_meant(autocommand)) {
        let (heading, pattern) = ((autocommand.event, autocommand.group), autocommand.pattern.text());
        if previous.as_ref().is_none_or(|(last, _)| *last != heading) {
            let group = editor.autocommands.group_name(autocommand.group).map(|name| format!("{name}  "));
            lines.push(format!("{}{}", group.unwrap_or_default(), autocommand.event.name()));
        }
        let mut start = format!("    {pattern}");
        if previous.replace((heading, pattern.clone())) == Some((heading, pattern)) {
            start.clear();
        } else if start.len() >= 14 {
            lines.push(std::mem::take(&mut start));
        }
        let action = match &autocommand.definition.action {
            Action::Command(line) => line.clone(),
            Action::Function(function) => function.description(),
        };
        let description = autocommand.definition.description.as_ref().map(|text| format!(" [{text}]"));
        lines.push(format!("{start:14}{action}{}", description.unwrap_or_default()));
        if editor.option(opt::VERBOSE) > 0 {
            origins.push((lines.len(), autocommand.origin));
        }
    }
    for (index, origin) in origins.into_iter().rev() {
        lines.splice(index..index, script::describe_origin(editor, origin));
    }
    message::list(editor, "--- Autocommands ---", lines);
}

/// Chooses the group of the autocommands that follow; `END` chooses none. With `!`, deletes the group.
#[ex_command("aug[roup]", BANG | ARGUMENT | BAR, complete = "augroup")]
fn augroup(editor: &mut Editor, command: &Command) -> Result<()> {
    let (name, store) = (&command.argument, &mut editor.autocommands);
    if command.bang {
        match store.find_group(name) {
            _ if name.is_empty() => bail!("E471: Argument required"),
            None => bail!("E367: No such group: \"{name}\""),
            Some(group) if group == store.current_group => bail!("E936: Cannot delete the current group"),
            Some(group) => store.remove_group(group),
        }
    } else if name.is_empty() {
        let names: String = store.groups().map(|(_, name)| format!("{name}  ")).collect();
        message::list(editor, "", [names]);
    } else {
        store.current_group = if name.eq_ignore_ascii_case(b"END") { GroupId::NONE } else { store.add_group(name) };
    }
    Ok(())
}

/// Fires events for the current buffer or a given name; `:doautoall` does so in every loaded buffer.
#[ex_command("do[autocmd]", ARGUMENT | BAR, complete = "event")]
#[ex_command("doautoa[ll]", ARGUMENT | BAR, complete = "event")]
fn doautocmd(editor: &mut Editor, command: &Command) -> Result<()> {
    let without_modelines = command.argument.strip_prefix(b"<nomodeline>");
    let mut rest = without_modelines.unwrap_or(&command.argument).trim_ascii_start();
    let group = take_group(editor, &mut rest);
    let (names, name) = split_word(rest);
    if names == b"*" {
        bail!("E217: Can't execute autocommands for ALL events");
    }
    let events = if names.is_empty() { Vec::new() } else { parse_events(names, group.is_some())? };
    let fire_all = |editor: &mut Editor| {
        let mut any = false;
        for &event in &events {
            let details = match name {
                [] => Details::buffer(editor, editor.buffer_id()),
                _ if event.matches_files() => Details::file(editor, name),
                _ => Details::named(editor, name),
            };
            any |= super::fire_with(editor, event, Details { group, ..details.forced() });
        }
        if any && without_modelines.is_none() {
            option::modeline::apply(editor);
        }
        Ok(any)
    };
    if command.name == "doautoall" {
        let current = editor.buffer_id();
        for buffer in editor.buffers.ids().into_iter().filter(|&buffer| buffer != current) {
            if editor.buffers.get(buffer).is_some_and(|buffer| buffer.is_loaded) {
                window::with_buffer(editor, buffer, fire_all)?;
            }
        }
    }
    fire_all(editor).map(drop)
}
