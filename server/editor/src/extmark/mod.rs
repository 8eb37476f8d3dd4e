//! Extmarks: places and ranges that follow edits and undo, in namespaces, with their decorations.

mod decoration;
mod follow;
mod ids;

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

pub use decoration::{Decoration, Extras, LayOut, Lines, Mixing, Placement, Sign, VirtualLines, VirtualText};
use foldhash::HashMap;
use ids::Ids;
use indexmap::IndexMap;
use nerve_text::mark_tree::{MarkHandle, MarkTree, Span};

use crate::{BufferId, Editor, Position};

/// The namespaces that marks, highlights and providers share. Their ids count from 2, as users see in Neovim.
#[derive(Default)]
pub struct Namespaces {
    pub named: IndexMap<String, u32>,
    count: u32,
    /// The namespaces whose marks show only in certain windows.
    pub windows: HashMap<u32, Vec<crate::WindowId>>,
}

/// The namespace of this name, which is made if it is new. An empty name always makes one.
pub fn namespace(editor: &mut Editor, name: &str) -> u32 {
    let namespaces = editor.state::<Namespaces>();
    if let Some(&id) = namespaces.named.get(name) {
        return id;
    }
    namespaces.count = namespaces.count.max(1) + 1;
    if !name.is_empty() {
        namespaces.named.insert(name.into(), namespaces.count);
    }
    namespaces.count
}

pub fn is_namespace(editor: &Editor, id: i64) -> bool {
    id > 0 && editor.states.get::<Namespaces>().is_some_and(|namespaces| id <= namespaces.count.into())
}

/// Empty for an anonymous namespace.
pub fn namespace_name(editor: &Editor, id: u32) -> &str {
    let mut named = editor.states.get::<Namespaces>().into_iter().flat_map(|namespaces| &namespaces.named);
    named.find(|(_, other)| **other == id).map_or("", |(name, _)| name)
}

#[derive(Clone)]
pub struct Mark {
    pub start: Position,
    pub end: Option<Position>,
    pub right_gravity: bool,
    pub end_right_gravity: bool,
    /// Whether it is hidden once all its text is deleted.
    pub invalidates: bool,
    /// Whether undo puts it back exactly. If not, an invalid mark is removed for good.
    pub undo_restores: bool,
    pub is_invalid: bool,
    pub decoration: Decoration,
}

impl Mark {
    pub fn at(start: Position) -> Self {
        Self {
            start,
            end: None,
            right_gravity: true,
            end_right_gravity: false,
            invalidates: false,
            undo_restores: true,
            is_invalid: false,
            decoration: Decoration::default(),
        }
    }
}

/// A mark without its place, as the tree holds it.
pub struct Entry {
    pub namespace: u32,
    pub id: u32,
    pub has_end: bool,
    pub invalidates: bool,
    pub undo_restores: bool,
    pub is_invalid: bool,
    pub decoration: Decoration,
    /// Grows with each mark that is set in the buffer.
    pub serial: u64,
}

impl Entry {
    pub fn to_mark(&self, span: Span) -> Mark {
        Mark {
            start: span.start,
            end: self.has_end.then_some(span.end),
            right_gravity: span.right_gravity,
            end_right_gravity: span.end_right_gravity,
            invalidates: self.invalidates,
            undo_restores: self.undo_restores,
            is_invalid: self.is_invalid,
            decoration: self.decoration.clone(),
        }
    }
}

/// How many valid marks have each decoration that changes the layout, so that buffers with none pay nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub inline: usize,
    pub virtual_lines: usize,
    pub sign_texts: usize,
    pub concealed_lines: usize,
    pub watched: usize,
}

