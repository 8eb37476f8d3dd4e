//! `w`, `b`, `e`, `ge` and their WORD forms.

use super::{Motion, Request, walk::Spot};
use crate::{Editor, Error, Result, fold, keys, normal::visual};
use nerve_text::{
    CharacterSet,
    character::{self, Class},
};

/// What makes a word.
#[derive(Clone, Copy)]
pub struct Words {
    keywords: CharacterSet,
    is_big: bool,
}

impl Words {
    pub fn new(editor: &Editor, is_big: bool) -> Self {
        Self { keywords: editor.buffer().keywords, is_big }
    }

    /// A line's end is a blank.
    pub fn class(&self, spot: Spot<'_>) -> Class {
        match character::class(character::first(spot.rest()), &self.keywords) {
            Class::Blank if spot.is_on(b"\0") => Class::Punctuation,
            class if self.is_big && class != Class::Blank => Class::Word,
            class => class,
        }
    }

    pub fn is_blank(&self, spot: Spot<'_>) -> bool {
        self.class(spot) == Class::Blank
    }

    fn is_edge(&self, spot: Spot<'_>, neighbour: Option<Spot<'_>>) -> bool {
        !self.is_blank(spot) && neighbour.is_none_or(|neighbour| self.class(neighbour) != self.class(spot))
    }

    /// An empty line is a word too.
    pub fn is_start(&self, spot: Spot<'_>) -> bool {
        spot.line.is_empty() || self.is_edge(spot, spot.previous())
    }

    pub fn is_end(&self, spot: Spot<'_>) -> bool {
        self.is_edge(spot, spot.next())
    }

    /// The next word's start, or the text's end.
    pub fn next_start<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        from.onward().find(|&spot| self.is_start(spot)).unwrap_or(from.text_end())
    }

    /// As far as an operator goes with `w`: not beyond the line's end, and from there one line.
    pub fn next_start_nearby<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        match from.is_line_end() {
            true => from.next().unwrap_or(from),
            false => from.onward().find(|&spot| spot.is_line_end() || self.is_start(spot)).unwrap_or(from),
        }
    }

    pub fn previous_start<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        from.backward().find(|&spot| self.is_start(spot)).unwrap_or(from.text_start())
    }

    /// The first character of the run of one class that `from` is in, within its line.
    pub fn run_start<'a>(&self, from: Spot<'a>) -> Spot<'a> {
        let is_same =
            |spot: &Spot<'_>| spot.position.line == from.position.line && self.class(*spot) == self.class(from);
        from.backward().take_while(is_same).last().unwrap_or(from)
    }
}

keys! {
    "w" "W" "<S-Right>" "<C-Right>" "e" "E" => Motion(forward);
    "b" "B" "<S-Left>" "<C-Left>" "ge" "gE" => Motion(backward);
}

/// Moves the cursor to the end or the start of the closed fold that it is in.
fn leave_fold(editor: &mut Editor, is_forward: bool) {
    if let Some((first, last)) = fold::closed_at(editor, editor.window_id(), editor.cursor().line) {
        let line = editor.text().line(last);
        editor.set_cursor(if is_forward {
            crate::Position::new(last, character::previous(line, line.len()))
        } else {
            crate::Position::line_start(first)
        });
    }
}

fn forward(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (words, origin) = (Words::new(editor, matches!(request.keys, "W" | "E" | "<C-Right>")), editor.cursor());
    leave_fold(editor, true);
    let mut spot = Spot::new(editor.text(), editor.cursor());
    // `cw` changes to the end of the word, even if that is where the cursor is.
    let is_change = request.operator == Some("c")
        && !request.keys.eq_ignore_ascii_case("e")
        && !words.is_blank(spot)
        && editor.is_vi_like('_');
    let seeks_end = is_change || request.keys.eq_ignore_ascii_case("e");
    if seeks_end
        && visual::is_exclusive(editor)
        && editor.visual.is_some_and(|visual| visual.shape == crate::mode::Shape::Characters && visual.anchor < origin)
    {
        spot = spot.previous().unwrap_or(spot);
    }
    let mut has_failed = false;
    for step in 1..=request.times() {
        let is_stuck = spot.next().is_none_or(|next| next.position == spot.text_end().position);
        let found = if seeks_end {
            (step == 1 && is_change).then_some(spot).into_iter().chain(spot.onward()).find(|&spot| words.is_end(spot))
        } else if is_stuck && spot.position.line == editor.text().last_line() {
            None
        } else if step == request.times() && request.operator.is_some() {
            Some(words.next_start_nearby(spot))
        } else {
            Some(words.next_start(spot))
        };
        (has_failed, spot) = (found.is_none(), found.unwrap_or(spot.text_end()));
        if has_failed {
            break;
        }
    }
    let mut motion = if seeks_end { Motion::Inclusive } else { Motion::Exclusive };
    if !spot.is_stop()
        && spot.position > origin
        && editor.visual.is_none()
        && !editor.option(crate::opt::VIRTUALEDIT).contains("onemore")
    {
        (spot, motion) = (spot.previous().unwrap_or(spot), Motion::Inclusive);
    }
    editor.set_cursor(spot.position);
    super::reveal(editor, request, "hor");
    if has_failed && request.operator.is_none() { Err(Error::Failed) } else { Ok(motion) }
}

fn backward(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (words, seeks_end) =
        (Words::new(editor, matches!(request.keys, "B" | "gE" | "<C-Left>")), request.keys.starts_with('g'));
    leave_fold(editor, false);
    editor.window_mut().wanted_column = None;
    for _ in 0..request.times() {
        let from = Spot::new(editor.text(), editor.cursor());
        from.previous().ok_or(Error::Failed)?;
        let is_goal = |spot: &Spot<'_>| {
            if seeks_end { spot.line.is_empty() || words.is_end(*spot) } else { words.is_start(*spot) }
        };
        let found = from.backward().find(is_goal).map(|spot| spot.position).unwrap_or_default();
        let is_at_start = found == crate::Position::default()
            && (!from.text_start().line.is_empty() && (!seeks_end || !is_goal(&from.text_start())));
        editor.set_cursor(found);
        if is_at_start {
            break;
        }
    }
    super::reveal(editor, request, "hor");
    Ok(if seeks_end { Motion::Inclusive } else { Motion::Exclusive })
}
