//! Where tabs end: at equal distances, or at those that a list gives.

use crate::DisplayColumn;
use nerve_text::character;
use std::sync::{Mutex, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TabStops {
    /// The widths of the first stops.
    leading: &'static [usize],
    /// The width of every stop after those; at least 1.
    repeated: usize,
}

impl From<usize> for TabStops {
    #[inline]
    fn from(width: usize) -> Self {
        Self { leading: &[], repeated: width.max(1) }
    }
}

impl TabStops {
    /// From widths between commas, of which the last repeats. None unless all are from 1 to 9999.
    pub fn parse(list: &str) -> Option<Self> {
        // Each distinct list is kept for good, which lets the type be `Copy`.
        static KNOWN: Mutex<Vec<&'static [usize]>> = Mutex::new(Vec::new());
        let width = |text: &str| text.parse().ok().filter(|width| (1..10000).contains(width));
        let mut widths: Vec<usize> = list.split(',').map(width).collect::<Option<_>>()?;
        let repeated = widths.pop()?;
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known.iter().copied().find(|leading| **leading == widths);
        Some(Self { leading: found.unwrap_or_else(|| *known.push_mut(widths.leak())), repeated })
    }

    /// The last stop at or before `cell`, and the first after it.
    #[inline]
    pub fn around(self, cell: usize) -> (usize, usize) {
        let mut start = 0;
        for width in self.leading {
            if cell < start + width {
                return (start, start + width);
            }
            start += width;
        }
        let before = cell - (cell - start) % self.repeated;
        (before, before + self.repeated)
    }

    /// The first stop after `cell`.
    #[inline]
    pub fn after(self, cell: usize) -> usize {
        self.around(cell).1
    }

    /// The last stop before `cell`, or 0.
    pub fn before(self, cell: usize) -> usize {
        self.around(cell.saturating_sub(1)).0
    }
}

/// As [`character::width_at`].
pub fn width_at(cluster: &[u8], at: usize, tabs: TabStops) -> usize {
    if cluster == b"\t" { tabs.after(at) - at } else { character::width(cluster) }
}

/// As [`character::display_column`].
pub fn display_column(line: &[u8], column: usize, tabs: TabStops) -> DisplayColumn {
    if tabs.leading.is_empty() {
        return character::display_column(line, column, tabs.repeated);
    }
    let before = character::iter(&line[..character::start_of(line, column)]);
    DisplayColumn(before.fold(0, |cell, (_, cluster)| cell + width_at(cluster, cell, tabs)))
}

/// As [`character::column_at`].
pub fn column_at(line: &[u8], wanted: DisplayColumn, tabs: TabStops) -> (usize, DisplayColumn) {
    if tabs.leading.is_empty() {
        return character::column_at(line, wanted, tabs.repeated);
    }
    let mut cell = 0;
    for (column, cluster) in character::iter(line) {
        let end = cell + width_at(cluster, cell, tabs);
        if end > wanted.0 {
            return (column, DisplayColumn(cell));
        }
        cell = end;
    }
    (line.len(), DisplayColumn(cell))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_width_repeats() {
        let stops = TabStops::parse("4,6,2").unwrap();
        assert_eq!([0, 4, 9, 10, 13].map(|cell| stops.after(cell)), [4, 10, 10, 12, 14]);
        assert_eq!([0, 4, 5, 12].map(|cell| stops.before(cell)), [0, 0, 4, 10]);
        assert_eq!(TabStops::parse("4,0"), None);
    }
}
