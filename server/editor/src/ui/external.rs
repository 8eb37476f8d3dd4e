//! The events for what a UI draws itself: messages, the command line, the popup menu and the tab line.

use std::rc::Rc;

use nerve_protocol::Wire;

use super::{Extension, is_external, send_named};
use crate::highlight::Chunk;
use crate::render::{self, CommandLine, MenuAnchor, MenuItem, Prompting};
use crate::{Editor, view};

/// The items, the selected one, and the place.
type ShownMenu = (Rc<[MenuItem]>, Option<usize>, Vec<Wire>);

/// What UIs were last told.
#[derive(Default)]
struct Shown {
    command_line: Option<CommandLine>,
    menu: Option<ShownMenu>,
    tabs: Vec<Wire>,
    /// 'showmode', 'showcmd' and the ruler.
    indicators: [Vec<Chunk>; 3],
    last_message: Vec<Chunk>,
    /// Whether messages show that the next one should clear.
    has_old_messages: bool,
    question: Option<String>,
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

/// Shows the question of a dialog as a command line's prompt; an empty one hides it.
pub fn show_question(editor: &mut Editor, text: &str) {
    editor.state::<Shown>().question = (!text.is_empty()).then(|| text.into());
}

/// Sends the text of 'showmode', 'showcmd' and the ruler, where it changed.
fn show_indicators(editor: &mut Editor, indicators: [Vec<Chunk>; 3]) {
    let old = std::mem::replace(&mut editor.state::<Shown>().indicators, indicators.clone());
    for ((name, new), old) in ["msg_showmode", "msg_showcmd", "msg_ruler"].into_iter().zip(indicators).zip(old) {
        if new != old {
            send_named(editor, name, vec![content(editor, &new)]);
        }
    }
}

fn update_command_line(editor: &mut Editor, shown: &mut Shown) {
    let asked = shown
        .question
        .as_ref()
        .map(|question| CommandLine { prompt: vec![Chunk::plain(&**question)], ..CommandLine::default() });
    let line = asked.or_else(|| editor.state::<Prompting>().command_line.clone());
    match (std::mem::replace(&mut shown.command_line, line.clone()), line) {
        (Some(_), None) => send_named(editor, "cmdline_hide", vec![1.into(), false.into()]),
        (Some(old), Some(new)) if (CommandLine { cursor: new.cursor, ..old.clone() }) == new => {
            if old.cursor != new.cursor {
                send_named(editor, "cmdline_pos", vec![new.cursor.into(), 1.into()]);
            }
        }
        (_, Some(new)) => {
            let prompt: Vec<u8> = new.prompt.iter().flat_map(|chunk| chunk.text.iter().copied()).collect();
            let (first, group) = (
                new.first.map(String::from).unwrap_or_default(),
                new.prompt.first().map_or(0, |chunk| chunk.groups.top().0),
            );
            let text = Wire::Array(vec![Wire::Array(vec![0.into(), new.text.into(), 0.into()])]);
            send_named(
                editor,
                "cmdline_show",
                vec![text, new.cursor.into(), first.into(), prompt[..].into(), 0.into(), 1.into(), group.into()],
            );
            if let Some(special) = new.special {
                send_named(editor, "cmdline_special_char", vec![special.to_string().into(), true.into(), 1.into()]);
            }
            shown.has_old_messages |= new.first.is_some();
        }
        (None, None) => {}
    }
}

fn update_menu(editor: &mut Editor, shown: &mut Shown) {
    let menu = editor.states.get::<Prompting>().and_then(|prompting| prompting.menu.as_ref());
    let Some(menu) = menu else {
        if shown.menu.take().is_some() {
            send_named(editor, "popupmenu_hide", Vec::new());
        }
        return;
    };
    let (row, column, grid) = match menu.anchor {
        MenuAnchor::CommandLine(column) if is_external(editor, Extension::CommandLine) => (0, column, -1),
        MenuAnchor::CommandLine(column) => (crate::window::screen_size(editor).1 - 1, column + 1, 1),
        MenuAnchor::Text(position) => view::screen_position(editor, editor.window_id(), position)
            .map_or((0, 0, 1), |place| (place.row, place.first, 1)),
    };
    let (items, selected, place) = (menu.items.clone(), menu.selected, vec![row.into(), column.into(), grid.into()]);
    let index = Wire::Int(selected.map_or(-1, |index| index as i64));
    match shown.menu.replace((items.clone(), selected, place.clone())) {
        Some((old, old_selected, old_place)) if Rc::ptr_eq(&old, &items) && old_place == place => {
            if old_selected != selected {
                send_named(editor, "popupmenu_select", vec![index]);
            }
        }
        _ => {
            let item = |item: &MenuItem| {
                Wire::Array([&item.word, &item.kind, &item.menu, &item.info].map(|text| text.clone().into()).into())
            };
            send_named(
                editor,
                "popupmenu_show",
                [vec![Wire::Array(items.iter().map(item).collect()), index], place].concat(),
            );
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
    const PARTS: [Part; 3] = [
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
