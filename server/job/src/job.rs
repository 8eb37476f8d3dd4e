//! Jobs: child processes behind channels.

use crate::{
    output::{self, flag},
    process,
};
use bstr::BString;
use nerve_editor::{
    Dict, Editor, Error, List, Result, Value, bail, builtin,
    channel::{self, Channel, ChannelId, Writer},
    hook, path,
    pump::{self, Serve, Waited},
};
use rustix::process::Signal;
use std::{
    cell::Cell,
    io,
    os::{fd::OwnedFd, unix::process::CommandExt},
    process::{Child, Command, Stdio},
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

/// How long a job that was asked to stop has before it is killed.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Life {
    /// Whether the process is gone, so that its id may be another's.
    has_exited: Cell<bool>,
    is_stopping: Cell<bool>,
    /// The status, once the callbacks have heard of it.
    status: Cell<Option<i64>>,
}

type StatusListener = Box<dyn FnOnce(&mut Editor, i64)>;

/// Kept in the channel's states.
pub struct Job {
    pub pid: u32,
    pub terminal: Option<OwnedFd>,
    /// Runs before `on_exit`.
    pub on_status: Option<StatusListener>,
    is_detached: bool,
    life: Rc<Life>,
}

pub fn find(editor: &mut Editor, id: ChannelId) -> Option<&mut Job> {
    channel::get(editor, id)?.states.get_mut()
}

fn require(editor: &mut Editor, id: i64) -> Result<&mut Job> {
    let channel = channel::require(editor, ChannelId::from_number(id))?;
    channel.states.get_mut().ok_or_else(|| Error::new("E900: Invalid channel id: not a job"))
}

fn configure(command: &mut Command, options: &Dict) -> Result<()> {
    if flag(options, "clear_env")? {
        command.env_clear();
    }
    match options.get("env") {
        Some(Value::Dict(variables)) => {
            for (name, value) in variables.to_vec() {
                command.env(path::from_bytes(&name), path::from_bytes(&value.into_text()?));
            }
        }
        Some(Value::List(none)) if none.is_empty() => {}
        Some(_) => bail!("E475: Invalid argument: env"),
        None => {}
    }
    if let Some(folder) = options.get("cwd").map(Value::into_text).transpose()?.filter(|folder| !folder.is_empty()) {
        if !path::from_bytes(&folder).is_dir() {
            bail!("E475: Invalid argument: expected valid directory");
        }
        command.current_dir(path::from_bytes(&folder));
    }
    Ok(())
}

/// The ends of a child's streams that stay with the editor.
struct Ends {
    input: Option<OwnedFd>,
    output: Option<OwnedFd>,
    errors: Option<OwnedFd>,
    terminal: Option<(OwnedFd, std::path::PathBuf)>,
}

fn spawn(mut command: Command, terminal_size: Option<(u16, u16)>, has_input: bool) -> io::Result<(Child, Ends)> {
    if let Some(size) = terminal_size {
        let (master, name) = process::attach_terminal(&mut command, size)?;
        let (input, output) = (Some(master.try_clone()?), Some(master.try_clone()?));
        return Ok((command.spawn()?, Ends { input, output, errors: None, terminal: Some((master, name)) }));
    }
    command.stdin(if has_input { Stdio::piped() } else { Stdio::null() }).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.process_group(0).spawn()?;
    let (input, output, errors) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let ends = Ends {
        input: input.map(Into::into),
        output: output.map(Into::into),
        errors: errors.map(Into::into),
        terminal: None,
    };
    Ok((child, ends))
}

fn failed_to_start(error: io::Error) -> Error {
    Error::new(format!("E903: Process failed to start: {error}"))
}

