//! The runtime files inside the binary. The editor reads them from memory; `$VIMRUNTIME` is a copy for scripts.

use crate::environment;
use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::{Once, OnceLock},
};

/// Relative paths with their content, sorted by path.
pub type Files = &'static [(&'static str, &'static [u8])];

#[derive(Clone, Copy)]
pub struct Contents {
    pub files: Files,
    /// The Lua files as LuaJIT's bytecode, with an empty chunk name.
    pub compiled: Files,
}

struct Bundle {
    contents: Contents,
    folder: PathBuf,
}

static BUNDLE: OnceLock<Bundle> = OnceLock::new();

/// Declares the bundled files, and gives the folder at which they appear. `version` differs whenever they do.
pub fn install(contents: Contents, version: &str) -> &'static Path {
    let cache = environment::stdpath("cache");
    let folder = cache.with_file_name("nerve").join("runtime").join(version).join("runtime");
    &BUNDLE.get_or_init(|| Bundle { contents, folder }).folder
}

pub fn folder() -> Option<&'static Path> {
    BUNDLE.get().map(|bundle| &*bundle.folder)
}

pub fn files() -> Files {
    BUNDLE.get().map_or(&[], |bundle| bundle.contents.files)
}

fn name_of(path: &Path) -> Option<&str> {
    path.strip_prefix(folder()?).ok()?.to_str()
}

fn find(files: Files, name: &str) -> Option<&'static [u8]> {
    files.binary_search_by_key(&name, |(path, _)| path).ok().map(|index| files[index].1)
}

/// The bytecode of a bundled Lua file, by its full path.
pub fn compiled_at(path: &Path) -> Option<&'static [u8]> {
    find(BUNDLE.get()?.contents.compiled, name_of(path)?)
}

/// The content of a bundled file, by its relative path.
pub fn file(name: &str) -> Option<&'static [u8]> {
    find(files(), name)
}

/// The content of a bundled file, by its full path.
pub fn file_at(path: &Path) -> Option<&'static [u8]> {
    file(name_of(path)?)
}

/// Makes sure that the folder exists. It appears whole or not at all, also when several editors start at once.
pub fn unpack() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        if let Some(folder) = folder().filter(|folder| !folder.exists())
            && let Err(error) = write_out(folder)
            && !folder.exists()
        {
            environment::log(format_args!("cannot unpack {}: {error}", folder.display()));
        }
    });
}

fn write_out(folder: &Path) -> io::Result<()> {
    let parent = folder.parent().unwrap_or(folder);
    fs::create_dir_all(parent)?;
    let draft = tempfile::tempdir_in(parent)?;
    for (name, content) in files() {
        let path = draft.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(parent))?;
        fs::write(path, content)?;
    }
    fs::rename(draft.path(), folder)
}
