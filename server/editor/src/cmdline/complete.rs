//! What can complete a command line, and each type of `getcompletion()`.

use crate::{
    Editor, Event, Result, Value, arguments, bail, completion,
    ex::{self, Named, flag, user::Completion},
    opt, option, path, runtime, script,
};
use bstr::{BString, ByteSlice};

/// Lists the names of a completion type that the editor does not know itself. Declare one with `inventory::submit!`.
pub struct Completer {
    pub kind: &'static str,
    /// Gets what was typed, and may return more than starts with it.
    pub names: fn(&mut Editor, &[u8]) -> Result<Vec<BString>>,
}

inventory::collect!(Completer);

/// The completions at the end of a command line, and where the text starts that they replace.
pub fn in_command_line(editor: &mut Editor, line: &[u8]) -> Result<(usize, Vec<BString>)> {
    let mut head = ex::parse_head(editor, line);
    while let (_, Some(next)) = head.split_argument() {
        head = ex::parse_head(editor, next);
    }
    let start = line.len() - head.rest.len();
    if head.rest.is_empty()
        && !head.bang
        && line.ends_with(head.word)
        && head.word.last().is_none_or(u8::is_ascii_alphanumeric)
    {
        return Ok((start - head.word.len(), of_kind(editor, "command", head.word)?));
    }
    let completion = match &head.named {
        Named::Builtin(entry) if entry.spec.complete == "command" && entry.name.ends_with("do") => {
            return in_command_line(editor, head.rest).map(|(inner, items)| (start + inner, items));
        }
        Named::Builtin(entry) if entry.spec.complete.is_empty() && head.has(flag::SCRIPT) => {
            Completion::Kind("expression".into())
        }
        Named::Builtin(entry) => Completion::Kind(entry.spec.complete.into()),
        Named::User(user) => user.completion.clone(),
        _ => Completion::None,
    };
    in_argument(editor, &completion, line, start)
}

/// As [`in_command_line`], for an argument that starts at `argument` and is completed in a known way.
pub fn in_argument(
    editor: &mut Editor,
    completion: &Completion,
    line: &[u8],
    argument: usize,
) -> Result<(usize, Vec<BString>)> {
    let after_last = |is_break: &dyn Fn(usize) -> bool| {
        (argument..line.len()).rfind(|&at| is_break(at)).map_or(argument, |at| at + 1)
    };
    let start = after_last(&|at| line[at] == b' ' && !line[..at].ends_with(b"\\"));
    let word = &line[start..];
    let ask = |editor: &mut Editor, function: &crate::Function| {
        function.call(editor, vec![word.into(), line.into(), line.len().into()])
    };
    let kind = match completion {
        Completion::None => return Ok((start, Vec::new())),
        Completion::Lines(function) => {
            let lines = ask(editor, function)?.into_text()?.lines().map(BString::from).collect();
            return Ok((start, narrowed(editor, lines, word)));
        }
        Completion::List(function) => return Ok((start, texts(&ask(editor, function)?))),
        Completion::Kind(kind) => kind.as_str(),
    };
    let start = match (kind, word.find_byte(b'=')) {
        ("", _) => return Ok((start, Vec::new())),
        ("option", Some(equals)) => {
            let Some(id) = option::find(word[..equals].trim_end_with(|c| "+-^".contains(c))) else {
                return Ok((start, Vec::new()));
            };
            let start = after_last(&|at| b"=,".contains(&line[at]));
            let now = option::get(editor, id, option::Target::current(editor, option::Reach::Both))
                .to_script()
                .into_text()?;
            let now = word.ends_with(b"=").then(|| now.replace(" ", "\\ ").into());
            return Ok((
                start,
                narrowed(
                    editor,
                    now.into_iter().chain(option::value_candidates(id).map(BString::from)).collect(),
                    &line[start..],
                ),
            ));
        }
        ("option", None) if word.starts_with(b"no") => start + 2,
        ("expression" | "function" | "var", _) => {
            after_last(&|at| !(line[at].is_ascii_alphanumeric() || b"_:#".contains(&line[at])))
        }
        ("lua", _) => {
            let code = b"return { require('vim._core.completion')._expand_pat(...) }";
            let answer = script::lua(editor)?.execute(editor, code, "completion", vec![line[argument..].into()])?;
            let part = |index| answer.as_list().and_then(|answer| answer.get(index)).unwrap_or_default();
            return Ok(((argument + part(1).as_int().unwrap_or(0) as usize).min(line.len()), texts(&part(0))));
        }
        _ => start,
    };
    let is_file = matches!(kind, "file" | "dir" | "file_in_path" | "buffer" | "arglist");
    let typed = if is_file && !kind.starts_with('b') {
        path::expand_line(editor, &line[start..], true).unwrap_or_default()
    } else {
        line[start..].into()
    };
    let items = of_kind(editor, kind, &typed)?;
    Ok((start, if is_file { items.iter().map(|item| path::escape_for_command(item)).collect() } else { items }))
}

