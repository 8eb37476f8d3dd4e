//! Options: where their values are kept, and how they are read and set.

mod bundles;
mod check;
mod command;
mod environment;
mod grammar;
pub mod modeline;
pub mod opt;
mod spec;
mod widths;

use crate::{Buffer, BufferId, Editor, Event, Result, Value, Window, WindowId, bail, event, hook, script::Origin};
pub use command::{describe, last_set, run_set, value_candidates};
use foldhash::HashMapExt;
pub use spec::{Key, Kind, Layout, OptionId, OptionValue, Scope, Spec, Text};
use std::sync::LazyLock;

impl OptionId {
    pub fn spec(self) -> &'static Spec {
        &opt::SPECS[self.index()]
    }

    fn index(self) -> usize {
        self.0.into()
    }
}

pub fn all() -> impl Iterator<Item = OptionId> {
    (0..opt::SPECS.len() as u16).map(OptionId)
}

/// Whether an option is there only for old scripts to read, so that `exists('+name')` is false.
pub fn is_hidden(id: OptionId) -> bool {
    const HIDDEN: &str = "aleph browsedir compatible completeslash edcompatible guioptions guitablabel guitabtooltip \
        hkmap hkmapp imcmdline imdisable insertmode mouseshape opendevice pastetoggle prompt remap shellslash \
        termencoding terse ttyfast";
    HIDDEN.split(' ').any(|name| name == id.spec().name)
}

/// The option with this long or short name.
pub fn find(name: &[u8]) -> Option<OptionId> {
    static BY_NAME: LazyLock<foldhash::HashMap<&'static [u8], OptionId>> = LazyLock::new(|| {
        let names = all().flat_map(|id| [(id.spec().name.as_bytes(), id), (id.spec().short_name.as_bytes(), id)]);
        let aliases = [(&b"viminfo"[..], opt::SHADA.id), (b"vi", opt::SHADA.id), (b"viminfofile", opt::SHADAFILE.id)];
        let mut table = foldhash::HashMap::with_capacity(2 * opt::SPECS.len());
        table.extend(names.filter(|(name, _)| !name.is_empty()).chain(aliases));
        table
    });
    BY_NAME.get(name).copied()
}

/// The items of a comma-separated value. A backslash keeps a comma in an item.
pub fn items(list: &str) -> impl Iterator<Item = String> {
    let mut rest = list;
    std::iter::from_fn(move || {
        let end = rest.match_indices(',').find(|(at, _)| !rest[..*at].ends_with('\\')).map_or(rest.len(), |(at, _)| at);
        let item = (!rest.is_empty()).then(|| rest[..end].replace("\\,", ","));
        rest = rest.get(end + 1..).unwrap_or_default().trim_start_matches(' ');
        item
    })
}

/// Whether a comma-separated value has `item`.
pub fn has_item(list: &str, item: &str) -> bool {
    list.split(',').any(|listed| listed == item)
}

/// The global values.
pub struct Options {
    values: Vec<OptionValue>,
    defaults: Vec<OptionValue>,
    /// Where each option was last set, if it was.
    origins: Vec<Option<Origin>>,
    /// Grows whenever any option changes, so that what was derived from options can tell that it is stale.
    pub generation: u64,
}

impl Default for Options {
    fn default() -> Self {
        let mut defaults: Vec<_> = opt::SPECS.iter().map(|spec| (spec.default)()).collect();
        for (id, value) in environment::defaults() {
            defaults[id.index()] = value;
        }
        Self { values: defaults.clone(), origins: vec![None; defaults.len()], defaults, generation: 0 }
    }
}

impl Options {
    pub fn global<T: Kind>(&self, key: Key<T>) -> T {
        T::read(&self.values[key.id.index()])
    }

    pub fn default_of(&self, id: OptionId) -> &OptionValue {
        &self.defaults[id.index()]
    }

    /// Where the option was last set; none if it never was.
    pub fn origin(&self, id: OptionId) -> Option<Origin> {
        self.origins[id.index()]
    }

