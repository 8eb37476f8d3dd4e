//! Gives the renderer the highlights of the lines that it draws. An edited line keeps its old highlights at once,
//! and is painted again when the new tree comes.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use nerve_editor::highlight::{self, GroupId};
use nerve_editor::render::{self, Provider, Span};
use nerve_editor::{BufferId, Editor, Position, WindowId, extmark, message};
use nerve_protocol::ui::Glyph;
use nerve_syntax::bundled;
use nerve_syntax::highlight::{HighlightHost, Highlighter, Language, Layer, Request};
use nerve_syntax::injection::Target;
use nerve_syntax::query::{Host, LazyQuery, Match, NoHost, Query};
use nerve_syntax::tree_sitter::{InputEdit, Tree};

use super::{Effort, Trees, scripts};

const PRIORITY: u16 = 100;
/// Of a line longer than this, only the columns on the screen are queried.
const LONG_LINE: usize = 2000;
const MAX_CACHED_LINES: usize = 2000;
const MAX_PAGE: usize = 150;
const PREFETCH_DELAY: Duration = Duration::from_millis(3);
/// A script that starts highlighting or parses a buffer up to this size sees the result in the very next frame.
pub(super) const SMALL_BUFFER: usize = 64 << 10;

/// The languages that have been looked up.
pub(super) fn known_languages(editor: &mut Editor) -> HashMap<Target, Option<Arc<Language>>> {
    editor.state::<Shared>().languages.clone()
}

/// What all buffers share.
#[derive(Default)]
struct Shared {
    languages: HashMap<Target, Option<Arc<Language>>>,
    /// The highlight group of each capture, by the address of its query, which the entry keeps alive.
    groups: HashMap<usize, (Arc<Query>, Rc<[GroupId]>)>,
    reported: HashSet<String>,
}

/// The highlighting of one buffer.
#[derive(Default)]
struct Highlights {
    name: String,
    /// The buffer's language, if a script gave it queries for this buffer alone.
    own: Option<Arc<Language>>,
    highlighter: Highlighter,
    lines: HashMap<usize, Vec<Span>>,
    /// Of the tree that `lines` came from.
    generation: u64,
    /// The lines that the window which was last drawn may show.
    shown: Range<usize>,
    /// Whether the next frame waits for its parses and queries.
    is_patient: bool,
}

fn highlights(editor: &mut Editor, buffer: BufferId) -> Option<&mut Highlights> {
    editor.buffers.get_mut(buffer)?.states.get_mut()
}

fn root_language(editor: &mut Editor, buffer: BufferId) -> Option<Arc<Language>> {
    let state = highlights(editor, buffer)?;
    let name = Target::Named(state.name.clone());
    state.own.clone().or_else(|| language(editor, &name))
}

/// `queries` are texts that take the place of the language's `highlights` and `injections` in this buffer.
pub fn start(editor: &mut Editor, buffer: BufferId, name: &str, queries: [Option<String>; 2]) {
    let usual = queries.iter().any(Option::is_some).then(|| language(editor, &Target::Named(name.into()))).flatten();
    let own = usual.map(|usual| {
        let [highlights, injections] = queries.map(|text| Some(LazyQuery::shared(&usual.grammar, &text?, Vec::new())));
        Arc::new(Language {
            grammar: usual.grammar.clone(),
            highlights: highlights.or_else(|| usual.highlights.clone()),
            injections: injections.or_else(|| usual.injections.clone()),
            folds: None,
        })
    });
    let Some(found) = editor.buffers.get_mut(buffer) else { return };
    found.states.insert(Highlights { name: name.into(), own, ..Highlights::default() });
    let namespace = extmark::namespace(editor, "nvim.treesitter.highlighter");
    render::set_provider(editor, namespace, Some(Rc::new(TreeSitter)));
    render::invalidate_buffer(editor, buffer);
}

pub fn stop(editor: &mut Editor, buffer: BufferId) {
    if editor.buffers.get_mut(buffer).and_then(|buffer| buffer.states.remove::<Highlights>()).is_some() {
        render::invalidate_buffer(editor, buffer);
    }
}

/// Makes the next frame of a small buffer wait until all of it is highlighted.
pub fn be_patient(editor: &mut Editor, buffer: BufferId) {
    let is_small = editor.buffers.get(buffer).is_some_and(|buffer| buffer.text().byte_count() <= SMALL_BUFFER);
    let Some(state) = highlights(editor, buffer).filter(|_| is_small) else { return };
    state.is_patient = true;
    // Hidden lines count in a window's height before it is first drawn.
    if let Some(language) = root_language(editor, buffer) {
        let _ = language.highlights.as_ref().map(|query| query.wait());
        super::root(editor, buffer, &language.grammar, Effort::Finish);
    }
}

