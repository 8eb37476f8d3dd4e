//! Defaults that depend on the environment, and the standard folders.

use super::{OptionId, OptionValue, opt};
use std::{env, path::PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardPath {
    Config,
    Data,
    State,
    Cache,
}

/// As `stdpath()`: the XDG folder, and in it `$NVIM_APPNAME` or `nerve`.
pub fn standard_path(which: StandardPath) -> PathBuf {
    let (variable, in_home) = match which {
        StandardPath::Config => ("XDG_CONFIG_HOME", ".config"),
        StandardPath::Data => ("XDG_DATA_HOME", ".local/share"),
        StandardPath::State => ("XDG_STATE_HOME", ".local/state"),
        StandardPath::Cache => ("XDG_CACHE_HOME", ".cache"),
    };
    let set = |name| env::var_os(name).filter(|value| !value.is_empty());
    let base = set(variable).map_or_else(|| env::home_dir().unwrap_or_default().join(in_home), PathBuf::from);
    base.join(set("NVIM_APPNAME").unwrap_or_else(|| "nerve".into()))
}

pub(super) fn defaults() -> Vec<(OptionId, OptionValue)> {
    let state = standard_path(StandardPath::State);
    let state = state.to_string_lossy().replace(',', "\\,");
    let shell = env::var("SHELL").ok().filter(|shell| !shell.is_empty()).unwrap_or_else(|| "sh".into());
    let has_ripgrep =
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join("rg").is_file());
    let ripgrep = [(opt::GREPPRG.id, "rg --vimgrep -uu ".into()), (opt::GREPFORMAT.id, "%f:%l:%c:%m".into())];
    [
        (opt::BACKUPDIR.id, format!(".,{state}/backup//").into()),
        (opt::DIRECTORY.id, format!("{state}/swap//").into()),
        (opt::UNDODIR.id, format!("{state}/undo//").into()),
        (opt::VIEWDIR.id, format!("{state}/view//").into()),
        (opt::SHELL.id, shell.into()),
        (opt::MODELINE.id, (!rustix::process::getuid().is_root()).into()),
    ]
    .into_iter()
    .chain(ripgrep.into_iter().filter(|_| has_ripgrep))
    .collect()
}
