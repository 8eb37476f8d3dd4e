//! The `nvim_*` functions, apart from those of windows and decorations, which live with their subsystems.
//!
//! Each registers itself with `#[api]`; its doc comment is its help.

mod autocommand;
mod buffer;
mod buffer_events;
mod client;
mod command;
mod context;
mod extmark;
mod float;
mod help;
mod highlight;
mod input;
mod keymap;
mod mark;
pub mod metadata;
mod option;
mod paste;
mod python;
mod runtime;
mod screen;
mod script;
mod text;
mod ui;
mod user_command;
pub mod variable;
mod window;

use nerve_editor::{Editor, Error, Result, Value};

/// Calls a function of a bundled Lua module, such as `vim._context.get`.
fn call_lua(editor: &mut Editor, module: &str, function: &str, arguments: Vec<Value>) -> Result<Value> {
    let code = format!("return require('{module}').{function}(...)");
    nerve_editor::script::lua(editor)?.execute(editor, code.as_bytes(), module, arguments)
}

/// Fails with a validation error unless `holds`.
fn ensure(holds: bool, problem: impl std::fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(problem.to_string())) }
}
