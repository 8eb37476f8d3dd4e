//! Values as such, and the language itself: types, copies, function references, `eval()` and `exists()`.

use std::collections::HashMap;
use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::ex::{self, Named};
use nerve_editor::value::FunctionData;
use nerve_editor::{Blob, Dict, Editor, Error, Function, List, Result, Value, bail, builtin, event, option};

use crate::display;
use crate::run::{self, Interpreter, assign, call, expression, function, operator};
use crate::syntax::Parser;

const COPY_DEPTH: usize = 100;

/// The type of {value}, as one of the `v:t_` numbers.
#[builtin(name = "type", fast)]
fn type_of(_: &mut Editor, value: Value) -> Result<i64> {
    Ok(operator::type_number(&value))
}

/// {value} as text that `eval()` reads back.
#[builtin(fast)]
fn string(_: &mut Editor, value: Value) -> Result<BString> {
    display::literal(&value)
}

/// The value of the expression in {text}.
#[builtin]
fn eval(editor: &mut Editor, text: BString) -> Result<Value> {
    editor.nested(|editor| run::evaluate_text(editor, &text))
}

pub fn shallow_copy(value: Value) -> Value {
    match value {
        Value::List(list) => List::new(list.into_inner()).into(),
        Value::Dict(dict) => Dict::new(dict.into_inner()).into(),
        Value::Blob(blob) => Blob::new(blob.into_inner()).into(),
        other => other,
    }
}

/// A copy of {value} that shares its items with it.
#[builtin(fast)]
fn copy(_: &mut Editor, value: Value) -> Result<Value> {
    Ok(shallow_copy(value))
}

/// `copies` holds the copy of each collection met so far, unless each mention is to get its own.
fn deep_copy(value: &Value, copies: &mut Option<HashMap<usize, Value>>, depth: usize) -> Result<Value> {
    let identity = match value {
        Value::List(list) => list.identity(),
        Value::Dict(dict) => dict.identity(),
        other => return Ok(shallow_copy(other.clone())),
    };
    if let Some(copy) = copies.as_ref().and_then(|copies| copies.get(&identity)) {
        return Ok(copy.clone());
    }
    if depth >= COPY_DEPTH {
        bail!("E698: Variable nested too deep for making a copy");
    }
    let copy = shallow_copy(value.clone());
    if let Some(copies) = copies {
        copies.insert(identity, copy.clone());
    }
    let replace = |item: &mut Value| deep_copy(item, copies, depth + 1).map(|copy| *item = copy);
    match &copy {
        Value::List(list) => list.borrow_mut().iter_mut().try_for_each(replace)?,
        Value::Dict(dict) => dict.borrow_mut().values_mut().try_for_each(replace)?,
        _ => {}
    }
    Ok(copy)
}

/// A copy of {value} and all that is in it. With {no_references}, a collection that occurs twice is copied twice.
#[builtin(fast)]
fn deepcopy(_: &mut Editor, value: Value, no_references: Option<bool>) -> Result<Value> {
    deep_copy(&value, &mut (no_references != Some(true)).then(HashMap::new), 0)
}

/// A string that is the same for two values only if they are one collection.
#[builtin(fast)]
fn id(_: &mut Editor, value: Value) -> Result<String> {
    Ok(identity(&value))
}

pub fn identity(value: &Value) -> String {
    let identity = match value {
        Value::List(list) => list.identity(),
        Value::Dict(dict) => dict.identity(),
        Value::Blob(blob) => blob.identity(),
        Value::Function(function) => Rc::as_ptr(&function.0).addr(),
        _ => 0,
    };
    format!("{identity:#x}")
}

fn bind(function: Function, arguments: Option<Value>, receiver: Option<Value>) -> Result<Function> {
    let (arguments, receiver) = match (arguments, receiver) {
        (None, _) => return Ok(function),
        (Some(Value::Dict(receiver)), None) => (List::default(), Some(receiver)),
        (Some(Value::List(arguments)), None) => (arguments, None),
        (Some(Value::List(arguments)), Some(Value::Dict(receiver))) => (arguments, Some(receiver)),
        (Some(Value::List(_)), Some(_)) => bail!("E1206: Dictionary required for argument 3"),
        _ => bail!("E923: Second argument of function() must be a list or a dict"),
    };
    let mut data = FunctionData::clone(&function.0);
    data.arguments.extend(arguments.into_inner());
    data.bound_by_access &= receiver.is_none();
    data.receiver = receiver.or(data.receiver);
    Ok(Function(Rc::new(data)))
}

