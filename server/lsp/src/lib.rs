//! The client side of the Language Server Protocol. It knows texts and JSON, and nothing of the editor.
//!
//! A [`Connection`] talks to one server on tokio's threads and reports [`Event`]s whose JSON is already decoded.

pub mod completion;
pub mod connection;
pub mod diagnostic;
pub mod framing;
pub mod message;
pub mod position;
pub mod process;
mod scanner;
pub mod semantic_tokens;
pub mod sync;
pub mod text_edit;
pub mod watch;

pub use connection::{Connection, Endpoint, Event};
pub use message::{Decode, Payload, RawJson};
pub use position::{Encoding, LspPosition, LspRange};
