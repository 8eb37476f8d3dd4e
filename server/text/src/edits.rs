//! The one description of a change to text. Applying it yields its inverse.

use crate::{Position, Rope};

/// Replaces `start..end` with `text`, in which `\n` breaks lines. `end` may be the start of the line after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit<'a> {
    pub start: Position,
    pub end: Position,
    pub text: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Item {
    start: Position,
    end: Position,
    text_end: usize,
}

/// Sorted, disjoint edits whose positions all refer to the same text. The new texts share one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    items: Vec<Item>,
    text: Vec<u8>,
}

impl Edits {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn single(start: Position, end: Position, text: &[u8]) -> Self {
        let mut edits = Self::new();
        edits.push(start, end, text);
        edits
    }

    /// Adds an edit after the others. What overlaps the previous edit is cut off.
    pub fn push(&mut self, start: Position, end: Position, text: &[u8]) {
        let start = self.items.last().map_or(start, |last| start.max(last.end));
        self.text.extend_from_slice(text);
        self.items.push(Item { start, end: end.max(start), text_end: self.text.len() });
    }

    /// Appends to the text of the last edit.
    pub fn extend_last(&mut self, text: &[u8]) {
        if let Some(last) = self.items.last_mut() {
            self.text.extend_from_slice(text);
            last.text_end = self.text.len();
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// # Panics
    /// If `index` is not below [`Edits::len`].
    pub fn get(&self, index: usize) -> Edit<'_> {
        let item = self.items[index];
        let text_start = index.checked_sub(1).map_or(0, |previous| self.items[previous].text_end);
        Edit { start: item.start, end: item.end, text: &self.text[text_start..item.text_end] }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Edit<'_>> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Clamps the edits to `rope` and makes them leave at least one line, the last ending in `\n`.
    /// Returns whether they would have removed every line.
    pub fn fit(&mut self, rope: &Rope) -> bool {
        let mut lengths = rope.line_reader();
        let count = rope.line_count();
        let mut clamp = |position: Position| match position {
            Position { line, .. } if line >= count => Position::line_start(count),
            Position { column: 0, .. } => position,
            _ => position.with_column(position.column.min(lengths.line(position.line).len())),
        };
        for item in &mut self.items {
            (item.start, item.end) = (clamp(item.start), clamp(item.end));
        }
        let mut kept_end = Position::line_start(count);
        let mut last_byte = None;
        for edit in self.iter().rev() {
            if edit.end != kept_end || last_byte.is_some() {
                break;
            }
            (kept_end, last_byte) = (edit.start, edit.text.last().copied());
        }
        let removes_all = last_byte.is_none() && kept_end == Position::default();
        if last_byte.map_or(kept_end.column > 0 || removes_all, |byte| byte != b'\n') {
            match self.items.last_mut() {
                Some(last) if last.start.line < count => last.end = rope.line_end(count - 1),
                _ => self.extend_last(b"\n"),
            }
        }
        removes_all
    }

    /// These edits as steps that follow one another, given the `inverse` that applying them returned.
    pub fn splices<'a>(&'a self, inverse: &'a Edits) -> impl ExactSizeIterator<Item = Splice> + Clone + 'a {
        self.iter().zip(inverse.iter()).map(|(edit, undo)| Splice {
            start: undo.start,
            old_end: undo.start.advanced_by(edit.end.extent_from(edit.start)),
            new_end: undo.end,
            old_bytes: undo.text.len(),
            new_bytes: edit.text.len(),
        })
    }
}

/// One edit, in the coordinates that hold once the edits above it are applied.
/// So `start` and `new_end` are valid in the final text, and `rope.byte_of(start)` there is its byte offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Splice {
    pub start: Position,
    pub old_end: Position,
    pub new_end: Position,
    pub old_bytes: usize,
    pub new_bytes: usize,
}

impl Splice {
    /// Whether it exchanges whole lines for whole lines.
    pub fn is_linewise(&self) -> bool {
        self.start.column == 0 && self.old_end.column == 0 && self.new_end.column == 0
    }

    /// Where `position` is afterwards. One that the edit touches goes to its end with `right_gravity`, else its start.
    pub fn map(&self, position: Position, right_gravity: bool) -> Position {
        if position < self.start || (position == self.start && !right_gravity) {
            position
        } else if position > self.old_end {
            self.new_end.advanced_by(position.extent_from(self.old_end))
        } else if right_gravity {
            self.new_end
        } else {
            self.start
        }
    }
}
