//! The language's entries in the table of Ex commands.
//!
//! A script runs these from its tree. The editor comes here for a typed line, and for one with modifiers or a range.

use bstr::ByteSlice;
use nerve_editor::ex::Command;
use nerve_editor::{Editor, Result, ex_command};

use super::{call, current_frame, statement};
use crate::syntax::{Action, Parser};

/// Where the command `name` ends, in a text that starts with its argument.
fn end_of(name: &str, text: &[u8]) -> usize {
    let mut parser = Parser::new(text);
    let is_valid = parser.simple_command(name, false).is_some_and(|action| action.is_ok());
    if is_valid && parser.at_separator() {
        parser.at
    } else {
        text[parser.at..].find_byte(b'\n').map_or(text.len(), |end| parser.at + end)
    }
}

fn run(editor: &mut Editor, command: &Command) -> Result<()> {
    let Some(action) = Parser::new(&command.argument).simple_command(command.name, command.bang) else { return Ok(()) };
    match action? {
        Action::Call(expression) if command.range.given > 0 => {
            let frame = current_frame(editor);
            call::over_range(editor, &frame, &expression, command.range.first, command.range.last)
        }
        action => statement::perform_command(editor, &action),
    }
}

/// Assigns to variables, items, options, registers or environment variables; without a value, lists variables.
#[ex_command("let", ARGUMENT, complete = "var", end = |text| end_of("let", text))]
#[ex_command("cons[t]", ARGUMENT, complete = "var", end = |text| end_of("const", text))]
fn assign(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.contains_str("=<<") && command.argument.contains(&b'\n') {
        return statement::execute_line(editor, &[command.name.as_bytes(), b" ", &command.argument].concat());
    }
    run(editor, command)
}

/// Removes, locks or unlocks variables and items.
#[ex_command("unl[et]", ARGUMENT | BANG, complete = "var", end = |text| end_of("unlet", text))]
#[ex_command("lockv[ar]", ARGUMENT | BANG, complete = "var", end = |text| end_of("lockvar", text))]
#[ex_command("unlo[ckvar]", ARGUMENT | BANG, complete = "var", end = |text| end_of("lockvar", text))]
fn change_variables(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Calls a function: now, in each line of a range, or with `:defer` when the running function returns.
#[ex_command("cal[l]", ARGUMENT | RANGE, complete = "function", end = |text| end_of("call", text))]
#[ex_command("defe[r]", ARGUMENT, complete = "function", end = |text| end_of("call", text))]
fn call_function(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Deletes a function.
#[ex_command("delf[unction]", ARGUMENT | BANG, complete = "function", end = |text| end_of("delfunction", text))]
fn delete_function(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Shows the values of expressions. `:echomsg` keeps them in the history, and `:echoerr` makes them an error.
#[ex_command("ec[ho]", ARGUMENT, complete = "expression", end = |text| end_of("echo", text))]
#[ex_command("echon", ARGUMENT, complete = "expression", end = |text| end_of("echo", text))]
#[ex_command("echom[sg]", ARGUMENT, complete = "expression", end = |text| end_of("echo", text))]
#[ex_command("echoe[rr]", ARGUMENT, complete = "expression", end = |text| end_of("echo", text))]
fn echo(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Runs the command line that the expressions spell.
#[ex_command("exe[cute]", ARGUMENT, complete = "expression", end = |text| end_of("execute", text))]
fn execute(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Evaluates an expression. `:eval` drops the value, and `:throw` raises it as an exception.
#[ex_command("ev[al]", ARGUMENT, complete = "expression", end = |text| end_of("eval", text))]
#[ex_command("th[row]", ARGUMENT, complete = "expression", end = |text| end_of("eval", text))]
fn evaluate(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, command)
}

/// Controls the flow of a script: conditions, loops, exceptions and functions.
#[ex_command("if", SCRIPT, complete = "expression")]
#[ex_command("elsei[f]", SCRIPT, complete = "expression")]
#[ex_command("el[se]", SCRIPT)]
#[ex_command("en[dif]", SCRIPT)]
#[ex_command("wh[ile]", SCRIPT, complete = "expression")]
#[ex_command("endw[hile]", SCRIPT)]
#[ex_command("for", SCRIPT, complete = "expression")]
#[ex_command("endfo[r]", SCRIPT)]
#[ex_command("brea[k]", SCRIPT)]
#[ex_command("con[tinue]", SCRIPT)]
#[ex_command("try", SCRIPT)]
#[ex_command("cat[ch]", SCRIPT)]
#[ex_command("fina[lly]", SCRIPT)]
#[ex_command("endt[ry]", SCRIPT)]
#[ex_command("fu[nction]", SCRIPT | BANG, complete = "function")]
#[ex_command("endf[unction]", SCRIPT | BANG)]
#[ex_command("retu[rn]", SCRIPT, complete = "expression")]
#[ex_command("fini[sh]", SCRIPT)]
fn control(editor: &mut Editor, command: &Command) -> Result<()> {
    let name = format!("{}{} ", command.name, if command.bang { "!" } else { "" });
    statement::execute_line(editor, &[name.as_bytes(), &command.argument].concat())
}
