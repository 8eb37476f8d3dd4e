//! Folds as a tree of line ranges, each open, closed or left to 'foldlevel'.

use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// 'foldlevel' decides, for the folds inside as well.
    #[default]
    ByLevel,
    Open,
    Closed,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fold {
    pub lines: Range<usize>,
    pub state: State,
    /// For one of few lines: the 'foldminlines' that it was last measured against, and whether it took more rows.
    pub is_large: Cell<Option<(usize, bool)>>,
    /// Sorted, disjoint and within `lines`.
    pub nested: Vec<Fold>,
}

/// How a line takes part in folds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Level {
    pub depth: u16,
    /// The folds of this depth and deeper start anew here; 0 for none.
    pub starts: u16,
    /// The folds of this depth and deeper end with this line; 0 for none.
    pub ends: u16,
}

fn index_at(folds: &[Fold], line: usize) -> Option<usize> {
    let index = folds.partition_point(|fold| fold.lines.end <= line);
    folds.get(index).filter(|fold| fold.lines.start <= line).map(|_| index)
}

/// The folds that hold `line`, outermost first.
pub fn around(folds: &[Fold], line: usize) -> impl Iterator<Item = &Fold> {
    let at = move |folds| Some(&<[Fold]>::as_ref(folds)[index_at(folds, line)?]);
    std::iter::successors(at(folds), move |fold| at(&fold.nested))
}

/// The list that holds the fold at `depth` around `line`, and its index there.
pub fn locate(mut folds: &mut Vec<Fold>, line: usize, depth: usize) -> Option<(&mut Vec<Fold>, usize)> {
    for _ in 0..depth {
        let index = index_at(folds, line)?;
        folds = &mut folds[index].nested;
    }
    let index = index_at(folds, line)?;
    Some((folds, index))
}

/// Calls `visit` for every fold.
pub fn for_each(folds: &mut [Fold], visit: &mut impl FnMut(&mut Fold)) {
    for fold in folds {
        visit(fold);
        for_each(&mut fold.nested, visit);
    }
}

/// Adds a closed fold. It goes inside a fold that holds all of it, and takes in whole those that it only overlaps.
pub fn insert(folds: &mut Vec<Fold>, mut lines: Range<usize>) {
    if let Some(index) = index_at(folds, lines.start).filter(|&index| folds[index].lines.end >= lines.end) {
        return insert(&mut folds[index].nested, lines);
    }
    let first = folds.partition_point(|fold| fold.lines.end <= lines.start);
    let nested: Vec<_> = folds.drain(first..folds.partition_point(|fold| fold.lines.start < lines.end)).collect();
    for fold in &nested {
        lines = lines.start.min(fold.lines.start)..lines.end.max(fold.lines.end);
    }
    folds.insert(first, Fold { lines, state: State::Closed, nested, is_large: Cell::default() });
}

/// Follows an edit that put `count` lines in the place of `old`. Folds that lose all their lines go.
pub fn follow(folds: &mut Vec<Fold>, old: &Range<usize>, count: usize) {
    let moved = |line: usize| if line >= old.end { line - old.len() + count } else { line.min(old.start + count) };
    let first = folds.partition_point(|fold| fold.lines.end <= old.start);
    for fold in &mut folds[first..] {
        fold.lines = moved(fold.lines.start)..moved(fold.lines.end);
        follow(&mut fold.nested, old, count);
    }
    if old.len() > count {
        folds.retain(|fold| !fold.lines.is_empty());
    }
}

/// The folds that the lines' levels describe.
pub fn from_levels(levels: impl Iterator<Item = Level>) -> Vec<Fold> {
    // The root stands for the buffer, and is never closed.
    let mut open = vec![Fold::default()];
    let close_to = |open: &mut Vec<Fold>, depth: u16, end: usize| {
        while open.len() > usize::from(depth) + 1 {
            let mut fold = open.pop().unwrap_or_default();
            fold.lines.end = end;
            open.last_mut().into_iter().for_each(|parent| parent.nested.push(std::mem::take(&mut fold)));
        }
    };
    let mut count = 0;
    for (line, level) in levels.enumerate() {
        close_to(&mut open, level.starts.checked_sub(1).unwrap_or(level.depth).min(level.depth), line);
        open.resize_with(usize::from(level.depth) + 1, || Fold { lines: line..line, ..Fold::default() });
        count = line + 1;
        if level.ends > 0 {
            close_to(&mut open, level.ends - 1, count);
        }
    }
    close_to(&mut open, 0, count);
    open.pop().unwrap_or_default().nested
}

/// Gives each of `new` the state of the fold in `old` that it grew out of. A fold that is new altogether is like the
/// one before it. With none before it, it is open if the user has opened or closed folds by hand and it is not
/// inside one that was left to 'foldlevel'.
pub fn inherit(new: &mut [Fold], old: &[Fold], fresh: State) {
    let mut before = None;
    for fold in new {
        let first = old.partition_point(|old| old.lines.end <= fold.lines.start);
        let origin = old.get(first).filter(|old| old.lines.start < fold.lines.end);
        fold.state = origin.map_or(before.unwrap_or(fresh), |origin| origin.state);
        before = Some(fold.state);
        let fresh = if fold.state == State::ByLevel { State::ByLevel } else { State::Open };
        inherit(&mut fold.nested, origin.map_or(&[], |origin| &origin.nested), fresh);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn describe(folds: &[Fold]) -> String {
        folds.iter().map(|fold| format!("({:?}{})", fold.lines, describe(&fold.nested))).collect()
    }

    #[test]
    fn levels_nest_and_restart() {
        let levels = [(0, 0), (2, 0), (1, 0), (1, 1), (2, 0)].map(|(depth, starts)| Level { depth, starts, ends: 0 });
        assert_eq!(describe(&from_levels(levels.into_iter())), "(1..3(1..2))(3..5(4..5))");
    }

    #[test]
    fn folds_follow_edits() {
        let mut folds = Vec::new();
        [2..4, 6..8, 3..7].into_iter().for_each(|lines| insert(&mut folds, lines));
        assert_eq!(describe(&folds), "(2..8(2..4)(6..8))");
        follow(&mut folds, &(2..2), 1);
        follow(&mut folds, &(6..20), 0);
        assert_eq!(describe(&folds), "(3..6(3..5))");
    }
}
