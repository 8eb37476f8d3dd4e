//! Other encodings of text and values: character sets and MessagePack.

use bstr::{BString, ByteSlice};
use nerve_editor::file::encoding::Encoding;
use nerve_editor::{Blob, Editor, List, Result, Value, bail, builtin};

use crate::run::is_stack_low;

/// {text} converted between two encodings, with `?` for what the second lacks; empty if one is unknown.
#[builtin(fast)]
fn iconv(_: &mut Editor, text: BString, from: String, to: String) -> Result<Vec<u8>> {
    let (Some(from), Some(to)) = (Encoding::find(&from.to_lowercase()), Encoding::find(&to.to_lowercase())) else {
        return Ok(Vec::new());
    };
    let mut converted = Vec::new();
    for character in from.decode(&text).unwrap_or_else(|| text.to_str_lossy().replace('\u{fffd}', "?")).chars() {
        if to.encode(character.encode_utf8(&mut [0; 4]).as_bytes(), &mut converted).is_err() {
            converted.push(b'?');
        }
    }
    Ok(converted)
}

fn check_packable(value: &Value) -> Result<()> {
    match value {
        _ if is_stack_low() => bail!("E5005: Unable to dump msgpackdump() argument: container references itself"),
        Value::Function(_) => {
            bail!("E5004: Error while dumping msgpackdump() argument: attempt to dump function reference")
        }
        Value::List(list) => list.borrow().iter().try_for_each(check_packable),
        Value::Dict(dict) => dict.borrow().values().try_for_each(check_packable),
        _ => Ok(()),
    }
}

/// The items of {values} as MessagePack: lines as `readfile()` gives them, or with {kind} `B` a blob.
#[builtin]
fn msgpackdump(_: &mut Editor, values: List, kind: Option<BString>) -> Result<Value> {
    let mut encoder = nerve_protocol::Encoder::default();
    for value in values.borrow().iter() {
        check_packable(value)?;
        nerve_editor::channel::encode(&mut encoder, value);
    }
    let bytes = encoder.into_bytes();
    Ok(if kind.is_some_and(|kind| kind == "B") {
        Blob::new(bytes).into()
    } else {
        Value::List(bytes.split_str("\n").map(Value::from_line).collect())
    })
}

/// The values in MessagePack that is given as `msgpackdump()` returns it.
#[builtin]
fn msgpackparse(_: &mut Editor, data: Value) -> Result<List> {
    let bytes = match data {
        Value::Blob(blob) => blob.into_inner(),
        Value::List(_) => bstr::join("\n", super::text::lines_of(data)?.iter().map(|line| line.replace("\n", "\0"))),
        _ => bail!("E899: Argument of msgpackparse() must be a List or Blob"),
    };
    let (values, mut rest) = (List::default(), &bytes[..]);
    while !rest.is_empty() {
        match nerve_protocol::decode_value(rest) {
            Ok(Some((value, length))) => {
                values.push(nerve_editor::channel::to_value(value));
                rest = &rest[length..];
            }
            Ok(None) => bail!("E475: Invalid argument: Incomplete msgpack string"),
            Err(_) => bail!("E475: Invalid argument: Failed to parse msgpack string"),
        }
    }
    Ok(values)
}