    /// Changes a global value with no check, hook or event.
    pub fn store(&mut self, id: impl Into<OptionId>, value: impl Into<OptionValue>) {
        self.values[id.into().index()] = value.into();
        self.generation += 1;
    }

    /// Changes a default, and the value too unless that was set.
    pub fn set_default(&mut self, id: impl Into<OptionId>, value: impl Into<OptionValue>) {
        let (id, value) = (id.into(), value.into());
        if self.origin(id).is_none() {
            self.store(id, value.clone());
        }
        self.defaults[id.index()] = value;
    }

    /// The values of a new buffer.
    pub fn for_buffer(&self) -> Locals {
        let own =
            [opt::FILETYPE.id, opt::SYNTAX.id, opt::BUFTYPE.id, opt::BUFHIDDEN.id, opt::READONLY.id, opt::MODIFIED.id];
        let source = |id: OptionId| if own.contains(&id) { &self.defaults } else { &self.values };
        Locals(all().map(|id| (id.spec().scope == Scope::Buffer).then(|| source(id)[id.index()].clone())).collect())
    }

    /// The values of the first window.
    pub fn for_window(&self) -> WindowOptions {
        let values = all().map(|id| (id.spec().scope == Scope::Window).then(|| self.values[id.index()].clone()));
        let local = Locals(values.collect());
        WindowOptions { template: local.clone(), local }
    }
}

/// The values that a buffer or a window has of its own.
#[derive(Clone)]
pub struct Locals(Vec<Option<OptionValue>>);

impl Locals {
    pub fn get(&self, id: OptionId) -> Option<&OptionValue> {
        self.0[id.index()].as_ref()
    }

    /// Changes a value with no check, hook or event.
    pub fn store(&mut self, id: impl Into<OptionId>, value: impl Into<OptionValue>) {
        self.0[id.into().index()] = Some(value.into());
    }

    /// Makes a global-local option use its global value.
    pub fn unset(&mut self, id: impl Into<OptionId>) {
        self.0[id.into().index()] = None;
    }
}

#[derive(Clone)]
pub struct WindowOptions {
    pub local: Locals,
    /// The window's "global" values: what a buffer gets that is new to it.
    pub template: Locals,
}

impl Buffer {
    /// The value of an option that is local to buffers. See [`Editor::buffer_option`] for global-local ones.
    pub fn option<T: Kind + Default>(&self, key: Key<T>) -> T {
        self.options.get(key.id).map(T::read).unwrap_or_default()
    }
}

impl Window {
    /// The value of an option that is local to windows. See [`Editor::window_option`] for global-local ones.
    pub fn option<T: Kind + Default>(&self, key: Key<T>) -> T {
        self.options.local.get(key.id).map(T::read).unwrap_or_default()
    }
}

impl Editor {
    /// The value in effect in the current window and buffer.
    #[inline]
    pub fn option<T: Kind>(&self, key: Key<T>) -> T {
        let local = match key.id.spec().scope {
            Scope::Global => None,
            Scope::Buffer | Scope::GlobalOrBuffer => self.buffer().options.get(key.id),
            Scope::Window | Scope::GlobalOrWindow => self.window().options.local.get(key.id),
        };
        local.map_or_else(|| self.options.global(key), T::read)
    }

    /// The value in effect in `buffer`; the global one if it is gone.
    pub fn buffer_option<T: Kind>(&self, buffer: BufferId, key: Key<T>) -> T {
        let local = self.buffers.get(buffer).and_then(|buffer| buffer.options.get(key.id));
        local.map_or_else(|| self.options.global(key), T::read)
    }

    /// The value in effect in `window` and its buffer; the global one if it is gone.
    pub fn window_option<T: Kind>(&self, window: WindowId, key: Key<T>) -> T {
        let Some(window) = self.windows.get(window) else { return self.options.global(key) };
        window.options.local.get(key.id).map_or_else(|| self.buffer_option(window.buffer, key), T::read)
    }

