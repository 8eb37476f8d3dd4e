//! Marks, the jump list and the change list, and how they follow edits.

use crate::{
    BufferId, DisplayColumn, Editor, Position, Result, bail,
    edit::{Cause, Change},
    extmark,
    mode::Shape,
    opt,
};
use std::collections::BTreeMap;

const LIST_LIMIT: usize = 100;

/// A place in some buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub buffer: BufferId,
    pub position: Position,
}

/// A selection that has ended: what `gv` brings back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub shape: Shape,
    pub anchor: Position,
    pub cursor: Position,
    pub wanted_column: Option<DisplayColumn>,
}

#[derive(Clone, Default)]
pub struct BufferMarks {
    /// `a` to `z`, and `"`, `^`, `.`, `[` and `]`.
    named: Vec<(char, Position)>,
    pub selection: Option<Selection>,
    pub changes: Vec<Position>,
    /// Whether the next change may add to `changes`, rather than update its last entry.
    pub(crate) starts_change: bool,
}

impl BufferMarks {
    pub fn get(&self, name: char) -> Option<Position> {
        self.named.iter().find(|(known, _)| *known == name).map(|(_, position)| *position)
    }

    pub fn set(&mut self, name: char, position: Position) {
        match self.named.iter_mut().find(|(known, _)| *known == name) {
            Some((_, slot)) => *slot = position,
            None => self.named.push((name, position)),
        }
    }

    pub fn remove(&mut self, name: char) {
        self.named.retain(|(known, _)| *known != name);
    }

    /// Sets `'[` and `']`.
    pub fn set_changed(&mut self, first: Position, last: Position) {
        self.set('[', first);
        self.set(']', last);
    }

    /// The marks that undo puts back.
    pub(crate) fn for_undo(&self) -> Self {
        let named = self.named.iter().filter(|(name, _)| name.is_ascii_lowercase()).copied().collect();
        Self { named, selection: self.selection, ..Self::default() }
    }

    pub(crate) fn restore(&mut self, saved: Self) {
        saved.named.into_iter().for_each(|(name, position)| self.set(name, position));
        self.selection = saved.selection.or(self.selection);
    }

    fn note_change(&mut self, position: Position, width: usize) {
        self.set('.', position);
        let is_far = |last: &Position| last.line != position.line || last.column.abs_diff(position.column) > width;
        if self.changes.is_empty() || (self.starts_change && self.changes.last().is_some_and(is_far)) {
            self.starts_change = false;
            self.changes.drain(..(self.changes.len() + 1).saturating_sub(LIST_LIMIT));
            self.changes.push(position);
        } else if let Some(last) = self.changes.last_mut() {
            *last = position;
        }
    }
}

/// `A` to `Z` and `0` to `9`.
#[derive(Default)]
pub struct FileMarks(pub BTreeMap<char, Place>);

#[derive(Clone, Default)]
pub struct Jumps {
    pub places: Vec<Place>,
    /// The entry that CTRL-O and CTRL-I are at; the length when at none.
    pub index: usize,
    /// `''`
    pub previous: Option<Position>,
    /// What `''` was before the running command.
    earlier: Option<Position>,
    /// Whether the line of `''` was deleted, so that the mark is not set.
    is_previous_lost: bool,
    /// The entry of the change list that `g;` and `g,` are at, if any.
    pub change_index: Option<usize>,
}

impl Jumps {
    /// Drops the entries in `buffer`.
    pub fn forget(&mut self, buffer: BufferId) {
        self.index = self.places.iter().take(self.index).filter(|place| place.buffer != buffer).count();
        self.places.retain(|place| place.buffer != buffer);
    }

    /// Drops each entry whose line a later one has too.
    fn deduplicate(&mut self) {
        let places = std::mem::take(&mut self.places);
        let same = |a: &Place, b: &Place| a.buffer == b.buffer && a.position.line == b.position.line;
        let old_index = self.index;
        for (at, place) in places.iter().enumerate() {
            if !places[at + 1..].iter().any(|later| same(place, later)) {
                self.places.push(*place);
            } else if at < old_index {
                self.index -= 1;
            }
        }
    }
}

/// A window's jump list without repeated lines, and without a last entry that would not move the cursor.
pub fn tidy_jumps(editor: &mut Editor, window: crate::WindowId) -> Result<&mut Jumps> {
    let (buffer, window) = (editor.buffer_id(), editor.get_window_mut(window)?);
    let (jumps, line) = (&mut window.jumps, window.cursor.line);
    let is_here = |last: &mut Place| last.buffer == buffer && last.position.line == line;
    jumps.deduplicate();
    if jumps.index == jumps.places.len() && jumps.places.pop_if(is_here).is_some() {
        jumps.index -= 1;
    }
    Ok(jumps)
}

/// Remembers the cursor before a jump, unless `:keepjumps` or `:global` applies.
pub fn push_jump(editor: &mut Editor) {
    push_jump_from(editor, editor.cursor());
}

