//! Groups and chunks as scripts write them.

use super::{Chunk, GroupId, Groups};
use crate::{Editor, Error, List, Result, Value};

/// A group by name or id.
pub fn group_from(editor: &mut Editor, value: &Value, what: &str) -> Result<GroupId> {
    match value {
        Value::String(name) => Ok(super::group(editor, name)),
        Value::Int(id) => Ok(u32::try_from(*id)
            .map(GroupId)
            .ok()
            .filter(|&id| !editor.highlights.name(id).is_empty())
            .unwrap_or_default()),
        _ => Err(Error::invalid(format!("Invalid {what}"))),
    }
}

/// A group, or a list of them.
pub fn groups_from(editor: &mut Editor, value: &Value, what: &str) -> Result<Groups> {
    let Value::List(list) = value else { return group_from(editor, value, what).map(Groups::One) };
    list.to_vec().iter().map(|group| group_from(editor, group, what)).collect::<Result<_>>().map(Groups::Stack)
}

/// A list of `[text, groups]`.
pub fn chunks_from(editor: &mut Editor, list: &List) -> Result<Vec<Chunk>> {
    let chunk = |value: &Value| {
        let parts = value
            .as_list()
            .ok_or_else(|| Error::invalid(format!("Invalid 'chunk': expected Array, got {}", value.api_type())))?;
        match &parts.borrow()[..] {
            [Value::String(text)] | [Value::String(text), Value::Nil] => Ok(Chunk::plain(text.clone())),
            [Value::String(text), groups] => {
                Ok(Chunk::new(text.clone(), groups_from(editor, groups, "chunk highlight")?))
            }
            _ => Err(Error::invalid("Invalid chunk: expected Array with 1 or 2 Strings")),
        }
    };
    list.to_vec().iter().map(chunk).collect()
}

/// A group's name, or without `by_name` its id.
pub fn group_to_value(editor: &Editor, group: GroupId, by_name: bool) -> Value {
    if by_name { editor.highlights.name(group).into() } else { group.0.into() }
}

/// The inverse of [`chunks_from`].
pub fn chunks_to_value(editor: &Editor, chunks: &[Chunk], by_name: bool) -> Value {
    let chunk = |chunk: &Chunk| {
        let groups = match chunk.groups.as_slice() {
            [] => None,
            [group] => Some(group_to_value(editor, *group, by_name)),
            groups => Some(groups.iter().map(|group| group_to_value(editor, *group, by_name)).collect::<List>().into()),
        };
        std::iter::once(Value::from(&chunk.text)).chain(groups).collect::<List>()
    };
    chunks.iter().map(chunk).collect::<List>().into()
}
