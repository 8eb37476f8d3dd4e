//! Runs a pattern over the lines of a rope.

use std::ops::Range;
use std::sync::atomic::Ordering;

use nerve_text::{Chunk, Position, Rope};

use crate::backtrack::{Outcome, Subject};
use crate::{Context, Error, Match, Pattern};

/// A match in a buffer. After a match of the last line break, `end.line` is the number of lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextMatch {
    pub start: Position,
    pub end: Position,
    /// Groups 1 to 9 that took part in the match, after the whole match at index 0.
    pub groups: [Option<Range<Position>>; 10],
}

/// A match in a buffer that still borrows the text, so that reading it costs nothing.
pub struct Found<'a> {
    /// Whole lines that hold the match.
    pub text: &'a [u8],
    /// The offset in `text` of the line that was searched.
    pub line_start: usize,
    /// The match, as offsets in `text`.
    pub offsets: Match,
    line: usize,
    line_length: usize,
}

/// The position of offset `at` in `text`, in which line `line` starts at `line_start`.
pub(crate) fn position_of(text: &[u8], line: usize, line_start: usize, at: usize) -> Position {
    let newlines = |span: &[u8]| memchr::memchr_iter(b'\n', span).count();
    let (line, floor) = if at >= line_start {
        (line + newlines(&text[line_start..at]), line_start)
    } else {
        (line - newlines(&text[at..line_start]), 0)
    };
    let start = memchr::memrchr(b'\n', &text[floor..at]).map_or(floor, |newline| floor + newline + 1);
    Position { line, column: at - start }
}

impl<'a> Found<'a> {
    /// The position of an offset in `text`.
    pub fn position(&self, offset: usize) -> Position {
        match offset.checked_sub(self.line_start).filter(|&column| column <= self.line_length) {
            Some(column) => Position::new(self.line, column),
            None => position_of(self.text, self.line, self.line_start, offset),
        }
    }

    pub fn start(&self) -> Position {
        self.position(self.offsets.start())
    }

    pub fn end(&self) -> Position {
        self.position(self.offsets.end())
    }

    /// The text of group 1 to 9, or of the match for 0, with a newline for each line break.
    pub fn group(&self, index: usize) -> Option<&'a [u8]> {
        self.offsets.group(index).map(|range| &self.text[range])
    }

    pub fn to_positions(&self) -> TextMatch {
        let group = |index| self.offsets.group(index).map(|range| self.position(range.start)..self.position(range.end));
        TextMatch { start: self.start(), end: self.end(), groups: std::array::from_fn(group) }
    }
}

/// Searches the lines of one rope. Moving to another line of the same chunk costs nothing.
pub struct Searcher<'a> {
    pattern: &'a Pattern,
    rope: &'a Rope,
    context: &'a dyn Context,
    chunk: Chunk<'a>,
    /// A copy of lines from several chunks, for a match that spans them.
    joined: Vec<u8>,
    /// What `\%l` and its kin add to line numbers, for a caller whose edits above are not in the rope yet.
    pub line_shift: isize,
}

impl<'a> Searcher<'a> {
    pub(crate) fn new(pattern: &'a Pattern, rope: &'a Rope, context: &'a dyn Context) -> Searcher<'a> {
        Searcher { pattern, rope, context, chunk: rope.chunk_of_line(0), joined: Vec::new(), line_shift: 0 }
    }

    fn chunk_end(&self) -> usize {
        self.chunk.first_line + self.chunk.line_count()
    }

    /// Moves to `line`, which must exist, and returns its offset in the chunk.
    #[inline]
    fn seek(&mut self, line: usize) -> usize {
        if !(self.chunk.first_line..self.chunk_end()).contains(&line) {
            self.chunk = self.rope.chunk_of_line(line);
        }
        self.chunk.line_offset(line)
    }

    /// The text of `line`, which must exist.
    pub fn line(&mut self, line: usize) -> &'a [u8] {
        self.seek(line);
        self.chunk.line(line)
    }

