//! The native functions of the `vim` table that use the editor.

use crate::{
    convert, host,
    native::{self, Module, failure},
    regex, slot,
    stack::{self, Entry, Null, Returned},
};
use bstr::{BString, ByteSlice};
use mlua::{Function, Lua, LuaString, Table, Variadic};
use nerve_editor::{
    Editor, Error, Result, Value,
    channel::{self, ChannelId},
    environment,
    highlight::Chunk,
    hook,
    input::{Key, codes},
    message,
    pump::{self, Serve, Waited},
    runtime,
    script::{self, ApiFunction, Builtin},
};
use std::{
    path::Path,
    time::{Duration, Instant},
};

impl Entry for ApiFunction {
    fn takes_options(&self) -> bool {
        matches!(self.parameters, [.., ("Dict", _)])
    }

    fn run(&self, editor: &mut Editor, arguments: &mut [Value]) -> Returned {
        if !self.fast {
            native::refuse_if_fast(self.name)?;
        }
        if arguments.len() != self.parameters.len() {
            let count = self.parameters.len();
            return Err(Error::invalid(format!("Expected {count} argument{}", if count == 1 { "" } else { "s" })));
        }
        check_interrupt(editor)?;
        let result = self.call(editor, arguments)?;
        // The older functions give nil for a missing item, also inside a table.
        let null = if self.since < 11 || result.is_nil() { Null::Nil } else { Null::VimNil };
        Ok((self.result != "void").then_some((result, null)))
    }
}

/// Compiled loops run no hooks, so a call into the editor is where a script notices CTRL-C.
fn check_interrupt(editor: &mut Editor) -> Result<()> {
    if editor.is_interrupted() && !slot::is_fast() { Err(Error::Interrupted) } else { Ok(()) }
}

/// Vimscript's strings hold no NUL, so a Lua string with one becomes a blob.
pub(crate) fn blob_if_binary(value: &mut Value) {
    if let Value::String(text) = value
        && text.contains(&0)
    {
        *value = nerve_editor::Blob::new(std::mem::take(text).into()).into();
    }
}

impl Entry for Builtin {
    fn run(&self, editor: &mut Editor, arguments: &mut [Value]) -> Returned {
        if !self.fast {
            native::refuse_if_fast(format_args!("Vimscript function \"{}\"", self.name))?;
        }
        arguments.iter_mut().for_each(blob_if_binary);
        Ok(Some((editor.attempt(|editor| self.call(editor, arguments))?, Null::VimNil)))
    }
}

/// A function whose first argument names what to call.
struct Named(fn(&mut Editor, &[u8], &mut [Value]) -> Returned);

impl Entry for Named {
    fn run(&self, editor: &mut Editor, arguments: &mut [Value]) -> Returned {
        match arguments.split_first_mut() {
            Some((Value::String(name), rest)) => self.0(editor, name, rest),
            _ => Err(Error::invalid("expected a name as the first argument")),
        }
    }
}

static CALL: Named = Named(|editor, name, arguments| {
    if let Some(builtin) = script::find_builtin(name) {
        return Entry::run(builtin, editor, arguments);
    }
    native::refuse_if_fast(format_args!("Vimscript function \"{}\"", name.as_bstr()))?;
    arguments.iter_mut().for_each(blob_if_binary);
    let result = editor.attempt(|editor| script::vimscript(editor)?.call(editor, name, arguments.to_vec(), None))?;
    Ok(Some((result, Null::VimNil)))
});

/// `vim._getvar(scope, handle, name)`.
static GET_VARIABLE: Named = Named(|editor, scope, arguments| {
    let [handle, Value::String(name)] = arguments else { return Err(Error::invalid("a variable's name is a string")) };
    Ok(Some(match nerve_api::variable::read(editor, scope, handle.clone(), name)? {
        Some(value) => (value, Null::VimNil),
        None => (Value::Nil, Null::Nil),
    }))
});

fn api_table(lua: &Lua) -> mlua::Result<Table> {
    convert::from_stack(lua, |stack| {
        let functions = script::api_functions().filter(|function| !function.remote_only);
        stack.push_entries(functions.map(|function| (function.name, function)));
        Ok(())
    })
}

