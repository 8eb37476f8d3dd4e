//! The fold methods that compute folds: by indent, markers, an expression or differences.
//!
//! Each line's rule is kept, so after an edit only the changed lines are looked at again.

use std::ops::Range;

use bstr::ByteSlice;
use nerve_text::character;

use super::tree::{self, Level, State};
use super::{Folds, all};
use crate::edit::{Cause, Change};
use crate::option::{OptionChange, Text};
use crate::{BufferId, Editor, Result, Value, WindowId, diff, hook, indent::stops, mode::Mode, opt, script, window};

/// What one line says about folds, as 'foldexpr' can put it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Rule {
    Depth(u16),
    /// The lesser of the depths around it.
    #[default]
    Undefined,
    Same,
    Add(u16),
    Subtract(u16),
    Start(u16),
    End(u16),
    /// The line holds a fold marker.
    Marked,
}

#[derive(Clone, Default)]
pub(super) struct Rules {
    lines: Vec<Rule>,
    stale: Option<Range<usize>>,
    /// The options that they were made with.
    source: Option<(Text, Text, usize, usize, usize)>,
    /// Whether lines came or went since the tree was built.
    has_moved: bool,
    is_updating: bool,
}

impl Rules {
    pub(super) fn follow(&mut self, change: &Change<'_>) {
        if self.source.is_none() || change.cause == Cause::Reset {
            self.source = None;
            return;
        }
        let (old, new) = change.lines();
        let (start, end) = (old.start.min(self.lines.len()), old.end.min(self.lines.len()));
        if old.len() != new.len() {
            self.lines.splice(start..end, std::iter::repeat_n(Rule::Undefined, new.len()));
        }
        // Which markers a line holds is not kept, so any edit of one may change the folds.
        self.has_moved |=
            old.len() != new.len() || self.lines[start..end.min(self.lines.len())].contains(&Rule::Marked);
        let earlier = self
            .stale
            .take()
            .map_or(new.clone(), |stale| stale.start..(stale.end + new.len()).saturating_sub(old.len()));
        self.stale = Some(earlier.start.min(new.start)..earlier.end.max(new.end));
    }
}

/// Has the folds of `lines` computed again in every window on `buffer`, as when 'foldexpr' would now answer otherwise.
pub fn invalidate(editor: &mut Editor, buffer: BufferId, lines: Range<usize>) {
    for window in editor.windows.iter_mut().filter(|window| window.buffer == buffer) {
        if let Some(Folds { rules, .. }) = window.states.get_mut() {
            rules.stale = Some(
                rules
                    .stale
                    .take()
                    .map_or(lines.clone(), |stale| stale.start.min(lines.start)..stale.end.max(lines.end)),
            );
        }
    }
}

/// A 'foldexpr' that can be answered without running it. Register one with `inventory::submit!`.
pub struct NativeExpression {
    pub text: &'static str,
    /// The depth of a line of the current buffer and whether a fold starts there, or none to run the expression.
    pub level: fn(&Editor, usize) -> Option<(u16, bool)>,
}

inventory::collect!(NativeExpression);

fn parse_rule(value: &Value) -> Rule {
    let depth = |number: i64| u16::try_from(number.min(u16::MAX.into())).map_or(Rule::Undefined, Rule::Depth);
    let Some(text) = value.as_bytes() else { return depth(value.to_number().unwrap_or(0)) };
    let number = |digits: &[u8]| crate::value::parse_number(digits, crate::value::NumberFormats::DECIMAL).0;
    let count = || number(&text[1..]).clamp(0, 1000) as u16;
    match text.first() {
        Some(b'=') => Rule::Same,
        Some(b'a') => Rule::Add(count()),
        Some(b's') => Rule::Subtract(count()),
        Some(b'>') => Rule::Start(count()),
        Some(b'<') => Rule::End(count()),
        _ => depth(number(text)),
    }
}

