//! Autocommands and their groups.

use crate::ensure;
use bstr::BString;
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Event, Function, Result, Value, api, bail, dict,
    event::{self, Action, Autocommand, Definition, Details, GroupId, Pattern},
    option,
    value::{Target, api_field},
};

/// One value or a list of them, as a list.
fn one_or_many<T: nerve_editor::value::FromApi>(editor: &Editor, key: &str, value: Option<&Value>) -> Result<Vec<T>> {
    match value {
        None => Ok(Vec::new()),
        Some(list @ (Value::List(_) | Value::Dict(_))) => api_field(editor, key, list),
        Some(one) => Ok(vec![api_field(editor, key, one)?]),
    }
}

fn events(editor: &Editor, value: Option<&Value>) -> Result<Vec<Event>> {
    let find = |name: BString| Event::find(&name).ok_or_else(|| Error::invalid(format!("Invalid 'event': '{name}'")));
    one_or_many(editor, "event", value)?.into_iter().map(find).collect()
}

fn patterns(editor: &Editor, pattern: Option<&Value>, buffer: Option<&Value>) -> Result<Vec<Pattern>> {
    ensure(pattern.is_none() || buffer.is_none(), "Cannot use both 'pattern' and 'buffer'")?;
    let (lists, buffers): (Vec<BString>, Vec<BufferId>) =
        (one_or_many(editor, "pattern", pattern)?, one_or_many(editor, "buffer", buffer)?);
    let named = lists.iter().flat_map(|list| event::split_patterns(list)).map(|text| Pattern::parse(editor, text));
    named.chain(buffers.into_iter().map(|buffer| Ok(Pattern::Buffer(buffer)))).collect()
}

fn group(editor: &Editor, value: Option<Value>) -> Result<Option<GroupId>> {
    let store = &editor.autocommands;
    let found = match &value {
        None => return Ok(None),
        Some(Value::String(name)) => store.find_group(name),
        Some(other) => {
            other.as_int().and_then(|id| id.try_into().ok()).map(GroupId).filter(|id| store.group_name(*id).is_some())
        }
    };
    let shown = || value.as_ref().and_then(|value| value.to_utf8().ok()).unwrap_or_default();
    found.map(Some).ok_or_else(|| Error::invalid(format!("Invalid 'group': '{}'", shown())))
}

/// The autocommands that the API made. Only those show their id.
#[derive(Default)]
struct MadeHere(std::collections::HashSet<u32>);

#[derive(ApiOptions)]
struct Creation {
    group: Option<Value>,
    pattern: Option<Value>,
    buffer: Option<Value>,
    desc: Option<BString>,
    callback: Option<Value>,
    command: Option<BString>,
    once: Option<bool>,
    nested: Option<bool>,
}

/// Adds an autocommand for one event or several, and gives its id. `opts` has a `command` or a `callback`, which
/// removes the autocommand by returning true; and `group`, `pattern` or `buffer`, `desc`, `once` and `nested`.
#[api(since = 9)]
fn nvim_create_autocmd(editor: &mut Editor, event: Value, opts: Creation) -> Result<u32> {
    let events = events(editor, Some(&event))?;
    ensure(!events.is_empty(), "Required: 'event'")?;
    let action = match (opts.command, opts.callback) {
        (Some(line), None) => Action::Command(line),
        (None, Some(Value::Function(function))) => Action::Function(function),
        (None, Some(Value::String(name))) => {
            Action::Function(Function::named(nerve_editor::script::qualify(editor, &name)))
        }
        (None, Some(_)) => {
            return Err(Error::invalid("Invalid 'callback': expected Lua function or Vim function name"));
        }
        (None, None) => return Err(Error::invalid("Required: 'command' or 'callback'")),
        (Some(_), Some(_)) => return Err(Error::invalid("Cannot use both 'callback' and 'command'")),
    };
    let mut patterns = patterns(editor, opts.pattern.as_ref(), opts.buffer.as_ref())?;
    if patterns.is_empty() {
        patterns.push(Pattern::parse(editor, b"*")?);
    }
    let group = group(editor, opts.group)?.unwrap_or(GroupId::NONE);
    let (is_once, is_nested) = (opts.once == Some(true), opts.nested == Some(true));
    let definition = Definition { action, description: opts.desc, is_once, is_nested };
    let id = editor.autocommands.add(&events, &patterns, group, definition, editor.hosts.origin);
    editor.state::<MadeHere>().0.insert(id);
    Ok(id)
}

/// Removes the autocommand with this id.
#[api(since = 9)]
fn nvim_del_autocmd(editor: &mut Editor, id: i64) -> Result<()> {
    ensure(id > 0, format_args!("Invalid autocmd id: {id}"))?;
    let is_known = u32::try_from(id).is_ok_and(|id| editor.state::<MadeHere>().0.contains(&id));
    ensure(is_known, "Failed to delete autocmd")?;
    editor.autocommands.remove(|autocommand| i64::from(autocommand.id) == id);
    Ok(())
}

#[derive(ApiOptions)]
struct Query {
    event: Option<Value>,
    group: Option<Value>,
    pattern: Option<Value>,
    buffer: Option<Value>,
    id: Option<i64>,
}

