//! Reading a key: waiting for it, and applying mappings on the way.

use super::{Key, Modifiers, Pending, Remap, Source, codes, mapping, mapping::Mapping, mapping::Modes, notation};
use crate::{Editor, Error, Result, edit::undo, hook, mode::Mode, opt, pump, render, script};
use std::{
    rc::Rc,
    time::{Duration, Instant},
};

/// How to read a key.
#[derive(Clone, Copy)]
pub struct Read {
    /// Whose mappings apply; empty for none.
    pub modes: Modes,
    /// Whether deferred jobs run while waiting, after which the read ends with no key.
    pub serves_events: bool,
    /// When to give up.
    pub until: Option<Instant>,
    /// Whether keypad keys and modifiers stay as they were typed.
    pub is_exact: bool,
}

impl Read {
    pub const RAW: Self = Self { modes: Modes::empty(), serves_events: false, until: None, is_exact: false };

    /// With the mappings of the current mode.
    pub fn mapped(editor: &Editor) -> Self {
        let modes = match (editor.mode, editor.visual) {
            (Mode::Normal | Mode::OperatorPending(_), Some(visual)) if visual.is_select => Modes::SELECT,
            (Mode::Normal | Mode::OperatorPending(_), Some(_)) => Modes::VISUAL,
            (Mode::Normal, None) => Modes::NORMAL,
            (Mode::OperatorPending(_), None) => Modes::OPERATOR,
            (Mode::Typing(_) | Mode::CommandLine, _) if editor.option(opt::PASTE) => Modes::empty(),
            (Mode::Typing(_), _) => Modes::INSERT | super::language::modes(editor),
            (Mode::CommandLine, _) => Modes::COMMAND_LINE | super::language::modes(editor),
            (Mode::Terminal, _) => Modes::TERMINAL,
            (Mode::HitEnter | Mode::More | Mode::Confirm, _) => Modes::empty(),
        };
        Self { modes, ..Self::RAW }
    }
}

/// Waits for a key, with no mappings.
pub fn read_raw_key(editor: &mut Editor) -> Key {
    read_key(editor, Read::RAW).unwrap_or(Key::ESCAPE)
}

/// Waits for a key with the current mode's mappings; none after serving deferred jobs instead.
pub fn read_key_or_event(editor: &mut Editor) -> Option<Key> {
    read_key(editor, Read { serves_events: true, ..Read::mapped(editor) })
}

/// Whether a key is pending, after a look at what has arrived.
pub fn has_key(editor: &mut Editor) -> bool {
    if !editor.input.has_pending() {
        pump::poll_ready(editor);
    }
    editor.input.has_pending()
}

/// The next key, unmapped, if it is there already.
pub fn peek_key(editor: &Editor) -> Option<Key> {
    let input = &editor.input;
    input
        .typeahead
        .front()
        .map(|pending| pending.key)
        .or_else(|| input.typed.front().filter(|_| input.normal_depth == 0).map(|typed| typed.0))
}

/// Applies the mapping that the pending keys hold in full, if there is one, without waiting for more.
pub fn map_pending(editor: &mut Editor) {
    let read = Read::mapped(editor);
    if !editor.input.has_pending() || !(editor.input.has_typeahead() || fetch(editor, read)) {
        return;
    }
    if let mapping::Lookup { complete: Some(mapping), may_grow: false } = mapping::look_up(editor, read.modes) {
        expand(editor, &mapping);
    }
}

