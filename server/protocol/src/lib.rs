//! What crosses between the core and its frontends: values, msgpack-RPC framing and UI events.
//!
//! This crate knows nothing of the editor, and does no I/O.

mod decode;
mod encode;
pub mod ui;
mod wire;

pub use decode::{DecodeError, Decoder, Limits, decode_value};
pub use encode::Encoder;
pub use wire::{BUFFER_EXTENSION, Message, TABPAGE_EXTENSION, WINDOW_EXTENSION, Wire};
