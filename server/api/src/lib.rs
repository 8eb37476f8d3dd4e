//! The `nvim_*` functions, apart from those of windows and decorations, which live with their subsystems.
//!
//! Each registers itself with `#[api]`; its doc comment is its help.

mod autocommand;
mod buffer;
mod buffer_events;
mod client;
mod command;
mod input;
mod keymap;
mod mark;
pub mod metadata;
mod option;
mod runtime;
mod script;
mod text;
mod user_command;
pub mod variable;

use nerve_editor::{Error, Result};

/// Fails with a validation error unless `holds`.
fn ensure(holds: bool, problem: impl std::fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(problem.to_string())) }
}
