//! The keys that start completion, go through its matches and end it.

use super::{
    Reason, Source, State, Waiting, active, active_mut, begin, finish, has_option, is_visible, letter_of, publish,
    select, stop, withdraw_preview,
};
use crate::{Editor, Result, input::Key, insert, render, view};
use nerve_text::character;

fn step(editor: &mut Editor, steps: isize, inserts: bool) -> Result<()> {
    let active = active_mut(editor)?;
    let (count, now) = (active.shown.len() as isize, active.selected.unwrap_or(active.shown.len()) as isize);
    let next = match steps.abs() {
        1 => (now + steps).rem_euclid(count + 1),
        _ => (now % count.max(1) + steps).min(count - 1).max(0),
    };
    active.is_interrupted = false;
    select(editor, Some(next as usize), inserts && !super::preinserts(editor))
}

fn start_from(editor: &mut Editor, source: Source, is_backward: bool) -> Result<()> {
    stop(editor, Reason::Discard);
    source.find(editor, is_backward)?.map_or(Ok(()), |found| begin(editor, source, found, is_backward, false))
}

/// Goes on from the text that `source` has just completed at byte `column`.
fn add_following(editor: &mut Editor, source: Source, column: usize, is_backward: bool) -> Result<()> {
    stop(editor, Reason::Discard);
    let mut found = source.find_following(editor, column, is_backward)?;
    if source == Source::Line {
        insert::break_line(editor)?;
        found.column = editor.cursor().column;
    }
    begin(editor, source, found, is_backward, true)
}

/// Whether a key belongs to a CTRL-X command, so that no mapping applies to it.
pub(crate) fn claims(editor: &Editor, key: Key) -> bool {
    let Some(state) = editor.states.get::<State>() else { return false };
    let own = Source::for_key(key);
    let is_stepping = |active: &super::Completion| {
        own == Some(active.source) || (own == Some(Source::LocalKeyword) && active.source != Source::Script)
    };
    match state.waiting {
        Waiting::Nothing => state.active.as_ref().is_some_and(is_stepping),
        Waiting::Scrolling => matches!(letter_of(key), 'E' | 'Y'),
        Waiting::Choice(_) => own.is_some() || key == Key::Char('s') || matches!(letter_of(key), 'E' | 'Y'),
    }
}

/// The key after CTRL-X. `completed` is the source and start of the match that was put in just before.
fn choose(editor: &mut Editor, key: Key, completed: Option<(Source, usize)>) -> Result<bool> {
    let (letter, chosen) =
        (letter_of(key), Source::for_key(key).or((key == Key::Char('s')).then_some(Source::Spelling)));
    let is_backward = matches!(letter, 'P' | 'L');
    match (chosen, completed) {
        (Some(Source::LocalKeyword), Some((source @ (Source::Keyword | Source::LocalKeyword), column)))
        | (Some(Source::Line), Some((source @ Source::Line, column)))
        | (Some(Source::Included), Some((source @ Source::Included, column))) => add_following(
            editor,
            if source == Source::Included { Source::Keyword } else { source },
            column,
            is_backward,
        )?,
        (Some(source), _) => start_from(editor, source, is_backward)?,
        (None, _) => {
            stop(editor, Reason::Discard);
            return Ok(letter == 'Z');
        }
    }
    Ok(true)
}

/// Handles a key of completion, and ends completion for a key that does. Returns whether the key is used up.
pub(crate) fn take_key(editor: &mut Editor, key: Key) -> Result<bool> {
    let letter = letter_of(key);
    withdraw_preview(editor)?;
    match (editor.state::<State>().waiting, letter) {
        (Waiting::Nothing, _) => {}
        (_, 'E' | 'Y') => {
            editor.state::<State>().waiting = Waiting::Scrolling;
            publish(editor, true);
            _ = view::scroll_lines(editor, if letter == 'E' { 1 } else { -1 });
            return Ok(true);
        }
        (Waiting::Choice(completed), _) => return choose(editor, key, completed),
        (Waiting::Scrolling, _) => stop(editor, Reason::Discard),
    }
    let (source, selected, is_inserted) = match (active(editor), letter) {
        (active, 'X') => {
            let completed =
                active.filter(|active| active.is_inserted).map(|active| (active.source, active.start.column));
            stop(editor, Reason::Discard);
            editor.state::<State>().waiting = Waiting::Choice(completed);
            publish(editor, true);
            return Ok(true);
        }
        (None, 'N' | 'P') => return start_from(editor, Source::Keyword, letter == 'P').map(|()| true),
        (None, _) => return Ok(false),
        (Some(active), _) => (active.source, active.selected, active.is_inserted),
    };
    let (is_shown, wants_menu) = (is_visible(editor), has_option(editor, "menu") || has_option(editor, "menuone"));
    let continues_word = |typed: char| match source {
        Source::Omni | Source::File | Source::CommandLine => typed > ' ',
        Source::Line => typed >= ' ',
        _ => editor.buffer().keywords.is_keyword(typed),
    };
    let is_empty_offer = source == Source::Script && active(editor).is_some_and(|active| active.items.count() == 0);
    let has_text =
        active(editor).is_some_and(|active| character::count(&active.placed) > usize::from(source != Source::Omni));
    match (letter, key) {
        ('N', _) => step(editor, 1, true)?,
        ('P', _) => step(editor, -1, true)?,
        _ if Source::for_key(key) == Some(source) => step(editor, if letter == 'L' { -1 } else { 1 }, true)?,
        (_, Key::DOWN | Key::UP) if is_shown => step(editor, if key == Key::UP { -1 } else { 1 }, false)?,
        (_, Key::PAGE_DOWN | Key::PAGE_UP) if is_shown => {
            let height = render::menu_place(editor).map_or(10, |place| place.height) as isize;
            let page = if height > 3 { height - 2 } else { height };
            step(editor, if key == Key::PAGE_UP { -page } else { page }, false)?
        }
        ('E', _) => finish(editor, None, Reason::Cancel)?,
        // With no menu these keys take the match, and then do what they always do.
        ('Y', _) => return finish(editor, selected, Reason::Accept).map(|()| is_shown),
        ('M' | 'J', _) if selected.is_some() && !is_inserted && !super::preinserts(editor) => {
            return finish(editor, selected, Reason::Accept).map(|()| is_shown);
        }
        ('L', _) if wants_menu && !is_inserted => {
            let active = active_mut(editor)?;
            let item = active.shown.get(selected.unwrap_or(0)).map(|&index| active.items.get(index));
            let next = item.map(|item| character::at(&item.word, active.placed.len()).to_vec()).unwrap_or_default();
            editor.input.stuff(&crate::input::keys_of_text(&next).collect::<Vec<_>>());
        }
        ('R', _) => return Ok(false),
        ('H', _) | (_, Key::BACKSPACE) if wants_menu && has_text && source != Source::Script => return Ok(false),
        (_, Key::Char(typed)) if !is_inserted && !is_empty_offer && continues_word(typed) => return Ok(false),
        _ => {
            stop(editor, Reason::Discard);
            return Ok(false);
        }
    }
    Ok(true)
}
