//! The copies that language servers hold of a buffer.

use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;

use nerve_editor::edit::{Cause, Change};
use nerve_editor::{Buffer, BufferId, Editor, Result, Rope, hook, opt};
use nerve_lsp::Encoding;
use nerve_lsp::sync::{ContentChange, Layout, ServerCopy};

pub type ClientId = u32;
type Listener = Rc<dyn Fn(&mut Editor, ClientId)>;

#[derive(Default)]
struct Copies {
    copies: Vec<(ClientId, ServerCopy)>,
    version: u64,
}

#[derive(Default)]
struct OnStale(Option<Listener>);

/// `listener` runs, deferred, when a server's copy falls behind its buffer.
pub fn on_stale(editor: &mut Editor, listener: impl Fn(&mut Editor, ClientId) + 'static) {
    editor.state::<OnStale>().0 = Some(Rc::new(listener));
}

hook!(Changed(follow_change));

fn follow_change(editor: &mut Editor, change: &Change) {
    let Some(buffer) = editor.buffers.get_mut(change.buffer) else { return };
    let version = buffer.changedtick();
    let Some(state) = buffer.states.get_mut::<Copies>() else { return };
    state.version = version.max(state.version + 1);
    let mut fallen_behind = Vec::new();
    for (client, copy) in &mut state.copies {
        fallen_behind.extend((!copy.is_stale()).then_some(*client));
        if matches!(change.cause, Cause::Reset) {
            copy.replace();
            continue;
        }
        for splice in change.splices() {
            // An edit of whole lines may end below the last line, which is not a line that it touches.
            let last = usize::from(!splice.is_linewise());
            copy.edit(splice.start.line..splice.old_end.line + last, splice.new_end.line + last - splice.start.line);
        }
    }
    for client in fallen_behind {
        if let Some(listener) = editor.state::<OnStale>().0.clone() {
            editor.pump.schedule(move |editor| listener(editor, client));
        }
    }
}

fn layout(buffer: &Buffer) -> Layout {
    let line_break = if &*buffer.option(opt::FILEFORMAT) == "dos" { "\r\n" } else { "\n" };
    Layout { line_break, final_break: buffer.option(opt::ENDOFLINE) }
}

/// Starts to follow a buffer for a client, and gives the text for `didOpen`.
pub fn open(editor: &mut Editor, buffer: BufferId, client: ClientId) -> Result<String> {
    close(editor, buffer, client);
    let buffer = editor.get_buffer_mut(buffer)?;
    let (copy, text) = ServerCopy::open(buffer.text(), layout(buffer));
    buffer.state::<Copies>().copies.push((client, copy));
    Ok(text)
}

pub fn close(editor: &mut Editor, buffer: BufferId, client: ClientId) {
    if let Some(state) = editor.buffers.get_mut(buffer).and_then(|buffer| buffer.states.get_mut::<Copies>()) {
        state.copies.retain(|(known, _)| *known != client);
    }
}

/// The changes that a client has not seen. `encoding` is `None` for a server that takes only whole texts.
pub fn take_changes(
    editor: &mut Editor,
    buffer: BufferId,
    client: ClientId,
    encoding: Option<Encoding>,
) -> Vec<ContentChange> {
    let Some(buffer) = editor.buffers.get_mut(buffer) else { return Vec::new() };
    let (text, layout) = (buffer.text().clone(), layout(buffer));
    let state = buffer.state::<Copies>();
    let Some((_, copy)) = state.copies.iter_mut().find(|(known, _)| *known == client) else { return Vec::new() };
    let was_edited = copy.is_stale();
    let changes = copy.catch_up(&text, layout, encoding);
    // A new 'fileformat' changes the document without an edit.
    state.version += u64::from(!was_edited && !changes.is_empty());
    changes
}

/// The version of a document. It is 0 at first, and grows with every change of the text but not with a write.
pub fn version(editor: &Editor, buffer: BufferId) -> u64 {
    editor.buffers.get(buffer).and_then(|buffer| buffer.states.get::<Copies>()).map_or(0, |state| state.version)
}

pub fn whole_text(buffer: &Buffer) -> String {
    layout(buffer).document(buffer.text())
}

/// The text as a client last saw it, to which its positions refer.
pub fn text_seen_by(buffer: &Buffer, client: ClientId) -> &Rope {
    let copies = buffer.states.get::<Copies>().map_or(&[][..], |state| &state.copies);
    copies.iter().find(|(known, _)| *known == client).map_or(buffer.text(), |(_, copy)| copy.text())
}

/// A number that tells whether a text is the same as another that is gone.
pub fn fingerprint(text: &Rope) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.chunks_from(0).for_each(|chunk| hasher.write(chunk.bytes));
    hasher.finish()
}
