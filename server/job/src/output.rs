//! Hands what arrives on a channel to its callbacks, in order, and then tells of the job's end.

use crate::inflow::Inflow;
use bstr::ByteSlice;
use nerve_editor::{
    Dict, Editor, Function, List, Result, Value,
    channel::{self, ChannelId},
    script,
};
use std::{io::PipeReader, os::fd::OwnedFd, rc::Rc, sync::Arc};

/// Takes raw bytes in place of a callback, as a terminal does.
pub type Sink = Rc<dyn Fn(&mut Editor, &[u8])>;

type Ending = Box<dyn FnOnce(&mut Editor)>;

struct Stream {
    name: &'static str,
    inflow: Inflow,
    callback: Option<Function>,
    /// All that has come, if it is to be delivered at the end.
    buffered: Option<Vec<u8>>,
}

/// The receiving side of a channel, kept in its states.
#[derive(Default)]
pub struct Output {
    streams: Vec<Stream>,
    /// The callbacks' `self`.
    pub options: Dict,
    pub sink: Option<Sink>,
    /// Runs once the streams have ended, if it is there by then, or as soon as it is.
    pub ending: Option<Ending>,
    is_delivering: bool,
}

pub fn of(editor: &mut Editor, id: ChannelId) -> Option<&mut Output> {
    channel::get(editor, id).map(|channel| channel.states.get_or_default())
}

pub fn flag(options: &Dict, name: &str) -> Result<bool> {
    options.get(name).map_or(Ok(false), |value| value.to_bool())
}

pub fn callback(editor: &Editor, options: &Dict, name: &str) -> Result<Option<Function>> {
    match options.get(name) {
        None | Some(Value::Nil | Value::Int(0)) => Ok(None),
        Some(Value::String(name)) => Ok(Some(Function::named(script::qualify(editor, &name)))),
        Some(Value::Function(function)) => Ok(Some(function)),
        Some(_) => nerve_editor::bail!("E6000: Argument is not a function or function name"),
    }
}

/// Starts reading the stream `name`, for the callback `on_NAME` of `options`.
pub fn add_stream(
    editor: &mut Editor,
    id: ChannelId,
    name: &'static str,
    (source, stop): (OwnedFd, Option<Arc<PipeReader>>),
    options: &Dict,
) -> Result<()> {
    let callback = callback(editor, options, &format!("on_{name}"))?;
    let buffered = flag(options, &format!("{name}_buffered"))?.then(Vec::new);
    let remote = editor.pump.remote();
    let inflow = Inflow::start(source, stop, move || remote.defer(move |editor| deliver(editor, id)));
    let inflow =
        inflow.map_err(|error| nerve_editor::Error::new(format!("E903: Cannot read from the channel: {error}")))?;
    if let Some(output) = of(editor, id) {
        output.options = options.clone();
        output.streams.push(Stream { name, inflow, callback, buffered });
    }
    Ok(())
}

/// Stops reading a stream. False if there is none of that name.
pub fn close_stream(editor: &mut Editor, id: ChannelId, name: &str) -> bool {
    editor.pump.schedule(move |editor| deliver(editor, id));
    of(editor, id).is_some_and(|output| output.streams.extract_if(.., |stream| stream.name == name).count() > 0)
}

/// Text as `readfile()` gives it in binary mode.
pub fn to_lines(bytes: &[u8]) -> List {
    bytes.split_str("\n").map(Value::from_line).collect()
}

pub fn has_news(editor: &mut Editor, id: ChannelId) -> bool {
    channel::has_calls(editor, id)
        || of(editor, id).filter(|output| !output.is_delivering).is_some_and(|output| {
            output.streams.iter().any(|stream| stream.inflow.has_news())
                || output.streams.is_empty() && output.ending.is_some()
        })
}

pub fn call(editor: &mut Editor, callback: &Function, options: &Dict, arguments: Vec<Value>) {
    editor.unprotected(|editor| {
        let result = callback.call_on(editor, arguments, Some(options.clone()));
        editor.or_report(result);
    });
}

fn deliver_stream(editor: &mut Editor, id: ChannelId, name: &'static str) -> Option<()> {
    let output = of(editor, id)?;
    let (options, sink) = (output.options.clone(), output.sink.clone());
    let stream = output.streams.iter_mut().find(|stream| stream.name == name)?;
    let ((bytes, has_ended), callback) = (stream.inflow.take(), stream.callback.clone());
    let pieces = match &mut stream.buffered {
        Some(all) => {
            all.extend(&bytes);
            Vec::from_iter(has_ended.then(|| to_lines(all)))
        }
        None if callback.is_none() => Vec::new(),
        // The end of a stream reads as one empty line.
        None => {
            (!bytes.is_empty()).then(|| to_lines(&bytes)).into_iter().chain(has_ended.then(|| to_lines(b""))).collect()
        }
    };
    output.streams.retain(|stream| !has_ended || stream.name != name);
    sink.filter(|_| !bytes.is_empty()).inspect(|sink| sink(editor, &bytes));
    for lines in pieces {
        match &callback {
            Some(callback) => call(editor, callback, &options, vec![id.0.into(), lines.into(), name.into()]),
            None => drop(options.set(name, lines)),
        }
    }
    Some(())
}

/// Runs the callbacks for all that has come. While one waits, those after it wait too.
pub fn deliver(editor: &mut Editor, id: ChannelId) {
    while channel::has_calls(editor, id) {
        editor.unprotected(|editor| channel::answer_next(editor, id));
    }
    let Some(output) = of(editor, id).filter(|output| !output.is_delivering) else { return };
    output.is_delivering = true;
    for name in output.streams.iter().map(|stream| stream.name).collect::<Vec<_>>() {
        deliver_stream(editor, id, name);
    }
    let Some(output) = of(editor, id) else { return };
    output.is_delivering = false;
    if let Some(ending) = output.ending.take_if(|_| output.streams.is_empty()) {
        ending(editor);
    } else if has_news(editor, id) {
        editor.pump.schedule(move |editor| deliver(editor, id));
    }
}
