//! Runs statements, and decides what an error ends.

use std::rc::Rc;

use nerve_editor::{Editor, Error, Result, Value, bail, cmdline, ex};
use nerve_text::character;

use super::expression::{evaluate, optional};
use super::{Frame, Interpreter, Scope, assign, call, current_frame, exception, function, output};
use crate::syntax::block::ScriptParser;
use crate::syntax::reader::Reader;
use crate::syntax::{Action, Branch, Expression, Statement, Targets};

/// What comes after a statement.
pub enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
    Finish,
    /// An error was shown, and ends the enclosing blocks.
    Abort,
}

pub struct Runner<'a> {
    pub frame: &'a Rc<Frame>,
    /// Whether the next statement runs after an error, as in a function without `abort`.
    pub survives_errors: bool,
}

/// Runs a command line in the scope of the running function or script.
pub fn execute_line(editor: &mut Editor, line: &[u8]) -> Result<()> {
    let frame = current_frame(editor);
    let is_typed =
        editor.input.was_typed() && !editor.errors.is_catching() && editor.state::<Interpreter>().stack.is_empty();
    if is_typed && is_unfinished(editor, &[line.into()]) {
        return execute_typed_block(editor, line);
    }
    match run_line(editor, &frame, line)? {
        Flow::Abort => Err(Error::Failed),
        _ => Ok(()),
    }
}

/// Whether `lines` open a block or a function that they do not close.
fn is_unfinished(editor: &Editor, lines: &[bstr::BString]) -> bool {
    let mut reader = Reader::of_lines(lines.into());
    let mut parser = ScriptParser::new(editor, &mut reader);
    let lacks_end =
        |error: &Error| ["E126:", "E170:", "E171:", "E600:"].iter().any(|number| error.to_string().starts_with(number));
    std::iter::from_fn(|| parser.statement())
        .any(|statement| matches!(&statement.action, Action::Invalid(error) if lacks_end(error)))
}

/// Asks for more lines until the block that `first` opens is closed, and runs it.
fn execute_typed_block(editor: &mut Editor, first: &[u8]) -> Result<()> {
    let mut lines = vec![first.into()];
    while is_unfinished(editor, &lines) {
        let prompt = cmdline::Prompt { kind: ':', block: lines.clone(), indent: 2, ..Default::default() };
        lines.push(cmdline::read(editor, prompt).ok_or(Error::Failed)?);
    }
    execute_lines(editor, lines)
}

/// Runs lines in the scope of the running function or script. An error ends only its own line.
pub fn execute_lines(editor: &mut Editor, lines: Vec<bstr::BString>) -> Result<()> {
    let frame = current_frame(editor);
    let line = frame.line.get();
    let mut reader = match &lines[..] {
        [only] => Reader::of_command_line(only, line),
        _ => Reader::of_lines(lines.into()),
    };
    let result = run_all(editor, &frame, &mut reader);
    frame.line.set(line);
    result
}

/// Runs all that `reader` has. An error ends only its own line, and not what the caller is doing.
pub fn run_all(editor: &mut Editor, frame: &Rc<Frame>, reader: &mut Reader) -> Result<()> {
    let (runner, errors_before) = (Runner { frame, survives_errors: false }, editor.errors.count);
    while let Some(statement) = ScriptParser::new(editor, reader).statement() {
        match runner.statement(editor, &statement)? {
            Flow::Finish => break,
            Flow::Abort => reader.skip_line(),
            _ => {}
        }
    }
    editor.errors.count = errors_before;
    Ok(())
}

fn run_line(editor: &mut Editor, frame: &Rc<Frame>, line: &[u8]) -> Result<Flow> {
    let (mut reader, runner) =
        (Reader::of_command_line(line, frame.line.get()), Runner { frame, survives_errors: false });
    while let Some(statement) = ScriptParser::new(editor, &mut reader).statement() {
        match runner.statement(editor, &statement)? {
            Flow::Next => {}
            flow => return Ok(flow),
        }
    }
    Ok(Flow::Next)
}

