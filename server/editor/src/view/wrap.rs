//! Where each character of a line lands: tabs, wrapping, 'linebreak', 'showbreak', 'breakindent' and inline text.
//!
//! A line is laid out on one endless run of cells, which Vim calls virtual columns. Rows are consecutive slices of
//! that run, so whatever is drawn at the start of a wrapped row takes up cells in it too.

use std::cell::RefCell;
use std::rc::Rc;

use nerve_text::character;

/// Bytes between checkpoints. Shorter lines have none.
const CHECKPOINT_SPACING: usize = 2048;

/// 'breakindentopt'.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BreakIndent {
    pub least_text: usize,
    pub shift: isize,
    pub showbreak_first: bool,
    pub column: usize,
    /// Extra indent for list items; negative for the width of the item's marker.
    pub list: isize,
}

/// What decides the layout of every line in a window.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// The cells for text in a line's first row, and in its others. Both are at least 1.
    pub first_width: usize,
    pub next_width: usize,
    pub wraps: bool,
    /// The widths of tabs; the last repeats. Empty where a tab shows as `^I`.
    pub tab_stops: Rc<[usize]>,
    /// 'breakat' as a set of ASCII codes, or 0 without 'linebreak'.
    pub break_at: u128,
    pub showbreak_width: usize,
    pub break_indent: Option<BreakIndent>,
    /// Whether 'list' draws a character after the end.
    pub marks_end: bool,
}

impl Shape {
    /// The row that holds `cell`.
    pub fn row_of(&self, cell: usize) -> usize {
        if self.wraps && cell >= self.first_width { 1 + (cell - self.first_width) / self.next_width } else { 0 }
    }

    /// The first cell of `row`.
    pub fn row_start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |later| later.saturating_mul(self.next_width).saturating_add(self.first_width))
    }

    /// The cell after the last of the row that holds `cell`.
    pub fn row_end(&self, cell: usize) -> usize {
        if self.wraps { self.row_start(self.row_of(cell) + 1) } else { usize::MAX }
    }

    /// The rows that a line of `cells` takes.
    pub fn rows_for(&self, cells: usize) -> usize {
        1 + self.row_of(cells.saturating_sub(1))
    }

    fn width(&self, cluster: &[u8], cell: usize) -> usize {
        let Some(last) = self.tab_stops.last().filter(|_| cluster == b"\t") else { return character::width(cluster) };
        let mut stop = 0;
        for width in self.tab_stops.iter() {
            stop += width;
            if stop > cell {
                return stop - cell;
            }
        }
        last - (cell - stop) % last
    }

    fn may_break_after(&self, byte: u8) -> bool {
        byte < 128 && self.break_at >> byte & 1 != 0
    }

    /// The indent that 'breakindent' gives to the wrapped rows of `text`, whose list marker is `marker` cells wide.
    pub fn indent_for(&self, text: &[u8], marker: Option<usize>) -> usize {
        let Some(options) = self.break_indent else { return 0 };
        let blanks =
            || text[..character::indent_length(text)].chunks(1).fold(0, |cell, blank| cell + self.width(blank, cell));
        let indent = match marker {
            _ if options.column > 0 => options.column as isize,
            Some(marker) if options.list < 0 => marker as isize,
            Some(_) => blanks() as isize + options.shift + options.list,
            None => blanks() as isize + options.shift,
        };
        let showbreak = if options.showbreak_first { self.showbreak_width } else { 0 };
        let indent = indent + (self.next_width - self.first_width) as isize - showbreak as isize;
        (indent.max(0) as usize).min(self.next_width.saturating_sub(options.least_text))
    }
}

/// Virtual text inside a line, before the character at `column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inline {
    pub column: usize,
    pub width: usize,
    /// Whether a cursor between characters stands before it.
    pub right_gravity: bool,
}

/// The start of a character, before its inline text and anything else that is drawn ahead of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub column: usize,
    pub cell: usize,
}

/// One character as it is laid out; at the end of the line, one of no length and width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub place: Place,
    pub length: usize,
    /// Whether it is too wide for the end of a row, and leaves one cell there.
    pub is_pushed: bool,
    /// Its own first cell.
    pub start: usize,
    pub width: usize,
    /// Blank cells after it, with which 'linebreak' fills the row.
    pub padding: usize,
    /// Where the next character is placed.
    pub end: usize,
}

