//! Sets of diagnostics, and their signs, underlines and virtual lines, which are extmarks.

mod virtual_lines;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nerve_editor::extmark::{self, Lines, Mark, Placement, Sign, VirtualLines};
use nerve_editor::highlight::{self, GroupId, Groups};
use nerve_editor::{BufferId, Editor, Position, Result, Rope};
use nerve_lsp::Encoding;
use nerve_lsp::diagnostic::{DiagnosticReport, LspDiagnostic};
use serde_json::Value;

const SEVERITY_NAMES: [&str; 4] = ["Error", "Warn", "Info", "Hint"];

#[derive(Clone, Copy, Debug)]
pub struct Diagnostic {
    pub start: Position,
    pub end: Position,
    /// From 1 (error) to 4 (hint).
    pub severity: u8,
    pub is_unnecessary: bool,
    pub is_deprecated: bool,
    /// Where its words are in the set's [`Words`].
    pub index: usize,
}

/// Where virtual lines show a diagnostic's code.
#[derive(Clone, Copy)]
pub enum CodePlace {
    Nowhere,
    Before,
    After,
}

/// The messages of a set. Those of a server stay in its report.
#[derive(Clone)]
pub enum Words {
    Server(Arc<DiagnosticReport>),
    /// Message and code.
    Script(Rc<[(String, Option<String>)]>),
}

#[derive(Clone)]
pub struct DiagnosticSet {
    pub items: Rc<[Diagnostic]>,
    pub words: Words,
}

pub struct SignStyle {
    pub text: String,
    pub number_group: Option<String>,
    pub line_group: Option<String>,
    pub priority: u16,
}

impl Diagnostic {
    fn rank(&self) -> usize {
        usize::from(self.severity.clamp(1, 4) - 1)
    }

    pub fn spans(&self, line: usize) -> bool {
        (self.start.line..=self.end.line).contains(&line)
    }
}

impl Words {
    fn message(&self, index: usize, place: CodePlace) -> String {
        let (message, code) = match self {
            Self::Script(words) => (&words[index].0, words[index].1.clone()),
            Self::Server(report) => match &report.items[index].0 {
                LspDiagnostic { message, code: Value::String(code), .. } => (message, Some(code.clone())),
                LspDiagnostic { message, code, .. } => (message, code.as_number().map(ToString::to_string)),
            },
        };
        match (code, place) {
            (Some(code), CodePlace::Before) => format!("{code}: {message}"),
            (Some(code), CodePlace::After) => format!("{message} [{code}]"),
            _ => message.clone(),
        }
    }
}

fn severity_groups(editor: &mut Editor, prefix: &str) -> [GroupId; 4] {
    SEVERITY_NAMES.map(|name| highlight::group(editor, &format!("{prefix}{name}")))
}

impl DiagnosticSet {
    /// Without the file's text, columns stay as the server counts them.
    pub fn from_report(report: Arc<DiagnosticReport>, text: Option<&Rope>, encoding: Encoding) -> Self {
        let locate = |at: nerve_lsp::LspPosition| match text {
            Some(text) if at.line as usize >= text.line_count() => Position::line_start(at.line as usize),
            Some(text) => encoding.to_position(text, at),
            None => Position::new(at.line as usize, at.character as usize),
        };
        let convert = |(index, (item, _)): (usize, &(LspDiagnostic, _))| Diagnostic {
            start: locate(item.range.start),
            end: locate(item.range.end),
            severity: item.severity_number(),
            is_unnecessary: item.tags.contains(&1),
            is_deprecated: item.tags.contains(&2),
            index,
        };
        Self { items: report.items.iter().enumerate().map(convert).collect(), words: Words::Server(report) }
    }

    pub fn filtered(&self, keep: impl Fn(&Diagnostic) -> bool) -> Self {
        Self { items: self.items.iter().copied().filter(keep).collect(), words: self.words.clone() }
    }

    /// Those that start in `line`, or if there are none, those that pass through it.
    pub fn at_line(&self, line: usize) -> Self {
        let any_starts = self.items.iter().any(|item| item.start.line == line);
        self.filtered(|item| if any_starts { item.start.line == line } else { item.spans(line) })
    }

