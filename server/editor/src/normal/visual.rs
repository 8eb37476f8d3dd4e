//! Starting, changing and ending a selection.

use super::{Motion, Region, Request, cursor, region, repeat::Extent};
use crate::{
    Editor, Error, Position, Result, fold,
    input::{Key, Remap},
    keys,
    mark::Selection,
    mode::{self, Shape, Visual},
    opt, option,
};
use nerve_text::character;

/// The size of the selection that an operator took last, for `1v`.
#[derive(Default)]
pub(super) struct LastExtent(pub Option<Extent>);

/// The cells at which selections last began and ended. The start is only noted for a block or within one line.
#[derive(Default, Clone, Copy)]
pub(super) struct LastCells(pub usize, pub usize);

/// On a buffer: how far the anchor and the cursor of its last selection were into empty space.
#[derive(Clone, Copy, Default)]
struct Offsets(usize, usize);

/// Starts a selection at the cursor.
pub fn start(editor: &mut Editor, shape: Shape, is_select: bool) {
    editor.state::<ReplacedInto>().0 = None;
    cursor::pin_wanted_column(editor);
    let window = editor.window();
    editor.visual = Some(Visual { shape, anchor: window.cursor, anchor_offset: window.cursor_offset, is_select });
    mode::announce(editor);
}

fn save(editor: &mut Editor) {
    if let Some(Visual { shape, anchor, anchor_offset, .. }) = editor.visual {
        *editor.buffer_mut().state() = Offsets(anchor_offset, editor.window().cursor_offset);
        let selection =
            Selection { shape, anchor, cursor: editor.cursor(), wanted_column: Some(cursor::wanted_column(editor)) };
        editor.buffer_mut().marks.selection = Some(selection);
    }
}

/// Ends Visual and Select mode, and keeps the selection for `gv`.
pub fn end(editor: &mut Editor) {
    if editor.visual.is_some() {
        save(editor);
        editor.visual = None;
        cursor::settle(editor);
        mode::announce(editor);
    }
}

/// Ends the selection and gives its text to `operator`.
pub(super) fn take_region(editor: &mut Editor, operator: &str, is_saved: bool) -> Region {
    if is_saved {
        save(editor);
    }
    let (window, cursor) = (editor.window_id(), editor.cursor());
    if let Some(anchor) = editor.visual.map(|visual| visual.anchor) {
        let first =
            fold::closed_at(editor, window, anchor.min(cursor).line).map(|(first, _)| Position::line_start(first));
        let last =
            fold::closed_at(editor, window, anchor.max(cursor).line).map(|(_, last)| editor.text().line_end(last));
        if first.or(last).is_some() {
            editor.visual.iter_mut().for_each(|visual| visual.anchor = first.unwrap_or(anchor.min(cursor)));
            editor.window_mut().cursor = last.unwrap_or(anchor.max(cursor));
        }
    }
    let region = region::selected_for(editor, operator).unwrap_or(Region::new(Shape::Characters, cursor, cursor));
    if is_saved {
        editor.state::<LastExtent>().0 = Some(Extent::of(editor, &region));
    }
    let (first, last) =
        (cursor::cells(editor, region.start).0.0, cursor::cells(editor, region.last(editor.text())).1.0);
    let noted = editor.state::<LastCells>();
    if region.shape == Shape::Block {
        *noted = LastCells(region.cells.0.0, region.cells.1.0);
    } else if is_saved && !region.is_ragged {
        *noted = LastCells(if region.lines().len() == 1 { first } else { noted.0 }, last);
    }
    editor.visual = None;
    region
}

/// The command that a key stands for in Select mode, or with 'keymodel'.
pub(super) fn intercept(editor: &mut Editor, key: Key) -> Key {
    let is_text = matches!(key, Key::Char(' '..|'\r'| '\n') | Key::Byte(_));
    if is_text && editor.visual.is_some_and(|visual| visual.is_select) {
        editor.input.unread(key, Remap::Yes);
        return Key::Char('c');
    }
    if matches!(key, Key::BACKSPACE | Key::Char('\x08')) && editor.visual.is_some_and(|visual| visual.is_select) {
        return Key::Char('x');
    }
    let model = editor.option(opt::KEYMODEL);
    let shifted = [
        (Key::SHIFT_LEFT, Key::LEFT),
        (Key::SHIFT_RIGHT, Key::RIGHT),
        (Key::SHIFT_UP, Key::UP),
        (Key::SHIFT_DOWN, Key::DOWN),
        (Key::SHIFT_HOME, Key::HOME),
        (Key::SHIFT_END, Key::END),
    ];
    match shifted.into_iter().find(|(with, without)| !model.is_empty() && [*with, *without].contains(&key)) {
        Some((with, without)) if with == key && model.contains("startsel") => {
            if editor.visual.is_none() {
                start(editor, Shape::Characters, editor.option(opt::SELECTMODE).contains("key"));
            }
            return without;
        }
        Some((_, without)) if without == key && model.contains("stopsel") => end(editor),
        _ => {}
    }
    key
}