/// The rule of `line` in the current window. `detail` is the option that the method reads.
fn rule_of(editor: &mut Editor, method: &str, detail: &str, line: usize, shift: usize) -> Rule {
    let text = editor.text().line(line);
    match method {
        "indent" => match text.get(character::indent_length(text)) {
            Some(first) if !detail.as_bytes().contains(first) => {
                let indent = stops::display_column(text, character::indent_length(text), editor.buffer().tabs());
                Rule::Depth((indent.0 / shift).min(1000) as u16)
            }
            _ if line == 0 || line == editor.text().last_line() => Rule::Depth(0),
            _ => Rule::Undefined,
        },
        "syntax" => Rule::Depth(crate::syntax::fold_level(editor, editor.buffer_id(), line) as u16),
        "marker" if detail.split(',').any(|marker| text.contains_str(marker)) => Rule::Marked,
        "marker" => Rule::Same,
        "diff" => Rule::Depth(diff::is_foldable(editor.window(), line).into()),
        "expr" => {
            let native = inventory::iter::<NativeExpression>().find(|native| native.text == detail);
            if let Some((depth, starts)) = native.and_then(|native| (native.level)(editor, line)) {
                return if starts { Rule::Start(depth) } else { Rule::Depth(depth) };
            }
            editor.set_vim_variable("lnum", line + 1);
            let result = editor.with_text_locked(|editor| editor.attempt(|editor| script::evaluate(editor, detail)));
            result.map_or(Rule::Depth(0), |value| parse_rule(&value))
        }
        _ => Rule::Depth(0),
    }
}

/// The level of a line with markers, and the depth after it.
fn marked_level(text: &[u8], markers: &str, before: u16) -> (Level, u16) {
    let (open, close) = markers.split_once(',').unwrap_or_default();
    let (mut level, mut after) = (Level { depth: before, ..Level::default() }, before);
    let mut found: Vec<_> =
        [open, close].iter().flat_map(|marker| text.find_iter(marker).map(move |at| (at, *marker))).collect();
    found.sort_unstable();
    for (at, marker) in found {
        let digits = text[at + marker.len()..].iter().take_while(|byte| byte.is_ascii_digit()).take(3);
        let number = digits.fold(0, |number, digit| number * 10 + u16::from(digit - b'0'));
        if marker == open {
            level.depth = if number > 0 { number } else { level.depth.saturating_add(1) };
            after = if number > 0 { number } else { after.saturating_add(1) };
            level.starts = if level.starts == 0 || number > 0 { level.depth } else { level.starts };
        } else {
            level.depth = if number > 0 { number } else { level.depth };
            after = if number > 0 { number - 1 } else { after.saturating_sub(1) }.min(before.max(after));
        }
    }
    level.ends = if after < level.depth { after + 1 } else { 0 };
    (level, after)
}

fn levels(editor: &Editor, rules: &[Rule], markers: &str, deepest: u16) -> Vec<Level> {
    let (mut levels, mut carried, mut undefined_from) = (Vec::with_capacity(rules.len()), 0u16, None);
    for (line, rule) in rules.iter().enumerate() {
        let level = |depth, starts, ends| Level { depth, starts, ends };
        let (mut level, after) = match *rule {
            Rule::Undefined | Rule::Same => (level(carried, 0, 0), carried),
            Rule::Depth(depth) => (level(depth, 0, 0), depth),
            Rule::Add(count) => (level(carried.saturating_add(count), 0, 0), carried.saturating_add(count)),
            Rule::Subtract(count) => {
                (level(carried, 0, carried.saturating_sub(count) + 1), carried.saturating_sub(count))
            }
            Rule::Start(depth) => (level(depth, depth, 0), depth),
            Rule::End(depth) => (level(carried, 0, depth), carried.min(depth.saturating_sub(1))),
            Rule::Marked => marked_level(editor.text().line(line), markers, carried),
        };
        level.depth = level.depth.min(deepest);
        if *rule == Rule::Undefined {
            undefined_from.get_or_insert(line);
        } else if let Some(first) = undefined_from.take() {
            levels[first..].iter_mut().for_each(|gap: &mut Level| gap.depth = gap.depth.min(level.depth));
        }
        levels.push(level);
        carried = after;
    }
    levels[undefined_from.unwrap_or(rules.len())..].fill(Level::default());
    levels
}

