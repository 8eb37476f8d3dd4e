//! 'cindent' and 'lisp': indents that follow from the brackets and statements above a line.

use super::Style;
use crate::{Editor, Position, indent::stops, opt, option};
use bstr::ByteSlice;

/// How many lines above are looked at.
const REACH: usize = 1500;

/// A line with strings and comments blanked out. `is_in_comment` carries a block comment from line to line.
fn code_of(line: &[u8], is_in_comment: &mut bool) -> Vec<u8> {
    let (mut code, mut at) = (line.to_vec(), 0);
    while at < line.len() {
        let (rest, start) = (&line[at..], at);
        let literal = |quote: u8| {
            (1..rest.len())
                .find(|&end| rest[end] == quote && (rest[end - 1] != b'\\' || rest[..end].ends_with(b"\\\\")))
        };
        let (length, filler) = match rest {
            _ if *is_in_comment || rest.starts_with(b"/*") => {
                let end = rest.find("*/");
                *is_in_comment = end.is_none();
                (end.map_or(rest.len(), |end| end + 2), b' ')
            }
            [b'/', b'/', ..] => (rest.len(), b' '),
            [b'"', ..] => (literal(b'"').map_or(rest.len(), |end| end + 1), b'_'),
            [b'\'', ..] if literal(b'\'').is_some_and(|end| end < 5) => (literal(b'\'').unwrap_or(0) + 1, b'_'),
            _ => (1, rest[0]),
        };
        at += length;
        code[start..at].fill(filler);
    }
    if code.trim_ascii_start().starts_with(b"#") { Vec::new() } else { code }
}

fn starts_with_word(code: &[u8], words: &[&str]) -> bool {
    let code = code.trim_start_with(|c| c.is_ascii_whitespace() || c == '}');
    let length = code.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    words.iter().any(|word| word.as_bytes() == &code[..length])
}

fn is_case(code: &[u8]) -> bool {
    starts_with_word(code, &["case", "default"]) && code.contains(&b':')
}

/// An open bracket, or the file's top level.
#[derive(Clone, Copy, Default)]
struct Level {
    bracket: u8,
    /// Where it is, and whether text follows it in its line.
    place: Position,
    has_text: bool,
    /// The indent of the statement or line that opened it.
    outer: usize,
    /// The indent of the next statement in it, once that is known from an earlier one.
    statement: Option<usize>,
    /// The indent of the first line of the unfinished statement.
    unfinished: Option<usize>,
    /// The indent of an `if`, `for`, `while` or `else` that waits for its body.
    control: Option<usize>,
    /// The indent of the last `if`.
    last_if: Option<usize>,
}

/// An item of 'cinoptions', in cells.
fn setting(editor: &Editor, name: char, default: usize) -> isize {
    let item = option::items(&editor.option(opt::CINOPTIONS))
        .filter_map(|item| item.strip_prefix(name).map(String::from))
        .last();
    let cells = |item: String| match item.strip_suffix('s') {
        Some(factor) => {
            factor.parse().unwrap_or(if factor == "-" { -1.0 } else { 1.0 }) * Style::of(editor).shiftwidth as f64
        }
        None => item.parse().unwrap_or(0.0),
    };
    item.map_or(default as isize, |item| cells(item) as isize)
}

