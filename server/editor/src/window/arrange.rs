//! Gives windows their places on the screen, and changes their sizes.

use super::layout::{Axis, Frame, Pair, Rules};
use super::{TabId, WindowId, float};
use crate::option::OptionChange;
use crate::{Editor, Result, bail, hook, opt, ui, view};

/// The 'cmdheight' that the user set. Resizing a window can raise it, and lower it again to this.
struct ChosenCommandHeight(i64);

/// Columns and rows.
pub fn screen_size(editor: &Editor) -> (usize, usize) {
    let (width, height) = nerve_protocol::ui::Grid::LARGEST;
    (editor.size_option(opt::COLUMNS).clamp(12, width), editor.size_option(opt::LINES).clamp(2, height))
}

pub fn has_tab_line(editor: &Editor) -> bool {
    let least_tabs = [usize::MAX, 2, 1][editor.size_option(opt::SHOWTABLINE).min(2)];
    editor.windows.tabs.len() >= least_tabs && !ui::is_external(editor, ui::Extension::Tabline)
}

pub fn has_global_status_line(editor: &Editor) -> bool {
    editor.option(opt::LASTSTATUS) == 3
}

fn has_last_status_line(editor: &Editor, is_split: bool) -> bool {
    matches!((editor.option(opt::LASTSTATUS), is_split), (1, true) | (2, _))
}

/// The rows that a tab page's frames and the command line share.
fn shared_height(editor: &Editor, is_split: bool) -> usize {
    let taken = usize::from(has_tab_line(editor)) + usize::from(has_global_status_line(editor));
    (screen_size(editor).1 + usize::from(!has_last_status_line(editor, is_split))).saturating_sub(taken)
}

/// The size of a tab page's tree of frames.
pub(super) fn root_size(editor: &Editor, is_split: bool) -> Pair {
    let height = shared_height(editor, is_split).saturating_sub(editor.size_option(opt::CMDHEIGHT));
    Pair { width: screen_size(editor).0 + 1, height: height.max(2) }
}

pub(super) fn wants_winbar(editor: &Editor, id: WindowId) -> bool {
    let Some(window) = editor.windows.get(id) else { return false };
    let bar = if window.float.is_some() { window.option(opt::WINBAR) } else { editor.window_option(id, opt::WINBAR) };
    !bar.is_empty()
}

pub(super) fn rules(editor: &Editor, tab: TabId) -> Rules {
    let those = |holds: &dyn Fn(&super::Window) -> bool| {
        editor.windows.iter().filter(|window| window.tab == tab && holds(window)).map(|window| window.id).collect()
    };
    Rules {
        least: Pair { width: editor.size_option(opt::WINMINWIDTH), height: editor.size_option(opt::WINMINHEIGHT) },
        wanted: Pair { width: editor.size_option(opt::WINWIDTH), height: editor.size_option(opt::WINHEIGHT) },
        fixed: Pair {
            width: those(&|it| it.option(opt::WINFIXWIDTH)),
            height: those(&|it| it.option(opt::WINFIXHEIGHT)),
        },
        with_winbar: those(&|window| wants_winbar(editor, window.id)),
        current: editor.windows.tab(tab).map(|tab| tab.current),
    }
}

/// Fits a tab page's frames to the screen, as they are once it `is_split`.
pub(super) fn fit_root(editor: &mut Editor, tab: TabId, is_split: bool) {
    let size = root_size(editor, is_split);
    if editor.windows.tab(tab).is_some_and(|tab| tab.root.size != size) {
        let rules = rules(editor, tab);
        if let Some(tab) = editor.windows.tab_mut(tab) {
            Axis::BOTH.into_iter().for_each(|axis| tab.root.resize(axis, size[axis], false, true, &rules));
        }
    }
}