pub fn read_key(editor: &mut Editor, read: Read) -> Option<Key> {
    let mut expansions = 0;
    let mut has_timed_out = false;
    editor.input.ran_out = false;
    loop {
        if editor.is_interrupted() {
            editor.input.abandon_mapped();
            if editor.input.normal_depth == 0 {
                editor.pump.set_interrupted(false);
            }
        }
        if editor.input.typeahead.is_empty() {
            editor.input.executing = None;
            if editor.input.normal_depth > 0 {
                (editor.input.ran_out, editor.input.source) = (true, Source::Mapped);
                return Some(if editor.mode == Mode::CommandLine { Key::CTRL_C } else { Key::ESCAPE });
            }
            if !fetch(editor, read) {
                return None;
            }
            continue;
        }
        let first = editor.input.typeahead.front().map(|pending| pending.key);
        let is_unmapped = read.modes.is_empty()
            || (read.modes.contains(Modes::INSERT) && first.is_some_and(|key| crate::completion::claims(editor, key)));
        let found = if is_unmapped { mapping::Lookup::default() } else { mapping::look_up(editor, read.modes) };
        if found.may_grow && !has_timed_out {
            has_timed_out = !wait_for_rest(editor, read);
        } else if let Some(mapping) = found.complete {
            expansions += 1;
            if expansions > editor.option(opt::MAXMAPDEPTH) {
                editor.report(Error::new("E223: Recursive mapping"));
                editor.input.abandon_mapped();
                expansions = 0;
            } else {
                expand(editor, &mapping);
            }
            has_timed_out = false;
        } else if let Some(key) = deliver(editor, read) {
            return Some(key);
        }
    }
}

fn wait_for_rest(editor: &mut Editor, read: Read) -> bool {
    let limit = editor.option(opt::TIMEOUT).then(|| Duration::from_millis(editor.size_option(opt::TIMEOUTLEN) as u64));
    let shown = editor.input.shown.len();
    editor.input.shown.extend(editor.input.typeahead.iter().map(|pending| pending.key));
    let last = editor.input.typeahead.back().and_then(|pending| pending.key.as_char());
    let is_shown = read.modes == Modes::INSERT && editor.input.typed.is_empty();
    if let Some(last) = last.filter(|last| is_shown && !last.is_control()) {
        render::refresh(editor);
        editor.state::<render::Prompting>().awaited = Some(last);
    }
    let has_more = editor.input.normal_depth == 0
        && fetch(editor, Read { serves_events: false, until: limit.map(pump::deadline), ..read });
    editor.state::<render::Prompting>().awaited = None;
    editor.input.shown.truncate(shown);
    has_more
}

/// Moves one typed key to the typeahead, or waits until a job has put one there; false if the wait ended otherwise.
fn fetch(editor: &mut Editor, read: Read) -> bool {
    let known = editor.input.typeahead.len();
    let mut has_flushed = false;
    loop {
        if let Some((key, position)) = editor.input.typed.pop_front() {
            let is_command = read.modes.intersects(Modes::NORMAL | Modes::VISUAL | Modes::OPERATOR);
            let key = if is_command { super::langmap::translate(editor, key) } else { key };
            editor.input.mouse = position.unwrap_or(editor.input.mouse);
            editor.input.typeahead.push_back(Pending {
                key,
                remap: Remap::Yes,
                source: Source::Typed,
                is_silent: false,
            });
        }
        if editor.input.typeahead.len() != known {
            return true;
        }
        if !std::mem::replace(&mut has_flushed, true) {
            render::flush(editor);
            pump::poll_ready(editor);
            continue;
        }
        if read.serves_events && editor.pump.has_deferred() {
            editor.pump.set_interrupted(false);
            close_undo_step(editor);
            super::serve_events(editor);
            return false;
        }
        let was_blocking = std::mem::replace(&mut editor.pump.blocking, !read.serves_events);
        pump::run_settled(editor);
        let is_late = read.until.is_some_and(|until| Instant::now() >= until);
        if !is_late {
            let is_mapped = mapping::starts_any(editor, read.modes, Key::CTRL_C);
            editor.pump.set_interrupt_is_mapped(is_mapped);
            pump::poll(editor, read.until);
            editor.pump.set_interrupt_is_mapped(false);
        }
        editor.pump.blocking = was_blocking;
        if is_late {
            return false;
        }
    }
}

fn close_undo_step(editor: &mut Editor) {
    if !matches!(editor.mode, Mode::Typing(_) | Mode::CommandLine) {
        undo::close_steps(editor);
    }
}

