//! 'inccommand': shows what the `:substitute` that is being typed would do.
//!
//! The changed text is in the buffer only while one frame is drawn, so undo, marks and listeners never see it.

use super::{
    is_magic, lines, parts,
    run::{Replacement, Substitution},
    saved_pattern, take_flags,
};
use crate::{
    BufferId, Editor, Edits, Position, Result, WindowId,
    ex::{self, Command, Named},
    extmark,
    highlight::{self, GroupId},
    opt,
    pattern::{self, Case},
    render::{self, Provider, Span},
};
use nerve_pattern::Template;
use std::{ops::Range, rc::Rc};

/// Highlights the replacements.
struct Painter {
    buffer: BufferId,
    group: GroupId,
    spans: Vec<Range<Position>>,
}

impl Provider for Painter {
    fn window(&self, _: &mut Editor, _: WindowId, buffer: BufferId, _: Range<usize>) -> bool {
        buffer == self.buffer
    }

    fn line(&self, _: &mut Editor, _: WindowId, _: BufferId, line: usize, _: Range<usize>, out: &mut Vec<Span>) {
        let from = self.spans.partition_point(|span| span.end.line < line);
        for span in self.spans[from..].iter().take_while(|span| span.start.line <= line) {
            let column = |at: Position, otherwise| if at.line == line { at.column } else { otherwise };
            out.push(Span::new(column(span.start, 0)..column(span.end, usize::MAX), self.group, u16::MAX));
        }
    }
}

/// The edits that the command line `line` would make in about a screenful of lines, where the cursor then goes.
fn edits(editor: &mut Editor, line: &[u8]) -> Result<Option<Edits>> {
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
    if is_plain || shown.is_none() {
        editor.set_cursor(start.unwrap_or_default());
    }
    let nearby = range.start.max(first.saturating_sub(height))..range.end.min(first + height * 4);
    Substitution::new(&pattern, &replacement, b"", flags).edits(editor, nearby).map(Some)
}

/// Redraws the screen, with the effect of `line` if that is a `:substitute`.
pub fn redraw_with_preview(editor: &mut Editor, line: &[u8]) {
    let (window, buffer, cursor, view) =
        (editor.window_id(), editor.buffer_id(), editor.cursor(), editor.window().view.for_new_window());
    let is_wanted =
        !editor.option(opt::INCCOMMAND).is_empty() && editor.option(opt::MODIFIABLE) && line.contains(&b's');
    let found =
        is_wanted.then(|| pattern::preserving_last(editor, |editor| editor.attempt(|editor| edits(editor, line))));
    let Some(Ok(Some(mut edits))) = found else {
        editor.window_mut().cursor = cursor;
        return render::redraw(editor);
    };
    let (original, was_modified) = (editor.text().clone(), editor.option(opt::MODIFIED));
    edits.fit(&original);
    let inverse = editor.buffer_mut().text.apply(&edits);
    let changes_text = edits.iter().zip(inverse.iter()).any(|(new, old)| new.text != old.text);
    editor.buffer_mut().options.store(opt::MODIFIED, was_modified || changes_text);
    let spans = inverse.iter().map(|edit| edit.start..edit.end).collect();
    let cursors: Vec<_> =
        editor.windows.showing(buffer).map(|window| (window.id, window.cursor, window.view.for_new_window())).collect();
    let text = editor.text().clone();
    editor
        .windows
        .iter_mut()
        .filter(|window| window.buffer == buffer)
        .for_each(|window| window.cursor = text.clamp(window.cursor));
    let (namespace, group) = (extmark::namespace(editor, "nerve.inccommand"), highlight::group(editor, "Substitute"));
    render::set_provider(editor, namespace, Some(Rc::new(Painter { buffer, group, spans })));
    render::invalidate_buffer(editor, buffer);
    editor.with_text_locked(render::redraw);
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
