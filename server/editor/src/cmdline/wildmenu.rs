//! Going through completions on the command line, as 'wildmode' says.

use super::{complete, line};
use crate::{
    Editor, Error, Result,
    highlight::{Chunk, GroupId, builtin},
    input,
    input::Key,
    message, opt, render,
};
use bstr::{BString, ByteSlice};

pub(super) struct Matches {
    start: usize,
    typed: BString,
    items: Vec<BString>,
    selected: Option<usize>,
    /// How many times 'wildchar' was pressed.
    presses: usize,
}

impl Matches {
    /// The length of the folders that were typed.
    fn folder_length(&self) -> usize {
        self.typed.rfind_byte(b'/').map_or(0, |slash| slash + 1)
    }

    /// The items without those folders.
    fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.items.iter().map(|item| item.strip_prefix(&self.typed[..self.folder_length()]).unwrap_or(item))
    }
}

pub(super) fn menu(editor: &Editor) -> Option<render::Menu> {
    let matches = super::current(editor)?.matches.as_ref().filter(|_| editor.option(opt::WILDMENU))?;
    let mode = editor.option(opt::WILDMODE);
    mode.split(',').take(matches.presses).last().filter(|mode| mode.contains("full") || mode.contains("noselect"))?;
    let folder = matches.folder_length();
    let items = render::MenuItems::of_words(matches.labels());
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

/// Moves the selection by a page of the menu, as far as its ends.
fn page(editor: &mut Editor, is_forward: bool) -> Result<()> {
    let rows = editor.state::<render::Screen>().menu.map_or(1, |place| place.height.saturating_sub(2).max(1));
    let matches = line(editor)?.matches.as_ref().ok_or(Error::Failed)?;
    let room = matches.selected.map_or(0, |index| if is_forward { matches.items.len() - 1 - index } else { index });
    let steps = rows.min(room).max(1) as isize;
    step(editor, if is_forward { steps } else { -steps })
}

/// `nvim_select_popupmenu_item()`: puts a match, or what was typed, into the line. With `finishes` the menu closes.
pub fn select_match(editor: &mut Editor, index: Option<usize>, finishes: bool) -> Result<()> {
    let matches = line(editor)?.matches.as_ref().ok_or(Error::Failed)?;
    let slot =
        |index: Option<usize>| index.map_or(matches.items.len(), |index| index.min(matches.items.len())) as isize;
    let steps = slot(index) - slot(matches.selected);
    step(editor, steps)?;
    line(editor)?.matches.take_if(|_| finishes);
    Ok(())
}

pub(super) fn follow_wheel(editor: &mut Editor, key: Key) -> Result<()> {
    match key {
        Key::WHEEL_UP | Key::WHEEL_DOWN if line(editor)?.matches.is_some() => {
            step(editor, if key == Key::WHEEL_UP { -1 } else { 1 })
        }
        _ => Ok(()),
    }
}

/// Puts the folder above in place of a file name that is being completed. Returns false if it is no file name.
fn leave_folder(editor: &mut Editor) -> Result<bool> {
    let line = line(editor)?;
    let is_file = |matches: &mut Matches| {
        matches
            .items
            .iter()
            .all(|item| crate::path::from_bytes(&crate::path::expand_variables(&item.replace("\\ ", " "))).exists())
    };
    let Some(matches) = line.matches.take_if(is_file) else { return Ok(false) };
    let folder = &matches.typed[..matches.folder_length()];
    let parent = match folder.strip_suffix(b"/").filter(|rest| !rest.is_empty() && !rest.ends_with(b"..")) {
        Some(rest) => rest[..rest.rfind_byte(b'/').map_or(0, |slash| slash + 1)].to_vec(),
        None => [folder, b"../"].concat(),
    };
    line.replace_before(matches.start, &parent);
    Ok(true)
}

/// Lists the matches in columns, below the command line as it is now.
fn list(editor: &mut Editor, matches: &Matches) {
    let labels: Vec<_> = matches.labels().collect();
    let width = labels.iter().map(|label| nerve_text::character::text_width(label)).max().unwrap_or(0) + 2;
    let rows = labels.len().div_ceil(((editor.size_option(opt::COLUMNS) + 2) / width).max(1));
    let cell = |label: &&[u8]| {
        let padding = " ".repeat(width - nerve_text::character::text_width(label));
        [
            Chunk::new(*label, if label.ends_with(b"/") { builtin::DIRECTORY } else { GroupId::NONE }),
            Chunk::plain(padding),
        ]
    };
    let row = |row| {
        let mut chunks: Vec<_> = labels.iter().skip(row).step_by(rows).flat_map(cell).collect();
        chunks.pop();
        chunks
    };
    if let Some(shown) = super::current(editor).map(|line| super::appearance(editor, line)) {
        message::keep_command_line(editor, shown);
    }
    message::about(editor, "wildlist");
    message::list_chunks(editor, (0..rows).map(row).collect());
}

fn press(editor: &mut Editor, steps: isize) -> Result<()> {
    let mut matches = line(editor)?.matches.take().map_or_else(|| find(editor), Ok)?;
    let modes = editor.option(opt::WILDMODE);
    let mode = modes.split(',').take(matches.presses + 1).last().unwrap_or_default();
    matches.presses += 1;
    if matches.items.len() == 1 || mode.contains("longest") {
        let common = common_start(&matches.items);
        matches.typed =
            if common.len() >= matches.typed.len() || matches.items.len() == 1 { common.into() } else { matches.typed };
        line(editor)?.replace_before(matches.start, &matches.typed);
    }
    if mode.contains("list") && matches.items.len() > 1 {
        list(editor, &matches);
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
        Key::PAGE_DOWN | Key::PAGE_UP if is_open => page(editor, key == Key::PAGE_DOWN)?,
        Key::UP if is_open && leave_folder(editor)? => press(editor, 1)?,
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
            let matches = find(editor)?;
            match letter {
                '\x04' => list(editor, &matches),
                '\x01' => line(editor)?.replace_before(matches.start, &bstr::join(" ", matches.items)),
                _ => line(editor)?.replace_before(matches.start, common_start(&matches.items)),
            }
        }
        _ => {
            line(editor)?.matches = None;
            return Ok(false);
        }
    }
    Ok(true)
}
