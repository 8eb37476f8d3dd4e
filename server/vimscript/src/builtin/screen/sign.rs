//! Signs.

use bstr::ByteSlice;
use nerve_editor::sign::{self, Definitions, Filter};
use nerve_editor::{BufferId, Dict, Editor, Error, List, Result, Value, builtin, dict, extmark};

use super::{number_in, text_in};
use crate::builtin::buffer::find_buffer;
use crate::builtin::position::line_number;

fn buffer_of(editor: &Editor, value: &Value) -> Result<BufferId> {
    find_buffer(editor, value)?
        .ok_or_else(|| Error::new(format!("E158: Invalid buffer name: {}", value.to_utf8().unwrap_or_default())))
}

/// Reads `buffer`, `group`, `id` and `lnum`.
fn filter_of(editor: &mut Editor, options: &Dict) -> Result<Filter> {
    Ok(Filter {
        buffer: options.get("buffer").map(|buffer| buffer_of(editor, &buffer)).transpose()?,
        group: text_in(options, "group")?.unwrap_or_default(),
        id: number_in(options, "id")?.and_then(|id| u32::try_from(id).ok()).filter(|&id| id > 0),
        line: options
            .get("lnum")
            .map(|line| line_number(editor, &line))
            .transpose()?
            .and_then(|line| usize::try_from(line - 1).ok()),
    })
}

/// Does `work` for each item. An item that fails is reported, and gives -1.
fn for_each(editor: &mut Editor, list: &List, work: impl Fn(&mut Editor, &Value) -> Result<i64>) -> List {
    let result = |item: &Value| {
        let result = work(editor, item);
        editor.or_report(result).unwrap_or(-1)
    };
    list.to_vec().iter().map(result).collect()
}

fn dict_of(item: &Value) -> Result<&Dict> {
    item.as_dict().ok_or_else(|| Error::new("E715: Dictionary required"))
}

fn define(editor: &mut Editor, name: &str, attributes: &Dict) -> Result<i64> {
    let known = ["icon", "text", "texthl", "linehl", "numhl", "culhl", "priority"];
    let settings = attributes.to_vec().into_iter().filter(|(key, _)| known.contains(&&*key.to_str_lossy()));
    let settings = settings.map(|(key, value)| Ok((key.to_string(), value.to_utf8()?))).collect::<Result<Vec<_>>>()?;
    sign::define(editor, name, &settings).map(|()| 0)
}

/// Defines a sign, or each of a list.
#[builtin]
fn sign_define(editor: &mut Editor, name: Value, attributes: Option<Dict>) -> Result<Value> {
    match &name {
        Value::List(list) => Ok(for_each(editor, list, |editor, item| {
            define(editor, &text_in(dict_of(item)?, "name")?.unwrap_or_default(), dict_of(item)?)
        })
        .into()),
        _ => define(editor, &name.to_utf8()?, &attributes.unwrap_or_default()).map(Value::from),
    }
}

/// Forgets the definition of a sign, of each of a list, or of all.
#[builtin]
fn sign_undefine(editor: &mut Editor, name: Option<Value>) -> Result<Value> {
    let undefine = |editor: &mut Editor, name: &Value| sign::undefine(editor, &name.to_utf8()?).map(|()| 0);
    match &name {
        Some(Value::List(list)) => return Ok(for_each(editor, list, undefine).into()),
        Some(name) => return Ok(undefine(editor, name).unwrap_or(-1).into()),
        None => editor.state::<Definitions>().0.clear(),
    }
    Ok(0.into())
}

/// Describes the definition of a sign, or all.
#[builtin]
fn sign_getdefined(editor: &mut Editor, name: Option<String>) -> Result<List> {
    let definitions = editor.state::<Definitions>().0.clone();
    let describe = |(name, definition): (&std::rc::Rc<str>, &sign::Definition)| {
        let described: Dict =
            sign::settings(editor, definition).into_iter().chain([("name", name.to_string())]).collect();
        definition.priority.into_iter().for_each(|priority| drop(described.set("priority", u32::from(priority))));
        described
    };
    Ok(definitions.iter().filter(|(own, _)| name.as_ref().is_none_or(|name| **name == ***own)).map(describe).collect())
}

