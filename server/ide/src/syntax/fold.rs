//! The fold levels of a buffer. They move with edits, and are worked out again on another thread after each parse.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::Duration;

use nerve_editor::option::OptionChange;
use nerve_editor::{BufferId, Editor, Event, Result, event, fold, hook, inventory, opt, render};
use nerve_syntax::fold::{Level, levels, ranges};
use nerve_syntax::highlight::{HighlightHost, Language};
use nerve_syntax::injection::Target;
use nerve_syntax::query::{Host, Match, Query};
use nerve_syntax::tree_sitter::{InputEdit, Tree};

use super::Effort;
use super::highlight::{EditorHost, SMALL_BUFFER, known_languages, language};

/// The query runs over the whole buffer, so it waits for a pause in typing.
const PAUSE: Duration = Duration::from_millis(60);

#[derive(Default)]
struct Folds {
    /// The name of the language.
    source: Option<String>,
    levels: Vec<Level>,
    /// The version of the text that `levels` were worked out for, or that `job` works on.
    version: Option<u64>,
    job: Option<Receiver<(Vec<RangeInclusive<usize>>, ThreadHost)>>,
    is_pausing: bool,
}

fn folds(editor: &mut Editor, buffer: BufferId) -> Option<&mut Folds> {
    editor.buffers.get_mut(buffer)?.states.get_mut()
}

/// Stands in for the editor on another thread, and notes what only the editor could have told.
struct ThreadHost {
    languages: HashMap<Target, Option<Arc<Language>>>,
    unknown: Vec<Target>,
    needs_scripts: bool,
}

impl Host for ThreadHost {
    fn evaluate(&mut self, _: &Query, _: &Arc<Tree>, _: &mut Match) -> bool {
        self.needs_scripts = true;
        false
    }
}

impl HighlightHost for ThreadHost {
    fn language(&mut self, target: &Target) -> Option<Arc<Language>> {
        let note = || {
            self.unknown.push(target.clone());
            None
        };
        self.languages.entry(target.clone()).or_insert_with(note).clone()
    }

    fn report(&mut self, _: &Language, _: &str) {}
}

fn folded_language(editor: &mut Editor, buffer: BufferId) -> Option<Arc<Language>> {
    let name = folds(editor, buffer)?.source.clone()?;
    language(editor, &Target::Named(name))
}

/// Works the folds out on this thread, where predicates in Lua can run. That is for small buffers only.
fn install_here(editor: &mut Editor, buffer: BufferId) -> Option<()> {
    let text = Some(editor.buffers.get(buffer)?.text().clone()).filter(|text| text.byte_count() <= SMALL_BUFFER)?;
    let language = folded_language(editor, buffer)?;
    let tree = super::root(editor, buffer, &language.grammar, Effort::Finish)?.tree?;
    let found = editor.with_text_locked(|editor| ranges(&language, &tree, &text, &mut EditorHost { editor, buffer }));
    install(editor, buffer, found);
    Some(())
}

/// Without a language, every line has level 0. With `waits`, a small buffer has its levels when this returns.
pub fn start(editor: &mut Editor, buffer: BufferId, source: Option<String>, waits: bool) {
    let Some(found) = editor.buffers.get_mut(buffer) else { return };
    found.states.insert(Folds { source, ..Folds::default() });
    if !waits || install_here(editor, buffer).is_none() {
        editor.pump.schedule(move |editor| {
            update_all(editor, buffer);
            advance(editor, buffer);
        });
    }
}

hook!(OptionSet(opt::FOLDMINLINES.id, change_limits));
hook!(OptionSet(opt::FOLDNESTMAX.id, change_limits));

fn change_limits(editor: &mut Editor, _: &OptionChange) -> Result<()> {
    for buffer in editor.buffers.ids() {
        if let Some(state) = folds(editor, buffer) {
            (state.version, state.job) = (None, None);
            advance(editor, buffer);
        }
    }
    Ok(())
}

pub fn stop(editor: &mut Editor, buffer: BufferId) {
    if let Some(buffer) = editor.buffers.get_mut(buffer) {
        buffer.states.remove::<Folds>();
    }
}

hook!(Fired(Event::FileType, change_language));

fn change_language(editor: &mut Editor, details: &event::Details) {
    if folds(editor, details.buffer).is_some() {
        stop(editor, details.buffer);
        update_all(editor, details.buffer);
    }
}

/// Has 'foldexpr' asked again for every line.
pub fn update_all(editor: &mut Editor, buffer: BufferId) {
    let line_count = editor.buffers.get(buffer).map_or(0, |buffer| buffer.text().line_count());
    fold::invalidate(editor, buffer, 0..line_count);
    render::invalidate_buffer(editor, buffer);
}

inventory::submit!(fold::NativeExpression {
    text: "v:lua.vim.treesitter.foldexpr()",
    level: |editor, line| level(editor, editor.buffer_id(), line).map(|level| (level.depth, level.starts_fold)),
});