/// Starts a job, on a pseudo-terminal if `terminal_size` is given.
pub fn start(
    editor: &mut Editor,
    mut words: Vec<BString>,
    options: &Dict,
    terminal_size: Option<(u16, u16)>,
) -> Result<ChannelId> {
    let mut command = process::command(editor, &mut words)?;
    if terminal_size.is_some() {
        for inherited in ["COLUMNS", "LINES", "TERMCAP", "COLORFGBG", "VIM", "VIMRUNTIME"] {
            command.env_remove(inherited);
        }
        command.env("TERM", "xterm-256color");
    }
    configure(&mut command, options)?;
    let (is_rpc, is_detached) = (flag(options, "rpc")?, flag(options, "detach")?);
    let on_exit = output::callback(editor, options, "on_exit")?;
    ["on_stdout", "on_stderr"].iter().try_for_each(|name| output::callback(editor, options, name).map(drop))?;
    let has_input = is_rpc || options.get("stdin") != Some("null".into());
    let (stop, running) = io::pipe().map_err(failed_to_start)?;
    let (mut child, ends) = spawn(command, terminal_size, has_input).map_err(failed_to_start)?;

    let mut channel = Channel::new("job", ends.input.map(Writer::new));
    channel.info.set("argv", words);
    let (terminal, name) = ends.terminal.unzip();
    name.map(|name| channel.info.set("pty", name.as_path()));
    channel.states.insert(Job { pid: child.id(), terminal, on_status: None, is_detached, life: Rc::default() });
    channel.states.insert(ExitCallback(on_exit));
    // The channel of a job lasts until the process has ended, so that it can be waited for.
    channel.outlives_peer = true;
    let (id, stop) = (channel::open(editor, channel), Arc::new(stop));
    for (name, source) in [("stdout", ends.output), ("stderr", ends.errors)] {
        match source {
            Some(source) if is_rpc && name == "stdout" => channel::serve(editor, id, std::fs::File::from(source)),
            Some(source) => output::add_stream(editor, id, name, (source, Some(stop.clone())), options)?,
            None => {}
        }
    }
    let remote = editor.pump.remote();
    let waiter = std::thread::Builder::new().name("nerve-job".into()).spawn(move || {
        let status = process::status_number(child.wait());
        drop(running);
        remote.fast(move |editor| _ = exited(editor, id, status));
    });
    waiter.map(|_| id).map_err(failed_to_start)
}

struct ExitCallback(Option<nerve_editor::Function>);

fn exited(editor: &mut Editor, id: ChannelId, status: i64) -> Option<()> {
    let life = find(editor, id)?.life.clone();
    life.has_exited.set(true);
    let options = output::of(editor, id)?.options.clone();
    output::of(editor, id)?.ending = Some(Box::new(move |editor| {
        life.status.set(Some(status));
        let on_status = find(editor, id).and_then(|job| job.on_status.take());
        let callback = channel::get(editor, id).and_then(|channel| channel.states.remove::<ExitCallback>()?.0);
        on_status.into_iter().for_each(|on_status| on_status(editor, status));
        callback.inspect(|it| output::call(editor, it, &options, vec![id.0.into(), status.into(), "exit".into()]));
        channel::close(editor, id);
    }));
    editor.pump.schedule(move |editor| output::deliver(editor, id));
    Some(())
}

impl Job {
    fn ask_to_stop(&self) -> bool {
        let is_first = !self.life.has_exited.get() && !self.life.is_stopping.replace(true);
        if is_first {
            process::signal_group(self.pid, if self.terminal.is_some() { Signal::HUP } else { Signal::TERM });
        }
        is_first
    }
}

/// Asks a job to stop, and kills it if it does not. False if it is not running.
pub fn stop(editor: &mut Editor, id: ChannelId) -> bool {
    let Some(job) = find(editor, id).filter(|job| !job.life.has_exited.get()) else { return false };
    let (pid, life) = (job.pid, job.life.clone());
    if job.ask_to_stop() {
        editor.pump.after(GRACE, move |_| {
            if !life.has_exited.get() {
                process::signal_group(pid, Signal::KILL);
            }
        });
    }
    true
}

fn stop_all(editor: &mut Editor, _status: i32) {
    for id in channel::all(editor) {
        find(editor, id).filter(|job| !job.is_detached).map(|job| job.ask_to_stop());
    }
}

hook!(Exiting(stop_all));

