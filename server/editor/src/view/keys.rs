//! The Normal-mode keys that scroll.

use super::{choose_top, measure, position, reveal, scroll};
use crate::input::Key;
use crate::normal::{self, Request, cursor};
use crate::window::{self, Axis};
use crate::{Editor, Error, Result, keys, mark};

fn signed(request: Request, forward: bool) -> isize {
    let count = request.times().min(i32::MAX as usize) as isize;
    if forward { count } else { -count }
}

fn lines(editor: &mut Editor, request: Request) -> Result<()> {
    scroll::scroll_lines(editor, signed(request, request.keys == "<C-e>"));
    Ok(())
}

fn half_page(editor: &mut Editor, request: Request) -> Result<()> {
    // CurSearch follows the cursor then, even if nothing scrolls.
    crate::render::invalidate_window(editor, editor.window_id());
    scroll::scroll_half(editor, request.keys == "<C-d>", request.count)
}

fn pages(editor: &mut Editor, request: Request) -> Result<()> {
    scroll::scroll_pages(editor, signed(request, matches!(request.keys, "<C-f>" | "<PageDown>" | "<S-Down>")))
}

fn redraw_at(editor: &mut Editor, request: Request) -> Result<()> {
    super::scroll_to_cursor(editor);
    let (window, wanted) = (editor.window_id(), cursor::wanted_column(editor));
    if let Some(line) = request
        .count
        .map(|number| (number - 1).min(editor.text().last_line()))
        .filter(|&line| line != editor.cursor().line)
    {
        mark::push_jump(editor);
        cursor::to_column(editor, line, wanted);
    }
    let line = match (request.keys, request.count) {
        ("z+", None) => Some(super::bottom_line(editor, window).min(editor.text().last_line())),
        ("z^", None) => Some(editor.window().view.top.saturating_sub(1)),
        ("z^", Some(_)) => measure(editor, window, |geometry| reveal::at_bottom(geometry).line),
        ("z<CR>" | "z." | "z-" | "z+", _) => Some(editor.cursor().line),
        _ => None,
    };
    if let Some(line) = line {
        cursor::to_first_non_blank(editor, line);
    }
    choose_top(editor, window, |geometry| match request.keys {
        "zt" | "z<CR>" | "z+" => reveal::at_top(geometry),
        "zz" | "z." => reveal::centered(geometry, true, false),
        _ => reveal::revealing(geometry, reveal::at_bottom(geometry)),
    });
    Ok(())
}

fn sideways(editor: &mut Editor, request: Request) -> Result<()> {
    let unit = if matches!(request.keys, "zL" | "zH") { editor.window().width / 2 } else { 1 };
    scroll::scroll_columns(editor, signed(request, matches!(request.keys, "zl" | "zL" | "z<Right>")) * unit as isize);
    Ok(())
}

/// `zs` and `ze`.
fn cursor_to_edge(editor: &mut Editor, request: Request) -> Result<()> {
    let left = measure(editor, editor.window_id(), |geometry| {
        let ([first, _, last], context) = (position::cursor_cells(geometry), geometry.settings.side_scroll_off);
        match request.keys {
            _ if geometry.shape.wraps || geometry.fold(geometry.window.cursor.line).is_some() => 0,
            "zs" => first.saturating_sub(context),
            _ => (last + context + 1).saturating_sub(geometry.shape.first_width),
        }
    });
    editor.window_mut().view.left = left.unwrap_or(0);
    Ok(())
}

/// `z{height}<CR>`.
fn set_height(editor: &mut Editor, request: Request) -> Result<()> {
    let mut digits = String::from(&request.keys[1..]);
    loop {
        match normal::read_argument(editor)? {
            Key::Char(digit @ '0'..='9') => digits.push(digit),
            Key::ENTER => break,
            _ => return Err(Error::Failed),
        }
    }
    window::set_size(editor, editor.window_id(), Axis::Height, digits.parse().unwrap_or(usize::MAX));
    Ok(())
}

keys! {
    "<C-e>" "<C-y>" => Command(lines);
    "<C-d>" "<C-u>" => Command(half_page);
    "<C-f>" "<PageDown>" "<C-b>" "<PageUp>" => Command(pages);
    "<S-Down>" "<S-Up>" => Command(pages);
    "zt" "z<CR>" "z+" "zz" "z." "zb" "z-" "z^" => Command(redraw_at);
    "zl" "z<Right>" "zL" "zh" "z<Left>" "zH" => Command(sideways);
    "zs" "ze" => Command(cursor_to_edge);
    "z0" "z1" "z2" "z3" "z4" "z5" "z6" "z7" "z8" "z9" => Command(set_height);
}
