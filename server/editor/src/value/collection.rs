//! Lists, dictionaries and blobs. Never hold a borrow of one across a call into a script.

use super::Value;
use bstr::{BStr, BString};
use std::{
    cell::{Cell, Ref, RefCell, RefMut},
    rc::Rc,
};

pub type Entries = indexmap::IndexMap<BString, Value, foldhash::fast::RandomState>;
pub type List = Shared<Vec<Value>>;
pub type Dict = Shared<Entries>;
pub type Blob = Shared<Vec<u8>>;

/// What `:lockvar` and `:const` set. Scripts check it; native code is not bound by it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lock {
    #[default]
    Unlocked,
    Locked,
    /// Locked for good.
    Fixed,
}

#[derive(Default)]
struct Inner<T> {
    contents: RefCell<T>,
    lock: Cell<Lock>,
    states: RefCell<Option<Box<crate::States>>>,
}

/// A collection that values share by reference.
#[derive(Default)]
pub struct Shared<T>(Rc<Inner<T>>);

impl<T> Shared<T> {
    pub fn new(contents: T) -> Self {
        Self(Rc::new(Inner { contents: RefCell::new(contents), lock: Cell::default(), states: RefCell::default() }))
    }

    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.contents.borrow()
    }

    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        self.0.contents.borrow_mut()
    }

    /// The contents, copied only if they are shared.
    pub fn into_inner(self) -> T
    where
        T: Clone,
    {
        Rc::try_unwrap(self.0).map_or_else(|shared| shared.contents.borrow().clone(), |only| only.contents.into_inner())
    }

    /// The same for every reference to one collection.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// Whether this is the only reference to it.
    pub fn is_unshared(&self) -> bool {
        Rc::strong_count(&self.0) == 1
    }

    pub fn lock(&self) -> Lock {
        self.0.lock.get()
    }

    pub fn set_lock(&self, lock: Lock) {
        self.0.lock.set(lock);
    }

    /// Whether anything was stored through [`Shared::state`].
    pub fn has_state(&self) -> bool {
        self.0.states.borrow().is_some()
    }

    /// Rare extras of a collection, such as locks of single items and watchers.
    pub fn state<S: Default + 'static>(&self) -> RefMut<'_, S> {
        RefMut::map(self.0.states.borrow_mut(), |states| states.get_or_insert_default().get_or_default())
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Identity, as Vimscript's `is`: contents may hold cycles.
impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::fmt::Debug for Shared<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Shared({:#x})", self.identity())
    }
}

impl List {
    pub fn len(&self) -> usize {
        self.borrow().len()
    }

    pub fn is_empty(&self) -> bool {
        self.borrow().is_empty()
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        self.borrow().get(index).cloned()
    }

    pub fn push(&self, value: impl Into<Value>) {
        self.borrow_mut().push(value.into());
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.borrow().clone()
    }
}

impl<T: Into<Value>> FromIterator<T> for List {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::new(items.into_iter().map(Into::into).collect())
    }
}

impl Dict {
    pub fn len(&self) -> usize {
        self.borrow().len()
    }

    pub fn is_empty(&self) -> bool {
        self.borrow().is_empty()
    }

    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<Value> {
        self.borrow().get(BStr::new(key.as_ref())).cloned()
    }

    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.borrow().contains_key(BStr::new(key.as_ref()))
    }

    /// Returns the value that was there.
    pub fn set(&self, key: impl AsRef<[u8]>, value: impl Into<Value>) -> Option<Value> {
        let (key, value, mut entries) = (BStr::new(key.as_ref()), value.into(), self.borrow_mut());
        match entries.get_mut(key) {
            Some(slot) => Some(std::mem::replace(slot, value)),
            None => entries.insert(key.into(), value),
        }
    }

    pub fn remove(&self, key: impl AsRef<[u8]>) -> Option<Value> {
        self.borrow_mut().swap_remove(BStr::new(key.as_ref()))
    }

    /// A copy of the entries, safe to hold across scripts.
    pub fn to_vec(&self) -> Vec<(BString, Value)> {
        self.borrow().iter().map(|(key, value)| (key.clone(), value.clone())).collect()
    }
}

impl<K: Into<BString>, T: Into<Value>> FromIterator<(K, T)> for Dict {
    fn from_iter<I: IntoIterator<Item = (K, T)>>(entries: I) -> Self {
        Self::new(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }
}
