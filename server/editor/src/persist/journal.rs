//! The recovery journal: a changed buffer's text and every edit since, appended by a thread of its own.
//!
//! The first frame holds the file's name and the text; each later one holds edits. The process keeps its journals
//! locked, so one that is not locked was left by a crash.

use super::frame;
use crate::{
    BufferId, Editor, Edits, Event, Rope,
    edit::{Cause, Change},
    hook, message, opt,
    pump::Remote,
};
use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
    sync::mpsc,
    time::Duration,
};

const MAGIC: &[u8] = b"nerve journal 1\n";

/// How long edits gather before they are written and synced.
const DELAY: Duration = Duration::from_millis(200);

pub fn folder() -> PathBuf {
    crate::environment::stdpath("state").join("journal")
}

/// What the names of a file's journals start with.
pub(super) fn prefix(full_name: &[u8]) -> String {
    format!("{:016x}-", xxhash_rust::xxh3::xxh3_64(full_name))
}

fn start_bytes(full_name: &[u8], text: &Rope) -> Vec<u8> {
    let mut bytes = MAGIC.to_vec();
    frame::push(&mut bytes, |writer| _ = writer.bytes(full_name).text(text));
    bytes
}

/// The file's name and the last text that a journal holds. A torn end is left out.
pub(super) fn replay(journal: &[u8]) -> Result<(&[u8], Rope), &'static str> {
    let mut frames = frame::frames(journal, MAGIC)?;
    let start = frames.next().and_then(|mut first| Some((first.bytes()?, first.bytes()?)));
    let (name, mut text) = start.map(|(name, text)| (name, Rope::from_bytes(text))).ok_or("is damaged")?;
    for mut edits in frames.map_while(|mut frame| frame.edits()) {
        edits.fit(&text);
        text.apply(&edits);
    }
    Ok((name, text))
}

enum Order {
    /// Starts a buffer's journal, or starts it afresh.
    Start(BufferId, Vec<u8>, Rope),
    Append(BufferId, Edits),
    Remove(BufferId),
    /// Says whether everything before it is on disk.
    Flush(mpsc::Sender<bool>),
}

struct Open {
    file: File,
    path: PathBuf,
    unwritten: Vec<u8>,
}

fn create(full_name: &[u8], text: &Rope) -> io::Result<Open> {
    super::make_private_folder(&folder())?;
    let mut file = tempfile::Builder::new().prefix(&prefix(full_name)).suffix(".journal").tempfile_in(folder())?;
    file.as_file().lock()?;
    file.write_all(&start_bytes(full_name, text))?;
    file.as_file().sync_data()?;
    let (file, path) = file.keep()?;
    Ok(Open { file, path, unwritten: Vec::new() })
}

fn serve(orders: &mpsc::Receiver<Order>, remote: &Remote) {
    let (mut journals, mut has_failed) = (HashMap::<BufferId, Open>::new(), false);
    while let Ok(first) = orders.recv() {
        let (mut outcome, mut waiting) = (Ok(()), Vec::new());
        for order in [first].into_iter().chain(orders.try_iter().take(1 << 20)) {
            let ended = match order {
                Order::Start(id, name, text) => create(&name, &text).map(|new| journals.insert(id, new)),
                Order::Remove(id) => Ok(journals.remove(&id)),
                Order::Append(id, edits) => {
                    journals
                        .entry(id)
                        .and_modify(|open| frame::push(&mut open.unwritten, |writer| _ = writer.edits(&edits)));
                    continue;
                }
                Order::Flush(done) => {
                    waiting.push(done);
                    continue;
                }
            };
            outcome = outcome.and(ended.map(|old| _ = old.map(|old| fs::remove_file(old.path))));
        }
        for open in journals.values_mut().filter(|open| !open.unwritten.is_empty()) {
            outcome = outcome
                .and(open.file.write_all(&std::mem::take(&mut open.unwritten)).and_then(|()| open.file.sync_data()));
        }
        if let Some(error) = outcome.err().filter(|_| !std::mem::replace(&mut has_failed, true)) {
            remote.defer(move |editor| {
                message::warn(editor, format!("E303: Cannot write the journal, recovery is impossible: {error}"))
            });
        }
        if waiting.iter().filter(|done| done.send(!has_failed).is_ok()).count() == 0 {
            std::thread::park_timeout(DELAY);
        }
    }
}

#[derive(Default)]
struct Writer(Option<(mpsc::Sender<Order>, std::thread::Thread)>);

