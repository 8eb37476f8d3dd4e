//! Prompts in the message area: hit-enter, the pager, and questions.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Area, InCallback, Kind, area};
use crate::highlight::{Chunk, GroupId, builtin};
use crate::input::{self, Key, Read, Remap};
use crate::mode::{self, Mode};
use crate::normal::Request;
use crate::{Editor, Result, hook, keys, opt, pump, render, ui, window};

fn set_question(editor: &mut Editor, text: &str, group: GroupId) {
    if ui::is_external(editor, ui::Extension::Messages) {
        return ui::external::show_question(editor, Chunk::new(text, group));
    }
    let mut rows = VecDeque::from([Vec::new()]);
    render::wrap_chunks(editor, &mut rows, &[Chunk::new(text, group)], usize::MAX);
    editor.state::<Area>().question = rows.pop_back().unwrap_or_default();
}

/// Shows `text` below the messages and waits for a key in `mode`.
fn read_under(editor: &mut Editor, mode: Mode, text: &str, group: GroupId) -> Key {
    set_question(editor, text, group);
    let outer = mode::set(editor, mode);
    let key = input::interactively(editor, input::read_raw_key);
    mode::set(editor, outer);
    set_question(editor, "", group);
    key
}

/// The rows of messages that fit on the screen above a prompt, and how many there are beyond that.
fn page_size(editor: &mut Editor) -> (usize, usize) {
    let page = window::screen_size(editor).1 - 1;
    (page, editor.state::<Area>().rows.len().saturating_sub(page))
}

/// How many rows a key of the pager goes on, or back if negative.
fn pager_step(key: Key, page: isize) -> Option<isize> {
    Some(match key {
        Key::Char(' ' | 'f' | '\x06') | Key::PAGE_DOWN => page,
        Key::Char('d') => page / 2,
        Key::Char('\r' | '\n' | 'j') | Key::DOWN | Key::WHEEL_DOWN => 1,
        Key::Char('G') => isize::MAX,
        Key::Char('b' | '\x02') | Key::PAGE_UP => -page,
        Key::Char('u') => -page / 2,
        Key::Char('k') | Key::UP | Key::BACKSPACE | Key::WHEEL_UP => -1,
        Key::Char('g') => -isize::MAX,
        _ => return None,
    })
}

/// Pages until `unread` rows are none. Gives the key with which the user left early.
fn page_through(editor: &mut Editor, mut unread: usize) -> Option<Key> {
    let mut text = "-- More --";
    while unread > 0 && editor.option(opt::MORE) {
        editor.state::<Area>().unread = unread;
        let key = read_under(editor, Mode::More, text, builtin::MORE_MSG);
        let (page, most) = page_size(editor);
        editor.state::<Area>().unread = 0;
        match pager_step(key, page as isize) {
            Some(step) => (unread, text) = (unread.saturating_add_signed(-step).min(most), "-- More --"),
            None if matches!(key, Key::Char('q' | ':') | Key::ESCAPE | Key::CTRL_C) => return Some(key),
            None => text = "-- More -- SPACE/d/j: screen/page/line down, b/u/k: up, q: quit ",
        }
    }
    None
}

fn hit_enter(editor: &mut Editor) {
    let mut unread = page_size(editor).1;
    let key = loop {
        if let Some(key) = page_through(editor, unread) {
            break if key == Key::Char(':') { key } else { Key::ESCAPE };
        }
        if !crate::option::has_item(&editor.option(opt::MESSAGESOPT), "hit-enter") {
            let wait = Duration::from_millis(super::setting(editor, "wait").unwrap_or(0) as u64);
            break input::read_key(editor, Read { until: Some(pump::deadline(wait)), ..Read::RAW })
                .unwrap_or(Key::ENTER);
        }
        let key = read_under(editor, Mode::HitEnter, "Press ENTER or type command to continue", builtin::QUESTION);
        let (page, most) = page_size(editor);
        match pager_step(key, page as isize).filter(|_| most > 0 && !matches!(key, Key::Char(' ' | '\r' | '\n' | 'G')))
        {
            Some(step) => unread = 0usize.saturating_add_signed(-step).min(most),
            None if key == Key::IGNORE || (key.is_mouse() && key != Key::LEFT_MOUSE) => unread = 0,
            None => break key,
        }
    };
    let area = editor.state::<Area>();
    area.last_page = area.rows.clone();
    if key == Key::Char(':') {
        (area.is_held, area.is_fresh) = (true, false);
    } else {
        area.clear();
    }
    if !matches!(key, Key::Char('\r' | '\n' | ' ') | Key::CTRL_C | Key::LEFT_MOUSE) {
        editor.input.unread(key, Remap::Yes);
    }
}

