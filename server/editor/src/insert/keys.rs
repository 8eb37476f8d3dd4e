//! What each key does while typing.

use super::{Outcome, abbreviation, begin_change, erase, line, note_move, record, session, text};
use crate::{
    BufferId, DisplayColumn, Editor, Error, Event, Position, Result, cmdline, completion, digraph, edit, indent,
    indent::Trigger,
    indent::stops,
    input::{self, Key, notation},
    mode::{self, Mode, Typing},
    normal::{self, cursor, motion, motion::walk::Spot, motion::word::Words, put},
    opt, register, render, view,
};
use nerve_text::character;

/// After an event or a mapping's command: a cursor that it moved ends the stretch of typing.
pub(super) fn after_script(editor: &mut Editor, before: Position, buffer: BufferId) -> Result<Outcome> {
    if editor.buffer_id() != buffer {
        session(editor).entry.has_auto_indent = false;
        completion::stop(editor, completion::Reason::Cancel);
        note_move(editor, before)?;
    } else if editor.cursor() != before {
        session(editor).entry.has_auto_indent &= editor.cursor().line == before.line;
    }
    completion::follow(editor);
    Ok(Outcome::Continue)
}

pub(super) fn handle(editor: &mut Editor, key: Key) -> Result<Outcome> {
    let (before, buffer) = (editor.cursor(), editor.buffer_id());
    if matches!(key, Key::COMMAND | Key::Callback(_)) {
        normal::run_mapped_command(editor, key)?;
        return after_script(editor, before, buffer);
    }
    if key == Key::IGNORE || completion::take_key(editor, key)? {
        return Ok(Outcome::Continue);
    }
    if cmdline::window::is_left_by(editor, key) {
        return Ok(Outcome::Leave(key == Key::ENTER));
    }
    if indent::is_triggered(editor, key, Trigger::Instead) || indent::is_triggered(editor, key, Trigger::Before) {
        begin_change(editor)?;
        indent::fix(editor, before.line)?;
        if indent::is_triggered(editor, key, Trigger::Instead) {
            return Ok(Outcome::Continue);
        }
    }
    let key = through_digraph(editor, key);
    let outcome = dispatch(editor, key);
    let is_space = matches!(key, Key::Char(' '..)) && editor.cursor_line()[..editor.cursor().column].ends_with(b" ");
    session(editor).follows_space = is_space;
    completion::follow(editor);
    outcome
}

/// With 'digraph', a character, Backspace and another character make a digraph.
fn through_digraph(editor: &mut Editor, key: Key) -> Key {
    if !editor.option(opt::DIGRAPH) {
        return key;
    }
    let is_backspace = |key| key == Key::BACKSPACE || key == input::ctrl('h');
    let [first, second] = session(editor).last_keys;
    let key = match (first, second, key) {
        (Some(first @ Key::Char(' '..)), Some(second), Key::Char(' '..)) if is_backspace(second) => {
            digraph::combine(editor, [first, key])
        }
        _ => key,
    };
    session(editor).last_keys = [second, Some(key)];
    key
}

