//! The table of Normal, Visual and operator-pending commands. Declare one anywhere with [`keys!`](crate::keys!).

use super::Region;
use crate::{
    Editor, Result,
    input::{Key, notation},
};
use std::sync::LazyLock;

/// Binds keys: `keys! { "<C-e>" => Command(scroll_down); "j" "<Down>" => Motion(down); }`.
/// A binding has one or two keys; its function reads any more with [`super::read_argument`].
#[macro_export]
macro_rules! keys {
    ($($($keys:literal)+ => $kind:ident($($action:expr),+);)*) => {
        $($crate::inventory::submit! {
            $crate::normal::Binding { keys: &[$($keys),+], action: $crate::normal::Action::$kind($($action),+) }
        })*
    };
}

/// What was typed for a command.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// With an operator, the product of both counts.
    pub count: Option<usize>,
    pub register: Option<char>,
    /// The keys of the binding, as it spells them.
    pub keys: &'static str,
    /// The keys of the operator that waits for this motion.
    pub operator: Option<&'static str>,
}

impl Request {
    /// The count, or 1.
    pub fn times(&self) -> usize {
        self.count.unwrap_or(1)
    }
}

/// What an operator takes of the text that a motion passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// Not the character at the later end.
    Exclusive,
    Inclusive,
    Linewise,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// In Normal and Visual mode.
    Command(fn(&mut Editor, Request) -> Result<()>),
    /// In Normal mode only.
    Normal(fn(&mut Editor, Request) -> Result<()>),
    /// In Normal mode only; `.` repeats it.
    Change(fn(&mut Editor, Request) -> Result<()>),
    /// In Visual mode only.
    Visual(fn(&mut Editor, Request) -> Result<()>),
    /// Moves the cursor, in every mode.
    Motion(fn(&mut Editor, Request) -> Result<Motion>),
    /// After an operator and in Visual mode.
    Object(fn(&mut Editor, Request) -> Result<Motion>),
    /// Waits for a motion, or takes the selection.
    Operator(fn(&mut Editor, &Region, Request) -> Result<()>),
    /// Takes the selection, in Visual mode only.
    VisualOperator(fn(&mut Editor, &Region, Request) -> Result<()>),
}

pub struct Binding {
    pub keys: &'static [&'static str],
    pub action: Action,
}

inventory::collect!(Binding);

/// Where a key is looked up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Context {
    Normal,
    Visual,
    Pending,
}

#[derive(Clone, Copy)]
pub enum Found {
    /// It starts bindings of two keys.
    Prefix,
    Action(&'static str, Action),
}

impl Action {
    /// Where it applies, and how specific it is: of two bindings for the same keys, the more specific wins.
    fn contexts(self) -> (&'static [Context], u8) {
        match self {
            Self::Command(_) => (&[Context::Normal, Context::Visual], 0),
            Self::Motion(_) | Self::Operator(_) => (&[Context::Normal, Context::Visual, Context::Pending], 0),
            Self::Normal(_) | Self::Change(_) => (&[Context::Normal], 1),
            Self::Visual(_) | Self::VisualOperator(_) => (&[Context::Visual], 1),
            Self::Object(_) => (&[Context::Visual, Context::Pending], 1),
        }
    }
}

pub fn find(context: Context, first: Key, second: Option<Key>) -> Option<Found> {
    type Table = foldhash::HashMap<(Context, Key, Option<Key>), Found>;
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        let mut bindings: Vec<_> = inventory::iter::<Binding>.into_iter().collect();
        bindings.sort_by_key(|binding| binding.action.contexts().1);
        let mut table = Table::default();
        for (binding, spelling) in
            bindings.iter().flat_map(|binding| binding.keys.iter().map(move |keys| (binding, *keys)))
        {
            let keys: Vec<_> = notation::parse(spelling.as_bytes()).into_iter().map(Key::simplified).collect();
            for &context in binding.action.contexts().0 {
                table.insert((context, keys[0], keys.get(1).copied()), Found::Action(spelling, binding.action));
                if keys.len() > 1 {
                    table.insert((context, keys[0], None), Found::Prefix);
                }
            }
        }
        table
    });
    TABLE.get(&(context, first, second)).copied()
}
