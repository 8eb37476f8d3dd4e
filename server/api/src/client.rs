//! What concerns RPC clients and channels.

use crate::{ensure, metadata};
use bstr::BString;
use nerve_editor::{
    Dict, Editor, Error, Event, List, Result, Value, api,
    channel::{self, ChannelId},
    dict, list,
};

/// The caller's channel id, and the description of the API.
#[api(since = 1, fast, remote_only)]
fn nvim_get_api_info(editor: &mut Editor) -> Result<List> {
    Ok(list![channel::caller(editor).map_or(0, |id| id.0), metadata::describe()])
}

/// Tells the editor who the caller is, for `nvim_get_chan_info()`.
#[api(since = 4, remote_only)]
fn nvim_set_client_info(
    editor: &mut Editor,
    name: BString,
    version: Dict,
    r#type: BString,
    methods: Dict,
    attributes: Dict,
) -> Result<()> {
    let id = channel::caller(editor).ok_or_else(|| Error::invalid("only RPC clients have client information"))?;
    if !version.contains("major") {
        version.set("major", 0);
    }
    let client = dict! { "name" => name, "version" => version, "type" => r#type, "methods" => methods, "attributes" => attributes };
    channel::require(editor, id)?.info.set("client", client);
    channel::announce(editor, id, Event::ChanInfo);
    Ok(())
}

/// A channel's `id`, `stream`, `mode` and more; 0 is the caller's. Empty if there is no such channel.
#[api(since = 4)]
fn nvim_get_chan_info(editor: &mut Editor, chan: i64) -> Result<Dict> {
    let id = channel::caller(editor).filter(|_| chan == 0).unwrap_or(ChannelId::from_number(chan));
    Ok(channel::get(editor, id).map(|channel| channel.info.to_vec().into_iter().collect()).unwrap_or_default())
}

/// What `nvim_get_chan_info()` gives, for every open channel.
#[api(since = 4)]
fn nvim_list_chans(editor: &mut Editor) -> Result<Vec<Dict>> {
    channel::all(editor).into_iter().map(|id| nvim_get_chan_info(editor, id.0.into())).collect()
}

/// Makes several calls, each `[name, arguments]`, with nothing in between. Gives their results, and nil or the
/// index, kind and message of the call that failed.
#[api(since = 1, deprecated = 12, remote_only)]
fn nvim_call_atomic(editor: &mut Editor, calls: Vec<Vec<Value>>) -> Result<List> {
    let results = List::default();
    for (index, call) in calls.iter().enumerate() {
        let [Value::String(name), Value::List(arguments)] = &call[..] else {
            return Err(Error::invalid("Invalid 'calls' item: expected a name and an Array"));
        };
        match channel::call_api(editor, name, &mut arguments.to_vec()) {
            Ok(result) => results.push(result),
            Err(error) => {
                return Ok(list![results, list![index, channel::error_kind(&error), channel::error_text(&error)]]);
            }
        }
    }
    Ok(list![results, ()])
}

/// Has no effect: every client gets the notifications that are sent to channel 0.
#[api(since = 1, deprecated = 13, remote_only)]
fn nvim_subscribe(_: &mut Editor, event: BString) -> Result<()> {
    ensure(!event.is_empty(), "Invalid 'event': it is empty")
}

/// Has no effect, like `nvim_subscribe()`.
#[api(since = 1, deprecated = 13, remote_only)]
fn nvim_unsubscribe(editor: &mut Editor, event: BString) -> Result<()> {
    nvim_subscribe(editor, event)
}

/// What a peer sends when one of our notifications failed. It is logged.
#[api(remote_only)]
fn nvim_error_event(_: &mut Editor, _kind: i64, message: BString) -> Result<()> {
    nerve_editor::environment::log(format_args!("error from an RPC peer: {message}"));
    Ok(())
}
