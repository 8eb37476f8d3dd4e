//! Vim's signs: named definitions that are placed on lines. A placed sign is an extmark, and its group a namespace.

mod command;

use std::rc::Rc;

use indexmap::IndexMap;
use nerve_text::character;

use crate::extmark::{self, Mark, Sign};
use crate::{BufferId, Editor, Position, Result, bail};

const DEFAULT_PRIORITY: u16 = 10;

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub sign: Sign,
    pub icon: Option<String>,
    pub priority: Option<u16>,
}

#[derive(Default)]
pub struct Definitions(pub IndexMap<Rc<str>, Definition>);

#[derive(Clone, Debug)]
pub struct Placed {
    pub buffer: BufferId,
    pub namespace: u32,
    pub id: u32,
    pub line: usize,
    pub priority: u16,
    pub name: Option<Rc<str>>,
    serial: u64,
}

/// Which placed signs are meant. The group `*` stands for all, and the empty one for the global group.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub buffer: Option<BufferId>,
    pub group: String,
    pub id: Option<u32>,
    pub line: Option<usize>,
}

/// `text` filled up to the two cells of a sign; none if it is wider or cannot be shown.
pub fn padded(text: &str) -> Option<String> {
    let is_printable = character::iter(text.as_bytes()).all(|(_, cluster)| character::spelling(cluster).is_none());
    let width = Some(character::text_width(text.as_bytes())).filter(|&width| is_printable && width <= 2)?;
    Some(if width == 1 { format!("{text} ") } else { text.into() })
}

/// Sets attributes of a definition, which is made if it is new. Signs that are placed follow.
pub fn define(editor: &mut Editor, name: &str, settings: &[(String, String)]) -> Result<()> {
    let mut definition = editor.state::<Definitions>().0.get(name).cloned().unwrap_or_default();
    definition.sign.name = Some(name.into());
    for (key, value) in settings {
        let (sign, group) = (
            &mut definition.sign,
            if key.ends_with("hl") { crate::highlight::group(editor, value) } else { Default::default() },
        );
        match &**key {
            "text" if let Some(text) = padded(value) => sign.text = text,
            "text" => bail!("E239: Invalid sign text: {value}"),
            "texthl" => sign.group = group,
            "linehl" => sign.line_group = group,
            "numhl" => sign.number_group = group,
            "culhl" => sign.cursor_line_group = group,
            "icon" => definition.icon = Some(value.clone()),
            "priority" => definition.priority = value.parse().ok(),
            _ => bail!("E475: Invalid argument: {key}={value}"),
        }
    }
    for placed in find(editor, &Filter { group: "*".into(), ..Filter::default() })
        .into_iter()
        .filter(|it| it.name.as_deref() == Some(name))
    {
        if let Some(mut mark) = extmark::get(editor, placed.buffer, placed.namespace, placed.id) {
            mark.decoration.extras_mut().sign = definition.sign.clone();
            extmark::set(editor, placed.buffer, placed.namespace, Some(placed.id), mark);
        }
    }
    editor.state::<Definitions>().0.insert(name.into(), definition);
    Ok(())
}

pub fn definition(editor: &mut Editor, name: &str) -> Result<Definition> {
    editor
        .state::<Definitions>()
        .0
        .get(name)
        .cloned()
        .ok_or_else(|| crate::Error::new(format!("E155: Unknown sign: {name}")))
}

pub fn undefine(editor: &mut Editor, name: &str) -> Result<()> {
    definition(editor, name).map(|_| drop(editor.state::<Definitions>().0.shift_remove(name)))
}

/// The attributes of a definition, as they are listed.
pub fn settings(editor: &Editor, definition: &Definition) -> Vec<(&'static str, String)> {
    let (sign, name) = (&definition.sign, |group| editor.highlights.name(group).to_owned());
    let mut settings = vec![
        ("icon", definition.icon.clone().unwrap_or_default()),
        ("text", sign.text.clone()),
        ("priority", definition.priority.map(|priority| priority.to_string()).unwrap_or_default()),
        ("linehl", name(sign.line_group)),
        ("texthl", name(sign.group)),
        ("culhl", name(sign.cursor_line_group)),
        ("numhl", name(sign.number_group)),
    ];
    settings.retain(|(_, value)| !value.is_empty());
    settings
}

