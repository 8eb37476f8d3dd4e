//! Channels: the editor's connections to RPC peers, jobs and sockets.

mod old_names;
mod rpc;
mod wire;
mod writer;

use crate::{
    Dict, Editor, Result, States, Value, bail, dict,
    event::{self, Details, Event},
    hook,
};
pub use old_names::old_names;
pub use rpc::{answer_next, call_api, has_calls, notify, request, serve};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};
pub use wire::{encode, error_kind, error_text, to_value};
pub use writer::Writer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChannelId(pub u32);

impl ChannelId {
    pub const STDIO: Self = Self(1);
    pub const STDERR: Self = Self(2);

    /// The channel that a script's number stands for, whether it is open or not.
    pub fn from_number(number: i64) -> Self {
        Self(number.try_into().unwrap_or(0))
    }
}

type Closer = Box<dyn FnOnce(&mut Editor)>;

pub struct Channel {
    /// What `nvim_get_chan_info()` shows.
    pub info: Dict,
    /// None once the writing side is closed.
    pub writer: Option<Writer>,
    /// What else closing the channel must do.
    pub on_close: Option<Closer>,
    /// Whether it stays open when its input ends, for whoever opened it to close.
    pub outlives_peer: bool,
    /// The state of whatever is at the other end, such as a job.
    pub states: States,
    rpc: Option<rpc::Session>,
}

impl Channel {
    /// `stream` is "stdio", "stderr", "socket" or "job".
    pub fn new(stream: &str, writer: Option<Writer>) -> Self {
        let info = dict! { "stream" => stream, "mode" => "bytes" };
        Self { info, writer, on_close: None, outlives_peer: false, states: States::default(), rpc: None }
    }

    pub fn is_rpc(&self) -> bool {
        self.rpc.is_some()
    }
}

#[derive(Default)]
struct Channels {
    open: BTreeMap<ChannelId, Channel>,
    last: u32,
    caller: Option<ChannelId>,
}

/// Adds a channel. Those of the standard streams have fixed numbers.
pub fn open(editor: &mut Editor, channel: Channel) -> ChannelId {
    let channels = editor.state::<Channels>();
    let id = match channel.info.get("stream").as_ref().and_then(Value::as_bytes) {
        Some(b"stdio") => ChannelId::STDIO,
        Some(b"stderr") => ChannelId::STDERR,
        _ => {
            channels.last = channels.last.max(ChannelId::STDERR.0) + 1;
            ChannelId(channels.last)
        }
    };
    channel.info.set("id", id.0);
    channels.open.insert(id, channel);
    if id != ChannelId::STDERR {
        announce(editor, id, Event::ChanOpen);
    }
    id
}

/// Fires ChanOpen or ChanInfo, once the running command is done.
pub fn announce(editor: &mut Editor, id: ChannelId, event: Event) {
    editor.pump.schedule(move |editor| {
        if let Some(info) = get(editor, id).map(|channel| channel.info.clone()) {
            event::fire_with(editor, event, Details::named(editor, "").with_event(dict! { "info" => info }));
        }
    });
}

pub fn get(editor: &mut Editor, id: ChannelId) -> Option<&mut Channel> {
    editor.state::<Channels>().open.get_mut(&id)
}

pub fn require(editor: &mut Editor, id: ChannelId) -> Result<&mut Channel> {
    match get(editor, id) {
        Some(channel) => Ok(channel),
        None => bail!("E900: Invalid channel id"),
    }
}

pub fn all(editor: &mut Editor) -> Vec<ChannelId> {
    editor.state::<Channels>().open.keys().copied().collect()
}

/// The RPC client whose request is being served.
pub fn caller(editor: &mut Editor) -> Option<ChannelId> {
    editor.state::<Channels>().caller
}

/// Sends bytes without blocking. Nothing happens if the channel is closed.
pub fn send(editor: &mut Editor, id: ChannelId, bytes: Vec<u8>) {
    if let Some(writer) = get(editor, id).and_then(|channel| channel.writer.as_mut()) {
        writer.send(bytes);
    }
}

pub fn close(editor: &mut Editor, id: ChannelId) {
    let Some(mut channel) = editor.state::<Channels>().open.remove(&id) else { return };
    if channel.is_rpc() {
        crate::ui::detach(editor, id);
    }
    if let Some(on_close) = channel.on_close.take() {
        on_close(editor);
    }
}

/// Ends the thread that reads a socket. What is queued for writing still goes out.
pub fn stop_reading(socket: std::os::fd::OwnedFd) {
    // The call is the same for every kind of socket.
    let _ = std::os::unix::net::UnixStream::from(socket).shutdown(std::net::Shutdown::Read);
}

/// Gives the peers a moment to take what is still queued. The process must call this last before it ends.
pub fn flush_all(editor: &mut Editor) {
    let deadline = Instant::now() + Duration::from_secs(2);
    let channels = editor.state::<Channels>().open.values().filter(|channel| channel.is_rpc());
    channels.flat_map(|channel| &channel.writer).for_each(|writer| writer.flush(deadline));
}

hook!(Exiting(|editor, _| flush_all(editor)));
