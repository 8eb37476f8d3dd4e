//! Lines of a buffer as the result of an API function.

use super::{List, Value};
use crate::Rope;
use std::ops::Range;

/// It is a list of strings to every caller. An RPC client gets them straight from the text, with no list in between.
#[derive(Default)]
pub struct TextLines(Option<(Rope, Range<usize>)>);

impl TextLines {
    pub fn new(text: &Rope, lines: Range<usize>) -> Self {
        Self(Some((text.clone(), lines)))
    }

    pub fn encode(&self, out: &mut nerve_protocol::Encoder) {
        let Some((text, lines)) = &self.0 else {
            out.array(0);
            return;
        };
        let [start, end] = [lines.start, lines.end].map(|line| text.byte_of(crate::Position::line_start(line)));
        out.bytes_mut().reserve(end.saturating_sub(start) + 2 * lines.len());
        let lines = text.lines(lines.clone());
        out.array(lines.len());
        lines.for_each(|line| _ = out.string(line));
    }
}

impl From<TextLines> for Value {
    fn from(lines: TextLines) -> Self {
        lines.0.map_or_else(List::default, |(text, lines)| text.lines(lines).collect()).into()
    }
}
