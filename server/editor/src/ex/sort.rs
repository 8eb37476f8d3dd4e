//! `:sort`

use super::Command;
use crate::{
    Editor, Position, Result, bail, edit, ex_command, message,
    normal::cursor,
    opt,
    pattern::{self, Case},
    search,
    value::{NumberFormats, parse_number},
};
use bstr::{BString, ByteSlice};
use std::borrow::Cow;

#[derive(Default)]
struct Order {
    ignores_case: bool,
    is_unique: bool,
    /// `r`: the match is compared, not what follows it.
    uses_match: bool,
    /// The flag that says how numbers are read: `n`, `f`, `x`, `o` or `b`.
    numbers: Option<u8>,
    pattern: Option<BString>,
}

impl Order {
    /// Reads the argument, and returns where it ends.
    fn read(&mut self, argument: &[u8]) -> Result<usize> {
        let mut rest = argument;
        while let [letter, after @ ..] = rest {
            match letter {
                b'|' | b'\n' => break,
                b'"' => return Ok(argument.len()),
                b' ' | b'\t' | b'l' => {}
                b'i' => self.ignores_case = true,
                b'u' => self.is_unique = true,
                b'r' => self.uses_match = true,
                b'n' | b'f' | b'x' | b'o' | b'b' if self.numbers.is_some() => bail!("E474: Invalid argument"),
                b'n' | b'f' | b'x' | b'o' | b'b' => self.numbers = Some(*letter),
                _ if letter.is_ascii_alphabetic() || self.pattern.is_some() => {
                    bail!("E475: Invalid argument: {}", rest.as_bstr())
                }
                _ => {
                    let split = nerve_pattern::split_delimited(after, *letter, true);
                    let Some(after) = split.rest else {
                        bail!("E654: missing delimiter after search pattern: {}", after.as_bstr())
                    };
                    (self.pattern, rest) = (Some(split.pattern.into_owned().into()), after);
                    continue;
                }
            }
            rest = after;
        }
        Ok(argument.len() - rest.len())
    }

    /// The part of each line that is compared.
    fn keys<'a>(&self, editor: &Editor, lines: &[&'a [u8]]) -> Result<Vec<&'a [u8]>> {
        let Some(source) = &self.pattern else { return Ok(lines.to_vec()) };
        let pattern = pattern::compile(editor, &search::or_last(editor, source)?.pattern, Case::Option)?;
        let context = pattern::context(editor, editor.buffer_id());
        let key = |line: &&'a [u8]| {
            let found = pattern.find(line, 0, &context)?;
            Ok(found.map_or(&[][..], |found| if self.uses_match { &line[found.range()] } else { &line[found.end()..] }))
        };
        lines.iter().map(key).collect()
    }

    /// The indexes of `keys` in order. Equal keys keep theirs.
    fn sorted(&self, keys: Vec<&[u8]>) -> Vec<usize> {
        if let Some(format) = self.numbers {
            let mut numbered: Vec<_> = keys.iter().map(|key| number(key, format)).zip(0..).collect();
            numbered.sort_unstable();
            return numbered.into_iter().map(|(_, index)| index).collect();
        }
        let fold =
            |key| if self.ignores_case { Cow::Owned(<[u8]>::to_ascii_lowercase(key)) } else { Cow::Borrowed(key) };
        let keys: Vec<_> = keys.into_iter().map(fold).collect();
        let mut entries: Vec<_> = (0..keys.len()).map(|index| (0, index)).collect();
        sort_from(&keys, &mut entries, 0);
        entries.into_iter().map(|(_, index)| index).collect()
    }
}

