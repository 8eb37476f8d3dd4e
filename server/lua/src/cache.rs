//! The cache of compiled Lua files that `vim.loader.enable()` switches on.

use mlua::{Function, Lua};
use nerve_editor::environment;
use std::{
    cell::Cell,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, Write},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

thread_local! {
    pub static IS_ENABLED: Cell<bool> = const { Cell::new(false) };
}

/// The folder is Nerve's own under any `$NVIM_APPNAME`: Neovim's LuaJIT may have other bytecode.
pub fn folder() -> PathBuf {
    environment::stdpath("cache").with_file_name("nerve").join("luac")
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn store(entry: &Path, stamp: u64, code: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder())?;
    let mut draft = tempfile::NamedTempFile::new_in(folder())?;
    draft.write_all(&[&hash((stamp, code)).to_le_bytes(), code].concat())?;
    draft.persist(entry).map(drop).map_err(Into::into)
}

/// The chunk of the file at `path`: from the cache if that is up to date, and else from `compile`.
///
/// An entry is a checksum and the bytecode. The checksum also covers the source's identity, size and times, so one test
/// finds both stale entries and damaged ones, which LuaJIT would run unchecked.
pub fn load(lua: &Lua, path: &Path, compile: impl FnOnce() -> mlua::Result<Function>) -> mlua::Result<Function> {
    let Some(source) = IS_ENABLED.get().then(|| path.metadata().ok()).flatten() else { return compile() };
    let times = (source.mtime(), source.mtime_nsec(), source.ctime(), source.ctime_nsec());
    let stamp = hash((env!("CARGO_PKG_VERSION"), path, source.ino(), source.len(), times));
    let entry = folder().join(format!("{:016x}", hash(path)));
    if let Ok(stored) = fs::read(&entry)
        && let Some((checksum, code)) = stored.split_first_chunk()
        && u64::from_le_bytes(*checksum) == hash((stamp, code))
        && let Ok(chunk) = lua.load(code).into_function()
    {
        return Ok(chunk);
    }
    // Without a cache the file is merely compiled again.
    compile().inspect(|chunk| _ = store(&entry, stamp, &chunk.dump(false)))
}
