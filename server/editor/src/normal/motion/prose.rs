//! Sentences, paragraphs and sections.

use super::{Motion, Request, walk::Spot};
use crate::{Editor, Error, Position, Result, keys, mark, opt};
use bstr::ByteSlice;
use nerve_text::character;

keys! {
    "(" ")" => Motion(by_sentence);
    "{" "}" "[[" "]]" "[]" "][" => Motion(by_paragraph);
}

/// What makes a sentence.
pub struct Sentences {
    /// Whether two spaces must follow its end.
    is_wide: bool,
    /// 'paragraphs' and 'sections'
    macros: String,
    /// The places that it has searched from, each of which counts as a jump.
    pub origins: std::cell::RefCell<Vec<Position>>,
}

impl Sentences {
    pub fn new(editor: &Editor) -> Self {
        Self {
            origins: Default::default(),
            is_wide: editor.is_vi_like('J'),
            macros: format!(
                "{:1$}{2}",
                editor.option(opt::PARAGRAPHS),
                editor.option(opt::PARAGRAPHS).len().next_multiple_of(2),
                editor.option(opt::SECTIONS)
            ),
        }
    }

    /// Whether a sentence starts here. So does the first of some empty lines.
    pub fn is_start(&self, spot: Spot<'_>) -> bool {
        if spot.line.is_empty() {
            return spot.previous().is_none_or(|above| !above.line.is_empty());
        }
        if spot.position == Position::default() || (spot.position.column == 0 && has_macro(spot.line, &self.macros)) {
            return true;
        } else if spot.is_line_end() || spot.is_blank() {
            return false;
        }
        let is_space = |spot: &Spot<'_>| spot.is_blank() || !spot.is_stop();
        match spot.backward().find(|spot| !is_space(spot)) {
            None => false,
            Some(last) if last.line.is_empty() => true,
            Some(last) => {
                let (text, after) = last.line.split_at(last.position.column + 1);
                ends_sentence(text)
                    && spot.previous().is_some_and(|before| is_space(&before))
                    && (!self.is_wide || after.is_empty() || after.starts_with(b"  "))
            }
        }
    }

    /// The next sentence's start, or the text's end. The indent after an empty line is part of the sentence that follows.
    /// From a line's end, the next text starts one.
    pub fn next<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        self.origins.borrow_mut().push(from.position);
        if !from.is_stop() {
            let text = from.onward().find(|spot| !spot.is_line_end());
            let word = text.and_then(|text| {
                [text].into_iter().chain(text.onward()).find(|spot| spot.is_stop() && !spot.is_blank())
            });
            return word.unwrap_or(from.text_end());
        }
        let is_opening = from.is_blank()
            && from
                .backward()
                .filter(Spot::is_stop)
                .find(|spot| !spot.is_blank())
                .is_some_and(|spot| spot.line.is_empty());
        let from = if is_opening {
            from.onward()
                .find(|spot| spot.is_stop() && !spot.is_blank())
                .filter(|spot| !spot.line.is_empty())
                .unwrap_or(from)
        } else {
            from
        };
        from.onward().find(|&spot| self.is_start(spot)).unwrap_or(from.text_end())
    }

    /// The start of the sentence before `from`, or the text's start.
    pub fn previous<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        self.origins.borrow_mut().push(from.position);
        let is_in_same_gap = |spot: &Spot<'_>| from.line.is_empty() && spot.line.is_empty();
        match from.backward().skip_while(is_in_same_gap).find(|&spot| self.is_start(spot)) {
            // Going back, the last of some empty lines stands for them.
            Some(empty) if empty.line.is_empty() && !from.line.is_empty() => {
                empty.onward().take_while(|spot| spot.line.is_empty()).last().unwrap_or(empty)
            }
            found => found.unwrap_or(from.text_start()),
        }
    }
}

fn ends_sentence(text: &[u8]) -> bool {
    matches!(text.trim_end_with(|c| ")]\"'".contains(c)).last(), Some(b'.' | b'!' | b'?'))
}

/// Where the mark `(`, `)`, `{` or `}` is: at an end of the cursor's sentence or paragraph.
pub fn edge(editor: &Editor, name: char) -> Option<Position> {
    let here = Spot::new(editor.text(), editor.cursor());
    match name {
        '(' => Some(Sentences::new(editor).previous(here).position),
        ')' => Some(Sentences::new(editor).next(here).position),
        _ => paragraph_edge(
            editor,
            Request { count: None, register: None, keys: if name == '{' { "{" } else { "}" }, operator: None },
        )
        .ok()
        .map(|found| found.0),
    }
}

