//! Walks over the places of a text: each character, and each line's end.

use crate::{Position, Rope};
use nerve_text::character;

/// A place with its line.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    text: &'a Rope,
    pub line: &'a [u8],
    pub position: Position,
}

impl<'a> Spot<'a> {
    pub fn new(text: &'a Rope, position: Position) -> Self {
        let position = text.clamp(position);
        Self { text, line: text.line(position.line), position }
    }

    /// The line from here on.
    pub fn rest(&self) -> &'a [u8] {
        &self.line[self.position.column..]
    }

    /// The line up to here.
    pub fn before(&self) -> &'a [u8] {
        &self.line[..self.position.column]
    }

    pub fn is_line_end(&self) -> bool {
        self.position.column == self.line.len()
    }

    /// Whether it is a space or a tab.
    pub fn is_blank(&self) -> bool {
        self.rest().first().is_some_and(|&byte| character::is_blank(byte))
    }

    pub fn is_on(&self, bytes: &[u8]) -> bool {
        self.rest().first().is_some_and(|byte| bytes.contains(byte))
    }

    pub fn next(self) -> Option<Self> {
        let Position { line, column } = self.position;
        match self.is_line_end() {
            false => Some(Self { position: Position::new(line, character::next(self.line, column)), ..self }),
            true => {
                Some(Self { line: self.text.get_line(line + 1)?, position: Position::line_start(line + 1), ..self })
            }
        }
    }

    pub fn previous(self) -> Option<Self> {
        match self.position {
            Position { line, column: 0 } => Some(Self::new(self.text, Position::new(line.checked_sub(1)?, usize::MAX))),
            Position { line, column } => {
                Some(Self { position: Position::new(line, character::previous(self.line, column)), ..self })
            }
        }
    }

    /// The places after this one.
    pub fn onward(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.next(), |spot| spot.next())
    }

    /// The places before this one, nearest first.
    pub fn backward(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.previous(), |spot| spot.previous())
    }

    /// Whether the cursor rests here in Normal mode: on a character, or in an empty line.
    pub fn is_stop(&self) -> bool {
        !self.is_line_end() || self.line.is_empty()
    }

    pub fn next_stop(self) -> Option<Self> {
        self.onward().find(Self::is_stop)
    }

    pub fn previous_stop(self) -> Option<Self> {
        self.backward().find(Self::is_stop)
    }

    /// The end of the last line.
    pub fn text_end(self) -> Self {
        Self::new(self.text, Position::new(usize::MAX, usize::MAX))
    }

    pub fn text_start(self) -> Self {
        Self::new(self.text, Position::default())
    }

    pub fn line_end(self) -> Self {
        Self { position: self.position.with_column(self.line.len()), ..self }
    }
}
