//! Lists, dictionaries and blobs: reading, adding and removing items.

use bstr::{BString, ByteSlice};
use nerve_editor::value::Shared;
use nerve_editor::{Blob, Dict, Editor, Function, List, Result, Value, bail, builtin, dict, list};

use super::character::units;
use crate::run::operator::{self, equal};
use crate::run::subscript::{self, blob_position, list_position, position};
use crate::run::{assign, function, lock};

/// The most bytes that one call may ask for. More would end the process for lack of memory.
const LARGEST_RESULT: usize = 1 << 31;

/// Lists that nest deeper are taken to hold themselves.
const DEEPEST_FLATTENING: usize = 10_000;

fn check_size<T>(count: usize) -> Result<()> {
    match count.saturating_mul(size_of::<T>()) {
        bytes if bytes > LARGEST_RESULT => bail!("E342: Out of memory!  (allocating {bytes} bytes)"),
        _ => Ok(()),
    }
}

/// The number of items in a collection, or of bytes in a string or number.
#[builtin(fast)]
fn len(_: &mut Editor, value: Value) -> Result<usize> {
    Ok(match value {
        Value::List(list) => list.len(),
        Value::Dict(dict) => dict.len(),
        Value::Blob(blob) => blob.borrow().len(),
        Value::Nil | Value::Bool(_) | Value::Float(_) | Value::Function(_) => bail!("E701: Invalid type for len()"),
        text => text.into_text()?.len(),
    })
}

/// Whether {value} is empty, zero, false or null.
#[builtin(fast)]
fn empty(_: &mut Editor, value: Value) -> Result<bool> {
    Ok(operator::is_empty(&value))
}

/// An item of a collection or a property of a function, or else {default}.
#[builtin]
fn get(editor: &mut Editor, collection: Value, key: Value, default: Option<Value>) -> Result<Value> {
    let item = match &collection {
        Value::List(list) => position(key.to_number()?, list.len()).and_then(|index| list.get(index)),
        Value::Dict(dict) => dict.get(key.into_text()?),
        Value::Blob(blob) => {
            let byte =
                position(key.to_number()?, blob.borrow().len()).map(|index| i64::from(blob.borrow()[index]).into());
            byte.or(default.is_none().then_some(Value::Int(-1)))
        }
        Value::Function(function) => function_property(editor, function, &key.into_text()?)?,
        _ => bail!("E896: Argument of get() must be a List, Dictionary or Blob"),
    };
    Ok(item.or(default).unwrap_or(Value::Int(0)))
}

fn function_property(editor: &mut Editor, function: &Function, what: &[u8]) -> Result<Option<Value>> {
    Ok(Some(match what {
        b"name" => function.name().into(),
        b"func" => Function::new(function.0.target.clone()).into(),
        b"args" => List::new(function.0.arguments.clone()).into(),
        b"dict" => return Ok(function.0.receiver.clone().map(Value::from)),
        b"arity" => {
            let (required, all, is_variadic) =
                match (function::of_value(editor, function), nerve_editor::script::find_builtin(&function.name())) {
                    (Some(user), _) => {
                        let parameters = &user.definition.parameters;
                        (
                            parameters.iter().filter(|parameter| parameter.default.is_none()).count(),
                            parameters.len(),
                            user.definition.is_variadic,
                        )
                    }
                    (_, Some(builtin)) => (builtin.least, builtin.most.min(20), false),
                    _ => (0, 0, true),
                };
            let bound = function.0.arguments.len();
            dict! { "required" => required.saturating_sub(bound), "optional" => all.saturating_sub(required.max(bound)), "varargs" => is_variadic }.into()
        }
        _ => bail!("E475: Invalid argument: {}", what.as_bstr()),
    }))
}

/// Appends {item} to a list or blob, and returns that.
#[builtin]
fn add(_: &mut Editor, collection: Value, item: Value) -> Result<Value> {
    match &collection {
        Value::List(list) => lock::check(list, "add() argument").map(|()| list.push(item))?,
        Value::Blob(blob) => {
            lock::check(blob, "add() argument")?;
            blob.borrow_mut().push(item.to_number()? as u8);
        }
        _ => bail!("E897: List or Blob required"),
    }
    Ok(collection)
}

