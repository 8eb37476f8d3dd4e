//! Running Vimscript and Lua.

use bstr::BString;
use nerve_editor::{ApiOptions, Dict, Editor, Error, Result, Value, api, dict, message, script};

/// Runs `work`, and if `captures` gives its messages instead of showing them.
pub(crate) fn with_output(
    editor: &mut Editor,
    captures: bool,
    work: impl FnOnce(&mut Editor) -> Result<()>,
) -> Result<BString> {
    if !captures {
        return work(editor).map(|()| BString::default());
    }
    let was_silent = std::mem::replace(&mut editor.modifiers.is_silent, true);
    let (result, output) = message::capture(editor, work);
    editor.modifiers.is_silent = was_silent;
    result.map(|()| output.strip_prefix(b"\n").unwrap_or(&output).into())
}

/// Runs a command line. A failure is returned, and not shown.
#[api(since = 1)]
fn nvim_command(editor: &mut Editor, command: BString) -> Result<()> {
    nerve_editor::ex::run(editor, command)
}

#[derive(ApiOptions)]
struct Output {
    output: Option<bool>,
}

/// Runs lines of Vimscript as `:source` would. With `opts.output`, the result has what they would have shown.
#[api(since = 11)]
fn nvim_exec2(editor: &mut Editor, src: BString, opts: Output) -> Result<Dict> {
    let captures = opts.output == Some(true);
    nvim_exec(editor, src, captures).map(|output| {
        if captures {
            dict! { "output" => output }
        } else {
            Dict::default()
        }
    })
}

/// Use `nvim_exec2()`.
#[api(since = 7, deprecated = 11)]
fn nvim_exec(editor: &mut Editor, src: BString, output: bool) -> Result<BString> {
    with_output(editor, output, |editor| script::vimscript(editor)?.source(editor, &src, None))
}

/// Use `nvim_exec2()`.
#[api(since = 1, deprecated = 7)]
fn nvim_command_output(editor: &mut Editor, command: BString) -> Result<BString> {
    nvim_exec(editor, command, true)
}

/// The value of a Vimscript expression.
#[api(since = 1)]
fn nvim_eval(editor: &mut Editor, expr: BString) -> Result<Value> {
    script::evaluate(editor, expr)
}

/// Calls a Vimscript function.
#[api(since = 1)]
fn nvim_call_function(editor: &mut Editor, r#fn: BString, args: Vec<Value>) -> Result<Value> {
    script::vimscript(editor)?.call(editor, &r#fn, args, None)
}

/// Calls a function with a dictionary as `self`. If `dict` is an expression, `fn` is a key of its value.
#[api(since = 4)]
fn nvim_call_dict_function(editor: &mut Editor, dict: Value, r#fn: BString, args: Vec<Value>) -> Result<Value> {
    let Value::String(expression) = dict else {
        let receiver = nerve_editor::value::api_field(editor, "dict", &dict)?;
        return script::vimscript(editor)?.call(editor, &r#fn, args, Some(receiver));
    };
    let Value::Dict(receiver) = script::evaluate(editor, expression)? else {
        return Err(Error::invalid("dict not found"));
    };
    match receiver.get(&r#fn) {
        Some(Value::Function(function)) => function.call_on(editor, args, Some(receiver)),
        Some(_) => Err(Error::invalid(format!("Not a function: {fn}"))),
        None => Err(Error::invalid(format!("Not found: {fn}"))),
    }
}

/// Runs a chunk of Lua, which gets `args` as `...`, and gives what it returns.
#[api(since = 7, remote_only)]
fn nvim_exec_lua(editor: &mut Editor, code: BString, args: Vec<Value>) -> Result<Value> {
    script::lua(editor)?.execute(editor, &code, "<nvim>", args).map_err(|error| match error {
        // The numbers of `:lua` do not apply here.
        Error::Message { text, .. } if text.starts_with("E510") => {
            Error::new(text.split_once(": ").unwrap_or_default().1)
        }
        Error::Invalid(text) if text.starts_with("E510") => Error::invalid(text.split_once(": ").unwrap_or_default().1),
        other => other,
    })
}

/// Use `nvim_exec_lua()`.
#[api(since = 3, deprecated = 7, remote_only)]
fn nvim_execute_lua(editor: &mut Editor, code: BString, args: Vec<Value>) -> Result<Value> {
    nvim_exec_lua(editor, code, args)
}

/// Use `vim.notify()`.
#[api(since = 7, deprecated = 13)]
fn nvim_notify(editor: &mut Editor, msg: BString, log_level: i64, opts: Dict) -> Result<Value> {
    nvim_exec_lua(editor, "return vim.notify(...)".into(), vec![msg.into(), log_level.into(), opts.into()])
}

/// The syntax tree of an expression as `ast`, the `len` that was read, and any `error`. With the flag "m" more may
/// follow the expression. With `highlight`, also the group for each part of the text.
#[api(since = 4)]
fn nvim_parse_expression(editor: &mut Editor, expr: BString, flags: BString, highlight: bool) -> Result<Value> {
    crate::call_lua(editor, "vim._expression", "parse", vec![expr.into(), flags.into(), highlight.into()])
}
