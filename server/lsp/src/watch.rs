//! Watches folders for `workspace/didChangeWatchedFiles`. Walking and matching happen on a thread of their own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use globset::{GlobBuilder, GlobMatcher};
use notify::event::{ModifyKind, RenameMode};
use notify::{EventKind, RecursiveMode, Watcher as _};

/// Changes are gathered for this long, so that one save or checkout is one notification.
const GATHER: Duration = Duration::from_millis(100);
/// The system's watches are shared by all of a user's programs, so a huge tree gets only its upper levels watched.
const MAX_FOLDERS: usize = 8192;

/// The protocol's `FileChangeType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileChange {
    Created = 1,
    Changed = 2,
    Deleted = 3,
}

/// A pattern in the protocol's glob syntax.
pub struct Glob(GlobMatcher);

impl Glob {
    pub fn new(pattern: &str, ignore_case: bool) -> Result<Self, String> {
        let glob = GlobBuilder::new(pattern).literal_separator(true).case_insensitive(ignore_case).build();
        glob.map(|glob| Self(glob.compile_matcher())).map_err(|error| error.to_string())
    }

    pub fn is_match(&self, path: &Path) -> bool {
        self.0.is_match(path)
    }
}

pub struct Rule {
    pub base: PathBuf,
    pub glob: Glob,
    /// The protocol's `WatchKind` bits.
    pub kinds: u8,
}

impl Rule {
    fn wants(&self, path: &Path, change: FileChange) -> bool {
        let matches = |relative| self.glob.is_match(relative) || self.glob.is_match(path);
        self.kinds & (1 << (change as u8 - 1)) != 0 && path.strip_prefix(&self.base).is_ok_and(matches)
    }
}

/// Watches until it is dropped.
pub struct Watch(Sender<Option<notify::Event>>);

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.0.send(None);
    }
}

impl Watch {
    pub fn start(
        rules: Vec<Rule>,
        report: impl Fn(Vec<(PathBuf, FileChange)>) + Send + 'static,
    ) -> Result<Self, String> {
        let (sender, events) = mpsc::channel();
        let forward = sender.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                let _ = forward.send(Some(event));
            }
        });
        let tree = Tree { watcher: watcher.map_err(|error| error.to_string())?, folders: 0, changes: BTreeMap::new() };
        let thread = std::thread::Builder::new().name("lsp-watch".into());
        thread.spawn(move || tree.run(&rules, &events, report)).map_err(|error| error.to_string())?;
        Ok(Self(sender))
    }
}

struct Tree {
    watcher: notify::RecommendedWatcher,
    folders: usize,
    changes: BTreeMap<PathBuf, FileChange>,
}

/// Folders of tools, which change often and hold no source of the project.
fn is_generated(folder: &Path) -> bool {
    let name = folder.file_name().and_then(|name| name.to_str());
    matches!(name, Some(".git" | ".hg" | ".jj" | "node_modules")) || folder.join("CACHEDIR.TAG").exists()
}

impl Tree {
    fn run(
        mut self,
        rules: &[Rule],
        events: &Receiver<Option<notify::Event>>,
        report: impl Fn(Vec<(PathBuf, FileChange)>),
    ) {
        let bases: std::collections::BTreeSet<_> = rules.iter().map(|rule| &rule.base).collect();
        bases.into_iter().for_each(|base| self.add(base, false));
        while let Ok(Some(first)) = events.recv() {
            self.take(first);
            let deadline = Instant::now() + GATHER;
            while let Some(left) = deadline.checked_duration_since(Instant::now()) {
                match events.recv_timeout(left) {
                    Ok(Some(event)) => self.take(event),
                    Err(RecvTimeoutError::Timeout) => break,
                    _ => return,
                }
            }
            let changes = std::mem::take(&mut self.changes).into_iter();
            let wanted: Vec<_> =
                changes.filter(|(path, change)| rules.iter().any(|rule| rule.wants(path, *change))).collect();
            if !wanted.is_empty() {
                report(wanted);
            }
        }
    }

    /// Watches `root` and the folders below it. The files of a new folder may be older than its watch.
    fn add(&mut self, root: &Path, is_new: bool) {
        let mut queue = std::collections::VecDeque::from([root.to_owned()]);
        while let Some(folder) = queue.pop_front().filter(|_| self.folders < MAX_FOLDERS) {
            self.folders += usize::from(self.watcher.watch(&folder, RecursiveMode::NonRecursive).is_ok());
            for entry in std::fs::read_dir(&folder).into_iter().flatten().flatten() {
                if is_new {
                    self.changes.insert(entry.path(), FileChange::Created);
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !is_generated(&entry.path()) {
                    queue.push_back(entry.path());
                }
            }
        }
    }

    fn take(&mut self, event: notify::Event) {
        let change = match event.kind {
            EventKind::Create(_) | EventKind::Modify(ModifyKind::Name(RenameMode::To)) => FileChange::Created,
            EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(RenameMode::From)) => FileChange::Deleted,
            EventKind::Modify(ModifyKind::Name(RenameMode::Both)) => return,
            _ => FileChange::Changed,
        };
        for path in event.paths {
            if change == FileChange::Created && path.is_dir() && !is_generated(&path) {
                self.add(&path, true);
            }
            let combined = match (self.changes.get(&path), change) {
                (Some(FileChange::Created), FileChange::Changed) => FileChange::Created,
                (Some(FileChange::Deleted), FileChange::Created) => FileChange::Changed,
                _ => change,
            };
            self.changes.insert(path, combined);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_matching_files_are_reported_also_in_new_folders() {
        let root = tempfile::tempdir().unwrap();
        let base = root.path().canonicalize().unwrap();
        let rule = Rule { base: base.clone(), glob: Glob::new("**/*.{c,h}", false).unwrap(), kinds: 7 };
        let (sender, reports) = mpsc::channel();
        let _watch = Watch::start(vec![rule], move |changes| drop(sender.send(changes))).unwrap();
        // The watch begins on its own thread, so folders are made until one is seen.
        let changes = (0..300).find_map(|attempt| {
            let folder = base.join(attempt.to_string());
            std::fs::create_dir(&folder).unwrap();
            ["a.txt", "a.c"].iter().for_each(|name| std::fs::write(folder.join(name), "").unwrap());
            reports.recv_timeout(Duration::from_millis(300)).ok()
        });
        assert!(changes.unwrap().iter().all(|(path, _)| path.ends_with("a.c")));
    }
}
