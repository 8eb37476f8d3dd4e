//! Keeps a server's copy of a document equal to the buffer.
//!
//! An edit only records which lines it touched. The changes are worked out when they are sent, by comparing those lines
//! in a snapshot of what the server holds with the present text, so no sequence of edits can make the two drift.

use std::ops::Range;

use nerve_text::Rope;
use serde::Serialize;

use crate::position::server_text;
use crate::{Encoding, LspPosition, LspRange};

/// More separate changes than this are sent as one.
const MAX_HUNKS: usize = 32;

/// How lines are joined in the server's copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub line_break: &'static str,
    pub final_break: bool,
}

/// A `TextDocumentContentChangeEvent`. Without a range, `text` is the whole document.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct ContentChange {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<LspRange>,
    #[serde(rename = "rangeLength", skip_serializing_if = "Option::is_none")]
    pub range_length: Option<usize>,
    pub text: String,
}

/// The lines `new` of the present text stand where the server has `old_length` other lines.
#[derive(Clone, Debug)]
struct Hunk {
    new: Range<usize>,
    old_length: usize,
}

/// One server's copy of one document.
pub struct ServerCopy {
    text: Rope,
    layout: Layout,
    hunks: Vec<Hunk>,
    replaced: bool,
    /// The protocol ends a line at a lone CR and a buffer does not, so ranges are of no use in such a text.
    has_carriage_return: bool,
}

impl Layout {
    fn join(self, text: &Rope, lines: Range<usize>) -> (String, bool) {
        let at_end = lines.end == text.line_count();
        let (mut joined, mut has_carriage_return) = (String::new(), false);
        for line in text.lines(lines) {
            has_carriage_return |= memchr::memchr(b'\r', line).is_some();
            joined.push_str(&server_text(line));
            joined.push_str(self.line_break);
        }
        if at_end && !self.final_break {
            joined.truncate(joined.len().saturating_sub(self.line_break.len()));
        }
        (joined, has_carriage_return)
    }

    /// The whole of `text` as a server gets it.
    pub fn document(self, text: &Rope) -> String {
        self.join(text, 0..text.line_count()).0
    }
}

impl ServerCopy {
    /// The copy after `didOpen`, and the text to send in it.
    pub fn open(text: &Rope, layout: Layout) -> (Self, String) {
        let (document, has_carriage_return) = layout.join(text, 0..text.line_count());
        (Self { text: text.clone(), layout, hunks: Vec::new(), replaced: false, has_carriage_return }, document)
    }

    /// The text that the server holds, which is what its positions refer to.
    pub fn text(&self) -> &Rope {
        &self.text
    }

    pub fn is_stale(&self) -> bool {
        self.replaced || !self.hunks.is_empty()
    }

    /// Notes that the lines `old` were replaced by `new_length` lines. The cost does not depend on the text.
    pub fn edit(&mut self, old: Range<usize>, new_length: usize) {
        if self.hunks.len() >= MAX_HUNKS {
            let all = self.hunks[0].new.start..self.hunks[self.hunks.len() - 1].new.end;
            self.merge(all.clone(), all.len());
        }
        self.merge(old, new_length);
    }

    fn merge(&mut self, old: Range<usize>, new_length: usize) {
        let first = self.hunks.partition_point(|hunk| hunk.new.end < old.start);
        let after = self.hunks.partition_point(|hunk| hunk.new.start <= old.end);
        let touched = &self.hunks[first..after];
        let start = touched.first().map_or(old.start, |hunk| hunk.new.start.min(old.start));
        let end = touched.last().map_or(old.end, |hunk| hunk.new.end.max(old.end));
        let old_length = touched.iter().fold(end - start, |length, hunk| length + hunk.old_length - hunk.new.len());
        let shift = |line: usize| line + new_length - old.len();
        for hunk in &mut self.hunks[after..] {
            hunk.new = shift(hunk.new.start)..shift(hunk.new.end);
        }
        self.hunks.splice(first..after, [Hunk { new: start..shift(end), old_length }]);
    }

    /// Notes that any line may have changed.
    pub fn replace(&mut self) {
        self.replaced = true;
    }

    /// The changes that bring the server to `text`, in the order to apply them. `encoding` is `None` for full sync.
    pub fn catch_up(&mut self, text: &Rope, layout: Layout, encoding: Option<Encoding>) -> Vec<ContentChange> {
        if !self.is_stale() && layout == self.layout {
            return Vec::new();
        }
        let by_ranges = encoding.filter(|_| !self.replaced && !self.has_carriage_return && layout == self.layout);
        if let Some(changes) = by_ranges.and_then(|encoding| self.ranged_changes(text, encoding)) {
            self.text = text.clone();
            self.hunks.clear();
            return changes;
        }
        let document;
        (*self, document) = Self::open(text, layout);
        vec![ContentChange { range: None, range_length: None, text: document }]
    }

