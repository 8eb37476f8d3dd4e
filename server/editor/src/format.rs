//! Wrapping text at 'textwidth': `gq`, and while typing.

use crate::{
    DisplayColumn, Editor, Position, Result,
    comment::Leaders,
    edit, indent,
    indent::stops,
    mode::Mode,
    normal::{cursor, operator::join},
    opt,
    option::Text,
    pattern, script, view,
};
use nerve_text::character;
use std::ops::Range;

/// With the `m` flag, no line starts with one of these,
const CLOSING: &str = "!%),:;>?]}’”†‡…‰‱‼⁇⁈⁉℃℉、。〉》」』】〕〗〙〛！），．：；？］｝";
/// and none ends with one of these.
const OPENING: &str = "(<[`{‘“〈《「『【〔〖〘〚（［｛";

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
    let origin = editor.options.origin(opt::FORMATEXPR.id).unwrap_or_default();
    Ok(script::within(editor, origin, |editor| script::evaluate(editor, &*expression))?.to_number()? == 0)
}

/// Where paragraphs end, where their lines break, and how those start.
struct Wrapping {
    flags: Text,
    leaders: Option<Leaders>,
    width: usize,
    /// The indent of the lines after the first, where it is not that of the line before.
    hanging: Option<usize>,
    /// No line is broken before this place.
    earliest: Position,
}

impl Wrapping {
    /// `comment_flag` is the flag of 'formatoptions' that makes comment leaders count.
    fn new(editor: &mut Editor, comment_flag: char) -> Self {
        let flags = editor.option(opt::FORMATOPTIONS);
        let width = match width(editor) {
            0 => (view::text_width(editor, editor.window_id()).max(2) - 1).min(79),
            width => width,
        };
        let leaders = flags.contains(comment_flag).then(|| Leaders::of(editor));
        Self { flags, leaders, width, hanging: None, earliest: Position::default() }
    }

    fn leader_length(&self, line: &[u8]) -> usize {
        let leader = self.leaders.as_ref().and_then(|leaders| leaders.find(line));
        leader.map_or(character::indent_length(line), |leader| leader.length)
    }

    /// Whether `line` is part of a paragraph.
    fn is_text(&self, editor: &Editor, line: &[u8]) -> bool {
        self.leader_length(line) < line.len()
            && !self.leaders.as_ref().and_then(|leaders| leaders.find(line)).is_some_and(|leader| leader.part.is_end())
            && !crate::normal::motion::prose::starts_section(editor, line)
    }

    /// Whether the paragraph of line `line` goes on in the next.
    fn goes_on(&self, editor: &Editor, line: usize) -> bool {
        let (text, Some(next)) = (editor.text().line(line), editor.text().get_line(line + 1)) else { return false };
        self.is_text(editor, text)
            && self.is_text(editor, next)
            && self.leaders.as_ref().is_none_or(|leaders| leaders.continues(text, next))
            && self.list_indent(editor, next).is_none()
            && (!self.flags.contains('w') || text.ends_with(b" "))
    }

    /// With the `n` flag, the cell at which the list marker ends that starts the text of `line`.
    fn list_indent(&self, editor: &Editor, line: &[u8]) -> Option<usize> {
        let source = self.flags.contains('n').then(|| editor.option(opt::FORMATLISTPAT))?;
        let marker = pattern::compile(editor, source.as_bytes(), pattern::Case::Sensitive).ok()?;
        let skipped = self.leaders.as_ref().and_then(|leaders| leaders.find(line)).map_or(0, |leader| leader.length);
        let end =
            skipped + marker.find(&line[skipped..], 0, &pattern::context(editor, editor.buffer_id())).ok()??.end();
        (end < line.len()).then(|| stops::display_column(line, end, editor.buffer().tabs()).0)
    }

