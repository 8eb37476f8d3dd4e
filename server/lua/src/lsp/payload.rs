//! Large results that pass through Lua without becoming tables.

use std::sync::Arc;

use mlua::{IntoLua, Lua, Table, UserData, UserDataMethods, UserDataRef};
use nerve_editor::BufferId;
use nerve_lsp::diagnostic::DiagnosticReport;
use nerve_lsp::semantic_tokens::{self, Token};
use nerve_lsp::{Decode, Payload, RawJson};

use super::{encoding, value};
use crate::slot;

pub struct LuaPayload(pub Payload);

pub fn form(name: Option<&str>) -> Decode {
    match name {
        Some("diagnostics") => Decode::Diagnostics,
        Some("completion") => Decode::Completion,
        Some("tokens") => Decode::Tokens,
        _ => Decode::Value,
    }
}

pub fn to_lua(lua: &Lua, payload: Payload) -> mlua::Result<mlua::Value> {
    match payload {
        Payload::Value(value) => value::to_lua(lua, &value),
        native => LuaPayload(native).into_lua(lua),
    }
}

/// The payload for a result that a script has made or changed.
pub fn decode(lua: &Lua, (name, table): (String, mlua::Value)) -> mlua::Result<mlua::Value> {
    let raw = RawJson::new(value::text_from_lua(lua, &table)?);
    to_lua(lua, Payload::decode(&raw, form(Some(&name))).map_err(mlua::Error::runtime)?)
}

impl LuaPayload {
    pub fn report(&self) -> mlua::Result<&Arc<DiagnosticReport>> {
        match &self.0 {
            Payload::Diagnostics(report) => Ok(report),
            _ => Err(mlua::Error::runtime("not a report of diagnostics")),
        }
    }
}

impl UserData for LuaPayload {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("table", |lua, this, ()| value::to_lua(lua, &this.report()?.raw.to_value()));
        methods.add_method("uri", |_, this, ()| Ok(this.report()?.uri.clone()));
        methods.add_method("count", |_, this, ()| Ok(this.report()?.items.len()));
        methods.add_method("is_unchanged", |_, this, ()| Ok(this.report()?.kind.as_deref() == Some("unchanged")));
        methods.add_method("is_incomplete", |_, this, ()| {
            Ok(matches!(&this.0, Payload::Completion(list) if list.is_incomplete))
        });
    }
}

/// The semantic tokens of a document.
pub struct Tokens {
    result_id: Option<String>,
    data: Vec<u32>,
    tokens: Vec<Token>,
}

/// The tokens after a full result or a delta.
pub fn tokens(
    _: &Lua,
    (payload, previous): (UserDataRef<LuaPayload>, Option<UserDataRef<Tokens>>),
) -> mlua::Result<Tokens> {
    let Payload::Tokens(report) = &payload.0 else { return Err(mlua::Error::runtime("not semantic tokens")) };
    let data = report.apply(previous.as_ref().map_or(&[], |previous| &previous.data));
    Ok(Tokens { result_id: report.result_id.clone(), tokens: semantic_tokens::decode(&data), data })
}

impl Tokens {
    fn of_line(lua: &Lua, this: &Self, (buffer, line, name, legend): (u32, u32, String, Table)) -> mlua::Result<Table> {
        let text =
            slot::with_editor(|editor| editor.buffers.get(BufferId(buffer)).map(|buffer| buffer.text().clone()))?;
        let text = text.as_ref().and_then(|text| text.get_line(line as usize)).unwrap_or_default();
        let (encoding, types, modifier_names) =
            (encoding(&name)?, legend.get::<Table>("tokenTypes")?, legend.get::<Option<Table>>("tokenModifiers")?);
        let (list, first) = (lua.create_table()?, this.tokens.partition_point(|token| token.line < line));
        for token in this.tokens[first..].iter().take_while(|token| token.line == line) {
            let Some(kind) = types.raw_get::<Option<mlua::BString>>(u64::from(token.kind) + 1)? else { continue };
            let (table, modifiers) = (lua.create_table()?, lua.create_table()?);
            for bit in (0..32).filter(|bit| token.modifiers >> bit & 1 == 1) {
                if let Some(name) = modifier_names.as_ref().and_then(|names| names.raw_get::<String>(bit + 1).ok()) {
                    modifiers.raw_set(name, true)?;
                }
            }
            table.raw_set("line", line)?;
            table.raw_set("start_col", encoding.column(text, token.start as usize))?;
            table.raw_set("end_col", encoding.column(text, token.start as usize + token.length as usize))?;
            table.raw_set("type", kind)?;
            table.raw_set("modifiers", modifiers)?;
            list.raw_push(table)?;
        }
        Ok(list)
    }
}

impl UserData for Tokens {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("result_id", |_, this, ()| Ok(this.result_id.clone()));
        methods.add_method("of_line", Self::of_line);
    }
}
