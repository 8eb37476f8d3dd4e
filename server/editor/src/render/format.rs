//! The language of 'statusline' and its kin: items, groups, highlights, alignment and truncation.

use bstr::{BString, ByteSlice};
use nerve_protocol::ui::{Cell, Glyph};

use super::items::{self, Item};
use super::{Click, cells, gutter::Parts};
use crate::highlight::{self, GroupId, StyleId};
use crate::{Editor, WindowId, script, window};

/// How deep `%{%…%}` may nest.
const DEEPEST: usize = 100;
/// The widest that a field is padded.
const WIDEST_FIELD: usize = 10_000;

pub struct Request {
    pub window: WindowId,
    /// The cells to fill and stay within; none leaves the result as it comes.
    pub width: Option<usize>,
    pub fill: Glyph,
    /// The style under every highlight.
    pub base: StyleId,
    pub namespace: u32,
    /// For 'statuscolumn'.
    pub gutter: Option<Parts>,
}

#[derive(Clone)]
enum Piece {
    Cell(Cell),
    Highlight(GroupId),
    /// `%=`, with the style in which it fills.
    Gap(StyleId),
    /// `%<`
    Cut,
    /// The start of an item. Without a `%<`, the first is the place for a cut.
    Item,
    Click(Click),
}

#[derive(Clone, Default)]
pub struct Formatted {
    pieces: Vec<Piece>,
    pub cells: Vec<Cell>,
    /// The column from which each holds.
    pub highlights: Vec<(usize, GroupId)>,
    pub clicks: Vec<(usize, Click)>,
    /// The style at the end.
    last_style: StyleId,
}

/// The `-0{minwid}.{maxwid}` of an item.
#[derive(Clone, Copy, Default)]
struct Field {
    is_left: bool,
    has_zeros: bool,
    least: usize,
    most: Option<usize>,
}

fn width_of(pieces: &[Piece]) -> usize {
    pieces.iter().filter(|piece| matches!(piece, Piece::Cell(_))).count()
}

/// Takes cells away after `from` until `excess` fewer are left, and puts `<` in their place.
fn cut(pieces: &mut Vec<Piece>, from: usize, excess: usize) {
    let (mut index, mut left, mut marked) = (0, excess + 1, false);
    pieces.retain_mut(|piece| {
        index += 1;
        let Piece::Cell(cell) = piece else { return true };
        if index <= from || (marked && !cell.is_continuation()) || left == 0 {
            return true;
        }
        left -= 1;
        if left == 0 {
            (cell.glyph, marked) = (Glyph::ascii(b'<'), true);
        }
        left == 0
    });
    // The right half of a wide glyph may be left behind the mark.
    let mut after_mark = pieces
        .iter_mut()
        .skip(from)
        .filter_map(|piece| if let Piece::Cell(cell) = piece { Some(cell) } else { None })
        .skip(1);
    after_mark.next().filter(|cell| cell.is_continuation()).into_iter().for_each(|cell| cell.glyph = Glyph::SPACE);
}

impl Formatted {
    /// Makes it exactly `width` wide: gaps share what is free, and what is too much goes at the place for a cut.
    pub fn fit(&mut self, width: usize, fill: Glyph, base: StyleId) {
        self.align(width, fill);
        self.cells.resize(width, Cell::new(fill, if self.highlights.is_empty() { base } else { self.last_style }));
    }

    fn align(&mut self, width: usize, fill: Glyph) {
        let (mut pieces, used) = (self.pieces.clone(), width_of(&self.pieces));
        let from = pieces.iter().position(|piece| matches!(piece, Piece::Cut));
        let from = from.or_else(|| pieces.iter().position(|piece| !matches!(piece, Piece::Cell(_)))).unwrap_or(0);
        let keeps_start = used > width && width_of(&pieces[..from]) >= width;
        if used > width && !keeps_start {
            cut(&mut pieces, from, used - width);
        }
        let (mut gaps, mut free) =
            (pieces.iter().filter(|piece| matches!(piece, Piece::Gap(_))).count(), width.saturating_sub(used));
        let share = free.checked_div(gaps).unwrap_or(0);
        (self.cells, self.highlights, self.clicks) = Default::default();
        for piece in pieces {
            match piece {
                Piece::Cell(cell) => self.cells.push(cell),
                Piece::Highlight(group) => self.highlights.push((self.cells.len(), group)),
                Piece::Click(click) => self.clicks.push((self.cells.len(), click)),
                Piece::Gap(style) => {
                    let count = if gaps == 1 { free } else { share };
                    (gaps, free) = (gaps - 1, free - count);
                    self.cells.resize(self.cells.len() + count, Cell::new(fill, style));
                }
                Piece::Cut | Piece::Item => {}
            }
        }
        if keeps_start && width > 0 {
            let style = self.cells[width - 1].style;
            cells::truncate(&mut self.cells, width - 1, b' ');
            self.cells.push(Cell::new(Glyph::ascii(b'>'), style));
        }
    }
}

