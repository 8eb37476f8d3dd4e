//! Messages to the user.

use crate::Editor;

/// Shows a message and keeps it in the history.
pub fn show(editor: &mut Editor, text: impl AsRef<str>) {
    if !editor.modifiers.is_silent {
        eprintln!("{}", text.as_ref());
    }
}

pub fn warn(editor: &mut Editor, text: impl AsRef<str>) {
    show(editor, text);
}

/// Only shows it; [`Editor::report`] is the way to raise an error.
pub fn error(_editor: &mut Editor, text: impl AsRef<str>) {
    eprintln!("{}", text.as_ref());
}

/// Shows the output of a listing command, which the history does not keep. An empty `title` is left out.
pub fn list(editor: &mut Editor, title: &str, lines: impl IntoIterator<Item = String>) {
    for line in (!title.is_empty()).then(|| title.to_owned()).into_iter().chain(lines) {
        show(editor, line);
    }
}
