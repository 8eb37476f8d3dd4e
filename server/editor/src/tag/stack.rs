//! The tag stack of each window.

use super::{Jump, Stack};
use crate::{
    BufferId, Dict, Editor, Event, List, Position, Result, Value, bail, buffer, builtin, dict,
    edit::Change,
    event,
    ex::Command,
    ex_command, hook, list,
    mark::{self, Place},
    message,
    normal::cursor,
    window,
};
use bstr::ByteSlice;

const DEPTH: usize = 20;

pub(super) fn push(stack: &mut Stack, jump: Jump) {
    stack.jumps.truncate(stack.depth);
    stack.jumps.push(jump);
    stack.jumps.drain(..stack.jumps.len().saturating_sub(DEPTH));
    stack.depth = stack.jumps.len();
}

/// The jump that is `count` ahead, with its index.
pub(super) fn newer(editor: &mut Editor, count: usize) -> Result<(usize, Jump)> {
    let stack = editor.window_mut().state::<Stack>();
    let index = stack.depth.saturating_add(count).saturating_sub(1);
    match stack.jumps.get(index) {
        Some(jump) => Ok((index, jump.clone())),
        None if stack.jumps.is_empty() => bail!("E73: Tag stack empty"),
        None => bail!("E556: At top of tag stack"),
    }
}

/// Notes that the jump at `index` was made again.
pub(super) fn put(editor: &mut Editor, index: usize, jump: Jump) {
    let stack = editor.window_mut().state::<Stack>();
    if let Some(slot) = stack.jumps.get_mut(index) {
        (*slot, stack.depth) = (jump, index + 1);
    }
}

/// Goes back to where a jump to a tag started.
#[ex_command("po[p]", ZERO | COUNT | BANG | BAR, address = Other)]
fn pop(editor: &mut Editor, command: &Command) -> Result<()> {
    let stack = editor.window_mut().state::<Stack>();
    let depth = stack.depth.saturating_sub(command.range.number().unwrap_or(1));
    let is_beyond = command.range.number().is_some_and(|count| count > stack.depth);
    let from = match stack.jumps.get(depth) {
        None if stack.jumps.is_empty() => bail!("E73: Tag stack empty"),
        None => bail!("E556: At top of tag stack"),
        Some(_) if stack.depth == 0 => bail!("E555: At bottom of tag stack"),
        Some(jump) => jump.from,
    };
    if is_beyond {
        editor.report(crate::Error::new("E555: At bottom of tag stack"));
        editor.errors.take_caught()?;
    }
    if editor.buffers.get(from.buffer).is_none() {
        bail!("E92: Buffer {} not found", from.buffer.0);
    }
    if from.buffer == editor.buffer_id() {
        mark::push_jump(editor);
    } else {
        buffer::check_abandon(editor, editor.buffer_id(), command.bang)?;
        buffer::show(editor, from.buffer)?;
    }
    editor.window_mut().state::<Stack>().depth = depth;
    editor.set_cursor(from.position);
    cursor::settle(editor);
    crate::fold::open_at_cursor(editor);
    Ok(())
}

/// Lists the tag stack.
#[ex_command("tags", BAR)]
fn tags(editor: &mut Editor, _: &Command) -> Result<()> {
    let stack = editor.window_mut().state::<Stack>().clone();
    let describe = |(index, jump): (usize, &Jump)| {
        let Place { buffer, position } = jump.from;
        let place = match editor.buffers.get(buffer) {
            Some(buffer) if buffer.id == editor.buffer_id() => {
                buffer.text().get_line(position.line).unwrap_or_default().trim_ascii_start()
            }
            other => other.map_or(&[][..], |buffer| buffer.name()),
        };
        let marker = if index == stack.depth { '>' } else { ' ' };
        format!(
            "{marker}{:2} {:2} {:15} {:5}  {}",
            index + 1,
            jump.chosen + 1,
            jump.name.to_string(),
            position.line + 1,
            place.as_bstr()
        )
    };
    let lines: Vec<_> = stack
        .jumps
        .iter()
        .enumerate()
        .map(describe)
        .chain((stack.depth == stack.jumps.len()).then(|| ">".into()))
        .collect();
    message::list(editor, "  # TO tag         FROM line  in file/text", lines);
    Ok(())
}

