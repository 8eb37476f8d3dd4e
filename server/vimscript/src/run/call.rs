//! Calls by name: builtins, API functions, `v:lua`, user functions and variables that hold a function.

use std::rc::Rc;

use bstr::ByteSlice;
use nerve_editor::script::{self, find_api_function, find_builtin};
use nerve_editor::value::Target;
use nerve_editor::{Dict, Editor, Error, Event, Function, Result, Value, bail, event};

use super::expression::{self, evaluate_all};
use super::function::{self, UserFunction};
use super::{Frame, Interpreter, current_frame, source, variable};
use crate::syntax::{Callee, Expression, Suffix};

/// Evaluates a call. `base` is what stands before `->`.
pub fn evaluate(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    callee: &Callee,
    base: Option<Value>,
    arguments: &[Expression],
) -> Result<Value> {
    if let Callee::Builtin(builtin) = callee {
        let mut arguments = evaluate_all(editor, frame, arguments)?;
        if let Some(base) = base {
            if builtin.method > arguments.len() + 1 {
                bail!("E119: Not enough arguments for function: {}", builtin.name);
            }
            arguments.insert(builtin.method - 1, base);
        }
        builtin.check_count(arguments.len())?;
        return (builtin.run)(editor, &mut arguments).or_else(|error| survive(editor, frame, error, builtin.failure()));
    }
    let function = callee_function(editor, frame, callee)?;
    let mut arguments = evaluate_all(editor, frame, arguments)?;
    arguments.splice(0..0, base);
    match &function.0.target {
        Target::Named(name) if api_function(name).is_some_and(|api| api.parameters.len() == arguments.len()) => {
            function.call(editor, arguments).or_else(|error| survive(editor, frame, error, Value::Int(0)))
        }
        _ => function.call(editor, arguments),
    }
}

/// Where nothing catches the error of a builtin, it is shown and the expression goes on with `value`.
fn survive(editor: &mut Editor, frame: &Frame, error: Error, value: Value) -> Result<Value> {
    super::exception::raise(editor, frame, error).map(|()| value)
}

fn callee_function(editor: &mut Editor, frame: &Rc<Frame>, callee: &Callee) -> Result<Function> {
    match callee {
        Callee::Builtin(builtin) => Ok(Function::named(builtin.name)),
        Callee::Named(name) => {
            let name = variable::spell(editor, frame, name)?;
            resolve(editor, frame, &name)
        }
        Callee::Value(expression) => as_function(expression::evaluate(editor, frame, expression)?),
    }
}

fn as_function(value: Value) -> Result<Function> {
    if let Value::Function(function) = value { Ok(function) } else { bail!("E718: Funcref required") }
}

/// The function and the arguments of a call, without making it.
pub fn prepare(editor: &mut Editor, frame: &Rc<Frame>, call: &Expression) -> Result<(Function, Vec<Value>)> {
    let (function, arguments) = match call {
        Expression::Call(callee, arguments) => (callee_function(editor, frame, callee)?, arguments),
        Expression::Chain(base, suffixes) => match suffixes.split_last() {
            Some((Suffix::Call(arguments), before)) => {
                (as_function(expression::chain(editor, frame, base, before)?)?, arguments)
            }
            _ => bail!("E488: Trailing characters"),
        },
        _ => bail!("E129: Function name required"),
    };
    Ok((function, evaluate_all(editor, frame, arguments)?))
}

/// The function that `name(` calls: the one in a variable of that name, or else the one so named.
pub fn resolve(editor: &mut Editor, frame: &Frame, name: &[u8]) -> Result<Function> {
    match variable::peek(editor, frame, name, |value| value.as_function().cloned()) {
        Some(Some(function)) => Ok(function),
        Some(None) if !exists(editor, name) => bail!("E1085: Not a callable type: {}", name.as_bstr()),
        _ => Ok(Function::named(function::full_name(editor, name)?)),
    }
}

/// A callback that is given as a function or by its name.
pub fn callback(editor: &mut Editor, value: Value) -> Result<Function> {
    match value {
        Value::Function(function) => Ok(function),
        Value::String(name) => Ok(Function::named(function::full_name(editor, &name)?)),
        _ => bail!("E921: Invalid callback argument"),
    }
}

