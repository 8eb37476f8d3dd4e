//! The events for what a UI draws itself: messages, the command line, the popup menu and the tab line.

use std::rc::Rc;

use bstr::BString;
use nerve_protocol::Wire;

use super::{Extension, is_external, send_named};
use crate::highlight::Chunk;
use crate::render::{self, CommandLine, Menu, MenuAnchor, MenuItems, Prompting};
use crate::{Editor, view};

/// The items, the selected one, and the place.
type ShownMenu = (Rc<MenuItems>, Option<usize>, Vec<Wire>);

/// What UIs were last told.
#[derive(Default)]
struct Shown {
    command_line: Option<CommandLine>,
    /// How many lines of a block that is being typed.
    block: usize,
    /// The matches of `ext_wildmenu`, and the selected one.
    wildmenu: Option<(Rc<MenuItems>, Option<usize>)>,
    menu: Option<ShownMenu>,
    tabs: Vec<Wire>,
    /// 'showmode', 'showcmd' and the ruler.
    indicators: [Vec<Chunk>; 3],
    last_message: Vec<Chunk>,
    /// Whether messages show that the next one should clear.
    has_old_messages: bool,
    question: Option<Chunk>,
}

fn content(editor: &Editor, chunks: &[Chunk]) -> Wire {
    let palette = editor.highlights.palette(0);
    let piece = |chunk: &Chunk| {
        Wire::Array(vec![palette.stack(&chunk.groups).into(), chunk.text.clone().into(), chunk.groups.top().0.into()])
    };
    Wire::Array(chunks.iter().filter(|chunk| !chunk.text.is_empty()).map(piece).collect())
}

pub fn show_message(editor: &mut Editor, kind: &str, chunks: &[Chunk], continues: bool, is_remembered: bool) {
    let shown = editor.state::<Shown>();
    if !continues {
        shown.last_message.clear();
    }
    shown.last_message.extend_from_slice(chunks);
    let whole = shown.last_message.clone();
    if std::mem::take(&mut shown.has_old_messages) {
        send_named(editor, "msg_clear", Vec::new());
    }
    send_named(editor, "msg_show", vec![kind.into(), content(editor, &whole), continues.into(), is_remembered.into()]);
}

pub fn show_history(editor: &mut Editor, entries: &[(&str, Vec<Chunk>)]) {
    let entries =
        entries.iter().map(|(kind, chunks)| Wire::Array(vec![(*kind).into(), content(editor, chunks)])).collect();
    send_named(editor, "msg_history_show", vec![Wire::Array(entries)]);
}

pub fn clear_history(editor: &mut Editor) {
    if is_external(editor, Extension::Messages) {
        send_named(editor, "msg_history_clear", Vec::new());
    }
}

/// Shows the question of a dialog as a command line's prompt; an empty one hides it.
pub fn show_question(editor: &mut Editor, question: Chunk) {
    let shown = editor.state::<Shown>();
    shown.has_old_messages |= question.text.is_empty();
    shown.question = Some(question).filter(|question| !question.text.is_empty());
}

/// Sends the text of 'showmode', 'showcmd' and the ruler, where it changed.
fn show_indicators(editor: &mut Editor, indicators: [Vec<Chunk>; 3]) {
    let old = std::mem::replace(&mut editor.state::<Shown>().indicators, indicators.clone());
    for ((name, new), old) in ["msg_showmode", "msg_showcmd", "msg_ruler"].into_iter().zip(indicators).zip(old) {
        if new != old && new.iter().chain(&old).any(|chunk| !chunk.text.is_empty()) {
            send_named(editor, name, vec![content(editor, &new)]);
        }
    }
}

/// Text as the events of the command line have it: pairs of a style and a string.
fn styled(editor: &Editor, chunks: &[Chunk]) -> Wire {
    let palette = editor.highlights.palette(0);
    let piece = |chunk: &Chunk| Wire::Array(vec![palette.stack(&chunk.groups).into(), chunk.text.clone().into()]);
    Wire::Array(chunks.iter().map(piece).collect())
}