fn order(editor: &mut Editor, order: Order) {
    let remote = editor.states.get::<Writer>().is_none_or(|writer| writer.0.is_none()).then(|| editor.pump.remote());
    let writer = &mut editor.state::<Writer>().0;
    if let Some(remote) = remote {
        let (sender, orders) = mpsc::channel();
        *writer = Some((sender, std::thread::spawn(move || serve(&orders, &remote)).thread().clone()));
    }
    writer.iter().zip([order]).for_each(|((sender, _), order)| _ = sender.send(order));
}

/// Waits until the journals are on disk; false if they could not be written.
pub fn flush(editor: &mut Editor) -> bool {
    let Some((sender, thread)) = &editor.state::<Writer>().0 else { return true };
    let (done, answer) = mpsc::channel();
    _ = sender.send(Order::Flush(done));
    thread.unpark();
    answer.recv_timeout(Duration::from_secs(20)).unwrap_or(false)
}

/// On a buffer that has a journal: about how many bytes of edits that holds.
struct Journaled(usize);

pub(super) fn is_kept_for(editor: &Editor, id: BufferId) -> bool {
    editor.option(opt::UPDATECOUNT) > 0
        && editor.buffers.get(id).is_some_and(|buffer| buffer.option(opt::SWAPFILE) && !buffer.is_scratch())
}

fn start(editor: &mut Editor, id: BufferId) {
    if let Some(buffer) = editor.buffers.get_mut(id) {
        buffer.states.insert(Journaled(0));
        let start = Order::Start(id, buffer.full_name().into(), buffer.text().clone());
        order(editor, start);
    }
}

fn remove(editor: &mut Editor, id: BufferId) {
    if editor.buffers.get_mut(id).and_then(|buffer| buffer.states.remove::<Journaled>()).is_some() {
        order(editor, Order::Remove(id));
    }
}

fn follow(editor: &mut Editor, change: &Change<'_>) {
    let id = change.buffer;
    if change.cause == Cause::Reset || !is_kept_for(editor, id) {
        return remove(editor, id);
    }
    let size = editor.buffers.get_mut(id).and_then(|buffer| buffer.states.get_mut()).map(|Journaled(size)| {
        *size += change.edits.iter().map(|edit| edit.text.len() + 32).sum::<usize>();
        *size
    });
    match size {
        Some(size) if size < 4 * change.after.byte_count() + (1 << 22) => {
            order(editor, Order::Append(id, change.edits.clone()))
        }
        _ => start(editor, id),
    }
}

/// A buffer that equals its file needs no journal, and a renamed one needs it under its new name.
fn refresh(editor: &mut Editor, details: &crate::event::Details) {
    match editor.buffers.get(details.buffer).filter(|buffer| buffer.states.get::<Journaled>().is_some()) {
        Some(buffer) if buffer.is_modified() => start(editor, details.buffer),
        _ => remove(editor, details.buffer),
    }
}

/// Leaving on purpose drops the journals, but being ended by a signal or a lost terminal keeps those with changes.
fn at_exit(editor: &mut Editor, _status: i32) {
    let is_forced = editor.vim_variable("dying").is_truthy() || !editor.state::<Quitting>().0;
    for id in editor.buffers.ids() {
        if !(is_forced && editor.buffers.get(id).is_some_and(crate::Buffer::is_modified)) {
            remove(editor, id);
        }
    }
    flush(editor);
}

/// Whether the user has asked to leave.
#[derive(Default)]
pub(crate) struct Quitting(pub bool);

hook!(Changed(follow));
hook!(Fired(Event::BufWritePost, refresh));
hook!(Fired(Event::BufReadPost, refresh));
hook!(Fired(Event::BufFilePost, refresh));
hook!(Exiting(at_exit));

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;

    #[test]
    fn a_journal_cut_anywhere_gives_one_of_the_texts_that_the_buffer_had() {
        let mut text = Rope::from("one\ntwo\n");
        let mut journal = start_bytes(b"/f", &text);
        let mut stages = vec![(journal.len(), text.clone())];
        for seed in 1..40usize {
            let start = Position::new(seed * 7 % text.line_count(), seed % 5);
            let mut edits = Edits::single(
                start,
                start.advanced_by(Position::new(seed % 3 / 2, seed % 4)),
                &b"x\n\xffy\0\nz"[seed % 7..],
            );
            edits.fit(&text);
            text.apply(&edits);
            frame::push(&mut journal, |writer| _ = writer.edits(&edits));
            stages.push((journal.len(), text.clone()));
        }
        for length in 0..=journal.len() {
            let expected = stages.iter().rfind(|(end, _)| *end <= length).map(|(_, text)| text.clone());
            assert_eq!(replay(&journal[..length]).ok().map(|(_, text)| text), expected);
        }
    }
}
