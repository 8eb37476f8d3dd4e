//! Finds the tags of a name, through 'tagfunc' or in tags files.

use super::{Tag, file};
use crate::{
    Dict, Editor, List, Result, Value, bail, builtin, dict, opt, path,
    pattern::{self, Case},
    script,
};
use bstr::{BString, ByteSlice};

#[derive(Default)]
pub struct Query<'a> {
    pub name: &'a [u8],
    pub is_pattern: bool,
    /// Whether the name is the word under the cursor, which lets 'tagfunc' use the position.
    pub is_at_cursor: bool,
    /// Whether it is for Insert mode completion.
    pub is_completion: bool,
    /// What 'tagfunc' gave with the tag of the current jump.
    pub user_data: Option<Value>,
}

/// Set while 'tagfunc' runs, so that it can call `taglist()` for the tags files.
#[derive(Default)]
struct InTagFunction(bool);

fn tag_from(item: &Value) -> Option<Tag> {
    let item = item.as_dict()?;
    let text = |key| item.get(key)?.into_text().ok();
    let is_extra = |(key, _): &(BString, Value)| !["name", "filename", "cmd", "kind"].iter().any(|known| key == known);
    let fields = item.to_vec().into_iter().filter(is_extra).collect();
    Some(Tag {
        name: text("name")?,
        file: text("filename")?,
        address: text("cmd")?,
        kind: text("kind").unwrap_or_default(),
        is_static: false,
        fields,
    })
}

/// What 'tagfunc' says; none if it is not set or leaves the search to the tags files.
fn ask_function(editor: &mut Editor, query: &Query) -> Result<Option<Vec<Tag>>> {
    let name = editor.option(opt::TAGFUNC);
    if name.is_empty() || editor.state::<InTagFunction>().0 {
        return Ok(None);
    }
    let flags = [(query.is_at_cursor, 'c'), (query.is_completion, 'i'), (query.is_pattern, 'r')];
    let flags: String = flags.into_iter().filter_map(|(is_set, letter)| is_set.then_some(letter)).collect();
    let info = dict! { "buf_ffname" => editor.buffer().full_name() };
    if let Some(data) = &query.user_data {
        info.set("user_data", data.clone());
    }
    let (function, cursor) = (script::function_from_text(editor, &name)?, editor.cursor());
    editor.state::<InTagFunction>().0 = true;
    let result = function.call(editor, vec![query.name.into(), flags.into(), info.into()]);
    editor.state::<InTagFunction>().0 = false;
    editor.set_cursor(cursor);
    match result? {
        Value::Nil => Ok(None),
        Value::List(ref items) if let Some(tags) = items.to_vec().iter().map(tag_from).collect() => Ok(Some(tags)),
        _ => bail!("E987: Invalid return value from tagfunc"),
    }
}

fn ignores_case(editor: &Editor, name: &[u8]) -> bool {
    let is_smart = !nerve_pattern::has_uppercase(name);
    match &*editor.option(opt::TAGCASE) {
        "ignore" => true,
        "match" => false,
        "smart" => is_smart,
        "followscs" => editor.option(opt::IGNORECASE) && (is_smart || !editor.option(opt::SMARTCASE)),
        _ => editor.option(opt::IGNORECASE),
    }
}

/// The tags that match, best first: exact names, and among those the ones for the current file. None if there is
/// nowhere to look.
pub fn find(editor: &mut Editor, query: &Query) -> Result<Option<Vec<Tag>>> {
    if let Some(tags) = ask_function(editor, query)? {
        return Ok(Some(tags));
    }
    let (files, ignores_case) = (file::files(editor), ignores_case(editor, query.name));
    let editor = &*editor;
    let pattern = query
        .is_pattern
        .then(|| pattern::compile(editor, query.name, if ignores_case { Case::Ignore } else { Case::Sensitive }))
        .transpose()?;
    let significant = Some(editor.size_option(opt::TAGLENGTH)).filter(|&length| length > 0).unwrap_or(usize::MAX);
    let wanted = &query.name[..query.name.len().min(significant)];
    let is_wanted = |name: &[u8]| match (&pattern, &name[..name.len().min(significant)]) {
        (Some(pattern), _) => pattern::is_match(editor, pattern, name),
        (None, name) => Ok(name == wanted || ignores_case && name.eq_ignore_ascii_case(wanted)),
    };
    let mut tags = Vec::new();
    for name in &files {
        tags.extend(file::read(editor, name, &is_wanted)?);
    }
    tags.sort_by_cached_key(|tag| {
        let is_here = path::absolute(path::from_bytes(&tag.file)) == editor.buffer().path();
        (tag.name != query.name, !is_here, tag.is_static != is_here)
    });
    Ok((!files.is_empty()).then_some(tags))
}

/// The tags whose name matches {pattern}, each with its `name`, `filename`, `cmd`, `kind` and other fields.
#[builtin]
fn taglist(editor: &mut Editor, pattern: BString, _file: Option<BString>) -> Result<List> {
    let tags = find(editor, &Query { name: &pattern, is_pattern: true, ..Query::default() })?.unwrap_or_default();
    let describe = |tag: Tag| {
        let item = Dict::from_iter(tag.fields);
        for (key, text) in [("name", tag.name), ("filename", tag.file), ("cmd", tag.address), ("kind", tag.kind)] {
            item.set(key, text.as_bstr());
        }
        item.set("static", i64::from(tag.is_static));
        item
    };
    Ok(tags.into_iter().map(describe).collect())
}

/// The tags files of the current buffer.
#[builtin]
fn tagfiles(editor: &mut Editor) -> Result<Vec<BString>> {
    Ok(file::files(editor))
}

inventory::submit! {
    crate::cmdline::complete::Completer {
        kind: "tag",
        names: |editor, typed| {
            let name = [b"^\\V", typed].concat();
            let tags = find(editor, &Query { name: &name, is_pattern: true, ..Query::default() })?;
            Ok(tags.into_iter().flatten().map(|tag| tag.name).collect())
        },
    }
}
