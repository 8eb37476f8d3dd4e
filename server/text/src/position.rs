//! Places in text and on the screen.

/// A place in text: a zero-based line and a zero-based byte offset in that line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const fn new(line: usize, column: usize) -> Self {
        Self { line, column }
    }

    pub const fn line_start(line: usize) -> Self {
        Self { line, column: 0 }
    }

    pub const fn with_column(self, column: usize) -> Self {
        Self { line: self.line, column }
    }

    /// Where `text` ends when it is put here.
    pub fn after(self, text: &[u8]) -> Self {
        match memchr::memrchr(b'\n', text) {
            Some(last) => Self::new(self.line + memchr::memchr_iter(b'\n', text).count(), text.len() - last - 1),
            None => self.with_column(self.column + text.len()),
        }
    }

    /// The distance from `start` to here: line breaks crossed, and bytes after the last of them.
    pub fn extent_from(self, start: Self) -> Self {
        if self.line == start.line {
            Self::new(0, self.column - start.column)
        } else {
            Self::new(self.line - start.line, self.column)
        }
    }

    /// The inverse of [`Position::extent_from`].
    pub fn advanced_by(self, extent: Self) -> Self {
        if extent.line == 0 {
            self.with_column(self.column.saturating_add(extent.column))
        } else {
            Self::new(self.line + extent.line, extent.column)
        }
    }
}

/// A zero-based count of screen cells from the start of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DisplayColumn(pub usize);

impl DisplayColumn {
    /// Beyond every line's end: what `$` asks for.
    pub const END: Self = Self(i32::MAX as usize);
}
