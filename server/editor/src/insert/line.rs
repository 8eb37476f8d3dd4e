//! New lines and their indent.

use super::{Entry, begin_change, record, session};
use crate::{
    Editor, Position, Result, comment, edit, indent,
    indent::stops,
    input::Key,
    mode::{Mode, Typing},
    normal::motion::bracket::Search,
    opt, option,
};
use bstr::ByteSlice;
use nerve_text::character;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Above,
    Below,
    /// The text after the cursor moves to the new line.
    AtCursor,
}

fn uses_smart_indent(editor: &Editor) -> bool {
    editor.option(opt::SMARTINDENT) && !editor.option(opt::PASTE) && !indent::is_automatic(editor)
}

/// The indent of the line on which the parentheses that end `line` open; else its own.
fn statement_start(editor: &Editor, line: usize, code: &[u8]) -> usize {
    let closing = code.ends_with(b")").then(|| Position::new(line, code.len() - 1));
    closing
        .and_then(|closing| Search::new('(', ')', false).find(editor.text(), closing))
        .map_or(line, |opening| opening.line)
}

/// For 'smartindent': the indent to start from, whether to add a shift, and whether a `{` takes that back.
fn smart_indent(editor: &Editor, before: &[u8], is_above: bool) -> (usize, bool, bool) {
    let (style, text, line) = (indent::Style::of(editor), editor.text(), editor.cursor().line);
    if is_above {
        let closes = before.trim_ascii_start().starts_with(b"}");
        return (style.width_of(before), closes, !closes);
    }
    let line = (0..=line).rfind(|&line| !text.line(line).starts_with(b"#")).unwrap_or(line);
    let code = if line == editor.cursor().line { before } else { text.line(line) }.trim_ascii_end();
    let opens = code.ends_with(b"{");
    let start = statement_start(editor, line, code.strip_suffix(b"{").unwrap_or(code).trim_ascii_end());
    let first_word = text
        .line(start)
        .trim_ascii_start()
        .split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_')
        .next()
        .unwrap_or_default();
    let has_body = !code.ends_with(b";")
        && !code.ends_with(b"}")
        && option::has_item(&editor.option(opt::CINWORDS), &first_word.to_str_lossy());
    (style.width_of(if start == editor.cursor().line { before } else { text.line(start) }), opens || has_body, !opens)
}

/// Makes a new line with its indent and comment leader, puts the cursor there, and says how typing goes on.
pub fn open_line(editor: &mut Editor, opening: Opening) -> Result<Entry> {
    let restored = if opening == Opening::AtCursor { session(editor).removed_indent.take() } else { None };
    let (here, style, line) = (editor.cursor(), indent::Style::of(editor), editor.cursor_line());
    let (before, after) = line.split_at(if opening == Opening::AtCursor { here.column } else { line.len() });
    let is_pasting = editor.option(opt::PASTE);
    let continues_comment =
        !is_pasting && editor.option(opt::FORMATOPTIONS).contains(if opening == Opening::AtCursor { 'r' } else { 'o' });
    let leaders = continues_comment.then(|| comment::Leaders::of(editor));
    let follows_code =
        editor.option(opt::CINDENT) && opening != Opening::Above && !editor.option(opt::FORMATOPTIONS).contains('/');
    let leader = leaders.as_ref().and_then(|leaders| {
        let after_code = || leaders.continuation_after_code(before, style.tabs).filter(|_| follows_code);
        leaders.continuation(before, opening == Opening::Above, style.tabs).or_else(after_code)
    });
    let is_smart = uses_smart_indent(editor) && leader.is_none();
    let keeps_indent = (editor.option(opt::AUTOINDENT) && !is_pasting) || is_smart;
    let (width, shifts, may_dedent) = if is_smart {
        smart_indent(editor, before, opening == Opening::Above)
    } else {
        (restored.unwrap_or(style.width_of(before)), false, false)
    };
    let follows_comment =
        leaders.as_ref().and_then(|leaders| leaders.find(before)).is_some_and(|leader| leader.part.is_end());
    let width = if shifts {
        style.shifted(width, false, 1, editor.option(opt::SHIFTROUND))
    } else {
        width.saturating_sub(usize::from(follows_comment))
    };
    let has_leader = leader.is_some();
    let start = leader.unwrap_or_else(|| match keeps_indent {
        true if editor.option(opt::COPYINDENT) && !shifts => before[..character::indent_length(before)].into(),
        true => style.blanks(0, width),
        false => Vec::new(),
    });
    let new_line = here.line + usize::from(opening != Opening::Above);
    if opening == Opening::AtCursor {
        let skipped = if keeps_indent || has_leader { character::indent_length(after) } else { 0 };
        let trimmed = before.trim_end_with(|c| c == ' ' || c == '\t').len();
        let cut = if session(editor).entry.has_auto_indent { trimmed } else { here.column };
        edit::replace(
            editor,
            here.with_column(cut),
            here.with_column(here.column + skipped),
            &[b"\n", &start[..]].concat(),
        )?;
    } else {
        edit::insert(editor, Position::line_start(new_line), &[&start[..], b"\n"].concat())?;
    }
    editor.set_cursor(Position::new(new_line, start.len()));
    let is_computed = indent::fix_opened(editor, new_line, opening == Opening::Above)?;
    if is_computed && !has_leader {
        editor.set_cursor(Position::new(new_line, character::indent_length(editor.cursor_line())));
    }
    let has_auto_indent = keeps_indent || has_leader || is_computed;
    Ok(Entry {
        has_auto_indent,
        may_smart_indent: is_smart,
        may_dedent: may_dedent && (shifts || opening == Opening::Above),
        ..Entry::default()
    })
}

