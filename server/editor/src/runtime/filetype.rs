//! Switches filetype detection, plugins and indenting on and off. The work itself is in the runtime's Lua files.

use super::source;
use crate::{
    Editor, Event, Result, bail, builtin,
    event::{self, Details},
    ex,
    ex::Command,
    ex_command, hook, message, opt, option,
};
use bstr::ByteSlice;

struct Feature {
    files: &'static str,
    /// The variable that the feature's file sets.
    variable: &'static str,
    group: &'static str,
}

const FEATURES: [Feature; 3] = [
    Feature { files: "filetype.lua filetype.vim", variable: "did_load_filetypes", group: "filetypedetect" },
    Feature { files: "ftplugin.lua ftplugin.vim", variable: "did_load_ftplugin", group: "filetypeplugin" },
    Feature { files: "indent.lua indent.vim", variable: "did_indent_on", group: "filetypeindent" },
];

/// What `:filetype` has said about each feature.
#[derive(Default)]
struct Switches([Option<bool>; 3]);

fn switch(editor: &mut Editor, index: usize, on: bool) -> Result<()> {
    editor.state::<Switches>().0[index] = Some(on);
    let feature = &FEATURES[index];
    if on {
        return source(editor, feature.files, true).map(drop);
    }
    editor.globals.remove(feature.variable);
    ex::run(editor, format!("silent! autocmd! {}", feature.group))
}

/// The start-up steps: plugins and indenting before the user's configuration, `detection` after it. What the user
/// has switched stays as it is.
pub fn enable_filetypes(editor: &mut Editor, detection: bool) -> Result<()> {
    for index in if detection { 0..1 } else { 1..3 } {
        if editor.state::<Switches>().0[index].is_none() {
            switch(editor, index, true)?;
        }
    }
    if detection { crate::syntax::enable_unless_disabled(editor) } else { Ok(()) }
}

/// `:filetype [plugin] [indent] on|off|detect`. Without an argument, shows what is on.
#[ex_command("filet[ype]", ARGUMENT | BAR, complete = "filetypecmd")]
fn filetype(editor: &mut Editor, command: &Command) -> Result<()> {
    let argument = command.argument.to_str_lossy();
    let words: Vec<&str> = argument.split_whitespace().collect();
    let Some((&action, kinds)) = words.split_last() else {
        let states = editor.state::<Switches>().0.map(|state| state == Some(true));
        let [detection, plugin, indent] = states.map(|on| {
            if !on {
                "OFF"
            } else if states[0] {
                "ON"
            } else {
                "(on)"
            }
        });
        message::show(editor, format!("filetype detection:{detection}  plugin:{plugin}  indent:{indent}"));
        return Ok(());
    };
    let chosen: Option<Vec<usize>> =
        kinds.iter().map(|kind| ["plugin", "indent"].iter().position(|it| it == kind).map(|at| at + 1)).collect();
    match (action, chosen) {
        ("off", Some(chosen)) if chosen.is_empty() => switch(editor, 0, false),
        ("off", Some(chosen)) => chosen.into_iter().try_for_each(|index| switch(editor, index, false)),
        ("on" | "detect", Some(chosen)) => {
            [0].into_iter().chain(chosen).try_for_each(|index| switch(editor, index, true))?;
            if action == "on" { Ok(()) } else { ex::run(editor, "doautocmd filetypedetect BufRead") }
        }
        _ => bail!("E475: Invalid argument: {argument}"),
    }
}

/// Sets 'filetype', unless that was done earlier in this run of autocommands. After the word FALLBACK, a later
/// `:setfiletype` still takes effect.
#[ex_command("setf[iletype]", NEEDS_ARGUMENT | BAR, complete = "filetype")]
fn setfiletype(editor: &mut Editor, command: &Command) -> Result<()> {
    if did_filetype(editor)? {
        return Ok(());
    }
    let argument = command.text();
    let fallback = argument.strip_prefix("FALLBACK ");
    option::set_local(editor, opt::FILETYPE, fallback.unwrap_or(&argument))?;
    editor.buffer_mut().state::<WasSet>().0 &= fallback.is_none();
    Ok(())
}

/// Whether a buffer got its filetype since it was last read.
#[derive(Default)]
struct WasSet(bool);

/// Whether the running autocommands have set the buffer's filetype already.
#[builtin]
fn did_filetype(editor: &mut Editor) -> Result<bool> {
    Ok(event::current(editor).is_some() && editor.buffer_mut().state::<WasSet>().0)
}

fn note(editor: &mut Editor, details: &Details, was_set: bool) {
    if let Some(buffer) = editor.buffers.get_mut(details.buffer) {
        buffer.state::<WasSet>().0 = was_set;
    }
}

hook!(Fired(Event::FileType, |editor, details| note(editor, details, event::current(editor).is_some())));
hook!(Fired(Event::BufReadPost, |editor, details| note(editor, details, false)));
hook!(Fired(Event::BufNewFile, |editor, details| note(editor, details, false)));

/// Runs `compiler/NAME` along 'runtimepath'. Its `:CompilerSet` sets options for the buffer, or with `!` globally.
#[ex_command("comp[iler]", BANG | NEEDS_ARGUMENT | BAR, complete = "compiler")]
fn compiler(editor: &mut Editor, command: &Command) -> Result<()> {
    let (name, set) = (command.text(), if command.bang { "set" } else { "setlocal" });
    let outer = editor.globals.remove("current_compiler");
    ex::run(editor, format!("command! -nargs=* -keepscript CompilerSet {set} <args>"))?;
    let was_found = source(editor, &format!("compiler/{name}.{{vim,lua}}"), true);
    ex::run(editor, "delcommand CompilerSet")?;
    if let Some(chosen) = editor.globals.get("current_compiler") {
        editor.buffer().variables.set("current_compiler", chosen);
    }
    if !command.bang {
        editor.globals.remove("current_compiler");
        outer.map(|outer| editor.globals.set("current_compiler", outer));
    }
    if !was_found? {
        bail!("E666: Compiler not supported: {name}");
    }
    Ok(())
}
