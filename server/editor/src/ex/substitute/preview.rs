//! 'inccommand': shows what the `:substitute` that is being typed would do.
//!
//! The changed text is in the buffer only while one frame is drawn, so undo, marks and listeners never see it.

use super::{
    is_magic, lines, parts,
    run::{Replacement, Substitution},
    saved_pattern, take_flags,
};
use crate::{
    BufferId, Editor, Edits, Position, Result, Rope, WindowId, edit,
    ex::{self, Command, Named},
    extmark,
    highlight::{self, GroupId},
    opt,
    pattern::{self, Case},
    render::{self, Provider, Span},
};
use nerve_pattern::Template;
use std::{collections::HashMap, ops::Range, rc::Rc};

/// Highlights the replacements.
struct Painter {
    group: GroupId,
    spans: HashMap<BufferId, Vec<Range<Position>>>,
}

impl Provider for Painter {
    fn window(&self, _: &mut Editor, _: WindowId, buffer: BufferId, _: Range<usize>) -> bool {
        self.spans.contains_key(&buffer)
    }

    fn line(&self, _: &mut Editor, _: WindowId, buffer: BufferId, line: usize, _: Range<usize>, out: &mut Vec<Span>) {
        let spans = self.spans.get(&buffer).map_or(&[][..], Vec::as_slice);
        for span in spans[spans.partition_point(|span| span.end.line < line)..]
            .iter()
            .take_while(|span| span.start.line <= line)
        {
            let column = |at: Position, otherwise| if at.line == line { at.column } else { otherwise };
            out.push(Span::new(column(span.start, 0)..column(span.end, usize::MAX), self.group, u16::MAX));
        }
    }
}

/// Fills a buffer with the lines that hold `spans`, each behind its number, and gives the spans' places in it.
fn list(editor: &mut Editor, listing: BufferId, spans: &[Range<Position>]) -> Vec<Range<Position>> {
    let (bottom, most) =
        (editor.window().view.top + editor.window().text_height(), editor.size_option(opt::CMDWINHEIGHT));
    let mut lines: Vec<_> = spans.iter().flat_map(|span| span.start.line..=span.end.line).collect();
    lines.dedup();
    lines.truncate(lines.partition_point(|&line| line < bottom).max(most + 1));
    let digits = lines.last().map_or(0, |last| (last + 1).to_string().len());
    let row = |line: &usize| [format!("|{:digits$}| ", line + 1).as_bytes(), editor.text().line(*line), b"\n"].concat();
    let text: Vec<u8> = lines.iter().flat_map(row).collect();
    edit::reset(editor, listing, Some(Rope::from_bytes(&text)));
    let part = |span: &Range<Position>, line: usize| {
        let (row, length) = (lines.binary_search(&line).ok()?, editor.text().line(line).len());
        let place = |at: Position, otherwise| {
            Position::new(row, digits + 3 + if at.line == line { at.column } else { otherwise })
        };
        Some(place(span.start, 0)..place(span.end, length))
    };
    spans.iter().flat_map(|span| (span.start.line..=span.end.line).filter_map(|line| part(span, line))).collect()
}

