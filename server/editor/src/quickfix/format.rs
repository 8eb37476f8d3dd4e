//! Compiles 'errorformat' to patterns.

use crate::{
    Editor, Result, bail,
    pattern::{self, Case},
};
use nerve_pattern::Pattern;
use std::rc::Rc;

/// One of the formats between commas.
pub struct Format {
    pub pattern: Rc<Pattern>,
    /// The letter of its prefix, such as `E` or `C`; 0 for none.
    pub prefix: u8,
    /// `+` to keep the whole line as the message, `-` to drop the line, or 0.
    pub sign: u8,
    /// The letter of the item that each group holds.
    pub items: Vec<u8>,
    /// `%>`: the next line is tried from this format on.
    pub resumes_here: bool,
}

pub fn compile(editor: &Editor, formats: &[u8]) -> Result<Vec<Format>> {
    let (mut compiled, mut rest) = (Vec::new(), formats);
    while !rest.is_empty() {
        let mut end = 0;
        while end < rest.len() && rest[end] != b',' {
            end += if rest[end] == b'\\' { 2 } else { 1 };
        }
        compiled.push(compile_one(editor, &rest[..end.min(rest.len())])?);
        rest = rest.get(end + 1..).unwrap_or_default().trim_ascii_start();
    }
    if compiled.is_empty() {
        bail!("E378: 'errorformat' contains no pattern");
    }
    Ok(compiled)
}

/// What the item `letter` matches, where `rest` follows it.
fn item_pattern(letter: u8, rest: &[u8]) -> Option<&'static str> {
    Some(match letter {
        // A name may hold spaces if plain text follows it, which then ends it.
        b'f' if matches!(rest, [next, ..] if !b"\\%".contains(next)) => r".\{-1,}",
        b'f' => r"\f\+",
        b'b' | b'n' | b'l' | b'e' | b'c' | b'k' | b'v' => r"\d\+",
        b't' => ".",
        b'm' | b's' | b'o' => r".\+",
        b'r' => ".*",
        b'p' => r"[-\t .]*",
        _ => return None,
    })
}

/// Translates the `scanf()` conversion after a `%*`, and returns what follows it.
fn skipped<'a>(text: &'a [u8], source: &mut Vec<u8>) -> Result<&'a [u8]> {
    let length = match text {
        [b'\\', _, ..] => 2,
        [b'[', inner @ ..] => {
            let first = 1 + usize::from(inner.starts_with(b"^"));
            let Some(end) = inner.iter().skip(first).position(|&byte| byte == b']') else {
                bail!("E374: Missing ] in format string")
            };
            first + end + 2
        }
        _ => bail!("E375: Unsupported %{} in format string", char::from(text.first().copied().unwrap_or(b' '))),
    };
    source.extend([&text[..length], b"\\+"].concat());
    Ok(&text[length..])
}

fn compile_one(editor: &Editor, text: &[u8]) -> Result<Format> {
    let (sign, prefix, mut rest) = match text {
        [b'%', sign @ (b'+' | b'-'), prefix, rest @ ..] if b"DXAEWINCZGOPQ".contains(prefix) => (*sign, *prefix, rest),
        [b'%', b'+' | b'-', other, ..] => bail!("E376: Invalid %{} in format string prefix", char::from(*other)),
        [b'%', prefix, rest @ ..] if b"DXAEWINCZGOPQ".contains(prefix) => (0, *prefix, rest),
        _ => (0, 0, text),
    };
    let (mut source, mut items, mut resumes_here) = (b"^".to_vec(), Vec::new(), false);
    while let [byte, after @ ..] = rest {
        rest = after;
        match (byte, rest) {
            (b'%', [letter, after @ ..]) => {
                rest = after;
                match (letter, item_pattern(*letter, rest)) {
                    (_, Some(_)) if items.contains(letter) => {
                        bail!("E372: Too many %{} in format string", char::from(*letter))
                    }
                    (b'r', _) if !b"OPQ".contains(&prefix) => bail!("E373: Unexpected %r in format string"),
                    (_, Some(pattern)) => {
                        items.push(*letter);
                        source.extend(format!("\\({pattern}\\)").bytes());
                    }
                    (b'*', _) => rest = skipped(rest, &mut source)?,
                    (b'#', _) => source.push(b'*'),
                    (b'>', _) => resumes_here = true,
                    (b'%' | b'\\' | b'.' | b'^' | b'$' | b'~' | b'[', _) => source.push(*letter),
                    _ if source.len() == 1 && prefix == 0 => {
                        bail!("E376: Invalid %{} in format string prefix", char::from(*letter))
                    }
                    _ => bail!("E377: Invalid %{} in format string", char::from(*letter)),
                }
            }
            (b'\\', [escaped, after @ ..]) => {
                source.push(*escaped);
                rest = after;
            }
            (b'.' | b'*' | b'^' | b'$' | b'~' | b'[', _) => source.extend([b'\\', *byte]),
            _ => source.push(*byte),
        }
    }
    source.push(b'$');
    Ok(Format { pattern: pattern::compile(editor, &source, Case::Ignore)?, prefix, sign, items, resumes_here })
}
