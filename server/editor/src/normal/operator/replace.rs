//! `r` and `gr`.

use crate::{
    Editor, Edits, Error, Position, Result, edit,
    input::{self, Key, ctrl},
    insert, keys,
    mode::{Shape, Typing},
    normal::{
        Region, Request, cursor, read_character,
        region::{Cut, spaces},
        repeat,
    },
    opt,
};
use nerve_text::character;

keys! {
    "r" => Normal(replace_characters);
    "gr" => Normal(replace_cells);
    "r" => VisualOperator(replace_selection);
}

/// The character that was typed after `r`, and whether CTRL-V came before it.
#[derive(Clone, Default)]
struct Replacement(Vec<u8>, bool);

pub(super) fn read_replacement(editor: &mut Editor) -> Result<()> {
    let typed = read_character(editor)?;
    *editor.state() = match typed[..] {
        [0x16 | 0x11] => {
            let literal = insert::read_literal(editor);
            editor.state::<crate::normal::dispatch::Progress>().keys.extend(input::keys_of_text(&literal));
            Replacement(literal, true)
        }
        _ => Replacement(typed, false),
    };
    Ok(())
}

/// Types `keys` in a mode of its own, of which `.` learns nothing.
fn type_briefly(editor: &mut Editor, typing: Typing, keys: &[Key]) -> Result<()> {
    editor.input.stuff(&[keys, &[Key::ESCAPE]].concat());
    input::preserving_repeat(editor, |editor| insert::run(editor, insert::Entry { typing, ..Default::default() }))
        .map(drop)
}

fn replace_characters(editor: &mut Editor, request: Request) -> Result<()> {
    read_replacement(editor)?;
    cursor::fill_gap(editor, request.times())?;
    let (Replacement(new, is_literal), start) = (editor.state::<Replacement>().clone(), editor.cursor());
    let (last, cluster) =
        character::iter(&editor.cursor_line()[start.column..]).nth(request.times() - 1).ok_or(Error::Failed)?;
    let end = start.with_column(start.column + last + cluster.len());
    repeat::remember(editor, request, None);
    match new[..] {
        [b'\r' | b'\n'] if !is_literal => {
            edit::replace(editor, start, end, b"")?;
            editor.set_cursor(start);
            return type_briefly(editor, Typing::Insert, &[Key::ENTER]);
        }
        [b'\t'] if !is_literal && editor.option(opt::EXPANDTAB) => {
            return type_briefly(editor, Typing::Replace, &[Key::TAB].repeat(request.times()));
        }
        [copy @ (0x05 | 0x19)] if !is_literal => {
            return type_briefly(editor, Typing::Replace, &[Key::Char(copy as char)].repeat(request.times()));
        }
        _ => {}
    }
    let new = if new == b"\n" { vec![0] } else { new };
    edit::replace(editor, start, end, &new.repeat(request.times()))?;
    let last = start.with_column(start.column + new.len() * (request.times() - 1));
    editor.buffer_mut().marks.set_changed(start, last);
    crate::mark::note_changed_at(editor, last);
    editor.set_cursor(last);
    Ok(())
}

fn replace_cells(editor: &mut Editor, request: Request) -> Result<()> {
    let keys: Vec<_> = input::keys_of_text(&read_character(editor)?).collect();
    let quote = matches!(keys[..], [Key::Char(..' ')]).then_some(ctrl('v'));
    repeat::remember(editor, request, None);
    type_briefly(
        editor,
        Typing::VirtualReplace,
        &quote.into_iter().chain(keys).collect::<Vec<_>>().repeat(request.times()),
    )
}

fn replace_selection(editor: &mut Editor, region: &Region, _: Request) -> Result<()> {
    let Replacement(new, is_literal) = editor.state::<Replacement>().clone();
    let breaks_lines = matches!(new[..], [b'\r' | b'\n']) && !is_literal && region.shape == Shape::Block;
    let new = if new == b"\n" { vec![0] } else { new };
    let fills_gaps = editor.option(opt::VIRTUALEDIT).contains("block") || cursor::is_virtual(editor);
    let (mut edits, tabs) = (Edits::new(), editor.buffer().tabs());
    for (line, text) in region.lines().zip(editor.text().lines(region.lines())) {
        let (columns, replaced) = if region.shape == Shape::Block {
            let cut = Cut::new(text, region.cells, tabs);
            let end = cut.short_width.filter(|_| !fills_gaps || region.is_ragged).unwrap_or(region.cells.1.0 + 1);
            let (cells, width) = (
                end.saturating_sub(region.cells.0.0),
                if new.is_ascii() { 1 } else { character::width(&new).clamp(1, 2) },
            );
            let before = cut.outside.0 + cut.short_width.map_or(0, |short| region.cells.0.0.saturating_sub(short));
            let middle = if breaks_lines {
                b"\n".to_vec()
            } else {
                [new.repeat(cells / width), spaces(cells % width + cut.outside.1)].concat()
            };
            (cut.touched, if cells > 0 { [spaces(before), middle].concat() } else { Vec::new() })
        } else {
            let columns = region.columns(line, text, tabs);
            (columns.clone(), new.repeat(character::count(&text[columns])))
        };
        if !replaced.is_empty() {
            edits.push(Position::new(line, columns.start), Position::new(line, columns.end), &replaced);
        }
    }
    edit::undo::touch(editor)?;
    edit::apply(editor, editor.buffer_id(), edits)?;
    super::mark_region(editor, region);
    crate::mark::note_changed_at(
        editor,
        if region.shape == Shape::Lines { region.start.with_column(0) } else { region.start },
    );
    editor.set_cursor(if region.shape == Shape::Lines { region.start.with_column(0) } else { region.start });
    Ok(())
}