/// Brings the place and size of every window in line with the frames, the floats' settings and the options.
pub fn arrange(editor: &mut Editor) {
    editor.set_vim_variable("echospace", crate::message::echo_space(editor));
    for id in editor.windows.tab_ids() {
        let is_split = editor.windows.tab(id).is_some_and(|tab| tab.root.window().is_none());
        fit_root(editor, id, is_split);
        let Some(tab) = editor.windows.tab(id) else { continue };
        let (tiles, floats, whole) = (tab.root.tiles(), tab.floats.clone(), tab.root.size);
        let (top, has_last_status) = (usize::from(has_tab_line(editor)), has_last_status_line(editor, is_split));
        for tile in tiles {
            let Some(window) = editor.windows.get_mut(tile.window) else { continue };
            let moved = (top + tile.origin.height) as isize - window.row as isize;
            (window.row, window.column) = (top + tile.origin.height, tile.origin.width);
            window.has_row_below = has_last_status || tile.origin.height + tile.size.height < whole.height;
            window.has_separator = tile.origin.width + tile.size.width < whole.width;
            if moved != 0 && &*editor.option(opt::SPLITKEEP) == "screen" {
                view::keep_on_screen(editor, tile.window, moved);
            }
            apply_size(editor, tile.window, tile.size.width.saturating_sub(1), tile.size.height.saturating_sub(1));
        }
        // Oldest first, since a float can lie on an older one.
        floats.into_iter().rev().for_each(|window| float::place(editor, window));
    }
}

pub(super) fn apply_size(editor: &mut Editor, id: WindowId, width: usize, height: usize) {
    let asked = editor
        .windows
        .get(id)
        .and_then(|window| window.states.get().copied())
        .filter(|_| ui::is_external(editor, ui::Extension::MultiGrid));
    let ui::multigrid::RequestedSize(asked_width, asked_height) = asked.unwrap_or_default();
    let (width, height) =
        (if asked_width > 0 { asked_width } else { width }, if asked_height > 0 { asked_height } else { height });
    let is_float = editor.windows.get(id).is_some_and(|window| window.float.is_some());
    let has_winbar = height > usize::from(is_float) && wants_winbar(editor, id);
    if editor
        .windows
        .get(id)
        .is_some_and(|window| (window.width, window.height, window.has_winbar) != (width, height, has_winbar))
    {
        view::keeping_place(editor, id, |window| {
            (window.width, window.height, window.has_winbar) = (width, height, has_winbar)
        });
    }
}

/// Sets a window's width or height, as far as the others can yield.
pub fn set_size(editor: &mut Editor, id: WindowId, axis: Axis, size: usize) {
    let is_current = id == editor.window_id();
    let Some(window) = editor.windows.get_mut(id) else { return };
    let (tab, bar) = (window.tab, usize::from(axis == Axis::Height && window.has_winbar));
    if let Some(float) = &mut window.float {
        *(if axis == Axis::Width { &mut float.width } else { &mut float.height }) = size.max(1);
        return arrange(editor);
    }
    let rules = rules(editor, tab);
    let size = size.max(rules.least[axis].max(is_current.into()) + bar).min(1 << 20) + 1;
    let Some(root) = editor.windows.tab_mut(tab).map(|tab| &mut tab.root) else { return };
    let path = root.path_to(id).unwrap_or_default();
    root.set_size(&path, axis, size, &rules);
    // A window as high as the screen trades rows with the command line.
    if axis == Axis::Height && (0..path.len()).all(|depth| root.at(&path[..depth]).axis() != Some(axis)) {
        let freed = root.size.height as i64 - size.max(root.least(axis, &rules)) as i64;
        let least =
            editor.states.get::<ChosenCommandHeight>().map_or(1, |chosen| chosen.0).min(editor.option(opt::CMDHEIGHT));
        editor.options.store(opt::CMDHEIGHT, (editor.option(opt::CMDHEIGHT) + freed).max(least));
    }
    arrange(editor);
}

/// Gives the current tab page the frames that it had, if it has the same windows and size again.
pub fn restore_sizes(editor: &mut Editor, before: Frame) {
    let (root, windows) = (&mut editor.windows.current_tab_mut().root, |root: &Frame| -> Vec<_> {
        root.tiles().iter().map(|tile| tile.window).collect()
    });
    if root.size == before.size && windows(root) == windows(&before) {
        *root = before;
        arrange(editor);
    }
}

