//! The syntax trees of buffers. They follow every edit at once, and are parsed again when somebody needs them.

pub mod fold;
pub mod highlight;

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use nerve_editor::edit::{Cause, Change};
use nerve_editor::{BufferId, Editor, Event, Position, Rope, event, hook};
use nerve_syntax::highlight::Language;
use nerve_syntax::injection::Target;
use nerve_syntax::parse::LiveTree;
use nerve_syntax::query::{Match, Query};
use nerve_syntax::tree_sitter::{InputEdit, Point, Tree};
use nerve_syntax::{Grammar, Wake};
use nerve_text::Splice;

/// A change with more edits than this is told to the trees as one.
const MAX_SEPARATE_EDITS: usize = 64;
/// About how long a frame takes from the core to the screen.
const FRAME_DELAY: Duration = Duration::from_millis(2);

/// What only the script layer knows.
pub trait Scripts {
    fn language(&self, editor: &mut Editor, target: &Target) -> Option<Language>;

    /// Runs the foreign steps of a match.
    fn evaluate(
        &self,
        editor: &mut Editor,
        buffer: BufferId,
        query: &Query,
        tree: &Arc<Tree>,
        found: &mut Match,
    ) -> bool;

    /// Work on another thread has finished for `buffer`.
    fn parsed(&self, editor: &mut Editor, buffer: BufferId);

    fn unloaded(&self, editor: &mut Editor, buffer: BufferId);
}

#[derive(Default)]
struct ScriptLayer(Option<Rc<dyn Scripts>>);

pub fn install(editor: &mut Editor, scripts: Rc<dyn Scripts>) {
    editor.state::<ScriptLayer>().0 = Some(scripts);
}

fn scripts(editor: &mut Editor) -> Option<Rc<dyn Scripts>> {
    editor.state::<ScriptLayer>().0.clone()
}

#[derive(Default)]
struct Trees {
    roots: Vec<LiveTree>,
    wake: Option<Wake>,
    text_version: u64,
}

/// How much to do for an up-to-date tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    None,
    /// Parse in place if that is quick, and otherwise on another thread.
    Start,
    /// As `Start`, but another thread begins only once the frame that is being drawn has reached the terminal.
    AfterFrame,
    Wait(Duration),
    Finish,
}

pub struct Root {
    pub tree: Option<Arc<Tree>>,
    pub is_fresh: bool,
    pub generation: u64,
}

fn wake(editor: &mut Editor, buffer: BufferId) -> Option<Wake> {
    let remote = editor.pump.remote();
    let make = || Arc::new(move || remote.defer(move |editor| woken(editor, buffer))) as Wake;
    Some(editor.buffers.get_mut(buffer)?.state::<Trees>().wake.get_or_insert_with(make).clone())
}

fn woken(editor: &mut Editor, buffer: BufferId) {
    highlight::repaint(editor, buffer);
    fold::advance(editor, buffer);
    if let Some(scripts) = scripts(editor) {
        scripts.parsed(editor, buffer);
    }
}

fn live_tree<'a>(editor: &'a mut Editor, buffer: BufferId, grammar: &Grammar) -> Option<(&'a mut LiveTree, Rope)> {
    let buffer = editor.buffers.get_mut(buffer)?;
    let text = buffer.text().clone();
    let roots = &mut buffer.state::<Trees>().roots;
    if !roots.iter().any(|root| root.grammar() == grammar) {
        roots.push(LiveTree::new(grammar.clone(), Vec::new()));
    }
    Some((roots.iter_mut().find(|root| root.grammar() == grammar)?, text))
}

