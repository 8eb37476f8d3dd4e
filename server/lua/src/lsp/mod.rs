//! `nerve.lsp`: the native half of `vim.lsp`.

mod completion;
mod connection;
mod finder;
mod payload;
pub(crate) mod value;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mlua::{BString, Function, IntoLuaMulti, Lua, Table, UserData, UserDataMethods};
use nerve_editor::{BufferId, Editor, Rope, hook};
use nerve_ide::{document, text_edit};
use nerve_lsp::Encoding;
use nerve_lsp::watch::{Glob, Rule, Watch};

pub(crate) use self::payload::LuaPayload;
use crate::native::{self, Module, failure};
use crate::{host, slot};

/// The Lua functions that other threads' events go to. Those threads hold only the keys.
#[derive(Default)]
struct Callbacks {
    functions: HashMap<u64, Function>,
    last_key: u64,
}

fn keep_callback(editor: &mut Editor, function: Function) -> u64 {
    let callbacks = editor.state::<Callbacks>();
    callbacks.last_key += 1;
    callbacks.functions.insert(callbacks.last_key, function);
    callbacks.last_key
}

fn drop_callback(editor: &mut Editor, key: u64) {
    editor.state::<Callbacks>().functions.remove(&key);
}

fn call_back<A: IntoLuaMulti>(editor: &mut Editor, key: u64, arguments: impl FnOnce(&Lua) -> mlua::Result<A>) {
    if let Some(function) = editor.state::<Callbacks>().functions.get(&key).cloned() {
        let arguments = arguments(&host::state()).map_err(native::editor_error);
        let outcome = arguments.and_then(|arguments| native::call::<()>(editor, &function, arguments));
        editor.or_report(outcome);
    }
}

pub(crate) fn encoding(name: &str) -> mlua::Result<Encoding> {
    Encoding::from_name(name).ok_or_else(|| mlua::Error::runtime(format!("Invalid encoding: {name}")))
}

/// The buffer with `number`, where 0 is the current one.
pub(crate) fn buffer(editor: &Editor, number: u32) -> BufferId {
    if number == 0 { editor.buffer_id() } else { BufferId(number) }
}

hook!(Exiting(end_servers));

fn end_servers(_: &mut Editor, _: i32) {
    nerve_lsp::process::end_all(Duration::ZERO);
}

pub fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add_with_editor("open", connection::open)?;
    module.add("decode", payload::decode)?;
    module.add("tokens", payload::tokens)?;
    module.add("column", |_, (line, units, name): (BString, f64, String)| {
        Ok(encoding(&name)?.column(&line, units as usize))
    })?;
    module
        .add("units", |_, (line, column, name): (BString, usize, String)| Ok(encoding(&name)?.units(&line, column)))?;
    module.add("matches_glob", |_, (pattern, path, ignore_case): (String, PathBuf, bool)| {
        Ok(Glob::new(&pattern, ignore_case).is_ok_and(|glob| glob.is_match(Path::new(&path))))
    })?;
    module.add_with_editor("watch", watch)?;
    module.add_with_editor("apply_edits", |lua, editor, (number, edits, name): (u32, mlua::Value, String)| {
        let edits = serde_json::from_value(value::from_lua(lua, &edits)?).map_err(mlua::Error::runtime)?;
        text_edit::apply(editor, buffer(editor, number), edits, encoding(&name)?).map(Inverse).map_err(failure)
    })?;
    module.add("edited_text", |lua, (text, edits, name): (BString, mlua::Value, String)| {
        let edits = serde_json::from_value(value::from_lua(lua, &edits)?).map_err(mlua::Error::runtime)?;
        let mut text = Rope::from_bytes(&text);
        text.apply(&text_edit::resolve(&text, edits, encoding(&name)?).map_err(failure)?);
        lua.create_string(text.to_vec())
    })?;
    module.add("transform", |_, (text, [pattern, format, options]): (BString, [BString; 3])| {
        let [text, pattern, format, options] = [text, pattern, format, options].map(|bytes| bytes.to_string());
        Ok(nerve_ide::snippet::transform(&text, &pattern, &format, &options))
    })?;
    module.add_with_editor("are_colors_untouched", |_, editor, ()| Ok(nerve_ide::colors::are_untouched(editor)))?;
    module.add_with_editor("find", finder::start)?;
    module.add_with_editor("complete", completion::complete)?;
    module.add_with_editor("word_start", |_, editor, ()| Ok(nerve_ide::completion::word_start(editor)))?;
    add_documents(&module)?;
    Ok(module.table)
}

