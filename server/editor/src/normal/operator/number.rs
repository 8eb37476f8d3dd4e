//! CTRL-A and CTRL-X.

use crate::{
    Editor, Edits, Error, Position, Result, edit, keys,
    normal::{Region, Request, repeat},
    opt, option,
};
use std::ops::Range;

keys! {
    "<C-a>" "<C-x>" => Normal(add_at_cursor);
    "<C-a>" "<C-x>" "g<C-a>" "g<C-x>" => VisualOperator(add_in_selection);
}

/// A number in a line: where it is with its sign or prefix, and where its digits start. Radix 26 is a letter.
struct Number {
    range: Range<usize>,
    digits: usize,
    radix: u32,
}

/// The number that starts at `start` of `text`, with a sign before it.
fn number_at(text: &[u8], start: usize, formats: &str) -> Option<Number> {
    let has = |format| option::has_item(formats, format);
    let run = |from: usize, radix: u32| {
        from + text[from..].iter().take_while(|&&byte| (byte as char).is_digit(radix)).count()
    };
    let (radix, digits) = match text[start..] {
        [b'0', b'x' | b'X', digit, ..] if has("hex") && digit.is_ascii_hexdigit() => (16, start + 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] if has("bin") => (2, start + 2),
        [b'0', b'0'..=b'7', ..] if has("octal") && run(start, 8) == run(start, 10) => (8, start + 1),
        [b'0'..=b'9', ..] => (10, start),
        [letter, ..] if has("alpha") && letter.is_ascii_alphabetic() => {
            return Some(Number { range: start..start + 1, digits: start, radix: 26 });
        }
        _ => return None,
    };
    let is_word_before = start > 1 && !text[start - 2].is_ascii_whitespace();
    let is_signed =
        radix == 10 && text[..start].ends_with(b"-") && !has("unsigned") && !(has("blank") && is_word_before);
    Some(Number { range: start - usize::from(is_signed)..run(digits, radix), digits, radix })
}

/// The first number that ends after `column`.
fn find(text: &[u8], column: usize, formats: &str) -> Option<Number> {
    let mut start = column - text[..column].iter().rev().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    while start < text.len() {
        match number_at(text, start, formats) {
            Some(number) if number.range.end > column && (number.radix != 26 || start >= column) => {
                return Some(number);
            }
            Some(number)
                if number.radix != 26
                    && number.range.end > start + 1
                    && !text[start..number.range.end].ends_with(b"0") =>
            {
                start = number.range.end
            }
            _ => start += 1,
        }
    }
    None
}

fn added(text: &[u8], number: &Number, amount: i128, formats: &str) -> Vec<u8> {
    let (prefix, digits) = (&text[number.range.start..number.digits], &text[number.digits..number.range.end]);
    if number.radix == 26 {
        let first = if digits[0].is_ascii_uppercase() { b'A' } else { b'a' };
        return vec![first + (i128::from(digits[0] - first) + amount).clamp(0, 25) as u8];
    }
    let magnitude = i128::from(u64::from_str_radix(&String::from_utf8_lossy(digits), number.radix).unwrap_or(u64::MAX));
    let sum = if prefix == b"-" { -magnitude } else { magnitude } + amount;
    let width = if number.radix != 10 || (digits[0] == b'0' && !formats.contains("octal")) { digits.len() } else { 0 };
    let is_upper =
        text[number.range.clone()].iter().rfind(|byte| byte.is_ascii_alphabetic()).is_some_and(u8::is_ascii_uppercase);
    let (prefix, wrapped) = (String::from_utf8_lossy(prefix), sum as u64);
    let written = match number.radix {
        16 if is_upper => format!("{prefix}{wrapped:0width$X}"),
        16 => format!("{prefix}{wrapped:0width$x}"),
        8 => format!("{prefix}{wrapped:0width$o}"),
        2 => format!("{prefix}{wrapped:0width$b}"),
        _ if sum < 0 && formats.contains("unsigned") => format!("{:0width$}", 0),
        _ => format!("{}{:0width$}", if sum < 0 { "-" } else { "" }, sum.unsigned_abs().min(u64::MAX.into())),
    };
    written.into_bytes()
}

fn amount(request: Request) -> i128 {
    request.times() as i128 * if request.keys.ends_with("<C-x>") { -1 } else { 1 }
}

fn add_at_cursor(editor: &mut Editor, request: Request) -> Result<()> {
    repeat::remember(editor, request, None);
    edit::undo::touch_cursor_line(editor)?;
    let (line, cursor, formats) = (editor.cursor_line(), editor.cursor(), editor.option(opt::NRFORMATS));
    let number = find(line, cursor.column, &formats).ok_or(Error::Failed)?;
    let (start, new) = (cursor.with_column(number.range.start), added(line, &number, amount(request), &formats));
    edit::replace(editor, start, cursor.with_column(number.range.end), &new)?;
    let last = start.with_column(start.column + new.len() - 1);
    editor.buffer_mut().marks.set_changed(start, last);
    editor.set_cursor(last);
    crate::mark::note_changed_at(editor, start.with_column(0));
    Ok(())
}

fn add_in_selection(editor: &mut Editor, region: &Region, request: Request) -> Result<()> {
    let (formats, mut edits) = (editor.option(opt::NRFORMATS), Edits::new());
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let columns = region.columns(line, text, editor.buffer().tabs());
        let selected = &text[columns.clone()];
        if let Some(number) = find(selected, 0, &formats) {
            let factor = if request.keys.starts_with('g') { edits.len() as i128 + 1 } else { 1 };
            let at = |column: usize| Position::new(line, columns.start + column);
            edits.push(
                at(number.range.start),
                at(number.range.end),
                &added(selected, &number, factor * amount(request), &formats),
            );
        }
    }
    let count = edits.len();
    let changed = edits
        .iter()
        .next()
        .zip(edits.iter().next_back())
        .map(|(first, last)| (first.start, last.start.with_column(last.start.column + last.text.len() - 1)));
    edit::undo::touch_lines(editor, region.lines())?;
    edit::apply(editor, editor.buffer_id(), edits)?;
    if let Some((first, last)) = changed {
        editor.buffer_mut().marks.set_changed(first, last);
        crate::mark::note_changed_at(editor, region.start.with_column(0));
    }
    if region.shape == crate::mode::Shape::Lines {
        editor.set_cursor(region.start.with_column(0));
    }
    super::report_lines(editor, count, "changed");
    Ok(())
}