fn entry(lua: &Lua, target: &'static impl Entry) -> mlua::Result<Function> {
    convert::from_stack(lua, |stack| {
        stack.push_entry(target);
        Ok(())
    })
}

/// Runs `work` now, or from a `vim.uv` callback as soon as the editor can.
fn now_or_soon(editor: &mut Editor, work: impl FnOnce(&mut Editor) + 'static) {
    if slot::is_fast() { editor.pump.schedule(work) } else { work(editor) }
}

type WaitArguments = (f64, Option<mlua::Value>, Option<f64>, bool);

fn wait(lua: &Lua, editor: &mut Editor, arguments: WaitArguments) -> mlua::Result<(bool, Option<i32>)> {
    let (timeout, condition, interval, fast_only) = arguments;
    native::refuse_if_fast("vim.wait").map_err(failure)?;
    if timeout < 0.0 || interval.is_some_and(|interval| interval < 0.0) {
        return Err(mlua::Error::runtime("timeout and interval must be >= 0"));
    }
    let condition = condition.map(|condition| convert::from_lua(lua, condition)).transpose()?;
    if condition.as_ref().is_some_and(|condition| condition.as_function().is_none()) {
        return Err(mlua::Error::runtime("vim.wait: if given, condition must be a function"));
    }
    let end = pump::deadline(Duration::from_millis(timeout as u64));
    let interval = Duration::from_millis(interval.unwrap_or(200.0) as u64);
    let mut problem = None;
    let mut is_done = |editor: &mut Editor| match condition.as_ref().and_then(Value::as_function) {
        None => false,
        Some(condition) => match condition.call(editor, Vec::new()) {
            Ok(result) => !matches!(result, Value::Nil | Value::Bool(false)),
            Err(error) => problem.replace(error).is_none(),
        },
    };
    let serve = if fast_only { Serve::Fast } else { Serve::All };
    let waited = loop {
        let slice = interval.min(end.saturating_duration_since(Instant::now()));
        match pump::wait(editor, Some(slice), serve, &mut is_done) {
            Waited::TimedOut if Instant::now() < end => {}
            other => break other,
        }
    };
    if let Some(error) = problem {
        return Err(failure(error));
    }
    editor.pump.set_interrupted(false);
    Ok(match waited {
        Waited::Done => (true, None),
        Waited::TimedOut => (false, Some(-1)),
        Waited::Interrupted => (false, Some(-2)),
    })
}

/// The function behind `vim.on_key()`; taken out while it runs, so that keys which it reads do not reach it.
#[derive(Default)]
struct KeyListener {
    dispatch: Option<nerve_editor::Function>,
    is_running: bool,
}

fn key_read(editor: &mut Editor, key: Key, typed: &[Key]) -> bool {
    let listener = editor.state::<KeyListener>();
    let Some(dispatch) = listener.dispatch.clone().filter(|_| !listener.is_running) else { return true };
    listener.is_running = true;
    let result = dispatch.call(editor, vec![codes::encode([key]).into(), codes::encode(typed.iter().copied()).into()]);
    editor.state::<KeyListener>().is_running = false;
    editor.or_report(result) != Some(Value::Bool(true))
}

hook!(KeyRead(key_read));

fn register_scheduling(vim: &Module) -> mlua::Result<()> {
    vim.add_with_editor("wait", wait)?;
    vim.add_with_editor("schedule", |lua, editor, callback: mlua::Value| {
        let Ok(Value::Function(callback)) = convert::from_lua(lua, callback) else {
            return Err(mlua::Error::runtime("vim.schedule: expected function"));
        };
        editor.pump.schedule(move |editor| {
            let result = callback.call(editor, Vec::new());
            editor.or_report(result.map_err(|error| error.in_lua("Error executing vim.schedule lua callback: ")));
        });
        Ok(())
    })?;
    vim.add_with_editor("_set_key_listener", |lua, editor, dispatch| {
        editor.state::<KeyListener>().dispatch = convert::from_lua(lua, dispatch)?.as_function().cloned();
        Ok(())
    })
}