fn texts(list: &Value) -> Vec<BString> {
    list.as_list()
        .map(|list| list.borrow().iter().filter_map(Value::as_bytes).map(BString::from).collect())
        .unwrap_or_default()
}

fn narrowed(editor: &Editor, mut names: Vec<BString>, typed: &[u8]) -> Vec<BString> {
    if editor.option(opt::WILDOPTIONS).contains("fuzzy") && !typed.is_empty() {
        return completion::fuzzy_order(typed, names.iter().map(|name| name.as_slice()))
            .into_iter()
            .map(|index| names[index].clone())
            .collect();
    }
    let fold = |text: &[u8]| if editor.option(opt::IGNORECASE) { text.to_ascii_lowercase() } else { text.into() };
    let glob = path::Glob::new(&[&fold(typed)[..], b"*"].concat());
    names.retain(|name| glob.matches(&fold(name)));
    names
}

fn file_names(editor: &Editor, typed: &[u8], only_folders: bool) -> Vec<BString> {
    let mut pattern = [&path::expand_variables(typed)[..], if typed.ends_with(b"*") { b"" } else { b"*" }].concat();
    if editor.option(opt::WILDIGNORECASE) {
        let name = pattern.split_off(pattern.rfind_byte(b'/').map_or(0, |slash| slash + 1));
        let either =
            |byte: u8| if byte.is_ascii_alphabetic() { vec![b'[', byte, byte ^ 0x20, b']'] } else { vec![byte] };
        pattern.extend(name.into_iter().flat_map(either));
    }
    let finish = |name: BString| {
        let is_folder = path::from_bytes(&name).is_dir();
        let name = if typed.starts_with(b"~") { path::with_tilde(&name) } else { name.into() };
        (is_folder || !only_folders).then(|| [&name[..], if is_folder { b"/" } else { b"" }].concat().into())
    };
    path::glob_files(editor, &pattern, true).into_iter().filter_map(finish).collect()
}

fn runtime_names(editor: &mut Editor, folders: &[&str]) -> Vec<BString> {
    let files = folders.iter().flat_map(|folder| runtime::find(editor, &format!("{folder}/*.{{vim,lua}}"), true));
    files.filter_map(|file| Some(file.file_stem()?.as_encoded_bytes().into())).collect()
}

