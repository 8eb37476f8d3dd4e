//! `:lockvar` and `:const`.
//!
//! A collection's own lock forbids adding and removing items. A lock on an item, which a variable is of its scope,
//! forbids giving it another value.

use std::collections::HashSet;

use bstr::{BString, ByteSlice};
use nerve_editor::value::{Lock, Shared};
use nerve_editor::{Dict, List, Result, Value, bail};

const DEPTH_LIMIT: usize = 100;

#[derive(Default)]
struct LockedKeys(HashSet<BString>);

#[derive(Default)]
struct LockedIndexes(HashSet<usize>);

/// Fails if items may not be added to or removed from `collection`, which the script calls `name`.
pub fn check<T>(collection: &Shared<T>, name: impl std::fmt::Display) -> Result<()> {
    match collection.lock() {
        Lock::Unlocked => Ok(()),
        Lock::Locked => bail!("E741: Value is locked: {name}"),
        Lock::Fixed => bail!("E742: Cannot change value of {name}"),
    }
}

pub fn is_key_locked(dict: &Dict, key: &[u8]) -> bool {
    dict.has_state() && dict.state::<LockedKeys>().0.contains(key.as_bstr())
}

pub fn is_index_locked(list: &List, index: usize) -> bool {
    list.has_state() && list.state::<LockedIndexes>().0.contains(&index)
}

pub fn check_key(dict: &Dict, key: &[u8], name: impl std::fmt::Display) -> Result<()> {
    if is_key_locked(dict, key) { bail!("E741: Value is locked: {name}") } else { Ok(()) }
}

pub fn check_index(list: &List, index: usize, name: impl std::fmt::Display) -> Result<()> {
    match list.lock() {
        Lock::Fixed => check(list, name),
        _ if is_index_locked(list, index) => bail!("E741: Value is locked: {name}"),
        _ => Ok(()),
    }
}

pub fn set_key(dict: &Dict, key: &[u8], locks: bool) {
    if locks {
        dict.state::<LockedKeys>().0.insert(key.into());
    } else if dict.has_state() {
        dict.state::<LockedKeys>().0.remove(key.as_bstr());
    }
}

pub fn set_index(list: &List, index: usize, locks: bool) {
    if locks {
        list.state::<LockedIndexes>().0.insert(index);
    } else if list.has_state() {
        list.state::<LockedIndexes>().0.remove(&index);
    }
}

pub fn is_collection_locked(value: &Value) -> bool {
    match value {
        Value::List(list) => list.lock() != Lock::Unlocked,
        Value::Dict(dict) => dict.lock() != Lock::Unlocked,
        Value::Blob(blob) => blob.lock() != Lock::Unlocked,
        _ => false,
    }
}

fn set_own<T>(collection: &Shared<T>, locks: bool) {
    if collection.lock() != Lock::Fixed {
        collection.set_lock(if locks { Lock::Locked } else { Lock::Unlocked });
    }
}

/// Locks or unlocks the collections in `value`. At depth 1 that is only their size.
pub fn set_deep(value: &Value, depth: usize, locks: bool) -> Result<()> {
    set_from(value, depth, locks, 0)
}

/// Locks the collections in `value` that nothing else refers to, as `:const` does.
pub fn set_constant(value: &Value) -> Result<()> {
    match value {
        _ if super::is_stack_low() => bail!("E743: Variable nested too deep for (un)lock"),
        Value::Blob(blob) if blob.is_unshared() => set_own(blob, true),
        Value::List(list) if list.is_unshared() => {
            set_own(list, true);
            (0..list.len()).for_each(|index| set_index(list, index, true));
            list.borrow().iter().try_for_each(set_constant)?;
        }
        Value::Dict(dict) if dict.is_unshared() => {
            set_own(dict, true);
            dict.borrow().keys().for_each(|key| set_key(dict, key, true));
            dict.borrow().values().try_for_each(set_constant)?;
        }
        _ => {}
    }
    Ok(())
}

fn set_from(value: &Value, depth: usize, locks: bool, level: usize) -> Result<()> {
    if level >= depth {
        return Ok(());
    }
    if level >= DEPTH_LIMIT {
        bail!("E743: Variable nested too deep for (un)lock");
    }
    let reaches_items = level + 1 < depth;
    match value {
        Value::Blob(blob) => set_own(blob, locks),
        Value::List(list) => {
            set_own(list, locks);
            for (index, item) in list.borrow().iter().enumerate().filter(|_| reaches_items) {
                set_index(list, index, locks);
                set_from(item, depth, locks, level + 1)?;
            }
        }
        Value::Dict(dict) => {
            set_own(dict, locks);
            for (key, item) in dict.borrow().iter().filter(|_| reaches_items) {
                set_key(dict, key, locks);
                set_from(item, depth, locks, level + 1)?;
            }
        }
        _ => {}
    }
    Ok(())
}
