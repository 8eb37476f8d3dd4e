//! Strings: parts, searching for text, trimming, joining, escaping, and numbers in text.

use bstr::{BString, ByteSlice};
use nerve_editor::value::{NumberFormats, parse_number};
use nerve_editor::{Editor, List, Result, Value, bail, builtin};
use nerve_text::character;
use sha2::Digest;

use super::character::units;
use crate::display;

/// {length} bytes of {text} from byte {start}; with {in_characters}, {length} counts characters.
#[builtin(fast)]
fn strpart(
    _: &mut Editor,
    text: BString,
    start: i64,
    length: Option<i64>,
    in_characters: Option<bool>,
) -> Result<Vec<u8>> {
    let length = length.map_or(i64::MAX, |length| length.saturating_add(start.min(0))).max(0) as usize;
    let rest = text.get(start.max(0) as usize..).unwrap_or_default();
    let length =
        if in_characters == Some(true) { units(rest, false).take(length).map(<[u8]>::len).sum() } else { length };
    Ok(rest[..length.min(rest.len())].to_vec())
}

/// The byte index of the first {needle} in {haystack} from {start} on, or -1.
#[builtin(fast)]
fn stridx(_: &mut Editor, haystack: BString, needle: BString, start: Option<i64>) -> Result<i64> {
    if start.is_some_and(|start| start >= haystack.len() as i64) {
        return Ok(-1);
    }
    let start = start.unwrap_or(0).max(0);
    Ok(haystack[start as usize..].find(needle).map_or(-1, |index| start + index as i64))
}

/// The byte index of the last {needle} in {haystack} that starts no later than {start}, or -1.
#[builtin(fast)]
fn strridx(_: &mut Editor, haystack: BString, needle: BString, start: Option<i64>) -> Result<i64> {
    let Ok(start) = usize::try_from(start.unwrap_or(i64::MAX)) else { return Ok(-1) };
    Ok(haystack[..haystack.len().min(start.saturating_add(needle.len()))]
        .rfind(needle)
        .map_or(-1, |index| index as i64))
}

/// {text} without white space, or the characters of {mask}, at both ends (0), the start (1) or the end (2).
#[builtin(fast)]
fn trim(_: &mut Editor, text: BString, mask: Option<Value>, direction: Option<i64>) -> Result<Vec<u8>> {
    let mask = match &mask {
        None => b"",
        Some(Value::String(mask)) => mask.as_slice(),
        Some(_) => bail!("E1174: String required for argument 2"),
    };
    let direction = direction.unwrap_or(0);
    if !(0..=2).contains(&direction) {
        bail!("E475: Invalid argument: {direction}");
    }
    let is_trimmed = |unit: &[u8]| match character::first(unit) {
        first if mask.is_empty() => first <= ' ' || first == '\u{a0}',
        first => units(mask, false).any(|masked| character::first(masked) == first),
    };
    let mut rest = text.as_slice();
    while direction != 2 && !rest.is_empty() && is_trimmed(rest) {
        rest = &rest[character::length(rest)..];
    }
    while direction != 1 && !rest.is_empty() && is_trimmed(&rest[character::previous(rest, rest.len())..]) {
        rest = &rest[..character::previous(rest, rest.len())];
    }
    Ok(rest.to_vec())
}

/// The items of {list} with {separator}, by default a space, between them.
#[builtin(fast)]
fn join(_: &mut Editor, list: Value, separator: Option<BString>) -> Result<Vec<u8>> {
    let Value::List(list) = list else { bail!("E714: List required") };
    let parts = list.borrow().iter().map(display::echoed).collect::<Result<Vec<_>>>()?;
    Ok(bstr::join(separator.unwrap_or(" ".into()), parts))
}

/// {text} with a backslash before each of {characters}.
#[builtin(fast)]
fn escape(_: &mut Editor, text: BString, characters: BString) -> Result<Vec<u8>> {
    let mut escaped = Vec::with_capacity(text.len());
    for unit in units(&text, false) {
        if unit.len() == 1 && characters.contains(&unit[0]) {
            escaped.push(b'\\');
        }
        escaped.extend_from_slice(unit);
    }
    Ok(escaped)
}

/// The number that {text} starts with, in {base}. With {quoted}, single quotes between digits are skipped.
#[builtin(fails = "bool", fast)]
fn str2nr(_: &mut Editor, text: BString, base: Option<i64>, quoted: Option<bool>) -> Result<i64> {
    let prefix = match base.unwrap_or(10) {
        2 => "0b",
        8 => "0o",
        10 => "",
        16 => "0x",
        _ => bail!("E474: Invalid argument"),
    };
    let (is_negative, digits) = signed(&text);
    let has_prefix = digits.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()));
    let digits = &digits[if has_prefix { prefix.len() } else { 0 }..];
    let digits = if quoted == Some(true) {
        digits.split_str("''").next().unwrap_or_default().replace("'", "")
    } else {
        digits.to_vec()
    };
    if digits.starts_with(b"-") {
        return Ok(0);
    }
    let formats = if prefix.is_empty() { NumberFormats::DECIMAL } else { NumberFormats::ALL };
    Ok(parse_number(&[if is_negative { b"-" } else { &b""[..] }, prefix.as_bytes(), &digits].concat(), formats).0)
}

/// Whether a number in text has a minus sign, and what follows its sign.
fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text.trim_ascii_start() {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest.trim_ascii_start()),
        rest => (false, rest),
    }
}

/// The float that {text} starts with. With {quoted}, single quotes are skipped.
#[builtin(fast)]
fn str2float(_: &mut Editor, text: BString, quoted: Option<bool>) -> Result<f64> {
    let text = if quoted == Some(true) { text.replace("'", "") } else { text.into() };
    let (is_negative, digits) = signed(&text);
    let magnitude = match digits {
        [b'0', b'x' | b'X', ..] => parse_number(digits, NumberFormats::ALL).0 as f64,
        _ => {
            let length =
                digits.iter().take_while(|byte| byte.is_ascii_digit() || b".eE+-infaINFA".contains(byte)).count();
            (1..=length.min(400)).rev().find_map(|length| digits[..length].to_str().ok()?.parse().ok()).unwrap_or(0.0)
        }
    };
    Ok(if is_negative { -magnitude } else { magnitude })
}

/// The SHA-256 checksum of {text}, in hexadecimal.
#[builtin(fast)]
fn sha256(_: &mut Editor, text: Value) -> Result<String> {
    let digest = match text {
        Value::Blob(blob) => sha2::Sha256::digest(&*blob.borrow()),
        text => sha2::Sha256::digest(&*text.into_text()?),
    };
    Ok(digest.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The translation of {text}. Messages are in English alone, so that is {text}.
#[builtin(fast)]
fn gettext(_: &mut Editor, text: Value) -> Result<Value> {
    match text.as_bytes() {
        Some([]) => bail!("E1175: Non-empty string required for argument 1"),
        Some(_) => Ok(text),
        None => bail!("E1174: String required for argument 1"),
    }
}

/// The lines that a string or a list of strings stands for.
pub fn lines_of(value: Value) -> Result<Vec<BString>> {
    let line = |value: &Value| match value {
        Value::List(_) | Value::Dict(_) | Value::Function(_) | Value::Blob(_) => display::echoed(value),
        _ => value.to_text(),
    };
    match value {
        Value::List(list) => List::borrow(&list).iter().map(line).collect(),
        other => Ok(vec![line(&other)?]),
    }
}