fn dispatch(editor: &mut Editor, key: Key) -> Result<Outcome> {
    let letter = if let Key::Char(control @ ..' ') = key { (control as u8 + 0x40) as char } else { ' ' };
    if matches!(letter, '[' | 'O' | 'I' | 'M' | 'J' | ']') && abbreviation::expand_in_buffer(editor, key)? {
        return Ok(Outcome::Continue);
    }
    match (letter, key) {
        ('[', _) => return Ok(Outcome::Leave(true)),
        ('C', _) => return Ok(Outcome::Leave(false)),
        ('O', _) => return Ok(Outcome::Suspend(editor.option(opt::VIRTUALEDIT).contains("onemore"))),
        (
            _,
            Key::SHIFT_LEFT | Key::SHIFT_RIGHT | Key::SHIFT_UP | Key::SHIFT_DOWN | Key::SHIFT_HOME | Key::SHIFT_END,
        ) if editor.option(opt::KEYMODEL).contains("startsel") => {
            editor.input.stuff(&[key]);
            return Ok(Outcome::Suspend(true));
        }
        ('\\', _) => match input::read_raw_key(editor) {
            Key::Char('\x0e' | '\x07') => return Ok(Outcome::Leave(true)),
            Key::Char('\x0f') => return Ok(Outcome::Suspend(true)),
            other => {
                editor.input.unread(other, input::Remap::Yes);
                text::type_literally(editor, b"\x1c")?;
            }
        },
        ('H', _) | (_, Key::BACKSPACE) => erase::backward(editor, erase::Amount::Character, key)?,
        ('W', _) => erase::backward(editor, erase::Amount::Word, key)?,
        ('U', _) => erase::backward(editor, erase::Amount::Line, key)?,
        (_, Key::DELETE) => erase::forward(editor)?,
        ('M' | 'J', _) => line::break_line(editor)?,
        ('I', _) | (_, Key::SHIFT_TAB) => text::tab(editor)?,
        ('T' | 'D', _) => line::shift(editor, key)?,
        ('V' | 'Q', _) => {
            let literal = render::awaiting(editor, key, '^', text::read_literal);
            text::type_literally(editor, &literal)?;
        }
        ('K', _) => {
            let first = render::awaiting(editor, key, '?', input::read_raw_key);
            let pair = [
                first,
                match first.as_char() {
                    Some(typed) if first != Key::ESCAPE => render::awaiting(editor, key, typed, input::read_raw_key),
                    _ => first,
                },
            ];
            if !pair.contains(&Key::ESCAPE) {
                text::type_literally(editor, &text::spelt(digraph::combine(editor, pair)))?;
            }
        }
        ('E' | 'Y', _) => copy_from_neighbour(editor, letter == 'E')?,
        ('A' | '@', _) => {
            let Some(inserted) = editor.state::<register::Registers>().inserted.clone() else {
                crate::bail!("E29: No inserted text yet")
            };
            editor.input.stuff(
                &[input::codes::decode(&inserted), Vec::from_iter((letter == '@').then_some(Key::ESCAPE))].concat(),
            );
        }
        ('R', _) => insert_register(editor)?,
        ('G', _) => control_g(editor)?,
        (']', _) => {}
        ('^', _) => input::language::toggle(editor),
        ('_', _) if editor.option(opt::ALLOWREVINS) => {
            let (length, here) = (std::mem::take(&mut session(editor).reversed_length), editor.cursor());
            editor.set_cursor(here.with_column(here.column + length));
            editor.options.store(opt::REVINS, !editor.option(opt::REVINS));
        }
        (_, Key::INSERT) => {
            let typing = if editor.mode == Mode::Typing(Typing::Insert) { Typing::Replace } else { Typing::Insert };
            super::announce(editor, Event::InsertChange, typing);
            mode::set(editor, Mode::Typing(typing));
            record(editor, &[key]);
        }
        (_, Key::Char(_) | Key::Byte(_)) => text::type_key(editor, key)?,
        _ => move_cursor(editor, key)?,
    }
    Ok(Outcome::Continue)
}

fn move_cursor(editor: &mut Editor, key: Key) -> Result<()> {
    let (from, wraps) = (editor.cursor(), editor.option(opt::WHICHWRAP));
    let (spot, words) = (Spot::new(editor.text(), from), Words::new(editor, false));
    if matches!(key, Key::LEFT | Key::RIGHT) && cursor::is_virtual(editor) {
        return if motion::step_virtually(editor, key == Key::RIGHT) {
            note_move(editor, from)
        } else {
            Err(Error::Failed)
        };
    }
    let target = match key {
        Key::LEFT => spot.previous().filter(|_| from.column > 0 || wraps.contains('[')),
        Key::RIGHT => spot.next().filter(|_| !spot.is_line_end() || wraps.contains(']')),
        Key::SHIFT_LEFT | Key::CTRL_LEFT => Some(words.previous_start(spot)),
        Key::SHIFT_RIGHT | Key::CTRL_RIGHT => Some(words.next_start(spot)),
        Key::HOME | Key::SHIFT_HOME => Some(Spot::new(editor.text(), from.with_column(0))),
        Key::END | Key::SHIFT_END => Some(spot.line_end()),
        Key::CTRL_HOME => Some(spot.text_start()),
        Key::CTRL_END => Some(spot.text_end()),
        _ => {
            match key {
                Key::UP | Key::DOWN => _ = motion::vertically(editor, if key == Key::UP { -1 } else { 1 })?,
                Key::PAGE_UP | Key::SHIFT_UP => _ = view::scroll_pages(editor, -1),
                Key::PAGE_DOWN | Key::SHIFT_DOWN => _ = view::scroll_pages(editor, 1),
                _ if key.is_mouse() => _ = crate::mouse::handle(editor, key),
                _ => {
                    return text::type_literally(editor, notation::describe(&[key], notation::Style::Plain).as_bytes());
                }
            }
            return if editor.cursor() == from { Ok(()) } else { note_move(editor, from) };
        }
    };
    let target = target.ok_or(Error::Failed)?.position;
    editor.set_cursor(target);
    if matches!(key, Key::END | Key::SHIFT_END | Key::CTRL_END) {
        editor.window_mut().wanted_column = Some(DisplayColumn::END);
    }
    if std::mem::take(&mut session(editor).joins_move) && target.line == from.line {
        record(editor, &[input::ctrl('g'), Key::Char('U'), key]);
        return Ok(());
    }
    note_move(editor, from)
}

