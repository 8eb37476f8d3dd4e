//! The bracket at the cursor and its partner, for MatchParen and 'showmatch'.

use nerve_text::character;

use super::window::Gathered;
use crate::input::Key;
use crate::mode::Mode;
use crate::view::Geometry;
use crate::{Editor, Position, opt};

/// The most bytes that are searched for a partner.
const REACH: usize = 100_000;

/// Parts of the names of the highlights whose brackets pair only with each other.
const QUOTING: [&str; 6] = ["string", "character", "singlequote", "escape", "symbol", "comment"];

/// The opening and the closing bracket of 'matchpairs' of which one is at `position`.
fn kinds_at(geometry: &Geometry<'_>, position: Position) -> Option<[Vec<u8>; 2]> {
    let (pairs, rest) = (geometry.editor.option(opt::MATCHPAIRS), geometry.line(position.line).get(position.column..)?);
    let pairs = pairs.split(',').filter_map(|pair| pair.split_once(':'));
    pairs
        .map(|pair| <[&str; 2]>::from(pair).map(str::as_bytes))
        .find(|pair| pair.iter().any(|it| rest.starts_with(it)))
        .map(|pair| pair.map(Vec::from))
}

/// The bracket whose partner is to be highlighted: the one under the cursor, or in Insert mode the one before it.
pub fn at_cursor(geometry: &Geometry<'_>) -> Option<Position> {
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
    [Some(cursor.column), before]
        .into_iter()
        .flatten()
        .map(|column| cursor.with_column(column))
        .find(|&at| kinds_at(geometry, at).is_some())
}

/// Whether the highlights of the lines that show put `position` in a string or a comment.
fn is_quoted(editor: &Editor, lines: &[Gathered], position: Position) -> bool {
    let spans = lines.binary_search_by_key(&position.line, |it| it.line).map_or(&[][..], |index| &lines[index].spans);
    spans.iter().filter(|span| (span.start..span.end).contains(&position.column)).any(|span| {
        let name = editor.highlights.name(span.group).to_ascii_lowercase();
        QUOTING.iter().any(|part| name.contains(part))
    })
}

/// The bracket at `own` and its partner, if that is in the window.
pub(super) fn pair(geometry: &Geometry<'_>, own: Position, lines: &[Gathered]) -> Option<[Position; 2]> {
    let [open, close] = kinds_at(geometry, own)?;
    let forward = geometry.line(own.line)[own.column..].starts_with(&open);
    let (same, other) = if forward { (open, close) } else { (close, open) };
    let (top, mut depth, mut reach) = (geometry.top(), 0, REACH);
    let is_in_quotes = is_quoted(geometry.editor, lines, own);
    let distance = if forward {
        geometry.bottom(top).line.saturating_sub(own.line).max(1)
    } else {
        (own.line + 1).saturating_sub(top.line)
    };
    for line in (0..distance).map(|step| if forward { own.line + step } else { own.line - step }) {
        let text = geometry.line(line);
        let columns = match line == own.line {
            true if forward => own.column..text.len(),
            true => 0..own.column + 1,
            false => 0..text.len(),
        };
        for step in 0..columns.len().min(reach) {
            let at = Position::new(line, if forward { columns.start + step } else { columns.end - 1 - step });
            let change =
                i32::from(text[at.column..].starts_with(&same)) - i32::from(text[at.column..].starts_with(&other));
            if change != 0 && (is_in_quotes || !is_quoted(geometry.editor, lines, at)) {
                depth += change;
                if depth == 0 {
                    return Some([own, at]);
                }
            }
        }
        reach = reach.checked_sub(columns.len() + 1)?;
    }
    None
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
pub fn flashed(editor: &Editor) -> Option<Position> {
    editor.states.get::<Flash>()?;
    let before = editor.cursor().with_column(character::previous(editor.cursor_line(), editor.cursor().column));
    Some(pair(&Geometry::of(editor, editor.window_id())?, before, &[])?[1])
}
