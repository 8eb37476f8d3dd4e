//! Folds: which lines a window has folded, and which of those folds are closed.

mod command;
mod levels;
mod text;
pub mod tree;

use std::ops::Range;

pub use command::check_may_create;
pub use levels::{NativeExpression, invalidate, level_of, update};
pub use text::{default_text, text_of};
use tree::{Fold, State};

use crate::edit::{Cause, Change};
use crate::option::{self, OptionChange};
use crate::view::{self, Geometry};
use crate::{BufferId, Editor, Result, Window, WindowId, hook, opt};

/// The folds of one window.
#[derive(Clone, Default)]
pub struct Folds {
    tree: Vec<Fold>,
    /// The buffer that they are for.
    buffer: Option<BufferId>,
    /// What each line says about folds, where a method computes them.
    rules: levels::Rules,
    /// Whether a fold was opened or closed by hand since 'foldlevel' was set.
    is_touched: bool,
    /// Grows with every change.
    pub version: u64,
}

/// The folds that a window had in the buffers that it showed before.
#[derive(Default)]
struct Earlier(foldhash::HashMap<BufferId, Folds>);

/// Tells which lines are in closed folds.
pub struct Closed<'a> {
    pub tree: &'a [Fold],
    level: usize,
    least_rows: usize,
    pub version: u64,
}

impl<'a> Closed<'a> {
    /// None where no fold can be closed.
    pub fn of(window: &'a Window) -> Option<Self> {
        let folds =
            window.states.get::<Folds>().filter(|folds| !folds.tree.is_empty() && window.option(opt::FOLDENABLE))?;
        let size = |key| window.option::<i64>(key).max(0) as usize;
        Some(Self {
            tree: &folds.tree,
            level: size(opt::FOLDLEVEL),
            least_rows: size(opt::FOLDMINLINES),
            version: folds.version,
        })
    }

    /// The folds around `line`, outermost first, each with whether it is closed.
    /// `rows` measures a line up to a limit, since a fold that is too small stays open.
    pub fn around(&self, line: usize, rows: impl Fn(usize, usize) -> usize) -> impl Iterator<Item = (&'a Fold, bool)> {
        let mut by_level = false;
        tree::around(self.tree, line).enumerate().map(move |(depth, fold)| {
            by_level |= fold.state == State::ByLevel;
            let least = self.least_rows;
            let is_large = || {
                let known = fold.is_large.get().filter(|(against, _)| *against == least).map(|(_, is_large)| is_large);
                let measure = || fold.lines.clone().map(|line| rows(line, least + 1)).sum::<usize>() > least;
                let is_large = fold.lines.len() > least || known.unwrap_or_else(measure);
                fold.is_large.set((fold.lines.len() <= least).then_some((least, is_large)));
                is_large
            };
            (fold, if by_level { depth >= self.level } else { fold.state == State::Closed } && is_large())
        })
    }

    /// The outermost closed fold that holds `line`.
    pub fn at(&self, line: usize, rows: impl Fn(usize, usize) -> usize) -> Option<Range<usize>> {
        self.around(line, rows).find(|(_, is_closed)| *is_closed).map(|(fold, _)| fold.lines.clone())
    }
}

/// The first and last line of the outermost closed fold that holds `line`.
pub fn closed_at(editor: &mut Editor, window: WindowId, line: usize) -> Option<(usize, usize)> {
    update(editor, window);
    Closed::of(editor.windows.get(window)?)?;
    Geometry::of(editor, window)?.fold(line).map(|lines| (lines.start, lines.end - 1))
}

/// Every fold of a window, open or closed.
pub fn all(window: &Window) -> &[Fold] {
    window.states.get::<Folds>().map_or(&[], |folds| &folds.tree)
}

/// How deep folds are nested.
pub fn deepest(window: &Window) -> usize {
    fn depth(folds: &[Fold]) -> usize {
        folds.iter().map(|fold| 1 + depth(&fold.nested)).max().unwrap_or(0)
    }
    depth(all(window))
}

/// The current window's folds, up to date, for changing them.
fn current(editor: &mut Editor) -> &mut Folds {
    update(editor, editor.window_id());
    let window = editor.window_mut();
    let buffer = window.buffer;
    let folds = window.state::<Folds>();
    (folds.version, folds.buffer) = (folds.version + 1, Some(buffer));
    folds
}

