//! `:let`, `:const`, `:unlet` and `:lockvar`: everything that changes a variable or an item.

use std::ops::Range;
use std::rc::Rc;

use bstr::{BStr, BString, ByteSlice};
use nerve_editor::option;
use nerve_editor::{Blob, Dict, Editor, List, Result, Value, bail, variables};

use super::expression::{environment, find_option, option_value};
use super::subscript::{self, Key};
use super::{Frame, function, lock, operator, variable, watch};
use crate::builtin;
use crate::syntax::{Name, Operator, OptionName, Suffix, Target, Targets, is_name_byte};

/// An item of a collection, or several.
pub enum Place {
    Entry(Dict, BString),
    Item(List, usize),
    /// The flag tells whether the last index was left out.
    Items(List, Range<usize>, bool),
    Byte(Blob, i64),
    Bytes(Blob, Range<usize>),
}

/// The place that a name and at least one suffix lead to.
pub fn locate(editor: &mut Editor, frame: &Rc<Frame>, name: &Name, suffixes: &[Suffix]) -> Result<Place> {
    let name = variable::spell(editor, frame, name)?;
    let mut value = variable::get(editor, frame, &name)?;
    let mut key = None;
    for suffix in suffixes {
        match key.take() {
            Some(Key::Span(..)) => bail!("E708: [:] must come last"),
            Some(key) => value = subscript::get(&value, &key)?,
            None => {}
        }
        match (&value, suffix) {
            (Value::Dict(_), _) | (Value::List(_) | Value::Blob(_), Suffix::Index(_) | Suffix::Slice(..)) => {}
            (_, Suffix::Member(_)) => bail!("E1203: Dot can only be used on a dictionary: {}", name.as_bstr()),
            _ => bail!("E689: Can only index a List, Dictionary or Blob"),
        }
        key = Some(subscript::key(editor, frame, suffix)?);
    }
    Ok(match (value, key) {
        (Value::Dict(dict), Some(Key::One(key))) => Place::Entry(dict, key.into_text()?),
        (Value::List(list), Some(Key::One(index))) => {
            let index = subscript::list_position(index.to_number()?, list.len())?;
            Place::Item(list, index)
        }
        (Value::List(list), Some(Key::Span(first, last))) => {
            let start = subscript::list_position(first.unwrap_or(0), list.len())?;
            let end = match last.unwrap_or(-1) {
                last @ 0.. => last as usize,
                last => subscript::list_position(last, list.len())?,
            };
            if end < start {
                bail!("E684: List index out of range: {end}");
            }
            Place::Items(list, start..end + 1, last.is_none())
        }
        (Value::Blob(blob), Some(Key::One(index))) => Place::Byte(blob, index.to_number()?),
        (Value::Blob(blob), Some(Key::Span(first, last))) => {
            let position = |index| subscript::blob_position(index, blob.borrow().len());
            let range = position(first.unwrap_or(0))?..position(last.unwrap_or(-1))? + 1;
            Place::Bytes(blob, range)
        }
        _ => bail!("E719: Cannot slice a Dictionary"),
    })
}

pub fn assign_all(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    targets: &Targets,
    operator: Option<Operator>,
    value: Value,
    is_const: bool,
) -> Result<()> {
    let (targets, rest) = match targets {
        Targets::One(target) => return assign(editor, frame, target, operator, value, is_const),
        Targets::Unpack(targets, rest) => (targets, rest),
    };
    let Value::List(list) = value else { bail!("E714: List required") };
    let mut items = list.into_inner();
    if items.len() < targets.len() {
        bail!("E688: More targets than List items");
    }
    if items.len() > targets.len() && rest.is_none() {
        bail!("E687: Less targets than List items");
    }
    let others = List::new(items.split_off(targets.len()));
    items.push(others.into());
    targets
        .iter()
        .chain(rest)
        .zip(items)
        .try_for_each(|(target, item)| assign(editor, frame, target, operator, item, is_const))
}

