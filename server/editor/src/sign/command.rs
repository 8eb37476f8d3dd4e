//! `:sign`.

use super::{Definitions, Filter};
use crate::ex::{self, Command};
use crate::{BufferId, Editor, Error, Result, bail, buffer, ex_command, extmark, message};

/// The words without `=`, and the `key=value` pairs. `file=` takes the rest of the line.
fn parse(mut text: &[u8]) -> (Vec<String>, Vec<(String, String)>) {
    let (mut words, mut pairs) = (Vec::new(), Vec::new());
    while !text.is_empty() {
        let word;
        (word, text) = if text.starts_with(b"file=") { (text, &b""[..]) } else { ex::split_word(text) };
        let word = String::from_utf8_lossy(word).replace("\\ ", " ");
        match word.split_once('=') {
            Some((key, value)) => pairs.push((key.to_owned(), value.to_owned())),
            None => words.push(word),
        }
    }
    (words, pairs)
}

fn list_definitions(editor: &mut Editor, name: Option<&String>) -> Result<()> {
    let names: Vec<String> = name.map_or_else(
        || editor.state::<Definitions>().0.keys().map(|name| name.to_string()).collect(),
        |name| vec![name.clone()],
    );
    let mut lines = Vec::new();
    for name in names {
        let definition = super::definition(editor, &name)?;
        lines.push(
            super::settings(editor, &definition)
                .iter()
                .fold(format!("sign {name}"), |line, (key, value)| format!("{line} {key}={value}")),
        );
    }
    message::list(editor, "", lines);
    Ok(())
}

fn list_placed(editor: &mut Editor, filter: &Filter) -> Result<()> {
    let mut lines = Vec::new();
    for signs in super::find(editor, filter).chunk_by(|first, second| first.buffer == second.buffer) {
        lines.push(format!("Signs for {}:", editor.get_buffer(signs[0].buffer)?.title()));
        for sign in signs {
            let group = Some(extmark::namespace_name(editor, sign.namespace))
                .filter(|name| !name.is_empty())
                .map(|name| format!("  group={name}"));
            let name = sign.name.as_ref().map(|name| format!("  name={name}"));
            let (group, name) = (group.unwrap_or_default(), name.unwrap_or_default());
            lines.push(format!("    line={}  id={}{group}{name}  priority={}", sign.line + 1, sign.id, sign.priority));
        }
    }
    message::list(editor, "--- Signs ---", lines.into_iter().chain([String::new()]));
    Ok(())
}

/// Defines, places, lists and removes signs.
#[ex_command("sig[n]", NEEDS_ARGUMENT, complete = "sign")]
fn sign(editor: &mut Editor, command: &Command) -> Result<()> {
    let (words, pairs) = parse(command.argument.trim_ascii());
    let value = |key: &str| pairs.iter().find(|(other, _)| other == key).map(|(_, value)| value.as_str());
    let name = || words.get(1).ok_or_else(|| Error::new("E156: Missing sign name"));
    let buffer = match (value("buffer"), value("file")) {
        (Some(number), _) => Some(number.parse().ok().map(BufferId).filter(|&id| editor.buffers.get(id).is_some())),
        (_, Some(name)) => Some(buffer::find_by_name(editor, name.as_bytes())),
        _ => None,
    };
    let filter = Filter {
        buffer: buffer
            .map(|buffer| buffer.ok_or_else(|| Error::new(format!("E158: Invalid buffer name: {}", command.argument))))
            .transpose()?,
        group: value("group").unwrap_or_default().into(),
        id: words.get(1).and_then(|id| id.parse().ok()),
        line: value("line").and_then(|line| line.parse::<usize>().ok()?.checked_sub(1)),
    };
    match (words.first().map_or("", String::as_str), value("name")) {
        ("define", _) => super::define(editor, name()?, &pairs),
        ("undefine", _) => super::undefine(editor, name()?),
        ("list", _) => list_definitions(editor, words.get(1)),
        ("place", Some(name)) if filter.id.is_some() => {
            super::place(editor, name, &filter, value("priority").and_then(|it| it.parse().ok())).map(drop)
        }
        ("place", None) if filter.id.is_none() => list_placed(editor, &filter),
        ("jump", None) if filter.id.is_some() => {
            super::jump(editor, &Filter { buffer: filter.buffer.or(Some(editor.buffer_id())), ..filter }).map(drop)
        }
        ("unplace", None) if words.len() > 1 => {
            super::unplace(editor, &filter);
            Ok(())
        }
        ("unplace", None) => {
            let here = super::find(
                editor,
                &Filter { buffer: Some(editor.buffer_id()), line: Some(editor.cursor().line), ..filter },
            );
            let first = here.first().ok_or_else(|| Error::new("E159: Missing sign number"))?;
            extmark::remove(editor, first.buffer, first.namespace, first.id);
            Ok(())
        }
        ("place" | "jump" | "unplace", _) => bail!("E474: Invalid argument"),
        _ => bail!("E160: Unknown sign command: {}", command.argument),
    }
}
