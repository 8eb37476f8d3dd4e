//! Queries with Neovim's predicates and directives.
//!
//! The common ones are evaluated here. A pattern that uses any other is *foreign*: its matches pass through a [`Host`].

mod directive;
mod lua_pattern;
mod predicate;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError, Weak};

use tree_sitter::{Node, QueryCursor, QueryError, QueryErrorKind, QueryPredicateArg, StreamingIterator, Tree};

use self::directive::Directive;
pub use self::directive::{Metadata, Setting};
use self::predicate::Predicate;
use crate::{Grammar, Source, Wake, background};

pub const NATIVE_PREDICATES: &[&str] = predicate::NAMES;
pub const NATIVE_DIRECTIVES: &[&str] = &["set!", "offset!", "trim!"];
/// Put after each `#`, so that tree-sitter's binding takes no predicate for one of its own, whose rules differ.
const DISGUISE: char = 'x';

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    Capture(u32),
    Text(Arc<str>),
}

/// A predicate or directive as it was written.
#[derive(Clone, Debug)]
pub struct Step {
    pub name: String,
    pub arguments: Vec<Argument>,
    pub is_foreign: bool,
}

#[derive(Default)]
struct Pattern {
    steps: Vec<Step>,
    predicates: Vec<Predicate>,
    directives: Vec<Directive>,
    is_foreign: bool,
    is_disabled: AtomicBool,
}

pub struct Query {
    inner: tree_sitter::Query,
    patterns: Vec<Pattern>,
    disabled_captures: Vec<AtomicBool>,
}

pub struct Match<'tree> {
    pub pattern: usize,
    pub captures: Vec<(u32, Node<'tree>)>,
    pub metadata: Metadata,
}

impl<'tree> Match<'tree> {
    pub fn nodes(&self, capture: u32) -> impl Iterator<Item = Node<'tree>> {
        self.captures.iter().filter(move |(index, _)| *index == capture).map(|(_, node)| *node)
    }

    /// Sorts captures as tree-sitter yields them: by their start, then the match of the outer node, then by pattern.
    pub fn order_of(&self, node: Node) -> impl Ord + Copy + use<> {
        let ends = self
            .captures
            .iter()
            .filter(|(_, other)| other.start_byte() == node.start_byte())
            .map(|(_, other)| other.end_byte());
        (node.start_byte(), std::cmp::Reverse(ends.max()), self.pattern)
    }

    /// The range of a captured node after the pattern's directives.
    pub fn range(&self, capture: u32, node: Node) -> tree_sitter::Range {
        self.metadata
            .ranges
            .iter()
            .rfind(|(index, _)| *index == capture)
            .map_or_else(|| node.range(), |(_, range)| *range)
    }
}

/// Runs the foreign steps of a match.
pub trait Host {
    /// Whether the match holds. Directives change its metadata.
    fn evaluate(&mut self, query: &Query, tree: &Arc<Tree>, found: &mut Match) -> bool;
}

/// The host of queries that have no foreign steps, such as the bundled ones.
pub struct NoHost;

impl Host for NoHost {
    fn evaluate(&mut self, _: &Query, _: &Arc<Tree>, _: &mut Match) -> bool {
        false
    }
}

impl Query {
    /// Steps named in `overridden` are foreign even where there is a native one.
    pub fn new(grammar: &Grammar, source: &str, overridden: &[String]) -> Result<Self, String> {
        let (disguised, added) = disguise(source);
        let inner = tree_sitter::Query::new(&grammar.language, &disguised)
            .map_err(|error| describe(source, error.offset - added.partition_point(|at| *at < error.offset), &error))?;
        let patterns = (0..inner.pattern_count()).map(|index| Pattern::new(&inner, index, overridden)).collect();
        let disabled_captures = inner.capture_names().iter().map(|_| AtomicBool::new(false)).collect();
        Ok(Self { inner, patterns, disabled_captures })
    }

    pub fn capture_names(&self) -> &[&str] {
        self.inner.capture_names()
    }

    pub fn capture_index(&self, name: &str) -> Option<u32> {
        self.inner.capture_index_for_name(name)
    }

    pub fn pattern_count(&self) -> usize {
        self.patterns.len()
    }

    pub fn steps(&self, pattern: usize) -> &[Step] {
        &self.patterns[pattern].steps
    }

    pub fn is_foreign(&self, pattern: usize) -> bool {
        self.patterns[pattern].is_foreign
    }

    /// Whether any pattern has a `set!` of `key`.
    pub fn sets(&self, key: &str) -> bool {
        let mut directives = self.patterns.iter().flat_map(|pattern| &pattern.directives);
        directives.any(|directive| matches!(directive, Directive::Set(setting) if &*setting.key == key))
    }

