//! `getqflist()`, `setqflist()` and their twins for location lists.

use super::{
    Entry, List, Stack, StackId, collect, locations, locations_of,
    parse::{self, BufferCache},
    push_list, stack, window,
};
use crate::{BufferId, Dict, Editor, Function, Result, Value, WindowId, bail, builtin, dict, opt, script};
use bstr::BString;

const PROPERTIES: [&str; 12] = [
    "changedtick",
    "context",
    "id",
    "idx",
    "items",
    "nr",
    "qfbufnr",
    "quickfixtextfunc",
    "size",
    "title",
    "winid",
    "filewinid",
];

fn number(dict: &Dict, key: &str) -> Result<i64> {
    dict.get(key).filter(|value| !value.is_nil()).map_or(Ok(0), |value| value.to_number())
}

fn text(dict: &Dict, key: &str) -> Result<BString> {
    dict.get(key).filter(|value| !value.is_nil()).map_or(Ok(BString::default()), Value::into_text)
}

fn entry_from(editor: &mut Editor, buffers: &mut BufferCache, item: &Dict) -> Result<Entry> {
    let size = |key| number(item, key).map(|number| number.clamp(0, i32::MAX.into()) as usize);
    let buffer = match (BufferId(size("bufnr")? as u32), text(item, "filename")?) {
        (BufferId(0), name) => (!name.is_empty()).then(|| buffers.get(editor, &name)),
        (id, _) if editor.buffers.get(id).is_none() => bail!("E92: Buffer {} not found", id.0),
        (id, _) => Some(id),
    };
    let (line, pattern) = (size("lnum")?, text(item, "pattern")?);
    let names_place = buffer.is_some() && (line > 0 || !pattern.is_empty());
    Ok(Entry {
        buffer,
        module: text(item, "module")?,
        line,
        end_line: size("end_lnum")?,
        column: size("col")?,
        end_column: size("end_col")?,
        counts_cells: number(item, "vcol")? != 0,
        number: number(item, "nr")?,
        pattern,
        text: text(item, "text")?,
        kind: text(item, "type")?.first().copied().unwrap_or(0),
        is_valid: item.get("valid").map_or(Ok(names_place), |valid| valid.to_bool())?,
        is_gone: false,
        user_data: item.get("user_data"),
    })
}

fn entries_to_value(editor: &Editor, entries: &[Entry]) -> Value {
    let describe = |entry: &Entry| {
        let item = dict! {
            "bufnr" => entry.buffer.filter(|&id| editor.buffers.get(id).is_some()).map_or(0, |id| id.0),
            "module" => &entry.module,
            "lnum" => entry.line,
            "end_lnum" => entry.end_line,
            "col" => entry.column,
            "end_col" => entry.end_column,
            "vcol" => i64::from(entry.counts_cells),
            "nr" => entry.number,
            "pattern" => &entry.pattern,
            "text" => &entry.text,
            "type" => Vec::from_iter(Some(entry.kind).filter(|&kind| kind != 0)),
            "valid" => i64::from(entry.is_valid),
        };
        if let Some(data) = &entry.user_data {
            item.set("user_data", data.clone());
        }
        item
    };
    Value::List(entries.iter().map(describe).collect())
}

/// The index of the list that the `nr` or `id` of `what` names, by default the current one. It may not exist.
fn chosen(stack: &Stack, what: &Dict) -> Result<Option<usize>> {
    Ok(match (what.get("nr"), number(what, "id")?) {
        (_, id @ 1..) => stack.lists.iter().position(|list| i64::from(list.id) == id),
        (Some(Value::String(last)), _) if last == "$" => stack.lists.len().checked_sub(1),
        (Some(Value::Int(0)) | None, _) => Some(stack.current),
        (Some(other), _) => other.as_int().and_then(|number| usize::try_from(number).ok()?.checked_sub(1)),
    })
}

/// The `lines` of `what`, and the format to read them with.
fn lines_and_format(editor: &Editor, what: &Dict) -> Option<(Vec<BString>, BString)> {
    let lines = what.get("lines")?.as_list()?.borrow().iter().filter_map(Value::as_bytes).map(BString::from).collect();
    Some((
        lines,
        what.get("efm").map_or(Ok(editor.options.global(opt::ERRORFORMAT).as_bytes().into()), Value::into_text).ok()?,
    ))
}

