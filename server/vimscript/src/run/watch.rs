//! Watchers of dictionaries.

use bstr::BString;
use nerve_editor::{Dict, Editor, Function, Result, Value, bail, builtin};

use super::operator::equal;

#[derive(Default)]
struct Watchers {
    /// Each key pattern with its callback.
    entries: Vec<(BString, Function)>,
    /// Changes that the callbacks make are not reported to them.
    is_notifying: bool,
}

pub fn is_watched(dict: &Dict) -> bool {
    dict.has_state() && !dict.state::<Watchers>().entries.is_empty()
}

/// Tells the watchers of `dict` that `key` had the value `old`, and has changed.
pub fn notify(editor: &mut Editor, dict: &Dict, key: &[u8], old: Option<Value>) {
    if !is_watched(dict) || std::mem::replace(&mut dict.state::<Watchers>().is_notifying, true) {
        return;
    }
    let change: Dict =
        [("old", old), ("new", dict.get(key))].into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
    let entries = dict.state::<Watchers>().entries.clone();
    for (pattern, callback) in entries {
        if pattern.strip_suffix(b"*").map_or(pattern == key, |prefix| key.starts_with(prefix)) {
            let result = callback.call(editor, vec![dict.clone().into(), key.into(), change.clone().into()]);
            editor.or_report(result);
        }
    }
    dict.state::<Watchers>().is_notifying = false;
}

/// Calls {callback} with the dictionary, the key and the `old` and `new` values when a key that matches changes.
#[builtin]
fn dictwatcheradd(editor: &mut Editor, dict: Dict, pattern: BString, callback: Value) -> Result<()> {
    dict.state::<Watchers>().entries.push((pattern, super::call::callback(editor, callback)?));
    Ok(())
}

/// Removes a watcher that `dictwatcheradd()` added with the same arguments.
#[builtin]
fn dictwatcherdel(editor: &mut Editor, dict: Dict, pattern: BString, callback: Value) -> Result<()> {
    let callback = super::call::callback(editor, callback)?.into();
    let entries = dict.state::<Watchers>().entries.clone();
    match entries.into_iter().position(|entry| entry.0 == pattern && equal(&entry.1.into(), &callback, false)) {
        Some(index) => _ = dict.state::<Watchers>().entries.remove(index),
        None => bail!("Couldn't find a watcher matching key and callback"),
    }
    Ok(())
}