/// Enter
pub(crate) fn break_line(editor: &mut Editor) -> Result<()> {
    begin_change(editor)?;
    record(editor, &[Key::NEWLINE]);
    let (here, length) = (editor.cursor(), editor.cursor_line().len());
    if editor.mode == Mode::Typing(Typing::VirtualReplace) && here.line < editor.text().last_line() {
        return replace_into_next_line(editor);
    }
    let old = editor.cursor_line()[here.column..].to_vec();
    if editor.mode == Mode::Typing(Typing::VirtualReplace) {
        edit::replace(editor, here, here.with_column(length), b"")?;
    }
    let Entry { has_auto_indent, may_smart_indent, may_dedent, .. } = open_line(editor, Opening::AtCursor)?;
    if editor.mode != Mode::Typing(Typing::Insert) {
        // Backspace takes away the indent, and with the line break brings back what that took from the old line.
        let (indent, moved) = editor.cursor_line().split_at(editor.cursor().column);
        let (lost, added) = (old[..old.len().saturating_sub(moved.len())].to_vec(), character::count(indent));
        session(editor).replaced.extend([lost].into_iter().chain(vec![Vec::new(); added]));
    }
    let entry = &mut session(editor).entry;
    *entry = Entry { has_auto_indent, may_smart_indent, may_dedent, ..*entry };
    Ok(())
}

/// Enter in Virtual Replace mode: the rest of the line goes, and typing goes on over the next one.
fn replace_into_next_line(editor: &mut Editor) -> Result<()> {
    let (here, line) = (editor.cursor(), editor.cursor_line());
    let kept = if editor.option(opt::AUTOINDENT) { character::indent_length(&line[..here.column]) } else { 0 };
    let (indent, old, next) =
        (line[..kept].to_vec(), [&line[here.column..], b"\n"].concat(), Position::line_start(here.line + 1));
    session(editor).replaced.push(old);
    edit::replace(editor, here, next, b"\n")?;
    editor.set_cursor(next);
    indent.chunks(1).try_for_each(|blank| super::text::place(editor, blank))
}

/// What 'smartindent' does when `typed` is about to start a new line.
pub(super) fn smart_indent_for(editor: &mut Editor, typed: u8) -> Result<()> {
    let entry = session(editor).entry;
    let (here, style) = (editor.cursor(), indent::Style::of(editor));
    if !matches!(typed, b'}' | b'{' | b'#')
        || !uses_smart_indent(editor)
        || here.column > character::indent_length(editor.cursor_line())
    {
        return Ok(());
    }
    let own = style.width_of(editor.cursor_line());
    let width = match (typed, Search::new('{', '}', false).find(editor.text(), here)) {
        (b'#', _) => 0,
        (b'}', Some(opening)) => {
            let code = editor.text().line(opening.line)[..opening.column].trim_ascii_end();
            style.width_of(editor.text().line(statement_start(editor, opening.line, code)))
        }
        (b'{', _) if entry.may_dedent => style.shifted(own, true, 1, false),
        _ => return Ok(()),
    };
    if entry.may_smart_indent || typed != b'{' { indent::set(editor, here.line, width) } else { Ok(()) }
}

/// CTRL-T and CTRL-D. `0` or `^` before CTRL-D removes the whole indent.
pub(super) fn shift(editor: &mut Editor, key: Key) -> Result<()> {
    begin_change(editor)?;
    let (here, style, is_left) = (editor.cursor(), indent::Style::of(editor), key == crate::input::ctrl('d'));
    let removes_all = is_left && here.column > 0 && matches!(session(editor).keys.last(), Some(Key::Char('0' | '^')));
    if removes_all && session(editor).keys.last() == Some(&Key::Char('^')) {
        session(editor).removed_indent = Some(style.width_of(editor.cursor_line()));
    }
    record(editor, &[key]);
    if removes_all {
        edit::replace(editor, here.with_column(here.column - 1), here, b"")?;
        editor.set_cursor(here.with_column(here.column - 1));
    }
    let (here, old) = (editor.cursor(), style.width_of(editor.cursor_line()));
    let width = if removes_all { 0 } else { style.shifted(old, is_left, 1, true) };
    let (cell, length) =
        (crate::normal::cursor::cells(editor, here).0.0, character::indent_length(editor.cursor_line()));
    edit::undo::touch(editor)?;
    indent::set(editor, here.line, width)?;
    if here.column < length {
        // Within the indent, the cursor keeps its distance from the text.
        let (line, wanted) = (editor.cursor_line(), (cell + width).saturating_sub(old));
        let (column, reached) = stops::column_at(line, crate::DisplayColumn(wanted), style.tabs);
        let at = edit::insert(editor, here.with_column(column), &vec![b' '; wanted - reached.0])?;
        editor.set_cursor(at);
    }
    let (is_blank, new_length) =
        (editor.cursor_line().trim_ascii().is_empty(), character::indent_length(editor.cursor_line()));
    let session = session(editor);
    session.entry.has_auto_indent &= is_blank;
    if session.start.line == here.line && session.start.column > 0 {
        session.start.column = (session.start.column + new_length).saturating_sub(length);
    }
    Ok(())
}
