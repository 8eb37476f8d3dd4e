//! Spell checking with the system's Hunspell dictionaries and the user's word lists.

mod command;
mod words;

use crate::{
    BufferId, Editor, Result, WindowId, extmark,
    highlight::builtin,
    hook, opt,
    option::OptionChange,
    pattern::{self, Case},
    render::{self, Provider, Span},
    script,
};
use bstr::ByteSlice;
use std::{ops::Range, rc::Rc};
use words::Words;

/// What is wrong with a word.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    Bad,
    Rare,
    /// It starts a sentence, and lacks a capital.
    Capital,
}

impl Fault {
    fn name(self) -> &'static str {
        ["bad", "rare", "caps"][self as usize]
    }
}

/// The faulty words of `text` by the current buffer's options, each with `bad`, `rare` or `caps`.
pub fn check(editor: &mut Editor, text: &[u8]) -> Vec<(Range<usize>, &'static str)> {
    let found = faults_in(editor, editor.buffer_id(), b"x", text);
    found.into_iter().map(|(word, fault)| (word, fault.name())).collect()
}

/// The words of `text`: letters with apostrophes between them. What touches a digit is no word.
fn words_in(text: &[u8], splits_camel_case: bool) -> Vec<Range<usize>> {
    let characters: Vec<_> = text.char_indices().collect();
    let is_letter = |index: usize| {
        characters
            .get(index)
            .is_some_and(|each| each.2.is_alphanumeric() || nerve_text::character::is_combining(each.2))
    };
    let (mut words, mut start) = (Vec::<Range<usize>>::new(), None);
    for (index, &(at, end, character)) in characters.iter().enumerate() {
        if is_letter(index) || (matches!(character, '\'' | '’') && start.is_some() && is_letter(index + 1)) {
            let first = *start.get_or_insert(at);
            let next = characters.get(index + 1).map_or(' ', |next| next.2);
            let goes_on = is_letter(index + 1) || matches!(next, '\'' | '’') && is_letter(index + 2);
            if !goes_on || (splits_camel_case && character.is_lowercase() && next.is_uppercase()) {
                words.push(first..end);
                start = None;
            }
        }
    }
    words.retain(|word| !text[word.clone()].iter().any(u8::is_ascii_digit));
    words
}

/// The faulty words of `text`. `above` is the line before it, or empty where a sentence starts.
fn faults_in(editor: &mut Editor, buffer: BufferId, above: &[u8], text: &[u8]) -> Vec<(Range<usize>, Fault)> {
    let Some(words) = Words::of(editor, buffer) else { return Vec::new() };
    let source = editor.buffer_option(buffer, opt::SPELLCAPCHECK);
    let sentence_end = pattern::compile(editor, format!("\\%({source}\\m\\)$").as_bytes(), Case::Sensitive)
        .ok()
        .filter(|_| !source.is_empty());
    let starts_sentence = |start: usize| {
        let before = match text[..start].trim_ascii_start() {
            [] if above.trim_ascii().is_empty() => return sentence_end.is_some(),
            [] => [&above[above.len().saturating_sub(16)..], b" "].concat(),
            before => before[before.len().saturating_sub(16)..].to_vec(),
        };
        sentence_end.as_ref().is_some_and(|pattern| pattern::is_match(editor, pattern, &before) == Ok(true))
    };
    let judge = |range: Range<usize>| {
        let word = text[range.clone()].to_str_lossy();
        let lacks_capital = || word.starts_with(char::is_lowercase) && starts_sentence(range.start);
        Some((range.clone(), words.fault(&word).or_else(|| lacks_capital().then_some(Fault::Capital))?))
    };
    words_in(text, editor.buffer_option(buffer, opt::SPELLOPTIONS).contains("camel"))
        .into_iter()
        .filter_map(judge)
        .collect()
}

/// Whether tree-sitter's captures at a place ask for spell checking.
fn is_prose(editor: &mut Editor, buffer: BufferId, line: usize, column: usize) -> bool {
    const CODE: &[u8] = b"local wanted = false
        for _, found in ipairs(vim.treesitter.get_captures_at_pos(...)) do
          if found.capture == 'nospell' then return false end
          wanted = wanted or found.capture == 'spell'
        end
        return wanted";
    let arguments = vec![buffer.0.into(), line.into(), column.into()];
    script::lua(editor)
        .and_then(|lua| lua.execute(editor, CODE, "spell", arguments))
        .is_ok_and(|answer| answer.is_truthy())
}

/// The faulty words of a buffer's line. In highlighted code, only those in comments and other prose count.
fn faults(editor: &mut Editor, buffer: BufferId, line: usize) -> Vec<(Range<usize>, Fault)> {
    let Some((text, is_code)) =
        editor.buffers.get(buffer).map(|buffer| (buffer.text().clone(), buffer.variables.contains("ts_highlight")))
    else {
        return Vec::new();
    };
    let above = line.checked_sub(1).and_then(|above| text.get_line(above)).unwrap_or_default();
    let own = text.get_line(line).unwrap_or_default();
    let most =
        Some(editor.buffer_option(buffer, opt::SYNMAXCOL) as usize).filter(|&most| most > 0).unwrap_or(usize::MAX);
    let mut faults = faults_in(editor, buffer, above, &own[..own.len().min(most)]);
    faults.retain(|(word, _)| !is_code || is_prose(editor, buffer, line, word.start));
    faults
}

struct Painter;

impl Provider for Painter {
    fn window(&self, editor: &mut Editor, window: WindowId, _: BufferId, _: Range<usize>) -> bool {
        editor.window_option(window, opt::SPELL)
    }

    fn line(
        &self,
        editor: &mut Editor,
        window: WindowId,
        buffer: BufferId,
        line: usize,
        _: Range<usize>,
        out: &mut Vec<Span>,
    ) {
        let is_typing = matches!(editor.mode, crate::mode::Mode::Typing(_))
            && editor.window_id() == window
            && editor.cursor().line == line;
        let unfinished = is_typing.then_some(editor.cursor().column);
        for (word, fault) in faults(editor, buffer, line).into_iter().filter(|(word, _)| Some(word.end) != unfinished) {
            let group = match fault {
                Fault::Bad => builtin::SPELL_BAD,
                Fault::Rare => builtin::SPELL_RARE,
                Fault::Capital => builtin::SPELL_CAP,
            };
            out.push(Span::new(word, group, 200));
        }
    }
}

hook!(OptionSet(opt::SPELL.id, start_drawing));
hook!(OptionSet(opt::SPELLLANG.id, start_drawing));
hook!(OptionSet(opt::SPELLFILE.id, start_drawing));

fn start_drawing(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    if editor.window_option(change.target.window, opt::SPELL) {
        let namespace = extmark::namespace(editor, "nerve.spell");
        render::set_provider(editor, namespace, Some(Rc::new(Painter)));
        render::invalidate(editor);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_hold_apostrophes_and_no_digits() {
        let text = "it's 'quoted' x86 naïve camelCase";
        let words: Vec<_> = super::words_in(text.as_bytes(), true).into_iter().map(|word| &text[word]).collect();
        assert_eq!(words, ["it's", "quoted", "naïve", "camel", "Case"]);
    }
}
