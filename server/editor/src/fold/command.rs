//! The `z` keys and Ex commands that make, delete, open, close and move over folds.

use std::ops::Range;

use bstr::ByteSlice;

use super::tree::{self, Fold, State};
use super::{Action, all, change, closed_at, current, obey_level, open_at_cursor, update};
use crate::ex::{self, Command};
use crate::normal::{self, Motion, Region, Request, cursor};
use crate::view::Geometry;
use crate::{Editor, Edits, Error, Position, Result, bail, edit, ex_command, keys, mark, opt, option};

fn no_fold() -> Error {
    Error::new("E490: No fold found")
}

fn enable(editor: &mut Editor, is_enabled: bool) {
    editor.window_mut().options.local.store(opt::FOLDENABLE, is_enabled);
    editor.options.generation += 1;
}

/// Whether folds are made by writing markers. Fails with `error` where they cannot be made by hand at all.
fn uses_markers(editor: &Editor, error: &str) -> Result<bool> {
    match &*editor.option(opt::FOLDMETHOD) {
        "manual" => Ok(false),
        "marker" => Ok(true),
        _ => bail!("{error} with current 'foldmethod'"),
    }
}

/// Fails unless the fold method lets folds be made by hand. `zf` asks before it waits for a motion.
pub fn check_may_create(editor: &Editor) -> Result<()> {
    uses_markers(editor, "E350: Cannot create fold").map(drop)
}

/// The start and end marker, each as a comment.
fn commented_markers(editor: &Editor) -> [(String, String); 2] {
    let (markers, comment) = (editor.option(opt::FOLDMARKER), editor.option(opt::COMMENTSTRING));
    let (open, close) = markers.split_once(',').unwrap_or_default();
    [open, close].map(|marker| {
        (marker.into(), if comment.contains("%s") { comment.replacen("%s", marker, 1) } else { marker.into() })
    })
}

fn create(editor: &mut Editor, lines: Range<usize>) -> Result<()> {
    enable(editor, true);
    if uses_markers(editor, "E350: Cannot create fold")? {
        let mut edits = Edits::new();
        let leaders = crate::comment::Leaders::of(editor);
        for (line, (marker, commented)) in [lines.start, lines.end - 1].into_iter().zip(commented_markers(editor)) {
            let text = if leaders.ends_in_comment(editor.text().line(line)) { marker } else { commented };
            edits.push(editor.text().line_end(line), editor.text().line_end(line), text.as_bytes());
        }
        edit::apply(editor, editor.buffer_id(), edits)?;
        change(editor, lines.start, Action::Close);
        return Ok(());
    }
    let folds = current(editor);
    // The new fold is closed whatever 'foldlevel' says, so those around it can no longer follow that.
    for depth in 0..tree::around(&folds.tree, lines.start).take_while(|fold| fold.lines.end >= lines.end).count() {
        if let Some((list, index)) = tree::locate(&mut folds.tree, lines.start, depth)
            .filter(|(list, index)| list[*index].state == State::ByLevel)
        {
            list[index].state = State::Open;
        }
    }
    tree::insert(&mut folds.tree, lines);
    folds.is_touched = true;
    Ok(())
}

fn remove_markers(editor: &mut Editor, fold: &Fold, recursive: bool) -> Result<()> {
    for nested in fold.nested.iter().filter(|_| recursive) {
        remove_markers(editor, nested, true)?;
    }
    for (line, (marker, commented)) in [fold.lines.start, fold.lines.end - 1].into_iter().zip(commented_markers(editor))
    {
        let text = editor.text().line(line);
        let numbered = |at: usize| {
            at..at + marker.len() + usize::from(text.get(at + marker.len()).is_some_and(u8::is_ascii_digit))
        };
        let whole = text.find(&commented).filter(|_| commented != marker).map(|at| at..at + commented.len());
        if let Some(found) = whole.or_else(|| text.find(&marker).map(numbered)) {
            edit::replace(editor, Position::new(line, found.start), Position::new(line, found.end), b"")?;
        }
    }
    Ok(())
}

