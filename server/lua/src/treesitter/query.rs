//! `TSQuery`, and matches as Lua tables. Lua counts captures and patterns from one.

use std::sync::Arc;

use mlua::{FromLua, IntoLua, Lua, MetaMethod, Table, UserData, UserDataMethods, UserDataRef};
use nerve_syntax::injection::{self, Target};
use nerve_syntax::node::OwnedNode;
use nerve_syntax::query::{Argument, Host, LazyQuery, Match, Metadata, Query, Setting, Step};
use nerve_syntax::tree_sitter::{Point, QueryCursor, Range, Tree};

use super::node::{LuaNode, LuaTree, range_numbers};
use super::{Text, grammar, service};

pub struct LuaQuery {
    query: Arc<Query>,
    /// Held so that the highlighter shares this query, with what a script disables in it.
    _shared: Arc<LazyQuery>,
}

pub fn compile(_: &Lua, (name, text, overridden): (String, String, Vec<String>)) -> mlua::Result<LuaQuery> {
    let shared = LazyQuery::shared(&grammar(&name)?, &text, overridden);
    Ok(LuaQuery { query: shared.wait().map_err(mlua::Error::runtime)?.clone(), _shared: shared })
}

fn argument_value(lua: &Lua, argument: &Argument) -> mlua::Result<mlua::Value> {
    match argument {
        Argument::Capture(index) => (index + 1).into_lua(lua),
        Argument::Text(text) => (&**text).into_lua(lua),
    }
}

fn steps_table<'a>(lua: &Lua, steps: impl Iterator<Item = &'a Step>) -> mlua::Result<Table> {
    let list = lua.create_table()?;
    for step in steps {
        let table = lua.create_sequence_from([step.name.as_str()])?;
        step.arguments.iter().try_for_each(|argument| table.raw_push(argument_value(lua, argument)?))?;
        list.raw_push(table)?;
    }
    Ok(list)
}

fn foreign_steps(lua: &Lua, query: &Query, pattern: usize) -> mlua::Result<Table> {
    steps_table(lua, query.steps(pattern).iter().filter(|step| step.is_foreign))
}

/// The table under a capture's number, which is made if need be.
fn entry(lua: &Lua, table: &Table, capture: u32) -> mlua::Result<Table> {
    if table.raw_get::<Option<Table>>(capture + 1)?.is_none() {
        table.raw_set(capture + 1, lua.create_table()?)?;
    }
    table.raw_get(capture + 1)
}

pub fn metadata_table(lua: &Lua, metadata: &Metadata) -> mlua::Result<Table> {
    let table = lua.create_table()?;
    for Setting { capture, key, value } in &metadata.settings {
        let value = value.as_ref().map_or(Ok(mlua::Value::Boolean(true)), |value| argument_value(lua, value))?;
        capture.map_or(Ok(table.clone()), |capture| entry(lua, &table, capture))?.raw_set(&**key, value)?;
    }
    for (capture, range) in &metadata.ranges {
        entry(lua, &table, *capture)?.raw_set("range", range_numbers(*range, false))?;
    }
    Ok(table)
}

fn read_metadata(table: &Table, capture: Option<u32>, text: &Text, metadata: &mut Metadata) -> mlua::Result<()> {
    table.for_each(|key: mlua::Value, value: mlua::Value| {
        match (key.as_u32().and_then(|number| number.checked_sub(1)), capture, &value) {
            (Some(capture), None, mlua::Value::Table(inner)) => read_metadata(inner, Some(capture), text, metadata)?,
            (_, Some(capture), mlua::Value::Table(range)) if key.to_string()? == "range" => {
                let (number, half) =
                    (|index| range.raw_get::<f64>(index).map(|number| number as usize), range.raw_len() / 2);
                let (start_point, end_point) =
                    (Point::new(number(1)?, number(2)?), Point::new(number(half + 1)?, number(half + 2)?));
                let (start_byte, end_byte) = text.read(|text| (text.byte_at(start_point), text.byte_at(end_point)));
                metadata.ranges.push((capture, Range { start_byte, end_byte, start_point, end_point }));
            }
            (.., mlua::Value::Boolean(false)) => {}
            _ => {
                let value = if value.is_boolean() { None } else { Some(Argument::Text(value.to_string()?.into())) };
                metadata.settings.push(Setting { capture, key: key.to_string()?.into(), value });
            }
        }
        Ok(())
    })
}

/// The nodes of a match by capture.
fn nodes_table(lua: &Lua, tree: &Arc<Tree>, found: &Match) -> mlua::Result<Table> {
    let table = lua.create_table()?;
    for (capture, node) in &found.captures {
        entry(lua, &table, *capture)?.raw_push(OwnedNode::adopt(tree, *node).map(LuaNode))?;
    }
    Ok(table)
}

/// Runs the foreign steps of a match in Lua, and takes over the metadata that they leave.
pub fn evaluate(
    lua: &Lua,
    source: &mlua::Value,
    query: &Query,
    tree: &Arc<Tree>,
    found: &mut Match,
) -> mlua::Result<bool> {
    let (nodes, metadata) = (nodes_table(lua, tree, found)?, metadata_table(lua, &found.metadata)?);
    let holds = service(lua, "evaluate")?.call((
        foreign_steps(lua, query, found.pattern)?,
        nodes,
        found.pattern + 1,
        source,
        &metadata,
    ))?;
    found.metadata = Metadata::default();
    read_metadata(&metadata, None, &Text::from_lua(source.clone(), lua)?, &mut found.metadata)?;
    Ok(holds)
}

