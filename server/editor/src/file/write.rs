//! Writing a buffer, with the checks and events around it.

use super::{OnDisk, Stamp, format::Format, save};
use crate::{
    BufferId, Editor, Error, Event, Position, Result, bail, buffer, event, ex::FileOptions, message, opt, option, path,
    window,
};
use bstr::{BString, ByteSlice};
use std::{cell::Cell, ops::Range, path::Path};

/// One write of the current buffer.
#[derive(Default)]
pub(super) struct Writing {
    /// Empty for the buffer's own file.
    pub name: BString,
    /// None for all.
    pub lines: Option<Range<usize>>,
    pub appends: bool,
    pub force: bool,
    pub options: FileOptions,
}

/// Writes a buffer to its own file, as `:write` does.
pub fn write_buffer(editor: &mut Editor, id: BufferId, force: bool) -> Result<()> {
    window::with_buffer(editor, id, |editor| write(editor, Writing { force, ..Writing::default() }))
}

/// Fails with `error`, unless the user is to be asked and agrees.
fn refuse(editor: &mut Editor, question: String, error: &str) -> Result<()> {
    if !(editor.option(opt::CONFIRM) || editor.modifiers.confirm) {
        bail!("{error}");
    }
    if message::confirm(editor, question, "&Yes\n&No", 2) == 1 { Ok(()) } else { Err(Error::Failed) }
}

fn check(editor: &mut Editor, writing: &Writing, path: &Path, is_own: bool) -> Result<()> {
    let buffer = editor.buffer();
    if !editor.option(opt::WRITE) {
        bail!("E142: File not written: Writing is disabled by 'write' option");
    } else if is_own && buffer.is_never_written() {
        bail!("E382: Cannot write, 'buftype' option is set");
    } else if is_own && buffer.name().is_empty() {
        bail!("E32: No file name");
    } else if writing.force {
        return Ok(());
    }
    let is_foreign =
        !is_own || buffer.states.get::<OnDisk>().is_none_or(|disk| disk.is_foreign || disk.synced.is_none());
    if is_own && buffer.option(opt::READONLY) {
        let question = format!("'readonly' option is set for \"{}\".\nDo you wish to write anyway?", buffer.title());
        refuse(editor, question, "E45: 'readonly' option is set (add ! to override)")?;
    } else if is_own && writing.lines.is_some() && !writing.appends {
        refuse(editor, "Write partial file?".into(), "E140: Use ! to write partial buffer")?;
    } else if is_foreign
        && !writing.appends
        && !editor.option(opt::WRITEANY)
        && path.is_file()
        && &*buffer.option(opt::BUFTYPE) != "acwrite"
    {
        refuse(
            editor,
            format!("Overwrite existing file \"{}\"?", path.display()),
            "E13: File exists (add ! to override)",
        )?;
    }
    Ok(())
}

fn confirm_newer(editor: &mut Editor, path: &Path) -> Result<()> {
    let synced = editor.buffer().states.get::<OnDisk>().and_then(|disk| disk.synced);
    if synced
        .zip(Stamp::of(path))
        .is_none_or(|(synced, now)| (synced.modified, synced.size) == (now.modified, now.size))
    {
        return Ok(());
    }
    let question = "WARNING: The file has been changed since reading it!!!\nDo you really want to write to it?";
    if message::confirm(editor, question, "&Yes\n&No", 2) == 1 {
        return Ok(());
    }
    bail!("E949: File changed since reading it; not written (add ! to override)")
}

pub(super) fn write(editor: &mut Editor, mut writing: Writing) -> Result<()> {
    let id = editor.buffer_id();
    let named = buffer::find_by_name(editor, &writing.name);
    let mut is_own = writing.name.is_empty() || named == Some(id);
    if !is_own && named.is_some_and(|other| editor.buffers.get(other).is_some_and(|other| other.is_loaded)) {
        bail!("E139: File is loaded in another buffer");
    }
    let mut path =
        if is_own { editor.buffer().path().to_owned() } else { path::absolute(path::from_bytes(&writing.name)) };
    check(editor, &writing, &path, is_own)?;
    let is_whole = writing.lines.is_none() && !writing.appends;
    if !is_own
        && is_whole
        && editor.is_vi_like('F')
        && editor.buffer().name().is_empty()
        && !editor.buffer().is_scratch()
    {
        buffer::rename(editor, id, &writing.name)?;
        is_own = true;
    } else if !is_own && editor.is_vi_like('A') && !editor.modifiers.keep_alternate {
        editor.window_mut().alternate = Some(buffer::add(editor, &writing.name, false));
    }
    let [by_command, before, after] = match (writing.appends, is_whole) {
        (true, _) => [Event::FileAppendCmd, Event::FileAppendPre, Event::FileAppendPost],
        (_, true) => [Event::BufWriteCmd, Event::BufWritePre, Event::BufWritePost],
        _ => [Event::FileWriteCmd, Event::FileWritePre, Event::FileWritePost],
    };
    let details = if is_own { event::Details::buffer(editor, id) } else { event::Details::file(editor, &writing.name) };
    let (count, changed) = (editor.text().line_count(), ['[', ']'].map(|name| editor.buffer().marks.get(name)));
    let lines = writing.lines.clone().unwrap_or(0..count);
    editor.buffer_mut().marks.set_changed(Position::line_start(lines.start), Position::line_start(lines.end - 1));
    editor.set_vim_variable("cmdbang", i64::from(writing.force));
    super::publish_options(editor, &writing.options);
    if event::fire_with(editor, by_command, details.clone()) {
        return Ok(());
    } else if is_own && &*editor.option(opt::BUFTYPE) == "acwrite" {
        bail!("E676: No matching autocommands for buftype=acwrite buffer");
    }
    event::fire_with(editor, before, details.clone());
    editor.errors.take_caught()?;
    if editor.buffer_id() != id || !editor.buffer().is_loaded {
        bail!("E203: Autocommands deleted or unloaded buffer to be written");
    }
    if let (true, [Some(first), Some(last)]) = (editor.modifiers.lock_marks, changed) {
        editor.buffer_mut().marks.set_changed(first, last);
    }
    if is_own {
        path = editor.buffer().path().to_owned();
    }
    if is_own && !writing.force {
        confirm_newer(editor, &path)?;
    }
    writing.lines =
        writing.lines.map(|lines| lines.start..(lines.end + editor.text().line_count()).saturating_sub(count));
    store(editor, &writing, &path, &details.file)?;
    let (counts_as_saved, stays_read_only) = (is_own || editor.is_vi_like('+'), editor.is_vi_like('Z'));
    let buffer = editor.buffer_mut();
    if is_own {
        super::note_synced(buffer, Stamp::of(&path));
    }
    if counts_as_saved && is_whole {
        if buffer.option(opt::MODIFIED) {
            buffer.tick();
        }
        buffer.options.store(opt::MODIFIED, false);
        if is_own && !stays_read_only {
            buffer.options.store(opt::READONLY, false);
        }
        buffer.history.mark_written();
    }
    event::fire_with(editor, after, details);
    Ok(())
}