fn assign(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    target: &Target,
    operator: Option<Operator>,
    value: Value,
    is_const: bool,
) -> Result<()> {
    let appended = |old: BString, value: Value| match operator {
        None => value.into_text(),
        Some(Operator::Concatenate) => operator::binary(old.into(), Operator::Concatenate, &value)?.into_text(),
        Some(other) => bail!("E734: Wrong variable type for {}=", other.symbol()),
    };
    match target {
        Target::Variable { name, suffixes, .. } if suffixes.is_empty() => {
            let name = variable::spell(editor, frame, name)?;
            set_variable(editor, frame, &name, operator, value, is_const)
        }
        Target::Variable { .. } if is_const => bail!("E996: Cannot lock a list or dict"),
        Target::Option(_) if is_const => bail!("E996: Cannot lock an option"),
        Target::Register(_) if is_const => bail!("E996: Cannot lock a register"),
        Target::Environment(_) if is_const => bail!("E996: Cannot lock an environment variable"),
        Target::Variable { name, suffixes, text } => {
            let place = locate(editor, frame, name, suffixes)?;
            set_place(editor, place, operator, value, text.as_bstr())
        }
        Target::Option(name) => set_option(editor, name, operator, value),
        Target::Register(name) => {
            let old = if operator.is_some() { builtin::register::text(editor, *name)? } else { BString::default() };
            builtin::register::set_text(editor, *name, &appended(old, value)?)
        }
        Target::Environment(name) => {
            builtin::system::set_environment(name, Some(&appended(environment(name).unwrap_or_default(), value)?))
        }
    }
}

/// Applies `+=` and its kin. Lists, blobs and strings grow in place.
fn update(slot: &mut Value, operator: Operator, value: &Value, name: &BStr) -> Result<()> {
    let is_scalar = |value: &Value| value.as_int().is_some() || matches!(value, Value::String(_) | Value::Float(_));
    let has_float = matches!(slot, Value::Float(_)) || matches!(value, Value::Float(_));
    match (&mut *slot, operator, value) {
        (Value::List(list), Operator::Add, Value::List(more)) => {
            lock::check(list, name)?;
            let more = more.to_vec();
            list.borrow_mut().extend(more);
        }
        (Value::Blob(blob), Operator::Add, Value::Blob(more)) => {
            lock::check(blob, name)?;
            let more = more.borrow().clone();
            blob.borrow_mut().extend(more);
        }
        (old, ..)
            if is_scalar(old)
                && (is_scalar(value) || matches!(value, Value::Bool(_) | Value::Nil))
                && !(has_float && matches!(operator, Operator::Concatenate | Operator::Remainder)) =>
        {
            *slot = operator::binary(std::mem::take(slot), operator, value)?;
        }
        _ => bail!("E734: Wrong variable type for {}=", operator.symbol()),
    }
    Ok(())
}

fn set_variable(
    editor: &mut Editor,
    frame: &Frame,
    name: &[u8],
    operator: Option<Operator>,
    value: Value,
    is_const: bool,
) -> Result<()> {
    let (letter, key) = variable::split(frame, name);
    if letter == b'a' && variable::peek(editor, frame, name, |_| ()).is_some() {
        bail!("E46: Cannot change read-only variable \"{}\"", name.as_bstr());
    }
    let Some(scope) = variable::scope(editor, frame, letter, key).filter(|_| !key.is_empty()) else {
        bail!("E461: Illegal variable name: {}", name.as_bstr());
    };
    if operator.is_some() && !scope.contains(key) {
        variable::get(editor, frame, name)?;
    }
    if is_const && (operator.is_some() || scope.contains(key)) {
        bail!("E995: Cannot modify existing variable");
    }
    if matches!(value, Value::Function(_)) && !matches!(scope.get(key), Some(Value::Function(_))) {
        check_function_name(editor, letter, key, name.as_bstr())?;
    }
    if !key.iter().all(|&byte| is_name_byte(byte) || byte == b'#') {
        bail!("E461: Illegal variable name: {}", name.as_bstr());
    }
    if is_const {
        lock::set_constant(&value)?;
    }
    set_entry(editor, &scope, key, operator, value, name.as_bstr())?;
    if is_const {
        lock::set_key(&scope, key, true);
    }
    Ok(())
}

fn check_function_name(editor: &mut Editor, scope: u8, key: &[u8], name: &BStr) -> Result<()> {
    if !b"wbst".contains(&scope) && !key[0].is_ascii_uppercase() && !key.contains(&b'#') {
        bail!("E704: Funcref variable name must start with a capital: {name}");
    }
    if function::find(editor, name).is_some() && !name.starts_with(b"l:") && scope != b'l' {
        bail!("E705: Variable name conflicts with existing function: {name}");
    }
    Ok(())
}

/// The value that `v:key` gets when it is assigned `value`: these variables keep their type.
fn typed_for_vim_variable(editor: &Editor, key: &[u8], value: Value, name: &BStr) -> Result<Value> {
    match editor.vim_variables.get(key) {
        None => bail!("E461: Illegal variable name: {name}"),
        Some(_) if !variables::is_writable(key) => bail!("E46: Cannot change read-only variable \"{name}\""),
        Some(Value::String(_)) => value.into_text().map(Value::from),
        Some(Value::Int(_)) => value.to_number().map(Value::from),
        Some(old) if operator::type_number(&old) == operator::type_number(&value) => Ok(value),
        Some(_) => bail!("E963: Setting v:{} to value with wrong type", key.as_bstr()),
    }
}

