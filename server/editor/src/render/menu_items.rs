//! What the popup menu lists.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use nerve_text::character;

use crate::completion::{Item, Items};

/// Some items of a completion in their order.
pub struct MenuItems {
    all: Items,
    shown: Vec<usize>,
    widths: OnceCell<[usize; 3]>,
}

impl MenuItems {
    /// `shown` are indices into `all`.
    pub fn new(all: Items, shown: Vec<usize>) -> Rc<Self> {
        Rc::new(Self { all, shown, widths: OnceCell::new() })
    }

    pub fn of_words(words: impl Iterator<Item = impl AsRef<[u8]>>) -> Rc<Self> {
        let all: Vec<_> = words.map(|word| Item::word(word.as_ref(), false)).collect();
        let shown = (0..all.len()).collect();
        Self::new(all.into(), shown)
    }

    pub fn count(&self) -> usize {
        self.shown.len()
    }

    /// The items from the one at `first` on.
    pub fn from(&self, first: usize) -> impl Iterator<Item = Cow<'_, Item>> {
        self.shown.iter().skip(first).map(|&index| self.all.get(index))
    }

    /// The widest word, kind and extra text.
    pub fn widths(&self) -> [usize; 3] {
        let widen = |widths: [usize; 3], &index: &usize| {
            let columns = self.all.columns(index);
            std::array::from_fn(|part| widths[part].max(character::text_width(&columns[part])))
        };
        *self.widths.get_or_init(|| self.shown.iter().fold([0; 3], widen))
    }
}

/// Whether a UI that draws the menu itself would be sent the same.
impl PartialEq for MenuItems {
    fn eq(&self, other: &Self) -> bool {
        let is_same =
            |(ours, theirs): (Cow<Item>, Cow<Item>)| ours.columns() == theirs.columns() && ours.info == theirs.info;
        std::ptr::eq(self, other) || self.count() == other.count() && self.from(0).zip(other.from(0)).all(is_same)
    }
}
