//! Finding, adding and renaming buffers.

use super::{Buffer, BufferId};
use crate::{Editor, Event, Result, bail, event, hook, opt, option::OptionChange, path};
use bstr::ByteSlice;
use nerve_text::CharacterSet;
use std::os::unix::fs::MetadataExt;

/// The buffer of a file, under this name or another name of the same file.
pub fn find_by_name(editor: &Editor, name: &[u8]) -> Option<BufferId> {
    if name.is_empty() {
        return None;
    }
    let full = path::absolute(path::from_bytes(name));
    let identity = |path: &std::path::Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    let same_file = || {
        let wanted = identity(&full)?;
        let is_same = |buffer: &&Buffer| {
            crate::file::known_identity(buffer) == Some(wanted) && identity(buffer.path()) == Some(wanted)
        };
        editor.buffers.iter().find(is_same)
    };
    editor.buffers.iter().find(|buffer| buffer.path() == full).or_else(same_file).map(|buffer| buffer.id)
}

/// The buffer that `bufnr()` and `:buffer` mean by a pattern: a whole name first, then a start, an end or any part,
/// and listed buffers before the others.
pub fn find_by_pattern(editor: &Editor, pattern: &[u8]) -> Result<BufferId> {
    match pattern {
        b"" | b"%" => return Ok(editor.buffer_id()),
        b"#" => return alternate(editor),
        _ => {}
    }
    let expanded = path::expand_variables(pattern);
    let is_named = |buffer: &&Buffer| buffer.name() == pattern || buffer.full_name() == expanded;
    if let Some(buffer) = editor.buffers.iter().find(is_named) {
        return Ok(buffer.id);
    }
    let (inner, before) = expanded.strip_prefix(b"^").map_or((&**expanded, "*"), |inner| (inner, ""));
    let (inner, after) = inner.strip_suffix(b"$").map_or((inner, "*"), |inner| (inner, ""));
    for listed_only in [true, false] {
        let mut is_ambiguous = false;
        for (before, after) in [("", ""), ("", after), (before, ""), (before, after)] {
            let glob = path::Glob::new(&[before.as_bytes(), inner, after.as_bytes()].concat());
            let matches = |buffer: &&Buffer| {
                (buffer.is_listed() || !listed_only)
                    && !buffer.name().is_empty()
                    && (glob.matches(buffer.name()) || glob.matches(buffer.full_name()))
            };
            match editor.buffers.iter().filter(matches).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(only.id),
                _ => is_ambiguous = true,
            }
        }
        if is_ambiguous {
            bail!("E93: More than one match for {}", pattern.as_bstr());
        }
    }
    bail!("E94: No matching buffer for {}", pattern.as_bstr())
}

/// `#`
pub fn alternate(editor: &Editor) -> Result<BufferId> {
    match editor.window().alternate.filter(|&id| editor.buffers.get(id).is_some()) {
        Some(id) => Ok(id),
        None => bail!("E23: No alternate file"),
    }
}

/// The buffer of `name`, added unloaded if there is none. An empty name always adds one.
pub fn add(editor: &mut Editor, name: &[u8], is_listed: bool) -> BufferId {
    if let Some(id) = find_by_name(editor, name) {
        if is_listed {
            set_listed(editor, id, true);
        }
        return id;
    }
    let buffer = editor.buffers.add(&editor.options);
    buffer.store_name(name);
    buffer.options.store(opt::BUFLISTED, is_listed);
    let id = buffer.id;
    event::fire_for(editor, Event::BufNew, id);
    if is_listed {
        event::fire_for(editor, Event::BufAdd, id);
    }
    id
}

pub fn set_listed(editor: &mut Editor, id: BufferId, is_listed: bool) {
    if let Some(buffer) = editor.buffers.get_mut(id).filter(|buffer| buffer.is_listed() != is_listed) {
        buffer.options.store(opt::BUFLISTED, is_listed);
        event::fire_for(editor, if is_listed { Event::BufAdd } else { Event::BufDelete }, id);
    }
}

