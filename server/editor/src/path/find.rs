//! Finding files on disk: by wildcards, and along 'path'.

use super::{Glob, bytes, expand_variables, from_bytes, has_wildcard, shorten};
use crate::{Editor, opt, option};
use bstr::{BString, ByteSlice};
use std::os::unix::ffi::OsStrExt;

/// How far `**` goes down.
const MAX_DEPTH: usize = 100;

/// Whether 'wildignore' lists a name.
pub fn is_ignored(editor: &Editor, name: &[u8]) -> bool {
    let tail = name.trim_end_with(|c| c == '/').rsplit_str("/").next().unwrap_or_default();
    option::items(&editor.option(opt::WILDIGNORE)).any(|pattern| {
        let glob = Glob::new(pattern.as_bytes());
        if pattern.contains('/') {
            glob.matches(name) || glob.matches(bytes(&super::absolute(from_bytes(name))))
        } else {
            glob.matches(tail)
        }
    })
}

/// The existing files that match a pattern with wildcards and `**`, sorted. With `obeys_wildignore`, those in
/// 'suffixes' come last.
pub fn glob_files(editor: &Editor, pattern: &[u8], obeys_wildignore: bool) -> Vec<BString> {
    let mut found = Vec::new();
    for pattern in expand_braces(pattern) {
        let (start, rest) = pattern.strip_prefix(b"/").map_or((&b""[..], &pattern[..]), |rest| (b"/", rest));
        let mut names = Vec::new();
        descend(editor, start, &rest.split_str("/").collect::<Vec<_>>(), 0, &mut names);
        names.sort_by_cached_key(|name| name.replace("/", "\0"));
        names.dedup();
        found.extend(names);
    }
    if obeys_wildignore {
        found.retain(|name| !is_ignored(editor, name));
        let suffixes: Vec<_> =
            option::items(&editor.option(opt::SUFFIXES)).filter(|suffix| !suffix.is_empty()).collect();
        found.sort_by_key(|name| suffixes.iter().any(|suffix| name.ends_with(suffix.as_bytes())));
    }
    found
}

/// The files that 'findfunc' gives for the argument of `:find`; none if that option is not set.
pub fn ask_find_function(editor: &mut Editor, name: &[u8], is_completing: bool) -> crate::Result<Option<Vec<BString>>> {
    let source = editor.option(opt::FINDFUNC);
    if source.is_empty() {
        return Ok(None);
    }
    let function = crate::script::function_from_text(editor, &source)?;
    match editor.with_text_locked(|editor| function.call(editor, vec![name.into(), is_completing.into()]))? {
        crate::Value::List(names) => {
            names.to_vec().into_iter().map(crate::Value::into_text).collect::<crate::Result<_>>().map(Some)
        }
        _ => crate::bail!("E1514: 'findfunc' did not return a List type"),
    }
}

/// The patterns that the first `{a,b}` stands for, each expanded in turn.
fn expand_braces(pattern: &[u8]) -> Vec<Vec<u8>> {
    let is_open = |&at: &usize| pattern[at] == b'{' && !pattern[..at].ends_with(b"\\");
    let close = pattern.find_byte(b'}');
    match close.zip(close.and_then(|close| (0..close).rfind(is_open))) {
        Some((close, open)) if pattern.len() < 4096 && pattern.find_iter("{").count() < 8 => {
            let with = |choice| expand_braces(&[&pattern[..open], choice, &pattern[close + 1..]].concat());
            pattern[open + 1..close].split_str(",").flat_map(with).collect()
        }
        _ => vec![pattern.into()],
    }
}

/// `folder` is empty or ends in a slash.
fn descend(editor: &Editor, folder: &[u8], parts: &[&[u8]], depth: usize, found: &mut Vec<BString>) {
    let Some((&part, rest)) = parts.split_first().filter(|_| !editor.is_interrupted()) else { return };
    let take = |name: &[u8], found: &mut Vec<BString>| match rest {
        [] if from_bytes(&[folder, name].concat()).symlink_metadata().is_ok() => {
            found.push([folder, name].concat().into())
        }
        _ => descend(editor, &[folder, name, b"/"].concat(), rest, depth, found),
    };
    if !has_wildcard(part) {
        return take(&part.replace("\\", ""), found);
    }
    let is_deep = part.starts_with(b"**");
    if part == b"**" && !rest.is_empty() {
        descend(editor, folder, rest, depth, found);
    }
    let glob = Glob::new(part);
    for entry in from_bytes(if folder.is_empty() { b"." } else { folder }).read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let name = name.as_bytes();
        if name.starts_with(b".") && !part.starts_with(b".") {
            continue;
        }
        if (part != b"**" || rest.is_empty()) && glob.matches(name) {
            take(name, found);
        }
        if is_deep && depth < MAX_DEPTH && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            descend(editor, &[folder, name, b"/"].concat(), parts, depth + 1, found);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    File,
    Folder,
    Either,
}

/// Every match for `name` along a list like 'path', in which `.` is the buffer's folder, `**` goes down and `;` up.
pub fn find_in_path(editor: &Editor, name: &[u8], list: &str, wanted: Wanted) -> Vec<BString> {
    let name = expand_variables(name);
    let own_folder = editor.buffer().path().parent().map(bytes).filter(|folder| !folder.is_empty()).unwrap_or(b".");
    let is_anchored = ["/", "./", "../"].iter().any(|start| name.starts_with(start.as_bytes()));
    let entries = if is_anchored { vec![".".into(), String::new()] } else { option::items(list).collect() };
    let suffixes: Vec<_> = [String::new()].into_iter().chain(option::items(&editor.option(opt::SUFFIXESADD))).collect();
    let mut found: Vec<BString> = Vec::new();
    for entry in entries {
        let (start, stop) = entry.split_once(';').map_or((&*entry, None), |(start, stop)| (start, Some(stop)));
        let start = match expand_variables(start.as_bytes()).as_slice() {
            [b'.', rest @ ..] if rest.is_empty() || rest[0] == b'/' => [own_folder, rest].concat(),
            other => other.to_vec(),
        };
        let folders = match stop {
            Some(stop) => {
                let (mut is_past, whole) = (false, super::absolute(from_bytes(&start)));
                let upward = whole
                    .ancestors()
                    .take_while(|folder| !std::mem::replace(&mut is_past, *folder == from_bytes(stop.as_bytes())));
                upward.map(|folder| bytes(folder).into()).collect()
            }
            None if has_wildcard(&start) => {
                glob_files(editor, &[start.trim_end_with(|c| c.is_ascii_digit()), b"/"].concat(), false)
            }
            None => vec![start.into()],
        };
        for (folder, suffix) in folders.iter().flat_map(|folder| suffixes.iter().map(move |suffix| (folder, suffix))) {
            let candidate = from_bytes(folder).join(from_bytes(&[&name, suffix.as_bytes()].concat()));
            let short = super::simplify(bytes(shorten(&candidate)));
            let short = short.strip_prefix(b"./").unwrap_or(&short).into();
            let is_wanted = || wanted == Wanted::Either || candidate.is_dir() == (wanted == Wanted::Folder);
            if candidate.exists() && is_wanted() && !found.contains(&short) {
                found.push(short);
            }
        }
    }
    found
}
