//! Tags: finding their places, going there, and the stack of places to come back to.

mod command;
mod file;
mod find;
mod include;
mod jump;
mod stack;

use crate::{Value, mark::Place};
use bstr::BString;
pub use file::files;
pub use find::{Query, find};
pub use include::{definition_pattern, included_texts};
pub use jump::go_to_address;

/// A definition that a tags file or 'tagfunc' knows.
#[derive(Clone, Default)]
pub struct Tag {
    pub name: BString,
    pub file: BString,
    /// A line number, a search, or for 'tagfunc' any Ex command.
    pub address: BString,
    pub kind: BString,
    /// Whether only its own file can refer to it.
    pub is_static: bool,
    pub fields: Vec<(BString, Value)>,
}

/// One jump to a tag.
#[derive(Clone)]
struct Jump {
    name: BString,
    from: Place,
    /// The matches, once they were looked for, and the one that was chosen.
    matches: Option<Vec<Tag>>,
    chosen: usize,
    user_data: Option<Value>,
}

/// On a window: its jumps, oldest first.
#[derive(Clone, Default)]
struct Stack {
    jumps: Vec<Jump>,
    /// How many of them `:pop` has not taken back.
    depth: usize,
}
