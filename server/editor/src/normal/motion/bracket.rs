//! Matching brackets: `%`, `[(`, `]}` and their kin.

use super::{Motion, Request};
use crate::{Editor, Error, Position, Result, Rope, keys, mark, normal::cursor, opt};
use bstr::ByteSlice;
use nerve_text::character;

/// A search for the bracket that closes, or opens, the text around a place.
#[derive(Clone, Copy)]
pub struct Search {
    pub open: char,
    pub close: char,
    pub is_forward: bool,
    /// Whether brackets in strings and character literals are passed over.
    pub skips_strings: bool,
    /// Whether the brackets that count are those after a backslash; none if all count.
    pub is_escaped: Option<bool>,
}

fn is_escaped(line: &[u8], column: usize) -> bool {
    line[..column].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

fn is_character_literal(line: &[u8], column: usize) -> bool {
    line.get(column + 1) == Some(&b'\'') && (line[..column].ends_with(b"'") || line[..column].ends_with(b"'\\"))
}

impl Search {
    pub fn new(open: char, close: char, is_forward: bool) -> Self {
        Self { open, close, is_forward, skips_strings: true, is_escaped: Some(false) }
    }

    /// The first unmatched bracket after or before `from`, at most `lines` lines away.
    pub fn find_within(&self, text: &Rope, from: Position, lines: usize) -> Option<Position> {
        let (wanted, other) = if self.is_forward { (self.close, self.open) } else { (self.open, self.close) };
        let lead = |bracket: char| bracket.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let (mut depth, mut reader) = (0usize, text.line_reader());
        let further = |&line: &usize| {
            if self.is_forward { (line < text.last_line()).then_some(line + 1) } else { line.checked_sub(1) }
        };
        for number in std::iter::successors(Some(from.line), further).take(lines.saturating_add(1)) {
            let line = reader.line(number);
            let is_quote = |column: usize| {
                line[column] == b'"' && !is_escaped(line, column) && !is_character_literal(line, column)
            };
            // An odd number of quotes cannot be told apart into strings.
            let has_strings =
                self.skips_strings && line.find_iter("\"").filter(|&column| is_quote(column)).count() % 2 == 0;
            let is_ahead = |&column: &usize| {
                number != from.line || if self.is_forward { column > from.column } else { column < from.column }
            };
            let mut columns = memchr::memchr3_iter(lead(wanted), lead(other), b'"', line).filter(is_ahead);
            let mut is_in_string = false;
            while let Some(column) = if self.is_forward { columns.next() } else { columns.next_back() } {
                is_in_string ^= has_strings && is_quote(column);
                if is_in_string
                    || self.is_escaped.is_some_and(|wanted| is_escaped(line, column) != wanted)
                    || (self.skips_strings && is_character_literal(line, column))
                {
                    continue;
                }
                match character::first(&line[column..]) {
                    found if found == wanted && depth == 0 => return Some(Position::new(number, column)),
                    found if found == wanted => depth -= 1,
                    found => depth += usize::from(found == other),
                }
            }
        }
        None
    }

    pub fn find(&self, text: &Rope, from: Position) -> Option<Position> {
        self.find_within(text, from, usize::MAX)
    }
}

/// The search for the partner of the bracket at `position`, if 'matchpairs' lists it.
pub fn partner_search(editor: &Editor, position: Position) -> Option<Search> {
    let line = editor.text().line(position.line);
    let here = character::first(line.get(position.column..)?);
    editor.option(opt::MATCHPAIRS).split(',').find_map(|pair| {
        let (open, close) = (pair.chars().next()?, pair.chars().nth(2)?);
        (here == open || here == close).then(|| Search {
            is_escaped: (!editor.is_vi_like('M')).then(|| is_escaped(line, position.column)),
            skips_strings: !editor.is_vi_like('%'),
            ..Search::new(open, close, here == open)
        })
    })
}

/// The next `/*` or `*/` before or after a place, as the place of its slash.
fn comment_edge(text: &Rope, from: Position, is_forward: bool) -> Option<Position> {
    if is_forward {
        let skip = |line| if line == from.line { from.column } else { 0 };
        (from.line..text.line_count())
            .find_map(|line| Some(Position::new(line, text.line(line).get(skip(line)..)?.find("*/")? + skip(line) + 1)))
    } else {
        let end =
            |line| if line == from.line { (from.column + 1).min(text.line(line).len()) } else { text.line(line).len() };
        (0..=from.line).rev().find_map(|line| Some(Position::new(line, text.line(line)[..end(line)].rfind("/*")?)))
    }
}

/// `if`, `el` or `en` for a line that is such a preprocessor directive.
fn directive(line: &[u8]) -> Option<&[u8]> {
    line.trim_ascii_start()
        .strip_prefix(b"#")?
        .trim_ascii_start()
        .get(..2)
        .filter(|name| matches!(*name, b"if" | b"el" | b"en"))
}

/// The directive of the same level after or before `line`; with `stops_at_else`, an `#else` counts.
fn conditional(text: &Rope, line: usize, is_forward: bool, stops_at_else: bool) -> Option<Position> {
    let further =
        |&line: &usize| if is_forward { (line < text.last_line()).then_some(line + 1) } else { line.checked_sub(1) };
    let (deeper, mut depth): (&[u8], usize) = (if is_forward { b"if" } else { b"en" }, 0);
    let found = std::iter::successors(further(&line), further).find(|&line| match directive(text.line(line)) {
        Some(name) if name == deeper => {
            depth += 1;
            false
        }
        Some(b"el") => depth == 0 && stops_at_else,
        Some(_) => depth.checked_sub(1).map(|less| depth = less).is_none(),
        None => false,
    })?;
    Some(Position::new(found, character::indent_length(text.line(found))))
}

keys! {
    "%" => Motion(percent);
    "[(" "[{" "])" "]}" => Motion(unmatched);
    "[*" "[/" "]*" "]/" "[#" "]#" => Motion(comment_or_conditional);
    "[m" "]m" "[M" "]M" => Motion(method);
}

fn arrive(editor: &mut Editor, request: Request, found: Option<Position>, reason: &str) -> Result<()> {
    let found = found.ok_or(Error::Failed)?;
    mark::push_jump(editor);
    editor.set_cursor(found);
    super::reveal(editor, request, reason);
    Ok(())
}

fn percent(editor: &mut Editor, request: Request) -> Result<Motion> {
    if let Some(percent) = request.count {
        let line =
            (percent <= 100).then(|| (percent * editor.text().line_count()).div_ceil(100)).ok_or(Error::Failed)?;
        mark::push_jump(editor);
        cursor::to_line(editor, line - 1);
        return Ok(Motion::Linewise);
    }
    let (text, line) = (editor.text(), editor.cursor_line());
    let cursor = editor.cursor().with_column(editor.cursor().column.min(line.len().saturating_sub(1)));
    let is_on = |mark: &[u8]| {
        line[cursor.column..].starts_with(mark) || line[cursor.column.saturating_sub(1)..].starts_with(mark)
    };
    let bracket = (cursor.column..line.len())
        .map(|column| cursor.with_column(column))
        .find_map(|at| Some((at, partner_search(editor, at)?)));
    let is_plain = editor.is_vi_like('%');
    let directive = directive(line)
        .filter(|_| !is_plain)
        .filter(|_| bracket.is_none() || cursor.column <= character::indent_length(line));
    let found = match (directive, bracket) {
        (Some(name), _) => conditional(text, cursor.line, name != b"en", name != b"en"),
        _ if !is_plain && (is_on(b"/*") || is_on(b"*/")) => comment_edge(text, cursor, is_on(b"/*")),
        (_, bracket) => bracket.and_then(|(at, search)| search.find(text, at)),
    };
    let motion = if directive.is_some() { Motion::Linewise } else { Motion::Inclusive };
    super::mark_as_jump(editor);
    arrive(editor, request, found, "percent").map(|()| motion)
}

fn unmatched(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (open, close) = if request.keys.ends_with(['(', ')']) { ('(', ')') } else { ('{', '}') };
    let search = Search::new(open, close, request.keys.starts_with(']'));
    let found = std::iter::successors(Some(editor.cursor()), |&from| search.find(editor.text(), from))
        .skip(1)
        .take(request.times())
        .last();
    arrive(editor, request, found, "block").map(|()| Motion::Exclusive)
}

fn comment_or_conditional(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (text, is_forward) = (editor.text(), request.keys.starts_with(']'));
    let step = |&from: &Position| match request.keys.ends_with('#') {
        true => conditional(text, from.line, is_forward, true),
        false => comment_edge(text, from, is_forward),
    };
    let found = std::iter::successors(Some(editor.cursor()), step).skip(1).take(request.times()).last();
    arrive(editor, request, found, "block").map(|()| Motion::Exclusive)
}

/// `]m` and its kin: the braces of a class, and those directly inside it.
fn method(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (text, is_forward) = (editor.text(), request.keys.starts_with(']'));
    let wanted: &[u8] = if request.keys.ends_with('m') { b"{" } else { b"}" };
    let outward = |&from: &Position| Search::new('{', '}', false).find(text, from);
    let step = |&from: &Position| {
        let spot = super::walk::Spot::new(text, from);
        let further = |spot: &super::walk::Spot<'_>| {
            let depth =
                spot.is_on(b"{}").then(|| std::iter::successors(outward(&spot.position), outward).take(3).count());
            depth
                .map(|depth| depth - usize::from(spot.is_on(b"}") && depth > 0))
                .is_some_and(|depth| depth == 0 || (depth == 1 && spot.is_on(wanted)))
        };
        if is_forward { spot.onward().find(further) } else { spot.backward().find(further) }.map(|spot| spot.position)
    };
    let found = std::iter::successors(Some(editor.cursor()), step).skip(1).take(request.times()).last();
    arrive(editor, request, found, "block").map(|()| Motion::Exclusive)
}
