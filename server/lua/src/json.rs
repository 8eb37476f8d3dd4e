//! `vim.json`: JSON straight to and from Lua values, with no tree in between.

use crate::{convert, native::Module};
use mlua::{Lua, LuaString, Table, Value};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::io::Write;

const DEEPEST: usize = 1000;

/// Where `null` becomes `nil` instead of `vim.NIL`.
#[derive(Clone, Copy, Default)]
pub struct Nulls {
    pub object: bool,
    pub array: bool,
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    lua: &'a Lua,
    nulls: Nulls,
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(convert::nil())
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Boolean(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.lua.create_string(text).map(Value::String).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let table = self.lua.create_table().map_err(de::Error::custom)?;
        let mut index = 0;
        while let Some(item) = items.next_element_seed(self)? {
            index += 1;
            if !(self.nulls.array && item.is_null()) {
                table.raw_seti(index, item).map_err(de::Error::custom)?;
            }
        }
        Ok(Value::Table(table))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let table = self.lua.create_table().map_err(de::Error::custom)?;
        let mut is_empty = true;
        while let Some((key, item)) = entries.next_entry_seed(self, self)? {
            is_empty = false;
            if !(self.nulls.object && item.is_null()) {
                table.raw_set(key, item).map_err(de::Error::custom)?;
            }
        }
        let table = if is_empty { convert::empty_dict(self.lua).map_err(de::Error::custom)? } else { table };
        Ok(Value::Table(table))
    }
}

/// Bytes that are not UTF-8 become U+FFFD.
pub fn decode(lua: &Lua, text: &[u8], nulls: Nulls) -> mlua::Result<Value> {
    let text = String::from_utf8_lossy(text);
    let mut parser = serde_json::Deserializer::from_str(&text);
    let value = Builder { lua, nulls }.deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
    value.map_err(|error| mlua::Error::runtime(format!("Invalid JSON: {error}")))
}

struct Writer<'a> {
    lua: &'a Lua,
    out: Vec<u8>,
    escape_slash: bool,
}

fn unserialisable(kind: &str, reason: &str) -> mlua::Error {
    mlua::Error::runtime(format!("Cannot serialise {kind}: {reason}"))
}

impl Writer<'_> {
    fn string(&mut self, text: &[u8]) -> mlua::Result<()> {
        self.out.push(b'"');
        for &byte in text {
            match byte {
                b'"' | b'\\' => self.out.extend([b'\\', byte]),
                b'/' if self.escape_slash => self.out.extend(b"\\/"),
                8..=10 | 12 | 13 => self.out.extend([b'\\', b"btn-fr"[usize::from(byte - 8)]]),
                ..32 | 127 => write!(self.out, "\\u{byte:04x}")?,
                _ => self.out.push(byte),
            }
        }
        self.out.push(b'"');
        Ok(())
    }

    /// In the shortest form that reads back, spelt as C spells it.
    fn float(&mut self, number: f64) -> std::io::Result<()> {
        let text = format!("{number:?}");
        match text.split_once('e').and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?))) {
            Some((digits, power)) => write!(self.out, "{digits}e{power:+03}"),
            None => write!(self.out, "{}", text.trim_end_matches(".0")),
        }
    }

    fn value(&mut self, value: &Value, depth: usize) -> mlua::Result<()> {
        match value {
            _ if value.is_nil() || value.is_null() => self.out.extend(b"null"),
            Value::Boolean(truth) => write!(self.out, "{truth}")?,
            Value::Integer(number) => write!(self.out, "{number}")?,
            Value::Number(number) if number.is_finite() => self.float(*number)?,
            Value::Number(_) => return Err(unserialisable("number", "must not be NaN or Infinity")),
            Value::String(text) => self.string(&text.as_bytes())?,
            Value::Table(_) if depth >= DEEPEST => return Err(unserialisable("table", "excessive nesting")),
            Value::Table(table) => self.table(table, depth + 1)?,
            other => return Err(unserialisable(other.type_name(), "type not supported")),
        }
        Ok(())
    }

    fn table(&mut self, table: &Table, depth: usize) -> mlua::Result<()> {
        if let Some(length) = array_length(self.lua, table)? {
            self.out.push(b'[');
            for index in 1..=length {
                self.out.extend((index > 1).then_some(b','));
                self.value(&table.raw_get(index)?, depth)?;
            }
            self.out.push(b']');
            return Ok(());
        }
        self.out.push(b'{');
        for (index, entry) in table.pairs::<Value, Value>().enumerate() {
            let (key, item) = entry?;
            self.out.extend((index > 0).then_some(b','));
            let key = self.lua.coerce_string(key)?;
            self.string(&key.ok_or_else(|| unserialisable("table", "a key must be a number or string"))?.as_bytes())?;
            self.out.push(b':');
            self.value(&item, depth)?;
        }
        self.out.push(b'}');
        Ok(())
    }
}

/// The last index of a table that stands for an array; none for one that stands for a map.
pub(crate) fn array_length(lua: &Lua, table: &Table) -> mlua::Result<Option<i64>> {
    let (mut last, mut count) = (0, 0);
    for entry in table.pairs::<Value, Value>() {
        let Value::Integer(index @ 1..) = entry?.0 else { return Ok(None) };
        (last, count) = (last.max(index), count + 1);
    }
    if last > 10 && last > 2 * count {
        return Err(unserialisable("table", "excessively sparse array"));
    }
    Ok((count > 0 || !convert::is_empty_dict(lua, table)).then_some(last))
}

fn write(lua: &Lua, value: &Value, escape_slash: bool) -> mlua::Result<Vec<u8>> {
    let mut writer = Writer { lua, out: Vec::new(), escape_slash };
    writer.value(value, 0).map(|()| writer.out)
}

pub fn encode(lua: &Lua, value: &Value) -> mlua::Result<Vec<u8>> {
    write(lua, value, false)
}

pub(crate) fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add("encode", |lua, (value, options): (Value, Option<Table>)| {
        lua.create_string(write(lua, &value, options.map_or(Ok(false), |options| options.get("escape_slash"))?)?)
    })?;
    module.add("decode", |lua, (text, options): (LuaString, Option<Table>)| {
        let nulls = match options.map_or(Ok(None), |options| options.get::<Option<Table>>("luanil"))? {
            Some(nulls) => Nulls { object: nulls.get("object")?, array: nulls.get("array")? },
            None => Nulls::default(),
        };
        decode(lua, &text.as_bytes(), nulls)
            .map(|value| if nulls.object && value.is_null() { Value::Nil } else { value })
    })?;
    module.add("new", |lua, ()| self::module(lua))?;
    Ok(module.table)
}
