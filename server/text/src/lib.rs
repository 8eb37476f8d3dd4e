//! Text storage, positions, edits, characters and undo.
