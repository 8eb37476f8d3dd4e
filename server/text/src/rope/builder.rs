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
    /// The whole lines of the next leaf, and the start of a line.
    bytes: Vec<u8>,
    ends: Vec<u16>,
    closed_lines: usize,
}

impl RopeBuilder {
    pub fn new() -> Self {
        Self::default()
    }

    fn whole_lines(&self) -> usize {
        self.ends.last().map_or(0, |&end| end.into())
    }

    /// Where the next byte will be.
    pub fn position(&self) -> Position {
        Position::new(self.closed_lines + self.ends.len(), self.bytes.len() - self.whole_lines())
    }

    /// Appends `text`, in which `\n` breaks lines. No line may exceed [`Rope::MAX_LINE_BYTES`].
    pub fn push(&mut self, text: &[u8]) {
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\n', text) {
            if self.bytes.len() + at + 1 - copied > TARGET_BYTES {
                self.bytes.extend_from_slice(&text[copied..=at]);
                copied = at + 1;
                self.close();
            }
            let end = self.bytes.len() + at + 1 - copied;
            if end > TARGET_BYTES {
                let mut bytes = std::mem::take(&mut self.bytes);
                bytes.shrink_to_fit();
                self.add(Leaf { bytes, ends: vec![end as u16] });
            } else {
                self.ends.push(end as u16);
            }
        }
        self.bytes.extend_from_slice(&text[copied..]);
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

    fn add(&mut self, leaf: Leaf) {
        self.closed_lines += leaf.ends.len();
        self.leaves.push(Tree::new(Node::Leaf(leaf)));
    }

    /// Makes a leaf of the whole lines.
    fn close(&mut self) {
        if !self.ends.is_empty() {
            let length = self.whole_lines();
            self.add(Leaf { bytes: self.bytes[..length].to_vec(), ends: self.ends.clone() });
            self.bytes.drain(..length);
            self.ends.clear();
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
