//! What the syntax says of a place: for drawing, for folds and for scripts.

use super::{
    Flags, Rules,
    matcher::Matcher,
    rules_of,
    scan::{Open, Scanner},
};
use crate::{
    BufferId, Editor, List, Position, Result, Value, WindowId, builtin, extmark,
    highlight::GroupId,
    list, opt,
    render::{self, Provider, Span},
    script,
};
use nerve_protocol::ui::Glyph;
use std::{ops::Range, rc::Rc};

/// Below tree-sitter's and every extmark's default.
const PRIORITY: u16 = 1;

fn scanner(editor: &Editor, buffer: BufferId) -> Option<Scanner<'_>> {
    let rules = rules_of(editor, buffer)?;
    let last_column = usize::try_from(editor.buffer_option(buffer, opt::SYNMAXCOL)).ok().filter(|&column| column > 0);
    Some(Scanner {
        rules,
        matcher: Matcher::new(editor, editor.buffers.get(buffer)?, rules),
        last_column: last_column.unwrap_or(usize::MAX),
    })
}

/// How a character looks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Look {
    /// The innermost group, and the innermost that is not transparent.
    own: GroupId,
    visible: GroupId,
    /// If it is concealed: the item that does so, and what it shows in place.
    concealed: Option<(usize, Option<char>)>,
}

fn look(rules: &Rules, at: Position, stack: &[Open]) -> Look {
    let shown = || {
        stack.iter().rev().filter(|open| open.highlights(at)).filter_map(|open| Some((open, rules.item(open.item)?)))
    };
    let conceals = |open: &Open, flags: Flags| {
        flags.contains(Flags::CONCEAL) || open.is_marker && flags.contains(Flags::CONCEALENDS)
    };
    Look {
        own: shown().next().map(|(open, _)| open.group).unwrap_or_default(),
        visible: shown()
            .find(|(open, item)| open.is_marker || !item.flags.contains(Flags::TRANSPARENT))
            .map(|(open, _)| open.group)
            .unwrap_or_default(),
        concealed: shown()
            .find(|(open, item)| conceals(open, item.flags))
            .map(|(open, item)| (open.item, item.substitute)),
    }
}

/// The looks of a line's characters, in runs.
fn runs(editor: &Editor, buffer: BufferId, line: usize) -> Vec<(Range<usize>, Look)> {
    let (Some(scanner), mut runs) = (scanner(editor, buffer), Vec::<(Range<usize>, Look)>::new()) else {
        return Vec::new();
    };
    let text = scanner.matcher.text.get_line(line).unwrap_or_default();
    scanner.scan(line, scanner.state_at(line), &mut |at, stack| {
        let (look, end) = (look(scanner.rules, at, stack), nerve_text::character::next(text, at.column));
        match runs.last_mut() {
            Some((columns, last)) if *last == look => columns.end = end,
            _ => runs.push((at.column..end, look)),
        }
    });
    runs
}

struct Painter;

impl Provider for Painter {
    fn window(&self, editor: &mut Editor, _: WindowId, buffer: BufferId, _: Range<usize>) -> bool {
        rules_of(editor, buffer).is_some()
    }

    fn line(
        &self,
        editor: &mut Editor,
        _: WindowId,
        buffer: BufferId,
        line: usize,
        _: Range<usize>,
        out: &mut Vec<Span>,
    ) {
        let runs = runs(editor, buffer, line);
        out.extend(
            runs.iter()
                .filter(|run| run.1.visible.is_some())
                .map(|(columns, look)| Span::new(columns.clone(), look.visible, PRIORITY)),
        );
        for same in runs.chunk_by(|left, right| left.1.concealed == right.1.concealed) {
            if let Some((_, substitute)) = same[0].1.concealed {
                let conceal = Some(substitute.map_or(Glyph::CONTINUATION, Glyph::from));
                out.push(Span {
                    conceal,
                    ..Span::new(same[0].0.start..same[same.len() - 1].0.end, GroupId::default(), PRIORITY)
                });
            }
        }
    }
}

