//! A parsed pattern.

use crate::set::Set;

/// How a position compares with the one that an item names.
pub type Comparison = std::cmp::Ordering;

/// A line or column number in `\%23l`, or the cursor's in `\%.l`.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Given(usize),
    Cursor,
}

/// An item that matches with zero width.
#[derive(Clone, Copy, Debug)]
pub enum Assertion {
    LineStart,
    LineEnd,
    WordStart,
    WordEnd,
    TextStart,
    TextEnd,
    Cursor,
    Visual,
    Mark(u8, Comparison),
    Line(Number, Comparison),
    Column(Number, Comparison),
    DisplayColumn(Number, Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Ahead,
    /// The number is the most bytes to look back, or 0 for no limit.
    Behind(usize),
}

#[derive(Clone, Debug)]
pub enum Node {
    /// One code point, without the composing characters that may follow it in the text.
    Character(char),
    /// A byte that is not UTF-8.
    Byte(u8),
    /// A cluster with this base, if one is given, that has at least these composing characters.
    Composed(Option<char>, Vec<char>),
    /// `\%C`
    SkipComposing,
    /// One cluster whose first code point is in the set.
    Set(Box<Set>),
    Assert(Assertion),
    /// `\zs` is slot 0 and `\ze` is slot 1.
    Save(usize),
    /// Groups 1 to 9 are numbered, 10 to 18 are `\z(`.
    Group(usize, Box<Node>),
    BackReference(usize),
    ExternalReference(usize),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    /// `\%[]`: as many of the nodes as match, in order.
    Prefixes(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: usize,
        max: usize,
        greedy: bool,
    },
    Look {
        node: Box<Node>,
        look: Look,
        negated: bool,
    },
    Atomic(Box<Node>),
}

pub const UNBOUNDED: usize = usize::MAX;
pub const FIRST_EXTERNAL_GROUP: usize = 10;

impl Node {
    /// Whether `test` holds for this node or any below it.
    pub fn any(&self, test: &dyn Fn(&Node) -> bool) -> bool {
        test(self)
            || match self {
                Node::Group(_, node) | Node::Repeat { node, .. } | Node::Look { node, .. } | Node::Atomic(node) => {
                    node.any(test)
                }
                Node::Sequence(nodes) | Node::Alternatives(nodes) | Node::Prefixes(nodes) => {
                    nodes.iter().any(|node| node.any(test))
                }
                _ => false,
            }
    }

    pub fn holds_line_break(&self) -> bool {
        self.any(&|node| matches!(node, Node::Set(set) if set.line_break))
    }

    /// The most code points or clusters that a match can span.
    pub fn longest(&self) -> usize {
        match self {
            Node::Character(_) | Node::Byte(_) | Node::Composed(..) | Node::Set(_) | Node::SkipComposing => 1,
            Node::Assert(_) | Node::Save(_) | Node::Look { .. } => 0,
            Node::BackReference(_) | Node::ExternalReference(_) => UNBOUNDED,
            Node::Group(_, node) | Node::Atomic(node) => node.longest(),
            Node::Sequence(nodes) | Node::Prefixes(nodes) => {
                nodes.iter().map(Node::longest).fold(0, usize::saturating_add)
            }
            Node::Alternatives(nodes) => nodes.iter().map(Node::longest).max().unwrap_or(0),
            Node::Repeat { node, max, .. } => node.longest().saturating_mul(*max),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub root: Node,
    pub ignore_case: bool,
    /// `\Z`
    pub ignore_composing: bool,
}