fn is_change_counter(editor: &Editor, dict: &Dict, key: &[u8]) -> bool {
    key == b"changedtick" && editor.buffers.iter().any(|buffer| buffer.variables == *dict)
}

/// Sets `key` of a dictionary or scope, obeying locks and telling watchers.
pub fn set_entry(
    editor: &mut Editor,
    dict: &Dict,
    key: &[u8],
    operator: Option<Operator>,
    mut value: Value,
    name: &BStr,
) -> Result<()> {
    if *dict == editor.vim_variables {
        value = typed_for_vim_variable(editor, key, value, name)?;
    } else if is_change_counter(editor, dict, key) {
        bail!("E46: Cannot change read-only variable \"{name}\"");
    }
    lock::check_key(dict, key, name)?;
    let old = if watch::is_watched(dict) { dict.get(key) } else { None };
    {
        let mut entries = dict.borrow_mut();
        match (entries.get_mut(key.as_bstr()), operator) {
            (Some(slot), Some(operator)) => update(slot, operator, &value, name)?,
            (Some(slot), None) => std::mem::swap(slot, &mut value),
            (None, Some(_)) => bail!("E716: Key not present in Dictionary: \"{}\"", key.as_bstr()),
            (None, None) => {
                lock::check(dict, name)?;
                entries.insert(key.into(), value);
            }
        }
    }
    watch::notify(editor, dict, key, old);
    Ok(())
}

fn set_item(list: &List, index: usize, operator: Option<Operator>, mut value: Value, name: &BStr) -> Result<()> {
    lock::check_index(list, index, name)?;
    if let (Some(operator), Some(mut old)) = (operator, list.get(index)) {
        update(&mut old, operator, &value, name)?;
        value = old;
    }
    match index < list.len() {
        true => list.borrow_mut()[index] = value,
        false => lock::check(list, name).map(|()| list.push(value))?,
    }
    Ok(())
}

fn set_place(editor: &mut Editor, place: Place, operator: Option<Operator>, value: Value, name: &BStr) -> Result<()> {
    match (place, value) {
        (Place::Entry(dict, key), value) => set_entry(editor, &dict, &key, operator, value, name)?,
        (Place::Item(list, index), value) => set_item(&list, index, operator, value, name)?,
        (Place::Items(list, range, is_open), Value::List(items)) => {
            if items.len() < range.len() {
                bail!("E711: List value has not enough items");
            }
            if items.len() > range.len() && !is_open {
                bail!("E710: List value has more items than target");
            }
            (range.start..)
                .zip(items.to_vec())
                .try_for_each(|(index, item)| set_item(&list, index, operator, item, name))?;
        }
        (Place::Byte(..) | Place::Bytes(..), _) if operator.is_some() => {
            bail!("E734: Wrong variable type for {}=", operator.map_or('+', Operator::symbol));
        }
        (Place::Byte(blob, index), value) => {
            lock::check(&blob, name)?;
            let (byte, mut bytes) = (value.to_number()? as u8, blob.borrow_mut());
            if index == bytes.len() as i64 {
                bytes.push(byte);
            }
            let index = subscript::blob_position(index, bytes.len())?;
            bytes[index] = byte;
        }
        (Place::Bytes(blob, range), Value::Blob(new)) => {
            lock::check(&blob, name)?;
            let new = new.borrow().clone();
            if new.len() != range.len() || range.is_empty() {
                bail!("E972: Blob value does not have the right number of bytes");
            }
            blob.borrow_mut()[range].copy_from_slice(&new);
        }
        (Place::Items(..) | Place::Bytes(..), _) => bail!("E709: [:] requires a List or Blob value"),
    }
    Ok(())
}

fn set_option(editor: &mut Editor, name: &OptionName, operator: Option<Operator>, mut value: Value) -> Result<()> {
    let Ok(id) = find_option(name) else { bail!("E355: Unknown option: {}", name.name) };
    let Some(id) = id else { return Ok(()) };
    if let Some(operator) = operator {
        let old = option_value(editor, name)?;
        if matches!(old, Value::String(_)) != (operator == Operator::Concatenate) {
            bail!("E734: Wrong variable type for {}=", operator.symbol());
        }
        value = operator::binary(old, operator, &value)?;
    }
    if let Value::Function(function) = &value {
        value = format!("function('{}')", function::pin(editor, function)).into();
    }
    let value = option::coerce(editor, id, &value)?;
    option::set(editor, id, value, option::Target::current(editor, name.reach))
}

