//! The `assert_` functions. Each adds what fails to `v:errors`, and then returns 1.

use bstr::{BString, ByteSlice};
use nerve_editor::pattern::{self, Case};
use nerve_editor::{Editor, Result, Value, bail, builtin, ex, message, path};

use crate::display::{echoed, literal};
use crate::run::{self, operator::equal};

/// Notes a failure unless `holds`. Returns whether it did.
fn check(
    editor: &mut Editor,
    holds: bool,
    note: Option<Value>,
    describe: impl FnOnce() -> Result<String>,
) -> Result<bool> {
    if holds {
        return Ok(false);
    }
    let (stack, line) = (run::describe_stack(editor), run::current_frame(editor).line.get());
    let place = if stack.is_empty() { stack } else { format!("{stack} line {line}: ") };
    let note = note.as_ref().map(echoed).transpose()?.filter(|note| !note.is_empty()).map(|note| format!("{note}: "));
    if let Value::List(errors) = editor.vim_variable("errors") {
        errors.push(format!("{place}{}{}", note.unwrap_or_default(), describe()?));
    }
    Ok(true)
}

fn matches(editor: &Editor, source: &[u8], text: &[u8]) -> Result<bool> {
    pattern::is_match(editor, &*pattern::compile(editor, source, Case::Sensitive)?, text)
}

/// Fails unless the values have the same type and contents.
#[builtin(method = 2)]
fn assert_equal(editor: &mut Editor, expected: Value, actual: Value, note: Option<Value>) -> Result<bool> {
    check(editor, equal(&expected, &actual, false), note, || {
        Ok(format!("Expected {} but got {}", literal(&expected)?, literal(&actual)?))
    })
}

/// Fails if the values are equal.
#[builtin(method = 2)]
fn assert_notequal(editor: &mut Editor, other: Value, actual: Value, note: Option<Value>) -> Result<bool> {
    check(editor, !equal(&other, &actual, false), note, || Ok(format!("Expected not equal to {}", literal(&other)?)))
}

/// Fails unless {actual} is `v:true` or a number other than 0.
#[builtin]
fn assert_true(editor: &mut Editor, actual: Value, note: Option<Value>) -> Result<bool> {
    let holds = matches!(actual, Value::Bool(true) | Value::Int(..=-1 | 1..));
    check(editor, holds, note, || Ok(format!("Expected True but got {}", literal(&actual)?)))
}

/// Fails unless {actual} is `v:false` or 0.
#[builtin]
fn assert_false(editor: &mut Editor, actual: Value, note: Option<Value>) -> Result<bool> {
    check(editor, matches!(actual, Value::Bool(false) | Value::Int(0)), note, || {
        Ok(format!("Expected False but got {}", literal(&actual)?))
    })
}

/// Fails unless {actual} is between {lower} and {upper}, inclusive.
#[builtin(method = 3)]
fn assert_inrange(editor: &mut Editor, lower: Value, upper: Value, actual: Value, note: Option<Value>) -> Result<bool> {
    let size = |value: &Value| <f64 as nerve_editor::value::FromScript>::from_script(value.clone(), 1);
    let holds = (size(&lower)?..=size(&upper)?).contains(&size(&actual)?);
    check(editor, holds, note, || {
        Ok(format!("Expected range {} - {}, but got {}", literal(&lower)?, literal(&upper)?, literal(&actual)?))
    })
}

/// Fails unless {pattern} matches {actual}.
#[builtin(method = 2)]
fn assert_match(editor: &mut Editor, pattern: BString, actual: BString, note: Option<Value>) -> Result<bool> {
    check(editor, matches(editor, &pattern, &actual)?, note, || {
        Ok(format!("Pattern '{pattern}' does not match '{actual}'"))
    })
}

/// Fails if {pattern} matches {actual}.
#[builtin(method = 2)]
fn assert_notmatch(editor: &mut Editor, pattern: BString, actual: BString, note: Option<Value>) -> Result<bool> {
    check(editor, !matches(editor, &pattern, &actual)?, note, || {
        Ok(format!("Pattern '{pattern}' does match '{actual}'"))
    })
}

/// Fails with {text}.
#[builtin]
fn assert_report(editor: &mut Editor, text: String) -> Result<bool> {
    check(editor, false, None, || Ok(text))
}

/// Fails unless `v:exception` holds {error}.
#[builtin]
fn assert_exception(editor: &mut Editor, error: BString, note: Option<Value>) -> Result<bool> {
    let actual = editor.vim_variable("exception").into_text()?;
    let describe = || {
        Ok(if actual.is_empty() {
            "v:exception is not set".into()
        } else {
            format!("Expected '{error}' but got '{actual}'")
        })
    };
    check(editor, !actual.is_empty() && actual.contains_str(&error), note, describe)
}

/// Fails unless two files have the same bytes.
#[builtin]
fn assert_equalfile(editor: &mut Editor, first: BString, second: BString, note: Option<Value>) -> Result<bool> {
    let difference = match [&first, &second].map(|name| std::fs::read(path::from_bytes(name))) {
        [Err(_), _] => Some(format!("E485: Can't read file {first}")),
        [_, Err(_)] => Some(format!("E485: Can't read file {second}")),
        [Ok(first), Ok(second)] => match first.iter().zip(&second).position(|(left, right)| left != right) {
            Some(byte) => {
                Some(format!("difference at byte {byte}, line {}", first[..byte].find_iter("\n").count() + 1))
            }
            None => (first.len() != second.len())
                .then(|| format!("{} file is shorter", if first.len() < second.len() { "first" } else { "second" })),
        },
    };
    check(editor, difference.is_none(), note, || Ok(difference.clone().unwrap_or_default()))
}

/// Whether a command fails in the way that rings the bell: without a message.
fn beeps(editor: &mut Editor, command: &[u8]) -> Result<bool> {
    let before = editor.state::<message::Bells>().0;
    match ex::run(editor, command) {
        Err(nerve_editor::Error::Failed) => Ok(true),
        result => result.map(|()| editor.state::<message::Bells>().0 > before),
    }
}

/// Fails unless {command} rings the bell.
#[builtin]
fn assert_beeps(editor: &mut Editor, command: BString) -> Result<bool> {
    let has_beeped = beeps(editor, &command)?;
    check(editor, has_beeped, None, || Ok(format!("command did not beep: {command}")))
}

/// Fails if {command} rings the bell.
#[builtin]
fn assert_nobeep(editor: &mut Editor, command: BString) -> Result<bool> {
    let has_beeped = beeps(editor, &command)?;
    check(editor, !has_beeped, None, || Ok(format!("command did beep: {command}")))
}

/// Fails unless {command} gives an error: one that holds the string {error}, or that the first of a list matches.
#[builtin]
fn assert_fails(
    editor: &mut Editor,
    command: BString,
    error: Option<Value>,
    note: Option<Value>,
    _line: Option<i64>,
    _context: Option<BString>,
) -> Result<bool> {
    let Err(actual) = editor.attempt(|editor| ex::run(editor, &command)).map_err(|error| error.to_string()) else {
        return check(editor, false, note, || Ok(format!("command did not fail: {command}")));
    };
    let holds = match &error {
        None => true,
        Some(Value::String(text)) => actual.as_bytes().contains_str(text),
        Some(Value::List(patterns)) if let Some(first) = patterns.get(0) => {
            matches(editor, &first.into_text()?, actual.as_bytes())?
        }
        Some(_) => bail!("E856: \"assert_fails()\" second argument must be a string or a list with one or two strings"),
    };
    check(editor, holds, note, || Ok(format!("Expected {} but got '{actual}': {command}", literal(&error.into())?)))
}
