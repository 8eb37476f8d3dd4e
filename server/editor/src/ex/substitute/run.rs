//! Finds the matches of a substitution, and turns them into edits.
//!
//! Matches are found in a snapshot of the text. With a plain replacement they become one bulk edit at the end; an
//! expression or a question sees the buffer with the earlier lines already changed.

use super::{
    Flags, Tally,
    confirm::{self, Answer},
};
use crate::{Editor, Edits, Position, Result, Rope, edit, mark, pattern, script};
use bstr::BString;
use nerve_pattern::{Found, Pattern, Searcher, Template};
use nerve_text::character;
use std::ops::Range;

pub enum Replacement {
    Template(Template),
    Expression(BString),
}

pub struct Outcome {
    pub tally: Tally,
    /// Whether there was a match, even if the user refused it.
    pub has_matched: bool,
}

/// Where the search goes on.
#[derive(Clone, Copy)]
struct Scan {
    at: Position,
    /// Whether `at` is in a line that is known to be worth searching.
    is_in_line: bool,
    /// The column at which the last match in this line ended, where an empty match does not count.
    previous_end: Option<usize>,
    end_line: usize,
    is_global: bool,
}

impl Scan {
    fn new(lines: Range<usize>, is_global: bool) -> Self {
        Self {
            at: Position::line_start(lines.start),
            is_in_line: false,
            previous_end: None,
            end_line: lines.end,
            is_global,
        }
    }

    fn leave_line(&mut self) {
        (self.at, self.is_in_line, self.previous_end) = (Position::line_start(self.at.line + 1), false, None);
    }

    /// Finds the next match, and gives it to `take` with its start and end.
    fn next<T>(
        &mut self,
        searcher: &mut Searcher,
        rope: &Rope,
        is_multiline: bool,
        take: impl FnOnce(&Found, Range<Position>) -> T,
    ) -> Result<Option<T>> {
        loop {
            if !self.is_in_line {
                let Some(line) = searcher.next_candidate(self.at.line..self.end_line)? else { return Ok(None) };
                (self.at, self.is_in_line) = (Position::line_start(line), true);
            }
            let (line, text) = (self.at.line, searcher.line(self.at.line));
            let Some(found) = searcher.find(line, self.at.column)? else {
                self.leave_line();
                continue;
            };
            let in_line = |offset: usize| Position::new(line, offset - found.line_start);
            let (start, end) = match is_multiline {
                true => (found.start(), found.end()),
                false => (in_line(found.offsets.start()), in_line(found.offsets.end())),
            };
            if start.line >= rope.line_count() {
                return Ok(None);
            }
            if end == self.at && self.previous_end == Some(end.column) {
                self.at.column = character::next(text, end.column);
                if !self.is_global || end.column == text.len() || (self.at.column == text.len() && !is_multiline) {
                    self.leave_line();
                }
                continue;
            }
            // The last line break of the buffer can match, but it stays.
            let passes_end = end.line >= rope.line_count();
            let end = if passes_end { rope.line_end(rope.last_line()) } else { end };
            (self.at, self.previous_end) = (end, Some(end.column));
            let joins = end.line > line;
            let is_done = !joins && (!self.is_global || (!is_multiline && end.column == text.len()));
            if is_done || passes_end || end.line >= self.end_line {
                self.leave_line();
            }
            return Ok(Some(take(&found, start..end)));
        }
    }
}

/// A place in the snapshot, and where it is once the edits before it are made.
#[derive(Clone, Copy, Default)]
struct Anchor {
    old: Position,
    new: Position,
}

impl Anchor {
    /// Where a later place of the snapshot is.
    fn map(self, position: Position) -> Position {
        self.new.advanced_by(position.max(self.old).extent_from(self.old))
    }
}

pub struct Substitution<'a> {
    pattern: &'a Pattern,
    replacement: &'a Replacement,
    /// The replacement as it was typed.
    source: &'a [u8],
    flags: Flags,
    /// Edits that are not made yet, in the coordinates of the buffer.
    pending: Edits,
    /// The end of the last edit that was made, and of the last that was made or is pending.
    applied: Anchor,
    latest: Anchor,
    tally: Tally,
    /// The line of the snapshot in which the last counted match ended.
    counted_line: Option<usize>,
}

impl<'a> Substitution<'a> {
    pub fn new(pattern: &'a Pattern, replacement: &'a Replacement, source: &'a [u8], flags: Flags) -> Self {
        let (pending, applied, latest) = Default::default();
        let tally = Tally { only_counted: flags.only_counts, ..Tally::default() };
        Self { pattern, replacement, source, flags, pending, applied, latest, tally, counted_line: None }
    }

