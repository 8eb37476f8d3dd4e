//! Fold levels from a `folds` query.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tree_sitter::Tree;

use crate::highlight::{HighlightHost, Language, MAX_DEPTH};
use crate::injection::{self, Target};
use crate::query::{Host, Query};
use crate::{Source, parse};

/// The fold level of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Level {
    pub depth: u16,
    pub starts_fold: bool,
}

/// The lines of each fold in a tree and in the languages that it injects.
pub fn ranges(
    language: &Arc<Language>,
    tree: &Arc<Tree>,
    text: &dyn Source,
    host: &mut dyn HighlightHost,
) -> Vec<RangeInclusive<usize>> {
    let (mut ranges, mut waiting) = (Vec::new(), vec![(vec![language.clone()], tree.clone())]);
    while let Some((path, tree)) = waiting.pop() {
        let Some(language) = path.last() else { continue };
        let [folds, injections] = [&language.folds, &language.injections].map(|query| query.as_ref()?.wait().ok());
        ranges.extend(folds.map(|query| captured(query, &tree, text, host)).unwrap_or_default());
        let Some(injections) = injections.filter(|_| path.len() < MAX_DEPTH) else { continue };
        for injection in injection::find(injections, &tree, 0..usize::MAX, text, host) {
            let is_one_line =
                injection.ranges.iter().all(|range| range.end_point.row == injection.ranges[0].start_point.row);
            let inner = match &injection.target {
                // Text in its own language, such as a macro's arguments, already has folds.
                Target::Same => None,
                _ if is_one_line => None,
                Target::Parent => path.iter().nth_back(1).cloned(),
                named => host.language(named),
            };
            if let Some(inner) = inner.filter(|inner| inner.folds.is_some() && inner.grammar != language.grammar)
                && let Some(tree) = parse::parse(&inner.grammar, text, None, &injection.ranges, &|| false)
            {
                waiting.push(([&path[..], &[inner]].concat(), Arc::new(tree)));
            }
        }
    }
    ranges
}

/// The lines of each `@fold` capture. The nodes of a quantified capture make one fold.
fn captured(query: &Query, tree: &Arc<Tree>, text: &dyn Source, host: &mut dyn Host) -> Vec<RangeInclusive<usize>> {
    let mut ranges = Vec::new();
    let Some(capture) = query.capture_index("fold") else { return ranges };
    query.matches(tree, 0..usize::MAX, text, host, |found| {
        if let (Some(first), Some(last)) = (found.nodes(capture).next(), found.nodes(capture).last()) {
            let (start, end) = (found.range(capture, first).start_point, found.range(capture, last).end_point);
            ranges.push(start.row..=end.row.saturating_sub(usize::from(end.column == 0)));
        }
    });
    ranges
}

/// A level for each of `line_count` lines. Folds of `min_lines` lines or fewer, and deeper than `max_depth`, are left out.
pub fn levels(
    mut ranges: Vec<RangeInclusive<usize>>,
    line_count: usize,
    min_lines: usize,
    max_depth: u16,
) -> Vec<Level> {
    ranges.retain(|range| *range.start() < line_count && range.end().saturating_sub(*range.start()) >= min_lines);
    ranges.sort_by_key(|range| (*range.start(), *range.end()));
    ranges.dedup();
    let mut changes = vec![(0u32, 0u32); line_count];
    for range in ranges {
        changes[*range.start()].0 += 1;
        changes[(*range.end()).clamp(*range.start(), line_count - 1)].1 += 1;
    }
    let mut open = 0;
    let level = |(starts, ends): (u32, u32)| {
        // A line cannot end one fold and start another, as in `} else {`. It goes to the new fold.
        let shown = if starts > 0 { (open + starts - ends).max(1) } else { open };
        open = open + starts - ends;
        Level { depth: shown.min(max_depth.into()) as u16, starts_fold: starts > 0 && shown <= max_depth.into() }
    };
    changes.into_iter().map(level).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_shared_line_goes_to_the_later_fold() {
        let levels = super::levels(vec![0..=6, 1..=3, 3..=5, 2..=2], 8, 1, 20);
        let shown: Vec<_> =
            levels.iter().map(|level| format!("{}{}", if level.starts_fold { ">" } else { "" }, level.depth)).collect();
        assert_eq!(shown, [">1", ">2", "2", ">2", "2", "2", "1", "0"]);
    }
}
