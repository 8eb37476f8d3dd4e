//! Finding and running the files along 'runtimepath'.

pub mod bundle;
mod filetype;
mod package;
mod wildcard;

pub use crate::environment::stdpath;
use crate::{
    Editor, Error, Result, environment,
    event::{self, Details, Event},
    ex::Command,
    ex_command, opt, script,
};
use bstr::ByteSlice;
pub use filetype::enable_filetypes;
pub use package::load_plugins;
use std::{
    borrow::Cow,
    ffi::OsString,
    path::{Path, PathBuf},
    rc::Rc,
};

/// The folders to search, and the values of 'runtimepath' and 'packpath' that they were worked out from.
#[derive(Default)]
struct Index {
    options: (String, String),
    folders: Rc<[PathBuf]>,
    /// The packages of each folder of 'packpath' that exists.
    sites: Vec<(PathBuf, Vec<PathBuf>)>,
    /// For each folder that is known to exist, the names in its `lua` folder, once they are asked for.
    modules: foldhash::HashMap<PathBuf, Option<Vec<OsString>>>,
}

/// The default 'runtimepath'. Without `personal`, the user's own folders are left out.
pub fn default_path(personal: bool) -> String {
    let own = |kind| personal.then(|| stdpath(kind)).into_iter().chain(environment::system_folders(kind));
    let before: Vec<PathBuf> = own("config").chain(own("data").map(|folder| folder.join("site"))).collect();
    let after = before.iter().rev().map(|folder| folder.join("after"));
    let all = before.iter().cloned().chain(bundle::folder().map(Path::to_owned)).chain(after);
    all.map(|folder| escaped(&folder)).collect::<Vec<_>>().join(",")
}

fn escaped(folder: &Path) -> String {
    folder.to_string_lossy().replace(',', "\\,")
}

/// The items of a path option, as written.
fn items(option: &str) -> Vec<String> {
    option.replace("\\,", "\0").split(',').filter(|item| !item.is_empty()).map(|it| it.replace('\0', ",")).collect()
}

/// The folders that the items of a path option stand for.
fn folders_of(option: &str) -> Vec<PathBuf> {
    let expand = |item: String| {
        let (first, rest) = item.split_at(item.find('/').unwrap_or(item.len()));
        let start = std::env::var(if first == "~" { "HOME" } else { first.strip_prefix('$').unwrap_or("") });
        let item = start.map_or(item.clone(), |start| start + rest);
        if !item.contains('*') {
            return vec![Path::new(&item).components().collect()];
        }
        wildcard::expand(Path::new(if item.starts_with('/') { "/" } else { "" }), &item)
    };
    items(option).into_iter().flat_map(expand).collect()
}

fn is_after(folder: &Path) -> bool {
    folder.ends_with("after")
}

impl Index {
    fn update(&mut self, options: (String, String)) {
        // The two options mostly name the same folders.
        let mut looked_at = foldhash::HashMap::default();
        let mut exists = |folder: &PathBuf| {
            *looked_at.entry(folder.clone().into_os_string()).or_insert_with(|| wildcard::exists(folder))
        };
        if self.options.1 != options.1 {
            let sites = folders_of(&options.1).into_iter().filter(&mut exists);
            self.sites = sites.map(|site| (site.clone(), package::start_packages(site))).collect();
        }
        let mut listed = folders_of(&options.0);
        listed.retain(|folder| self.modules.contains_key(folder) || exists(folder));
        let (early, late) = listed.split_at(listed.iter().position(|it| is_after(it)).unwrap_or(listed.len()));
        let inside = |folder| self.sites.iter().filter(move |(site, _)| site == folder).flat_map(|(_, all)| all);
        let packages = || self.sites.iter().flat_map(|(_, all)| all);
        let before = early.iter().flat_map(|folder| [folder].into_iter().chain(inside(folder))).chain(packages());
        let after = packages().map(|package| package.join("after")).filter(|folder| folder.is_dir());
        let mut seen = foldhash::HashSet::default();
        let all = before.cloned().chain(after).chain(late.iter().cloned());
        (self.folders, self.options) = (all.filter(|folder| seen.insert(folder.clone())).collect(), options);
        self.folders.iter().for_each(|folder| _ = self.modules.entry(folder.clone()).or_default());
    }
}

fn index(editor: &mut Editor) -> &mut Index {
    let (path, packages) = (editor.option(opt::RUNTIMEPATH), editor.option(opt::PACKPATH));
    let index = editor.state::<Index>();
    if (&*index.options.0, &*index.options.1) != (&*path, &*packages) {
        index.update((path.to_string(), packages.to_string()));
    }
    index
}

/// The folders of 'runtimepath' that existed when it was last set, with each start package after its site.
pub fn folders(editor: &mut Editor) -> Rc<[PathBuf]> {
    index(editor).folders.clone()
}

/// Makes the next search look for packages anew.
pub fn forget_folders(editor: &mut Editor) {
    *editor.state::<Index>() = Index::default();
}

/// The matches of space-separated patterns, folder by folder; only the first unless `all`.
fn find_in(folders: &[PathBuf], patterns: &str, all: bool) -> Vec<PathBuf> {
    let patterns: Vec<&str> = if patterns.is_empty() { vec![""] } else { patterns.split_whitespace().collect() };
    let inside = |folder| patterns.iter().flat_map(move |pattern| wildcard::expand(folder, pattern));
    folders.iter().map(PathBuf::as_path).flat_map(inside).take(if all { usize::MAX } else { 1 }).collect()
}

