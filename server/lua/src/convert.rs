//! Conversion between the editor's values and mlua's, for native modules.

use crate::{
    host, native,
    stack::{EMPTY_DICT, Null, Stack},
};
use mlua::{Lua, Table, Variadic};
use nerve_editor::{Function, Value};
use std::ffi::CStr;

/// The registry key through which a value passes between mlua and the raw stack.
pub const TRANSIT: &CStr = c"nerve.transit";

fn key(name: &CStr) -> &str {
    name.to_str().unwrap_or_default()
}

/// `vim.NIL`.
pub fn nil() -> mlua::Value {
    mlua::Value::NULL
}

pub fn empty_dict_metatable(lua: &Lua) -> mlua::Result<Table> {
    lua.named_registry_value(key(EMPTY_DICT))
}

/// `vim.empty_dict()`.
pub fn empty_dict(lua: &Lua) -> mlua::Result<Table> {
    let table = lua.create_table()?;
    table.set_metatable(Some(empty_dict_metatable(lua)?))?;
    Ok(table)
}

/// Whether `table` has the mark of `vim.empty_dict()`.
pub fn is_empty_dict(lua: &Lua, table: &Table) -> bool {
    table.metatable().is_some_and(|own| empty_dict_metatable(lua).is_ok_and(|marker| marker == own))
}

/// Takes what `push` leaves on the raw stack.
pub fn from_stack<T: mlua::FromLua>(
    lua: &Lua,
    push: impl FnOnce(Stack) -> nerve_editor::Result<()>,
) -> mlua::Result<T> {
    Stack::with_main(|stack| push(stack).map(|()| stack.register(TRANSIT))).map_err(native::failure)?;
    lua.named_registry_value(key(TRANSIT))
}

/// Runs `work` with `value` on top of the raw stack.
pub fn on_stack<T>(
    lua: &Lua,
    value: impl mlua::IntoLua,
    work: impl FnOnce(Stack) -> nerve_editor::Result<T>,
) -> nerve_editor::Result<T> {
    lua.set_named_registry_value(key(TRANSIT), value).map_err(native::editor_error)?;
    Stack::with_main(|stack| {
        stack.push_registered(TRANSIT);
        work(stack)
    })
}

pub fn to_lua(lua: &Lua, value: &Value) -> mlua::Result<mlua::Value> {
    from_stack(lua, |stack| stack.push(value, Null::VimNil))
}

pub fn from_lua(lua: &Lua, value: mlua::Value) -> mlua::Result<Value> {
    on_stack(lua, value, |stack| stack.read(stack.top())).map_err(native::failure)
}

pub fn all_from_lua(lua: &Lua, values: Variadic<mlua::Value>) -> mlua::Result<Vec<Value>> {
    values.into_iter().map(|value| from_lua(lua, value)).collect()
}

/// The file and line of the function in transit, as `: file:line`.
pub(crate) fn place_of_function() -> Option<String> {
    let info = host::state().named_registry_value::<mlua::Function>(key(TRANSIT)).ok()?.info();
    let file = nerve_editor::path::with_tilde(info.source?.strip_prefix('@')?.as_bytes());
    Some(format!(": {}:{}", String::from_utf8_lossy(&file), info.line_defined?))
}

/// Stores a Lua function that calls `function` in the registry, and gives its key.
pub(crate) fn register_wrapper(function: Function) -> nerve_editor::Result<&'static CStr> {
    let lua = host::state();
    let wrapper = native::editor_function(&lua, move |lua, editor, arguments: Variadic<mlua::Value>| {
        let arguments = all_from_lua(lua, arguments)?;
        to_lua(lua, &editor.attempt(|editor| function.call(editor, arguments)).map_err(native::failure)?)
    });
    wrapper.and_then(|wrapper| lua.set_named_registry_value(key(TRANSIT), wrapper)).map_err(native::editor_error)?;
    Ok(TRANSIT)
}