fn named(editor: &mut Editor, name: Value) -> Result<Function> {
    if let Value::Function(function) = name {
        return Ok(function);
    }
    let (name, frame) = (name.into_text()?, run::current_frame(editor));
    if name.first().is_none_or(|first| first.is_ascii_digit() && function::find(editor, &name).is_none()) {
        bail!("E129: Function name required");
    }
    let name = name.strip_prefix(b"<sid>").map_or_else(|| name.to_vec(), |rest| [b"s:", rest].concat());
    let function = call::resolve(editor, &frame, &name)?;
    let is_known =
        function.name() != function::full_name(editor, &name)? || name.contains(&b'#') || name.starts_with(b"v:lua.");
    if !is_known && !call::exists(editor, &function.name()) {
        bail!("E700: Unknown function: {}", name.as_bstr());
    }
    Ok(function)
}

/// A reference to the function {name}, which is looked up at each call, with {arguments} and {receiver} bound.
#[builtin(name = "function")]
fn by_name(editor: &mut Editor, name: Value, arguments: Option<Value>, receiver: Option<Value>) -> Result<Function> {
    bind(named(editor, name)?, arguments, receiver)
}

/// As `function()`, but it stays the function that has the name now.
#[builtin]
fn funcref(editor: &mut Editor, name: Value, arguments: Option<Value>, receiver: Option<Value>) -> Result<Function> {
    let function = named(editor, name)?;
    let target = match (&function.0.target, function::of_value(editor, &function)) {
        (_, Some(user)) => function::reference(user).0.target.clone(),
        (nerve_editor::value::Target::Named(name), None) => match call::load(editor, name)? {
            Some(user) => function::reference(user).0.target.clone(),
            None => bail!("E700: Unknown function: {name}"),
        },
        (closure, None) => closure.clone(),
    };
    bind(Function(Rc::new(FunctionData { target, ..FunctionData::clone(&function.0) })), arguments, receiver)
}

/// Calls {function} with the items of {arguments}, and {receiver} as `self`.
#[builtin(name = "call")]
fn call_with(editor: &mut Editor, function: Value, arguments: List, receiver: Option<Dict>) -> Result<Value> {
    let function = match function {
        Value::Function(function) => function,
        name => call::callback(editor, name.into_text()?.into())?,
    };
    if run::is_stack_low() {
        bail!("E169: Command too recursive");
    }
    function.call_on(editor, arguments.into_inner(), receiver)
}

fn command_exists(editor: &Editor, name: &[u8]) -> i64 {
    if matches!(name, b"2match" | b"3match") {
        return 2;
    }
    if let Some((full, _)) =
        ex::MODIFIER_NAMES.iter().find(|(full, shortest)| name.len() >= *shortest && full.as_bytes().starts_with(name))
    {
        return 1 + i64::from(full.len() == name.len());
    }
    let head = ex::parse_head(editor, name);
    match &head.named {
        _ if head.word != name => 0,
        Named::Builtin(entry) => 1 + i64::from(entry.name.as_bytes() == name),
        Named::User(command) => 1 + i64::from(command.name.as_bytes() == name),
        Named::Ambiguous => 3,
        Named::Nothing | Named::Unknown => 0,
    }
}

fn variable_value(editor: &mut Editor, name: &[u8]) -> Option<Value> {
    let mut parser = Parser::new(name);
    let crate::syntax::Target::Variable { name, suffixes, .. } = parser.target().ok().filter(|_| parser.at_end())?
    else {
        return None;
    };
    let frame = run::current_frame(editor);
    let name = run::variable::spell(editor, &frame, &name).ok()?;
    let mut value = run::variable::peek(editor, &frame, &name, Value::clone)?;
    for suffix in &suffixes {
        value = run::subscript::get(&value, &run::subscript::key(editor, &frame, suffix).ok()?).ok()?;
    }
    Some(value)
}

