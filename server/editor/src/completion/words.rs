//! Matches that are words or lines of some texts: buffers, dictionaries and included files.

use super::{Item, Source, item::lower};
use crate::{Editor, Position, Result, Rope, opt, option, path, pattern, tag};
use bstr::{BString, ByteSlice};
use nerve_text::{
    CharacterSet,
    character::{self, Class},
};
use std::ops::Range;

fn class_at(line: &[u8], column: usize, keywords: &CharacterSet) -> Class {
    character::class(character::first(&line[column..]), keywords)
}

/// Where the keyword starts that ends `text`; its length if none does.
pub fn last_word_start(text: &[u8], keywords: &CharacterSet) -> usize {
    let starts = std::iter::successors(Some(text.len()), |&at| (at > 0).then(|| character::previous(text, at))).skip(1);
    let last = class_at(text, character::previous(text, text.len()), keywords);
    starts.take_while(|&at| last.is_keyword() && class_at(text, at, keywords) == last).last().unwrap_or(text.len())
}

/// The keywords of `line`.
fn words<'a>(line: &'a [u8], keywords: &'a CharacterSet) -> impl Iterator<Item = Range<usize>> + 'a {
    let mut classes = character::iter(line).map(|(at, _)| (at, class_at(line, at, keywords))).peekable();
    std::iter::from_fn(move || {
        let (start, class) = classes.find(|(_, class)| class.is_keyword())?;
        while classes.next_if(|(_, next)| *next == class).is_some() {}
        Some(start..classes.peek().map_or(line.len(), |(at, _)| *at))
    })
}

/// `word` in the case that `typed` suggests, as 'infercase' has it.
fn inferred(word: &[u8], typed: &[u8]) -> Vec<u8> {
    let pairs = || typed.chars().zip(word.chars());
    let change: fn(char) -> char = if pairs().any(|(ours, theirs)| ours.is_lowercase() && theirs.is_uppercase()) {
        character::to_lower
    } else if !typed.chars().any(char::is_lowercase)
        && pairs().skip(1).any(|(ours, theirs)| ours.is_uppercase() && theirs.is_lowercase())
    {
        character::to_upper
    } else {
        |letter| letter
    };
    let rest = word.char_indices().nth(typed.chars().count()).map_or(word.len(), |(at, ..)| at);
    [typed, &character::map_code_points(&word[rest..], change)].concat()
}

/// Gathers the matches for some typed text.
pub struct Search {
    pub source: Source,
    pub typed: BString,
    /// Where it is in the current buffer, so that it does not match itself.
    pub start: Position,
    pub is_backward: bool,
    /// Whether what follows the typed words, or the line after the typed one, is wanted.
    pub is_adding: bool,
    ignores_case: bool,
    infers_case: bool,
    keywords: CharacterSet,
    seen: foldhash::HashSet<Vec<u8>>,
    pub items: Vec<Item>,
}

impl Search {
    pub fn new(editor: &Editor, source: Source, start: Position, typed: &[u8]) -> Self {
        let infers_case = editor.option(opt::INFERCASE) && editor.option(opt::IGNORECASE);
        let is_exact = editor.option(opt::SMARTCASE) && !infers_case && typed.chars().any(char::is_uppercase);
        Self {
            source,
            typed: typed.into(),
            start,
            is_backward: false,
            is_adding: false,
            ignores_case: editor.option(opt::IGNORECASE) && !is_exact,
            infers_case,
            keywords: editor.buffer().keywords,
            seen: Default::default(),
            items: Vec::new(),
        }
    }

    fn starts(&self, text: &[u8]) -> bool {
        let is_same = |start: &[u8]| match start.is_ascii() {
            true => start.eq_ignore_ascii_case(&self.typed),
            false => lower(start) == lower(&self.typed),
        };
        text.starts_with(&self.typed) || (self.ignores_case && text.get(..self.typed.len()).is_some_and(is_same))
    }

    fn add(&mut self, word: &[u8], origin: &[u8]) {
        let word = if self.infers_case && self.starts(word) { inferred(word, &self.typed) } else { word.into() };
        let is_new = self.is_adding || self.source == Source::Thesaurus || word != self.typed;
        if is_new && !self.seen.contains(&word) {
            self.items.push(Item { origin: origin.into(), ..Item::word(&word, self.ignores_case) });
            self.seen.insert(word);
        }
    }

    pub fn add_if_match(&mut self, word: &[u8]) {
        if self.starts(word) {
            self.add(word, b"");
        }
    }

    /// The matches in `line`, which is line `number` of `text`, each with its column.
    fn in_line(&self, text: &Rope, number: usize, line: &[u8]) -> Vec<(usize, Vec<u8>)> {
        let below = || text.get_line(number + 1).map(<[u8]>::trim_ascii_start);
        if self.source == Source::Line {
            let (indent, own) = (character::indent_length(line), line.trim_ascii_start());
            let found = if self.is_adding {
                below().filter(|_| own == self.typed)
            } else {
                Some(own).filter(|own| self.starts(own))
            };
            return found.filter(|found| !found.is_empty()).map(|found| (indent, found.into())).into_iter().collect();
        }
        if !self.ignores_case && !line.contains_str(&self.typed) {
            return Vec::new();
        }
        let found = words(line, &self.keywords).filter(|word| self.starts(&line[word.start..]));
        let extended = |word: Range<usize>| {
            let end = word.start + self.typed.len();
            let next = |text: &[u8]| words(text, &self.keywords).next().map(|word| word.end);
            Some(match next(&line[end..]) {
                _ if !self.is_adding => line[word.clone()].to_vec(),
                _ if last_word_start(&line[..character::next(line, end)], &self.keywords) < end && end < line.len() => {
                    return None;
                }
                Some(length) => line[word.start..end + length].to_vec(),
                None if end < line.len() => line[word.start..].to_vec(),
                None => [&line[word.start..], b" ", &below()?[..next(below()?)?]].concat(),
            })
            .filter(|text| character::count(text) > usize::from(self.typed.is_empty()))
            .map(|text| (word.start, text))
        };
        found.filter_map(extended).collect()
    }