/// `None` until [`start`] has been called.
pub fn level(editor: &Editor, buffer: BufferId, line: usize) -> Option<Level> {
    Some(editor.buffers.get(buffer)?.states.get::<Folds>()?.levels.get(line).copied().unwrap_or_default())
}

/// `edits` is `None` when the whole text was replaced.
pub(super) fn follow_edits(editor: &mut Editor, buffer: BufferId, edits: Option<&[InputEdit]>) {
    let Some(state) = folds(editor, buffer).filter(|state| state.source.is_some()) else { return };
    if edits.is_none() {
        state.levels.clear();
    }
    for edit in edits.into_iter().flatten().filter(|edit| edit.old_end_position.row != edit.new_end_position.row) {
        // Whole lines come and go above the line in which the edit ends, and parts of lines below the one where it starts.
        let skipped = usize::from(edit.start_position.column > 0);
        let first = (edit.start_position.row + skipped).min(state.levels.len());
        let after = (edit.old_end_position.row + skipped).min(state.levels.len());
        let above = first.checked_sub(1).map_or(0, |line| state.levels[line].depth);
        let level = Level { depth: above, starts_fold: false };
        state
            .levels
            .splice(first..after, std::iter::repeat_n(level, edit.new_end_position.row - edit.start_position.row));
    }
    if !std::mem::replace(&mut state.is_pausing, true) {
        pause(editor, buffer);
    }
}

fn pause(editor: &mut Editor, buffer: BufferId) {
    let version = super::text_version(editor, buffer);
    let resume = move |editor: &mut Editor| {
        if super::text_version(editor, buffer) != version {
            pause(editor, buffer);
        } else if let Some(state) = folds(editor, buffer) {
            state.is_pausing = false;
            advance(editor, buffer);
        }
    };
    editor.pump.after(PAUSE, move |editor| editor.pump.schedule(resume));
}

/// Takes the next step towards levels for the present text. It is called again whenever other work is done.
pub(super) fn advance(editor: &mut Editor, buffer: BufferId) {
    let version = super::text_version(editor, buffer);
    let Some(state) = folds(editor, buffer).filter(|state| !state.is_pausing) else { return };
    match state.job.as_ref().map(Receiver::try_recv) {
        Some(Err(TryRecvError::Empty)) => {}
        Some(Ok((ranges, host))) if state.version == Some(version) => {
            state.job = None;
            let new_languages = host.unknown.iter().filter_map(|target| language(editor, target));
            if new_languages.filter(|language| language.folds.is_some()).count() > 0 {
                start_job(editor, buffer, version);
            } else if !host.needs_scripts || install_here(editor, buffer).is_none() {
                install(editor, buffer, ranges);
            }
        }
        _ if state.version == Some(version) => {}
        _ => {
            state.job = None;
            start_job(editor, buffer, version);
        }
    }
}

fn start_job(editor: &mut Editor, buffer: BufferId, version: u64) -> Option<()> {
    let (language, wake) = (folded_language(editor, buffer)?, super::wake(editor, buffer)?);
    let tree = super::root(editor, buffer, &language.grammar, Effort::Start).filter(|root| root.is_fresh)?.tree?;
    let (text, (sender, job)) = (editor.buffers.get(buffer)?.text().clone(), mpsc::channel());
    // A copy, because a tree must not be read on two threads.
    let tree = Arc::new((*tree).clone());
    let mut host = ThreadHost { languages: known_languages(editor), unknown: Vec::new(), needs_scripts: false };
    let work = move || {
        if sender.send((ranges(&language, &tree, &text, &mut host), host)).is_ok() {
            wake();
        }
    };
    nerve_syntax::background::spawn("folds", work).then_some(())?;
    let state = folds(editor, buffer)?;
    (state.job, state.version) = (Some(job), Some(version));
    Some(())
}

fn install(editor: &mut Editor, buffer: BufferId, ranges: Vec<RangeInclusive<usize>>) -> Option<()> {
    let window =
        editor.windows.iter().find(|window| window.buffer == buffer).map_or(editor.window_id(), |window| window.id);
    let [min_lines, max_depth] =
        [opt::FOLDMINLINES, opt::FOLDNESTMAX].map(|key| editor.window_option(window, key).clamp(0, 1000));
    let new = levels(ranges, editor.buffers.get(buffer)?.text().line_count(), min_lines as usize, max_depth as u16);
    let state = folds(editor, buffer)?;
    let differs = |line: &usize| state.levels.get(*line).copied().unwrap_or_default() != new[*line];
    let changed = (0..new.len()).find(differs).zip((0..new.len()).rfind(differs));
    state.levels = new;
    changed.map(|(first, last)| {
        fold::invalidate(editor, buffer, first..last + 1);
        render::invalidate_buffer(editor, buffer);
    })
}
