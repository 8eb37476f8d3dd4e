//! File names: expanding, changing and finding them, and the working directory.

use std::path::PathBuf;

use bstr::{BString, ByteSlice};
use nerve_editor::path::{self, Wanted};
use nerve_editor::{Dict, Editor, Result, Value, bail, builtin, directory, opt, option};

use nerve_editor::window::{find_in_tab, find_tab};

fn names(names: Vec<BString>, as_list: Option<bool>) -> Value {
    if as_list == Some(true) { names.into() } else { bstr::join("\n", names).into() }
}

fn wildcard_matches(editor: &mut Editor, pattern: &[u8], keeps_ignored: Option<bool>) -> Result<Vec<BString>> {
    if let [b'`', inner @ .., b'`'] = pattern {
        let output = match inner.strip_prefix(b"=") {
            Some(expression) => {
                bstr::join("\n", super::text::lines_of(crate::run::evaluate_text(editor, expression)?)?)
            }
            None => nerve_editor::shell::output(editor, inner, b"")?,
        };
        return Ok(output.lines().map(BString::from).collect());
    }
    Ok(path::glob_files(editor, &path::expand_variables(pattern), keeps_ignored != Some(true)))
}

/// {text} with `%`, `#`, `<cword>` and their modifiers, or else `~`, variables and wildcards, expanded.
#[builtin(fails = "String")]
fn expand(editor: &mut Editor, text: BString, keeps_ignored: Option<bool>, as_list: Option<bool>) -> Result<Value> {
    let found = match text.first() {
        None => Vec::new(),
        Some(b'%' | b'#' | b'<') => path::expand_special(editor, &text)
            .ok()
            .flatten()
            .map(|(name, _)| name)
            .into_iter()
            .filter(|name| !name.is_empty())
            .collect(),
        _ if !path::has_wildcard(&text) && !text.starts_with(b"`") => vec![unescaped(&path::expand_variables(&text))],
        _ => Some(wildcard_matches(editor, &text, keeps_ignored)?)
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| vec![unescaped(&path::expand_variables(&text))]),
    };
    Ok(names(found, as_list))
}

fn unescaped(name: &[u8]) -> BString {
    let mut bytes = name.iter().copied();
    std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
        .collect()
}

/// {text} expanded as the argument of `:edit` is.
#[builtin]
fn expandcmd(editor: &mut Editor, text: BString, options: Option<Dict>) -> Result<BString> {
    match path::expand_line(editor, &text, true) {
        Ok(line) => Ok(bstr::join(" ", line.split_str(" ").map(path::expand_variables)).into()),
        Err(error) if options.and_then(|options| options.get("errmsg")).is_some_and(|flag| flag.is_truthy()) => {
            Err(error)
        }
        Err(_) => Ok(text),
    }
}

fn existing(mut names: Vec<BString>, keeps_dead_links: Option<bool>) -> Vec<BString> {
    let is_dead = |file: &std::path::Path| file.is_symlink() && !file.exists();
    names.retain(|name| keeps_dead_links == Some(true) || !is_dead(path::from_bytes(name)));
    names
}

/// The existing files that match {pattern}, as lines or a list.
#[builtin(fails = "String")]
fn glob(
    editor: &mut Editor,
    pattern: BString,
    keeps_ignored: Option<bool>,
    as_list: Option<bool>,
    keeps_dead_links: Option<bool>,
) -> Result<Value> {
    let special = if pattern.starts_with(b"%") || pattern.starts_with(b"#") {
        path::expand_special(editor, &pattern).ok().flatten()
    } else {
        None
    };
    let pattern = special.map_or_else(|| pattern.to_vec(), |(name, length)| [&name, &pattern[length..]].concat());
    let found = if pattern.is_empty() { Vec::new() } else { wildcard_matches(editor, &pattern, keeps_ignored)? };
    Ok(names(existing(found, keeps_dead_links), as_list))
}

/// As `glob()`, in each of the {folders} between commas.
#[builtin(method = 2, fails = "String")]
fn globpath(
    editor: &mut Editor,
    folders: String,
    pattern: BString,
    keeps_ignored: Option<bool>,
    as_list: Option<bool>,
    keeps_dead_links: Option<bool>,
) -> Result<Value> {
    let mut found = Vec::new();
    for folder in option::items(&folders) {
        let separator = if folder.is_empty() || folder.ends_with('/') { "" } else { "/" };
        found.extend(wildcard_matches(
            editor,
            &[folder.as_bytes(), separator.as_bytes(), &pattern].concat(),
            keeps_ignored,
        )?);
    }
    Ok(names(existing(found, keeps_dead_links), as_list))
}

fn find(editor: &Editor, name: &[u8], folders: Option<String>, count: Option<i64>, wanted: Wanted) -> Value {
    let folders = folders.filter(|folders| !folders.is_empty()).unwrap_or_else(|| editor.option(opt::PATH).to_string());
    let found = if name.is_empty() { Vec::new() } else { path::find_in_path(editor, name, &folders, wanted) };
    match count.unwrap_or(1) {
        ..0 => found.into(),
        count => found.into_iter().nth((count as usize).saturating_sub(1)).unwrap_or_default().into(),
    }
}

/// Match {count} of the file {name} along {folders}, by default 'path'; for a negative {count}, all.
#[builtin(fails = "String")]
fn findfile(editor: &mut Editor, name: BString, folders: Option<String>, count: Option<i64>) -> Result<Value> {
    Ok(find(editor, &name, folders, count, Wanted::File))
}

