//! A scratch folder to edit in, with configuration and state folders of its own.

use std::{fs, os::unix::fs::DirBuilderExt, path::PathBuf, process::Command};

pub struct Project {
    _scratch: tempfile::TempDir,
    pub root: PathBuf,
    /// Holds the folders `config`, `data`, `state`, `cache` and `run`.
    pub home: PathBuf,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let scratch = tempfile::Builder::new().prefix("parity").rand_bytes(8).tempdir().unwrap();
        let base = scratch.path().canonicalize().unwrap();
        let project = Self { _scratch: scratch, root: base.join("project"), home: base.join("project-home") };
        fs::create_dir(&project.root).unwrap();
        fs::DirBuilder::new().recursive(true).mode(0o700).create(project.home.join("run")).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap()
    }

    /// Writes a file of the user's configuration, such as `init.lua`.
    pub fn configure(&self, name: &str, content: &str) {
        self.write(&format!("../project-home/config/nerve/{name}"), content);
    }

    /// The editor, to be run in this folder and blind to the user's own set-up.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nerve"));
        for (name, _) in std::env::vars_os() {
            if ["NVIM", "VIM", "TMUX", "XDG_"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                command.env_remove(name);
            }
        }
        for kind in ["config", "data", "state", "cache"] {
            command.env(format!("XDG_{}_HOME", kind.to_uppercase()), self.home.join(kind));
        }
        command.env("XDG_RUNTIME_DIR", self.home.join("run")).current_dir(&self.root).envs([
            ("LANG", "C.UTF-8"),
            ("LC_ALL", "C.UTF-8"),
            ("SHELL", "/bin/sh"),
            ("TERM", "xterm-256color"),
            ("COLORTERM", "truecolor"),
            ("MOCK_PYTHON", "python3"),
            ("MOCK_SERVER", concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/harness/mock_server.py")),
        ]);
        command
    }
}