/// Removes `key` from a dictionary or scope, obeying locks and telling watchers.
pub fn remove_entry(editor: &mut Editor, dict: &Dict, key: &[u8], name: impl std::fmt::Display) -> Result<Value> {
    if *dict == editor.vim_variables || is_change_counter(editor, dict, key) {
        bail!("E795: Cannot delete variable {name}");
    }
    lock::check(dict, name)?;
    let old = subscript::entry(dict, key)?;
    dict.remove(key);
    lock::set_key(dict, key, false);
    watch::notify(editor, dict, key, Some(old.clone()));
    Ok(old)
}

pub fn unlet(editor: &mut Editor, frame: &Rc<Frame>, target: &Target, is_forced: bool) -> Result<()> {
    let (name, suffixes, text) = match target {
        Target::Variable { name, suffixes, text } => (name, suffixes, text),
        Target::Environment(name) => return builtin::system::set_environment(name, None),
        Target::Option(_) | Target::Register(_) => bail!("E475: Invalid argument"),
    };
    if suffixes.is_empty() {
        let name = variable::spell(editor, frame, name)?;
        let (letter, key) = variable::split(frame, &name);
        return match variable::scope(editor, frame, letter, key).filter(|scope| scope.contains(key)) {
            Some(scope) => remove_entry(editor, &scope, key, name.as_bstr()).map(drop),
            None if letter == b'a' => bail!("E795: Cannot delete variable {}", name.as_bstr()),
            None if is_forced => Ok(()),
            None => bail!("E108: No such variable: \"{}\"", name.as_bstr()),
        };
    }
    let (list, range) = match locate(editor, frame, name, suffixes)? {
        Place::Entry(dict, key) if is_forced && !dict.contains(&key) => return Ok(()),
        Place::Entry(dict, key) => return remove_entry(editor, &dict, &key, text).map(drop),
        Place::Item(list, index) => (list, index..index + 1),
        Place::Items(list, range, _) => (list, range),
        Place::Byte(..) | Place::Bytes(..) => bail!("E108: No such variable: \"{text}\""),
    };
    lock::check(&list, text)?;
    let end = range.end.min(list.len());
    list.borrow_mut().drain(range.start..end);
    Ok(())
}

pub fn set_lock(editor: &mut Editor, frame: &Rc<Frame>, target: &Target, depth: usize, locks: bool) -> Result<()> {
    let Target::Variable { name, suffixes, text } = target else { bail!("E940: Cannot lock or unlock this variable") };
    let place = if suffixes.is_empty() {
        let name = variable::spell(editor, frame, name)?;
        let (letter, key) = variable::split(frame, &name);
        match variable::scope(editor, frame, letter, key) {
            Some(scope) if letter != b'v' && !is_change_counter(editor, &scope, key) => Place::Entry(scope, key.into()),
            _ => bail!("E940: Cannot lock or unlock variable {text}"),
        }
    } else {
        locate(editor, frame, name, suffixes)?
    };
    let (list, range) = match place {
        Place::Entry(dict, key) => {
            let Some(value) = dict.get(&key) else { return Ok(()) };
            lock::set_key(&dict, &key, locks);
            return lock::set_deep(&value, depth, locks);
        }
        Place::Item(list, index) => (list, index..index + 1),
        Place::Items(list, range, _) => (list, range),
        Place::Byte(..) | Place::Bytes(..) => return Ok(()),
    };
    range.map_while(|index| Some((index, list.get(index)?))).try_for_each(|(index, item)| {
        lock::set_index(&list, index, locks);
        lock::set_deep(&item, depth, locks)
    })
}

/// The result of `islocked()`: none if there is no such variable.
pub fn is_locked(editor: &mut Editor, frame: &Rc<Frame>, target: &Target) -> Result<Option<bool>> {
    let Target::Variable { name, suffixes, .. } = target else { return Ok(None) };
    let place = if suffixes.is_empty() {
        let name = variable::spell(editor, frame, name)?;
        let (letter, key) = variable::split(frame, &name);
        let Some(scope) = variable::scope(editor, frame, letter, key) else {
            return Ok(variable::peek(editor, frame, &name, |_| true));
        };
        Place::Entry(scope, key.into())
    } else {
        locate(editor, frame, name, suffixes)?
    };
    Ok(match place {
        Place::Entry(dict, key) => {
            dict.get(&key).map(|value| lock::is_key_locked(&dict, &key) || lock::is_collection_locked(&value))
        }
        Place::Item(list, index) => {
            list.get(index).map(|value| lock::is_index_locked(&list, index) || lock::is_collection_locked(&value))
        }
        _ => bail!("E786: Range not allowed"),
    })
}