impl Runner<'_> {
    pub fn block(&self, editor: &mut Editor, block: &[Statement]) -> Result<Flow> {
        for statement in block {
            match self.statement(editor, statement)? {
                Flow::Next => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn enter_line(&self, editor: &mut Editor, line: u32) {
        self.frame.line.set(line);
        editor.hosts.origin.line = self.frame.origin.line + line;
    }

    /// Runs one statement. An error is returned only if it is an exception, or something encloses it that catches.
    pub fn statement(&self, editor: &mut Editor, statement: &Statement) -> Result<Flow> {
        self.enter_line(editor, statement.line);
        let errors_before = editor.errors.count;
        let result = self.perform(editor, &statement.action);
        let flow = match editor.errors.take_caught().and(result) {
            Ok(flow) => flow,
            Err(error) => {
                exception::raise(editor, self.frame, error.in_command(statement.name))?;
                if matches!(statement.action, Action::Return(_)) && self.frame.invocation().is_some() {
                    Flow::Return(0.into())
                } else {
                    Flow::Next
                }
            }
        };
        if editor.errors.count <= errors_before {
            return Ok(flow);
        }
        if !self.survives_errors {
            return Ok(Flow::Abort);
        }
        editor.errors.count = errors_before;
        Ok(if matches!(flow, Flow::Abort) { Flow::Next } else { flow })
    }

    fn perform(&self, editor: &mut Editor, action: &Action) -> Result<Flow> {
        let frame = self.frame;
        match action {
            Action::Let { targets, operator, value, is_const } => {
                let value = evaluate(editor, frame, value)?;
                assign::assign_all(editor, frame, targets, *operator, value, *is_const)?;
            }
            Action::Call(expression) | Action::Eval(expression) => _ = evaluate(editor, frame, expression)?,
            Action::If(branches, otherwise) => return self.conditional(editor, branches, otherwise),
            Action::While(condition, body) => return self.repeat(editor, condition, body),
            Action::For(targets, items, body) => return self.for_each(editor, targets, items, body),
            Action::Try { body, catches, finally } => return exception::attempt(editor, self, body, catches, finally),
            Action::Return(_) if frame.invocation().is_none() => bail!("E133: :return not inside a function"),
            Action::Return(value) => {
                return Ok(Flow::Return(optional(editor, frame, value.as_ref())?.unwrap_or(Value::Int(0))));
            }
            Action::Break => return Ok(Flow::Break),
            Action::Continue => return Ok(Flow::Continue),
            Action::Finish if matches!(frame.scope, Scope::Script(_)) => return Ok(Flow::Finish),
            Action::Execute(parts) => return self.execute(editor, parts),
            Action::Ex(line) => {
                if let Some(rest) = ex::run_first(editor, line)? {
                    return run_line(editor, frame, rest);
                }
            }
            other => perform_simple(editor, frame, other)?,
        }
        Ok(Flow::Next)
    }

    fn execute(&self, editor: &mut Editor, parts: &[Expression]) -> Result<Flow> {
        let mut line = Vec::new();
        for part in parts {
            if !line.is_empty() {
                line.push(b' ');
            }
            line.extend_from_slice(&evaluate(editor, self.frame, part)?.into_text()?);
        }
        editor.nested(|editor| run_line(editor, self.frame, &line))
    }

    /// Evaluates what follows `:if`, `:while` or `:for`. An error that is shown on the way ends the block.
    fn head(&self, editor: &mut Editor, expression: &Expression) -> Result<Value> {
        let errors_before = editor.errors.count;
        let value = evaluate(editor, self.frame, expression)?;
        if editor.errors.count > errors_before && !self.survives_errors { Err(Error::Failed) } else { Ok(value) }
    }

    fn conditional(&self, editor: &mut Editor, branches: &[Branch], otherwise: &[Statement]) -> Result<Flow> {
        for (index, branch) in branches.iter().enumerate() {
            self.enter_line(editor, branch.line);
            let is_true = self.head(editor, &branch.condition).and_then(|value| value.to_bool());
            if is_true.map_err(|error| error.in_command(if index == 0 { "if" } else { "elseif" }))? {
                return self.block(editor, &branch.body);
            }
        }
        self.block(editor, otherwise)
    }

    /// Runs one round of a loop. Returns what follows the loop, if it ends.
    fn round(&self, editor: &mut Editor, body: &[Statement]) -> Result<Option<Flow>> {
        editor.check_interrupt()?;
        let line = self.frame.line.get();
        let flow = match self.block(editor, body)? {
            Flow::Next | Flow::Continue => None,
            Flow::Break => Some(Flow::Next),
            flow => Some(flow),
        };
        self.enter_line(editor, line);
        Ok(flow)
    }

    fn repeat(&self, editor: &mut Editor, condition: &Expression, body: &[Statement]) -> Result<Flow> {
        while self.head(editor, condition)?.to_bool()? {
            if let Some(flow) = self.round(editor, body)? {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn for_each(&self, editor: &mut Editor, targets: &Targets, items: &Expression, body: &[Statement]) -> Result<Flow> {
        let list = match self.head(editor, items)? {
            Value::List(list) => list,
            Value::String(text) => character::iter(&text).map(|(_, cluster)| cluster).collect(),
            Value::Blob(blob) => blob.borrow().iter().map(|&byte| i64::from(byte)).collect(),
            _ => bail!("E1098: String, List or Blob required"),
        };
        let mut index = 0;
        while let Some(item) = list.get(index) {
            let (length, following) = (list.len(), index + 1 < list.len());
            assign::assign_all(editor, self.frame, targets, None, item, false)?;
            if let Some(flow) = self.round(editor, body)? {
                return Ok(flow);
            }
            // The next item is chosen before the body runs: removing the current one skips none, and what is added
            // while at the last is not visited.
            if !following {
                break;
            }
            index = (index + 1).saturating_sub(length.saturating_sub(list.len()));
        }
        Ok(Flow::Next)
    }
}

/// Runs a statement that holds no others.
fn perform_simple(editor: &mut Editor, frame: &Rc<Frame>, action: &Action) -> Result<()> {
    match action {
        Action::ListVariables(targets) => output::list_variables(editor, frame, targets),
        Action::Unlet { targets, is_forced } => {
            targets.iter().try_for_each(|target| assign::unlet(editor, frame, target, *is_forced))
        }
        Action::Lock { targets, depth, locks } => {
            targets.iter().try_for_each(|target| assign::set_lock(editor, frame, target, *depth, *locks))
        }
        Action::Defer(expression) => {
            let (function, arguments) = call::prepare(editor, frame, expression)?;
            function::defer(frame, function, arguments)
        }
        Action::Output(kind, items) => output::echo(editor, frame, *kind, items),
        Action::Throw(value) => {
            let value = evaluate(editor, frame, value)?.to_utf8()?;
            Err(exception::thrown(editor, frame, value))
        }
        Action::Function { target, replaces, definition } => {
            function::define(editor, frame, target, *replaces, definition)
        }
        Action::ListFunctions(argument) => function::list(editor, frame, argument),
        Action::DeleteFunction { target, is_forced } => function::delete(editor, frame, target, *is_forced),
        Action::Invalid(error) => Err(error.clone()),
        _ => bail!("E168: :finish used outside of a sourced file"),
    }
}

/// Runs a one-line command that the editor's parser has met, under its modifiers.
pub fn perform_command(editor: &mut Editor, action: &Action) -> Result<()> {
    let frame = current_frame(editor);
    match (Runner { frame: &frame, survives_errors: false }).perform(editor, action)? {
        Flow::Abort => Err(Error::Failed),
        _ => Ok(()),
    }
}
