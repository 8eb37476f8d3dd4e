//! Neovim's UI protocol: the events in a `redraw` notification, and the grid of cells that they describe.

mod attributes;
mod batch;
mod event;
mod glyph;
mod grid;

pub use attributes::{Attributes, Effects};
pub use batch::Batch;
pub use event::{CursorShape, DefaultColors, Event, ModeInfo, decode_batch};
pub use glyph::Glyph;
pub use grid::{Cell, Grid, Region};