/// Like [`find`], for callers that open the files through [`read`] or [`source_file`] alone.
pub fn locate(editor: &mut Editor, patterns: &str, all: bool) -> Vec<PathBuf> {
    find_in(&folders(editor), patterns, all)
}

/// The files along 'runtimepath' that match space-separated patterns; only the first unless `all`.
pub fn find(editor: &mut Editor, patterns: &str, all: bool) -> Vec<PathBuf> {
    let found = locate(editor, patterns, all);
    if bundle::folder().is_some_and(|bundled| found.iter().any(|path| path.starts_with(bundled))) {
        bundle::unpack();
    }
    found
}

/// The first of some plain names that is a file in a folder of 'runtimepath'.
pub fn locate_plain(editor: &mut Editor, names: &[&Path]) -> Option<PathBuf> {
    let first = |folder: &Path| names.iter().map(|name| folder.join(name)).find(|path| wildcard::exists(path));
    let (folders, known) = (folders(editor), &mut editor.state::<Index>().modules);
    // A module is looked for first where its top name was seen, which spares a look into every other plugin.
    let top = names.first().and_then(|name| Path::new(name.strip_prefix("lua").ok()?.iter().next()?).file_stem());
    let mut has_top = |folder: &&PathBuf| {
        let list =
            || wildcard::entries(&folder.join("lua")).iter().filter_map(|it| Some(it.file_stem()?.into())).collect();
        let listing = top.and(known.get_mut(*folder)).map(|listing| listing.get_or_insert_with(list));
        listing.is_some_and(|listing| listing.iter().any(|name| Some(&**name) == top))
    };
    folders.iter().filter(&mut has_top).chain(folders.iter()).find_map(|folder| first(folder))
}

/// The content of a script.
pub fn read(path: &Path) -> std::io::Result<Cow<'static, [u8]>> {
    if let Some(content) = bundle::file_at(path) {
        return Ok(content.into());
    }
    // A script from elsewhere may look into `$VIMRUNTIME`.
    bundle::unpack();
    std::fs::read(path).map(|bytes| decode(bytes).into())
}

/// A script's text as UTF-8, if its byte-order mark says that it is something else, and without that mark.
pub fn decode(bytes: Vec<u8>) -> Vec<u8> {
    match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, length)) if encoding == encoding_rs::UTF_8 => bytes[length..].into(),
        Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into(),
        // Lines that end in a carriage return alone would all be one comment.
        None if !bytes.contains(&b'\n') && !bytes.starts_with(b"\x1b") => bytes.replace("\r", "\n"),
        None => bytes,
    }
}

/// Runs a file of Lua or Vimscript.
pub fn source_file(editor: &mut Editor, path: &Path) -> Result<()> {
    let full = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let about = Details::named(editor, crate::path::bytes(&full));
    let details = || about.clone();
    if !event::fire_with(editor, Event::SourceCmd, details()) {
        let text = read(&full).map_err(|_| Error::new(format!("E484: Can't open file {}", path.display())))?;
        event::fire_with(editor, Event::SourcePre, details());
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lua")) {
            let (lua, mut result) = (script::lua(editor)?, Ok(()));
            script::vimscript(editor)?.within_file(editor, &full, &mut |editor| result = lua.source(editor, &full));
            if matches!(result, Err(Error::Message { .. })) && editor.errors.are_shown() {
                crate::message::error(editor, format!("Error detected while processing {}:", full.display()));
            }
            result?;
        } else {
            script::vimscript(editor)?.source(editor, &text, Some(&full))?;
        }
    }
    event::fire_with(editor, Event::SourcePost, details());
    Ok(())
}

/// Runs each file. One that fails does not stop the others, unless something is there to catch its error.
fn source_all(editor: &mut Editor, paths: &[PathBuf]) -> Result<()> {
    for path in paths {
        let result = source_file(editor, path);
        editor.or_report(result);
        editor.errors.take_caught()?;
    }
    Ok(())
}

/// Runs what [`find`] gives, and tells whether there was any.
pub fn source(editor: &mut Editor, patterns: &str, all: bool) -> Result<bool> {
    let mut paths = locate(editor, patterns, all);
    // A colour scheme may be in a package that was not added.
    if paths.is_empty() && patterns.starts_with("colors/") {
        paths = find_in(&find_in(&folders_of(&editor.option(opt::PACKPATH)), "pack/*/opt/*", true), patterns, all);
    }
    source_all(editor, &paths).map(|()| !paths.is_empty())
}

/// Runs the first file along 'runtimepath' that matches, or with `!` all of them. A first word START, OPT or PACK
/// searches those packages instead, and ALL searches everything.
#[ex_command("ru[ntime]", BANG | ARGUMENT | BAR, complete = "runtime")]
fn runtime(editor: &mut Editor, command: &Command) -> Result<()> {
    let argument = command.argument.to_str_lossy();
    let (place, patterns) = argument.split_once(' ').unwrap_or_default();
    let sites = folders_of(&editor.option(opt::PACKPATH));
    let packages = |kind| find_in(&sites, &format!("pack/*/{kind}/*"), true);
    let (folders, patterns) = match place {
        "START" => (packages("start"), patterns),
        "OPT" => (packages("opt"), patterns),
        "PACK" => (packages("{start,opt}"), patterns),
        "ALL" => ([folders(editor).to_vec(), packages("opt")].concat(), patterns),
        _ => (folders(editor).to_vec(), &*argument),
    };
    let mut paths = find_in(&folders, patterns, true);
    paths.retain(|path| !path.is_dir());
    paths.truncate(if command.bang { usize::MAX } else { 1 });
    source_all(editor, &paths)
}
