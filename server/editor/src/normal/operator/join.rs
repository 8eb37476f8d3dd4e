//! `J` and `gJ`.

use crate::{
    Editor, Edits, Error, Position, Result, comment, edit, keys,
    normal::{Region, Request},
    opt,
};
use nerve_text::character;
use std::ops::Range;

keys! {
    "J" "gJ" => Change(join_following);
    "J" "gJ" => VisualOperator(|editor, region: &Region, request: Request| join_or_fail(editor, region.lines(), request));
}

fn join_following(editor: &mut Editor, request: Request) -> Result<()> {
    let first = editor.cursor().line;
    if first == editor.text().last_line() && request.times() > 2 {
        return join(editor, first..first + 1, true);
    }
    join_or_fail(editor, first..first + request.times(), request)
}

fn join_or_fail(editor: &mut Editor, lines: Range<usize>, request: Request) -> Result<()> {
    if lines.start == editor.text().last_line() {
        return Err(Error::Failed);
    }
    join(editor, lines.start..lines.end.clamp(lines.start + 2, editor.text().line_count()), request.keys == "J")?;
    crate::format::after_change(editor)
}

/// The blanks that go between `before`, the text so far, and `after`, a line without its indent.
pub fn gap(editor: &Editor, before: &[u8], after: &[u8]) -> &'static [u8] {
    let flags = editor.option(opt::FORMATOPTIONS);
    let is_wide =
        [&before[character::previous(before, before.len())..], after].map(|text| character::first(text) > '\u{ff}');
    let is_unspaced =
        (flags.contains('M') && (is_wide[0] || is_wide[1])) || (flags.contains('B') && is_wide[0] && is_wide[1]);
    if before.is_empty() || before.ends_with(b"\t") || matches!(after, [] | [b')', ..]) || is_unspaced {
        return b"";
    }
    let unspaced = before.strip_suffix(b" ").unwrap_or(before);
    let ends_sentence = editor.option(opt::JOINSPACES) && matches!(unspaced.last(), Some(b'.' | b'?' | b'!'));
    &b"  "[..usize::from(unspaced.len() == before.len()) + usize::from(ends_sentence)]
}

/// Joins `lines` and puts the cursor at the last seam. With `adjusts_blanks`, indents become single spaces.
pub fn join(editor: &mut Editor, lines: Range<usize>, adjusts_blanks: bool) -> Result<()> {
    let (text, mut edits) = (editor.text(), Edits::new());
    let leaders = editor.option(opt::FORMATOPTIONS).contains('j').then(|| comment::Leaders::of(editor));
    let mut before = text.line(lines.start);
    let (mut length, mut seam) = (before.len(), 0);
    for line in lines.start + 1..lines.end {
        let whole = text.line(line);
        let leader = leaders
            .as_ref()
            .filter(|leaders| leaders.ends_in_comment(text.line(line - 1)))
            .and_then(|leaders| leaders.find(whole));
        let skipped = leader.filter(|leader| !leader.part.is_end()).map_or(0, |leader| leader.length);
        let skipped = if adjusts_blanks {
            skipped + character::indent_length(&whole[skipped..])
        } else {
            whole[..skipped].trim_ascii_end().len()
        };
        let after = &whole[skipped..];
        // After an empty line the gap no longer depends on what came before it.
        let blanks = if adjusts_blanks {
            gap(editor, if before.is_empty() && length > 0 { b"_" } else { before }, after)
        } else {
            b""
        };
        edits.push(text.line_end(line - 1), Position::new(line, skipped), blanks);
        (seam, length, before) = (length, length + blanks.len() + after.len(), after);
    }
    let first_end = text.line_end(lines.start);
    crate::ex::global::skip_lines(editor, lines.start + 1..lines.end);
    edit::undo::touch(editor)?;
    edit::apply(editor, editor.buffer_id(), edits)?;
    editor.buffer_mut().marks.set_changed(first_end, first_end.with_column(length));
    editor.set_cursor(if editor.is_vi_like('q') { first_end } else { first_end.with_column(seam) });
    Ok(())
}
