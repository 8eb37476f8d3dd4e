//! 'langmap': command keys for a keyboard in another script.

use super::Key;
use crate::{Editor, opt};

/// The parts of `text` between each `separator` that no backslash protects.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    text.split(move |character| {
        let is_plain = !is_escaped;
        is_escaped = is_plain && character == '\\';
        is_plain && character == separator
    })
}

fn unescaped(text: &str) -> Vec<char> {
    let mut characters = text.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|first| if first == '\\' { characters.next() } else { Some(first) })
    })
    .collect()
}

/// Fails unless every character of `map` has a partner.
pub fn check(map: &str) -> crate::Result<()> {
    for part in split(map, ',') {
        match &split(part, ';').map(unescaped).collect::<Vec<_>>()[..] {
            [from, to] if from.len() < to.len() => {
                crate::bail!("E358: 'langmap': Extra characters after semicolon: {part}")
            }
            [from, to] if from.len() == to.len() => {}
            [pairs] if pairs.len() % 2 == 0 => {}
            _ => crate::bail!("E357: 'langmap': Matching character missing for {part}"),
        }
    }
    Ok(())
}

/// The command key that a typed key stands for.
pub fn translate(editor: &Editor, key: Key) -> Key {
    let (Key::Char(typed), map) = (key, editor.option(opt::LANGMAP)) else { return key };
    let in_part = |part| match &split(part, ';').map(unescaped).collect::<Vec<_>>()[..] {
        [from, to] => to.get(from.iter().position(|&known| known == typed)?).copied(),
        [pairs] => pairs.chunks_exact(2).find(|pair| pair[0] == typed).map(|pair| pair[1]),
        _ => None,
    };
    if map.is_empty() { key } else { split(&map, ',').find_map(in_part).map_or(key, Key::Char) }
}
