//! User commands.

use crate::ensure;
use bstr::BString;
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Function, Result, Value, api, bail,
    ex::user::{self, Completion, UserCommand},
};

#[derive(ApiOptions)]
struct Attributes {
    addr: Option<Value>,
    bang: Option<Value>,
    bar: Option<Value>,
    complete: Option<Value>,
    count: Option<Value>,
    keepscript: Option<Value>,
    nargs: Option<Value>,
    range: Option<Value>,
    register: Option<Value>,
    desc: Option<Value>,
    force: Option<bool>,
    preview: Option<Function>,
}

fn create(editor: &mut Editor, buffer: Option<BufferId>, name: &str, body: Value, opts: Attributes) -> Result<()> {
    ensure(
        name.starts_with(|it: char| it.is_ascii_uppercase()),
        format_args!("Invalid command name (must start with uppercase): '{name}'"),
    )?;
    ensure(name.bytes().all(|it| it.is_ascii_alphanumeric()), format_args!("Invalid command name: '{name}'"))?;
    ensure(opts.range.is_none() || opts.count.is_none(), "Cannot use both 'range' and 'count'")?;
    let mut command = match (&body, opts.desc.as_ref().and_then(Value::as_bytes)) {
        (Value::String(text), _) => UserCommand::new(editor, name, text),
        (Value::Function(_), description) => UserCommand::new(editor, name, description.unwrap_or_default()),
        (other, _) => {
            return Err(Error::invalid(format!(
                "Invalid 'command': expected Function or String, got {}",
                other.api_type()
            )));
        }
    };
    (command.callback, command.preview, command.buffer) = (body.as_function().cloned(), opts.preview, buffer);
    let attributes = [
        ("nargs", opts.nargs),
        ("range", opts.range),
        ("count", opts.count),
        ("addr", opts.addr),
        ("bang", opts.bang),
        ("bar", opts.bar),
        ("register", opts.register),
        ("keepscript", opts.keepscript),
        ("complete", opts.complete),
    ];
    for (key, value) in attributes {
        let result = match value {
            None | Some(Value::Bool(false)) => Ok(()),
            Some(Value::Function(function)) if key == "complete" => {
                command.completion = Completion::List(function);
                Ok(())
            }
            Some(Value::Bool(true)) => command.set_attribute(editor, key, None),
            Some(other) => other.to_utf8().and_then(|text| command.set_attribute(editor, key, Some(&text))),
        };
        result.map_err(|_| Error::invalid(format!("Invalid '{key}'")))?;
    }
    let is_taken = user::all(editor, buffer).any(|other| *other.name == *name);
    ensure(!is_taken || opts.force != Some(false), format_args!("Command already exists: {name}"))?;
    ensure(
        command.arguments != '0' || matches!(command.completion, Completion::None),
        "'complete' used without 'nargs'",
    )?;
    user::add(editor, command, true)
}

fn delete(editor: &mut Editor, buffer: Option<BufferId>, name: &str) -> Result<()> {
    if !user::remove(editor, buffer, name)? {
        bail!("Invalid command (not found): {name}");
    }
    Ok(())
}

#[derive(ApiOptions)]
struct Listing {
    builtin: Option<bool>,
}

fn list(editor: &Editor, buffer: Option<BufferId>, opts: &Listing) -> Result<Dict> {
    ensure(opts.builtin != Some(true), "builtin=true not implemented")?;
    Ok(user::all(editor, buffer).map(|command| (BString::from(&*command.name), command.to_dict())).collect())
}

/// Adds a global user command that runs a command line or calls a Lua function. `opts` has the attributes of
/// `:command`, and `desc`, `force` and `preview`.
#[api(since = 9)]
fn nvim_create_user_command(editor: &mut Editor, name: String, command: Value, opts: Attributes) -> Result<()> {
    create(editor, None, &name, command, opts)
}

/// Adds a user command for one buffer.
#[api(since = 9)]
fn nvim_buf_create_user_command(
    editor: &mut Editor,
    buffer: BufferId,
    name: String,
    command: Value,
    opts: Attributes,
) -> Result<()> {
    create(editor, Some(buffer), &name, command, opts)
}

/// Removes a global user command.
#[api(since = 9)]
fn nvim_del_user_command(editor: &mut Editor, name: String) -> Result<()> {
    delete(editor, None, &name)
}

/// Removes a buffer's user command.
#[api(since = 9)]
fn nvim_buf_del_user_command(editor: &mut Editor, buffer: BufferId, name: String) -> Result<()> {
    delete(editor, Some(buffer), &name)
}

/// The global user commands by name.
#[api(since = 4)]
fn nvim_get_commands(editor: &mut Editor, opts: Listing) -> Result<Dict> {
    list(editor, None, &opts)
}

/// A buffer's user commands by name.
#[api(since = 4)]
fn nvim_buf_get_commands(editor: &mut Editor, buffer: BufferId, opts: Listing) -> Result<Dict> {
    list(editor, Some(buffer), &opts)
}
