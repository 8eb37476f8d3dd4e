//! Text as cells.

use std::collections::VecDeque;

use nerve_protocol::ui::{Cell, Glyph};
use nerve_text::character;

use crate::Editor;
use crate::highlight::{Chunk, Palette, StyleId, builtin};

/// The glyph of a character that is drawn as itself.
pub fn glyph_of(cluster: &[u8]) -> Glyph {
    match (cluster, str::from_utf8(cluster)) {
        (&[byte], _) => Glyph::ascii(byte),
        // A combining character with nothing to stand on gets a space.
        (_, Ok(text)) if text.starts_with(character::is_combining) => Glyph::new(&format!(" {text}")),
        (_, text) => Glyph::new(text.unwrap_or("\u{fffd}")),
    }
}

/// Appends the cells of one character. One that is spelt out, such as `^A`, is drawn in `spelt`.
pub fn push_character(cells: &mut Vec<Cell>, cluster: &[u8], style: StyleId, spelt: impl FnOnce() -> StyleId) {
    if let Some(spelling) = character::spelling(cluster) {
        let style = spelt();
        cells.extend(spelling.bytes().map(|byte| Cell::new(Glyph::ascii(byte), style)));
    } else {
        cells.push(Cell::new(glyph_of(cluster), style));
        cells.extend((character::width(cluster) > 1).then_some(Cell::new(Glyph::CONTINUATION, style)));
    }
}

pub fn push_text(cells: &mut Vec<Cell>, text: &[u8], style: StyleId) {
    character::iter(text).for_each(|(_, cluster)| push_character(cells, cluster, style, || style));
}

pub fn of_text(text: impl AsRef<[u8]>, style: StyleId) -> Vec<Cell> {
    let mut cells = Vec::new();
    push_text(&mut cells, text.as_ref(), style);
    cells
}

/// The cells of `chunks` over `base`, as far as `most`.
pub fn of_chunks(palette: Palette<'_>, chunks: &[Chunk], base: StyleId, most: usize) -> Vec<Cell> {
    let mut cells = Vec::new();
    for chunk in chunks {
        let style = palette.combine(base, palette.stack(&chunk.groups));
        for (_, cluster) in character::iter(&chunk.text) {
            if cells.len() >= most {
                return cells;
            }
            push_character(&mut cells, cluster, style, || style);
        }
    }
    cells
}

/// Cuts `cells` to `width`. Half of a wide glyph becomes `mark`.
pub fn truncate(cells: &mut Vec<Cell>, width: usize, mark: u8) {
    if width > 0 && cells.get(width).is_some_and(Cell::is_continuation) {
        cells[width - 1].glyph = Glyph::ascii(mark);
    }
    cells.truncate(width);
}

/// Lays `cells` over a row, leaving no half of a wide glyph.
pub fn overlay(row: &mut [Cell], column: usize, cells: &[Cell]) {
    let end = (column + cells.len()).min(row.len());
    if column >= end {
        return;
    }
    if column > 0 && row[column].is_continuation() {
        row[column - 1].glyph = Glyph::SPACE;
    }
    if let Some(after) = row.get_mut(end).filter(|cell| cell.is_continuation()) {
        after.glyph = Glyph::SPACE;
    }
    row[column..end].copy_from_slice(&cells[..end - column]);
    if row[column].is_continuation() {
        row[column].glyph = Glyph::SPACE;
    }
    if cells.get(end - column).is_some_and(Cell::is_continuation) {
        row[end - 1].glyph = Glyph::SPACE;
    }
}

/// Reverses a row, for 'rightleft'.
pub fn mirror(row: &mut [Cell]) {
    row.reverse();
    for column in 1..row.len() {
        if row[column - 1].is_continuation() && (column < 2 || character::width(row[column - 2].glyph.as_bytes()) < 2) {
            row.swap(column - 1, column);
        }
    }
}

/// Puts `style` under that of each cell.
pub fn underlay(palette: Palette<'_>, cells: &mut [Cell], style: StyleId) {
    restyle(cells.iter_mut().filter(|_| style != 0).map(|cell| &mut cell.style), |own| palette.combine(style, own));
}

/// Changes styles, asking `change` once for each run of equal ones.
pub fn restyle<'a>(styles: impl Iterator<Item = &'a mut StyleId>, mut change: impl FnMut(StyleId) -> StyleId) {
    let mut last = None;
    for style in styles {
        let changed = last.filter(|(from, _)| from == style).map_or_else(|| change(*style), |(_, to)| to);
        last = Some((std::mem::replace(style, changed), changed));
    }
}

/// Appends a message to the last of `rows`, and starts a new row at each line break and after `width` cells.
pub fn wrap_chunks(editor: &Editor, rows: &mut VecDeque<Vec<Cell>>, chunks: &[Chunk], width: usize) {
    let palette = editor.highlights.palette(editor.highlights.active_namespace());
    let (mut row, mut cells) = (rows.pop_back().unwrap_or_default(), Vec::new());
    for chunk in chunks {
        let style = palette.stack(&chunk.groups);
        for (_, cluster) in character::iter(&chunk.text) {
            match cluster {
                b"\n" => rows.push_back(std::mem::take(&mut row)),
                b"\t" => cells.resize(8 - row.len() % width % 8, Cell::blank(style)),
                _ => push_character(&mut cells, cluster, style, || {
                    if style == 0 { palette.style(builtin::SPECIAL_KEY) } else { style }
                }),
            }
            if cells.last().is_some_and(Cell::is_continuation) && row.len() + 1 == width {
                row.push(Cell::new(Glyph::ascii(b'>'), palette.style(builtin::NON_TEXT)));
            }
            for cell in cells.drain(..) {
                if row.len() >= width {
                    rows.push_back(std::mem::take(&mut row));
                }
                row.push(cell);
            }
        }
    }
    rows.push_back(row);
}