/// Sorts entries whose keys agree in their first `depth` bytes, eight bytes at a time. Those bytes are kept in the
/// entry, so that a comparison does not have to visit the lines.
fn sort_from(keys: &[Cow<[u8]>], entries: &mut [(u64, usize)], depth: usize) {
    if entries.len() < 16 || depth >= 256 {
        return entries.sort_unstable_by(|left, right| keys[left.1].cmp(&keys[right.1]).then(left.1.cmp(&right.1)));
    }
    for (word, index) in entries.iter_mut() {
        let (rest, mut bytes) = (keys[*index].get(depth..).unwrap_or_default(), [0; 8]);
        bytes[..rest.len().min(8)].copy_from_slice(&rest[..rest.len().min(8)]);
        *word = u64::from_be_bytes(bytes);
    }
    entries.sort_unstable_by_key(|entry| entry.0);
    for run in entries.chunk_by_mut(|left, right| left.0 == right.0).filter(|run| run.len() > 1) {
        let has_ended = run[0].0 as u8 == 0;
        sort_from(keys, run, if has_ended { usize::MAX } else { depth + 8 });
    }
}

/// The first number in `text`, or for a float an integer in the same order. Lines without one come first.
fn number(text: &[u8], format: u8) -> Option<i64> {
    let (radix, prefix) = match format {
        b'f' => {
            let text = text.trim_ascii_start().to_str_lossy();
            let length = text.bytes().take_while(|byte| b"0123456789+-.eE".contains(byte)).count().min(64);
            let hexadecimal =
                text.starts_with("0x").then(|| parse_number(text.as_bytes(), NumberFormats::ALL).0 as f64);
            let float = hexadecimal
                .or_else(|| (1..=length).rev().find_map(|length| text[..length].parse().ok()))
                .unwrap_or(0.0);
            let bits = (float + 0.0).to_bits() as i64;
            return (!text.is_empty()).then_some(if bits < 0 { bits ^ i64::MAX } else { bits });
        }
        b'x' => (16, "0x"),
        b'o' => (8, "0o"),
        b'b' => (2, "0b"),
        _ => (10, ""),
    };
    let start = text.iter().position(|&byte| char::from(byte).is_digit(if radix == 8 { 10 } else { radix }))?;
    let (digits, is_negative) = (&text[start..], text[..start].ends_with(b"-"));
    let magnitude = match digits.get(..2) {
        _ if prefix.is_empty() => parse_number(digits, NumberFormats::DECIMAL).0,
        Some(first) if first.eq_ignore_ascii_case(prefix.as_bytes()) => parse_number(digits, NumberFormats::ALL).0,
        _ => parse_number(&[prefix.as_bytes(), digits].concat(), NumberFormats::ALL).0,
    };
    Some(if is_negative { -magnitude } else { magnitude })
}

/// Sorts lines: in reverse with `!`, ignoring case with `i`, by number with `n`, `f`, `x`, `o` or `b`, without
/// repeats with `u`, and by what follows a `/pattern/` or with `r` by its match.
#[ex_command("sor[t]", WHOLE | BANG | ARGUMENT | MODIFY, end = |text| Order::default().read(text).unwrap_or(text.len()))]
fn sort(editor: &mut Editor, command: &Command) -> Result<()> {
    let (mut order, range) = (Order::default(), command.range.lines());
    if range.len() < 2 {
        return Ok(());
    }
    order.read(&command.argument)?;
    let rope = editor.text().clone();
    let lines: Vec<_> = rope.lines(range.clone()).collect();
    let mut indexes = order.sorted(order.keys(editor, &lines)?);
    editor.check_interrupt()?;
    if command.bang {
        indexes.reverse();
    }
    if order.is_unique {
        let is_same =
            |left: &[u8], right: &[u8]| left == right || order.ignores_case && left.eq_ignore_ascii_case(right);
        indexes.dedup_by(|later, earlier| is_same(lines[*later], lines[*earlier]));
    }
    let (start, end) = (Position::line_start(range.start), Position::line_start(range.end));
    if indexes.iter().copied().eq(0..lines.len()) {
        edit::undo::touch_lines(editor, range.clone())?;
    } else {
        let mut edits = crate::Edits::single(start, end, b"");
        for &index in &indexes {
            edits.extend_last(lines[index]);
            edits.extend_last(b"\n");
        }
        edit::apply(editor, editor.buffer_id(), edits)?;
    }
    cursor::to_first_non_blank(editor, range.start);
    if lines.len() - indexes.len() > editor.size_option(opt::REPORT) {
        message::show(editor, format!("{} fewer lines", lines.len() - indexes.len()));
    }
    Ok(())
}
