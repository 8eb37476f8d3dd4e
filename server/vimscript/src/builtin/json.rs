//! JSON.

use bstr::ByteSlice;
use nerve_editor::value::format_float;
use nerve_editor::{Editor, List, Result, Value, bail, builtin};

use crate::run::is_stack_low;

fn push_string(text: &[u8], output: &mut String) -> Result<()> {
    let Ok(text) = text.to_str() else {
        bail!("E474: String \"{}\" contains byte that does not start any UTF-8 character", text.as_bstr())
    };
    output.push_str(&serde_json::Value::from(text).to_string());
    Ok(())
}

fn encode(value: &Value, open: &mut Vec<usize>, output: &mut String) -> Result<()> {
    let identity = value.as_list().map(List::identity).or(value.as_dict().map(|dict| dict.identity()));
    if identity.is_some_and(|identity| open.contains(&identity)) || is_stack_low() {
        bail!("E724: unable to correctly dump variable with self-referencing container");
    }
    let depth = open.len();
    open.extend(identity);
    match value {
        Value::Nil => output.push_str("null"),
        Value::Bool(truth) => output.push_str(&truth.to_string()),
        Value::Float(number) if number.is_nan() => bail!("E474: Unable to represent NaN value in JSON"),
        Value::Float(number) if number.is_infinite() => bail!("E474: Unable to represent infinity in JSON"),
        Value::Float(number) => output.push_str(&format_float(*number)),
        Value::String(text) => push_string(text, output)?,
        Value::Function(_) => {
            bail!("E474: Error while dumping encode_tv2json() argument, itself: attempt to dump function reference")
        }
        Value::Blob(blob) => encode(&super::collection::bytes_as_list(blob).into(), open, output)?,
        Value::List(list) => {
            output.push('[');
            for (index, item) in list.borrow().iter().enumerate() {
                output.push_str(if index > 0 { ", " } else { "" });
                encode(item, open, output)?;
            }
            output.push(']');
        }
        Value::Dict(dict) => {
            output.push('{');
            for (index, (key, item)) in dict.borrow().iter().enumerate() {
                output.push_str(if index > 0 { ", " } else { "" });
                push_string(key, output)?;
                output.push_str(": ");
                encode(item, open, output)?;
            }
            output.push('}');
        }
        number => output.push_str(&number.to_number()?.to_string()),
    }
    open.truncate(depth);
    Ok(())
}

/// {value} as JSON.
#[builtin(fast)]
fn json_encode(_: &mut Editor, value: Value) -> Result<String> {
    let mut output = String::new();
    encode(&value, &mut Vec::new(), &mut output).map(|()| output)
}

fn from_json(json: serde_json::Value) -> Value {
    match json {
        serde_json::Value::Null => Value::Nil,
        serde_json::Value::Bool(truth) => truth.into(),
        serde_json::Value::Number(number) => {
            number.as_i64().or(number.as_u64().map(|_| i64::MAX)).map_or_else(|| number.as_f64().into(), Value::Int)
        }
        serde_json::Value::String(text) => text.into(),
        serde_json::Value::Array(items) => Value::List(items.into_iter().map(from_json).collect()),
        serde_json::Value::Object(entries) => {
            Value::Dict(entries.into_iter().map(|(key, item)| (key, from_json(item))).collect())
        }
    }
}

/// The value of the JSON in a string or a list of lines.
#[builtin(fast)]
fn json_decode(_: &mut Editor, text: Value) -> Result<Value> {
    match serde_json::from_slice(&bstr::join("\n", super::text::lines_of(text)?)) {
        Ok(json) => Ok(from_json(json)),
        Err(error) => bail!("E474: Failed to parse JSON: {error}"),
    }
}
