//! Buffers, windows, modes, Ex commands, rendering and the event loop.
