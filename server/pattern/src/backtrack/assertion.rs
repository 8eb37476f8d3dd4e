//! Decides the items that match with zero width.

use nerve_text::Position;

use super::Machine;
use crate::search::position_of;
use crate::tree::{Assertion, Number};
use crate::unit::{cluster_start_before, decode};

impl Machine<'_> {
    /// The offset at which the line that holds `at` starts. A string is one line.
    pub(super) fn line_start(&self, at: usize) -> usize {
        let subject = self.subject;
        if !subject.lines || !self.program.multiline {
            return subject.line_start;
        }
        memchr::memrchr(b'\n', &self.text[..at]).map_or(0, |newline| newline + 1)
    }

    fn line_around(&self, at: usize) -> &[u8] {
        let rest = &self.text[self.line_start(at)..];
        if self.subject.lines { &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())] } else { rest }
    }

    /// The place of `at` in the buffer. A string has none.
    fn position(&self, at: usize) -> Option<Position> {
        let subject = self.subject;
        subject.lines.then(|| position_of(self.text, subject.line, subject.line_start, at))
    }

    #[inline]
    fn class_at(&self, at: usize) -> u32 {
        match self.text.get(at) {
            None | Some(b'\n') => 0,
            Some(_) => self.context.word_class(decode(self.text, at).0),
        }
    }

    #[inline]
    fn class_before(&self, at: usize) -> u32 {
        if at == 0 { 0 } else { self.class_at(cluster_start_before(self.text, 0, at)) }
    }

    #[inline]
    pub(super) fn holds(&self, assertion: Assertion, at: usize) -> bool {
        let lines = self.subject.lines;
        match assertion {
            Assertion::LineStart => at == 0 || lines && self.text[at - 1] == b'\n',
            Assertion::LineEnd => at == self.text.len() || lines && self.text[at] == b'\n',
            Assertion::WordStart => {
                let class = self.class_at(at);
                class >= 2 && class != self.class_before(at)
            }
            Assertion::WordEnd => {
                let class = self.class_before(at);
                class >= 2 && class != self.class_at(at)
            }
            _ => self.holds_position(assertion, at).unwrap_or(false),
        }
    }

    fn holds_position(&self, assertion: Assertion, at: usize) -> Option<bool> {
        let context = self.context;
        let one_based = |number, of_cursor: &dyn Fn() -> Option<usize>| match number {
            Number::Given(given) => Some(given),
            Number::Cursor => Some(of_cursor()? + 1),
        };
        Some(match assertion {
            Assertion::TextStart => at == 0 && self.position(at).is_none_or(|position| position.line == 0),
            Assertion::TextEnd => self.subject.reaches_end && at + usize::from(self.subject.lines) == self.text.len(),
            Assertion::Cursor => self.position(at)? == context.cursor()?,
            Assertion::Visual => context.in_visual_area(self.position(at)?, self.line_around(at)),
            Assertion::Mark(name, comparison) => {
                let (position, mut mark) = (self.position(at)?, context.mark(name)?);
                if mark.line == position.line {
                    mark.column = mark.column.min(self.line_around(at).len());
                }
                position.cmp(&mark) == comparison
            }
            Assertion::Line(number, comparison) => {
                let wanted = one_based(number, &|| Some(context.cursor()?.line))?;
                (self.position(at)?.line + 1).cmp(&wanted) == comparison
            }
            Assertion::Column(number, comparison) => {
                let wanted = one_based(number, &|| Some(context.cursor()?.column))?;
                (at - self.line_start(at) + 1).cmp(&wanted) == comparison
            }
            Assertion::DisplayColumn(number, comparison) => {
                let wanted = one_based(number, &|| context.cursor_display_column())?;
                (context.display_column(self.line_around(at), at - self.line_start(at)) + 1).cmp(&wanted) == comparison
            }
            Assertion::LineStart | Assertion::LineEnd | Assertion::WordStart | Assertion::WordEnd => {
                self.holds(assertion, at)
            }
        })
    }
}
