//! The terminal frontend: draws Neovim UI events, and sends keys, mouse events and pastes back.
//!
//! It holds no text and knows only the protocol, so it works with any core that speaks it.

mod color;
mod input;
mod paint;
mod screen;
mod session;
mod signals;
mod terminal;

use std::io::{self, Read, Write};
use std::os::fd::AsFd;

/// What the frontend passes on when it attaches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// A descriptor in the core's process from which it reads the first buffer, as in `ls | nerve -`.
    pub stdin_fd: Option<i32>,
}

/// Why the frontend ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The core closed the connection, as it does when it quits.
    CoreClosed,
    /// The core let the frontend go with this exit status, and may itself live on.
    Released(i32),
    /// The terminal was closed.
    TerminalLost,
    /// This signal asked the process to end.
    Signal(i32),
}

/// Attaches to a core and serves the terminal until either side ends. The terminal is restored however that happens.
pub fn run(from_core: impl Read + AsFd, to_core: impl Write, options: Options) -> io::Result<Exit> {
    session::run(from_core, to_core, options)
}