    pub fn disable_capture(&self, name: &str) {
        if let Some(index) = self.capture_index(name) {
            self.disabled_captures[index as usize].store(true, Ordering::Relaxed);
        }
    }

    pub fn disable_pattern(&self, index: usize) {
        if let Some(pattern) = self.patterns.get(index) {
            pattern.is_disabled.store(true, Ordering::Relaxed);
        }
    }

    /// Visits the matches below `node` that pass their native predicates, with their native directives applied.
    pub fn native_matches<'tree>(
        &self,
        cursor: &mut QueryCursor,
        node: Node<'tree>,
        text: &dyn Source,
        mut visit: impl FnMut(Match<'tree>),
    ) {
        let mut matches = cursor.matches(&self.inner, node, &[][..]);
        while let Some(raw) = matches.next() {
            let pattern = &self.patterns[raw.pattern_index];
            let holds = |predicate: &Predicate| predicate.holds(raw.captures(), text);
            if pattern.is_disabled.load(Ordering::Relaxed) || !pattern.predicates.iter().all(holds) {
                continue;
            }
            let captures = raw.captures().iter().map(|capture| (capture.index, capture.node)).collect();
            let mut found = Match { pattern: raw.pattern_index, captures, metadata: Metadata::default() };
            pattern.directives.iter().for_each(|directive| directive.apply(&mut found, text));
            found.captures.retain(|(index, _)| !self.disabled_captures[*index as usize].load(Ordering::Relaxed));
            visit(found);
        }
    }

    /// Visits the matches that reach into `bytes` and pass all their steps.
    pub fn matches<'tree>(
        &self,
        tree: &'tree Arc<Tree>,
        bytes: std::ops::Range<usize>,
        text: &dyn Source,
        host: &mut dyn Host,
        mut visit: impl FnMut(Match<'tree>),
    ) {
        let mut cursor = QueryCursor::new();
        cursor.set_match_limit(256);
        cursor.set_byte_range(bytes.start..bytes.end.min(u32::MAX as usize));
        self.native_matches(&mut cursor, tree.root_node(), text, |mut found| {
            if !self.is_foreign(found.pattern) || host.evaluate(self, tree, &mut found) {
                visit(found);
            }
        });
    }
}

impl Pattern {
    fn new(query: &tree_sitter::Query, index: usize, overridden: &[String]) -> Self {
        let mut pattern = Self::default();
        for written in query.general_predicates(index) {
            let name = written.operator.strip_prefix(DISGUISE).unwrap_or(&written.operator);
            let argument = |argument: &QueryPredicateArg| match argument {
                QueryPredicateArg::Capture(index) => Argument::Capture(*index),
                QueryPredicateArg::String(text) => Argument::Text((&**text).into()),
            };
            let arguments: Vec<_> = written.args.iter().map(argument).collect();
            let is_native = !overridden.iter().any(|known| known == name.strip_prefix("not-").unwrap_or(name))
                && (Predicate::new(name, &arguments).map(|predicate| pattern.predicates.push(predicate)))
                    .or_else(|| Directive::new(name, &arguments).map(|directive| pattern.directives.push(directive)))
                    .is_some();
            pattern.is_foreign |= !is_native;
            pattern.steps.push(Step { name: name.into(), arguments, is_foreign: !is_native });
        }
        pattern
    }
}

/// `source` with [`DISGUISE`] after each `#` outside strings and comments, and the offsets of those characters.
fn disguise(source: &str) -> (String, Vec<usize>) {
    let (mut result, mut added) = (String::with_capacity(source.len()), Vec::new());
    let (mut in_string, mut in_comment, mut escaped) = (false, false, false);
    for character in source.chars() {
        result.push(character);
        match character {
            _ if escaped => escaped = false,
            '\n' => in_comment = false,
            _ if in_comment => {}
            '\\' => escaped = in_string,
            '"' => in_string = !in_string,
            ';' => in_comment = !in_string,
            '#' if !in_string => {
                added.push(result.len());
                result.push(DISGUISE);
            }
            _ => {}
        }
    }
    (result, added)
}

