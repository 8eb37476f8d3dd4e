//! `i(`, `a{` and the other brackets, and `it` and `at`.

use super::{Found, Motion, Outcome, Query};
use crate::{
    Editor, Position,
    normal::motion::{bracket::Search, walk::Spot},
};
use bstr::ByteSlice;
use nerve_text::character;
use std::ops::Range;

fn is_in_indent(spot: Spot<'_>) -> bool {
    spot.position.column < character::indent_length(spot.line)
}

pub(super) fn brackets(editor: &Editor, query: Query, open: char, close: char) -> Outcome {
    let text = editor.text();
    let (low, high) = query
        .extends()
        .map_or((query.cursor, query.cursor), |anchor| (anchor.min(query.cursor), anchor.max(query.cursor)));
    let mut from = Spot::new(text, low);
    if query.extends().is_none() {
        if open == '{' && is_in_indent(from) {
            from = Spot::new(text, low.with_column(character::indent_length(from.line)));
        }
        if from.is_on(&[open as u8]) {
            from = from.next().unwrap_or(from);
        }
    }
    let plain = |search: Search| Search { skips_strings: false, ..search };
    let (outward, ahead) = (plain(Search::new(open, close, false)), plain(Search::new(close, open, true)));
    // Outside any block, the next one is meant.
    let search = if outward.find(text, from.position).is_some() { outward } else { ahead };
    let mut opening =
        std::iter::successors(Some(from.position), |&at| search.find(text, at)).nth(query.count).ok_or(None)?;
    loop {
        let closing = Search::new(open, close, true).find(text, opening).ok_or(None)?;
        if query.is_around {
            return Ok(Found::new(opening, closing, Motion::Inclusive));
        }
        let first = Spot::new(text, opening).next_stop().ok_or(None)?;
        // A closing bracket that starts its line keeps that line to itself.
        let closing = Spot::new(text, closing);
        let has_own_line = closing.before().iter().all(|&byte| character::is_blank(byte));
        let edge = if has_own_line { Spot::new(text, closing.position.with_column(0)) } else { closing };
        let last = edge.previous_stop().ok_or(None)?;
        if query.anchor.is_none() {
            return Ok(match (has_own_line, first.position <= last.position) {
                (true, _) => Found::new(first.position, edge.position, Motion::Exclusive),
                (false, true) => Found::new(first.position, last.position, Motion::Inclusive),
                (false, false) => Found::new(first.position, first.position, Motion::Exclusive),
            });
        }
        if first.position == closing.position {
            return Err(None);
        }
        if first.position < low || last.position > high || first.position == last.position {
            let end = if has_own_line { last.line_end() } else { last };
            return Ok(Found::new(first.position, end.position, Motion::Inclusive));
        }
        opening = Search::new(open, close, false).find(text, opening).ok_or(None)?;
    }
}

/// The elements in `text` that have both tags, inner ones first: the offsets of the start tag and the end tag.
fn elements(text: &[u8]) -> Vec<(Range<usize>, Range<usize>)> {
    let (mut open, mut found): (Vec<(&[u8], Range<usize>)>, _) = (Vec::new(), Vec::new());
    for start in text.find_iter("<") {
        let Some(end) = text[start..].find_byte(b'>').map(|length| start + length + 1) else { break };
        let inner = &text[start + 1..end - 1];
        let name = inner.strip_prefix(b"/").unwrap_or(inner).split(u8::is_ascii_whitespace).next().unwrap_or_default();
        if inner.starts_with(b"/") {
            if let Some(index) = open.iter().rposition(|(other, _)| other.eq_ignore_ascii_case(name)) {
                found.extend(open.drain(index..).next().map(|(_, opening)| (opening, start..end)));
            }
        } else if !name.is_empty() && !inner.ends_with(b"/") && !inner.starts_with(b"!") {
            open.push((name, start..end));
        }
    }
    found
}

pub(super) fn tag(editor: &Editor, query: Query) -> Outcome {
    let text = editor.text();
    let here = Spot::new(text, query.cursor);
    let cursor = if is_in_indent(here) && query.extends().is_none() {
        query.cursor.with_column(character::indent_length(here.line))
    } else {
        query.cursor
    };
    // After a `<` that is not closed yet the cursor counts as in a tag, which ends at the next `>`.
    let is_in_tag = query.extends().is_none() && here.before().iter().rfind(|byte| b"<>".contains(byte)) == Some(&b'<');
    let tag_end = is_in_tag.then(|| [here].into_iter().chain(here.onward()).find(|spot| spot.is_on(b">"))).flatten();
    let cursor = tag_end.map_or(cursor, |end| end.position);
    let ends = [query.extends().unwrap_or(cursor), cursor].map(|position| text.byte_of(position));
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let is_around = |(opening, closing): &(Range<usize>, Range<usize>)| {
        opening.start <= low
            && high < closing.end
            && !(query.extends().is_some() && opening.start == low && high + 1 == closing.end)
    };
    let (opening, closing) = elements(&text.to_vec()).into_iter().filter(is_around).nth(query.count - 1).ok_or(None)?;
    let is_selected = query.extends().is_some() && low == opening.end && high + 1 >= closing.start;
    let range = if query.is_around || is_selected { opening.start..closing.end } else { opening.end..closing.start };
    let (start, end): (Position, _) = (text.position_of(range.start), Spot::new(text, text.position_of(range.end)));
    match end.previous() {
        Some(last) if !range.is_empty() && (query.anchor.is_some() || end.position.column > 0) => {
            Ok(Found::new(start, last.position, Motion::Inclusive))
        }
        _ => Ok(Found::new(start, end.position, Motion::Exclusive)),
    }
}