/// Whether `line` starts a paragraph or a section by 'paragraphs' or 'sections'.
pub fn starts_section(editor: &Editor, line: &[u8]) -> bool {
    matches!(line.first(), Some(b'.' | b'\x0c'))
        && [opt::PARAGRAPHS, opt::SECTIONS].iter().any(|&macros| has_macro(line, &editor.option(macros)))
}

fn by_sentence(editor: &mut Editor, request: Request) -> Result<Motion> {
    let sentences = Sentences::new(editor);
    editor.window_mut().wanted_column = None;
    let mut spot = Spot::new(editor.text(), editor.cursor());
    for step in 1..=request.times() {
        let next = if request.keys == ")" { sentences.next(spot) } else { sentences.previous(spot) };
        let runs_out = step < request.times()
            && next.position == next.text_end().position
            && !next.line.is_empty()
            && !ends_sentence(next.line.trim_ascii_end());
        let is_stuck = next.position == spot.position
            && if request.keys == "(" && !next.line.is_empty() { request.times() > 1 } else { step < request.times() };
        if runs_out || is_stuck {
            return Err(Error::Failed);
        }
        spot = next;
    }
    let is_past_end =
        !spot.is_stop() && editor.visual.is_none() && !editor.option(opt::VIRTUALEDIT).contains("onemore");
    let position = if is_past_end { spot.previous().unwrap_or(spot) } else { spot }.position;
    jump(editor, request, position);
    Ok(if is_past_end { Motion::Inclusive } else { Motion::Exclusive })
}

fn jump(editor: &mut Editor, request: Request, position: Position) {
    mark::push_jump(editor);
    super::mark_as_jump(editor);
    editor.set_cursor(position);
    super::reveal(editor, request, "block");
}

/// Whether `line` starts with a form feed or one of the nroff macros that `macros` lists in pairs.
pub fn has_macro(line: &[u8], macros: &str) -> bool {
    let name = [1, 2].map(|at| line.get(at).copied().unwrap_or(b' '));
    line.starts_with(b"\x0c") || (line.starts_with(b".") && macros.as_bytes().chunks(2).any(|pair| pair == name))
}

fn by_paragraph(editor: &mut Editor, request: Request) -> Result<Motion> {
    editor.window_mut().wanted_column = None;
    let (position, motion) = paragraph_edge(editor, request)?;
    jump(editor, request, position);
    Ok(motion)
}

fn paragraph_edge(editor: &Editor, request: Request) -> Result<(Position, Motion)> {
    let (text, is_forward) = (editor.text(), request.keys.starts_with(['}', ']']));
    let (sections, paragraphs) = (editor.option(opt::SECTIONS), editor.option(opt::PARAGRAPHS));
    let takes_closing = request.keys == "]]" && request.operator.is_some();
    let is_boundary = |line: &[u8]| {
        has_macro(line, &sections)
            || match request.keys {
                "{" | "}" => line.is_empty() || has_macro(line, &paragraphs),
                "[[" | "]]" => line.starts_with(b"{") || (takes_closing && line.starts_with(b"}")),
                _ => line.starts_with(b"}"),
            }
    };
    let mut line = editor.cursor().line;
    for step in 1..=request.times() {
        let further = |&line: &usize| {
            if is_forward { (line < text.last_line()).then_some(line + 1) } else { line.checked_sub(1) }
        };
        let found = std::iter::successors(Some(line), further)
            .skip_while(|&line| text.line(line).is_empty())
            .find(|&other| other != line && is_boundary(text.line(other)));
        line = match found {
            Some(found) => found,
            None if step < request.times() => return Err(Error::Failed),
            None if is_forward => text.last_line(),
            None => 0,
        };
    }
    let line = if takes_closing && text.line(line).starts_with(b"}") { (line + 1).min(text.last_line()) } else { line };
    let last = text.line(line);
    let reaches_end = is_forward && line == text.last_line() && !last.is_empty() && request.keys != "][";
    let position = match request.keys.len() == 2 && request.operator.is_none() {
        true => crate::normal::cursor::first_non_blank(editor, line),
        false => Position::new(line, if reaches_end { character::previous(last, last.len()) } else { 0 }),
    };
    Ok((position, if reaches_end { Motion::Inclusive } else { Motion::Exclusive }))
}
