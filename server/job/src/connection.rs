//! Using channels of any kind, and opening those that are not jobs.

use crate::{
    job,
    output::{self, Sink, flag},
};
use bstr::BString;
use nerve_editor::{
    Dict, Editor, Error, Result, Value, api, bail, builtin,
    channel::{self, Channel, ChannelId, Writer},
    path, ui,
    value::Rest,
};
use std::{
    fs::File,
    io,
    net::TcpStream,
    os::{
        fd::{AsFd, OwnedFd},
        unix::net::UnixStream,
    },
};

/// In a channel's states: what takes the bytes that are sent, if that is not its writer.
pub struct Receiver(pub Sink);

/// The bytes of text, a blob, or a list of lines in which a line feed stands for NUL.
pub fn to_bytes(data: Value) -> Result<Vec<u8>> {
    match data {
        Value::Blob(bytes) => Ok(bytes.into_inner()),
        Value::List(lines) => {
            let raw = |line: Value| Ok(line.into_text()?.iter().map(|&it| if it == b'\n' { 0 } else { it }).collect());
            Ok(bstr::join("\n", lines.to_vec().into_iter().map(raw).collect::<Result<Vec<Vec<u8>>>>()?))
        }
        other => other.into_text().map(Vec::from),
    }
}

fn send(editor: &mut Editor, id: i64, bytes: Vec<u8>) -> Result<()> {
    // Scripts reach the terminal through the error stream, but the terminal may be far from this process.
    if ChannelId::from_number(id) == ChannelId::STDERR && ui::all(editor).iter().any(|ui| ui.writes_terminal) {
        ui::write_to_terminals(editor, &bytes);
        return Ok(());
    }
    let channel = channel::require(editor, ChannelId::from_number(id))?;
    let (is_rpc, receiver) = (channel.is_rpc(), channel.states.get::<Receiver>().map(|it| it.0.clone()));
    match (receiver, &mut channel.writer) {
        (Some(receiver), _) => receiver(editor, &bytes),
        _ if is_rpc => bail!("Can't send raw data to rpc channel"),
        (None, Some(writer)) => writer.send(bytes),
        (None, None) => bail!("Can't send data to closed stream"),
    }
    Ok(())
}

/// Sends text, a blob or a list of lines, and gives the number of bytes.
#[builtin(alias = "jobsend")]
fn chansend(editor: &mut Editor, id: i64, data: Value) -> Result<usize> {
    let bytes = to_bytes(data)?;
    let length = bytes.len();
    send(editor, id, bytes).map(|()| length)
}

/// Sends bytes to a job, a socket, or the terminal of `nvim_open_term()`.
#[api(since = 7)]
fn nvim_chan_send(editor: &mut Editor, chan: i64, data: BString) -> Result<()> {
    if data.is_empty() { Ok(()) } else { send(editor, chan, data.into()) }
}

/// Closes a channel, or only its "stdin", "stdout", "stderr" or "rpc".
#[builtin(alias = "jobclose")]
fn chanclose(editor: &mut Editor, id: i64, stream: Option<String>) -> Result<bool> {
    let id = ChannelId::from_number(id);
    let is_job = channel::require(editor, id)?.outlives_peer;
    let has_terminal = job::find(editor, id).is_some_and(|job| job.terminal.is_some());
    match stream.as_deref() {
        None if has_terminal => drop(job::stop(editor, id)),
        None | Some("rpc") if !is_job => channel::close(editor, id),
        None => {
            channel::require(editor, id)?.writer = None;
            ["stdout", "stderr"].iter().for_each(|name| _ = output::close_stream(editor, id, name));
        }
        Some("stdin" | "rpc") => channel::require(editor, id)?.writer = None,
        Some(name @ ("stdout" | "stderr")) => drop(output::close_stream(editor, id, name)),
        Some(other) => bail!("E906: Invalid stream for channel: {other}"),
    }
    Ok(true)
}

/// Sends a notification to an RPC channel, or with 0 to all.
#[builtin]
fn rpcnotify(editor: &mut Editor, id: i64, method: BString, arguments: Rest) -> Result<bool> {
    if !channel::notify(editor, ChannelId::from_number(id), method, &arguments.0) {
        bail!("E475: Invalid argument: Channel doesn't exist");
    }
    Ok(true)
}

/// Sends a request to an RPC channel, and waits for its result.
#[builtin]
fn rpcrequest(editor: &mut Editor, id: i64, method: BString, arguments: Rest) -> Result<Value> {
    channel::request(editor, ChannelId::from_number(id), &method, &arguments.0)
}

/// Opens a channel that speaks RPC, or hands what `input` brings to the callback `on_NAME`.
fn open(editor: &mut Editor, channel: Channel, name: &'static str, input: OwnedFd, options: &Dict) -> Result<u32> {
    let (is_rpc, id) = (flag(options, "rpc")?, channel::open(editor, channel));
    if is_rpc {
        channel::serve(editor, id, File::from(input));
    } else {
        output::add_stream(editor, id, name, (input, None), options)?;
    }
    Ok(id.0)
}

fn connect(mode: &str, address: &BString) -> io::Result<[OwnedFd; 3]> {
    let socket: OwnedFd = match mode {
        "tcp" => TcpStream::connect(address.to_string()).and_then(|it| it.set_nodelay(true).map(|()| it))?.into(),
        _ => UnixStream::connect(path::from_bytes(address))?.into(),
    };
    Ok([socket.try_clone()?, socket.try_clone()?, socket])
}

/// Connects to a "pipe" path or a "tcp" address, and gives the channel. The options are `on_data`, `data_buffered`
/// and `rpc`.
#[builtin]
fn sockconnect(editor: &mut Editor, mode: String, address: BString, options: Option<Value>) -> Result<u32> {
    if mode != "tcp" && mode != "pipe" {
        bail!("E475: Invalid argument: invalid mode");
    }
    let options = job::options_of(options)?;
    let [input, output, closer] =
        connect(&mode, &address).map_err(|it| Error::new(format!("connection failed: {it}")))?;
    let mut socket = Channel::new("socket", Some(Writer::new(output)));
    socket.on_close = Some(Box::new(|_| channel::stop_reading(closer)));
    open(editor, socket, "data", input, &options)
}

/// Opens the standard streams of a headless editor as channel 1. The options are `on_stdin`, `stdin_buffered` and `rpc`.
#[builtin]
fn stdioopen(editor: &mut Editor, options: Value) -> Result<u32> {
    if channel::get(editor, ChannelId::STDIO).is_some() {
        bail!("E905: Couldn't open stdio channel: channel was already open");
    }
    let streams =
        io::stdin().as_fd().try_clone_to_owned().and_then(|it| Ok((it, io::stdout().as_fd().try_clone_to_owned()?)));
    let (input, output) = streams.map_err(|error| Error::new(format!("E905: Couldn't open stdio channel: {error}")))?;
    open(editor, Channel::new("stdio", Some(Writer::new(output))), "stdin", input, &job::options_of(Some(options))?)
}
