//! Editing a file: `:edit` and its kin.

use super::lifecycle;
use crate::{Editor, Result, bail, ex, ex::Command, ex_command, file, opt, path, window};

/// Edits the file `name` in the current window, with the `!`, `++options` and `+command` of `command`.
/// An empty name, or that of the current buffer, reads it again.
pub fn open(editor: &mut Editor, name: &[u8], command: &Command) -> Result<()> {
    editor.check_text_unlocked()?;
    let current = editor.buffer_id();
    let existing = super::find_by_name(editor, name);
    editor.set_vim_variable("cmdbang", i64::from(command.bang));
    if name.is_empty() || existing == Some(current) {
        if editor.buffer().name().is_empty() {
            bail!("E32: No file name");
        }
        if !command.bang {
            super::check_saved(editor, current, editor.option(opt::AUTOWRITEALL))?;
        }
        super::set_listed(editor, current, true);
        file::reload_current(editor, &command.file_options)?;
    } else {
        open_other(editor, name, command)?;
        if command.then.is_some() {
            editor.set_cursor(Default::default());
        }
    }
    command.then.as_ref().map_or(Ok(()), |then| ex::run(editor, then))
}

/// Goes to the file `name`, and leaves it as it is if it is the current buffer.
pub fn visit(editor: &mut Editor, name: &[u8], command: &Command) -> Result<()> {
    if super::find_by_name(editor, name) == Some(editor.buffer_id()) && editor.buffer().is_loaded {
        return command.then.as_ref().map_or(Ok(()), |then| ex::run(editor, then));
    }
    open(editor, name, command)
}

fn open_other(editor: &mut Editor, name: &[u8], command: &Command) -> Result<()> {
    let current = editor.buffer_id();
    if editor.option(opt::WINFIXBUF) && !command.bang {
        return Err(crate::window::fixed_buffer_error(editor));
    }
    // 'autowrite' is for the commands that go through files, and `:edit` is not one of them.
    let writes = editor.option(opt::AUTOWRITEALL)
        || (editor.option(opt::AUTOWRITE) && !matches!(command.name, "edit" | "enew" | "ex" | "view" | "visual"));
    if !command.bang && !super::is_kept(editor, editor.buffer()) && editor.windows.showing(current).count() == 1 {
        super::check_saved(editor, current, writes)?;
    }
    if !lifecycle::is_unused(editor) || super::find_by_name(editor, name).is_some() {
        let id = super::add(editor, name, true);
        return lifecycle::show_with(editor, id, &command.file_options, command.bang);
    }
    lifecycle::reuse(editor, name, &command.file_options)
}

/// Edits a file, or reads the current one again. `:view` makes it read-only.
#[ex_command("e[dit]", BANG | FILE | PLUS | BAR, complete = "file")]
#[ex_command("ex", BANG | FILE | PLUS | BAR, complete = "file")]
#[ex_command("vi[sual]", BANG | FILE | PLUS | BAR, complete = "file")]
#[ex_command("vie[w]", BANG | FILE | PLUS | BAR, complete = "file")]
fn edit(editor: &mut Editor, command: &Command) -> Result<()> {
    if ex::mode::is_active(editor) && command.name.starts_with('v') {
        ex::mode::leave(editor);
        if command.argument.is_empty() {
            return Ok(());
        }
    }
    open(editor, &command.argument, command)?;
    if command.name == "view" {
        editor.buffer_mut().options.store(opt::READONLY, true);
    }
    Ok(())
}

/// Edits a new buffer with no name.
#[ex_command("ene[w]", BANG | BAR)]
fn enew(editor: &mut Editor, command: &Command) -> Result<()> {
    editor.check_text_unlocked()?;
    open_other(editor, b"", command)
}

/// Edits a file found in 'path'; `:sfind` does so in a new window.
#[ex_command("fin[d]", RANGE | BANG | FILE | NEEDS_ARGUMENT | PLUS | BAR, address = Other, complete = "file_in_path")]
#[ex_command("sf[ind]", RANGE | BANG | FILE | NEEDS_ARGUMENT | PLUS | BAR, address = Other, complete = "file_in_path")]
fn find(editor: &mut Editor, command: &Command) -> Result<()> {
    let found = match path::ask_find_function(editor, &command.argument, false)? {
        Some(found) => found,
        None => path::find_in_path(editor, &command.argument, &editor.option(opt::PATH), path::Wanted::Either),
    };
    let Some(name) = found.get(command.range.last.saturating_sub(1)) else {
        let code = if found.is_empty() { "E345: Can't find file" } else { "E347: No more file" };
        bail!("{code} \"{}\" in path", command.argument)
    };
    if command.name == "sfind" {
        window::open(editor, None)?;
    }
    visit(editor, name, command)
}

/// Goes to a window that shows the file, or else edits it.
#[ex_command("dr[op]", BANG | FILES | NEEDS_ARGUMENT | PLUS | BAR, complete = "file")]
fn drop(editor: &mut Editor, command: &Command) -> Result<()> {
    let names = command.files(editor)?;
    let Some(first) = names.first().cloned() else { return Ok(()) };
    crate::arguments::set(editor, names);
    let shown = super::find_by_name(editor, &first).and_then(|id| Some(editor.windows.showing(id).next()?.id));
    match shown {
        Some(shown) => window::enter(editor, shown)?,
        None if editor.modifiers.tab.is_some()
            || super::check_abandon(editor, editor.buffer_id(), command.bang).is_err() =>
        {
            window::open(editor, None)?;
        }
        None => {}
    }
    visit(editor, &first, command)
}

/// Shows the buffer's name and the cursor's place, or renames the buffer. `:0file` removes its name.
#[ex_command("f[ile]", ZERO | BANG | FILE | BAR, address = Other, complete = "file")]
fn file_command(editor: &mut Editor, command: &Command) -> Result<()> {
    match command.range.number() {
        Some(number) if number > 0 || !command.argument.is_empty() => bail!("E474: Invalid argument"),
        None if command.argument.is_empty() => file::show_status(editor, 0),
        _ => super::rename(editor, editor.buffer_id(), &command.argument)?,
    }
    Ok(())
}
