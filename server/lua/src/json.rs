//! `vim.json`: JSON straight to and from Lua values, with no tree in between.

use crate::{convert, native::Module};
use mlua::{Lua, LuaString, Table, Value};
use std::io::Write;

const DEEPEST: usize = 1000;

/// Where `null` becomes `nil` instead of `vim.NIL`.
#[derive(Clone, Copy, Default)]
pub struct Nulls {
    pub object: bool,
    pub array: bool,
}

/// Reads what Neovim's decoder does, which is more than JSON: any bytes in a string, and numbers as C writes them.
struct Reader<'a> {
    lua: &'a Lua,
    nulls: Nulls,
    text: &'a [u8],
    at: usize,
}

impl Reader<'_> {
    fn expected<T>(&self, what: &str) -> mlua::Result<T> {
        // Plugins read these names to allow for comments and trailing commas.
        let rest = &self.text[self.at..];
        let found = match rest {
            [] => "T_END",
            [b'{', ..] => "T_OBJ_BEGIN",
            [b'}', ..] => "T_OBJ_END",
            [b'[', ..] => "T_ARR_BEGIN",
            [b']', ..] => "T_ARR_END",
            [b',', ..] => "T_COMMA",
            [b':', ..] => "T_COLON",
            [b'"', ..] => "T_STRING",
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
                let after = rest[1..].iter().find(|byte| !byte.is_ascii_digit());
                if matches!(after, Some(b'.' | b'e' | b'E')) { "T_NUMBER" } else { "T_INTEGER" }
            }
            [b'-', ..] => "invalid number",
            _ if rest.starts_with(b"true") || rest.starts_with(b"false") => "T_BOOLEAN",
            _ if rest.starts_with(b"null") => "T_NULL",
            _ => "invalid token",
        };
        Err(mlua::Error::runtime(format!("Expected {what} but found {found} at character {}", self.at + 1)))
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.text[self.at..].iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
        self.text.get(self.at).copied()
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_next = self.peek().is_some() && self.text[self.at..].starts_with(word.as_bytes());
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    fn value(&mut self, depth: usize) -> mlua::Result<Value> {
        match self.peek() {
            Some(b'[' | b'{') if depth >= DEEPEST => {
                Err(mlua::Error::runtime(format!("Found too many nested data structures at character {}", self.at + 1)))
            }
            Some(b'"') => self.string().map(Value::String),
            Some(b'[') => self.array(depth + 1).map(Value::Table),
            Some(b'{') => self.object(depth + 1).map(Value::Table),
            _ if self.eat("null") => Ok(convert::nil()),
            _ if self.eat("true") => Ok(Value::Boolean(true)),
            _ if self.eat("false") => Ok(Value::Boolean(false)),
            _ => self.number().map(Value::Number),
        }
    }

    fn number(&mut self) -> mlua::Result<f64> {
        let rest = &self.text[self.at..];
        let length = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
        let word = str::from_utf8(&rest[..length]).unwrap_or_default();
        let hexadecimal = || Some(i64::from_str_radix(word.strip_prefix("0x")?, 16).ok()? as f64);
        let Some(number) = word.parse().ok().or_else(hexadecimal) else { return self.expected("value") };
        self.at += length;
        Ok(number)
    }

    fn string(&mut self) -> mlua::Result<LuaString> {
        let mut unescaped = Vec::new();
        self.at += 1;
        while let Some(length) = memchr::memchr2(b'"', b'\\', &self.text[self.at..]) {
            let plain = &self.text[self.at..self.at + length];
            self.at += length + 1;
            if self.text[self.at - 1] == b'"' && unescaped.is_empty() {
                return self.lua.create_string(plain);
            }
            unescaped.extend(plain);
            if self.text[self.at - 1] == b'"' {
                return self.lua.create_string(unescaped);
            }
            let Some((character, length)) = escape(&self.text[self.at..]) else { return self.expected("an escape") };
            unescaped.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
            self.at += length;
        }
        self.at = self.text.len();
        self.expected("the end of a string")
    }

    fn array(&mut self, depth: usize) -> mlua::Result<Table> {
        let (table, mut index) = (self.lua.create_table()?, 0);
        self.at += 1;
        while !self.eat("]") {
            if index > 0 && !self.eat(",") {
                return self.expected("comma or array end");
            }
            index += 1;
            let item = self.value(depth)?;
            if !(self.nulls.array && item.is_null()) {
                table.raw_seti(index, item)?;
            }
        }
        Ok(table)
    }

    fn object(&mut self, depth: usize) -> mlua::Result<Table> {
        self.at += 1;
        if self.eat("}") {
            return convert::empty_dict(self.lua);
        }
        let table = self.lua.create_table()?;
        loop {
            let key = if self.peek() == Some(b'"') { self.string() } else { self.expected("object key string") }?;
            let item = if self.eat(":") { self.value(depth) } else { self.expected("colon") }?;
            if !(self.nulls.object && item.is_null()) {
                table.raw_set(key, item)?;
            }
            if !self.eat(",") {
                return if self.eat("}") { Ok(table) } else { self.expected("comma or object end") };
            }
        }
    }
}

/// The character that the text after a backslash stands for, and the length of that text.
fn escape(text: &[u8]) -> Option<(char, usize)> {
    let unit = |at: usize| u16::from_str_radix(str::from_utf8(text.get(at..at + 4)?).ok()?, 16).ok();
    match *text.first()? {
        b'u' => {
            let low = text.get(5..7).filter(|start| start == b"\\u").and_then(|_| unit(7));
            let character = char::decode_utf16([unit(1)?].into_iter().chain(low)).next()?.ok()?;
            Some((character, character.len_utf16() * 6 - 1))
        }
        letter => Some((b"\"\\/\x08\x0c\n\r\t"[memchr::memchr(letter, b"\"\\/bfnrt")?].into(), 1)),
    }
}

pub fn decode(lua: &Lua, text: &[u8], nulls: Nulls) -> mlua::Result<Value> {
    let mut reader = Reader { lua, nulls, text, at: 0 };
    let value = reader.value(0)?;
    if reader.peek().is_none() { Ok(value) } else { reader.expected("the end") }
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
