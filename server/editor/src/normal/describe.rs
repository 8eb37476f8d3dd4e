//! The commands that tell about the text: `ga`, `g8`, `g CTRL-G` and `K`.

use super::{Request, cursor};
use crate::{Editor, Error, Result, digraph, ex, keys, message, mode::Shape, opt, search};
use bstr::ByteSlice;
use nerve_text::character;

keys! {
    "ga" => Command(|editor, _| describe_character(editor));
    "g8" => Command(show_bytes);
    "g<C-g>" => Command(count_words);
    "K" => Command(look_up_keyword);
}

/// `ga` and `:ascii`
pub(crate) fn describe_character(editor: &mut Editor) -> Result<()> {
    let cluster = character::at(editor.cursor_line(), editor.cursor().column);
    let describe = |point: char| {
        let spelt = character::spelling(point.to_string().as_bytes());
        let shown =
            spelt.unwrap_or_else(|| format!("{}{point}", if character::is_combining(point) { " " } else { "" }));
        let (code, pair) = (point as u32, digraph::keys_for(editor, point));
        let octal = pair.as_ref().map_or("Octal", |_| "Oct");
        let pair = pair.map(|pair| format!(", Digr {pair}")).unwrap_or_default();
        match code {
            ..0x80 => format!("<{shown}>  {code},  Hex {code:02x},  {octal} {code:03o}{pair}"),
            0x80..0x10000 => format!("<{shown}> {code}, Hex {code:04x}, {octal} {code:o}{pair}"),
            _ => format!("<{shown}> {code}, Hex {code:08x}, {octal} {code:o}{pair}"),
        }
    };
    let text =
        if cluster.is_empty() { "NUL".into() } else { cluster.chars().map(describe).collect::<Vec<_>>().join(" ") };
    message::show(editor, text);
    Ok(())
}

/// `8g8`: goes to the next byte that is not UTF-8.
fn find_stray_byte(editor: &mut Editor) -> Result<()> {
    let here = super::motion::walk::Spot::new(editor.text(), editor.cursor());
    let is_stray =
        |spot: &super::motion::walk::Spot<'_>| !spot.is_line_end() && character::decode(spot.rest()).is_none();
    let found = [here].into_iter().chain(here.onward()).find(is_stray).ok_or(Error::Failed)?.position;
    editor.set_cursor(found);
    Ok(())
}

fn show_bytes(editor: &mut Editor, request: Request) -> Result<()> {
    if request.count == Some(8) {
        return find_stray_byte(editor);
    }
    let cluster = character::at(editor.cursor_line(), editor.cursor().column);
    let bytes = |(start, end, _): (usize, usize, char)| {
        cluster[start..end].iter().map(|byte| format!("{byte:02x} ")).collect::<String>()
    };
    let text = if cluster.is_empty() {
        "NUL".into()
    } else {
        cluster.char_indices().map(bytes).collect::<Vec<_>>().join("+ ")
    };
    message::show(editor, text);
    Ok(())
}

/// The words, characters and bytes in some text.
pub fn tally(text: &[u8]) -> [usize; 3] {
    [text.fields_with(|c| c == ' ' || c == '\t' || c == '\n').count(), character::count(text), text.len()]
}

fn count_words(editor: &mut Editor, _: Request) -> Result<()> {
    let (text, here) = (editor.text(), editor.cursor());
    let [all_words, all_characters, all_bytes] = tally(&text.to_vec());
    let pair = |bytes: usize, cells: usize| if bytes == cells { bytes.to_string() } else { format!("{bytes}-{cells}") };
    let report = match super::region(editor) {
        _ if editor.buffer().is_empty => "--No lines in buffer--".into(),
        Some(region) => {
            let [words, characters, bytes] = tally(&region.copy(editor).to_text());
            let columns =
                if region.shape == Shape::Block { format!("{} Cols; ", region.width()) } else { String::new() };
            let characters = if all_characters == all_bytes {
                String::new()
            } else {
                format!("{characters} of {all_characters} Chars; ")
            };
            let lines = format!("{} of {} Lines", region.lines().len(), text.line_count());
            format!("Selected {columns}{lines}; {words} of {all_words} Words; {characters}{bytes} of {all_bytes} Bytes")
        }
        None => {
            let (line, end) = (editor.cursor_line(), text.line_end(here.line));
            let [words, characters, bytes] =
                tally(&text.bytes(0..text.byte_of(here) + character::length(&line[here.column..]).max(1)));
            let (column, width) = (
                pair(here.column + 1, cursor::cells(editor, here).1.0 + 1),
                pair(line.len(), cursor::cells(editor, end).0.0),
            );
            let characters = if all_characters == all_bytes {
                String::new()
            } else {
                format!("Char {characters} of {all_characters}; ")
            };
            let lines = format!("Line {} of {}", here.line + 1, text.line_count());
            format!(
                "Col {column} of {width}; {lines}; Word {words} of {all_words}; {characters}Byte {bytes} of {all_bytes}"
            )
        }
    };
    message::list(editor, "", [report]);
    Ok(())
}

fn look_up_keyword(editor: &mut Editor, request: Request) -> Result<()> {
    let word = search::selected_or_word(editor)?;
    let (program, count) =
        (editor.option(opt::KEYWORDPRG), request.count.map(|count| format!("{count} ")).unwrap_or_default());
    let line = match &*program {
        "" | ":help" => format!("help {}", word.as_bstr()),
        _ if program.starts_with(':') => format!("{count}{} {}", &program[1..], crate::path::escape_for_command(&word)),
        _ => format!("tabnew | terminal {program} {count}{}", crate::path::escape_for_shell(&word, true)),
    };
    if word.is_empty() { Err(Error::Failed) } else { ex::run(editor, line) }
}
