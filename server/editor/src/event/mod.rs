//! Autocommands: the store of them, and firing an event.

mod command;
mod name;
mod store;

use crate::{BufferId, Dict, Editor, Error, Value, dict, ex, hook, opt, option, script};
use bstr::BString;
pub use name::Event;
use std::rc::Rc;
pub use store::{Action, Autocommand, Autocommands, Definition, GroupId, Pattern, split_patterns};

/// How deep autocommands may trigger one another.
const MAX_DEPTH: usize = 10;

/// What an event is about.
#[derive(Clone)]
pub struct Details {
    /// `<abuf>`
    pub buffer: BufferId,
    /// `<afile>`
    pub file: BString,
    /// `<amatch>`: what patterns are matched against.
    pub matched: BString,
    /// The `data` of a Lua callback's argument.
    pub data: Value,
    /// `v:event`
    pub event: Option<Dict>,
    /// Only this group's autocommands run.
    pub group: Option<GroupId>,
    /// Whether it fires also inside an autocommand that is not `++nested`.
    pub is_forced: bool,
    /// Whether the names are those of `buffer`.
    pub is_about_buffer: bool,
}

impl Details {
    /// About a buffer and its file.
    pub fn buffer(editor: &Editor, buffer: BufferId) -> Self {
        let names = editor.buffers.get(buffer).map(|buffer| (buffer.name().into(), buffer.full_name().into()));
        let (file, matched) = names.unwrap_or_default();
        Self {
            buffer,
            file,
            matched,
            data: Value::Nil,
            event: None,
            group: None,
            is_forced: false,
            is_about_buffer: true,
        }
    }

    /// About a name that is no file, in the current buffer.
    pub fn named(editor: &Editor, name: impl Into<BString>) -> Self {
        let name = name.into();
        Self { file: name.clone(), matched: name, is_about_buffer: false, ..Self::buffer(editor, editor.buffer_id()) }
    }

    /// About a file, in the current buffer.
    pub fn file(editor: &Editor, name: &[u8]) -> Self {
        let matched = crate::path::bytes(&crate::path::absolute(crate::path::from_bytes(name))).into();
        Self { matched, ..Self::named(editor, name) }
    }

    /// The `file` of a Lua callback's argument. Most events about a buffer name it in full.
    fn file_for_callback(&self, event: Event) -> &BString {
        let is_full = self.is_about_buffer && event.matches_files() && !event.keeps_short_name();
        if is_full { &self.matched } else { &self.file }
    }

    pub fn with_event(self, event: Dict) -> Self {
        Self { event: Some(event), ..self }
    }

    pub fn with_data(self, data: impl Into<Value>) -> Self {
        Self { data: data.into(), ..self }
    }

    pub fn forced(self) -> Self {
        Self { is_forced: true, ..self }
    }
}

/// Whether any autocommand or hook listens, so that the details are worth making.
pub fn is_heard(editor: &Editor, event: Event) -> bool {
    !editor.autocommands.of(event).is_empty() || !editor.autocommands.hooks(event).is_empty()
}

/// Fires an event about the current buffer. Returns whether an autocommand ran. Errors are reported.
pub fn fire(editor: &mut Editor, event: Event) -> bool {
    fire_for(editor, event, editor.buffer_id())
}

/// Fires an event about `buffer`, which does not become current.
pub fn fire_for(editor: &mut Editor, event: Event, buffer: BufferId) -> bool {
    is_heard(editor, event) && fire_with(editor, event, Details::buffer(editor, buffer))
}

