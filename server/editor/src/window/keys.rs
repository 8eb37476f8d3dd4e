//! CTRL-W and the keys that follow it.

use super::layout::{Axis, Pair};
use super::{Split, WindowId, arrange, command, tab};
use crate::ex::{self, Placement};
use crate::input::{Key, Remap};
use crate::normal::{self, Request};
use crate::{Editor, Error, Result, bail, keys, message, view};

/// The split `count` steps from `id` along `axis`, or as far as there are any. The cursor chooses among several.
pub fn neighbor(editor: &Editor, id: WindowId, axis: Axis, forward: bool, count: usize) -> WindowId {
    let Some((window, tab)) = editor.windows.get(id).and_then(|window| Some((window, editor.windows.tab(window.tab)?)))
    else {
        return id;
    };
    if window.float.is_some() {
        return tab.previous.filter(|&previous| tab.root.contains(previous)).unwrap_or(tab.root.first_window());
    }
    let cursor = view::screen_position(editor, id, window.cursor);
    let (row, column) = cursor.map_or(window.text_origin(), |place| (place.row, place.cursor));
    let across = if axis == Axis::Height { column } else { row.saturating_sub(arrange::has_tab_line(editor).into()) };
    let steps = std::iter::successors(Some(id), |&from| tab.root.neighbor(from, axis, forward, across));
    steps.take(count.saturating_add(1)).last().unwrap_or(id)
}

fn cycle(editor: &mut Editor, forward: bool) -> Result<()> {
    let windows = editor.windows.focusable(editor.window().tab);
    let index = windows.iter().position(|&window| window == editor.window_id()).unwrap_or(0);
    super::enter(editor, windows[(index + if forward { 1 } else { windows.len() - 1 }) % windows.len()])
}

fn check_is_split(editor: &Editor) -> Result<()> {
    if editor.window().float.is_some() {
        bail!("E5602: Cannot exchange or rotate float");
    }
    Ok(())
}

/// CTRL-W x: changes places with the next window in the same split, or with the one at `number`.
fn exchange(editor: &mut Editor, number: Option<usize>) -> Result<()> {
    super::focus::check_may_switch(editor)?;
    check_is_split(editor)?;
    let current = editor.window_id();
    let root = &mut editor.windows.current_tab_mut().root;
    let (siblings, own) = root.siblings_mut(current).ok_or(Error::Failed)?;
    let index =
        number.map_or(if own + 1 < siblings.len() { own + 1 } else { own - 1 }, |number| number.saturating_sub(1));
    let other = siblings.get(index).and_then(|frame| frame.window()).ok_or(Error::Failed)?;
    siblings.swap(own, index);
    arrange(editor);
    super::enter(editor, other)
}

fn rotate(editor: &mut Editor, forward: bool, count: usize) -> Result<()> {
    check_is_split(editor)?;
    let current = editor.window_id();
    let (siblings, _) = editor.windows.current_tab_mut().root.siblings_mut(current).ok_or(Error::Failed)?;
    if siblings.iter().any(|frame| frame.window().is_none()) {
        bail!("E443: Cannot rotate when another window is split");
    }
    let count = count % siblings.len();
    if forward {
        siblings.rotate_right(count)
    } else {
        siblings.rotate_left(count)
    }
    arrange(editor);
    Ok(())
}

/// CTRL-W T.
fn move_to_tab(editor: &mut Editor, before: Option<usize>) -> Result<()> {
    let (window, from) = (editor.window_id(), editor.window().tab);
    if editor.windows.current_tab().root.window() == Some(window) {
        message::show(editor, "Already only one window");
        return Ok(());
    }
    let new = super::new_tab(editor, before.map(|number| number.saturating_sub(1)))?;
    super::enter_tab(editor, from)?;
    super::close(editor, window, false)?;
    super::enter_tab(editor, new)?;
    crate::event::fire(editor, crate::Event::TabNewEntered);
    Ok(())
}

/// Opens a window and types `keys` in it. If they fail or find nothing, the window goes again.
fn open_and_type(editor: &mut Editor, keys: &str, in_tab: bool, size: Option<usize>) -> Result<()> {
    let visual = editor.visual;
    if in_tab {
        super::new_tab(editor, None).map(drop)?
    } else {
        super::open(editor, size).map(drop)?
    }
    let window = editor.window_id();
    editor.visual = visual;
    let keys: Vec<_> = keys.chars().map(Key::Char).collect();
    let result = editor.attempt(|editor| normal::execute(editor, &keys, Remap::No));
    if result.is_err() && editor.windows.get(window).is_some() {
        super::hide(editor, window)?;
    }
    result
}

/// The letter that a key stands for: CTRL and the arrows are other ways to type it.
fn letter_of(key: Key) -> Option<char> {
    Some(match key {
        Key::DOWN => 'j',
        Key::UP => 'k',
        Key::LEFT | Key::BACKSPACE => 'h',
        Key::RIGHT => 'l',
        Key::Char('\r') => '\r',
        Key::Char(control @ '\x01'..='\x1f') => char::from(control as u8 + 0x40).to_ascii_lowercase(),
        _ => key.as_char()?,
    })
}