    pub fn place_signs(
        &self,
        editor: &mut Editor,
        buffer: BufferId,
        namespace: u32,
        styles: [SignStyle; 4],
    ) -> Result<()> {
        let (last_line, groups) =
            (editor.get_buffer(buffer)?.text().last_line(), severity_groups(editor, "DiagnosticSign"));
        let marks: Vec<Mark> = (styles.iter().zip(groups))
            .map(|(style, group)| {
                let mut named = |name: &Option<String>| {
                    name.as_ref().map(|name| highlight::group(editor, name)).unwrap_or_default()
                };
                let mut mark = Mark::at(Position::default());
                mark.decoration.priority = style.priority;
                mark.decoration.extras_mut().sign = Sign {
                    text: style.text.clone(),
                    group,
                    number_group: named(&style.number_group),
                    line_group: named(&style.line_group),
                    ..Sign::default()
                };
                mark
            })
            .collect();
        for item in self.items.iter() {
            let start = Position::line_start(item.start.line.min(last_line));
            extmark::set(editor, buffer, namespace, None, Mark { start, ..marks[item.rank()].clone() });
        }
        Ok(())
    }

    pub fn place_underlines(
        &self,
        editor: &mut Editor,
        buffer: BufferId,
        namespace: u32,
        priorities: [u16; 4],
    ) -> Result<()> {
        let (text, groups) =
            (editor.get_buffer(buffer)?.text().clone(), severity_groups(editor, "DiagnosticUnderline"));
        let [unnecessary, deprecated] =
            ["DiagnosticUnnecessary", "DiagnosticDeprecated"].map(|name| highlight::group(editor, name));
        let clamp = |at: Position| text.clamp(Position::new(at.line.min(text.last_line()), at.column));
        for item in self.items.iter() {
            let (start, mut end) = (clamp(item.start), clamp(item.end));
            if end <= start {
                end = start.with_column(nerve_text::character::next(text.line(start.line), start.column));
            }
            let mut mark = Mark { end: Some(end), ..Mark::at(start) };
            mark.decoration.priority = priorities[item.rank()];
            mark.decoration.groups = Groups::from(match item {
                Diagnostic { is_deprecated: true, .. } => deprecated,
                Diagnostic { is_unnecessary: true, .. } => unnecessary,
                _ => groups[item.rank()],
            });
            extmark::set(editor, buffer, namespace, None, mark);
        }
        Ok(())
    }

    /// Puts one mark on each line that has diagnostics. Its rows are laid out only when a window needs them.
    pub fn place_lines(
        &self,
        editor: &mut Editor,
        buffer: BufferId,
        namespace: u32,
        codes: CodePlace,
        priorities: [u16; 4],
    ) -> Result<()> {
        let (last_line, groups) =
            (editor.get_buffer(buffer)?.text().last_line(), severity_groups(editor, "DiagnosticVirtualLines"));
        let line_of = |item: &Diagnostic| item.start.line.min(last_line);
        let mut items = self.items.to_vec();
        items.sort_by_key(|item| (line_of(item), item.start.column, priorities[item.rank()]));
        let (shared, mut first) = (Rc::new((items, self.words.clone(), groups)), 0);
        for run in shared.0.chunk_by(|a, b| line_of(a) == line_of(b)) {
            let (shared, range) = (shared.clone(), first..first + run.len());
            first = range.end;
            let lay_out = move |editor: &Editor, buffer: BufferId, line: usize, shown: Range<usize>| {
                let (items, words, groups) = &*shared;
                let label = |item: &Diagnostic| virtual_lines::Label {
                    column: drawn_column(editor, buffer, Position::new(line, item.start.column))
                        .unwrap_or_default()
                        .saturating_sub(shown.start),
                    message: words.message(item.index, codes),
                    group: groups[item.rank()],
                };
                virtual_lines::lay_out(&items[range.clone()].iter().map(label).collect::<Vec<_>>(), shown.len())
            };
            let mut mark = Mark::at(Position::line_start(line_of(&run[0])));
            mark.decoration.extras_mut().virtual_lines =
                Some(VirtualLines { source: Lines::Lazy(Rc::new(lay_out)), ..VirtualLines::default() });
            extmark::set(editor, buffer, namespace, None, mark);
        }
        Ok(())
    }
}

/// The cell in which a character is drawn, after any inlay hints before it.
fn drawn_column(editor: &Editor, buffer: BufferId, at: Position) -> Option<usize> {
    let found = editor.buffers.get(buffer)?;
    let text = found.text().get_line(at.line)?;
    let mut column = nerve_text::character::display_column(text, at.column.min(text.len()), found.tabstop()).0;
    extmark::of(editor, buffer)?.starting_in(Position::line_start(at.line), at, false, |_, entry| {
        let inline = entry.decoration.virtual_text().filter(|text| text.placement == Placement::Inline);
        column += inline.map_or(0, |text| highlight::width_of(&text.chunks));
        true
    });
    Some(column)
}
