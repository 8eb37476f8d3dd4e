//! The one value type of Vimscript, the API and variables. Lists, dictionaries and blobs are shared by reference.

mod coerce;
mod collection;
mod from_api;
mod from_script;
mod function;
mod lines;

use crate::{BufferId, TabId, WindowId};
use bstr::{BStr, BString};
pub use coerce::{NumberFormats, format_float, parse_number};
pub use collection::{Blob, Dict, Entries, List, Lock, Shared};
pub use from_api::{Converted, FromApi, Mismatch, Options, api_argument, api_field};
pub use from_script::{FromScript, Rest};
pub use function::{Callable, Function, FunctionData, Target};
pub use lines::TextLines;
use std::{borrow::Cow, rc::Rc};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(BString),
    List(List),
    Dict(Dict),
    Blob(Blob),
    Function(Function),
    /// Handles exist for RPC's extension types. Scripts see them as numbers.
    Buffer(BufferId),
    Window(WindowId),
    Tabpage(TabId),
}

/// Builds a [`Dict`]: `dict! { "line" => 1, "text" => text }`.
#[macro_export]
macro_rules! dict {
    ($($key:expr => $value:expr),* $(,)?) => {{
        let dict = $crate::Dict::default();
        $(dict.set($key, $value);)*
        dict
    }};
}

/// Builds a [`List`] of mixed values: `list![1, "two"]`.
#[macro_export]
macro_rules! list {
    ($($value:expr),* $(,)?) => { $crate::List::new(vec![$($crate::Value::from($value)),*]) };
}

impl Value {
    pub fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    /// The number, without coercion.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Self::Int(number) => Some(number),
            Self::Buffer(BufferId(id)) | Self::Window(WindowId(id)) | Self::Tabpage(TabId(id)) => Some(id.into()),
            _ => None,
        }
    }

    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn as_list(&self) -> Option<&List> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    pub fn as_dict(&self) -> Option<&Dict> {
        if let Self::Dict(dict) = self { Some(dict) } else { None }
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    /// A buffer line as Vimscript sees it, where NUL reads as a line feed.
    pub fn from_line(line: &[u8]) -> Self {
        Self::String(line.iter().map(|&byte| if byte == 0 { b'\n' } else { byte }).collect())
    }

    /// The name of the type in the API's messages.
    pub fn api_type(&self) -> &'static str {
        match self {
            Self::Nil => "nil",
            Self::Bool(_) => "Boolean",
            Self::Int(_) => "Integer",
            Self::Float(_) => "Float",
            Self::String(_) | Self::Blob(_) => "String",
            Self::List(_) => "Array",
            Self::Dict(_) => "Dict",
            Self::Function(_) => "Function",
            Self::Buffer(_) => "Buffer",
            Self::Window(_) => "Window",
            Self::Tabpage(_) => "Tabpage",
        }
    }
}

macro_rules! conversions {
    ($($source:ty, |$name:pat_param| $value:expr;)*) => {
        $(impl From<$source> for Value {
            fn from($name: $source) -> Self {
                $value
            }
        })*
    };
}

conversions! {
    (), |()| Self::Nil;
    bool, |truth| Self::Bool(truth);
    i64, |number| Self::Int(number);
    i32, |number| Self::Int(number.into());
    u32, |number| Self::Int(number.into());
    u64, |number| Self::Int(number.try_into().unwrap_or(i64::MAX));
    usize, |number| Self::Int(number.try_into().unwrap_or(i64::MAX));
    f64, |number| Self::Float(number);
    char, |character| character.to_string().into();
    &str, |text| Self::String(text.into());
    String, |text| Self::String(text.into());
    &String, |text| text.as_str().into();
    Rc<str>, |text| (*text).into();
    Cow<'_, str>, |text| text.into_owned().into();
    &[u8], |text| Self::String(text.into());
    &BStr, |text| Self::String(text.into());
    BString, |text| Self::String(text);
    &BString, |text| Self::String(text.clone());
    Vec<u8>, |text| Self::String(text.into());
    &std::path::Path, |path| path.as_os_str().as_encoded_bytes().into();
    List, |list| Self::List(list);
    Dict, |dict| Self::Dict(dict);
    Blob, |blob| Self::Blob(blob);
    Function, |function| Self::Function(function);
    BufferId, |id| Self::Buffer(id);
    WindowId, |id| Self::Window(id);
    TabId, |id| Self::Tabpage(id);
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nil, Into::into)
    }
}

impl<A: Into<Value>, B: Into<Value>> From<(A, B)> for Value {
    fn from((first, second): (A, B)) -> Self {
        Self::List(List::new(vec![first.into(), second.into()]))
    }
}
