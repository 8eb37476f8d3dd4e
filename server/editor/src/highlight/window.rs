//! Which namespace of highlights a window is drawn in: its own, or the one that 'winhighlight' makes.

use super::{Definition, GroupId};
use crate::option::{self, OptionChange, Text};
use crate::{Editor, Result, WindowId, bail, hook, opt};

/// Set by `nvim_win_set_hl_ns()`.
#[derive(Default)]
struct Chosen(Option<u32>);

/// The namespaces that stand for values of 'winhighlight'. They count down from the top, clear of those with names.
#[derive(Default)]
struct Remappings(foldhash::HashMap<Text, u32>);

pub fn window_namespace(editor: &Editor, window: WindowId) -> Option<u32> {
    editor.windows.get(window)?.states.get::<Chosen>()?.0
}

pub fn set_window_namespace(editor: &mut Editor, window: WindowId, namespace: Option<u32>) {
    if let Some(window) = editor.windows.get_mut(window) {
        window.states.insert(Chosen(namespace));
    }
}

fn remapping(editor: &mut Editor, value: Text) -> Result<u32> {
    let known = &editor.state::<Remappings>().0;
    if let Some(&namespace) = known.get(&value) {
        return Ok(namespace);
    }
    let (namespace, mut links) = (u32::MAX - known.len() as u32, Vec::new());
    for item in option::items(&value) {
        let Some((from, to)) = item.split_once(':') else { bail!("E474: Invalid argument") };
        let to = if to.is_empty() { GroupId::NONE } else { editor.highlights.group(to)? };
        links.push((editor.highlights.group(from)?, to.is_some().then_some(to)));
    }
    for (from, link) in links {
        editor.highlights.define(namespace, from, Definition { link, links_globally: true, ..Definition::default() });
    }
    editor.state::<Remappings>().0.insert(value, namespace);
    Ok(namespace)
}

/// The namespace that `window` is drawn in.
pub fn namespace_of(editor: &mut Editor, window: WindowId) -> u32 {
    let value = editor.window_option(window, opt::WINHIGHLIGHT);
    let chosen = editor.highlights.drawing.or(window_namespace(editor, window));
    chosen
        .or_else(|| (!value.is_empty()).then(|| remapping(editor, value).ok()).flatten())
        .unwrap_or(editor.highlights.active_namespace())
}

fn check(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    remapping(editor, editor.window_option(change.target.window, opt::WINHIGHLIGHT)).map(drop)
}

hook!(OptionSet(opt::WINHIGHLIGHT.id, check));