/// Keeps a copy of the old file, as 'backup' asks.
fn back_up(editor: &Editor, path: &Path) -> Result<()> {
    if !editor.option(opt::BACKUP) || is_backup_skipped(editor, path) || !path.is_file() {
        return Ok(());
    }
    let copy_into = |folder: String| {
        let name = if folder.ends_with("//") {
            path::bytes(path).replace("/", "%")
        } else {
            path.file_name()?.as_encoded_bytes().into()
        };
        let folder = path.parent()?.join(folder);
        std::fs::create_dir_all(&folder).ok()?;
        std::fs::copy(path, folder.join(path::from_bytes(&[&name, editor.option(opt::BACKUPEXT).as_bytes()].concat())))
            .ok()
    };
    match option::items(&editor.option(opt::BACKUPDIR)).find_map(copy_into) {
        Some(_) => Ok(()),
        None => bail!("E510: Can't make backup file (add ! to override)"),
    }
}

/// Keeps the oldest version of a file under the name that 'patchmode' gives; an empty file if there was none.
fn keep_original(editor: &Editor, path: &Path) -> Result<()> {
    let suffix = editor.option(opt::PATCHMODE);
    let name = [path::bytes(path), suffix.as_bytes()].concat();
    let original = path::from_bytes(&name);
    if suffix.is_empty() || is_backup_skipped(editor, path) || original.symlink_metadata().is_ok() {
        return Ok(());
    }
    let kept = if path.is_file() { std::fs::copy(path, original).map(drop) } else { std::fs::write(original, "") };
    kept.or_else(|error| bail!("E205: Patchmode: can't save original file: {}", save::describe(&error)))
}

fn is_backup_skipped(editor: &Editor, path: &Path) -> bool {
    option::items(&editor.option(opt::BACKUPSKIP))
        .any(|glob| path::Glob::new(glob.as_bytes()).matches(path::bytes(path)))
}

fn store(editor: &mut Editor, writing: &Writing, path: &Path, shown: &[u8]) -> Result<()> {
    if path.is_dir() {
        bail!("{}: \"{}\" is a directory", if writing.name.is_empty() { "E502" } else { "E17" }, shown.as_bstr());
    } else if writing.appends && !writing.force && !path.exists() {
        bail!("E212: Can't open file for writing: no such file or directory");
    }
    keep_original(editor, path)?;
    if let (true, Some(folder)) = (writing.options.makes_parents, path.parent()) {
        std::fs::create_dir_all(folder)
            .or_else(|error| bail!("E739: Cannot create directory {}: {}", folder.display(), save::describe(&error)))?;
    }
    back_up(editor, path).or_else(|error| if writing.force { Ok(()) } else { Err(error) })?;
    let (buffer, is_new, size) = (editor.buffer(), !path.exists(), Cell::new(0));
    let mut format = Format::of(buffer);
    format.encoding = writing.options.encoding.clone().unwrap_or(format.encoding);
    format.line_ends = writing.options.format.clone().unwrap_or(format.line_ends);
    format.has_mark &= !writing.appends || is_new;
    let lines = if buffer.is_empty { 0..0 } else { writing.lines.clone().unwrap_or(0..buffer.text().line_count()) };
    let contents = |write: &mut dyn FnMut(&[u8]) -> Result<()>| {
        size.set(0);
        format.encode(buffer.text(), lines.clone(), |bytes| {
            write(bytes).map(|()| size.update(|size| size + bytes.len()))
        })?;
        if buffer.option(opt::ENDOFFILE) && !buffer.option(opt::FIXENDOFLINE) { write(b"\x1a") } else { Ok(()) }
    };
    let keeps_inode = option::has_item(&editor.option(opt::BACKUPCOPY), "yes");
    save::save(
        path,
        &contents,
        save::Saving { appends: writing.appends, keeps_inode, syncs: editor.option(opt::FSYNC), force: writing.force },
    )?;
    if !editor.option(opt::SHORTMESS).contains('W') {
        let remarks = format!("{}{}", if is_new { "[New]" } else { "" }, format.remarks());
        let (space, verb) =
            (if remarks.is_empty() { "" } else { " " }, if writing.appends { "appended" } else { "written" });
        let name = path::with_tilde(shown);
        message::about(editor, "bufwrite");
        message::status(
            editor,
            format!("\"{}\" {remarks}{space}{}L, {}B {verb}", name.as_bstr(), lines.len(), size.get()),
        );
    }
    Ok(())
}