/// Where an item goes that is to come before `index`.
fn insertion_point(index: i64, length: usize) -> Result<usize> {
    if index == length as i64 { Ok(length) } else { list_position(index, length) }
}

/// Puts {item} into a list or blob, first or before {index}, and returns that.
#[builtin]
fn insert(_: &mut Editor, collection: Value, item: Value, index: Option<i64>) -> Result<Value> {
    let index = index.unwrap_or(0);
    match &collection {
        Value::List(list) => {
            lock::check(list, "insert() argument")?;
            let index = insertion_point(index, list.len())?;
            list.borrow_mut().insert(index, item);
        }
        Value::Blob(blob) => {
            lock::check(blob, "insert() argument")?;
            let (number, length) = (item.to_number()?, blob.borrow().len());
            match (u8::try_from(number), usize::try_from(index)) {
                (Ok(byte), Ok(index)) if index <= length => blob.borrow_mut().insert(index, byte),
                (Err(_), _) => bail!("E475: Invalid argument: {number}"),
                _ => bail!("E475: Invalid argument: {index}"),
            }
        }
        _ => bail!("E899: Argument of insert() must be a List or Blob"),
    }
    Ok(collection)
}

fn drain<T>(
    items: &Shared<Vec<T>>,
    first: &Value,
    last: Option<i64>,
    locate: fn(i64, usize) -> Result<usize>,
) -> Result<Vec<T>> {
    lock::check(items, "remove() argument")?;
    let (first, length) = (first.to_number()?, items.borrow().len());
    match (locate(first, length)?, locate(last.unwrap_or(first), length)?) {
        (first, last) if last < first => bail!("E16: Invalid range"),
        (first, last) => Ok(items.borrow_mut().drain(first..=last).collect()),
    }
}

/// Removes and returns an item, or the items from {key} to {last}.
#[builtin]
fn remove(editor: &mut Editor, collection: Value, key: Value, last: Option<i64>) -> Result<Value> {
    Ok(match (collection, last) {
        (Value::List(list), None) => drain(&list, &key, last, list_position)?.remove(0),
        (Value::List(list), Some(_)) => List::new(drain(&list, &key, last, list_position)?).into(),
        (Value::Blob(blob), None) => i64::from(drain(&blob, &key, last, blob_position)?[0]).into(),
        (Value::Blob(blob), Some(_)) => Blob::new(drain(&blob, &key, last, blob_position)?).into(),
        (Value::Dict(dict), None) => assign::remove_entry(editor, &dict, &key.into_text()?, "remove() argument")?,
        (Value::Dict(_), Some(_)) => bail!("E118: Too many arguments for function: remove()"),
        _ => bail!("E896: Argument of remove() must be a List, Dictionary or Blob"),
    })
}

/// Adds the items of {more} to a list, before {how}, or to a dictionary, where {how} is `force`, `keep` or `error`.
#[builtin]
fn extend(editor: &mut Editor, collection: Value, more: Value, how: Option<Value>) -> Result<Value> {
    match (&collection, more) {
        (Value::List(list), Value::List(more)) => {
            lock::check(list, "extend() argument")?;
            let index = how.map_or(Ok(list.len()), |index| insertion_point(index.to_number()?, list.len()))?;
            let more = more.to_vec();
            list.borrow_mut().splice(index..index, more);
        }
        (Value::Dict(dict), Value::Dict(more)) => {
            lock::check(dict, "extend() argument")?;
            let how = how.map_or(Ok("force".into()), |how| how.to_utf8())?;
            if !["force", "keep", "error"].contains(&how.as_str()) {
                bail!("E475: Invalid argument: {how}");
            }
            for (key, value) in more.to_vec() {
                match (how.as_str(), dict.contains(&key)) {
                    ("error", true) => bail!("E737: Key already exists: {key}"),
                    ("keep", true) => {}
                    _ => assign::set_entry(editor, dict, &key, None, value, "extend() argument".into())?,
                }
            }
        }
        _ => bail!("E712: Argument of extend() must be a List or Dictionary"),
    }
    Ok(collection)
}

/// As `extend()`, on a copy of {collection}.
#[builtin]
fn extendnew(editor: &mut Editor, collection: Value, more: Value, how: Option<Value>) -> Result<Value> {
    extend(editor, super::value::shallow_copy(collection), more, how)
}