    /// Whether 'cpoptions' has `flag`.
    pub fn is_vi_like(&self, flag: char) -> bool {
        self.option(opt::CPOPTIONS).contains(flag)
    }

    /// A number option in effect here, with negative values read as 0.
    pub fn size_option(&self, key: Key<i64>) -> usize {
        self.option(key).try_into().unwrap_or(0)
    }
}

/// Which value is meant: that of `:set`, `:setlocal` or `:setglobal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Both,
    Local,
    Global,
}

/// Whose value is meant.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub reach: Reach,
    pub window: WindowId,
    pub buffer: BufferId,
}

impl Target {
    pub fn current(editor: &Editor, reach: Reach) -> Self {
        Self { reach, window: editor.window_id(), buffer: editor.buffer_id() }
    }

    /// A buffer's local value.
    pub fn buffer(editor: &Editor, buffer: BufferId) -> Self {
        Self { buffer, ..Self::current(editor, Reach::Local) }
    }

    /// A window's local value, or that of its buffer.
    pub fn window(editor: &Editor, window: WindowId) -> Self {
        let buffer = editor.windows.get(window).map_or(editor.buffer_id(), |window| window.buffer);
        Self { reach: Reach::Local, window, buffer }
    }
}

/// What an [`hook::OptionSet`] hook learns.
pub struct OptionChange {
    pub id: OptionId,
    pub target: Target,
    pub old: OptionValue,
    pub new: OptionValue,
}

/// The local value; none for a global option and for a global-local one that has none.
pub fn get_local(editor: &Editor, id: OptionId, target: Target) -> Option<&OptionValue> {
    match id.spec().scope.is_window() {
        true => editor.windows.get(target.window)?.options.local.get(id),
        false => editor.buffers.get(target.buffer)?.options.get(id),
    }
}

/// What a global-local option's local value reads as when there is none.
fn unset_value(editor: &Editor, id: OptionId) -> OptionValue {
    match editor.options.default_of(id) {
        OptionValue::Text(_) => "".into(),
        _ if id == opt::UNDOLEVELS.id => (-123456).into(),
        _ => (-1).into(),
    }
}

pub fn get(editor: &Editor, id: OptionId, target: Target) -> OptionValue {
    let global = || {
        let template = editor.windows.get(target.window).and_then(|window| window.options.template.get(id));
        template.unwrap_or(&editor.options.values[id.index()]).clone()
    };
    match (target.reach, get_local(editor, id, target)) {
        (Reach::Both | Reach::Local, Some(_)) if id == opt::MODIFIED.id => {
            editor.buffers.get(target.buffer).is_some_and(crate::Buffer::is_modified).into()
        }
        (Reach::Both | Reach::Local, Some(local)) => local.clone(),
        (Reach::Local, None) if id.spec().scope.is_global_local() => unset_value(editor, id),
        _ => global(),
    }
}

/// Reads a script's value as `:let &option =` does.
pub fn coerce(editor: &Editor, id: OptionId, value: &Value) -> Result<OptionValue> {
    let is_text = matches!(editor.options.default_of(id), OptionValue::Text(_));
    if let (false, Some(text)) = (is_text, value.as_bytes())
        && crate::value::parse_number(text, crate::value::NumberFormats::ALL).1 == 0
    {
        bail!("E521: Number required: &{} = '{}'", id.spec().name, value.to_utf8()?);
    }
    Ok(match editor.options.default_of(id) {
        OptionValue::Bool(_) => value.to_bool()?.into(),
        OptionValue::Number(_) => value.to_number()?.into(),
        OptionValue::Text(_) => value.to_utf8()?.into(),
    })
}

/// The slots that a setting writes: the global value, the window's template and the local value.
type Slots = (OptionValue, Option<OptionValue>, Option<OptionValue>);

