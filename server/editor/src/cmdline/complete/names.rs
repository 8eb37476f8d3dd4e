//! The names of each type of `getcompletion()`.

use super::{Completer, files, narrowed, retain_starting, texts};
use crate::{
    Editor, Event, Result, arguments, bail, cmdline, ex,
    input::{mapping, notation},
    opt, path, script, sign,
};
use bstr::BString;

/// The types that `:command -complete=` takes.
pub(super) const KINDS: &str = "arglist augroup buffer checkhealth color command compiler custom customlist diff_buffer \
    dir dir_in_path environment event expression file file_in_path filetype function help highlight history keymap \
    locale lua mapclear mapping menu messages option packadd runtime scriptnames shellcmd shellcmdline sign syntax \
    syntime tag tag_listfiles user var";

fn all<T: Into<BString>>(names: impl IntoIterator<Item = T>) -> Vec<BString> {
    names.into_iter().map(Into::into).collect()
}

fn builtin_functions() -> Vec<BString> {
    all(script::builtins().map(|builtin| format!("{}({}", builtin.name, if builtin.most == 0 { ")" } else { "" })))
}

fn variables(editor: &Editor, typed: &[u8]) -> Vec<BString> {
    let scopes = [
        ("", &editor.globals),
        ("g:", &editor.globals),
        ("b:", &editor.buffer().variables),
        ("w:", &editor.window().variables),
        ("t:", &editor.windows.current_tab().variables),
        ("v:", &editor.vim_variables),
    ];
    let scopes = scopes.into_iter().filter(|(prefix, _)| *prefix != "g:" || typed.starts_with(b"g:"));
    all(scopes.flat_map(|(prefix, scope)| scope.to_vec().into_iter().map(move |(name, _)| format!("{prefix}{name}"))))
}

/// The listed buffers with `typed` somewhere in their name.
fn buffers(editor: &Editor, typed: &[u8], only_in_diff: bool) -> Vec<BString> {
    let is_in_diff = |id| editor.windows.showing(id).any(|window| window.option(opt::DIFF));
    let listed = editor.buffers.iter().filter(|it| it.is_listed() && !it.name().is_empty());
    let mut names = all(listed.filter(|it| !only_in_diff || is_in_diff(it.id)).map(|it| path::with_tilde(it.name())));
    if editor.option(opt::WILDOPTIONS).contains("fuzzy") {
        return narrowed(editor, names, typed);
    }
    let ignores_case = editor.option(opt::WILDIGNORECASE) || editor.option(opt::FILEIGNORECASE);
    retain_starting(&mut names, &[b"*", typed].concat(), ignores_case);
    names
}

/// What the [`Completer`]s of a type give.
fn registered(editor: &mut Editor, kind: &str, typed: &[u8]) -> Result<Vec<BString>> {
    let completers = inventory::iter::<Completer>.into_iter().filter(|completer| completer.kind == kind);
    completers.map(|completer| (completer.names)(editor, typed)).collect::<Result<Vec<_>>>().map(|lists| lists.concat())
}

/// For Lua code that starts at `start`.
pub(super) fn in_lua(editor: &mut Editor, line: &[u8], start: usize) -> Result<(usize, Vec<BString>)> {
    let code = b"return { require('vim._core.completion')._expand_pat(...) }";
    let answer = script::lua(editor)?.execute(editor, code, "completion", vec![line[start..].into()])?;
    let part = |index| answer.as_list().and_then(|answer| answer.get(index)).unwrap_or_default();
    Ok(((start + part(1).as_int().unwrap_or(0) as usize).min(line.len()), texts(&part(0))))
}

