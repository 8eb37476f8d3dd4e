//! Defaults that depend on the environment.

use super::{OptionId, OptionValue, opt};
use std::env;

pub(super) fn defaults() -> Vec<(OptionId, OptionValue)> {
    let state = crate::environment::stdpath("state");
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