impl Step {
    pub fn next(&self) -> Place {
        Place { column: self.place.column + self.length, cell: self.end }
    }
}

/// Known places in a long line, in order, so that work far into it need not start at its beginning.
pub type Checkpoints = Rc<RefCell<Vec<Place>>>;

/// Whether a line of this length is worth [`Checkpoints`].
pub fn is_long(length: usize) -> bool {
    length > 2 * CHECKPOINT_SPACING
}

/// Forgets the checkpoints that an edit at `column` may have moved. With 'linebreak' it can move the word before it.
pub fn forget_from(checkpoints: &Checkpoints, column: usize) {
    checkpoints.borrow_mut().retain(|place| place.column + CHECKPOINT_SPACING <= column);
}

/// One line in one window.
pub struct LineLayout<'a> {
    pub shape: &'a Shape,
    pub text: &'a [u8],
    /// Sorted by column.
    pub inline: Vec<Inline>,
    /// The cells of 'breakindent', and those with the cells of 'showbreak', at the start of each wrapped row.
    pub indent: usize,
    pub prefix: usize,
    pub checkpoints: Option<Checkpoints>,
    /// 'linebreak' does not break in the blanks that start a line.
    first_word: usize,
}

impl<'a> LineLayout<'a> {
    pub fn new(shape: &'a Shape, text: &'a [u8], inline: Vec<Inline>, indent: usize) -> Self {
        let prefix = if shape.wraps { (indent + shape.showbreak_width).min(shape.next_width - 1) } else { 0 };
        let first_word = text.iter().take_while(|&&byte| shape.may_break_after(byte)).count();
        Self { shape, text, inline, indent: indent.min(prefix), prefix, checkpoints: None, first_word }
    }

    /// `cell`, or the first after the prefix if it starts a wrapped row.
    pub fn past_prefix(&self, cell: usize) -> usize {
        let starts_row = self.prefix > 0 && cell > 0 && self.shape.row_start(self.shape.row_of(cell)) == cell;
        if starts_row { cell + self.prefix } else { cell }
    }

    /// Where `count` cells that are put at `cell` end.
    pub fn advance(&self, cell: usize, count: usize) -> usize {
        if self.prefix == 0 || count == 0 {
            return cell + count;
        }
        let cell = self.past_prefix(cell);
        let beyond = count.saturating_sub(self.shape.row_end(cell) - cell);
        cell + count + self.prefix * beyond.div_ceil(self.shape.next_width - self.prefix)
    }

    /// The inline texts ahead of the character of `length` bytes at `column`; at the end, all that remain.
    pub fn inline_at(&self, column: usize, length: usize) -> std::ops::Range<usize> {
        let end = if length == 0 { usize::MAX } else { column + length };
        self.inline.partition_point(|inline| inline.column < column)
            ..self.inline.partition_point(|inline| inline.column < end)
    }

    pub fn step(&self, place: Place) -> Step {
        let cluster = character::at(self.text, place.column);
        let length = cluster.len();
        let mut cell = place.cell;
        if !self.inline.is_empty() {
            cell =
                self.advance(cell, self.inline[self.inline_at(place.column, length)].iter().map(|it| it.width).sum());
        }
        if length == 0 {
            return Step { place, start: cell, end: cell, ..Step::default() };
        }
        let width = self.shape.width(cluster, cell);
        let is_wide = width == 2 && length > 1;
        let is_pushed = is_wide && self.shape.row_end(cell) == self.past_prefix(cell) + 1;
        let start = self.past_prefix(self.advance(cell, usize::from(is_pushed)));
        let end = self.advance(start, width);
        let padding = self.padding_after(place.column, length, end);
        Step { place, length, is_pushed, start, width, padding, end: end + padding }
    }

    /// The rest of the row, if the word after this character and the blanks after that word do not fit in it.
    fn padding_after(&self, column: usize, length: usize, cell: usize) -> usize {
        let shape = self.shape;
        let rest = &self.text[column + length..];
        if !shape.may_break_after(self.text[column])
            || column < self.first_word
            || rest.first().is_none_or(|&next| shape.may_break_after(next))
        {
            return 0;
        }
        let row_end = shape.row_end(cell.saturating_sub(1));
        let (mut end, mut in_blanks) = (cell, false);
        for (_, cluster) in character::iter(rest) {
            let is_break = shape.may_break_after(cluster[0]);
            if in_blanks && !is_break {
                break;
            }
            in_blanks = is_break;
            end += shape.width(cluster, end - 1);
            if end > row_end {
                return row_end - cell;
            }
        }
        0
    }

