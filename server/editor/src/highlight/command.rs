//! `:highlight`, `:colorscheme` and 'background'.

use super::{Chunk, Definition, GroupId, builtin};
use crate::event::{self, Details};
use crate::ex::Command;
use crate::option::OptionChange;
use crate::{Editor, Error, Event, Result, bail, ex_command, hook, message, opt, runtime};

/// The lines that list a group.
fn describe(editor: &Editor, id: GroupId) -> Vec<Vec<Chunk>> {
    let highlights = &editor.highlights;
    let Some(definition) = highlights.definition(0, id) else { return Vec::new() };
    let name = format!("{:14} ", highlights.name(id));
    let indent = " ".repeat(name.len() + 3);
    // Scripts that read the listing expect one line.
    let width = if crate::message::is_captured(editor) { usize::MAX } else { editor.size_option(opt::COLUMNS) };
    let mut lines = vec![vec![Chunk::plain(name), Chunk::new("xxx", id)]];
    for (key, value) in definition.settings() {
        let words = [Chunk::plain(" "), Chunk::new(format!("{key}="), builtin::DIRECTORY), Chunk::plain(value)];
        if lines.last().is_some_and(|line| super::width_of(line) + super::width_of(&words) > width) {
            lines.push(vec![Chunk::plain(&*indent)]);
        }
        lines.last_mut().into_iter().for_each(|line| line.extend(words.clone()));
    }
    if let Some(link) = definition.link {
        lines.extend(definition.has_attributes().then(|| vec![Chunk::plain(indent)]));
        let words = [
            Chunk::plain(" "),
            Chunk::new("links to", builtin::DIRECTORY),
            Chunk::plain(format!(" {}", highlights.name(link))),
        ];
        lines.last_mut().into_iter().for_each(|line| line.extend(words.clone()));
    } else if definition.is_empty() {
        lines[0].extend([Chunk::plain(" "), Chunk::new("cleared", builtin::DIRECTORY)]);
    }
    lines
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn link(editor: &mut Editor, arguments: &str, is_default: bool, force: bool) -> Result<()> {
    let (from, to) = match arguments.split_ascii_whitespace().collect::<Vec<_>>()[..] {
        [from, to] => (editor.highlights.group(from)?, to),
        [] | [_] => bail!("E412: Not enough arguments: \":highlight link {arguments}\""),
        _ => bail!("E413: Too many arguments: \":highlight link {arguments}\""),
    };
    let link = if to == "NONE" { None } else { Some(editor.highlights.group(to)?) };
    let old = editor.highlights.definition(0, from).cloned().unwrap_or_default();
    if link.is_some() && old.has_attributes() && !force && !is_default {
        return if editor.hosts.origin.script == 0 {
            Err(Error::new("E414: Group has settings, highlight link ignored"))
        } else {
            Ok(())
        };
    }
    editor.highlights.define(0, from, Definition { link, is_default: is_default && !force, ..old });
    Ok(())
}

fn set(editor: &mut Editor, id: GroupId, mut settings: &str, is_default: bool) -> Result<()> {
    let normal = editor.highlights.normal();
    let mut definition = editor.highlights.definition(0, id).cloned().unwrap_or_default();
    (definition.link, definition.is_default) = (None, is_default);
    while !settings.is_empty() {
        let (key, rest) = settings.split_at(settings.find(['=', ' ', '\t']).unwrap_or(settings.len()));
        if key.is_empty() {
            bail!("E415: Unexpected equal sign: {settings}");
        } else if key.eq_ignore_ascii_case("none") {
            (definition, settings) = (Definition { is_default, ..Definition::default() }, rest.trim_start());
            continue;
        }
        let Some(rest) = rest.trim_start().strip_prefix('=').map(str::trim_start) else {
            bail!("E416: Missing equal sign: {settings}")
        };
        let (value, rest) = match rest.strip_prefix('\'') {
            Some(quoted) => {
                quoted.split_once('\'').ok_or_else(|| Error::new(format!("E475: Invalid argument: {settings}")))?
            }
            None => split_word(rest),
        };
        if value.is_empty() {
            bail!("E417: Missing argument: {settings}");
        }
        definition.set(key, value, [normal.terminal_foreground, normal.terminal_background])?;
        settings = rest.trim_start();
    }
    editor.highlights.define(0, id, definition);
    Ok(())
}

/// Lists, sets, links and clears highlight groups.
#[ex_command("hi[ghlight]", BANG | ARGUMENT | BAR, complete = "highlight")]
fn highlight(editor: &mut Editor, command: &Command) -> Result<()> {
    let text = command.text();
    let is_short_for = |word: &str, keyword: &str| !word.is_empty() && keyword.starts_with(word);
    let (mut word, mut rest) = split_word(text.trim());
    let is_default = is_short_for(word, "default") && !rest.is_empty();
    if is_default {
        (word, rest) = split_word(rest);
    }
    if is_short_for(word, "link") {
        return link(editor, rest, is_default, command.bang);
    } else if is_short_for(word, "clear") && rest.is_empty() {
        editor.globals.remove("colors_name");
        editor.highlights.reset();
    } else if is_short_for(word, "clear") {
        let id = editor.highlights.group(split_word(rest).0)?;
        editor.highlights.clear(id);
    } else if word.is_empty() {
        let lines = editor.highlights.all().flat_map(|id| describe(editor, id)).collect();
        message::list_chunks(editor, lines);
    } else if rest.is_empty() {
        let Some(id) = editor.highlights.find(word) else { bail!("E411: Highlight group not found: {word}") };
        message::list_chunks(editor, describe(editor, id));
    } else {
        let id = editor.highlights.group(word)?;
        set(editor, id, rest, is_default)?;
    }
    Ok(())
}

/// Whether a colour scheme is being loaded, which may itself set 'background'.
#[derive(Default)]
struct Loading(bool);

/// Returns whether there is a scheme of this name.
fn load(editor: &mut Editor, name: &str) -> Result<bool> {
    if std::mem::replace(&mut editor.state::<Loading>().0, true) {
        return Ok(true);
    }
    event::fire_with(editor, Event::ColorSchemePre, Details::named(editor, name));
    let found = match runtime::source(editor, &format!("colors/{name}.vim colors/{name}.lua"), false) {
        Ok(false) if name == "default" => {
            editor.highlights.reset();
            editor.globals.set("colors_name", name);
            Ok(true)
        }
        found => found,
    };
    editor.state::<Loading>().0 = false;
    if found == Ok(true) {
        event::fire_with(editor, Event::ColorScheme, Details::named(editor, name));
    }
    found
}

fn scheme_name(editor: &Editor) -> Option<String> {
    editor.globals.get("colors_name")?.to_utf8().ok()
}

/// Loads a colour scheme, or shows the name of the one in use.
#[ex_command("colo[rscheme]", ARGUMENT | BAR, complete = "color")]
fn color_scheme(editor: &mut Editor, command: &Command) -> Result<()> {
    let name = command.text();
    if name.is_empty() {
        message::show(editor, scheme_name(editor).unwrap_or("default".into()));
    } else if !load(editor, &name)? {
        bail!("E185: Cannot find color scheme '{name}'");
    }
    Ok(())
}

fn follow_background(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    if change.old != change.new {
        let is_light = &*editor.option(opt::BACKGROUND) == "light";
        editor.highlights.set_background(is_light);
        scheme_name(editor).map(|name| load(editor, &name)).transpose()?;
    }
    Ok(())
}

hook!(OptionSet(opt::BACKGROUND.id, follow_background));
