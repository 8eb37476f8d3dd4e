//! Functions that call a function or expression for each item: `map()`, `filter()`, `reduce()` and their kin.

use std::rc::Rc;

use nerve_editor::{Dict, Editor, Function, List, Result, Value, bail, builtin, ex};

use super::character::units;
use super::collection::{bytes_as_list, list2blob};
use crate::run::{self, Frame, assign, call, lock, subscript};
use crate::syntax::Expression;

/// What is applied to each item.
pub enum Visitor {
    Function(Function),
    Expression(Rc<Expression>, Rc<Frame>),
    Command(bstr::BString),
}

impl Visitor {
    pub fn new(editor: &mut Editor, value: Value) -> Result<Self> {
        Ok(match value {
            Value::Function(function) => Self::Function(function),
            text => Self::Expression(run::parse_cached(editor, &text.into_text()?)?, run::current_frame(editor)),
        })
    }

    /// Applies it with `v:key` and `v:val` set. Call it inside [`keeping_variables`].
    pub fn visit(&self, editor: &mut Editor, key: Value, value: Value) -> Result<Value> {
        editor.check_interrupt()?;
        let arguments = if let Self::Function(_) = self { vec![key.clone(), value.clone()] } else { Vec::new() };
        editor.set_vim_variable("key", key);
        editor.set_vim_variable("val", value);
        let result = match self {
            Self::Function(function) => function.call(editor, arguments),
            Self::Expression(expression, frame) => run::expression::evaluate(editor, frame, expression),
            Self::Command(command) => ex::run(editor, command).map(Value::from),
        };
        editor.errors.take_caught().and(result)
    }
}

/// Runs `work`, after which `v:key` and `v:val` are as they were.
pub fn keeping_variables<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    let outer = ["key", "val"].map(|name| (name, editor.vim_variables.get(name)));
    let result = work(editor);
    for (name, value) in outer {
        match value {
            Some(value) => editor.vim_variables.set(name, value),
            None => editor.vim_variables.remove(name),
        };
    }
    result
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Map,
    Filter,
    Visit,
}

fn over_list(editor: &mut Editor, list: &List, visitor: &Visitor, purpose: Purpose) -> Result<()> {
    if purpose == Purpose::Filter {
        lock::check(list, "filter() argument")?;
    }
    let mut kept = Vec::new();
    for index in 0..list.len() {
        let Some(item) = list.get(index) else { break };
        if purpose == Purpose::Map {
            lock::check_index(list, index, "map() argument")?;
        }
        let result = visitor.visit(editor, index.into(), item)?;
        match purpose {
            Purpose::Map => _ = list.borrow_mut().get_mut(index).map(|slot| *slot = result),
            Purpose::Filter => kept.push(result.to_bool()?),
            Purpose::Visit => {}
        }
    }
    let mut kept = kept.into_iter();
    list.borrow_mut().retain(|_| kept.next().unwrap_or(true));
    Ok(())
}

fn over_dict(editor: &mut Editor, dict: &Dict, visitor: &Visitor, purpose: Purpose) -> Result<()> {
    for (key, item) in dict.to_vec() {
        let result = visitor.visit(editor, Value::from(&key), item)?;
        match purpose {
            Purpose::Map => assign::set_entry(editor, dict, &key, None, result, "map() argument".into())?,
            Purpose::Filter if !result.to_bool()? && dict.contains(&key) => {
                _ = assign::remove_entry(editor, dict, &key, "filter() argument")?
            }
            _ => {}
        }
    }
    Ok(())
}