fn update_block(editor: &mut Editor, shown: &mut Shown, block: &[BString]) {
    let known = std::mem::replace(&mut shown.block, block.len());
    let mut new: Vec<_> = block.iter().skip(known).map(|line| styled(editor, &[Chunk::plain(line.clone())])).collect();
    if block.len() < known {
        send_named(editor, "cmdline_block_hide", Vec::new());
    } else if known == 0 && !new.is_empty() {
        send_named(editor, "cmdline_block_show", vec![Wire::Array(std::mem::take(&mut new))]);
    }
    new.into_iter().for_each(|line| send_named(editor, "cmdline_block_append", vec![line]));
}

fn show_command_line(editor: &mut Editor, line: &CommandLine) {
    let prompt: Vec<u8> = line.prompt.iter().flat_map(|chunk| chunk.text.iter().copied()).collect();
    let arguments = vec![
        styled(editor, &line.chunks()),
        line.cursor.into(),
        line.first.map(String::from).unwrap_or_default().into(),
        prompt[..].into(),
        line.indent.into(),
        line.level.into(),
        line.prompt.first().map_or(0, |chunk| chunk.groups.top().0).into(),
    ];
    send_named(editor, "cmdline_show", arguments);
}

fn update_command_line(editor: &mut Editor, shown: &mut Shown) {
    let asked = |question: &Chunk| CommandLine { prompt: vec![question.clone()], level: 1, ..CommandLine::default() };
    let Prompting { command_line, was_cancelled, .. } = editor.state::<Prompting>();
    let (new, was_cancelled) = (shown.question.as_ref().map(asked).or_else(|| command_line.clone()), *was_cancelled);
    let old = std::mem::replace(&mut shown.command_line, new.clone());
    let level = |line: &Option<CommandLine>| line.as_ref().map_or(0, |line| line.level);
    if level(&new) < level(&old) {
        send_named(editor, "cmdline_hide", vec![level(&old).into(), was_cancelled.into()]);
    }
    // Between two lines of a block there is none, for a moment.
    if new.is_some() || editor.mode != crate::mode::Mode::CommandLine {
        update_block(editor, shown, new.as_ref().map_or(&[], |line| &line.block));
    }
    let Some(new) = new else { return };
    let alike = |old: &CommandLine| CommandLine { cursor: new.cursor, special: new.special, ..old.clone() } == new;
    match old.as_ref().filter(|old| alike(old) && (old.special.is_none() || new.special.is_some())) {
        Some(old) if old.cursor != new.cursor => {
            send_named(editor, "cmdline_pos", vec![new.cursor.into(), new.level.into()])
        }
        Some(_) => {}
        None => {
            show_command_line(editor, &new);
            shown.has_old_messages |= new.first.is_some();
        }
    }
    if let Some(special) = new.special.filter(|_| old.is_none_or(|old| old != new)) {
        send_named(editor, "cmdline_special_char", vec![special.to_string().into(), true.into(), new.level.into()]);
    }
}

fn update_menu(editor: &mut Editor, shown: &mut Shown) {
    let menu = editor.states.get::<Prompting>().and_then(|prompting| prompting.menu.as_ref());
    let Some(menu) = menu.filter(|menu| !is_wildmenu(editor, menu)) else {
        if shown.menu.take().is_some() {
            send_named(editor, "popupmenu_hide", Vec::new());
        }
        return;
    };
    let (row, column, grid) = match menu.anchor {
        MenuAnchor::CommandLine(column) if is_external(editor, Extension::CommandLine) => (0, column, -1),
        MenuAnchor::CommandLine(column) => (crate::window::screen_size(editor).1 - 1, column + 1, 1),
        MenuAnchor::Cell(row, column) => (row, column, 1),
        MenuAnchor::Text(position) => view::screen_position(editor, editor.window_id(), position)
            .map_or((0, 0, 1), |place| (place.row, place.first, 1)),
    };
    let (items, selected, place) = (menu.items.clone(), menu.selected, vec![row.into(), column.into(), grid.into()]);
    let index = Wire::Int(selected.map_or(-1, |index| index as i64));
    match shown.menu.replace((items.clone(), selected, place.clone())) {
        Some((old, old_selected, old_place)) if old == items && old_place == place => {
            if old_selected != selected {
                send_named(editor, "popupmenu_select", vec![index]);
            }
        }
        _ => {
            let item = |item: std::borrow::Cow<crate::completion::Item>| {
                let [word, kind, extra] = item.columns();
                Wire::Array([word, kind, extra, &item.info].map(|text| Wire::String(text.into())).into())
            };
            send_named(
                editor,
                "popupmenu_show",
                [vec![Wire::Array(items.from(0).map(item).collect()), index], place].concat(),
            );
        }
    }
}

