//! Searching the buffer, and the last patterns.

mod command;
mod find;

use crate::{Editor, Result, bail};
use bstr::BString;
pub(crate) use command::preview;
pub use command::{Offset, selected_or_word};
pub use find::{Hit, Query, compile, find, find_line};

/// A pattern that was used.
#[derive(Clone, Debug)]
pub struct Saved {
    pub pattern: BString,
    /// Whether 'smartcase' applies, which it does not after `*`.
    pub is_smart: bool,
}

/// Which of the last patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Which {
    #[default]
    Search,
    Substitute,
}

#[derive(Clone, Default)]
pub struct Last {
    search: Option<Saved>,
    substitute: Option<Saved>,
    /// The one that `n`, `//` and 'hlsearch' use.
    pub used: Which,
    /// The offset of the last search. Its direction is `v:searchforward`.
    pub offset: Offset,
    /// What `~` stands for.
    pub replacement: Option<BString>,
}

/// The last pattern of a kind, or with none the one used last.
pub fn last(editor: &Editor, which: Option<Which>) -> Option<&Saved> {
    let last = editor.states.get::<Last>()?;
    if which.unwrap_or(last.used) == Which::Search { last.search.as_ref() } else { last.substitute.as_ref() }
}

/// `pattern`, or if it is empty the pattern used last.
pub fn or_last(editor: &Editor, pattern: &[u8]) -> Result<Saved> {
    match last(editor, None) {
        _ if !pattern.is_empty() => Ok(Saved { pattern: pattern.into(), is_smart: true }),
        Some(saved) if !saved.pattern.is_empty() => Ok(saved.clone()),
        _ => bail!("E35: No previous regular expression"),
    }
}

/// Keeps a pattern as the last one and turns its highlighting on, unless `:keeppatterns` applies.
pub fn remember(editor: &mut Editor, which: Which, saved: Saved) {
    if !editor.modifiers.keep_patterns {
        let last = editor.state::<Last>();
        *(if which == Which::Search { &mut last.search } else { &mut last.substitute }) = Some(saved);
        last.used = which;
        editor.set_vim_variable("hlsearch", 1);
    }
}

/// The keyword under or after the cursor, else the other non-blank text there; with `is_big`, the WORD.
pub fn word_at_cursor(editor: &Editor, is_big: bool) -> Option<std::ops::Range<usize>> {
    use nerve_text::character::{self, Class};
    let (line, keywords) = (editor.cursor_line(), &editor.buffer().keywords);
    let class_at = |at: usize| match character::class(character::first(&line[at..]), keywords) {
        class if is_big && class != Class::Blank => Class::Word,
        class => class,
    };
    let onward = |from: usize| character::iter(&line[from..]).map(move |(at, _)| from + at);
    let column = editor.cursor().column.min(line.len());
    let inside = onward(column)
        .find(|&at| class_at(at).is_keyword())
        .or_else(|| onward(column).find(|&at| class_at(at) != Class::Blank))?;
    let (class, mut start) = (class_at(inside), inside);
    while start > 0 && class_at(character::previous(line, start)) == class {
        start = character::previous(line, start);
    }
    Some(start..onward(inside).find(|&at| class_at(at) != class).unwrap_or(line.len()))
}
