//! The tests that drive the `nerve` binary. They share one test binary, since each would be linked on its own.

mod command_line;
mod finding;
mod fuzz;
mod harness;
mod help;
mod lsp;
mod recorded;
mod rpc;
mod safety;
mod scripting;
mod spelling;
mod ui;
