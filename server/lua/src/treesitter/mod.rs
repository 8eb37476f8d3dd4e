//! `nerve.treesitter`: the native half of `vim.treesitter`.

mod node;
mod query;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use mlua::{AnyUserData, FromLua, FromLuaMulti, Function, IntoLua, IntoLuaMulti, Lua, Table};
use nerve_editor::{BufferId, Editor, Rope};
use nerve_ide::syntax::{self, Effort, Scripts, fold, highlight};
use nerve_syntax::highlight::Language;
use nerve_syntax::injection::Target;
use nerve_syntax::query::{LazyQuery, Match, NATIVE_DIRECTIVES, NATIVE_PREDICATES, Query};
use nerve_syntax::tree_sitter::{self, Point, Tree};
use nerve_syntax::{Grammar, Source, bundled};

use self::node::LuaTree;
use crate::lsp::buffer;
use crate::native::{self, Module, failure};
use crate::{host, slot};

/// The name under which the registry holds the Lua functions that the native side calls.
const SERVICES: &str = "nerve.treesitter.services";
/// How long an indent may wait for its tree.
const BRIEFLY: Duration = Duration::from_millis(15);

thread_local!(static GRAMMARS: RefCell<HashMap<String, Grammar>> = RefCell::default());

fn grammar(name: &str) -> mlua::Result<Grammar> {
    let loaded = GRAMMARS.with_borrow(|grammars| grammars.get(&name.to_lowercase()).cloned());
    loaded.ok_or_else(|| mlua::Error::runtime(format!("No parser for language \"{name}\"")))
}

/// The `source` argument of a function: a buffer's number or a string.
enum Text {
    Buffer(Rope),
    String(mlua::LuaString),
}

impl FromLua for Text {
    fn from_lua(value: mlua::Value, lua: &Lua) -> mlua::Result<Self> {
        if let mlua::Value::String(text) = value {
            return Ok(Self::String(text));
        }
        let number = Option::from_lua(value, lua)?.unwrap_or(0);
        slot::with_editor(|editor| {
            Ok(Self::Buffer(editor.get_buffer(buffer(editor, number)).map_err(failure)?.text().clone()))
        })?
    }
}

impl Text {
    fn read<T>(&self, work: impl FnOnce(&dyn Source) -> T) -> T {
        match self {
            Self::Buffer(rope) => work(rope),
            Self::String(text) => work(&&*text.as_bytes()),
        }
    }
}

fn service(lua: &Lua, name: &str) -> mlua::Result<Function> {
    lua.named_registry_value::<Table>(SERVICES)?.get(name)
}

struct LuaScripts;

impl LuaScripts {
    /// These run while a frame is drawn, so each error is shown once.
    fn run<T>(editor: &mut Editor, work: impl FnOnce(&Lua) -> mlua::Result<T>) -> Option<T> {
        let outcome = slot::lend(editor, || work(&host::state())).ok()?;
        outcome.map_err(|error| highlight::report_once(editor, native::message(&error))).ok()
    }

    fn call<R: FromLuaMulti>(editor: &mut Editor, name: &str, arguments: impl IntoLuaMulti) -> Option<R> {
        Self::run(editor, |lua| service(lua, name)?.call(arguments))
    }
}

impl Scripts for LuaScripts {
    fn language(&self, editor: &mut Editor, target: &Target) -> Option<Language> {
        let (Target::Named(name) | Target::File(name)) = target else { return None };
        let found = Self::call(editor, "language", (name.as_str(), matches!(target, Target::File(_))));
        let (name, highlights, injections, folds): (Option<String>, Option<String>, _, _) = found?;
        let (grammar, overridden) = (grammar(&name?).ok()?, Self::call::<Vec<String>>(editor, "overridden", ())?);
        let [highlights, injections, folds] =
            [highlights, injections, folds].map(|text| Some(LazyQuery::shared(&grammar, &text?, overridden.clone())));
        Some(Language { grammar, highlights, injections, folds })
    }