struct Group {
    start: usize,
    field: Field,
    /// How many items had text when it began, and the highlight then.
    filled: usize,
    highlight: (GroupId, StyleId),
}

struct Formatter<'a> {
    request: &'a Request,
    pieces: Vec<Piece>,
    groups: Vec<Group>,
    highlight: (GroupId, StyleId),
    /// How many items had text so far.
    filled: usize,
    /// Whether the last thing was a flag with text, and whether it was any item at all.
    after_flag: bool,
    after_item: bool,
}

fn take_number(source: &mut &[u8]) -> Option<usize> {
    let digits = source.split_off(..source.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    digits.to_str().ok()?.parse().ok()
}

fn take_until<'a>(source: &mut &'a [u8], end: &str) -> &'a [u8] {
    let (taken, rest) = source.split_once_str(end).unwrap_or((source, b""));
    *source = rest;
    taken
}

/// Evaluates an expression for `window`. An error is shown once and gives no text.
fn evaluate(editor: &mut Editor, window: WindowId, expression: &[u8], enters: bool) -> BString {
    let names: [(&str, crate::Value); 2] = [
        ("actual_curwin", editor.window_id().0.to_string().into()),
        ("actual_curbuf", editor.buffer_id().0.to_string().into()),
    ];
    let names = if enters { names.to_vec() } else { vec![("statusline_winid", window.0.into())] };
    names.iter().for_each(|(name, value)| drop(editor.globals.set(name, value.clone())));
    let (target, visual) = (if enters { window } else { editor.window_id() }, editor.visual);
    let result = editor.with_text_locked(|editor| {
        window::with_window(editor, target, |editor| {
            editor.attempt(|editor| script::evaluate(editor, expression)?.into_text())
        })
    });
    editor.visual = visual;
    names.iter().for_each(|(name, _)| drop(editor.globals.remove(name)));
    result.unwrap_or_else(|error| {
        if editor.state::<Failed>().0.insert(expression.into()) {
            editor.report(error);
        }
        BString::default()
    })
}

/// The expressions whose error was shown already. Showing it at every redraw would leave no way to type.
#[derive(Default)]
struct Failed(foldhash::HashSet<BString>);

