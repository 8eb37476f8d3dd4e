//! Evaluates expressions.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::option::{self, OptionId, OptionValue};
use nerve_editor::{Blob, Dict, Editor, List, Result, Value, bail, opt};

use super::{Frame, call, function, operator, subscript, variable};
use crate::syntax::{Expression, Name, Operator, OptionName, Suffix};
use crate::{builtin, display};

pub fn evaluate(editor: &mut Editor, frame: &Rc<Frame>, expression: &Expression) -> Result<Value> {
    match expression {
        Expression::Constant(value) => Ok(value.clone()),
        Expression::Variable(name) => {
            let name = variable::spell(editor, frame, name)?;
            variable::get(editor, frame, &name)
        }
        Expression::Call(callee, arguments) => call::evaluate(editor, frame, callee, None, arguments),
        Expression::Chain(base, suffixes) => chain(editor, frame, base, suffixes),
        Expression::Arithmetic(first, rest) => arithmetic(editor, frame, first, rest),
        Expression::Comparison { operands, relation, ignore_case } => {
            let (left, right) = (evaluate(editor, frame, &operands[0])?, evaluate(editor, frame, &operands[1])?);
            let ignore_case = ignore_case.unwrap_or_else(|| editor.options.global(opt::IGNORECASE));
            operator::compare(editor, &left, *relation, &right, ignore_case).map(number)
        }
        Expression::And(operands) => any_is(editor, frame, operands, false).map(|found| number(!found)),
        Expression::Or(operands) => any_is(editor, frame, operands, true).map(number),
        Expression::Conditional(parts) => {
            let is_true = evaluate(editor, frame, &parts[0])?.to_bool()?;
            evaluate(editor, frame, &parts[if is_true { 1 } else { 2 }])
        }
        _ => evaluate_rarer(editor, frame, expression),
    }
}

/// The kinds that are kept out of [`evaluate`], so that its stack frame stays small.
fn evaluate_rarer(editor: &mut Editor, frame: &Rc<Frame>, expression: &Expression) -> Result<Value> {
    Ok(match expression {
        Expression::Blob(bytes) => Blob::new(bytes.clone()).into(),
        Expression::Interpolated(parts) => {
            let mut text = Vec::new();
            for part in parts {
                text.extend_from_slice(&match evaluate(editor, frame, part)? {
                    value @ (Value::List(_) | Value::Dict(_)) => display::literal(&value)?,
                    value => value.into_text()?,
                });
            }
            text.into()
        }
        Expression::List(items) => List::new(evaluate_all(editor, frame, items)?).into(),
        Expression::Dict(entries) => {
            let dict = Dict::default();
            for (key, value) in entries {
                let key = evaluate(editor, frame, key)?.into_text()?;
                if dict.set(&key, evaluate(editor, frame, value)?).is_some() {
                    bail!("E721: Duplicate key in Dictionary: \"{key}\"");
                }
            }
            dict.into()
        }
        Expression::Option(name) => option_value(editor, name)?,
        Expression::Register(name) => builtin::register::text(editor, *name)?.into(),
        Expression::Environment(name) => environment(name).unwrap_or_default().into(),
        Expression::Lambda(definition) => function::lambda(editor, frame, definition).into(),
        Expression::Unary(signs, operand) => {
            let value = evaluate(editor, frame, operand)?;
            signs.iter().rev().try_fold(value, |value, &sign| operator::unary(sign, &value))?
        }
        Expression::Default(parts) => match evaluate(editor, frame, &parts[0])? {
            value if operator::is_empty(&value) => evaluate(editor, frame, &parts[1])?,
            value => value,
        },
        Expression::Invalid(error) => return Err(error.clone()),
        common => evaluate(editor, frame, common)?,
    })
}

fn number(truth: bool) -> Value {
    Value::Int(truth.into())
}

pub fn evaluate_all(editor: &mut Editor, frame: &Rc<Frame>, expressions: &[Expression]) -> Result<Vec<Value>> {
    let mut values = Vec::with_capacity(expressions.len());
    for expression in expressions {
        values.push(evaluate(editor, frame, expression)?);
    }
    Ok(values)
}

