//! Finds the parts of a tree that are written in another language.

use std::collections::HashMap;
use std::sync::Arc;

use tree_sitter::{Node, Range, Tree};

use crate::Source;
use crate::query::{Host, Match, Query};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A language, a filetype or a short name such as `js`.
    Named(String),
    /// Whatever a file of this name is written in.
    File(String),
    Same,
    Parent,
}

/// Text that is parsed as one tree.
#[derive(Debug)]
pub struct Injection {
    pub target: Target,
    /// Sorted, disjoint and never empty.
    pub ranges: Vec<Range>,
}

/// The injections that reach into `bytes`. A query that combines injections has to search the whole tree.
pub fn find(
    query: &Query,
    tree: &Arc<Tree>,
    bytes: std::ops::Range<usize>,
    text: &dyn Source,
    host: &mut dyn Host,
) -> Vec<Injection> {
    let Some(content) = query.capture_index("injection.content") else { return Vec::new() };
    let searched = if query.sets("injection.combined") { 0..usize::MAX } else { bytes.clone() };
    let mut injections: Vec<Injection> = Vec::new();
    let mut combined = HashMap::new();
    query.matches(tree, searched, text, host, |found| {
        let Some(target) = target(query, &found, text) else { return };
        let is_set = |key| found.metadata.get(None, key).is_some();
        let mut index = injections.len();
        if is_set("injection.combined") {
            index = *combined.entry((found.pattern, target.clone())).or_insert(index);
        }
        if index == injections.len() {
            injections.push(Injection { target, ranges: Vec::new() });
        }
        for node in found.nodes(content) {
            add_ranges(
                &mut injections[index].ranges,
                node,
                found.range(content, node),
                is_set("injection.include-children"),
            );
        }
    });
    let outer = tree.included_ranges();
    injections.retain_mut(|injection| {
        injection.ranges = within(std::mem::take(&mut injection.ranges), &outer);
        injection.ranges.iter().any(|range| range.start_byte <= bytes.end && range.end_byte >= bytes.start)
    });
    injections
}

fn target(query: &Query, found: &Match, text: &dyn Source) -> Option<Target> {
    let captured = |name| {
        let capture = query.capture_index(name)?;
        let node = found.nodes(capture).next()?;
        let range = found.range(capture, node);
        let written = || String::from_utf8_lossy(&text.text(range.start_byte..range.end_byte)).into_owned();
        Some(found.metadata.get(Some(capture), "text").map_or_else(written, |text| text.to_string()))
    };
    let setting = |key| found.metadata.get(None, key);
    (captured("injection.language").map(Target::Named))
        .or_else(|| captured("injection.filename").map(Target::File))
        .or_else(|| setting("injection.self").map(|_| Target::Same))
        .or_else(|| setting("injection.parent").map(|_| Target::Parent))
        .or_else(|| setting("injection.language").map(|name| Target::Named(name.to_string())))
}

fn add_ranges(ranges: &mut Vec<Range>, node: Node, mut rest: Range, include_children: bool) {
    if !include_children {
        for child in node.named_children(&mut node.walk()).map(|child| child.range()) {
            if child.end_byte > child.start_byte.max(rest.start_byte) && child.start_byte < rest.end_byte {
                ranges.push(Range { end_byte: child.start_byte, end_point: child.start_point, ..rest });
                (rest.start_byte, rest.start_point) = (child.end_byte, child.end_point);
            }
        }
    }
    ranges.push(rest);
}

/// The parts of `ranges` that lie in `outer`, sorted and without overlaps.
fn within(mut ranges: Vec<Range>, outer: &[Range]) -> Vec<Range> {
    ranges.sort_by_key(|range| range.start_byte);
    let mut kept: Vec<Range> = Vec::with_capacity(ranges.len());
    for range in ranges {
        let reached = &outer[outer.partition_point(|limit| limit.end_byte <= range.start_byte)..];
        for limit in reached.iter().take_while(|limit| limit.start_byte < range.end_byte) {
            let used = kept.last().map(|last| (last.end_byte, last.end_point)).unwrap_or_default();
            let (start_byte, start_point) =
                (range.start_byte, range.start_point).max((limit.start_byte, limit.start_point)).max(used);
            let (end_byte, end_point) = (range.end_byte, range.end_point).min((limit.end_byte, limit.end_point));
            if start_byte < end_byte {
                kept.push(Range { start_byte, end_byte, start_point, end_point });
            }
        }
    }
    kept
}
