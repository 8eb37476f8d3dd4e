//! The one typeahead. Typing, mappings, macros, `:normal` and `.` all put keys here, and every mode reads from it.

pub mod codes;
mod key;
pub mod langmap;
pub mod language;
mod map_command;
pub mod mapping;
pub mod notation;
mod read;

use crate::{Editor, pump};
pub use key::{Key, Modifiers, Special, ctrl, keys_of_text, literal_keys};
pub use read::{Read, expression_keys, has_key, map_pending, peek_key, read_key, read_key_or_event, read_raw_key};
use std::{collections::VecDeque, rc::Rc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remap {
    Yes,
    No,
    /// Only mappings that start with `<SID>`.
    Script,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Source {
    /// By the user: it is recorded, and starts a new undo step.
    #[default]
    Typed,
    /// By a mapping, a macro or a script.
    Mapped,
    /// By the editor itself, as part of one command.
    Stuffed,
}

#[derive(Clone, Copy, Debug)]
struct Pending {
    key: Key,
    remap: Remap,
    source: Source,
    is_silent: bool,
}

/// Where a mouse key happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MousePosition {
    pub grid: i64,
    pub row: i64,
    pub column: i64,
}

#[derive(Default)]
pub struct Input {
    /// What the user typed and no mode has looked at.
    typed: VecDeque<(Key, Option<MousePosition>)>,
    typeahead: VecDeque<Pending>,
    /// How many `:normal` commands enclose the running code. Inside one, running out of keys reads as Escape.
    normal_depth: usize,
    /// Whether the last key was such an Escape.
    pub ran_out: bool,
    /// Where the last key came from.
    pub source: Source,
    /// Whether mappings did not apply to the last key.
    pub is_unmapped: bool,
    /// How many keys have been read.
    pub delivered: usize,
    /// Whether the last key came from a `<silent>` mapping.
    pub is_silent: bool,
    /// Whether an `<expr>` mapping is being evaluated.
    pub is_evaluating: bool,
    /// The place of the last mouse key.
    pub mouse: MousePosition,
    /// The register that `q` records into, and the keys so far.
    pub recording: Option<(char, Vec<Key>)>,
    /// How many keys the last key or mapping added to the recording.
    pub last_recorded: usize,
    /// The register that `@` is running.
    pub executing: Option<char>,
    /// The keys of the unfinished command, for 'showcmd'.
    pub shown: Vec<Key>,
    /// Typed keys that [`crate::hook::KeyRead`] has not been told of.
    unannounced: Vec<Key>,
    /// Kept so that a mapping's function is still found after it was unmapped.
    last_callback: Option<Rc<mapping::Mapping>>,
    /// How many scripts are running whose changes `.` must not repeat.
    repeat_guards: usize,
}

impl Input {
    /// Adds keys that the user typed.
    pub fn type_keys(&mut self, keys: impl IntoIterator<Item = Key>) {
        self.typed.extend(keys.into_iter().map(|key| (key, None)));
    }

    pub fn type_mouse(&mut self, key: Key, position: MousePosition) {
        self.typed.push_back((key, Some(position)));
    }

    /// Puts keys before those that are pending.
    pub fn push_front(&mut self, keys: &[Key], remap: Remap, source: Source) {
        self.insert(keys, remap, source, false);
    }

    /// Puts keys after those that are pending, but before typing that no mode has looked at.
    pub fn push_back(&mut self, keys: &[Key], remap: Remap, source: Source) {
        self.typeahead.extend(keys.iter().map(|&key| Pending { key, remap, source, is_silent: false }));
    }

    /// Makes `keys` the next ones, as part of the running command.
    pub fn stuff(&mut self, keys: &[Key]) {
        self.insert(keys, Remap::No, Source::Stuffed, self.is_silent);
    }

    /// Gives back a key that was read, for another mode to read it. It is not recorded again.
    pub fn unread(&mut self, key: Key, remap: Remap) {
        let source = if self.source == Source::Typed { Source::Mapped } else { self.source };
        self.insert(&[key], remap, source, self.is_silent);
    }

    fn insert(&mut self, keys: &[Key], remap: Remap, source: Source, is_silent: bool) {
        for &key in keys.iter().rev() {
            self.typeahead.push_front(Pending { key, remap, source, is_silent });
        }
    }

    /// Ends the running mapping, macro or `:normal`. What the user typed stays.
    pub fn abandon_mapped(&mut self) {
        while self.typeahead.pop_front_if(|pending| pending.source != Source::Typed).is_some() {}
    }

    /// Drops every pending key, typed ones too.
    pub fn clear(&mut self) {
        self.typeahead.clear();
        self.typed.clear();
    }

    /// Whether a key can be read without waiting.
    pub fn has_pending(&self) -> bool {
        !self.typeahead.is_empty() || (self.normal_depth == 0 && !self.typed.is_empty())
    }

    /// Whether the typeahead holds a key, typing that no mode has looked at aside.
    pub fn has_typeahead(&self) -> bool {
        !self.typeahead.is_empty()
    }

    /// Where the next key comes from, if one is in the typeahead.
    pub fn next_source(&self) -> Option<Source> {
        self.typeahead.front().map(|pending| pending.source)
    }

    /// Whether the last key was typed by the user.
    pub fn was_typed(&self) -> bool {
        self.source == Source::Typed
    }

    pub fn is_in_normal_command(&self) -> bool {
        self.normal_depth > 0
    }

    /// Whether changes made now leave alone what `.` repeats.
    pub fn preserves_repeat(&self) -> bool {
        self.repeat_guards > 0
    }

    pub(crate) fn reset_after_panic(&mut self) {
        (self.normal_depth, self.repeat_guards) = (0, 0);
        self.typeahead.clear();
    }
}

/// Runs a script whose changes `.` does not repeat: an autocommand or a Vimscript function.
pub fn preserving_repeat<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    editor.input.repeat_guards += 1;
    let result = work(editor);
    editor.input.repeat_guards -= 1;
    result
}

/// Runs `work` on a typeahead of its own, which it cannot wait on: as `:normal` does.
pub fn isolated<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    let input = &mut editor.input;
    let saved = (std::mem::take(&mut input.typeahead), input.source, input.is_silent, input.executing);
    let result = without_waiting(editor, work);
    let input = &mut editor.input;
    (input.typeahead, input.source, input.is_silent, input.executing) = saved;
    result
}

/// Runs `work`, for which running out of keys reads as Escape.
pub fn without_waiting<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    editor.input.normal_depth += 1;
    let result = work(editor);
    editor.input.normal_depth -= 1;
    result
}

/// The typeaheads that `inputsave()` set aside.
#[derive(Default)]
struct SetAside(Vec<VecDeque<Pending>>);

/// `inputsave()`
pub fn set_aside(editor: &mut Editor) {
    let pending = std::mem::take(&mut editor.input.typeahead);
    editor.state::<SetAside>().0.push(pending);
}

/// `inputrestore()`; false if nothing was set aside.
pub fn take_back(editor: &mut Editor) -> bool {
    editor.state::<SetAside>().0.pop().map(|pending| editor.input.typeahead = pending).is_some()
}

/// Runs `work`, a prompt that reads from the user even inside `:normal` once its keys run out.
pub fn interactively<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    let depth = std::mem::take(&mut editor.input.normal_depth);
    let result = work(editor);
    editor.input.normal_depth = depth;
    result
}

/// Serves the deferred jobs until a key is pending.
fn serve_events(editor: &mut Editor) {
    pump::run_deferred(editor, |editor| !editor.input.has_pending());
}
