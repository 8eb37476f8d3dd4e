//! The undo tree.

use std::collections::BTreeMap;

use nerve_editor::edit::undo::{self, History};
use nerve_editor::{Dict, Editor, List, Result, Value, builtin, dict, path, persist};

use super::buffer::find_buffer;

/// The number of the change that the text is at.
#[builtin]
fn changenr(editor: &mut Editor) -> Result<usize> {
    Ok(editor.buffer().history.tree.current())
}

/// The steps that redo takes from the oldest state. Each has in `alt` the branch that could be taken in its place.
fn entries(history: &History) -> List {
    let tree = &history.tree;
    let mut children = BTreeMap::<usize, Vec<usize>>::new();
    tree.iter().for_each(|(state, node)| children.entry(node.parent).or_default().push(state));
    // The branch from each step, last step first. Later steps are done before the ones that they follow.
    let mut branches = BTreeMap::<usize, Vec<Dict>>::new();
    let mut after = |parent: usize, branches: &mut BTreeMap<usize, Vec<Dict>>| {
        let mut states = children.remove(&parent).unwrap_or_default();
        states.sort_by_key(|&state| Some(state) == tree.redo_of(parent));
        let with_alternative = |older: Vec<Dict>, newer: Vec<Dict>| {
            newer.last().map(|first| first.set("alt", older.into_iter().rev().collect::<List>()));
            newer
        };
        states.into_iter().filter_map(|state| branches.remove(&state)).reduce(with_alternative).unwrap_or_default()
    };
    for (state, node) in tree.iter().rev() {
        let entry = dict! { "seq" => state, "time" => node.step.time };
        let is_head = tree.redo_of(tree.current()) == Some(state);
        let marks = [
            ("save", node.step.write),
            ("curhead", is_head.then_some(1)),
            ("newhead", (state == tree.last()).then_some(1)),
        ];
        marks.into_iter().for_each(|(key, number)| _ = number.map(|number| entry.set(key, number)));
        let mut branch = after(state, &mut branches);
        branch.push(entry);
        branches.insert(state, branch);
    }
    after(tree.root(), &mut branches).into_iter().rev().collect()
}

/// The undo tree of {buffer}, by default the current one.
#[builtin]
fn undotree(editor: &mut Editor, buffer: Option<Value>) -> Result<Dict> {
    let Some(buffer) = find_buffer(editor, &buffer.unwrap_or("%".into()))? else { return Ok(Dict::default()) };
    let history = &editor.get_buffer(buffer)?.history;
    let tree = &history.tree;
    let mut ancestors = std::iter::successors(tree.node(tree.current()), |node| tree.node(node.parent));
    Ok(dict! {
        "seq_last" => tree.last(),
        "seq_cur" => tree.current(),
        "time_cur" => tree.node(tree.current()).map_or(0, |node| node.step.time),
        "save_last" => history.writes,
        "save_cur" => ancestors.find_map(|node| node.step.write).unwrap_or(0),
        "synced" => i64::from(!undo::is_step_open(editor, buffer)),
        "entries" => entries(history),
    })
}

/// The undo file that belongs to the file {name}; empty if there is no place for one.
#[builtin]
fn undofile(editor: &mut Editor, name: bstr::BString) -> Result<Value> {
    let file = (!name.is_empty()).then(|| path::absolute(path::from_bytes(&name)));
    Ok(file.and_then(|file| persist::undo_file_path(editor, &file)).unwrap_or_default().as_path().into())
}
