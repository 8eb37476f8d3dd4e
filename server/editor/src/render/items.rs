//! The values of the one-letter items of 'statusline'.

use bstr::BString;
use nerve_protocol::ui::{Cell, Glyph};
use nerve_text::character;

use super::format::Request;
use crate::mode::Mode;
use crate::view::{self, Geometry};
use crate::{Editor, WindowId, arguments, opt, path};

pub(super) enum Item {
    Text(BString),
    Number(String),
    /// Text whose leading comma or space depends on what comes before it.
    Flag(BString),
    Cells(Vec<Cell>),
    /// Cells that keep to the left of the free room, or else to its right.
    Aligned(Vec<Cell>, bool),
}

/// `Top`, `Bot`, `All` or how far through the buffer the window is.
pub(super) fn relative_place(geometry: &Geometry<'_>) -> String {
    let top = geometry.top();
    let above = top.line + geometry.filler(top.line) - top.filler;
    let above = if top.line == 0 && (top.filler > 0 || geometry.diff.is_none()) { 0 } else { above };
    match (above, geometry.text.line_count() - geometry.bottom(top).line) {
        (0, 0) => "All".into(),
        (_, 0) => "Bot".into(),
        (0, _) => "Top".into(),
        (_, below) => format!("{:2}%", above * 100 / (above + below)),
    }
}

/// The cursor's byte column, which is 0 in an empty line, and its screen column. Both count from 1.
pub(super) fn columns(geometry: &Geometry<'_>) -> (usize, usize) {
    let (cursor, is_typing) = (geometry.window.cursor, matches!(geometry.editor.mode, Mode::Typing(_)));
    let is_empty = geometry.line(cursor.line).is_empty() && !is_typing;
    // A tab that shows as `^I` still counts as wide as it would be.
    let (text, tabstop) = (
        geometry.line(cursor.line),
        geometry.editor.buffer_option(geometry.window.buffer, opt::TABSTOP).max(1) as usize,
    );
    let cell = match geometry.shape.tab_stops.is_empty() {
        true if text.get(cursor.column) == Some(&b'\t') && !is_typing => {
            character::display_column(text, cursor.column + 1, tabstop).0 - 1
        }
        true => character::display_column(text, cursor.column, tabstop).0,
        false => view::cursor_cell(geometry),
    };
    (if is_empty { 0 } else { cursor.column + 1 }, cell + 1)
}

/// The name of a window's buffer as its status line shows it.
pub(super) fn name(editor: &Editor, window: WindowId) -> String {
    let buffer = editor.windows.get(window).and_then(|window| editor.buffers.get(window.buffer));
    match buffer {
        _ if crate::cmdline::window::kind_in(editor, window).is_some() => "[Command Line]".into(),
        Some(buffer) if &*buffer.option(opt::BUFTYPE) == "help" => tail(&buffer.title()).into(),
        buffer => buffer.map(crate::Buffer::title).unwrap_or_default(),
    }
}

pub(super) fn tail(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

pub(super) fn value(editor: &Editor, request: &Request, letter: u8) -> Option<Item> {
    let geometry = Geometry::of(editor, request.window)?;
    let (window, buffer) = (geometry.window, editor.buffers.get(geometry.window.buffer)?);
    let (cursor, count) = (window.cursor, geometry.text.line_count());
    let number = |number: usize| Item::Number(number.to_string());
    let flag = |is_on: bool, lower: &str, upper: &str| {
        Item::Flag(
            if !is_on {
                "".into()
            } else if letter.is_ascii_lowercase() {
                format!("[{lower}]")
            } else {
                format!(",{upper}")
            }
            .into(),
        )
    };
    let code = || geometry.line(cursor.line).get(cursor.column..).map_or(0, |rest| character::first(rest) as usize);
    let (kind, file_type) = (buffer.option(opt::BUFTYPE), buffer.option(opt::FILETYPE));
    Some(match (letter, &request.gutter) {
        (b'l', Some(parts)) => {
            let digits =
                parts.number.iter().filter(|cell| cell.glyph != Glyph::SPACE || cell.style != parts.number_style);
            Item::Aligned(
                digits.copied().collect(),
                geometry.settings.shows_number && geometry.settings.shows_relative_number && parts.relative == 0,
            )
        }
        (b's', Some(parts)) => Item::Cells(parts.signs.clone()),
        (b'C', Some(parts)) => Item::Cells(parts.folds.clone()),
        (b'f', _) => Item::Text(name(editor, window.id).into()),
        (b'F', _) if !buffer.name().is_empty() => Item::Text(path::with_tilde(buffer.full_name()).into()),
        (b't' | b'F', _) => Item::Text(tail(&name(editor, window.id)).into()),
        (b'm' | b'M', _) => {
            let marks = [(buffer.is_modified(), "+"), (!buffer.option(opt::MODIFIABLE), "-")];
            let marks: String = marks.into_iter().filter_map(|(is_on, mark)| is_on.then_some(mark)).collect();
            flag(!marks.is_empty(), &marks, &marks)
        }
        (b'r' | b'R', _) => flag(buffer.option(opt::READONLY), "RO", "RO"),
        (b'h' | b'H', _) => flag(&*kind == "help", "Help", "HLP"),
        (b'w' | b'W', _) => flag(window.option(opt::PREVIEWWINDOW), "Preview", "PRV"),
        (b'y' | b'Y', _) => flag(!file_type.is_empty(), &file_type, &file_type.to_uppercase()),
        (b'q', _) if &*kind == "quickfix" => Item::Text(buffer.title().into()),
        (b'n', _) => number(buffer.id.0 as usize),
        (b'b', _) => number(code()),
        (b'B', _) => Item::Number(format!("{:X}", code())),
        (b'o', _) => number(geometry.text.byte_of(cursor) + 1),
        (b'O', _) => Item::Number(format!("{:X}", geometry.text.byte_of(cursor) + 1)),
        (b'l', _) => number(if buffer.is_empty { 0 } else { cursor.line + 1 }),
        (b'L', _) => number(count),
        (b'c', _) => number(columns(&geometry).0),
        (b'v', _) => number(columns(&geometry).1),
        (b'V', _) => Some(columns(&geometry))
            .filter(|(byte, cell)| byte != cell)
            .map(|(_, cell)| Item::Number(format!("-{cell}")))?,
        (b'p', _) => number((cursor.line + 1) * 100 / count),
        (b'P', _) => Item::Text(relative_place(&geometry).into()),
        (b'S', _) if &*editor.option(opt::SHOWCMDLOC) != "last" => {
            Item::Text(super::bottom::pending_keys(editor).into())
        }
        (b'a', _) => Item::Text(arguments::position_text(editor)?.into()),
        _ => return None,
    })
}
