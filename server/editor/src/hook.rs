//! Points at which native subsystems follow the editor. Declare one anywhere with [`hook!`](crate::hook!).

use crate::{Editor, Result, edit::Change, event, option};

/// Registers a hook: `hook!(Changed(follow_edit))`, `hook!(Fired(Event::BufUnload, forget))`.
#[macro_export]
macro_rules! hook {
    ($kind:ident($($argument:expr),* $(,)?)) => {
        $crate::inventory::submit! { $crate::hook::$kind($($argument),*) }
    };
}

/// After every change to a buffer's text, undo and reload included, once cursors and marks have followed.
/// It must not run scripts; use [`Announced`] for that.
pub struct Changed(pub fn(&mut Editor, &Change<'_>));

/// After all [`Changed`] hooks, with text locked. It may run scripts.
pub struct Announced(pub fn(&mut Editor, &Change<'_>));

/// Before the autocommands of an event, also under `:noautocmd` and 'eventignore'.
pub struct Fired(pub event::Event, pub fn(&mut Editor, &event::Details));

/// After an option was set. An error puts the old value back.
pub struct OptionSet(pub option::OptionId, pub fn(&mut Editor, &option::OptionChange) -> Result<()>);

/// When no key is pending, before the screen is drawn and the editor waits.
pub struct Idle(pub fn(&mut Editor));

/// For each key that the editor acts on, with the keys typed since the last call. Returning false drops the key.
pub struct KeyRead(pub fn(&mut Editor, crate::input::Key, &[crate::input::Key]) -> bool);

/// Just before the process ends, with its exit status. It must not run scripts.
pub struct Exiting(pub fn(&mut Editor, i32));

inventory::collect!(Changed);
inventory::collect!(Announced);
inventory::collect!(Fired);
inventory::collect!(OptionSet);
inventory::collect!(Idle);
inventory::collect!(KeyRead);
inventory::collect!(Exiting);
