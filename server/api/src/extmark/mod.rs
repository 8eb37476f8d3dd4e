//! Namespaces and extmarks.

mod describe;
mod options;
mod provider;

use nerve_editor::extmark::{self, Entry, Mark, Namespaces, VirtualText};
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, List, Position, Result, Value, WindowId, api, dict, highlight, list,
    render,
};

use crate::ensure;
use options::MarkOptions;

pub(crate) fn namespace(editor: &Editor, id: i64) -> Result<u32> {
    ensure(extmark::is_namespace(editor, id), format_args!("Invalid 'ns_id': {id}")).map(|()| id as u32)
}

/// Gets the namespace of a name, which is made if it is new. An empty name makes an anonymous one.
#[api(since = 5)]
fn nvim_create_namespace(editor: &mut Editor, name: String) -> Result<u32> {
    Ok(extmark::namespace(editor, &name))
}

/// Gets the ids of the namespaces that have names.
#[api(since = 5)]
fn nvim_get_namespaces(editor: &mut Editor) -> Result<Dict> {
    Ok(editor.state::<Namespaces>().named.iter().map(|(name, id)| (name.as_str(), *id)).collect())
}

#[derive(ApiOptions)]
struct NamespaceOptions {
    wins: Option<Vec<WindowId>>,
}

/// Makes the marks of a namespace show only in the windows `wins`; in all if that is empty.
#[api]
#[expect(non_snake_case)]
fn nvim__ns_set(editor: &mut Editor, ns_id: i64, opts: NamespaceOptions) -> Result<()> {
    let id = namespace(editor, ns_id)?;
    let scopes = &mut editor.state::<Namespaces>().windows;
    scopes.remove(&id);
    scopes.extend(opts.wins.filter(|windows| !windows.is_empty()).map(|windows| (id, windows)));
    render::invalidate(editor);
    Ok(())
}

/// Gets what `nvim__ns_set()` set.
#[api]
#[expect(non_snake_case)]
fn nvim__ns_get(editor: &mut Editor, ns_id: i64) -> Result<Dict> {
    let id = namespace(editor, ns_id)?;
    Ok(dict! { "wins" => editor.state::<Namespaces>().windows.get(&id).cloned().unwrap_or_default() })
}

/// Sets an extmark at a line and byte column, both from 0, and returns its id. With `id` in `opts` it replaces
/// that mark. The other keys give it an end, a highlight, virtual text or lines, a sign, or concealing.
#[api(since = 7)]
fn nvim_buf_set_extmark(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    line: i64,
    col: i64,
    opts: MarkOptions,
) -> Result<u32> {
    let namespace = namespace(editor, ns_id)?;
    let id = opts.id.map(|id| {
        u32::try_from(id)
            .ok()
            .filter(|&id| id > 0)
            .ok_or_else(|| Error::invalid("Invalid 'id': expected positive Integer"))
    });
    let (id, mark) = (id.transpose()?, opts.mark(editor, buffer, line, col)?);
    if opts.ephemeral != Some(true) {
        return Ok(extmark::set(editor, buffer, namespace, id, mark));
    } else if !render::add_ephemeral(editor, buffer, mark) {
        return Err(Error::new("cannot set emphemeral mark outside of a decoration provider"));
    }
    Ok(0)
}

/// Removes an extmark. Returns whether there was one.
#[api(since = 7)]
fn nvim_buf_del_extmark(editor: &mut Editor, buffer: BufferId, ns_id: i64, id: i64) -> Result<bool> {
    let namespace = namespace(editor, ns_id)?;
    Ok(extmark::remove(editor, buffer, namespace, id.try_into().unwrap_or(0)))
}

#[derive(ApiOptions)]
struct GetOptions {
    details: Option<bool>,
    hl_name: Option<bool>,
    limit: Option<i64>,
    overlap: Option<bool>,
    r#type: Option<String>,
}

