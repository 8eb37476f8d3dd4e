//! The native half of `vim.mpack`, and `vim.base64`.

use crate::{convert, json, native::Module};
use base64::{Engine, engine::general_purpose::STANDARD};
use mlua::{Function, IntoLua, Lua, LuaString, Table, Value};
use nerve_protocol::{Encoder, Wire};

const DEEPEST: usize = 200;

/// `extensions` maps a metatable to the function that gives the type and payload for tables that have it.
fn pack(lua: &Lua, out: &mut Encoder, value: &Value, extensions: Option<&Table>, depth: usize) -> mlua::Result<()> {
    match value {
        _ if value.is_nil() || value.is_null() => out.nil(),
        Value::Boolean(truth) => out.bool(*truth),
        Value::Integer(number) => out.int(*number),
        Value::Number(number) if f64::from(*number as f32) == *number => {
            out.raw(&[0xca]).raw(&(*number as f32).to_be_bytes())
        }
        Value::Number(number) => out.float(*number),
        Value::String(text) => out.string(text.as_bytes()),
        Value::Table(table) if depth < DEEPEST => {
            let handler = extensions.zip(table.metatable()).map(|(all, own)| all.raw_get::<Option<Function>>(own));
            if let Some(handler) = handler.transpose()?.flatten() {
                let (kind, payload): (i8, LuaString) = handler.call(table)?;
                out.extension(kind, &payload.as_bytes());
            } else if let Ok(Some(length)) = json::array_length(lua, table) {
                out.array(length as usize);
                (1..=length).try_for_each(|index| pack(lua, out, &table.raw_get(index)?, extensions, depth + 1))?;
            } else {
                out.map(table.pairs::<Value, Value>().count());
                for entry in table.pairs() {
                    <[Value; 2]>::from(entry?)
                        .iter()
                        .try_for_each(|part| pack(lua, out, part, extensions, depth + 1))?;
                }
            }
            out
        }
        other => return Err(mlua::Error::runtime(format!("can't serialize object of type {}", other.type_name()))),
    };
    Ok(())
}

/// `extensions` maps an extension type to the function that gives the value for its payload.
fn unpack(lua: &Lua, wire: &Wire, extensions: Option<&Table>) -> mlua::Result<Value> {
    let extension = |kind: i8, payload: &[u8]| {
        let payload = lua.create_string(payload)?;
        match extensions.map(|all| all.get::<Option<Function>>(kind)).transpose()?.flatten() {
            Some(handler) => handler.call((kind, payload)),
            None => Ok(Value::String(payload)),
        }
    };
    match wire {
        Wire::Nil => Ok(convert::nil()),
        Wire::Bool(truth) => Ok(Value::Boolean(*truth)),
        Wire::Int(number) => Ok(Value::Number(*number as f64)),
        Wire::Float(number) => Ok(Value::Number(*number)),
        Wire::String(_) | Wire::Binary(_) => lua.create_string(wire.as_bytes().unwrap_or_default())?.into_lua(lua),
        Wire::Array(items) => {
            let table = lua.create_table_with_capacity(items.len(), 0)?;
            items.iter().try_for_each(|item| table.raw_push(unpack(lua, item, extensions)?))?;
            Ok(Value::Table(table))
        }
        Wire::Map(entries) => {
            let table = if entries.is_empty() { convert::empty_dict(lua)? } else { lua.create_table()? };
            for (key, item) in entries {
                table.raw_set(unpack(lua, key, extensions)?, unpack(lua, item, extensions)?)?;
            }
            Ok(Value::Table(table))
        }
        Wire::Buffer(id) => extension(nerve_protocol::BUFFER_EXTENSION, Encoder::new().int(*id).as_bytes()),
        Wire::Window(id) => extension(nerve_protocol::WINDOW_EXTENSION, Encoder::new().int(*id).as_bytes()),
        Wire::Tabpage(id) => extension(nerve_protocol::TABPAGE_EXTENSION, Encoder::new().int(*id).as_bytes()),
        Wire::Extension(kind, payload) => extension(*kind, payload),
    }
}

/// The Lua value of plain data, in which a bare nil is `nil`.
pub(crate) fn to_lua(lua: &Lua, wire: &Wire) -> mlua::Result<Value> {
    if *wire == Wire::Nil { Ok(Value::Nil) } else { unpack(lua, wire, None) }
}

pub(crate) fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add("pack", |lua, (value, extensions): (Value, Option<Table>)| {
        let mut out = Encoder::new();
        pack(lua, &mut out, &value, extensions.as_ref(), 0)?;
        lua.create_string(out.as_bytes())
    })?;
    // Gives the value at `offset` and its length, or nothing if it is not all there.
    module.add("unpack", |lua, (bytes, offset, extensions): (LuaString, usize, Option<Table>)| {
        let decoded = nerve_protocol::decode_value(bytes.as_bytes().get(offset..).unwrap_or_default());
        match decoded.map_err(mlua::Error::runtime)? {
            Some((wire, length)) => Ok((unpack(lua, &wire, extensions.as_ref())?, Some(length))),
            None => Ok((Value::Nil, None)),
        }
    })?;
    Ok(module.table)
}

pub(crate) fn base64_module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add("encode", |_, bytes: LuaString| Ok(STANDARD.encode(bytes.as_bytes())))?;
    module.add("decode", |lua, text: LuaString| {
        lua.create_string(STANDARD.decode(text.as_bytes()).map_err(|_| mlua::Error::runtime("Invalid input"))?)
    })?;
    Ok(module.table)
}