#[derive(Default)]
struct IsDrawing(bool);

/// Has the renderer ask for syntax from now on. An editor that never defines an item is spared that.
pub(super) fn start_drawing(editor: &mut Editor) {
    if !std::mem::replace(&mut editor.state::<IsDrawing>().0, true) {
        let namespace = extmark::namespace(editor, "");
        render::set_provider(editor, namespace, Some(Rc::new(Painter)));
    }
}

/// How many items with `fold` are open in `line`, counting those that start in it and go on.
pub fn fold_level(editor: &Editor, buffer: BufferId, line: usize) -> usize {
    let Some(scanner) = scanner(editor, buffer) else { return 0 };
    let folds = |open: &&Open| {
        !open.is_marker && scanner.rules.item(open.item).is_some_and(|item| item.flags.contains(Flags::FOLD))
    };
    [line, line + 1]
        .map(|line| scanner.state_at(line).stack.iter().filter(folds).count())
        .into_iter()
        .max()
        .unwrap_or(0)
}

/// The place that a line and a column from 1 name, if the buffer has that line.
fn place(editor: &mut Editor, line: Value, column: i64) -> Result<Option<Position>> {
    let number = if line.to_number()? == 0 { script::call(editor, "line", vec![line])? } else { line };
    let index = |number: i64| usize::try_from(number).ok()?.checked_sub(1);
    let line = index(number.to_number()?).filter(|&line| line < editor.text().line_count());
    Ok(line.zip(index(column)).map(|(line, column)| Position::new(line, column)))
}

/// The run of characters that holds `at`, and its number in the line.
fn run_at(editor: &Editor, at: Option<Position>) -> Option<(usize, Look)> {
    let runs = runs(editor, editor.buffer_id(), at?.line).into_iter();
    runs.enumerate()
        .find(|(_, run)| at.is_some_and(|at| run.0.contains(&at.column)))
        .map(|(index, run)| (index + 1, run.1))
}

/// The id of the syntax item at {line} and {column}; with {sees_through}, that of the item which gives the colour.
#[builtin(name = "synID")]
fn syntax_id(editor: &mut Editor, line: Value, column: i64, sees_through: bool) -> Result<u32> {
    let at = place(editor, line, column)?;
    Ok(run_at(editor, at).map_or(0, |(_, look)| if sees_through { look.visible.0 } else { look.own.0 }))
}

/// The ids of the syntax items at {line} and {column}, outermost first.
#[builtin]
fn synstack(editor: &mut Editor, line: Value, column: i64) -> Result<List> {
    let (Some(wanted), mut groups) = (place(editor, line, column)?, Vec::new()) else { return Ok(List::default()) };
    if let Some(scanner) = scanner(editor, editor.buffer_id()) {
        let mut note = |at: Position, stack: &[Open]| {
            if at <= wanted {
                groups = stack.iter().map(|open| open.group.0).collect();
            }
        };
        let after = scanner.scan(wanted.line, scanner.state_at(wanted.line), &mut note);
        if wanted.column >= editor.text().line(wanted.line).len() {
            note(wanted, &after.stack);
        }
    }
    Ok(groups.into_iter().collect())
}

/// Whether the character at {line} and {column} is concealed, what shows in its place, and a number for its region.
#[builtin]
fn synconcealed(editor: &mut Editor, line: Value, column: i64) -> Result<List> {
    let (at, level) = (place(editor, line, column)?, editor.option(opt::CONCEALLEVEL));
    Ok(match run_at(editor, at) {
        Some((number, Look { concealed: Some((_, substitute)), .. })) if level > 0 => {
            list![1, String::from_iter(substitute.or((level == 1).then_some(' ')).filter(|_| level < 3)), number]
        }
        _ => list![0, "", 0],
    })
}
