//! `<` and `>`.

use crate::{
    Editor, Edits, Position, Result, edit, indent,
    indent::stops,
    keys,
    mode::Shape,
    normal::{Region, Request, cursor},
    opt,
};
use nerve_text::character;

keys! { "<" ">" => Operator(|editor, region, request: Request| shift(editor, region, request.keys == "<", request.times()).map(drop)); }

/// Shifts lines, or what is right of a block's left edge, `times` times 'shiftwidth'.
/// Returns the length of the last indent that changed, where an empty line counts as changed.
pub fn shift(editor: &mut Editor, region: &Region, is_left: bool, times: usize) -> Result<Option<usize>> {
    let (style, mut edits) = (indent::Style::of(editor), Edits::new());
    let keeps_directives = indent::keeps_directives_left(editor);
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        if text.is_empty() || (keeps_directives && text.starts_with(b"#") && region.shape != Shape::Block) {
            continue;
        }
        if region.shape != Shape::Block {
            let width = style.shifted(style.width_of(text), is_left, times, editor.option(opt::SHIFTROUND));
            style.push_change(&mut edits, line, text, width);
            continue;
        }
        let edge = stops::column_at(text, region.cells.0, style.tabs).0;
        if edge == text.len() && stops::display_column(text, edge, style.tabs) < region.cells.0 {
            continue;
        }
        let cell = |column| stops::display_column(text, column, style.tabs).0;
        let is_split = cell(edge) < region.cells.0.0 && text[edge] != b'\t';
        let edge = if is_split && is_left { character::next(text, edge) } else { edge };
        let (end, amount) = (
            edge + character::indent_length(&text[edge..]),
            times.saturating_mul(style.shiftwidth).min(indent::MAX_WIDTH),
        );
        let (start, blanks) = if is_left {
            let wanted = cell(end).saturating_sub(amount).max(region.cells.0.0.min(cell(end)));
            let (kept, reached) = stops::column_at(text, crate::DisplayColumn(wanted), style.tabs);
            if kept < edge { (end, Vec::new()) } else { (kept, vec![b' '; wanted - reached.0]) }
        } else {
            let start = edge - text[..edge].iter().rev().take_while(|&&byte| character::is_blank(byte)).count();
            (start, style.blanks(cell(start), cell(end) + amount))
        };
        edits.push(Position::new(line, start), Position::new(line, end), &blanks);
    }
    let last_change = edits.iter().next_back().map(|edit| (edit.start.line, edit.text.len()));
    let last_empty = region.lines().rfind(|&line| editor.text().line(line).is_empty()).map(|line| (line, 0));
    let last_indent = last_change.max(last_empty).map(|(_, length)| length);
    edit::undo::touch_lines(editor, region.lines())?;
    edit::apply(editor, editor.buffer_id(), edits)?;
    crate::mark::note_changed_at(editor, region.start.with_column(0));
    super::mark_region(editor, &Region { shape: Shape::Lines, ..*region });
    editor.buffer_mut().marks.set('[', region.start);
    if region.shape == Shape::Block {
        editor.set_cursor(region.start);
        cursor::rest_on_end(editor);
    } else {
        cursor::to_line(editor, region.start.line);
    }
    let done = format!("{}ed {times} time{}", if is_left { '<' } else { '>' }, if times == 1 { "" } else { "s" });
    super::report_lines(editor, region.lines().len(), &done);
    Ok(last_indent)
}
