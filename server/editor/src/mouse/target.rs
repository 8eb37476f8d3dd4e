//! What is at a cell of the screen.

use crate::{Editor, Window, WindowId, opt, window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The text or the gutter.
    Text,
    Bar,
    Status,
    Separator,
    Border,
}

/// A place in a window. Row and column count from its first cell of text or gutter.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub window: WindowId,
    pub part: Part,
    pub row: usize,
    pub column: usize,
}

fn in_window(window: &Window, row: usize, column: usize) -> Option<Target> {
    let ([_, right, bottom, _], (top, left)) = (window.margins(), window.text_origin());
    let (end_row, end_column) = (top + window.text_height(), left + window.width);
    let rows = window.row..end_row + bottom + usize::from(window.has_row_below);
    let columns = window.column..end_column + right + usize::from(window.has_separator);
    let is_beside = !(left..end_column).contains(&column);
    let part = match window.float {
        _ if !is_beside && (top..end_row).contains(&row) => Part::Text,
        _ if !is_beside && window.has_winbar && row + 1 == top => Part::Bar,
        Some(_) => Part::Border,
        None if is_beside => Part::Separator,
        None => Part::Status,
    };
    let target = Target { window: window.id, part, row: row.saturating_sub(top), column: column.saturating_sub(left) };
    (rows.contains(&row) && columns.contains(&column)).then_some(target)
}

/// The topmost window that takes the mouse at this cell.
pub fn target_at(editor: &Editor, row: usize, column: usize) -> Option<Target> {
    let windows = editor.windows.iter().filter(|window| window.tab == editor.window().tab);
    let mut windows: Vec<_> = windows
        .filter(|window| window.float.as_ref().is_none_or(|float| float.takes_mouse && !float.is_hidden))
        .collect();
    windows.sort_by_key(|window| window.float.as_ref().map(|float| float.z_index));
    let is_global_status = window::has_global_status_line(editor)
        && row + 1 + editor.size_option(opt::CMDHEIGHT) == window::screen_size(editor).1;
    let global = is_global_status.then_some(Target { window: editor.window_id(), part: Part::Status, row: 0, column });
    windows.into_iter().rev().find_map(|window| in_window(window, row, column)).or(global)
}
