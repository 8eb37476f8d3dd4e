//! `is`, `as`, `ip` and `ap`.

use super::{Found, Motion, Outcome, Query};
use crate::{
    Editor, Position,
    mode::Shape,
    normal::motion::{
        prose::{Sentences, has_macro},
        walk::Spot,
    },
    opt,
};

/// The first of the blanks that end at `spot`, or `spot` itself.
fn blanks_before(spot: Spot<'_>) -> Spot<'_> {
    spot.backward().filter(Spot::is_stop).take_while(Spot::is_blank).last().unwrap_or(spot)
}

/// The last place of `pieces` pieces from `from`, which are sentences and the gaps between them in turn.
fn after_pieces<'a>(sentences: &Sentences, mut from: Spot<'a>, pieces: usize, mut is_at_sentence: bool) -> Spot<'a> {
    for left in (0..pieces).rev() {
        from = sentences.next(from);
        if is_at_sentence {
            from = blanks_before(from);
        }
        if left == 0 || is_at_sentence {
            from = from.previous_stop().unwrap_or(from);
        }
        is_at_sentence = !is_at_sentence;
    }
    from
}

pub(super) fn sentence(editor: &Editor, query: Query, sentences: &Sentences) -> Outcome {
    let spot = Spot::new(editor.text(), query.cursor);

    let pieces = if query.is_around { 2 * query.count } else { query.count };
    let extended = |cursor: Spot<'_>| Ok(Found { start: None, cursor: cursor.position, motion: Motion::Inclusive });
    if query.extends().is_some_and(|anchor| anchor > query.cursor) {
        let step = |spot: Spot<'_>| {
            if sentences.is_start(spot) && blanks_before(spot).position < spot.position {
                blanks_before(spot).position
            } else {
                sentences.previous(spot).position
            }
        };
        let start = (0..pieces).fold(spot.position, |position, _| step(Spot::new(editor.text(), position)));
        return extended(Spot::new(editor.text(), start));
    }
    let extend = || {
        let next = if query.is_exclusive && spot.is_stop() { spot } else { spot.next_stop().unwrap_or(spot) };
        let is_in_gap = !sentences.is_start(next) && blanks_before(sentences.next(next)).position <= next.position;
        extended(after_pieces(sentences, next, pieces, !is_in_gap))
    };
    if query.extends().is_some() {
        return extend();
    }
    let next = sentences.next(spot);
    let is_in_gap = next.position == spot.position
        || ((spot.is_blank() || !spot.is_stop()) && blanks_before(next).position <= spot.position);
    let (mut start, mut end) = match is_in_gap {
        true => (
            blanks_before(spot),
            if pieces > 1 {
                after_pieces(sentences, next, pieces - 1, true)
            } else {
                next.previous_stop().unwrap_or(next)
            },
        ),
        false => (sentences.previous(next), after_pieces(sentences, sentences.previous(next), pieces, true)),
    };
    if query.is_around && is_in_gap && end.is_blank() {
        end = blanks_before(end).previous_stop().unwrap_or(end);
    } else if query.is_around && !is_in_gap && !end.is_blank() {
        start = blanks_before(start);
    }
    match (query.anchor, end.next_stop()) {
        (Some(_), _) if start.position == end.position && spot.line.is_empty() => {
            extended(after_pieces(sentences, spot, pieces, false))
        }
        (Some(_), _) if start.position == end.position => extend(),
        (None, Some(after)) => Ok(Found::new(start.position, after.position, Motion::Exclusive)),
        _ => Ok(Found::new(start.position, end.position, Motion::Inclusive)),
    }
}

pub(super) fn paragraph(editor: &Editor, query: Query) -> Outcome {
    let (text, macros) = (editor.text(), editor.option(opt::PARAGRAPHS));
    let is_white = |line: usize| text.line(line).trim_ascii().is_empty();
    let further = |line: usize, is_forward: bool| {
        if is_forward { (line < text.last_line()).then_some(line + 1) } else { line.checked_sub(1) }
    };
    // The far end of the paragraph, or the run of white lines, that `line` is in.
    let run_end = |line: usize, is_forward: bool| {
        let stays = |&at: &usize| {
            further(at, is_forward)
                .filter(|&next| is_white(next) == is_white(at) && !has_macro(text.line(next.max(at)), &macros))
        };
        std::iter::successors(Some(line), stays).last().unwrap_or(line)
    };
    let next_run = |line: usize, is_forward: bool| further(line, is_forward).map(|next| run_end(next, is_forward));
    let extend = |is_forward: bool| {
        let mut line = query.cursor.line;
        for _ in 0..query.count {
            line = next_run(line, is_forward).ok_or(Some(Position::line_start(line)))?;
            line = next_run(line, is_forward).filter(|_| query.is_around).unwrap_or(line);
        }
        Ok(Found { start: None, cursor: Position::line_start(line), motion: Motion::Linewise })
    };
    if let Some(anchor) = query.anchor.filter(|anchor| anchor.line != query.cursor.line) {
        return extend(anchor.line < query.cursor.line);
    }
    let mut first = run_end(query.cursor.line, false);
    let mut last = run_end(first, true);
    let runs = if query.is_around { 2 * query.count } else { query.count };
    for run in 2..=runs {
        match next_run(last, true) {
            // A macro may end a paragraph with no white line after it.
            Some(next) if query.is_around && run % 2 == 0 && !is_white(first) && !is_white(next) => {}
            Some(next) => last = next,
            None if run == runs && query.is_around && !is_white(first) => {}
            None => return Err(None),
        }
    }
    if query.is_around && !is_white(first) && !is_white(last) && first > 0 && is_white(first - 1) {
        first = run_end(first - 1, false);
    }
    if editor.visual.is_some_and(|visual| visual.shape == Shape::Lines) && first == query.cursor.line && last == first {
        return extend(true);
    }
    let start = query.anchor.filter(|anchor| anchor.line == first).unwrap_or(Position::line_start(first));
    Ok(Found::new(start, Position::line_start(last), Motion::Linewise))
}
