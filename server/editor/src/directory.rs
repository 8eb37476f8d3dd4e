//! The working directory: global, of a tab page or of a window.

use crate::{Editor, Event, Result, bail, dict, event, ex::Command, ex_command, message, opt, path};
use std::{
    env,
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Global,
    Tab,
    Window,
}

#[derive(Default)]
struct Directories {
    /// Kept while a local directory is in effect.
    global: Option<PathBuf>,
}

/// On a window: where `:lcd -` goes. On the editor: where `:cd -` and `:tcd -` go.
#[derive(Clone, Default)]
struct Previous(Option<PathBuf>);

fn previous(editor: &mut Editor, scope: Scope) -> &mut Option<PathBuf> {
    if scope == Scope::Window {
        &mut editor.window_mut().state::<Previous>().0
    } else {
        &mut editor.state::<Previous>().0
    }
}

/// The directory of windows that have none of their own.
pub fn global(editor: &Editor) -> PathBuf {
    let kept = editor.states.get::<Directories>().and_then(|directories| directories.global.clone());
    kept.unwrap_or_else(|| env::current_dir().unwrap_or_default())
}

fn enter(
    editor: &mut Editor,
    directory: &Path,
    scope: &str,
    is_by_window: bool,
    note: impl FnOnce(&mut Editor, PathBuf),
) -> Result<()> {
    let given = directory;
    let Some(directory) = directory.canonicalize().ok().filter(|directory| directory.is_dir()) else {
        bail!("E344: Can't find directory \"{}\" in cdpath", directory.display())
    };
    let is_new = env::current_dir().ok().as_ref() != Some(&directory);
    let announce = |editor: &mut Editor, event, key: &str, directory: &Path| {
        let data = dict! { key => directory, "scope" => if scope == "auto" { "window" } else { scope }, "changed_window" => is_by_window };
        let details = event::Details { file: path::bytes(directory).into(), ..event::Details::named(editor, scope) };
        is_new && event::fire_with(editor, event, details.with_event(data))
    };
    announce(editor, Event::DirChangedPre, "directory", given);
    env::set_current_dir(&directory).or_else(|error| bail!("E472: Command failed: {error}"))?;
    note(editor, directory.clone());
    editor.buffers.iter_mut().for_each(crate::Buffer::refresh_name);
    announce(editor, Event::DirChanged, "cwd", &directory);
    Ok(())
}

/// Makes the process's directory that of the current window. Call it after entering a window or a buffer.
pub fn sync(editor: &mut Editor) {
    let of_buffer = editor.buffer().path().parent().filter(|_| editor.option(opt::AUTOCHDIR)).map(Path::to_owned);
    let local = [
        (of_buffer, "auto"),
        (editor.window().directory.clone(), "window"),
        (editor.windows.current_tab().directory.clone(), "tabpage"),
    ];
    let (wanted, scope) = match local.into_iter().find_map(|(directory, scope)| Some((directory?, scope))) {
        Some(local) => {
            editor.state::<Directories>().global = Some(global(editor));
            local
        }
        None => match editor.state::<Directories>().global.take() {
            Some(global) => (global, "global"),
            None => return,
        },
    };
    // A directory that is gone leaves the editor where it is.
    _ = enter(editor, &wanted, scope, true, |_, _| ());
}

pub fn change(editor: &mut Editor, name: &[u8], scope: Scope) -> Result<()> {
    let (old, old_global) = (env::current_dir().ok(), global(editor));
    let directory = match (name, previous(editor, scope).clone()) {
        (b"-", Some(previous)) => previous,
        (b"-", None) => bail!("E186: No previous directory"),
        (b"", _) => env::home_dir().unwrap_or_default(),
        _ if path::from_bytes(name).is_dir() => path::from_bytes(name).into(),
        _ => {
            let found = path::find_in_path(editor, name, &editor.option(opt::CDPATH), path::Wanted::Folder);
            path::from_bytes(found.first().map_or(name, |first| first)).into()
        }
    };
    enter(editor, &directory, ["global", "tabpage", "window"][scope as usize], false, |editor, directory| {
        *editor.state() = Directories { global: (scope != Scope::Global).then_some(old_global) };
        *previous(editor, scope) = old;
        editor.window_mut().directory = (scope == Scope::Window).then(|| directory.clone());
        if scope != Scope::Window {
            editor.windows.current_tab_mut().directory = (scope == Scope::Tab).then_some(directory);
        }
    })
}

/// Changes the working directory; `:tcd` for the tab page and `:lcd` for the window.
#[ex_command("cd", BANG | FILE | BAR, complete = "dir")]
#[ex_command("chd[ir]", BANG | FILE | BAR, complete = "dir")]
#[ex_command("tc[d]", BANG | FILE | BAR, complete = "dir")]
#[ex_command("tch[dir]", BANG | FILE | BAR, complete = "dir")]
#[ex_command("lc[d]", BANG | FILE | BAR, complete = "dir")]
#[ex_command("lch[dir]", BANG | FILE | BAR, complete = "dir")]
fn cd(editor: &mut Editor, command: &Command) -> Result<()> {
    let scope = match command.name.as_bytes()[0] {
        b't' => Scope::Tab,
        b'l' => Scope::Window,
        _ => Scope::Global,
    };
    change(editor, &command.argument, scope)?;
    if editor.input.was_typed() && !editor.errors.is_catching() { pwd(editor, command) } else { Ok(()) }
}

/// Shows the working directory.
#[ex_command("pw[d]", BAR)]
fn pwd(editor: &mut Editor, _: &Command) -> Result<()> {
    let Ok(directory) = env::current_dir() else { bail!("E187: Unknown directory") };
    let scope = match (&editor.window().directory, &editor.windows.current_tab().directory) {
        _ if editor.option(opt::VERBOSE) == 0 => "",
        (Some(_), _) => "[window] ",
        (_, Some(_)) => "[tabpage] ",
        _ => "[global] ",
    };
    message::show(editor, format!("{scope}{}", directory.display()));
    Ok(())
}
