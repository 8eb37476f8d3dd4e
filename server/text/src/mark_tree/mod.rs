//! Ranges that follow edits.
//!
//! A treap ordered by start. Each node carries a line shift for its whole subtree, so the marks below an edit move in
//! O(log n), and the last line that its subtree reaches, so a search for overlaps skips what ends too early.

mod pages;
mod span;
#[cfg(test)]
mod tests;

use std::{num::NonZero, ops::ControlFlow};

use crate::{Position, Splice};
use pages::Pages;
pub use span::Span;
use span::{Packed, narrow};

/// Names a mark until it is removed; after that the tree may give it to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MarkHandle(NonZero<u32>);

impl MarkHandle {
    #[inline]
    fn new(index: u32) -> Self {
        Self(NonZero::<u32>::MIN.saturating_add(index))
    }

    #[inline]
    fn index(self) -> u32 {
        self.0.get() - 1
    }
}

const NONE: u32 = u32::MAX;

/// What a search reads comes first, to share a line of the cache.
#[derive(Clone, Debug)]
#[repr(C)]
struct Node<T> {
    /// Lines here and in `last_line` lack the shifts of this node and its ancestors.
    span: Packed,
    /// No mark of the subtree ends later.
    last_line: u32,
    /// It wraps around, so a large one leads up.
    shift: u32,
    children: [u32; 2],
    parent: u32,
    value: Option<T>,
}

impl<T> Node<T> {
    /// `last_line`, once the ancestors are settled.
    #[inline]
    fn reach(&self) -> u32 {
        self.last_line.wrapping_add(self.shift)
    }

    #[inline]
    fn shift_by(&mut self, shift: u32) {
        self.shift = self.shift.wrapping_add(shift);
    }
}

/// How far `splice` moves the lines below it.
fn shift_of(splice: &Splice) -> u32 {
    splice.new_end.line.wrapping_sub(splice.old_end.line) as u32
}

/// Marks that each carry a `T`. Marks at one place keep the order in which they came, those with left gravity first.
#[derive(Clone, Debug)]
pub struct MarkTree<T> {
    nodes: Pages<Node<T>>,
    free: Vec<u32>,
    root: u32,
    /// The last mark, if it is known that neither it nor its ancestors have a shift.
    last: u32,
}

impl<T> Default for MarkTree<T> {
    fn default() -> Self {
        Self { nodes: Pages::new(), free: Vec::new(), root: NONE, last: NONE }
    }
}

