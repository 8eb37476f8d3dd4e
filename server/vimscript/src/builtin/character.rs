//! Characters in strings: codes, counts, widths, and conversions between kinds of index.

use bstr::{BString, ByteSlice};
use nerve_editor::input::{codes, notation};
use nerve_editor::{Editor, List, Result, bail, builtin};
use nerve_text::character;

/// Appends a code in UTF-8, also one that is no Unicode scalar value.
pub fn push_code(text: &mut Vec<u8>, code: u32) {
    let Some(extra) =
        [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000, 0x8000_0000].iter().position(|&limit| code < limit)
    else {
        return;
    };
    let lead = if extra == 0 { 0 } else { (0xff80u16 >> extra) as u8 };
    text.push(lead | (code >> (6 * extra)) as u8);
    text.extend((0..extra).rev().map(|index| 0x80 | (code >> (6 * index) & 0x3f) as u8));
}

/// The pieces of `text`: clusters, or with `splits_clusters` code points.
pub fn units(mut text: &[u8], splits_clusters: bool) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let length = if splits_clusters { character::code_point_length(text) } else { character::length(text) };
        text.split_off(..length).filter(|unit| !unit.is_empty())
    })
}

fn utf16_length(unit: &[u8]) -> usize {
    character::first(unit).len_utf16()
}

/// The index of the unit that holds `wanted`, in the measure `to`, where `wanted` counts in the measure `from`.
fn convert(text: &[u8], splits_clusters: bool, wanted: i64, from: fn(&[u8]) -> usize, to: fn(&[u8]) -> usize) -> i64 {
    let (mut passed, mut index) = (0, 0);
    for unit in units(text, splits_clusters) {
        passed += from(unit) as i64;
        if passed > wanted {
            return if wanted < 0 { -1 } else { index };
        }
        index += to(unit) as i64;
    }
    if passed == wanted { index } else { -1 }
}

/// The code of the first character of {text}.
#[builtin(fast)]
fn char2nr(_: &mut Editor, text: BString, _utf8: Option<bool>) -> Result<u32> {
    Ok(character::first(&text).into())
}

/// The character with the code {number}.
#[builtin(fast)]
fn nr2char(_: &mut Editor, number: i64, _utf8: Option<bool>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    match number {
        ..0 => bail!("E5070: Character number must not be less than zero"),
        0 => {}
        0x8000_0000.. => bail!("E5071: Character number must not be greater than INT_MAX ({})", i32::MAX),
        _ => push_code(&mut text, number as u32),
    }
    Ok(text)
}

/// The code of each code point of {text}.
#[builtin(fast)]
fn str2list(_: &mut Editor, text: BString, _utf8: Option<bool>) -> Result<List> {
    Ok(units(&text, true).map(|unit| u32::from(character::first(unit))).collect())
}

/// The string of the code points in {list}.
#[builtin(fast)]
fn list2str(_: &mut Editor, list: List, _utf8: Option<bool>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for code in list.borrow().iter() {
        push_code(&mut text, code.to_number()? as u32);
    }
    text.retain(|&byte| byte != 0);
    Ok(text)
}

/// The length of {text} in bytes.
#[builtin(fast)]
fn strlen(_: &mut Editor, text: BString) -> Result<usize> {
    Ok(text.len())
}

/// The number of code points in {text}, or with {skip_composing} the number of characters.
#[builtin(fast)]
fn strchars(_: &mut Editor, text: BString, skip_composing: Option<i64>) -> Result<usize> {
    if let Some(number @ (..0 | 2..)) = skip_composing {
        bail!("E1023: Using a Number as a Bool: {number}");
    }
    Ok(units(&text, skip_composing != Some(1)).count())
}

/// The number of characters in {text}; composing ones do not count.
#[builtin(fast)]
fn strcharlen(_: &mut Editor, text: BString) -> Result<usize> {
    Ok(character::count(&text))
}

/// The number of UTF-16 code units in {text}; those of composing characters only with {count_composing}.
#[builtin(fast)]
fn strutf16len(_: &mut Editor, text: BString, count_composing: Option<bool>) -> Result<usize> {
    Ok(units(&text, count_composing == Some(true)).map(utf16_length).sum())
}

/// The screen cells that {text} takes, where a control character takes one.
#[builtin(fast)]
fn strwidth(_: &mut Editor, text: BString) -> Result<usize> {
    Ok(units(&text, false).map(|unit| if unit[0].is_ascii() { 1 } else { character::width(unit) }).sum())
}

/// The screen cells that {text} takes when it starts at {column}, with tabs as in the current buffer.
#[builtin]
fn strdisplaywidth(editor: &mut Editor, text: BString, column: Option<i64>) -> Result<usize> {
    let (start, tabstop) = (column.unwrap_or(0).clamp(0, i32::MAX.into()) as usize, editor.buffer().tabs());
    Ok(units(&text, false).fold(start, |at, unit| at + nerve_editor::indent::stops::width_at(unit, at, tabstop))
        - start)
}

