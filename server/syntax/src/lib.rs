//! Tree-sitter: grammars, parsing off the calling thread, queries and highlighting. It knows nothing of the editor.

pub mod background;
pub mod bundled;
pub mod fold;
pub mod grammar;
pub mod highlight;
pub mod injection;
pub mod node;
pub mod parse;
pub mod query;
#[cfg(test)]
mod query_tests;
pub mod source;

pub use grammar::Grammar;
pub use source::Source;
pub use tree_sitter;

/// Called from another thread when work that was started there is ready.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
