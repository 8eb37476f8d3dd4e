//! `f`, `F`, `t`, `T`, `;` and `,`.

use super::{Motion, Request};
use crate::{Editor, Error, Result, keys, normal::read_character};
use nerve_text::character;

/// The last character search, as `getcharsearch()` gives it.
#[derive(Clone, Default)]
pub struct LastFind {
    pub character: Vec<u8>,
    pub is_backward: bool,
    /// Whether it stops just before the character.
    pub is_till: bool,
}

keys! { "f" "F" "t" "T" ";" "," => Motion(find); }

fn find(editor: &mut Editor, request: Request) -> Result<Motion> {
    let is_repeat = matches!(request.keys, ";" | ",");
    if !is_repeat {
        let character = read_character(editor)?;
        *editor.state() = LastFind {
            character,
            is_backward: matches!(request.keys, "F" | "T"),
            is_till: matches!(request.keys, "t" | "T"),
        };
    }
    let LastFind { character: wanted, is_backward, is_till } = editor.state::<LastFind>().clone();
    let is_backward = is_backward != (request.keys == ",");
    let (line, mut column) = (editor.cursor_line(), editor.cursor().column);
    if !is_backward
        && super::super::visual::is_exclusive(editor)
        && editor.visual.is_some_and(|visual| visual.anchor < editor.cursor())
        && is_repeat
    {
        column = character::previous(line, column);
    }
    let step = |&column: &usize| match is_backward {
        true => (column > 0).then(|| character::previous(line, column)),
        false => Some(character::next(line, column)).filter(|&next| next < line.len()),
    };
    // Repeating `t` does not find the character that it stopped at.
    let skipped = usize::from(is_repeat && is_till && request.times() == 1 && !editor.is_vi_like(';'));
    let columns = std::iter::successors(step(&column), step).skip(skipped);
    let found =
        columns.filter(|&column| !wanted.is_empty() && line[column..].starts_with(&wanted)).nth(request.times() - 1);
    let Some(found) = found else {
        // The key after the character was looked at for a combining mark, so a mapping of it ends with the failure too.
        if !is_repeat && editor.visual.is_some() {
            crate::input::map_pending(editor);
        }
        return Err(Error::Failed);
    };
    let column = match (is_till, is_backward) {
        (false, _) => found,
        (true, false) => character::previous(line, found),
        (true, true) => character::next(line, found),
    };
    editor.set_cursor(editor.cursor().with_column(column));
    super::reveal(editor, request, "hor");
    Ok(if is_backward { Motion::Exclusive } else { Motion::Inclusive })
}
