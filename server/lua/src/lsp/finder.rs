//! The finder of `:Pick`, whose reports reach a Lua function.

use mlua::{BString, Function, Lua, Table, UserData, UserDataMethods};
use nerve_editor::Editor;
use nerve_ide::finder::{Finder, Report, Source};

use super::{call_back, drop_callback, keep_callback};
use crate::slot;

pub struct LuaFinder {
    finder: Option<Finder>,
    key: u64,
}

fn report_table(lua: &Lua, report: Report) -> mlua::Result<Table> {
    let table = lua.create_table()?;
    for hit in report.hits {
        let entry = lua.create_table_from([("index", hit.index + 1)])?;
        entry.raw_set("text", BString::from(hit.text))?;
        entry.raw_set("marked", hit.marked)?;
        table.raw_push(entry)?;
    }
    table.raw_set("query", report.query)?;
    table.raw_set("matched", report.matched)?;
    table.raw_set("is_complete", report.is_complete)?;
    Ok(table)
}

/// `source` is a list of strings, or has a folder under `files` or `lines`.
pub fn start(_: &Lua, editor: &mut Editor, (source, on_report): (Table, Function)) -> mlua::Result<LuaFinder> {
    let source = match (source.get("files")?, source.get("lines")?) {
        (Some(root), _) => Source::Files(root),
        (_, Some(root)) => Source::Lines(root),
        _ => {
            Source::List(source.sequence_values::<BString>().map(|item| Ok(item?.into())).collect::<mlua::Result<_>>()?)
        }
    };
    let (key, remote) = (keep_callback(editor, on_report), editor.pump.remote());
    let finder = Finder::start(source, move |report| {
        remote.defer(move |editor| call_back(editor, key, |lua| report_table(lua, report)))
    })?;
    Ok(LuaFinder { finder: Some(finder), key })
}

impl UserData for LuaFinder {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("set_query", |_, this, query: BString| {
            this.finder.iter().for_each(|finder| finder.set_query(query.to_string()));
            Ok(())
        });
        methods.add_method("set_limit", |_, this, limit| {
            this.finder.iter().for_each(|finder| finder.set_limit(limit));
            Ok(())
        });
        methods.add_method_mut("stop", |_, this, ()| {
            this.finder = None;
            slot::with_editor(|editor| drop_callback(editor, this.key))
        });
    }
}