/// The tree of a whole buffer in one language.
pub fn root(editor: &mut Editor, buffer: BufferId, grammar: &Grammar, effort: Effort) -> Option<Root> {
    let (wake, interrupt) = (wake(editor, buffer)?, editor.pump.interrupt_flag().clone());
    let (live, text) = live_tree(editor, buffer, grammar)?;
    match effort {
        Effort::AfterFrame => live.refresh_in_place(&text),
        Effort::None => live.collect(Duration::ZERO),
        Effort::Start => live.refresh(&text, &wake),
        Effort::Wait(patience) => {
            let deadline = Instant::now() + patience;
            live.parse_now(&text, &|| Instant::now() > deadline);
            live.refresh(&text, &wake);
        }
        Effort::Finish => _ = live.parse_now(&text, &|| interrupt.load(std::sync::atomic::Ordering::Relaxed)),
    }
    let root = Root { tree: live.tree().cloned(), is_fresh: live.is_fresh(), generation: live.generation() };
    if effort == Effort::AfterFrame && live.needs_parse() {
        let grammar = grammar.clone();
        editor.pump.after(FRAME_DELAY, move |editor| {
            let Some(found) = editor.buffers.get_mut(buffer) else { return };
            let text = found.text().clone();
            let roots = found.states.get_mut::<Trees>().into_iter().flat_map(|trees| &mut trees.roots);
            roots.filter(|root| *root.grammar() == grammar).for_each(|root| root.parse_in_background(&text, &wake));
        });
    }
    Some(root)
}

/// Drops a tree, so that the next parse starts from nothing.
pub fn forget(editor: &mut Editor, buffer: BufferId, grammar: &Grammar) {
    if let Some((live, _)) = live_tree(editor, buffer, grammar) {
        live.reset();
    }
    highlight::repaint(editor, buffer);
}

/// A number that changes with the text, and with nothing else.
pub fn text_version(editor: &mut Editor, buffer: BufferId) -> u64 {
    editor.buffers.get_mut(buffer).map_or(0, |buffer| buffer.state::<Trees>().text_version)
}

fn input_edits(change: &Change) -> Vec<InputEdit> {
    let point = |position: Position| Point::new(position.line, position.column);
    let convert = |splice: Splice| {
        let start_byte = change.after.byte_of(splice.start);
        InputEdit {
            start_byte,
            old_end_byte: start_byte + splice.old_bytes,
            new_end_byte: start_byte + splice.new_bytes,
            start_position: point(splice.start),
            old_end_position: point(splice.old_end),
            new_end_position: point(splice.new_end),
        }
    };
    if change.edits.len() <= MAX_SEPARATE_EDITS {
        return change.splices().map(convert).collect();
    }
    let last = change.edits.len() - 1;
    let (start, old_end, new_end) =
        (change.edits.get(0).start, change.edits.get(last).end, change.inverse.get(last).end);
    let new_bytes = change.after.byte_of(new_end) - change.after.byte_of(start);
    let old_bytes = change
        .splices()
        .fold(new_bytes as isize, |bytes, splice| bytes + splice.old_bytes as isize - splice.new_bytes as isize);
    vec![convert(Splice { start, old_end, new_end, old_bytes: old_bytes as usize, new_bytes })]
}

hook!(Changed(follow_change));

fn follow_change(editor: &mut Editor, change: &Change) {
    let Some(trees) = editor.buffers.get_mut(change.buffer).and_then(|buffer| buffer.states.get_mut::<Trees>()) else {
        return;
    };
    trees.text_version += 1;
    let edits = (!matches!(change.cause, Cause::Reset)).then(|| input_edits(change));
    for root in &mut trees.roots {
        match &edits {
            Some(edits) => edits.iter().for_each(|edit| root.edit(edit)),
            None => root.reset(),
        }
    }
    highlight::follow_edits(editor, change.buffer, edits.as_deref());
    fold::follow_edits(editor, change.buffer, edits.as_deref());
}

hook!(Fired(Event::BufUnload, unload));

fn unload(editor: &mut Editor, details: &event::Details) {
    if editor.buffers.get_mut(details.buffer).and_then(|buffer| buffer.states.remove::<Trees>()).is_some() {
        highlight::stop(editor, details.buffer);
        fold::stop(editor, details.buffer);
        if let Some(scripts) = scripts(editor) {
            scripts.unloaded(editor, details.buffer);
        }
    }
}
