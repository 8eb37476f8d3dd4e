//! Parsing, and a tree that follows edits and catches up with them on another thread.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use nerve_text::Rope;
use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Range, Tree};

use crate::{Grammar, Source, Wake, background};

/// A parse that is expected to take less than this is tried in place, so that its frame is already right.
const QUICK: Duration = Duration::from_micros(1500);
/// Above this size a first parse is not expected to be quick.
const SMALL_TEXT: usize = 8 << 10;
/// Above this size no parse is, since one character may change the whole tree.
const LARGE_TEXT: usize = 128 << 10;
/// Tree-sitter counts bytes in 32 bits.
const MAX_TEXT: usize = u32::MAX as usize;

/// Parses `ranges` of `text`, or all of it if there are none. Gives up when `stop` says so.
pub fn parse(
    grammar: &Grammar,
    text: &dyn Source,
    old: Option<&Tree>,
    ranges: &[Range],
    stop: &dyn Fn() -> bool,
) -> Option<Tree> {
    thread_local!(static PARSER: RefCell<Parser> = RefCell::default());
    if !text.chunk(MAX_TEXT).is_empty() {
        return None;
    }
    PARSER.with_borrow_mut(|parser| {
        parser.set_language(&grammar.language).ok()?;
        parser.set_included_ranges(ranges).ok()?;
        let mut progress = |_: &ParseState| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        parser.parse_with_options(
            &mut |byte, _| text.chunk(byte),
            old,
            Some(ParseOptions::new().progress_callback(&mut progress)),
        )
    })
}

/// A parse on another thread. Dropping it stops the parse.
struct Job {
    result: Receiver<(Option<Tree>, Duration)>,
    cancelled: Arc<AtomicBool>,
    /// What happened to the text after the job took its snapshot.
    edits: Vec<InputEdit>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// The tree of a changing text. Until a parse is done, the old tree stands in, with its nodes moved by the edits.
pub struct LiveTree {
    grammar: Grammar,
    ranges: Vec<Range>,
    tree: Option<Arc<Tree>>,
    is_fresh: bool,
    job: Option<Job>,
    last_cost: Option<Duration>,
    generation: u64,
}

impl LiveTree {
    /// A tree of `ranges`, or of the whole text if there are none.
    pub fn new(grammar: Grammar, ranges: Vec<Range>) -> Self {
        Self { grammar, ranges, tree: None, is_fresh: false, job: None, last_cost: None, generation: 0 }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn tree(&self) -> Option<&Arc<Tree>> {
        self.tree.as_ref()
    }

    pub fn ranges(&self) -> &[Range] {
        &self.ranges
    }

    /// Whether the tree is that of the present text.
    pub fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    /// Grows whenever a parse replaces the tree.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    pub fn edit(&mut self, edit: &InputEdit) {
        if let Some(tree) = &mut self.tree {
            Arc::make_mut(tree).edit(edit);
        }
        if let Some(job) = &mut self.job {
            job.edits.push(*edit);
        }
        self.ranges.iter_mut().for_each(|range| edit.edit_range(range));
        self.is_fresh = false;
    }

    pub fn set_ranges(&mut self, ranges: Vec<Range>) {
        if ranges != self.ranges {
            (self.ranges, self.is_fresh, self.job) = (ranges, false, None);
        }
    }

    /// Forgets the tree, for a text that was replaced.
    pub fn reset(&mut self) {
        (self.tree, self.job, self.is_fresh, self.last_cost) = (None, None, false, None);
        self.generation += 1;
    }

