//! The builtin functions, by topic. Each registers itself in the table that Vimscript and `vim.fn` share.

mod calendar;
pub mod character;
mod collection;
mod format;
mod iterate;
mod json;
mod matching;
mod math;
mod order;
pub mod register;
pub mod system;
mod text;
mod value;
