//! Widths that the user chooses: 'ambiwidth', 'emoji', `uhex` in 'display', and `setcellwidths()`.
//!
//! They hold for the whole process, as a terminal's do.

use std::{
    ops::RangeInclusive,
    sync::{
        RwLock,
        atomic::{AtomicBool, Ordering},
    },
};

pub type Table = Vec<(RangeInclusive<u32>, usize)>;

static AMBIGUOUS_IS_WIDE: AtomicBool = AtomicBool::new(false);
static EMOJI_ARE_WIDE: AtomicBool = AtomicBool::new(true);
static SPELLS_IN_HEX: AtomicBool = AtomicBool::new(false);
static HAS_TABLE: AtomicBool = AtomicBool::new(false);
static TABLE: RwLock<Table> = RwLock::new(Vec::new());

pub fn set_ambiguous_wide(is_wide: bool) {
    AMBIGUOUS_IS_WIDE.store(is_wide, Ordering::Relaxed);
}

pub(crate) fn is_ambiguous_wide() -> bool {
    AMBIGUOUS_IS_WIDE.load(Ordering::Relaxed)
}

pub fn set_emoji_wide(are_wide: bool) {
    EMOJI_ARE_WIDE.store(are_wide, Ordering::Relaxed);
}

pub(crate) fn are_emoji_wide() -> bool {
    EMOJI_ARE_WIDE.load(Ordering::Relaxed)
}

/// Chooses between `<01>` and `^A`.
pub fn set_hex_spelling(is_hex: bool) {
    SPELLS_IN_HEX.store(is_hex, Ordering::Relaxed);
}

pub(crate) fn spells_in_hex() -> bool {
    SPELLS_IN_HEX.load(Ordering::Relaxed)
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