    /// Takes the result of a running parse, waiting for it for at most `patience`.
    pub fn collect(&mut self, patience: Duration) {
        let Some(job) = &self.job else { return };
        match job.result.recv_timeout(patience) {
            Ok((mut tree, cost)) => {
                tree.iter_mut().for_each(|tree| job.edits.iter().for_each(|edit| tree.edit(edit)));
                let is_fresh = job.edits.is_empty();
                self.install(tree, cost);
                self.is_fresh = is_fresh;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => self.job = None,
        }
    }

    fn install(&mut self, tree: Option<Tree>, cost: Duration) {
        let old = std::mem::replace(&mut self.tree, tree.map(Arc::new));
        // What took long to build again takes long to free.
        if cost > QUICK {
            background::spawn("free-tree", move || drop(old));
        }
        (self.job, self.is_fresh, self.last_cost) = (None, true, Some(cost));
        self.generation += 1;
    }

    fn parse_here(&mut self, text: &Rope, stop: &dyn Fn() -> bool) {
        let start = Instant::now();
        if let Some(tree) = parse(&self.grammar, text, self.tree.as_deref(), &self.ranges, stop) {
            self.install(Some(tree), start.elapsed());
        }
    }

    /// Moves towards the tree of `text` without waiting. If that takes another thread, `wake` follows.
    pub fn refresh(&mut self, text: &Rope, wake: &Wake) {
        self.refresh_in_place(text);
        self.parse_in_background(text, wake);
    }

    /// Whether the tree is out of date, with no parse on its way.
    pub fn needs_parse(&self) -> bool {
        !self.is_fresh && self.job.is_none()
    }

    /// Takes the result of a parse that is done, and parses here if that is likely to be quick.
    pub fn refresh_in_place(&mut self, text: &Rope) {
        self.collect(Duration::ZERO);
        if !self.needs_parse() {
            return;
        }
        let size = self.ranges.iter().map(|range| range.end_byte - range.start_byte).reduce(|a, b| a + b);
        let size = size.unwrap_or(text.byte_count());
        if size < SMALL_TEXT || size < LARGE_TEXT && self.last_cost.is_some_and(|cost| cost < QUICK / 4) {
            let deadline = Instant::now() + QUICK;
            self.parse_here(text, &|| Instant::now() > deadline);
        }
    }

    /// Starts a parse on another thread, if one is needed. `wake` follows.
    pub fn parse_in_background(&mut self, text: &Rope, wake: &Wake) {
        if !self.needs_parse() {
            return;
        }
        let (text, wake) = (text.clone(), wake.clone());
        let (sender, result) = mpsc::channel();
        let cancelled = Arc::new(AtomicBool::new(false));
        let (grammar, ranges, old) = (self.grammar.clone(), self.ranges.clone(), self.tree.as_deref().cloned());
        let stop = cancelled.clone();
        let work = move || {
            let start = Instant::now();
            let tree = parse(&grammar, &text, old.as_ref(), &ranges, &|| stop.load(Ordering::Relaxed));
            if sender.send((tree, start.elapsed())).is_ok() {
                wake();
            }
        };
        if background::spawn("parse", work) {
            self.job = Some(Job { result, cancelled, edits: Vec::new() });
        }
    }

    /// Waits for the tree of `text`, unless `stop` says otherwise.
    pub fn parse_now(&mut self, text: &Rope, stop: &dyn Fn() -> bool) -> Option<&Arc<Tree>> {
        while self.job.is_some() && !stop() {
            self.collect(Duration::from_millis(20));
        }
        if self.needs_parse() {
            self.parse_here(text, stop);
        }
        self.tree.as_ref().filter(|_| self.is_fresh)
    }
}

#[cfg(test)]
mod tests {
    use tree_sitter::Point;

    use super::*;

    #[test]
    fn an_edit_during_a_parse_is_not_lost() {
        let grammar = crate::bundled::grammar("c").unwrap();
        let before = "int x;\n".repeat(3000);
        let after = Rope::from(format!("// {before}").as_str());
        let mut live = LiveTree::new(grammar.clone(), Vec::new());
        live.refresh(&Rope::from(before.as_str()), &(Arc::new(|| ()) as Wake));
        let origin = Point::default();
        live.edit(&InputEdit {
            start_byte: 0,
            old_end_byte: 0,
            new_end_byte: 3,
            start_position: origin,
            old_end_position: origin,
            new_end_position: Point::new(0, 3),
        });
        let fresh = parse(&grammar, &after, None, &[], &|| false).unwrap();
        assert_eq!(live.parse_now(&after, &|| false).unwrap().root_node().to_sexp(), fresh.root_node().to_sexp());
    }
}
