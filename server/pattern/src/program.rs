//! Compiles a tree to the instructions of the backtracker.

use crate::Error;
use crate::set::Set;
use crate::tree::{Assertion, FIRST_EXTERNAL_GROUP, Look, Node, Number, Tree, UNBOUNDED};
use crate::unit::{fold_case, to_lower, to_upper};

/// Counted repeats of groups are unrolled, up to this many instructions.
const SIZE_LIMIT: usize = 500_000;
/// Slots below this hold groups. Those from it on hold where a loop's current round began.
pub const GROUP_SLOTS: usize = (FIRST_EXTERNAL_GROUP + 9) * 2;

/// A set, with the answers for ASCII worked out.
pub struct CompiledSet {
    pub set: Set,
    pub listed_ascii: u128,
    /// The ASCII characters that are members whatever the options and whether or not the text is a buffer's.
    pub surely: [bool; 128],
    /// Whether `surely` is the whole answer for ASCII, newline aside.
    pub decided: bool,
    /// Whether a cluster must have no composing characters, as for a repeated literal character.
    pub bare: bool,
}

pub enum Instruction {
    Literal(Vec<u8>),
    /// A character in any case; it is held folded.
    Folded(char),
    Composed(Option<char>, Vec<char>),
    SkipComposing,
    Set(usize),
    /// From `min` to `max` members of a set.
    Run {
        set: usize,
        min: usize,
        max: usize,
        greedy: bool,
    },
    Assert(Assertion),
    Save(usize),
    /// Starts a round of a loop, and fails if the round before began at the same place.
    StartRound(usize),
    BackReference(usize),
    ExternalReference(usize),
    /// Goes on at `first`, and at `second` if that fails.
    Split {
        first: usize,
        second: usize,
    },
    Jump(usize),
    /// The body follows, up to its own `Done`; `next` is what comes after it.
    Look {
        look: Look,
        negated: bool,
        next: usize,
        longest: usize,
        captures: bool,
        multiline: bool,
    },
    Atomic {
        next: usize,
    },
    Done,
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    pub sets: Vec<CompiledSet>,
    pub slot_count: usize,
    /// The bytes that a match can start with, unless it can be empty.
    pub first_bytes: Option<Box<[bool; 256]>>,
    /// If not empty, every match starts with one of these texts.
    pub prefixes: Vec<Vec<u8>>,
    /// Whether every match starts at the start of a line.
    pub anchored: bool,
    pub ignore_case: bool,
    pub ignore_composing: bool,
    pub multiline: bool,
    /// Whether look-behind can reach the line above.
    pub looks_above: bool,
    pub positional: bool,
    pub has_back_reference: bool,
    pub has_external_group: bool,
    /// No literal may be joined to one before this index, which a jump leads to.
    barrier: usize,
}

fn is_positional(node: &Node) -> bool {
    use Assertion::*;
    matches!(
        node,
        Node::Assert(
            Cursor
                | Visual
                | Mark(..)
                | Line(Number::Cursor, _)
                | Column(Number::Cursor, _)
                | DisplayColumn(Number::Cursor, _)
        )
    )
}

fn is_anchored(node: &Node) -> bool {
    match node {
        Node::Assert(Assertion::LineStart | Assertion::TextStart) => true,
        Node::Group(_, node) | Node::Atomic(node) => is_anchored(node),
        Node::Sequence(nodes) => nodes.first().is_some_and(is_anchored),
        Node::Alternatives(nodes) => nodes.iter().all(is_anchored),
        _ => false,
    }
}

/// A few texts of which every match of `node` starts with one, if there are such.
fn prefixes(node: &Node) -> Option<Vec<Vec<u8>>> {
    match node {
        Node::Group(_, node) | Node::Atomic(node) => prefixes(node),
        Node::Alternatives(nodes) if nodes.len() <= 8 => {
            Some(nodes.iter().map(prefixes).collect::<Option<Vec<_>>>()?.concat())
        }
        Node::Sequence(nodes) => {
            let nodes = &nodes[nodes
                .iter()
                .position(|node| !matches!(node, Node::Assert(_) | Node::Save(_) | Node::Look { .. }))?..];
            let text: String = nodes
                .iter()
                .map_while(|node| if let Node::Character(each) = node { Some(each) } else { None })
                .collect();
            if text.is_empty() { prefixes(&nodes[0]) } else { Some(vec![text.into_bytes()]) }
        }
        _ => None,
    }
}

/// The ASCII characters that a match can start with, and whether it can start with any other byte.
#[derive(Default)]
struct First {
    ascii: u128,
    other: bool,
}