/// A node's heap priority: a hash of its index, which balances the tree as random numbers would.
#[inline]
fn priority(index: u32) -> u64 {
    let mixed = (u64::from(index) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl<T> MarkTree<T> {
    pub fn len(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn is_empty(&self) -> bool {
        self.root == NONE
    }

    /// O(log n).
    pub fn insert(&mut self, span: Span, value: T) -> MarkHandle {
        let node = Node {
            span: Packed::default(),
            last_line: 0,
            shift: 0,
            parent: NONE,
            children: [NONE; 2],
            value: Some(value),
        };
        let index = self.free.pop().unwrap_or(self.nodes.len() as u32);
        match self.nodes.get_mut(index as usize) {
            Some(slot) => *slot = node,
            None => self.nodes.push(node),
        }
        self.link(index, span);
        MarkHandle::new(index)
    }

    /// O(log n).
    pub fn remove(&mut self, handle: MarkHandle) -> Option<T> {
        let value = self.nodes.get_mut(handle.index() as usize)?.value.take()?;
        self.unlink(handle.index());
        self.free.push(handle.index());
        if self.is_empty() {
            *self = Self::default();
        }
        Some(value)
    }

    /// Moves a mark. O(log n).
    pub fn set_span(&mut self, handle: MarkHandle, span: Span) {
        if self.value(handle).is_some() {
            self.unlink(handle.index());
            self.link(handle.index(), span);
        }
    }

    pub fn value(&self, handle: MarkHandle) -> Option<&T> {
        self.nodes.get(handle.index() as usize)?.value.as_ref()
    }

    pub fn value_mut(&mut self, handle: MarkHandle) -> Option<&mut T> {
        self.nodes.get_mut(handle.index() as usize)?.value.as_mut()
    }

    /// O(log n).
    pub fn get(&self, handle: MarkHandle) -> Option<(Span, &T)> {
        let value = self.value(handle)?;
        let lineage = std::iter::successors(self.node(handle.index()), |node| self.node(node.parent));
        let shift = lineage.map(|node| node.shift).fold(0, u32::wrapping_add);
        Some((self.nodes[handle.index() as usize].span.shifted(shift).unpack(), value))
    }

    /// Visits in order the marks that start in `from..=to`. O(log n) and the marks visited.
    pub fn starting_in<'a>(
        &'a self,
        from: Position,
        to: Position,
        backwards: bool,
        mut visit: impl FnMut(MarkHandle, Span, &'a T) -> ControlFlow<()>,
    ) {
        let _ = self.walk(self.root, 0, &Query { from, to, overlaps: false, backwards }, &mut visit);
    }

    /// Visits in order the marks that start at or before `to` and start or end at or after `from`.
    pub fn overlapping<'a>(
        &'a self,
        from: Position,
        to: Position,
        mut visit: impl FnMut(MarkHandle, Span, &'a T) -> ControlFlow<()>,
    ) {
        let _ = self.walk(self.root, 0, &Query { from, to, overlaps: true, backwards: false }, &mut visit);
    }

    /// Moves the marks as the text moved. `displaced` is told where each mark was that had an end in or at the edge of
    /// removed text, which the inverse splice could not work out. O(log n) and the marks on the lines touched.
    pub fn splice(&mut self, splice: &Splice, mut displaced: impl FnMut(MarkHandle, Span, &mut T)) {
        if self.node(self.root).is_none_or(|root| root.reach() < narrow(splice.start.line)) {
            return;
        }
        self.last = NONE;
        let mut inside = 0;
        // Where text is only put in, the marks at that place are in the order of their gravity already.
        if splice.start != splice.old_end {
            self.starting_in(splice.start, splice.old_end, false, |_, _, _| {
                inside += 1;
                if inside > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        if inside <= 1 {
            // No mark can pass another, so the tree keeps its shape.
            return self.map_spans(self.root, splice, &mut displaced, &mut |_| ());
        }
        let (before, rest) = self.split(self.root, &|span| span.start < splice.start);
        let (touched, mut below) = self.split(rest, &|span| span.start.line <= splice.old_end.line);
        let (inside, beside) = self.split(touched, &|span| span.start <= splice.old_end);
        if let Some(node) = self.nodes.get_mut(below as usize) {
            node.shift_by(shift_of(splice));
        }
        let mut moved = Vec::new();
        self.map_spans(before, splice, &mut displaced, &mut |_| ());
        self.map_spans(beside, splice, &mut displaced, &mut |_| ());
        self.map_spans(inside, splice, &mut displaced, &mut |index| moved.push(index));
        // Gravity sends these to either end of the new text, so they may have passed one another.
        moved.sort_by_key(|&index| self.nodes[index as usize].span.unpack().key());
        below = self.merge(beside, below);
        let mut above = before;
        for index in moved {
            self.set_children(index, [NONE; 2]);
            above = self.merge(above, index);
        }
        let root = self.merge(above, below);
        self.attach(NONE, 0, root);
    }

    fn node(&self, index: u32) -> Option<&Node<T>> {
        self.nodes.get(index as usize)
    }

    /// Applies a node's shift to itself and hands it to its children.
    #[inline]
    fn settle(&mut self, index: u32) {
        let node = &mut self.nodes[index as usize];
        if node.shift != 0 {
            let shift = std::mem::take(&mut node.shift);
            node.span = node.span.shifted(shift);
            node.last_line = node.last_line.wrapping_add(shift);
            for child in node.children {
                if let Some(child) = self.nodes.get_mut(child as usize) {
                    child.shift_by(shift);
                }
            }
        }
    }

    /// The node and its ancestors must be settled.
    fn set_children(&mut self, index: u32, children: [u32; 2]) {
        let mut last_line = self.nodes[index as usize].span.lines[1];
        for child in children {
            if let Some(child) = self.nodes.get_mut(child as usize) {
                child.parent = index;
                last_line = last_line.max(child.reach());
            }
        }
        let node = &mut self.nodes[index as usize];
        (node.children, node.last_line) = (children, last_line);
    }

    /// Hangs `child` under `parent`, or makes it the root.
    fn attach(&mut self, parent: u32, side: usize, child: u32) {
        match self.nodes.get_mut(parent as usize) {
            Some(parent) => parent.children[side] = child,
            None => self.root = child,
        }
        if let Some(child) = self.nodes.get_mut(child as usize) {
            child.parent = parent;
        }
    }

    /// Parts a subtree into the marks for which `is_first` holds, which must be a prefix, and the rest.
    fn split(&mut self, index: u32, is_first: &impl Fn(&Span) -> bool) -> (u32, u32) {
        if index == NONE {
            return (NONE, NONE);
        }
        self.settle(index);
        let [left, right] = self.nodes[index as usize].children;
        if is_first(&self.nodes[index as usize].span.unpack()) {
            let (first, rest) = self.split(right, is_first);
            self.set_children(index, [left, first]);
            (index, rest)
        } else {
            let (first, rest) = self.split(left, is_first);
            self.set_children(index, [rest, right]);
            (first, index)
        }
    }

    fn merge(&mut self, first: u32, second: u32) -> u32 {
        if first == NONE || second == NONE {
            return first.min(second);
        }
        let top = if priority(first) > priority(second) { first } else { second };
        self.settle(top);
        let [left, right] = self.nodes[top as usize].children;
        let children = if top == first { [left, self.merge(right, second)] } else { [self.merge(first, left), right] };
        self.set_children(top, children);
        top
    }

    fn link(&mut self, index: u32, span: Span) {
        let span = Packed::new(span.normalized());
        let key = span.unpack().key();
        if self.node(self.last).is_some_and(|last| last.span.unpack().key() <= key) {
            return self.append(index, span);
        }
        let (mut parent, mut side, mut below, mut is_last) = (NONE, 0, self.root, true);
        let own = priority(index);
        while below != NONE && priority(below) > own {
            self.settle(below);
            let node = &mut self.nodes[below as usize];
            node.last_line = node.last_line.max(span.lines[1]);
            (parent, side) = (below, usize::from(node.span.unpack().key() <= key));
            (below, is_last) = (node.children[side], is_last && side == 1);
        }
        let children = self.split(below, &|other| other.key() <= key);
        let node = &mut self.nodes[index as usize];
        (node.span, node.shift) = (span, 0);
        self.set_children(index, children.into());
        self.attach(parent, side, index);
        self.last = if is_last && children.1 == NONE { index } else { NONE };
    }

    /// Links a mark after the last one, from below. O(1) on average, and marks are mostly set from the top down.
    fn append(&mut self, index: u32, span: Packed) {
        let (own, mut parent, mut below) = (priority(index), self.last, NONE);
        while parent != NONE && priority(parent) <= own {
            self.set_children(parent, [self.nodes[parent as usize].children[0], below]);
            (below, parent) = (parent, self.nodes[parent as usize].parent);
        }
        let node = &mut self.nodes[index as usize];
        (node.span, node.shift, self.last) = (span, 0, index);
        self.set_children(index, [below, NONE]);
        self.attach(parent, 1, index);
        // Rounded up, so that the next marks need not go this way again.
        let reach = span.lines[1] | 0xff;
        while let Some(node) = self.nodes.get_mut(parent as usize).filter(|node| node.last_line < reach) {
            (node.last_line, parent) = (reach, node.parent);
        }
    }

    fn settle_path(&mut self, index: u32) {
        if let Some(node) = self.node(index) {
            self.settle_path(node.parent);
            self.settle(index);
        }
    }

    fn unlink(&mut self, index: u32) {
        self.last = NONE;
        self.settle_path(index);
        let Node { mut parent, children: [left, right], .. } = self.nodes[index as usize];
        let side = usize::from(self.node(parent).is_some_and(|parent| parent.children[1] == index));
        let rest = self.merge(left, right);
        self.attach(parent, side, rest);
        while let Some(&Node { parent: next, children, .. }) = self.node(parent) {
            self.set_children(parent, children);
            parent = next;
        }
    }

    /// Maps, in order, the marks of a subtree that touch the lines of `splice`, and shifts those below.
    fn map_spans(
        &mut self,
        index: u32,
        splice: &Splice,
        displaced: &mut impl FnMut(MarkHandle, Span, &mut T),
        mapped: &mut impl FnMut(u32),
    ) {
        if self.node(index).is_none_or(|node| node.reach() < narrow(splice.start.line)) {
            return;
        }
        self.settle(index);
        let children = self.nodes[index as usize].children;
        self.map_spans(children[0], splice, displaced, mapped);
        let Node { span: packed, value, .. } = &mut self.nodes[index as usize];
        let span = packed.unpack();
        if span.start.line > splice.old_end.line {
            *packed = packed.shifted(shift_of(splice));
            self.nodes.get_mut(children[1] as usize).into_iter().for_each(|later| later.shift_by(shift_of(splice)));
            return self.set_children(index, children);
        }
        let removed = splice.start..=splice.old_end;
        if let Some(value) = value
            && splice.start != splice.old_end
            && (removed.contains(&span.start) || removed.contains(&span.end))
        {
            displaced(MarkHandle::new(index), span, value);
        }
        *packed = Packed::new(span.after(splice));
        mapped(index);
        self.map_spans(children[1], splice, displaced, mapped);
        self.set_children(index, children);
    }

    fn walk<'a>(
        &'a self,
        index: u32,
        shift: u32,
        query: &Query,
        visit: &mut impl FnMut(MarkHandle, Span, &'a T) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some(node) = self.node(index) else { return ControlFlow::Continue(()) };
        let shift = shift.wrapping_add(node.shift);
        if node.last_line.wrapping_add(shift) < narrow(query.from.line) {
            return ControlFlow::Continue(());
        }
        let span = node.span.shifted(shift).unpack();
        let is_worth_it = [query.overlaps || span.start >= query.from, span.start <= query.to];
        let first = usize::from(query.backwards);
        if is_worth_it[first] {
            self.walk(node.children[first], shift, query, visit)?;
        }
        if let Some(value) = &node.value
            && span.start <= query.to
            && (span.start >= query.from || (query.overlaps && span.end >= query.from))
        {
            visit(MarkHandle::new(index), span, value)?;
        }
        if is_worth_it[1 - first] {
            self.walk(node.children[1 - first], shift, query, visit)?;
        }
        ControlFlow::Continue(())
    }
}

struct Query {
    from: Position,
    to: Position,
    overlaps: bool,
    backwards: bool,
}