fn get(editor: &mut Editor, id: Option<StackId>, what: Option<Dict>) -> Result<Value> {
    let empty = Stack::default();
    if let Some((lines, format)) = what.as_ref().and_then(|what| lines_and_format(editor, what)) {
        let mut entries = Vec::new();
        parse::parse(editor, &format, &lines, &mut parse::State::default(), &mut entries)?;
        return Ok(dict! { "items" => entries_to_value(editor, &entries) }.into());
    }
    let stack = id.and_then(|id| editor.states.get::<super::Stacks>()?.stacks.get(&id)).unwrap_or(&empty);
    let Some(what) = what else {
        return Ok(entries_to_value(editor, stack.lists.get(stack.current).map_or(&[], |list| &list.entries)));
    };
    let (blank, index) = (List::default(), chosen(stack, &what)?.filter(|&index| index < stack.lists.len()));
    let list = index.map_or(&blank, |index| &stack.lists[index]);
    let only = usize::try_from(number(&what, "idx")?).ok().and_then(|number| number.checked_sub(1));
    let is_wanted = |name: &&str| {
        (what.contains(name) || what.contains("all")) && (*name != "filewinid" || id != Some(StackId::QUICKFIX))
    };
    let window_number = |window: Option<WindowId>| Value::from(window.map_or(0, |window| window.0));
    let property = |name: &str| match name {
        "changedtick" => list.changedtick.into(),
        "context" => list.context.clone().unwrap_or("".into()),
        "id" => list.id.into(),
        "idx" => (only.unwrap_or(list.index) + 1).min(list.entries.len()).into(),
        "items" => entries_to_value(
            editor,
            only.map_or(&list.entries[..], |only| list.entries.get(only..=only).unwrap_or_default()),
        ),
        "nr" => index.map_or(0, |index| index + 1).into(),
        "qfbufnr" => stack.buffer.filter(|&id| editor.buffers.get(id).is_some()).map_or(0, |id| id.0).into(),
        "quickfixtextfunc" => list.text_function.clone().map_or("".into(), Value::from),
        "size" => list.entries.len().into(),
        "title" => Value::from(&list.title),
        "winid" => window_number(id.and_then(|id| window::find(editor, id))),
        _ => {
            window_number(id.filter(|&id| window::find(editor, id).is_some()).and_then(|id| window::owner(editor, id)))
        }
    };
    Ok(Value::Dict(PROPERTIES.into_iter().filter(is_wanted).map(|name| (name, property(name))).collect()))
}

/// The entry that is most like `old`: in its file, and nearest to its line and column.
fn nearest(entries: &[Entry], old: &Entry) -> usize {
    let distance =
        |entry: &Entry| (entry.buffer != old.buffer, entry.line.abs_diff(old.line), entry.column.abs_diff(old.column));
    (0..entries.len()).min_by_key(|&index| distance(&entries[index])).unwrap_or(0)
}

fn entries_from(editor: &mut Editor, items: &crate::List) -> Result<Vec<Entry>> {
    let mut buffers = BufferCache::default();
    items.to_vec().iter().filter_map(Value::as_dict).map(|item| entry_from(editor, &mut buffers, item)).collect()
}

fn text_function(editor: &mut Editor, value: Value) -> Result<Option<Function>> {
    match value {
        Value::Function(function) => Ok(Some(function)),
        Value::String(name) if !name.is_empty() => {
            script::function_from_text(editor, &script::qualify(editor, &name).to_string()).map(Some)
        }
        _ => Ok(None),
    }
}

