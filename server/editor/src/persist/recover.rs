//! Bringing text back from the journals that a crash left.

use super::journal;
use crate::{
    BufferId, Editor, Event, Position, Result, Rope, bail, buffer, edit, edit::undo, ex::Command, ex_command, hook,
    message, ui,
};
use bstr::{BString, ByteSlice};
use std::{fs, io::Read, path::PathBuf, time::SystemTime};

struct Orphan {
    path: PathBuf,
    name: BString,
    text: Rope,
    time: SystemTime,
}

impl Orphan {
    fn age(&self) -> String {
        undo::describe_time(undo::now() - self.time.elapsed().map_or(0, |age| age.as_secs() as i64))
    }
}

/// The journals that no running editor holds, of one file or of all, newest first.
fn orphans(editor: &mut Editor, full_name: Option<&[u8]>) -> Vec<Orphan> {
    let (prefix, mut found) = (full_name.map(journal::prefix).unwrap_or_default(), Vec::new());
    for entry in journal::folder().read_dir().into_iter().flatten().flatten() {
        let (path, mut bytes) = (entry.path(), Vec::new());
        let is_wanted =
            entry.file_name().to_str().is_some_and(|name| name.starts_with(&prefix) && name.ends_with(".journal"));
        let Some(mut file) =
            is_wanted.then(|| fs::File::open(&path).ok()).flatten().filter(|file| file.try_lock().is_ok())
        else {
            continue;
        };
        let time = file.metadata().and_then(|metadata| metadata.modified()).unwrap_or(SystemTime::UNIX_EPOCH);
        match file.read_to_end(&mut bytes).ok().filter(|&size| size > 0).map(|_| journal::replay(&bytes)) {
            Some(Ok((name, text))) => found.push(Orphan { path, name: name.into(), text, time }),
            Some(Err(reason)) => super::set_aside(editor, &path, reason),
            None => {}
        }
    }
    found.sort_by_key(|orphan| std::cmp::Reverse(orphan.time));
    found
}

/// Gives a buffer a journal's text, as a change that can be undone. The old journal goes once a new one has the text.
fn restore(editor: &mut Editor, id: BufferId, orphan: &Orphan) -> Result<()> {
    let end = Position::line_start(editor.get_buffer(id)?.text().line_count());
    if *editor.get_buffer(id)?.text() != orphan.text {
        edit::apply(editor, id, crate::Edits::single(Position::default(), end, &orphan.text.to_vec()))?;
        undo::close_steps(editor);
    }
    if journal::is_kept_for(editor, id) && journal::flush(editor) {
        _ = fs::remove_file(&orphan.path);
    }
    message::status(editor, format!("Recovered the text of {}. Write it to keep it; u undoes this", orphan.age()));
    Ok(())
}

/// Brings back the unsaved text of a file from its journal. Without one, it lists the files that have such text.
#[ex_command("rec[over]", BANG | FILE | BAR, complete = "file")]
fn recover(editor: &mut Editor, command: &Command) -> Result<()> {
    if !command.argument.is_empty() {
        buffer::visit(editor, &command.argument, command)?;
    }
    let (id, name) = (editor.buffer_id(), editor.buffer().full_name().to_vec());
    if !command.bang {
        buffer::check_saved(editor, id, false)?;
    }
    if !editor.buffer().is_loaded {
        buffer::show(editor, id)?;
    }
    editor.buffer_mut().states.insert(Offered);
    match orphans(editor, Some(&name)).first() {
        Some(orphan) => restore(editor, id, orphan),
        None if name.is_empty() => {
            let lines: Vec<_> =
                orphans(editor, None).iter().map(|orphan| format!("{}  ({})", orphan.name, orphan.age())).collect();
            message::list(
                editor,
                if lines.is_empty() { "Nothing to recover" } else { "Unsaved text that :recover FILE brings back:" },
                lines,
            );
            Ok(())
        }
        None => bail!("E305: No journal found for {}", name.as_bstr()),
    }
}

/// Waits until the journals are on disk.
#[ex_command("pre[serve]", BAR)]
fn preserve(editor: &mut Editor, _: &Command) -> Result<()> {
    if journal::flush(editor) { Ok(()) } else { bail!("E314: Preserve failed") }
}

/// Marks a buffer whose journal the user knows of.
struct Offered;

fn offer(editor: &mut Editor, id: BufferId) -> Result<()> {
    let Some(buffer) =
        editor.buffers.get_mut(id).filter(|buffer| buffer.is_loaded && buffer.states.get::<Offered>().is_none())
    else {
        return Ok(());
    };
    buffer.states.insert(Offered);
    let (name, title, text, is_modified) =
        (buffer.full_name().to_vec(), buffer.title(), buffer.text().clone(), buffer.is_modified());
    let mut found = orphans(editor, Some(&name));
    found.extract_if(.., |orphan| orphan.text == text && !is_modified).for_each(|same| _ = fs::remove_file(same.path));
    let Some(orphan) = found.first() else { return Ok(()) };
    let news = format!("\"{title}\" has unsaved text from {}.", orphan.age());
    if !ui::is_attached(editor) || editor.buffer_id() != id {
        message::warn(editor, format!("{news} :recover brings it back"));
        return Ok(());
    }
    match message::confirm(editor, news, "&Recover\n&Delete it\n&Later", 1) {
        1 => restore(editor, id, orphan)?,
        2 => _ = fs::remove_file(&orphan.path),
        _ => {}
    }
    Ok(())
}

fn on_open(editor: &mut Editor, details: &crate::event::Details) {
    let id = details.buffer;
    if journal::is_kept_for(editor, id) && journal::folder().exists() {
        editor.pump.schedule(move |editor| {
            let offered = offer(editor, id);
            editor.or_report(offered);
        });
    }
}

hook!(Fired(Event::BufReadPost, on_open));
hook!(Fired(Event::BufNewFile, on_open));
