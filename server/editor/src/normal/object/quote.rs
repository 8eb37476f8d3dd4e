//! `i"`, `a"` and the other quotes.

use super::{Found, Motion, Outcome, Query};
use crate::{Editor, opt};
use nerve_text::character;

pub(super) fn select(editor: &Editor, query: Query, quote: u8) -> Outcome {
    if query.anchor.is_some_and(|anchor| anchor.line != query.cursor.line) {
        return Err(None);
    }
    let (line, escapes) = (editor.cursor_line(), editor.option(opt::QUOTEESCAPE));
    let is_escaped = |column: usize| {
        line[..column].iter().rev().take_while(|byte| escapes.as_bytes().contains(byte)).count() % 2 == 1
    };
    let quotes: Vec<_> = (0..line.len()).filter(|&column| line[column] == quote && !is_escaped(column)).collect();
    let is_backward = query.extends().is_some_and(|anchor| anchor > query.cursor);
    let column = query.cursor.column - usize::from(query.is_exclusive && query.extends().is_some() && !is_backward);
    let (before, is_on_quote) = (quotes.partition_point(|&at| at < column), quotes.contains(&column));
    // Where quotes must be told apart as opening or closing, they pair up from the start of the line.
    let index = match (query.extends(), is_on_quote) {
        (Some(_), true) if is_backward => before.saturating_sub(2),
        (Some(_), true) => {
            if before + 2 < quotes.len() {
                before + 1
            } else {
                before
            }
        }
        (Some(_), false) if is_backward => before.checked_sub(1).ok_or(None)? & !1,
        (Some(_), false) | (None, true) => before & !1,
        (None, false) => before.saturating_sub(1),
    };
    let Some(&[mut start, mut end]) = quotes.get(index..index + 2) else { return Err(None) };
    let selected = query.extends().map(|anchor| anchor.column.min(column)..anchor.column.max(column) + 1);
    let is_inside_already = selected == Some(start + 1..end);
    if query.is_around {
        match character::indent_length(&line[end + 1..]) {
            0 => start -= line[..start].iter().rev().take_while(|&&byte| character::is_blank(byte)).count(),
            blanks => end += blanks,
        }
    }
    let takes_quotes = query.is_around || query.count > 1 || is_inside_already;
    let (start, end) = if takes_quotes { (start, end + 1) } else { (start + 1, end) };
    let at = |column| query.cursor.with_column(column);
    let Some(anchor) = query.anchor else { return Ok(Found::new(at(start), at(end), Motion::Exclusive)) };
    let last = if query.is_exclusive { end } else { character::previous(line, end) };
    let has_quote = selected.is_some_and(|selected| quotes.iter().any(|quote| selected.contains(quote)));
    let keeps_anchor = has_quote
        || (query.extends().is_some()
            && !is_inside_already
            && quotes.iter().any(|quote| quote.abs_diff(anchor.column) <= 1));
    let (anchor, cursor) = if is_backward { (last, start) } else { (start, last) };
    Ok(Found { start: (!keeps_anchor).then_some(at(anchor)), cursor: at(cursor), motion: Motion::Exclusive })
}
