//! The API's strict reading of arguments.

use super::{Dict, Function, List, Value};
use crate::{BufferId, Editor, Error, Result, TabId, WindowId};
use bstr::{BString, ByteVec};

/// Why a value is no argument of some type.
pub enum Mismatch {
    /// It has the type of this name instead.
    Type(&'static str),
    Other(Error),
}

impl From<Error> for Mismatch {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

pub type Converted<T> = Result<T, Mismatch>;

pub trait FromApi: Sized {
    /// The type's name in `--api-info`.
    const TYPE: &'static str;

    fn from_api(editor: &Editor, value: Value) -> Converted<Self>;
}

/// A struct of options; derived with `ApiOptions`.
pub trait Options {
    fn none() -> Self;

    fn set(&mut self, editor: &Editor, key: &BString, value: &Value) -> Result<()>;
}

impl<T: Options> FromApi for T {
    const TYPE: &'static str = "Dict";

    #[inline(always)]
    fn from_api(editor: &Editor, value: Value) -> Converted<Self> {
        let (dict, mut options) = (Dict::from_api(editor, value)?, Self::none());
        for (key, value) in dict.borrow().iter() {
            options.set(editor, key, value)?;
        }
        Ok(options)
    }
}

/// Takes argument `index` of `function`.
#[inline(always)]
pub fn api_argument<T: FromApi>(editor: &Editor, arguments: &mut [Value], index: usize, function: &str) -> Result<T> {
    let value = arguments.get_mut(index).map(std::mem::take).unwrap_or_default();
    T::from_api(editor, value).map_err(|mismatch| match mismatch {
        Mismatch::Type(_) => Error::invalid(format!(
            "Wrong type for argument {} when calling {function}, expecting {}",
            index + 1,
            T::TYPE
        )),
        Mismatch::Other(error) => error,
    })
}

/// Reads the value of a dictionary's `key`.
#[inline]
pub fn api_field<T: FromApi>(editor: &Editor, key: impl std::fmt::Display, value: &Value) -> Result<T> {
    T::from_api(editor, value.clone()).map_err(|mismatch| match mismatch {
        Mismatch::Type(found) => Error::invalid(format!("Invalid '{key}': expected {}, got {found}", T::TYPE)),
        Mismatch::Other(error) => error,
    })
}

macro_rules! from_api {
    ($($target:ty, $name:literal, |$editor:pat_param| { $($pattern:pat $(if $guard:expr)? => $result:expr),* })*) => {
        $(impl FromApi for $target {
            const TYPE: &'static str = $name;

            #[inline]
            fn from_api($editor: &Editor, value: Value) -> Converted<Self> {
                match value {
                    $($pattern $(if $guard)? => Ok($result),)*
                    other => Err(Mismatch::Type(other.api_type())),
                }
            }
        })*
    };
}

fn handle(number: i64) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

from_api! {
    bool, "Boolean", |_| { Value::Bool(truth) => truth, Value::Int(number) => number != 0, Value::Nil => false }
    i64, "Integer", |_| {
        Value::Int(number) => number,
        Value::Float(number) if number.fract() == 0.0 => number as i64,
        Value::Buffer(BufferId(id)) | Value::Window(WindowId(id)) | Value::Tabpage(TabId(id)) => id.into()
    }
    f64, "Float", |_| { Value::Float(number) => number, Value::Int(number) => number as f64 }
    BString, "String", |_| { Value::String(text) => text, Value::Blob(bytes) => bytes.into_inner().into() }
    String, "String", |_| { Value::String(text) => Vec::from(text).into_string_lossy() }
    List, "Array", |_| { Value::List(list) => list, Value::Dict(dict) if dict.is_empty() => List::default() }
    Dict, "Dict", |_| { Value::Dict(dict) => dict, Value::List(list) if list.is_empty() => Dict::default() }
    Function, "LuaRef", |_| { Value::Function(function) => function }
    BufferId, "Buffer", |editor| {
        Value::Int(0) | Value::Buffer(BufferId(0)) => editor.buffer_id(),
        Value::Int(number) => editor.get_buffer(BufferId(handle(number)))?.id,
        Value::Buffer(id) => editor.get_buffer(id)?.id
    }
    WindowId, "Window", |editor| {
        Value::Int(0) | Value::Window(WindowId(0)) => editor.window_id(),
        Value::Int(number) => editor.get_window(WindowId(handle(number)))?.id,
        Value::Window(id) => editor.get_window(id)?.id
    }
    TabId, "Tabpage", |editor| {
        Value::Int(0) | Value::Tabpage(TabId(0)) => editor.windows.current_tab().id,
        Value::Int(number) => editor.get_tab(TabId(handle(number)))?.id,
        Value::Tabpage(id) => editor.get_tab(id)?.id
    }
}

impl FromApi for usize {
    const TYPE: &'static str = "Integer";

    fn from_api(editor: &Editor, value: Value) -> Converted<Self> {
        let number = i64::from_api(editor, value)?;
        number.try_into().map_err(|_| Error::invalid(format!("Invalid value: {number} is negative")).into())
    }
}

impl FromApi for Value {
    const TYPE: &'static str = "Object";

    fn from_api(_: &Editor, value: Value) -> Converted<Self> {
        Ok(value)
    }
}

impl<T: FromApi> FromApi for Option<T> {
    const TYPE: &'static str = T::TYPE;

    fn from_api(editor: &Editor, value: Value) -> Converted<Self> {
        if value.is_nil() { Ok(None) } else { T::from_api(editor, value).map(Some) }
    }
}

impl<T: FromApi> FromApi for Vec<T> {
    const TYPE: &'static str = "Array";

    fn from_api(editor: &Editor, value: Value) -> Converted<Self> {
        let convert = |item| match T::from_api(editor, item) {
            Err(Mismatch::Type(found)) => {
                Err(Error::invalid(format!("Invalid item: expected {}, got {found}", T::TYPE)).into())
            }
            other => other,
        };
        List::from_api(editor, value)?.into_inner().into_iter().map(convert).collect()
    }
}
