//! Diff mode: lines up the windows of a tab page that have 'diff' set.

mod align;
mod command;
mod external;

use std::ops::Range;
use std::rc::Rc;

pub use command::exchange_at_cursor;
use imara_diff::{Algorithm, Diff, InternedInput};
use nerve_text::character;

use crate::highlight::{GroupId, builtin};
use crate::view::{Geometry, Top};
use crate::{BufferId, Editor, Event, Rope, Window, WindowId, event, fold, opt, option};

/// Lines that differ, as a range in each of the buffers.
type Block = Vec<Range<usize>>;

/// The differences between some buffers.
#[derive(Default)]
struct Comparison {
    /// Each with the tick at which it was compared.
    buffers: Vec<(BufferId, u64)>,
    options: option::Text,
    blocks: Vec<Block>,
}

/// Set while 'diffexpr' may run, which must not start another comparison.
#[derive(Default)]
struct Comparing(bool);

/// One window's part in a comparison.
pub struct Side {
    comparison: Rc<Comparison>,
    index: usize,
    has_filler: bool,
    context: usize,
    pub version: u64,
}

impl Side {
    /// The first block that does not end before `line`, and those after it.
    fn blocks_from(&self, line: usize) -> &[Block] {
        let blocks = &self.comparison.blocks;
        &blocks[blocks.partition_point(|block| block[self.index].end < line)..]
    }

    fn block_at(&self, line: usize) -> Option<&Block> {
        self.blocks_from(line + 1).first().filter(|block| block[self.index].start <= line)
    }

    /// The rows above `line` that stand for lines of other buffers.
    pub fn filler(&self, line: usize) -> usize {
        let ending = self.blocks_from(line).iter().take_while(|block| self.has_filler && block[self.index].end == line);
        ending.map(|block| block.iter().map(Range::len).max().unwrap_or(0) - block[self.index].len()).sum()
    }

    /// The lines of other buffers that stand beside `line`, each with its buffer's index.
    fn counterparts(&self, line: usize) -> impl Iterator<Item = (usize, usize)> {
        self.block_at(line).into_iter().flat_map(move |block| {
            let offset = line - block[self.index].start;
            block
                .iter()
                .enumerate()
                .filter(move |(other, lines)| *other != self.index && offset < lines.len())
                .map(move |(other, lines)| (other, lines.start + offset))
        })
    }

    /// The highlight of the whole line.
    pub fn group(&self, line: usize) -> GroupId {
        match self.block_at(line) {
            Some(_) if self.counterparts(line).next().is_some() => builtin::DIFF_CHANGE,
            Some(_) => builtin::DIFF_ADD,
            None => GroupId::NONE,
        }
    }

    /// The row of `line` if all buffers were shown whole, side by side.
    fn row_of(&self, index: usize, line: usize) -> usize {
        let before = self.comparison.blocks.iter().take_while(|block| block[index].end <= line);
        line + before.map(|block| block.iter().map(Range::len).max().unwrap_or(0) - block[index].len()).sum::<usize>()
    }

    /// The inverse of `row_of` for this side: the line at or after `row`, and the filler rows from there to it.
    fn top_at(&self, row: usize) -> Top {
        let mut added = 0;
        for block in &self.comparison.blocks {
            let (end, filler) =
                (block[self.index].end, block.iter().map(Range::len).max().unwrap_or(0) - block[self.index].len());
            if row < end + added {
                break;
            } else if row < end + added + filler {
                return Top {
                    line: end,
                    filler: if self.has_filler { end + added + filler - row } else { 0 },
                    skipped: 0,
                };
            }
            added += filler;
        }
        Top { line: row - added, ..Top::default() }
    }
}

pub fn side(window: &Window) -> Option<&Side> {
    window.states.get::<Side>().filter(|side| side.comparison.buffers[side.index].0 == window.buffer)
}

