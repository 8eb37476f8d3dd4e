//! The items of one completion. A long list need not exist as [`Item`]s, since few of them ever show.

use super::item::{Item, lower};
use bstr::BString;
use std::{borrow::Cow, rc::Rc};

/// What typing is matched against.
pub struct Word<'a> {
    pub text: Cow<'a, [u8]>,
    pub ignores_case: bool,
    pub always_matches: bool,
}

impl Word<'_> {
    pub(super) fn starts_with(&self, typed: &[u8]) -> bool {
        let starts_in_any_case = || match self.text.get(..typed.len()) {
            Some(start) if start.is_ascii() && typed.is_ascii() => start.eq_ignore_ascii_case(typed),
            _ => lower(&self.text).starts_with(&lower(typed)),
        };
        self.always_matches || self.text.starts_with(typed) || (self.ignores_case && starts_in_any_case())
    }
}

/// Gives items by index. `word` and `columns` are asked of all, and must be quick.
pub trait Supply {
    fn count(&self) -> usize;

    fn word(&self, index: usize) -> Word<'_>;

    /// As [`Item::columns`].
    fn columns(&self, index: usize) -> [Cow<'_, [u8]>; 3];

    fn item(&self, index: usize) -> Cow<'_, Item>;
}

impl Supply for Vec<Item> {
    fn count(&self) -> usize {
        self.len()
    }

    fn word(&self, index: usize) -> Word<'_> {
        let Item { ref word, ignores_case, always_matches, .. } = self[index];
        Word { text: word.as_slice().into(), ignores_case, always_matches }
    }

    fn columns(&self, index: usize) -> [Cow<'_, [u8]>; 3] {
        self[index].columns().map(Cow::from)
    }

    fn item(&self, index: usize) -> Cow<'_, Item> {
        Cow::Borrowed(&self[index])
    }
}

#[derive(Clone)]
pub struct Items {
    supply: Rc<dyn Supply>,
    /// The `info` that items were given afterwards.
    late_information: foldhash::HashMap<usize, BString>,
}

impl<T: Supply + 'static> From<T> for Items {
    fn from(supply: T) -> Self {
        Self { supply: Rc::new(supply), late_information: Default::default() }
    }
}

impl Items {
    pub fn count(&self) -> usize {
        self.supply.count()
    }

    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        (0..self.count()).map(|index| self.supply.word(index))
    }

    pub fn columns(&self, index: usize) -> [Cow<'_, [u8]>; 3] {
        self.supply.columns(index)
    }

    pub fn get(&self, index: usize) -> Cow<'_, Item> {
        let mut item = self.supply.item(index);
        if let Some(text) = self.late_information.get(&index) {
            item.to_mut().info.clone_from(text);
        }
        item
    }

    pub(super) fn set_information(&mut self, index: usize, text: BString) {
        self.late_information.insert(index, text);
    }
}