/// Takes keys off the typeahead, and does what follows from those that were typed.
fn consume(editor: &mut Editor, count: usize) -> Option<Pending> {
    let input = &mut editor.input;
    let (mut last, mut typed) = (None, 0);
    for pending in input.typeahead.drain(..count) {
        if pending.source == Source::Typed {
            input.unannounced.push(pending.key);
            input.recording.iter_mut().for_each(|(_, keys)| keys.push(pending.key));
            typed += 1;
        }
        last = Some(pending);
    }
    if typed > 0 {
        input.last_recorded = typed;
        close_undo_step(editor);
    }
    last
}

fn deliver(editor: &mut Editor, read: Read) -> Option<Key> {
    let front = editor.input.typeahead.front_mut()?;
    let (modifiers, plain) = front.key.split();
    let is_alt = modifiers.contains(Modifiers::ALT) && !front.key.is_mouse();
    if is_alt && !read.is_exact && editor.mode != Mode::Terminal {
        // A terminal sends Alt as Escape, so an unmapped Alt key is Escape and then the key.
        let escape = Pending { key: Key::ESCAPE, remap: Remap::No, ..*front };
        front.key = plain.with(modifiers.without(Modifiers::ALT));
        editor.input.typeahead.push_front(escape);
    }
    let pending = consume(editor, 1)?;
    (editor.input.source, editor.input.is_silent) = (pending.source, pending.is_silent);
    (editor.input.is_unmapped, editor.input.delivered) = (pending.remap != Remap::Yes, editor.input.delivered + 1);
    let key = if read.is_exact { pending.key } else { pending.key.unmapped() };
    let is_remapped = pending.source == Source::Mapped
        && read.modes.intersects(Modes::NORMAL | Modes::VISUAL | Modes::OPERATOR)
        && editor.option(opt::LANGREMAP);
    let key = if is_remapped { super::langmap::translate(editor, key) } else { key };
    let mut typed = std::mem::take(&mut editor.input.unannounced);
    let is_kept =
        inventory::iter::<hook::KeyRead>.into_iter().fold(true, |is_kept, hook| hook.0(editor, key, &typed) & is_kept);
    typed.clear();
    editor.input.unannounced = typed;
    is_kept.then_some(key)
}

fn expand(editor: &mut Editor, mapping: &Rc<Mapping>) {
    consume(editor, mapping.from.len());
    let keys = if mapping.is_expression {
        let keys = expression_keys(editor, mapping);
        editor.or_report(keys).unwrap_or_default()
    } else if mapping.callback.is_some() {
        editor.input.last_callback = Some(mapping.clone());
        vec![Key::Callback(mapping.id)]
    } else {
        mapping.to.clone()
    };
    // A Visual mapping runs in Visual mode also when it is typed in Select mode.
    if let Some(visual) =
        editor.visual.as_mut().filter(|visual| visual.is_select && mapping.modes.contains(Modes::VISUAL))
    {
        visual.is_select = false;
        editor.input.insert(&[Key::SELECT], Remap::No, Source::Mapped, mapping.is_silent);
    }
    editor.input.insert(&keys, mapping.remap, Source::Mapped, mapping.is_silent);
    // A mapping that starts with its own keys does not map them again.
    if keys.starts_with(&mapping.from)
        && let Some(first) = editor.input.typeahead.front_mut()
    {
        first.remap = Remap::No;
    }
}

/// The keys that an `<expr>` mapping or abbreviation gives.
pub fn expression_keys(editor: &mut Editor, mapping: &Mapping) -> Result<Vec<Key>> {
    let (window, cursor) = (editor.window_id(), editor.cursor());
    let was_evaluating = std::mem::replace(&mut editor.input.is_evaluating, true);
    let result = editor.with_text_locked(|editor| {
        script::within(editor, mapping.origin, |editor| match &mapping.callback {
            Some(callback) => callback.call(editor, Vec::new()),
            None => script::evaluate(editor, codes::encode(mapping.to.iter().copied())),
        })
    });
    editor.input.is_evaluating = was_evaluating;
    if let Some(window) = editor.windows.get_mut(window) {
        window.cursor = cursor;
    }
    let text = match result? {
        crate::Value::String(text) => text,
        _ if mapping.callback.is_some() => return Ok(Vec::new()),
        other => other.into_text()?,
    };
    Ok(if mapping.replaces_keycodes { notation::parse_in(editor, &text) } else { codes::decode(&text) })
}