pub(super) fn repaint(editor: &mut Editor, buffer: BufferId) {
    if let Some(state) = highlights(editor, buffer) {
        state.lines.clear();
        render::invalidate_buffer(editor, buffer);
    }
}

/// Makes every buffer look up its languages and queries again.
pub fn reload_queries(editor: &mut Editor) {
    *editor.state::<Shared>() = Shared::default();
    editor.buffers.ids().into_iter().for_each(|buffer| repaint(editor, buffer));
}

/// `edits` is `None` when the whole text was replaced.
pub(super) fn follow_edits(editor: &mut Editor, buffer: BufferId, edits: Option<&[InputEdit]>) {
    let Some(state) = highlights(editor, buffer) else { return };
    let Some(edits) = edits else {
        state.lines.clear();
        state.highlighter = Highlighter::default();
        return;
    };
    for edit in edits {
        state.highlighter.edit(edit);
        match (edit.start_position.row, edit.old_end_position.row, edit.new_end_position.row) {
            (line, old_end, new_end) if line == old_end && line == new_end => {
                state.lines.get_mut(&line).into_iter().for_each(|spans| move_spans(spans, edit));
            }
            (first, ..) => state.lines.retain(|line, _| *line < first),
        }
    }
}

/// Moves a line's spans as the edit moves the nodes of the old tree, which spares the next frame a query.
fn move_spans(spans: &mut Vec<Span>, edit: &InputEdit) {
    let [start, old_end, new_end] =
        [edit.start_position, edit.old_end_position, edit.new_end_position].map(|at| at.column);
    // Text that is put in at the end of a span belongs to it.
    let moved = |column: usize| match column {
        usize::MAX => column,
        _ if column >= old_end => column - old_end + new_end,
        _ if column > start => new_end,
        _ => column,
    };
    spans.retain_mut(|span| {
        // A span from the line's start may have begun on a line above.
        (span.start, span.end) = (if span.start == 0 { 0 } else { moved(span.start) }, moved(span.end));
        span.start < span.end
    });
}

pub(super) fn language(editor: &mut Editor, target: &Target) -> Option<Arc<Language>> {
    if let Some(known) = editor.state::<Shared>().languages.get(target) {
        return known.clone();
    }
    let language = scripts(editor)?.language(editor, target).map(Arc::new);
    editor.state::<Shared>().languages.insert(target.clone(), language.clone());
    language
}

pub(super) struct EditorHost<'a> {
    pub editor: &'a mut Editor,
    pub buffer: BufferId,
}

impl Host for EditorHost<'_> {
    fn evaluate(&mut self, query: &Query, tree: &Arc<Tree>, found: &mut Match) -> bool {
        scripts(self.editor).is_some_and(|scripts| scripts.evaluate(self.editor, self.buffer, query, tree, found))
    }
}

impl HighlightHost for EditorHost<'_> {
    fn language(&mut self, target: &Target) -> Option<Arc<Language>> {
        language(self.editor, target)
    }

    fn report(&mut self, language: &Language, error: &str) {
        let grammar = &language.grammar;
        // A plugin's queries may be for another version of the grammar than the bundled one. The bundled queries fit it.
        let is_bundled = bundled::grammar(&grammar.name).as_ref() == Some(grammar);
        let remedy = if is_bundled { "Using the bundled queries for" } else { "A query does not fit the parser of" };
        report_once(self.editor, format!("{remedy} {}: {error}", grammar.name));
        if is_bundled {
            let query =
                |name| Some(LazyQuery::shared(grammar, &bundled::query_source(&grammar.name, name)?, Vec::new()));
            let own = Arc::new(Language {
                grammar: grammar.clone(),
                highlights: query("highlights"),
                injections: query("injections"),
                folds: query("folds"),
            });
            let known = self.editor.state::<Shared>().languages.values_mut().flatten();
            known.filter(|known| known.grammar == *grammar).for_each(|known| *known = own.clone());
            super::wake(self.editor, self.buffer).iter().for_each(|wake| wake());
        }
    }
}

/// Shows the first line of an error that would otherwise come with every frame.
pub fn report_once(editor: &mut Editor, text: String) {
    let line = text.lines().next().unwrap_or_default().trim_end_matches(':').to_owned();
    if editor.state::<Shared>().reported.insert(text) {
        editor.pump.schedule(|editor| message::warn(editor, line));
    }
}