/// The index of the first item from {start} on that equals {item}, or -1.
#[builtin]
fn index(_: &mut Editor, collection: Value, item: Value, start: Option<i64>, ignore_case: Option<bool>) -> Result<i64> {
    let (items, start) = match collection {
        Value::List(list) => (list.clone(), position(start.unwrap_or(0), list.len())),
        Value::Blob(blob) => (bytes_as_list(&blob), Some(subscript::span(start, None, blob.borrow().len()).start)),
        _ => bail!("E897: List or Blob required"),
    };
    let items = items.borrow();
    let found = (start.unwrap_or(items.len())..items.len())
        .find(|&index| equal(&items[index], &item, ignore_case == Some(true)));
    Ok(found.map_or(-1, |index| index as i64))
}

/// How often {item} is in a string, list or dictionary; in a list, from {start} on.
#[builtin]
fn count(
    _: &mut Editor,
    collection: Value,
    item: Value,
    ignore_case: Option<bool>,
    start: Option<i64>,
) -> Result<usize> {
    let ignore_case = ignore_case == Some(true);
    let is_same = |other: &&Value| equal(other, &item, ignore_case);
    Ok(match collection {
        Value::String(text) => {
            let fold = |text: &[u8]| {
                nerve_text::character::map_code_points(text, |each| {
                    if ignore_case { nerve_pattern::fold_case(each) } else { each }
                })
            };
            let needle = fold(&item.to_text()?);
            if needle.is_empty() { 0 } else { fold(&text).find_iter(&needle).count() }
        }
        Value::List(list) => {
            let start = start.map_or(Ok(0), |start| list_position(start, list.len()))?;
            list.borrow()[start..].iter().filter(is_same).count()
        }
        Value::Dict(_) if start.is_some() => bail!("E474: Invalid argument"),
        Value::Dict(dict) => dict.borrow().values().filter(is_same).count(),
        _ => bail!("E706: Argument of count() must be a List, String or Dictionary"),
    })
}

/// Reverses a list or blob in place, or the characters of a string.
#[builtin]
fn reverse(_: &mut Editor, collection: Value) -> Result<Value> {
    match &collection {
        Value::List(list) => lock::check(list, "reverse() argument").map(|()| list.borrow_mut().reverse())?,
        Value::Blob(blob) => lock::check(blob, "reverse() argument").map(|()| blob.borrow_mut().reverse())?,
        Value::String(text) => {
            return Ok(units(text, false)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .flatten()
                .copied()
                .collect::<BString>()
                .into());
        }
        _ => bail!("E1252: String, List or Blob required for argument 1"),
    }
    Ok(collection)
}

/// {count} copies of a string, list or blob, joined.
#[builtin(fast)]
fn repeat(_: &mut Editor, value: Value, count: i64) -> Result<Value> {
    fn repeated<T: Clone>(items: &[T], count: i64) -> Result<Vec<T>> {
        let length = items.len().saturating_mul(count.max(0) as usize);
        check_size::<T>(length).map(|()| items.iter().cycle().take(length).cloned().collect())
    }
    Ok(match value {
        Value::List(list) => List::new(repeated(&list.borrow(), count)?).into(),
        Value::Blob(blob) => Blob::new(repeated(&blob.borrow(), count)?).into(),
        text => repeated(&text.into_text()?, count)?.into(),
    })
}

/// The numbers below {first}, or those from {first} to {last} in steps of {stride}.
#[builtin(fast)]
fn range(_: &mut Editor, first: i64, last: Option<i64>, stride: Option<i64>) -> Result<List> {
    let (first, last) = last.map_or((0, i128::from(first) - 1), |last| (first.into(), last.into()));
    let stride = i128::from(stride.unwrap_or(1));
    if stride == 0 {
        bail!("E726: Stride is zero");
    }
    let distance = (last - first) * stride.signum();
    if distance < -1 {
        bail!("E727: Start past end");
    }
    let count = distance.div_euclid(stride.abs()) + 1;
    check_size::<Value>(usize::try_from(count).unwrap_or(usize::MAX))?;
    Ok((0..count).map(|index| (first + index * stride) as i64).collect())
}