pub fn push_jump_from(editor: &mut Editor, position: Position) {
    if editor.modifiers.keep_jumps || editor.modifiers.is_in_global {
        return;
    }
    let (buffer, is_stack) = (editor.buffer_id(), editor.option(opt::JUMPOPTIONS).contains("stack"));
    let jumps = &mut editor.window_mut().jumps;
    if is_stack {
        jumps.places.truncate(jumps.index + 1);
    }
    jumps.places.drain(..(jumps.places.len() + 1).saturating_sub(LIST_LIMIT));
    jumps.places.push(Place { buffer, position });
    (jumps.index, jumps.earlier) = (jumps.places.len(), jumps.previous.replace(position));
    jumps.is_previous_lost = false;
}

/// Gives `''` its old place back if the command that set it did not move the cursor.
pub(crate) fn drop_idle_jump(editor: &mut Editor) {
    let window = editor.window_mut();
    let is_idle = window.jumps.previous.is_none_or(|previous| previous == window.cursor);
    if let Some(earlier) = window.jumps.earlier.take().filter(|_| is_idle) {
        window.jumps.previous = Some(earlier);
    }
}

/// The mark `name` as seen from `buffer`; none if it is not set. The position may be beyond the text.
pub fn get_in(editor: &Editor, buffer: BufferId, name: char) -> Result<Option<Place>> {
    let marks = &editor.get_buffer(buffer)?.marks;
    let position = match name {
        'A'..='Z' | '0'..='9' => {
            return Ok(editor.states.get::<FileMarks>().and_then(|marks| marks.0.get(&name).copied()));
        }
        '\'' | '`' => {
            editor.window().jumps.previous.or((!editor.window().jumps.is_previous_lost).then(Position::default))
        }
        '(' | ')' | '{' | '}' => {
            crate::normal::motion::prose::edge(editor, name).filter(|_| buffer == editor.buffer_id())
        }
        '"' => marks.get(name).or(Some(Position::default())),
        'a'..='z' | '^' | '.' | '[' | ']' => marks.get(name),
        '<' | '>' => marks.selection.map(|Selection { shape, anchor, cursor, .. }| match (name, shape) {
            ('<', Shape::Lines) => anchor.min(cursor).with_column(0),
            ('<', _) => anchor.min(cursor),
            (_, Shape::Lines) => anchor.max(cursor).with_column(i32::MAX as usize),
            _ => anchor.max(cursor),
        }),
        _ => bail!("E78: Unknown mark"),
    };
    Ok(position.map(|position| Place { buffer, position }))
}

/// As [`get_in`] the current buffer.
pub fn get(editor: &Editor, name: char) -> Result<Option<Place>> {
    get_in(editor, editor.buffer_id(), name)
}

pub fn set(editor: &mut Editor, name: char, place: Place) -> Result<()> {
    let position = place.position;
    let marks = &mut editor.get_buffer_mut(place.buffer)?.marks;
    match name {
        'a'..='z' | '"' | '[' | ']' | '^' | '.' => marks.set(name, position),
        '<' | '>' => {
            let lone = Selection { shape: Shape::Characters, anchor: position, cursor: position, wanted_column: None };
            let selection = marks.selection.get_or_insert(lone);
            *(if name == '<' { &mut selection.anchor } else { &mut selection.cursor }) = position;
        }
        'A'..='Z' | '0'..='9' => _ = editor.state::<FileMarks>().0.insert(name, place),
        '\'' | '`' if position == editor.cursor() => {
            push_jump(editor);
            // A mark that is set by name stays, although the cursor does not move.
            editor.window_mut().jumps.earlier = Some(position);
        }
        '\'' | '`' => editor.window_mut().jumps.previous = Some(position),
        _ => bail!("E191: Argument must be a letter or forward/backward quote"),
    }
    Ok(())
}

pub fn remove(editor: &mut Editor, buffer: BufferId, name: char) -> Result<()> {
    match name {
        'A'..='Z' | '0'..='9' => _ = editor.state::<FileMarks>().0.remove(&name),
        '<' | '>' => editor.get_buffer_mut(buffer)?.marks.selection = None,
        'a'..='z' | '"' | '[' | ']' | '^' | '.' => editor.get_buffer_mut(buffer)?.marks.remove(name),
        _ => bail!("E475: Invalid argument: {name}"),
    }
    Ok(())
}

/// How far apart two changes in one line must be to be two entries of the change list.
fn change_width(buffer: &crate::Buffer) -> usize {
    Some(buffer.option(opt::TEXTWIDTH) as usize).filter(|&width| width > 0).unwrap_or(79)
}

/// Makes `position` the last change, for a command that counts from elsewhere than its first edit.
pub(crate) fn note_changed_at(editor: &mut Editor, position: Position) {
    if !editor.modifiers.keep_jumps {
        let width = change_width(editor.buffer());
        editor.buffer_mut().marks.note_change(position, width);
    }
}