/// Gets the line and column of an extmark, with `details` also its settings; an empty list if there is none.
#[api(since = 7)]
fn nvim_buf_get_extmark_by_id(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    id: i64,
    opts: GetOptions,
) -> Result<List> {
    let namespace = namespace(editor, ns_id)?;
    let Some((span, entry)) = extmark::of(editor, buffer).and_then(|marks| marks.get(namespace, id.try_into().ok()?))
    else {
        return Ok(List::default());
    };
    let found = list![span.start.line, span.start.column];
    if opts.details == Some(true) {
        found.push(describe::details(editor, buffer, span, entry, opts.hl_name != Some(false)));
    }
    Ok(found)
}

/// One end of a query: a line and column, a mark's id, 0 or -1.
fn bound(editor: &Editor, buffer: BufferId, namespace: Option<u32>, value: &Value) -> Result<Position> {
    let index = |number: i64| usize::try_from(number).unwrap_or(extmark::END.line);
    match value {
        Value::Int(0) => Ok(Position::default()),
        Value::Int(-1) => Ok(extmark::END),
        Value::Int(id) => {
            let mark = namespace
                .zip(u32::try_from(*id).ok())
                .and_then(|(namespace, id)| extmark::get(editor, buffer, namespace, id));
            mark.map(|mark| mark.start).ok_or_else(|| Error::invalid(format!("Invalid mark id (not found): {id}")))
        }
        Value::List(list) if let [Value::Int(line), Value::Int(column)] = list.borrow()[..] => {
            Ok(Position::new(index(line), index(column)))
        }
        _ => Err(Error::invalid("Invalid mark position: expected mark id Integer or 2-item Array")),
    }
}

fn is_of_type(entry: &Entry, kind: Option<&str>) -> bool {
    let decoration = &entry.decoration;
    match kind {
        Some("sign") => decoration.sign().is_some(),
        Some("virt_text") => decoration.virtual_text().is_some(),
        Some("virt_lines") => decoration.virtual_lines().is_some(),
        Some("highlight") => {
            !decoration.groups.as_slice().is_empty()
                || decoration.extras.as_ref().is_some_and(|it| {
                    it.conceal.is_some()
                        || it.url.is_some()
                        || it.spell.is_some()
                        || it.conceals_lines
                        || it.is_watched_by_ui
                })
        }
        _ => true,
    }
}

/// Gets the extmarks from `start` to `end`, backwards if `end` comes first, as `[id, line, column]`.
/// Namespace -1 stands for all. `opts` may hold `limit`, `details`, `hl_name`, `overlap` and `type`.
#[api(since = 7)]
fn nvim_buf_get_extmarks(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    start: Value,
    end: Value,
    opts: GetOptions,
) -> Result<List> {
    let namespace = (ns_id != -1).then(|| namespace(editor, ns_id)).transpose()?;
    let (start, end) = (bound(editor, buffer, namespace, &start)?, bound(editor, buffer, namespace, &end)?);
    let (limit, backwards) =
        (opts.limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX), end < start);
    let (from, to, overlaps) = (start.min(end), start.max(end), opts.overlap == Some(true));
    let (Some(marks), mut found) = (extmark::of(editor, buffer), Vec::new()) else { return Ok(List::default()) };
    let visit = |span: nerve_text::mark_tree::Span, entry| {
        let entry: &Entry = entry;
        if namespace.is_none_or(|id| id == entry.namespace)
            && is_of_type(entry, opts.r#type.as_deref())
            && (span.start >= from || span.end > from)
        {
            found.push((span, entry));
        }
        found.len() < limit || (overlaps && backwards)
    };
    if overlaps {
        marks.overlapping(from, to, visit)
    } else {
        marks.starting_in(from, to, backwards, visit)
    }
    if overlaps && backwards {
        found.reverse();
    }
    let describe = |(span, entry): (nerve_text::mark_tree::Span, &Entry)| {
        let item = list![entry.id, span.start.line, span.start.column];
        if opts.details == Some(true) {
            item.push(describe::details(editor, buffer, span, entry, opts.hl_name != Some(false)));
        }
        item
    };
    Ok(found.into_iter().take(limit).map(describe).collect())
}