fn slots(editor: &Editor, id: OptionId, target: Target) -> Slots {
    let template = editor.windows.get(target.window).and_then(|window| window.options.template.get(id));
    (editor.options.values[id.index()].clone(), template.cloned(), get_local(editor, id, target).cloned())
}

fn write_slots(editor: &mut Editor, id: OptionId, target: Target, (global, template, local): Slots) {
    editor.options.store(id, global);
    if id.spec().scope.is_window() {
        if let Some(window) = editor.windows.get_mut(target.window) {
            (window.options.template.0[id.index()], window.options.local.0[id.index()]) = (template, local);
        }
    } else if let Some(buffer) = editor.buffers.get_mut(target.buffer) {
        buffer.options.0[id.index()] = local;
    }
}

/// Checks and sets a value, then runs the option's hooks and OptionSet.
pub fn set(editor: &mut Editor, id: impl Into<OptionId>, value: impl Into<OptionValue>, target: Target) -> Result<()> {
    let (id, new) = (id.into(), value.into());
    let (scope, reach) = (id.spec().scope, target.reach);
    let unsets = scope.is_global_local() && reach == Reach::Local && new == unset_value(editor, id);
    if !unsets {
        check::check(editor, id, &new)?;
    }
    let (before, old) = (slots(editor, id, target), get(editor, id, target));
    let (mut global, mut template, mut local) = before.clone();
    if reach != Reach::Local || scope == Scope::Global {
        *template.as_mut().unwrap_or(&mut global) = new.clone();
    }
    if reach != Reach::Global && scope != Scope::Global {
        let follows_global = unsets || (scope.is_global_local() && reach == Reach::Both);
        local = (!follows_global).then(|| new.clone());
    }
    write_slots(editor, id, target, (global, template, local));
    let change = OptionChange { id, target, old, new };
    for hook in inventory::iter::<hook::OptionSet>.into_iter().filter(|hook| hook.0 == id) {
        if let Err(error) = hook.1(editor, &change) {
            write_slots(editor, id, target, before);
            return Err(error);
        }
    }
    editor.options.origins[id.index()] = Some(editor.hosts.origin);
    announce(editor, &change, before);
    Ok(())
}

/// As `:setlocal` in the current window.
pub fn set_local(editor: &mut Editor, id: impl Into<OptionId>, value: impl Into<OptionValue>) -> Result<()> {
    set(editor, id, value, Target::current(editor, Reach::Local))
}

/// Makes a global-local option use its global value, and gives any other local option its global value.
pub fn reset_local(editor: &mut Editor, id: OptionId, target: Target) -> Result<()> {
    let value = match id.spec().scope.is_global_local() {
        true => unset_value(editor, id),
        false => get(editor, id, Target { reach: Reach::Global, ..target }),
    };
    set(editor, id, value, Target { reach: Reach::Local, ..target })
}

fn announce(editor: &mut Editor, change: &OptionChange, (global, template, local): Slots) {
    if !event::is_heard(editor, Event::OptionSet)
        || !editor.vim_variable("vim_did_enter").is_truthy()
        || editor.vim_variable("option_type") != "".into()
    {
        return;
    }
    let global = Value::from(template.unwrap_or(global));
    let local = local.map_or(global.clone(), Value::from);
    let (kind, command, old_global, old_local) = match change.target.reach {
        Reach::Both => ("global", "set", global, local),
        Reach::Local => ("local", "setlocal", "".into(), local),
        Reach::Global => ("global", "setglobal", global, "".into()),
    };
    let variables = [
        ("option_type", kind.into()),
        ("option_command", command.into()),
        ("option_old", change.old.clone().into()),
        ("option_new", change.new.clone().into()),
        ("option_oldglobal", old_global),
        ("option_oldlocal", old_local),
    ];
    let names = variables.map(|(name, value): (&str, Value)| (name, editor.set_vim_variable(name, value)));
    event::fire_with(editor, Event::OptionSet, event::Details::named(editor, change.id.spec().name));
    for (name, value) in names {
        editor.set_vim_variable(name, value);
    }
}
