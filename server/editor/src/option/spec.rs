//! What an option is: its declaration, its typed key and its value.

use crate::Value;
use std::{marker::PhantomData, rc::Rc};

pub type Text = Rc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Global,
    Buffer,
    Window,
    /// Global, unless the buffer has a value of its own.
    GlobalOrBuffer,
    GlobalOrWindow,
}

impl Scope {
    pub fn is_buffer(self) -> bool {
        matches!(self, Self::Buffer | Self::GlobalOrBuffer)
    }

    pub fn is_window(self) -> bool {
        matches!(self, Self::Window | Self::GlobalOrWindow)
    }

    pub fn is_global_local(self) -> bool {
        matches!(self, Self::GlobalOrBuffer | Self::GlobalOrWindow)
    }
}

/// How `+=` and `-=` see a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Single,
    /// Items between commas.
    Commas,
    /// Items between commas, each at most once.
    Set,
    /// Letters.
    Flags,
    /// Letters between commas.
    CommaFlags,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OptionValue {
    Bool(bool),
    Number(i64),
    Text(Text),
}

impl OptionValue {
    /// The name of its type in the API.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Bool(_) => "boolean",
            Self::Number(_) => "number",
            Self::Text(_) => "string",
        }
    }

    /// As `&option` gives it, where a boolean is a number.
    pub fn to_script(&self) -> Value {
        if let Self::Bool(truth) = self { Value::Int(i64::from(*truth)) } else { self.clone().into() }
    }
}

impl From<OptionValue> for Value {
    fn from(value: OptionValue) -> Self {
        match value {
            OptionValue::Bool(truth) => truth.into(),
            OptionValue::Number(number) => number.into(),
            OptionValue::Text(text) => text.into(),
        }
    }
}

impl From<&str> for OptionValue {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for OptionValue {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

/// The Rust type of an option's value.
pub trait Kind: Sized {
    fn read(value: &OptionValue) -> Self;
}

macro_rules! kinds {
    ($($kind:ty, $variant:ident;)*) => {$(
        impl Kind for $kind {
            #[inline]
            fn read(value: &OptionValue) -> Self {
                if let OptionValue::$variant(value) = value { value.clone() } else { Self::default() }
            }
        }

        impl From<$kind> for OptionValue {
            fn from(value: $kind) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}

kinds! { bool, Bool; i64, Number; Text, Text; }

pub struct Spec {
    pub name: &'static str,
    pub short_name: &'static str,
    pub scope: Scope,
    pub layout: Layout,
    pub(super) default: fn() -> OptionValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OptionId(pub(super) u16);

/// An option whose value is a `T`.
pub struct Key<T> {
    pub id: OptionId,
    pub(super) kind: PhantomData<fn() -> T>,
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<T> {}

impl<T> From<Key<T>> for OptionId {
    fn from(key: Key<T>) -> Self {
        key.id
    }
}

macro_rules! options {
    ($($key:ident: $kind:ty, $name:literal, $short:literal, $scope:ident, $layout:ident, $default:literal;)*) => {
        use super::spec::{Key, Layout, OptionId, Scope, Spec, Text};

        #[allow(clippy::upper_case_acronyms)]
        enum Index { $($key),* }

        $(pub const $key: Key<$kind> = Key { id: OptionId(Index::$key as u16), kind: std::marker::PhantomData };)*

        pub(super) static SPECS: &[Spec] = &[$(Spec {
            name: $name,
            short_name: $short,
            scope: Scope::$scope,
            layout: Layout::$layout,
            default: || <$kind>::from($default).into(),
        }),*];
    };
}

pub(super) use options;