/// The tag stack of {window}: its `items`, its `length` and the `curidx`.
#[builtin]
fn gettagstack(editor: &mut Editor, window: Option<i64>) -> Result<Dict> {
    let Some(window) = window::find(editor, window.unwrap_or(0)) else { return Ok(Dict::default()) };
    let stack = editor.get_window_mut(window)?.state::<Stack>();
    let describe = |jump: &Jump| {
        let Place { buffer, position } = jump.from;
        let from = list![buffer.0, position.line + 1, position.column + 1, 0];
        let item = dict! { "tagname" => &jump.name, "matchnr" => jump.chosen + 1, "bufnr" => buffer.0, "from" => from };
        if let Some(data) = &jump.user_data {
            item.set("user_data", data.clone());
        }
        item
    };
    Ok(
        dict! { "length" => stack.jumps.len(), "curidx" => stack.depth + 1, "items" => stack.jumps.iter().map(describe).collect::<List>() },
    )
}

fn jump_from(item: &Value, current: BufferId) -> Option<Jump> {
    let item = item.as_dict()?;
    let size = |value: Option<Value>| usize::try_from(value?.to_number().ok()?).ok()?.checked_sub(1);
    let buffer = |value| size(value).map(|index| BufferId(index as u32 + 1));
    let from = item.get("from")?.as_list()?.clone();
    let position = Position::new(size(from.get(1))?, size(from.get(2)).unwrap_or(0));
    Some(Jump {
        name: item.get("tagname")?.into_text().ok()?,
        from: Place { buffer: buffer(from.get(0)).unwrap_or(current), position },
        matches: None,
        chosen: size(item.get("matchnr")).unwrap_or(0),
        user_data: item.get("user_data"),
    })
}

/// Replaces the tag stack of {window} by the `items` of {stack}; with {action} `a` adds them, and with `t` adds them
/// at the current place.
#[builtin(method = 2)]
fn settagstack(editor: &mut Editor, window: i64, stack: Dict, action: Option<String>) -> Result<i64> {
    let (Some(window), current) = (window::find(editor, window), editor.buffer_id()) else { return Ok(-1) };
    let items = match stack.get("items") {
        Some(Value::List(items)) => Some(items.to_vec()),
        Some(_) => bail!("E714: List required"),
        None => None,
    };
    let target = editor.get_window_mut(window)?.state::<Stack>();
    if let Some(index) = stack.get("curidx") {
        target.depth = index.to_number()?.saturating_sub(1).clamp(0, target.jumps.len() as i64) as usize;
    }
    match action.as_deref().unwrap_or("r") {
        "t" => target.jumps.truncate(target.depth),
        "r" if items.is_some() => target.jumps.clear(),
        "r" | "a" => {}
        other => bail!("E962: Invalid action: '{other}'"),
    }
    if let Some(items) = items {
        target.depth = target.jumps.len();
        items.iter().filter_map(|item| jump_from(item, current)).for_each(|jump| push(target, jump));
    }
    Ok(0)
}

hook!(Changed(follow_edit));

fn follow_edit(editor: &mut Editor, change: &Change<'_>) {
    let jumps = editor
        .windows
        .iter_mut()
        .filter_map(|window| window.states.get_mut::<Stack>())
        .flat_map(|stack| &mut stack.jumps);
    for jump in jumps.filter(|jump| jump.from.buffer == change.buffer) {
        jump.from.position = change.move_mark(jump.from.position).position;
    }
}

hook!(Fired(Event::WinNew, inherit));

/// A new window gets a copy of the stack of the one that it was split from.
fn inherit(editor: &mut Editor, _: &event::Details) {
    let source =
        editor.windows.previous().and_then(|window| editor.windows.get(window)?.states.get::<Stack>().cloned());
    if let Some(stack) = source.filter(|_| editor.window().states.get::<Stack>().is_none()) {
        editor.window_mut().states.insert(stack);
    }
}