/// Deletes in each of `lines` the closed fold, or else the innermost one.
fn delete(editor: &mut Editor, lines: Range<usize>, recursive: bool) -> Result<()> {
    let has_markers = uses_markers(editor, "E351: Cannot delete fold")?;
    let (mut line, mut has_found) = (lines.start, false);
    while line < lines.end {
        let closed = closed_at(editor, editor.window_id(), line).map(|(first, last)| first..last + 1);
        let folds = &mut current(editor).tree;
        let innermost = tree::around(folds, line).count().saturating_sub(1);
        let depth =
            tree::around(folds, line).position(|fold| Some(&fold.lines) == closed.as_ref()).unwrap_or(innermost);
        line += 1;
        if let Some((list, index)) = tree::locate(folds, line - 1, depth) {
            let fold = list.remove(index);
            list.splice(index..index, fold.nested.iter().filter(|_| !recursive).cloned());
            (line, has_found) = (fold.lines.end, true);
            if has_markers {
                remove_markers(editor, &fold, recursive)?;
            }
        }
    }
    if has_found { Ok(()) } else { Err(no_fold()) }
}

/// Opens or closes once over a range of lines.
fn change_range(editor: &mut Editor, lines: Range<usize>, action: Action) -> Result<()> {
    update(editor, editor.window_id());
    if !all(editor.window()).iter().any(|fold| fold.lines.start < lines.end && lines.start < fold.lines.end) {
        return Err(no_fold());
    }
    let mut line = lines.start;
    while line < lines.end {
        let changed = change(editor, line, action).filter(|_| matches!(action, Action::Open | Action::Close));
        let hidden = || {
            closed_at(editor, editor.window_id(), line).filter(|_| action == Action::Close).map(|(_, last)| last + 1)
        };
        line = changed.map(|fold| fold.end).or_else(hidden).unwrap_or(line + 1);
    }
    Ok(())
}

/// The selected lines, after which Visual mode ends; else the cursor's.
fn take_lines(editor: &mut Editor) -> Range<usize> {
    let (line, other) = (editor.cursor().line, editor.visual.map_or(editor.cursor().line, |visual| visual.anchor.line));
    normal::end_visual(editor);
    line.min(other)..line.max(other) + 1
}

fn open_or_close(editor: &mut Editor, request: Request) -> Result<()> {
    let lines = take_lines(editor);
    normal::cursor::pin_wanted_column(editor);
    let is_closed = closed_at(editor, editor.window_id(), lines.start).is_some();
    let action = match (request.keys, is_closed) {
        ("zo", _) | ("za", true) => Action::Open,
        ("zO", _) | ("zA", true) => Action::OpenAll,
        ("zc" | "za", _) => Action::Close,
        _ => Action::CloseAll,
    };
    if matches!(action, Action::Close | Action::CloseAll) {
        enable(editor, true);
    }
    (0..request.times().min(100)).try_for_each(|_| change_range(editor, lines.clone(), action))
}

fn set_level(editor: &mut Editor, request: Request) -> Result<()> {
    update(editor, editor.window_id());
    normal::cursor::pin_wanted_column(editor);
    let (level, deepest) = (editor.size_option(opt::FOLDLEVEL), super::deepest(editor.window()));
    let level = match request.keys {
        "zm" => level.saturating_sub(request.times()),
        "zr" => level.saturating_add(request.times()).min(deepest),
        "zM" => 0,
        "zR" => deepest,
        _ => level,
    };
    if !matches!(request.keys, "zr" | "zR") {
        enable(editor, true);
    }
    if matches!(request.keys, "zx" | "zX") {
        super::invalidate(editor, editor.buffer_id(), 0..editor.text().line_count());
    }
    editor.window_mut().options.local.store(opt::FOLDLEVEL, level as i64);
    obey_level(editor, editor.window_id());
    if request.keys == "zx" {
        open_at_cursor(editor);
    }
    Ok(())
}

fn switch(editor: &mut Editor, request: Request) -> Result<()> {
    let is_enabled = request.keys == "zN" || (request.keys == "zi" && !editor.option(opt::FOLDENABLE));
    option::set_local(editor, opt::FOLDENABLE, is_enabled)
}

fn view_cursor(editor: &mut Editor, _: Request) -> Result<()> {
    open_at_cursor(editor);
    Ok(())
}