impl First {
    /// Adds what `node` can start with, and tells whether it can match nothing.
    fn add(&mut self, node: &Node, ignore_case: bool) -> bool {
        match node {
            Node::Character(character) if character.is_ascii() => {
                self.ascii |= 1 << *character as u32;
                if ignore_case {
                    self.ascii |= 1 << to_lower(*character) as u32 | 1 << to_upper(*character) as u32;
                }
            }
            Node::Character(_) | Node::Byte(_) => self.other = true,
            Node::Set(set) => {
                self.ascii |= set.possible_ascii(ignore_case) | u128::from(set.line_break) << b'\n';
                self.other |= set.can_hold_non_ascii();
                if !set.clusters.is_empty() {
                    self.ascii = u128::MAX;
                }
            }
            Node::Composed(..) | Node::SkipComposing | Node::BackReference(_) | Node::ExternalReference(_) => {
                *self = First { ascii: u128::MAX, other: true };
                return true;
            }
            Node::Assert(_) | Node::Save(_) | Node::Look { .. } => return true,
            Node::Group(_, node) | Node::Atomic(node) => return self.add(node, ignore_case),
            Node::Sequence(nodes) => return nodes.iter().all(|node| self.add(node, ignore_case)),
            Node::Alternatives(nodes) => return nodes.iter().filter(|node| self.add(node, ignore_case)).count() > 0,
            Node::Prefixes(nodes) => {
                nodes.iter().all(|node| self.add(node, ignore_case));
                return true;
            }
            Node::Repeat { node, min, .. } => return self.add(node, ignore_case) || *min == 0,
        }
        false
    }
}

impl Program {
    pub fn compile(tree: &Tree) -> Result<Program, Error> {
        let root = &tree.root;
        let mut first = First::default();
        let first_bytes = (!first.add(root, tree.ignore_case)).then(|| {
            Box::new(std::array::from_fn(|byte| if byte < 128 { first.ascii >> byte & 1 != 0 } else { first.other }))
        });
        let mut program = Program {
            instructions: Vec::new(),
            sets: Vec::new(),
            slot_count: GROUP_SLOTS,
            first_bytes,
            prefixes: if tree.ignore_case || tree.ignore_composing {
                Vec::new()
            } else {
                prefixes(root).unwrap_or_default()
            },
            anchored: is_anchored(root),
            ignore_case: tree.ignore_case,
            ignore_composing: tree.ignore_composing,
            multiline: root.holds_line_break(),
            looks_above: root
                .any(&|node| matches!(node, Node::Look { look: Look::Behind(_), .. }) && node.holds_line_break()),
            positional: root.any(&is_positional),
            has_back_reference: root.any(&|node| matches!(node, Node::BackReference(_))),
            has_external_group: root.any(&|node| matches!(node, Node::Group(FIRST_EXTERNAL_GROUP.., _))),
            barrier: 0,
        };
        program.emit(root)?;
        program.push(Instruction::Done);
        Ok(program)
    }

    fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// The index of the next instruction, as the target of a jump.
    fn label(&mut self) -> usize {
        self.barrier = self.instructions.len();
        self.barrier
    }

    fn literal(&mut self, bytes: &[u8]) {
        let joinable = self.instructions.len() > self.barrier;
        match self.instructions.last_mut() {
            Some(Instruction::Literal(earlier)) if joinable => earlier.extend_from_slice(bytes),
            _ => _ = self.push(Instruction::Literal(bytes.to_vec())),
        }
    }