    /// Substitutes in `lines`, and leaves the cursor at the start of the last line that it changed.
    pub fn run(mut self, editor: &mut Editor, lines: Range<usize>) -> Result<Outcome> {
        let (rope, cursor) = (editor.text().clone(), editor.cursor());
        let at = Position::line_start(lines.start);
        let scan = Scan::new(lines.clone(), self.flags.is_global);
        let result = match self.replacement {
            Replacement::Template(template) if !self.flags.confirms => self.in_bulk(editor, &rope, scan, template),
            _ => self.one_by_one(editor, &rope, scan),
        };
        // What was substituted before an error or CTRL-C stays.
        self.flush(editor)?;
        let has_matched = result?;
        if has_matched {
            mark::push_jump_from(editor, cursor);
        }
        if self.flags.only_counts {
            editor.set_cursor(cursor);
        } else if self.tally.matches > 0 {
            if !self.flags.confirms {
                editor.set_cursor(Position::line_start(self.latest.new.line));
            }
            let last = self.latest.map(Position::line_start(lines.end - 1)).line;
            editor.buffer_mut().marks.set_changed(at, Position::line_start(last));
        }
        Ok(Outcome { tally: self.tally, has_matched })
    }

    /// The edits that a plain replacement would make in `lines`.
    pub fn edits(mut self, editor: &Editor, lines: Range<usize>) -> Result<Edits> {
        if let Replacement::Template(template) = self.replacement {
            self.in_bulk(editor, editor.text(), Scan::new(lines, self.flags.is_global), template)?;
        }
        Ok(self.pending)
    }

    fn record(&mut self, span: Range<Position>, text: &[u8], scan: &mut Scan) {
        self.tally.matches += 1;
        self.tally.lines += usize::from(self.counted_line.replace(span.end.line) != Some(span.start.line));
        if !self.flags.only_counts {
            self.pending.push(self.applied.map(span.start), self.applied.map(span.end), text);
            self.latest = Anchor { old: span.end.max(self.latest.old), new: self.latest.map(span.start).after(text) };
        }
        // A line that is joined to other text no longer has a start for `^` to match.
        if self.pattern.is_anchored() && scan.is_in_line && self.latest.new.column > 0 {
            scan.leave_line();
        }
    }

    fn flush(&mut self, editor: &mut Editor) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        // Undo comes back to where the cursor was at the first change.
        editor.set_cursor(Position::line_start(self.pending.get(0).start.line));
        // Answering a question is typing, which would start a new undo step.
        if self.flags.confirms && self.tally.matches > self.pending.len() {
            edit::undo::reopen_step(editor)?;
        }
        if editor.modifiers.is_in_global {
            self.pending
                .iter()
                .for_each(|edit| crate::ex::global::skip_lines(editor, edit.start.line + 1..edit.end.line + 1));
        }
        self.applied = self.latest;
        edit::apply(editor, editor.buffer_id(), std::mem::take(&mut self.pending))
    }

    fn line_shift(&self) -> isize {
        self.latest.new.line as isize - self.latest.old.line as isize
    }

    /// Returns whether anything matched.
    fn in_bulk(&mut self, editor: &Editor, rope: &Rope, mut scan: Scan, template: &Template) -> Result<bool> {
        let context = pattern::context(editor, editor.buffer_id());
        let (mut searcher, mut text) = (self.pattern.searcher(rope, &context), Vec::new());
        while let Some(span) = scan.next(&mut searcher, rope, self.pattern.is_multiline(), |found, span| {
            text.clear();
            template.expand(found.text, &found.offsets, &mut text);
            span
        })? {
            self.record(span, &text, &mut scan);
            searcher.line_shift = self.line_shift();
        }
        Ok(self.tally.matches > 0)
    }

    /// Returns whether anything matched.
    fn one_by_one(&mut self, editor: &mut Editor, rope: &Rope, mut scan: Scan) -> Result<bool> {
        let (buffer, mut asks, mut has_matched) = (editor.buffer_id(), self.flags.confirms, false);
        loop {
            let context = pattern::context(editor, buffer);
            let mut searcher = self.pattern.searcher(rope, &context);
            searcher.line_shift = self.line_shift();
            let next = scan.next(&mut searcher, rope, self.pattern.is_multiline(), |found, span| {
                let mut text = Vec::new();
                if let Replacement::Template(template) = self.replacement {
                    template.expand(found.text, &found.offsets, &mut text);
                }
                (
                    span,
                    text,
                    (0..10).map(|index| found.group(index).unwrap_or_default().into()).collect::<Vec<BString>>(),
                )
            })?;
            let Some((span, mut text, groups)) = next else { return Ok(has_matched) };
            has_matched = true;
            if asks || span.start.line > self.latest.old.line {
                self.flush(editor)?;
            }
            let shown = self.applied.map(span.start)..self.applied.map(span.end);
            editor.set_cursor(shown.start);
            let answer = if asks { confirm::ask(editor, shown, self.source) } else { Answer::Yes };
            match answer {
                _ if editor.buffer_id() != buffer => return Ok(true),
                Answer::Quit => return Ok(true),
                Answer::No => continue,
                Answer::All => asks = false,
                Answer::Yes | Answer::Last => {}
            }
            if let Replacement::Expression(expression) = self.replacement {
                let evaluate =
                    |editor: &mut Editor| editor.with_text_locked(|editor| script::evaluate(editor, expression));
                text = pattern::replacement_text(pattern::with_submatches(editor, groups, true, evaluate)?)?.into();
                text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
            }
            self.record(span, &text, &mut scan);
            if answer == Answer::Last {
                return Ok(true);
            }
        }
    }
}
