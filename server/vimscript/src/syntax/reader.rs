//! Hands out the text of a script: command by command, or line by line for bodies and heredocs.

use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::Error;

pub struct Reader {
    lines: Rc<[BString]>,
    /// The index of the first line that was not read.
    next: usize,
    /// The line that commands are being taken from, with its continuation lines. It may hold line breaks.
    current: Rc<[u8]>,
    /// Where its next command starts, if one is left.
    offset: Option<usize>,
    /// The number of that line.
    pub number: u32,
    /// The error for a block that the text ended in. It comes after what there is of the block has run.
    pub missing_end: Option<Error>,
}

impl Reader {
    pub fn of_lines(lines: Rc<[BString]>) -> Self {
        Self { lines, next: 0, current: Rc::from([]), offset: None, number: 0, missing_end: None }
    }

    /// A reader of one command line, which counts as line `number`.
    pub fn of_command_line(line: &[u8], number: u32) -> Self {
        Self { lines: Rc::from([]), next: 0, current: line.into(), offset: Some(0), number, missing_end: None }
    }

    /// Whether there are lines to read a heredoc from.
    pub fn has_lines(&self) -> bool {
        !self.lines.is_empty() || self.offset.is_some()
    }

    /// The line that holds the next command, and the offset of the command in it. Call [`Reader::resume_at`] next.
    pub fn command(&mut self) -> Option<(Rc<[u8]>, usize)> {
        if self.offset.is_none() {
            let mut line = self.lines.get(self.next)?.to_vec();
            self.next += 1;
            self.number = self.next as u32;
            while let Some(following) = self.lines.get(self.next) {
                match following.trim_ascii_start() {
                    [b'\\', rest @ ..] => line.extend_from_slice(rest),
                    [b'"', b'\\', b' ', ..] => {}
                    _ => break,
                }
                self.next += 1;
            }
            self.current = line.into();
        }
        Some((self.current.clone(), self.offset.take().unwrap_or(0)))
    }

    /// Says where the next command of the current line starts, if it has one.
    pub fn resume_at(&mut self, offset: Option<usize>) {
        self.offset = offset;
    }

    /// Drops what is left of the current line.
    pub fn skip_line(&mut self) {
        self.offset = None;
    }

    /// The next line as it is written.
    pub fn raw_line(&mut self) -> Option<BString> {
        if let Some(offset) = self.offset {
            let rest = &self.current[offset..];
            let length = rest.find_byte(b'\n');
            self.offset = length.map(|length| offset + length + 1);
            return Some(rest[..length.unwrap_or(rest.len())].into());
        }
        let line = self.lines.get(self.next)?.clone();
        self.next += 1;
        Some(line)
    }

    /// Makes `text` the rest of the current line.
    pub fn put_back(&mut self, text: &[u8]) {
        let rest = self.offset.map(|offset| &self.current[offset..]);
        self.current = rest.map_or_else(|| text.into(), |rest| [text, b"\n", rest].concat().into());
        self.offset = Some(0);
    }
}
