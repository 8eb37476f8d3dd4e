//! Digraphs: two keys that stand for one character. The built-in ones are the mnemonics of RFC 1345, with Vim's additions.

use crate::{Editor, Result, bail, ex::Command, ex_command, input::Key, message};
use std::collections::BTreeMap;

/// Those that the user defined.
#[derive(Default)]
pub struct Digraphs(pub BTreeMap<[char; 2], char>);

/// Every digraph, the user's first.
pub fn all(editor: &Editor) -> impl Iterator<Item = ([char; 2], char)> {
    let built_in = include_str!("rfc1345.txt").split(['\t', '\n']).filter_map(|entry| {
        let (mut pair, code) = (entry.chars(), entry.rsplit(' ').next()?);
        Some(([pair.next()?, pair.next()?], char::from_u32(u32::from_str_radix(code, 16).ok()?)?))
    });
    editor
        .states
        .get::<Digraphs>()
        .into_iter()
        .flat_map(|own| own.0.iter().map(|(pair, result)| (*pair, *result)))
        .chain(built_in)
}

/// The character for two keys, in either order; the second key if there is none.
pub fn combine(editor: &Editor, keys: [Key; 2]) -> Key {
    let [Key::Char(first), Key::Char(second)] = keys else { return keys[1] };
    let find = |wanted| all(editor).find(|(pair, _)| *pair == wanted).map(|(_, result)| result);
    let meta = (first == ' ' && second.is_ascii()).then_some(char::from(second as u8 | 0x80));
    Key::Char(find([first, second]).or(meta).or_else(|| find([second, first])).unwrap_or(second))
}

pub fn keys_for(editor: &Editor, character: char) -> Option<String> {
    all(editor).find(|(_, result)| *result == character).map(|(pair, _)| String::from_iter(pair))
}

/// Lists the digraphs, or defines some: two characters and a decimal code for each.
#[ex_command("dig[raphs]", BANG | ARGUMENT | BAR)]
fn digraphs(editor: &mut Editor, command: &Command) -> Result<()> {
    let text = command.text();
    let words: Vec<_> = text.split_whitespace().collect();
    if words.is_empty() {
        let entries: Vec<_> = all(editor)
            .map(|([first, second], result)| format!("{first}{second} {} {:<6}", result.max(' '), result as u32))
            .collect();
        message::list(editor, "", entries.chunks(6).map(|row| row.concat()));
    }
    for definition in words.chunks(2) {
        let [first, second] = definition[0].chars().collect::<Vec<_>>()[..] else {
            bail!("E1214: Digraph must be just two characters: {}", definition[0])
        };
        let Some(result) = definition.get(1).and_then(|code| char::from_u32(code.parse().ok()?)) else {
            bail!("E39: Number expected")
        };
        editor.state::<Digraphs>().0.insert([first, second], result);
    }
    Ok(())
}
