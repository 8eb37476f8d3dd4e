//! Skips text with regex-automata.
//!
//! The expression matches at least wherever the pattern starts to match: what an automaton cannot test is left out,
//! and it stops at the first item that can match a line break. So it never spans lines, and can run over a whole chunk.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use nerve_text::character;
use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use crate::backtrack::Subject;
use crate::tree::{Assertion, Node, Tree};
use crate::unit::{to_lower, to_upper};

/// Building an automaton costs about as much as backtracking over this many bytes.
const BYTES_BEFORE_BUILDING: usize = 16 * 1024;
/// On less text than this the backtracker alone is faster.
const SHORT_TEXT: usize = 256;
/// Counted repeats above this become unbounded, which keeps the automaton small.
const LARGEST_COUNT: usize = 16;

pub struct Automaton {
    tree: Tree,
    bytes_seen: AtomicUsize,
    /// `None` if the expression would rule nothing out.
    regex: OnceLock<Option<Regex>>,
}

impl Automaton {
    pub fn new(tree: Tree) -> Automaton {
        Automaton { tree, bytes_seen: AtomicUsize::new(0), regex: OnceLock::new() }
    }

    /// The regex, if it is worth having for a search of `length` more bytes.
    fn regex(&self, length: usize) -> Option<&Regex> {
        if self.regex.get().is_none()
            && self.bytes_seen.fetch_add(length, Ordering::Relaxed) + length < BYTES_BEFORE_BUILDING
        {
            return None;
        }
        self.regex.get_or_init(|| build(&self.tree)).as_ref()
    }

    /// The earliest offset in `from..=last_start` at which a match can start.
    #[inline]
    pub fn first_start(&self, subject: &Subject, from: usize, last_start: usize) -> Option<usize> {
        let length = last_start - from;
        // In a string a newline is an ordinary character, which the expression does not expect.
        if length < SHORT_TEXT || !subject.lines {
            return Some(from);
        }
        let Some(regex) = self.regex(length) else { return Some(from) };
        let start = regex.find(Input::new(subject.text).span(from..last_start))?.start();
        Some(character::start_of(subject.text, start).max(from))
    }

    /// An offset in the first line of `lines[from..]` that can hold the start of a match.
    pub fn first_line(&self, lines: &[u8], from: usize) -> Option<usize> {
        let Some(regex) = self.regex(lines.len() - from) else { return Some(from) };
        let input = Input::new(lines).span(from..lines.len() - 1).earliest(true);
        regex.search_half(&input).map(|found| found.offset())
    }
}

fn build(tree: &Tree) -> Option<Regex> {
    let (expression, _) = translate(&tree.root, tree);
    let properties = expression.properties();
    if properties.minimum_len() == Some(0) && properties.look_set().is_empty() {
        return None;
    }
    let config = Regex::config().utf8_empty(false).onepass(false);
    Regex::builder().configure(config).build_from_hir(&expression).ok()
}

fn bytes(ascii: u128, others: bool) -> Hir {
    let members = (0..128).filter(|&byte| ascii >> byte & 1 != 0 && byte != b'\n');
    let ranges =
        members.map(|byte| ClassBytesRange::new(byte, byte)).chain(others.then(|| ClassBytesRange::new(0x80, 0xff)));
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}

fn repeat(expression: Hir, min: usize, max: usize) -> Hir {
    let max = (max <= LARGEST_COUNT).then_some(max as u32);
    Hir::repetition(Repetition { min: min.min(LARGEST_COUNT) as u32, max, greedy: false, sub: Box::new(expression) })
}

/// The rest of a cluster.
fn tail() -> Hir {
    repeat(bytes(0, true), 0, usize::MAX)
}

fn literal(character: char) -> Hir {
    Hir::literal(character.to_string().into_bytes())
}

/// An expression for `node`, and whether it covers all of the node rather than only a start of it.
fn translate(node: &Node, tree: &Tree) -> (Hir, bool) {
    let whole = match node {
        &Node::Character(character) => {
            let (lower, upper) = (to_lower(character), to_upper(character));
            let first = match (tree.ignore_case && lower != upper, character.is_ascii()) {
                (false, _) => literal(character),
                (true, true) => bytes(1 << lower as u32 | 1 << upper as u32, false),
                (true, false) => repeat(bytes(0, true), 2, 4),
            };
            if tree.ignore_composing { Hir::concat(vec![first, tail()]) } else { first }
        }
        Node::Byte(byte) => Hir::literal([*byte]),
        Node::Composed(..) => Hir::concat(vec![bytes(u128::MAX, true), tail()]),
        Node::SkipComposing => tail(),
        Node::Set(set) => {
            let ascii = if set.clusters.is_empty() { set.possible_ascii(tree.ignore_case) } else { u128::MAX };
            let member = Hir::concat(vec![bytes(ascii, set.can_hold_non_ascii()), tail()]);
            if set.line_break {
                return (Hir::alternation(vec![member, Hir::look(hir::Look::EndLF)]), false);
            }
            member
        }
        Node::Assert(Assertion::LineStart | Assertion::TextStart) => Hir::look(hir::Look::StartLF),
        Node::Assert(Assertion::LineEnd | Assertion::TextEnd) => Hir::look(hir::Look::EndLF),
        Node::Assert(_) | Node::Save(_) | Node::Look { .. } => Hir::empty(),
        Node::BackReference(_) | Node::Prefixes(_) if !tree.root.holds_line_break() => {
            repeat(bytes(u128::MAX, true), 0, usize::MAX)
        }
        Node::BackReference(_) | Node::ExternalReference(_) | Node::Prefixes(_) => return (Hir::empty(), false),
        Node::Group(_, node) | Node::Atomic(node) => return translate(node, tree),
        Node::Sequence(nodes) => {
            let mut parts = Vec::new();
            for node in nodes {
                let (part, complete) = translate(node, tree);
                parts.push(part);
                if !complete {
                    return (Hir::concat(parts), false);
                }
            }
            Hir::concat(parts)
        }
        Node::Alternatives(nodes) => {
            let (parts, complete): (Vec<_>, Vec<_>) = nodes.iter().map(|node| translate(node, tree)).unzip();
            return (Hir::alternation(parts), !complete.contains(&false));
        }
        Node::Repeat { node, min, max, .. } => match translate(node, tree) {
            (part, true) => repeat(part, *min, *max),
            (part, false) => return (if *min == 0 { Hir::empty() } else { part }, false),
        },
    };
    (whole, true)
}
