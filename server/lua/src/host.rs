//! Makes Lua states, and runs chunks and files for the editor.

use crate::{convert, diff, modules, native, native::Module, slot, stack, vim};
use mlua::{Function, Lua, LuaString, Table};
use nerve_editor::{
    Editor, Error, Result, Value,
    runtime::{self, bundle},
    script,
};
use std::{cell::OnceCell, mem::ManuallyDrop, path::Path, rc::Rc};

thread_local! {
    static STATE: OnceCell<Lua> = const { OnceCell::new() };
}

/// This thread's Lua state. On the editor's thread, it exists once [`install`] has run.
pub fn state() -> Lua {
    STATE.with(|state| state.get_or_init(new_state).clone())
}

fn new_state() -> Lua {
    // SAFETY: this only allows `ffi`, `debug` and C modules. Scripts are trusted as much as the editor itself.
    unsafe { Lua::unsafe_new() }
}

/// Compiles a file, from the binary if it is a bundled one.
pub(crate) fn load_file(lua: &Lua, path: &Path) -> mlua::Result<Function> {
    if let Some(code) = bundle::compiled_at(path) {
        // A LuaJIT that is built otherwise than the one that compiled it refuses the bytecode.
        let loaded = with_chunk_name(code, path).and_then(|code| lua.load(code).into_function().ok());
        return loaded.map_or_else(|| compile_file(lua, path), Ok);
    }
    // A script from elsewhere may look into `$VIMRUNTIME`.
    bundle::unpack();
    crate::cache::load(lua, path, || compile_file(lua, path))
}

/// Names a chunk of bytecode after its file, whose folder is known only now. The name follows five bytes of header,
/// after its length in groups of seven bits.
fn with_chunk_name(code: &[u8], path: &Path) -> Option<Vec<u8>> {
    let (header, [0, body @ ..]) = code.split_at_checked(5)? else { return None };
    let name = path.as_os_str().as_encoded_bytes();
    let length = Some(name.len() + 1).filter(|&length| length < 1 << 14)?;
    Some([header, &[length as u8 | 0x80, (length >> 7) as u8, b'@'], name, body].concat())
}

fn compile_file(lua: &Lua, path: &Path) -> mlua::Result<Function> {
    let text = runtime::read(path).map_err(|error| {
        mlua::Error::runtime(format!("cannot open {}: {}", path.display(), nerve_editor::file::save::describe(&error)))
    })?;
    lua.load(&*text).set_name(format!("@{}", path.display())).into_function()
}

/// Compiles a bundled module.
fn load_bundled(lua: &Lua, name: String) -> mlua::Result<Option<Function>> {
    let base = name.replace('.', "/");
    let names = [format!("lua/{base}.lua"), format!("lua/{base}/init.lua")];
    let name = names.iter().find(|name| bundle::file(name).is_some());
    name.zip(bundle::folder()).map(|(name, folder)| load_file(lua, &folder.join(name))).transpose()
}

/// Sets up the part of `vim` that needs no editor, then `complete`s it.
fn prepare(lua: &Lua, is_thread: bool, complete: impl FnOnce(&Module) -> mlua::Result<()>) -> mlua::Result<()> {
    native::prepare(lua)?;
    modules::register(lua)?;
    let vim = Module::new(lua)?;
    let marker: Table = lua.load("return { __tostring = function() return 'vim.empty_dict()' end }").call(())?;
    lua.set_named_registry_value(&stack::EMPTY_DICT.to_string_lossy(), &marker)?;
    vim.table.set("_empty_dict_mt", marker)?;
    vim.table.set("NIL", convert::nil())?;
    vim.add("is_thread", move |_, ()| Ok(is_thread))?;
    vim.add("in_fast_event", |_, ()| Ok(slot::is_fast()))?;
    vim.add("diff", diff::diff)?;
    vim.add("iconv", crate::iconv::iconv)?;
    vim.add("_load_bundled", load_bundled)?;
    vim.add("_getenv", |lua, name: LuaString| {
        let value = std::env::var_os(name.to_string_lossy()).filter(|value| !value.is_empty());
        value.map(|value| lua.create_string(value.as_encoded_bytes())).transpose()
    })?;
    complete(&vim)?;
    lua.globals().set("vim", vim.table)?;
    load_bundled(lua, "vim._init".into())?.ok_or(mlua::Error::runtime("the runtime files are missing"))?.call(())
}

/// Makes this thread's Lua state ahead of [`install`].
pub fn start() {
    // Dropping the first handle collects all garbage, which would hold up the end of the process.
    let lua = ManuallyDrop::new(new_state());
    // `vim._init` starts the collector again.
    lua.gc_stop();
    STATE.with(|state| _ = state.set(Lua::clone(&lua)));
}

/// Starts Lua, and makes it the editor's host of scripts.
pub fn install(editor: &mut Editor) -> Result<()> {
    let lua = state();
    stack::adopt(&lua);
    slot::lend(editor, || prepare(&lua, false, |module| vim::register(&lua, module)))?.map_err(native::editor_error)?;
    editor.hosts.lua = Some(Rc::new(Host));
    Ok(())
}

/// Runs a task of `vim.uv` in the calling thread's own state.
pub(crate) fn run_in_thread(task: &[u8]) -> mlua::Result<mlua::BString> {
    let lua = state();
    if !lua.globals().contains_key("vim")? {
        prepare(&lua, true, |_| Ok(()))?;
    }
    lua.load("return require('vim.uv.thread')._run_task(...)").call(lua.create_string(task)?)
}

fn run(editor: &mut Editor, chunk: Function, arguments: &[Value], wants_result: bool) -> Result<Value> {
    convert::on_stack(&state(), chunk, |stack| {
        stack.call(editor, arguments)?;
        if wants_result { stack.read(stack.top()) } else { Ok(Value::Nil) }
    })
}

pub(crate) fn compile(code: &[u8], name: &str) -> Result<Function> {
    // The chunk may look into `$VIMRUNTIME`, but to unpack that for every chunk would slow a first start.
    if memchr::memmem::find(code, b"VIMRUNTIME").is_some() {
        bundle::unpack();
    }
    let chunk = state().load(code).set_name(format!("=[string \"{name}\"]")).into_function();
    chunk.map_err(|error| Error::new(format!("E5107: Error loading lua {}", native::message(&error))))
}

/// Runs a chunk for its effects alone, so that a result that has no [`Value`] is no error.
pub(crate) fn perform(editor: &mut Editor, code: &[u8], name: &str) -> Result<()> {
    run(editor, compile(code, name)?, &[], false).map(drop).map_err(|error| error.in_lua("E5108: Error executing lua "))
}

struct Host;

impl script::Lua for Host {
    fn execute(&self, editor: &mut Editor, code: &[u8], name: &str, arguments: Vec<Value>) -> Result<Value> {
        run(editor, compile(code, name)?, &arguments, true)
    }

    fn source(&self, editor: &mut Editor, path: &Path) -> Result<()> {
        let chunk = load_file(&state(), path);
        let chunk = chunk
            .map_err(|it| Error::new(format!("E5112: Error while creating lua chunk: {}", native::message(&it))))?;
        run(editor, chunk, &[], false).map(drop).map_err(|error| error.in_lua("E5113: Error while calling lua chunk: "))
    }
}
