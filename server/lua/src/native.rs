//! Native functions for Lua, and calls from Rust into Lua.
//!
//! An error of a plain mlua function reaches `pcall` as userdata, but scripts expect strings. So each function here
//! returns its failure to a small Lua shim, which raises it.

use crate::slot;
use mlua::{FromLuaMulti, Function, IntoLuaMulti, Lua, MultiValue, Table, Value};
use nerve_editor::{Editor, Error};

const SHIM: &str = "nerve.shim";
const INTERRUPT: &str = "Keyboard interrupt";

/// Prepares a new state for [`function`].
pub(crate) fn prepare(lua: &Lua) -> mlua::Result<()> {
    let source = "local error = error
        local function check(ok, ...) if ok then return ... end error((...), 2) end
        return function(native) return function(...) return check(native(...)) end end";
    lua.set_named_registry_value(SHIM, lua.load(source).set_name("=[native]").call::<Function>(())?)
}

/// The text of an error, without mlua's wrapping.
pub fn message(error: &mlua::Error) -> String {
    match error {
        mlua::Error::RuntimeError(text) | mlua::Error::SyntaxError { message: text, .. } => text.clone(),
        mlua::Error::CallbackError { cause, .. } => message(cause),
        other => other.to_string(),
    }
}

/// An editor's error, to raise in Lua.
pub fn failure(error: Error) -> mlua::Error {
    mlua::Error::RuntimeError(nerve_editor::channel::error_text(&error))
}

/// The error of a script that failed with `text`.
pub(crate) fn script_error(text: &str) -> Error {
    if text.lines().next().is_some_and(|line| line.ends_with(INTERRUPT)) {
        return Error::Interrupted;
    }
    Error::new(format!("{}{text}", Error::LUA_OPENING))
}

/// A Lua error, to return to the editor.
pub fn editor_error(error: mlua::Error) -> Error {
    script_error(&message(&error))
}

/// A Lua function whose errors, those about its arguments too, are strings.
pub fn function<A: FromLuaMulti, R: IntoLuaMulti>(
    lua: &Lua,
    body: impl Fn(&Lua, A) -> mlua::Result<R> + 'static,
) -> mlua::Result<Function> {
    erased(lua, Box::new(move |lua, arguments| body(lua, A::from_lua_multi(arguments, lua)?)?.into_lua_multi(lua)))
}

type Body = Box<dyn Fn(&Lua, MultiValue) -> mlua::Result<MultiValue>>;

fn erased(lua: &Lua, body: Body) -> mlua::Result<Function> {
    let native = lua.create_function(move |lua, arguments| match body(lua, arguments) {
        Ok(mut results) => {
            results.push_front(Value::Boolean(true));
            Ok(results)
        }
        Err(error) => (false, message(&error)).into_lua_multi(lua),
    })?;
    lua.named_registry_value::<Function>(SHIM)?.call(native)
}

/// Like [`function`], for one that uses the editor. It must call Lua through [`call`] alone.
pub fn editor_function<A: FromLuaMulti, R: IntoLuaMulti>(
    lua: &Lua,
    body: impl Fn(&Lua, &mut Editor, A) -> mlua::Result<R> + 'static,
) -> mlua::Result<Function> {
    function(lua, move |lua, arguments| slot::with_editor(|editor| body(lua, editor, arguments))?)
}

/// Calls a Lua function, which may use the editor.
pub fn call<R: FromLuaMulti>(
    editor: &mut Editor,
    function: &Function,
    arguments: impl IntoLuaMulti,
) -> nerve_editor::Result<R> {
    slot::lend(editor, || function.call(arguments))?.map_err(editor_error)
}

/// Fails in a `vim.uv` callback.
pub fn refuse_if_fast(what: impl std::fmt::Display) -> nerve_editor::Result<()> {
    if slot::is_fast() {
        return Err(Error::invalid(format!("E5560: {what} must not be called in a fast event context")));
    }
    Ok(())
}

/// Fills a table with native functions.
pub struct Module<'a> {
    lua: &'a Lua,
    pub table: Table,
}

impl<'a> Module<'a> {
    pub fn new(lua: &'a Lua) -> mlua::Result<Self> {
        Ok(Self::extending(lua, lua.create_table()?))
    }

    pub fn extending(lua: &'a Lua, table: Table) -> Self {
        Self { lua, table }
    }

    pub fn add<A: FromLuaMulti, R: IntoLuaMulti>(
        &self,
        name: &str,
        body: impl Fn(&Lua, A) -> mlua::Result<R> + 'static,
    ) -> mlua::Result<()> {
        self.table.raw_set(name, function(self.lua, body)?)
    }

    pub fn add_with_editor<A: FromLuaMulti, R: IntoLuaMulti>(
        &self,
        name: &str,
        body: impl Fn(&Lua, &mut Editor, A) -> mlua::Result<R> + 'static,
    ) -> mlua::Result<()> {
        self.table.raw_set(name, editor_function(self.lua, body)?)
    }
}