fn control_g(editor: &mut Editor) -> Result<()> {
    let from = editor.cursor();
    match input::read_raw_key(editor) {
        Key::Char('u') => {
            edit::undo::close_steps(editor);
            session(editor).has_changed = false;
        }
        Key::Char('U') => session(editor).joins_move = true,
        key @ (Key::Char('j' | 'k' | '\n' | '\x0b') | Key::UP | Key::DOWN) => {
            let start = session(editor).start;
            let cell = cursor::cells(editor, editor.text().clamp(start)).0;
            let line = motion::line_at_distance(
                editor,
                if matches!(key, Key::Char('j' | '\n') | Key::DOWN) { 1 } else { -1 },
            )?;
            cursor::to_column(editor, line, cell);
            note_move(editor, from)?;
        }
        Key::ESCAPE => {}
        _ => return Err(Error::Failed),
    }
    Ok(())
}

fn copy_from_neighbour(editor: &mut Editor, is_below: bool) -> Result<()> {
    let line = editor
        .cursor()
        .line
        .checked_add_signed(if is_below { 1 } else { -1 })
        .and_then(|line| editor.text().get_line(line))
        .ok_or(Error::Failed)?;
    let column = stops::column_at(line, cursor::cells(editor, editor.cursor()).0, editor.buffer().tabs()).0;
    let copied = character::at(line, column).to_vec();
    if copied.is_empty() { Err(Error::Failed) } else { text::type_literally(editor, &copied) }
}

fn insert_register(editor: &mut Editor) -> Result<()> {
    let mut key = render::awaiting(editor, input::ctrl('r'), '"', input::read_raw_key);
    let style = key.as_char().filter(|style| matches!(style, '\x12' | '\x0f' | '\x10'));
    if style.is_some() {
        key = input::read_raw_key(editor);
    }
    let name = key.as_char().filter(|&name| register::is_readable(name)).ok_or(Error::Failed)?;
    if name == '=' && cmdline::read_expression(editor).is_none() {
        return Ok(());
    }
    let register = register::get(editor, name)?.ok_or(Error::Failed)?;
    // `.` takes the small delete register anew, so that a change can wrap other text in the same way.
    let is_reread =
        name == '-' && register.shape == mode::Shape::Characters && editor.mode == Mode::Typing(Typing::Insert);
    match style {
        _ if is_reread => {
            begin_change(editor)?;
            record(editor, &[input::ctrl('r'), key]);
            put::put(editor, &register, put::Put { count: 1, follows: true, ..Default::default() })
        }
        Some(style @ ('\x0f' | '\x10')) => {
            begin_change(editor)?;
            record(editor, &[input::ctrl('r'), Key::Char(style), key]);
            put::put(
                editor,
                &register,
                put::Put { count: 1, follows: true, reindents: style == '\x10', ..Default::default() },
            )
        }
        _ => {
            let text = register.to_text();
            let quoted = |key: Key| {
                (style.is_some() && matches!(key, Key::Char(..'\t' | '\x0b'..' ')))
                    .then_some(input::ctrl('v'))
                    .into_iter()
                    .chain([key])
            };
            let keys = if matches!(name, '=' | '.') {
                input::codes::decode(&text)
            } else {
                input::keys_of_text(&text).collect()
            };
            let is_harmless = |key: &Key| matches!(name, '=' | '.') || *key != Key::ESCAPE;
            editor.input.stuff(
                &keys
                    .into_iter()
                    .flat_map(quoted)
                    .filter(|key| style.is_some() || is_harmless(key))
                    .collect::<Vec<_>>(),
            );
            Ok(())
        }
    }
}