    fn character(&mut self, character: char) {
        if self.ignore_case && to_lower(character) != to_upper(character) {
            self.push(Instruction::Folded(fold_case(character)));
        } else {
            self.literal(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        if self.ignore_composing {
            self.push(Instruction::SkipComposing);
        }
    }

    fn add_set(&mut self, set: Set, bare: bool) -> usize {
        let listed_ascii = set.listed_ascii(self.ignore_case);
        let decided = !set.depends_on_options();
        let members = match (set.negated, decided) {
            (false, _) => listed_ascii,
            (true, true) => !listed_ascii,
            (true, false) => 0,
        };
        let surely = std::array::from_fn(|byte| members >> byte & 1 != 0 && byte != usize::from(b'\n'));
        self.sets.push(CompiledSet { set, listed_ascii, surely, decided, bare });
        self.sets.len() - 1
    }

    /// Makes the placeholder at `at` choose between the instruction after it and `other`.
    fn patch_split(&mut self, at: usize, other: usize, prefer_next: bool) {
        let (first, second) = if prefer_next { (at + 1, other) } else { (other, at + 1) };
        self.instructions[at] = Instruction::Split { first, second };
    }

    fn emit(&mut self, node: &Node) -> Result<(), Error> {
        if self.instructions.len() > SIZE_LIMIT {
            return Err(Error::Invalid("E339: Pattern too long".into()));
        }
        match node {
            Node::Character(character) => self.character(*character),
            Node::Byte(byte) => self.literal(&[*byte]),
            Node::Composed(Some(base), _) if self.ignore_composing => self.character(*base),
            Node::Composed(base, marks) => _ = self.push(Instruction::Composed(*base, marks.clone())),
            Node::SkipComposing => _ = self.push(Instruction::SkipComposing),
            Node::Set(set) => {
                let set = self.add_set((**set).clone(), false);
                self.push(Instruction::Set(set));
            }
            Node::Assert(assertion) => _ = self.push(Instruction::Assert(*assertion)),
            Node::Save(slot) => _ = self.push(Instruction::Save(*slot)),
            Node::Group(index, node) => {
                self.push(Instruction::Save(index * 2));
                self.emit(node)?;
                self.push(Instruction::Save(index * 2 + 1));
            }
            Node::BackReference(index) => _ = self.push(Instruction::BackReference(*index)),
            Node::ExternalReference(index) => _ = self.push(Instruction::ExternalReference(*index)),
            Node::Sequence(nodes) => nodes.iter().try_for_each(|node| self.emit(node))?,
            Node::Alternatives(nodes) => self.alternatives(nodes)?,
            Node::Prefixes(nodes) => self.optional_chain(nodes.iter(), true)?,
            Node::Repeat { node, min, max, greedy } => self.repeat(node, *min, *max, *greedy)?,
            Node::Look { node, look, negated } => {
                let (at, next) = self.body(node)?;
                self.instructions[at] = Instruction::Look {
                    look: *look,
                    negated: *negated,
                    next,
                    longest: node.longest(),
                    captures: node.any(&|node| matches!(node, Node::Group(..))),
                    multiline: node.holds_line_break(),
                };
            }
            Node::Atomic(node) => {
                let (at, next) = self.body(node)?;
                self.instructions[at] = Instruction::Atomic { next };
            }
        }
        Ok(())
    }

    /// Emits a placeholder and a body that runs on its own; returns the placeholder and what follows the body.
    fn body(&mut self, node: &Node) -> Result<(usize, usize), Error> {
        let at = self.push(Instruction::Done);
        self.emit(node)?;
        self.push(Instruction::Done);
        Ok((at, self.label()))
    }

    fn alternatives(&mut self, nodes: &[Node]) -> Result<(), Error> {
        let Some((last, others)) = nodes.split_last() else { return Ok(()) };
        let mut jumps = Vec::new();
        for node in others {
            let split = self.push(Instruction::Done);
            self.emit(node)?;
            jumps.push(self.push(Instruction::Done));
            let next = self.label();
            self.patch_split(split, next, true);
        }
        self.emit(last)?;
        let end = self.label();
        for jump in jumps {
            self.instructions[jump] = Instruction::Jump(end);
        }
        Ok(())
    }

    /// Each node is optional, and is tried only if the one before it matched.
    fn optional_chain<'a>(&mut self, nodes: impl Iterator<Item = &'a Node>, greedy: bool) -> Result<(), Error> {
        let mut splits = Vec::new();
        for node in nodes {
            splits.push(self.push(Instruction::Done));
            self.emit(node)?;
        }
        let end = self.label();
        for split in splits {
            self.patch_split(split, end, greedy);
        }
        Ok(())
    }

    fn repeat(&mut self, node: &Node, min: usize, max: usize, greedy: bool) -> Result<(), Error> {
        let single = match node {
            Node::Set(set) => Some(self.add_set((**set).clone(), false)),
            Node::Character(character) => Some(self.add_set(Set::of(*character), !self.ignore_composing)),
            _ => None,
        };
        if let Some(set) = single {
            self.push(Instruction::Run { set, min, max, greedy });
            return Ok(());
        }
        if min > SIZE_LIMIT {
            return Err(Error::Invalid("E339: Pattern too long".into()));
        }
        for _ in 0..min {
            self.emit(node)?;
            // A barrier after each round keeps the size limit in force for nested repeats of literals.
            let next = self.label() + 1;
            self.push(Instruction::Jump(next));
        }
        if max != UNBOUNDED {
            return self.optional_chain(std::iter::repeat_n(node, max - min), greedy);
        }
        let split = self.push(Instruction::Done);
        if First::default().add(node, false) {
            let slot = self.slot_count;
            self.slot_count += 1;
            self.push(Instruction::StartRound(slot));
        }
        self.emit(node)?;
        self.push(Instruction::Jump(split));
        let end = self.label();
        self.patch_split(split, end, greedy);
        Ok(())
    }
}
