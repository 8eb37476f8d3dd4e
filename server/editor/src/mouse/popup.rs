//! A menu at the pointer or the cursor, from which the user picks an item with keys or the mouse.

use bstr::BString;

use crate::Editor;
use crate::input::{self, Key};
use crate::render::{self, Menu, MenuAnchor, MenuItems, Prompting};

/// The item under the pointer.
fn pointed_at(editor: &mut Editor) -> Option<usize> {
    let ((row, column), place) = (super::pointer(editor), editor.state::<render::Screen>().menu?);
    let is_inside = (place.row..place.row + place.height).contains(&row)
        && (place.column.saturating_sub(1)..place.column + place.width).contains(&column);
    is_inside.then(|| place.first + row - place.row)
}

/// Shows `labels`, of which empty ones are separators, and waits for a choice.
pub fn choose(editor: &mut Editor, labels: &[BString], at_pointer: bool) -> Option<usize> {
    render::refresh(editor);
    let (row, column) = if at_pointer { super::pointer(editor) } else { editor.state::<render::Screen>().cursor };
    let items = MenuItems::of_words(labels.iter());
    let mut menu = Menu { items, selected: None, anchor: MenuAnchor::Cell(row, column), typed: BString::default() };
    let (outer, is_item) = (editor.state::<Prompting>().menu.take(), |index: &usize| !labels[*index].is_empty());
    let chosen = loop {
        editor.state::<Prompting>().menu = Some(menu.clone());
        render::refresh(editor);
        let key = input::interactively(editor, input::read_raw_key).split().1;
        let (selected, pointed) = (menu.selected, pointed_at(editor));
        menu.selected = match key {
            Key::ENTER | Key::NEWLINE => break selected,
            Key::ESCAPE | Key::CTRL_C => break None,
            Key::Char('j') | Key::DOWN | Key::WHEEL_DOWN => {
                (selected.map_or(0, |index| index + 1)..labels.len()).find(is_item).or(selected)
            }
            Key::Char('k') | Key::UP | Key::WHEEL_UP => (0..selected.unwrap_or(0)).rfind(is_item).or(selected),
            Key::LEFT_MOUSE => break pointed.filter(is_item),
            Key::RIGHT_RELEASE if pointed.is_some() => break pointed.filter(is_item),
            Key::RIGHT_MOUSE => {
                editor.input.unread(key, input::Remap::Yes);
                break None;
            }
            Key::RIGHT_DRAG | Key::LEFT_DRAG | Key::MOUSE_MOVE => pointed.filter(is_item),
            _ => selected,
        };
    };
    editor.state::<Prompting>().menu = outer;
    chosen
}