fn apply(editor: &mut Editor, name: &str, collection: Value, visitor: Value, purpose: Purpose) -> Result<Value> {
    if run::operator::is_empty(&collection) && matches!(collection, Value::List(_) | Value::Dict(_)) {
        return Ok(collection);
    }
    let visitor = match visitor {
        Value::String(command) if purpose == Purpose::Visit => Visitor::Command(command),
        other => Visitor::new(editor, other)?,
    };
    keeping_variables(editor, |editor| {
        match &collection {
            Value::List(list) => over_list(editor, list, &visitor, purpose)?,
            Value::Dict(dict) => over_dict(editor, dict, &visitor, purpose)?,
            Value::Blob(blob) => {
                lock::check(blob, format!("{name}() argument"))?;
                let bytes = bytes_as_list(blob);
                over_list(editor, &bytes, &visitor, purpose)?;
                *blob.borrow_mut() = list2blob(editor, bytes)?.into_inner();
            }
            Value::String(text) => {
                let (characters, mut joined) = (units(text, false).collect(), Vec::new());
                over_list(editor, &characters, &visitor, purpose)?;
                for item in characters.into_inner() {
                    let Value::String(text) = item else { bail!("E928: String required") };
                    joined.extend_from_slice(&text);
                }
                return Ok(joined.into());
            }
            _ => bail!("E1250: Argument of {name}() must be a List, String, Dictionary or Blob"),
        }
        Ok(collection)
    })
}

/// Replaces each item by the result of {visitor}: a function of key and value, or an expression of `v:key` and `v:val`.
#[builtin]
fn map(editor: &mut Editor, collection: Value, visitor: Value) -> Result<Value> {
    apply(editor, "map", collection, visitor, Purpose::Map)
}

/// As `map()`, on a copy of {collection}.
#[builtin]
fn mapnew(editor: &mut Editor, collection: Value, visitor: Value) -> Result<Value> {
    apply(editor, "mapnew", super::value::shallow_copy(collection), visitor, Purpose::Map)
}

/// Removes each item for which {visitor}, as in `map()`, is false.
#[builtin]
fn filter(editor: &mut Editor, collection: Value, visitor: Value) -> Result<Value> {
    apply(editor, "filter", collection, visitor, Purpose::Filter)
}

/// Calls a function, or runs a command, for each item.
#[builtin]
fn foreach(editor: &mut Editor, collection: Value, visitor: Value) -> Result<Value> {
    apply(editor, "foreach", collection, visitor, Purpose::Visit)
}

/// The index of the first item, from the `startidx` of {options} on, for which {visitor} is true; or -1.
#[builtin]
fn indexof(editor: &mut Editor, collection: Value, visitor: Value, options: Option<Dict>) -> Result<i64> {
    let list = match collection {
        Value::List(list) => list,
        Value::Blob(blob) => bytes_as_list(&blob),
        _ => bail!("E1226: List or Blob required for argument 1"),
    };
    let start = options.and_then(|options| options.get("startidx")).map_or(Ok(0), |start| start.to_number())?;
    let Some(start) = subscript::position(start, list.len()).filter(|_| !run::operator::is_empty(&visitor)) else {
        return Ok(-1);
    };
    let visitor = Visitor::new(editor, visitor)?;
    keeping_variables(editor, |editor| {
        for (index, item) in list.to_vec().into_iter().enumerate().skip(start) {
            if visitor.visit(editor, index.into(), item)?.to_bool()? {
                return Ok(index as i64);
            }
        }
        Ok(-1)
    })
}

/// Calls {function} with the result so far and each item, starting from {initial} or the first item.
#[builtin]
fn reduce(editor: &mut Editor, collection: Value, function: Value, initial: Option<Value>) -> Result<Value> {
    let (kind, items) = match collection {
        Value::List(list) => ("List", list),
        Value::Blob(blob) => ("Blob", bytes_as_list(&blob)),
        Value::String(text) => ("String", units(&text, false).collect()),
        _ => bail!("E1098: String, List or Blob required"),
    };
    if function.as_bytes() == Some(b"") {
        bail!("E1132: Missing function argument");
    }
    let (function, mut items) = (call::callback(editor, function)?, items.into_inner().into_iter());
    let Some(initial) = initial.or_else(|| items.next()) else {
        bail!("E998: Reduce of an empty {kind} with no initial value")
    };
    items.try_fold(initial, |result, item| function.call(editor, vec![result, item]))
}