/// The highlights in a range of bytes. With `wait`, they are those of the present text.
pub fn layers(editor: &mut Editor, buffer: BufferId, bytes: Range<usize>, wait: bool) -> Option<Vec<Layer>> {
    let (language, wake) = (root_language(editor, buffer)?, super::wake(editor, buffer)?);
    let root = super::root(editor, buffer, &language.grammar, if wait { Effort::Finish } else { Effort::None })?;
    let text = editor.buffers.get(buffer)?.text().clone();
    // Predicates run scripts, which may do anything to the buffer's state but change its text.
    let mut highlighter = std::mem::take(&mut highlights(editor, buffer)?.highlighter);
    let layers = editor.with_text_locked(|editor| {
        let mut request = Request { text: &text, bytes, host: &mut EditorHost { editor, buffer }, wait, wake: &wake };
        root.tree.map(|tree| highlighter.layers(&language, &tree, &mut request))
    });
    highlights(editor, buffer)?.highlighter = highlighter;
    layers
}

fn groups(editor: &mut Editor, layer: &Layer) -> Rc<[GroupId]> {
    let key = Arc::as_ptr(&layer.query) as usize;
    if let Some((_, groups)) = editor.state::<Shared>().groups.get(&key) {
        return groups.clone();
    }
    let group = |name: &&str| highlight::group(editor, &format!("@{name}.{}", layer.language.grammar.name));
    let groups: Rc<[GroupId]> = layer.query.capture_names().iter().map(group).collect();
    editor.state::<Shared>().groups.insert(key, (layer.query.clone(), groups.clone()));
    groups
}

/// The spans of each line from `start` to `end`.
fn spans_by_line(editor: &mut Editor, buffer: BufferId, start: Position, end: Position) -> Vec<Vec<Span>> {
    let mut lines = vec![Vec::new(); end.line + 1 - start.line];
    let wait = highlights(editor, buffer).is_some_and(|state| state.is_patient);
    let Some(text) = editor.buffers.get(buffer).map(|buffer| buffer.text()) else { return lines };
    let bytes = text.byte_of(start)..text.byte_of(end) + 1;
    for layer in layers(editor, buffer, bytes, wait).unwrap_or_default() {
        let groups = groups(editor, &layer);
        let is_drawn = |capture: u32| !layer.query.capture_names()[capture as usize].starts_with('_');
        for found in layer.spans.iter().filter(|span| is_drawn(span.capture)) {
            let (from, to) = (found.range.start_point, found.range.end_point);
            let priority = found.setting("priority").and_then(|priority| priority.parse().ok()).unwrap_or(PRIORITY);
            for line in from.row.max(start.line)..=to.row.min(end.line) {
                let columns =
                    if line == from.row { from.column } else { 0 }..if line == to.row { to.column } else { usize::MAX };
                if !columns.is_empty() {
                    let mut span = Span::new(columns, groups[found.capture as usize], priority);
                    span.conceal = found
                        .setting("conceal")
                        .map(|text| text.chars().next().map_or(Glyph::CONTINUATION, Glyph::from));
                    lines[line - start.line].push(span);
                }
            }
        }
    }
    lines
}

struct TreeSitter;

impl TreeSitter {
    fn prepare(editor: &mut Editor, buffer: BufferId, shown: Range<usize>) -> Option<()> {
        let (language, wake) = (root_language(editor, buffer)?, super::wake(editor, buffer)?);
        // The queries compile while the text is parsed.
        [&language.highlights, &language.injections].into_iter().flatten().for_each(|query| _ = query.poll(&wake));
        let root = super::root(editor, buffer, &language.grammar, Effort::AfterFrame)?;
        let state = highlights(editor, buffer)?;
        if state.generation != root.generation || state.is_patient {
            state.lines.clear();
        } else if state.lines.len() > MAX_CACHED_LINES {
            state.lines.retain(|line, _| shown.contains(line));
        }
        if state.is_patient {
            editor.pump.schedule(move |editor| _ = highlights(editor, buffer).map(|state| state.is_patient = false));
        }
        let state = highlights(editor, buffer)?;
        state.generation = root.generation;
        let before = std::mem::replace(&mut state.shown, shown.clone());
        if root.is_fresh && before.start != shown.start {
            // Scrolling tends to go on, so the next page is made ready once this one is on the screen.
            let page = shown.len().min(MAX_PAGE);
            let next = if shown.start > before.start {
                shown.end..shown.end + page
            } else {
                shown.start.saturating_sub(page)..shown.start
            };
            let prefetch = move |editor: &mut Editor| _ = Self::fill(editor, buffer, next);
            editor.pump.after(PREFETCH_DELAY, |editor| editor.pump.schedule(prefetch));
        }
        Some(())
    }

