//! A rectangle of cells.

use std::ops::Range;

use super::Glyph;

/// One screen cell: its text, and the id that `hl_attr_define` gave to its attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub glyph: Glyph,
    pub style: u32,
}

impl Cell {
    pub const fn new(glyph: Glyph, style: u32) -> Self {
        Self { glyph, style }
    }

    pub const fn blank(style: u32) -> Self {
        Self::new(Glyph::SPACE, style)
    }

    /// Whether this is the right half of a double-width glyph.
    pub fn is_continuation(&self) -> bool {
        self.glyph == Glyph::CONTINUATION
    }
}

/// A part of a grid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// Cells by row. Whatever lies outside is ignored when written and empty when read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grid {
    width: usize,
    height: usize,
    cells: Vec<Cell>,
}

impl Grid {
    /// No grid is wider or higher than this, whatever a peer asks for.
    pub const LARGEST: (usize, usize) = (10_000, 1_000);

    pub fn new(width: usize, height: usize) -> Self {
        let (width, height) = (width.min(Self::LARGEST.0), height.min(Self::LARGEST.1));
        Self { width, height, cells: vec![Cell::default(); width * height] }
    }

    /// Makes it a new grid, in the memory that it has.
    pub fn reset(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width.min(Self::LARGEST.0), height.min(Self::LARGEST.1));
        self.cells.clear();
        self.cells.resize(self.width * self.height, Cell::default());
    }

    /// Makes it a copy of `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        (self.width, self.height) = (other.width, other.height);
        self.cells.clone_from(&other.cells);
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    fn span(&self, row: usize) -> Range<usize> {
        if row < self.height { row * self.width..(row + 1) * self.width } else { 0..0 }
    }

    pub fn row(&self, row: usize) -> &[Cell] {
        &self.cells[self.span(row)]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [Cell] {
        let span = self.span(row);
        &mut self.cells[span]
    }

    pub fn fill(&mut self, cell: Cell) {
        self.cells.fill(cell);
    }

    /// Changes the size and keeps what still fits.
    pub fn resize(&mut self, width: usize, height: usize) {
        let old = std::mem::replace(self, Self::new(width, height));
        for row in 0..old.height {
            self.write(row, 0, old.row(row));
        }
    }

    /// Copies `cells` into a row as they are.
    pub fn write(&mut self, row: usize, column: usize, cells: &[Cell]) {
        if let Some(target) = self.row_mut(row).get_mut(column..) {
            let count = target.len().min(cells.len());
            target[..count].copy_from_slice(&cells[..count]);
        }
    }

    /// Lays `cells` over a row. Where that cuts a double-width glyph, the half that is left becomes a space.
    pub fn overlay(&mut self, row: usize, column: usize, cells: &[Cell]) {
        let target = self.row_mut(row);
        let end = (column + cells.len()).min(target.len());
        if column >= end {
            return;
        }
        if column > 0 && target[column].is_continuation() {
            target[column - 1].glyph = Glyph::SPACE;
        }
        if let Some(after) = target.get_mut(end).filter(|cell| cell.is_continuation()) {
            after.glyph = Glyph::SPACE;
        }
        target[column..end].copy_from_slice(&cells[..end - column]);
        if target[column].is_continuation() {
            target[column].glyph = Glyph::SPACE;
        }
        if cells.get(end - column).is_some_and(Cell::is_continuation) {
            target[end - 1].glyph = Glyph::SPACE;
        }
    }

    /// Moves the content of `region` up by `rows`, or down if negative. Rows that come free keep what they held.
    pub fn scroll(&mut self, region: &Region, rows: isize) {
        let (top, bottom) = (region.rows.start, region.rows.end.min(self.height));
        let (left, right) = (region.columns.start, region.columns.end.min(self.width));
        let distance = rows.unsigned_abs();
        if left >= right || distance >= bottom.saturating_sub(top) {
            return;
        }
        for step in 0..bottom - top - distance {
            let (from, to) = if rows > 0 {
                (top + step + distance, top + step)
            } else {
                (bottom - 1 - step - distance, bottom - 1 - step)
            };
            self.cells.copy_within(from * self.width + left..from * self.width + right, to * self.width + left);
        }
    }

    /// The text of a row.
    pub fn text(&self, row: usize) -> String {
        self.row(row).iter().map(|cell| cell.glyph.as_str()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One cell for each character; `_` is the right half of a wide one.
    fn cells(text: &str) -> Vec<Cell> {
        text.chars().map(|c| Cell::new(if c == '_' { Glyph::CONTINUATION } else { c.into() }, 0)).collect()
    }

    #[test]
    fn an_overlay_leaves_no_half_of_a_wide_glyph() {
        let mut grid = Grid::new(6, 1);
        grid.write(0, 0, &cells("日_本_語_"));
        grid.overlay(0, 1, &cells("ab"));
        assert_eq!(grid.text(0), " ab 語");
        grid.overlay(0, 5, &cells("日_"));
        assert_eq!(grid.text(0), " ab   ");
    }

    #[test]
    fn scrolling_moves_only_the_region() {
        let mut grid = Grid::new(2, 3);
        for (row, text) in ["ab", "cd", "ef"].into_iter().enumerate() {
            grid.write(row, 0, &cells(text));
        }
        grid.scroll(&Region { rows: 0..3, columns: 0..1 }, 1);
        grid.scroll(&Region { rows: 0..99, columns: 1..99 }, -2);
        assert_eq!([grid.text(0), grid.text(1), grid.text(2)], ["cb", "ed", "eb"]);
    }
}
