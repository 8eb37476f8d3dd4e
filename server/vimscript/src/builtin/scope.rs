//! The variables and options of other buffers, windows and tab pages.

use bstr::{BString, ByteSlice};
use nerve_editor::option::{self, Reach, Target};
use nerve_editor::{Dict, Editor, Result, Value, bail, builtin, window};

use super::buffer::find_buffer;
use crate::run::{assign, function};

/// Variables, and where options are read; a tab page has no options.
struct Holder {
    variables: Dict,
    options: Option<Target>,
    is_window: bool,
}

fn of_buffer(editor: &Editor, buffer: &Value) -> Result<Option<Holder>> {
    let buffer = find_buffer(editor, buffer)?.and_then(|id| editor.buffers.get(id));
    Ok(buffer.map(|buffer| Holder {
        variables: buffer.variables.clone(),
        options: Some(Target::buffer(editor, buffer.id)),
        is_window: false,
    }))
}

fn of_window(editor: &Editor, tab: Option<i64>, number: i64) -> Option<Holder> {
    let window = editor.windows.get(window::find_in_tab(editor, tab, number)?)?;
    Some(Holder {
        variables: window.variables.clone(),
        options: Some(Target::window(editor, window.id)),
        is_window: true,
    })
}

fn of_tab(editor: &Editor, number: i64) -> Option<Holder> {
    Some(Holder {
        variables: editor.windows.tab(window::find_tab(editor, Some(number))?)?.variables.clone(),
        options: None,
        is_window: false,
    })
}

fn get(editor: &Editor, holder: Option<Holder>, name: &[u8], default: Option<Value>) -> Result<Value> {
    let value = holder.and_then(|Holder { variables, options, is_window }| {
        let read = |id, target| option::get(editor, id, Target { reach: Reach::Both, ..target }).to_script();
        match (name, options) {
            ([], _) => Some(variables.into()),
            (b"&", Some(target)) => {
                let is_local = |id: &option::OptionId| {
                    if is_window { id.spec().scope.is_window() } else { id.spec().scope.is_buffer() }
                };
                Some(Value::Dict(option::all().filter(is_local).map(|id| (id.spec().name, read(id, target))).collect()))
            }
            ([b'&', b'l', b':', name @ ..] | [b'&', name @ ..], Some(target)) => {
                Some(read(option::find(name)?, target))
            }
            _ => variables.get(name),
        }
    });
    Ok(value.or(default).unwrap_or("".into()))
}

fn set(editor: &mut Editor, holder: Option<Holder>, name: &[u8], mut value: Value) -> Result<()> {
    let Some(holder) = holder else { return Ok(()) };
    let (Some(name), Some(target)) = (name.strip_prefix(b"&"), holder.options) else {
        return assign::set_entry(editor, &holder.variables, name, None, value, name.as_bstr());
    };
    let Some(id) = option::find(name.strip_prefix(b"l:").unwrap_or(name)) else {
        bail!("E355: Unknown option: {}", name.as_bstr())
    };
    if let Value::Function(held) = &value {
        value = format!("function('{}')", function::pin(editor, held)).into();
    }
    let value = option::coerce(editor, id, &value)?;
    let store = |editor: &mut Editor| option::set_local(editor, id, value);
    if holder.is_window {
        window::with_window(editor, target.window, store)
    } else {
        window::with_buffer(editor, target.buffer, store)
    }
}

/// A variable or `&option` of {buffer}, or for an empty {name} all its variables; else {default}.
#[builtin]
fn getbufvar(editor: &mut Editor, buffer: Value, name: BString, default: Option<Value>) -> Result<Value> {
    get(editor, of_buffer(editor, &buffer)?, &name, default)
}

/// As `getbufvar()`, for a window.
#[builtin]
fn getwinvar(editor: &mut Editor, window: i64, name: BString, default: Option<Value>) -> Result<Value> {
    get(editor, of_window(editor, None, window), &name, default)
}

/// As `getbufvar()`, for a window of a tab page.
#[builtin]
fn gettabwinvar(editor: &mut Editor, tab: i64, window: i64, name: BString, default: Option<Value>) -> Result<Value> {
    get(editor, of_window(editor, Some(tab), window), &name, default)
}

/// As `getbufvar()`, for a tab page.
#[builtin]
fn gettabvar(editor: &mut Editor, tab: i64, name: BString, default: Option<Value>) -> Result<Value> {
    get(editor, of_tab(editor, tab), &name, default)
}

/// Sets a variable or `&option` of {buffer}.
#[builtin(method = 3)]
fn setbufvar(editor: &mut Editor, buffer: Value, name: BString, value: Value) -> Result<()> {
    set(editor, of_buffer(editor, &buffer)?, &name, value)
}

/// Sets a variable or `&option` of a window.
#[builtin(method = 3)]
fn setwinvar(editor: &mut Editor, window: i64, name: BString, value: Value) -> Result<()> {
    set(editor, of_window(editor, None, window), &name, value)
}

/// Sets a variable or `&option` of a window of a tab page.
#[builtin(method = 4)]
fn settabwinvar(editor: &mut Editor, tab: i64, window: i64, name: BString, value: Value) -> Result<()> {
    set(editor, of_window(editor, Some(tab), window), &name, value)
}

/// Sets a variable of a tab page.
#[builtin(method = 3)]
fn settabvar(editor: &mut Editor, tab: i64, name: BString, value: Value) -> Result<()> {
    set(editor, of_tab(editor, tab), &name, value)
}
