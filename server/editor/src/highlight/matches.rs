//! A window's own highlights of patterns and places: `matchadd()` and `:match`.

use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_pattern::Pattern;
use nerve_protocol::ui::Glyph;

use super::GroupId;
use crate::ex::{self, Command};
use crate::pattern::{self, Case};
use crate::{Editor, Result, WindowId, bail, ex_command};

/// A whole line, or `length` bytes from a column of it.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub line: usize,
    pub bytes: Option<(usize, usize)>,
}

#[derive(Clone)]
pub enum Target {
    Pattern(BString, Rc<Pattern>),
    Spots(Vec<Spot>),
}

impl Target {
    /// Whether what it finds can change with the cursor or a mark.
    pub fn depends_on_positions(&self) -> bool {
        matches!(self, Self::Pattern(_, pattern) if pattern.depends_on_positions())
    }

    pub fn pattern(editor: &Editor, source: &[u8]) -> Result<Self> {
        Ok(Self::Pattern(source.into(), pattern::compile(editor, source, Case::Sensitive)?))
    }
}

#[derive(Clone)]
pub struct Match {
    /// 1 to 3 belong to `:match`.
    pub id: i64,
    pub group: GroupId,
    /// That of 'hlsearch' is 0.
    pub priority: i64,
    pub target: Target,
    pub conceal: Option<Glyph>,
}

#[derive(Default)]
pub struct Matches {
    /// By priority.
    list: Vec<Match>,
    last_id: i64,
    pub version: u64,
}

pub fn of(editor: &Editor, window: WindowId) -> &[Match] {
    editor.windows.get(window).and_then(|window| window.states.get::<Matches>()).map_or(&[], |matches| &matches.list)
}

/// Adds a match and returns its id, which is chosen here if it is -1.
pub fn add(editor: &mut Editor, window: WindowId, mut new: Match) -> Result<i64> {
    let matches = editor.get_window_mut(window)?.state::<Matches>();
    if new.id == -1 {
        new.id = matches.last_id.max(999) + 1;
    } else if new.id < 1 {
        bail!("E799: Invalid ID: {} (must be greater than or equal to 1)", new.id);
    } else if matches.list.iter().any(|old| old.id == new.id) {
        bail!("E801: ID already taken: {}", new.id);
    }
    let (id, place) = (new.id, matches.list.partition_point(|old| old.priority <= new.priority));
    (matches.last_id, matches.version) = (matches.last_id.max(id.min(i32::MAX.into())), matches.version + 1);
    matches.list.insert(place, new);
    Ok(id)
}

/// Removes the match with this id, or all. Returns whether there was any.
pub fn remove(editor: &mut Editor, window: WindowId, id: Option<i64>) -> Result<bool> {
    let matches = editor.get_window_mut(window)?.state::<Matches>();
    let count = matches.list.len();
    matches.list.retain(|old| id.is_some_and(|id| id != old.id));
    matches.version += 1;
    Ok(matches.list.len() < count)
}

/// Where the first match of a pattern in `text` ends.
pub(crate) fn match_end(editor: &Editor, source: &str, text: &[u8]) -> Option<usize> {
    let pattern = pattern::compile(editor, source.as_bytes(), Case::Sensitive).ok()?;
    Some(pattern.find(text, 0, &pattern::context(editor, editor.buffer_id())).ok()??.end())
}

/// The group, the pattern and the length of all that `:match` takes of `argument`.
fn split(argument: &[u8]) -> (&[u8], Option<&[u8]>, usize) {
    let start = argument.len() - argument.trim_ascii_start().len();
    let end = argument[start..].find_byteset(b" \t|\n").map_or(argument.len(), |length| start + length);
    let (group, rest) = (&argument[start..end], argument[end..].trim_ascii_start());
    match rest.split_first() {
        Some((&delimiter, body)) if !group.is_empty() && !group.eq_ignore_ascii_case(b"none") => {
            let length = ex::pattern_end(body, delimiter);
            (
                group,
                body.get(length).map(|_| &body[..length]),
                (argument.len() - body.len() + length + 1).min(argument.len()),
            )
        }
        _ => (group, None, end),
    }
}

fn argument_end(argument: &[u8]) -> usize {
    let taken = split(argument).2;
    argument[taken..].find_byteset(b"|\n").map_or(argument.len(), |bar| taken + bar)
}

/// Highlights a pattern in the current window, or stops that.
#[ex_command("mat[ch]", RANGE | ARGUMENT, address = Other, end = argument_end)]
fn match_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let (id, window) = (command.range.number().unwrap_or(1) as i64, editor.window_id());
    if id > 3 {
        bail!("E476: Invalid command");
    }
    remove(editor, window, Some(id))?;
    match split(&command.argument) {
        (group, Some(source), _) => {
            let (group, target) = (editor.highlights.group(&group.to_str_lossy())?, Target::pattern(editor, source)?);
            add(editor, window, Match { id, group, priority: 10, target, conceal: None }).map(drop)
        }
        (group, None, _) if group.is_empty() || group.eq_ignore_ascii_case(b"none") => Ok(()),
        _ => bail!("E475: Invalid argument: {}", command.argument),
    }
}
