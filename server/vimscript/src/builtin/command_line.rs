//! The command line: asking the user, reading and changing the line that is being typed, its history and completion.

use bstr::{BString, ByteSlice};
use nerve_editor::cmdline::complete::{self, Completer};
use nerve_editor::cmdline::{self, CommandLine, Prompt, history};
use nerve_editor::ex::user::Completion;
use nerve_editor::ex::{self, Named};
use nerve_editor::pattern::{self, Case};
use nerve_editor::{Dict, Editor, Function, Result, Value, bail, builtin, dict, input, inventory, script};
use nerve_text::character;

use crate::run::Interpreter;

fn completion(editor: &Editor, kind: &str) -> Completion {
    let function = |name: &str| Function::named(script::qualify(editor, name.as_bytes()));
    match kind.split_once(',') {
        Some(("custom", name)) => Completion::Lines(function(name)),
        Some(("customlist", name)) => Completion::List(function(name)),
        _ if kind.is_empty() => Completion::None,
        _ => Completion::Kind(kind.into()),
    }
}

/// Whether the last key was a typed CTRL-C.
#[derive(Default)]
struct WasInterrupted(bool);

nerve_editor::hook!(KeyRead(|editor, key, _| {
    if editor.mode == nerve_editor::mode::Mode::CommandLine {
        editor.state::<WasInterrupted>().0 = key == input::Key::CTRL_C && editor.input.was_typed();
    }
    true
}));

fn ask(
    editor: &mut Editor,
    question: Value,
    initial: Option<BString>,
    kind: Option<String>,
    is_hidden: bool,
) -> Result<Value> {
    let options = match question {
        Value::Dict(_) if initial.is_some() => bail!("E5050: {{opts}} must be the only argument"),
        Value::Dict(options) => options,
        label => {
            dict! { "prompt" => label, "default" => initial.unwrap_or_default(), "completion" => kind.unwrap_or_default() }
        }
    };
    let text = |key| options.get(key).map_or(Ok(BString::default()), Value::into_text);
    let completion = completion(editor, &text("completion")?.to_str_lossy());
    let prompt = Prompt {
        kind: '@',
        label: text("prompt")?.to_string(),
        initial: text("default")?,
        completion,
        is_hidden,
        highlighter: options
            .get("highlight")
            .map(|value| match value {
                Value::Function(function) => Ok(function),
                name => name.to_utf8().and_then(|name| script::function_from_text(editor, &name)),
            })
            .transpose()?,
        ..Prompt::default()
    };
    editor.state::<WasInterrupted>().0 = false;
    match input::interactively(editor, |editor| cmdline::read(editor, prompt)) {
        None if editor.state::<WasInterrupted>().0 => Err(nerve_editor::Error::Interrupted),
        Some(answer) => Ok(answer.into()),
        None => editor.check_interrupt().map(|()| options.get("cancelreturn").unwrap_or("".into())),
    }
}

/// Asks for a line. The first argument may instead have the `prompt`, `default`, `completion` and `cancelreturn`.
#[builtin(name = "input")]
fn ask_line(
    editor: &mut Editor,
    question: Value,
    initial: Option<BString>,
    completion: Option<String>,
) -> Result<Value> {
    ask(editor, question, initial, completion, false)
}

/// As `input()`, but the answer shows as stars and stays out of the history.
#[builtin]
fn inputsecret(editor: &mut Editor, question: Value, initial: Option<BString>) -> Result<Value> {
    ask(editor, question, initial, None, true)
}

/// As `input()`, with {cancelled} as the result if the user cancels.
#[builtin]
fn inputdialog(
    editor: &mut Editor,
    question: BString,
    initial: Option<BString>,
    cancelled: Option<BString>,
) -> Result<Value> {
    let options: Dict = [("prompt", Some(question)), ("default", initial), ("cancelreturn", cancelled)]
        .into_iter()
        .map(|(key, text)| (key, text.unwrap_or_default()))
        .collect();
    ask(editor, options.into(), None, None, false)
}

fn from_line<T: Default>(editor: &Editor, read: impl FnOnce(&CommandLine) -> T) -> Result<T> {
    Ok(cmdline::current(editor).map(read).unwrap_or_default())
}

/// The text of the command line that is being typed.
#[builtin]
fn getcmdline(editor: &mut Editor) -> Result<BString> {
    from_line(editor, |line| if line.prompt.is_hidden { BString::default() } else { line.text.clone() })
}

/// The byte of the command line, from 1, that its cursor is at; 0 if none is being typed.
#[builtin]
fn getcmdpos(editor: &mut Editor) -> Result<usize> {
    from_line(editor, |line| line.cursor + 1)
}

/// The screen column of the command line's cursor, from 1; 0 if none is being typed.
#[builtin]
fn getcmdscreenpos(editor: &mut Editor) -> Result<usize> {
    from_line(editor, |line| {
        character::text_width(&line.text[..line.cursor])
            + character::text_width(line.prompt.label.as_bytes()).max(1)
            + 1
    })
}

/// `:`, `/`, `?`, `=` or `@`; empty if no command line is being typed.
#[builtin]
fn getcmdtype(editor: &mut Editor) -> Result<String> {
    from_line(editor, |line| line.prompt.kind.into())
}

/// The question of the `input()` that is being answered.
#[builtin]
fn getcmdprompt(editor: &mut Editor) -> Result<String> {
    from_line(editor, |line| line.prompt.label.clone())
}

