//! Going to marks, and through the jump list and the change list.

use super::{Motion, Request};
use crate::{
    Editor, Error, Result, bail, buffer, fold, keys,
    mark::{self, Place},
    normal::{cursor, read_argument},
};

keys! {
    "m" => Command(set_mark);
    "`" "'" "g`" "g'" => Motion(to_mark);
    "[`" "['" "]`" "]'" => Motion(to_nearby_mark);
    "<C-o>" "<C-i>" => Normal(through_jumps);
    "g;" "g," => Command(through_changes);
}

fn set_mark(editor: &mut Editor, _: Request) -> Result<()> {
    let name = read_argument(editor)?.as_char().ok_or(Error::Failed)?;
    mark::set(editor, name, Place { buffer: editor.buffer_id(), position: editor.cursor() }).or(Err(Error::Failed))
}

fn enter(editor: &mut Editor, place: Place) -> Result<()> {
    if place.buffer != editor.buffer_id() {
        buffer::check_abandon(editor, editor.buffer_id(), false)?;
        let quiet = crate::ex::Modifiers { keep_jumps: true, ..Default::default() };
        crate::ex::with_modifiers(editor, quiet, |editor| buffer::show(editor, place.buffer))?;
    }
    editor.set_cursor(place.position);
    cursor::settle(editor);
    Ok(())
}

fn arrive(editor: &mut Editor, request: Request, place: Place) -> Result<Motion> {
    if !request.keys.starts_with('g') {
        mark::push_jump(editor);
    }
    enter(editor, place)?;
    let is_linewise = request.keys.ends_with('\'');
    if is_linewise {
        cursor::to_first_non_blank(editor, place.position.line);
    } else {
        super::mark_as_jump(editor);
    }
    super::reveal(editor, request, "mark");
    Ok(if is_linewise { Motion::Linewise } else { Motion::Exclusive })
}

fn to_mark(editor: &mut Editor, request: Request) -> Result<Motion> {
    let name = read_argument(editor)?.as_char().ok_or(Error::Failed)?;
    editor.window_mut().wanted_column = None;
    if name.is_ascii_uppercase() || name.is_ascii_digit() {
        crate::persist::shada::restore_places(editor);
    }
    let Some(place) = mark::get(editor, name)? else { bail!("E20: Mark not set") };
    if place.buffer == editor.buffer_id() && place.position.line > editor.text().last_line() {
        bail!("E19: Mark has invalid line number");
    }
    arrive(editor, request, place)
}

fn to_nearby_mark(editor: &mut Editor, request: Request) -> Result<Motion> {
    let key = |position: crate::Position| if request.keys.ends_with('\'') { position.with_column(0) } else { position };
    let mut marks: Vec<_> = ('a'..='z').filter_map(|name| editor.buffer().marks.get(name)).map(key).collect();
    marks.sort_unstable();
    marks.dedup();
    let here = key(editor.cursor());
    let found = match request.keys.starts_with(']') {
        true => marks.into_iter().filter(|&mark| mark > here).take(request.times()).last(),
        false => marks.into_iter().rev().filter(|&mark| mark < here).take(request.times()).last(),
    };
    arrive(editor, request, Place { buffer: editor.buffer_id(), position: found.unwrap_or(editor.cursor()) })
}

fn through_jumps(editor: &mut Editor, request: Request) -> Result<()> {
    let steps = if request.keys == "<C-o>" { -(request.times() as isize) } else { request.times() as isize };
    crate::persist::shada::restore_places(editor);
    let here = Place { buffer: editor.buffer_id(), position: editor.cursor() };
    let jumps = mark::tidy_jumps(editor, editor.window_id())?;
    let target =
        jumps.index.checked_add_signed(steps).filter(|&target| target < jumps.places.len()).ok_or(Error::Failed)?;
    if jumps.index == jumps.places.len() {
        jumps.places.push(here);
        jumps.previous = Some(here.position);
    }
    jumps.index = target;
    let place = jumps.places[target];
    enter(editor, place)?;
    fold::reveal_cursor(editor, "mark");
    Ok(())
}

fn through_changes(editor: &mut Editor, request: Request) -> Result<()> {
    let changes = &editor.buffer().marks.changes;
    let current = editor.window().jumps.change_index.unwrap_or(changes.len()).min(changes.len());
    let index = match request.keys {
        _ if changes.is_empty() => bail!("E664: Changelist is empty"),
        "g;" if current == 0 => bail!("E662: At start of changelist"),
        "g;" => current.saturating_sub(request.times()),
        _ if current + 1 == changes.len() => bail!("E663: At end of changelist"),
        _ => (current + request.times()).min(changes.len() - 1),
    };
    let place = Place { buffer: editor.buffer_id(), position: changes[index] };
    editor.window_mut().jumps.change_index = Some(index);
    enter(editor, place)?;
    fold::reveal_cursor(editor, "mark");
    Ok(())
}
