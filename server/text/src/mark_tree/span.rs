//! Where a mark is, as callers see it and as the tree keeps it.

use crate::{Position, Splice};

/// Where a mark is, and which way its ends go when text is put right at them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Position,
    /// Equals `start` for a mark that is a point. Gravity can leave it before `start` on the same line.
    pub end: Position,
    pub right_gravity: bool,
    pub end_right_gravity: bool,
}

impl Span {
    pub fn point(position: Position, right_gravity: bool) -> Self {
        Self { start: position, end: position, right_gravity, end_right_gravity: right_gravity }
    }

    #[inline]
    pub(super) fn key(&self) -> (Position, bool) {
        (self.start, self.right_gravity)
    }

    /// An end on an earlier line than the start would be out of the tree's sight.
    pub(super) fn normalized(self) -> Self {
        if self.end.line < self.start.line { Self { end: self.start, ..self } } else { self }
    }

    pub(super) fn after(self, splice: &Splice) -> Self {
        let (start, end) = (splice.map(self.start, self.right_gravity), splice.map(self.end, self.end_right_gravity));
        Self { start, end, ..self }.normalized()
    }
}

/// A line or column in 32 bits. No line is longer, and a mark beyond the lines that this counts stays at the last.
#[inline]
pub(super) fn narrow(number: usize) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

/// A [`Span`] in half the room. Its lines lack the shifts of the tree, and may have wrapped around.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Packed {
    pub lines: [u32; 2],
    columns: [u32; 2],
    gravities: [bool; 2],
}

impl Packed {
    #[inline]
    pub fn new(span: Span) -> Self {
        Self {
            lines: [narrow(span.start.line), narrow(span.end.line)],
            columns: [narrow(span.start.column), narrow(span.end.column)],
            gravities: [span.right_gravity, span.end_right_gravity],
        }
    }

    #[inline]
    pub fn shifted(self, shift: u32) -> Self {
        Self { lines: self.lines.map(|line| line.wrapping_add(shift)), ..self }
    }

    #[inline]
    pub fn unpack(self) -> Span {
        let [start, end] = [0, 1].map(|side| Position::new(self.lines[side] as usize, self.columns[side] as usize));
        Span { start, end, right_gravity: self.gravities[0], end_right_gravity: self.gravities[1] }
    }
}