fn any_is(editor: &mut Editor, frame: &Rc<Frame>, operands: &[Expression], wanted: bool) -> Result<bool> {
    for operand in operands {
        if evaluate(editor, frame, operand)?.to_bool()? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}

fn arithmetic(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    first: &Expression,
    rest: &[(Operator, Expression)],
) -> Result<Value> {
    // In `text.count * 2` the product comes before the concatenation.
    let (prefix, mut value) = match (first, rest) {
        (Expression::Chain(base, suffixes), [(Operator::Multiply | Operator::Divide | Operator::Remainder, _), ..]) => {
            chain_parts(editor, frame, base, suffixes)?
        }
        _ => (None, evaluate(editor, frame, first)?),
    };
    for (operator, operand) in rest {
        value = operator::binary(value, *operator, &evaluate(editor, frame, operand)?)?;
    }
    after_prefix(prefix, value)
}

pub fn environment(name: &[u8]) -> Option<BString> {
    let is_valid = !name.is_empty() && name.find_byteset(b"=\0").is_none();
    Some(std::env::var_os(is_valid.then(|| OsStr::from_bytes(name))?)?.into_encoded_bytes().into())
}

/// The option that `name` stands for; none for a terminal option, which is accepted and has no value.
pub fn find_option(name: &OptionName) -> Result<Option<OptionId>> {
    match option::find(&name.name) {
        None if !name.name.starts_with(b"t_") => bail!("E113: Unknown option: {}", name.name),
        found => Ok(found),
    }
}

pub fn option_value(editor: &Editor, name: &OptionName) -> Result<Value> {
    let value = match find_option(name)? {
        Some(id) => option::get(editor, id, option::Target::current(editor, name.reach)),
        None => OptionValue::Text(if name.name == "t_Co" { "256" } else { "" }.into()),
    };
    Ok(value.to_script())
}

pub fn optional(editor: &mut Editor, frame: &Rc<Frame>, expression: Option<&Expression>) -> Result<Option<Value>> {
    expression.map(|expression| evaluate(editor, frame, expression)).transpose()
}

pub fn chain(editor: &mut Editor, frame: &Rc<Frame>, base: &Expression, suffixes: &[Suffix]) -> Result<Value> {
    let (prefix, value) = chain_parts(editor, frame, base, suffixes)?;
    after_prefix(prefix, value)
}

fn after_prefix(prefix: Option<BString>, value: Value) -> Result<Value> {
    match prefix {
        Some(prefix) => operator::binary(prefix.into(), Operator::Concatenate, &value),
        None => Ok(value),
    }
}

/// The text before the last `.` that turned out to be a concatenation, if one did, and the value after it.
fn chain_parts(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    base: &Expression,
    mut suffixes: &[Suffix],
) -> Result<(Option<BString>, Value)> {
    let mut value = match (base, suffixes) {
        // A long string in a variable is indexed where it is, not copied first.
        (Expression::Variable(Name::Plain(name)), [first @ (Suffix::Index(_) | Suffix::Slice(..)), rest @ ..])
            if variable::peek(editor, frame, name, |value| value.as_bytes().is_some_and(|text| text.len() > 64))
                == Some(true) =>
        {
            suffixes = rest;
            let key = subscript::key(editor, frame, first)?;
            variable::peek(editor, frame, name, |value| subscript::get(value, &key)).unwrap_or_else(|| Ok("".into()))?
        }
        _ => evaluate(editor, frame, base)?,
    };
    // `owner` is the dictionary that `value` came from.
    let (mut prefix, mut owner) = (None::<BString>, None::<Dict>);
    while let [suffix, rest @ ..] = suffixes {
        suffixes = rest;
        let receiver = std::mem::replace(&mut owner, value.as_dict().cloned());
        value = match suffix {
            Suffix::Member(key) => match &value {
                Value::Dict(dict) => subscript::entry(dict, key)?,
                _ => {
                    prefix.get_or_insert_default().extend_from_slice(&value.into_text()?);
                    operand_after_dot(editor, frame, key, &mut suffixes)?
                }
            },
            Suffix::Index(_) | Suffix::Slice(..) => subscript::get(&value, &subscript::key(editor, frame, suffix)?)?,
            Suffix::Call(arguments) => {
                let Value::Function(function) = value else { bail!("E718: Funcref required") };
                let arguments = evaluate_all(editor, frame, arguments)?;
                function.call_on(editor, arguments, receiver)?
            }
            Suffix::Method(callee, arguments) => {
                owner = None;
                call::evaluate(editor, frame, callee, Some(value), arguments)?
            }
        };
    }
    if let (Some(owner), Value::Function(function)) = (owner, &value) {
        value = function::bind_by_access(editor, function, owner).into();
    }
    Ok((prefix, value))
}

/// The number, variable or call that `name` is when the `.` before it is a concatenation.
fn operand_after_dot(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    name: &BString,
    suffixes: &mut &[Suffix],
) -> Result<Value> {
    if name[0].is_ascii_digit() {
        return Value::from(name).to_number().map(Value::Int);
    }
    let [Suffix::Call(arguments), rest @ ..] = *suffixes else { return variable::get(editor, frame, name) };
    *suffixes = rest;
    let arguments = evaluate_all(editor, frame, arguments)?;
    call::resolve(editor, frame, name)?.call(editor, arguments)
}
