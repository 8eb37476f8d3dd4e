//! `iw`, `aw`, `iW` and `aW`.

use super::{Found, Motion, Outcome, Query};
use crate::{
    Editor,
    normal::motion::{walk::Spot, word::Words},
};

/// The end of the word at or after `from`. An empty line on the way ends it too.
fn word_end<'a>(words: Words, from: Spot<'a>) -> Result<Spot<'a>, Option<crate::Position>> {
    let found = if words.is_end(from) {
        Some(from)
    } else {
        from.onward().find(|&spot| spot.line.is_empty() || words.is_end(spot))
    };
    found.ok_or(Some(from.text_end().position))
}

pub(super) fn select(editor: &Editor, query: Query, is_big: bool) -> Outcome {
    let words = Words::new(editor, is_big);
    let mut spot = Spot::new(editor.text(), query.cursor);
    if query.is_exclusive && query.anchor.is_some_and(|anchor| anchor < query.cursor) {
        spot = spot.previous().unwrap_or(spot);
    }
    let query = Query { cursor: spot.position, ..query };
    if query.extends().is_some_and(|anchor| anchor > spot.position) {
        return extend_backward(words, query, spot);
    }
    // One count is a word or a run of blanks; for `aw`, one of each in the order in which they come.
    let ends_with_word = |spot| words.is_blank(spot) == query.is_around;
    let (mut start, mut motion, mut left) = (None, Motion::Inclusive, query.count);
    if query.extends().is_none() {
        let first = *start.insert(words.run_start(spot));
        spot = if ends_with_word(first) {
            word_end(words, first)?
        } else {
            let next = words.next_start_nearby(first);
            if next.position.column == 0 { next.previous_stop() } else { next.previous() }.unwrap_or(next)
        };
        left -= 1;
    }
    for left in (0..left).rev() {
        spot = spot.next_stop().ok_or(Some(spot.text_end().position))?;
        motion = Motion::Inclusive;
        if ends_with_word(spot) {
            spot = word_end(words, spot)?;
            continue;
        }
        spot = words.next_start_nearby(spot);
        match spot.position.column {
            0 if left > 0 && spot.position == spot.text_end().position => return Err(Some(spot.position)),
            0 => motion = Motion::Exclusive,
            _ => spot = spot.previous().unwrap_or(spot),
        }
    }
    // With no blanks after it, `aw` takes those before it, unless they are the indent.
    let lacks_blanks = !words.is_blank(spot) || motion == Motion::Exclusive;
    if let Some(first) =
        start.filter(|&first| query.is_around && lacks_blanks && !words.is_blank(first) && first.position.column > 0)
    {
        let blanks = first.previous().filter(|&before| words.is_blank(before)).map(|before| words.run_start(before));
        start = blanks.filter(|blanks| blanks.position.column > 0).or(start);
    }
    let start = start.map(|start| start.position);
    if query.is_exclusive && query.anchor.is_some() && start == Some(spot.position) {
        (spot, motion) = (spot.next().unwrap_or(spot), Motion::Exclusive);
    }
    Ok(Found { start, cursor: spot.position, motion })
}

fn extend_backward(words: Words, query: Query, mut spot: Spot<'_>) -> Outcome {
    for _ in 0..query.count {
        spot = spot.previous_stop().ok_or(Some(spot.position))?;
        spot.previous().ok_or(Some(spot.position))?;
        spot = if words.is_blank(spot) == query.is_around {
            if words.is_start(spot) && !words.is_blank(spot) { spot } else { words.previous_start(spot) }
        } else {
            let is_edge = |&edge: &Spot<'_>| edge.is_line_end() || words.is_end(edge);
            let edge = spot.backward().find(is_edge).unwrap_or(spot.text_start());
            edge.next_stop().unwrap_or(edge)
        };
    }
    Ok(Found { start: None, cursor: spot.position, motion: Motion::Exclusive })
}
