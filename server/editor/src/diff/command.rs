//! The commands and keys of diff mode.

use std::ops::Range;

use bstr::ByteSlice;

use super::{Side, side, update};
use crate::ex::{self, Command};
use crate::normal::{Motion, Request, cursor};
use crate::option::{self, OptionId, OptionValue, Target};
use crate::{
    BufferId, Editor, Edits, Error, Event, Position, Result, WindowId, bail, buffer, edit, ex_command, hook, keys,
    mark, opt,
};

/// The values that a window's options had before diff mode.
struct Saved(Vec<(OptionId, OptionValue)>);

/// Puts the current window in diff mode.
#[ex_command("difft[his]", BAR)]
fn start(editor: &mut Editor, _: &Command) -> Result<()> {
    let choices = editor.option(opt::DIFFOPT);
    let column = option::items(&choices)
        .find_map(|item| item.strip_prefix("foldcolumn:").map(String::from))
        .unwrap_or("2".into());
    let values: [(OptionId, OptionValue); 8] = [
        (opt::DIFF.id, true.into()),
        (opt::SCROLLBIND.id, true.into()),
        (opt::CURSORBIND.id, true.into()),
        (opt::WRAP.id, (option::has_item(&choices, "followwrap") && editor.option(opt::WRAP)).into()),
        (opt::FOLDMETHOD.id, "diff".into()),
        (opt::FOLDCOLUMN.id, column.into()),
        (opt::FOLDENABLE.id, true.into()),
        (opt::FOLDLEVEL.id, 0.into()),
    ];
    let target = Target::window(editor, editor.window_id());
    if !editor.option(opt::DIFF) {
        let saved = values.iter().map(|(id, _)| (*id, option::get(editor, *id, target))).collect();
        editor.window_mut().states.insert(Saved(saved));
    }
    let scrolling = editor.option(opt::SCROLLOPT);
    if !option::has_item(&scrolling, "hor") {
        editor.options.store(opt::SCROLLOPT, format!("{scrolling},hor").trim_start_matches(','));
    }
    values.into_iter().try_for_each(|(id, value)| option::set(editor, id, value, target))?;
    update(editor);
    Ok(())
}

fn stop(editor: &mut Editor, id: WindowId) -> Result<()> {
    let (target, saved) = (Target::window(editor, id), editor.get_window_mut(id)?.states.remove::<Saved>());
    option::set(editor, opt::DIFF, false, target)?;
    if saved.is_some() {
        editor.get_window_mut(id)?.states.remove::<crate::fold::Folds>();
        editor.get_window_mut(id)?.options.local.store(opt::FOLDMETHOD, "manual");
    }
    let Some(Saved(values)) = saved else { return Ok(()) };
    values.into_iter().try_for_each(|(id, value)| option::set(editor, id, value, target))?;
    let has_folds =
        &*editor.window_option(id, opt::FOLDMETHOD) != "manual" && editor.window_option(id, opt::FOLDENABLE);
    option::set(editor, opt::FOLDENABLE, has_folds, target)
}

fn diff_windows(editor: &Editor) -> Vec<WindowId> {
    editor.windows.in_current_tab().into_iter().filter(|&id| editor.window_option(id, opt::DIFF)).collect()
}

/// Ends diff mode in the current window, or with `!` in all of the tab page.
#[ex_command("diffo[ff]", BANG | BAR)]
fn stop_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let windows = if command.bang { diff_windows(editor) } else { vec![editor.window_id()] };
    windows.into_iter().try_for_each(|id| stop(editor, id))
}

/// `closeoff` in 'diffopt': the last window in diff mode leaves it.
fn follow_closing(editor: &mut Editor, _: &crate::event::Details) {
    if diff_windows(editor).len() == 2 && option::has_item(&editor.option(opt::DIFFOPT), "closeoff") {
        editor.pump.schedule(|editor| {
            if let [last] = diff_windows(editor)[..] {
                let result = stop(editor, last);
                editor.or_report(result);
            }
        });
    }
}

hook!(Fired(Event::WinClosed, follow_closing));

/// Opens a file in a split, and compares it with the current buffer.
#[ex_command("diffs[plit]", NEEDS_ARGUMENT | BAR, complete = "file")]
fn split(editor: &mut Editor, command: &Command) -> Result<()> {
    let first = editor.window_id();
    editor.modifiers.is_vertical |= option::has_item(&editor.option(opt::DIFFOPT), "vertical");
    crate::window::open(editor, None)?;
    ex::run(editor, [b"edit ", &command.argument[..]].concat())?;
    start(editor, command)?;
    crate::window::with_window(editor, first, |editor| start(editor, command))
}