impl Counts {
    fn change(&mut self, entry: &Entry, by: isize) {
        let Some(extras) = entry.decoration.extras.as_ref().filter(|_| !entry.is_invalid) else { return };
        let kinds = [
            (&mut self.inline, extras.virtual_text.as_ref().is_some_and(|text| text.placement == Placement::Inline)),
            (&mut self.virtual_lines, extras.virtual_lines.is_some()),
            (&mut self.sign_texts, !extras.sign.text.is_empty()),
            (&mut self.concealed_lines, extras.conceals_lines),
            (&mut self.watched, extras.is_watched_by_ui),
        ];
        kinds
            .into_iter()
            .filter(|(_, applies)| *applies)
            .for_each(|(count, _)| *count = count.saturating_add_signed(by));
    }
}

/// The marks of one buffer.
#[derive(Default)]
pub struct Extmarks {
    tree: MarkTree<Entry>,
    ids: HashMap<u32, Ids>,
    pub counts: Counts,
    /// Grows whenever a mark that shows is set or removed.
    pub version: u64,
    serial: u64,
    most_signs: Cell<Option<usize>>,
}

/// Beyond every place in a buffer.
pub const END: Position = Position::new(usize::MAX >> 1, usize::MAX >> 1);

impl Extmarks {
    fn handle(&self, namespace: u32, id: u32) -> Option<MarkHandle> {
        self.ids.get(&namespace)?.get(id)
    }

    pub fn get(&self, namespace: u32, id: u32) -> Option<(Span, &Entry)> {
        self.tree.get(self.handle(namespace, id)?)
    }

    fn note_new_look(&mut self) {
        self.version += 1;
        self.most_signs.set(None);
    }

    fn note_removal(&mut self, entry: &Entry) {
        self.counts.change(entry, -1);
        if entry.decoration.is_visible() {
            self.note_new_look();
        }
    }

    fn set(&mut self, namespace: u32, id: Option<u32>, mark: Mark) -> u32 {
        let Mark { start, end, right_gravity, end_right_gravity, invalidates, undo_restores, is_invalid, decoration } =
            mark;
        let span =
            end.map_or(Span::point(start, right_gravity), |end| Span { start, end, right_gravity, end_right_gravity });
        let ids = self.ids.entry(namespace).or_default();
        let id = id.unwrap_or(ids.last.wrapping_add(1));
        ids.last = ids.last.max(id);
        self.serial += 1;
        let entry = Entry {
            namespace,
            id,
            has_end: end.is_some(),
            invalidates,
            undo_restores,
            is_invalid,
            decoration,
            serial: self.serial,
        };
        let is_visible = entry.decoration.is_visible();
        self.counts.change(&entry, 1);
        if let Some(old) = ids.insert(id, self.tree.insert(span, entry)).and_then(|old| self.tree.remove(old)) {
            self.note_removal(&old);
        }
        if is_visible {
            self.note_new_look();
        }
        id
    }

    /// Sets those ends of a mark that are given, and whether it is invalid.
    fn put_back(&mut self, namespace: u32, id: u32, ends: [Option<Position>; 2], is_invalid: bool) -> Option<()> {
        let handle = self.handle(namespace, id)?;
        let span = self.tree.get(handle)?.0;
        self.tree
            .set_span(handle, Span { start: ends[0].unwrap_or(span.start), end: ends[1].unwrap_or(span.end), ..span });
        let entry = self.tree.value_mut(handle)?;
        self.counts.change(entry, -1);
        entry.is_invalid = is_invalid;
        self.counts.change(entry, 1);
        self.version += 1;
        Some(())
    }

    fn remove(&mut self, namespace: u32, id: u32) -> bool {
        let handle = self.ids.get_mut(&namespace).and_then(|ids| ids.remove(id));
        handle.and_then(|handle| self.tree.remove(handle)).inspect(|entry| self.note_removal(entry)).is_some()
    }

    /// Visits in order the marks that start in `from..=to`, until `visit` returns false.
    pub fn starting_in<'a>(
        &'a self,
        from: Position,
        to: Position,
        backwards: bool,
        mut visit: impl FnMut(Span, &'a Entry) -> bool,
    ) {
        self.tree.starting_in(from, to, backwards, |_, span, entry| flow(visit(span, entry)));
    }