fn place(editor: &mut Editor, options: &Dict) -> Result<i64> {
    let (at, priority) = (
        filter_of(editor, options)?,
        number_in(options, "priority")?.map(|priority| priority.clamp(0, u16::MAX.into()) as u16),
    );
    sign::place(editor, &text_in(options, "name")?.unwrap_or_default(), &at, priority).map(i64::from)
}

/// Places a sign on the line `lnum` of `options`, and returns its id, which is chosen here if `id` is 0.
#[builtin]
fn sign_place(
    editor: &mut Editor,
    id: i64,
    group: String,
    name: String,
    buffer: Value,
    options: Option<Dict>,
) -> Result<i64> {
    let all = dict! { "id" => id, "group" => group, "name" => name, "buffer" => buffer };
    all.borrow_mut().extend(options.unwrap_or_default().to_vec());
    place(editor, &all)
}

/// Places each sign of a list, and returns their ids.
#[builtin]
fn sign_placelist(editor: &mut Editor, list: List) -> Result<List> {
    Ok(for_each(editor, &list, |editor, item| place(editor, dict_of(item)?)))
}

fn unplace(editor: &mut Editor, filter: &Filter) -> i64 {
    if sign::unplace(editor, filter) || filter.id.is_none() { 0 } else { -1 }
}

/// Removes the signs of a group, or only those with the `buffer` and `id` of `options`.
#[builtin]
fn sign_unplace(editor: &mut Editor, group: String, options: Option<Dict>) -> Result<i64> {
    let filter = Filter { group, ..filter_of(editor, &options.unwrap_or_default())? };
    Ok(unplace(editor, &filter))
}

/// Removes the signs that each item of a list names.
#[builtin]
fn sign_unplacelist(editor: &mut Editor, list: List) -> Result<List> {
    Ok(for_each(editor, &list, |editor, item| filter_of(editor, dict_of(item)?).map(|filter| unplace(editor, &filter))))
}

/// Describes the signs placed in a buffer, or in all. `options` may hold `group`, `id` and `lnum`.
#[builtin]
fn sign_getplaced(editor: &mut Editor, buffer: Option<Value>, options: Option<Dict>) -> Result<List> {
    let buffer = buffer.map(|buffer| buffer_of(editor, &buffer)).transpose()?;
    let filter = Filter { buffer, ..filter_of(editor, &options.unwrap_or_default())? };
    let found = sign::find(editor, &filter);
    let describe = |sign: &sign::Placed| {
        dict! {
            "id" => sign.id, "lnum" => sign.line + 1, "priority" => u32::from(sign.priority),
            "name" => sign.name.as_deref().unwrap_or_default(), "group" => extmark::namespace_name(editor, sign.namespace),
        }
    };
    let of_buffer = |buffer: BufferId| dict! { "bufnr" => buffer.0, "signs" => found.iter().filter(|sign| sign.buffer == buffer).map(describe).collect::<List>() };
    // Without a buffer, each that has a sign of any group is listed.
    let mut buffers: Vec<_> = match buffer {
        Some(buffer) => vec![buffer],
        None => sign::find(editor, &Filter { group: "*".into(), ..Filter::default() })
            .iter()
            .map(|sign| sign.buffer)
            .collect(),
    };
    buffers.dedup();
    Ok(buffers.into_iter().map(of_buffer).collect())
}

/// Goes to a sign, and returns its line.
#[builtin]
fn sign_jump(editor: &mut Editor, id: i64, group: String, buffer: Value) -> Result<usize> {
    let filter =
        Filter { buffer: Some(buffer_of(editor, &buffer)?), group, id: Some(id.try_into().unwrap_or(0)), line: None };
    sign::jump(editor, &filter).map(|line| line + 1)
}
