//! The window that shows the `info` of the selected item: a float beside the menu, or the preview window.

use super::has_option;
use crate::{BufferId, Editor, Result, Rope, WindowId, buffer, edit, event, ex, opt, render, window};
use bstr::ByteSlice;
use nerve_text::character;

#[derive(Default)]
struct Popup(Option<WindowId>);

/// The float and its buffer, while there is one.
pub(super) fn popup(editor: &Editor) -> Option<(WindowId, BufferId)> {
    editor.windows.get(editor.states.get::<Popup>()?.0?).map(|window| (window.id, window.buffer))
}

fn scratch_buffer(editor: &mut Editor) -> Result<BufferId> {
    let id = buffer::add(editor, b"", false);
    let buffer = editor.get_buffer_mut(id)?;
    buffer.is_loaded = true;
    buffer.options.store(opt::BUFTYPE, "nofile");
    buffer.options.store(opt::BUFHIDDEN, "wipe");
    buffer.options.store(opt::SWAPFILE, false);
    buffer.options.store(opt::MODIFIABLE, false);
    Ok(id)
}

fn fill(editor: &mut Editor, buffer: BufferId, text: &[u8]) {
    edit::reset(editor, buffer, Some(Rope::from_bytes(&[text, b"\n"].concat())));
}

/// Where `text` goes: right of the menu, or left of it if there is more room. None if there is no room.
fn placed(editor: &mut Editor, text: &[u8]) -> Option<window::Float> {
    let menu = render::menu_place(editor)?;
    let ((columns, rows), right) =
        (window::screen_size(editor), menu.column + menu.width + usize::from(menu.has_scroll_bar));
    let (room_right, room_left) = (columns.saturating_sub(right), menu.column.saturating_sub(2));
    let widest = text.lines().map(character::text_width).max()?;
    let width = Some(widest.min(if room_right > widest { room_right } else { room_right.max(room_left) }))
        .filter(|&width| width > 0)?;
    let wrapped: usize = text.lines().map(|line| character::text_width(line).div_ceil(width).max(1)).sum();
    let height = wrapped.min(rows.saturating_sub(menu.row + editor.size_option(opt::CMDHEIGHT))).max(1);
    let column = if width <= room_right { right } else { menu.column - width - 1 };
    let (row, column) = (menu.row as f64, column as f64);
    Some(window::Float {
        row,
        column,
        width,
        height,
        is_focusable: false,
        takes_mouse: false,
        is_minimal: true,
        ..Default::default()
    })
}

fn show_in_popup(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let buffer = match (popup(editor), placed(editor, text)) {
        (Some((id, buffer)), Some(float)) => window::make_floating(editor, id, float).map(|()| buffer)?,
        (Some((id, _)), None) => {
            let hidden = editor.get_window(id)?.float.clone().map(|float| window::Float { is_hidden: true, ..float });
            return hidden.map_or(Ok(()), |float| window::make_floating(editor, id, float));
        }
        (None, Some(float)) => {
            let buffer = scratch_buffer(editor)?;
            let id = window::open_float(editor, buffer, false, float)?;
            editor.get_window_mut(id)?.options.local.store(opt::WRAP, true);
            editor.state::<Popup>().0 = Some(id);
            buffer
        }
        (None, None) => return Ok(()),
    };
    fill(editor, buffer, text);
    Ok(())
}

fn show_in_preview(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let (origin, cursor, height) = (editor.window_id(), editor.cursor(), editor.option(opt::PREVIEWHEIGHT));
    editor.options.store(opt::PREVIEWHEIGHT, height.min(3));
    let entered = window::enter_preview(editor);
    editor.options.store(opt::PREVIEWHEIGHT, height);
    let shown = entered.and_then(|()| {
        if !editor.buffer().name().is_empty() || &*editor.option(opt::BUFHIDDEN) != "wipe" {
            let (id, quiet) = (
                scratch_buffer(editor)?,
                ex::Modifiers { keep_alternate: true, keep_jumps: true, ..Default::default() },
            );
            ex::with_modifiers(editor, quiet, |editor| buffer::show(editor, id))?;
        }
        fill(editor, editor.buffer_id(), text);
        let wanted = editor.text().line_count().min(height as usize);
        if editor.window().text_height() < wanted {
            window::set_size(editor, editor.window_id(), window::Axis::Height, wanted);
        }
        Ok(())
    });
    window::enter(editor, origin)?;
    editor.set_cursor(cursor);
    shown
}

/// Shows `text` as 'completeopt' asks. Empty text hides the float, and leaves the preview window as it is.
pub(super) fn show(editor: &mut Editor, text: &[u8]) {
    let text = text.trim_ascii_end();
    // Neither window is needed for completing, so one that cannot be opened is left out.
    _ = event::blocked(editor, |editor| match has_option(editor, "popup") {
        true => show_in_popup(editor, text),
        false if has_option(editor, "preview") && !text.is_empty() => show_in_preview(editor, text),
        false => Ok(()),
    });
}

pub(super) fn close_popup(editor: &mut Editor) {
    if let Some((id, _)) = popup(editor) {
        _ = event::blocked(editor, |editor| window::close(editor, id, true));
    }
}
