//! What each key does on the command line.

use super::{End, history, line, publish, wildmenu};
use crate::{
    Editor, Error, Result, digraph,
    input::{self, Key, Remap, mapping::Modes, notation},
    insert, normal, opt, path, register, render, script, search,
};
use bstr::{BString, ByteSlice};
use nerve_text::character;

fn insert_text(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let line = line(editor)?;
    let start = line.cursor;
    if line.overwrites {
        line.cursor = (0..character::count(text)).fold(start, |end, _| character::next(&line.text, end));
    }
    line.replace_before(start, text);
    Ok(())
}

/// Shows `sign` at the cursor while `read` waits for keys.
fn awaiting<T>(editor: &mut Editor, sign: char, read: impl FnOnce(&mut Editor) -> T) -> Result<T> {
    if !editor.input.has_pending() {
        line(editor)?.pending = Some(sign);
        publish(editor);
        render::redraw(editor);
    }
    let result = read(editor);
    line(editor)?.pending = None;
    Ok(result)
}

/// The start of the word before `cursor`, or with `is_big` of the text after the last space.
fn word_start(editor: &Editor, text: &[u8], cursor: usize, is_big: bool) -> usize {
    let before = text[..cursor].trim_end_with(|c| c == ' ' || c == '\t');
    let class = |c: char| {
        if is_big && c != ' ' { character::Class::Word } else { character::class(c, &editor.buffer().keywords) }
    };
    before.chars().next_back().map_or(0, |last| before.trim_end_with(|c| class(c) == class(last)).len())
}

pub(super) fn handle(editor: &mut Editor, key: Key) -> Result<Option<End>> {
    let is_typed = editor.input.was_typed();
    line(editor)?.is_typed |= is_typed;
    if matches!(key, Key::COMMAND | Key::Callback(_)) {
        return normal::run_mapped_command(editor, key).map(|()| None);
    }
    if key.is_mouse() {
        return wildmenu::follow_wheel(editor, key).map(|()| None);
    }
    if key == Key::IGNORE || wildmenu::take_key(editor, key)? {
        return Ok(None);
    }
    let key = match std::mem::take(&mut line(editor)?.last_keys) {
        [Some(first @ Key::Char(' '..)), Some(Key::BACKSPACE | Key::Char('\x08'))]
            if editor.option(opt::DIGRAPH) && matches!(key, Key::Char(' '..)) =>
        {
            digraph::combine(editor, [first, key])
        }
        [_, last] => {
            line(editor)?.last_keys = [last, Some(key)];
            key
        }
    };
    let (text, cursor, kind) = line(editor).map(|line| (line.text.clone(), line.cursor, line.prompt.kind))?;
    let letter = if let Key::Char(control @ ..' ') = key { (control as u8 + 0x40) as char } else { ' ' };
    let ends_word = matches!(letter, 'M' | 'J' | ']')
        || (letter == ' ' && key.as_char().is_some_and(|typed| !editor.buffer().keywords.is_keyword(typed)));
    if ends_word
        && insert::abbreviation::expand(
            editor,
            Modes::COMMAND_LINE,
            text[..cursor].strip_prefix(b"'<,'>").unwrap_or(&text[..cursor]),
            key,
        )?
    {
        return Ok(None);
    }
    if !matches!(
        (letter, key),
        ('N' | 'P', _) | (_, Key::UP | Key::DOWN | Key::SHIFT_UP | Key::SHIFT_DOWN | Key::PAGE_UP | Key::PAGE_DOWN)
    ) {
        line(editor)?.recalled = None;
    }
    match (letter, key) {
        _ if notation::parse(editor.option(opt::CEDIT).as_bytes()) == [key] && kind != '@' => {
            return super::window::edit_line(editor);
        }
        ('M' | 'J', _) => return Ok(Some(End::Accepted)),
        // In a mapping, Escape runs the line.
        ('[', _) if !is_typed || editor.is_vi_like('x') => return Ok(Some(End::Accepted)),
        ('[' | 'C', _) => return Ok(Some(End::Cancelled)),
        ('H' | 'W', _) | (_, Key::BACKSPACE | Key::DELETE) if text.is_empty() && kind != '@' => {
            return Ok(Some(End::Cancelled));
        }
        (_, Key::DELETE) if cursor < text.len() => _ = line(editor)?.text.drain(cursor..character::next(&text, cursor)),
        ('H', _) | (_, Key::BACKSPACE | Key::DELETE) => {
            line(editor)?.replace_before(character::previous(&text, cursor), b"")
        }
        ('W', _) => {
            let start = word_start(editor, &text, cursor, false);
            line(editor)?.replace_before(start, b"");
        }
        ('U', _) => line(editor)?.replace_before(0, b""),
        (_, Key::LEFT) => line(editor)?.cursor = character::previous(&text, cursor),
        (_, Key::RIGHT) => line(editor)?.cursor = character::next(&text, cursor),
        (_, Key::SHIFT_LEFT | Key::CTRL_LEFT) => line(editor)?.cursor = word_start(editor, &text, cursor, true),
        (_, Key::SHIFT_RIGHT | Key::CTRL_RIGHT) => {
            line(editor)?.cursor = (cursor + 1..text.len()).find(|&at| text[at] == b' ').unwrap_or(text.len())
        }
        ('B', _) | (_, Key::HOME | Key::SHIFT_HOME | Key::CTRL_HOME) => line(editor)?.cursor = 0,
        ('E', _) | (_, Key::END | Key::SHIFT_END | Key::CTRL_END) => line(editor)?.cursor = text.len(),
        (_, Key::INSERT) => line(editor)?.overwrites ^= true,
        ('P', _) | (_, Key::UP | Key::SHIFT_UP | Key::PAGE_UP) => recall(editor, true, key == Key::UP)?,
        ('N', _) | (_, Key::DOWN | Key::SHIFT_DOWN | Key::PAGE_DOWN) => recall(editor, false, key == Key::DOWN)?,
        ('G', _) if matches!(kind, '/' | '?') => line(editor)?.prompt.count += 1,
        ('T', _) if matches!(kind, '/' | '?') => {
            line(editor).map(|line| line.prompt.count = line.prompt.count.max(2) - 1)?
        }
        ('L', _) if matches!(kind, '/' | '?') => {
            let end = editor.state::<render::Prompting>().search.ok_or(Error::Failed)?.1;
            let next = character::at(editor.text().line(end.line), end.column).to_vec();
            insert_text(
                editor,
                &[
                    if matches!(next[..], [b'\\' | b'/' | b'.' | b'*' | b'[' | b'~' | b'^' | b'$']) {
                        &b"\\"[..]
                    } else {
                        b""
                    },
                    &next,
                ]
                .concat(),
            )?;
        }
        ('R', _) => insert_register(editor)?,
        ('V' | 'Q', _) => {
            let literal = awaiting(editor, '^', insert::read_literal)?;
            insert_text(editor, &literal.replace("\0", "\n"))?;
        }
        ('K', _) => {
            let pair = awaiting(editor, '?', |editor| [input::read_raw_key(editor), input::read_raw_key(editor)])?;
            if !pair.contains(&Key::ESCAPE) {
                insert_text(editor, &input::codes::encode([digraph::combine(editor, pair)]))?;
            }
        }
        ('\\', _) => match input::read_raw_key(editor) {
            Key::Char('\x0e' | '\x07') => return Ok(Some(End::Cancelled)),
            Key::Char('e') => replace_by_expression(editor)?,
            other => {
                editor.input.unread(other, Remap::Yes);
                insert_text(editor, b"\x1c")?;
            }
        },
        ('^', _) => input::language::toggle(editor),
        (']', _) => {}
        (_, Key::Char(_) | Key::Byte(_)) => insert_text(editor, &input::codes::encode([key]))?,
        _ => insert_text(editor, notation::describe(&[key], notation::Style::Plain).as_bytes())?,
    }
    Ok(None)
}

