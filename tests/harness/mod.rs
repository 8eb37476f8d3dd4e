//! Ways to run the editor: over RPC, and in a pseudo-terminal.

mod editor;
mod project;
mod screen;
mod terminal;

pub use editor::{Editor, Failure};
pub use project::Project;
pub use screen::Screen;
pub use terminal::Terminal;

/// How long anything may take before a test gives up on it. Passing tests never wait this long.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(20);
