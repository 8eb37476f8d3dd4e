//! `:map`, `:abbreviate` and their kin.

use super::{
    Remap,
    mapping::{self, Mapping, Modes},
    notation::{self, Style},
};
use crate::{Editor, Result, bail, ex::Command, message};

macro_rules! commands {
    ($($run:ident, $help:literal: $($spelling:literal)*;)*) => {$($(
        inventory::submit! {
            crate::ex::Spec {
                spelling: $spelling,
                flags: { use crate::ex::flag::*; BANG | ARGUMENT | BAR | NO_COMMENT },
                address: crate::ex::AddressKind::Lines,
                complete: "mapping",
                end: None,
                help: $help,
                run: $run,
            }
        }
    )*)*};
}

commands! {
    define, "Maps keys in the modes that the name says, or lists the mappings that start with them.":
        "map" "nm[ap]" "vm[ap]" "xm[ap]" "smap" "om[ap]" "im[ap]" "lm[ap]" "cm[ap]" "tma[p]"
        "no[remap]" "nn[oremap]" "vn[oremap]" "xn[oremap]" "snor[emap]" "ono[remap]" "ino[remap]" "ln[oremap]"
        "cno[remap]" "tno[remap]";
    define, "Defines an abbreviation, or lists those that start with a text.":
        "ab[breviate]" "ia[bbrev]" "ca[bbrev]" "norea[bbrev]" "inorea[bbrev]" "cnorea[bbrev]";
    remove, "Removes a mapping or an abbreviation.":
        "unm[ap]" "nun[map]" "vu[nmap]" "xu[nmap]" "sunm[ap]" "ou[nmap]" "iu[nmap]" "lu[nmap]" "cu[nmap]" "tunma[p]"
        "una[bbreviate]" "iuna[bbrev]" "cuna[bbrev]";
    clear, "Removes all mappings or abbreviations of some modes.":
        "mapc[lear]" "nmapc[lear]" "vmapc[lear]" "xmapc[lear]" "smapc[lear]" "omapc[lear]" "imapc[lear]" "lmapc[lear]"
        "cmapc[lear]" "tmapc[lear]" "abc[lear]" "iabc[lear]" "cabc[lear]";
}

/// The modes that a command's name says, and whether it is about abbreviations.
fn subject(command: &Command) -> Result<(Modes, bool)> {
    let is_abbreviation = command.name.contains("ab");
    let has_letter = !["map", "nore", "un", "ab"].iter().any(|start| command.name.starts_with(start));
    let letters = match (has_letter, command.bang) {
        (true, true) => bail!("E477: No ! allowed"),
        (true, false) => &command.name[..1],
        (false, _) if command.bang || is_abbreviation => "!",
        (false, _) => "",
    };
    Ok((Modes::parse(letters).unwrap_or(Modes::empty()), is_abbreviation))
}

/// Splits off the leading `<buffer>` and its kin.
fn take_flags(mut text: &[u8]) -> (Vec<&'static str>, &[u8]) {
    let (names, mut flags) =
        (["<buffer>", "<nowait>", "<silent>", "<special>", "<script>", "<expr>", "<unique>"], Vec::new());
    while let Some(name) = names.into_iter().find(|name| text.starts_with(name.as_bytes())) {
        flags.push(name);
        text = text[name.len()..].trim_ascii_start();
    }
    (flags, text)
}

fn define(editor: &mut Editor, command: &Command) -> Result<()> {
    let ((modes, is_abbreviation), (flags, text)) = (subject(command)?, take_flags(&command.argument));
    let is_end = |&at: &usize| matches!(text[at], b' ' | b'\t') && !text[..at].ends_with(b"\x16");
    let (from, to) = text.split_at((0..text.len()).find(is_end).unwrap_or(text.len()));
    let to = &to[nerve_text::character::indent_length(to)..];
    let remap = match command.name.contains("nore") {
        _ if flags.contains(&"<script>") => Remap::Script,
        true => Remap::No,
        false => Remap::Yes,
    };
    let mapping = Mapping {
        remap,
        is_abbreviation,
        is_expression: flags.contains(&"<expr>"),
        is_silent: flags.contains(&"<silent>"),
        is_nowait: flags.contains(&"<nowait>"),
        buffer: flags.contains(&"<buffer>").then(|| editor.buffer_id()),
        ..Mapping::new(editor, modes, from, to)
    };
    if to.is_empty() {
        list(editor, &mapping);
        return Ok(());
    }
    mapping::add(editor, mapping, flags.contains(&"<unique>"))
}

fn list(editor: &mut Editor, like: &Mapping) {
    let is_meant = |mapping: &&std::rc::Rc<Mapping>| {
        mapping.is_abbreviation == like.is_abbreviation
            && mapping.modes.intersects(like.modes)
            && (like.buffer.is_none() || mapping.buffer.is_some())
            && mapping.from.iter().zip(&like.from).all(|(ours, theirs)| ours == theirs)
    };
    let mut lines = vec![String::new()];
    for mapping in mapping::visible(editor).filter(is_meant).cloned().collect::<Vec<_>>() {
        let to = match &mapping.callback {
            Some(callback) => callback.description().to_string(),
            None if mapping.to.is_empty() => "<Nop>".into(),
            None => {
                let text = notation::describe(&mapping.to, Style::Plain);
                let text = text.strip_prefix(' ').map_or(text.clone(), |rest| format!("<Space>{rest}"));
                text.strip_suffix(' ').map_or(text.clone(), |rest| format!("{rest}<Space>"))
            }
        };
        let (from, local) =
            (notation::describe(&mapping.from, Style::Spaces), if mapping.buffer.is_some() { '@' } else { ' ' });
        lines.push(format!(
            "{:3}{from:11} {}{local}{to}",
            mapping.modes.letters(),
            [' ', '*', '&'][mapping.remap as usize]
        ));
        lines.extend(mapping.description.as_ref().map(|description| format!("{:17}{description}", "")));
        lines.extend(crate::option::last_set(editor, mapping.origin));
    }
    if lines.len() == 1 {
        lines.push(if like.is_abbreviation { "No abbreviation found" } else { "No mapping found" }.into());
    }
    message::list(editor, "", lines);
}

fn remove(editor: &mut Editor, command: &Command) -> Result<()> {
    let ((modes, is_abbreviation), (flags, text)) = (subject(command)?, take_flags(&command.argument));
    let (keys, buffer) = (mapping::parse_side(editor, text), flags.contains(&"<buffer>").then(|| editor.buffer_id()));
    if keys.is_empty() {
        bail!("E474: Invalid argument");
    }
    let is_meant = |mapping: &Mapping| {
        mapping.is_abbreviation == is_abbreviation && (mapping.from == keys || (is_abbreviation && mapping.to == keys))
    };
    match mapping::remove(editor, buffer, modes, is_meant)? {
        true => Ok(()),
        false if is_abbreviation => bail!("E24: No such abbreviation"),
        false => bail!("E31: No such mapping"),
    }
}

fn clear(editor: &mut Editor, command: &Command) -> Result<()> {
    let ((modes, is_abbreviation), (flags, rest)) = (subject(command)?, take_flags(&command.argument));
    if !rest.is_empty() {
        bail!("E474: Invalid argument");
    }
    let buffer = flags.contains(&"<buffer>").then(|| editor.buffer_id());
    mapping::remove(editor, buffer, modes, |mapping| mapping.is_abbreviation == is_abbreviation).map(drop)
}