    /// `origin` names the text in the menu. The current buffer, which has none, is searched from the cursor on.
    fn in_text(&mut self, editor: &Editor, text: &Rope, origin: Option<&[u8]>) -> Result<()> {
        let mut found = Vec::new();
        for (number, line) in text.lines(0..text.line_count()).enumerate() {
            editor.check_interrupt()?;
            found.extend(
                self.in_line(text, number, line)
                    .into_iter()
                    .map(|(column, word)| (Position::new(number, column), word)),
            );
        }
        if origin.is_none() {
            found.retain(|(at, _)| *at != self.start || self.typed.is_empty());
            let passed = found.partition_point(|(at, _)| *at < self.start);
            found.rotate_left(passed);
        }
        if self.is_backward {
            found.reverse();
        }
        found.iter().for_each(|(_, word)| self.add(word, origin.unwrap_or_default()));
        Ok(())
    }

    /// Each line of a thesaurus that has a match gives all its words.
    fn in_thesaurus(&mut self, text: &Rope, origin: &[u8]) {
        for line in text.lines(0..text.line_count()) {
            let all: Vec<_> = words(line, &self.keywords).map(|word| &line[word]).collect();
            if let Some(first) = all.iter().find(|word| self.starts(word)) {
                [first].into_iter().chain(&all).for_each(|word| self.add(word, origin));
            }
        }
    }

    fn in_files(&mut self, editor: &Editor, names: &str, is_thesaurus: bool) -> Result<()> {
        let patterns = option::items(names).map(|name| path::expand_variables(name.as_bytes()));
        for name in patterns.flat_map(|pattern| path::glob_files(editor, &pattern, false)) {
            let Ok(text) = std::fs::read(path::from_bytes(&name)).map(|bytes| Rope::from_bytes(&bytes)) else {
                continue;
            };
            if is_thesaurus { self.in_thesaurus(&text, &name) } else { self.in_text(editor, &text, Some(&name))? }
        }
        Ok(())
    }

    fn in_buffers(&mut self, editor: &Editor, kind: u8) -> Result<()> {
        for buffer in editor.buffers.iter().filter(|buffer| buffer.id != editor.buffer_id()) {
            let is_shown = editor
                .windows
                .showing(buffer.id)
                .any(|window| window.float.as_ref().is_none_or(|float| float.is_focusable));
            let is_wanted = match kind {
                b'w' => is_shown,
                b'b' => buffer.is_loaded && buffer.is_listed(),
                b'u' => !buffer.is_loaded && buffer.is_listed(),
                _ => !buffer.is_listed(),
            };
            if is_wanted && buffer.is_loaded {
                self.in_text(editor, buffer.text(), Some(buffer.name()))?;
            } else if is_wanted
                && buffer.path().is_file()
                && let Ok(bytes) = std::fs::read(buffer.path())
            {
                self.in_text(editor, &Rope::from_bytes(&bytes), Some(buffer.name()))?;
            }
        }
        Ok(())
    }

    fn in_included(&mut self, editor: &mut Editor, only_definitions: bool) -> Result<()> {
        let (own, included) = (editor.text().clone(), tag::included_texts(editor)?);
        let texts = [(None, &own)].into_iter().chain(included.iter().map(|(name, text)| (Some(name.as_slice()), text)));
        let definition = tag::definition_pattern(editor)?;
        for (origin, text) in texts {
            if !only_definitions {
                self.in_text(editor, text, origin)?;
                continue;
            }
            for line in text.lines(0..text.line_count()) {
                let Some(found) = definition.find(line, 0, &pattern::context(editor, editor.buffer_id()))? else {
                    continue;
                };
                let rest = &line[found.end()..];
                let name = words(rest, &self.keywords).next().map(|name| &rest[name]);
                name.filter(|name| self.starts(name))
                    .into_iter()
                    .for_each(|name| self.add(name, origin.unwrap_or_default()));
            }
        }
        Ok(())
    }

    fn in_tags(&mut self, editor: &mut Editor) -> Result<()> {
        let name = [b"^\\V", &self.typed.replace("\\", "\\\\")[..]].concat();
        let query = tag::Query { name: &name, is_pattern: true, is_completion: true, ..Default::default() };
        tag::find(editor, &query)?.iter().flatten().for_each(|tag| self.add(&tag.name, b""));
        Ok(())
    }

    /// Looks through `places`, a list in the form of 'complete'.
    pub fn run(&mut self, editor: &mut Editor, places: &str) -> Result<()> {
        for place in option::items(places) {
            let listed = |option| if place.len() > 1 { place[1..].into() } else { editor.option(option) };
            match place.as_bytes() {
                b"." => self.in_text(editor, editor.text(), None)?,
                [kind @ (b'w' | b'b' | b'u' | b'U')] => self.in_buffers(editor, *kind)?,
                [b'k', ..] => self.in_files(editor, &listed(opt::DICTIONARY), false)?,
                _ if self.source == Source::Line || self.is_adding => {}
                [b's', ..] => self.in_files(editor, &listed(opt::THESAURUS), true)?,
                [kind @ (b'i' | b'd')] => self.in_included(editor, *kind == b'd')?,
                b"t" | b"]" => self.in_tags(editor)?,
                b"f" => {
                    let names = editor.buffers.iter().filter_map(|buffer| buffer.path().file_name());
                    names.for_each(|name| self.add_if_match(name.as_encoded_bytes()));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