/// Moves every cursor and mark of the changed buffer.
pub(crate) fn follow(editor: &mut Editor, change: &Change<'_>) {
    let (id, current) = (change.buffer, editor.window_id());
    let shift = |position: &mut Position| *position = change.move_mark(*position).position;
    let keeps = |position: &mut Position| {
        let moved = change.move_mark(*position);
        *position = moved.position;
        !moved.is_deleted
    };
    let moves_marks = !editor.modifiers.lock_marks
        && change.splices().any(|splice| splice.old_end.line + splice.new_end.line > 2 * splice.start.line);
    let notes_change = change.cause != Cause::Reset && !editor.modifiers.keep_jumps;
    let follow_cursor = |position: Position| {
        let moved = change.after.clamp(change.move_mark(position).position);
        moved.with_column(nerve_text::character::start_of(change.after.line(moved.line), moved.column))
    };
    for window in editor.windows.iter_mut() {
        if window.buffer == id {
            let moved = change.move_mark(window.cursor);
            window.cursor = match moved.is_deleted && window.id != current {
                true => Position::line_start(moved.position.line.saturating_sub(1)),
                false => follow_cursor(window.cursor),
            };
            let jumps = &mut window.jumps;
            jumps.is_previous_lost |= jumps.previous.take_if(|position| moves_marks && !keeps(position)).is_some();
            jumps.earlier.take_if(|position| moves_marks && !keeps(position));
            if window.id == current && notes_change {
                window.jumps.change_index = None;
            }
        }
        let jumps = window.jumps.places.iter_mut().filter(|place| place.buffer == id);
        jumps.take_while(|_| moves_marks).for_each(|place| shift(&mut place.position));
    }
    if let (true, Some(visual)) = (editor.buffer_id() == id, &mut editor.visual) {
        visual.anchor = follow_cursor(visual.anchor);
    }
    if let (true, Some(FileMarks(marks))) = (moves_marks, editor.states.get_mut()) {
        marks.values_mut().filter(|place| place.buffer == id).for_each(|place| shift(&mut place.position));
    }
    let Some(buffer) = editor.buffers.get_mut(id) else { return };
    let width = change_width(buffer);
    let marks = &mut buffer.marks;
    if moves_marks {
        marks.named.retain_mut(|(name, position)| keeps(position) || !name.is_ascii_lowercase());
        marks.selection.iter_mut().flat_map(|selection| [&mut selection.anchor, &mut selection.cursor]).for_each(shift);
        marks.changes.iter_mut().chain(buffer.visits.iter_mut().map(|visit| &mut visit.cursor)).for_each(shift);
    }
    if let (true, Some(first)) = (notes_change, change.inverse.iter().next()) {
        // Joining counts as a change to the line that went.
        let is_join = first.start.line == first.end.line
            && first.text.contains(&b'\n')
            && change.edits.get(0).start.column + change.edits.get(0).end.column > 0;
        let place = match change.cause {
            Cause::Undo => first.start.with_column(0),
            _ if is_join => Position::line_start(first.start.line + 1),
            _ => first.start,
        };
        marks.note_change(place, width);
    }
}

/// The marks in some lines, which are about to move.
pub struct Carried {
    first: usize,
    named: Vec<(char, Position)>,
    selection: Option<Selection>,
    extmarks: Vec<(u32, u32, extmark::Mark)>,
}

pub fn within(editor: &Editor, lines: std::ops::Range<usize>) -> Carried {
    let is_inside = |position: &Position| lines.contains(&position.line);
    let place = |name| {
        get(editor, name)
            .ok()
            .flatten()
            .filter(|place| place.buffer == editor.buffer_id() && is_inside(&place.position))
    };
    let named =
        ('a'..='z').chain('A'..='Z').chain(['`']).filter_map(|name| Some((name, place(name)?.position))).collect();
    let selection = editor
        .buffer()
        .marks
        .selection
        .filter(|selection| is_inside(&selection.anchor) && is_inside(&selection.cursor));
    let (mut extmarks, end) = (Vec::new(), Position::line_start(lines.end));
    if let Some(all) = extmark::of(editor, editor.buffer_id()) {
        all.starting_in(Position::line_start(lines.start), end, false, |span, entry| {
            extmarks.extend(
                (span.start < end && span.end <= end).then(|| (entry.namespace, entry.id, entry.to_mark(span))),
            );
            true
        });
    }
    Carried { first: lines.start, named, selection, extmarks }
}

impl Carried {
    /// Sets the marks in the lines that now start at `first`.
    pub fn put_at(self, editor: &mut Editor, first: usize) {
        let moved = |position: Position| Position { line: position.line - self.first + first, ..position };
        for &(name, position) in &self.named {
            _ = set(editor, name, Place { buffer: editor.buffer_id(), position: moved(position) });
        }
        for (namespace, id, old) in self.extmarks {
            extmark::relocate(
                editor,
                editor.buffer_id(),
                namespace,
                id,
                &extmark::Mark { start: moved(old.start), end: old.end.map(moved), ..old },
            );
        }
        if let Some(old) = self.selection {
            editor.buffer_mut().marks.selection =
                Some(Selection { anchor: moved(old.anchor), cursor: moved(old.cursor), ..old });
        }
    }
}
