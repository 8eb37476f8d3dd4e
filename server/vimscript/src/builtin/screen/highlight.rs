//! Highlight groups, and a window's matches.

use bstr::BString;
use nerve_editor::highlight::matches::{self, Match, Spot, Target};
use nerve_editor::highlight::{Color, GroupId};
use nerve_editor::{Dict, Editor, Error, List, Result, Value, WindowId, bail, builtin, dict, list, opt, ui, window};
use nerve_protocol::ui::{Effects, Glyph};

use super::{number_in, text_in};

/// The id of a highlight group, or 0.
#[builtin(name = "hlID", alias = "highlightID")]
fn group_id(editor: &mut Editor, name: String) -> Result<u32> {
    Ok(editor.highlights.find(&name).unwrap_or_default().0)
}

/// Whether there is a highlight group of this name.
#[builtin(alias = "highlight_exists")]
fn hlexists(editor: &mut Editor, name: String) -> Result<bool> {
    Ok(editor.highlights.find(&name).is_some())
}

/// The id of the group at the end of a group's links.
#[builtin(name = "synIDtrans")]
fn linked_id(editor: &mut Editor, id: i64) -> Result<u32> {
    let (group, definition) = editor.highlights.follow(0, GroupId(id.try_into().unwrap_or(0)));
    Ok(definition.map_or(0, |_| group.0))
}

/// A group's own `name`, colour (`fg`, `bg`, `sp`, with `#` as digits) or effect (`bold`, …), in the mode "gui" or "cterm".
#[builtin(name = "synIDattr")]
fn attribute(editor: &mut Editor, id: i64, what: String, mode: Option<String>) -> Result<String> {
    let (group, what, normal) =
        (GroupId(id.try_into().unwrap_or(0)), what.to_ascii_lowercase(), editor.highlights.normal());
    let Some(own) = editor.highlights.definition(0, group) else { return Ok(String::new()) };
    let shows_rgb =
        editor.option(opt::TERMGUICOLORS) || ui::all(editor).iter().any(|ui| ui.is_rgb && !ui.writes_terminal);
    let is_gui = mode.filter(|mode| mode.starts_with(['g', 'c'])).map_or(shows_rgb, |mode| mode.starts_with('g'));
    let color = |direct: Option<Color>, numbered: Option<u8>| match direct {
        _ if !is_gui => numbered.map(|number| number.to_string()),
        Some(color) if what.ends_with('#') && shows_rgb => {
            color.rgb([normal.foreground, normal.background]).map(|rgb| Color::Rgb(rgb).to_string())
        }
        _ => direct.map(|color| color.to_string()),
    };
    let effects = if is_gui { own.effects } else { own.terminal_effects };
    Ok(match what.trim_end_matches('#') {
        "name" => Some(editor.highlights.name(group).into()),
        "fg" | "foreground" => color(own.foreground, own.terminal_foreground),
        "bg" | "background" => color(own.background, own.terminal_background),
        "sp" | "special" => color(own.special, None),
        "inverse" => effects.contains(Effects::REVERSE).then(|| "1".into()),
        effect => effects.names().any(|name| name == effect).then(|| "1".into()),
    }
    .unwrap_or_default())
}

fn window_of(editor: &Editor, number: Option<i64>) -> Result<WindowId> {
    window::find(editor, number.unwrap_or(0)).ok_or_else(|| Error::new("E957: Invalid window number"))
}

fn add(
    editor: &mut Editor,
    window: WindowId,
    group: &str,
    target: Target,
    (priority, id): (Option<i64>, Option<i64>),
    options: &Dict,
) -> Result<i64> {
    let conceal =
        text_in(options, "conceal")?.map(|text| Glyph::new(&text[..nerve_text::character::length(text.as_bytes())]));
    if group.is_empty() {
        return Ok(-1);
    }
    let group = editor.highlights.group(group)?;
    matches::add(
        editor,
        window,
        Match { id: id.unwrap_or(-1), group, priority: priority.unwrap_or(10), target, conceal },
    )
}

fn add_asked(
    editor: &mut Editor,
    group: &str,
    target: Target,
    (priority, id): (Option<i64>, Option<i64>),
    options: Option<Dict>,
) -> Result<i64> {
    if let Some(id @ 1..=2) = id {
        bail!("E798: ID is reserved for \":match\": {id}");
    }
    let options = options.unwrap_or_default();
    add(editor, window_of(editor, number_in(&options, "window")?)?, group, target, (priority, id), &options)
}

