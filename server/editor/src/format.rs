//! Wrapping text at 'textwidth': `gq`, and while typing.

use crate::{
    DisplayColumn, Editor, Position, Result, comment::Leaders, edit, indent, normal::operator::join, opt, pattern,
    script, view,
};
use nerve_text::character;
use std::ops::Range;

/// 'textwidth', or what 'wrapmargin' leaves of the window; 0 for no limit.
pub fn width(editor: &mut Editor) -> usize {
    match (editor.size_option(opt::TEXTWIDTH), editor.size_option(opt::WRAPMARGIN)) {
        (0, margin @ 1..) => view::text_width(editor, editor.window_id()).saturating_sub(margin),
        (width, _) => width,
    }
}

/// Lets 'formatexpr' format `lines`; false if there is none or it declines. `typed` is the character being inserted.
pub fn by_expression(editor: &mut Editor, lines: Range<usize>, typed: Option<&[u8]>) -> Result<bool> {
    let expression = editor.option(opt::FORMATEXPR);
    if expression.is_empty() {
        return Ok(false);
    }
    editor.set_vim_variable("lnum", lines.start + 1);
    editor.set_vim_variable("count", lines.len());
    editor.set_vim_variable("char", typed.unwrap_or_default());
    Ok(script::evaluate(editor, &*expression)?.to_number()? == 0)
}

/// How the lines of a paragraph start.
struct Wrapping {
    leaders: Option<Leaders>,
    width: usize,
    /// The indent of the lines after the first, where it is not that of the line before.
    hanging: Option<usize>,
}

impl Wrapping {
    fn leader_length(&self, line: &[u8]) -> usize {
        self.leaders
            .as_ref()
            .and_then(|leaders| leaders.find(line))
            .map_or(character::indent_length(line), |leader| leader.length)
    }

    /// The blanks at which `line`, of which the first `end` bytes count, is broken.
    fn find_break(&self, editor: &Editor, line: &[u8], end: usize) -> Option<Range<usize>> {
        let (start, flags) = (self.leader_length(line), editor.option(opt::FORMATOPTIONS));
        let limit = character::column_at(line, DisplayColumn(self.width), editor.buffer().tabstop()).0;
        let is_wide = |at: usize| character::start_of(line, at) == at && character::first(&line[at..]) > '\u{ff}';
        let is_break = |&at: &usize| {
            let is_gap = character::is_blank(line[at]) && !character::is_blank(line[at - 1]);
            let follows_letter = at >= 2 && character::is_blank(line[at - 2]);
            (is_gap && !(flags.contains('1') && follows_letter))
                || (flags.contains('m') && is_wide(at) && !character::is_blank(line[at - 1]))
        };
        let at = (start + 1..(limit + 1).min(end))
            .rfind(is_break)
            .or_else(|| ((start + 1).max(limit)..end).find(is_break))?;
        Some(at + usize::from(flags.contains('w') && line[at] == b' ')..at + character::indent_length(&line[at..]))
    }

    /// Breaks `line` until the text before byte `end`, and `extra` more cells, fit. Returns the line that `end` is in.
    fn wrap(&mut self, editor: &mut Editor, mut line: usize, mut end: usize, extra: usize) -> Result<usize> {
        let style = indent::Style::of(editor);
        loop {
            editor.check_interrupt()?;
            let text = editor.text().line(line);
            let fits =
                character::column_at(text, DisplayColumn(self.width.saturating_sub(extra)), style.tabstop).0 >= end;
            let Some(gap) = self.find_break(editor, text, end).filter(|_| !fits) else { return Ok(line) };
            let continued = self.leaders.as_ref().and_then(|leaders| leaders.continuation(text, false, style.tabstop));
            let own = if editor.option(opt::AUTOINDENT) || editor.option(opt::SMARTINDENT) {
                style.width_of(text)
            } else {
                0
            };
            let start =
                continued.unwrap_or_else(|| style.blanks(0, self.hanging.or(list_indent(editor, text)).unwrap_or(own)));
            self.hanging = None;
            edit::replace(
                editor,
                Position::new(line, gap.start),
                Position::new(line, gap.end.min(end)),
                &[b"\n", &start[..]].concat(),
            )?;
            (line, end) = (line + 1, start.len() + end.saturating_sub(gap.end));
        }
    }
}

