//! A run of whole lines in one allocation.

use std::ops::Range;

/// The most that a new leaf of several lines holds. It is a size that allocators serve with nothing to spare.
pub(super) const TARGET_BYTES: usize = 8 * 1024;
/// The most that edits let a leaf of several lines grow to.
const MOST_BYTES: usize = 2 * TARGET_BYTES;

#[derive(Clone, Default)]
pub(super) struct Leaf {
    pub bytes: Vec<u8>,
    /// The offset after each line's `\n`. The last is never read: a line too long for it has a leaf to itself.
    pub ends: Vec<u16>,
}

impl Leaf {
    /// Where a line starts; the size for the one after the last.
    #[inline]
    pub fn line_start(&self, line: usize) -> usize {
        match line {
            0 => 0,
            _ if line == self.ends.len() => self.bytes.len(),
            _ => self.ends[line - 1].into(),
        }
    }

    /// How many lines end at or before `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        match self.ends.split_last() {
            Some((_, inner)) if offset < self.bytes.len() => inner.partition_point(|&end| usize::from(end) <= offset),
            _ => self.ends.len(),
        }
    }

    #[inline]
    pub fn line(&self, line: usize) -> &[u8] {
        &self.bytes[self.line_start(line)..self.line_start(line + 1) - 1]
    }

    /// Whether it can stay one leaf when `range` is replaced by `text`.
    pub fn has_room(&self, range: &Range<usize>, text: &[u8]) -> bool {
        self.bytes.len() - range.len() + text.len() <= MOST_BYTES
            || (self.ends.len() == 1 && range.end < self.bytes.len() && memchr::memchr(b'\n', text).is_none())
    }

    /// Replaces a byte range, for which it must have room. The result must be empty or end in `\n`.
    pub fn splice(&mut self, range: Range<usize>, text: &[u8]) {
        let (first, last) = (self.line_at(range.start), self.line_at(range.end));
        let growth = text.len().wrapping_sub(range.len()) as u16;
        self.ends[last..].iter_mut().for_each(|end| *end = end.wrapping_add(growth));
        let added = memchr::memchr_iter(b'\n', text).map(|at| (range.start + at + 1) as u16);
        self.ends.splice(first..last, added);
        let old_length = self.bytes.len();
        let new_length = old_length - range.len() + text.len();
        if new_length > self.bytes.capacity() {
            self.bytes.reserve_exact(new_length - old_length + new_length / 16 + 64);
        }
        self.bytes.resize(new_length.max(old_length), 0);
        self.bytes.copy_within(range.end..old_length, range.start + text.len());
        self.bytes[range.start..range.start + text.len()].copy_from_slice(text);
        self.bytes.truncate(new_length);
    }
}
