//! The terminal itself: bytes go in, and rows of styled text come out.

use alacritty_terminal::{
    Term,
    event::{Event, EventListener},
    grid::Dimensions,
    index::{Column, Line},
    term::{
        Config, TermMode,
        cell::{Cell, Flags},
        test::TermSize,
    },
    vte::ansi::{Color, NamedColor, Processor},
};
use bstr::ByteSlice;
use std::{cell::RefCell, collections::VecDeque, ops::Range, rc::Rc};

/// Rows that scroll off are taken out after this many bytes, so the grid's own history stays short.
const STEP: usize = 1024;
const ERASE_SCREEN: &[u8] = b"\x1b[2J";
const LONGEST_SEQUENCE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Look {
    pub foreground: Color,
    pub background: Color,
    pub flags: Flags,
}

impl Look {
    const PLAIN: Self = Self {
        foreground: Color::Named(NamedColor::Foreground),
        background: Color::Named(NamedColor::Background),
        flags: Flags::empty(),
    };

    fn of(cell: &Cell) -> Self {
        let layout = Flags::WRAPLINE | Flags::WIDE_CHAR | Flags::LEADING_WIDE_CHAR_SPACER;
        Self { foreground: cell.fg, background: cell.bg, flags: cell.flags - layout }
    }
}

/// The byte ranges of a row that are not plain.
pub type Runs = Vec<(Range<usize>, Look)>;

#[derive(Default)]
pub struct Row {
    pub text: String,
    pub runs: Runs,
}

#[derive(Clone, Default)]
struct Events(Rc<RefCell<Vec<Event>>>);

impl EventListener for Events {
    fn send_event(&self, event: Event) {
        self.0.borrow_mut().push(event);
    }
}

pub struct Emulator {
    term: Term<Events>,
    parser: Processor,
    events: Events,
    /// The rows that have scrolled off and are not yet in the buffer.
    pub scrolled: VecDeque<Row>,
    /// The operating system command that is being read.
    sequence: Option<Vec<u8>>,
    follows_escape: bool,
    /// Such commands that scripts may want, each with the cursor's row, from the first of `scrolled`, and column.
    pub requests: Vec<(Vec<u8>, usize, usize)>,
}

fn size_of((width, height): (u16, u16)) -> TermSize {
    TermSize::new(usize::from(width).max(2), usize::from(height).max(1))
}

impl Emulator {
    pub fn new(size: (u16, u16)) -> Self {
        let events = Events::default();
        let term = Term::new(
            Config { scrolling_history: 2 * STEP, kitty_keyboard: true, ..Config::default() },
            &size_of(size),
            events.clone(),
        );
        let (parser, scrolled) = (Processor::new(), VecDeque::new());
        Self { term, parser, events, scrolled, sequence: None, follows_escape: false, requests: Vec::new() }
    }

    pub fn mode(&self) -> TermMode {
        *self.term.mode()
    }

    pub fn resize(&mut self, size: (u16, u16)) {
        self.term.resize(size_of(size));
        self.take_history(usize::MAX);
    }

    /// Follows one byte, and tells whether it ends an operating system command.
    fn ends_sequence(&mut self, byte: u8) -> bool {
        let follows_escape = std::mem::replace(&mut self.follows_escape, byte == 0x1b);
        match &mut self.sequence {
            Some(_) if byte == 7 || follows_escape => return true,
            Some(sequence) if byte != 0x1b && sequence.len() < LONGEST_SEQUENCE => sequence.push(byte),
            None if follows_escape && byte == b']' => self.sequence = Some(b"\x1b]".into()),
            _ => {}
        }
        false
    }

