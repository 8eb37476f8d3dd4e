//! Serves the API on standard input and output, Unix sockets and TCP, and connects to other editors that do.

pub mod address;
pub mod client;
pub mod detach;
pub mod server;
pub mod stdio;
