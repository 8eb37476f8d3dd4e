//! Puts bytes in a file so that a failure or a crash at any moment leaves the old or the new contents.

use crate::{Error, Result};
use rustix::fs::{Access, XattrFlags};
use std::{
    fs::{self, File, Metadata, OpenOptions},
    io::{self, Seek, Write},
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
    path::{Path, PathBuf},
};

/// Writes the contents through the function that it is given. It may be called more than once.
pub type Contents<'a> = &'a dyn Fn(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

#[derive(Clone, Copy, Default)]
pub struct Saving {
    pub appends: bool,
    /// Whether the file must stay the same inode, as `'backupcopy'` `yes` asks.
    pub keeps_inode: bool,
    pub syncs: bool,
    /// Whether a file without write permission is written all the same.
    pub force: bool,
}

fn cannot_open(error: io::Error) -> Error {
    Error::new(format!("E212: Can't open file for writing: {}", describe(&error)))
}

fn cannot_write(error: io::Error) -> Error {
    Error::new(format!("E514: Write error, the file is unchanged: {}", describe(&error)))
}

/// The system's words for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// The end of a chain of symbolic links, which need not exist.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = path.read_link() else { break };
        path = path.parent().unwrap_or(&path).join(target);
    }
    path
}

fn fill(file: &mut File, contents: Contents<'_>, syncs: bool) -> Result<()> {
    contents(&mut |bytes| file.write_all(bytes).map_err(cannot_write))?;
    if syncs { file.sync_all().map_err(cannot_write) } else { Ok(()) }
}

pub fn save(path: &Path, contents: Contents<'_>, saving: Saving) -> Result<()> {
    survive_size_limit();
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        let mut device = OpenOptions::new().write(true).open(path).map_err(cannot_open)?;
        return fill(&mut device, contents, false);
    }
    let path = follow_links(path);
    if old.is_some() && !saving.force {
        rustix::fs::access(&path, Access::WRITE_OK).map_err(|error| cannot_open(error.into()))?;
    }
    if saving.appends {
        let mut file = OpenOptions::new().append(true).create(true).open(&path).map_err(cannot_open)?;
        return fill(&mut file, contents, saving.syncs)
            .inspect_err(|_| _ = file.set_len(old.map_or(0, |old| old.len())));
    }
    if old.as_ref().is_some_and(|old| old.nlink() > 1 || saving.keeps_inode) {
        return overwrite(&path, contents, saving);
    }
    let mut beside = match sibling(&path, old.as_ref()) {
        Ok(beside) => beside,
        Err(_) if old.is_some() => return overwrite(&path, contents, saving),
        Err(error) => return Err(cannot_open(error)),
    };
    fill(beside.as_file_mut(), contents, saving.syncs)?;
    match beside.persist(&path) {
        Ok(_) if saving.syncs => _ = File::open(path.parent().unwrap_or(&path)).and_then(|folder| folder.sync_all()),
        Ok(_) => {}
        // A file that is a mount point cannot be renamed over.
        Err(_) if old.is_some() => return overwrite(&path, contents, saving),
        Err(failure) => return Err(cannot_open(failure.error)),
    }
    Ok(())
}

/// A new file beside `path`, with the owner, mode and extended attributes of the `old` one.
fn sibling(path: &Path, old: Option<&Metadata>) -> io::Result<tempfile::NamedTempFile> {
    let mode = fs::Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 });
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let beside = tempfile::Builder::new()
        .prefix(".nerve-")
        .permissions(mode)
        .tempfile_in(folder)
        .map_err(|error| io::Error::from(error.kind()))?;
    if let Some(old) = old {
        fchown(&beside, Some(old.uid()), Some(old.gid()))?;
        beside.as_file().set_permissions(old.permissions())?;
        let (mut names, mut value) = (vec![0; 1 << 16], vec![0; 1 << 16]);
        let length = rustix::fs::listxattr(path, &mut names[..]).unwrap_or(0);
        for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            let length = rustix::fs::getxattr(path, name, &mut value[..])?;
            rustix::fs::fsetxattr(&beside, name, &value[..length], XattrFlags::empty())?;
        }
    }
    Ok(beside)
}

/// Writes in place, behind a synced copy that is put back on failure and left behind by a crash.
fn overwrite(path: &Path, contents: Contents<'_>, saving: Saving) -> Result<()> {
    contents(&mut |_| Ok(()))?;
    let mut file = OpenOptions::new().read(true).write(true).open(path).map_err(cannot_open)?;
    let mut back_up = || {
        let folder = crate::environment::stdpath("state").join("backup");
        let folder = fs::create_dir_all(&folder).map_or(std::env::temp_dir(), |()| folder);
        let name: String = path.file_name().unwrap_or_default().to_string_lossy().chars().take(50).collect();
        let mut backup = tempfile::Builder::new().prefix(&format!("{name}~")).tempfile_in(folder)?;
        io::copy(&mut file, &mut backup)?;
        backup.as_file().sync_all().and_then(|()| file.rewind()).map(|()| backup)
    };
    let mut backup =
        back_up().map_err(|error| Error::new(format!("E509: Cannot create backup file: {}", describe(&error))))?;
    let cut_here = |file: &mut File| file.stream_position().and_then(|end| file.set_len(end));
    let written = fill(&mut file, contents, false).and_then(|()| cut_here(&mut file).map_err(cannot_write));
    let Err(error) = written.and_then(|()| if saving.syncs { file.sync_all().map_err(cannot_write) } else { Ok(()) })
    else {
        return Ok(());
    };
    let restored = backup.rewind().and_then(|()| file.rewind()).and_then(|()| io::copy(&mut backup, &mut file));
    if restored.and_then(|_| cut_here(&mut file)).is_err() {
        let kept = backup.keep().map(|(_, kept)| kept).unwrap_or_default();
        return Err(Error::new(format!("E514: Write error; the old text is in {}", kept.display())));
    }
    Err(error)
}

/// Makes a write beyond the file size limit fail, where it would end the process.
fn survive_size_limit() {
    static HANDLED: std::sync::Once = std::sync::Once::new();
    HANDLED.call_once(|| _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default()));
}
