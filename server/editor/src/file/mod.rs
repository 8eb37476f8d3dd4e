//! Buffers and their files: reading, writing, and noticing changes on disk.

mod commands;
pub mod encoding;
pub mod format;
mod read;
pub mod save;
mod write;

use crate::{Buffer, BufferId, Editor, Event, Result, event, ex::FileOptions, hook, message, opt, window};
pub use read::{load_current, read_standard_input, reload_current};
use std::{os::unix::fs::MetadataExt, path::Path, time::SystemTime};
pub use write::write_buffer;

/// What tells one state of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    identity: (u64, u64),
    modified: Option<SystemTime>,
    size: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
        Some(Self {
            identity: (metadata.dev(), metadata.ino()),
            modified: metadata.modified().ok(),
            size: metadata.len(),
        })
    }
}

/// What a buffer knows of its file.
#[derive(Default)]
struct OnDisk {
    /// When the buffer was last read or written; none if there was no file.
    synced: Option<Stamp>,
    /// When the user was last told of a change.
    noticed: Option<Stamp>,
    /// Whether the buffer's text did not come from the file of its name.
    is_foreign: bool,
}

fn note_synced(buffer: &mut Buffer, stamp: Option<Stamp>) {
    buffer.states.insert(OnDisk { synced: stamp, noticed: stamp, is_foreign: false });
}

pub(crate) fn note_renamed(buffer: &mut Buffer) {
    buffer.states.insert(OnDisk { is_foreign: true, ..OnDisk::default() });
}

/// Says that the buffer was renamed together with its file, so that writing it overwrites nobody else's.
pub fn note_moved(buffer: &mut Buffer) {
    note_synced(buffer, Stamp::of(buffer.path()));
}

/// Sets `v:cmdarg`, for autocommands that read or write a file themselves.
fn publish_options(editor: &Editor, options: &FileOptions) {
    let words = [
        options.binary.map(|is_binary| if is_binary { " ++bin" } else { " ++nobin" }.into()),
        options.as_edit.then(|| " ++edit".into()),
        options.format.as_ref().map(|format| format!(" ++ff={format}")),
        options.encoding.as_ref().map(|encoding| format!(" ++enc={encoding}")),
        options.makes_parents.then(|| " ++p".into()),
    ];
    editor.set_vim_variable("cmdarg", words.into_iter().flatten().collect::<String>());
}

/// The device and inode that the buffer's file had.
pub(crate) fn known_identity(buffer: &Buffer) -> Option<(u64, u64)> {
    Some(buffer.states.get::<OnDisk>()?.synced?.identity)
}

/// Shows the buffer's name and the cursor's place, as CTRL-G does. A count shows the full name, and 2 its number too.
pub fn show_status(editor: &mut Editor, count: usize) {
    let (buffer, line) = (editor.buffer(), editor.cursor().line + 1);
    let disk = buffer
        .states
        .get::<OnDisk>()
        .filter(|disk| (disk.is_foreign || !buffer.name().is_empty()) && !buffer.is_scratch());
    let flags = [
        (buffer.is_modified(), "[Modified]"),
        (disk.is_some_and(|disk| disk.is_foreign), "[Not edited]"),
        (disk.is_some_and(|disk| disk.synced.is_none() && !disk.is_foreign), "[New]"),
        (buffer.option(opt::READONLY), "[readonly]"),
    ];
    let flags: String = flags.iter().filter(|(applies, _)| *applies).map(|(_, flag)| *flag).collect();
    let lines = buffer.text().line_count();
    let place = match (buffer.is_empty, editor.option(opt::RULER)) {
        (true, _) => "--No lines in buffer--".into(),
        (_, true) => format!("{lines} line{} --{}%--", if lines == 1 { "" } else { "s" }, line * 100 / lines),
        _ => format!("line {line} of {lines} --{}%-- col {}", line * 100 / lines, editor.cursor().column + 1),
    };
    let number = if count > 1 { format!("buf {}: ", buffer.id.0) } else { String::new() };
    let name =
        if count > 0 && !buffer.name().is_empty() { buffer.path().display().to_string() } else { buffer.title() };
    let space = if flags.is_empty() { "" } else { " " };
    message::status(
        editor,
        format!(
            "{number}\"{name}\" {flags}{space}{place}{}",
            crate::arguments::position_text(editor).unwrap_or_default()
        ),
    );
}

/// Looks whether a buffer's file changed on disk, and reads it again or says so.
pub fn check_time(editor: &mut Editor, id: BufferId) -> Result<()> {
    let Some(buffer) =
        editor.buffers.get_mut(id).filter(|buffer| buffer.is_loaded && buffer.option(opt::BUFTYPE).is_empty())
    else {
        return Ok(());
    };
    let now = Stamp::of(buffer.path());
    let (is_modified, name) = (buffer.is_modified(), buffer.title());
    let Some(disk) = buffer.states.get_mut::<OnDisk>().filter(|disk| !disk.is_foreign && disk.noticed != now) else {
        return Ok(());
    };
    disk.noticed = now;
    let mut reloads = now.is_some() && !is_modified && editor.buffer_option(id, opt::AUTOREAD);
    if !reloads {
        let reason = if now.is_none() {
            "deleted"
        } else if is_modified {
            "conflict"
        } else {
            "changed"
        };
        editor.set_vim_variable("fcs_reason", reason);
        editor.set_vim_variable("fcs_choice", "");
        let is_handled = event::fire_for(editor, Event::FileChangedShell, id);
        let choice = editor.vim_variable("fcs_choice").to_utf8()?;
        reloads = match (reason, &*choice) {
            ("conflict" | "changed", "reload" | "edit") => true,
            _ if is_handled && choice != "ask" => false,
            ("deleted", _) => {
                message::error(editor, format!("E211: File \"{name}\" no longer available"));
                false
            }
            _ => {
                let (code, also) = if is_modified {
                    ("W12", "and the buffer was changed as well")
                } else {
                    ("W11", "since editing started")
                };
                message::confirm(
                    editor,
                    format!("{code}: Warning: File \"{name}\" has changed {also}"),
                    "&OK\n&Load File",
                    1,
                ) == 2
            }
        };
    }
    if reloads {
        window::with_buffer(editor, id, |editor| read::replace_from_disk(editor, &FileOptions::default()))?;
    }
    event::fire_for(editor, Event::FileChangedShellPost, id);
    Ok(())
}

/// [`check_time`] for every buffer that a window shows.
pub fn check_shown(editor: &mut Editor) {
    for id in editor.buffers.ids() {
        if editor.windows.showing(id).next().is_some() {
            let checked = check_time(editor, id);
            editor.or_report(checked);
        }
    }
}

hook!(Fired(Event::FocusGained, |editor, _| editor.pump.schedule(check_shown)));
hook!(Fired(Event::ShellCmdPost, |editor, _| editor.pump.schedule(check_shown)));