impl Query {
    /// Recognises the autocommands that are meant. Without a group, those are all or, with `ungrouped`, those in none.
    fn into_test(self, editor: &Editor, ungrouped: bool) -> Result<impl Fn(&Autocommand) -> bool + use<>> {
        let events = events(editor, self.event.as_ref())?;
        let patterns = patterns(editor, self.pattern.as_ref(), self.buffer.as_ref())?;
        let patterns: Vec<_> = patterns.iter().map(Pattern::text).collect();
        let group = group(editor, self.group)?.or(ungrouped.then_some(GroupId::NONE));
        Ok(move |it: &Autocommand| {
            (events.is_empty() || events.contains(&it.event))
                && group.is_none_or(|group| group == it.group)
                && self.id.is_none_or(|id| id == i64::from(it.id))
                && (patterns.is_empty() || patterns.contains(&it.pattern.text()))
        })
    }
}

fn describe(editor: &Editor, autocommand: &Autocommand) -> Dict {
    let definition = &autocommand.definition;
    let entry = dict! {
        "event" => autocommand.event.name(),
        "pattern" => autocommand.pattern.text(),
        "once" => definition.is_once,
        "buflocal" => matches!(autocommand.pattern, Pattern::Buffer(_)),
        "command" => "",
    };
    if editor.states.get::<MadeHere>().is_some_and(|made| made.0.contains(&autocommand.id)) {
        entry.set("id", autocommand.id);
    }
    match &definition.action {
        Action::Command(line) => entry.set("command", line),
        Action::Function(function) => match &function.0.target {
            Target::Named(name) => entry.set("callback", format!("<vim function: {name}>")),
            Target::Closure(_) => entry.set("callback", function.clone()),
        },
    };
    if let Pattern::Buffer(buffer) = autocommand.pattern {
        entry.set("buffer", buffer.0);
    }
    if let Some(name) = editor.autocommands.group_name(autocommand.group) {
        entry.set("group", autocommand.group.0);
        entry.set("group_name", name);
    }
    definition.description.as_ref().map(|description| entry.set("desc", description));
    entry
}

/// The autocommands that match every given one of `event`, `group`, `pattern`, `buffer` and `id`.
#[api(since = 9)]
fn nvim_get_autocmds(editor: &mut Editor, opts: Query) -> Result<Vec<Dict>> {
    let is_meant = opts.into_test(editor, false)?;
    Ok(editor.autocommands.iter().filter(|it| is_meant(it)).map(|it| describe(editor, it)).collect())
}

/// Removes the autocommands that match `opts`. Without a `group`, only those that are in none.
#[api(since = 9)]
fn nvim_clear_autocmds(editor: &mut Editor, opts: Query) -> Result<()> {
    let is_meant = opts.into_test(editor, true)?;
    editor.autocommands.remove(is_meant);
    Ok(())
}

#[derive(ApiOptions)]
struct GroupOptions {
    clear: Option<bool>,
}

/// The id of a group, which is made if need be, and emptied unless `clear` is false.
#[api(since = 9)]
fn nvim_create_augroup(editor: &mut Editor, name: BString, opts: GroupOptions) -> Result<u32> {
    let existing = editor.autocommands.find_group(&name);
    if let Some(group) = existing.filter(|_| opts.clear != Some(false)) {
        editor.autocommands.remove(|autocommand| autocommand.group == group);
    }
    Ok(editor.autocommands.add_group(&name).0)
}

/// Removes a group and its autocommands.
#[api(since = 9)]
fn nvim_del_augroup_by_name(editor: &mut Editor, name: BString) -> Result<()> {
    let Some(group) = editor.autocommands.find_group(&name) else { bail!("E367: No such group: \"{name}\"") };
    editor.autocommands.remove_group(group);
    Ok(())
}

/// Removes a group and its autocommands.
#[api(since = 9)]
fn nvim_del_augroup_by_id(editor: &mut Editor, id: i64) -> Result<()> {
    let name = editor.autocommands.group_name(GroupId(id.try_into().unwrap_or(0))).cloned();
    nvim_del_augroup_by_name(editor, name.unwrap_or_else(|| "--Deleted--".into()))
}

#[derive(ApiOptions)]
struct Firing {
    group: Option<Value>,
    pattern: Option<Value>,
    buffer: Option<BufferId>,
    modeline: Option<bool>,
    data: Option<Value>,
}

/// Runs the autocommands of events for a `pattern` or `buffer`, in one `group` or all. Callbacks get `data`.
#[api(since = 9)]
fn nvim_exec_autocmds(editor: &mut Editor, event: Value, opts: Firing) -> Result<()> {
    ensure(opts.pattern.is_none() || opts.buffer.is_none(), "Cannot use both 'pattern' and 'buffer'")?;
    let (events, group) = (events(editor, Some(&event))?, group(editor, opts.group)?);
    let lists: Vec<BString> = one_or_many(editor, "pattern", opts.pattern.as_ref())?;
    let mut names: Vec<&[u8]> = lists.iter().flat_map(|list| event::split_patterns(list)).collect();
    names.resize(names.len().max(1), b"");
    let mut has_run = false;
    for (event, name) in events.iter().flat_map(|&event| names.iter().map(move |&name| (event, name))) {
        let buffer = opts.buffer.unwrap_or(editor.buffer_id());
        let details = match name {
            b"" if event == Event::FileType => Details {
                buffer,
                ..Details::named(editor, &*editor.buffer_option(buffer, nerve_editor::opt::FILETYPE))
            },
            b"" => Details::buffer(editor, buffer),
            _ if event.matches_files() => Details::file(editor, name),
            _ => Details::named(editor, name),
        };
        let details = Details { group, ..details.with_data(opts.data.clone()).forced() };
        has_run |= editor.unprotected(|editor| event::fire_with(editor, event, details));
    }
    if has_run && opts.modeline != Some(false) {
        option::modeline::apply(editor);
    }
    Ok(())
}