    /// Takes output, keeping at most `most_scrolled` rows that scroll off. Gives what the program asked for.
    pub fn feed(&mut self, mut bytes: &[u8], most_scrolled: usize) -> Vec<Event> {
        while !bytes.is_empty() {
            // The emulator would save the screen that is erased, so that a program which redraws fills the history.
            if let Some(rest) = bytes.strip_prefix(ERASE_SCREEN) {
                self.parser.advance(&mut self.term, ERASE_SCREEN);
                self.term.grid_mut().clear_history();
                bytes = rest;
                continue;
            }
            let step = &bytes[..bytes.len().min(STEP)];
            let step = &step[..step.find(ERASE_SCREEN).unwrap_or(step.len())];
            let end = step.iter().position(|&byte| self.ends_sequence(byte));
            let length = end.map_or(step.len(), |at| at + 1);
            self.parser.advance(&mut self.term, &bytes[..length]);
            bytes = &bytes[length..];
            self.take_history(most_scrolled);
            let is_own =
                |text: &Vec<u8>| ["0;", "1;", "2;", "8;", "52;"].iter().any(|it| text[2..].starts_with(it.as_bytes()));
            if let Some(sequence) = self.sequence.take_if(|_| end.is_some()).filter(|text| !is_own(text)) {
                let (row, column) = self.cursor();
                self.requests.push((sequence, self.scrolled.len() + row, column));
            }
        }
        self.events.0.take()
    }

    fn take_history(&mut self, most: usize) {
        let count = self.term.grid().history_size();
        if count > 0 {
            let rows: Vec<Row> = (1..=count).rev().map(|back| self.row(Line(-(back as i32)), 0)).collect();
            self.scrolled.extend(rows);
            self.scrolled.drain(..self.scrolled.len().saturating_sub(most));
            self.term.grid_mut().clear_history();
        }
    }

    fn cells(&self, line: Line, count: usize) -> impl Iterator<Item = &Cell> {
        self.term.grid()[line][..Column(count)].iter().filter(|cell| !cell.flags.contains(Flags::WIDE_CHAR_SPACER))
    }

    /// A row without the blank cells at its end, but with at least `least` cells.
    fn row(&self, line: Line, least: usize) -> Row {
        let is_blank = |cell: &Cell| cell.c == ' ' && Look::of(cell) == Look::PLAIN;
        let used = self.term.grid()[line][..].iter().rposition(|cell| !is_blank(cell)).map_or(0, |last| last + 1);
        let mut row = Row::default();
        for cell in self.cells(line, used.max(least)) {
            let (start, look) = (row.text.len(), Look::of(cell));
            row.text.push(if cell.c.is_control() { ' ' } else { cell.c });
            row.text.extend(cell.zerowidth().unwrap_or_default());
            match row.runs.last_mut() {
                Some((range, last)) if range.end == start && *last == look => range.end = row.text.len(),
                _ if look != Look::PLAIN => row.runs.push((start..row.text.len(), look)),
                _ => {}
            }
        }
        row
    }

    /// The rows of the screen. A program's unfinished synchronized update is shown as far as it has come.
    pub fn screen(&mut self) -> Vec<Row> {
        if self.parser.sync_timeout().sync_timeout().is_some() {
            self.parser.stop_sync(&mut self.term);
            self.take_history(usize::MAX);
        }
        let cursor = self.term.grid().cursor.point;
        let least = |line| if line == cursor.line { cursor.column.0 } else { 0 };
        (0..self.term.screen_lines() as i32).map(Line).map(|line| self.row(line, least(line))).collect()
    }

    /// The cursor's row on the screen, and its byte in that row.
    pub fn cursor(&self) -> (usize, usize) {
        let cursor = self.term.grid().cursor.point;
        let length = |cell: &Cell| {
            cell.c.len_utf8() + cell.zerowidth().unwrap_or_default().iter().map(|it| it.len_utf8()).sum::<usize>()
        };
        (cursor.line.0 as usize, self.cells(cursor.line, cursor.column.0).map(length).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_scroll_off_with_their_colours() {
        let mut emulator = Emulator::new((4, 2));
        emulator.feed("a\x1b[31mé\x1b[m\r\n12345\x1b]7;here\x07".as_bytes(), 10);
        assert_eq!(emulator.scrolled[0].text, "aé");
        assert_eq!(emulator.scrolled[0].runs[0].0, 1..3);
        assert_eq!(emulator.screen().iter().map(|row| &*row.text).collect::<Vec<_>>(), ["1234", "5"]);
        assert_eq!(emulator.requests, [(b"\x1b]7;here".to_vec(), 2, 1)]);
    }
}
