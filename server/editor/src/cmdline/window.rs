//! The command-line window: a history as a buffer, in which Enter runs a line.

use super::{End, history, line};
use crate::{
    Editor, Error, Event, Function, Position, Result, Rope, Value, bail, buffer, edit, event, ex,
    input::{self, Key, mapping},
    mode::{self, Mode},
    normal, opt, window,
};

/// The kind of the open window, and how it was left.
#[derive(Default)]
struct Open(Option<(char, Option<End>)>);

/// `getcmdwintype()`
pub fn kind(editor: &Editor) -> Option<char> {
    Some(editor.states.get::<Open>()?.0?.0)
}

/// `q:`, `q/` and `q?`
pub(crate) fn open_and_run(editor: &mut Editor, kind: char) -> Result<()> {
    let opens = input::notation::parse(editor.option(opt::CEDIT).as_bytes()).pop().ok_or(Error::Failed)?;
    editor.input.stuff(&[Key::Char(kind), opens]);
    Ok(())
}

fn bind(editor: &mut Editor, keys: &str, end: End) -> Result<()> {
    let leave = Function::native(move |editor, _| {
        editor.state::<Open>().0.iter_mut().for_each(|open| open.1 = Some(end));
        ex::run(editor, "stopinsert").map(|()| Value::Nil)
    });
    let mapping = mapping::Mapping::new(editor, mapping::Modes::NORMAL | mapping::Modes::INSERT, keys.as_bytes(), b"");
    mapping::add(editor, mapping::Mapping { callback: Some(leave), buffer: Some(editor.buffer_id()), ..mapping }, false)
}

pub(super) fn edit_line(editor: &mut Editor) -> Result<End> {
    if kind(editor).is_some() {
        bail!("E1292: Command-line window is already open");
    }
    let (kind, text, column) = line(editor).map(|line| (line.prompt.kind, line.text.clone(), line.cursor))?;
    let lines = bstr::join("\n", history::entries(editor, kind).iter().map(|entry| &entry.text).chain([&text]));
    let (origin, height) = (editor.window_id(), editor.size_option(opt::CMDWINHEIGHT));
    let at_bottom =
        ex::Modifiers { placement: Some(ex::Placement::BottomRight), keep_alternate: true, ..Default::default() };
    let id = buffer::add(editor, b"", false);
    ex::with_modifiers(editor, at_bottom, |editor| {
        window::open(editor, Some(height)).and_then(|_| buffer::show(editor, id))
    })?;
    let own = editor.window_id();
    edit::reset(editor, id, Some(Rope::from_bytes(&[&lines[..], b"\n"].concat())));
    editor.set_cursor(Position::new(usize::MAX, column));
    ex::run(editor, "setlocal buftype=nofile bufhidden=wipe winfixbuf")?;
    bind(editor, "<CR>", End::Accepted)?;
    bind(editor, "<C-c>", End::Cancelled)?;
    let waiting = std::mem::take(&mut editor.state::<super::Lines>().0);
    super::publish(editor);
    editor.state::<Open>().0 = Some((kind, None));
    editor.state::<window::CommandWindow>().0 = Some(own);
    mode::set(editor, Mode::Normal);
    event::fire_with(editor, Event::CmdwinEnter, event::Details::named(editor, kind.to_string()));
    let is_open = |editor: &mut Editor| {
        editor.windows.get(own).is_some() && editor.state::<Open>().0.is_some_and(|open| open.1.is_none())
    };
    while is_open(editor) && !editor.input.ran_out {
        normal::run_command(editor);
    }
    event::fire_with(editor, Event::CmdwinLeave, event::Details::named(editor, kind.to_string()));
    editor.state::<window::CommandWindow>().0 = None;
    let end = editor.state::<Open>().0.take().and_then(|open| open.1).unwrap_or(End::Cancelled);
    let chosen =
        editor.windows.get(own).and_then(|own| Some(editor.buffers.get(id)?.text().line(own.cursor.line).to_vec()));
    (editor.state::<super::Lines>().0, editor.mode) = (waiting, Mode::CommandLine);
    if let Some(chosen) = chosen {
        line(editor)?.set(&chosen, chosen.len());
        window::close(editor, own, true)?;
    }
    if editor.windows.get(origin).is_some() {
        window::enter(editor, origin)?;
    }
    Ok(end)
}
