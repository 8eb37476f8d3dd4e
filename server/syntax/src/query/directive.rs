//! The directives that need no script, and the metadata that directives leave on a match.

use std::sync::Arc;

use tree_sitter::{Point, Range};

use super::{Argument, Match};
use crate::Source;

/// The work of a `set!`, on a capture or on the whole match.
#[derive(Clone, Debug)]
pub struct Setting {
    pub capture: Option<u32>,
    pub key: Arc<str>,
    /// `None` stands for true.
    pub value: Option<Argument>,
}

#[derive(Clone, Debug, Default)]
pub struct Metadata {
    pub settings: Vec<Setting>,
    /// Ranges that stand in for those of captured nodes. The last for a capture counts.
    pub ranges: Vec<(u32, Range)>,
}

impl Metadata {
    /// The text under `key`, which is empty for a key without a value.
    pub fn get(&self, capture: Option<u32>, key: &str) -> Option<Arc<str>> {
        let setting = self.settings.iter().rfind(|setting| setting.capture == capture && &*setting.key == key)?;
        Some(if let Some(Argument::Text(text)) = &setting.value { text.clone() } else { Arc::default() })
    }
}

pub enum Directive {
    Set(Setting),
    Offset(u32, [isize; 4]),
    /// Blank lines and blank characters at the start, then the same at the end.
    Trim(u32, [bool; 4]),
}

impl Directive {
    pub fn new(name: &str, arguments: &[Argument]) -> Option<Self> {
        let (capture, rest) = match arguments {
            [Argument::Capture(capture), rest @ ..] => (Some(*capture), rest),
            _ => (None, arguments),
        };
        let number =
            |index: usize| if let Some(Argument::Text(text)) = rest.get(index) { text.parse().unwrap_or(0) } else { 0 };
        let numbers: [isize; 4] = std::array::from_fn(number);
        Some(match (name, rest) {
            ("set!", [Argument::Text(key), value @ ..]) => {
                Self::Set(Setting { capture, key: key.clone(), value: value.first().cloned() })
            }
            ("offset!", _) => Self::Offset(capture?, numbers),
            ("trim!", []) => Self::Trim(capture?, [false, false, true, false]),
            ("trim!", _) => Self::Trim(capture?, numbers.map(|number| number == 1)),
            _ => return None,
        })
    }

    pub fn apply(&self, found: &mut Match, text: &dyn Source) {
        let capture = match self {
            Self::Set(setting) => return found.metadata.settings.push(setting.clone()),
            Self::Offset(capture, _) | Self::Trim(capture, _) => *capture,
        };
        let Some(range) = found.nodes(capture).next().map(|node| found.range(capture, node)) else { return };
        let changed = match self {
            Self::Offset(_, offsets) => offset(range, *offsets, text),
            Self::Trim(_, sides) => trim(range, *sides, text),
            Self::Set(_) => None,
        };
        found.metadata.ranges.extend(changed.map(|range| (capture, range)));
    }
}

fn offset(
    range: Range,
    [start_row, start_column, end_row, end_column]: [isize; 4],
    text: &dyn Source,
) -> Option<Range> {
    let moved = |point: Point, rows, columns| {
        Point::new(point.row.saturating_add_signed(rows), point.column.saturating_add_signed(columns))
    };
    let (start_point, end_point) =
        (moved(range.start_point, start_row, start_column), moved(range.end_point, end_row, end_column));
    (start_point <= end_point).then(|| Range {
        start_byte: text.byte_at(start_point),
        end_byte: text.byte_at(end_point),
        start_point,
        end_point,
    })
}

fn trim(
    range: Range,
    [start_lines, start_blanks, end_lines, end_blanks]: [bool; 4],
    source: &dyn Source,
) -> Option<Range> {
    let text = source.text(range.start_byte..range.end_byte);
    let first = text.iter().position(|byte| !byte.is_ascii_whitespace())?;
    let after = text.trim_ascii_end().len();
    let start = match (start_blanks, start_lines) {
        (true, _) => first,
        (_, true) => memchr::memrchr(b'\n', &text[..first]).map_or(0, |at| at + 1),
        _ => 0,
    };
    let end = match (end_blanks, end_lines) {
        (true, _) => after,
        (_, true) => memchr::memchr(b'\n', &text[after..]).map_or(text.len(), |at| after + at),
        _ => text.len(),
    };
    let point = |offset: usize| match memchr::memrchr(b'\n', &text[..offset]) {
        Some(at) => {
            Point::new(range.start_point.row + memchr::memchr_iter(b'\n', &text[..offset]).count(), offset - at - 1)
        }
        None => Point::new(range.start_point.row, range.start_point.column + offset),
    };
    Some(Range {
        start_byte: range.start_byte + start,
        end_byte: range.start_byte + end,
        start_point: point(start),
        end_point: point(end),
    })
}
