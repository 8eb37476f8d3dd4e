//! Vim regular expressions, as `:help pattern` describes them.
//!
//! A pattern is parsed to a tree and compiled for a backtracker, which decides every match. Once a pattern has seen
//! enough text to pay for it, the tree is also translated to a regex-automata expression that accepts a superset of
//! the matches. That automaton skips the text in which nothing can match, so the backtracker runs only where it counts.

mod automaton;
mod backtrack;
mod context;
mod delimit;
mod glob;
mod parse;
mod program;
mod search;
mod set;
mod template;
mod tree;
mod unit;

#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

pub use context::{Context, Plain};
pub use delimit::{Delimited, has_uppercase, split_delimited};
pub use glob::glob_to_pattern;
pub use search::{Found, Searcher, TextMatch};
pub use template::{Template, expand_tilde};
pub use unit::{fold_case, word_class};

use automaton::Automaton;
use backtrack::{Outcome, Slots, Subject, UNSET};
use nerve_text::Rope;
use program::Program;

/// Why a pattern was refused, or a search given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The message starts with Neovim's error number.
    Invalid(String),
    /// The user pressed CTRL-C.
    Interrupted,
    /// The backtracker's stack outgrew its limit.
    TooComplex,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Error::Invalid(message) => message,
            Error::Interrupted => "Interrupted",
            Error::TooComplex => "E363: pattern uses more memory than 'maxmempattern'",
        })
    }
}

impl std::error::Error for Error {}

/// Which of the `\z` items of `:syntax region` a pattern may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum External {
    #[default]
    Forbidden,
    /// `\z(`, in a start pattern.
    Define,
    /// `\z1` to `\z9`, in a skip or end pattern.
    Use,
}

/// What the meaning of a pattern's text depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Whether case is ignored when the pattern holds neither `\c` nor `\C`.
    pub ignore_case: bool,
    /// Whether the pattern starts as after `\M`.
    pub no_magic: bool,
    /// The last substitute string, which `~` matches.
    pub last_replacement: Option<&'a [u8]>,
    pub external: External,
}

/// A compiled pattern.
pub struct Pattern {
    program: Program,
    automaton: Automaton,
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pattern").finish_non_exhaustive()
    }
}

impl Pattern {
    /// Compiles `source`. The cost is linear in its length.
    pub fn new(source: &[u8], options: Options<'_>) -> Result<Pattern, Error> {
        let tree = parse::parse(source, options)?;
        Ok(Pattern { program: Program::compile(&tree)?, automaton: Automaton::new(tree) })
    }

    /// Whether the pattern can match a line break.
    pub fn is_multiline(&self) -> bool {
        self.program.multiline
    }

    /// Whether every match begins at the start of a line.
    pub fn is_anchored(&self) -> bool {
        self.program.anchored
    }

    /// Whether a match depends on the cursor, the Visual area or a mark, and so can change while the text does not.
    pub fn depends_on_positions(&self) -> bool {
        self.program.positional
    }

    /// Whether case is ignored, after `\c` and `\C`.
    pub fn ignores_case(&self) -> bool {
        self.program.ignore_case
    }

    /// The first match in a string that starts at or after byte `from`. Earlier text is seen by `^`, `\<` and
    /// look-behind. A newline in the string is an ordinary character that `\n` matches.
    pub fn find(&self, text: &[u8], from: usize, context: &dyn Context) -> Result<Option<Match>, Error> {
        let subject = Subject { text, lines: false, line: 0, line_start: 0, reaches_end: true };
        Ok(match self.run(&subject, from, text.len(), context)? {
            Outcome::Matched(found) => Some(found),
            Outcome::Failed | Outcome::NeedsMore => None,
        })
    }

    /// Whether the pattern matches anywhere in a string.
    pub fn is_match(&self, text: &[u8], context: &dyn Context) -> Result<bool, Error> {
        Ok(self.find(text, 0, context)?.is_some())
    }

    /// The first match that starts in `line` at or after byte `column`. It may end in a later line. To visit many
    /// lines, keep a [`Searcher`].
    pub fn find_in_line(
        &self,
        rope: &Rope,
        line: usize,
        column: usize,
        context: &dyn Context,
    ) -> Result<Option<TextMatch>, Error> {
        Ok(self.searcher(rope, context).find(line, column)?.map(|found| found.to_positions()))
    }

    /// A searcher that is cheap to move forward through `rope`.
    pub fn searcher<'a>(&'a self, rope: &'a Rope, context: &'a dyn Context) -> Searcher<'a> {
        Searcher::new(self, rope, context)
    }

    /// Finds the first match that starts within `from..=last_start`.
    fn run(&self, subject: &Subject, from: usize, last_start: usize, context: &dyn Context) -> Result<Outcome, Error> {
        if from > last_start {
            return Ok(Outcome::Failed);
        }
        match self.automaton.first_start(subject, from, last_start) {
            Some(from) => backtrack::find(&self.program, subject, from, last_start, context),
            None => Ok(Outcome::Failed),
        }
    }
}

/// A match, as byte offsets into the text that was searched.
#[derive(Clone, Debug)]
pub struct Match {
    slots: Slots,
    /// The start and end of each `\z(` group.
    external: Vec<usize>,
    attempt: usize,
}

impl Match {
    pub fn start(&self) -> usize {
        self.slots[0]
    }

    pub fn end(&self) -> usize {
        self.slots[1]
    }

    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Where the pattern began to match, which is before [`Match::start`] when it holds `\zs`.
    pub fn attempt(&self) -> usize {
        self.attempt
    }

    /// Group 1 to 9 if it took part in the match, or the whole match for 0.
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        span(&self.slots, index)
    }

    /// The `\z(` group 1 to 9, if it took part in the match.
    pub fn external_group(&self, index: usize) -> Option<Range<usize>> {
        span(&self.external, index.checked_sub(1)?)
    }
}

fn span(slots: &[usize], index: usize) -> Option<Range<usize>> {
    let (start, end) = (*slots.get(index * 2)?, *slots.get(index * 2 + 1)?);
    (start != UNSET && end != UNSET).then(|| start..end.max(start))
}