    fn ranged_changes(&self, text: &Rope, encoding: Encoding) -> Option<Vec<ContentChange>> {
        let (mut changes, mut old_line, mut new_line) = (Vec::new(), 0, 0);
        for hunk in &self.hunks {
            let start = old_line + (hunk.new.start - new_line);
            (old_line, new_line) = (start + hunk.old_length, hunk.new.end);
            // Hunks never touch, so the line before is common to both texts. It holds the last line break.
            let context = usize::from(start > 0);
            let old_lines = start - context..old_line.min(self.text.line_count());
            let new_lines = hunk.new.start - context..new_line.min(text.line_count());
            if old_lines.start >= self.text.line_count() || new_lines.start >= text.line_count() {
                return None;
            }
            let (old, _) = self.layout.join(&self.text, old_lines.clone());
            let (new, has_carriage_return) = self.layout.join(text, new_lines);
            if has_carriage_return {
                return None;
            }
            changes.push(difference(&old, &new, old_lines.start, encoding));
        }
        changes.reverse();
        (self.text.line_count() + new_line == text.line_count() + old_line).then_some(changes)
    }
}

/// The smallest change from `old` to `new`, both of which begin at `first_line`.
fn difference(old: &str, new: &str, first_line: usize, encoding: Encoding) -> ContentChange {
    let splits = |text: &str, at: usize| !text.is_char_boundary(at) || text[..at].ends_with('\r');
    let mut prefix = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    while splits(old, prefix) || splits(new, prefix) {
        prefix -= 1;
    }
    let mut suffix = old[prefix..].bytes().rev().zip(new[prefix..].bytes().rev()).take_while(|(a, b)| a == b).count();
    while splits(old, old.len() - suffix) || splits(new, new.len() - suffix) {
        suffix -= 1;
    }
    let units = |text: &str| encoding.units(text.as_bytes(), text.len());
    let locate = |offset: usize| {
        let before = &old[..offset];
        let line = first_line + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        LspPosition { line: line as u32, character: units(before.rsplit('\n').next().unwrap_or_default()) as u32 }
    };
    let end = old.len() - suffix;
    ContentChange {
        range: Some(LspRange { start: locate(prefix), end: locate(end) }),
        range_length: Some(units(&old[prefix..end])),
        text: new[prefix..new.len() - suffix].to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rope(lines: &[Vec<u8>]) -> Rope {
        Rope::from_bytes(&[lines.join(&b'\n'), vec![b'\n']].concat())
    }

    fn apply(document: &mut String, change: ContentChange, encoding: Encoding) {
        let offset = |at: LspPosition| {
            let start: usize = document.split_inclusive('\n').take(at.line as usize).map(str::len).sum();
            start + encoding.column(document[start..].lines().next().unwrap_or("").as_bytes(), at.character as usize)
        };
        let range = change.range.map_or(0..document.len(), |range| offset(range.start)..offset(range.end));
        document.replace_range(range, &change.text);
    }

    #[test]
    fn the_copy_follows_random_edits() {
        let pieces: [&[u8]; 7] = [b"", b"a", b"ab", "é".as_bytes(), "🎈".as_bytes(), "🎉".as_bytes(), b"\xf0\x9f"];
        let mut state = 1u64;
        let mut random = |below: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % below
        };
        for round in 0..120 {
            let encoding = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32][round % 3];
            let layout = Layout { line_break: ["\n", "\r\n"][round % 2], final_break: round % 5 > 0 };
            let mut lines = vec![b"start".to_vec(); 1 + random(300)];
            let (mut copy, mut document) = ServerCopy::open(&rope(&lines), layout);
            for _ in 0..10 {
                for _ in 0..1 + random(60) {
                    let start = random(lines.len() + 1);
                    let old = start..(start + random(3)).min(lines.len());
                    let count = random(3).max(usize::from(old.len() == lines.len()));
                    lines.splice(old.clone(), (0..count).map(|_| [pieces[random(7)], pieces[random(7)]].concat()));
                    copy.edit(old, count);
                }
                for change in copy.catch_up(&rope(&lines), layout, Some(encoding)) {
                    assert!(change.range.is_some());
                    apply(&mut document, change, encoding);
                }
                assert_eq!(document, layout.document(&rope(&lines)));
            }
        }
    }

    #[test]
    fn a_lone_carriage_return_sends_the_whole_text() {
        let layout = Layout { line_break: "\n", final_break: true };
        let (mut copy, _) = ServerCopy::open(&Rope::from("a\nb\n"), layout);
        copy.edit(0..1, 1);
        let changes = copy.catch_up(&Rope::from("a\rc\nb\n"), layout, Some(Encoding::Utf16));
        assert_eq!(changes, [ContentChange { range: None, range_length: None, text: "a\rc\nb\n".into() }]);
    }
}
