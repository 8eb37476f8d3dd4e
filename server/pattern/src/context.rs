//! What a match needs to know about the editor around the text.

use std::sync::atomic::AtomicBool;

use nerve_text::{CharacterSet, Position, character};

/// The options and positions that a pattern can refer to. The defaults are Neovim's default options, with no cursor,
/// no marks and no Visual area.
pub trait Context {
    /// 'iskeyword', for `\k`.
    fn is_keyword(&self, character: char) -> bool {
        self.word_class(character) >= 2
    }

    /// 0 for blanks, 1 for punctuation, and 2 or more for keyword characters. `\<` and `\>` match where it changes.
    fn word_class(&self, character: char) -> u32 {
        crate::word_class(character, &CharacterSet::default())
    }

    /// 'isident', for `\i`.
    fn is_identifier(&self, character: char) -> bool {
        character.is_ascii_alphanumeric() || matches!(character, '_' | 'µ' | '\u{c0}'..='\u{ff}')
    }

    /// 'isfname', for `\f`.
    fn is_file_name(&self, character: char) -> bool {
        character.is_ascii_alphanumeric() || character >= '\u{a0}' || "/.-_+,#$%~=".contains(character)
    }

    /// 'isprint', for `\p`.
    fn is_printable(&self, character: char) -> bool {
        character::is_printable(character)
    }

    /// The cursor, for `\%#` and `\%.l`.
    fn cursor(&self) -> Option<Position> {
        None
    }

    /// Whether `\%V` matches at `position`, which is in the line `line`.
    fn in_visual_area(&self, _position: Position, _line: &[u8]) -> bool {
        false
    }

    /// A mark of the buffer, for `\%'m`.
    fn mark(&self, _name: u8) -> Option<Position> {
        None
    }

    /// The zero-based screen column at which byte `column` of `line` starts, for `\%v`.
    fn display_column(&self, line: &[u8], column: usize) -> usize {
        character::display_column(line, column, 8).0
    }

    /// The zero-based screen column of the cursor, for `\%.v`.
    fn cursor_display_column(&self) -> Option<usize> {
        None
    }

    /// The text of `\z1` to `\z9`.
    fn external_group(&self, _index: usize) -> &[u8] {
        b""
    }

    /// The flag that stops a search when it is set.
    fn interrupt(&self) -> Option<&AtomicBool> {
        None
    }
}

/// The context of a match outside any editor.
pub struct Plain;

impl Context for Plain {}