/// Gives a buffer another name, as `:file` does. The old name becomes an unlisted buffer.
pub fn rename(editor: &mut Editor, id: BufferId, name: &[u8]) -> Result<()> {
    // No file's name has a NUL, so it ends there.
    let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
    event::fire_for(editor, Event::BufFilePre, id);
    if let Some(other) = find_by_name(editor, name).filter(|&other| other != id) {
        if editor.get_buffer(other)?.is_loaded {
            bail!("E95: Buffer with this name already exists");
        }
        super::dispose(editor, other, super::Disposal::Wipe, true)?;
    }
    let buffer = editor.get_buffer_mut(id)?;
    let old_name = buffer.name().to_vec();
    buffer.store_name(name);
    crate::file::note_renamed(buffer);
    if !old_name.is_empty() && find_by_name(editor, &old_name).is_none() {
        let old = add(editor, &old_name, false);
        let visit = super::Visit { window: editor.window_id(), cursor: editor.cursor(), options: None };
        editor.get_buffer_mut(old)?.visits.push(visit);
        if !editor.modifiers.keep_alternate && editor.buffer_id() == id {
            editor.window_mut().alternate = Some(old);
        }
    }
    event::fire_for(editor, Event::BufFilePost, id);
    Ok(())
}

fn follow_option(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let id = change.target.buffer;
    let Some(buffer) = editor.buffers.get_mut(id).filter(|_| change.target.reach != crate::option::Reach::Global)
    else {
        return Ok(());
    };
    match change.id.spec().name {
        "iskeyword" => {
            buffer.keywords = CharacterSet::parse(buffer.option(opt::ISKEYWORD).as_bytes()).unwrap_or_default()
        }
        "undolevels" => buffer.history.close_step(),
        "modified" if buffer.option(opt::MODIFIED) => buffer.history.saved_state = None,
        "modified" => buffer.history.saved_state = Some(buffer.history.tree.current()),
        _ if change.old == change.new => {}
        "buflisted" => {
            let event = if buffer.is_listed() { Event::BufAdd } else { Event::BufDelete };
            event::fire_for(editor, event, id);
        }
        _ if buffer.is_loaded && !buffer.is_empty => {
            buffer.options.store(opt::MODIFIED, true);
            buffer.history.saved_state = None;
        }
        _ => {}
    }
    Ok(())
}

hook!(OptionSet(opt::ISKEYWORD.id, follow_option));
hook!(OptionSet(opt::UNDOLEVELS.id, follow_option));
hook!(OptionSet(opt::MODIFIED.id, follow_option));
hook!(OptionSet(opt::BUFLISTED.id, follow_option));
hook!(OptionSet(opt::FILEFORMAT.id, follow_option));
hook!(OptionSet(opt::FILEENCODING.id, follow_option));
hook!(OptionSet(opt::BOMB.id, follow_option));

/// Fires FileType or Syntax in the buffer whose option was set.
fn announce_type(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let crate::option::OptionValue::Text(name) = &change.new else { return Ok(()) };
    let event = if change.id == opt::FILETYPE.id { Event::FileType } else { Event::Syntax };
    if change.target.reach == crate::option::Reach::Global || !event::is_heard(editor, event) {
        return Ok(());
    }
    crate::window::with_buffer(editor, change.target.buffer, |editor| {
        let is_forced = change.old != change.new || event::current(editor).is_none_or(|(running, _)| running != event);
        let details = event::Details::buffer(editor, editor.buffer_id());
        event::fire_with(editor, event, event::Details { matched: (**name).into(), is_forced, ..details });
        Ok(())
    })
}

hook!(OptionSet(opt::FILETYPE.id, announce_type));
hook!(OptionSet(opt::SYNTAX.id, announce_type));
