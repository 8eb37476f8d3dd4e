//! Finds where matches and regions start and end in a line, with their offsets applied.

use super::{Delimiter, Flags, Item, Offset, Rules, Shape};
use crate::{BufferId, Editor, Position, Rope, highlight::GroupId, pattern};
use bstr::BString;
use nerve_text::{CharacterSet, character};
use std::{ops::Range, rc::Rc};

/// The indexes of `ms`, `me` and the others in [`Delimiter::offsets`].
const MATCH_START: usize = 0;
const MATCH_END: usize = 1;
const HIGHLIGHT_START: usize = 2;
const HIGHLIGHT_END: usize = 3;
const REGION_START: usize = 4;
const REGION_END: usize = 5;

/// Where an item starts.
#[derive(Clone)]
pub struct Start {
    pub column: usize,
    pub highlight_start: Position,
    /// For a region: where its end may be from, and where its body starts if the start has a `matchgroup`.
    pub after: Position,
    pub marker: Option<(GroupId, Position)>,
    /// For a match: its end.
    pub end: Option<End>,
    /// The texts of `\z(`.
    pub external: Rc<[BString]>,
}

/// Where an item ends.
#[derive(Clone, Copy)]
pub struct End {
    pub at: Position,
    pub highlight: Position,
    /// The `matchgroup` of a region's end, and where that ends.
    pub marker: Option<(GroupId, Position)>,
    pub takes_line_end: bool,
}

impl End {
    pub fn plain(at: Position) -> Self {
        Self { at, highlight: at, marker: None, takes_line_end: false }
    }
}

pub struct Matcher<'a> {
    editor: &'a Editor,
    buffer: BufferId,
    pub text: &'a Rope,
    pub keywords: CharacterSet,
}

impl<'a> Matcher<'a> {
    pub fn new(editor: &'a Editor, buffer: &'a crate::Buffer, rules: &Rules) -> Self {
        let keywords = rules.keyword_characters.as_ref().map_or(buffer.keywords, |set| set.0);
        Self { editor, buffer: buffer.id, text: buffer.text(), keywords }
    }

    /// The first match from `from` on in its line, and the texts of its `\z(` groups.
    fn find(
        &self,
        delimiter: &Delimiter,
        from: Position,
        external: &[BString],
    ) -> Option<(Range<Position>, Vec<BString>)> {
        let mut context = pattern::context(self.editor, self.buffer);
        (context.keywords, context.external) = (self.keywords, external);
        let mut searcher = delimiter.pattern.searcher(self.text, &context);
        let found = searcher.find(from.line, from.column.saturating_sub(delimiter.leading)).ok()??;
        let count = (1..10).rfind(|&index| found.offsets.external_group(index).is_some()).unwrap_or(0);
        let text =
            |index| found.offsets.external_group(index).map(|range| found.text[range].into()).unwrap_or_default();
        Some((found.start()..found.end(), (1..=count).map(text).collect()))
    }

    /// The place that an offset names. `bias` is added from the start and from the end: `e` as a start means the last
    /// character, and `s` as an end means after the first.
    fn shifted(
        &self,
        span: &Range<Position>,
        offset: Option<Offset>,
        default: Position,
        bias: (isize, isize),
    ) -> Position {
        let Some(Offset { is_from_end, characters }) = offset else { return default };
        let (from, steps) =
            if is_from_end { (span.end, characters + bias.1) } else { (span.start, characters + bias.0) };
        let line = self.text.get_line(from.line).unwrap_or_default();
        let step =
            |column, _| if steps < 0 { character::previous(line, column) } else { character::next(line, column) };
        from.with_column((0..steps.unsigned_abs().min(line.len())).fold(from.column, step))
    }

    fn start_offset(&self, delimiter: &Delimiter, span: &Range<Position>, which: usize) -> Position {
        self.shifted(span, delimiter.offsets[which], span.start, (0, -1))
    }

    fn end_offset(&self, delimiter: &Delimiter, span: &Range<Position>, which: usize) -> Position {
        self.shifted(span, delimiter.offsets[which], span.end, (1, 0))
    }

    /// The first start of `item` in the line of `from`, from there on.
    pub fn start(&self, item: &Item, from: Position) -> Option<Start> {
        let delimiters = match &item.shape {
            Shape::Keywords => &[][..],
            Shape::Match(delimiter) => std::slice::from_ref(delimiter),
            Shape::Region { starts, .. } => starts,
        };
        delimiters.iter().filter_map(|delimiter| self.start_by(item, delimiter, from)).min_by_key(|start| start.column)
    }

    fn start_by(&self, item: &Item, delimiter: &Delimiter, mut from: Position) -> Option<Start> {
        loop {
            let (span, external) = self.find(delimiter, from, &[])?;
            let at = self.start_offset(delimiter, &span, MATCH_START);
            let body = self.shifted(&span, delimiter.offsets[REGION_START], span.end, (0, 0));
            let end = matches!(item.shape, Shape::Match(_)).then(|| {
                let at = self.end_offset(delimiter, &span, MATCH_END);
                End {
                    at,
                    highlight: self.end_offset(delimiter, &span, HIGHLIGHT_END).min(at),
                    marker: None,
                    takes_line_end: delimiter.takes_line_end,
                }
            });
            let lacks_end =
                end.is_none() && item.flags.contains(Flags::ONELINE) && self.end(item, span.end, &external).is_none();
            if at.line > from.line {
                return None;
            }
            if !lacks_end {
                let highlight_start = self.start_offset(delimiter, &span, HIGHLIGHT_START).max(at);
                let marker = delimiter.group.map(|group| (group, body));
                return Some(Start {
                    column: at.column,
                    highlight_start,
                    after: span.end,
                    marker,
                    end,
                    external: external.into(),
                });
            }
            from.column = at.column.max(from.column) + 1;
        }
    }

    /// Where a region ends in the line of `from`, from there on.
    pub fn end(&self, item: &Item, from: Position, external: &[BString]) -> Option<End> {
        let Shape::Region { skip, ends, .. } = &item.shape else { return None };
        let (mut at, length) = (from, self.text.get_line(from.line)?.len());
        loop {
            let found = ends.iter().filter_map(|end| Some((end, self.find(end, at, external)?.0)));
            let (end, span) = found.min_by_key(|(_, span)| span.start)?;
            let skipped = skip.as_ref().and_then(|skip| Some((skip, self.find(skip, at, external)?.0)));
            if let Some((skip, skipped)) = skipped.filter(|(_, skipped)| skipped.start <= span.start) {
                at = self.end_offset(skip, &skipped, MATCH_END).max(at.with_column(at.column + 1));
                if at.line > from.line || at.column >= length {
                    return None;
                }
                continue;
            }
            let last = self.end_offset(end, &span, MATCH_END).max(from);
            let highlight = self.end_offset(end, &span, HIGHLIGHT_END).clamp(from, last);
            return Some(match end.group.filter(|&group| group != item.group) {
                Some(group) => {
                    let body_end = self.shifted(&span, end.offsets[REGION_END], span.start, (0, 0)).clamp(from, last);
                    End {
                        at: body_end,
                        highlight: body_end,
                        marker: Some((group, highlight)),
                        takes_line_end: end.takes_line_end,
                    }
                }
                None => End { at: last, highlight, marker: None, takes_line_end: end.takes_line_end },
            });
        }
    }
}
