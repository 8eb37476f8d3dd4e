//! A persistent rope of bytes whose leaves hold whole lines.
//!
//! So a line is one borrowed slice, any bytes survive unescaped, and a pattern can run over a leaf as it lies.

mod apply;
mod builder;
mod leaf;
#[cfg(test)]
mod tests;
mod tree;

use crate::Position;
pub use builder::RopeBuilder;
use std::{fmt, ops::Range, sync::Arc};
use tree::{Found, Tree};

/// Text of at least one line, each ending in `\n`. Cloning is O(1) and gives a snapshot that other threads can read.
#[derive(Clone)]
pub struct Rope {
    root: Tree,
}

/// A run of whole lines, each with its `\n`.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub bytes: &'a [u8],
    pub first_line: usize,
    pub first_byte: usize,
    leaf: &'a leaf::Leaf,
    /// The leaf's lines before `bytes`.
    skipped: usize,
}

impl<'a> Chunk<'a> {
    pub fn line_count(&self) -> usize {
        self.leaf.ends.len() - self.skipped
    }

    fn skipped_bytes(&self) -> usize {
        self.leaf.bytes.len() - self.bytes.len()
    }

    /// The offset in `bytes` of the rope's line `line`, which must be in this chunk or the first after it.
    pub fn line_offset(&self, line: usize) -> usize {
        self.leaf.line_start(line - self.first_line + self.skipped) - self.skipped_bytes()
    }

    /// The rope's line `line`, which must be in this chunk.
    pub fn line(&self, line: usize) -> &'a [u8] {
        self.leaf.line(line - self.first_line + self.skipped)
    }

    /// The place in the rope of an offset in `bytes`.
    pub fn position_of(&self, offset: usize) -> Position {
        let line = self.first_line + self.leaf.line_at(offset + self.skipped_bytes()) - self.skipped;
        Position::new(line, offset - self.line_offset(line))
    }

    fn from_line(found: Found<'a>, line: usize) -> Self {
        let (leaf, skipped) = (found.leaf, line - found.first_line);
        let start = leaf.line_start(skipped);
        Self { bytes: &leaf.bytes[start..], first_line: line, first_byte: found.first_byte + start, leaf, skipped }
    }
}

/// Reads lines in O(1) as long as they are near one another.
pub struct LineReader<'a> {
    rope: &'a Rope,
    near: Option<Found<'a>>,
}

impl<'a> LineReader<'a> {
    /// As [`Rope::line`].
    #[inline]
    pub fn line(&mut self, line: usize) -> &'a [u8] {
        if line >= self.rope.line_count() {
            return b"";
        }
        let near = match &mut self.near {
            Some(near) if (near.first_line..near.first_line + near.tree.lines).contains(&line) => near,
            other => other.insert(self.rope.leaf_of(line)),
        };
        near.leaf.line(line - near.first_line)
    }
}

impl Rope {
    pub const MAX_LINE_BYTES: usize = (1 << 31) - 1;

    pub fn from_bytes(text: &[u8]) -> Self {
        let mut builder = RopeBuilder::new();
        builder.push(text);
        builder.finish()
    }

    #[inline]
    pub fn line_count(&self) -> usize {
        self.root.lines
    }

    pub fn last_line(&self) -> usize {
        self.root.lines - 1
    }

    /// The size, counting every `\n`.
    pub fn byte_count(&self) -> usize {
        self.root.bytes
    }

    /// Whether both are the same snapshot. O(1); equal text may still give false.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.root.node, &other.root.node)
    }

    #[inline]
    fn leaf_of(&self, line: usize) -> Found<'_> {
        self.root.find(|end, _| line < end)
    }

    /// A line without its `\n`. O(log n).
    pub fn get_line(&self, line: usize) -> Option<&[u8]> {
        (line < self.line_count()).then(|| {
            let found = self.leaf_of(line);
            found.leaf.line(line - found.first_line)
        })
    }

    /// A line without its `\n`; empty past the end. O(log n).
    pub fn line(&self, line: usize) -> &[u8] {
        self.get_line(line).unwrap_or_default()
    }

    /// The place of a line's `\n`.
    pub fn line_end(&self, line: usize) -> Position {
        Position::new(line, self.line(line).len())
    }

    /// The nearest place that is in a line or at its end.
    pub fn clamp(&self, position: Position) -> Position {
        let end = self.line_end(position.line.min(self.last_line()));
        end.with_column(position.column.min(end.column))
    }

    pub fn line_reader(&self) -> LineReader<'_> {
        LineReader { rope: self, near: None }
    }

    /// The lines of `range` that exist. O(1) for each.
    pub fn lines(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        let mut reader = self.line_reader();
        (range.start..range.end.min(self.line_count())).map(move |line| reader.line(line))
    }

    /// The whole leaf that holds `line`, or the last one.
    pub fn chunk_of_line(&self, line: usize) -> Chunk<'_> {
        let found = self.leaf_of(line);
        Chunk::from_line(found, found.first_line)
    }

    /// The text from the start of `line` on.
    pub fn chunks_from(&self, mut line: usize) -> impl Iterator<Item = Chunk<'_>> {
        std::iter::from_fn(move || {
            let chunk = (line < self.line_count()).then(|| Chunk::from_line(self.leaf_of(line), line))?;
            line += chunk.line_count();
            Some(chunk)
        })
    }

    /// Some text that starts at offset `byte`; empty at the end.
    pub fn chunk_at(&self, byte: usize) -> &[u8] {
        let found = self.root.find(|_, end| byte < end);
        found.leaf.bytes.get(byte - found.first_byte..).unwrap_or_default()
    }

    /// The offset of a place; the size for lines past the end.
    pub fn byte_of(&self, position: Position) -> usize {
        if position.line >= self.line_count() {
            return self.byte_count();
        }
        let found = self.leaf_of(position.line);
        let line = position.line - found.first_line;
        found.first_byte + found.leaf.line_start(line) + position.column.min(found.leaf.line(line).len())
    }

    /// The place of an offset; the start of the line after the last for offsets past the end.
    pub fn position_of(&self, byte: usize) -> Position {
        let byte = byte.min(self.byte_count());
        let found = self.root.find(|_, end| byte < end);
        Chunk::from_line(found, found.first_line).position_of(byte - found.first_byte)
    }

    /// A copy of the bytes in a range of offsets.
    pub fn bytes(&self, range: Range<usize>) -> Vec<u8> {
        let length = range.end.min(self.byte_count()).saturating_sub(range.start);
        let mut text = Vec::with_capacity(length);
        while text.len() < length {
            let chunk = self.chunk_at(range.start + text.len());
            text.extend_from_slice(&chunk[..chunk.len().min(length - text.len())]);
        }
        text
    }

    /// A copy of the text from `start` up to `end`.
    pub fn slice(&self, start: Position, end: Position) -> Vec<u8> {
        self.bytes(self.byte_of(start)..self.byte_of(end))
    }

    pub fn to_vec(&self) -> Vec<u8> {
        self.bytes(0..self.byte_count())
    }
}

impl Default for Rope {
    fn default() -> Self {
        Self::from_bytes(b"")
    }
}

impl From<&str> for Rope {
    fn from(text: &str) -> Self {
        Self::from_bytes(text.as_bytes())
    }
}

impl PartialEq for Rope {
    fn eq(&self, other: &Self) -> bool {
        let all = 0..self.line_count();
        self.is_same(other) || (self.byte_count() == other.byte_count() && self.lines(all.clone()).eq(other.lines(all)))
    }
}

impl fmt::Debug for Rope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        bstr::BStr::new(&self.to_vec()).fmt(formatter)
    }
}
