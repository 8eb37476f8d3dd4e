//! The list of buffers and the argument list.

use bstr::BString;
use nerve_editor::{
    Buffer, BufferId, Dict, Editor, Event, List, Result, Value, arguments, bail, buffer, builtin, dict, event,
};

/// The buffer that a number, a name or a pattern stands for.
pub fn find_buffer(editor: &Editor, value: &Value) -> Result<Option<BufferId>> {
    Ok(match value {
        Value::String(name) => match name.as_slice() {
            b"" | b"%" => Some(editor.buffer_id()),
            b"$" => editor.buffers.iter().next_back().map(|buffer| buffer.id),
            b"#" => buffer::alternate(editor).ok(),
            _ => buffer::find_by_pattern(editor, name).ok(),
        },
        _ => match value.to_number()? {
            0 => buffer::alternate(editor).ok(),
            number => u32::try_from(number)
                .ok()
                .and_then(|number| editor.buffers.get(BufferId(number)))
                .map(|buffer| buffer.id),
        },
    })
}

/// The buffer with just this number or name.
fn exactly<'a>(editor: &'a Editor, value: &Value) -> Option<&'a Buffer> {
    let id = match value {
        Value::String(name) if name.is_empty() => None,
        Value::String(name) => buffer::find_by_name(editor, name),
        _ => find_buffer(editor, value).ok()?,
    };
    editor.buffers.get(id?)
}

/// Whether there is a buffer with this number or name.
#[builtin(alias = "buffer_exists")]
fn bufexists(editor: &mut Editor, buffer: Value) -> Result<bool> {
    Ok(exactly(editor, &buffer).is_some())
}

/// Whether {buffer} exists and is listed.
#[builtin]
fn buflisted(editor: &mut Editor, buffer: Value) -> Result<bool> {
    Ok(exactly(editor, &buffer).is_some_and(Buffer::is_listed))
}

/// Whether {buffer} exists and is loaded.
#[builtin]
fn bufloaded(editor: &mut Editor, buffer: Value) -> Result<bool> {
    Ok(exactly(editor, &buffer).is_some_and(|buffer| buffer.is_loaded))
}

/// The number of the buffer {name}, which is added, unlisted and not loaded, if there is none.
#[builtin]
fn bufadd(editor: &mut Editor, name: BString) -> Result<u32> {
    Ok(buffer::add(editor, &name, false).0)
}

/// Reads the file of {buffer}, unless it is loaded.
#[builtin]
fn bufload(editor: &mut Editor, buffer: Value) -> Result<()> {
    let Some(id) = find_buffer(editor, &buffer)? else { bail!("E158: Invalid buffer name: {}", buffer.to_text()?) };
    if editor.get_buffer(id)?.is_loaded {
        return Ok(());
    }
    buffer::load(editor, id)?;
    if editor.buffers.get(id).is_none() {
        return Ok(());
    }
    nerve_editor::window::with_buffer(editor, id, |editor| {
        [Event::BufEnter, Event::BufWinEnter].into_iter().for_each(|event| _ = event::fire(editor, event));
        Ok(())
    })
}

/// The name of {buffer}, by default the current one; empty if there is none.
#[builtin(alias = "buffer_name")]
fn bufname(editor: &mut Editor, buffer: Option<Value>) -> Result<BString> {
    let id = find_buffer(editor, &buffer.unwrap_or("%".into()))?;
    Ok(id.and_then(|id| editor.buffers.get(id)).map(|buffer| buffer.name().into()).unwrap_or_default())
}

/// The number of {buffer}, by default the current one; -1 if there is none, unless {creates} asks to add it.
#[builtin(alias = "buffer_number")]
fn bufnr(editor: &mut Editor, buffer: Option<Value>, creates: Option<bool>) -> Result<i64> {
    let buffer = buffer.unwrap_or("%".into());
    Ok(match find_buffer(editor, &buffer)? {
        Some(id) => id.0.into(),
        None if creates == Some(true) => buffer::add(editor, &buffer.to_text()?, false).0.into(),
        None => -1,
    })
}

fn describe(editor: &Editor, buffer: &Buffer) -> Dict {
    let windows: List = editor.windows.showing(buffer.id).map(|window| window.id.0).collect();
    dict! {
        "bufnr" => buffer.id.0,
        "name" => buffer.full_name(),
        "lnum" => buffer::last_line_number(editor, buffer),
        "linecount" => if buffer.is_loaded { buffer.text().line_count() } else { 0 },
        "loaded" => i64::from(buffer.is_loaded),
        "listed" => i64::from(buffer.is_listed()),
        "changed" => i64::from(buffer.is_modified()),
        "changedtick" => buffer.changedtick(),
        "hidden" => i64::from(buffer.is_loaded && windows.is_empty()),
        "command" => i64::from(buffer.name() == b"[Command Line]"),
        "lastused" => buffer.last_used,
        "variables" => buffer.variables.clone(),
        "windows" => windows,
    }
}

/// Describes every buffer, one buffer, or those that are `buflisted`, `bufloaded` or `bufmodified`.
#[builtin]
fn getbufinfo(editor: &mut Editor, which: Option<Value>) -> Result<List> {
    let (filter, only) = match which {
        Some(Value::Dict(filter)) => (filter, None),
        other => (Dict::default(), other.map(|buffer| find_buffer(editor, &buffer)).transpose()?),
    };
    let passes = |key, has: bool| has || !filter.get(key).is_some_and(|wanted| wanted.is_truthy());
    let is_wanted = |buffer: &&Buffer| {
        only.is_none_or(|only| only == Some(buffer.id))
            && passes("buflisted", buffer.is_listed())
            && passes("bufloaded", buffer.is_loaded)
            && passes("bufmodified", buffer.is_modified())
    };
    Ok(editor.buffers.iter().filter(is_wanted).map(|buffer| describe(editor, buffer)).collect())
}

/// The argument list of a window, or for -1 the global one; none if there is no such window.
fn arguments_of(editor: &Editor, window: Option<i64>) -> Option<Vec<BString>> {
    let window = match window.unwrap_or(0) {
        -1 => None,
        number => Some(nerve_editor::window::find(editor, number)?),
    };
    Some(arguments::list_in(editor, window))
}

/// The number of files in the argument list of {window}; -1 if there is no such window.
#[builtin]
fn argc(editor: &mut Editor, window: Option<i64>) -> Result<i64> {
    Ok(arguments_of(editor, window).map_or(-1, |names| names.len() as i64))
}

/// The index of the current file in the argument list.
#[builtin]
fn argidx(editor: &mut Editor) -> Result<usize> {
    Ok(arguments::index(editor))
}

/// The id of a window's argument list: 0 for the global one; -1 if there is no such window.
#[builtin]
fn arglistid(editor: &mut Editor, window: Option<i64>, tab: Option<i64>) -> Result<i64> {
    Ok(nerve_editor::window::find_in_tab(editor, tab, window.unwrap_or(0))
        .map_or(-1, |window| arguments::list_id(editor, window) as i64))
}

/// File {index} of the argument list, or without it or with -1, the list.
#[builtin]
fn argv(editor: &mut Editor, index: Option<i64>, window: Option<i64>) -> Result<Value> {
    let names = arguments_of(editor, window).unwrap_or_default();
    Ok(match index {
        None | Some(-1) => names.into(),
        Some(index) => names.into_iter().nth(index as usize).unwrap_or_default().into(),
    })
}

/// The number of the last buffer.
#[builtin]
fn last_buffer_nr(editor: &mut Editor) -> Result<i64> {
    bufnr(editor, Some("$".into()), None)
}
