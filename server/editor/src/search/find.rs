//! Finding the next or previous match from a place.

use super::{Saved, Which};
use crate::{Editor, Position, Result, bail, opt, pattern, pattern::Case};
use nerve_pattern::{Pattern, Searcher};
use nerve_text::character;
use std::rc::Rc;

/// Where and how to look.
#[derive(Clone, Copy, Default)]
pub struct Query {
    pub from: Position,
    pub is_backward: bool,
    /// Whether a match at `from` counts.
    pub accepts_start: bool,
    /// Whether a match's last character is compared with `from`, rather than its first.
    pub uses_end: bool,
    pub wraps: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub start: Position,
    pub end: Position,
    pub has_wrapped: bool,
}

impl Hit {
    /// The match's last character.
    pub fn last(&self, editor: &Editor) -> Position {
        match self.end {
            end if end == self.start => end,
            Position { line, column: 0 } => editor.text().line_end(line - 1),
            end => end.with_column(character::previous(editor.text().line(end.line), end.column)),
        }
    }
}

pub fn compile(editor: &Editor, saved: &Saved) -> Result<Rc<Pattern>> {
    pattern::compile_search(editor, &saved.pattern, if saved.is_smart { Case::Smart } else { Case::Option })
}

/// The matches that start in `line`, each looked for from the end of the one before.
fn hits_in(
    editor: &Editor,
    searcher: &mut Searcher<'_>,
    line: usize,
    mut is_last: impl FnMut(Hit) -> bool,
) -> Result<()> {
    let (text, mut column) = (editor.text().line(line), 0);
    while let Some(found) = searcher.find(line, column)? {
        let hit = Hit { start: found.start(), end: found.end(), has_wrapped: false };
        column = if !editor.is_vi_like('c') {
            character::next(text, hit.start.column.max(column))
        } else if hit.end == hit.start || hit.end.column <= column {
            character::next(text, hit.end.column.max(column))
        } else {
            hit.end.column
        };
        if is_last(hit) || hit.end.line > line || column >= text.len() {
            break;
        }
    }
    Ok(())
}

pub fn find(editor: &Editor, pattern: &Pattern, query: Query) -> Result<Option<Hit>> {
    let (text, context) = (editor.text(), pattern::context(editor, editor.buffer_id()));
    let (mut searcher, from, count) = (pattern.searcher(text, &context), query.from, text.line_count());
    // The cursor cannot rest on a line's end, so a match there is at the last character.
    let place = |hit: Hit| match if query.uses_end { hit.last(editor) } else { hit.start } {
        at if !query.is_backward && at == text.line_end(at.line) && at.column > 0 => {
            at.with_column(character::previous(text.line(at.line), at.column))
        }
        at => at,
    };
    let is_beyond = |hit: Hit| match place(hit).cmp(&from) {
        std::cmp::Ordering::Equal => query.accepts_start,
        order => order.is_lt() == query.is_backward,
    };
    let line = from.line.min(count - 1);
    let passes = if query.is_backward { [0..line + 1, line..count] } else { [line..count, 0..line + 1] };
    for (mut lines, has_wrapped) in passes.into_iter().zip([false, true]).take(1 + usize::from(query.wraps)) {
        while let Some(line) = if query.is_backward {
            searcher.previous_matching_line(lines.clone())?
        } else {
            searcher.next_candidate(lines.clone())?
        } {
            let mut best = None;
            hits_in(editor, &mut searcher, line, |hit| {
                let counts = has_wrapped || is_beyond(hit);
                best = counts.then_some(hit).or(best);
                counts != query.is_backward
            })?;
            if let Some(hit) = best {
                return Ok(Some(Hit { has_wrapped, ..hit }));
            }
            lines = if query.is_backward { lines.start..line } else { line + 1..lines.end };
        }
    }
    Ok(None)
}

pub(super) fn not_found<T>(editor: &Editor, saved: &Saved, is_backward: bool) -> Result<T> {
    match (editor.option(opt::WRAPSCAN), is_backward) {
        (true, _) => bail!("E486: Pattern not found: {}", saved.pattern),
        (false, true) => bail!("E384: Search hit TOP without match for: {}", saved.pattern),
        (false, false) => bail!("E385: Search hit BOTTOM without match for: {}", saved.pattern),
    }
}

/// The line that `/pattern/`, `?pattern?` or `\&` addresses after or before line `from`. Both count from 1.
pub fn find_line(editor: &mut Editor, source: &[u8], delimiter: u8, from: i64) -> Result<i64> {
    let substitute = super::last(editor, Some(Which::Substitute)).filter(|_| delimiter == b'&').cloned();
    let (saved, is_backward) = (substitute.map_or_else(|| super::or_last(editor, source), Ok)?, delimiter == b'?');
    super::remember(editor, Which::Search, saved.clone());
    editor.set_vim_variable("searchforward", i64::from(!is_backward));
    let line = (from.max(1) as usize - 1).min(editor.text().last_line());
    let from_place = if is_backward || from == 0 { Position::line_start(line) } else { editor.text().line_end(line) };
    let query = Query {
        from: from_place,
        is_backward,
        accepts_start: from == 0,
        uses_end: false,
        wraps: editor.option(opt::WRAPSCAN),
    };
    match find(editor, &*compile(editor, &saved)?, query)? {
        Some(hit) => {
            editor.window_mut().wanted_column = None;
            Ok(hit.start.line as i64 + 1)
        }
        None => not_found(editor, &saved, is_backward),
    }
}
