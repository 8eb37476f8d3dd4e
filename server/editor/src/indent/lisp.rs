//! 'lisp': indents that follow from the open lists above a line.

use super::Style;
use crate::{Editor, Position, indent::stops, opt, option};
use bstr::ByteSlice;
use nerve_text::character;

/// How many lines above are looked at.
const REACH: usize = 1500;

/// An open list, and the last line that started in it.
struct List {
    place: Position,
    last_line: Option<usize>,
}

fn innermost(editor: &Editor, line: usize) -> Option<List> {
    let (text, top) = (editor.text(), line.saturating_sub(REACH));
    let first = (top..line).rfind(|&above| text.line(above).starts_with(b"(")).unwrap_or(top);
    let (mut open, mut is_in_string) = (Vec::<List>::new(), false);
    for (number, code) in (first..).zip(text.lines(first..line)) {
        if let Some(list) = open.last_mut().filter(|_| !is_in_string && !code.trim_ascii().is_empty()) {
            list.last_line = Some(number);
        }
        let mut bytes = code.iter().enumerate();
        while let Some((column, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'"' => is_in_string = !is_in_string,
                _ if is_in_string => {}
                b';' => break,
                b'(' | b'[' => open.push(List { place: Position::new(number, column), last_line: None }),
                b')' | b']' => _ = open.pop(),
                _ => {}
            }
        }
    }
    open.pop()
}

/// The length of the element at the start of `text`.
fn element_length(text: &[u8]) -> usize {
    let (mut depth, mut is_in_string) = (0, false);
    let ends = |&byte: &u8| {
        is_in_string ^= byte == b'"';
        depth += if is_in_string { 0 } else { i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte)) };
        character::is_blank(byte) && !is_in_string && depth <= 0
    };
    text.iter().position(ends).unwrap_or(text.len())
}

/// The indent of `line` by the rules of Lisp.
pub fn indent_of(editor: &Editor, line: usize) -> usize {
    let (Some(List { place, last_line }), style) = (innermost(editor, line), Style::of(editor)) else { return 0 };
    if let Some(sibling) = last_line {
        return style.width_of(editor.text().line(sibling));
    }
    let text = editor.text().line(place.line);
    let cell = |column| stops::display_column(text, column, style.tabs).0;
    let skip_blanks = |from: usize| from + character::indent_length(&text[from..]);
    let is_end = |column: usize| matches!(text.get(column), None | Some(b';'));
    let head = skip_blanks(place.column + 1);
    let head_end = head + element_length(&text[head..]);
    if option::has_item(&editor.option(opt::LISPWORDS), &text[place.column + 1..head_end].to_str_lossy()) {
        cell(place.column) + 2
    } else if is_end(head) || matches!(text[head], b'"' | b'\'' | b'#' | b'0'..=b'9') {
        cell(head)
    } else if is_end(skip_blanks(head_end)) {
        cell(place.column) + 1 + usize::from(text[head] != b'(')
    } else {
        cell(skip_blanks(head_end))
    }
}
