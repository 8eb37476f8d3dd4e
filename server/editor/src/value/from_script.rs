//! A builtin's reading of its arguments, with Vimscript's coercions.

use super::{Blob, Dict, Function, List, Value};
use crate::{Result, bail};
use bstr::{BString, ByteVec};

/// The remaining arguments of a builtin that takes any number.
pub struct Rest(pub Vec<Value>);

pub trait FromScript: Sized {
    /// `position` counts from 1, for messages.
    fn from_script(value: Value, position: usize) -> Result<Self>;

    fn take(arguments: &mut [Value], index: usize) -> Result<Self> {
        Self::from_script(arguments.get_mut(index).map(std::mem::take).unwrap_or_default(), index + 1)
    }
}

macro_rules! from_script {
    ($($target:ty, |$value:ident, $position:pat_param| $result:expr;)*) => {
        $(impl FromScript for $target {
            fn from_script($value: Value, $position: usize) -> Result<Self> {
                $result
            }
        })*
    };
}

from_script! {
    Value, |value, _| Ok(value);
    i64, |value, _| value.to_number();
    bool, |value, _| value.to_bool();
    BString, |value, _| value.into_text();
    String, |value, _| Ok(Vec::from(value.into_text()?).into_string_lossy());
    f64, |value, _| match value {
        Value::Float(number) => Ok(number),
        Value::Int(number) => Ok(number as f64),
        _ => bail!("E808: Number or Float required"),
    };
    List, |value, position| match value {
        Value::List(list) => Ok(list),
        _ => bail!("E1211: List required for argument {position}"),
    };
    Dict, |value, position| match value {
        Value::Dict(dict) => Ok(dict),
        _ => bail!("E1206: Dictionary required for argument {position}"),
    };
    Blob, |value, position| match value {
        Value::Blob(blob) => Ok(blob),
        _ => bail!("E1238: Blob required for argument {position}"),
    };
    Function, |value, _| match value {
        Value::Function(function) => Ok(function),
        Value::String(name) => Ok(Function::named(name)),
        _ => bail!("E921: Invalid callback argument"),
    };
}

impl<T: FromScript> FromScript for Option<T> {
    fn from_script(value: Value, position: usize) -> Result<Self> {
        T::from_script(value, position).map(Some)
    }

    fn take(arguments: &mut [Value], index: usize) -> Result<Self> {
        if index < arguments.len() { T::take(arguments, index).map(Some) } else { Ok(None) }
    }
}

impl FromScript for Rest {
    fn from_script(value: Value, _: usize) -> Result<Self> {
        Ok(Self(vec![value]))
    }

    fn take(arguments: &mut [Value], index: usize) -> Result<Self> {
        Ok(Self(arguments.iter_mut().skip(index).map(std::mem::take).collect()))
    }
}
