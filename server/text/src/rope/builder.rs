//! Builds a rope from pieces of any size, in one pass.

use super::{
    Rope,
    leaf::{Leaf, TARGET_BYTES},
    tree::{Node, Tree},
};
use crate::Position;

#[derive(Default)]
pub struct RopeBuilder {
    leaves: Vec<Tree>,
    open: Leaf,
    closed_lines: usize,
}

impl RopeBuilder {
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the next byte will be.
    pub fn position(&self) -> Position {
        let lines = self.open.ends.len();
        Position::new(self.closed_lines + lines, self.open.bytes.len() - self.open.line_start(lines))
    }

    /// Appends `text`, in which `\n` breaks lines. No line may exceed [`Rope::MAX_LINE_BYTES`].
    pub fn push(&mut self, text: &[u8]) {
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\n', text) {
            let end = self.open.bytes.len() + at + 1 - copied;
            self.open.ends.push(end as u32);
            if end >= TARGET_BYTES {
                self.open.bytes.reserve_exact(at + 1 - copied);
                self.open.bytes.extend_from_slice(&text[copied..=at]);
                copied = at + 1;
                self.close();
            }
        }
        self.open.bytes.extend_from_slice(&text[copied..]);
    }

    /// Appends a leaf of another rope, without a copy where it starts a line.
    pub(super) fn push_shared(&mut self, tree: &Tree, bytes: &[u8]) {
        if self.position().column > 0 || bytes.len() < TARGET_BYTES / 4 {
            return self.push(bytes);
        }
        self.close();
        self.closed_lines += tree.lines;
        self.leaves.push(tree.clone());
    }

    fn close(&mut self) {
        if !self.open.ends.is_empty() {
            let mut leaf = Leaf { bytes: std::mem::take(&mut self.open.bytes), ends: self.open.ends.clone() };
            leaf.bytes.shrink_to_fit();
            self.open.ends.clear();
            self.closed_lines += leaf.ends.len();
            self.leaves.push(Tree::new(Node::Leaf(leaf)));
        }
    }

    pub(super) fn into_leaves(mut self) -> Vec<Tree> {
        self.close();
        self.leaves
    }

    /// The rope, with a final `\n` added where it lacks one.
    pub fn finish(mut self) -> Rope {
        if self.position().column > 0 || self.position().line == 0 {
            self.push(b"\n");
        }
        Rope { root: Tree::join(self.into_leaves()) }
    }
}