/// Does what CTRL-W does with `key`; `second` is the key after `g`.
pub fn run_key(editor: &mut Editor, key: Key, second: Option<Key>, count: Option<usize>) -> Result<()> {
    let (current, times) = (editor.window_id(), count.unwrap_or(1));
    let digits = count.map(|count| count.to_string()).unwrap_or_default();
    let letter = letter_of(key).ok_or(Error::Failed)?;
    let axis = if "hlHL<>|v".contains(letter) { Axis::Width } else { Axis::Height };
    let size = editor.window().size(axis);
    if "sSvnqco^T".contains(letter) {
        normal::end_visual(editor);
    }
    match letter {
        's' | 'S' | 'v' | 'n' if letter == 'n' || &*editor.option(crate::opt::BUFTYPE) == "quickfix" => {
            ex::run(editor, format!("{digits}{}new", if letter == 'v' { "v" } else { "" }))
        }
        's' | 'S' | 'v' => {
            let split = Split::from_modifiers(editor, count);
            super::split(editor, if letter == 'v' { Split { axis, ..split } } else { split }).map(drop)
        }
        'q' => ex::run(editor, format!("{digits}quit")),
        'c' => super::close(editor, command::numbered(editor, count), false),
        'o' => ex::run(editor, format!("{digits}only")),
        'z' => ex::run(editor, "pclose"),
        '^' => ex::run(editor, format!("split #{digits}")),
        'w' | 'W' if count.is_some() => super::enter(editor, command::numbered(editor, count)),
        'w' | 'W' => cycle(editor, letter == 'w'),
        'h' | 'j' | 'k' | 'l' => super::enter(editor, neighbor(editor, current, axis, "jl".contains(letter), times)),
        't' => super::enter(editor, editor.windows.current_tab().root.first_window()),
        'b' => {
            super::enter(editor, editor.windows.current_tab().root.tiles().last().map_or(current, |tile| tile.window))
        }
        'p' => super::enter(editor, editor.windows.previous().ok_or(Error::Failed)?),
        'P' => super::enter(
            editor,
            command::preview_window(editor).ok_or_else(|| Error::new("E441: There is no preview window"))?,
        ),
        'x' => exchange(editor, count),
        'r' | 'R' => rotate(editor, letter == 'r', times),
        'H' | 'J' | 'K' | 'L' => {
            let placement = Some(if "HK".contains(letter) { Placement::TopLeft } else { Placement::BottomRight });
            super::move_beside(editor, current, current, Split { axis, placement, size: count })
        }
        'T' => move_to_tab(editor, count),
        '=' => {
            let (vertical, horizontal) = (editor.modifiers.is_vertical, editor.modifiers.is_horizontal);
            arrange::equalize(editor, Pair { width: horizontal || !vertical, height: vertical || !horizontal });
            Ok(())
        }
        '+' | '>' | '-' | '<' | '_' | '|' => {
            let size = match letter {
                '+' | '>' => size.saturating_add(times),
                '-' | '<' => size.saturating_sub(times),
                _ => count.unwrap_or(usize::MAX),
            };
            super::set_size(editor, current, axis, size);
            Ok(())
        }
        'f' | 'F' => open_and_type(editor, &format!("{digits}g{letter}"), false, None),
        ']' => open_and_type(editor, "\x1d", false, count),
        'd' | 'i' => {
            open_and_type(editor, &format!("{digits}[{}", if letter == 'd' { '\x04' } else { '\t' }), false, None)
        }
        '\r' if &*editor.option(crate::opt::BUFTYPE) == "quickfix" => crate::quickfix::follow_in_split(editor),
        '}' => crate::search::selected_or_word(editor).and_then(|word| ex::run(editor, format!("ptag {word}"))),
        'g' => {
            let request = Request { count, register: None, keys: "", operator: None };
            match second.and_then(Key::as_char).ok_or(Error::Failed)? {
                't' => tab::next(editor, request),
                'T' => tab::previous(editor, request),
                '\t' => tab::last_used(editor, request),
                letter @ ('f' | 'F') => open_and_type(editor, &format!("{digits}g{letter}"), true, None),
                letter @ (']' | '\x1d') => open_and_type(editor, &format!("g{letter}"), false, count),
                '}' => {
                    crate::search::selected_or_word(editor).and_then(|word| ex::run(editor, format!("ptjump {word}")))
                }
                _ => Err(Error::Failed),
            }
        }
        _ => Err(Error::Failed),
    }
}

fn window_key(editor: &mut Editor, request: Request) -> Result<()> {
    let (mut key, mut count) = (normal::read_argument(editor)?, None::<usize>);
    while let Some(digit) = key.as_char().and_then(|character| character.to_digit(10)) {
        count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize));
        key = normal::read_argument(editor)?;
    }
    let second = if letter_of(key) == Some('g') { Some(normal::read_argument(editor)?) } else { None };
    run_key(editor, key, second, count.map(|count| count.saturating_mul(request.times())).or(request.count))
}

keys! {
    "<C-w>" => Command(window_key);
}
