//! Terminal buffers. The buffer's lines are the rows that have scrolled off, followed by the rows of the screen.

mod colours;
mod emulator;
mod keys;
mod mode;
mod open;

use crate::{job, process};
use alacritty_terminal::{event::Event as Request, term::ClipboardType};
use emulator::{Emulator, Runs};
use nerve_editor::{
    BufferId, Editor, Edits, Event, Function, Position, Result,
    channel::{self, ChannelId},
    dict, edit,
    event::{self, Details},
    hook, list,
    mode::Mode,
    opt,
    register::{self, Register},
    render, view, window,
};
pub use open::start_in_buffer;
use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

/// Under a flood of output, the buffer changes at most this often.
const REFRESH: Duration = Duration::from_millis(10);

/// Kept in the buffer's states.
struct Terminal {
    emulator: Emulator,
    channel: ChannelId,
    /// What gets the keys, if that is no job.
    on_input: Option<Function>,
    size: (u16, u16),
    palette: colours::Palette,
    /// For each line of the buffer.
    looks: VecDeque<Runs>,
    /// How many lines of the buffer lie above the screen.
    scrollback: usize,
    has_ended: bool,
    is_refresh_due: bool,
    last_refresh: Instant,
}

fn find(editor: &mut Editor, buffer: BufferId) -> Option<&mut Terminal> {
    editor.buffers.get_mut(buffer)?.states.get_mut()
}

/// Sends bytes to the program.
fn send(editor: &mut Editor, buffer: BufferId, bytes: Vec<u8>) {
    let Some((id, on_input)) = find(editor, buffer).map(|it| (it.channel, it.on_input.clone())) else { return };
    let Some(on_input) = on_input else { return channel::send(editor, id, bytes) };
    let arguments = vec!["input".into(), id.0.into(), buffer.into(), bytes.into()];
    let result = editor.with_text_locked(|editor| on_input.call(editor, arguments));
    editor.or_report(result);
}

fn scrollback_limit(editor: &Editor, buffer: BufferId) -> usize {
    editor.buffer_option(buffer, opt::SCROLLBACK).try_into().ok().filter(|limit| *limit > 0).unwrap_or(100_000)
}

/// Takes the program's output.
fn receive(editor: &mut Editor, buffer: BufferId, bytes: &[u8]) {
    let limit = scrollback_limit(editor, buffer);
    let Some(terminal) = find(editor, buffer) else { return };
    for request in terminal.emulator.feed(bytes, limit) {
        match request {
            // Programs know this answer to "what are you?" from other editors' terminals.
            Request::PtyWrite(reply) if reply == "\x1b[?6c" => send(editor, buffer, b"\x1b[?1;2c".into()),
            Request::PtyWrite(reply) => send(editor, buffer, reply.into()),
            Request::Title(title) => drop(editor.buffers.get(buffer).map(|it| it.variables.set("term_title", title))),
            // The colours after those of the palette are the foreground and the background.
            Request::ColorRequest(index @ (256 | 257), reply) => {
                let level = if (index == 256) == (&*editor.option(opt::BACKGROUND) == "dark") { 255 } else { 0 };
                send(editor, buffer, reply(alacritty_terminal::vte::ansi::Rgb { r: level, g: level, b: level }).into());
            }
            Request::ClipboardStore(kind, text) => {
                let name = if kind == ClipboardType::Selection { '*' } else { '+' };
                let result = register::set(editor, name, Register::from_text(text.as_bytes(), None));
                editor.or_report(result);
            }
            _ => {}
        }
    }
    ask_for_refresh(editor, buffer);
}

fn ask_for_refresh(editor: &mut Editor, buffer: BufferId) {
    let Some(terminal) = find(editor, buffer).filter(|terminal| !terminal.is_refresh_due) else { return };
    terminal.is_refresh_due = true;
    let delay = REFRESH.saturating_sub(terminal.last_refresh.elapsed());
    editor.pump.after(delay, move |editor| editor.pump.schedule(move |editor| refresh(editor, buffer)));
}

/// Changes a buffer that the user may not change, and leaves nothing to undo.
fn rewrite(editor: &mut Editor, buffer: BufferId, edits: Edits) -> Result<()> {
    let was_modifiable = editor.buffer_option(buffer, opt::MODIFIABLE);
    editor.get_buffer_mut(buffer)?.options.store(opt::MODIFIABLE, true);
    let result = edit::apply(editor, buffer, edits);
    let target = editor.get_buffer_mut(buffer)?;
    target.options.store(opt::MODIFIABLE, was_modifiable);
    target.options.store(opt::MODIFIED, false);
    target.history = edit::undo::History::default();
    result
}

