//! The predicates that need no script.

use std::sync::Arc;

use regex_automata::meta::Regex;
use tree_sitter::{Node, QueryCapture};

use super::{Argument, lua_pattern};
use crate::Source;

pub const NAMES: &[&str] = &[
    "eq?",
    "any-eq?",
    "lua-match?",
    "any-lua-match?",
    "contains?",
    "any-contains?",
    "any-of?",
    "has-ancestor?",
    "has-parent?",
];

enum Test {
    OneOf(Vec<Arc<str>>),
    SameAs(u32),
    Matches(Regex),
    Contains(Vec<Arc<str>>),
    Ancestor(Vec<Arc<str>>),
    Parent(Vec<Arc<str>>),
}

pub struct Predicate {
    capture: u32,
    test: Test,
    /// Whether one of the capture's nodes is enough.
    any: bool,
    negated: bool,
}

impl Predicate {
    pub fn new(name: &str, arguments: &[Argument]) -> Option<Self> {
        let (negated, name) = name.strip_prefix("not-").map_or((false, name), |rest| (true, rest));
        let [Argument::Capture(capture), rest @ ..] = arguments else { return None };
        let text = |argument: &Argument| if let Argument::Text(text) = argument { Some(text.clone()) } else { None };
        let texts = || rest.iter().map(text).collect::<Option<Vec<_>>>();
        let test = match (name, rest) {
            ("eq?" | "any-eq?", [Argument::Capture(other)]) => Test::SameAs(*other),
            ("eq?" | "any-eq?", [_]) | ("any-of?", _) => Test::OneOf(texts()?),
            ("lua-match?" | "any-lua-match?", [Argument::Text(pattern)]) => {
                Test::Matches(lua_pattern::compile(pattern)?)
            }
            ("contains?" | "any-contains?", _) => Test::Contains(texts()?),
            ("has-ancestor?", _) => Test::Ancestor(texts()?),
            ("has-parent?", _) => Test::Parent(texts()?),
            _ => return None,
        };
        Some(Self { capture: *capture, test, any: name.starts_with("any-") || name.starts_with("has-"), negated })
    }

    pub fn holds(&self, captures: &[QueryCapture], source: &dyn Source) -> bool {
        let nodes = |index| captures.iter().filter(move |capture| capture.index == index).map(|capture| capture.node);
        let text = |node: Node| source.text(node.byte_range());
        let is_among = |node: Node, kinds: &[Arc<str>]| kinds.iter().any(|kind| **kind == *node.kind());
        let passes = |node: Node| match &self.test {
            Test::OneOf(words) => {
                let text = text(node);
                words.iter().any(|word| word.as_bytes() == &*text)
            }
            Test::SameAs(other) => nodes(*other).next().is_some_and(|other| text(other) == text(node)),
            Test::Matches(pattern) => pattern.is_match(&*text(node)),
            Test::Contains(parts) => {
                let text = text(node);
                let is_part = |part: &Arc<str>| memchr::memmem::find(&text, part.as_bytes()).is_some();
                if self.any { parts.iter().any(is_part) } else { parts.iter().all(is_part) }
            }
            Test::Ancestor(kinds) => {
                std::iter::successors(node.parent(), Node::parent).any(|node| is_among(node, kinds))
            }
            Test::Parent(kinds) => node.parent().is_some_and(|parent| is_among(parent, kinds)),
        };
        let mut captured = nodes(self.capture).peekable();
        let holds = if self.any && captured.peek().is_some() { captured.any(passes) } else { captured.all(passes) };
        holds != self.negated
    }
}