fn add_documents(module: &Module) -> mlua::Result<()> {
    module.add_with_editor("on_stale", |_, editor, function: Function| {
        let key = keep_callback(editor, function);
        document::on_stale(editor, move |editor, client| call_back(editor, key, |_| Ok(client)));
        Ok(())
    })?;
    module.add_with_editor("open_document", |_, editor, (number, client)| {
        document::open(editor, BufferId(number), client).map_err(failure)
    })?;
    module.add_with_editor("close_document", |_, editor, (number, client)| {
        document::close(editor, BufferId(number), client);
        Ok(())
    })?;
    module.add_with_editor("changes", |lua, editor, (number, client, name): (u32, u32, Option<String>)| {
        let changes =
            document::take_changes(editor, BufferId(number), client, name.as_deref().and_then(Encoding::from_name));
        let convert = || value::to_lua(lua, &serde_json::to_value(&changes).map_err(mlua::Error::runtime)?);
        (!changes.is_empty()).then(convert).transpose()
    })?;
    module.add_with_editor("adopt_file", |_, editor, number| {
        editor.get_buffer_mut(BufferId(number)).map(nerve_editor::file::note_moved).map_err(failure)
    })?;
    module.add_with_editor("version", |_, editor, number| Ok(document::version(editor, buffer(editor, number))))?;
    module.add_with_editor("document_text", |_, editor, number| {
        editor.get_buffer(BufferId(number)).map(document::whole_text).map_err(failure)
    })?;
    module.add_with_editor("fingerprint", |_, editor, number| {
        Ok(editor.buffers.get(BufferId(number)).map(|buffer| document::fingerprint(buffer.text()).to_string()))
    })
}

struct Inverse(text_edit::Inverse);

impl UserData for Inverse {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("fits", |_, inverse, ()| slot::with_editor(|editor| inverse.0.fits(editor)));
        methods.add_method("apply", |_, inverse, ()| {
            slot::with_editor(|editor| inverse.0.apply(editor))?.map_err(failure)
        });
    }
}

struct LuaWatch {
    watch: Option<Watch>,
    key: u64,
}

impl UserData for LuaWatch {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method_mut("stop", |_, this, ()| {
            this.watch = None;
            slot::with_editor(|editor| drop_callback(editor, this.key))
        });
    }
}

/// A rule whose pattern is malformed is left out.
fn watch(_: &Lua, editor: &mut Editor, (tables, function): (Vec<Table>, Function)) -> mlua::Result<LuaWatch> {
    let mut rules = Vec::new();
    for table in tables {
        if let Ok(glob) = Glob::new(&table.get::<String>("glob")?, false) {
            rules.push(Rule { base: table.get("base")?, glob, kinds: table.get("kinds")? });
        }
    }
    let (key, remote) = (keep_callback(editor, function), editor.pump.remote());
    let watch = Watch::start(rules, move |changes| {
        let list = changes
            .iter()
            .map(|(path, change)| serde_json::json!({ "path": path.to_string_lossy(), "type": *change as u8 }));
        let list: serde_json::Value = list.collect();
        remote.defer(move |editor| call_back(editor, key, |lua| value::to_lua(lua, &list)));
    });
    Ok(LuaWatch { watch: Some(watch.map_err(mlua::Error::runtime)?), key })
}
