//! Scripts: their numbers and variables, `:source`, and autoloading.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::ex::Command;
use nerve_editor::script::{self, Origin};
use nerve_editor::{
    Dict, Editor, List, Result, Value, bail, builtin, dict, ex_command, message, opt, path, pattern, runtime,
};

use super::statement::run_all;
use super::{Frame, Interpreter, Scope, with_frame};
use crate::syntax::reader::Reader;

/// A script that has run. Its number is its index plus one.
#[derive(Default)]
pub struct Script {
    /// None for text that is in no file.
    path: Option<BString>,
    variables: Dict,
    runs: usize,
}

/// The autoload scripts that were sourced.
#[derive(Default)]
struct Autoloaded(HashSet<BString>);

fn script(editor: &mut Editor, number: i32) -> Option<&mut Script> {
    editor.state::<Interpreter>().scripts.get_mut(usize::try_from(number).ok()?.checked_sub(1)?)
}

/// `s:`
pub fn script_variables(editor: &mut Editor) -> Option<Dict> {
    Some(script(editor, editor.hosts.origin.script)?.variables.clone())
}

pub fn path_of(editor: &mut Editor, number: i32) -> Option<BString> {
    script(editor, number)?.path.clone()
}

/// The file in which the running code is written.
pub fn current_path(editor: &mut Editor) -> Option<BString> {
    path_of(editor, editor.hosts.origin.script)
}

/// How often the script of the running code was sourced.
pub fn runs(editor: &mut Editor) -> usize {
    script(editor, editor.hosts.origin.script).map_or(0, |script| script.runs)
}

/// The number of the script at `path`, which is about to run.
fn register(editor: &mut Editor, path: Option<&BString>) -> i32 {
    let scripts = &mut editor.state::<Interpreter>().scripts;
    let index = scripts.iter().position(|script| path.is_some() && script.path.as_ref() == path).unwrap_or_else(|| {
        scripts.push(Script { path: path.cloned(), ..Script::default() });
        scripts.len() - 1
    });
    scripts[index].runs += 1;
    index as i32 + 1
}

/// A script as UTF-8, if its `:scriptencoding` says that it is something else.
fn in_declared_encoding(text: &[u8]) -> Option<String> {
    let line = text[text.find("scripte")?..].lines().next()?;
    let name = line.fields_with(char::is_whitespace).nth(1)?.to_str().ok()?.to_lowercase();
    nerve_editor::file::encoding::Encoding::find(&name).filter(|_| !name.starts_with("utf"))?.decode(text)
}

pub fn source(editor: &mut Editor, text: &[u8], file: Option<&Path>) -> Result<()> {
    let name = file.map(|file| BString::from(path::bytes(&path::absolute(file))));
    // Text that is in no file gets a number only if it can use one: `vim.cmd()` comes here all the time.
    let is_numbered =
        name.is_some() || text.contains_str("s:") || text.contains_str("<SID>") || text.contains_str("<sid>");
    let origin = Origin {
        script: if is_numbered { register(editor, name.as_ref()) } else { editor.hosts.origin.script },
        line: 0,
    };
    let converted = file.and_then(|_| in_declared_encoding(text));
    let text = converted.as_ref().map_or(text, String::as_bytes);
    let lines = text
        .split_str("\n")
        .map(|line| BString::from(line.strip_suffix(b"\r").filter(|_| file.is_some()).unwrap_or(line)));
    let mut reader = Reader::of_lines(lines.collect());
    let frame = Rc::new(Frame::new(Scope::Script(name), origin));
    editor.nested(|editor| with_frame(editor, frame, |editor, frame| run_all(editor, frame, &mut reader)))
}

/// Runs `work` as the script at `file`, which is in another language.
pub fn within_file(editor: &mut Editor, file: &Path, work: &mut dyn FnMut(&mut Editor)) {
    let name = BString::from(path::bytes(file));
    let origin = Origin { script: register(editor, Some(&name)), line: 0 };
    with_frame(editor, Rc::new(Frame::new(Scope::Script(Some(name)), origin)), |editor, _| work(editor));
}

/// What `<sfile>`, `<script>`, `<slnum>` or `<stack>` stands for.
pub fn place(editor: &mut Editor, name: &[u8]) -> Option<BString> {
    let frame = super::current_frame(editor);
    match (name, &frame.scope) {
        (b"<stack>", _) => Some(format!("{}[{}]", super::describe_stack(editor), frame.line.get()).into()),
        (b"<slnum>", _) => Some(frame.line.get().to_string().into()),
        (b"<sfile>", Scope::Function(_)) => Some(super::describe_stack(editor).into()),
        _ => current_path(editor),
    }
}