/// The signs that `filter` means: by buffer and line, and on one line the most important first.
pub fn find(editor: &Editor, filter: &Filter) -> Vec<Placed> {
    let mut found = Vec::new();
    let (from, to) = filter.line.map_or((Position::default(), extmark::END), |line| {
        (Position::line_start(line), Position { line, ..extmark::END })
    });
    for buffer in editor.buffers.ids().into_iter().filter(|&buffer| filter.buffer.is_none_or(|wanted| wanted == buffer))
    {
        let Some(marks) = extmark::of(editor, buffer) else { continue };
        marks.starting_in(from, to, false, |span, entry| {
            let is_in_group = || match &*filter.group {
                "" => entry.namespace == 0,
                group => group == "*" || group == extmark::namespace_name(editor, entry.namespace),
            };
            if let Some(sign) = entry
                .decoration
                .sign()
                .filter(|_| !entry.is_invalid && filter.id.is_none_or(|id| id == entry.id) && is_in_group())
            {
                let (namespace, id, priority, serial) =
                    (entry.namespace, entry.id, entry.decoration.priority, entry.serial);
                found.push(Placed {
                    buffer,
                    namespace,
                    id,
                    line: span.start.line,
                    priority,
                    name: sign.name.clone(),
                    serial,
                });
            }
            true
        });
    }
    found.sort_by_key(|placed| (placed.buffer, placed.line, std::cmp::Reverse((placed.priority, placed.serial))));
    found
}

/// Places a sign where `at` says, or without a line changes the one with that id. Returns its id.
pub fn place(editor: &mut Editor, name: &str, at: &Filter, priority: Option<u16>) -> Result<u32> {
    let (definition, buffer) = (definition(editor, name)?, at.buffer.unwrap_or(editor.buffer_id()));
    if at.group == "*" {
        bail!("E474: Invalid argument");
    }
    let namespace = if at.group.is_empty() { 0 } else { extmark::namespace(editor, &at.group) };
    let old = at.id.and_then(|id| extmark::get(editor, buffer, namespace, id)).map(|mark| mark.start.line);
    let Some(line) = at.line.or(old) else { bail!("E885: Not possible to change sign {name}") };
    let text = editor.get_buffer(buffer)?;
    let mut mark = Mark {
        invalidates: true,
        undo_restores: false,
        ..Mark::at(Position::line_start(if text.is_loaded { line.min(text.text().last_line()) } else { line }))
    };
    mark.decoration.priority = priority.or(definition.priority).unwrap_or(DEFAULT_PRIORITY);
    mark.decoration.extras_mut().sign = definition.sign;
    Ok(extmark::set(editor, buffer, namespace, at.id, mark))
}

/// Removes the signs that `filter` means. Returns whether there were any.
pub fn unplace(editor: &mut Editor, filter: &Filter) -> bool {
    find(editor, filter)
        .into_iter()
        .filter(|placed| extmark::remove(editor, placed.buffer, placed.namespace, placed.id))
        .count()
        > 0
}

/// Goes to a sign, in a window that shows its buffer if there is one. Returns its line.
pub fn jump(editor: &mut Editor, filter: &Filter) -> Result<usize> {
    let Some(placed) = find(editor, filter).into_iter().next() else {
        bail!("E157: Invalid sign ID: {}", filter.id.unwrap_or(0))
    };
    let shown =
        editor.windows.showing(placed.buffer).find(|window| window.tab == editor.window().tab).map(|window| window.id);
    match shown.filter(|_| editor.buffer_id() != placed.buffer) {
        Some(window) => crate::window::enter(editor, window)?,
        None => crate::ex::run(editor, format!("buffer {}", placed.buffer.0))?,
    }
    crate::normal::cursor::to_first_non_blank(editor, placed.line);
    crate::fold::open_at_cursor(editor);
    Ok(placed.line)
}
