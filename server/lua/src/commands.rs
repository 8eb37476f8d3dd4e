//! The Ex commands and builtins that run Lua.

use crate::{host, native};
use bstr::{BString, ByteSlice};
use nerve_editor::{Editor, Result, Value, bail, builtin, edit, ex::Command, ex_command, path, script};

/// Runs a chunk of Lua; `:lua =expression` shows a value. With a range and no chunk, runs those lines.
#[ex_command("lua", RANGE | HEREDOC, complete = "lua")]
fn lua(editor: &mut Editor, command: &Command) -> Result<()> {
    let code = command.script();
    match code.strip_prefix(b"=") {
        Some(expression) => host::perform(editor, &[b"vim.print(", expression, b"\n)"].concat(), ":lua"),
        None if !command.argument.is_empty() => host::perform(editor, &code, ":lua"),
        None if command.range.given == 0 => bail!("E471: Argument required"),
        None => host::perform(editor, &bstr::join("\n", editor.text().lines(command.range.lines())), ":{range}lua"),
    }
}

/// Runs a file of Lua, whatever its name.
#[ex_command("luaf[ile]", RANGE | FILE | NEEDS_ARGUMENT, complete = "file")]
fn luafile(editor: &mut Editor, command: &Command) -> Result<()> {
    script::lua(editor)?.source(editor, path::from_bytes(&command.argument))
}

/// Runs a function body for each line, with `line` and `linenr`. A string that it returns replaces the line.
#[ex_command("luad[o]", WHOLE | NEEDS_ARGUMENT, complete = "lua")]
fn luado(editor: &mut Editor, command: &Command) -> Result<()> {
    let body = host::compile(&[b"local line, linenr = ...; ", command.argument.as_bytes()].concat(), ":luado")?;
    let buffer = editor.buffer_id();
    for line in command.range.lines() {
        let Some(text) = editor.text().get_line(line).filter(|_| editor.buffer_id() == buffer) else { break };
        let result: mlua::Value = native::call(editor, &body, (BString::from(text), line + 1))?;
        if let Some(text) =
            result.as_string().filter(|_| editor.buffer_id() == buffer && line < editor.text().line_count())
        {
            edit::replace_lines(editor, buffer, line..line + 1, [text.as_bytes()])?;
        }
        editor.check_interrupt()?;
    }
    Ok(())
}

/// The value of a Lua expression, in which `_A` is `argument`.
#[builtin]
fn luaeval(editor: &mut Editor, expression: BString, argument: Option<Value>) -> Result<Value> {
    let code = [b"local _A = ... return (", expression.as_bytes(), b"\n)"].concat();
    let mut result = script::lua(editor)?.execute(editor, &code, "luaeval()", argument.into_iter().collect())?;
    crate::vim::blob_if_binary(&mut result);
    Ok(result)
}