    /// As [`Extmarks::starting_in`], and also the ranges that start earlier and reach `from`.
    pub fn overlapping<'a>(&'a self, from: Position, to: Position, mut visit: impl FnMut(Span, &'a Entry) -> bool) {
        self.tree.overlapping(from, to, |_, span, entry| flow(visit(span, entry)));
    }

    /// The most signs with text that one line has. O(marks) after a change.
    pub fn most_signs(&self) -> usize {
        let most = self.most_signs.get().unwrap_or_else(|| {
            let (mut last_lines, mut most) = (Vec::new(), 0);
            self.starting_in(Position::default(), END, false, |span, entry| {
                if !entry.is_invalid && entry.decoration.sign().is_some_and(|sign| !sign.text.is_empty()) {
                    last_lines.retain(|&last| last >= span.start.line);
                    last_lines.push(span.end.line);
                    most = last_lines.len().max(most);
                }
                most < 9
            });
            most
        });
        self.most_signs.set(Some(most));
        most
    }
}

fn flow(goes_on: bool) -> ControlFlow<()> {
    if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// The marks of a buffer, if it ever had any.
pub fn of(editor: &Editor, buffer: BufferId) -> Option<&Extmarks> {
    editor.buffers.get(buffer)?.states.get()
}

/// Adds a mark, or replaces the one with this `id`. Returns its id; 0 if the buffer is gone. O(log n).
pub fn set(editor: &mut Editor, buffer: BufferId, namespace: u32, id: Option<u32>, mark: Mark) -> u32 {
    editor.buffers.get_mut(buffer).map_or(0, |buffer| buffer.state::<Extmarks>().set(namespace, id, mark))
}

pub fn get(editor: &Editor, buffer: BufferId, namespace: u32, id: u32) -> Option<Mark> {
    of(editor, buffer)?.get(namespace, id).map(|(span, entry)| entry.to_mark(span))
}

/// Moves a mark, which stays the same one for undo.
pub fn relocate(editor: &mut Editor, buffer: BufferId, namespace: u32, id: u32, mark: &Mark) -> Option<()> {
    let marks = editor.buffers.get_mut(buffer)?.states.get_mut::<Extmarks>()?;
    marks.put_back(namespace, id, [Some(mark.start), Some(mark.end.unwrap_or(mark.start))], mark.is_invalid)
}

/// Returns whether there was such a mark.
pub fn remove(editor: &mut Editor, buffer: BufferId, namespace: u32, id: u32) -> bool {
    editor
        .buffers
        .get_mut(buffer)
        .and_then(|buffer| buffer.states.get_mut::<Extmarks>())
        .is_some_and(|marks| marks.remove(namespace, id))
}

/// Removes the marks that start or end in `lines`, of one namespace or of all.
pub fn clear(editor: &mut Editor, buffer: BufferId, namespace: Option<u32>, lines: Range<usize>) {
    let Some(buffer) = editor.buffers.get_mut(buffer) else { return };
    let is_everything = lines.start == 0 && lines.end > buffer.text().line_count();
    let Some(marks) = buffer.states.get_mut::<Extmarks>().filter(|_| !lines.is_empty()) else { return };
    let is_chosen = |other: u32| namespace.is_none_or(|namespace| namespace == other);
    let mut doomed = Vec::new();
    if is_everything {
        for (&namespace, ids) in marks.ids.iter_mut().filter(|(namespace, _)| is_chosen(**namespace)) {
            doomed.extend(ids.all().map(|id| (namespace, id)));
            ids.last = 0;
        }
    } else {
        marks.overlapping(Position::line_start(lines.start), Position { line: lines.end - 1, ..END }, |span, entry| {
            if is_chosen(entry.namespace) && (lines.contains(&span.start.line) || lines.contains(&span.end.line)) {
                doomed.push((entry.namespace, entry.id));
            }
            true
        });
    }
    for (namespace, id) in doomed {
        marks.remove(namespace, id);
    }
}
