//! Reading a file into a buffer.

use super::{
    Stamp,
    format::{self, Candidates, Format},
    save,
};
use crate::{
    Editor, Edits, Error, Event, Position, Result, Rope, edit, event, ex::FileOptions, message, normal::cursor, opt,
    option, path,
};
use std::{fs::File, io, os::unix::fs::PermissionsExt, path::Path};

pub(super) fn decode(
    editor: &Editor,
    source: impl io::Read,
    options: &FileOptions,
) -> io::Result<(Option<Rope>, Format)> {
    let or_own = |list: option::Text, own| if list.is_empty() { editor.option(own) } else { list };
    let encodings = or_own(editor.option(opt::FILEENCODINGS), opt::FILEENCODING);
    let line_ends = or_own(editor.option(opt::FILEFORMATS), opt::FILEFORMAT);
    let is_binary = options.binary.unwrap_or(editor.option(opt::BINARY));
    let candidates = Candidates {
        encodings: options.encoding.as_deref().unwrap_or(if is_binary { "" } else { &encodings }),
        line_ends: options.format.as_deref().unwrap_or(if is_binary { "unix" } else { &line_ends }),
    };
    format::decode(source, &candidates)
}

fn is_read_only(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o222 == 0)
        || rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_err()
}

/// What the current buffer's file holds.
enum Found {
    Text(Option<Rope>),
    NoFile,
    Folder,
}

/// Reads the current buffer's file, and sets the options that describe it.
fn read_file(editor: &mut Editor, options: &FileOptions) -> Result<Found> {
    let path = editor.buffer().path().to_owned();
    let stamp = Stamp::of(&path);
    if path.is_dir() {
        return Ok(Found::Folder);
    }
    let read = File::open(&path).and_then(|file| decode(editor, file, options));
    let buffer = editor.buffer_mut();
    options.binary.into_iter().for_each(|is_binary| buffer.options.store(opt::BINARY, is_binary));
    match read {
        Ok((text, format)) => {
            super::note_synced(buffer, stamp);
            format.store(buffer);
            if is_read_only(&path) {
                buffer.options.store(opt::READONLY, true);
            }
            let is_guessed =
                options.encoding.is_none() && option::has_item(&editor.option(opt::FILEENCODINGS), "detect");
            if let Some(wanted) = options.encoding.as_ref().filter(|_| format.encoding.is_empty()) {
                message::warn(editor, format!("The file cannot be read as {wanted}; its bytes are shown as they are"));
            } else if is_guessed && !format.has_mark && !matches!(&*format.encoding, "" | "utf-8") {
                let (name, encoding) = (editor.buffer().title(), &format.encoding);
                message::status(editor, format!("\"{name}\" is read as {encoding}; :edit ++enc=NAME chooses another"));
            } else if !editor.option(opt::SHORTMESS).contains('F') {
                let (lines, size) = (text.as_ref().map_or(0, Rope::line_count), stamp.map_or(0, |stamp| stamp.size));
                let remarks = format.remarks() + if format.remarks().is_empty() { "" } else { " " };
                message::status(editor, format!("\"{}\" {remarks}{lines}L, {size}B", editor.buffer().title()));
            }
            Ok(Found::Text(text))
        }
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            for (option, wanted) in [(opt::FILEFORMAT, &options.format), (opt::FILEENCODING, &options.encoding)] {
                wanted.iter().for_each(|wanted| buffer.options.store(option, wanted.as_str()));
            }
            super::note_synced(buffer, None);
            Ok(Found::NoFile)
        }
        Err(error) => {
            // The buffer does not hold the file's text, so it must not be written over the file unasked.
            super::note_renamed(buffer);
            buffer.options.store(opt::READONLY, true);
            Err(Error::new(format!("E484: Can't open file {}: {}", buffer.title(), save::describe(&error))))
        }
    }
}

/// Lets BufReadCmd fill the current buffer; false if none does.
fn read_by_autocommand(editor: &mut Editor, options: &FileOptions) -> bool {
    super::publish_options(editor, options);
    let id = editor.buffer_id();
    let details = event::Details::buffer(editor, id);
    if event::matching(editor, Event::BufReadCmd, &details).is_empty() {
        return false;
    }
    edit::reset(editor, id, None);
    event::fire_with(editor, Event::BufReadCmd, details);
    if let Some(buffer) = editor.buffers.get_mut(id) {
        buffer.options.store(opt::MODIFIED, false);
        buffer.history = Default::default();
    }
    true
}

fn has_file(editor: &Editor) -> bool {
    let buffer = editor.buffer();
    !buffer.name().is_empty()
        && !path::is_url(buffer.name())
        && matches!(&*buffer.option(opt::BUFTYPE), "" | "help" | "nowrite" | "acwrite")
}