    fn evaluate(
        &self,
        editor: &mut Editor,
        buffer: BufferId,
        query: &Query,
        tree: &Arc<Tree>,
        found: &mut Match,
    ) -> bool {
        Self::run(editor, |lua| query::evaluate(lua, &buffer.0.into_lua(lua)?, query, tree, found)).unwrap_or(false)
    }

    fn parsed(&self, editor: &mut Editor, buffer: BufferId) {
        Self::call::<()>(editor, "parsed", buffer.0);
    }

    fn unloaded(&self, editor: &mut Editor, buffer: BufferId) {
        Self::call::<()>(editor, "unloaded", buffer.0);
    }
}

pub fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.table.set("language_version", tree_sitter::LANGUAGE_VERSION)?;
    module.table.set("minimum_language_version", tree_sitter::MIN_COMPATIBLE_LANGUAGE_VERSION)?;
    module.table.set("bundled_languages", bundled::names().collect::<Vec<_>>())?;
    module.table.set("native_steps", [NATIVE_PREDICATES, NATIVE_DIRECTIVES].concat())?;
    module.add_with_editor("serve", |lua, editor, services: Table| {
        syntax::install(editor, Rc::new(LuaScripts));
        lua.set_named_registry_value(SERVICES, services)
    })?;
    module.add("add_language", |_, (name, path, symbol): (String, Option<PathBuf>, String)| {
        let loaded = path.map(|path| Grammar::load(&name, &path, &symbol)).transpose().map_err(mlua::Error::runtime)?;
        let found = loaded.or_else(|| bundled::grammar(&name));
        Ok(found.map(|grammar| GRAMMARS.with_borrow_mut(|grammars| grammars.insert(name, grammar))).is_some())
    })?;
    module.add("inspect_language", inspect_language)?;
    module.add("bundled_query", |_, (language, name): (String, String)| Ok(bundled::query_file(&language, &name)))?;
    module.add("compile", query::compile)?;
    module.add("parse", |_, (name, text, ranges): (String, Text, Vec<Vec<usize>>)| {
        let (grammar, ranges) =
            (grammar(&name)?, ranges.iter().filter_map(|range| node::range_from_numbers(range)).collect::<Vec<_>>());
        let tree = text.read(|text| nerve_syntax::parse::parse(&grammar, text, None, &ranges, &|| false));
        tree.map(|tree| LuaTree(Arc::new(tree)))
            .ok_or_else(|| mlua::Error::runtime("Ranges must be in order and must not overlap"))
    })?;
    module.add("text", |lua, (text, start, end): (Text, usize, usize)| {
        text.read(|text| lua.create_string(&*text.text(start..end)))
    })?;
    module.add("byte_at", |_, (text, row, column): (Text, f64, f64)| {
        Ok(text.read(|text| text.byte_at(Point::new(row as usize, column as usize))))
    })?;
    add_buffer_functions(&module)?;
    Ok(module.table)
}

fn add_buffer_functions(module: &Module) -> mlua::Result<()> {
    module.add_with_editor("root", root)?;
    module.add_with_editor("text_version", |_, editor, number| Ok(syntax::text_version(editor, BufferId(number))))?;
    module.add_with_editor("forget_root", |_, editor, (number, name): (u32, String)| {
        grammar(&name).map(|grammar| syntax::forget(editor, BufferId(number), &grammar))
    })?;
    module.add_with_editor(
        "start_highlighting",
        |_, editor, (number, name, is_patient, highlights, injections): (u32, String, bool, _, _)| {
            highlight::start(editor, BufferId(number), &name, [highlights, injections]);
            if is_patient {
                highlight::be_patient(editor, BufferId(number));
            }
            Ok(())
        },
    )?;
    module.add_with_editor("stop_highlighting", |_, editor, number| {
        highlight::stop(editor, BufferId(number));
        Ok(())
    })?;
    module.add_with_editor("queries_changed", |_, editor, ()| {
        highlight::reload_queries(editor);
        Ok(())
    })?;
    module.add_with_editor("captures_at", captures_at)?;
    module.add_with_editor("start_folds", |_, editor, (number, name, waits): (u32, Option<String>, bool)| {
        fold::start(editor, BufferId(number), name, waits);
        Ok(())
    })?;
    module.add_with_editor("fold_level", |_, editor, line: usize| {
        let level = fold::level(editor, editor.buffer_id(), line.wrapping_sub(1));
        Ok(level.map(|level| format!("{}{}", if level.starts_fold { ">" } else { "" }, level.depth)))
    })?;
    module.add_with_editor("update_folds", |_, editor, number| {
        fold::update_all(editor, BufferId(number));
        Ok(())
    })
}