/// What opening or closing does to the folds around a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// The outermost closed fold.
    Open,
    /// All of them, and what is nested in the outermost closed one.
    OpenAll,
    /// The innermost open fold that shows.
    Close,
    CloseAll,
}

/// Opens or closes at `line` in the current window. Returns the lines of the fold that changed, and none if none did.
pub fn change(editor: &mut Editor, line: usize, action: Action) -> Option<Range<usize>> {
    let level = editor.size_option(opt::FOLDLEVEL);
    let folds = current(editor);
    let (mut depth, mut first_closed, mut changed) = (0, None, None);
    while let Some((list, index)) = tree::locate(&mut folds.tree, line, depth) {
        let fold = &mut list[index];
        if fold.state == State::ByLevel {
            fold.state = if depth >= level { State::Closed } else { State::Open };
            fold.nested.iter_mut().for_each(|nested| nested.state = State::ByLevel);
        }
        if fold.state == State::Closed {
            first_closed.get_or_insert(depth);
        } else if action == Action::CloseAll {
            fold.state = State::Closed;
            changed.get_or_insert(fold.lines.clone());
        }
        depth += 1;
    }
    folds.is_touched |= depth > 0;
    let target = match action {
        Action::CloseAll => return changed,
        Action::Close => first_closed.unwrap_or(depth).checked_sub(1)?,
        Action::Open | Action::OpenAll => first_closed?,
    };
    let (list, index) = tree::locate(&mut folds.tree, line, target)?;
    list[index].state = if action == Action::Close { State::Closed } else { State::Open };
    if action == Action::OpenAll {
        tree::for_each(&mut list[index].nested, &mut |nested| nested.state = State::Open);
    }
    Some(list[index].lines.clone())
}

/// Opens folds until the cursor's line shows.
pub fn open_at_cursor(editor: &mut Editor) {
    if closed_at(editor, editor.window_id(), editor.cursor().line).is_some() {
        while change(editor, editor.cursor().line, Action::Open).is_some() {}
    }
}

/// Opens the folds over the cursor if 'foldopen' lists `reason` and the key was typed.
pub fn reveal_cursor(editor: &mut Editor, reason: &str) {
    let is_listed = |reasons: option::Text| option::has_item(&reasons, reason) || option::has_item(&reasons, "all");
    if (editor.input.was_typed() || reason == "insert") && is_listed(editor.option(opt::FOLDOPEN)) {
        open_at_cursor(editor);
    }
}

/// Makes a Visual area that ends in a closed fold take in all of it.
pub fn widen_selection(editor: &mut Editor) {
    let Some(visual) =
        editor.visual.filter(|_| !all(editor.window()).is_empty() && !editor.input.is_in_normal_command())
    else {
        return;
    };
    let (window, cursor) = (editor.window_id(), editor.cursor());
    let (start, end) = (visual.anchor.min(cursor), visual.anchor.max(cursor));
    let start = closed_at(editor, window, start.line).map_or(start, |(first, _)| crate::Position::line_start(first));
    let end = closed_at(editor, window, end.line).map_or(end, |(_, last)| editor.text().line_end(last));
    let (anchor, cursor) = if visual.anchor <= cursor { (start, end) } else { (end, start) };
    (editor.visual, editor.window_mut().cursor) = (Some(crate::mode::Visual { anchor, ..visual }), cursor);
}

/// Applies 'foldopen' and 'foldclose' set to `all`, and keeps the line that is typed in open.
pub fn follow_cursor(editor: &mut Editor) {
    fn close_away(folds: &mut [Fold], line: usize) {
        for fold in folds {
            if fold.lines.contains(&line) { close_away(&mut fold.nested, line) } else { fold.state = State::ByLevel }
        }
    }
    if all(editor.window()).is_empty() {
        return;
    }
    let line = editor.cursor().line;
    if !editor.option(opt::FOLDCLOSE).is_empty() {
        close_away(&mut current(editor).tree, line);
    }
    if matches!(editor.mode, crate::mode::Mode::Typing(_)) || option::has_item(&editor.option(opt::FOLDOPEN), "all") {
        open_at_cursor(editor);
    }
}

/// The folds of the current window that lie wholly in `lines`, which are about to move, counted from the first of them.
pub fn within(editor: &mut Editor, lines: Range<usize>) -> Vec<Fold> {
    let mut folds = all(editor.window());
    while let Some(outer) =
        tree::around(folds, lines.start).next().filter(|fold| fold.lines.end >= lines.end && fold.lines != lines)
    {
        folds = &outer.nested;
    }
    let is_inside = |fold: &&Fold| fold.lines.start >= lines.start && fold.lines.end <= lines.end;
    let mut carried: Vec<_> = folds.iter().filter(is_inside).cloned().collect();
    tree::for_each(&mut carried, &mut |fold| fold.lines = fold.lines.start - lines.start..fold.lines.end - lines.start);
    carried
}