/// Brings a window's computed folds up to date. While text is typed they only move with it.
pub fn update(editor: &mut Editor, id: WindowId) {
    let Some(window) = editor.windows.get(id) else { return };
    let method = window.option(opt::FOLDMETHOD);
    let detail = match &*method {
        "manual" => return,
        "indent" => window.option(opt::FOLDIGNORE),
        "marker" => window.option(opt::FOLDMARKER),
        _ => window.option(opt::FOLDEXPR),
    };
    let size = |key| editor.window_option::<i64>(id, key).max(0) as usize;
    let shift = Some(size(opt::SHIFTWIDTH)).filter(|&width| width > 0).unwrap_or(size(opt::TABSTOP)).max(1);
    let source = (method, detail, shift, size(opt::TABSTOP), size(opt::FOLDNESTMAX));
    let rules = window.states.get::<Folds>().map(|folds| &folds.rules);
    let is_same = rules.is_some_and(|rules| rules.source.as_ref() == Some(&source));
    let is_typing = matches!(editor.mode, Mode::Typing(_)) && &*source.0 != "indent";
    if !rules.is_some_and(|rules| rules.is_updating || (is_same && (rules.stale.is_none() || is_typing))) {
        let _ = window::with_window(editor, id, |editor| {
            recompute(editor, source, is_same);
            Ok(())
        });
    }
}

fn recompute(editor: &mut Editor, source: (Text, Text, usize, usize, usize), is_same: bool) {
    let (id, buffer, count) = (editor.window_id(), editor.buffer_id(), editor.text().line_count());
    let rules = &mut editor.window_mut().state::<Folds>().rules;
    let Rules { mut lines, stale, has_moved, .. } =
        std::mem::replace(rules, Rules { is_updating: true, ..Rules::default() });
    let stale = stale.filter(|_| is_same).unwrap_or(0..count);
    let mut has_changed = has_moved || !is_same;
    lines.resize(count, Rule::Undefined);
    let (method, detail, shift, _, deepest) = &source;
    let number = editor.vim_variable("lnum");
    // A line's rule may depend on its neighbours, so the work goes on until an answer is the old one.
    for (line, kept) in lines.iter_mut().enumerate().skip(stale.start.saturating_sub(1)) {
        let rule = if editor.is_interrupted() { *kept } else { rule_of(editor, method, detail, line, *shift) };
        let is_new = std::mem::replace(kept, rule) != rule;
        has_changed |= is_new;
        if line > stale.end && !is_new {
            break;
        }
    }
    editor.set_vim_variable("lnum", number);
    let deepest = if &**method == "marker" { 100 } else { (*deepest).min(100) as u16 };
    let built = has_changed.then(|| tree::from_levels(levels(editor, &lines, detail, deepest).into_iter()));
    let Some(folds) = editor.windows.get_mut(id).map(|window| window.state::<Folds>()) else { return };
    if let Some(mut built) = built {
        tree::inherit(&mut built, &folds.tree, if folds.is_touched { State::Open } else { State::ByLevel });
        (folds.tree, folds.version) = (built, folds.version + 1);
    }
    (folds.rules, folds.buffer) = (Rules { lines, source: Some(source), ..Rules::default() }, Some(buffer));
}

/// How many folds hold `line` in the current window. While 'foldexpr' runs it is not known.
pub fn level_of(editor: &mut Editor, line: usize) -> Option<usize> {
    update(editor, editor.window_id());
    let is_updating = editor.window().states.get::<Folds>().is_some_and(|folds| folds.rules.is_updating);
    (!is_updating).then(|| tree::around(all(editor.window()), line).filter(|_| editor.option(opt::FOLDENABLE)).count())
}

/// A change to the manual method keeps the folds that the old method would give now.
fn follow_method(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let id = change.target.window;
    let new = editor.window_option(id, opt::FOLDMETHOD);
    if &*new == "manual" {
        editor.get_window_mut(id)?.options.local.store(opt::FOLDMETHOD, change.old.clone());
        update(editor, id);
        editor.get_window_mut(id)?.options.local.store(opt::FOLDMETHOD, &*new);
    }
    let folds = editor.get_window_mut(id)?.state::<Folds>();
    folds.rules = Rules { is_updating: folds.rules.is_updating, ..Rules::default() };
    Ok(())
}

hook!(OptionSet(opt::FOLDMETHOD.id, follow_method));