    /// The first line of `lines` in which a match may start. The lines before it hold none; ask [`Searcher::find`]
    /// whether this one does.
    pub fn next_candidate(&mut self, lines: Range<usize>) -> Result<Option<usize>, Error> {
        let end = lines.end.min(self.rope.line_count());
        let mut line = lines.start;
        while line < end {
            if self.context.interrupt().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Error::Interrupted);
            }
            let from = self.seek(line);
            let Some(offset) = self.pattern.automaton.first_line(self.chunk.bytes, from) else {
                line = self.chunk_end();
                continue;
            };
            if offset >= self.chunk.line_offset(line + 1) {
                line = self.chunk.position_of(offset).line;
            }
            return Ok((line < end).then_some(line));
        }
        Ok(None)
    }

    /// The first line of `lines` in which a match starts.
    pub fn next_matching_line(&mut self, mut lines: Range<usize>) -> Result<Option<usize>, Error> {
        while let Some(line) = self.next_candidate(lines.clone())? {
            if self.find(line, 0)?.is_some() {
                return Ok(Some(line));
            }
            lines.start = line + 1;
        }
        Ok(None)
    }

    /// The last line of `lines` in which a match starts.
    pub fn previous_matching_line(&mut self, lines: Range<usize>) -> Result<Option<usize>, Error> {
        let (mut end, mut block) = (lines.end.min(self.rope.line_count()), 16);
        while end > lines.start {
            let start = end.saturating_sub(block).max(lines.start);
            let mut last = None;
            while let Some(line) = self.next_matching_line(last.map_or(start, |last| last + 1)..end)? {
                last = Some(line);
            }
            if last.is_some() {
                return Ok(last);
            }
            (end, block) = (start, (block * 2).min(4096));
        }
        Ok(None)
    }

    /// The first match that starts in `line` at or after byte `column`. It may end in a later line.
    pub fn find(&mut self, line: usize, column: usize) -> Result<Option<Found<'_>>, Error> {
        let line_count = self.rope.line_count();
        if line >= line_count {
            return Ok(None);
        }
        let line_start = self.seek(line);
        let (pattern, context, length) = (self.pattern, self.context, self.chunk.line(line).len());
        let number = line.saturating_add_signed(self.line_shift).max(usize::from(line > 0));
        let run = |text: &[u8], line_start: usize, end_line: usize| {
            let subject = Subject { text, lines: true, line: number, line_start, reaches_end: end_line == line_count };
            pattern.run(&subject, line_start.saturating_add(column), line_start + length, context)
        };
        let needs_line_above = pattern.program.looks_above && line > 0;
        if !needs_line_above || line_start > 0 {
            let text = self.chunk.bytes;
            match run(text, line_start, self.chunk_end())? {
                Outcome::Matched(offsets) => {
                    return Ok(Some(Found { text, line_start, offsets, line, line_length: length }));
                }
                Outcome::Failed => return Ok(None),
                Outcome::NeedsMore => {}
            }
        }
        self.joined.clear();
        if needs_line_above {
            self.joined.extend_from_slice(self.rope.line(line - 1));
            self.joined.push(b'\n');
        }
        let line_start = self.joined.len();
        let (mut chunks, mut end_line) = (self.rope.chunks_from(line), line);
        loop {
            let wanted = self.joined.len() * 2 + self.chunk.bytes.len();
            for chunk in chunks.by_ref() {
                self.joined.extend_from_slice(chunk.bytes);
                end_line += chunk.line_count();
                if self.joined.len() > wanted {
                    break;
                }
            }
            match run(&self.joined, line_start, end_line)? {
                Outcome::Matched(offsets) => {
                    return Ok(Some(Found { text: &self.joined, line_start, offsets, line, line_length: length }));
                }
                Outcome::Failed => return Ok(None),
                Outcome::NeedsMore => {}
            }
        }
    }
}