fn dimension(options: &Dict, name: &str, default: u16) -> Result<u16> {
    let given = options.get(name).map(|value| value.to_number()).transpose()?;
    Ok(given.and_then(|number| number.try_into().ok()).filter(|number| *number > 0).unwrap_or(default))
}

/// Starts a command, given as a line for 'shell' or a list of words, and gives its channel. The options are
/// `on_stdout`, `on_stderr`, `on_exit`, `stdout_buffered`, `stderr_buffered`, `stdin`, `cwd`, `env`, `clear_env`,
/// `detach`, `rpc`, `pty`, `width`, `height` and `term`.
#[builtin]
pub fn jobstart(editor: &mut Editor, command: Value, options: Option<Value>) -> Result<u32> {
    let options = options_of(options)?;
    let has_terminal = flag(&options, "pty")? || flag(&options, "term")?;
    if has_terminal && flag(&options, "rpc")? {
        bail!("E475: Invalid argument: job cannot have both 'pty' and 'rpc' options set");
    }
    if flag(&options, "term")? {
        return crate::terminal::start_in_buffer(editor, command, &options).map(|id| id.0);
    }
    let size = (dimension(&options, "width", 80)?, dimension(&options, "height", 24)?);
    start(editor, process::words(editor, command)?, &options, has_terminal.then_some(size)).map(|id| id.0)
}

/// An argument of options, which from Lua may be an empty list.
pub fn options_of(options: Option<Value>) -> Result<Dict> {
    match options {
        Some(Value::Dict(options)) => Ok(options),
        Some(Value::List(none)) if none.is_empty() => Ok(Dict::default()),
        None => Ok(Dict::default()),
        Some(_) => bail!("E474: Invalid argument"),
    }
}

/// Stops a job. False if it is not running.
#[builtin(alias = "rpcstop")]
fn jobstop(editor: &mut Editor, id: i64) -> Result<bool> {
    Ok(stop(editor, ChannelId::from_number(id)))
}

/// The process id of a job.
#[builtin]
fn jobpid(editor: &mut Editor, id: i64) -> Result<u32> {
    Ok(require(editor, id)?.pid)
}

/// Resizes a job's pseudo-terminal.
#[builtin]
fn jobresize(editor: &mut Editor, id: i64, width: i64, height: i64) -> Result<bool> {
    let Some(terminal) = &require(editor, id)?.terminal else { bail!("E904: channel is not a pty") };
    Ok(process::resize(terminal, (width as u16, height as u16)).is_ok())
}

/// Waits for jobs, running their callbacks, and gives for each its status; or -1 after `timeout` milliseconds, -2
/// after CTRL-C, and -3 if it is no job.
#[builtin]
fn jobwait(editor: &mut Editor, jobs: List, timeout: Option<i64>) -> Result<List> {
    let ids: Vec<_> = jobs.to_vec().iter().map(|id| ChannelId::from_number(id.as_int().unwrap_or(0))).collect();
    let lives: Vec<_> = ids.iter().map(|&id| find(editor, id).map(|job| job.life.clone())).collect();
    let end = timeout.and_then(|it| it.try_into().ok()).map(|it| pump::deadline(Duration::from_millis(it)));
    let are_done = || lives.iter().flatten().all(|life| life.status.get().is_some());
    let mut waited = Waited::Done;
    while waited == Waited::Done && !are_done() {
        let left = end.map(|end| end.saturating_duration_since(Instant::now()));
        waited = pump::wait(editor, left, Serve::Fast, |editor| ids.iter().any(|&id| output::has_news(editor, id)));
        ids.iter().for_each(|&id| output::deliver(editor, id));
        if left == Some(Duration::ZERO) && waited == Waited::Done {
            waited = Waited::TimedOut;
        }
    }
    if waited == Waited::Interrupted {
        editor.pump.set_interrupted(false);
        ids.iter().for_each(|&id| _ = stop(editor, id));
    }
    let unfinished = if waited == Waited::Interrupted { -2 } else { -1 };
    Ok(lives.iter().map(|life| life.as_ref().map_or(-3, |life| life.status.get().unwrap_or(unfinished))).collect())
}
