//! The ways to make a terminal buffer.

use super::{Terminal, colours, emulator::Emulator, end, find, receive, refresh, window_size};
use crate::{connection::Receiver, job, output, process};
use bstr::{BString, ByteSlice};
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Event, Function, Result, Value, api, bail, buffer, builtin,
    channel::{self, Channel, ChannelId},
    dict, edit, event,
    ex::{self, Command},
    ex_command, opt, option, path, window,
};
use std::{collections::VecDeque, rc::Rc, time::Instant};

fn size_for(editor: &Editor, buffer: BufferId) -> (u16, u16) {
    let screen = [opt::COLUMNS, opt::LINES].map(|key| editor.size_option(key).clamp(2, 4096) as u16);
    window_size(editor, buffer).unwrap_or((screen[0], screen[1] - 1))
}

/// Makes the current buffer the terminal of a channel.
fn convert(editor: &mut Editor, id: ChannelId, on_input: Option<Function>) -> Result<()> {
    let buffer = editor.buffer_id();
    let (size, palette) = (size_for(editor, buffer), colours::Palette::read(editor));
    edit::reset(editor, buffer, None);
    let info = &channel::require(editor, id)?.info;
    info.set("mode", "terminal");
    info.set("buffer", buffer);
    let target = editor.buffer_mut();
    target.states.insert(Terminal {
        emulator: Emulator::new(size),
        channel: id,
        on_input,
        size,
        palette,
        looks: VecDeque::new(),
        scrollback: 0,
        has_ended: false,
        is_refresh_due: false,
        last_refresh: Instant::now(),
    });
    target.options.store(opt::BUFTYPE, "terminal");
    target.options.store(opt::CHANNEL, i64::from(id.0));
    target.options.store(opt::MODIFIABLE, false);
    target.options.store(opt::SWAPFILE, false);
    target.options.store(opt::UNDOLEVELS, -1);
    if target.option(opt::SCROLLBACK) < 1 {
        target.options.store(opt::SCROLLBACK, 10_000);
    }
    target.variables.set("term_title", target.full_name());
    colours::install(editor);
    editor.states.insert(nerve_editor::insert::EnterTerminal(super::mode::run));
    refresh(editor, buffer);
    editor.set_cursor(nerve_editor::Position::default());
    event::fire(editor, Event::TermOpen);
    Ok(())
}

/// The window's text area must be final before the program learns its size.
fn plain_window(editor: &mut Editor) -> Result<()> {
    event::blocked(editor, |editor| {
        [opt::WRAP, opt::LIST, opt::NUMBER, opt::RELATIVENUMBER]
            .into_iter()
            .try_for_each(|it| option::set_local(editor, it, false))?;
        option::set_local(editor, opt::SIGNCOLUMN, "no")?;
        option::set_local(editor, opt::FOLDCOLUMN, "0")
    })
}

/// Starts a job whose terminal is the current buffer.
pub fn start_in_buffer(editor: &mut Editor, command: Value, options: &Dict) -> Result<ChannelId> {
    let buffer = editor.buffer_id();
    editor.check_text_unlocked()?;
    if editor.buffer().option(opt::MODIFIED) {
        bail!("jobstart(...,{{term=true}}) requires unmodified buffer");
    } else if find(editor, buffer).is_some_and(|terminal| !terminal.has_ended) {
        bail!("Terminal already connected to buffer {}", buffer.0);
    }
    let words = process::words(editor, command.clone())?;
    let shown = command
        .as_bytes()
        .map_or_else(|| process::find_executable(&words[0]).map(|it| path::bytes(&it).into()), |it| Some(it.into()));
    plain_window(editor)?;
    let id = job::start(editor, words, options, Some(size_for(editor, buffer)))?;
    output::of(editor, id)
        .into_iter()
        .for_each(|it| it.sink = Some(Rc::new(move |editor, bytes| receive(editor, buffer, bytes))));
    let Some(job) = job::find(editor, id) else { return Ok(id) };
    job.on_status = Some(Box::new(move |editor, status| end(editor, buffer, status)));
    let pid = job.pid;
    let folder =
        options.get("cwd").map(Value::into_text).transpose()?.filter(|it| !it.is_empty()).unwrap_or(".".into());
    let folder = path::with_tilde(path::bytes(&path::absolute(path::from_bytes(&folder))));
    let shown: BString = shown.unwrap_or_default();
    let name = format!("term://{}//{pid}:{shown}", folder.trim_end_with(|it| it == '/').as_bstr());
    event::fire(editor, Event::BufFilePre);
    let target = editor.get_buffer_mut(buffer)?;
    target.store_name(name.as_bytes());
    target.variables.set("terminal_job_id", id.0);
    target.variables.set("terminal_job_pid", pid);
    event::fire(editor, Event::BufFilePost);
    window::with_buffer(editor, buffer, |editor| convert(editor, id, None)).map(|()| id)
}