fn register_channels(vim: &Module) -> mlua::Result<()> {
    type Call = (i64, BString, Variadic<mlua::Value>);
    vim.add_with_editor("rpcrequest", |lua, editor, (id, method, arguments): Call| {
        native::refuse_if_fast("rpcrequest").map_err(failure)?;
        let arguments = convert::all_from_lua(lua, arguments)?;
        convert::to_lua(
            lua,
            &channel::request(editor, ChannelId::from_number(id), &method, &arguments).map_err(failure)?,
        )
    })?;
    vim.add_with_editor("rpcnotify", |lua, editor, (id, method, arguments): Call| {
        let arguments = convert::all_from_lua(lua, arguments)?;
        let is_sent = channel::notify(editor, ChannelId::from_number(id), method, &arguments);
        is_sent.then_some(true).ok_or_else(|| mlua::Error::runtime(format!("Invalid channel: {id}")))
    })
}

fn path_of(text: &BString) -> &Path {
    text.to_path().unwrap_or(Path::new(""))
}

fn register_loading(vim: &Module) -> mlua::Result<()> {
    vim.add_with_editor("_find_runtime_file", |lua, editor, names: Variadic<BString>| {
        let found = runtime::locate_plain(editor, &names.iter().map(path_of).collect::<Vec<_>>());
        found.map(|path| lua.create_string(path.as_os_str().as_encoded_bytes())).transpose()
    })?;
    vim.add("_load_file", |lua, path: BString| {
        Ok(host::load_file(lua, path_of(&path))
            .map_or_else(|it| (None, Some(native::message(&it))), |it| (Some(it), None)))
    })?;
    vim.add("_decode_script", |_, text: BString| Ok(BString::from(runtime::decode(text.into()))))?;
    vim.add("_use_bytecode_cache", |_, is_enabled: bool| {
        crate::cache::IS_ENABLED.set(is_enabled);
        Ok(crate::cache::folder())
    })?;
    vim.add_with_editor("_reset_runtime_index", |_, editor, ()| {
        runtime::forget_folders(editor);
        Ok(())
    })
}

pub fn register(lua: &Lua, vim: &Module) -> mlua::Result<()> {
    let traceback: Function = lua
        // An error that passes through several calls keeps the trace of the innermost.
        .load(
            "local traceback = debug.traceback
            return function(problem)
                problem = tostring(problem)
                return problem:find('\\nstack traceback:', 1, true) and problem or traceback(problem, 2)
            end",
        )
        .set_name("=[native]")
        .call(())?;
    lua.set_named_registry_value(&stack::TRACEBACK.to_string_lossy(), traceback)?;
    vim.table.set("api", api_table(lua)?)?;
    vim.table.set("call", entry(lua, &CALL)?)?;
    vim.table.set("_getvar", entry(lua, &GET_VARIABLE)?)?;
    vim.add("_builtin", |lua, name: BString| script::find_builtin(&name).map(|found| entry(lua, found)).transpose())?;
    vim.add_with_editor(
        "_setvar",
        |lua, editor, (scope, handle, name, value): (BString, i64, BString, mlua::Value)| {
            let mut value = (!value.is_nil()).then(|| convert::from_lua(lua, value)).transpose()?;
            value.iter_mut().for_each(blob_if_binary);
            nerve_api::variable::write(editor, &scope, handle.into(), &name, value).map(drop).map_err(failure)
        },
    )?;
    vim.add("_setenv", |_, (name, value): (BString, Option<LuaString>)| {
        Ok(environment::set(&name, value.map(|value| value.as_bytes()).as_deref())?)
    })?;
    vim.add_with_editor("_print_line", |_, editor, text: BString| {
        now_or_soon(editor, move |editor| message::echo(editor, &[Chunk::plain(text)], message::Kind::Print));
        Ok(())
    })?;
    vim.add("regex", regex::compile)?;
    crate::ui::register(vim)?;
    register_scheduling(vim)?;
    register_channels(vim)?;
    register_loading(vim)
}