/// Waits for the user to read new messages that cannot stay on the screen.
pub fn prompt_if_needed(editor: &mut Editor) {
    let is_waiting = matches!(editor.mode, Mode::HitEnter | Mode::More | Mode::Confirm);
    if editor.states.get::<Area>().is_some_and(|area| area.is_fresh) && !is_waiting && area::overflows(editor) {
        let never_waits = !crate::option::has_item(&editor.option(opt::MESSAGESOPT), "hit-enter")
            && super::setting(editor, "wait") == Some(0);
        match ui::is_attached(editor) {
            true if never_waits && page_size(editor).1 == 0 => editor.state::<Area>().lingers = true,
            true => hit_enter(editor),
            false => super::clear(editor),
        }
    }
}

/// Drops messages that lingered, except above a command line.
fn follow_key(editor: &mut Editor, key: Key, typed: &[Key]) -> bool {
    if let Some(area) =
        editor.states.get_mut::<Area>().filter(|area| area.lingers && !area.is_fresh && !typed.is_empty())
    {
        if key == Key::Char(':') { (area.is_held, area.lingers) = (true, false) } else { area.clear() }
    }
    if let Some(InCallback(is_callback)) = editor.states.get_mut() {
        *is_callback = matches!(key, Key::Callback(_));
    }
    true
}

hook!(KeyRead(follow_key));

/// Lets the user read the messages that a question is about, and keeps them above it.
fn prepare_question(editor: &mut Editor) {
    let unread = page_size(editor).1;
    page_through(editor, unread);
    let area = editor.state::<Area>();
    if !area.is_fresh {
        area.clear();
    }
}

/// Asks a question and waits for one key.
pub fn ask(editor: &mut Editor, question: impl AsRef<str>) -> Key {
    prepare_question(editor);
    let key = read_under(editor, Mode::Confirm, question.as_ref(), builtin::QUESTION);
    super::clear(editor);
    key
}

/// Offers `choices`, one a line with `&` before its key. Returns the number of the one chosen, or 0 for none.
pub fn confirm(editor: &mut Editor, text: impl AsRef<str>, choices: &str, default: usize) -> usize {
    let (mut labels, mut letters) = (Vec::new(), Vec::new());
    for (choice, number) in choices.split('\n').zip(1..) {
        let (before, rest) = choice.split_once('&').unwrap_or(("", choice));
        let mut rest = rest.chars();
        let letter = rest.next().unwrap_or(' ');
        let (open, close) = if number == default { ('[', ']') } else { ('(', ')') };
        labels.push(format!("{before}{open}{letter}{close}{}", rest.as_str()));
        letters.push(letter.to_lowercase().to_string());
    }
    if !ui::is_attached(editor) && !input::has_key(editor) {
        return default;
    }
    super::echo(editor, &[Chunk::new(text.as_ref(), builtin::MORE_MSG)], Kind::Confirm);
    prepare_question(editor);
    let chosen = loop {
        match read_under(editor, Mode::Confirm, &format!("{}: ", labels.join(", ")), builtin::MORE_MSG) {
            Key::ENTER | Key::NEWLINE => break default,
            Key::ESCAPE | Key::CTRL_C => break 0,
            Key::Char(typed)
                if let Some(index) = letters.iter().position(|letter| *letter == typed.to_lowercase().to_string()) =>
            {
                break index + 1;
            }
            _ => {}
        }
    };
    super::clear(editor);
    chosen
}

/// Asks for the number of an entry in the list that was just shown; 0 if the user declines.
pub fn ask_number(editor: &mut Editor) -> usize {
    const QUESTION: &str = "Type number and <Enter> or click with the mouse (q or empty cancels): ";
    prepare_question(editor);
    let mut digits = String::new();
    let number = loop {
        match read_under(editor, Mode::CommandLine, &format!("{QUESTION}{digits}"), GroupId::NONE) {
            Key::Char(digit @ '0'..='9') => digits.push(digit),
            Key::BACKSPACE | Key::DELETE | Key::Char('\x08') => drop(digits.pop()),
            Key::ENTER | Key::NEWLINE => break digits.parse().unwrap_or(0),
            Key::ESCAPE | Key::CTRL_C | Key::Char('q') => break 0,
            Key::LEFT_MOUSE => {
                let above_question =
                    (window::screen_size(editor).1 as i64 - 1 - editor.input.mouse.row).max(0) as usize;
                break editor.state::<Area>().rows.len().saturating_sub(above_question);
            }
            _ => {}
        }
    };
    super::clear(editor);
    number
}

/// `g<`.
fn show_last_page(editor: &mut Editor, _: Request) -> Result<()> {
    let area = editor.state::<Area>();
    area.clear();
    (area.rows, area.is_fresh) = (area.last_page.clone(), true);
    Ok(())
}

keys! {
    "g<" => Normal(show_last_page);
}