/// Brings the buffer up to date with the emulator.
fn refresh(editor: &mut Editor, buffer: BufferId) {
    let (limit, is_locked) = (scrollback_limit(editor, buffer), editor.is_text_locked());
    let Some(terminal) = find(editor, buffer) else { return };
    (terminal.is_refresh_due, terminal.last_refresh) = (false, Instant::now());
    if is_locked {
        return ask_for_refresh(editor, buffer);
    }
    let (screen, first) = (terminal.emulator.screen(), terminal.scrollback);
    let requests = std::mem::take(&mut terminal.emulator.requests);
    terminal.scrollback += terminal.emulator.scrolled.len();
    let (texts, looks): (Vec<_>, Vec<_>) =
        terminal.emulator.scrolled.drain(..).chain(screen).map(|it| (it.text, it.runs)).unzip();
    let excess = terminal.scrollback.saturating_sub(limit);
    terminal.scrollback -= excess;
    terminal.looks.truncate(first);
    terminal.looks.extend(looks);
    terminal.looks.drain(..excess.min(terminal.looks.len()));

    let Some(text) = editor.buffers.get(buffer).map(|buffer| buffer.text().clone()) else { return };
    let same = texts.iter().zip(first..).take_while(|(new, line)| text.get_line(*line) == Some(new.as_bytes())).count();
    let changed: Vec<u8> = texts[same..].iter().flat_map(|line| line.bytes().chain(*b"\n")).collect();
    let followers: Vec<_> =
        editor.windows.showing(buffer).filter(|it| it.cursor.line == text.last_line()).map(|it| it.id).collect();
    let steps = [(first + same..text.line_count(), &changed[..]), (0..excess, &[][..])];
    for (lines, text) in steps.into_iter().filter(|(lines, text)| !lines.is_empty() || !text.is_empty()) {
        let result = rewrite(
            editor,
            buffer,
            Edits::single(Position::line_start(lines.start), Position::line_start(lines.end), text),
        );
        editor.or_report(result);
    }
    render::invalidate_buffer(editor, buffer);
    for follower in followers {
        let _ = window::with_window(editor, follower, |editor| {
            editor.set_cursor(Position::line_start(editor.text().last_line()));
            view::scroll_to_cursor(editor);
            Ok(())
        });
    }
    if editor.mode == Mode::Terminal && editor.buffer_id() == buffer {
        mode::place_cursor(editor);
    }
    for (sequence, row, column) in requests {
        editor.set_vim_variable("termrequest", sequence.clone());
        let data =
            dict! { "sequence" => sequence, "cursor" => list![(first + row + 1).saturating_sub(excess), column] };
        event::fire_with(editor, Event::TermRequest, Details::buffer(editor, buffer).with_data(data));
    }
}

/// The largest text area among the windows that show a buffer.
fn window_size(editor: &Editor, buffer: BufferId) -> Option<(u16, u16)> {
    let sizes = editor.windows.showing(buffer).map(|it| (view::text_width(editor, it.id), it.text_height()));
    let (width, height) = sizes.reduce(|one, other| (one.0.max(other.0), one.1.max(other.1)))?;
    Some((width.clamp(2, 4096) as u16, height.clamp(1, 4096) as u16))
}

/// Gives each terminal that is on show the size of its windows.
fn fit_to_windows(editor: &mut Editor) {
    let shown = editor.windows.iter().filter_map(|window| editor.buffers.get(window.buffer));
    let terminals: Vec<_> = shown.filter(|buffer| buffer.states.get::<Terminal>().is_some()).map(|it| it.id).collect();
    for buffer in terminals {
        let Some(size) = window_size(editor, buffer) else { continue };
        let Some(terminal) = find(editor, buffer).filter(|terminal| terminal.size != size) else { continue };
        terminal.size = size;
        terminal.emulator.resize(size);
        let id = terminal.channel;
        job::find(editor, id).and_then(|job| job.terminal.as_ref()).map(|master| process::resize(master, size));
        refresh(editor, buffer);
    }
}

/// Marks the end of the program.
fn end(editor: &mut Editor, buffer: BufferId, status: i64) {
    let Some(terminal) = find(editor, buffer).filter(|terminal| !terminal.has_ended) else { return };
    terminal.has_ended = true;
    if status >= 0 {
        receive(editor, buffer, format!("\r\n[Process exited {status}]").as_bytes());
        refresh(editor, buffer);
    }
    event::fire_with(
        editor,
        Event::TermClose,
        Details::buffer(editor, buffer).with_event(dict! { "status" => status }),
    );
}

fn unload(editor: &mut Editor, details: &Details) {
    let Some(id) = find(editor, details.buffer).map(|terminal| terminal.channel) else { return };
    end(editor, details.buffer, -1);
    editor.buffers.get_mut(details.buffer).map(|buffer| buffer.states.remove::<Terminal>());
    if job::find(editor, id).is_none() {
        channel::close(editor, id);
    }
    job::stop(editor, id);
}

hook!(OptionSet(opt::SCROLLBACK.id, |editor, _| {
    refresh(editor, editor.buffer_id());
    Ok(())
}));
hook!(Idle(fit_to_windows));
hook!(Fired(Event::BufUnload, unload));
