//! The text behind a tree: a rope or a plain string.

use std::borrow::Cow;
use std::ops::Range;

use nerve_text::{Position, Rope};
use tree_sitter::Point;

pub trait Source {
    /// Some of the bytes from `byte` on. It is empty only at the end.
    fn chunk(&self, byte: usize) -> &[u8];

    /// The offset of `point`, kept within the text.
    fn byte_at(&self, point: Point) -> usize;

    /// The part of `range` that exists. A tree may be older than its text.
    fn text(&self, range: Range<usize>) -> Cow<'_, [u8]> {
        if let Some(whole) = self.chunk(range.start).get(..range.len()) {
            return Cow::Borrowed(whole);
        }
        let mut text = Vec::new();
        while let chunk @ [_, ..] = self.chunk(range.start + text.len())
            && text.len() < range.len()
        {
            text.extend_from_slice(&chunk[..chunk.len().min(range.len() - text.len())]);
        }
        Cow::Owned(text)
    }
}

impl Source for Rope {
    fn chunk(&self, byte: usize) -> &[u8] {
        if byte < self.byte_count() { self.chunk_at(byte) } else { &[] }
    }

    fn byte_at(&self, point: Point) -> usize {
        match point.row < self.line_count() {
            true => (self.byte_of(Position::line_start(point.row)) + point.column).min(self.byte_count()),
            false => self.byte_count(),
        }
    }
}

impl Source for &[u8] {
    fn chunk(&self, byte: usize) -> &[u8] {
        self.get(byte..).unwrap_or_default()
    }

    fn byte_at(&self, point: Point) -> usize {
        let mut starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', self).map(|at| at + 1));
        starts.nth(point.row).map_or(self.len(), |start| (start + point.column).min(self.len()))
    }
}
