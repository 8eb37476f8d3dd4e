//! The process's environment variables, and the standard folders that they decide.

use crate::{Editor, Result, Value, bail, builtin};
use std::{
    env,
    ffi::OsStr,
    io,
    os::unix::{ffi::OsStrExt, fs::DirBuilderExt},
    path::PathBuf,
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
};

/// Sets a variable, or with none removes it.
pub fn set(name: &[u8], value: Option<&[u8]>) -> io::Result<()> {
    if name.is_empty() || name.contains(&b'=') || name.contains(&0) || value.is_some_and(|value| value.contains(&0)) {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    // SAFETY: the standard library locks the environment against its own readers. C code on other threads reads it
    // only while resolving host names, a risk that every editor whose scripts can set variables has to take.
    unsafe {
        match value {
            Some(value) => env::set_var(OsStr::from_bytes(name), OsStr::from_bytes(value)),
            None => env::remove_var(OsStr::from_bytes(name)),
        }
    }
    Ok(())
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn application() -> PathBuf {
    variable("NVIM_APPNAME").unwrap_or_else(|| "nerve".into())
}

/// One of "config", "data", "state", "cache", "log" and "run".
pub fn stdpath(kind: &str) -> PathBuf {
    let (name, fallback) = match kind {
        "config" => ("XDG_CONFIG_HOME", ".config"),
        "data" => ("XDG_DATA_HOME", ".local/share"),
        "cache" => ("XDG_CACHE_HOME", ".cache"),
        "run" => return variable("XDG_RUNTIME_DIR").filter(|folder| folder.is_dir()).unwrap_or_else(private_folder),
        _ => ("XDG_STATE_HOME", ".local/state"),
    };
    variable(name).unwrap_or_else(|| env::home_dir().unwrap_or_default().join(fallback)).join(application())
}

/// A temporary folder that only this user can enter, shared by all of the user's editors if it can be.
fn private_folder() -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let find = || {
        let user = rustix::process::geteuid().as_raw();
        let shared = env::temp_dir().join(format!("nerve.{user}"));
        let _ = std::fs::DirBuilder::new().mode(0o700).create(&shared);
        // Another user may have made that name first.
        if rustix::fs::lstat(&shared).is_ok_and(|it| it.st_uid == user && it.st_mode & 0o170_777 == 0o040_700) {
            return shared;
        }
        let private = std::os::unix::fs::PermissionsExt::from_mode(0o700);
        let own = tempfile::Builder::new().prefix("nerve.").permissions(private).tempdir();
        own.map_or_else(|_| stdpath("state"), tempfile::TempDir::keep)
    };
    FOLDER.get_or_init(find).clone()
}

/// The system-wide folders for "config" or "data".
pub fn system_folders(kind: &str) -> Vec<PathBuf> {
    let (name, fallback) = if kind == "config" {
        ("XDG_CONFIG_DIRS", "/etc/xdg")
    } else {
        ("XDG_DATA_DIRS", "/usr/local/share:/usr/share")
    };
    let folders = variable(name).unwrap_or_else(|| fallback.into());
    env::split_paths(&folders).filter(|folder| folder.is_absolute()).map(|folder| folder.join(application())).collect()
}

/// Appends a line to the log file, `$NVIM_LOG_FILE` or `log` in the state folder.
pub fn log(message: impl std::fmt::Display) {
    let path = variable("NVIM_LOG_FILE").unwrap_or_else(|| stdpath("log").join("log"));
    let _ = path.parent().map(std::fs::create_dir_all);
    if let Ok(mut file) = std::fs::File::options().append(true).create(true).open(path) {
        let _ = io::Write::write_all(&mut file, format!("nerve.{} {message}\n", std::process::id()).as_bytes());
    }
}

/// The folder of one kind of file: "config", "data", "state", "cache", "log" or "run"; or the lists "config_dirs"
/// and "data_dirs".
#[builtin(name = "stdpath", fast)]
fn standard_path(_: &mut Editor, what: String) -> Result<Value> {
    Ok(match what.as_str() {
        "config" | "data" | "state" | "cache" | "log" | "run" => stdpath(&what).as_path().into(),
        "config_dirs" | "data_dirs" => {
            Value::List(system_folders(what.trim_end_matches("_dirs")).iter().map(PathBuf::as_path).collect())
        }
        _ => bail!("E6100: \"{what}\" is not a valid stdpath"),
    })
}

/// Something that this process made for itself alone.
#[derive(PartialEq, Eq)]
pub enum OwnPath {
    File(PathBuf),
    /// With all that is in it.
    Folder(PathBuf),
}

impl OwnPath {
    fn remove(self) {
        let _ = match self {
            Self::File(path) => std::fs::remove_file(path),
            Self::Folder(path) => std::fs::remove_dir_all(path),
        };
    }
}

fn own_paths() -> MutexGuard<'static, Vec<OwnPath>> {
    static PATHS: Mutex<Vec<OwnPath>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn remove_at_exit(path: OwnPath) {
    own_paths().push(path);
}

/// Removes ahead of time a path that [`remove_at_exit`] was given.
pub fn remove_now(path: &OwnPath) {
    own_paths().extract_if(.., |own| own == path).for_each(OwnPath::remove);
}

/// Removes what [`remove_at_exit`] was given. Any thread may call it, also while the editor is stuck.
pub fn remove_own_paths() {
    let paths = std::mem::take(&mut *own_paths());
    paths.into_iter().for_each(OwnPath::remove);
}

crate::hook!(Exiting(|_, _| remove_own_paths()));
