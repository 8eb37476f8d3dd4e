//! Typing characters and tabs.

use super::{abbreviation, begin_change, line, record, session};
use crate::{
    Editor, Event, Result, comment, completion, edit, event, format,
    indent::stops,
    indent::{self, Trigger},
    input::{self, Key, mapping, notation},
    mode::{Mode, Typing},
    normal::cursor,
    opt,
};
use nerve_text::character;

/// The text of a key: itself, or its name if it is special. A line feed is NUL, as a line holds it.
pub(super) fn spelt(key: Key) -> Vec<u8> {
    let mut text = Vec::new();
    if !(if key == Key::NEWLINE { Key::Char('\0') } else { key }).push_text(&mut text) {
        text = notation::describe(&[key], notation::Style::Plain).into_bytes();
    }
    text
}

/// Reads what follows CTRL-V: any key, or a code such as `065`, `x41` or `u0041`.
pub fn read_literal(editor: &mut Editor) -> Vec<u8> {
    let read = |editor: &mut Editor| {
        input::read_key(editor, input::Read { is_exact: true, ..input::Read::RAW }).unwrap_or(Key::ESCAPE).simplified()
    };
    let first = read(editor);
    let (radix, most, mut digits) = match first {
        Key::Char(digit @ '0'..='9') => (10, 3, digit.to_string()),
        Key::Char('o' | 'O') => (8, 3, String::new()),
        Key::Char('x' | 'X') => (16, 2, String::new()),
        Key::Char('u') => (16, 4, String::new()),
        Key::Char('U') => (16, 8, String::new()),
        _ => return spelt(first),
    };
    while digits.len() < most {
        match read(editor) {
            Key::Char(digit) if digit.is_digit(radix) => digits.push(digit),
            other if digits.is_empty() => return spelt(other),
            other => {
                editor.input.unread(other, input::Remap::Yes);
                break;
            }
        }
    }
    let code = u32::from_str_radix(&digits, radix).map_or(0, |code| if most <= 3 { code.min(255) } else { code });
    spelt(Key::Char(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// Whether the cursor stays before what is typed: 'revins'.
pub(super) fn is_reversed(editor: &Editor) -> bool {
    editor.option(opt::REVINS) && editor.mode == Mode::Typing(Typing::Insert)
}

/// Puts text at the cursor, over what is there in the Replace modes.
pub(super) fn place(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let (here, line, tabs) = (editor.cursor(), editor.cursor_line(), editor.buffer().tabs());
    let joins_previous = here.column > 0 && !text.is_ascii() && {
        let previous = &line[character::previous(line, here.column)..here.column];
        character::length(&[previous, text].concat()) > previous.len()
    };
    let end = match editor.mode {
        _ if joins_previous => here.column,
        Mode::Typing(Typing::Replace) => character::next(line, here.column),
        Mode::Typing(Typing::VirtualReplace) => {
            let start = cursor::cells(editor, here).0.0;
            let (column, reached) =
                stops::column_at(line, crate::DisplayColumn(start + stops::width_at(text, start, tabs)), tabs);
            if reached.0 == start && line.get(column) != Some(&b'\t') { character::next(line, column) } else { column }
        }
        _ => here.column,
    };
    if editor.mode != Mode::Typing(Typing::Insert) && !joins_previous {
        let old = line[here.column..end].to_vec();
        session(editor).replaced.push(old);
    }
    edit::replace(editor, here, here.with_column(end), text)?;
    if is_reversed(editor) {
        session(editor).reversed_length += text.len();
        editor.set_cursor(here);
    } else {
        editor.set_cursor(here.after(text));
    }
    let entry = &mut session(editor).entry;
    (entry.has_auto_indent, entry.may_smart_indent, entry.may_dedent) = (false, false, false);
    Ok(())
}

/// Inserts text that no key would have inserted as it is.
pub(super) fn type_literally(editor: &mut Editor, text: &[u8]) -> Result<()> {
    begin_change(editor)?;
    record(editor, &input::literal_keys(text).collect::<Vec<_>>());
    character::iter(text).try_for_each(|(_, cluster)| place(editor, cluster))
}

/// Takes back what was typed from `start` to the cursor, and types `text` in its place.
pub(crate) fn retype(editor: &mut Editor, start: crate::Position, text: &[u8]) -> Result<()> {
    begin_change(editor)?;
    let erased = character::count(&editor.text().slice(start, editor.cursor()));
    let typed = input::literal_keys(text);
    record(editor, &std::iter::repeat_n(Key::BACKSPACE, erased).chain(typed).collect::<Vec<_>>());
    let replaced = &mut session(editor).replaced;
    let old = replaced.split_off(replaced.len().saturating_sub(erased)).concat();
    let is_inserting = editor.mode == Mode::Typing(Typing::Insert);
    edit::replace(editor, start, editor.cursor(), if is_inserting { text } else { &old })?;
    editor.set_cursor(if is_inserting { start.after(text) } else { start });
    session(editor).entry.has_auto_indent = false;
    character::iter(text).filter(|_| !is_inserting).try_for_each(|(_, cluster)| place(editor, cluster))
}

/// Adds to `text` the pending keys that would only be inserted one after another, so that they are one edit.
fn take_plain_run(editor: &mut Editor, text: &mut Vec<u8>) {
    let is_plain = |editor: &Editor, key: &Key| {
        matches!(key, Key::Char(' '..='~'))
            && !mapping::starts_any(editor, mapping::Modes::INSERT | mapping::Modes::LANGUAGE, *key)
    };
    let is_observed = |editor: &mut Editor| {
        editor.mode != Mode::Typing(Typing::Insert)
            || event::is_heard(editor, Event::InsertCharPre)
            || indent::is_automatic(editor)
            || is_reversed(editor)
            || editor.option(opt::DIGRAPH)
            || format::is_automatic(editor)
            || completion::is_active(editor)
            || mapping::abbreviations(editor).next().is_some()
    };
    if !text.is_ascii() || !input::peek_key(editor).is_some_and(|key| is_plain(editor, &key)) || is_observed(editor) {
        return;
    }
    let room = match format::width(editor) {
        0 => usize::MAX,
        width => width.saturating_sub(cursor::cells(editor, editor.cursor()).0.0),
    };
    while text.len() < room && input::peek_key(editor).is_some_and(|key| is_plain(editor, &key)) {
        let key = input::read_raw_key(editor);
        if !is_plain(editor, &key) {
            return editor.input.unread(key, input::Remap::Yes);
        }
        key.push_text(text);
        record(editor, &[key]);
    }
}

pub(super) fn type_key(editor: &mut Editor, key: Key) -> Result<()> {
    let mut text = spelt(key);
    if event::is_heard(editor, Event::InsertCharPre) && !editor.option(opt::PASTE) {
        editor.set_vim_variable("char", &text[..]);
        editor.with_text_locked(|editor| event::fire(editor, Event::InsertCharPre));
        let changed = editor.set_vim_variable("char", "").into_text()?;
        if changed != text {
            return changed.split_inclusive(|byte| b"\r\n".contains(byte)).try_for_each(|piece| match piece {
                [start @ .., b'\r' | b'\n'] => type_literally(editor, start).and_then(|()| line::break_line(editor)),
                _ => type_literally(editor, piece),
            });
        }
    }
    if !editor.buffer().keywords.is_keyword(character::first(&text)) && abbreviation::expand_in_buffer(editor, key)? {
        return Ok(());
    }
    begin_change(editor)?;
    record(editor, &input::literal_keys(&text).collect::<Vec<_>>());
    if session(editor).entry.has_auto_indent {
        let (here, leaders) = (editor.cursor(), comment::Leaders::of(editor));
        if let Some(closing) = leaders.closing(&editor.cursor_line()[..here.column], character::first(&text)) {
            let start = here.with_column(character::indent_length(editor.cursor_line()));
            text = closing.into();
            edit::replace(editor, start, here, b"")?;
            editor.set_cursor(start);
        }
    }
    line::smart_indent_for(editor, text[0])?;
    if editor.mode == Mode::Typing(Typing::Insert) || editor.cursor().column == editor.cursor_line().len() {
        let (start, was_long) = (session(editor).start, session(editor).was_long);
        format::before_typing(editor, &text, start, was_long)?;
    }
    take_plain_run(editor, &mut text);
    place(editor, &text)?;
    if indent::is_triggered(editor, key, Trigger::After) {
        indent::fix(editor, editor.cursor().line)?;
    }
    format::after_change(editor)
}

/// The stops that Tab and Backspace go by at the cursor, if they are not real tabs.
pub(super) fn soft_stop(editor: &Editor) -> Option<stops::TabStops> {
    let (style, list) = (indent::Style::of(editor), editor.option(opt::VARSOFTTABSTOP));
    let is_in_indent = editor.cursor().column <= character::indent_length(editor.cursor_line());
    match editor.option(opt::SOFTTABSTOP) {
        _ if is_in_indent && editor.option(opt::SMARTTAB) => {
            Some(if editor.option(opt::SHIFTWIDTH) == 0 { style.tabs } else { style.shiftwidth.into() })
        }
        _ if !list.is_empty() => stops::TabStops::parse(&list),
        0 => None,
        width => Some(usize::try_from(width).unwrap_or(style.shiftwidth).into()),
    }
}

pub(super) fn tab(editor: &mut Editor) -> Result<()> {
    begin_change(editor)?;
    record(editor, &[Key::TAB]);
    let (style, here) = (indent::Style::of(editor), editor.cursor());
    let stop = soft_stop(editor).unwrap_or(style.tabs);
    if !style.uses_spaces && stop == style.tabs && editor.option(opt::SOFTTABSTOP) == 0 {
        return place(editor, b"\t");
    }
    let cell = cursor::cells(editor, here).0.0;
    if editor.mode == Mode::Typing(Typing::VirtualReplace) {
        return (cell..stop.after(cell)).try_for_each(|_| place(editor, b" "));
    }
    place(editor, b" ")?;
    let line = editor.cursor_line();
    let blanks = if style.uses_spaces {
        0
    } else {
        line[..here.column].iter().rev().take_while(|&&byte| character::is_blank(byte)).count()
    };
    let start = here.with_column(here.column - blanks);
    let filled = style.blanks(cursor::cells(editor, start).0.0, stop.after(cell));
    if editor.mode == Mode::Typing(Typing::Replace) {
        // Each new blank is a step of Backspace, and the first gives back all that they replaced.
        let replaced = &mut session(editor).replaced;
        let old = replaced.split_off(replaced.len().saturating_sub(blanks + 1)).concat();
        replaced.extend([old].into_iter().chain(vec![Vec::new(); filled.len() - 1]));
    }
    edit::replace(editor, start, editor.cursor(), &filled)?;
    editor.set_cursor(start.after(&filled));
    Ok(())
}