fn describe(source: &str, offset: usize, error: &QueryError) -> String {
    let before = &source[..source.floor_char_boundary(offset)];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let (row, column) = (before.matches('\n').count() + 1, before.len() - line_start);
    let name = error.message.trim_matches('"');
    let what = match error.kind {
        QueryErrorKind::NodeType => format!("Invalid node type \"{name}\""),
        QueryErrorKind::Field => format!("Invalid field name \"{name}\""),
        QueryErrorKind::Capture => format!("Invalid capture name \"{name}\""),
        QueryErrorKind::Structure => "Impossible pattern".into(),
        QueryErrorKind::Syntax => "Invalid syntax".into(),
        _ => error.message.clone(),
    };
    let line = source[line_start..].lines().next().unwrap_or_default();
    format!("Query error at {row}:{}. {what}:\n{line}\n{}^\n", column + 1, " ".repeat(column))
}

/// A query that is compiled once, when it is first needed, and shared by all who ask for the same text.
pub struct LazyQuery {
    key: Key,
    compiled: OnceLock<Result<Arc<Query>, String>>,
    /// `Some` while a thread compiles: those who wait for it.
    waiting: Mutex<Option<Vec<Wake>>>,
}

type Key = (Grammar, Arc<str>, Vec<String>);

impl LazyQuery {
    pub fn shared(grammar: &Grammar, source: &str, overridden: Vec<String>) -> Arc<Self> {
        static KNOWN: LazyLock<Mutex<HashMap<Key, Weak<LazyQuery>>>> = LazyLock::new(Mutex::default);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (grammar.clone(), source.into(), overridden);
        known.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let query = Arc::new(Self { key: key.clone(), compiled: OnceLock::new(), waiting: Mutex::default() });
            known.retain(|_, query| query.strong_count() > 0);
            known.insert(key, Arc::downgrade(&query));
            query
        })
    }

    /// Compiles the query here, or waits for the thread that is at it.
    pub fn wait(&self) -> Result<&Arc<Query>, &String> {
        self.compiled.get_or_init(|| Query::new(&self.key.0, &self.key.1, &self.key.2).map(Arc::new)).as_ref()
    }

    /// The outcome if it is there. Otherwise another thread works on it and calls `wake`.
    pub fn poll(self: &Arc<Self>, wake: &Wake) -> Option<Result<&Arc<Query>, &String>> {
        let mut waiting = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) = self.compiled.get() {
            return Some(compiled.as_ref());
        }
        if waiting.is_none() {
            let query = self.clone();
            let work = move || {
                let _ = query.wait();
                let waiting = query.waiting.lock().unwrap_or_else(PoisonError::into_inner).take();
                waiting.iter().flatten().for_each(|wake| wake());
            };
            if !background::spawn("compile-query", work) {
                return Some(self.wait());
            }
        }
        let waiting = waiting.get_or_insert_default();
        if !waiting.iter().any(|known| Arc::ptr_eq(known, wake)) {
            waiting.push(wake.clone());
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn captured(source: &str, query: &str) -> Vec<String> {
        let (grammar, text) = (crate::bundled::grammar("c").unwrap(), source.as_bytes());
        let tree = Arc::new(crate::parse::parse(&grammar, &text, None, &[], &|| false).unwrap());
        let mut texts = Vec::new();
        Query::new(&grammar, query, &[]).unwrap().matches(&tree, 0..usize::MAX, &text, &mut NoHost, |found| {
            let range = found.range(found.captures[0].0, found.captures[0].1);
            texts.push(source[range.start_byte..range.end_byte].to_owned());
        });
        texts
    }

    #[test]
    fn predicates_filter_matches() {
        let names = |step| captured("int a1 = f(bb), c;", &format!("((identifier) @x {step}) ; a \" comment #"));
        assert_eq!(names(r#"(#not-eq? @x "bb")"#), ["a1", "f", "c"]);
        assert_eq!(names(r#"(#lua-match? @x "%d$")"#), ["a1"]);
        assert_eq!(names(r##"(#any-of? @x "c" "f" "#")"##), ["f", "c"]);
        assert_eq!(names(r#"(#contains? @x "b")"#), ["bb"]);
        assert_eq!(names("(#has-parent? @x argument_list)"), ["bb"]);
        assert_eq!(names("(#not-has-ancestor? @x call_expression)"), ["a1", "c"]);
    }

    #[test]
    fn directives_change_ranges() {
        assert_eq!(captured("char *s = \"abc\";", "((string_literal) @x (#offset! @x 0 1 0 -1))"), ["abc"]);
        assert_eq!(captured("#define A 1\n\nint x;", "((preproc_def) @x (#trim! @x))"), ["#define A 1"]);
    }

    #[test]
    fn an_error_names_its_place_in_the_text_as_written() {
        let error =
            Query::new(&crate::bundled::grammar("c").unwrap(), "((null) @a (#eq? @a b)) (nope)", &[]).err().unwrap();
        assert!(error.starts_with("Query error at 1:26. Invalid node type \"nope\""), "{error}");
    }
}
