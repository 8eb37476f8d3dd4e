//! Highlights that come from searching what shows: 'hlsearch' and a window's matches.

use std::ops::Range;
use std::rc::Rc;

use nerve_pattern::Pattern;
use nerve_protocol::ui::Glyph;
use nerve_text::character;

use super::Prompting;
use crate::highlight::matches::{self, Target};
use crate::highlight::{GroupId, builtin};
use crate::pattern::{self, Case};
use crate::view::Geometry;
use crate::{Editor, Position, opt, search};

/// How far before what shows a match may start and still be found: in bytes of a long line, and in lines.
const LOOK_BACK: (usize, usize) = (1000, 20);

/// Text that was found. Of several at one place, only the one with the highest priority shows.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub start: Position,
    pub end: Position,
    pub group: GroupId,
    pub priority: i64,
    pub conceal: Option<Glyph>,
}

/// The pattern that 'hlsearch' shows.
pub fn search_pattern(editor: &Editor) -> Option<Rc<Pattern>> {
    let typed = editor.states.get::<Prompting>().and_then(|prompting| prompting.pattern.clone());
    if !editor.option(opt::HLSEARCH) {
        return None;
    } else if typed.is_some() || !editor.vim_variable("hlsearch").is_truthy() {
        return typed;
    }
    let saved = search::last(editor, None).filter(|saved| !saved.pattern.is_empty())?;
    pattern::compile_search(editor, &saved.pattern, if saved.is_smart { Case::Smart } else { Case::Option }).ok()
}

fn search(
    geometry: &Geometry<'_>,
    pattern: &Pattern,
    shown: &[(usize, Range<usize>)],
    mut take: impl FnMut(Position, Position),
) {
    let context = pattern::context(geometry.editor, geometry.window.buffer);
    let mut searcher = pattern.searcher(geometry.text, &context);
    let first = shown.first().map_or(0, |(line, _)| *line);
    let earlier = (first.saturating_sub(LOOK_BACK.1)..first)
        .filter(|_| pattern.is_multiline())
        .map(|line| (line, 0..LOOK_BACK.0));
    let mut reached = Position::default();
    for (line, columns) in earlier.chain(shown.iter().cloned()) {
        let text = geometry.line(line);
        reached =
            reached.max(Position::new(line, character::start_of(text, columns.start.saturating_sub(LOOK_BACK.0))));
        while reached.line == line
            && reached.column <= columns.end.min(text.len())
            && let Ok(Some(found)) = searcher.find(line, reached.column)
        {
            let (start, end) = (found.start(), found.end());
            // An empty match shows on the character after it.
            let next =
                start.with_column(character::next(geometry.line(start.line), start.column).max(start.column + 1));
            take(start, if end > start { end } else { next });
            reached = (if end > start { end } else { next }).max(reached.with_column(reached.column + 1));
        }
    }
}

/// All that is highlighted in `shown`, which are lines and the bytes of each that show; lowest priority first.
pub fn in_window(
    geometry: &Geometry<'_>,
    shown: &[(usize, Range<usize>)],
    brackets: Option<[Position; 2]>,
) -> Vec<Found> {
    let (editor, window, mut all) = (geometry.editor, geometry.window, Vec::new());
    if let Some(pattern) = search_pattern(editor) {
        let is_typed = editor.states.get::<Prompting>().is_some_and(|prompting| prompting.pattern.is_some());
        let lines = editor.states.get::<Prompting>().and_then(|prompting| prompting.pattern_lines.as_ref());
        search(geometry, &pattern, shown, |start, end| {
            if lines.is_some_and(|lines| !lines.contains(&start.line)) {
                return;
            }
            let is_current = !is_typed
                && (start..end).contains(&window.cursor)
                && (start.line < end.line || start.column < geometry.line(start.line).len());
            all.push(Found {
                start,
                end,
                group: if is_current { builtin::CUR_SEARCH } else { builtin::SEARCH },
                priority: 0,
                conceal: None,
            });
        });
    }
    for own in matches::of(editor, window.id) {
        let mut take =
            |start, end| all.push(Found { start, end, group: own.group, priority: own.priority, conceal: own.conceal });
        match &own.target {
            Target::Pattern(_, pattern) => search(geometry, pattern, shown, take),
            Target::Spots(spots) => spots.iter().for_each(|spot| {
                let (column, length) = spot.bytes.unwrap_or((0, geometry.line(spot.line).len()));
                take(Position::new(spot.line, column), Position::new(spot.line, column.saturating_add(length)));
            }),
        }
    }
    for start in brackets.into_iter().flatten() {
        all.push(Found {
            start,
            end: start.with_column(start.column + 1),
            group: builtin::MATCH_PAREN,
            priority: 10,
            conceal: None,
        });
    }
    all.sort_by_key(|found| found.priority);
    all
}
