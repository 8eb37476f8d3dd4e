//! Decoration providers: subsystems and plugins that decorate only the lines that are being drawn.

use std::ops::Range;
use std::rc::Rc;

use nerve_protocol::ui::Glyph;

use crate::extmark::Mark;
use crate::highlight::GroupId;
use crate::{BufferId, Editor, WindowId};

/// A highlight of some bytes of one line. Of two with equal priority, the later lies on top.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Span {
    pub start: usize,
    /// `usize::MAX` goes through the line's end.
    pub end: usize,
    pub group: GroupId,
    pub priority: u16,
    /// What shows in place of the text where that is concealed; [`Glyph::CONTINUATION`] for nothing.
    pub conceal: Option<Glyph>,
}

impl Span {
    pub fn new(columns: Range<usize>, group: GroupId, priority: u16) -> Self {
        Self { start: columns.start, end: columns.end, group, priority, conceal: None }
    }
}

/// Asked while a window is drawn, with text locked. A window is drawn only when something in it has changed; see
/// [`super::invalidate_buffer`].
pub trait Provider {
    /// Before any window of a frame. Returning false leaves the provider out of that frame.
    fn start(&self, _editor: &mut Editor) -> bool {
        true
    }

    /// Before the lines of a window. Returning false leaves the provider out of them.
    fn window(&self, editor: &mut Editor, window: WindowId, buffer: BufferId, lines: Range<usize>) -> bool;

    /// For each line that shows, from the top. `columns` are the bytes of it that show.
    fn line(
        &self,
        editor: &mut Editor,
        window: WindowId,
        buffer: BufferId,
        line: usize,
        columns: Range<usize>,
        out: &mut Vec<Span>,
    );

    /// Whether the line is concealed whole. Asked only where 'conceallevel' is at least 2, also outside drawing.
    fn hides_line(&self, _editor: &Editor, _buffer: BufferId, _line: usize) -> bool {
        false
    }

    fn end(&self, _editor: &mut Editor) {}

    /// Whether it runs a script, which may do more than draw.
    fn is_scripted(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(super) struct Providers {
    all: Vec<(u32, Rc<dyn Provider>)>,
    /// Those that take part in this frame.
    pub started: Vec<Rc<dyn Provider>>,
    /// While a window is being prepared: its buffer, and the marks that last for this drawing alone.
    pub ephemeral: Option<(BufferId, Vec<Mark>)>,
}

/// Sets or removes the provider of a namespace.
pub fn set_provider(editor: &mut Editor, namespace: u32, provider: Option<Rc<dyn Provider>>) {
    let all = &mut editor.state::<Providers>().all;
    all.retain(|(other, _)| *other != namespace);
    all.extend(provider.map(|provider| (namespace, provider)));
    super::invalidate(editor);
}

pub fn has_providers(editor: &Editor) -> bool {
    editor.states.get::<Providers>().is_some_and(|providers| !providers.all.is_empty())
}

pub(super) fn has_scripted(editor: &Editor) -> bool {
    editor.states.get::<Providers>().is_some_and(|it| it.all.iter().any(|(_, provider)| provider.is_scripted()))
}

pub fn provider_hides(editor: &Editor, buffer: BufferId, line: usize) -> bool {
    editor
        .states
        .get::<Providers>()
        .is_some_and(|it| it.all.iter().any(|(_, provider)| provider.hides_line(editor, buffer, line)))
}

/// Adds a mark to the window that is being drawn. Returns false unless that is happening, with this buffer.
pub fn add_ephemeral(editor: &mut Editor, buffer: BufferId, mark: Mark) -> bool {
    editor
        .state::<Providers>()
        .ephemeral
        .as_mut()
        .filter(|(drawn, _)| *drawn == buffer)
        .map(|(_, marks)| marks.push(mark))
        .is_some()
}

pub(super) fn start_frame(editor: &mut Editor) {
    let mut started: Vec<_> = editor.state::<Providers>().all.iter().map(|(_, provider)| provider.clone()).collect();
    editor.with_text_locked(|editor| started.retain(|provider| provider.start(editor)));
    editor.state::<Providers>().started = started;
}

pub(super) fn end_frame(editor: &mut Editor) {
    for provider in std::mem::take(&mut editor.state::<Providers>().started) {
        editor.with_text_locked(|editor| provider.end(editor));
    }
    editor.highlights.drawing = None;
}