/// Moves the status line or the separator of a window.
pub fn drag(editor: &mut Editor, id: WindowId, axis: Axis, distance: isize) {
    let Some(tab) = editor.windows.get(id).map(|window| window.tab) else { return };
    let rules = rules(editor, tab);
    if editor.windows.tab_mut(tab).is_some_and(|tab| tab.root.drag(id, axis, distance, &rules)) {
        arrange(editor);
    }
}

/// CTRL-W =, along the chosen axes.
pub fn equalize(editor: &mut Editor, axes: Pair<bool>) {
    let (current, rules) = (editor.window_id(), rules(editor, editor.window().tab));
    editor.windows.current_tab_mut().root.equalize(axes, current, false, &rules);
    arrange(editor);
}

/// The axes along which 'eadirection' lets windows be made equal.
pub(super) fn equal_axes(editor: &Editor) -> Pair<bool> {
    let direction = editor.option(opt::EADIRECTION);
    Pair { width: &*direction != "ver", height: &*direction != "hor" }
}

/// Gives the current window its 'winwidth' and 'winheight', except along `spared`.
pub(super) fn grow_current(editor: &mut Editor, spared: Option<Axis>) {
    for (axis, wanted, fixed) in
        [(Axis::Height, opt::WINHEIGHT, opt::WINFIXHEIGHT), (Axis::Width, opt::WINWIDTH, opt::WINFIXWIDTH)]
    {
        let wanted = if editor.option(fixed) || spared == Some(axis) { 1 } else { editor.size_option(wanted) };
        if editor.window().float.is_none() && editor.window().size(axis) < wanted {
            set_size(editor, editor.window_id(), axis, wanted);
        }
    }
}

fn follow_option(editor: &mut Editor, _: &OptionChange) -> Result<()> {
    arrange(editor);
    Ok(())
}

fn follow_screen_size(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    arrange(editor);
    if change.old != change.new && editor.vim_variable("vim_did_enter").is_truthy() {
        crate::event::fire(editor, crate::Event::VimResized);
    }
    Ok(())
}

fn follow_command_height(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    // It gets only what the windows can spare.
    let tab = editor.windows.current_tab();
    let is_split = tab.root.window().is_none();
    let needed = tab.root.least(Axis::Height, &rules(editor, tab.id)).max(2);
    let most = shared_height(editor, is_split).saturating_sub(needed).max(1);
    editor.options.store(opt::CMDHEIGHT, editor.size_option(opt::CMDHEIGHT).min(most) as i64);
    editor.states.insert(ChosenCommandHeight(editor.option(opt::CMDHEIGHT)));
    follow_option(editor, change)
}

fn follow_wanted_size(editor: &mut Editor, _: &OptionChange) -> Result<()> {
    if editor.option(opt::WINHEIGHT) < editor.option(opt::WINMINHEIGHT) {
        bail!("E591: 'winheight' cannot be smaller than 'winminheight'");
    } else if editor.option(opt::WINWIDTH) < editor.option(opt::WINMINWIDTH) {
        bail!("E592: 'winwidth' cannot be smaller than 'winminwidth'");
    }
    grow_current(editor, None);
    Ok(())
}

fn follow_equal_always(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    if change.old != change.new && editor.option(opt::EQUALALWAYS) {
        equalize(editor, equal_axes(editor));
    }
    Ok(())
}

hook!(OptionSet(opt::LASTSTATUS.id, follow_option));
hook!(OptionSet(opt::SHOWTABLINE.id, follow_option));
hook!(OptionSet(opt::WINBAR.id, follow_option));
hook!(OptionSet(opt::LINES.id, follow_screen_size));
hook!(OptionSet(opt::COLUMNS.id, follow_screen_size));
hook!(OptionSet(opt::CMDHEIGHT.id, follow_command_height));
hook!(OptionSet(opt::WINHEIGHT.id, follow_wanted_size));
hook!(OptionSet(opt::WINWIDTH.id, follow_wanted_size));
hook!(OptionSet(opt::WINMINHEIGHT.id, follow_wanted_size));
hook!(OptionSet(opt::WINMINWIDTH.id, follow_wanted_size));
hook!(OptionSet(opt::EQUALALWAYS.id, follow_equal_always));