    /// Queries the first run of missing lines in `lines` as a whole, since each query starts at the root.
    fn fill(editor: &mut Editor, buffer: BufferId, lines: Range<usize>) -> Option<()> {
        let text = editor.buffers.get(buffer)?.text().clone();
        let state = highlights(editor, buffer)?;
        let limit = lines.end.min(text.line_count());
        let is_wanted = |line: &usize| !state.lines.contains_key(line) && text.line(*line).len() <= LONG_LINE;
        let line = (lines.start..limit).find(is_wanted)?;
        let last = (line + 1..limit).take_while(is_wanted).last().unwrap_or(line);
        let spans = spans_by_line(editor, buffer, Position::line_start(line), text.line_end(last));
        highlights(editor, buffer)?.lines.extend((line..).zip(spans));
        Some(())
    }
}

impl Provider for TreeSitter {
    fn window(&self, editor: &mut Editor, _: WindowId, buffer: BufferId, lines: Range<usize>) -> bool {
        Self::prepare(editor, buffer, lines).is_some()
    }

    fn line(
        &self,
        editor: &mut Editor,
        window: WindowId,
        buffer: BufferId,
        line: usize,
        columns: Range<usize>,
        out: &mut Vec<Span>,
    ) {
        let Some(length) = editor.buffers.get(buffer).and_then(|buffer| Some(buffer.text().get_line(line)?.len()))
        else {
            return;
        };
        if length > LONG_LINE {
            let [start, end] = [columns.start, columns.end].map(|column| Position::new(line, column.min(length)));
            return out.extend(spans_by_line(editor, buffer, start, end).into_iter().flatten());
        }
        let height = editor.get_window(window).map_or(1, |window| window.height);
        if let Some(state) = highlights(editor, buffer).filter(|state| !state.lines.contains_key(&line)) {
            let end = state.shown.end.clamp(line + 1, line + 1 + height);
            Self::fill(editor, buffer, line..end);
        }
        out.extend(highlights(editor, buffer).and_then(|state| state.lines.get(&line)).into_iter().flatten().cloned());
    }

    fn hides_line(&self, editor: &Editor, buffer: BufferId, line: usize) -> bool {
        let is_hidden = || {
            let buffer = editor.buffers.get(buffer)?;
            let state = buffer.states.get::<Highlights>()?;
            let usual = || editor.states.get::<Shared>()?.languages.get(&Target::Named(state.name.clone()))?.as_ref();
            let language = state.own.as_ref().or_else(usual)?;
            let trees = buffer.states.get::<Trees>()?;
            let query = language
                .highlights
                .as_ref()?
                .poll(trees.wake.as_ref()?)?
                .ok()
                .filter(|query| query.sets("conceal_lines"))?;
            let tree = trees.roots.iter().find(|root| *root.grammar() == language.grammar)?.tree()?;
            let (text, mut is_hidden) = (buffer.text(), false);
            let start = text.byte_of(Position::line_start(line));
            query.matches(tree, start..start + text.get_line(line)?.len() + 1, text, &mut NoHost, |found| {
                is_hidden |= found.captures.iter().any(|(capture, node)| {
                    let is_set = [None, Some(*capture)]
                        .iter()
                        .any(|owner| found.metadata.get(*owner, "conceal_lines").is_some());
                    is_set && (node.start_position().row..=node.end_position().row).contains(&line)
                });
            });
            Some(is_hidden)
        };
        is_hidden().unwrap_or(false)
    }
}

#[cfg(test)]
mod tests {
    use nerve_syntax::tree_sitter::Point;

    use super::*;

    fn after(replaced: Range<usize>, new_end: usize) -> Vec<Range<usize>> {
        let mut spans =
            [0..3, 4..8, 10..usize::MAX].map(|columns| Span::new(columns, GroupId::NONE, PRIORITY)).to_vec();
        let [start_position, old_end_position, new_end_position] =
            [replaced.start, replaced.end, new_end].map(|column| Point::new(0, column));
        let (start_byte, old_end_byte, new_end_byte) = (replaced.start, replaced.end, new_end);
        let edit =
            InputEdit { start_byte, old_end_byte, new_end_byte, start_position, old_end_position, new_end_position };
        move_spans(&mut spans, &edit);
        spans.iter().map(|span| span.start..span.end).collect()
    }

    #[test]
    fn highlights_stay_on_their_text_until_the_new_tree_comes() {
        assert_eq!(after(3..3, 5), [0..5, 6..10, 12..usize::MAX]);
        assert_eq!(after(4..4, 5), [0..3, 5..9, 11..usize::MAX]);
        assert_eq!(after(2..6, 2), [0..2, 2..4, 6..usize::MAX]);
        assert_eq!(after(4..9, 4), [0..3, 5..usize::MAX]);
    }
}