/// Gives folds from [`within`] to the lines that now start at `first`.
pub fn put_at(editor: &mut Editor, mut carried: Vec<Fold>, first: usize) {
    if carried.is_empty() || &*editor.option(opt::FOLDMETHOD) != "manual" {
        return;
    }
    tree::for_each(&mut carried, &mut |fold| fold.lines = fold.lines.start + first..fold.lines.end + first);
    let folds = &mut current(editor).tree;
    for fold in carried {
        let (start, lines) = (fold.lines.start, fold.lines.clone());
        tree::insert(folds, lines.clone());
        let depth = tree::around(folds, start).take_while(|made| made.lines.end >= lines.end).count() - 1;
        if let Some((list, index)) = tree::locate(folds, start, depth) {
            list[index] = fold;
        }
    }
}

/// Gives a new window the folds of the one that it was split from.
pub(crate) fn copy(editor: &mut Editor, from: WindowId, to: WindowId) {
    let folds = editor.windows.get(from).and_then(|window| window.states.get::<Folds>()).cloned();
    if let Some((folds, window)) = folds.zip(editor.windows.get_mut(to)) {
        window.states.insert(folds);
    }
}

/// Puts a window's folds aside when it gets another buffer, and brings back those that it had in that one.
pub(crate) fn follow_buffer(editor: &mut Editor, id: WindowId) {
    let start_level = editor.option(opt::FOLDLEVELSTART);
    let Some(window) = editor.windows.get_mut(id) else { return };
    let buffer = window.buffer;
    if let Some(folds) = window.states.remove::<Folds>()
        && let Some(old) = folds.buffer
    {
        window.state::<Earlier>().0.insert(old, Folds { rules: levels::Rules::default(), ..folds });
    }
    match window.states.get_mut::<Earlier>().and_then(|earlier| earlier.0.remove(&buffer)) {
        Some(folds) => window.states.insert(folds),
        None if start_level >= 0 => window.options.local.store(opt::FOLDLEVEL, start_level),
        None => {}
    }
}

fn follow_edit(editor: &mut Editor, change: &Change<'_>) {
    for window in editor.windows.iter_mut() {
        if let Some(folds) = window.states.get_mut::<Earlier>().and_then(|earlier| earlier.0.get_mut(&change.buffer)) {
            folds.follow(change);
        }
        if let Some(folds) = window.states.get_mut::<Folds>().filter(|folds| folds.buffer == Some(change.buffer)) {
            folds.follow(change);
        }
    }
}

impl Folds {
    fn follow(&mut self, change: &Change<'_>) {
        self.rules.follow(change);
        if change.cause == Cause::Reset {
            self.tree.clear();
        } else if let Some(first) = change.edits.iter().next() {
            tree::around(&self.tree, first.start.line).for_each(|fold| fold.is_large.set(None));
        }
        for splice in change
            .splices()
            .take_while(|_| change.cause != Cause::Reset)
            .filter(|splice| splice.old_end.line != splice.new_end.line)
        {
            let first = splice.start.line + usize::from(!splice.is_linewise());
            let (old, new) = (splice.old_end.line - splice.start.line, splice.new_end.line - splice.start.line);
            tree::follow(&mut self.tree, &(first..first + old), new);
        }
    }
}

/// Leaves every fold of a window to 'foldlevel' again.
fn obey_level(editor: &mut Editor, window: WindowId) {
    if let Some(folds) = editor.windows.get_mut(window).and_then(|window| window.states.get_mut::<Folds>()) {
        folds.tree.iter_mut().for_each(|fold| fold.state = State::ByLevel);
        (folds.is_touched, folds.version) = (false, folds.version + 1);
    }
}

fn follow_level(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    obey_level(editor, change.target.window);
    view::show_cursor(editor, change.target.window);
    Ok(())
}

hook!(Changed(follow_edit));
hook!(Fired(crate::Event::InsertEnter, |editor, _| {
    if !editor.input.is_in_normal_command() {
        open_at_cursor(editor);
    }
}));
hook!(OptionSet(opt::FOLDLEVEL.id, follow_level));