/// A buffer's tree, whether it is that of the present text, and its generation. `known` is returned if it is that tree.
fn root(
    lua: &Lua,
    editor: &mut Editor,
    (number, name, effort, known): (u32, String, Option<String>, Option<AnyUserData>),
) -> mlua::Result<(Option<AnyUserData>, bool, u64)> {
    let effort = match effort.as_deref() {
        Some("start") => Effort::Start,
        Some("briefly") => Effort::Wait(BRIEFLY),
        Some(_) => Effort::Finish,
        None => Effort::None,
    };
    let Some(root) = syntax::root(editor, BufferId(number), &grammar(&name)?, effort) else {
        return Ok((None, false, 0));
    };
    if effort == Effort::Finish {
        editor.check_interrupt().map_err(failure)?;
        highlight::be_patient(editor, BufferId(number));
    }
    let wrap = |tree: Arc<Tree>| match known {
        Some(known) if Arc::ptr_eq(&known.borrow::<LuaTree>()?.0, &tree) => Ok(known),
        _ => lua.create_userdata(LuaTree(tree)),
    };
    Ok((root.tree.map(wrap).transpose()?, root.is_fresh, root.generation))
}

fn captures_at(lua: &Lua, editor: &mut Editor, (number, row, column): (u32, usize, usize)) -> mlua::Result<Table> {
    let byte = editor.get_buffer(BufferId(number)).map_err(failure)?.text().byte_at(Point::new(row, column));
    let list = lua.create_table()?;
    for layer in highlight::layers(editor, BufferId(number), byte..byte + 1, true).unwrap_or_default() {
        for span in &layer.spans {
            let name = layer.query.capture_names()[span.capture as usize];
            let table = lua.create_table_from([("capture", name), ("lang", &layer.language.grammar.name)])?;
            table.set("id", span.capture + 1)?;
            table.set("pattern_id", span.pattern + 1)?;
            table.set("metadata", query::metadata_table(lua, &span.metadata)?)?;
            list.raw_push(table)?;
        }
    }
    Ok(list)
}

fn inspect_language(lua: &Lua, name: String) -> mlua::Result<Table> {
    let language = grammar(&name)?.language;
    let name_of = |id: &u16| {
        let kind = language.node_kind_for_id(*id).unwrap_or_default();
        if language.node_kind_is_named(*id) || language.node_kind_is_supertype(*id) {
            kind.to_owned()
        } else {
            format!("\"{kind}\"")
        }
    };
    let kinds = (0..language.node_kind_count() as u16)
        .filter(|id| language.node_kind_is_visible(*id) || language.node_kind_is_supertype(*id));
    let subtypes =
        |id: &u16| (name_of(id), language.subtypes_for_supertype(*id).iter().map(name_of).collect::<Vec<_>>());
    let table = lua
        .create_table_from([("abi_version", language.abi_version()), ("state_count", language.parse_state_count())])?;
    table.set("symbols", lua.create_table_from(kinds.map(|id| (name_of(&id), !name_of(&id).starts_with('"'))))?)?;
    table.set(
        "fields",
        (1..=language.field_count() as u16).filter_map(|id| language.field_name_for_id(id)).collect::<Vec<_>>(),
    )?;
    table.set("supertypes", lua.create_table_from(language.supertypes().iter().map(subtypes))?)?;
    table.set("_wasm", false)?;
    if let Some(version) = language.metadata() {
        let parts = [
            ("major_version", version.major_version),
            ("minor_version", version.minor_version),
            ("patch_version", version.patch_version),
        ];
        table.set("metadata", lua.create_table_from(parts)?)?;
    }
    Ok(table)
}
