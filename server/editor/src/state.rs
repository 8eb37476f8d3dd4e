//! State that a subsystem keeps on the editor, a buffer or a window, found by its type.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    hash::{BuildHasherDefault, Hasher},
};

/// A `TypeId` is a hash already.
#[derive(Default)]
struct AsItIs(u64);

impl Hasher for AsItIs {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    #[inline]
    fn write_u64(&mut self, hash: u64) {
        self.0 ^= hash;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Default)]
pub struct States(HashMap<TypeId, Box<dyn Any>, BuildHasherDefault<AsItIs>>);

impl States {
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.get(&TypeId::of::<T>())?.downcast_ref()
    }

    pub fn get_mut<T: Any>(&mut self) -> Option<&mut T> {
        self.0.get_mut(&TypeId::of::<T>())?.downcast_mut()
    }

    pub fn get_or_default<T: Any + Default>(&mut self) -> &mut T {
        let state = self.slot(TypeId::of::<T>(), || Box::new(T::default()));
        state.downcast_mut().expect("a state is stored under its own type")
    }

    /// One copy of the lookup serves every type.
    fn slot(&mut self, id: TypeId, make: fn() -> Box<dyn Any>) -> &mut dyn Any {
        &mut **self.0.entry(id).or_insert_with(make)
    }

    pub fn insert<T: Any>(&mut self, state: T) {
        self.0.insert(TypeId::of::<T>(), Box::new(state));
    }

    pub fn remove<T: Any>(&mut self) -> Option<T> {
        Some(*self.0.remove(&TypeId::of::<T>())?.downcast().ok()?)
    }
}
