//! 'undofile': a buffer's undo tree on disk.
//!
//! The first frame holds the text's hash and the tree's outline; each later one holds a step.

use super::frame::{self, Reader};
use crate::{
    BufferId, Editor, Event, Result, bail,
    edit::undo::{History, Record, Step},
    event::Details,
    ex::Command,
    ex_command, hook, message, opt, option, path,
};
use bstr::ByteSlice;
use nerve_text::undo_tree::{Node, Outline, UndoTree};
use std::path::{Path, PathBuf};

const MAGIC: &[u8] = b"nerve undo 1\n";

/// The undo file of a file. Its name differs from Neovim's, so that both can share a folder.
pub fn path_for(editor: &Editor, file: &Path) -> Option<PathBuf> {
    let folder = option::items(&editor.option(opt::UNDODIR)).next()?;
    if folder == "." {
        return Some(file.with_file_name(format!(".{}.nerve-undo", file.file_name()?.display())));
    }
    let name = path::bytes(file).replace("/", "%");
    // File systems allow 255 bytes.
    let name = if name.len() > 240 {
        [super::journal::prefix(&name).as_bytes(), &name[name.len() - 200..]].concat()
    } else {
        name
    };
    Some(Path::new(&folder).join(path::from_bytes(&[&name[..], b".nerve-undo"].concat())))
}

fn write(editor: &Editor, id: BufferId, path: &Path) -> Result<()> {
    let (buffer, mut bytes) = (editor.get_buffer(id)?, MAGIC.to_vec());
    let (history, Outline { first, last, root, root_redo, current }) = (&buffer.history, buffer.history.tree.outline());
    frame::push(&mut bytes, |writer| {
        let numbers = [first, last, root, root_redo.unwrap_or(0), current, history.writes, history.tree.iter().count()];
        numbers.into_iter().fold(writer.bytes(&frame::hash_of(buffer.text())), |writer, number| writer.number(number));
    });
    for (state, Node { parent, redo, step }) in history.tree.iter() {
        frame::push(&mut bytes, |writer| {
            let numbers =
                [state, *parent, redo.unwrap_or(0), step.time as usize, step.write.unwrap_or(0), step.records.len()];
            numbers.into_iter().fold(writer.position(step.cursor), |writer, number| writer.number(number));
            step.records.iter().for_each(|record| _ = writer.number(record.empties.into()).edits(&record.edits));
        });
    }
    super::save_privately(path, &bytes)
}

fn numbers<const N: usize>(reader: &mut Reader<'_>) -> Option<[usize; N]> {
    (0..N).map(|_| reader.number()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn parse<'a>(mut frames: impl Iterator<Item = Reader<'a>>) -> Option<(&'a [u8], History)> {
    let unless_zero = |number: usize| (number > 0).then_some(number);
    let mut head = frames.next()?;
    let (hash, [first, last, root, root_redo, current, writes, count]) = (head.bytes()?, numbers(&mut head)?);
    let node = |_| {
        let mut frame = frames.next()?;
        let (cursor, [state, parent, redo, time, write, records]) = (frame.position()?, numbers(&mut frame)?);
        let record = |_| Some(Record { empties: frame.number()? != 0, edits: frame.edits()?, saved: None });
        let step = Step {
            records: (0..records).map(record).collect::<Option<_>>()?,
            cursor,
            time: time as i64,
            write: unless_zero(write),
            ..Step::default()
        };
        Some((state, Node { parent, redo: unless_zero(redo), step }))
    };
    let nodes = (0..count).map(node).collect::<Option<_>>()?;
    let mut history = History::default();
    history.tree =
        UndoTree::from_parts(Outline { first, last, root, root_redo: unless_zero(root_redo), current }, nodes)?;
    (history.saved_state, history.writes) = (Some(current), writes);
    Some((hash, history))
}

/// Takes on the history in a file; false if that belongs to other text.
fn read(editor: &mut Editor, id: BufferId, bytes: &[u8]) -> Result<bool, &'static str> {
    let (hash, history) = parse(frame::frames(bytes, MAGIC)?).ok_or("is damaged")?;
    let buffer = editor.buffers.get_mut(id).filter(|buffer| frame::hash_of(buffer.text()) == hash);
    Ok(buffer.map(|buffer| buffer.history = history).is_some())
}

fn own_path(editor: &Editor, details: &Details) -> Option<PathBuf> {
    let buffer =
        editor.buffers.get(details.buffer).filter(|buffer| buffer.option(opt::UNDOFILE) && !buffer.is_modified())?;
    path_for(editor, buffer.path()).filter(|_| buffer.full_name() == details.matched)
}

fn after_write(editor: &mut Editor, details: &Details) {
    if let Some(Err(error)) = own_path(editor, details).map(|path| write(editor, details.buffer, &path)) {
        message::warn(editor, format!("E828: Cannot write the undo file: {error}"));
    }
}

fn after_read(editor: &mut Editor, details: &Details) {
    let is_fresh = editor.buffers.get(details.buffer).is_some_and(|buffer| buffer.history.tree.last() == 0);
    let Some((bytes, path)) =
        own_path(editor, details).filter(|_| is_fresh).and_then(|path| Some((std::fs::read(&path).ok()?, path)))
    else {
        return;
    };
    if let Err(reason) = read(editor, details.buffer, &bytes) {
        super::set_aside(editor, &path, reason);
    }
}

hook!(Fired(Event::BufWritePost, after_write));
hook!(Fired(Event::BufReadPost, after_read));

/// Writes the undo history to a file. Without `!`, only an undo file is overwritten.
#[ex_command("wu[ndo]", BANG | FILE | NEEDS_ARGUMENT, complete = "file")]
fn wundo(editor: &mut Editor, command: &Command) -> Result<()> {
    let path = path::from_bytes(&command.argument);
    if !command.bang && std::fs::read(path).is_ok_and(|old| !old.is_empty() && !old.starts_with(MAGIC)) {
        bail!("E828: Will not overwrite, this is not an undo file: {}", command.argument);
    }
    editor.buffer_mut().history.close_step();
    write(editor, editor.buffer_id(), path)
}

/// Reads the undo history from a file.
#[ex_command("rund[o]", FILE | NEEDS_ARGUMENT, complete = "file")]
fn rundo(editor: &mut Editor, command: &Command) -> Result<()> {
    let Ok(bytes) = std::fs::read(path::from_bytes(&command.argument)) else {
        bail!("E822: Cannot open undo file for reading: {}", command.argument)
    };
    match read(editor, editor.buffer_id(), &bytes) {
        Ok(true) => {}
        Ok(false) => message::warn(editor, "File contents changed, cannot use undo info"),
        Err(reason) => bail!("E823: Not an undo file: {} {reason}", command.argument),
    }
    Ok(())
}
