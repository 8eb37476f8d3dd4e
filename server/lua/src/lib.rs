//! LuaJIT inside the editor: the host that runs scripts, and the native half of the `vim` module.

mod cache;
mod commands;
pub mod convert;
mod diagnostic;
mod diff;
pub mod host;
mod iconv;
mod internals;
pub mod json;
mod lsp;
mod lua_commands;
mod menu;
mod modules;
mod mpack;
pub mod native;
mod regex;
pub mod slot;
mod stack;
mod treesitter;
mod ui;
mod uv;
mod vim;

pub use host::{install, start};