/// Highlights a pattern in a window, and returns the match's id. `options` may hold `conceal` and `window`.
#[builtin]
fn matchadd(
    editor: &mut Editor,
    group: String,
    pattern: BString,
    priority: Option<i64>,
    id: Option<i64>,
    options: Option<Dict>,
) -> Result<i64> {
    if pattern.is_empty() {
        return Ok(-1);
    }
    add_asked(editor, &group, Target::pattern(editor, &pattern)?, (priority, id), options)
}

fn spots(positions: &[Value]) -> Result<Target> {
    let spot = |position: &Value| {
        let parts = position.as_list().map_or(vec![position.clone()], List::to_vec);
        let parts = parts
            .iter()
            .map(|part| part.to_number().map(|number| number.clamp(0, i32::MAX.into()) as usize))
            .collect::<Result<Vec<_>>>()?;
        let bytes = parts
            .get(1)
            .and_then(|column| column.checked_sub(1))
            .map(|column| (column, parts.get(2).copied().unwrap_or(1)));
        Ok(parts.first().and_then(|line| line.checked_sub(1)).map(|line| Spot { line, bytes }))
    };
    positions.iter().map(spot).filter_map(Result::transpose).collect::<Result<_>>().map(Target::Spots)
}

/// As `matchadd()`, for lines, and for `[line, column, length]`.
#[builtin]
fn matchaddpos(
    editor: &mut Editor,
    group: String,
    positions: List,
    priority: Option<i64>,
    id: Option<i64>,
    options: Option<Dict>,
) -> Result<i64> {
    if positions.is_empty() {
        return Ok(-1);
    }
    add_asked(editor, &group, spots(&positions.to_vec())?, (priority, id), options)
}

/// Removes a match.
#[builtin(fails = "i64")]
fn matchdelete(editor: &mut Editor, id: i64, window: Option<i64>) -> Result<()> {
    if id < 1 {
        bail!("E802: Invalid ID: {id} (must be greater than or equal to 1)");
    } else if !matches::remove(editor, window_of(editor, window)?, Some(id))? {
        bail!("E803: ID not found: {id}");
    }
    Ok(())
}

/// Removes all matches of a window.
#[builtin]
fn clearmatches(editor: &mut Editor, window: Option<i64>) -> Result<()> {
    matches::remove(editor, window_of(editor, window)?, None).map(drop)
}

/// The group and the pattern of `:match`, `:2match` or `:3match`.
#[builtin]
fn matcharg(editor: &mut Editor, number: i64) -> Result<List> {
    Ok(match matches::of(editor, editor.window_id()).iter().find(|it| it.id == number) {
        _ if !(1..=3).contains(&number) => List::default(),
        Some(Match { group, target: Target::Pattern(source, _), .. }) => list![editor.highlights.name(*group), source],
        _ => list!["", ""],
    })
}

/// Describes the matches of a window.
#[builtin]
fn getmatches(editor: &mut Editor, window: Option<i64>) -> Result<List> {
    let describe = |it: &Match| {
        let described = dict! { "group" => editor.highlights.name(it.group), "id" => it.id, "priority" => it.priority };
        match &it.target {
            Target::Pattern(source, _) => drop(described.set("pattern", source)),
            Target::Spots(spots) => spots.iter().zip(1..).for_each(|(spot, number)| {
                let bytes = spot.bytes.into_iter().flat_map(|(column, length)| [column + 1, length]);
                described.set(format!("pos{number}"), std::iter::once(spot.line + 1).chain(bytes).collect::<List>());
            }),
        }
        it.conceal.iter().for_each(|glyph| drop(described.set("conceal", glyph.as_str())));
        described
    };
    Ok(matches::of(editor, window_of(editor, window)?).iter().map(describe).collect())
}

/// Replaces the matches of a window with what `getmatches()` gave.
#[builtin]
fn setmatches(editor: &mut Editor, list: List, window: Option<i64>) -> Result<()> {
    let window = window_of(editor, window)?;
    let is_whole = |it: &Dict| {
        ["group", "priority", "id"].iter().all(|key| it.contains(key))
            && (it.contains("pattern") || it.contains("pos1"))
    };
    let Some(all) =
        list.to_vec().iter().map(|item| item.as_dict().cloned().filter(is_whole)).collect::<Option<Vec<_>>>()
    else {
        bail!("E474: Invalid argument");
    };
    matches::remove(editor, window, None)?;
    for item in all {
        let target = match item.get("pattern") {
            Some(source) => Target::pattern(editor, &source.into_text()?)?,
            None => spots(&(1..).map_while(|number: u32| item.get(format!("pos{number}"))).collect::<Vec<_>>())?,
        };
        add(
            editor,
            window,
            &text_in(&item, "group")?.unwrap_or_default(),
            target,
            (number_in(&item, "priority")?, number_in(&item, "id")?),
            &item,
        )?;
    }
    Ok(())
}