fn create_over(editor: &mut Editor, region: &Region, _: Request) -> Result<()> {
    editor.set_cursor(region.start);
    create(editor, region.start.line..(region.end.line + 1).min(editor.text().line_count()))
}

fn create_counted(editor: &mut Editor, request: Request) -> Result<()> {
    let lines = take_lines(editor);
    create(
        editor,
        lines.start..lines.end.max(lines.start.saturating_add(request.times())).min(editor.text().line_count()),
    )
}

fn delete_here(editor: &mut Editor, request: Request) -> Result<()> {
    let lines = take_lines(editor);
    delete(editor, lines, request.keys == "zD")
}

fn delete_all(editor: &mut Editor, _: Request) -> Result<()> {
    uses_markers(editor, "E352: Cannot erase folds")?;
    delete(editor, 0..editor.text().line_count(), true).or(Ok(()))
}

/// The first and last lines of the folds that show, open or closed.
fn edges(geometry: &Geometry<'_>, folds: &[Fold], found: &mut Vec<(usize, usize)>) {
    for fold in folds {
        found.push((fold.lines.start, fold.lines.end - 1));
        if geometry.fold(fold.lines.start).is_none_or(|closed| closed != fold.lines) {
            edges(geometry, &fold.nested, found);
        }
    }
}

fn jump(editor: &mut Editor, request: Request) -> Result<Motion> {
    update(editor, editor.window_id());
    let (mut folds, start) = (Vec::new(), editor.cursor().line);
    if let Some(geometry) = Geometry::of(editor, editor.window_id()) {
        edges(&geometry, all(editor.window()), &mut folds);
    }
    let step = |&line: &usize| match request.keys {
        "zj" => folds.iter().map(|fold| fold.0).filter(|&first| first > line).min(),
        "zk" => folds.iter().map(|fold| fold.1).filter(|&last| last < line).max(),
        "[z" => folds.iter().filter(|fold| fold.0 < line && line <= fold.1).map(|fold| fold.0).max(),
        _ => folds.iter().filter(|fold| fold.0 <= line && line < fold.1).map(|fold| fold.1).min(),
    };
    let line = std::iter::successors(step(&start), step).take(request.times()).last().ok_or(Error::Failed)?;
    mark::push_jump(editor);
    cursor::to_column(editor, line, crate::DisplayColumn(0));
    editor.window_mut().wanted_column = None;
    Ok(Motion::Exclusive)
}

keys! {
    "zo" "zO" "zc" "zC" "za" "zA" => Command(open_or_close);
    "zm" "zM" "zr" "zR" "zx" "zX" => Command(set_level);
    "zn" "zN" "zi" => Command(switch);
    "zv" => Command(view_cursor);
    "zf" => Operator(create_over);
    "zF" => Command(create_counted);
    "zd" "zD" => Command(delete_here);
    "zE" => Command(delete_all);
    "zj" "zk" "[z" "]z" => Motion(jump);
}

/// Folds the lines of a range.
#[ex_command("fo[ld]", RANGE | BAR)]
fn fold(editor: &mut Editor, command: &Command) -> Result<()> {
    create(editor, command.range.lines())
}

/// Opens or closes one level of folds in a range, or with `!` all.
#[ex_command("foldo[pen]", RANGE | BANG | BAR)]
#[ex_command("foldc[lose]", RANGE | BANG | BAR)]
fn open_or_close_range(editor: &mut Editor, command: &Command) -> Result<()> {
    let actions =
        if command.name == "foldopen" { [Action::Open, Action::OpenAll] } else { [Action::Close, Action::CloseAll] };
    change_range(editor, command.range.lines(), actions[usize::from(command.bang)])
}

/// Runs a command on each line that is outside closed folds, or inside them.
#[ex_command("foldd[oopen]", WHOLE | NEEDS_ARGUMENT, complete = "command")]
#[ex_command("folddoc[losed]", WHOLE | NEEDS_ARGUMENT, complete = "command")]
fn on_lines(editor: &mut Editor, command: &Command) -> Result<()> {
    let (window, wants_closed) = (editor.window_id(), command.name == "folddoclosed");
    let lines: Vec<_> =
        command.range.lines().filter(|&line| closed_at(editor, window, line).is_some() == wants_closed).collect();
    ex::global::run_on_lines(editor, lines, &command.argument)
}
