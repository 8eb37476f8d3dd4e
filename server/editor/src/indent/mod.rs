//! Indents: measuring, making and computing them.

mod c_like;
mod lisp;
pub mod stops;

use crate::{Editor, Edits, Position, Result, edit, input::Key, opt, option, script};
pub use c_like::indent_of as c_indent;
pub use lisp::indent_of as lisp_indent;
use nerve_text::character;

/// The widest indent that is made.
pub const MAX_WIDTH: usize = 1 << 20;

/// The current buffer's settings for white space.
#[derive(Clone, Copy)]
pub struct Style {
    pub tabs: stops::TabStops,
    pub shiftwidth: usize,
    pub uses_spaces: bool,
    /// Whether a shift goes from one tab stop to the next, as it does with 'vartabstop' and no 'shiftwidth'.
    shifts_by_stops: bool,
    /// 'preserveindent'
    preserves: bool,
}

impl Style {
    pub fn of(editor: &Editor) -> Self {
        let tabs = editor.buffer().tabs();
        let shiftwidth = Some(editor.size_option(opt::SHIFTWIDTH)).filter(|&width| width > 0);
        Self {
            tabs,
            shiftwidth: shiftwidth.unwrap_or(tabs.after(0)),
            uses_spaces: editor.option(opt::EXPANDTAB),
            shifts_by_stops: shiftwidth.is_none() && tabs != tabs.after(0).into(),
            preserves: editor.option(opt::PRESERVEINDENT),
        }
    }

    pub fn width_of(&self, line: &[u8]) -> usize {
        stops::display_column(line, character::indent_length(line), self.tabs).0
    }

    /// White space that fills the cells from `start` up to `end`.
    pub fn blanks(&self, start: usize, end: usize) -> Vec<u8> {
        let end = end.clamp(start, start + MAX_WIDTH);
        let (mut blanks, mut cell) = (Vec::new(), start);
        while !self.uses_spaces && self.tabs.after(cell) <= end {
            blanks.push(b'\t');
            cell = self.tabs.after(cell);
        }
        blanks.resize(blanks.len() + end - cell, b' ');
        blanks
    }

    /// `width` after `times` shifts; with `rounds`, at a multiple of 'shiftwidth'.
    pub fn shifted(&self, width: usize, is_left: bool, times: usize, rounds: bool) -> usize {
        if self.shifts_by_stops {
            let (stop, _) = self.tabs.around(width);
            let step = |cell, _| if is_left { self.tabs.before(cell) } else { self.tabs.after(cell) };
            let times = times.min(MAX_WIDTH);
            return if rounds { (0..times).fold(width, step) } else { (0..times).fold(stop, step) + width - stop };
        }
        let amount = times.saturating_mul(self.shiftwidth);
        match (is_left, rounds) {
            (true, true) => width.next_multiple_of(self.shiftwidth).saturating_sub(amount),
            (true, false) => width.saturating_sub(amount),
            (false, true) => (width - width % self.shiftwidth).saturating_add(amount),
            (false, false) => width.saturating_add(amount),
        }
    }

    /// Adds the edit that gives `text`, which is line `line`, an indent of `width`, unless it has just that.
    pub fn push_change(&self, edits: &mut Edits, line: usize, text: &[u8], width: usize) {
        let old = &text[..character::indent_length(text)];
        let (kept, cell) =
            stops::column_at(if self.preserves { old } else { b"" }, crate::DisplayColumn(width), self.tabs);
        let new = [&old[..kept], &self.blanks(cell.0, width)].concat();
        if old != new {
            edits.push(Position::line_start(line), Position::new(line, old.len()), &new);
        }
    }
}

/// Sets a line's indent. A cursor in that line stays with its text.
pub fn set(editor: &mut Editor, line: usize, width: usize) -> Result<()> {
    let (mut edits, text, cursor) = (Edits::new(), editor.text().line(line), editor.cursor());
    Style::of(editor).push_change(&mut edits, line, text, width);
    let Some((old, new)) = edits.iter().next().map(|edit| (edit.end.column, edit.text.len())) else { return Ok(()) };
    edit::apply(editor, editor.buffer_id(), edits)?;
    if cursor.line == line {
        editor.set_cursor(cursor.with_column(if cursor.column >= old {
            cursor.column - old + new
        } else {
            cursor.column.min(new)
        }));
    }
    Ok(())
}

/// Whether lines that start with `#` stay in the first column.
pub fn keeps_directives_left(editor: &Editor) -> bool {
    if editor.option(opt::CINDENT) {
        !c_like::has_hash_comments(editor) && option::has_item(&editor.option(opt::CINKEYS), "0#")
    } else {
        editor.option(opt::SMARTINDENT)
    }
}

