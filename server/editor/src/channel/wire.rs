//! Conversion between the editor's values and msgpack.

use crate::{BufferId, Dict, Error, TabId, Value, WindowId};
use nerve_protocol::{Encoder, Wire};

/// Writes a value. A function has no form on the wire and goes as nil, as does a collection inside itself.
pub fn encode(out: &mut Encoder, value: &Value) {
    encode_within(out, value, &mut Vec::new());
}

fn encode_within(out: &mut Encoder, value: &Value, enclosing: &mut Vec<usize>) {
    match value {
        Value::Bool(truth) => out.bool(*truth),
        Value::Int(number) => out.int(*number),
        Value::Float(number) => out.float(*number),
        Value::String(text) => out.string(text),
        Value::Blob(bytes) => out.string(&*bytes.borrow()),
        Value::Buffer(id) => out.buffer(id.0.into()),
        Value::Window(id) => out.window(id.0.into()),
        Value::Tabpage(id) => out.tabpage(id.0.into()),
        Value::List(list) if !enclosing.contains(&list.identity()) => {
            enclosing.push(list.identity());
            out.array(list.len());
            list.borrow().iter().for_each(|item| encode_within(out, item, enclosing));
            enclosing.pop();
            out
        }
        Value::Dict(dict) if !enclosing.contains(&dict.identity()) => {
            enclosing.push(dict.identity());
            out.map(dict.len());
            dict.borrow().iter().for_each(|(key, item)| encode_within(out.string(key), item, enclosing));
            enclosing.pop();
            out
        }
        _ => out.nil(),
    };
}

pub fn to_value(wire: Wire) -> Value {
    let handle = |id: i64| id.try_into().unwrap_or(u32::MAX);
    match wire {
        Wire::Nil | Wire::Extension(..) => Value::Nil,
        Wire::Bool(truth) => Value::Bool(truth),
        Wire::Int(number) => Value::Int(number),
        Wire::Float(number) => Value::Float(number),
        Wire::String(text) => Value::String(text),
        Wire::Binary(bytes) => bytes.into(),
        Wire::Array(items) => Value::List(items.into_iter().map(to_value).collect()),
        Wire::Map(entries) => {
            let named = entries.into_iter().filter_map(|(key, item)| Some((key.as_bytes()?.to_vec(), to_value(item))));
            named.collect::<Dict>().into()
        }
        Wire::Buffer(id) => BufferId(handle(id)).into(),
        Wire::Window(id) => WindowId(handle(id)).into(),
        Wire::Tabpage(id) => TabId(handle(id)).into(),
    }
}

/// What a caller of the API is told. A numbered error reads as the exception that `:catch` would see.
pub fn error_text(error: &Error) -> String {
    let is_numbered = |text: &str| text.strip_prefix('E').is_some_and(|rest| rest.starts_with(char::is_numeric));
    match error {
        // A Lua error that only passes through is no Vim exception.
        Error::Message { text, command: None } if text.starts_with("E5108: ") => text["E5108: ".len()..].to_owned(),
        Error::Message { text, command } if command.is_some() || is_numbered(text) => error.exception_text(),
        Error::Thrown(thrown) => thrown.value.clone(),
        other => other.to_string(),
    }
}

/// The API's number for the kind of an error.
pub fn error_kind(error: &Error) -> i64 {
    matches!(error, Error::Invalid(_)).into()
}
