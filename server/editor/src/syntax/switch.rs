//! `:syntax on` and `off`: loading a buffer's syntax file when its 'filetype' or 'syntax' is set.

use crate::{
    Editor, Event, Function, Result, Value,
    event::{self, Action, Definition, Pattern},
    opt, option, runtime, window,
};

const GROUP: &[u8] = b"syntaxset";

/// Whether the user has chosen, so that start-up leaves the choice alone.
#[derive(Default)]
struct Chosen(bool);

/// The start-up step.
pub fn enable_unless_disabled(editor: &mut Editor) -> Result<()> {
    if editor.state::<Chosen>().0 { Ok(()) } else { set(editor, "enable") }
}

fn listen(editor: &mut Editor, event: Event, handle: fn(&mut Editor) -> Result<()>) -> Result<()> {
    let action = Action::Function(Function::native(move |editor, _| handle(editor).map(|()| Value::Nil)));
    let definition = Definition { action, description: None, is_once: false, is_nested: false };
    let (group, all) = (editor.autocommands.add_group(GROUP), Pattern::parse(editor, b"*")?);
    editor.autocommands.add(&[event], &[all], group, definition, Default::default());
    Ok(())
}

pub(super) fn set(editor: &mut Editor, how: &str) -> Result<()> {
    editor.state::<Chosen>().0 = true;
    let group = editor.autocommands.add_group(GROUP);
    editor.autocommands.remove(|command| command.group == group);
    editor.globals.remove("syntax_on");
    if how != "off" {
        editor.globals.set("syntax_on", 1);
        listen(editor, Event::Syntax, load)?;
    }
    let update: fn(&mut Editor) -> Result<()> = match how {
        "manual" => return Ok(()),
        "off" => |editor| {
            super::command::clear_all(editor);
            Ok(())
        },
        _ => listen(editor, Event::FileType, follow_filetype).map(|()| follow_filetype)?,
    };
    let typed = editor.buffers.iter().filter(|buffer| buffer.is_loaded && !buffer.option(opt::FILETYPE).is_empty());
    typed
        .map(|buffer| buffer.id)
        .collect::<Vec<_>>()
        .into_iter()
        .try_for_each(|buffer| window::with_buffer(editor, buffer, update))
}

fn follow_filetype(editor: &mut Editor) -> Result<()> {
    if editor.buffer().variables.contains("ts_highlight") {
        return Ok(());
    }
    option::set_local(editor, opt::SYNTAX, editor.option(opt::FILETYPE))
}

fn load(editor: &mut Editor) -> Result<()> {
    let name = event::current(editor).map(|(_, details)| details.matched.to_string()).unwrap_or_default();
    super::command::clear_all(editor);
    let name = if name == "ON" { editor.option(opt::FILETYPE).to_string() } else { name };
    for part in name.split('.').filter(|part| !part.is_empty() && *part != "OFF") {
        runtime::source(editor, &format!("syntax/{part}.{{vim,lua}} syntax/{part}/*.{{vim,lua}}"), true)?;
    }
    Ok(())
}