/// Returns 0, or -1 if the list that `what` names does not exist.
fn set(editor: &mut Editor, id: StackId, items: Value, action: Option<Value>, what: Option<Value>) -> Result<i64> {
    let Value::List(items) = items else { bail!("E714: List required") };
    let action = match action.as_ref().map(Value::as_bytes) {
        None => b' ',
        Some(Some([letter @ (b'a' | b'r' | b'u' | b'f' | b' ')])) => *letter,
        Some(Some(other)) => bail!("E927: Invalid action: '{}'", bstr::BStr::new(other)),
        Some(None) => bail!("E928: String required"),
    };
    let what = match what {
        Some(Value::Dict(_)) if !items.is_empty() => {
            bail!("E475: Invalid argument: cannot have both a list and a \"what\" argument")
        }
        Some(Value::Dict(what)) => what,
        Some(Value::String(title)) => dict! { "items" => items, "title" => title },
        Some(_) => bail!("E715: Dictionary required"),
        None => dict! { "items" => items },
    };
    if action == b'f' {
        (stack(editor, id).lists, stack(editor, id).current) = (Vec::new(), 0);
        return window::refresh(editor, id).map(|()| 0);
    }
    let entries = what.get("items").and_then(|items| Some(entries_from(editor, items.as_list()?))).transpose()?;
    let function = what.get("quickfixtextfunc").map(|value| text_function(editor, value)).transpose()?;
    let count = stack(editor, id).lists.len();
    let index = match chosen(stack(editor, id), &what)? {
        Some(index) if index < count && (action != b' ' || number(&what, "id")? > 0) => index,
        None if count > 0 || number(&what, "id")? > 0 => return Ok(-1),
        Some(index) if index > count || (index == count && action == b'r' && count > 0) => return Ok(-1),
        index => {
            stack(editor, id).current = index.unwrap_or(0).min(count.saturating_sub(1));
            push_list(editor, id, if id == StackId::QUICKFIX { b":setqflist()" } else { b":setloclist()" });
            stack(editor, id).current
        }
    };
    let lines = lines_and_format(editor, &what);
    let (list, changes_text) = (&mut stack(editor, id).lists[index], entries.is_some() || lines.is_some());
    let selected = list.entries.get(list.index).cloned().filter(|_| action == b'u');
    if changes_text && action != b'a' {
        (list.entries, list.index) = (Vec::new(), 0);
    }
    list.extend(entries.unwrap_or_default());
    list.context = what.get("context").or(list.context.take());
    list.text_function = function.clone().unwrap_or(list.text_function.take());
    if let Some(Value::String(title)) = what.get("title") {
        list.title = title;
    }
    if let Some((lines, format)) = lines {
        collect::parse_into(editor, id, index, &format, &lines)?;
    }
    let Some(list) = stack(editor, id).lists.get_mut(index) else { return Ok(-1) };
    match (what.get("idx"), selected) {
        (Some(Value::String(last)), _) if last == "$" => list.index = list.entries.len().saturating_sub(1),
        (Some(Value::Int(number @ 1..)), _) => list.index = (number as usize).min(list.entries.len()).saturating_sub(1),
        (_, Some(selected)) => list.index = nearest(&list.entries, &selected),
        _ => {}
    }
    if !changes_text && function.is_none() && !what.contains("title") && action != b' ' {
        window::show_current(editor, id);
    } else if stack(editor, id).current == index {
        window::refresh(editor, id)?;
    }
    Ok(0)
}

/// The entries of the quickfix list, or the properties that {what} asks for.
#[builtin]
fn getqflist(editor: &mut Editor, what: Option<Dict>) -> Result<Value> {
    get(editor, Some(StackId::QUICKFIX), what)
}

/// As `getqflist()`, for the location list of {window}.
#[builtin]
fn getloclist(editor: &mut Editor, window: i64, what: Option<Dict>) -> Result<Value> {
    let id = crate::window::find(editor, window).and_then(|window| locations_of(editor, window));
    get(editor, id, what)
}

/// Makes a quickfix list of {items}, or with {action} `a`, `r`, `u` or `f` adds to it, replaces it, updates it or frees
/// all. {what} sets properties.
#[builtin]
fn setqflist(editor: &mut Editor, items: Value, action: Option<Value>, what: Option<Value>) -> Result<i64> {
    editor.nested(|editor| set(editor, StackId::QUICKFIX, items, action, what))
}

/// As `setqflist()`, for the location list of {window}.
#[builtin(method = 2)]
fn setloclist(
    editor: &mut Editor,
    window: i64,
    items: Value,
    action: Option<Value>,
    what: Option<Value>,
) -> Result<i64> {
    let Some(window) = crate::window::find(editor, window) else { return Ok(-1) };
    let id = locations(editor, window)?;
    editor.nested(|editor| set(editor, id, items, action, what))
}
