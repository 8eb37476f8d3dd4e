//! msgpack-RPC on a channel, in both directions.
//!
//! Calls wait in the channel's inbox for a moment at which a command could run, except the fast ones. While the editor
//! waits for a peer's answer, it serves that peer's inbox, so calls nest.

use super::{ChannelId, Channels, close, encode, error_kind, error_text, get, send, to_value};
use crate::{
    Editor, Error, Result, Value, environment,
    pump::{self, Remote, Serve, Waited},
    script::{self, ApiFunction},
};
use bstr::{BString, ByteSlice};
use nerve_protocol::{Decoder, Encoder, Message, Wire};
use std::{
    collections::{HashMap, VecDeque},
    fs::File,
    panic::{AssertUnwindSafe, catch_unwind},
};

/// A request, or without an id a notification.
struct Call {
    id: Option<u32>,
    method: BString,
    function: Option<&'static ApiFunction>,
    parameters: Vec<Wire>,
}

impl Call {
    fn new(id: Option<u32>, method: BString, parameters: Vec<Wire>) -> Self {
        Self { id, function: find_method(&method), method, parameters }
    }
}

enum Answer {
    Value(Value),
    Lines(crate::value::TextLines),
}

#[derive(Default)]
pub(super) struct Session {
    inbox: VecDeque<Call>,
    /// Our requests that are waiting, with the answer once it has come.
    awaited: HashMap<u32, Option<Result<Wire, Wire>>>,
    last_request: u32,
    has_ended: bool,
}

fn session(editor: &mut Editor, id: ChannelId) -> Option<&mut Session> {
    get(editor, id)?.rpc.as_mut()
}

/// Makes a channel speak RPC, with `input` as what the peer sends.
pub fn serve(editor: &mut Editor, id: ChannelId, input: File) {
    let remote = editor.pump.remote();
    let Some(channel) = get(editor, id) else { return };
    channel.rpc = Some(Session::default());
    channel.info.set("mode", "rpc");
    channel.info.set("client", crate::Dict::default());
    let mut decoder = Decoder::new();
    let consume = move |bytes: &[u8]| {
        if bytes.is_empty() {
            announce_end(&remote, id);
            return false;
        }
        decoder.feed(bytes);
        let posted = post_messages(&remote, id, &mut decoder);
        posted.map_err(|error| environment::log(format_args!("closing channel {}: {error}", id.0))).is_ok()
    };
    if editor.pump.read(input, consume).is_err() {
        close(editor, id);
    }
}

fn announce_end(remote: &Remote, id: ChannelId) {
    remote.fast(move |editor| _ = session(editor, id).map(|session| session.has_ended = true));
    // An editor that waits for a key serves no calls, but it must still notice that its client has gone.
    remote.when_settled(move |editor| {
        if editor.pump.blocking {
            peer_left(editor, id);
        }
    });
    remote.defer(move |editor| peer_left(editor, id));
}

fn peer_left(editor: &mut Editor, id: ChannelId) {
    if get(editor, id).is_some_and(|channel| !channel.outlives_peer) {
        close(editor, id);
    }
}

fn post_messages(
    remote: &Remote,
    channel: ChannelId,
    decoder: &mut Decoder,
) -> Result<(), nerve_protocol::DecodeError> {
    while let Some(message) = decoder.next_message()? {
        match message {
            Message::Request { id, method, params } => post(remote, channel, Call::new(Some(id), method, params)),
            Message::Notification { method, params } => post(remote, channel, Call::new(None, method, params)),
            Message::Response { id, result } => remote.fast(move |editor| {
                if let Some(answer) = session(editor, channel).and_then(|session| session.awaited.get_mut(&id)) {
                    *answer = Some(result);
                }
            }),
        }
    }
    Ok(())
}

fn has_interrupt(keys: &[u8]) -> bool {
    keys.contains(&3) || keys.windows(5).any(|name| name.eq_ignore_ascii_case(b"<C-c>"))
}

fn post(remote: &Remote, channel: ChannelId, call: Call) {
    if call.method == "nvim_input" && call.parameters.first().and_then(Wire::as_bytes).is_some_and(has_interrupt) {
        remote.interrupt();
    }
    if call.method == "nvim_get_mode" {
        remote.when_settled(move |editor| answer(editor, channel, call));
    } else if call.function.is_none_or(|function| function.fast) {
        remote.fast(move |editor| answer(editor, channel, call));
    } else {
        remote.fast(move |editor| _ = session(editor, channel).map(|session| session.inbox.push_back(call)));
        remote.defer(move |editor| answer_next(editor, channel));
    }
}

/// Whether a peer's calls are waiting to be served.
pub fn has_calls(editor: &mut Editor, channel: ChannelId) -> bool {
    session(editor, channel).is_some_and(|session| !session.inbox.is_empty())
}

/// Serves a peer's next call, if there is one.
pub fn answer_next(editor: &mut Editor, channel: ChannelId) {
    if let Some(call) = session(editor, channel).and_then(|session| session.inbox.pop_front()) {
        answer(editor, channel, call);
    }
}

