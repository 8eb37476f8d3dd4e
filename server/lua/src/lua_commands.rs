//! Ex commands whose work a bundled Lua module does.

use crate::{host, native};
use bstr::BString;
use mlua::IntoLuaMulti;
use nerve_editor::{Editor, Error, Result, cmdline::complete::Completer, ex::Command, ex_command, inventory};

fn call<R: mlua::FromLuaMulti>(
    editor: &mut Editor,
    module: &str,
    name: &str,
    arguments: impl IntoLuaMulti,
) -> Result<R> {
    let chunk = host::compile(format!("return require('{module}').{name}(...)").as_bytes(), module)?;
    native::call(editor, &chunk, arguments)
}

/// Calls a function that returns nothing, or the message of an error.
pub fn run(editor: &mut Editor, module: &str, name: &str, arguments: impl IntoLuaMulti) -> Result<()> {
    call::<Option<String>>(editor, module, name, arguments)?.map_or(Ok(()), |problem| Err(Error::new(problem)))
}

/// Runs the health checks of the named plugins, or of all, and shows the report.
#[ex_command("che[ckhealth]", ARGUMENT | BAR, complete = "checkhealth")]
fn checkhealth(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim.health", "_check", (editor.modifiers.to_text(), command.argument.clone()))
}

/// Trusts the current buffer's file. With `++deny` or `++remove`, denies or forgets it, or the named file.
#[ex_command("trust", ARGUMENT | BAR, complete = "file")]
fn trust(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim.secure", "_command", command.argument.clone())
}

/// Shows the help on a subject: a page of the manual, a command, option or function, or a tag of a plugin.
#[ex_command("h[elp]", BANG | ARGUMENT | BAR | NO_COMMENT, complete = "help")]
fn help(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._help", "open", (editor.modifiers.to_text(), command.text().trim()))
}

/// Closes the help window.
#[ex_command("helpc[lose]", RANGE | BAR, address = Other)]
fn helpclose(editor: &mut Editor, _: &Command) -> Result<()> {
    run(editor, "vim._help", "close", ())
}

/// Lists the lines of all help files that match a pattern.
#[ex_command("helpg[rep]", NEEDS_ARGUMENT)]
#[ex_command("lh[elpgrep]", NEEDS_ARGUMENT)]
fn helpgrep(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._help", "grep", (command.name.replace("help", "vim"), command.argument.clone()))
}

/// Indexes the help files of a folder, or with ALL those along 'runtimepath'.
#[ex_command("helpt[ags]", FILES | NEEDS_ARGUMENT | BAR, complete = "dir")]
fn helptags(editor: &mut Editor, command: &Command) -> Result<()> {
    let folder = command.files(editor)?.pop();
    run(editor, "vim._help", "write_tags", folder)
}

/// Writes a script that restores the buffers, windows and whatever else 'sessionoptions' names.
#[ex_command("mks[ession]", BANG | FILE | BAR, complete = "file")]
fn mksession(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._session", "make_session", (command.argument.clone(), command.bang))
}

/// Saves the window's view, as 'viewoptions' says: under a number for `:loadview`, or in a file.
#[ex_command("mkvie[w]", BANG | FILE | BAR, complete = "file")]
fn mkview(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._session", "make_view", (command.argument.clone(), command.bang))
}

/// Restores a view that `:mkview` saved for this file.
#[ex_command("lo[adview]", ARGUMENT | BAR)]
fn loadview(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._session", "load_view", command.argument.clone())
}

inventory::submit!(Completer {
    kind: "help",
    names: |editor, typed| call(editor, "vim._help", "complete", BString::from(typed))
});
inventory::submit!(Completer { kind: "checkhealth", names: |editor, _| call(editor, "vim.health", "_complete", ()) });
inventory::submit!(Completer { kind: "filetype", names: |editor, _| call(editor, "vim.filetype", "_known", ()) });
