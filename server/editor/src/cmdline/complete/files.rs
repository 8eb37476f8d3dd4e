//! Completion of the names of files, folders and programs.

use crate::{Editor, Result, opt, option, path, runtime};
use bstr::{BString, ByteSlice};

/// Whether a completion type gives file names.
pub(super) fn are_named_by(kind: &str) -> bool {
    matches!(kind, "file" | "dir" | "file_in_path" | "dir_in_path" | "buffer" | "arglist")
}

/// The completions of such a type for a word of an Ex command: `%` and its kin are expanded, and the names escaped.
pub(super) fn as_arguments(editor: &mut Editor, kind: &str, word: &[u8]) -> Result<Vec<BString>> {
    let typed = if kind == "buffer" { word.into() } else { path::expand_line(editor, word, true).unwrap_or_default() };
    Ok(super::of_kind(editor, kind, &typed)?.iter().map(|item| path::escape_for_command(item)).collect())
}

pub(super) fn starting_with(editor: &Editor, typed: &[u8], only_folders: bool) -> Vec<BString> {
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

/// The names in each of `folders`, counted from that folder.
fn within(editor: &Editor, folders: impl Iterator<Item = String>, typed: &[u8], only_folders: bool) -> Vec<BString> {
    let in_folder = |folder: String| {
        let prefix =
            if matches!(&*folder, "" | ".") { String::new() } else { path::expand_variables_in(&folder) + "/" };
        let found = starting_with(editor, &[prefix.as_bytes(), typed].concat(), only_folders);
        found.into_iter().map(move |name| name.strip_prefix(prefix.as_bytes()).unwrap_or(&name).into())
    };
    let mut names: Vec<_> = folders.flat_map(in_folder).collect();
    names.sort();
    names.dedup();
    names
}

/// The names in the folders of an option such as 'path'.
pub(super) fn in_list(
    editor: &Editor,
    list: option::Key<option::Text>,
    typed: &[u8],
    only_folders: bool,
) -> Vec<BString> {
    within(editor, option::items(&editor.option(list)), typed, only_folders)
}

/// The names of the scripts in some folders of 'runtimepath'.
pub(super) fn scripts(editor: &mut Editor, folders: &[&str]) -> Vec<BString> {
    let files = folders.iter().flat_map(|folder| runtime::find(editor, &format!("{folder}/*.{{vim,lua}}"), true));
    files.filter_map(|file| Some(file.file_stem()?.as_encoded_bytes().into())).collect()
}

/// The programs on `$PATH`.
pub(super) fn programs() -> Vec<BString> {
    let folders = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
    let entries = folders.iter().flat_map(std::fs::read_dir).flatten().flatten();
    entries.map(|entry| entry.file_name().into_encoded_bytes().into()).collect()
}
