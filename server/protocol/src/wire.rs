//! Values and messages as msgpack-RPC carries them. They own their data, so they can cross threads.

use bstr::BString;

/// The msgpack extension type of a buffer handle.
pub const BUFFER_EXTENSION: i8 = 0;
/// The msgpack extension type of a window handle.
pub const WINDOW_EXTENSION: i8 = 1;
/// The msgpack extension type of a tab page handle.
pub const TABPAGE_EXTENSION: i8 = 2;

/// One msgpack value.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Wire {
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// A msgpack `str`. It need not be UTF-8.
    String(BString),
    /// A msgpack `bin`.
    Binary(Vec<u8>),
    Array(Vec<Wire>),
    Map(Vec<(Wire, Wire)>),
    Buffer(i64),
    Window(i64),
    Tabpage(i64),
    /// Any other extension type, with its payload.
    Extension(i8, Vec<u8>),
}

impl Wire {
    /// A map with string keys.
    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Wire)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Bool(value) => Some(*value),
            _ => None,
        }
    }

    /// The value of an integer, or the number of a handle.
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(value) | Self::Buffer(value) | Self::Window(value) | Self::Tabpage(value) => Some(*value),
            _ => None,
        }
    }

    /// The bytes of a `str` or a `bin`; clients use either for text.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Self::String(bytes) => Some(bytes),
            Self::Binary(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        str::from_utf8(self.as_bytes()?).ok()
    }

    pub fn as_array(&self) -> Option<&[Wire]> {
        match self {
            Self::Array(items) => Some(items),
            _ => None,
        }
    }

    /// The value under a string key of a map.
    pub fn get(&self, key: &str) -> Option<&Wire> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(name, _)| name.as_bytes() == Some(key.as_bytes())).map(|(_, value)| value)
    }
}

macro_rules! wire_from {
    ($($type:ty => |$value:ident| $wire:expr),* $(,)?) => {$(
        impl From<$type> for Wire {
            fn from($value: $type) -> Self {
                $wire
            }
        }
    )*};
}

wire_from! {
    bool => |value| Wire::Bool(value),
    i64 => |value| Wire::Int(value),
    i32 => |value| Wire::Int(value.into()),
    u32 => |value| Wire::Int(value.into()),
    usize => |value| Wire::Int(i64::try_from(value).unwrap_or(i64::MAX)),
    f64 => |value| Wire::Float(value),
    &str => |value| Wire::String(value.into()),
    &[u8] => |value| Wire::String(value.into()),
    String => |value| Wire::String(value.into()),
    BString => |value| Wire::String(value),
    Vec<Wire> => |value| Wire::Array(value),
}

/// One msgpack-RPC message.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Request { id: u32, method: BString, params: Vec<Wire> },
    Response { id: u32, result: Result<Wire, Wire> },
    Notification { method: BString, params: Vec<Wire> },
}
