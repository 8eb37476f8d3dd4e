//! Snapshots of the editor's state, and the stack of them.

use crate::call_lua;
use nerve_editor::{ApiOptions, Dict, Editor, Error, List, Result, Value, api, builtin};

#[derive(ApiOptions)]
struct Wanted {
    types: Option<List>,
}

/// A snapshot of the `types` "regs", "jumps", "bufs", "gvars", "funcs" and "sfuncs", or of all.
#[api(since = 6)]
fn nvim_get_context(editor: &mut Editor, opts: Wanted) -> Result<Dict> {
    let context = call_lua(editor, "vim._context", "get", vec![opts.types.into()])?;
    Ok(context.as_dict().cloned().unwrap_or_default())
}

/// Restores a snapshot.
#[api(since = 6)]
fn nvim_load_context(editor: &mut Editor, dict: Dict) -> Result<Value> {
    call_lua(editor, "vim._context", "load", vec![dict.into()])
}

#[derive(Default)]
struct Stack(Vec<Dict>);

/// The snapshot that is `index` from the top.
fn at(editor: &mut Editor, index: Option<i64>) -> Result<&mut Dict> {
    let found = editor.state::<Stack>().0.iter_mut().nth_back(index.unwrap_or(0).try_into().unwrap_or(usize::MAX));
    found.ok_or_else(|| Error::new("E475: Invalid value for argument index: out of bounds"))
}

/// Pushes a snapshot of the given types, or of all.
#[builtin]
fn ctxpush(editor: &mut Editor, types: Option<List>) -> Result<()> {
    nvim_get_context(editor, Wanted { types }).map(|context| editor.state::<Stack>().0.push(context))
}

/// Pops a snapshot and restores it.
#[builtin]
fn ctxpop(editor: &mut Editor) -> Result<()> {
    let context = editor.state::<Stack>().0.pop().ok_or_else(|| Error::new("Context stack is empty"))?;
    nvim_load_context(editor, context).map(drop)
}

/// The snapshot that is `index` from the top.
#[builtin]
fn ctxget(editor: &mut Editor, index: Option<i64>) -> Result<Dict> {
    at(editor, index).cloned()
}

/// Replaces the snapshot that is `index` from the top.
#[builtin]
fn ctxset(editor: &mut Editor, context: Dict, index: Option<i64>) -> Result<()> {
    at(editor, index).map(|slot| *slot = context)
}

/// The number of snapshots on the stack.
#[builtin]
fn ctxsize(editor: &mut Editor) -> Result<usize> {
    Ok(editor.state::<Stack>().0.len())
}