/// Whether `line` is far enough from every difference to be folded.
pub fn is_foldable(window: &Window, line: usize) -> bool {
    side(window).is_some_and(|side| {
        let next = side.blocks_from((line + 1).saturating_sub(side.context)).first();
        next.is_none_or(|block| line + side.context < block[side.index].start)
    })
}

/// The bytes of a changed line from its first difference to its last.
pub fn changed_columns(geometry: &Geometry<'_>, side: &Side, line: usize) -> Option<Range<usize>> {
    let own = geometry.line(line);
    let ranges = side.counterparts(line).filter_map(|(index, line)| {
        let other = geometry.editor.buffers.get(side.comparison.buffers[index].0)?.text().line(line);
        let start = character::start_of(own, own.iter().zip(other).take_while(|(own, other)| own == other).count());
        let tail = own[start..]
            .iter()
            .rev()
            .zip(other.iter().skip(start).rev())
            .take_while(|(own, other)| own == other)
            .count();
        Some(start..own.len() - tail)
    });
    ranges.reduce(|first, second| first.start.min(second.start)..first.end.max(second.end))
}

/// The top for window `to` that lines it up with window `from`, if both are in diff mode.
pub fn matching_top(editor: &Editor, from: WindowId, to: WindowId) -> Option<Top> {
    let (from, to) = (editor.windows.get(from)?, editor.windows.get(to)?);
    let (leader, follower) = (side(from)?, side(to)?);
    let top = follower.top_at(leader.row_of(leader.index, from.view.top).saturating_sub(from.view.filler));
    let last = editor.buffers.get(to.buffer)?.text().last_line();
    Some(if top.line > last { Top { line: last, ..Top::default() } } else { top })
}

/// The line of window `to` that stands beside `line` of window `from`.
pub fn matching_line(editor: &Editor, from: WindowId, to: WindowId, line: usize) -> Option<usize> {
    let (leader, follower) = (side(editor.windows.get(from)?)?, side(editor.windows.get(to)?)?);
    Some(follower.top_at(leader.row_of(leader.index, line)).line)
}

/// A line as 'diffopt' wants it compared.
fn comparable(line: &[u8], options: &str) -> Vec<u8> {
    let mut line = if option::has_item(options, "icase") {
        character::map_code_points(line, character::to_lower)
    } else {
        line.to_vec()
    };
    if option::has_item(options, "iwhiteall") {
        line.retain(|&byte| !character::is_blank(byte));
    } else if option::has_item(options, "iwhite") {
        line.iter_mut().filter(|byte| **byte == b'\t').for_each(|byte| *byte = b' ');
        line.dedup_by(|next, kept| (*next, *kept) == (b' ', b' '));
    }
    if option::has_item(options, "iwhite") || option::has_item(options, "iwhiteeol") {
        line.truncate(line.trim_ascii_end().len());
    }
    line
}

fn hunks(base: &Rope, other: &Rope, options: &str) -> Vec<[Range<usize>; 2]> {
    let mut input = InternedInput::<Vec<u8>>::default();
    input.update_before(base.lines(0..base.line_count()).map(|line| comparable(line, options)));
    input.update_after(other.lines(0..other.line_count()).map(|line| comparable(line, options)));
    let is_histogram =
        option::has_item(options, "algorithm:histogram") || option::has_item(options, "algorithm:patience");
    let mut diff = Diff::compute(if is_histogram { Algorithm::Histogram } else { Algorithm::Myers }, &input);
    diff.postprocess_no_heuristic(&input);
    let is_blank =
        |text: &Rope, lines: &Range<usize>| text.lines(lines.clone()).all(|line| line.trim_ascii().is_empty());
    let hunks =
        diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|lines| lines.start as usize..lines.end as usize));
    hunks
        .filter(|[before, after]| {
            !(option::has_item(options, "iblank") && is_blank(base, before) && is_blank(other, after))
        })
        .collect()
}