/// The items or characters from {start} up to, but without, {end}.
#[builtin(fast)]
fn slice(_: &mut Editor, value: Value, start: i64, end: Option<i64>) -> Result<Value> {
    let span = |length| {
        if end == Some(0) { 0..0 } else { subscript::span(Some(start), end.map(|end| end.saturating_sub(1)), length) }
    };
    Ok(match value {
        Value::List(list) => List::new(list.borrow()[span(list.len())].to_vec()).into(),
        Value::Blob(blob) => Blob::new(blob.borrow()[span(blob.borrow().len())].to_vec()).into(),
        text => {
            let text = text.into_text()?;
            let characters: Vec<_> = units(&text, false).collect();
            characters[span(characters.len())].concat().into()
        }
    })
}

fn flattened(list: &List, depth: Option<i64>) -> Result<Vec<Value>> {
    let Ok(depth) = usize::try_from(depth.unwrap_or(999_999)) else {
        bail!("E900: maxdepth must be non-negative number")
    };
    let (mut flat, mut open) = (Vec::new(), vec![(list.clone(), 0)]);
    while let Some((list, index)) = open.last_mut() {
        *index += 1;
        match list.get(*index - 1) {
            Some(Value::List(_)) if open.len() > DEEPEST_FLATTENING => {
                bail!("E698: Variable nested too deep for making a copy")
            }
            Some(Value::List(inner)) if open.len() <= depth => open.push((inner, 0)),
            Some(item) => flat.push(item),
            None => _ = open.pop(),
        }
        check_size::<Value>(flat.len())?;
    }
    Ok(flat)
}

/// Replaces the lists in {list} by their items, down to {depth}.
#[builtin]
fn flatten(_: &mut Editor, list: Value, depth: Option<i64>) -> Result<List> {
    let Value::List(list) = list else { bail!("E686: Argument of flatten() must be a List") };
    lock::check(&list, "flatten() argument")?;
    let flat = flattened(&list, depth)?;
    *list.borrow_mut() = flat;
    Ok(list)
}

/// As `flatten()`, on a copy of {list}.
#[builtin]
fn flattennew(_: &mut Editor, list: Value, depth: Option<i64>) -> Result<List> {
    let Value::List(list) = list else { bail!("E686: Argument of flatten() must be a List") };
    flattened(&list, depth).map(List::new)
}

/// Whether {dict} has {key}.
#[builtin(fast)]
fn has_key(_: &mut Editor, dict: Dict, key: BString) -> Result<bool> {
    Ok(dict.contains(key))
}

/// The keys of {dict}.
#[builtin(fast)]
fn keys(_: &mut Editor, dict: Dict) -> Result<List> {
    Ok(dict.borrow().keys().collect())
}

/// The values of {dict}.
#[builtin(fast)]
fn values(_: &mut Editor, dict: Dict) -> Result<List> {
    Ok(dict.borrow().values().cloned().collect())
}

/// A list of each key or index with its value.
#[builtin(fast)]
fn items(_: &mut Editor, collection: Value) -> Result<List> {
    Ok(match collection {
        Value::Dict(dict) => dict.borrow().iter().map(|(key, value)| list![key, value.clone()]).collect(),
        Value::List(list) => list.to_vec().into_iter().enumerate().collect(),
        Value::String(text) => units(&text, false).enumerate().collect(),
        _ => bail!("E1225: String, List or Dictionary required for argument 1"),
    })
}

pub fn bytes_as_list(blob: &Blob) -> List {
    blob.borrow().iter().map(|&byte| i64::from(byte)).collect()
}

/// The bytes of {blob} as numbers.
#[builtin(fast)]
fn blob2list(_: &mut Editor, blob: Blob) -> Result<List> {
    Ok(bytes_as_list(&blob))
}

/// A blob of the numbers in {list}.
#[builtin(fast)]
pub fn list2blob(_: &mut Editor, list: List) -> Result<Blob> {
    let byte = |item: &Value| {
        let number = item.to_number()?;
        u8::try_from(number).or_else(|_| bail!("E1239: Invalid value for blob: {number}"))
    };
    list.borrow().iter().map(byte).collect::<Result<_>>().map(Blob::new)
}
