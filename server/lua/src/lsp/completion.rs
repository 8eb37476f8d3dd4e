//! Opens the completion menu for servers' lists.

use mlua::{BString, Function, Lua, Table, UserDataRef};
use nerve_editor::completion::{self, Item, Supply};
use nerve_editor::{Editor, Value};
use nerve_ide::completion::{Candidates, Source};
use nerve_lsp::Payload;

use super::{LuaPayload, encoding, value};
use crate::convert;
use crate::native::{self, failure};

/// Takes over the fields that a script's `convert` gave, but for the word. Its `user_data` is added to ours, which stays.
fn overlay(lua: &Lua, item: &mut Item, fields: &Table) -> mlua::Result<()> {
    for (name, field) in
        [("abbr", &mut item.abbreviation), ("kind", &mut item.kind), ("menu", &mut item.menu), ("info", &mut item.info)]
    {
        fields.get::<Option<BString>>(name)?.into_iter().for_each(|text| *field = text);
    }
    for (name, field) in [("abbr_hlgroup", &mut item.word_group), ("kind_hlgroup", &mut item.kind_group)] {
        fields.get::<Option<String>>(name)?.into_iter().for_each(|text| *field = text);
    }
    for (name, field) in [("icase", &mut item.ignores_case), ("equal", &mut item.always_matches)] {
        fields.get::<Option<i64>>(name)?.into_iter().for_each(|number| *field = number != 0);
    }
    if let Value::Dict(own) = convert::from_lua(lua, fields.get("user_data")?)?
        && let Some(Value::Dict(data)) = item.data.as_ref().map(|make| make())
    {
        own.to_vec().into_iter().filter(|(key, _)| key != "nvim").for_each(|(key, field)| drop(data.set(key, field)));
        item.data = Some(std::rc::Rc::new(move || Value::Dict(data.clone())));
    }
    Ok(())
}

pub fn complete(lua: &Lua, editor: &mut Editor, tables: Vec<Table>) -> mlua::Result<()> {
    let (mut sources, mut converters) = (Vec::new(), Vec::new());
    for table in tables {
        if let Payload::Completion(list) = &table.get::<UserDataRef<LuaPayload>>("list")?.0 {
            sources.push(Source {
                list: list.clone(),
                client: table.get("client")?,
                detail_width: table.get("detail_width")?,
                prefers_prefix: table.get("prefers_prefix")?,
                encoding: encoding(&table.get::<String>("encoding")?)?,
            });
            converters.push(table.get::<Option<Function>>("convert")?);
        }
    }
    let candidates = Candidates::new(editor, sources);
    if converters.iter().all(Option::is_none) {
        return completion::start(editor, candidates.start, candidates).map_err(failure);
    }
    let mut items = Vec::with_capacity(candidates.count());
    for index in 0..candidates.count() {
        let mut item = candidates.item(index).into_owned();
        if let Some(convert) = &converters[candidates.source_of(index)] {
            let argument = value::to_lua(lua, &candidates.json(index))?;
            if let Some(fields) = native::call::<Option<Table>>(editor, convert, argument).map_err(failure)? {
                if let Some(word) = fields.get::<Option<BString>>("word")? {
                    item.word = candidates.placed(index, &word).into_owned().into();
                }
                overlay(lua, &mut item, &fields)?;
            }
        }
        items.push(item);
    }
    completion::start(editor, candidates.start, items).map_err(failure)
}