fn replace_by_expression(editor: &mut Editor) -> Result<()> {
    let source = super::read(editor, super::Prompt { kind: '=', ..Default::default() }).ok_or(Error::Failed)?;
    let before = line(editor)?.cursor;
    let text = editor.with_text_locked(|editor| script::evaluate(editor, source))?.into_text()?;
    let line = line(editor)?;
    line.set(&text, if line.cursor == before && before == line.text.len() { text.len() } else { line.cursor });
    Ok(())
}

/// Shows an older or newer history entry; with `is_filtered`, one that starts with what was typed.
fn recall(editor: &mut Editor, is_older: bool, is_filtered: bool) -> Result<()> {
    let (kind, recalled, text) =
        line(editor).map(|line| (line.prompt.kind, line.recalled.clone(), line.text.clone()))?;
    let entries = history::entries(editor, kind);
    let (index, typed) = recalled.unwrap_or((entries.len(), text));
    let fits = |&at: &usize| !is_filtered || entries[at].text.starts_with(&typed);
    let index = if is_older {
        (0..index.min(entries.len())).rfind(fits).ok_or(Error::Failed)?
    } else {
        (index + 1..entries.len()).find(fits).unwrap_or(entries.len())
    };
    let text = entries.get(index).map_or(typed.clone(), |entry| entry.text.clone());
    let line = line(editor)?;
    line.set(&text, text.len());
    line.recalled = Some((index, typed));
    Ok(())
}

fn insert_register(editor: &mut Editor) -> Result<()> {
    let read = |editor: &mut Editor| match input::read_raw_key(editor) {
        Key::Char('\x12' | '\x0f') => input::read_raw_key(editor),
        key => key,
    };
    let name = awaiting(editor, '"', read)?.as_char().ok_or(Error::Failed)?;
    let text: BString = match name {
        '\x1b' => return Ok(()),
        '\x17' | '\x01' => {
            let word = &editor.cursor_line()[search::word_at_cursor(editor, name == '\x01').ok_or(Error::Failed)?];
            // With 'incsearch' the start of the word is typed already.
            let typed = super::current(editor)
                .filter(|line| matches!(line.prompt.kind, '/' | '?'))
                .map(|line| &line.text[word_start(editor, &line.text, line.cursor, false)..line.cursor]);
            typed.and_then(|typed| word.strip_prefix(typed)).unwrap_or(word).into()
        }
        '\x06' | '\x10' => path::name_at_cursor(editor).ok_or(Error::Failed)?.0,
        '\x0c' => editor.cursor_line().into(),
        '=' if super::read_expression(editor).is_none() => return Ok(()),
        _ if register::is_readable(name) => {
            let register = editor.with_text_locked(|editor| register::get(editor, name))?.ok_or(Error::Failed)?;
            register.text.replace("\n", "\r").into()
        }
        _ => return Err(Error::Failed),
    };
    insert_text(editor, &text)
}
