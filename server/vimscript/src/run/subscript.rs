//! Indexes and slices of strings, lists, blobs and dictionaries.

use std::ops::Range;
use std::rc::Rc;

use bstr::ByteSlice;
use nerve_editor::{Blob, Dict, Editor, List, Result, Value, bail};

use super::Frame;
use super::expression::{evaluate, optional};
use crate::syntax::Suffix;

/// An evaluated `[]` or `.key`.
pub enum Key {
    One(Value),
    Span(Option<i64>, Option<i64>),
}

pub fn key(editor: &mut Editor, frame: &Rc<Frame>, suffix: &Suffix) -> Result<Key> {
    match suffix {
        Suffix::Index(index) => evaluate(editor, frame, index).map(Key::One),
        Suffix::Member(key) => Ok(Key::One(key.into())),
        Suffix::Slice(first, last) => {
            let mut bound =
                |bound: &Option<_>| optional(editor, frame, bound.as_ref())?.map(|value| value.to_number()).transpose();
            Ok(Key::Span(bound(first)?, bound(last)?))
        }
        Suffix::Call(_) | Suffix::Method(..) => bail!("E488: Trailing characters: ("),
    }
}

/// The item that `index` names among `length`, where a negative one counts from the end.
pub fn position(index: i64, length: usize) -> Option<usize> {
    let index = if index < 0 { index.saturating_add(length as i64) } else { index };
    usize::try_from(index).ok().filter(|&index| index < length)
}

pub fn list_position(index: i64, length: usize) -> Result<usize> {
    position(index, length).map_or_else(|| bail!("E684: List index out of range: {index}"), Ok)
}

pub fn blob_position(index: i64, length: usize) -> Result<usize> {
    position(index, length).map_or_else(|| bail!("E979: Blob index out of range: {index}"), Ok)
}

/// The items from `first` to `last` inclusive, cut to what exists.
pub fn span(first: Option<i64>, last: Option<i64>, length: usize) -> Range<usize> {
    let resolve = |index: i64| if index < 0 { index.saturating_add(length as i64) } else { index };
    let start = resolve(first.unwrap_or(0)).clamp(0, length as i64);
    start as usize..resolve(last.unwrap_or(-1)).saturating_add(1).clamp(start, length as i64) as usize
}

pub fn entry(dict: &Dict, key: &[u8]) -> Result<Value> {
    dict.get(key).map_or_else(|| bail!("E716: Key not present in Dictionary: \"{}\"", key.as_bstr()), Ok)
}

pub fn get(value: &Value, key: &Key) -> Result<Value> {
    Ok(match (value, key) {
        (Value::List(list), Key::One(index)) => {
            let items = list.borrow();
            items[list_position(index.to_number()?, items.len())?].clone()
        }
        (Value::List(list), &Key::Span(first, last)) => {
            let items = list.borrow();
            let starts_before = first.is_some_and(|first| first < -(items.len() as i64));
            List::new(if starts_before { Vec::new() } else { items[span(first, last, items.len())].to_vec() }).into()
        }
        (Value::Dict(dict), Key::One(Value::String(key))) => entry(dict, key)?,
        (Value::Dict(dict), Key::One(key)) => entry(dict, &key.to_text()?)?,
        (Value::Dict(_), Key::Span(..)) => bail!("E719: Cannot slice a Dictionary"),
        (Value::Blob(blob), Key::One(index)) => {
            let bytes = blob.borrow();
            Value::Int(bytes[blob_position(index.to_number()?, bytes.len())?].into())
        }
        (Value::Blob(blob), &Key::Span(first, last)) => {
            let bytes = blob.borrow();
            Blob::new(bytes[span(first, last, bytes.len())].to_vec()).into()
        }
        (Value::String(text), Key::One(index)) => {
            let index = usize::try_from(index.to_number()?).ok();
            index.and_then(|index| text.get(index..=index)).unwrap_or_default().into()
        }
        (Value::String(text), &Key::Span(first, last)) => text[span(first, last, text.len())].as_bytes().into(),
        (Value::Function(_), _) => bail!("E695: Cannot index a Funcref"),
        (Value::Float(_), _) => bail!("E806: Using a Float as a String"),
        (Value::Nil | Value::Bool(_), _) => bail!("E909: Cannot index a special variable"),
        (number, _) => get(&number.to_text()?.into(), key)?,
    })
}
