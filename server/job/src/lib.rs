//! Jobs, channels, timers and terminal buffers. The crate only registers builtins, API functions and commands.

mod connection;
mod inflow;
mod job;
mod output;
mod process;
mod system;
mod terminal;
mod timer;