/// As `findfile()`, for a folder.
#[builtin(fails = "String")]
fn finddir(editor: &mut Editor, name: BString, folders: Option<String>, count: Option<i64>) -> Result<Value> {
    Ok(find(editor, &name, folders, count, Wanted::Folder))
}

/// {name} changed by {modifiers} such as `:p:h`.
#[builtin(fast)]
fn fnamemodify(editor: &mut Editor, name: BString, modifiers: BString) -> Result<BString> {
    Ok(path::modify(editor, &name, &modifiers)?.0)
}

/// {name} escaped for use as the argument of a command.
#[builtin(fast)]
fn fnameescape(_: &mut Editor, name: BString) -> Result<BString> {
    Ok(path::escape_for_command(&name))
}

/// {text} quoted for the shell; with {for_command}, also for `:!`.
#[builtin(fast)]
fn shellescape(_: &mut Editor, text: BString, for_command: Option<Value>) -> Result<BString> {
    Ok(path::escape_for_shell(&text, for_command.is_some_and(|flag| !crate::run::operator::is_empty(&flag))))
}

/// {name} without doubled slashes, `.` and `folder/..`.
#[builtin(fast)]
fn simplify(_: &mut Editor, name: BString) -> Result<BString> {
    Ok(path::simplify(&name))
}

/// {name} with its symbolic links followed. A relative name stays relative where the links are.
#[builtin(fast)]
fn resolve(_: &mut Editor, name: BString) -> Result<BString> {
    let parts = |name: &[u8]| name.rsplit_str("/").filter(|part| !part.is_empty()).map(Vec::from).collect::<Vec<_>>();
    let (mut resolved, mut left, mut links) =
        (PathBuf::from(if name.starts_with(b"/") { "/" } else { "" }), parts(&name), 0);
    while let Some(part) = left.pop() {
        resolved.push(path::from_bytes(&part));
        let Ok(target) = resolved.read_link() else { continue };
        links += 1;
        if links > 100 {
            bail!("E655: Too many symbolic links (cycle?)");
        }
        resolved = if target.is_absolute() { "/".into() } else { resolved.parent().unwrap_or(&resolved).into() };
        left.extend(parts(path::bytes(&target)));
    }
    Ok(path::simplify(path::bytes(&resolved)))
}

/// {name} with each folder cut to {length} characters, not counting a leading `.` or `~`.
#[builtin(fast)]
fn pathshorten(_: &mut Editor, name: BString, length: Option<i64>) -> Result<Vec<u8>> {
    let Some((folders, tail)) = name.rsplit_once_str("/") else { return Ok(name.into()) };
    let shorten = |folder: &[u8]| {
        let kept = folder
            .iter()
            .take_while(|byte| b".~".contains(byte))
            .count()
            .saturating_add(length.unwrap_or(1).max(1) as usize);
        super::character::units(folder, false).take(kept).collect::<Vec<_>>().concat()
    };
    Ok(bstr::join("/", folders.split_str("/").map(shorten).chain([tail.to_vec()])))
}

/// Whether {name} starts at the root or the home folder, or is a URL.
#[builtin(fast)]
fn isabsolutepath(_: &mut Editor, name: BString) -> Result<bool> {
    Ok(name.starts_with(b"/") || name.starts_with(b"~") || path::is_url(&name))
}

/// The directories of a window and of its tab page. A number of -1 leaves that one out.
fn local_directories(editor: &Editor, window: Option<i64>, tab: Option<i64>) -> Result<[Option<PathBuf>; 2]> {
    if tab == Some(-1) {
        return if window == Some(-1) {
            Ok([None, None])
        } else {
            bail!("E5001: Higher scope cannot be -1 if lower scope is >= 0.")
        };
    }
    let Some(tab_id) = find_tab(editor, tab) else { bail!("E5000: Cannot find tab number.") };
    let of_window = match window.unwrap_or(0) {
        -1 => None,
        number => Some(editor.get_window(
            find_in_tab(editor, tab, number).map_or_else(|| bail!("E5002: Cannot find window number."), Ok)?,
        )?),
    };
    Ok([
        of_window.and_then(|window| window.directory.clone()),
        editor.get_tab(of_window.map_or(tab_id, |window| window.tab))?.directory.clone(),
    ])
}

/// The working directory: the one in effect, or that of {window} in {tab}, where -1 skips that level.
#[builtin]
fn getcwd(editor: &mut Editor, window: Option<i64>, tab: Option<i64>) -> Result<BString> {
    let folder = match local_directories(editor, window, tab)? {
        _ if window.is_none() => std::env::current_dir().unwrap_or_default(),
        [of_window, of_tab] => of_window.or(of_tab).unwrap_or_else(|| directory::global(editor)),
    };
    Ok(path::bytes(&folder).into())
}

/// Whether {window} has a directory of its own, or with -1 whether {tab} has.
#[builtin]
fn haslocaldir(editor: &mut Editor, window: Option<i64>, tab: Option<i64>) -> Result<bool> {
    Ok(local_directories(editor, window, tab)?[usize::from(window == Some(-1))].is_some())
}

/// Changes the working directory at the level that is in effect, and returns the old one.
#[builtin]
fn chdir(editor: &mut Editor, folder: BString) -> Result<BString> {
    let before = getcwd(editor, None, None)?;
    let scope = match local_directories(editor, None, None)? {
        [Some(_), _] => directory::Scope::Window,
        [None, Some(_)] => directory::Scope::Tab,
        [None, None] => directory::Scope::Global,
    };
    directory::change(editor, &folder, scope).map(|()| before)
}
