//! Text storage, positions, edits, characters and undo. Knows nothing of the editor.

pub mod cell_widths;
pub mod character;
mod character_set;
mod edits;
pub mod mark_tree;
mod position;
mod rope;
pub mod undo_tree;

pub use character_set::CharacterSet;
pub use edits::{Edit, Edits, Splice};
pub use position::{DisplayColumn, Position};
pub use rope::{Chunk, LineReader, Rope, RopeBuilder};
