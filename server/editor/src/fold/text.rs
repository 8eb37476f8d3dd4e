//! The text that stands for a closed fold.

use std::ops::Range;

use bstr::{BString, ByteSlice};

use crate::highlight::Chunk;
use crate::{Editor, Value, WindowId, opt, script, window};

/// What `foldtext()` gives: the size of the fold, and its first line of text without markers and comment signs.
pub fn default_text(editor: &Editor, lines: Range<usize>, dashes: &str) -> BString {
    let mut texts = editor.text().lines(lines.clone()).map(<[u8]>::trim_ascii_start).filter(|text| !text.is_empty());
    let mut text = texts.next().unwrap_or_default();
    if let Some(rest) = text.strip_prefix(b"/*").or(text.strip_prefix(b"//")).map(<[u8]>::trim_ascii_start) {
        let next = || texts.next().map(|next| next.strip_prefix(b"*").unwrap_or(next).trim_ascii_start());
        text = Some(rest).filter(|rest| !rest.is_empty()).or_else(next).unwrap_or_default();
    }
    let (markers, comment) = (editor.option(opt::FOLDMARKER), editor.option(opt::COMMENTSTRING));
    let (opening, closing) =
        comment.split_once("%s").map_or(("", ""), |(opening, closing)| (opening.trim(), closing.trim()));
    let mut title =
        format!("+-{dashes}{:3} line{}: ", lines.len(), if lines.len() == 1 { "" } else { "s" }).into_bytes();
    let (start, mut signs, mut rest) = (title.len(), [opening, closing], &text[..text.len().min(1000)]);
    while let Some(&byte) = rest.first() {
        if let Some(after) = markers
            .split(',')
            .filter(|marker| !marker.is_empty())
            .find_map(|marker| rest.strip_prefix(marker.as_bytes()))
        {
            rest = after
                .get(usize::from(after.first().is_some_and(u8::is_ascii_digit))..)
                .unwrap_or_default()
                .trim_ascii_start();
            if let Some(kept) = title[start..].trim_ascii_end().strip_suffix(opening.as_bytes()) {
                title.truncate(start + kept.len());
            }
        } else if let Some(sign) = signs.iter_mut().find(|sign| !sign.is_empty() && rest.starts_with_str(sign)) {
            rest = rest[std::mem::take(sign).len()..].trim_ascii_start();
        } else {
            title.push(byte);
            rest = &rest[1..];
        }
    }
    title.into()
}

fn chunks_of(editor: &mut Editor, value: Value) -> Option<Vec<Chunk>> {
    let Value::List(list) = value else { return Some(vec![Chunk::plain(value.into_text().ok()?.replace("\t", " "))]) };
    crate::highlight::chunks_from(editor, &list).ok()
}

/// What 'foldtext' makes of a closed fold; none if it is empty, and the first line shows as it is.
pub fn text_of(editor: &mut Editor, window: WindowId, lines: Range<usize>) -> Option<Vec<Chunk>> {
    let expression = Some(editor.window_option(window, opt::FOLDTEXT)).filter(|expression| !expression.is_empty())?;
    let geometry = crate::view::Geometry::of(editor, window)?;
    let closed = geometry.folds.as_ref()?;
    let level = 1 + closed
        .around(lines.start, |line, most| geometry.layout(line).rows(most))
        .take_while(|(fold, is_closed)| !is_closed || fold.lines.start != lines.start)
        .count();
    drop(geometry);
    let dashes = "-".repeat(level);
    let chunks = window::with_window(editor, window, |editor| {
        if &*expression == "foldtext()" {
            return Ok(Some(vec![Chunk::plain(default_text(editor, lines.clone(), &dashes).replace("\t", " "))]));
        }
        let variables: [(_, Value); 4] = [
            ("foldstart", (lines.start + 1).into()),
            ("foldend", lines.end.into()),
            ("foldlevel", level.into()),
            ("folddashes", dashes.into()),
        ];
        variables.into_iter().for_each(|(name, value)| drop(editor.set_vim_variable(name, value)));
        let value =
            editor.with_text_locked(|editor| editor.attempt(|editor| script::evaluate(editor, &*expression)))?;
        Ok(chunks_of(editor, value))
    });
    let fallback =
        || vec![Chunk::plain(format!("+--{:3} line{} folded", lines.len(), if lines.len() == 1 { "" } else { "s" }))];
    Some(chunks.ok().flatten().unwrap_or_else(fallback))
}