struct LuaHost<'a> {
    lua: &'a Lua,
    source: mlua::Value,
    error: Option<mlua::Error>,
}

impl Host for LuaHost<'_> {
    fn evaluate(&mut self, query: &Query, tree: &Arc<Tree>, found: &mut Match) -> bool {
        evaluate(self.lua, &self.source, query, tree, found).map_err(|error| self.error = Some(error)).unwrap_or(false)
    }
}

type MatchArguments = (UserDataRef<LuaNode>, Text, Option<i64>, Option<i64>, Table, bool);

impl LuaQuery {
    /// The matches, and with `in_order` also a flat list of id, node and match for each capture in the order of the text.
    fn matches(
        lua: &Lua,
        this: &Self,
        (node, text, start, stop, options, in_order): MatchArguments,
    ) -> mlua::Result<(Table, Table)> {
        let (tree, node) = (node.0.tree(), node.0.get());
        let row = |row: Option<i64>, default: usize| Point::new(row.map_or(default, |row| row as u32 as usize), 0);
        let mut cursor = QueryCursor::new();
        cursor.set_point_range(row(start, node.start_position().row)..row(stop, node.end_position().row + 1));
        cursor.set_max_start_depth(options.get::<Option<u32>>("max_start_depth")?);
        cursor.set_match_limit(options.get::<Option<u32>>("match_limit")?.unwrap_or(256));
        let mut all = Vec::new();
        text.read(|text| this.query.native_matches(&mut cursor, node, text, |found| all.push(found)));

        let (matches, mut captures) = (lua.create_table()?, Vec::new());
        for (id, found) in all.iter().enumerate() {
            let by_capture = nodes_table(lua, tree, found)?;
            let table =
                lua.create_table_from([("nodes", by_capture), ("metadata", metadata_table(lua, &found.metadata)?)])?;
            table.raw_set("id", id)?;
            table.raw_set("pattern", found.pattern + 1)?;
            if this.query.is_foreign(found.pattern) {
                table.raw_set("steps", foreign_steps(lua, &this.query, found.pattern)?)?;
            }
            matches.raw_push(table)?;
            let in_range = |node: &nerve_syntax::tree_sitter::Node| {
                node.end_position() > row(start, 0) && node.start_position() < row(stop, usize::MAX)
            };
            let wanted = found
                .captures
                .iter()
                .enumerate()
                .filter(|(_, (_, node))| in_order && (in_range(node) || node.byte_range().is_empty()));
            for (index, (capture, node)) in wanted {
                let occurrence = found.captures[..index].iter().filter(|(other, _)| other == capture).count();
                captures.push((found.order_of(*node), id + 1, capture + 1, occurrence + 1));
            }
        }
        captures.sort_by_key(|(order, ..)| *order);
        let ordered = lua.create_table_with_capacity(captures.len() * 3, 0)?;
        for (_, number, capture, occurrence) in captures {
            let found: Table = matches.raw_get(number)?;
            ordered.raw_push(capture)?;
            ordered.raw_push(
                found.raw_get::<Table>("nodes")?.raw_get::<Table>(capture)?.raw_get::<mlua::Value>(occurrence)?,
            )?;
            ordered.raw_push(found)?;
        }
        Ok((matches, ordered))
    }

    fn injections(
        lua: &Lua,
        this: &Self,
        (tree, source, top, bottom): (UserDataRef<LuaTree>, mlua::Value, f64, f64),
    ) -> mlua::Result<Table> {
        let text = Text::from_lua(source.clone(), lua)?;
        let mut host = LuaHost { lua, source, error: None };
        let injections = text.read(|text| {
            let [start, end] = [top, bottom].map(|row| text.byte_at(Point::new(row as usize, 0)));
            injection::find(&this.query, &tree.0, start..end, text, &mut host)
        });
        let list = host.error.map_or_else(|| lua.create_table(), Err)?;
        for injection in injections {
            let (kind, name) = match &injection.target {
                Target::Named(name) => ("named", Some(name.as_str())),
                Target::File(name) => ("file", Some(name.as_str())),
                Target::Same => ("self", None),
                Target::Parent => ("parent", None),
            };
            let table = lua.create_table_from([("kind", Some(kind)), ("name", name)])?;
            table.raw_set(
                "ranges",
                injection.ranges.iter().map(|range| range_numbers(*range, true)).collect::<Vec<_>>(),
            )?;
            list.raw_push(table)?;
        }
        Ok(list)
    }
}

impl UserData for LuaQuery {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::ToString, |_, _, ()| Ok("<query>"));
        methods.add_method("matches", Self::matches);
        methods.add_method("injections", Self::injections);
        methods.add_method("sets", |_, this, key: String| Ok(this.query.sets(&key)));
        methods.add_method("inspect", |lua, Self { query, .. }, ()| {
            let patterns = lua.create_table()?;
            for pattern in (0..query.pattern_count()).filter(|pattern| !query.steps(*pattern).is_empty()) {
                patterns.raw_set(pattern + 1, steps_table(lua, query.steps(pattern).iter())?)?;
            }
            lua.create_table_from([
                ("captures", lua.create_sequence_from(query.capture_names().iter().copied())?),
                ("patterns", patterns),
            ])
        });
        methods.add_method("disable_capture", |_, this, name: String| {
            this.query.disable_capture(&name);
            Ok(())
        });
        methods.add_method("disable_pattern", |_, this, number: usize| {
            this.query.disable_pattern(number.wrapping_sub(1));
            Ok(())
        });
    }
}
