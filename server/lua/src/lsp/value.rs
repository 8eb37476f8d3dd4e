//! Converts between the protocol's JSON values and Lua's.

use mlua::{IntoLua, Lua};
use serde_json::Value;

use crate::{convert, json};

/// A null field is left out, and a null item of a list is `vim.NIL`.
pub fn to_lua(lua: &Lua, value: &Value) -> mlua::Result<mlua::Value> {
    match value {
        Value::Null => Ok(mlua::Value::Nil),
        Value::Bool(truth) => truth.into_lua(lua),
        Value::Number(number) => number.as_f64().into_lua(lua),
        Value::String(text) => text.as_str().into_lua(lua),
        Value::Array(items) => {
            let table = lua.create_table_with_capacity(items.len(), 0)?;
            for (index, item) in items.iter().enumerate() {
                table.raw_set(index + 1, if item.is_null() { convert::nil() } else { to_lua(lua, item)? })?;
            }
            table.into_lua(lua)
        }
        Value::Object(fields) if fields.values().all(Value::is_null) => convert::empty_dict(lua)?.into_lua(lua),
        Value::Object(fields) => {
            let table = lua.create_table_with_capacity(0, fields.len())?;
            fields.iter().try_for_each(|(name, field)| table.raw_set(name.as_str(), to_lua(lua, field)?))?;
            table.into_lua(lua)
        }
    }
}

/// JSON text by the rules of `vim.json.encode`. Bytes that are not UTF-8 become U+FFFD.
pub fn text_from_lua(lua: &Lua, value: &mlua::Value) -> mlua::Result<String> {
    Ok(String::from_utf8(json::encode(lua, value)?)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into()))
}

pub fn from_lua(lua: &Lua, value: &mlua::Value) -> mlua::Result<Value> {
    serde_json::from_str(&text_from_lua(lua, value)?).map_err(mlua::Error::runtime)
}
