//! `vim.regex`: Vim's patterns for Lua.

use crate::{native::failure, slot};
use mlua::{BString, Lua, MultiValue, UserData, UserDataMethods};
use nerve_editor::{Editor, Error, Value, pattern, value::api_field};
use nerve_pattern::{Options, Pattern, Plain};

pub struct Regex(Pattern);

pub fn compile(_: &Lua, source: BString) -> mlua::Result<Regex> {
    let pattern = Pattern::new(&source, Options::default());
    pattern.map(Regex).map_err(|error| mlua::Error::runtime(format!("couldn't parse regex: {error}")))
}

impl Regex {
    /// The start and end of the first match as two values, or nil.
    fn find(&self, text: &[u8]) -> mlua::Result<MultiValue> {
        // `\k` and its kin follow the current buffer's options, except on a thread.
        let found = slot::try_with_editor(|editor| self.0.find(text, 0, &pattern::context(editor, editor.buffer_id())));
        let found = found.unwrap_or_else(|| self.0.find(text, 0, &Plain)).map_err(mlua::Error::runtime)?;
        let offsets =
            found.map(|found| [found.range().start, found.range().end].map(|at| mlua::Value::Integer(at as i64)));
        Ok(offsets.map_or(vec![mlua::Value::Nil], Vec::from).into())
    }
}

fn part_of_line(editor: &Editor, buffer: i64, line: usize, start: usize, end: Option<usize>) -> Result<Vec<u8>, Error> {
    let text = editor.get_buffer(api_field(editor, "buffer", &Value::Int(buffer))?)?.text();
    let line = text.get_line(line).ok_or_else(|| Error::invalid("invalid row"))?;
    line.get(start..end.unwrap_or(line.len())).map(Vec::from).ok_or_else(|| Error::invalid("invalid start or end"))
}

impl UserData for Regex {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("match_str", |_, regex, text: BString| regex.find(&text));
        methods.add_method("match_line", |_, regex, (buffer, line, start, end): (i64, usize, Option<usize>, _)| {
            let text = slot::with_editor(|editor| part_of_line(editor, buffer, line, start.unwrap_or(0), end))?;
            regex.find(&text.map_err(failure)?)
        });
    }
}