    /// The column at or after `start` at which `line` is broken.
    fn find_break(&self, editor: &Editor, line: &[u8], start: usize) -> Option<usize> {
        let has = |flag| self.flags.contains(flag);
        let limit = stops::column_at(line, DisplayColumn(self.width), editor.buffer().tabs()).0;
        let is_between_wide = |at: usize| {
            let (before, after) =
                (character::first(&line[character::previous(line, at)..]), character::first(&line[at..]));
            character::start_of(line, at) == at
                && before.max(after) > '\u{ff}'
                && !CLOSING.contains(after)
                && !OPENING.contains(before)
        };
        let is_break = |&at: &usize| match (character::is_blank(line[at - 1]), character::is_blank(line[at])) {
            (true, _) => false,
            (false, true) => {
                let follows_letter = at >= 2 && character::is_blank(line[at - 2]);
                let follows_period = line[at - 1] == b'.' && character::indent_length(&line[at..]) < 2;
                !((has('1') && follows_letter) || (has('p') && follows_period))
            }
            (false, false) => has('m') && is_between_wide(at),
        };
        // One closing mark may hang over the margin.
        let hangs = has('m')
            && !has(']')
            && line.get(limit).is_some_and(|byte| !byte.is_ascii())
            && CLOSING.contains(character::first(&line[limit..]));
        let limit = if hangs { character::next(line, limit) } else { limit };
        if limit == line.len() {
            return None;
        }
        (start..=limit).rfind(is_break).or_else(|| (start.max(limit)..line.len()).find(is_break))
    }

    /// What starts the line after `text`, which is the part of a line before its break.
    fn line_start(&mut self, editor: &Editor, whole: &[u8], text: &[u8]) -> Vec<u8> {
        let style = indent::Style::of(editor);
        let hanging = self.hanging.take().or(self.list_indent(editor, whole));
        let Some(mut leader) = self.leaders.as_ref().and_then(|leaders| leaders.continuation(text, false, style.tabs))
        else {
            let keeps = editor.option(opt::AUTOINDENT) || editor.option(opt::SMARTINDENT);
            return style.blanks(0, hanging.unwrap_or(if keeps { style.width_of(text) } else { 0 }));
        };
        let width = stops::display_column(&leader, leader.len(), style.tabs).0;
        leader.resize(leader.len() + hanging.unwrap_or(0).saturating_sub(width), b' ');
        leader
    }

    /// Breaks `line` until the text before byte `end`, with `typed` after it, fits. Returns the line that `end` is in.
    fn wrap(&mut self, editor: &mut Editor, mut line: usize, mut end: usize, typed: &[u8]) -> Result<usize> {
        loop {
            editor.check_interrupt()?;
            let text = editor.text().line(line);
            let counted = if typed.is_empty() {
                text[..end].into()
            } else {
                std::borrow::Cow::from([&text[..end], typed].concat())
            };
            let earliest = if self.earliest.line == line { self.earliest.column } else { 0 };
            let found = self.find_break(editor, &counted, (self.leader_length(text) + 1).max(earliest));
            let Some(at) = found.filter(|&at| at <= end) else { return Ok(line) };
            let blanks_end = at + character::indent_length(&text[at..]);
            let gap_end = if editor.option(opt::AUTOINDENT) { blanks_end } else { blanks_end.min(end) };
            let gap_start = if self.flags.contains('w') { blanks_end.min(end) } else { at };
            let is_list = self.hanging.is_some() || self.list_indent(editor, text).is_some();
            let start = self.line_start(editor, text, &text[..at]);
            let was_at_end = editor.cursor() == Position::new(line, end) && !typed.is_empty();
            edit::replace(
                editor,
                Position::new(line, gap_start),
                Position::new(line, gap_end),
                &[b"\n", &start[..]].concat(),
            )?;
            (line, end) = (line + 1, start.len() + end.saturating_sub(gap_end));
            if was_at_end {
                editor.set_cursor(Position::new(line, end));
            }
            let length = editor.text().line(line).len();
            if !is_list && indent::fix_opened(editor, line, false)? {
                end = (end + editor.text().line(line).len()).saturating_sub(length);
            }
        }
    }

