//! The list of buffers, and their names and lives.

use bstr::BString;
use nerve_editor::{
    ApiOptions, BufferId, Editor, Error, Function, Result, Value, api,
    buffer::{self, Disposal},
    event, ex, opt, window,
};

/// The buffer of a handle that need not be valid.
fn find(editor: &Editor, handle: i64) -> Option<&nerve_editor::Buffer> {
    editor.buffers.get(if handle == 0 { editor.buffer_id() } else { BufferId(handle.try_into().ok()?) })
}

/// Every buffer, also those that are unlisted or not loaded.
#[api(since = 1)]
fn nvim_list_bufs(editor: &mut Editor) -> Result<Vec<BufferId>> {
    Ok(editor.buffers.ids())
}

/// The current buffer.
#[api(since = 1)]
fn nvim_get_current_buf(editor: &mut Editor) -> Result<BufferId> {
    Ok(editor.buffer_id())
}

/// Shows a buffer in the current window, as `:buffer` does.
#[api(since = 1, textlock)]
fn nvim_set_current_buf(editor: &mut Editor, buffer: BufferId) -> Result<()> {
    ex::run(editor, format!("buffer {}", buffer.0))
}

/// Makes an empty, unnamed buffer. A `scratch` one is never written, and hides when it is left.
#[api(since = 6)]
fn nvim_create_buf(editor: &mut Editor, listed: bool, scratch: bool) -> Result<BufferId> {
    let buffer = editor.buffers.add(&editor.options);
    buffer.is_loaded = true;
    buffer.options.store(opt::BUFLISTED, listed);
    if scratch {
        buffer.options.store(opt::BUFTYPE, "nofile");
        buffer.options.store(opt::BUFHIDDEN, "hide");
        buffer.options.store(opt::SWAPFILE, false);
        buffer.options.store(opt::MODELINE, false);
    }
    let id = buffer.id;
    event::fire_for(editor, event::Event::BufNew, id);
    if listed {
        event::fire_for(editor, event::Event::BufAdd, id);
    }
    editor.get_buffer(id).map(|_| id).map_err(|_| Error::new("Failed to create buffer"))
}

/// Whether the buffer exists. It need not be loaded.
#[api(since = 1)]
fn nvim_buf_is_valid(editor: &mut Editor, buffer: Handle) -> Result<bool> {
    Ok(find(editor, buffer.0).is_some())
}

/// Whether the buffer exists and its text is in memory.
#[api(since = 5)]
fn nvim_buf_is_loaded(editor: &mut Editor, buffer: Handle) -> Result<bool> {
    Ok(find(editor, buffer.0).is_some_and(|buffer| buffer.is_loaded))
}

/// A buffer argument that is not checked.
struct Handle(i64);

impl nerve_editor::value::FromApi for Handle {
    const TYPE: &'static str = "Buffer";

    fn from_api(editor: &Editor, value: Value) -> nerve_editor::value::Converted<Self> {
        i64::from_api(editor, value).map(Self)
    }
}

/// The buffer's number, which is also its handle.
#[api(since = 1, deprecated = 2)]
fn nvim_buf_get_number(_: &mut Editor, buffer: BufferId) -> Result<u32> {
    Ok(buffer.0)
}

/// The full path of the buffer's file.
#[api(since = 1)]
fn nvim_buf_get_name(editor: &mut Editor, buffer: BufferId) -> Result<BString> {
    Ok(editor.get_buffer(buffer)?.full_name().into())
}

/// Renames the buffer, as `:file` does.
#[api(since = 1)]
fn nvim_buf_set_name(editor: &mut Editor, buffer: BufferId, name: BString) -> Result<()> {
    window::with_buffer(editor, buffer, |editor| buffer::rename(editor, buffer, &name))
}

/// The buffer's `b:changedtick`.
#[api(since = 2)]
fn nvim_buf_get_changedtick(editor: &mut Editor, buffer: BufferId) -> Result<u64> {
    Ok(editor.get_buffer(buffer)?.changedtick())
}

#[derive(ApiOptions)]
struct DeleteOptions {
    force: Option<bool>,
    unload: Option<bool>,
}

/// Wipes the buffer out, or with `unload` only unloads it. `force` gives up unsaved changes.
#[api(since = 7, textlock)]
fn nvim_buf_delete(editor: &mut Editor, buffer: BufferId, opts: DeleteOptions) -> Result<()> {
    let disposal = if opts.unload == Some(true) { Disposal::Unload } else { Disposal::Wipe };
    buffer::dispose(editor, buffer, disposal, opts.force == Some(true)).map_err(|error| match error {
        Error::Message { .. } => Error::new(format!("Failed to unload buffer. {error}").replacen(" E", " error ", 1)),
        other => other,
    })
}

/// Calls a function with the buffer current, and gives its result.
#[api(since = 7, lua_only)]
fn nvim_buf_call(editor: &mut Editor, buffer: BufferId, fun: Function) -> Result<Value> {
    window::with_buffer(editor, buffer, |editor| fun.call(editor, Vec::new()))
}
