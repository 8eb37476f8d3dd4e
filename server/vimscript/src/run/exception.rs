//! `:try`, `:throw`, and the showing of errors with their place.

use std::rc::Rc;

use bstr::BString;
use nerve_editor::pattern::{self, Case};
use nerve_editor::{Editor, Error, Result, Thrown, message};

use super::statement::{Flow, Runner};
use super::{Frame, Interpreter, Scope, describe_stack};
use crate::syntax::{Block, Statement};

/// The value of `v:throwpoint` for an exception that is raised now. Notes its `v:stacktrace` too.
fn place(editor: &mut Editor, frame: &Frame) -> String {
    editor.state::<Interpreter>().raised_from = super::stack_trace(editor);
    match describe_stack(editor) {
        stack if stack.is_empty() => stack,
        stack => format!("{stack}, line {}", frame.line.get()),
    }
}

pub fn thrown(editor: &mut Editor, frame: &Frame, value: String) -> Error {
    if value.strip_prefix("Vim").is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '('])) {
        return Error::new("E608: Cannot :throw exceptions with 'Vim' prefix");
    }
    Error::Thrown(Rc::new(Thrown { value, place: place(editor, frame) }))
}

/// Deals with the error of a statement: returns it if it is to travel on as an exception, and else shows it.
pub fn raise(editor: &mut Editor, frame: &Frame, error: Error) -> Result<()> {
    match error {
        Error::Thrown(_) | Error::Interrupted => return Err(error),
        Error::Failed => {}
        _ if editor.errors.is_catching() => {
            if editor.state::<Interpreter>().raised.as_ref().is_none_or(|(raised, _)| *raised != error) {
                editor.state::<Interpreter>().raised = Some((error.clone(), place(editor, frame)));
            }
            return Err(error);
        }
        _ if !editor.errors.silenced && matches!(frame.scope, Scope::Function(_) | Scope::Script(Some(_))) => {
            let stack = describe_stack(editor);
            if std::mem::replace(&mut editor.state::<Interpreter>().last_error_place, stack.clone()) != stack {
                message::error(editor, format!("Error detected while processing {stack}:"));
            }
            message::error(editor, format!("line {:4}:", frame.line.get()));
        }
        _ => editor.state::<Interpreter>().last_error_place.clear(),
    }
    editor.report(error);
    Ok(())
}

pub fn attempt(
    editor: &mut Editor,
    runner: &Runner,
    body: &[Statement],
    catches: &[(Option<BString>, Block)],
    finally: &[Statement],
) -> Result<Flow> {
    let mut result = editor.attempt(|editor| runner.block(editor, body));
    if let Err(error) = &result {
        let was_interrupted = editor.is_interrupted();
        editor.pump.set_interrupted(false);
        match handler(editor, error, catches) {
            Ok(Some(block)) => result = catch(editor, runner, error, block),
            Ok(None) if finally.is_empty() => editor.pump.set_interrupted(was_interrupted),
            Ok(None) => {}
            Err(error) => result = Err(error),
        }
    }
    if finally.is_empty() {
        return result;
    }
    match editor.attempt(|editor| runner.block(editor, finally))? {
        Flow::Next => result,
        flow => Ok(flow),
    }
}

fn handler<'a>(
    editor: &mut Editor,
    error: &Error,
    catches: &'a [(Option<BString>, Block)],
) -> Result<Option<&'a Block>> {
    let text = error.exception_text();
    for (source, block) in catches {
        let Some(source) = source else { return Ok(Some(block)) };
        let pattern = pattern::compile(editor, source, Case::Sensitive)?;
        if pattern::is_match(editor, &pattern, text.as_bytes())? {
            return Ok(Some(block));
        }
    }
    Ok(None)
}

fn catch(editor: &mut Editor, runner: &Runner, error: &Error, block: &[Statement]) -> Result<Flow> {
    let place = match (error, editor.state::<Interpreter>().raised.take()) {
        (Error::Thrown(thrown), _) => thrown.place.clone(),
        (_, raised) => raised.map(|(_, place)| place).unwrap_or_default(),
    };
    let trace = std::mem::take(&mut editor.state::<Interpreter>().raised_from);
    let outer = [
        editor.set_vim_variable("stacktrace", trace),
        editor.set_vim_variable("exception", error.exception_text()),
        editor.set_vim_variable("throwpoint", place),
    ];
    let result = editor.attempt(|editor| runner.block(editor, block));
    for (name, value) in ["stacktrace", "exception", "throwpoint"].into_iter().zip(outer) {
        editor.set_vim_variable(name, value);
    }
    result
}