/// The function that a client may call by this name, which may be an old one.
fn find_method(method: &[u8]) -> Option<&'static ApiFunction> {
    let by_old_name = || {
        let (_, new) = super::old_names().find(|(old, _)| old.as_bytes() == method)?;
        script::find_api_function(new.as_bytes())
    };
    script::find_api_function(method).or_else(by_old_name).filter(|function| !function.lua_only)
}

/// Calls an API function for an RPC client.
pub fn call_api(editor: &mut Editor, method: &[u8], arguments: &mut [Value]) -> Result<Value> {
    call_found(editor, method, find_method(method), arguments)
}

fn call_found(
    editor: &mut Editor,
    method: &[u8],
    found: Option<&ApiFunction>,
    arguments: &mut [Value],
) -> Result<Value> {
    // The third argument of the old `ui_attach` says only whether the UI wants direct colour.
    if let (b"ui_attach", [_, _, options @ Value::Bool(_)]) = (method, &mut *arguments) {
        *options = crate::dict! { "rgb" => options.clone() }.into();
    }
    found.ok_or_else(|| Error::new(format!("Invalid method: {}", method.as_bstr())))?.call(editor, arguments)
}

fn answer(editor: &mut Editor, channel: ChannelId, Call { id, method, function, parameters }: Call) {
    let mut arguments: Vec<Value> = parameters.into_iter().map(to_value).collect();
    let outer = editor.state::<Channels>().caller.replace(channel);
    let with_lines = function.and_then(|function| Some((function, function.lines?)));
    let result = catch_unwind(AssertUnwindSafe(|| match with_lines {
        Some((function, run)) => function.call_through(run, editor, &mut arguments).map(Answer::Lines),
        None => call_found(editor, &method, function, &mut arguments).map(Answer::Value),
    }));
    let result = result.unwrap_or_else(|_| Err(Error::new("internal error; see the log")));
    editor.state::<Channels>().caller = outer;
    let mut out = Encoder::new();
    match (id, &result) {
        (None, Ok(_)) => return,
        (Some(id), Ok(Answer::Value(value))) => encode(out.response(id).nil(), value),
        (Some(id), Ok(Answer::Lines(lines))) => lines.encode(out.response(id).nil()),
        (Some(id), Err(error)) => _ = out.response(id).array(2).int(error_kind(error)).string(error_text(error)).nil(),
        (None, Err(error)) => {
            out.notification("nvim_error_event").array(2).int(error_kind(error)).string(error_text(error));
        }
    }
    send(editor, channel, out.into_bytes());
}

fn with_parameters(out: &mut Encoder, parameters: &[Value]) -> Vec<u8> {
    out.array(parameters.len());
    parameters.iter().for_each(|parameter| encode(out, parameter));
    std::mem::take(out).into_bytes()
}

/// Sends a notification; channel 0 is every RPC peer. False if there is no such RPC channel.
pub fn notify(editor: &mut Editor, id: ChannelId, method: impl AsRef<[u8]>, parameters: &[Value]) -> bool {
    let message = with_parameters(Encoder::new().notification(method), parameters);
    let mut targets = if id.0 == 0 { super::all(editor) } else { vec![id] };
    targets.retain(|&target| session(editor, target).is_some());
    targets.iter().for_each(|&target| send(editor, target, message.clone()));
    id.0 == 0 || !targets.is_empty()
}

/// Sends a request and waits for its answer.
pub fn request(editor: &mut Editor, id: ChannelId, method: &[u8], parameters: &[Value]) -> Result<Value> {
    let failure = |reason: &str| Error::new(format!("Invoking '{}' on channel {}:\n{reason}", method.as_bstr(), id.0));
    let peer = session(editor, id).ok_or_else(|| failure(&format!("Invalid channel: {}", id.0)))?;
    peer.last_request = peer.last_request.wrapping_add(1);
    let number = peer.last_request;
    peer.awaited.insert(number, None);
    send(editor, id, with_parameters(Encoder::new().request(number, method), parameters));
    let is_over = |peer: &Session| peer.has_ended || peer.awaited.get(&number).is_none_or(Option::is_some);
    let mut waited = Waited::Done;
    while waited == Waited::Done && session(editor, id).is_some_and(|peer| !is_over(peer) || !peer.inbox.is_empty()) {
        editor.unprotected(|editor| answer_next(editor, id));
        waited = pump::wait(editor, None, Serve::Fast, |editor| {
            // The peer may ask for the mode before it answers.
            pump::run_settled(editor);
            session(editor, id).is_none_or(|peer| is_over(peer) || !peer.inbox.is_empty())
        });
    }
    match session(editor, id).and_then(|peer| peer.awaited.remove(&number)).flatten() {
        Some(Ok(value)) => Ok(to_value(value)),
        Some(Err(error)) => {
            let text = error.as_array().and_then(<[Wire]>::last).unwrap_or(&error).as_bytes();
            Err(failure(&text.unwrap_or(b"unknown error").to_str_lossy()))
        }
        None if waited == Waited::Interrupted => Err(Error::Interrupted),
        None => Err(failure(&format!("ch {} was closed by the peer", id.0))),
    }
}