/// With an exclusive 'selection', takes in the character on which an inclusive motion ends, unless it is a
/// search or `ge`.
pub(super) fn finish_motion(editor: &mut Editor, motion: Motion, request: Request) {
    let cursor = editor.cursor();
    if motion == Motion::Inclusive
        && !matches!(request.keys, "/" | "?" | "n" | "N" | "ge" | "gE")
        && editor.visual.is_some_and(|visual| visual.anchor < cursor)
        && is_exclusive(editor)
        && cursor.column < editor.cursor_line().len()
    {
        editor.set_cursor(cursor.with_column(character::next(editor.cursor_line(), cursor.column)));
    }
}

pub(super) fn is_exclusive(editor: &Editor) -> bool {
    &*editor.option(opt::SELECTION) == "exclusive"
}

keys! {
    "v" "V" "<C-v>" "<C-q>" "gh" "gH" "g<C-h>" => Command(toggle);
    "gv" => Command(reselect);
    "o" "O" => Visual(other_end);
    "<C-g>" => Visual(|editor, _| set_select(editor, |is_select| !is_select));
    "<Select>" => Command(|editor, _| set_select(editor, |_| true));
    "<C-o>" => Visual(one_visual_command);
    "<C-r>" => Visual(choose_register);
}

fn toggle(editor: &mut Editor, request: Request) -> Result<()> {
    let shape = match request.keys {
        "v" | "gh" => Shape::Characters,
        "V" | "gH" => Shape::Lines,
        _ => Shape::Block,
    };
    let is_select = request.keys.starts_with('g')
        || (editor.input.was_typed() && option::has_item(&editor.option(opt::SELECTMODE), "cmd"));
    match (&mut editor.visual, request.count) {
        (Some(visual), _) if visual.shape == shape && !request.keys.starts_with('g') => end(editor),
        (Some(visual), _) => (visual.shape, visual.is_select) = (shape, visual.is_select || is_select),
        (None, None) => {
            start(editor, shape, is_select);
            // The cursor shows on the last cell of a tab, and stays there when it may be on any.
            let here = editor.cursor();
            if cursor::is_in_gap(editor, here)
                && !editor.option(opt::VIRTUALEDIT).contains("all")
                && !editor.option(opt::LIST)
            {
                let (first, last) = cursor::cells(editor, here);
                editor.window_mut().cursor_offset = last.0 - first.0;
                start(editor, shape, is_select);
            }
        }
        (None, Some(count)) => {
            let own = Extent { shape, lines: 1, cells: Some(1) };
            let last = editor.state::<LastExtent>().0;
            match (last, shape) {
                (None, Shape::Block) => Extent { cells: Some(count), ..own }.select(editor, 1),
                _ => last.unwrap_or(own).select(editor, count),
            }
        }
    }
    Ok(())
}

fn reselect(editor: &mut Editor, _: Request) -> Result<()> {
    let old = editor
        .buffer()
        .marks
        .selection
        .filter(|old| old.anchor.line < editor.text().line_count())
        .ok_or(Error::Failed)?;
    let Offsets(anchor_offset, offset) = *editor.buffer_mut().state();
    save(editor);
    editor.visual = Some(Visual { shape: old.shape, anchor: old.anchor, anchor_offset: 0, is_select: false });
    editor.set_cursor(old.anchor);
    cursor::settle(editor);
    editor.window_mut().cursor_offset = anchor_offset;
    start(editor, old.shape, false);
    editor.set_cursor(old.cursor);
    editor.window_mut().cursor_offset = offset;
    editor.window_mut().wanted_column = old.wanted_column;
    Ok(())
}

fn other_end(editor: &mut Editor, request: Request) -> Result<()> {
    let (Some(visual), Some(region)) = (editor.visual, region::selected(editor)) else { return Ok(()) };
    let (cursor, offset) = (editor.cursor(), editor.window().cursor_offset);
    if request.keys == "o" || visual.shape != Shape::Block {
        editor.visual = Some(Visual { anchor: cursor, anchor_offset: offset, ..visual });
        editor.set_cursor(visual.anchor);
        editor.window_mut().cursor_offset = visual.anchor_offset;
        return Ok(());
    }
    let (left, right) = region.cells;
    let is_left = cursor::cells(editor, cursor).0.0 + offset <= left.0;
    cursor::to_column(editor, visual.anchor.line, if is_left { left } else { right });
    start(editor, Shape::Block, visual.is_select);
    cursor::to_column(editor, cursor.line, if is_left { right } else { left });
    Ok(())
}

fn set_select(editor: &mut Editor, change: fn(bool) -> bool) -> Result<()> {
    editor.visual.iter_mut().for_each(|visual| visual.is_select = change(visual.is_select));
    Ok(())
}

/// The register for the text that typing replaces in Select mode.
#[derive(Default)]
pub(super) struct ReplacedInto(pub Option<char>);

/// CTRL-R in Select mode.
fn choose_register(editor: &mut Editor, _: Request) -> Result<()> {
    editor.visual.filter(|visual| visual.is_select).ok_or(Error::Failed)?;
    editor.state::<ReplacedInto>().0 =
        super::read_argument(editor)?.as_char().filter(|&name| crate::register::is_writable(name));
    Ok(())
}

/// CTRL-O in Select mode.
fn one_visual_command(editor: &mut Editor, _: Request) -> Result<()> {
    if !editor.visual.is_some_and(|visual| visual.is_select) {
        return Err(Error::Failed);
    }
    set_select(editor, |_| false)?;
    super::run_command(editor);
    set_select(editor, |_| true)
}
