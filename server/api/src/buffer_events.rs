//! `nvim_buf_attach()`: tells Lua callbacks and RPC clients of a buffer's changes.

use nerve_editor::{
    ApiOptions, BufferId, Editor, Error, Event, Function, List, Position, Result, Value, api,
    channel::{self, ChannelId},
    edit::{Cause, Change},
    event::Details,
    hook,
};
use std::rc::Rc;

#[derive(ApiOptions)]
struct Callbacks {
    on_lines: Option<Function>,
    on_bytes: Option<Function>,
    on_changedtick: Option<Function>,
    on_detach: Option<Function>,
    on_reload: Option<Function>,
    utf_sizes: Option<bool>,
    preview: Option<bool>,
}

#[derive(Clone, Default)]
struct Listeners {
    callbacks: Vec<Rc<Callbacks>>,
    channels: Vec<ChannelId>,
    /// The last `b:changedtick` that they were told of.
    tick: u64,
}

fn listeners(editor: &mut Editor, buffer: BufferId) -> Option<&mut Listeners> {
    editor.buffers.get_mut(buffer)?.states.get_mut()
}

fn lines_event(editor: &Editor, buffer: BufferId, old: (usize, i64), new_end: usize) -> Result<[Value; 6]> {
    let target = editor.get_buffer(buffer)?;
    let lines: List = target.text().lines(old.0..new_end.min(target.text().line_count())).collect();
    Ok([buffer.into(), target.changedtick().into(), old.0.into(), old.1.into(), lines.into(), false.into()])
}

/// Reports every change of the buffer: to an RPC client as `nvim_buf_lines_event`, or to the Lua callbacks in
/// `opts`, each of which detaches by returning true. False if the buffer is not loaded.
#[api(since = 4)]
fn nvim_buf_attach(editor: &mut Editor, buffer: BufferId, send_buffer: bool, opts: Callbacks) -> Result<bool> {
    let Callbacks { on_lines, on_bytes, on_changedtick, on_detach, on_reload, preview, .. } = &opts;
    let is_lua = [on_lines, on_bytes, on_changedtick, on_detach, on_reload].iter().any(|it| it.is_some());
    let client = channel::caller(editor).filter(|_| !is_lua && preview.is_none());
    let target = editor.get_buffer_mut(buffer)?;
    if !target.is_loaded {
        return Ok(false);
    }
    let tick = target.changedtick();
    let listeners = target.state::<Listeners>();
    listeners.tick = tick;
    match client {
        None => listeners.callbacks.push(Rc::new(opts)),
        Some(client) if listeners.channels.contains(&client) => {}
        Some(client) => {
            listeners.channels.push(client);
            if send_buffer {
                let event = lines_event(editor, buffer, (0, -1), usize::MAX)?;
                channel::notify(editor, client, "nvim_buf_lines_event", &event);
            } else {
                channel::notify(editor, client, "nvim_buf_changedtick_event", &[buffer.into(), tick.into()]);
            }
        }
    }
    Ok(true)
}

/// Ends the calling client's updates. False if the buffer is not loaded.
#[api(since = 4, remote_only)]
fn nvim_buf_detach(editor: &mut Editor, buffer: BufferId) -> Result<bool> {
    let client = channel::caller(editor).ok_or_else(|| Error::invalid("only RPC clients can detach"))?;
    if listeners(editor, buffer).is_some_and(|it| it.channels.extract_if(.., |id| *id == client).count() > 0) {
        channel::notify(editor, client, "nvim_buf_detach_event", &[buffer.into()]);
    }
    Ok(editor.get_buffer(buffer)?.is_loaded)
}

/// Calls one callback with the event's name and the buffer first. False if it asks to be detached.
fn tell(editor: &mut Editor, callback: &Option<Function>, name: &str, buffer: BufferId, rest: &[Value]) -> bool {
    let Some(callback) = callback else { return true };
    let arguments = [&[name.into(), buffer.into()], rest].concat();
    editor.unprotected(|editor| {
        let result = editor.with_text_locked(|editor| callback.call(editor, arguments));
        matches!(editor.or_report(result), None | Some(Value::Nil | Value::Bool(false)))
    })
}

fn forget(editor: &mut Editor, buffer: BufferId, callbacks: &Rc<Callbacks>) {
    if let Some(listeners) = listeners(editor, buffer) {
        listeners.callbacks.retain(|other| !Rc::ptr_eq(other, callbacks));
    }
}

fn tell_bytes(editor: &mut Editor, callbacks: &Callbacks, change: &Change<'_>, tick: u64) -> bool {
    callbacks.on_bytes.is_none()
        || change.splices().all(|splice| {
            let (start, old, new) = (splice.start, splice.old_end, splice.new_end);
            let (old, new) = (old.extent_from(start), new.extent_from(start));
            let numbers = [
                [start.line, start.column, byte_offset(change, start)],
                [old.line, old.column, splice.old_bytes],
                [new.line, new.column, splice.new_bytes],
            ];
            let rest: Vec<Value> =
                [tick.into()].into_iter().chain(numbers.concat().into_iter().map(Value::from)).collect();
            tell(editor, &callbacks.on_bytes, "bytes", change.buffer, &rest)
        })
}