/// Compares the buffers anew.
#[ex_command("dif[fupdate]", BANG | BAR)]
fn compare_again(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.bang {
        crate::file::check_shown(editor);
    }
    let has_expression = !editor.option(opt::DIFFEXPR).is_empty();
    editor.windows.iter_mut().filter(|_| has_expression).for_each(|window| _ = window.states.remove::<Side>());
    update(editor);
    Ok(())
}

fn current_side(editor: &mut Editor) -> Result<&Side> {
    update(editor);
    side(editor.window()).ok_or_else(|| Error::new("E99: Current buffer is not in diff mode"))
}

/// Copies the differences in `lines` of the current buffer from the other buffer, or to it.
fn exchange(editor: &mut Editor, other: Option<BufferId>, lines: Option<Range<usize>>, puts: bool) -> Result<()> {
    let (line, count) = (editor.cursor().line, editor.text().line_count());
    let own = current_side(editor)?;
    let (comparison, index) = (own.comparison.clone(), own.index);
    let mut others = (0..comparison.buffers.len())
        .filter(|&it| it != index && other.is_none_or(|other| comparison.buffers[it].0 == other));
    let other = match (others.next(), others.next(), other) {
        (Some(only), None, _) => only,
        (None, _, Some(other)) => bail!("E103: Buffer \"{}\" is not in diff mode", other.0),
        (None, ..) => bail!("E100: No other buffer in diff mode"),
        _ => bail!("E101: More than two buffers in diff mode, don't know which one to use"),
    };
    let (from, to) = if puts { (index, other) } else { (other, index) };
    let (source, mut edits) = (editor.get_buffer(comparison.buffers[from].0)?.text(), Edits::new());
    // Without a range, the difference at the cursor, or the missing lines just above it or after the last line.
    let is_at_cursor = |own: &Range<usize>| {
        own.contains(&line) || (own.is_empty() && (own.start == line || (own.start, line + 1) == (count, count)))
    };
    for block in &comparison.blocks {
        let own = &block[index];
        let (skipped, kept) = match &lines {
            None if is_at_cursor(own) => (0, usize::MAX),
            Some(lines)
                if own.start <= lines.end && (lines.start < own.end || own.is_empty() && lines.start <= own.start) =>
            {
                (
                    lines.start.saturating_sub(own.start),
                    if lines.end >= own.end { usize::MAX } else { lines.end - own.start },
                )
            }
            _ => continue,
        };
        let part = |lines: &Range<usize>| {
            [skipped, kept].map(|offset| Position::line_start(lines.start + offset.min(lines.len())))
        };
        let ([start, end], [source_start, source_end]) = (part(&block[to]), part(&block[from]));
        edits.push(start, end, &source.slice(source_start, source_end));
    }
    edit::apply(editor, comparison.buffers[to].0, edits)?;
    cursor::settle(editor);
    update(editor);
    Ok(())
}

/// Takes the other buffer's side of a difference, or gives it this one's.
#[ex_command("diffg[et]", ZERO | ARGUMENT | BAR, complete = "diff_buffer")]
#[ex_command("diffpu[t]", ZERO | ARGUMENT | BAR, complete = "diff_buffer")]
fn exchange_command(editor: &mut Editor, command: &Command) -> Result<()> {
    let other = match command.argument.to_str_lossy().parse() {
        Ok(number) => Some(BufferId(number)),
        Err(_) if command.argument.is_empty() => None,
        Err(_) => Some(buffer::find_by_pattern(editor, &command.argument)?),
    };
    exchange(editor, other, (command.range.given > 0).then(|| command.range.lines()), command.name == "diffput")
}

/// `do`, or with `puts` `dp`. A count names the other buffer.
pub fn exchange_at_cursor(editor: &mut Editor, count: Option<usize>, puts: bool) -> Result<()> {
    exchange(editor, count.map(|number| BufferId(number as u32)), None, puts)
}

fn jump(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (line, last) = (editor.cursor().line, editor.text().last_line());
    let own = current_side(editor).map_err(|_| Error::Failed)?;
    let starts = own.comparison.blocks.iter().map(|block| block[own.index].start.min(last));
    let target = match request.keys {
        "]c" => starts.filter(|&start| start > line).take(request.times()).last(),
        _ => starts.rev().filter(|&start| start < line).take(request.times()).last(),
    };
    let target = target.ok_or(Error::Failed)?;
    mark::push_jump(editor);
    editor.set_cursor(Position::line_start(target));
    Ok(Motion::Exclusive)
}

keys! {
    "]c" "[c" => Motion(jump);
}