/// Whether a menu goes to UIs as the events of `ext_wildmenu`.
pub fn is_wildmenu(editor: &Editor, menu: &Menu) -> bool {
    matches!(menu.anchor, MenuAnchor::CommandLine(_)) && is_external(editor, Extension::WildMenu)
}

fn update_wildmenu(editor: &mut Editor, shown: &mut Shown) {
    let menu = editor.states.get::<Prompting>().and_then(|prompting| prompting.menu.as_ref());
    let now = menu.filter(|menu| is_wildmenu(editor, menu)).map(|menu| (menu.items.clone(), menu.selected));
    let before = std::mem::replace(&mut shown.wildmenu, now.clone());
    match &now {
        _ if before == now => {}
        None => send_named(editor, "wildmenu_hide", Vec::new()),
        Some((items, selected)) => {
            if before.is_none_or(|(old, _)| old != *items) {
                let words = items.from(0).map(|item| Wire::String(item.word.clone())).collect();
                send_named(editor, "wildmenu_show", vec![Wire::Array(words)]);
            }
            send_named(editor, "wildmenu_select", vec![Wire::Int(selected.map_or(-1, |index| index as i64))]);
        }
    }
}

fn update_tabs(editor: &mut Editor, shown: &mut Shown) {
    let name = |buffer| Wire::from(editor.buffers.get(buffer).map(crate::Buffer::title).unwrap_or_default());
    let tabs = editor.windows.tabs().iter().filter_map(|tab| {
        Some(Wire::map([
            ("tab", Wire::Tabpage(tab.id.0.into())),
            ("name", name(editor.windows.get(tab.current)?.buffer)),
        ]))
    });
    let listed = editor.buffers.iter().filter(|buffer| buffer.is_listed());
    let buffers =
        listed.map(|buffer| Wire::map([("buffer", Wire::Buffer(buffer.id.0.into())), ("name", name(buffer.id))]));
    let arguments = vec![
        Wire::Tabpage(editor.window().tab.0.into()),
        Wire::Array(tabs.collect()),
        Wire::Buffer(editor.buffer_id().0.into()),
        Wire::Array(buffers.collect()),
    ];
    if shown.tabs != arguments {
        shown.tabs.clone_from(&arguments);
        send_named(editor, "tabline_update", arguments);
    }
}

/// Queues the events for what changed in the parts that UIs have taken over.
pub fn update(editor: &mut Editor) {
    type Part = (Extension, fn(&mut Editor, &mut Shown));
    const PARTS: [Part; 4] = [
        (Extension::WildMenu, update_wildmenu),
        (Extension::CommandLine, update_command_line),
        (Extension::PopupMenu, update_menu),
        (Extension::Tabline, update_tabs),
    ];
    for (extension, update) in PARTS {
        if is_external(editor, extension) {
            let mut shown = std::mem::take(editor.state::<Shown>());
            update(editor, &mut shown);
            editor.states.insert(shown);
        }
    }
    if is_external(editor, Extension::Messages) {
        let indicators = render::indicators(editor);
        show_indicators(editor, indicators);
    }
}