    fn format(&mut self, editor: &mut Editor, lines: Range<usize>) -> Result<usize> {
        let (mut line, mut left, mut is_first) = (lines.start, lines.len(), true);
        let style = indent::Style::of(editor);
        loop {
            left -= 1;
            if self.is_text(editor, editor.text().line(line)) {
                if std::mem::take(&mut is_first) && (line == lines.start || !indent::fix(editor, line)?) {
                    indent::set(editor, line, style.width_of(editor.text().line(line)))?;
                }
                let goes_on = left > 0 && self.goes_on(editor, line);
                let (text, next) = (editor.text().line(line), editor.text().line(line + 1));
                let second = || stops::display_column(next, self.leader_length(next), style.tabs).0;
                self.hanging = self.hanging.or((goes_on && self.flags.contains('2')).then(second));
                line = self.wrap(editor, line, text.trim_ascii_end().len(), b"")?;
                if goes_on {
                    let (text, next) = (editor.text().line(line), editor.text().line(line + 1));
                    let skipped = self.leader_length(next);
                    let gap = join::gap(editor, text, &next[skipped..]);
                    edit::replace(editor, Position::new(line, text.len()), Position::new(line + 1, skipped), gap)?;
                    continue;
                }
            }
            if left == 0 {
                return Ok(line);
            }
            (line, is_first, self.hanging) = (line + 1, true, None);
        }
    }
}

/// Formats lines as `gq` does, and returns the last of them. The cursor stays with its text.
pub fn lines(editor: &mut Editor, lines: Range<usize>) -> Result<usize> {
    Wrapping::new(editor, 'q').format(editor, lines)
}

/// Whether every change formats its paragraph: the `a` flag.
pub fn is_automatic(editor: &Editor) -> bool {
    editor.option(opt::FORMATOPTIONS).contains('a') && !editor.option(opt::PASTE)
}

/// With the `a` flag, formats the cursor's paragraph from the line above the cursor on.
pub fn after_change(editor: &mut Editor) -> Result<()> {
    if !is_automatic(editor) {
        return Ok(());
    }
    let (mut wrapping, here) = (Wrapping::new(editor, 'q'), editor.cursor());
    let (line, has) = (editor.cursor_line(), |flag| wrapping.flags.contains(flag));
    // More text may follow a blank that was just typed, so that stays at the end of its line.
    let is_unfinished = matches!(editor.mode, Mode::Typing(_))
        && here.column == line.len()
        && line.iter().rev().take(1 + usize::from(has('1'))).any(|&byte| character::is_blank(byte));
    if is_unfinished || (has('c') && !has('t') && Leaders::of(editor).find(line).is_none()) {
        return Ok(());
    }
    let first = here.line - usize::from(here.line > 0 && wrapping.goes_on(editor, here.line - 1));
    let last = (here.line..).find(|&line| !wrapping.goes_on(editor, line)).unwrap_or(here.line);
    wrapping.format(editor, first..last + 1)?;
    cursor::settle(editor);
    Ok(())
}

/// Breaks the cursor's line if `typed`, inserted at the cursor, would pass the limit. Typing began at `start`, and
/// `was_long` says that the line was beyond the limit then.
pub fn before_typing(editor: &mut Editor, typed: &[u8], start: Position, was_long: bool) -> Result<()> {
    let (width, cursor) = (width(editor), editor.cursor());
    if width == 0
        || character::is_blank(typed[0])
        || cursor::cells(editor, cursor).0.0 + character::width(typed) <= width
    {
        return Ok(());
    }
    let mut wrapping = Wrapping::new(editor, 'c');
    let (line, has) = (editor.cursor_line(), |flag| wrapping.flags.contains(flag));
    let typed_blank = (start.column..cursor.column).find(|&at| character::is_blank(line[at]));
    let is_late = typed_blank.is_none_or(|at| cursor::cells(editor, cursor.with_column(at)).0.0 > width);
    if editor.option(opt::PASTE) || (start.line == cursor.line && ((has('l') && was_long) || (has('b') && is_late))) {
        return Ok(());
    }
    let is_comment = wrapping.leaders.as_ref().is_some_and(|leaders| leaders.find(line).is_some());
    let (wraps, only_typed) = (is_comment || has('t'), has('v') || has('b'));
    if !wraps || by_expression(editor, cursor.line..cursor.line + 1, Some(typed))? {
        return Ok(());
    }
    wrapping.earliest = if only_typed { start } else { Position::default() };
    let cursor = editor.cursor();
    wrapping.wrap(editor, cursor.line, cursor.column, typed).map(drop)
}
