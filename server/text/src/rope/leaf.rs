//! A run of whole lines in one allocation.

use std::ops::Range;

/// The size at which a leaf under construction is closed.
pub(super) const TARGET_BYTES: usize = 8 * 1024;

#[derive(Clone, Default)]
pub(super) struct Leaf {
    pub bytes: Vec<u8>,
    /// The offset after each line's `\n`.
    pub ends: Vec<u32>,
}

impl Leaf {
    pub fn line_start(&self, line: usize) -> usize {
        line.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    pub fn line(&self, line: usize) -> &[u8] {
        &self.bytes[self.line_start(line)..self.ends[line] as usize - 1]
    }

    /// Replaces a byte range. The result must be empty or end in `\n`.
    pub fn splice(&mut self, range: Range<usize>, text: &[u8]) {
        let first = self.ends.partition_point(|&end| end as usize <= range.start);
        let last = self.ends.partition_point(|&end| end as usize <= range.end);
        for end in &mut self.ends[last..] {
            *end = (*end as usize - range.len() + text.len()) as u32;
        }
        let added = memchr::memchr_iter(b'\n', text).map(|at| (range.start + at + 1) as u32);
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

    pub fn is_oversized(&self) -> bool {
        self.bytes.len() > 2 * TARGET_BYTES && self.ends.len() > 1
    }
}
