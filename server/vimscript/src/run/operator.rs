//! Arithmetic, concatenation, comparison and equality.

use std::cmp::Ordering;

use bstr::ByteSlice;
use nerve_editor::pattern::{self, Case};
use nerve_editor::{Blob, Editor, Function, List, Result, Value, bail};
use nerve_pattern::fold_case;

use crate::syntax::{Operator, Relation};

/// Collections that nest deeper than this are taken to be equal, which ends the comparison of cycles.
const EQUALITY_DEPTH: usize = 1000;

pub fn unary(sign: u8, value: &Value) -> Result<Value> {
    Ok(match (sign, value) {
        (b'!', Value::Float(number)) => Value::Float(f64::from(*number == 0.0)),
        (b'-', Value::Float(number)) => Value::Float(-number),
        (_, Value::Float(_)) => value.clone(),
        (b'!', _) => Value::Int((value.to_number()? == 0).into()),
        (b'-', _) => Value::Int(value.to_number()?.wrapping_neg()),
        _ => Value::Int(value.to_number()?),
    })
}

fn to_float(value: &Value) -> Result<f64> {
    if let Value::Float(number) = value { Ok(*number) } else { Ok(value.to_number()? as f64) }
}

pub fn binary(left: Value, operator: Operator, right: &Value) -> Result<Value> {
    Ok(match (&left, operator, right) {
        (_, Operator::Concatenate, _) => {
            let mut text = left.into_text()?;
            match right {
                Value::String(more) => text.extend_from_slice(more),
                _ => text.extend_from_slice(&right.to_text()?),
            }
            text.into()
        }
        (Value::List(first), Operator::Add, Value::List(second)) => {
            List::new([&first.borrow()[..], &second.borrow()].concat()).into()
        }
        (Value::Blob(first), Operator::Add, Value::Blob(second)) => {
            Blob::new([&first.borrow()[..], &second.borrow()].concat()).into()
        }
        (Value::Float(_), ..) | (.., Value::Float(_)) => {
            let (left, right) = (to_float(&left)?, to_float(right)?);
            Value::Float(match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Divide => left / right,
                _ => bail!("E804: Cannot use '%' with Float"),
            })
        }
        _ => {
            let (left, right) = (left.to_number()?, right.to_number()?);
            Value::Int(match operator {
                Operator::Add => left.wrapping_add(right),
                Operator::Subtract => left.wrapping_sub(right),
                Operator::Multiply => left.wrapping_mul(right),
                Operator::Divide if right != 0 => left.saturating_div(right),
                Operator::Divide if left == 0 => i64::MIN,
                Operator::Divide => i64::MAX * left.signum(),
                _ => left.checked_rem(right).unwrap_or(0),
            })
        }
    })
}

/// What `empty()` and `??` test.
pub fn is_empty(value: &Value) -> bool {
    match value {
        Value::Nil => true,
        Value::Bool(truth) => !truth,
        Value::Float(number) => *number == 0.0,
        Value::String(text) => text.is_empty(),
        Value::List(list) => list.is_empty(),
        Value::Dict(dict) => dict.is_empty(),
        Value::Blob(blob) => blob.borrow().is_empty(),
        Value::Function(_) => false,
        number => number.as_int() == Some(0),
    }
}

/// The result of `type()`.
pub fn type_number(value: &Value) -> i64 {
    match value {
        Value::Int(_) | Value::Buffer(_) | Value::Window(_) | Value::Tabpage(_) => 0,
        Value::String(_) => 1,
        Value::Function(_) => 2,
        Value::List(_) => 3,
        Value::Dict(_) => 4,
        Value::Float(_) => 5,
        Value::Bool(_) => 6,
        Value::Nil => 7,
        Value::Blob(_) => 10,
    }
}

pub fn compare_text(left: &[u8], right: &[u8], ignore_case: bool) -> Ordering {
    if ignore_case { left.chars().map(fold_case).cmp(right.chars().map(fold_case)) } else { left.cmp(right) }
}

/// Whether two values have the same type and contents.
pub fn equal(left: &Value, right: &Value, ignore_case: bool) -> bool {
    Equality { ignore_case, depth_left: EQUALITY_DEPTH }.values(left, right, 0)
}

struct Equality {
    ignore_case: bool,
    /// It shrinks each time that it is reached, so that collections with many cycles are done with soon.
    depth_left: usize,
}