/// Whether a variable, `&option`, `$VARIABLE`, `*function`, `:command`, `#autocommand` or `##event` exists.
#[builtin]
fn exists(editor: &mut Editor, name: BString) -> Result<i64> {
    Ok(i64::from(match name.trim_ascii_end() {
        [b'$', name @ ..] => expression::environment(name).is_some(),
        [sign @ (b'&' | b'+'), b'l' | b'g', b':', name @ ..] | [sign @ (b'&' | b'+'), name @ ..] => {
            option::find(name).is_some_and(|id| *sign == b'&' || !option::is_hidden(id))
        }
        [b':', name @ ..] => return Ok(command_exists(editor, name)),
        [b'#', b'#', name @ ..] => nerve_editor::Event::find(name).is_some(),
        [b'#', name @ ..] => autocommand_exists(editor, &name.to_str_lossy()),
        [b'*', name @ ..] => {
            let name = name.split_str("(").next().unwrap_or_default();
            let held = variable_value(editor, name).and_then(|value| value.as_function().cloned());
            match held.as_ref().map(|function| &function.0.target) {
                Some(nerve_editor::value::Target::Named(name)) => call::exists(editor, name),
                Some(_) => true,
                None => call::exists(editor, name),
            }
        }
        b"v:lua" => true,
        name => variable_value(editor, name).is_some(),
    }))
}

/// `name` is a group, an event or both, and perhaps a pattern, with `#` between them.
fn autocommand_exists(editor: &Editor, name: &str) -> bool {
    let (first, rest) = name.split_once('#').unwrap_or((name, ""));
    let group = editor.autocommands.find_group(first.as_bytes());
    let (event, pattern) = if group.is_some() { rest.split_once('#').unwrap_or((rest, "")) } else { (first, rest) };
    if group.is_some() && event.is_empty() {
        return true;
    }
    let local = format!("<buffer={}>", editor.buffer_id().0);
    let pattern = if pattern.eq_ignore_ascii_case("<buffer>") { &local } else { pattern };
    let is_wanted = |command: &Rc<event::Autocommand>| {
        group.is_none_or(|group| command.group == group) && (pattern.is_empty() || command.pattern.text() == pattern)
    };
    nerve_editor::Event::find(event.as_bytes()).is_some_and(|event| editor.autocommands.of(event).iter().any(is_wanted))
}

/// Whether the variable or item {name} is locked; -1 if it does not exist.
#[builtin]
fn islocked(editor: &mut Editor, name: BString) -> Result<i64> {
    let mut parser = Parser::new(&name);
    let (target, frame) = (parser.target()?, run::current_frame(editor));
    parser.expect_end()?;
    Ok(assign::is_locked(editor, &frame, &target)?.map_or(-1, i64::from))
}

/// The full name of the command that {name} is short for; empty if there is none.
#[builtin]
fn fullcommand(editor: &mut Editor, name: BString) -> Result<String> {
    let modifier = ex::MODIFIER_NAMES
        .iter()
        .find(|(full, shortest)| name.len() >= *shortest && full.as_bytes().starts_with(&name));
    Ok(match (modifier, ex::parse_head(editor, &name).named) {
        (Some((full, _)), _) => (*full).into(),
        (_, Named::Builtin(entry)) => entry.name.clone(),
        (_, Named::User(command)) => command.name.clone(),
        _ => String::new(),
    })
}

/// Stops the script as CTRL-C does.
#[builtin]
fn interrupt(_: &mut Editor) -> Result<()> {
    Err(Error::Interrupted)
}

/// Frees the parsed expressions that are kept for reuse. Values are freed as soon as nothing refers to them.
#[builtin(alias = "test_garbagecollect_now")]
fn garbagecollect(editor: &mut Editor, _at_exit: Option<bool>) -> Result<()> {
    editor.state::<Interpreter>().expressions.clear();
    Ok(())
}

/// The running scripts and functions, outermost first, each with its `lnum`, `filepath` and `funcref`.
#[builtin]
fn getstacktrace(editor: &mut Editor) -> Result<List> {
    Ok(run::stack_trace(editor))
}