impl Formatter<'_> {
    fn push_text(&mut self, text: &[u8]) {
        self.pieces.extend(cells::of_text(text, self.highlight.1).into_iter().map(Piece::Cell));
    }

    /// Makes the pieces from `start` on fit their field.
    fn apply(&mut self, start: usize, field: Field, is_number: bool) {
        let width = width_of(&self.pieces[start..]);
        if let Some(most) = field.most.filter(|&most| most > 0 && width > most) {
            cut(&mut self.pieces, start, width - most);
        }
        let glyph = match is_number {
            true if field.has_zeros && !field.is_left => Glyph::ascii(b'0'),
            true => Glyph::SPACE,
            false => self.request.fill,
        };
        let style = self.pieces[start..]
            .iter()
            .find_map(|piece| if let Piece::Cell(cell) = piece { Some(cell.style) } else { None });
        let padding = field
            .least
            .min(field.most.filter(|_| !is_number).unwrap_or(WIDEST_FIELD))
            .min(WIDEST_FIELD)
            .saturating_sub(width);
        let (at, style) = if field.is_left { (self.pieces.len(), None) } else { (start, style) };
        self.pieces.splice(
            at..at,
            std::iter::repeat_n(Piece::Cell(Cell::new(glyph, style.unwrap_or(self.highlight.1))), padding),
        );
    }

    fn push_item(&mut self, item: Item, field: Field) {
        self.pieces.push(Piece::Item);
        let (start, is_number, is_flag) =
            (self.pieces.len(), matches!(item, Item::Number(_)), matches!(item, Item::Flag(_)));
        match item {
            Item::Cells(cells) => self.pieces.extend(cells.into_iter().map(Piece::Cell)),
            Item::Aligned(cells, is_left) => {
                self.pieces.extend(cells.into_iter().map(Piece::Cell));
                self.pieces.insert(if is_left { self.pieces.len() } else { start }, Piece::Gap(self.highlight.1));
            }
            // A number that is too long shows its first digits and how many more there are.
            Item::Number(text) if let Some(most) = field.most.filter(|&most| (3..text.len()).contains(&most)) => {
                self.push_text(format!("{}>{}", &text[..most - 2], text.len() + 2 - most).as_bytes());
            }
            Item::Number(text) => self.push_text(text.as_bytes()),
            Item::Text(text) => self.push_text(&text),
            // A flag drops its leading comma after plain text, and its leading space after another flag.
            Item::Flag(text) => match text.split_first() {
                Some((b',', rest)) if !self.after_item => self.push_text(rest),
                Some((b' ', rest)) if self.after_flag => self.push_text(rest),
                _ => self.push_text(&text),
            },
        }
        if self.pieces.len() > start {
            (self.filled, self.after_flag, self.after_item) = (self.filled + 1, is_flag, true);
            self.apply(start, field, is_number);
        }
    }

    /// `User1` to `User9` replace the style of the bar; other groups go over it.
    fn set_highlight(&mut self, editor: &Editor, group: GroupId, replaces: bool) {
        let style =
            editor.highlights.palette(self.request.namespace).over(if replaces { 0 } else { self.request.base }, group);
        self.highlight = (group, style);
        self.pieces.push(Piece::Highlight(group));
    }

    fn close_group(&mut self) {
        let Some(group) = self.groups.pop() else { return };
        if self.filled == group.filled && group.field.least == 0 && self.highlight == group.highlight {
            self.pieces.truncate(group.start);
        }
        self.apply(group.start, group.field, false);
    }

    fn push_expression(&mut self, editor: &mut Editor, source: &mut &[u8], field: Field, depth: usize) {
        let is_format = source.first() == Some(&b'%');
        let expression = take_until(source, if is_format { "%}" } else { "}" });
        let text =
            evaluate(editor, self.request.window, &expression[usize::from(is_format).min(expression.len())..], true);
        if is_format && text.contains(&b'%') && depth < DEEPEST {
            self.run(editor, &text, depth + 1);
        } else if !text.is_empty() && text.iter().all(u8::is_ascii_digit) {
            self.push_item(Item::Number(text.to_string()), field);
        } else {
            self.push_item(Item::Flag(text), field);
        }
    }

    fn run(&mut self, editor: &mut Editor, mut source: &[u8], depth: usize) {
        while !source.is_empty() {
            let plain = take_until(&mut source, "%");
            if !plain.is_empty() {
                self.push_text(plain);
                (self.after_flag, self.after_item) = (false, false);
            }
            let is_left =
                source.split_off(..usize::from(source.starts_with(b"-"))).is_some_and(|sign| !sign.is_empty());
            let (has_zeros, number) = (source.starts_with(b"0"), take_number(&mut source));
            let most = source.strip_prefix(b".").map(|rest| source = rest).and_then(|()| take_number(&mut source));
            let field = Field { is_left, has_zeros, least: number.unwrap_or(0), most };
            let Some(&letter) = source.split_off_first() else { break };
            match letter {
                b'%' => self.push_text(b"%"),
                b'=' if self.groups.is_empty() => self.pieces.push(Piece::Gap(self.highlight.1)),
                b'<' => self.pieces.push(Piece::Cut),
                b'(' => self.groups.push(Group {
                    start: self.pieces.len(),
                    field,
                    filled: self.filled,
                    highlight: self.highlight,
                }),
                b')' => self.close_group(),
                b'{' => self.push_expression(editor, &mut source, field, depth),
                b'*' | b'#' => {
                    let name = if letter == b'#' {
                        take_until(&mut source, "#").to_str_lossy().into()
                    } else {
                        format!("User{}", field.least)
                    };
                    let group = if name == "User0" { GroupId::NONE } else { highlight::group(editor, &name) };
                    self.set_highlight(editor, group, letter == b'*' && group.is_some());
                }
                b'T' => self.pieces.push(Piece::Click(number.map_or(Click::Nothing, Click::Tab))),
                b'X' => self.pieces.push(Piece::Click(number.map_or(Click::Nothing, Click::CloseTab))),
                b'@' => self.pieces.push(Piece::Click(Click::Call(take_until(&mut source, "@").into(), field.least))),
                _ => {
                    let item = items::value(editor, self.request, letter);
                    item.into_iter().for_each(|item| self.push_item(item, field));
                }
            }
        }
    }
}

/// Evaluates a format. With a width the result is no wider, and as wide if it has a `%=`.
pub fn format(editor: &mut Editor, source: &str, request: &Request) -> Formatted {
    let source = source
        .strip_prefix("%!")
        .map_or(source.into(), |expression| evaluate(editor, request.window, expression.as_bytes(), false));
    let highlight = (GroupId::NONE, request.base);
    let mut formatter = Formatter {
        request,
        pieces: Vec::new(),
        groups: Vec::new(),
        highlight,
        filled: 0,
        after_flag: true,
        after_item: false,
    };
    formatter.run(editor, &source, 0);
    let mut formatted =
        Formatted { last_style: formatter.highlight.1, pieces: formatter.pieces, ..Formatted::default() };
    formatted.align(request.width.unwrap_or(width_of(&formatted.pieces)), request.fill);
    formatted
}
