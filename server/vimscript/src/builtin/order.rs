//! Sorting lists, removing repeats, and extremes.

use std::cmp::Ordering;

use bstr::BString;
use nerve_editor::{Dict, Editor, Function, List, Result, Value, bail, builtin};

use crate::display;
use crate::run::{call, lock};

enum Order {
    Text {
        ignore_case: bool,
    },
    Locale,
    /// `n`: anything but a number counts as 0.
    Numbers,
    /// `N`: strings count as the number in them.
    Converted,
    Floats,
    By(Function, Option<Dict>),
}

/// What an item is compared by.
#[derive(PartialEq, PartialOrd)]
enum Key {
    /// Strings come before other values, which compare by their text.
    Text(bool, BString),
    Number(i64),
    Float(f64),
}

impl Order {
    fn new(editor: &mut Editor, how: Option<Value>, receiver: Option<Dict>) -> Result<Self> {
        let how = how.unwrap_or(Value::Int(0));
        Ok(match (how.as_int(), how.as_bytes()) {
            (Some(0), _) | (_, Some(b"")) => Self::Text { ignore_case: false },
            (_, Some(b"l")) => {
                super::language::adopt();
                Self::Locale
            }
            (Some(1), _) | (_, Some(b"i" | b"1")) => Self::Text { ignore_case: true },
            (Some(_), _) => bail!("E474: Invalid argument"),
            (_, Some(b"n")) => Self::Numbers,
            (_, Some(b"N")) => Self::Converted,
            (_, Some(b"f")) => Self::Floats,
            _ => Self::By(call::callback(editor, how)?, receiver),
        })
    }

    fn key(&self, item: &Value) -> Result<Key> {
        Ok(match (self, item) {
            (Self::Text { ignore_case }, _) => {
                let mut text = display::echoed(item)?;
                if *ignore_case {
                    text.make_ascii_lowercase();
                }
                Key::Text(item.as_bytes().is_none(), text)
            }
            (Self::Locale, _) => {
                Key::Text(item.as_bytes().is_none(), super::c_library::collation_key(&display::echoed(item)?).into())
            }
            (Self::Numbers | Self::Floats, Value::Float(number)) => Key::Float(*number),
            (Self::Floats, Value::String(_)) => bail!("E892: Using a String as a Float"),
            (Self::Floats, _) => Key::Float(item.to_number()? as f64),
            (Self::Numbers, _) => Key::Float(item.as_int().unwrap_or(0) as f64),
            (Self::Converted, _) => Key::Number(item.to_number()?),
            (Self::By(..), _) => Key::Number(0),
        })
    }
}

/// Compares the items of a list by their indexes.
struct Comparer {
    order: Order,
    items: Vec<Value>,
    keys: Vec<Key>,
}

impl Comparer {
    fn new(
        editor: &mut Editor,
        name: &str,
        list: Value,
        how: Option<Value>,
        receiver: Option<Dict>,
    ) -> Result<(List, Self)> {
        let Value::List(list) = list else { bail!("E686: Argument of {name}() must be a List") };
        lock::check(&list, format!("{name}() argument"))?;
        let (order, items) = (Order::new(editor, how, receiver)?, list.to_vec());
        let keys = items.iter().map(|item| order.key(item)).collect::<Result<_>>()?;
        Ok((list, Self { order, items, keys }))
    }

    fn compare(&self, editor: &mut Editor, left: usize, right: usize) -> Result<Ordering> {
        let Order::By(function, receiver) = &self.order else {
            return Ok(self.keys[left].partial_cmp(&self.keys[right]).unwrap_or(Ordering::Equal));
        };
        let arguments = vec![self.items[left].clone(), self.items[right].clone()];
        Ok(function.call_on(editor, arguments, receiver.clone())?.to_number()?.cmp(&0))
    }

    /// A stable merge sort. The standard one may panic if a script's function is no total order.
    fn sorted(&self, editor: &mut Editor, indexes: &[usize]) -> Result<Vec<usize>> {
        if indexes.len() < 2 {
            return Ok(indexes.to_vec());
        }
        let (left, right) = indexes.split_at(indexes.len() / 2);
        let (left, right) = (self.sorted(editor, left)?, self.sorted(editor, right)?);
        let (mut left, mut right, mut merged) = (&left[..], &right[..], Vec::with_capacity(indexes.len()));
        while let ([first, ..], [second, ..]) = (left, right) {
            let side = if self.compare(editor, *first, *second)?.is_gt() { &mut right } else { &mut left };
            merged.extend(side.split_off_first());
        }
        merged.extend(left.iter().chain(right));
        Ok(merged)
    }

    fn store(mut self, list: List, indexes: Vec<usize>) -> List {
        *list.borrow_mut() = indexes.into_iter().map(|index| std::mem::take(&mut self.items[index])).collect();
        list
    }
}

/// Sorts {list} in place: as text, or as {how} says, which is `i`, `l`, `n`, `N`, `f` or a function of two items.
#[builtin]
fn sort(editor: &mut Editor, list: Value, how: Option<Value>, receiver: Option<Dict>) -> Result<List> {
    let (list, comparer) = Comparer::new(editor, "sort", list, how, receiver)?;
    let indexes = comparer.sorted(editor, &Vec::from_iter(0..comparer.items.len()))?;
    Ok(comparer.store(list, indexes))
}

/// Removes each item of {list} that equals the one before it, compared as in `sort()`.
#[builtin]
fn uniq(editor: &mut Editor, list: Value, how: Option<Value>, receiver: Option<Dict>) -> Result<List> {
    let (list, comparer) = Comparer::new(editor, "uniq", list, how, receiver)?;
    let mut kept = Vec::new();
    for index in 0..comparer.items.len() {
        if kept.last().map_or(Ok(true), |&last| comparer.compare(editor, last, index).map(Ordering::is_ne))? {
            kept.push(index);
        }
    }
    Ok(comparer.store(list, kept))
}

fn numbers(name: &str, collection: &Value) -> Result<Vec<i64>> {
    match collection {
        Value::List(list) => list.borrow().iter().map(Value::to_number).collect(),
        Value::Dict(dict) => dict.borrow().values().map(Value::to_number).collect(),
        _ => bail!("E712: Argument of {name}() must be a List or Dictionary"),
    }
}

/// The largest number in a list or dictionary; 0 if it is empty.
#[builtin(fails = "bool", fast)]
fn max(_: &mut Editor, collection: Value) -> Result<i64> {
    Ok(numbers("max", &collection)?.into_iter().max().unwrap_or(0))
}

/// The smallest number in a list or dictionary; 0 if it is empty.
#[builtin(fails = "bool", fast)]
fn min(_: &mut Editor, collection: Value) -> Result<i64> {
    Ok(numbers("min", &collection)?.into_iter().min().unwrap_or(0))
}
