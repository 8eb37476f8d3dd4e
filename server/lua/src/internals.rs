//! `nerve.internals`: the parts of the editor's state that the API does not show, for the bundled Lua.

use crate::native::{Module, failure};
use mlua::{Lua, Table};
use nerve_editor::{
    WindowId,
    fold::{self, tree::Fold, tree::State},
    normal, script, spell,
};

fn describe(lua: &Lua, folds: &[Fold]) -> mlua::Result<Table> {
    let one = |fold: &Fold| {
        let table = lua.create_table_from([("first", fold.lines.start + 1), ("last", fold.lines.end)])?;
        table.raw_set("closed", (fold.state != State::ByLevel).then_some(fold.state == State::Closed))?;
        table.raw_set("nested", describe(lua, &fold.nested)?).map(|()| table)
    };
    lua.create_sequence_from(folds.iter().map(one).collect::<mlua::Result<Vec<_>>>()?)
}

pub fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    module.add_with_editor("cancel_repeat", |_, editor, ()| {
        normal::repeat::cancel(editor);
        Ok(())
    })?;
    module.add_with_editor("last_match_end", |_, editor, ()| {
        let script::LastMatchEnd(lines, column) = *editor.state();
        Ok((lines, column))
    })?;
    module.add_with_editor("style", |_, editor, id| {
        let style = editor.highlights.styles().get(id);
        Ok((style.effects.names().collect::<Vec<_>>(), style.foreground, style.background, style.special, style.blend))
    })?;
    module.add_with_editor("spelling_faults", |lua, editor, text: mlua::BString| {
        let one = |(word, kind): (std::ops::Range<usize>, &str)| {
            let fault =
                lua.create_sequence_from([lua.create_string(&text[word.clone()])?, lua.create_string(kind)?])?;
            fault.raw_push(word.start + 1).map(|()| fault)
        };
        spell::check(editor, &text).into_iter().map(one).collect::<mlua::Result<Vec<_>>>()
    })?;
    module.add_with_editor("is_text_locked", |_, editor, ()| Ok(editor.is_text_locked()))?;
    // The current window's folds, each with `closed` if it was opened or closed by hand.
    module.add_with_editor("folds", |lua, editor, ()| {
        fold::update(editor, editor.window_id());
        describe(lua, fold::all(editor.window()))
    })?;
    // The first line and the depth of the innermost fold at a line, and the length of the closed fold there.
    module.add_with_editor("fold_at", |_, editor, (window, line): (u32, usize)| {
        let (window, line) = (WindowId(window), line.saturating_sub(1));
        let closed = fold::closed_at(editor, window, line);
        let around: Vec<_> = fold::tree::around(fold::all(editor.get_window(window).map_err(failure)?), line).collect();
        let first = around.last().map_or(0, |fold| fold.lines.start + 1);
        let continuing = around.iter().filter(|fold| fold.lines.start < line).count();
        Ok((
            first,
            around.len(),
            (continuing + 1).min(around.len()),
            closed.map_or(0, |(first, last)| last + 1 - first),
        ))
    })?;
    Ok(module.table)
}
