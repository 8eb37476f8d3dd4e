//! Splitting windows, and moving a window to another place among the splits.

use super::focus::{self, Crossing};
use super::layout::{Axis, Frame, Pair, Rules};
use super::{WindowId, arrange, close};
use crate::{BufferId, Editor, Event, Result, bail, event, ex::Placement, fold, normal, opt};

/// Where a new window goes.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// `Width` puts the windows side by side, as `:vsplit` does.
    pub axis: Axis,
    /// None leaves it to 'splitbelow' and 'splitright'.
    pub placement: Option<Placement>,
    pub size: Option<usize>,
}

impl Split {
    /// As the modifiers of the running command ask.
    pub fn from_modifiers(editor: &Editor, size: Option<usize>) -> Self {
        let axis = if editor.modifiers.is_vertical { Axis::Width } else { Axis::Height };
        Self { axis, placement: editor.modifiers.placement, size }
    }

    fn spans_screen(&self) -> bool {
        matches!(self.placement, Some(Placement::TopLeft | Placement::BottomRight))
    }

    fn goes_after(&self, editor: &Editor) -> bool {
        let by_option = editor.option(if self.axis == Axis::Width { opt::SPLITRIGHT } else { opt::SPLITBELOW });
        self.placement
            .map_or(by_option, |placement| matches!(placement, Placement::BelowRight | Placement::BottomRight))
    }
}

/// The window beside which a split of `target` goes: a float cannot be split, so the last split stands in.
fn anchor_for(editor: &Editor, target: WindowId, split: Split) -> Result<WindowId> {
    let window = editor.get_window(target)?;
    let tiles = editor.get_tab(window.tab)?.root.tiles();
    Ok(match split.placement {
        Some(Placement::TopLeft) => tiles[0].window,
        _ if split.spans_screen() || window.float.is_some() => tiles[tiles.len() - 1].window,
        _ => target,
    })
}

/// The cells that are free for a new frame beside `anchor`.
fn room(editor: &Editor, root: &Frame, anchor: WindowId, split: Split, rules: &Rules) -> usize {
    let path = root.path_to(anchor).filter(|_| !split.spans_screen()).unwrap_or_default();
    let frame = if editor.option(opt::EQUALALWAYS) { root } else { root.at(&path) };
    // With 'equalalways' every frame in line with the anchor can yield.
    let mut needed = root.at(&path).least(split.axis, rules);
    for depth in (0..path.len()).filter(|_| editor.option(opt::EQUALALWAYS)) {
        let parent = root.at(&path[..depth]);
        let others = parent.children().iter().enumerate().filter(|(index, _)| *index != path[depth]);
        needed += others
            .filter(|_| parent.axis() == Some(split.axis))
            .map(|(_, other)| other.least(split.axis, rules))
            .sum::<usize>();
    }
    frame.size[split.axis].saturating_sub(needed)
}

fn check_room(editor: &Editor, anchor: WindowId, split: Split) -> Result<()> {
    let tab = editor.get_tab(editor.get_window(anchor)?.tab)?;
    let rules = arrange::rules(editor, tab.id);
    let lost = tab.root.size[split.axis].saturating_sub(arrange::root_size(editor, true)[split.axis]);
    let bar = usize::from(split.axis == Axis::Height && !editor.options.global(opt::WINBAR).is_empty());
    if room(editor, &tab.root, anchor, split, &rules) < rules.least[split.axis].max(1) + 1 + bar + lost {
        bail!("E36: Not enough room");
    }
    Ok(())
}

/// Gives `window`, which is in no layout, a frame beside `anchor`. `also_equalize` are axes that its removal upset.
fn insert(
    editor: &mut Editor,
    window: WindowId,
    anchor: WindowId,
    split: Split,
    also_equalize: Option<Axis>,
) -> Result<()> {
    let (axis, tab, after) = (split.axis, editor.get_window(anchor)?.tab, split.goes_after(editor));
    editor.get_window_mut(window)?.tab = tab;
    arrange::fit_root(editor, tab, true);
    let rules = arrange::rules(editor, tab);
    let mut root = editor.get_tab(tab)?.root.clone();
    let own_path = root.path_to(anchor).unwrap_or_default();
    let whole = root.at(&own_path).size[axis].saturating_sub(1);
    let most = room(editor, &root, anchor, split, &rules).saturating_sub(1);
    let size = split.size.unwrap_or(whole / 2).min(most).max(rules.least[axis].max(1));
    let rest = whole.saturating_sub(size + 1);

    // Windows are made equal only if the split leaves one of its halves smaller than a window beside it.
    let siblings = own_path.split_last().map_or(&[][..], |(_, parent)| root.at(parent).children());
    let is_larger =
        |frame: &Frame| frame.window().is_some_and(|other| other != anchor) && frame.size[axis] > size.min(rest) + 1;
    let is_uneven = split.size.is_none() && arrange::equal_axes(editor)[axis] && siblings.iter().any(is_larger);
    let equalizes =
        also_equalize.is_some() || rest < rules.least[axis] || (editor.option(opt::EQUALALWAYS) && is_uneven);

    if rules.fixed[axis].contains(&anchor) {
        root.set_size(&own_path, axis, whole + size + 2, &rules);
    }
    root.split(if split.spans_screen() { &[] } else { &own_path }, axis, after, window, size + 1, &rules);
    if equalizes {
        let along = |it: Axis| it == axis || also_equalize == Some(it);
        root.equalize(Pair { width: along(Axis::Width), height: along(Axis::Height) }, window, true, &rules);
    }
    if let (Some(size), Some(path)) = (split.size, root.path_to(window))
        && root.at(&path).size[axis] <= size
    {
        root.set_size(&path, axis, size.clamp(rules.least[axis].max(1), 1 << 20) + 1, &rules);
    }
    if let Some(tab) = editor.windows.tab_mut(tab) {
        tab.root = root;
    }
    arrange(editor);
    Ok(())
}

