//! `nerve.diagnostic`: the native sets behind `vim.diagnostic`.

use std::collections::HashMap;

use mlua::{Lua, Table, UserData, UserDataMethods, UserDataRef};
use nerve_editor::{BufferId, Editor, Position};
use nerve_ide::diagnostic::{CodePlace, Diagnostic, DiagnosticSet, SignStyle, Words};
use nerve_ide::document;

use crate::lsp::{LuaPayload, encoding, value};
use crate::native::{Module, failure};
use crate::slot;

struct Set(DiagnosticSet);

pub fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add("from_list", from_list)?;
    module.add_with_editor(
        "from_report",
        |_, editor, (payload, buffer, client, name): (UserDataRef<LuaPayload>, u32, u32, String)| {
            let buffer = editor.get_buffer(BufferId(buffer)).map_err(failure)?;
            let text = buffer.is_loaded.then(|| document::text_seen_by(buffer, client));
            Ok(Set(DiagnosticSet::from_report(payload.report()?.clone(), text, encoding(&name)?)))
        },
    )?;
    Ok(module.table)
}

fn from_list(_: &Lua, tables: Table) -> mlua::Result<Set> {
    let (mut items, mut words) = (Vec::new(), Vec::new());
    for (index, table) in tables.sequence_values::<Table>().enumerate() {
        let table = table?;
        let number = |name: &str, default: usize| {
            Ok::<_, mlua::Error>(table.get::<Option<f64>>(name)?.map_or(default, |number| number as usize))
        };
        let text = |name: &str| table.get::<mlua::BString>(name).ok().map(|text| text.to_string());
        let tag = |name: &str| table.get::<Table>("_tags").and_then(|tags| tags.get(name)).unwrap_or(false);
        let start = Position::new(number("lnum", 0)?, number("col", 0)?);
        let end = Position::new(number("end_lnum", start.line)?, number("end_col", start.column)?);
        let severity = number("severity", 1)?.clamp(1, 4) as u8;
        items.push(Diagnostic {
            start,
            end,
            severity,
            is_unnecessary: tag("unnecessary"),
            is_deprecated: tag("deprecated"),
            index,
        });
        words.push((text("message").unwrap_or_default(), text("code")));
    }
    Ok(Set(DiagnosticSet { items: items.into(), words: Words::Script(words.into()) }))
}

/// The tables of a set that came from a server. A script's set has its own already.
fn list(lua: &Lua, Set(set): &Set, (buffer, namespace): (u32, u32)) -> mlua::Result<Table> {
    let list = lua.create_table_with_capacity(set.items.len(), 0)?;
    let Words::Server(report) = &set.words else { return Ok(list) };
    for item in set.items.iter() {
        let (original, raw) = &report.items[item.index];
        let numbers = [
            ("lnum", item.start.line),
            ("col", item.start.column),
            ("end_lnum", item.end.line),
            ("end_col", item.end.column),
        ];
        let table = lua.create_table_from(numbers)?;
        table.raw_set("bufnr", buffer)?;
        table.raw_set("namespace", namespace)?;
        table.raw_set("severity", item.severity)?;
        table.raw_set("message", original.message.as_str())?;
        table.raw_set("source", original.source.as_deref())?;
        table.raw_set("code", value::to_lua(lua, &original.code)?)?;
        table.raw_set("user_data", lua.create_table_from([("lsp", value::to_lua(lua, &raw.to_value())?)])?)?;
        if item.is_unnecessary || item.is_deprecated {
            let tags = [("unnecessary", item.is_unnecessary), ("deprecated", item.is_deprecated)];
            table.raw_set("_tags", lua.create_table_from(tags.into_iter().filter(|(_, is_set)| *is_set))?)?;
        }
        list.raw_push(table)?;
    }
    Ok(list)
}

fn sign_style(table: &Table) -> mlua::Result<SignStyle> {
    let name = |key: &str| Ok::<_, mlua::Error>(table.get::<Option<String>>(key)?.filter(|name| !name.is_empty()));
    Ok(SignStyle {
        text: table.get("text")?,
        number_group: name("numhl")?,
        line_group: name("linehl")?,
        priority: table.get("priority")?,
    })
}

fn place(work: impl FnOnce(&mut Editor) -> nerve_editor::Result<()>) -> mlua::Result<()> {
    slot::with_editor(work)?.map_err(failure)
}

impl UserData for Set {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("list", list);
        methods.add_method("count", |_, Set(set), (severity, line): (Option<u8>, Option<usize>)| {
            let counts = |item: &&Diagnostic| {
                severity.is_none_or(|severity| item.severity == severity) && line.is_none_or(|line| item.spans(line))
            };
            Ok(set.items.iter().filter(counts).count())
        });
        methods.add_method("only", |_, Set(set), severities: HashMap<u8, bool>| {
            Ok(Set(if severities.len() == 4 {
                set.clone()
            } else {
                set.filtered(|item| severities.contains_key(&item.severity))
            }))
        });
        methods.add_method("at_line", |_, Set(set), line| Ok(Set(set.at_line(line))));
        methods.add_method("place_signs", |_, Set(set), (buffer, namespace, [a, b, c, d]): (u32, u32, [Table; 4])| {
            let styles = [sign_style(&a)?, sign_style(&b)?, sign_style(&c)?, sign_style(&d)?];
            place(|editor| set.place_signs(editor, BufferId(buffer), namespace, styles))
        });
        methods.add_method("place_underlines", |_, Set(set), (buffer, namespace, priorities)| {
            place(|editor| set.place_underlines(editor, BufferId(buffer), namespace, priorities))
        });
        methods.add_method(
            "place_lines",
            |_, Set(set), (buffer, namespace, codes, priorities): (_, _, Option<String>, _)| {
                let codes = match codes.as_deref() {
                    Some("before") => CodePlace::Before,
                    Some("after") => CodePlace::After,
                    _ => CodePlace::Nowhere,
                };
                place(|editor| set.place_lines(editor, BufferId(buffer), namespace, codes, priorities))
            },
        );
    }
}
