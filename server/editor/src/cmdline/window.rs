//! The command-line window: a history as a buffer, in which Enter runs a line.

use super::{End, history, line};
use crate::{
    Editor, Error, Event, Position, Result, Rope, WindowId, bail, buffer, edit, event, ex,
    input::Key,
    message,
    mode::{self, Mode},
    normal, opt, window,
};

#[derive(Clone, Copy)]
struct Open {
    kind: char,
    window: WindowId,
    /// The key with which it is being left.
    left_with: Option<Key>,
}

/// `getcmdwintype()`
pub fn kind(editor: &Editor) -> Option<char> {
    editor.states.get::<Open>().map(|open| open.kind)
}

/// The kind of line that is edited in `window`, if that is the command-line window.
pub fn kind_in(editor: &Editor, window: WindowId) -> Option<char> {
    editor.states.get::<Open>().filter(|open| open.window == window).map(|open| open.kind)
}

/// `q:`, `q/` and `q?`
pub(crate) fn open_and_run(editor: &mut Editor, kind: char) -> Result<()> {
    editor.input.stuff(&[Key::Char(kind)]);
    editor.states.insert(Requested);
    Ok(())
}

/// Present from `q:` until its command line has started.
struct Requested;

/// Whether the line that has just started is to be edited in the window.
pub(super) fn is_requested(editor: &mut Editor) -> bool {
    editor.states.remove::<Requested>().is_some()
}

/// Whether `key`, as a command of Normal or Insert mode, leaves the window: Enter and CTRL-C do.
pub(crate) fn is_left_by(editor: &mut Editor, key: Key) -> bool {
    let current = editor.window_id();
    let open = matches!(key, Key::ENTER | Key::CTRL_C).then(|| editor.states.get_mut::<Open>()).flatten();
    open.filter(|open| open.window == current).map(|open| open.left_with = Some(key)).is_some()
}

fn open(editor: &mut Editor, kind: char, text: &[u8], column: usize) -> Result<WindowId> {
    let lines = bstr::join("\n", history::entries(editor, kind).iter().map(|entry| &entry.text[..]).chain([text]));
    let at_bottom =
        ex::Modifiers { placement: Some(ex::Placement::BottomRight), keep_alternate: true, ..Default::default() };
    let (id, height) = (buffer::add(editor, b"", false), editor.size_option(opt::CMDWINHEIGHT));
    ex::with_modifiers(editor, at_bottom, |editor| {
        window::open(editor, Some(height)).and_then(|_| buffer::show(editor, id))
    })?;
    edit::reset(editor, id, Some(Rope::from_bytes(&[&lines[..], b"\n"].concat())));
    editor.set_cursor(Position::new(usize::MAX, column));
    ex::run(editor, "setlocal buftype=nofile bufhidden=wipe nofoldenable noscrollbind nocursorbind")?;
    if kind == ':' && editor.option(opt::WILDCHAR) == i64::from(b'\t') {
        ex::run(editor, "inoremap <buffer> <Tab> <C-X><C-V>")?;
        ex::run(editor, "nnoremap <buffer> <Tab> a<C-X><C-V>")?;
    }
    if kind == ':' {
        ex::run(editor, "setlocal filetype=vim")?;
    }
    editor.window_mut().options.local.store(opt::WINFIXBUF, true);
    Ok(editor.window_id())
}

/// Edits the line in the window. Gives none if it goes on being edited on the command line.
pub(super) fn edit_line(editor: &mut Editor) -> Result<Option<End>> {
    if kind(editor).is_some() {
        bail!("E1292: Command-line window is already open");
    }
    let (kind, text, column) = line(editor).map(|line| (line.prompt.kind, line.text.clone(), line.cursor))?;
    let (origin, sizes) = (editor.window_id(), editor.windows.current_tab().root.clone());
    let own = open(editor, kind, &text, column)?;
    let shown = super::current(editor).map(|line| super::appearance(editor, line)).ok_or(Error::Failed)?;
    message::keep_command_line(editor, shown);
    let waiting = std::mem::take(&mut editor.state::<super::Lines>().0);
    super::publish(editor);
    editor.states.insert(Open { kind, window: own, left_with: None });
    mode::set(editor, Mode::Normal);
    event::fire_with(editor, Event::CmdwinEnter, event::Details::named(editor, kind.to_string()));
    let left_with = |editor: &Editor| editor.states.get::<Open>().and_then(|open| open.left_with);
    while editor.windows.get(own).is_some() && left_with(editor).is_none() && !editor.input.ran_out {
        normal::run_command(editor);
    }
    event::fire_with(editor, Event::CmdwinLeave, event::Details::named(editor, kind.to_string()));
    let key = left_with(editor);
    editor.states.remove::<Open>();
    let chosen = editor.windows.get(own).and_then(|own| {
        Some((editor.buffers.get(own.buffer)?.text().line(own.cursor.line).to_vec(), own.cursor.column))
    });
    (editor.state::<super::Lines>().0, editor.mode) = (waiting, Mode::CommandLine);
    if let Some((text, column)) = chosen {
        let is_at_end = nerve_text::character::next(&text, column) == text.len();
        line(editor)?.set(&text, if is_at_end { text.len() } else { column });
        window::close(editor, own, true)?;
    }
    if editor.windows.get(origin).is_some() {
        window::enter(editor, origin)?;
    }
    window::restore_sizes(editor, sizes);
    Ok(match key {
        Some(Key::ENTER) => Some(End::Accepted),
        Some(_) => None,
        None => Some(End::Cancelled),
    })
}
