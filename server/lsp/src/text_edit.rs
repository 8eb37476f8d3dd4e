//! Turns a server's `TextEdit`s into sorted, disjoint edits in bytes.

use nerve_text::{Position, Rope};
use serde::Deserialize;

use crate::{Encoding, LspPosition, LspRange};

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextEdit {
    pub range: LspRange,
    pub new_text: String,
}

/// Replaces `start..end`, which lie within the lines of the text, by `text`, whose line breaks are `\n`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteEdit {
    pub start: Position,
    pub end: Position,
    pub text: String,
}

/// Resolves `edits` against `text`. Edits at one position keep their order, and edits that overlap are an error.
pub fn resolve(text: &Rope, mut edits: Vec<TextEdit>, encoding: Encoding) -> Result<Vec<ByteEdit>, String> {
    for TextEdit { range, .. } in edits.iter_mut().filter(|edit| edit.range.start > edit.range.end) {
        std::mem::swap(&mut range.start, &mut range.end);
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end > edit.range.start));
    // Some servers report one use of a name twice.
    edits.dedup_by(|a, b| a.range == b.range && a.range.start != a.range.end && a.new_text == b.new_text);

    let below = Position { line: text.line_count(), column: 0 };
    let locate = |at: LspPosition| if at.line as usize >= below.line { below } else { encoding.to_position(text, at) };
    let mut resolved: Vec<ByteEdit> = Vec::with_capacity(edits.len());
    for TextEdit { range, mut new_text } in edits {
        if new_text.contains('\r') {
            new_text = new_text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let (start, end) = (locate(range.start), locate(range.end));
        // A server that ends a range beyond its line, and the new text with a line break, means the line's own break.
        let is_beyond =
            |line: &[u8]| end.column == line.len() && range.end.character as usize > encoding.units(line, line.len());
        if new_text.ends_with('\n') && text.get_line(end.line).is_some_and(is_beyond) {
            new_text.pop();
        }
        match resolved.last_mut() {
            Some(last) if last.end > start => return Err(format!("two edits overlap in line {}", start.line + 1)),
            Some(last) if last.end == start => {
                last.end = end;
                last.text.push_str(&new_text);
            }
            _ => resolved.push(ByteEdit { start, end, text: new_text }),
        }
    }
    if let Some(last) = resolved.last_mut().filter(|last| last.end == below) {
        keep_final_break(text, last);
    }
    for edit in &mut resolved {
        narrow(text, edit);
    }
    resolved.retain(|edit| edit.start != edit.end || !edit.text.is_empty());
    Ok(resolved)
}

/// A buffer's last line break cannot be edited, so an edit that reaches past it moves before it.
fn keep_final_break(text: &Rope, edit: &mut ByteEdit) {
    let end_of = |line: usize| Position { line, column: text.line(line).len() };
    edit.end = end_of(text.line_count() - 1);
    if edit.start.column == 0 && edit.start.line > 0 && (edit.text.is_empty() || edit.start > edit.end) {
        edit.start = end_of(edit.start.line - 1);
        edit.text.insert(0, '\n');
    }
    if edit.text.ends_with('\n') {
        edit.text.pop();
    }
}

/// Leaves out whole lines that stay the same at either end, so that their marks and folds stay too.
fn narrow(text: &Rope, edit: &mut ByteEdit) {
    let mut new = edit.text.as_str();
    while let Some((first, rest)) = new.split_once('\n').filter(|_| edit.start.line < edit.end.line) {
        if first.as_bytes() != &text.line(edit.start.line)[edit.start.column..] {
            break;
        }
        (edit.start, new) = (Position { line: edit.start.line + 1, column: 0 }, rest);
    }
    while let Some((rest, last)) = new.rsplit_once('\n').filter(|_| edit.start.line < edit.end.line) {
        if last.as_bytes() != &text.line(edit.end.line)[..edit.end.column] {
            break;
        }
        (edit.end, new) = (Position { line: edit.end.line - 1, column: text.line(edit.end.line - 1).len() }, rest);
    }
    if new.len() != edit.text.len() {
        edit.text = new.to_owned();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(text: &str, edits: &[([u32; 4], &str)]) -> Result<String, String> {
        let at = |line, character| LspPosition { line, character };
        let edit = |&([a, b, c, d], new): &([u32; 4], &str)| TextEdit {
            range: LspRange { start: at(a, b), end: at(c, d) },
            new_text: new.into(),
        };
        let offset = |at: Position| text.split_inclusive('\n').take(at.line).map(str::len).sum::<usize>() + at.column;
        let mut result = text.to_owned();
        for edit in resolve(&Rope::from(text), edits.iter().map(edit).collect(), Encoding::Utf16)?.iter().rev() {
            result.replace_range(offset(edit.start)..offset(edit.end), &edit.text);
        }
        Ok(result)
    }

    #[test]
    fn edits_at_the_end_keep_one_final_break() {
        assert_eq!(apply("a\nb\n", &[([0, 0, 9, 0], "a\nc\n")]).unwrap(), "a\nc\n");
        assert_eq!(apply("a\nb\n", &[([2, 0, 2, 0], "c\r\n")]).unwrap(), "a\nb\nc\n");
        assert_eq!(apply("a\nb\n", &[([1, 0, 2, 0], "")]).unwrap(), "a\n");
        assert_eq!(apply("a\n", &[([0, 0, 1, 0], "")]).unwrap(), "\n");
        assert_eq!(apply("a\nb\n", &[([0, 0, 1, 99], "c\n")]).unwrap(), "c\n");
    }

    #[test]
    fn inserts_at_one_place_keep_their_order() {
        assert_eq!(
            apply("🎈x\n", &[([0, 2, 0, 3], "C"), ([0, 2, 0, 2], "A"), ([0, 2, 0, 2], "B")]).unwrap(),
            "🎈ABC\n"
        );
    }

    #[test]
    fn overlapping_edits_are_refused() {
        assert!(apply("abcd\n", &[([0, 0, 0, 3], "x"), ([0, 2, 0, 4], "y")]).is_err());
    }
}
