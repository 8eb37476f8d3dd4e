//! What the popup menu lists.

use std::cell::OnceCell;
use std::rc::Rc;

use nerve_text::character;

use crate::completion::Item;

/// Some items of a completion in their order. They are shared, since a list can be long and few of them show.
pub struct MenuItems {
    all: Rc<Vec<Item>>,
    shown: Vec<usize>,
    widths: OnceCell<[usize; 3]>,
}

/// An item as it is shown.
#[derive(PartialEq, Eq)]
pub struct MenuItem<'a> {
    pub word: &'a [u8],
    pub kind: &'a [u8],
    pub menu: &'a [u8],
    pub info: &'a [u8],
    /// The names of highlight groups; empty for none.
    pub word_group: &'a str,
    pub kind_group: &'a str,
}

impl MenuItems {
    /// `shown` are indices into `all`.
    pub fn new(all: Rc<Vec<Item>>, shown: Vec<usize>) -> Rc<Self> {
        Rc::new(Self { all, shown, widths: OnceCell::new() })
    }

    pub fn of_words(words: impl Iterator<Item = impl AsRef<[u8]>>) -> Rc<Self> {
        let all: Vec<_> = words.map(|word| Item::word(word.as_ref(), false)).collect();
        let shown = (0..all.len()).collect();
        Self::new(Rc::new(all), shown)
    }

    pub fn count(&self) -> usize {
        self.shown.len()
    }

    /// The items from the one at `first` on.
    pub fn from(&self, first: usize) -> impl Iterator<Item = MenuItem<'_>> {
        self.shown.iter().skip(first).map(|&index| &self.all[index]).map(|item| MenuItem {
            word: if item.abbreviation.is_empty() { &item.word } else { &item.abbreviation },
            kind: &item.kind,
            menu: if item.menu.is_empty() { &item.origin } else { &item.menu },
            info: &item.info,
            word_group: &item.word_group,
            kind_group: &item.kind_group,
        })
    }

    /// The widest word, kind and extra text.
    pub fn widths(&self) -> [usize; 3] {
        let widen = |widths: [usize; 3], item: MenuItem<'_>| {
            std::array::from_fn(|part| widths[part].max(character::text_width([item.word, item.kind, item.menu][part])))
        };
        *self.widths.get_or_init(|| self.from(0).fold([0; 3], widen))
    }
}

impl PartialEq for MenuItems {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.from(0).eq(other.from(0))
    }
}