/// Use `jobstart()` with `term`.
#[builtin]
fn termopen(editor: &mut Editor, command: Value, options: Option<Value>) -> Result<u32> {
    start_in_buffer(editor, command, &job::options_of(options)?).map(|id| id.0)
}

/// Runs a command, or 'shell', in a new terminal buffer. With a modifier such as `:vertical`, in a new window.
#[ex_command("te[rminal]", BANG | FILES, complete = "shellcmdline")]
fn terminal(editor: &mut Editor, command: &Command) -> Result<()> {
    let modifiers = &editor.modifiers;
    if modifiers.is_vertical || modifiers.is_horizontal || modifiers.placement.is_some() || modifiers.tab.is_some() {
        ex::run(editor, format!("{} new", modifiers.to_text()))?;
    } else {
        ex::run(editor, if command.bang { "enew!" } else { "enew" })?;
    }
    if !command.argument.is_empty() {
        return start_in_buffer(editor, command.argument.clone().into(), &Dict::default()).map(drop);
    }
    let shell = process::split_shell(&editor.option(opt::SHELL));
    let id = start_in_buffer(editor, shell.into(), &dict! {})?;
    // A plain shell that ends well takes its buffer with it.
    let Some(job) = job::find(editor, id) else { return Ok(()) };
    let (on_status, buffer) = (job.on_status.take(), editor.buffer_id());
    let wipe = move |editor: &mut Editor, status| {
        on_status.into_iter().for_each(|on_status| on_status(editor, status));
        if status == 0 && find(editor, buffer).is_some() {
            super::mode::wipe(editor, buffer);
        }
    };
    job::find(editor, id).into_iter().zip([wipe]).for_each(|(job, wipe)| job.on_status = Some(Box::new(wipe)));
    Ok(())
}

#[derive(ApiOptions)]
struct Options {
    on_input: Option<Function>,
    force_crlf: Option<bool>,
}

/// Makes a buffer a terminal without a job, and gives its channel. What is sent to that is shown; typed keys go to
/// `on_input`. Unless `force_crlf` is false, a line feed also returns the cursor.
#[api(since = 7, textlock)]
fn nvim_open_term(editor: &mut Editor, buffer: BufferId, opts: Options) -> Result<u32> {
    if find(editor, buffer).is_some_and(|terminal| !terminal.has_ended) {
        bail!("Terminal already connected to buffer {}", buffer.0);
    }
    buffer::load(editor, buffer)?;

    let show = Rc::new(move |editor: &mut Editor, bytes: &[u8]| {
        receive(
            editor,
            buffer,
            &if opts.force_crlf == Some(false) { bytes.into() } else { bytes.replace("\n", "\r\n") },
        );
    });
    let mut channel = Channel::new("socket", None);
    channel.info.set("internal", true);
    channel.states.insert(Receiver(show));
    channel.on_close = Some(Box::new(move |editor| end(editor, buffer, -1)));
    let id = channel::open(editor, channel);
    window::with_buffer(editor, buffer, |editor| {
        plain_window(editor).and_then(|()| convert(editor, id, opts.on_input))
    })?;

    Ok(id.0)
}