/// The code of code point {index} of {text}, or -1.
#[builtin(fast)]
fn strgetchar(_: &mut Editor, text: BString, index: i64) -> Result<i64> {
    let unit = usize::try_from(index).ok().and_then(|index| units(&text, true).nth(index));
    Ok(unit.map_or(-1, |unit| character::first(unit) as i64))
}

/// {length} code points of {text} from {start}; with {skip_composing}, characters.
#[builtin(fast)]
fn strcharpart(
    _: &mut Editor,
    text: BString,
    start: i64,
    length: Option<i64>,
    skip_composing: Option<bool>,
) -> Result<Vec<u8>> {
    let length = length.map_or(i64::MAX, |length| length.saturating_add(start.min(0))).max(0);
    Ok(units(&text, skip_composing != Some(true))
        .skip(start.max(0) as usize)
        .take(length as usize)
        .flatten()
        .copied()
        .collect())
}

/// The byte at which character {index} starts, or with {utf16} the character of that code unit; -1 past the end.
#[builtin(fast)]
fn byteidx(_: &mut Editor, text: BString, index: i64, utf16: Option<bool>) -> Result<i64> {
    Ok(convert(&text, false, index, if utf16 == Some(true) { utf16_length } else { |_| 1 }, <[u8]>::len))
}

/// As `byteidx()`, but composing characters count.
#[builtin(fast)]
fn byteidxcomp(_: &mut Editor, text: BString, index: i64, utf16: Option<bool>) -> Result<i64> {
    Ok(convert(&text, true, index, if utf16 == Some(true) { utf16_length } else { |_| 1 }, <[u8]>::len))
}

/// The index of the character at byte {index}, or with {utf16} at that code unit; -1 past the end.
#[builtin(fast)]
fn charidx(
    _: &mut Editor,
    text: BString,
    index: i64,
    count_composing: Option<bool>,
    utf16: Option<bool>,
) -> Result<i64> {
    Ok(convert(
        &text,
        count_composing == Some(true),
        index,
        if utf16 == Some(true) { utf16_length } else { <[u8]>::len },
        |_| 1,
    ))
}

/// The UTF-16 index of byte {index}, or with {is_character} of that character; -1 past the end.
#[builtin(fast)]
fn utf16idx(
    _: &mut Editor,
    text: BString,
    index: i64,
    count_composing: Option<bool>,
    is_character: Option<bool>,
) -> Result<i64> {
    Ok(convert(
        &text,
        count_composing == Some(true),
        index,
        if is_character == Some(true) { |_| 1 } else { <[u8]>::len },
        utf16_length,
    ))
}

/// The class of the first character: 0 blank, 1 punctuation, 2 word, 3 emoji, or a number for its script.
#[builtin]
fn charclass(editor: &mut Editor, text: BString) -> Result<u32> {
    Ok(nerve_pattern::word_class(character::first(&text), &editor.buffer().keywords))
}

/// {text} with unprintable characters spelt as on the screen.
#[builtin(fast)]
fn strtrans(_: &mut Editor, text: BString) -> Result<Vec<u8>> {
    let text = text.replace("\n", "\0");
    Ok(units(&text, false)
        .flat_map(|unit| character::spelling(unit).map_or_else(|| unit.to_vec(), String::into_bytes))
        .collect())
}

/// Key codes in the notation of mappings.
#[builtin]
fn keytrans(_: &mut Editor, keys: nerve_editor::Value) -> Result<String> {
    let Some(keys) = keys.as_bytes() else { bail!("E1174: String required for argument 1") };
    Ok(notation::describe(&codes::decode(keys), notation::Style::All))
}

/// {text} in lower case.
#[builtin(fast)]
fn tolower(_: &mut Editor, text: BString) -> Result<Vec<u8>> {
    Ok(character::map_code_points(&text, character::to_lower))
}

/// {text} in upper case.
#[builtin(fast)]
fn toupper(_: &mut Editor, text: BString) -> Result<Vec<u8>> {
    Ok(character::map_code_points(&text, character::to_upper))
}

/// {text} with each character of {from} replaced by the one at its place in {to}.
#[builtin(fast)]
fn tr(_: &mut Editor, text: BString, from: BString, to: BString) -> Result<Vec<u8>> {
    if character::count(&from) != character::count(&to) {
        bail!("E475: Invalid argument: {from}");
    }
    let pairs: Vec<_> = units(&from, false).zip(units(&to, false)).collect();
    let replace = |unit| pairs.iter().find(|pair| pair.0 == unit).map_or(unit, |pair| pair.1);
    Ok(units(&text, false).flat_map(replace).copied().collect())
}
