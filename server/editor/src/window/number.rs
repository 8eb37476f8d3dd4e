//! Windows and tab pages as the arguments of builtins name them.

use crate::{Editor, TabId, WindowId};

/// The tab page with a number; for 0 or none, the current one.
pub fn find_tab(editor: &Editor, number: Option<i64>) -> Option<TabId> {
    match number.unwrap_or(0) {
        0 => Some(editor.windows.current_tab().id),
        number => editor.windows.tab_ids().get(usize::try_from(number.checked_sub(1)?).ok()?).copied(),
    }
}

/// The window with an id, or with a number in a tab page; for 0, that tab page's current one.
pub fn find_in_tab(editor: &Editor, tab: Option<i64>, number: i64) -> Option<WindowId> {
    let in_tab = editor.windows.tab(find_tab(editor, tab)?)?;
    match number {
        0 => Some(in_tab.current),
        1000.. => editor.windows.get(WindowId(u32::try_from(number).ok()?)).map(|window| window.id),
        _ => editor.windows.in_tab(in_tab.id).get(usize::try_from(number.checked_sub(1)?).ok()?).copied(),
    }
}

/// The window with an id, or with a number in the current tab page.
pub fn find(editor: &Editor, number: i64) -> Option<WindowId> {
    find_in_tab(editor, None, number)
}