/// Removes the extmarks of a namespace, or with -1 of all, from `line_start` up to `line_end`, which may be -1.
#[api(since = 5)]
fn nvim_buf_clear_namespace(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    line_start: i64,
    line_end: i64,
) -> Result<()> {
    ensure((0..i32::MAX.into()).contains(&line_start), "Invalid line number: out of range")?;
    let namespace = u32::try_from(ns_id).ok().filter(|&id| id > 0);
    extmark::clear(
        editor,
        buffer,
        namespace,
        line_start as usize..usize::try_from(line_end).unwrap_or(extmark::END.line),
    );
    Ok(())
}

/// The older name of `nvim_buf_clear_namespace()`.
#[api(since = 1, deprecated = 7)]
fn nvim_buf_clear_highlight(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    line_start: i64,
    line_end: i64,
) -> Result<()> {
    nvim_buf_clear_namespace(editor, buffer, ns_id, line_start, line_end)
}

/// The namespace that an older function means: 0 makes one, and -1 is one that nothing else uses.
fn source_namespace(editor: &mut Editor, id: i64) -> (u32, i64) {
    match u32::try_from(id) {
        Ok(0) => {
            let new = extmark::namespace(editor, "");
            (new, new.into())
        }
        Ok(known) => (known, id),
        Err(_) => (i32::MAX as u32, id),
    }
}

/// Highlights bytes of a line; `col_end` -1 goes to its end. Returns the namespace, which is new if `ns_id` is 0.
#[api(since = 1, deprecated = 13)]
fn nvim_buf_add_highlight(
    editor: &mut Editor,
    buffer: BufferId,
    ns_id: i64,
    hl_group: String,
    line: i64,
    col_start: i64,
    col_end: i64,
) -> Result<i64> {
    ensure((0..i32::MAX.into()).contains(&line), "Invalid line number: out of range")?;
    ensure((0..=i32::MAX.into()).contains(&col_start), "Invalid column: out of range")?;
    let ((namespace, result), line) = (source_namespace(editor, ns_id), line as usize);
    if line < editor.get_buffer(buffer)?.text().line_count() && !hl_group.is_empty() {
        let end = usize::try_from(col_end).map_or(Position::line_start(line + 1), |column| Position::new(line, column));
        let mut mark = Mark { end: Some(end), ..Mark::at(Position::new(line, col_start as usize)) };
        mark.decoration.groups = highlight::group(editor, &hl_group).into();
        extmark::set(editor, buffer, namespace, None, mark);
    }
    Ok(result)
}

/// Puts virtual text at the end of a line, in place of what the namespace had there. Returns the namespace.
#[api(since = 5, deprecated = 8)]
fn nvim_buf_set_virtual_text(
    editor: &mut Editor,
    buffer: BufferId,
    src_id: i64,
    line: i64,
    chunks: List,
    opts: Dict,
) -> Result<i64> {
    ensure((0..i32::MAX.into()).contains(&line), "Line number outside range")?;
    ensure(opts.is_empty(), "opts dict isn't empty")?;
    let ((namespace, result), line) = (source_namespace(editor, src_id), line as usize);
    let (mut mark, mut old) = (Mark::at(Position::line_start(line)), None);
    mark.decoration.extras_mut().virtual_text =
        Some(VirtualText { chunks: highlight::chunks_from(editor, &chunks)?, ..VirtualText::default() });
    extmark::of(editor, buffer).into_iter().for_each(|marks| {
        marks.starting_in(mark.start, Position { line, ..extmark::END }, false, |_, entry| {
            old = Some(entry.id).filter(|_| entry.namespace == namespace && entry.decoration.virtual_text().is_some());
            old.is_none()
        });
    });
    extmark::set(editor, buffer, namespace, old, mark);
    Ok(result)
}
