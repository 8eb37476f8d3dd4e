//! The Normal commands that start typing, undo, or repeat a substitution.

use super::{Request, cursor, repeat};
use crate::{
    Editor, Result,
    edit::{self, undo},
    ex, fold, idle, insert, keys,
    mode::Typing,
    opt,
};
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
    "gs" => Normal(|editor, request| ex::run(editor, format!("sleep {}", request.times())));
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
    idle::start_typing(editor);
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
    idle::start_typing(editor);
    let entry = insert::open_line(editor, if is_below { insert::Opening::Below } else { insert::Opening::Above })?;
    insert::run(editor, insert::Entry { count: request.times(), repeats_line: true, ..entry }).map(drop)
}
