//! A core that outlives its terminal, and finding one to attach to.
//!
//! Such a core leaves a link `detached.PID` to its socket in the run folder.

use nerve_editor::{
    Editor, Event, Result, bail, channel, environment::stdpath, ex::Command, ex_command, hook, path, ui,
};
use std::{fs, path::PathBuf};

#[derive(Default)]
struct Frontend {
    /// Whether the editor's own TUI started this core.
    is_own: bool,
    was_detached: bool,
}

/// Notes that the client on the standard streams is the editor's own TUI.
pub fn started_by_tui(editor: &mut Editor) {
    editor.state::<Frontend>().is_own = true;
}

fn marker() -> PathBuf {
    stdpath("run").join(format!("detached.{}", std::process::id()))
}

fn leave_marker(editor: &mut Editor) -> bool {
    let address = editor.vim_variable("servername").into_text().unwrap_or_default();
    let _ = fs::remove_file(marker());
    editor.state::<Frontend>().was_detached = true;
    // The terminal is no longer ours to write to, or to keep open.
    if let Ok(null) = fs::File::options().write(true).open("/dev/null") {
        let _ = rustix::stdio::dup2_stdout(&null).and(rustix::stdio::dup2_stderr(&null));
    }
    !address.is_empty() && std::os::unix::fs::symlink(path::from_bytes(&address), marker()).is_ok()
}

/// Whether the core stays now that its frontend has gone: it does after `:detach`, and to keep unsaved changes.
pub(crate) fn outlive_frontend(editor: &mut Editor) -> bool {
    let has_changes = editor.buffers.iter().any(nerve_editor::Buffer::is_modified);
    let frontend = editor.state::<Frontend>();
    frontend.was_detached || frontend.is_own && has_changes && leave_marker(editor)
}

/// The sockets of the detached cores that are still running, the latest first.
pub fn detached_cores() -> Vec<PathBuf> {
    let entries = fs::read_dir(stdpath("run")).into_iter().flatten().flatten();
    let markers = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("detached."));
    let mut cores = Vec::new();
    for marker in markers {
        match fs::read_link(marker.path()) {
            Ok(socket) if crate::address::connect(&socket.to_string_lossy()).is_ok() => {
                cores.push((marker.metadata().and_then(|it| it.modified()).ok(), socket));
            }
            _ => drop(fs::remove_file(marker.path())),
        }
    }
    cores.sort();
    cores.into_iter().rev().map(|(_, socket)| socket).collect()
}

/// Lets the user interfaces go and keeps the editor running. `nerve --attach` returns to it.
#[ex_command("detach", BAR)]
fn detach(editor: &mut Editor, _: &Command) -> Result<()> {
    let attached: Vec<_> = ui::all(editor).iter().map(|ui| ui.channel).collect();
    if attached.is_empty() {
        bail!("UI not attached");
    } else if !leave_marker(editor) {
        bail!("Cannot detach: the editor has no socket to return to");
    }
    for id in attached {
        ui::send_to(editor, id, &nerve_protocol::ui::Event::Exit(0));
        channel::close(editor, id);
    }
    Ok(())
}

fn remove_marker(editor: &mut Editor) {
    if editor.state::<Frontend>().was_detached {
        let _ = fs::remove_file(marker());
    }
}

hook!(Fired(Event::UIEnter, |editor, _| remove_marker(editor)));
hook!(Fired(Event::UILeave, |editor, _| {
    // An attached terminal that goes away is treated like the first one.
    if editor.state::<Frontend>().was_detached && editor.vim_variable("exiting").is_nil() {
        editor.pump.schedule(|editor| {
            if !ui::is_attached(editor) {
                leave_marker(editor);
            }
        });
    }
}));
hook!(Exiting(|editor, _| remove_marker(editor)));
