//! The B-tree over leaves. Nodes are shared between snapshots and copied on write.

use super::{RopeBuilder, leaf::Leaf};
use std::{ops::Range, sync::Arc};

const FANOUT: usize = 16;

#[derive(Clone)]
pub(super) enum Node {
    Leaf(Leaf),
    Branch(Vec<Tree>),
}

#[derive(Clone)]
pub(super) struct Tree {
    pub lines: usize,
    pub bytes: usize,
    pub node: Arc<Node>,
}

/// A leaf and where it starts.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    pub tree: &'a Tree,
    pub leaf: &'a Leaf,
    pub first_line: usize,
    pub first_byte: usize,
}

impl Tree {
    pub fn new(node: Node) -> Self {
        let mut tree = Self { lines: 0, bytes: 0, node: Arc::new(node) };
        tree.measure();
        tree
    }

    /// One tree over `level`, in order.
    pub fn join(mut level: Vec<Tree>) -> Self {
        while level.len() > 1 {
            level = Self::group(&level);
        }
        level.pop().unwrap_or_else(|| Self::new(Node::Leaf(Leaf::default())))
    }

    fn group(level: &[Tree]) -> Vec<Tree> {
        level.chunks(FANOUT).map(|children| Self::new(Node::Branch(children.to_vec()))).collect()
    }

    fn measure(&mut self) {
        (self.lines, self.bytes) = match &*self.node {
            Node::Leaf(leaf) => (leaf.ends.len(), leaf.bytes.len()),
            Node::Branch(children) => {
                children.iter().fold((0, 0), |(lines, bytes), child| (lines + child.lines, bytes + child.bytes))
            }
        };
    }

    /// The first leaf for which `passes(line after it, byte after it)` holds, or the last leaf.
    #[inline]
    pub fn find(&self, passes: impl Fn(usize, usize) -> bool) -> Found<'_> {
        let (mut tree, mut first_line, mut first_byte) = (self, 0, 0);
        loop {
            let children = match &*tree.node {
                Node::Leaf(leaf) => return Found { tree, leaf, first_line, first_byte },
                Node::Branch(children) => children,
            };
            for child in children {
                (tree, first_line, first_byte) = (child, first_line + child.lines, first_byte + child.bytes);
                if passes(first_line, first_byte) {
                    break;
                }
            }
            (first_line, first_byte) = (first_line - tree.lines, first_byte - tree.bytes);
        }
    }

    /// Replaces `range`, counted from the start of `line` and within its leaf.
    pub fn splice(&mut self, line: usize, range: Range<usize>, text: &[u8]) {
        if let Some(pieces) = self.splice_below(line, range, text) {
            *self = Self::join(pieces);
        }
    }

    /// Returns the trees that take this one's place if it became empty or too large.
    fn splice_below(&mut self, mut line: usize, range: Range<usize>, text: &[u8]) -> Option<Vec<Tree>> {
        self.bytes = self.bytes - range.len() + text.len();
        match Arc::make_mut(&mut self.node) {
            Node::Leaf(leaf) => {
                let start = leaf.line_start(line);
                let range = start + range.start..start + range.end;
                if !leaf.has_room(&range, text) {
                    let mut builder = RopeBuilder::new();
                    for piece in [&leaf.bytes[..range.start], text, &leaf.bytes[range.end..]] {
                        builder.push(piece);
                    }
                    return Some(builder.into_leaves());
                }
                leaf.splice(range, text);
                self.lines = leaf.ends.len();
                leaf.bytes.is_empty().then(Vec::new)
            }
            Node::Branch(children) => {
                let mut index = 0;
                while index + 1 < children.len() && line >= children[index].lines {
                    line -= children[index].lines;
                    index += 1;
                }
                if let Some(pieces) = children[index].splice_below(line, range, text) {
                    children.splice(index..=index, pieces);
                }
                self.lines = children.iter().map(|child| child.lines).sum();
                (children.is_empty() || children.len() > 2 * FANOUT).then(|| Self::group(children))
            }
        }
    }

    /// Removes `lines`, which must not be all of this tree's.
    pub fn remove_lines(&mut self, lines: Range<usize>) {
        match Arc::make_mut(&mut self.node) {
            Node::Leaf(leaf) => leaf.splice(leaf.line_start(lines.start)..leaf.line_start(lines.end), b""),
            Node::Branch(children) => {
                let mut first = 0;
                children.retain_mut(|child| {
                    let within = |line: usize| line.saturating_sub(first).min(child.lines);
                    let doomed = within(lines.start)..within(lines.end);
                    first += child.lines;
                    let survives = doomed.len() < child.lines;
                    if survives && !doomed.is_empty() {
                        child.remove_lines(doomed);
                    }
                    survives
                });
            }
        }
        self.measure();
    }
}