/// Compares each text with the first, and joins the differences that touch there.
fn blocks(editor: &mut Editor, texts: &[Rope], options: &str) -> Vec<Block> {
    let mut compare = |other: &Rope| match editor.option(opt::DIFFEXPR).is_empty() {
        true => hunks(&texts[0], other, options),
        false => {
            let found = external::hunks(editor, &texts[0], other);
            editor.or_report(found).unwrap_or_default()
        }
    };
    let mut all: Vec<_> =
        (1..texts.len()).flat_map(|index| compare(&texts[index]).into_iter().map(move |hunk| (index, hunk))).collect();
    all.sort_by_key(|(_, [base, _])| base.start);
    // How far each text is ahead of the first, after the hunks so far.
    let (mut blocks, mut shifts) = (Vec::<Block>::new(), vec![0isize; texts.len()]);
    for (index, [base, own]) in all {
        if blocks.last().is_none_or(|last| last[0].end < base.start) {
            blocks.push(
                shifts.iter().map(|&shift| base.start.saturating_add_signed(shift)).map(|start| start..start).collect(),
            );
        }
        shifts[index] = own.end as isize - base.end as isize;
        if let Some(block) = blocks.last_mut() {
            let end = block[0].end.max(base.end);
            block
                .iter_mut()
                .zip(&shifts)
                .for_each(|(lines, &shift)| lines.end = end.saturating_add_signed(shift).max(lines.start));
        }
    }
    let limit = option::items(options).find_map(|item| item.strip_prefix("linematch:")?.parse().ok()).unwrap_or(0);
    let split = |block: Block| match (&block[..], texts) {
        ([first, second], [base, other]) if first.len() + second.len() <= limit => {
            align::split([base, other], [first, second])
        }
        _ => vec![block],
    };
    blocks.into_iter().flat_map(split).collect()
}

/// Compares the buffers of the current tab page's diff windows again, if any has changed.
pub fn update(editor: &mut Editor) {
    let tab = editor.window().tab;
    for window in editor.windows.iter_mut().filter(|window| !window.option(opt::DIFF)) {
        window.states.remove::<Side>();
    }
    let windows: Vec<_> =
        editor.windows.iter().filter(|it| it.tab == tab && it.option(opt::DIFF)).map(|it| (it.id, it.buffer)).collect();
    let mut buffers: Vec<_> = windows
        .iter()
        .filter_map(|(_, id)| editor.buffers.get(*id))
        .map(|buffer| (buffer.id, buffer.changedtick()))
        .collect();
    buffers.sort_unstable();
    buffers.dedup();
    let options = editor.option(opt::DIFFOPT);
    let is_current = |side: &Side| side.comparison.buffers == buffers && side.comparison.options == options;
    if windows.iter().all(|(id, _)| editor.windows.get(*id).and_then(side).is_some_and(is_current)) {
        return;
    }
    let texts: Vec<_> =
        buffers.iter().filter_map(|(id, _)| editor.buffers.get(*id)).map(|buffer| buffer.text().clone()).collect();
    if std::mem::replace(&mut editor.state::<Comparing>().0, true) {
        return;
    }
    let comparison =
        Rc::new(Comparison { blocks: blocks(editor, &texts, &options), buffers, options: options.clone() });
    editor.state::<Comparing>().0 = false;
    let context = option::items(&options)
        .find_map(|item| item.strip_prefix("context:")?.parse().ok())
        .unwrap_or(6usize)
        .clamp(1, 1 << 30);
    for (id, buffer) in windows {
        let index = comparison.buffers.iter().position(|(other, _)| *other == buffer);
        if let Some((window, index)) = editor.windows.get_mut(id).zip(index) {
            let version = window.states.get::<Side>().map_or(1, |side| side.version + 1);
            window.states.insert(Side {
                comparison: comparison.clone(),
                index,
                has_filler: option::has_item(&options, "filler"),
                context,
                version,
            });
        }
        fold::invalidate(editor, buffer, 0..usize::MAX >> 1);
    }
    event::fire(editor, Event::DiffUpdated);
}