/// As `getcmdtype()`, for the command-line window.
#[builtin]
fn getcmdwintype(editor: &mut Editor) -> Result<String> {
    Ok(cmdline::window::kind(editor).into_iter().collect())
}

/// The type of completion at the end of the command line, as `getcompletion()` names it.
#[builtin]
fn getcmdcompltype(editor: &mut Editor) -> Result<String> {
    let name = |completion: &Completion| match completion {
        Completion::None => String::new(),
        Completion::Kind(kind) => kind.clone(),
        Completion::Lines(function) => format!("custom,{}", function.name()),
        Completion::List(function) => format!("customlist,{}", function.name()),
    };
    from_line(editor, |line| match (line.prompt.kind, ex::parse_head(editor, &line.text)) {
        ('=', _) => "expression".into(),
        (':', head) if line.text.ends_with(head.word) && head.rest.is_empty() => "command".into(),
        (':', ex::Head { named: Named::Builtin(entry), .. }) => entry.spec.complete.into(),
        (':', ex::Head { named: Named::User(command), .. }) => name(&command.completion),
        _ => name(&line.prompt.completion),
    })
}

/// The text at the end of the command line that completion would replace.
#[builtin]
fn getcmdcomplpat(editor: &mut Editor) -> Result<BString> {
    let line = getcmdline(editor)?;
    Ok(line.get(complete::in_command_line(editor, &line)?.0..).unwrap_or_default().into())
}

/// Replaces the command line, with its cursor at byte {position} or the end. Returns 1 if none is being typed.
#[builtin]
fn setcmdline(editor: &mut Editor, text: BString, position: Option<i64>) -> Result<bool> {
    let cursor = match position {
        Some(..1) => bail!("E487: Argument must be positive"),
        position => position.map_or(text.len(), |position| character::start_of(&text, position as usize - 1)),
    };
    Ok(cmdline::current_mut(editor).map(|line| line.set(&text, cursor)).is_none())
}

/// Moves the command line's cursor to byte {position}. Returns 1 if none is being typed.
#[builtin]
fn setcmdpos(editor: &mut Editor, position: i64) -> Result<bool> {
    Ok(cmdline::current_mut(editor)
        .map(|line| line.cursor = character::start_of(&line.text, position.max(1) as usize - 1))
        .is_none())
}

/// Whether the command line's completion menu is open.
#[builtin]
fn wildmenumode(editor: &mut Editor) -> Result<bool> {
    from_line(editor, CommandLine::is_completing)
}

/// The completions of type {kind} for {typed}.
#[builtin]
fn getcompletion(
    editor: &mut Editor,
    typed: BString,
    kind: String,
    _is_filtered: Option<bool>,
) -> Result<Vec<BString>> {
    match completion(editor, &kind) {
        Completion::None => bail!("E475: Invalid argument: {kind}"),
        Completion::Kind(_) => complete::of_kind(editor, &kind, &typed),
        custom => Ok(complete::in_argument(editor, &custom, &typed, 0)?.1),
    }
}

inventory::submit! {
    Completer {
        kind: "function",
        names: |editor, _| Ok(editor.state::<Interpreter>().functions.keys().map(|name| format!("{name}(").into()).collect()),
    }
}

/// Adds {text} to a history: `cmd`, `search`, `expr` or `input`. Returns whether it did.
#[builtin(method = 2)]
fn histadd(editor: &mut Editor, name: String, text: BString) -> Result<bool> {
    Ok(history::kind_of(&name).filter(|_| !text.is_empty()).map(|kind| history::add(editor, kind, &text)).is_some())
}

/// The index of the entry with a number, or for a negative one, that far from the end.
fn entry_index(entries: &[history::Entry], number: i64) -> Option<usize> {
    match number {
        ..0 => entries.len().checked_sub(number.unsigned_abs() as usize),
        _ => entries.iter().position(|entry| entry.number as i64 == number),
    }
}

/// An entry of a history, by default the last; empty if there is none.
#[builtin]
fn histget(editor: &mut Editor, name: String, number: Option<i64>) -> Result<BString> {
    let entries = history::kind_of(&name).map(|kind| history::entries(editor, kind));
    Ok(entries
        .and_then(|entries| Some(entries[entry_index(entries, number.unwrap_or(-1))?].text.clone()))
        .unwrap_or_default())
}

/// The number of the last entry of a history; -1 if there is none.
#[builtin]
fn histnr(editor: &mut Editor, name: String) -> Result<i64> {
    Ok(history::kind_of(&name)
        .and_then(|kind| history::entries(editor, kind).last())
        .map_or(-1, |entry| entry.number as i64))
}

/// Removes from a history the entry with a number, those that match a pattern, or all. Returns whether there was any.
#[builtin]
fn histdel(editor: &mut Editor, name: String, which: Option<Value>) -> Result<bool> {
    let Some(kind) = history::kind_of(&name) else { return Ok(false) };
    let entries = history::entries(editor, kind);
    if let Some(Value::Int(number)) = which {
        return Ok(entry_index(entries, number).map(|index| entries.remove(index)).is_some());
    }
    let texts: Vec<_> = entries.iter().map(|entry| entry.text.clone()).collect();
    let pattern = pattern::compile(editor, &which.unwrap_or("".into()).into_text()?, Case::Sensitive)?;
    let doomed = texts.iter().map(|text| pattern::is_match(editor, &pattern, text)).collect::<Result<Vec<_>>>()?;
    let mut verdicts = doomed.iter();
    history::entries(editor, kind).retain(|_| verdicts.next() != Some(&true));
    Ok(doomed.contains(&true))
}