fn api_function(name: &[u8]) -> Option<&'static script::ApiFunction> {
    find_api_function(name).filter(|function| !function.remote_only && !function.lua_only)
}

/// Whether a function of this name is defined now.
pub fn exists(editor: &mut Editor, name: &[u8]) -> bool {
    find_builtin(name).is_some()
        || api_function(name).is_some()
        || function::find(editor, name).is_some()
        || editor.state::<Interpreter>().pinned.contains_key(name.as_bstr())
}

/// The user function of this name, after giving autoload scripts and FuncUndefined the chance to define it.
pub fn load(editor: &mut Editor, name: &[u8]) -> Result<Option<Rc<UserFunction>>> {
    if let Some(function) = function::find(editor, name) {
        return Ok(Some(function));
    }
    event::fire_with(editor, Event::FuncUndefined, event::Details::named(editor, name).forced());
    if function::find(editor, name).is_none() {
        source::autoload(editor, name.strip_prefix(b"g:").unwrap_or(name))?;
    }
    Ok(function::find(editor, name))
}

pub fn by_name(editor: &mut Editor, name: &[u8], mut arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value> {
    if let Some(builtin) = find_builtin(name) {
        return builtin.call(editor, &mut arguments);
    }
    if let Some(path) = name.strip_prefix(b"v:lua.") {
        return script::lua(editor)?.execute(editor, &[b"return ", path, b"(...)"].concat(), "v:lua", arguments);
    }
    if let Some(function) = api_function(name) {
        return call_api(editor, function, arguments);
    }
    if let Some(function) = function::find(editor, name) {
        return function.invoke(editor, arguments, receiver, None);
    }
    let frame = current_frame(editor);
    let pinned = editor.state::<Interpreter>().pinned.get(name.as_bstr()).cloned();
    let held = pinned.or_else(|| variable::peek(editor, &frame, name, |value| value.as_function().cloned())?);
    if let Some(function) = held.filter(|function| !matches!(&function.0.target, Target::Named(own) if own == name)) {
        return editor.nested(|editor| function.call_on(editor, arguments, receiver));
    }
    match load(editor, name)? {
        Some(function) => function.invoke(editor, arguments, receiver, None),
        None => bail!("E117: Unknown function: {}", name.as_bstr()),
    }
}

fn call_api(editor: &mut Editor, function: &script::ApiFunction, mut arguments: Vec<Value>) -> Result<Value> {
    match arguments.len().cmp(&function.parameters.len()) {
        std::cmp::Ordering::Less => bail!("E119: Not enough arguments for function: {}", function.name),
        std::cmp::Ordering::Greater => bail!("E118: Too many arguments for function: {}", function.name),
        std::cmp::Ordering::Equal => {}
    }
    match function.call(editor, &mut arguments) {
        Ok(value) => Ok(value.as_int().map_or(value, Value::Int)),
        Err(Error::Invalid(text)) => bail!("E5555: API call: {text}"),
        Err(error @ Error::Message { command: Some(_), .. }) => bail!("E5555: API call: {}", error.exception_text()),
        Err(error @ Error::Message { .. }) => bail!("E5555: API call: {error}"),
        Err(error) => Err(error),
    }
}

/// `:{range}call`: once for a function that takes a range, else once in each line.
pub fn over_range(editor: &mut Editor, frame: &Rc<Frame>, call: &Expression, first: usize, last: usize) -> Result<()> {
    for line in first..=last {
        if line > editor.text().line_count() {
            bail!("E16: Invalid range");
        }
        editor.set_cursor(nerve_editor::Position::line_start(line.saturating_sub(1)));
        let (function, mut arguments) = prepare(editor, frame, call)?;
        let user = match function::of_value(editor, &function) {
            Some(user) => Some(user),
            None if exists(editor, &function.name()) => None,
            None => load(editor, &function.name())?,
        };
        let Some(user) = user else {
            function.call(editor, arguments)?;
            continue;
        };
        arguments.splice(0..0, function.0.arguments.iter().cloned());
        user.invoke(editor, arguments, function.0.receiver.clone(), Some((first, last)))?;
        if user.definition.attributes.range || editor.errors.is_unwinding() {
            break;
        }
    }
    Ok(())
}
