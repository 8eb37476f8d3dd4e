//! The commands that run Python, in pynvim's host.

use bstr::BString;
use nerve_editor::{Editor, Result, Value, builtin, ex::Command, ex_command};

fn call(editor: &mut Editor, method: &str, arguments: impl IntoIterator<Item = Value>) -> Result<Value> {
    crate::call_lua(editor, "vim.provider.python", "call", [method.into()].into_iter().chain(arguments).collect())
}

/// Runs Python; `:python3 =expression` shows a value.
#[ex_command("py[thon]", RANGE | HEREDOC)]
#[ex_command("py3", RANGE | HEREDOC)]
#[ex_command("python3", RANGE | HEREDOC)]
#[ex_command("pyx", RANGE | HEREDOC)]
#[ex_command("pythonx", RANGE | HEREDOC)]
fn python(editor: &mut Editor, command: &Command) -> Result<()> {
    call(editor, "execute", [command.script().into(), command.range.first.into(), command.range.last.into()]).map(drop)
}

/// Runs a file of Python.
#[ex_command("pyf[ile]", RANGE | FILE | NEEDS_ARGUMENT, complete = "file")]
#[ex_command("py3f[ile]", RANGE | FILE | NEEDS_ARGUMENT, complete = "file")]
#[ex_command("pyxf[ile]", RANGE | FILE | NEEDS_ARGUMENT, complete = "file")]
fn python_file(editor: &mut Editor, command: &Command) -> Result<()> {
    let arguments = [command.argument.clone().into(), command.range.first.into(), command.range.last.into()];
    call(editor, "execute_file", arguments).map(drop)
}

/// Runs a function body for each line, with `line` and `linenr`. A string that it returns replaces the line.
#[ex_command("pyd[o]", WHOLE | NEEDS_ARGUMENT)]
#[ex_command("py3d[o]", WHOLE | NEEDS_ARGUMENT)]
#[ex_command("pyxd[o]", WHOLE | NEEDS_ARGUMENT)]
fn python_do(editor: &mut Editor, command: &Command) -> Result<()> {
    let arguments = [command.range.first.into(), command.range.last.into(), command.argument.clone().into()];
    call(editor, "do_range", arguments).map(drop)
}

/// The value of a Python expression.
#[builtin(alias = "pyeval", alias = "pyxeval")]
fn py3eval(editor: &mut Editor, expression: BString) -> Result<Value> {
    call(editor, "eval", [expression.into()])
}