/// The completions of a type that start with `typed`.
pub fn of_kind(editor: &mut Editor, kind: &str, typed: &[u8]) -> Result<Vec<BString>> {
    fn all<T: Into<BString>>(names: impl IntoIterator<Item = T>) -> Vec<BString> {
        names.into_iter().map(Into::into).collect()
    }
    let functions =
        || script::builtins().map(|builtin| format!("{}({}", builtin.name, if builtin.most == 0 { ")" } else { "" }));
    let variables = |editor: &Editor| {
        let scopes = [
            ("", &editor.globals),
            ("g:", &editor.globals),
            ("b:", &editor.buffer().variables),
            ("w:", &editor.window().variables),
            ("v:", &editor.vim_variables),
        ];
        let scopes = scopes.into_iter().filter(|(prefix, _)| *prefix != "g:" || typed.starts_with(b"g:"));
        all(scopes
            .flat_map(|(prefix, scope)| scope.to_vec().into_iter().map(move |(name, _)| format!("{prefix}{name}"))))
    };
    let mut names = match kind {
        "file" | "dir" => return Ok(file_names(editor, typed, kind == "dir")),
        "cmdline" => return in_command_line(editor, typed).map(|(_, items)| items),
        "buffer" => {
            let glob = path::Glob::new(&[b"*", typed, b"*"].concat());
            return Ok(all(editor
                .buffers
                .iter()
                .filter(|buffer| buffer.is_listed() && !buffer.name().is_empty() && glob.matches(buffer.name()))
                .map(|buffer| buffer.name())));
        }
        "file_in_path" if let Some(found) = path::ask_find_function(editor, typed, true)? => return Ok(found),
        "file_in_path" => {
            let in_folder = |folder: String| {
                file_names(
                    editor,
                    &[if matches!(&*folder, "" | ".") { "".into() } else { folder + "/" }.as_bytes(), typed].concat(),
                    false,
                )
            };
            let mut names: Vec<_> = option::items(&editor.option(opt::PATH)).flat_map(in_folder).collect();
            names.sort();
            names.dedup();
            return Ok(names);
        }
        "shellcmd" if typed.contains(&b'/') => return Ok(file_names(editor, typed, false)),
        "shellcmd" => {
            let folders = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
            all(folders
                .iter()
                .flat_map(std::fs::read_dir)
                .flatten()
                .flatten()
                .map(|entry| entry.file_name().into_encoded_bytes()))
        }
        "command" => {
            let own = ex::spec::all()
                .iter()
                .map(|entry| &*entry.name)
                .chain(ex::MODIFIER_NAMES.iter().map(|(name, _)| *name));
            all(own.chain(ex::user::visible(editor).map(|user| &*user.name)))
        }
        "option" => all(option::all().map(|id| id.spec().name)),
        "event" => all(Event::ALL.iter().map(|event| event.name()).chain(Event::ALIASES.map(|(name, _)| name))),
        "augroup" => all(editor.autocommands.groups().map(|(_, name)| name.clone()).chain(["END".into()])),
        "arglist" => arguments::list(editor),
        "history" => all(super::history::KINDS.iter().map(|(_, name)| *name).chain(["all"])),
        "environment" => all(std::env::vars_os().map(|(name, _)| name.into_encoded_bytes())),
        "mapping" => all(crate::input::mapping::visible(editor)
            .map(|mapping| crate::input::notation::describe(&mapping.from, crate::input::notation::Style::Spaces))),
        "color" => runtime_names(editor, &["colors"]),
        "compiler" => runtime_names(editor, &["compiler"]),
        "filetype" | "syntax" => runtime_names(editor, &["syntax", "indent", "ftplugin"]),
        "function" => all(functions()),
        "var" => variables(editor),
        "expression" => [all(functions()), variables(editor)].concat(),
        _ => Vec::new(),
    };
    let completers: Vec<_> =
        inventory::iter::<Completer>.into_iter().filter(|completer| completer.kind == kind).collect();
    const OTHERS: &str = "arglist augroup color compiler checkhealth diff_buffer dir_in_path filetype help highlight keymap locale lua mapclear mapping menu messages packadd runtime scriptnames sign syntax syntime tag tag_listfiles user";
    if names.is_empty() && completers.is_empty() && !OTHERS.split(' ').any(|known| known == kind) {
        bail!("E475: Invalid argument: {kind}");
    }
    for completer in completers {
        names.extend((completer.names)(editor, typed)?);
    }
    names.sort();
    names.dedup();
    Ok(narrowed(editor, names, typed))
}