/// Splits `target` without entering the new window, which shows what the current one does. No event fires.
pub fn split_beside(editor: &mut Editor, target: WindowId, split: Split) -> Result<WindowId> {
    focus::check_may_switch(editor)?;
    if editor.get_window(target)?.is_closing {
        bail!("E242: Can't split a window while closing another");
    }
    let (anchor, model) = (anchor_for(editor, target, split)?, editor.window_id());
    check_room(editor, anchor, split)?;
    crate::view::scroll_to_cursor(editor);
    let tab = editor.get_window(anchor)?.tab;
    let window = editor.windows.add_like(model, tab).id;
    fold::copy(editor, model, window);
    insert(editor, window, anchor, split, None)?;
    Ok(window)
}

/// Runs `work` while a window at the bottom shows `buffer`. No event fires, and nothing of the window stays.
pub fn with_passing_split(
    editor: &mut Editor,
    buffer: BufferId,
    height: usize,
    work: impl FnOnce(&mut Editor),
) -> Result<()> {
    let (tab, root) = (editor.window().tab, editor.windows.current_tab().root.clone());
    let views: Vec<_> = editor.windows.iter().map(|window| (window.id, window.view.for_new_window())).collect();
    let split = Split { axis: Axis::Height, placement: Some(Placement::BottomRight), size: Some(height) };
    let id = split_beside(editor, editor.window_id(), split)?;
    let window = editor.get_window_mut(id)?;
    (window.buffer, window.cursor, window.view, window.states) =
        (buffer, Default::default(), Default::default(), Default::default());
    for flag in [opt::CURSORLINE, opt::CURSORCOLUMN, opt::SPELL, opt::FOLDENABLE, opt::DIFF, opt::SCROLLBIND] {
        window.options.local.store(flag, false);
    }
    work(editor);
    editor.windows.forget(id);
    editor.windows.last_window_id -= u32::from(editor.windows.last_window_id == id.0);
    editor.windows.tab_mut(tab).into_iter().for_each(|tab| tab.root = root.clone());
    arrange(editor);
    for (id, view) in views {
        if let Some(window) = editor.windows.get_mut(id) {
            window.view = view;
        }
    }
    Ok(())
}

/// Splits the current window and enters the new one, which shows the same buffer.
pub fn split(editor: &mut Editor, split: Split) -> Result<WindowId> {
    let window = split_beside(editor, editor.window_id(), split)?;
    normal::end_visual(editor);
    focus::announce_leaving(editor, Crossing::default());
    focus::switch(editor, editor.get_window(window)?.id);
    event::fire(editor, Event::WinNew);
    event::fire(editor, Event::WinEnter);
    // A size that was asked for counts for more than 'winwidth' and 'winheight'.
    arrange::grow_current(editor, split.size.map(|_| split.axis));
    Ok(window)
}

/// Opens a window on the current buffer where the modifiers of the running command say: a split or a tab page.
pub fn open(editor: &mut Editor, size: Option<usize>) -> Result<WindowId> {
    match editor.modifiers.tab {
        Some(after) => super::new_tab(editor, Some(after)).map(|_| editor.window_id()),
        None => split(editor, Split::from_modifiers(editor, size)),
    }
}

/// Moves `window`, which may be a float, into a split of `target`.
pub fn move_beside(editor: &mut Editor, window: WindowId, target: WindowId, split: Split) -> Result<()> {
    focus::check_may_switch(editor)?;
    let (tab, height) = (editor.get_window(window)?.tab, editor.get_window(window)?.height);
    let changes_tab = editor.get_window(target)?.tab != tab;
    if editor.get_window(window)?.is_temporary {
        bail!("E813: Cannot close autocmd window");
    } else if editor.get_tab(tab)?.root.window() == Some(window) {
        return if changes_tab { Err(crate::Error::new("Cannot move last window")) } else { Ok(()) };
    } else if target == window && !split.spans_screen() && editor.get_window(window)?.float.is_none() {
        bail!("E957: Invalid window number");
    }
    let successor = close::successor(editor, window);
    if let Some(successor) = successor.filter(|_| changes_tab && editor.window_id() == window) {
        super::enter(editor, successor)?;
    }
    let (root, floats) = (editor.get_tab(tab)?.root.clone(), editor.get_tab(tab)?.floats.clone());
    let upset = close::detach(editor, window);
    let target = if target == window { editor.get_tab(tab)?.root.first_window() } else { target };
    let anchor =
        anchor_for(editor, target, split).and_then(|anchor| check_room(editor, anchor, split).map(|()| anchor));
    let Some(own) = editor.windows.tab_mut(tab) else { return Ok(()) };
    if anchor.is_err() {
        (own.root, own.floats) = (root, floats);
    } else if changes_tab {
        own.previous.take_if(|previous| *previous == window);
        own.current = successor.filter(|_| own.current == window).unwrap_or(own.current);
    }
    let anchor = anchor?;
    editor.get_window_mut(window)?.float = None;
    insert(editor, window, anchor, split, upset.filter(|_| !changes_tab))?;
    if split.axis == Axis::Height && split.size.is_none() && split.spans_screen() {
        arrange::set_size(editor, window, Axis::Height, height);
        if editor.option(opt::EQUALALWAYS) {
            arrange::equalize(editor, Pair { width: false, height: true });
        }
    }
    Ok(())
}