pub fn fire_with(editor: &mut Editor, event: Event, mut details: Details) -> bool {
    for hook::Fired(_, run) in editor.autocommands.hooks(event).to_vec() {
        run(editor, &details);
    }
    let matching = matching(editor, event, &details);
    if matching.is_empty() {
        return false;
    }
    if editor.autocommands.running.len() >= MAX_DEPTH {
        editor.report(Error::new("E218: Autocommand nesting too deep"));
        return false;
    }
    match event {
        Event::ModeChanged => details.file.clear(),
        Event::ColorSchemePre | Event::ColorScheme | Event::QuickFixCmdPre | Event::QuickFixCmdPost => {
            details.file = editor.buffer().name().into();
        }
        _ => {}
    }
    // Only CmdlineLeave takes an answer in `v:event`, and only in a key that is there.
    details.event.iter().for_each(|dict| dict.set_lock(crate::value::Lock::Fixed));
    let outer_event = details.event.clone().map(|dict| editor.set_vim_variable("event", dict));
    let modifiers = std::mem::take(&mut editor.modifiers);
    let allowed_nesting = editor.autocommands.allows_nesting;
    let details = Rc::new(details);
    editor.autocommands.running.push((event, details.clone()));
    crate::input::preserving_repeat(editor, |editor| {
        for autocommand in matching {
            if !autocommand.is_removed() && !editor.errors.is_unwinding() && !editor.is_interrupted() {
                run(editor, &autocommand, &details);
            }
        }
    });
    editor.autocommands.running.pop();
    editor.autocommands.allows_nesting = allowed_nesting;
    editor.modifiers = modifiers;
    if let Some(outer) = outer_event {
        editor.set_vim_variable("event", outer);
    }
    true
}

/// The autocommands that firing `event` would run now.
pub fn matching(editor: &Editor, event: Event, details: &Details) -> Vec<Rc<Autocommand>> {
    let store = &editor.autocommands;
    let is_nested = !store.running.is_empty() && !store.allows_nesting && !details.is_forced;
    if store.of(event).is_empty() || store.blocks > 0 || is_nested || is_ignored(editor, event) {
        return Vec::new();
    }
    let applies = |autocommand: &&Rc<Autocommand>| {
        details.group.is_none_or(|group| group == autocommand.group) && autocommand.pattern.matches(event, details)
    };
    store.of(event).iter().filter(applies).cloned().collect()
}

fn is_ignored(editor: &Editor, event: Event) -> bool {
    let lists =
        |list: option::Text| list.split(',').any(|name| name == "all" || Event::find(name.as_bytes()) == Some(event));
    let is_about_window =
        ["Buf", "Win", "Cursor", "Text", "Insert", "File"].iter().any(|start| event.name().starts_with(start));
    [editor.option(opt::EVENTIGNORE)]
        .into_iter()
        .chain(is_about_window.then(|| editor.option(opt::EVENTIGNOREWIN)))
        .any(|list| !list.is_empty() && lists(list))
}

fn run(editor: &mut Editor, autocommand: &Autocommand, details: &Details) {
    let definition = &autocommand.definition;
    if definition.is_once {
        editor.autocommands.remove(|other| std::ptr::eq(other, autocommand));
    }
    editor.autocommands.allows_nesting = definition.is_nested;
    let result = script::within(editor, autocommand.origin, |editor| match &definition.action {
        Action::Command(line) => ex::run(editor, line).map(|()| Value::Nil),
        Action::Function(function) if matches!(function.0.target, crate::value::Target::Named(_)) => {
            function.call(editor, Vec::new()).map(|_| Value::Nil)
        }
        Action::Function(function) => {
            let argument = dict! {
                "id" => autocommand.id,
                "event" => autocommand.event.name(),
                "buf" => details.buffer.0,
                "file" => details.file_for_callback(autocommand.event),
                "match" => &details.matched,
            };
            if autocommand.group != GroupId::NONE {
                argument.set("group", autocommand.group.0);
            }
            if !details.data.is_nil() {
                argument.set("data", details.data.clone());
            }
            function.call(editor, vec![argument.into()]).map_err(|error| error.in_lua("Error executing lua callback: "))
        }
    });
    if matches!(result, Err(Error::Message { .. } | Error::Invalid(_))) && editor.errors.are_shown() {
        let (event, pattern) = (autocommand.event.name(), autocommand.pattern.text());
        crate::message::error(
            editor,
            format!("Error detected while processing {event} Autocommands for \"{pattern}\":"),
        );
    }
    if editor.or_report(result).is_some_and(|answer| !matches!(answer, Value::Nil | Value::Bool(false))) {
        editor.autocommands.remove(|other| std::ptr::eq(other, autocommand));
    }
}

/// Runs `work` with no autocommands.
pub fn blocked<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    editor.autocommands.blocks += 1;
    let result = work(editor);
    editor.autocommands.blocks -= 1;
    result
}

/// The innermost event that is being handled.
pub fn current(editor: &Editor) -> Option<(Event, &Details)> {
    editor.autocommands.running.last().map(|(event, details)| (*event, &**details))
}