/// The open brackets before `line`, and where the block comment starts that it is in.
fn scan(editor: &Editor, line: usize) -> (Vec<Level>, Option<usize>) {
    let (text, style) = (editor.text(), Style::of(editor));
    let first = (line.saturating_sub(REACH)..line)
        .rfind(|&above| text.line(above).starts_with(b"}"))
        .map_or(line.saturating_sub(REACH), |above| above + 1);
    let (mut levels, mut is_in_comment, mut comment_start) = (vec![Level::default()], false, 0);
    for (number, whole) in (first..).zip(text.lines(first..line)) {
        comment_start = if is_in_comment { comment_start } else { number };
        let (code, width) = (code_of(whole, &mut is_in_comment), style.width_of(whole));
        let Some(&last) = code.trim_ascii_end().last() else { continue };
        let is_label = last == b':' && !code.contains(&b'?') || is_case(&code);
        if let Some(level) = levels.last_mut().filter(|_| !code.trim_ascii_start().starts_with(b"}")) {
            if is_case(&code) {
                level.statement = Some(width.saturating_add_signed(setting(editor, '=', style.shiftwidth)));
            } else if !is_label && level.unfinished.is_none() && level.control.is_none() {
                level.statement = Some(width);
            }
            level.unfinished.get_or_insert(width);
        }
        let is_control = starts_with_word(&code, &["if", "else", "for", "while", "do"]);
        if let Some(level) = levels.last_mut().filter(|_| is_control && !code.trim_ascii_start().starts_with(b"}")) {
            (level.control, level.unfinished) = (Some(width), Some(width));
            level.last_if = if code.contains_str("if") { Some(width) } else { level.last_if };
        } else if let Some(level) = levels.last_mut().filter(|level| level.bracket != b'(') {
            level.control = level.control.filter(|_| code.trim_ascii_start().starts_with(b"{"));
        }
        for (column, &byte) in code.iter().enumerate() {
            if matches!(byte, b'{' | b'(' | b'[') {
                let starts_line = byte != b'{'
                    || code[..column].trim_ascii().is_empty()
                    || levels.last().is_some_and(|level| level.bracket == b'(');
                let outer = levels.last().and_then(|level| level.unfinished).filter(|_| !starts_line).unwrap_or(width);
                let (place, has_text) = (Position::new(number, column), !code[column + 1..].trim_ascii().is_empty());
                levels.push(Level {
                    bracket: if byte == b'{' { byte } else { b'(' },
                    place,
                    has_text,
                    outer,
                    ..Level::default()
                });
            } else if matches!(byte, b'}' | b')' | b']') && levels.len() > 1 {
                levels.pop();
            }
        }
        if let Some(level) = levels.last_mut().filter(|_| is_label || matches!(last, b';' | b'}' | b',')) {
            (level.unfinished, level.control) = (None, None);
        }
    }
    (levels, is_in_comment.then_some(comment_start))
}

/// The indent of `line` by the rules of C.
pub fn indent_of(editor: &Editor, line: usize) -> Option<usize> {
    let (text, style) = (editor.text(), Style::of(editor));
    let (own, shift) = (text.line(line).trim_ascii(), style.shiftwidth);
    let cell = |place: Position| stops::display_column(text.line(place.line), place.column, style.tabs).0;
    let plus =
        |width: usize, name: char, default: usize| Some(width.saturating_add_signed(setting(editor, name, default)));
    let (levels, comment) = scan(editor, line);
    if let Some(start) = comment {
        let opening = cell(Position::new(start, text.line(start).rfind("/*")?));
        return Some(if own.starts_with(b"*") {
            opening + 1
        } else if start + 1 < line {
            style.width_of(text.line(line - 1))
        } else {
            opening + 3
        });
    }
    let level = *levels.last()?;
    let is_scope =
        option::items(&editor.option(opt::CINSCOPEDECLS)).any(|word| own.strip_suffix(b":") == Some(word.as_bytes()));
    let is_label = own
        .strip_suffix(b":")
        .is_some_and(|name| name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_'));
    match (own.first(), level.bracket) {
        (Some(b'#'), _) => Some(0),
        (Some(b')' | b']'), b'(') if !level.has_text => Some(level.outer),
        (_, b'(') if setting(editor, '(', 2 * shift) == 0 && level.has_text => Some(cell(level.place) + 1),
        (_, b'(') if level.statement.is_some() => level.statement,
        (_, b'(') => plus(level.outer, if setting(editor, '(', 2 * shift) == 0 { 'W' } else { '(' }, 2 * shift),
        (Some(b'}'), b'{') => Some(level.outer),
        (Some(b'{'), _) if level.unfinished.is_some() => plus(level.control.or(level.unfinished)?, '{', 0),
        (_, 0) => Some(0),
        _ if is_case(own) => plus(level.outer, ':', shift),
        _ if is_scope => plus(level.outer, 'g', shift),
        _ if is_label => Some(0),
        _ if starts_with_word(own, &["else"]) && level.last_if.is_some() => level.last_if,
        _ if level.control.is_some() => plus(level.control?, '>', shift),
        _ if level.unfinished.is_some() => plus(level.unfinished?, '+', shift),
        _ => level.statement.or(plus(level.outer, '>', shift)),
    }
}

pub fn has_hash_comments(editor: &Editor) -> bool {
    setting(editor, '#', 0) != 0
}
