//! Highlight groups, their namespaces, and colours.

use bstr::ByteSlice;
use nerve_editor::highlight::{self, Color, Definition, GroupId, Style};
use nerve_editor::value::api_field;
use nerve_editor::{ApiOptions, Dict, Editor, Error, Result, Value, WindowId, api};
use nerve_protocol::ui::Effects;

use crate::ensure;

fn namespace(id: i64) -> Result<u32> {
    u32::try_from(id).map_err(|_| Error::invalid(format!("Invalid 'namespace': {id}")))
}

fn named(editor: &mut Editor, name: &str) -> Result<GroupId> {
    editor.highlights.group(name).map_err(|_| Error::invalid(format!("Invalid highlight name: '{name}'")))
}

fn color<T>(
    key: &str,
    value: &Value,
    by_number: impl Fn(i64) -> Option<T>,
    by_name: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>> {
    match value {
        Value::Int(number) => Ok(by_number(*number)),
        Value::String(name) if name.is_empty() || name.eq_ignore_ascii_case(b"none") => Ok(None),
        Value::String(name) => by_name(&name.to_str_lossy())
            .map(Some)
            .ok_or_else(|| Error::invalid(format!("Invalid highlight color: '{name}'"))),
        _ => Err(Error::invalid(format!("Invalid '{key}': expected String or Integer"))),
    }
}

/// Applies a key such as `bold`, if it is one.
fn set_effect(editor: &Editor, effects: &mut Effects, key: &str, value: &Value) -> Result<()> {
    let (_, effect) = Effects::NAMED
        .into_iter()
        .find(|(name, _)| *name == key)
        .ok_or_else(|| Error::invalid(format!("Invalid key: '{key}'")))?;
    if api_field(editor, key, value)? {
        effects.remove(if effect.intersects(Effects::UNDERLINES) { Effects::UNDERLINES } else { Effects::empty() });
        effects.insert(effect);
    }
    Ok(())
}

fn definition(editor: &mut Editor, settings: &Dict) -> Result<Definition> {
    let (mut made, mut terminal_effects) = (Definition::default(), None);
    for (key, value) in settings.to_vec().iter().filter(|(_, value)| !value.is_nil()) {
        let key = &*key.to_str_lossy();
        let direct = || {
            color(key, value, |number| u32::try_from(number).ok().map(|rgb| Color::Rgb(rgb & 0xffffff)), Color::parse)
        };
        let numbered = || color(key, value, |number| number.try_into().ok(), highlight::terminal_color);
        match key {
            "fg" | "foreground" => made.foreground = direct()?,
            "bg" | "background" => made.background = direct()?,
            "sp" | "special" => made.special = direct()?,
            "ctermfg" => made.terminal_foreground = numbered()?,
            "ctermbg" => made.terminal_background = numbered()?,
            "blend" => {
                let blend: i64 = api_field(editor, key, value)?;
                made.blend =
                    Some(ensure((0..=100).contains(&blend), "Invalid 'blend': out of range").map(|()| blend as u8)?);
            }
            "link" | "global_link" => {
                made.link = Some(highlight::group_from(editor, value, "'link'")?).filter(|link| link.is_some());
                made.links_globally = key == "global_link";
            }
            "default" => made.is_default = api_field(editor, key, value)?,
            "cterm" => {
                let effects = terminal_effects.insert(Effects::empty());
                api_field::<Dict>(editor, key, value)?
                    .to_vec()
                    .iter()
                    .try_for_each(|(key, value)| set_effect(editor, effects, &key.to_str_lossy(), value))?;
            }
            // The last three are hints about a terminal's palette that `nvim_get_hl()` of other editors gives.
            "force" | "fallback" | "fg_indexed" | "bg_indexed" => {}
            _ => set_effect(editor, &mut made.effects, key, value)?,
        }
    }
    Ok(Definition { terminal_effects: terminal_effects.unwrap_or(made.effects), ..made })
}

/// Replaces the definition of a highlight group in a namespace; 0 is the global one. `val` holds `fg`, `bg`, `sp`,
/// `blend`, effects such as `bold`, `ctermfg`, `ctermbg`, `cterm`, `link`, `default` and `force`.
#[api(since = 7)]
fn nvim_set_hl(editor: &mut Editor, ns_id: i64, name: String, val: Dict) -> Result<()> {
    let (namespace, group, made) = (namespace(ns_id)?, named(editor, &name)?, definition(editor, &val)?);
    if val.get("force").is_some_and(|force| force.is_truthy()) {
        editor.highlights.define(namespace, group, Definition::default());
    }
    editor.highlights.define(namespace, group, made);
    Ok(())
}

fn describe_effects(effects: Effects) -> Dict {
    effects.names().map(|name| (name, true)).collect()
}

fn set_numbers<const N: usize>(dict: &Dict, numbers: [(&str, Option<u32>); N]) {
    numbers.into_iter().filter(|(_, number)| number.is_some()).for_each(|(key, number)| drop(dict.set(key, number)));
}

fn describe(editor: &Editor, namespace: u32, group: GroupId, shows_link: bool) -> Option<Dict> {
    let (highlights, normal) = (&editor.highlights, editor.highlights.normal());
    let own = highlights.definition(namespace, group)?;
    let own = if shows_link { own } else { highlights.follow(namespace, group).1? };
    let style = own.style([normal.foreground, normal.background]);
    let described = describe_effects(style.effects);
    let numbered =
        [style.terminal_foreground, style.terminal_background, style.blend].map(|number| number.map(u32::from));
    set_numbers(&described, [("fg", style.foreground), ("bg", style.background), ("sp", style.special)]);
    set_numbers(&described, [("ctermfg", numbered[0]), ("ctermbg", numbered[1]), ("blend", numbered[2])]);
    if !style.terminal_effects.is_empty() {
        described.set("cterm", describe_effects(style.terminal_effects));
    }
    if let Some(link) = own.link {
        described.set("link", highlights.name(link));
    }
    if own.is_default {
        described.set("default", true);
    }
    Some(described)
}

#[derive(ApiOptions)]
struct Query {
    name: Option<String>,
    id: Option<i64>,
    link: Option<bool>,
    create: Option<bool>,
}

/// Gets the definition of the group with the `name` or `id` in `opts`, or else of all groups by name.
/// With `link` false, links are followed.
#[api(since = 11)]
fn nvim_get_hl(editor: &mut Editor, ns_id: i64, opts: Query) -> Result<Dict> {
    let (namespace, shows_link) = (namespace(ns_id)?, opts.link != Some(false));
    let group = match (&opts.name, opts.id) {
        (Some(name), _) if opts.create == Some(false) => editor.highlights.find(name).unwrap_or_default(),
        (Some(name), _) => named(editor, name)?,
        (None, Some(id)) => {
            let group = GroupId(id.try_into().unwrap_or(0));
            ensure(!editor.highlights.name(group).is_empty(), "Highlight id out of bounds").map(|()| group)?
        }
        (None, None) => {
            let entry = |group| Some((editor.highlights.name(group), describe(editor, namespace, group, shows_link)?));
            return Ok(editor.highlights.all().filter_map(entry).collect());
        }
    };
    Ok(describe(editor, namespace, group, shows_link).unwrap_or_default())
}

/// Gets the id of a highlight group, which is made if it is new.
#[api(since = 7)]
fn nvim_get_hl_id_by_name(editor: &mut Editor, name: String) -> Result<u32> {
    Ok(highlight::group(editor, &name).0)
}

fn describe_resolved(style: Style, is_rgb: bool) -> Dict {
    let described = describe_effects(if is_rgb { style.effects } else { style.terminal_effects });
    let numbered = [style.terminal_foreground.map(u32::from), style.terminal_background.map(u32::from), None];
    let [foreground, background, special] =
        if is_rgb { [style.foreground, style.background, style.special] } else { numbered };
    set_numbers(
        &described,
        [
            ("foreground", foreground),
            ("background", background),
            ("special", special),
            ("blend", style.blend.map(u32::from)),
        ],
    );
    described
}

/// Gets the look of a group by id, with links followed.
#[api(since = 3, deprecated = 9)]
fn nvim_get_hl_by_id(editor: &mut Editor, hl_id: i64, rgb: bool) -> Result<Dict> {
    let group = GroupId(hl_id.try_into().unwrap_or(0));
    ensure(!editor.highlights.name(group).is_empty(), format_args!("Invalid highlight id: {hl_id}"))?;
    Ok(describe_resolved(editor.highlights.resolve(0, group), rgb))
}

/// Gets the look of a group by name, with links followed.
#[api(since = 3, deprecated = 9)]
fn nvim_get_hl_by_name(editor: &mut Editor, name: String, rgb: bool) -> Result<Dict> {
    let group =
        editor.highlights.find(&name).ok_or_else(|| Error::invalid(format!("Invalid highlight name: '{name}'")))?;
    Ok(describe_resolved(editor.highlights.resolve(0, group), rgb))
}

/// Chooses the namespace of highlights for all windows that have none of their own.
#[api(since = 10)]
fn nvim_set_hl_ns(editor: &mut Editor, ns_id: i64) -> Result<()> {
    editor.highlights.activate(namespace(ns_id)?);
    Ok(())
}

/// Chooses, from a decoration provider, the namespace of highlights for the window that is being drawn.
#[api(since = 10, fast)]
fn nvim_set_hl_ns_fast(editor: &mut Editor, ns_id: i64) -> Result<()> {
    editor.highlights.drawing = u32::try_from(ns_id).ok();
    Ok(())
}

/// Chooses a window's namespace of highlights, which wins over 'winhighlight'; -1 for none.
#[api(since = 10)]
fn nvim_win_set_hl_ns(editor: &mut Editor, window: WindowId, ns_id: i64) -> Result<()> {
    highlight::set_window_namespace(editor, window, (ns_id != -1).then(|| namespace(ns_id)).transpose()?);
    Ok(())
}

#[derive(ApiOptions)]
struct WindowQuery {
    winid: Option<WindowId>,
}

/// Gets the namespace of highlights in use, or that of the window `winid`; -1 if that has none.
#[api(since = 12)]
fn nvim_get_hl_ns(editor: &mut Editor, opts: WindowQuery) -> Result<i64> {
    let of_window = |window| highlight::window_namespace(editor, window).map_or(-1, i64::from);
    Ok(opts.winid.map_or(editor.highlights.active_namespace().into(), of_window))
}

/// Gets the 24-bit value of a colour name or of `#rrggbb`; -1 if it is neither.
#[api(since = 1)]
fn nvim_get_color_by_name(editor: &mut Editor, name: String) -> Result<i64> {
    let normal = editor.highlights.normal();
    Ok(Color::parse(&name).and_then(|color| color.rgb([normal.foreground, normal.background])).map_or(-1, i64::from))
}

/// Gets every colour name with its 24-bit value.
#[api(since = 1)]
fn nvim_get_color_map(_editor: &mut Editor) -> Result<Dict> {
    Ok(highlight::named_colors().iter().copied().collect())
}