/// With the `n` flag, the width of the list marker that starts `line`.
fn list_indent(editor: &Editor, line: &[u8]) -> Option<usize> {
    let source = editor.option(opt::FORMATOPTIONS).contains('n').then(|| editor.option(opt::FORMATLISTPAT))?;
    let marker = nerve_pattern::Pattern::new(source.as_bytes(), Default::default()).ok()?;
    let end = marker.find(line, 0, &pattern::context(editor, editor.buffer_id())).ok()??.end();
    (end < line.len()).then(|| character::display_column(line, end, editor.buffer().tabstop()).0)
}

/// Formats lines as `gq` does, and returns the last of them. The cursor stays with its text.
pub fn lines(editor: &mut Editor, lines: Range<usize>) -> Result<usize> {
    let (flags, style) = (editor.option(opt::FORMATOPTIONS), indent::Style::of(editor));
    let width = match width(editor) {
        0 => (view::text_width(editor, editor.window_id()).max(2) - 1).min(79),
        width => width,
    };
    let mut wrapping = Wrapping { leaders: flags.contains('q').then(|| Leaders::of(editor)), width, hanging: None };
    let (mut line, mut left) = (lines.start, lines.len());
    let is_text = |wrapping: &Wrapping, text: &[u8]| {
        wrapping.leader_length(text) < text.len()
            && !wrapping
                .leaders
                .as_ref()
                .and_then(|leaders| leaders.find(text))
                .is_some_and(|leader| leader.part.is_end())
    };
    let mut is_first = true;
    loop {
        left -= 1;
        if is_text(&wrapping, editor.text().line(line)) {
            if std::mem::replace(&mut is_first, false) {
                indent::set(editor, line, style.width_of(editor.text().line(line)))?;
            }
            let (text, next) = (editor.text().line(line), editor.text().line(line + 1));
            let goes_on = left > 0
                && is_text(&wrapping, next)
                && wrapping.leaders.as_ref().is_none_or(|leaders| leaders.continues(text, next))
                && list_indent(editor, next).is_none()
                && (!flags.contains('w') || text.ends_with(b" "));
            let hanging = (goes_on && flags.contains('2')).then(|| style.width_of(next));
            wrapping.hanging = wrapping.hanging.or(hanging);
            line = wrapping.wrap(editor, line, text.trim_ascii_end().len(), 0)?;
            if goes_on {
                let (text, next) = (editor.text().line(line), editor.text().line(line + 1));
                let skipped = wrapping.leader_length(next);
                edit::replace(
                    editor,
                    Position::new(line, text.len()),
                    Position::new(line + 1, skipped),
                    join::gap(editor, text, &next[skipped..]),
                )?;
                continue;
            }
        }
        if left == 0 {
            return Ok(line);
        }
        (line, is_first, wrapping.hanging) = (line + 1, true, None);
    }
}

/// Breaks the cursor's line if `typed`, inserted at the cursor, would pass the limit.
pub fn before_typing(editor: &mut Editor, typed: &[u8], was_long: bool) -> Result<()> {
    let (width, flags, cursor) = (width(editor), editor.option(opt::FORMATOPTIONS), editor.cursor());
    if width == 0 || character::is_blank(typed[0]) || editor.option(opt::PASTE) || (was_long && flags.contains('l')) {
        return Ok(());
    }
    let leaders = flags.contains('c').then(|| Leaders::of(editor));
    let is_comment = leaders.as_ref().is_some_and(|leaders| leaders.find(editor.cursor_line()).is_some());
    let passes = crate::normal::cursor::cells(editor, cursor).0.0 + character::width(typed) > width;
    if !passes
        || !(is_comment || flags.contains('t'))
        || by_expression(editor, cursor.line..cursor.line + 1, Some(typed))?
    {
        return Ok(());
    }
    Wrapping { leaders, width, hanging: None }
        .wrap(editor, cursor.line, cursor.column, character::width(typed))
        .map(drop)
}