/// Whether 'indentexpr', 'cindent' or 'lisp' sets the indent while typing.
pub fn is_automatic(editor: &Editor) -> bool {
    !editor.option(opt::PASTE)
        && (editor.option(opt::CINDENT) || editor.option(opt::LISP) || !editor.option(opt::INDENTEXPR).is_empty())
}

/// The indent that `=` gives a line; none to leave it.
pub fn computed(editor: &mut Editor, line: usize) -> Result<Option<usize>> {
    let expression = editor.option(opt::INDENTEXPR);
    if expression.is_empty() || (editor.option(opt::LISP) && &*editor.option(opt::LISPOPTIONS) != "expr:1") {
        return Ok(if editor.option(opt::LISP) { Some(lisp_indent(editor, line)) } else { c_indent(editor, line) });
    }
    let (cursor, wanted_column) = (editor.cursor(), editor.window().wanted_column);
    editor.set_cursor(if cursor.line == line { cursor } else { Position::line_start(line) });
    editor.set_vim_variable("lnum", line + 1);
    let origin = editor.options.origin(opt::INDENTEXPR.id).unwrap_or_default();
    let value = editor
        .with_text_locked(|editor| script::within(editor, origin, |editor| script::evaluate(editor, &*expression)));
    editor.set_cursor(cursor);
    editor.window_mut().wanted_column = wanted_column;
    Ok(value?.to_number()?.try_into().ok())
}

/// Gives a line its automatic indent, if there is such; returns whether there is.
pub fn fix(editor: &mut Editor, line: usize) -> Result<bool> {
    if !is_automatic(editor) {
        return Ok(false);
    }
    let width = computed(editor, line);
    editor.or_report(width).flatten().map_or(Ok(()), |width| set(editor, line, width)).map(|()| true)
}

/// As [`fix`], for a line that was just opened, if 'indentkeys' asks for that.
pub fn fix_opened(editor: &mut Editor, line: usize, is_above: bool) -> Result<bool> {
    let is_wanted = match editor.option(opt::LISP) {
        true => editor.option(opt::AUTOINDENT),
        false => option::has_item(&trigger_keys(editor), if is_above { "O" } else { "o" }),
    };
    if is_wanted { fix(editor, line) } else { Ok(false) }
}

fn trigger_keys(editor: &Editor) -> option::Text {
    editor.option(if editor.option(opt::INDENTEXPR).is_empty() { opt::CINKEYS } else { opt::INDENTKEYS })
}

/// When a key of 'indentkeys' has its effect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// `!`: in place of inserting it.
    Instead,
    /// `*`
    Before,
    After,
}

/// Whether typing `key` sets the indent. For [`Trigger::After`] it is in the line already.
pub fn is_triggered(editor: &Editor, key: Key, when: Trigger) -> bool {
    let Some(typed) = key.as_char().filter(|_| is_automatic(editor)) else { return false };
    if editor.option(opt::LISP) && !editor.option(opt::CINDENT) && editor.option(opt::INDENTEXPR).is_empty() {
        return false;
    }
    let keys = trigger_keys(editor);
    let before = editor.cursor_line()[..editor.cursor().column].trim_ascii_start();
    option::items(&keys).any(|item| {
        let (own, item) = match item.split_at_checked(1).filter(|_| item.len() > 1) {
            Some(("!", rest)) => (Trigger::Instead, rest),
            Some(("*", rest)) => (Trigger::Before, rest),
            _ => (Trigger::After, &*item),
        };
        let (must_be_first, item) =
            item.strip_prefix('0').filter(|rest| !rest.is_empty()).map_or((false, item), |rest| (true, rest));
        let (matches, length) = match item.as_bytes() {
            [b'=', b'~', word @ ..] => (before.to_ascii_lowercase().ends_with(&word.to_ascii_lowercase()), word.len()),
            [b'=', word @ ..] if !word.is_empty() => (before.ends_with(word), word.len()),
            [b'^', letter] => (typed == (letter & 0x1f) as char, 1),
            [b'<', literal, b'>'] => (typed == *literal as char, 1),
            b"e" => (before == b"else", 4),
            b"o" | b"O" => (false, 0),
            b":" => (typed == ':' && (before.starts_with(b"case") || !before.contains(&b' ')), 1),
            _ => (crate::input::notation::parse(item.as_bytes()) == [key], 1),
        };
        own == when && matches && (!must_be_first || before.len() == if when == Trigger::After { length } else { 0 })
    })
}
