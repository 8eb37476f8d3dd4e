//! The Normal commands that start typing, undo, or tell about the text.

use super::{Request, cursor, repeat};
use crate::{
    Editor, Error, Result, digraph,
    edit::{self, undo},
    ex, fold, insert, keys, message,
    mode::Typing,
    opt, search,
};
use bstr::ByteSlice;
use nerve_text::character;

keys! {
    "i" "<Insert>" "a" "I" "gI" "A" "gi" "R" "gR" => Normal(start_typing);
    "o" "O" => Normal(open_line);
    "u" "<Undo>" => Normal(|editor, request| undo::undo(editor, request.times()));
    "<C-r>" => Normal(|editor, request| undo::redo(editor, request.times()));
    "U" => Normal(|editor, _| undo::undo_line(editor));
    "g-" => Normal(|editor, request| undo::go_by(editor, -(request.times() as i64)));
    "g+" => Normal(|editor, request| undo::go_by(editor, request.times() as i64));
    "&" => Normal(|editor, request| ex::run(editor, format!(".,.+{}s", request.times() - 1)));
    "g&" => Normal(|editor, _| ex::run(editor, "%s//~/&"));
    "ga" => Command(|editor, _| describe_character(editor));
    "g8" => Command(show_bytes);
    "g<C-g>" => Command(count_words);
    "gs" => Normal(|editor, request| ex::run(editor, format!("sleep {}", request.times())));
    "K" => Command(look_up_keyword);
    "<F1>" "<Help>" => Normal(|editor, _| ex::run(editor, "help"));
}

fn start_typing(editor: &mut Editor, request: Request) -> Result<()> {
    if &*editor.option(opt::BUFTYPE) == "terminal" {
        return ex::run(editor, "startinsert");
    }
    edit::check_modifiable(editor, editor.buffer_id())?;
    if matches!(request.keys, "i" | "a" | "R") {
        cursor::fill_gap(editor, usize::from(request.keys == "a"))?;
    }
    let (here, line) = (editor.cursor(), editor.cursor_line());
    editor.set_cursor(match request.keys {
        "a" => here.with_column(character::next(line, here.column)),
        "A" => here.with_column(line.len()),
        "I" => here.with_column(character::indent_length(line)),
        "gI" => here.with_column(0),
        "gi" => editor.buffer().marks.get('^').unwrap_or(here),
        _ => here,
    });
    let typing = match request.keys {
        "R" => Typing::Replace,
        "gR" => Typing::VirtualReplace,
        _ => Typing::Insert,
    };
    if request.keys == "gi" {
        editor.state::<super::dispatch::Progress>().keys = vec![crate::input::Key::Char('i')];
    }
    repeat::remember(editor, request, None);
    insert::run(editor, insert::Entry { typing, count: request.times(), ..Default::default() }).map(drop)
}

fn open_line(editor: &mut Editor, request: Request) -> Result<()> {
    let (line, is_below) = (editor.cursor().line, request.keys == "o");
    undo::touch(editor)?;
    if let Some((first, last)) = fold::closed_at(editor, editor.window_id(), line) {
        editor.set_cursor(crate::Position::line_start(if is_below { last } else { first }));
    }
    repeat::remember(editor, request, None);
    let entry = insert::open_line(editor, if is_below { insert::Opening::Below } else { insert::Opening::Above })?;
    insert::run(editor, insert::Entry { count: request.times(), repeats_line: true, ..entry }).map(drop)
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

fn show_bytes(editor: &mut Editor, _: Request) -> Result<()> {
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
    let [all_words, _, all_bytes] = tally(&text.to_vec());
    let report = match super::region(editor) {
        Some(region) => {
            let [words, _, bytes] = tally(&region.copy(editor).to_text());
            format!(
                "Selected {} of {} Lines; {words} of {all_words} Words; {bytes} of {all_bytes} Bytes",
                region.lines().len(),
                text.line_count()
            )
        }
        None => {
            let [words, _, bytes] = tally(&text.bytes(0..text.byte_of(here) + 1));
            let (column, length) = (cursor::cells(editor, here).0.0 + 1, editor.cursor_line().len());
            format!(
                "Col {column} of {length}; Line {} of {}; Word {words} of {all_words}; Byte {bytes} of {all_bytes}",
                here.line + 1,
                text.line_count()
            )
        }
    };
    message::show(editor, report);
    Ok(())
}

fn look_up_keyword(editor: &mut Editor, request: Request) -> Result<()> {
    let word = search::selected_or_word(editor)?;
    let (program, count) =
        (editor.option(opt::KEYWORDPRG), request.count.map(|count| format!("{count} ")).unwrap_or_default());
    let line = match &*program {
        "" | ":help" => format!("help {}", word.as_bstr()),
        _ if program.starts_with(':') => format!("{program} {count}{}", crate::path::escape_for_command(&word)),
        _ => format!("tabnew | terminal {program} {count}{}", crate::path::escape_for_shell(&word, true)),
    };
    if word.is_empty() { Err(Error::Failed) } else { ex::run(editor, line) }
}
