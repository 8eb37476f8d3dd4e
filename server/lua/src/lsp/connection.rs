//! A connection to a server, whose events reach one Lua function as `(kind, ...)`.

use std::collections::HashMap;
use std::ffi::OsString;

use mlua::{Function, IntoLuaMulti, Lua, MultiValue, Table, UserData, UserDataMethods};
use nerve_editor::{Editor, pump};
use nerve_lsp::process::Launch;
use nerve_lsp::{Connection, Endpoint, Event};

use super::{call_back, drop_callback, keep_callback, payload, value};

pub struct LuaConnection(Connection);

fn endpoint(table: &Table) -> mlua::Result<Endpoint> {
    Ok(if let Some(command) = table.get::<Option<Vec<OsString>>>("cmd")? {
        let environment = table.get::<HashMap<OsString, OsString>>("env")?.into_iter().collect();
        Endpoint::Process(Launch {
            command,
            directory: table.get("cwd")?,
            environment,
            detached: table.get("detached")?,
        })
    } else if let Some(port) = table.get("port")? {
        Endpoint::Tcp(table.get("host")?, port)
    } else if table.get("builtin")? {
        Endpoint::Stream(nerve_fallback::start(pump::runtime().handle()))
    } else {
        Endpoint::Socket(table.get("path")?)
    })
}

fn arguments(lua: &Lua, event: Event) -> mlua::Result<MultiValue> {
    match event {
        Event::Response { id, result: Ok(result) } => {
            ("response", id, mlua::Nil, payload::to_lua(lua, result)?).into_lua_multi(lua)
        }
        Event::Response { id, result: Err(error) } => ("response", id, value::to_lua(lua, &error)?).into_lua_multi(lua),
        // The id goes back as it came, whatever its type.
        Event::Request { id, method, params } => {
            ("request", id.to_string(), method, value::to_lua(lua, &params)?).into_lua_multi(lua)
        }
        Event::Notification { method, params } => {
            ("notification", method, payload::to_lua(lua, params)?).into_lua_multi(lua)
        }
        Event::Malformed(text) => ("malformed", text).into_lua_multi(lua),
        Event::ErrorOutput(text) => ("stderr", text).into_lua_multi(lua),
        Event::Exit { code, signal, error_output } => ("exit", code, signal, error_output).into_lua_multi(lua),
    }
}

pub fn open(_: &Lua, editor: &mut Editor, (table, on_event): (Table, Function)) -> mlua::Result<LuaConnection> {
    let endpoint = endpoint(&table)?;
    let (key, remote) = (keep_callback(editor, on_event), editor.pump.remote());
    let opened = Connection::open(pump::runtime().handle(), endpoint, move |event, receipt| {
        remote.defer(move |editor| {
            drop(receipt);
            let is_last = matches!(event, Event::Exit { .. });
            call_back(editor, key, |lua| arguments(lua, event));
            if is_last {
                drop_callback(editor, key);
            }
        });
    });
    opened.map(LuaConnection).map_err(|error| {
        drop_callback(editor, key);
        let program = table.get::<Table>("cmd").and_then(|command| command.get::<String>(1)).unwrap_or_default();
        mlua::Error::runtime(match error.kind() {
            std::io::ErrorKind::NotFound => format!("Cannot start {program}: it is not installed or not on PATH"),
            _ => format!("Cannot start {program}: {error}"),
        })
    })
}

fn optional(lua: &Lua, value: &mlua::Value) -> mlua::Result<Option<serde_json::Value>> {
    (!value.is_nil()).then(|| value::from_lua(lua, value)).transpose()
}

impl UserData for LuaConnection {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("request", |lua, this, (method, params, form): (String, mlua::Value, Option<String>)| {
            Ok(this.0.request(&method, optional(lua, &params)?, payload::form(form.as_deref())))
        });
        methods.add_method("notify", |lua, this, (method, params): (String, mlua::Value)| {
            Ok(this.0.notify(&method, optional(lua, &params)?))
        });
        methods.add_method("respond", |lua, this, (id, result, error): (String, mlua::Value, mlua::Value)| {
            let outcome = optional(lua, &error)?.map_or(Ok(optional(lua, &result)?.unwrap_or_default()), Err);
            Ok(this.0.respond(serde_json::from_str(&id).map_err(mlua::Error::runtime)?, outcome))
        });
        methods.add_method("is_closing", |_, this, ()| Ok(this.0.is_closing()));
        methods.add_method("terminate", |_, this, ()| {
            this.0.terminate();
            Ok(())
        });
    }
}
