//! Turns a range as written into numbers.

use super::AddressKind;
use crate::{
    Editor, Position, Result, bail, mark, search,
    value::{NumberFormats, parse_number},
};
use bstr::ByteSlice;

/// A range as Ex counts it: from 1, with both ends included. Line 0 is before the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub first: usize,
    pub last: usize,
    /// How many addresses were written: 0, 1 or 2.
    pub given: usize,
}

impl Range {
    /// The zero-based lines.
    pub fn lines(&self) -> std::ops::Range<usize> {
        self.first.saturating_sub(1)..self.last
    }

    /// The last number, if one was written.
    pub fn number(&self) -> Option<usize> {
        (self.given > 0).then_some(self.last)
    }
}

/// The lowest, the current and the highest number.
pub(super) fn bounds(editor: &Editor, kind: AddressKind) -> (usize, usize, usize) {
    fn among<T: PartialEq>(all: Vec<T>, current: T) -> (usize, usize, usize) {
        (1, all.iter().position(|one| *one == current).unwrap_or(0) + 1, all.len())
    }
    match kind {
        AddressKind::Lines | AddressKind::Other => (1, editor.cursor().line + 1, editor.text().line_count()),
        AddressKind::Windows => among(editor.windows.in_current_tab(), editor.window_id()),
        AddressKind::Tabs => among(editor.windows.tab_ids(), editor.windows.current_tab().id),
        AddressKind::Arguments => (1, crate::arguments::index(editor) + 1, crate::arguments::list(editor).len()),
        AddressKind::Buffers | AddressKind::LoadedBuffers => {
            let buffers = editor.buffers.iter().filter(|buffer| buffer.is_loaded || kind == AddressKind::Buffers);
            let numbers: Vec<_> = buffers.map(|buffer| buffer.id.0 as usize).collect();
            (
                numbers.first().map_or(1, |first| *first),
                editor.buffer_id().0 as usize,
                numbers.last().map_or(1, |last| *last),
            )
        }
    }
}

fn mark_line(editor: &Editor, name: char) -> Result<i64> {
    match mark::get(editor, name)? {
        Some(place) if place.buffer == editor.buffer_id() && place.position.line > editor.text().last_line() => {
            bail!("E19: Mark has invalid line number")
        }
        Some(place) if place.buffer == editor.buffer_id() => Ok(place.position.line as i64 + 1),
        _ => bail!("E20: Mark not set"),
    }
}

/// Takes one address, with its offsets, off `text`; none if there is none.
pub fn take_address(editor: &mut Editor, text: &mut &[u8], kind: AddressKind) -> Result<Option<i64>> {
    take_offsets(editor, text, kind, None)
}

/// As [`take_address`], where `address` may be known already.
fn take_offsets(
    editor: &mut Editor,
    text: &mut &[u8],
    kind: AddressKind,
    mut address: Option<i64>,
) -> Result<Option<i64>> {
    let (_, current, last) = bounds(editor, kind);
    loop {
        *text = text.trim_ascii_start();
        let (number, digits) = parse_number(text.get(1..).unwrap_or_default(), NumberFormats::DECIMAL);
        let (value, length) = match (*text, address) {
            ([b'.', ..], None) => (current as i64, 1),
            ([b'$', ..], None) => (last as i64, 1),
            ([b'\'', name, ..], None) => (mark_line(editor, *name as char)?, 2),
            ([b'0'..=b'9', ..], _) => {
                let (number, digits) = parse_number(text, NumberFormats::DECIMAL);
                (address.unwrap_or(0).saturating_add(number), digits)
            }
            ([sign @ (b'+' | b'-'), rest @ ..], _) => {
                let (step, digits) = if rest.starts_with(b"-") || digits == 0 { (1, 0) } else { (number, digits) };
                (address.unwrap_or(current as i64).saturating_add(if *sign == b'+' { step } else { -step }), 1 + digits)
            }
            ([delimiter @ (b'/' | b'?'), rest @ ..], _) if kind == AddressKind::Lines => {
                let end = super::pattern_end(rest, *delimiter);
                (
                    search::find_line(editor, &rest[..end], *delimiter, address.unwrap_or(current as i64))?,
                    (end + 2).min(text.len()),
                )
            }
            ([b'\\', which @ (b'/' | b'?' | b'&'), ..], _) if kind == AddressKind::Lines => {
                (search::find_line(editor, b"", *which, address.unwrap_or(current as i64))?, 2)
            }
            _ => return Ok(address),
        };
        (address, *text) = (Some(value), &text[length..]);
    }
}

/// The numbers that `text` stands for, not yet checked. A `;` moves the cursor.
pub fn evaluate(editor: &mut Editor, mut text: &[u8], kind: AddressKind) -> Result<Range> {
    let (lowest, current, highest) = bounds(editor, kind);
    let (mut first, mut last, mut given) = (current as i64, current as i64, 0);
    let mut is_from_top = false;
    while !text.trim_ascii().is_empty() || given > 0 {
        // After `0;` a search may match in the first line.
        let from = (given > 0 && is_from_top && text.trim_ascii_start().starts_with(b"/")).then_some(0);
        let address = take_offsets(editor, &mut text, kind, from)?;
        (first, last, given) = match (address, text.first()) {
            (None, Some(b'%')) => (lowest as i64, highest as i64, 2),
            (None, Some(b'*')) => (mark_line(editor, '<')?, mark_line(editor, '>')?, 2),
            _ => (last, address.unwrap_or(bounds(editor, kind).1 as i64), given + 1),
        };
        text = text.trim_start_with(|c| matches!(c, '%' | '*' | ' ' | '\t'));
        is_from_top = last == 0 && text.starts_with(b";");
        match text.split_off_first() {
            Some(b';') if kind == AddressKind::Lines && last >= 0 => {
                editor.set_cursor(Position { line: last.max(1) as usize - 1, ..editor.cursor() });
            }
            Some(b',' | b';') => {}
            None => break,
            Some(_) => bail!("E16: Invalid range"),
        }
    }
    let first = if given == 1 { last } else { first };
    match (usize::try_from(first), usize::try_from(last)) {
        (Ok(first), Ok(last)) => Ok(Range { first, last, given: given.min(2) }),
        _ => bail!("E16: Invalid range"),
    }
}