fn finish(editor: &mut Editor, found: &Found) {
    let last = editor.text().last_line();
    editor.buffer_mut().marks.set_changed(Position::default(), Position::line_start(last));
    match found {
        Found::Text(_) => _ = event::fire(editor, Event::BufReadPost),
        Found::NoFile => _ = event::fire(editor, Event::BufNewFile),
        Found::Folder => {}
    }
    option::modeline::apply(editor);
}

/// Loads the current buffer, which is not loaded, with the events of reading.
pub fn load_current(editor: &mut Editor, options: &FileOptions) -> Result<()> {
    let id = editor.buffer_id();
    editor.buffer_mut().is_loaded = true;
    if editor.buffer().name().is_empty() || read_by_autocommand(editor, options) || !has_file(editor) {
        return Ok(());
    }
    if editor.buffer().path().is_file() {
        event::fire(editor, Event::BufReadPre);
    }
    if editor.buffer_id() != id {
        crate::bail!("E201: *ReadPre autocommands must not change current buffer");
    }
    let found = read_file(editor, options)?;
    if let Found::Text(text) = &found {
        edit::reset(editor, id, text.clone());
    }
    let left_at = editor.buffer().marks.get('"').unwrap_or_default();
    editor.set_cursor(left_at);
    if editor.option(opt::STARTOFLINE) || editor.buffer().visits.is_empty() {
        cursor::to_first_non_blank(editor, left_at.line);
    }
    finish(editor, &found);
    Ok(())
}

/// `:edit` of the current buffer.
pub fn reload_current(editor: &mut Editor, options: &FileOptions) -> Result<()> {
    let id = editor.buffer_id();
    if editor.buffer().is_loaded && &*editor.option(opt::BUFTYPE) != "terminal" {
        event::fire(editor, Event::BufUnload);
    }
    if editor.buffer_id() != id {
        crate::bail!("E143: Autocommands unexpectedly deleted new buffer");
    }
    if editor.buffer().is_loaded && !read_by_autocommand(editor, options) && has_file(editor) {
        editor.buffer_mut().options.store(opt::READONLY, false);
        replace_from_disk(editor, options)?;
    }
    crate::buffer::enter(editor, options)
}

/// Makes the current buffer hold what its file holds, as one change that can be undone.
pub(super) fn replace_from_disk(editor: &mut Editor, options: &FileOptions) -> Result<()> {
    let (id, cursor) = (editor.buffer_id(), editor.cursor());
    event::fire(editor, Event::BufReadPre);
    if editor.buffer_id() != id {
        crate::bail!("E201: *ReadPre autocommands must not change current buffer");
    }
    let found = read_file(editor, options)?;
    let new = if let Found::Text(text) = &found { text.clone() } else { None };
    let old = editor.text();
    let (old_count, new_count) = (old.line_count(), new.as_ref().map_or(0, Rope::line_count));
    let text = new.unwrap_or_default();
    let is_same = |pair: &(&[u8], &[u8])| pair.0 == pair.1;
    let head = old.lines(0..old_count).zip(text.lines(0..new_count)).take_while(is_same).count();
    let tail = old.lines(head..old_count).rev().zip(text.lines(head..new_count).rev()).take_while(is_same).count();
    if head < old_count.max(new_count) || editor.buffer().is_empty {
        let start = Position::line_start(head);
        let edits = Edits::single(
            start,
            Position::line_start(old_count - tail),
            &text.slice(start, Position::line_start(new_count - tail)),
        );
        let settings = [opt::MODIFIABLE, opt::READONLY].map(|key| (key, editor.option(key)));
        let buffer = editor.buffer_mut();
        buffer.history.close_step();
        buffer.options.store(opt::MODIFIABLE, true);
        buffer.options.store(opt::READONLY, false);
        let applied = edit::apply(editor, id, edits);
        settings.into_iter().for_each(|(key, value)| editor.buffer_mut().options.store(key, value));
        applied?;
    }
    let buffer = editor.buffer_mut();
    buffer.is_empty = new_count == 0;
    buffer.options.store(opt::MODIFIED, false);
    buffer.history.close_step();
    buffer.history.saved_state = Some(buffer.history.tree.current());
    editor.set_cursor(cursor);
    cursor::settle(editor);
    finish(editor, &found);
    Ok(())
}

/// Fills the current buffer from a stream, as `nerve -` does.
pub fn read_standard_input(editor: &mut Editor, source: impl io::Read) -> Result<()> {
    event::fire(editor, Event::StdinReadPre);
    let read = decode(editor, source, &FileOptions::default());
    let (text, format) =
        read.map_err(|error| Error::new(format!("E484: Can't read standard input: {}", save::describe(&error))))?;
    format.store(editor.buffer_mut());
    let has_text = text.is_some();
    edit::reset(editor, editor.buffer_id(), text);
    editor.buffer_mut().options.store(opt::MODIFIED, has_text);
    event::fire(editor, Event::StdinReadPost);
    Ok(())
}
