//! Expanding an abbreviation when a key ends it.

use crate::{
    Editor, Result,
    input::{self, Key, Remap, Source, mapping, mapping::Modes},
    opt,
};
use nerve_text::character;

/// How many of the next keys belong to an expansion, in which nothing is expanded again.
#[derive(Default)]
struct Expanding(usize);

pub(super) fn expand_in_buffer(editor: &mut Editor, key: Key) -> Result<bool> {
    if mapping::abbreviations(editor).next().is_none() || super::session(editor).has_moved {
        return Ok(false);
    }
    let (start, here) = (super::start(editor), editor.cursor());
    let typed = editor.cursor_line()
        [if start.line == here.line { start.column.min(here.column) } else { 0 }..here.column]
        .to_vec();
    expand(editor, Modes::INSERT, &typed, key)
}

/// If `typed` ends in an abbreviation, makes the next keys erase it, type its text and then `key`.
pub fn expand(editor: &mut Editor, mode: Modes, typed: &[u8], key: Key) -> Result<bool> {
    let is_expanding = editor.input.delivered <= editor.state::<Expanding>().0;
    if is_expanding
        || editor.input.source == Source::Stuffed
        || (editor.input.is_unmapped && key != input::ctrl(']'))
        || editor.option(opt::PASTE)
    {
        return Ok(false);
    }
    let keywords = editor.buffer().keywords;
    let is_keyword = |(_, cluster): &(usize, &[u8])| keywords.is_keyword(character::first(cluster));
    let last_word = typed.rsplit(|&byte| character::is_blank(byte)).next().unwrap_or_default();
    let characters: Vec<_> = character::iter(last_word).collect();
    // One that ends in a keyword character has before that only keyword characters, or none.
    let start = match &characters[..] {
        [rest @ .., before, last] if is_keyword(last) => {
            rest.iter().rev().take_while(|other| is_keyword(other) == is_keyword(before)).last().unwrap_or(before).0
        }
        _ => 0,
    };
    let word: Vec<_> = input::keys_of_text(&last_word[start..]).collect();
    let Some(found) =
        mapping::abbreviations(editor).find(|known| known.modes.intersects(mode) && known.from == word).cloned()
    else {
        return Ok(false);
    };
    editor.set_vim_variable("char", input::codes::encode([key]));
    // An expression may take the key that ended the word with `getchar()`.
    editor.input.push_front(&Vec::from_iter((key != input::ctrl(']')).then_some(key)), Remap::No, Source::Mapped);
    let delivered = editor.input.delivered;
    let text = if found.is_expression { input::expression_keys(editor, &found)? } else { found.to.clone() };
    editor.state::<Expanding>().0 = delivered + word.len() + text.len() + usize::from(key != input::ctrl(']'));
    editor.input.push_front(&text, found.remap, Source::Mapped);
    editor.input.push_front(
        &[input::ctrl('h')].repeat(character::count(&last_word[start..])),
        Remap::No,
        Source::Mapped,
    );
    Ok(true)
}