/// The edits that the command line `line` would make in about a screenful of lines, and whether it is about other
/// lines than the cursor's. The cursor goes to the first.
fn edits(editor: &mut Editor, line: &[u8]) -> Result<Option<(Edits, bool)>> {
    let head = ex::parse_head(editor, line);
    if !matches!(head.named, Named::Builtin(entry) if matches!(&*entry.name, "substitute" | "smagic" | "snomagic")) {
        return Ok(None);
    }
    let command = Command::build(editor, &head, &head.split_argument().0)?;
    let is_magic = is_magic(editor, &command);
    let Some(parts) = parts(&command.argument, is_magic).filter(|_| command.argument.len() > 1) else {
        return Ok(None);
    };
    let mut rest = parts.rest;
    let flags = super::Flags { only_counts: false, ..take_flags(editor, &mut rest).0 };
    let source = saved_pattern(editor, &parts.pattern, parts.which)?.pattern;
    let pattern = pattern::compile_with(editor, &source, flags.case.unwrap_or(Case::Smart), is_magic)?;
    // An expression may have side effects, so its matches are only highlighted, as they are before a replacement is typed.
    let is_plain = command.argument.len() > parts.pattern.len() + 1 && !parts.replacement.starts_with(b"\\=");
    let replacement = if is_plain {
        super::replacement(editor, parts.replacement, is_magic, false)
    } else {
        Replacement::Template(Template::for_buffer(b"&", true))
    };
    let (range, top, height) =
        (lines(editor, &command, rest)?, editor.window().view.top, editor.window().text_height());
    let context = pattern::context(editor, editor.buffer_id());
    let mut searcher = pattern.searcher(editor.text(), &context);
    let shown = searcher.next_matching_line(range.start.max(top)..range.end.min(top + height))?;
    let Some(first) = shown.map_or_else(|| searcher.next_matching_line(range.clone()), |line| Ok(Some(line)))? else {
        return Ok(None);
    };
    let start = searcher.find(first, 0)?.map(|found| found.start());
    let is_wide = range != (editor.cursor().line..editor.cursor().line + 1);
    if is_plain || shown.is_none() || (is_wide && &*editor.option(opt::INCCOMMAND) == "split") {
        editor.set_cursor(start.unwrap_or_default());
    }
    let nearby = range.start.max(first.saturating_sub(height))..range.end.min(first + height * 4);
    Substitution::new(&pattern, &replacement, b"", flags).edits(editor, nearby).map(|edits| Some((edits, is_wide)))
}

/// Redraws the screen, with the effect of `line` if that is a `:substitute`.
pub fn redraw_with_preview(editor: &mut Editor, line: &[u8]) {
    let (window, buffer, cursor, view) =
        (editor.window_id(), editor.buffer_id(), editor.cursor(), editor.window().view.for_new_window());
    let is_wanted =
        !editor.option(opt::INCCOMMAND).is_empty() && editor.option(opt::MODIFIABLE) && line.contains(&b's');
    let found =
        is_wanted.then(|| pattern::preserving_last(editor, |editor| editor.attempt(|editor| edits(editor, line))));
    let Some(Ok(Some((mut edits, is_wide)))) = found else {
        editor.window_mut().cursor = cursor;
        return render::redraw(editor);
    };
    let (original, was_modified) = (editor.text().clone(), editor.option(opt::MODIFIED));
    edits.fit(&original);
    let inverse = editor.buffer_mut().text.apply(&edits);
    let changes_text = edits.iter().zip(inverse.iter()).any(|(new, old)| new.text != old.text);
    editor.buffer_mut().options.store(opt::MODIFIED, was_modified || changes_text);
    let own: Vec<_> = inverse.iter().map(|edit| edit.start..edit.end).collect();
    let listing = is_wide.then(|| ex::preview::listing::buffer(editor)).flatten();
    let spans = listing.map(|id| (id, list(editor, id, &own))).into_iter().chain([(buffer, own)]).collect();
    let cursors: Vec<_> =
        editor.windows.showing(buffer).map(|window| (window.id, window.cursor, window.view.for_new_window())).collect();
    let text = editor.text().clone();
    editor
        .windows
        .iter_mut()
        .filter(|window| window.buffer == buffer)
        .for_each(|window| window.cursor = text.clamp(window.cursor));
    let (namespace, group) = (extmark::namespace(editor, "nerve.inccommand"), highlight::group(editor, "Substitute"));
    render::set_provider(editor, namespace, Some(Rc::new(Painter { group, spans })));
    render::invalidate_buffer(editor, buffer);
    ex::preview::listing::draw(editor, listing);
    render::set_provider(editor, namespace, None);
    if let Some(buffer) = editor.buffers.get_mut(buffer) {
        buffer.text = original;
        buffer.options.store(opt::MODIFIED, was_modified);
    }
    for (id, cursor, view) in cursors.into_iter().chain([(window, cursor, view)]) {
        if let Some(window) = editor.windows.get_mut(id) {
            (window.cursor, window.view) = (cursor, view);
        }
    }
    render::invalidate_bars(editor);
    render::invalidate_buffer(editor, buffer);
}