    /// The first character that covers byte `column` or `cell`, or else the end of the line.
    fn seek(&self, column: usize, cell: usize) -> Step {
        let mut checkpoints = self.checkpoints.as_ref().map(|checkpoints| checkpoints.borrow_mut());
        let known = checkpoints.as_ref().map_or(&[][..], |known| &known[..]);
        let passed = known.partition_point(|place| place.column <= column && place.cell <= cell);
        let mut place = known[..passed].last().copied().unwrap_or_default();
        let mut next_checkpoint = known.last().map_or(0, |last| last.column) + CHECKPOINT_SPACING;
        let is_uniform = self.prefix == 0 && self.shape.break_at == 0;
        loop {
            if is_uniform && self.text.get(place.column).is_some_and(u8::is_ascii) {
                let inline = self.inline.get(self.inline_at(place.column, 0).start).map_or(usize::MAX, |it| it.column);
                let most = (column.min(inline).min(self.text.len()) - place.column)
                    .min(cell - place.cell)
                    .min(CHECKPOINT_SPACING);
                // One byte more is looked at, for a combining character on the last.
                let window = &self.text[place.column..self.text.len().min(place.column + most + 1)];
                let run = character::plain_prefix(window).min(most);
                place = Place { column: place.column + run, cell: place.cell + run };
            }
            if let Some(checkpoints) = checkpoints.as_mut().filter(|_| place.column >= next_checkpoint) {
                checkpoints.push(place);
                next_checkpoint = place.column + CHECKPOINT_SPACING;
            }
            let step = self.step(place);
            if step.length == 0 || step.place.column + step.length > column || step.end > cell {
                return step;
            }
            place = step.next();
        }
    }

    /// The character that holds byte `column`.
    pub fn at_column(&self, column: usize) -> Step {
        self.seek(column, usize::MAX)
    }

    /// The character that covers `cell`, with what is drawn ahead of it.
    pub fn at_cell(&self, cell: usize) -> Step {
        self.seek(usize::MAX, cell)
    }

    /// The cells of the whole line.
    pub fn width(&self) -> usize {
        let last = self.at_cell(usize::MAX);
        last.start
    }

    /// The rows that the line takes, or `most` if that is less. The cost is bounded by `most`.
    pub fn rows(&self, most: usize) -> usize {
        if !self.shape.wraps {
            return most.min(1);
        }
        let end = self.at_cell(self.shape.row_start(most)).end;
        self.shape.rows_for(end + usize::from(self.shape.marks_end)).min(most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape() -> Shape {
        Shape { first_width: 10, next_width: 10, wraps: true, tab_stops: [8].into(), ..Shape::default() }
    }

    fn start_of(shape: &Shape, text: &str, part: &str) -> usize {
        LineLayout::new(shape, text.as_bytes(), Vec::new(), 0).at_column(text.find(part).unwrap()).start
    }

    #[test]
    fn a_wide_character_is_never_cut_by_the_edge() {
        assert_eq!(start_of(&shape(), "123456789日", "日"), 10);
    }

    #[test]
    fn a_word_moves_whole_behind_the_break_mark() {
        let shape = Shape { break_at: 1 << b' ', showbreak_width: 2, ..shape() };
        assert_eq!(start_of(&shape, "one two three", "three"), 12);
    }

    #[test]
    fn checkpoints_change_no_answer() {
        let (shape, text) = (shape(), "plain words e\u{301}\t日本 ".repeat(1000));
        let plain = LineLayout::new(&shape, text.as_bytes(), Vec::new(), 0);
        let mut quick = LineLayout::new(&shape, text.as_bytes(), Vec::new(), 0);
        quick.checkpoints = Some(Checkpoints::default());
        let mut place = Place::default();
        assert_eq!(quick.width(), plain.width());
        while place.column < text.len() {
            let step = plain.step(place);
            assert_eq!((quick.at_column(place.column), quick.at_cell(step.end - 1)), (step, step));
            place = step.next();
        }
        assert!(quick.checkpoints.unwrap().borrow().len() > 5);
    }
}