fn byte_offset(change: &Change<'_>, at: Position) -> usize {
    if at.line < change.after.line_count() { change.after.byte_of(at) } else { change.after.byte_count() }
}

fn tell_lines(editor: &mut Editor, callbacks: &Callbacks, change: &Change<'_>, tick: u64) -> bool {
    if callbacks.on_lines.is_none() {
        return true;
    }
    let (old, new) = change.lines();
    let mut sizes = [old.len(); 3];
    for line in change.before().lines(old.start..old.end.min(change.before().line_count())) {
        sizes[0] += line.len();
        if callbacks.utf_sizes == Some(true) {
            let text = String::from_utf8_lossy(line);
            (sizes[1], sizes[2]) = (sizes[1] + text.chars().count(), sizes[2] + text.encode_utf16().count());
        }
    }
    let sizes = &sizes[..if callbacks.utf_sizes == Some(true) { 3 } else { 1 }];
    let numbers = [&[tick as usize, old.start, old.end, new.end], sizes].concat();
    tell(editor, &callbacks.on_lines, "lines", change.buffer, &numbers.into_iter().map(Value::from).collect::<Vec<_>>())
}

fn announce(editor: &mut Editor, change: &Change<'_>) {
    let buffer = change.buffer;
    let Some(tick) = editor.buffers.get(buffer).map(|buffer| buffer.changedtick()) else { return };
    let Some(attached) = listeners(editor, buffer) else { return };
    attached.tick = tick;
    let Listeners { callbacks, channels, .. } = attached.clone();
    if change.cause == Cause::Reset {
        let is_reload = editor.buffers.get(buffer).is_some_and(|buffer| buffer.is_loaded);
        return detach(editor, buffer, is_reload);
    }
    for client in channels {
        let (old, new) = change.lines();
        if let Ok(event) = lines_event(editor, buffer, (old.start, old.end as i64), new.end) {
            channel::notify(editor, client, "nvim_buf_lines_event", &event);
        }
    }
    for each in &callbacks {
        if !(tell_bytes(editor, each, change, tick) && tell_lines(editor, each, change, tick)) {
            forget(editor, buffer, each);
        }
    }
}

/// Detaches everybody; after a reload, those with `on_reload` are told and stay.
fn detach(editor: &mut Editor, buffer: BufferId, is_reload: bool) {
    let Some(Listeners { callbacks, channels, .. }) = listeners(editor, buffer).cloned() else { return };
    listeners(editor, buffer).into_iter().for_each(|listeners| listeners.channels.clear());
    for client in channels {
        channel::notify(editor, client, "nvim_buf_detach_event", &[buffer.into()]);
    }
    for each in &callbacks {
        if is_reload && each.on_reload.is_some() {
            tell(editor, &each.on_reload, "reload", buffer, &[]);
        } else {
            forget(editor, buffer, each);
            tell(editor, &each.on_detach, "detach", buffer, &[]);
        }
    }
}

/// A write can raise `b:changedtick` without a change.
fn announce_tick(editor: &mut Editor, details: &Details) {
    let buffer = details.buffer;
    let Some(tick) = editor.buffers.get(buffer).map(|buffer| buffer.changedtick()) else { return };
    let Some(attached) = listeners(editor, buffer).filter(|attached| attached.tick != tick) else { return };
    attached.tick = tick;
    let Listeners { callbacks, channels, .. } = attached.clone();
    for client in channels {
        channel::notify(editor, client, "nvim_buf_changedtick_event", &[buffer.into(), tick.into()]);
    }
    for each in &callbacks {
        if !tell(editor, &each.on_changedtick, "changedtick", buffer, &[tick.into()]) {
            forget(editor, buffer, each);
        }
    }
}

/// Reading a file again arrives as a change, if the lines differ at all. Those who asked hear of it as a reload too.
fn announce_read(editor: &mut Editor, details: &Details) {
    let Some(Listeners { callbacks, .. }) = listeners(editor, details.buffer).cloned() else { return };
    for each in &callbacks {
        if !tell(editor, &each.on_reload, "reload", details.buffer, &[]) {
            forget(editor, details.buffer, each);
        }
    }
}

hook!(Announced(announce));
hook!(Fired(Event::BufReadPost, announce_read));
hook!(Fired(Event::BufWritePost, announce_tick));
hook!(Fired(Event::BufWipeout, |editor, details| detach(editor, details.buffer, false)));

/// Marks a buffer whose unloading was announced. `:edit` then reads the file without freeing the text.
struct Unloading;

fn detach_if_edited_again(editor: &mut Editor, details: &Details) {
    if editor.buffers.get_mut(details.buffer).and_then(|buffer| buffer.states.remove::<Unloading>()).is_some() {
        detach(editor, details.buffer, false);
    }
}

hook!(Fired(Event::BufUnload, |editor, details| {
    editor.buffers.get_mut(details.buffer).into_iter().for_each(|buffer| buffer.states.insert(Unloading));
}));
hook!(Fired(Event::BufReadPre, detach_if_edited_again));
