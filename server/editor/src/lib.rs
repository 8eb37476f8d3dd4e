//! Buffers, windows, modes, Ex commands, rendering and the event loop.
//!
//! One thread owns the [`Editor`] and passes it down. Any call that can run a script may close a window or wipe a
//! buffer, so code holds ids across such calls and looks them up again.

extern crate self as nerve_editor;

pub mod arguments;
pub mod buffer;
pub mod channel;
pub mod cmdline;
pub mod comment;
pub mod completion;
pub mod diff;
pub mod digraph;
pub mod directory;
pub mod edit;
mod editor;
pub mod environment;
mod error;
pub mod event;
pub mod ex;
pub mod extmark;
pub mod file;
pub mod fold;
pub mod format;
pub mod highlight;
pub mod hook;
pub mod idle;
pub mod indent;
pub mod input;
pub mod insert;
pub mod mark;
pub mod message;
pub mod mode;
pub mod mouse;
pub mod normal;
pub mod option;
pub mod path;
pub mod pattern;
pub mod persist;
pub mod pump;
pub mod quickfix;
pub mod register;
pub mod render;
pub mod runtime;
pub mod script;
pub mod search;
pub mod shell;
pub mod sign;
pub mod spell;
mod state;
mod suspend;
pub mod syntax;
pub mod tag;
pub mod ui;
pub mod value;
pub mod variables;
pub mod view;
pub mod window;

pub use buffer::{Buffer, BufferId};
pub use editor::Editor;
pub use error::{Error, Errors, Result, Shown, Thrown};
pub use event::Event;
pub use inventory;
pub use nerve_macros::{ApiOptions, api, builtin, ex_command};
pub use nerve_text::{DisplayColumn, Edits, Position, Rope};
pub use option::opt;
pub use state::States;
pub use value::{Blob, Dict, Function, List, Value};
pub use window::{TabId, Tabpage, Window, WindowId};
