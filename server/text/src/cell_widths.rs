//! Widths that the user chooses: 'ambiwidth' and `setcellwidths()`. They hold for the whole process, as a terminal's do.

use std::{
    ops::RangeInclusive,
    sync::{
        RwLock,
        atomic::{AtomicBool, Ordering},
    },
};

pub type Table = Vec<(RangeInclusive<u32>, usize)>;

static AMBIGUOUS_IS_WIDE: AtomicBool = AtomicBool::new(false);
static HAS_TABLE: AtomicBool = AtomicBool::new(false);
static TABLE: RwLock<Table> = RwLock::new(Vec::new());

pub fn set_ambiguous_wide(is_wide: bool) {
    AMBIGUOUS_IS_WIDE.store(is_wide, Ordering::Relaxed);
}

pub(crate) fn is_ambiguous_wide() -> bool {
    AMBIGUOUS_IS_WIDE.load(Ordering::Relaxed)
}

/// Sets the widths of some ranges of code points.
pub fn set_table(table: Table) {
    HAS_TABLE.store(!table.is_empty(), Ordering::Relaxed);
    TABLE.write().into_iter().zip([table]).for_each(|(mut old, new)| *old = new);
}

pub fn table() -> Table {
    TABLE.read().map(|table| table.clone()).unwrap_or_default()
}

pub(crate) fn chosen(character: char) -> Option<usize> {
    let table = HAS_TABLE.load(Ordering::Relaxed).then(|| TABLE.read().ok())??;
    table.iter().find(|(range, _)| range.contains(&character.into())).map(|(_, width)| *width)
}
