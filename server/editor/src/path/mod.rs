//! File names: making them absolute, short or expanded.

mod expand;
mod find;
mod glob;
mod modify;

use bstr::{BString, ByteSlice};
pub use expand::{expand_line, expand_special, files, name_at_cursor, one_file};
pub use find::{Wanted, ask_find_function, find_in_path, glob_files, is_ignored};
pub use glob::{Glob, has_wildcard};
pub use modify::{escape_for_command, escape_for_shell, modify, simplify};
use std::{
    env,
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::{Component, Path, PathBuf},
};

pub fn from_bytes(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

pub fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}

/// Whether `name` starts with a scheme and `://`.
pub fn is_url(name: &[u8]) -> bool {
    let is_scheme = |scheme: &[u8]| scheme.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte));
    name.split_once_str("://").is_some_and(|(scheme, _)| !scheme.is_empty() && is_scheme(scheme))
}

/// The absolute form of `path`, with the links among its folders resolved as far as they exist. A URL stays.
pub fn absolute(path: &Path) -> PathBuf {
    if is_url(bytes(path)) {
        return path.into();
    }
    let full = if path.is_absolute() { path.into() } else { env::current_dir().unwrap_or_default().join(path) };
    let resolved = match (full.parent(), full.file_name()) {
        (Some(folder), Some(name)) => folder.canonicalize().map(|folder| folder.join(name)),
        _ => full.canonicalize(),
    };
    resolved.unwrap_or_else(|_| full.components().filter(|part| *part != Component::CurDir).collect())
}

/// `path` relative to the working directory, if it is below that.
pub fn shorten(path: &Path) -> &Path {
    let below = env::current_dir().ok().and_then(|directory| path.strip_prefix(directory).ok());
    below.filter(|below| !below.as_os_str().is_empty()).unwrap_or(path)
}

/// `name` with the home folder written as `~`.
pub fn with_tilde(name: &[u8]) -> Vec<u8> {
    let home = env::home_dir().filter(|home| home.parent().is_some());
    match home.and_then(|home| name.strip_prefix(bytes(&home).trim_end_with(|c| c == '/'))) {
        Some(rest @ ([] | [b'/', ..])) => [b"~", rest].concat(),
        _ => name.into(),
    }
}

/// `text` with a leading `~`, `$NAME` and `${NAME}` replaced. A variable that is not set stays.
pub fn expand_variables(text: &[u8]) -> BString {
    let (mut expanded, mut rest) = (Vec::new(), text);
    if let ([b'~'] | [b'~', b'/', ..], Some(home)) = (text, env::home_dir()) {
        expanded.extend(bytes(&home));
        rest = &text[1..];
    }
    while let Some(dollar) = rest.find_byte(b'$') {
        let (before, after) = (&rest[..dollar], &rest[dollar + 1..]);
        let (name, length) = match after.strip_prefix(b"{").and_then(|inner| inner.split_once_str("}")) {
            Some((name, _)) => (name, name.len() + 2),
            None => {
                let length = after.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
                (&after[..length], length)
            }
        };
        let is_name = !name.is_empty() && !before.ends_with(b"\\") && name.find_byteset(b"=\0").is_none();
        let value = is_name.then(|| env::var_os(OsStr::from_bytes(name))).flatten();
        expanded.extend(before);
        expanded.extend(value.as_ref().map_or(&rest[dollar..=dollar + length], |value| value.as_bytes()));
        rest = &after[length..];
    }
    expanded.extend(rest);
    expanded.into()
}

/// [`expand_variables`] for an option's text.
pub fn expand_variables_in(text: &str) -> String {
    expand_variables(text.as_bytes()).to_string()
}
