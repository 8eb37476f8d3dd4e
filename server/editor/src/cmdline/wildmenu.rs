//! Going through completions on the command line, as 'wildmode' says.

use super::{complete, line};
use crate::{Editor, Error, Result, input, input::Key, message, opt, render};
use bstr::{BString, ByteSlice};

pub(super) struct Matches {
    start: usize,
    typed: BString,
    items: Vec<BString>,
    selected: Option<usize>,
    /// How many times 'wildchar' was pressed.
    presses: usize,
}

pub(super) fn menu(editor: &Editor) -> Option<render::Menu> {
    let matches = super::current(editor)?.matches.as_ref().filter(|_| editor.option(opt::WILDMENU))?;
    let mode = editor.option(opt::WILDMODE);
    mode.split(',').take(matches.presses).last().filter(|mode| mode.contains("full") || mode.contains("noselect"))?;
    let folder = matches.typed.rfind_byte(b'/').map_or(0, |slash| slash + 1);
    let short = |item: &BString| item.strip_prefix(&matches.typed[..folder]).unwrap_or(item).into();
    let items = matches.items.iter().map(|item| render::MenuItem { word: short(item), ..Default::default() }).collect();
    Some(render::Menu {
        items,
        selected: matches.selected,
        anchor: render::MenuAnchor::CommandLine(matches.start + folder),
        typed: matches.typed[folder..].into(),
    })
}

fn find(editor: &mut Editor) -> Result<Matches> {
    let (before, prompt) = line(editor).map(|line| (line.text[..line.cursor].to_vec(), line.prompt.clone()))?;
    let (start, items) = match prompt.kind {
        ':' => complete::in_command_line(editor, &before)?,
        '=' => complete::in_argument(editor, &crate::ex::user::Completion::Kind("expression".into()), &before, 0)?,
        _ => complete::in_argument(editor, &prompt.completion, &before, 0)?,
    };
    if items.is_empty() {
        Err(Error::Failed)
    } else {
        Ok(Matches { start, typed: before[start..].into(), items, selected: None, presses: 0 })
    }
}

fn common_start(items: &[BString]) -> &[u8] {
    let length = items
        .iter()
        .map(|item| item.iter().zip(items[0].iter()).take_while(|(a, b)| a == b).count())
        .min()
        .unwrap_or(0);
    &items[0][..nerve_text::character::start_of(&items[0], length)]
}

/// Selects the match `steps` further, with what was typed between the last and the first.
fn step(editor: &mut Editor, steps: isize) -> Result<()> {
    let line = line(editor)?;
    let matches = line.matches.as_mut().ok_or(Error::Failed)?;
    let slots = matches.items.len() as isize + 1;
    let index = (matches.selected.unwrap_or(matches.items.len()) as isize + steps).rem_euclid(slots) as usize;
    matches.selected = (index < matches.items.len()).then_some(index);
    let (start, text) = (matches.start, matches.items.get(index).unwrap_or(&matches.typed).clone());
    line.replace_before(start, &text);
    Ok(())
}

fn list(editor: &mut Editor, items: &[BString]) {
    let width = items.iter().map(|item| nerve_text::character::text_width(item)).max().unwrap_or(0) + 2;
    let rows = items.len().div_ceil((editor.size_option(opt::COLUMNS) / width).max(1));
    let row = |row| {
        items.iter().skip(row).step_by(rows).map(|item| format!("{item:width$}")).collect::<String>().trim_end().into()
    };
    message::list(editor, "", (0..rows).map(row));
}

fn press(editor: &mut Editor, steps: isize) -> Result<()> {
    let mut matches = line(editor)?.matches.take().map_or_else(|| find(editor), Ok)?;
    let modes = editor.option(opt::WILDMODE);
    let mode = modes.split(',').take(matches.presses + 1).last().unwrap_or_default();
    matches.presses += 1;
    if mode.contains("list") && matches.items.len() > 1 {
        list(editor, &matches.items);
    }
    if matches.items.len() == 1 || mode.contains("longest") {
        let common = common_start(&matches.items);
        matches.typed =
            if common.len() >= matches.typed.len() || matches.items.len() == 1 { common.into() } else { matches.typed };
        line(editor)?.replace_before(matches.start, &matches.typed);
    }
    let selects = (mode.contains("full") || mode.is_empty())
        && !mode.contains("longest")
        && !(mode.contains("noselect") && matches.presses == 1);
    if matches.items.len() > 1 {
        let is_again = matches.presses > modes.split(',').count() && !mode.contains("list");
        line(editor)?.matches = Some(matches);
        return if selects || is_again { step(editor, steps) } else { Ok(()) };
    }
    Ok(())
}

/// Handles a key of completion; any other key ends it. Returns whether the key is used up.
pub(super) fn take_key(editor: &mut Editor, key: Key) -> Result<bool> {
    let is_option =
        |option| char::from_u32(editor.option(option) as u32).is_some_and(|own| own != '\0' && key == Key::Char(own));
    let is_trigger =
        (is_option(opt::WILDCHAR) && editor.input.was_typed()) || is_option(opt::WILDCHARM) || key == input::ctrl('z');
    let (is_open, completes) =
        line(editor).map(|line| (line.matches.is_some(), !matches!(line.prompt.kind, '/' | '?')))?;
    match key {
        _ if !completes => return Ok(false),
        _ if is_trigger => press(editor, 1)?,
        Key::SHIFT_TAB => press(editor, -1)?,
        Key::Char('\x0e') | Key::RIGHT if is_open => step(editor, 1)?,
        Key::Char('\x10') | Key::LEFT if is_open => step(editor, -1)?,
        Key::Char('\x05' | '\x19') | Key::DOWN if is_open => {
            let line = line(editor)?;
            match line.matches.take() {
                Some(matches) if key == input::ctrl('e') => line.replace_before(matches.start, &matches.typed),
                _ if key == Key::DOWN && line.text.ends_with(b"/") => press(editor, 1)?,
                _ => {}
            }
        }
        Key::Char(letter @ ('\x04' | '\x01' | '\x0c')) => {
            line(editor)?.matches = None;
            let Matches { start, items, .. } = find(editor)?;
            match letter {
                '\x04' => list(editor, &items),
                '\x01' => line(editor)?.replace_before(start, &bstr::join(" ", items)),
                _ => line(editor)?.replace_before(start, common_start(&items)),
            }
        }
        _ => {
            line(editor)?.matches = None;
            return Ok(false);
        }
    }
    Ok(true)
}
