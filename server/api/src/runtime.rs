//! 'runtimepath', the working directory and other processes.

// Neovim marks its unstable functions with a second underscore.
#![allow(non_snake_case)]

use crate::ensure;
use bstr::{BString, ByteSlice};
use nerve_editor::{ApiOptions, Editor, List, Result, Value, api, dict, directory, runtime};
use std::{fs, path::PathBuf};

fn list(paths: &[PathBuf]) -> List {
    paths.iter().map(PathBuf::as_path).collect()
}

/// The folders of 'runtimepath' that exist, with those of start packages.
#[api(since = 1)]
fn nvim_list_runtime_paths(editor: &mut Editor) -> Result<List> {
    Ok(list(&runtime::find(editor, "", true)))
}

/// The files along 'runtimepath' that match a name with wildcards; only the first unless `all`.
#[api(since = 7, fast)]
fn nvim_get_runtime_file(editor: &mut Editor, name: String, all: bool) -> Result<List> {
    Ok(list(&runtime::find(editor, &name, all)))
}

#[derive(ApiOptions)]
struct Search {
    is_lua: Option<bool>,
    do_source: Option<bool>,
}

/// Like `nvim_get_runtime_file()` for several names. With `do_source` the files are run.
#[api(fast)]
fn nvim__get_runtime(editor: &mut Editor, pat: Vec<String>, all: bool, opts: Search) -> Result<List> {
    let found = runtime::locate(editor, &pat.join(" "), all);
    if opts.do_source == Some(true) {
        ensure(opts.is_lua != Some(true), "'do_source' and 'is_lua' exclude each other")?;
        found.iter().try_for_each(|path| runtime::source_file(editor, path))?;
    }
    Ok(list(&found))
}

/// Changes the working directory, as `:cd` does.
#[api(since = 1)]
fn nvim_set_current_dir(editor: &mut Editor, dir: BString) -> Result<()> {
    directory::change(editor, &dir, directory::Scope::Global)
}

/// The name and the parent of a process.
fn process_status(pid: i64) -> Option<(BString, i64)> {
    let status = fs::read(format!("/proc/{pid}/stat")).ok()?;
    let (name, rest) = status.split_once_str("(")?.1.rsplit_once_str(") ")?;
    Some((name.into(), rest.split_str(" ").nth(1)?.to_str().ok()?.parse().ok()?))
}

fn check_pid(pid: i64) -> Result<()> {
    ensure((1..=i32::MAX.into()).contains(&pid), format_args!("Invalid 'pid': {pid}"))
}

/// The `name`, `pid` and `ppid` of a process; nil if there is none.
#[api(since = 4)]
fn nvim_get_proc(_: &mut Editor, pid: i64) -> Result<Value> {
    check_pid(pid)?;
    Ok(process_status(pid).map(|(name, parent)| dict! { "name" => name, "pid" => pid, "ppid" => parent }).into())
}

/// The ids of a process's children.
#[api(since = 4)]
fn nvim_get_proc_children(_: &mut Editor, pid: i64) -> Result<Vec<i64>> {
    check_pid(pid)?;
    let all =
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(|it| it.file_name().to_str()?.parse().ok());
    Ok(all.filter(|&child| process_status(child).is_some_and(|(_, parent)| parent == pid)).collect())
}
