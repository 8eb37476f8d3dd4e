//! The table of Ex commands. Declare one anywhere with `#[ex_command]`.

use super::Command;
use crate::{Editor, Result};
use std::sync::LazyLock;

/// What a command takes.
pub mod flag {
    pub const NONE: u32 = 0;
    pub const RANGE: u32 = 1 << 0;
    /// A range, which is everything if none is given.
    pub const WHOLE: u32 = RANGE | 1 << 1;
    /// A range, in which 0 is allowed.
    pub const ZERO: u32 = RANGE | 1 << 2;
    pub const BANG: u32 = 1 << 3;
    pub const ARGUMENT: u32 = 1 << 4;
    pub const NEEDS_ARGUMENT: u32 = ARGUMENT | 1 << 5;
    /// `|` and a line break end it, and `"` starts a comment.
    pub const BAR: u32 = 1 << 6;
    /// With `BAR`: `"` is text, and trailing blanks stay.
    pub const NO_COMMENT: u32 = 1 << 7;
    /// A register name first.
    pub const REGISTER: u32 = 1 << 8;
    /// A count, which for lines extends the range from its end.
    pub const COUNT: u32 = 1 << 9;
    /// An argument in which `%`, `#` and `<cfile>` are expanded. [`super::Command::files`] splits it.
    pub const FILES: u32 = ARGUMENT | 1 << 10;
    /// An argument that is expanded, wildcards too, to one file name.
    pub const FILE: u32 = FILES | 1 << 11;
    /// `++enc=…` and `+command` first.
    pub const PLUS: u32 = 1 << 12;
    /// It changes the buffer, so it is refused where that is not allowed.
    pub const MODIFY: u32 = 1 << 13;
    /// The Vimscript interpreter parses and runs it, with the rest of the line.
    pub const SCRIPT: u32 = ARGUMENT | 1 << 14;
    /// The argument may be `<< END`, with the lines up to that marker after line breaks.
    pub const HEREDOC: u32 = ARGUMENT | 1 << 15;
    /// A count only if a blank or nothing follows it: `:buffer 1x` names a buffer.
    pub const BUFFER_NAME: u32 = ARGUMENT | COUNT | 1 << 16;
    /// The flags `#`, `l` and `p` last.
    pub const PRINT_FLAGS: u32 = 1 << 30;
}

/// What a command's range counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressKind {
    Lines,
    Arguments,
    Buffers,
    LoadedBuffers,
    Windows,
    Tabs,
    /// Any number; the command gives it a meaning.
    Other,
}

pub struct Spec {
    /// The name, with its optional part in brackets: `d[elete]`.
    pub spelling: &'static str,
    pub flags: u32,
    pub address: AddressKind,
    /// How the command line completes its argument: a type of `getcompletion()`.
    pub complete: &'static str,
    /// Finds where the argument ends, for a command in which some `|` are text.
    pub end: Option<fn(&[u8]) -> usize>,
    pub help: &'static str,
    pub run: fn(&mut Editor, &Command) -> Result<()>,
}

inventory::collect!(Spec);

/// A command and its full name.
pub struct Entry {
    pub name: String,
    shortest: usize,
    pub spec: &'static Spec,
}

/// Every command, sorted by name.
pub fn all() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let entry = |spec: &'static Spec| {
            let (start, rest) = spec.spelling.split_once('[').unwrap_or((spec.spelling, "]"));
            Entry { name: [start, &rest[..rest.len() - 1]].concat(), shortest: start.len(), spec }
        };
        let mut entries: Vec<_> = inventory::iter::<Spec>.into_iter().map(entry).collect();
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        entries
    });
    &ENTRIES
}

/// The command that `typed` is the name of, or short for.
pub fn find(typed: &[u8]) -> Option<&'static Entry> {
    // `:dl` and `:dp` are `:delete` with a flag.
    if let [name @ .., b'l' | b'p'] = typed
        && !name.is_empty()
        && b"delete".starts_with(name)
        && typed != b"del"
    {
        return find(b"delete");
    }
    let from = &all()[all().partition_point(|entry| entry.name.as_bytes() < typed)..];
    from.iter().take_while(|entry| entry.name.as_bytes().starts_with(typed)).find(|entry| entry.shortest <= typed.len())
}
