//! Highlight spans for a part of a text, through all of its injected languages.
//!
//! The cost follows the part that is asked for: only the injections that reach into it are found and parsed.

use std::ops::Range;
use std::sync::Arc;

use nerve_text::Rope;
use tree_sitter::{InputEdit, Tree};

use crate::injection::{self, Target};
use crate::parse::LiveTree;
use crate::query::{Host, LazyQuery, Metadata, Query};
use crate::{Grammar, Wake};

/// An injection may inject its own language, so nesting needs a limit.
pub(crate) const MAX_DEPTH: usize = 8;
/// How many injected trees stay parsed, besides those that the last request used.
const KEPT_INJECTIONS: usize = 256;

/// A grammar with the queries that highlighting and folding need.
pub struct Language {
    pub grammar: Grammar,
    pub highlights: Option<Arc<LazyQuery>>,
    pub injections: Option<Arc<LazyQuery>>,
    pub folds: Option<Arc<LazyQuery>>,
}

pub trait HighlightHost: Host {
    /// The language for a [`Target::Named`] or [`Target::File`].
    fn language(&mut self, target: &Target) -> Option<Arc<Language>>;

    fn report(&mut self, language: &Language, error: &str);
}

#[derive(Clone, Debug)]
pub struct Span {
    pub range: tree_sitter::Range,
    pub capture: u32,
    pub pattern: usize,
    pub metadata: Metadata,
}

impl Span {
    /// What a `set!` gave the span's match or capture.
    pub fn setting(&self, key: &str) -> Option<Arc<str>> {
        self.metadata.get(None, key).or_else(|| self.metadata.get(Some(self.capture), key))
    }
}

/// The spans of one tree. At equal priority a later span wins, and so does a later layer.
pub struct Layer {
    pub language: Arc<Language>,
    pub query: Arc<Query>,
    pub spans: Vec<Span>,
}

struct Injected {
    tree: LiveTree,
    depth: usize,
    last_use: u64,
}

/// The injected trees of one text.
#[derive(Default)]
pub struct Highlighter {
    injected: Vec<Injected>,
    clock: u64,
}

/// What stays the same while the layers of one request are walked.
pub struct Request<'a> {
    pub text: &'a Rope,
    pub bytes: Range<usize>,
    pub host: &'a mut dyn HighlightHost,
    /// Whether to wait for queries and parses. If not, what is not ready is left out, and `wake` follows.
    pub wait: bool,
    pub wake: &'a Wake,
}

impl Request<'_> {
    fn query(&mut self, language: &Language, query: Option<&Arc<LazyQuery>>) -> Option<Arc<Query>> {
        let compiled = if self.wait { query?.wait() } else { query?.poll(self.wake)? };
        compiled.inspect_err(|error| self.host.report(language, error)).ok().cloned()
    }
}

impl Highlighter {
    pub fn edit(&mut self, edit: &InputEdit) {
        for Injected { tree, .. } in &mut self.injected {
            if tree.ranges().last().is_some_and(|last| last.end_byte >= edit.start_byte) {
                tree.edit(edit);
            }
        }
    }

    pub fn layers(&mut self, language: &Arc<Language>, tree: &Arc<Tree>, request: &mut Request) -> Vec<Layer> {
        self.clock += 1;
        let mut layers = Vec::new();
        self.walk(&mut vec![language.clone()], tree, request, &mut layers);
        if self.injected.len() > KEPT_INJECTIONS {
            self.injected.sort_by_key(|injected| std::cmp::Reverse(injected.last_use));
            let in_use = self.injected.partition_point(|injected| injected.last_use == self.clock);
            self.injected.truncate(in_use + KEPT_INJECTIONS / 2);
        }
        layers
    }

    /// `path` holds the language of `tree` and of those around it.
    fn walk(
        &mut self,
        path: &mut Vec<Arc<Language>>,
        tree: &Arc<Tree>,
        request: &mut Request,
        layers: &mut Vec<Layer>,
    ) {
        let Some(language) = path.last().cloned() else { return };
        if let Some(query) = request.query(&language, language.highlights.as_ref()) {
            layers.push(Layer { language: language.clone(), spans: spans(&query, tree, request), query });
        }
        let Some(query) = request.query(&language, language.injections.as_ref()).filter(|_| path.len() < MAX_DEPTH)
        else {
            return;
        };
        for injection in injection::find(&query, tree, request.bytes.clone(), request.text, request.host) {
            let inner = match &injection.target {
                Target::Same => Some(language.clone()),
                Target::Parent => path.iter().nth_back(1).cloned(),
                named => request.host.language(named),
            };
            let Some(inner) = inner else { continue };
            if let Some(tree) = self.injected_tree(&inner.grammar, injection.ranges, path.len(), request) {
                path.push(inner);
                self.walk(path, &tree, request, layers);
                path.pop();
            }
        }
    }

    fn injected_tree(
        &mut self,
        grammar: &Grammar,
        ranges: Vec<tree_sitter::Range>,
        depth: usize,
        request: &Request,
    ) -> Option<Arc<Tree>> {
        let start = |ranges: &[tree_sitter::Range]| ranges.first().map(|range| range.start_byte);
        let is_known = |known: &Injected| {
            known.depth == depth && start(known.tree.ranges()) == start(&ranges) && known.tree.grammar() == grammar
        };
        let index = self.injected.iter().position(is_known).unwrap_or_else(|| {
            self.injected.push(Injected { tree: LiveTree::new(grammar.clone(), Vec::new()), depth, last_use: 0 });
            self.injected.len() - 1
        });
        let Injected { tree, last_use, .. } = &mut self.injected[index];
        *last_use = self.clock;
        tree.set_ranges(ranges);
        if request.wait {
            tree.parse_now(request.text, &|| false);
        } else {
            tree.refresh(request.text, request.wake);
        }
        tree.tree().cloned()
    }
}

fn spans(query: &Query, tree: &Arc<Tree>, request: &mut Request) -> Vec<Span> {
    let (mut spans, bytes) = (Vec::new(), request.bytes.clone());
    query.matches(tree, bytes.clone(), request.text, request.host, |found| {
        for &(capture, node) in &found.captures {
            let range = found.range(capture, node);
            if range.end_byte > bytes.start && range.start_byte < bytes.end {
                spans.push((
                    found.order_of(node),
                    Span { range, capture, pattern: found.pattern, metadata: found.metadata.clone() },
                ));
            }
        }
    });
    spans.sort_by_key(|(order, _)| *order);
    spans.into_iter().map(|(_, span)| span).collect()
}