/// The file, below an `autoload` folder, that defines a name with `#`.
pub fn autoload_file(name: &[u8]) -> Option<Vec<u8>> {
    let folders = &name[..name.rfind_byte(b'#').filter(|&at| at > 0)?];
    Some([&folders.replace("#", "/")[..], b".vim"].concat())
}

/// Sources the script that defines `name`, unless that was done. Returns whether one ran.
pub fn autoload(editor: &mut Editor, name: &[u8]) -> Result<bool> {
    let Some(file) = autoload_file(name) else { return Ok(false) };
    if editor.state::<Autoloaded>().0.contains(file.as_bstr()) {
        return Ok(false);
    }
    let Some(found) = runtime::locate(editor, &format!("autoload/{}", file.as_bstr()), false).into_iter().next() else {
        return Ok(false);
    };
    editor.state::<Autoloaded>().0.insert(file.into());
    runtime::source_file(editor, &found).map(|()| true)
}

/// Runs a file of Vimscript or Lua, or without a name, lines of the buffer.
#[ex_command("so[urce]", FILE | BANG | BAR | WHOLE, complete = "file")]
fn source_command(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() {
        let text = bstr::join("\n", editor.text().lines(command.range.lines()));
        if &*editor.option(opt::FILETYPE) == "lua" || editor.buffer().name().ends_with(b".lua") {
            return script::lua(editor)?.execute(editor, &text, ":source (no file)", Vec::new()).map(drop);
        }
        return source(editor, &text, None);
    }
    if command.range.given > 0 {
        bail!("E481: No range allowed");
    }
    let file = path::from_bytes(&command.argument);
    if (!file.exists() && runtime::bundle::file_at(file).is_none()) || file.is_dir() {
        bail!("E484: Can't open file {}", command.argument);
    }
    if !command.bang {
        return runtime::source_file(editor, file);
    }
    let Ok(keys) = std::fs::read(file) else { bail!("E484: Can't open file {}", command.argument) };
    let keys = nerve_editor::input::codes::decode(&keys);
    editor.input.push_front(&keys, nerve_editor::input::Remap::Yes, nerve_editor::input::Source::Mapped);
    Ok(())
}

/// Lists the scripts that were sourced.
#[ex_command("scr[iptnames]", BAR)]
fn scriptnames(editor: &mut Editor, _: &Command) -> Result<()> {
    let scripts = (1..).zip(&editor.state::<Interpreter>().scripts);
    let lines: Vec<_> = scripts
        .filter_map(|(number, script)| {
            Some(format!("{number:3}: {}", path::with_tilde(script.path.as_ref()?).as_bstr()))
        })
        .collect();
    message::list(editor, "", lines);
    Ok(())
}

/// Names the encoding of the script. The whole file is read in it.
#[ex_command("scripte[ncoding]", ARGUMENT | BAR)]
fn scriptencoding(editor: &mut Editor, _: &Command) -> Result<()> {
    match super::current_frame(editor).scope {
        Scope::Script(_) => Ok(()),
        _ => bail!("E167: :scriptencoding used outside of a sourced file"),
    }
}

/// The sourced scripts, or those that the `name` pattern or the `sid` of {options} selects.
#[builtin]
fn getscriptinfo(editor: &mut Editor, options: Option<Dict>) -> Result<List> {
    let options = options.unwrap_or_default();
    let wanted = options.get("sid").map(|number| number.to_number()).transpose()?;
    let filter = pattern::compile(editor, &options.get("name").unwrap_or("".into()).to_text()?, pattern::Case::Option)?;
    let scripts = List::default();
    for number in 1..=editor.state::<Interpreter>().scripts.len() as i32 {
        let Some(name) = path_of(editor, number) else { continue };
        if !wanted
            .map_or_else(|| pattern::is_match(editor, &filter, &name), |wanted| Ok(wanted == i64::from(number)))?
        {
            continue;
        }
        let info = dict! { "name" => name, "sid" => number, "version" => 1, "autoload" => false };
        if wanted.is_some() {
            let functions =
                editor.state::<Interpreter>().functions.values().filter(|function| function.origin.script == number);
            info.set("functions", functions.map(|function| Value::from(&function.name)).collect::<List>());
            info.set("variables", script(editor, number).map(|script| Dict::new(script.variables.borrow().clone())));
        }
        scripts.push(info);
    }
    Ok(scripts)
}
