//! Highlights that come from searching what shows: 'hlsearch', a window's matches, and the matching bracket.

use std::ops::Range;
use std::rc::Rc;

use nerve_pattern::Pattern;
use nerve_protocol::ui::Glyph;
use nerve_text::character;

use super::Prompting;
use crate::highlight::matches::{self, Target};
use crate::highlight::{GroupId, builtin};
use crate::input::Key;
use crate::mode::Mode;
use crate::pattern::{self, Case};
use crate::view::Geometry;
use crate::{Editor, Position, opt, search};

/// How far before what shows a match may start and still be found: in bytes of a long line, and in lines.
const LOOK_BACK: (usize, usize) = (1000, 20);
/// The most bytes that are searched for a matching bracket.
const BRACKET_REACH: usize = 100_000;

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
        search(geometry, &pattern, shown, |start, end| {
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

/// The bracket at the cursor and its partner, if that is in the window.
pub fn matching_brackets(geometry: &Geometry<'_>) -> Option<[Position; 2]> {
    let (editor, cursor) = (geometry.editor, geometry.window.cursor);
    let is_turned_off =
        editor.globals.contains("loaded_matchparen") || editor.states.get::<super::command::NoBrackets>().is_some();
    if geometry.window.id != editor.window_id()
        || is_turned_off
        || !editor.option(opt::LOADPLUGINS)
        || geometry.fold(cursor.line).is_some()
    {
        return None;
    }
    let before =
        matches!(editor.mode, Mode::Typing(_)).then(|| character::previous(geometry.line(cursor.line), cursor.column));
    pair_at(geometry, [Some(cursor.column), before])
}

/// Present from a closing bracket typed with 'showmatch' on, until the next key or the end of 'matchtime'.
struct Flash(crate::pump::TimerId);

fn follow_key(editor: &mut Editor, key: Key, _: &[Key]) -> bool {
    if let Some(Flash(timer)) = editor.states.remove() {
        editor.pump.cancel(timer);
    }
    let closes = |typed: char| editor.option(opt::MATCHPAIRS).split(',').any(|pair| pair.ends_with(typed));
    if matches!(editor.mode, Mode::Typing(_)) && editor.option(opt::SHOWMATCH) && key.as_char().is_some_and(closes) {
        let time = std::time::Duration::from_millis(100 * editor.size_option(opt::MATCHTIME).min(1 << 20) as u64);
        let timer =
            editor.pump.after(time, |editor| editor.pump.schedule(|editor| _ = editor.states.remove::<Flash>()));
        editor.states.insert(Flash(timer));
    }
    true
}

crate::hook!(KeyRead(follow_key));

/// Where 'showmatch' has the cursor for the moment.
pub fn flashed_bracket(editor: &Editor) -> Option<Position> {
    editor.states.get::<Flash>()?;
    let before = character::previous(editor.cursor_line(), editor.cursor().column);
    Some(pair_at(&Geometry::of(editor, editor.window_id())?, [Some(before), None])?[1])
}

/// The first of `columns` in the cursor's line that holds a bracket, and its partner.
fn pair_at(geometry: &Geometry<'_>, columns: [Option<usize>; 2]) -> Option<[Position; 2]> {
    let cursor = geometry.window.cursor;
    let (pairs, text) = (geometry.editor.option(opt::MATCHPAIRS), geometry.line(cursor.line));
    let (own, (open, close)) = columns.into_iter().flatten().find_map(|column| {
        let is_here = |bracket: &str| text.get(column..).is_some_and(|rest| rest.starts_with(bracket.as_bytes()));
        let pair = pairs
            .split(',')
            .filter_map(|pair| pair.split_once(':'))
            .find(|(open, close)| is_here(open) || is_here(close))?;
        Some((cursor.with_column(column), pair))
    })?;
    let forward = text[own.column..].starts_with(open.as_bytes());
    let (same, other) = if forward { (open.as_bytes(), close.as_bytes()) } else { (close.as_bytes(), open.as_bytes()) };
    let (top, mut depth, mut reach) = (geometry.top(), 0, BRACKET_REACH);
    let distance = if forward {
        geometry.bottom(top).line.saturating_sub(cursor.line).max(1)
    } else {
        (cursor.line + 1).saturating_sub(top.line)
    };
    for line in (0..distance).map(|step| if forward { cursor.line + step } else { cursor.line - step }) {
        let text = geometry.line(line);
        let columns = match line == own.line {
            true if forward => own.column..text.len(),
            true => 0..own.column + 1,
            false => 0..text.len(),
        };
        for step in 0..columns.len().min(reach) {
            let column = if forward { columns.start + step } else { columns.end - 1 - step };
            depth += i32::from(text[column..].starts_with(same)) - i32::from(text[column..].starts_with(other));
            if depth == 0 {
                return Some([own, Position::new(line, column)]);
            }
        }
        reach = reach.checked_sub(columns.len() + 1)?;
    }
    None
}