/// The completions of a type that start with `typed`.
pub fn of_kind(editor: &mut Editor, kind: &str, typed: &[u8]) -> Result<Vec<BString>> {
    let user_commands = |editor: &Editor| all(ex::user::visible(editor).map(|user| &*user.name));
    let mut names = match kind {
        "file" | "dir" => return Ok(files::starting_with(editor, typed, kind == "dir")),
        "file_in_path" if let Some(found) = path::ask_find_function(editor, typed, true)? => return Ok(found),
        "file_in_path" => return Ok(files::in_list(editor, opt::PATH, typed, false)),
        "dir_in_path" => return Ok(files::in_list(editor, opt::CDPATH, typed, true)),
        "runtime" => return Ok(files::in_list(editor, opt::RUNTIMEPATH, typed, false)),
        "shellcmd" if typed.contains(&b'/') => return Ok(files::starting_with(editor, typed, false)),
        "cmdline" => return super::in_command_line(editor, typed).map(|(_, items)| items),
        "shellcmdline" => return super::in_command_line(editor, &[b"!", typed].concat()).map(|(_, items)| items),
        "lua" => return in_lua(editor, typed, 0).map(|(_, items)| items),
        "buffer" | "diff_buffer" => return Ok(buffers(editor, typed, kind == "diff_buffer")),
        "option" | "flag_option" => return Ok(super::option::names(editor, typed, kind == "flag_option")),
        // These come best first, and may have what was typed in their middle.
        "help" => return registered(editor, kind, typed),
        "shellcmd" => files::programs(),
        "command" => {
            let own = ex::spec::all().iter().map(|entry| &*entry.name);
            [all(own.chain(ex::MODIFIER_NAMES.iter().map(|(name, _)| *name))), user_commands(editor)].concat()
        }
        "user_command" => user_commands(editor),
        "event" => all(Event::ALL.iter().map(|event| event.name()).chain(Event::ALIASES.map(|(name, _)| name))),
        "augroup" => all(editor.autocommands.groups().map(|(_, name)| name.clone()).chain(["END".into()])),
        "arglist" => arguments::list(editor),
        "history" => {
            let own = cmdline::history::KINDS.iter().flat_map(|(prompt, name)| [prompt.to_string(), name.to_string()]);
            all(own.chain(["?".into(), "all".into()]))
        }
        "environment" => all(std::env::vars_os().map(|(name, _)| name.into_encoded_bytes())),
        "mapping" | "abbreviation" => {
            let own = mapping::visible(editor).filter(|mapping| mapping.is_abbreviation == (kind == "abbreviation"));
            all(own.map(|mapping| notation::describe(&mapping.from, notation::Style::Spaces)))
        }
        "highlight" => {
            all(editor.highlights.all().map(|id| editor.highlights.name(id)).filter(|name| !name.is_empty()))
        }
        "color" => [files::scripts(editor, &["colors"]), all(["default"])].concat(),
        "compiler" | "keymap" => files::scripts(editor, &[kind]),
        "filetype" | "syntax" => files::scripts(editor, &["syntax", "indent", "ftplugin"]),
        "function" => builtin_functions(),
        "user_function" => all(registered(editor, "function", typed)?
            .iter()
            .map(|name| name.split(|&byte| byte == b'(').next().unwrap_or(name))),
        "var" => variables(editor, typed),
        "expression" => {
            [builtin_functions(), registered(editor, "function", typed)?, variables(editor, typed)].concat()
        }
        "sign" => all(["define", "jump", "list", "place", "undefine", "unplace"]),
        "sign_name" => all(editor.state::<sign::Definitions>().0.keys().map(|name| &**name)),
        "mapclear" => all(["<buffer>"]),
        "messages" => all(["clear"]),
        "filetypecmd" => all(["detect", "indent", "off", "on", "plugin"]),
        _ if KINDS.split_whitespace().any(|known| known == kind) => Vec::new(),
        _ if inventory::iter::<Completer>.into_iter().any(|completer| completer.kind == kind) => Vec::new(),
        _ => bail!("E475: Invalid argument: {kind}"),
    };
    names.extend(registered(editor, kind, typed)?);
    names.sort();
    names.dedup();
    if matches!(kind, "highlight" | "event") && !editor.option(opt::WILDOPTIONS).contains("fuzzy") {
        retain_starting(&mut names, typed, true);
        return Ok(names);
    }
    Ok(narrowed(editor, names, typed))
}
