//! What listeners learn of a change.

use crate::{BufferId, Edits, Position, Rope, States};
use nerve_text::Splice;
use std::{
    any::Any,
    cell::{OnceCell, RefCell},
    ops::Range,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Edit,
    /// Undo or redo.
    Undo,
    /// The text was replaced whole, by loading or unloading. There are no edits.
    Reset,
}

pub struct Change<'a> {
    pub buffer: BufferId,
    pub cause: Cause,
    /// The text now.
    pub after: Rope,
    /// In the coordinates of the text before.
    pub edits: &'a Edits,
    /// For each edit, its range in the text now and the text that it replaced.
    pub inverse: &'a Edits,
    before: OnceCell<Rope>,
    saved: RefCell<Option<Box<States>>>,
    restored: Option<&'a States>,
}

/// Where a change leaves one of Vim's marks.
#[derive(Clone, Copy)]
pub struct Moved {
    pub position: Position,
    /// Whether its line is gone.
    pub is_deleted: bool,
}

impl<'a> Change<'a> {
    pub(super) fn new(
        buffer: BufferId,
        cause: Cause,
        after: Rope,
        edits: &'a Edits,
        inverse: &'a Edits,
        restored: Option<&'a States>,
    ) -> Self {
        Self { buffer, cause, after, edits, inverse, before: OnceCell::new(), saved: RefCell::default(), restored }
    }

    pub(super) fn reset(buffer: BufferId, before: Rope, after: Rope, none: &'a Edits) -> Self {
        Self { before: before.into(), ..Self::new(buffer, Cause::Reset, after, none, none, None) }
    }

    /// The text before. The first call costs as much as the change did.
    pub fn before(&self) -> &Rope {
        self.before.get_or_init(|| {
            let mut before = self.after.clone();
            before.apply(self.inverse);
            before
        })
    }

    /// The edits as steps that follow one another, top down.
    pub fn splices(&self) -> impl ExactSizeIterator<Item = Splice> + Clone + 'a {
        self.edits.splices(self.inverse)
    }

    /// The lines that it touched: their range before, and their range now.
    pub fn lines(&self) -> (Range<usize>, Range<usize>) {
        let Some(last) = self.edits.len().checked_sub(1) else {
            return (0..self.before().line_count(), 0..self.after.line_count());
        };
        let (first, old, new) = (self.edits.get(0).start.line, self.edits.get(last), self.inverse.get(last));
        let partial = usize::from(
            old.start.column + old.end.column + new.end.column > 0 || old.start == new.end && old.start == old.end,
        );
        (first..old.end.line + partial, first..new.end.line + partial)
    }

    /// Keeps `state` with the undo record. The change that takes this one back offers it as [`Change::restored`].
    pub fn save<T: Any>(&self, state: T) {
        self.saved.borrow_mut().get_or_insert_default().insert(state);
    }

    /// What was saved with the change that this one takes back.
    pub fn restored<T: Any>(&self) -> Option<&'a T> {
        self.restored?.get()
    }

    pub(super) fn into_saved(self) -> Option<Box<States>> {
        self.saved.into_inner()
    }

    /// Moves a place as Vim moves marks: with its line, and sideways only where lines are joined or split. O(log edits).
    pub fn move_mark(&self, position: Position) -> Moved {
        let (mut low, mut high) = (0, self.edits.len());
        while low < high {
            let middle = (low + high) / 2;
            if self.edits.get(middle).start <= position { low = middle + 1 } else { high = middle }
        }
        let kept = |position| Moved { position, is_deleted: false };
        let Some(index) = low.checked_sub(1) else { return kept(position) };
        let (old, new) = (self.edits.get(index), self.inverse.get(index));
        let is_linewise = old.start.column + old.end.column + new.end.column == 0;
        let in_line = |line| Position { line, ..position };
        if position.line > old.end.line || (position.line == old.end.line && is_linewise) {
            kept(in_line(position.line - old.end.line + new.end.line))
        } else if old.start.line == old.end.line && new.start.line == new.end.line {
            kept(in_line(new.start.line))
        } else if position >= old.end {
            kept(new.end.advanced_by(position.extent_from(old.end)))
        } else if new.start.line + (position.line - old.start.line) < new.end.line + usize::from(!is_linewise) {
            kept(in_line(new.start.line + (position.line - old.start.line)))
        } else if position.line == old.end.line {
            kept(if new.start.line == new.end.line { new.start } else { new.end })
        } else {
            Moved { position: in_line(new.end.line), is_deleted: true }
        }
    }
}