impl Equality {
    fn values(&mut self, left: &Value, right: &Value, depth: usize) -> bool {
        if depth >= self.depth_left {
            self.depth_left = self.depth_left.saturating_sub(1);
            return true;
        }
        match (left, right) {
            (Value::String(left), Value::String(right)) => compare_text(left, right, self.ignore_case).is_eq(),
            (Value::List(left), Value::List(right)) => {
                left == right || self.items(&left.borrow(), &right.borrow(), depth)
            }
            (Value::Dict(left), Value::Dict(right)) => {
                let mut same_entry =
                    |(key, value)| right.borrow().get(key).is_some_and(|other| self.values(value, other, depth + 1));
                left == right
                    || left.len() == right.len()
                        && left.borrow().iter().all(|entry: (&bstr::BString, &Value)| same_entry(entry))
            }
            (Value::Blob(left), Value::Blob(right)) => *left.borrow() == *right.borrow(),
            (Value::Function(left), Value::Function(right)) => self.functions(left, right, depth),
            _ => left == right || left.as_int().is_some_and(|number| right.as_int() == Some(number)),
        }
    }

    fn items(&mut self, left: &[Value], right: &[Value], depth: usize) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(left, right)| self.values(left, right, depth + 1))
    }

    fn functions(&mut self, left: &Function, right: &Function, depth: usize) -> bool {
        let receiver = |function: &Function| Value::from(function.0.receiver.clone());
        left.name() == right.name()
            && self.items(&left.0.arguments, &right.0.arguments, depth)
            && self.values(&receiver(left), &receiver(right), depth + 1)
    }
}

fn comparable_float(value: &Value) -> Result<f64> {
    match value {
        Value::String(_) => bail!("E892: Using a String as a Float"),
        Value::Bool(_) => bail!("E362: Using a boolean value as a Float"),
        Value::Nil => bail!("E907: Using a special value as a Float"),
        _ => to_float(value),
    }
}

pub fn compare(
    editor: &mut Editor,
    left: &Value,
    relation: Relation,
    right: &Value,
    ignore_case: bool,
) -> Result<bool> {
    use Relation::*;
    let is_identity = matches!(relation, Is | IsNot);
    let is_negated = matches!(relation, NotEqual | IsNot | DoesNotMatch);
    let same_type = type_number(left) == type_number(right);
    if is_identity && !same_type {
        return Ok(is_negated);
    }
    let errors = match (left, right) {
        (Value::Blob(_), _) | (_, Value::Blob(_)) => {
            Some(("E977: Can only compare Blob with Blob", "E978: Invalid operation for Blob"))
        }
        (Value::List(_), _) | (_, Value::List(_)) => {
            Some(("E691: Can only compare List with List", "E692: Invalid operation for List"))
        }
        (Value::Dict(_), _) | (_, Value::Dict(_)) => {
            Some(("E735: Can only compare Dictionary with Dictionary", "E736: Invalid operation for Dictionary"))
        }
        (Value::Function(_), _) | (_, Value::Function(_)) => Some(("", "E694: Invalid operation for Funcrefs")),
        _ => None,
    };
    if let Some((mixed, unordered)) = errors {
        return match relation {
            Is | IsNot => Ok((left == right) != is_negated),
            _ if !same_type && !mixed.is_empty() => bail!("{mixed}"),
            Equal | NotEqual => Ok(equal(left, right, ignore_case) != is_negated),
            _ => bail!("{unordered}"),
        };
    }
    let order = match (left, right) {
        _ if matches!(relation, Matches | DoesNotMatch) => {
            let pattern =
                pattern::compile(editor, &right.to_text()?, if ignore_case { Case::Ignore } else { Case::Sensitive })?;
            return Ok(pattern::is_match(editor, &pattern, &left.to_text()?)? != is_negated);
        }
        (Value::String(left), Value::String(right)) => Some(compare_text(left, right, ignore_case)),
        (Value::Float(_), _) | (_, Value::Float(_)) => comparable_float(left)?.partial_cmp(&comparable_float(right)?),
        _ if left.as_int().is_some() || right.as_int().is_some() => Some(left.to_number()?.cmp(&right.to_number()?)),
        _ => Some(compare_text(&left.to_text()?, &right.to_text()?, ignore_case)),
    };
    Ok(match relation {
        Less => order.is_some_and(Ordering::is_lt),
        LessOrEqual => order.is_some_and(Ordering::is_le),
        Greater => order.is_some_and(Ordering::is_gt),
        GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        _ => order.is_some_and(Ordering::is_eq) != is_negated,
    })
}
