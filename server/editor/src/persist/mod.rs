//! What outlives the process: the recovery journal, undo files and ShaDa.

mod frame;
pub mod journal;
mod recover;
pub mod shada;
mod undo_file;

use crate::{Editor, Result, file::save, message};
use std::{
    fs, io,
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{Path, PathBuf},
};
pub use undo_file::path_for as undo_file_path;

fn make_private_folder(folder: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// Replaces a state file whole. A new one can be read by its owner alone.
fn save_privately(path: &Path, bytes: &[u8]) -> Result<()> {
    _ = path.parent().map(make_private_folder);
    _ = fs::OpenOptions::new().write(true).create_new(true).mode(0o600).open(path);
    save::save(path, &|write| write(bytes), save::Saving::default())
}

/// Moves a state file that cannot be read out of the way, and says so.
fn set_aside(editor: &mut Editor, path: &Path, reason: &str) {
    let numbered = |number| PathBuf::from(format!("{}.unreadable-{number}", path.display()));
    if let Some(kept) =
        (1..1000).map(numbered).find(|kept| !kept.exists()).filter(|kept| fs::rename(path, kept).is_ok())
    {
        message::warn(editor, format!("{} {reason}; it is kept as {}", path.display(), kept.display()));
    }
}
