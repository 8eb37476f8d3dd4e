//! `.`: the last change, kept as the keys that made it.

use super::{Region, Request, cursor, dispatch, visual};
use crate::{DisplayColumn, Editor, Error, Result, input::Key, keys, mode::Shape};

/// The size of a selection, for selecting as much elsewhere.
#[derive(Clone, Copy)]
pub struct Extent {
    pub shape: Shape,
    pub lines: usize,
    /// The width of a block or of text within a line; else the cell at which the text ends. None is the line's end.
    pub cells: Option<usize>,
}

impl Extent {
    /// That of the selection, which `region` is.
    pub(super) fn of(editor: &Editor, region: &Region) -> Self {
        let ends = editor.visual.map_or(region.end, |visual| visual.anchor.max(editor.cursor()));
        let ends = if region.is_inclusive { region.last(editor.text()) } else { ends.min(region.end) };
        let cells = match (region.shape, cursor::cells(editor, ends).1.0) {
            _ if editor.window().wanted_column == Some(DisplayColumn::END) => None,
            (Shape::Block, _) => Some(region.width()),
            (_, last) if ends.line == region.start.line => {
                Some((last + 1).saturating_sub(cursor::cells(editor, region.start).0.0))
            }
            (_, last) => Some(last),
        };
        Self { shape: region.shape, lines: ends.line - region.start.line + 1, cells }
    }

    /// Selects this much, `times` over, from the cursor.
    pub(super) fn select(self, editor: &mut Editor, times: usize) {
        let first_cell = cursor::cells(editor, editor.cursor()).0.0;
        let is_within_line = self.shape == Shape::Block || self.lines == 1;
        let lines = if self.shape == Shape::Characters && self.lines == 1 { 1 } else { self.lines * times };
        let line = (editor.cursor().line + lines - 1).min(editor.text().last_line());
        visual::start(editor, self.shape, false);
        let is_exclusive = usize::from(&*editor.option(crate::opt::SELECTION) == "exclusive");
        let wanted = match self.cells {
            None => DisplayColumn::END,
            Some(_) if self.shape == Shape::Lines => DisplayColumn(first_cell),
            Some(width) if is_within_line => {
                DisplayColumn((first_cell + width * times + is_exclusive).saturating_sub(1))
            }
            Some(last) => DisplayColumn(last + is_exclusive),
        };
        cursor::to_column(editor, line, wanted);
    }
}

#[derive(Clone, Default)]
pub struct Repeat {
    pub register: Option<char>,
    pub count: Option<usize>,
    pub keys: Vec<Key>,
    pub extent: Option<Extent>,
}

/// Makes the running command the one that `.` repeats.
pub(crate) fn remember(editor: &mut Editor, request: Request, extent: Option<Extent>) {
    let keys = editor.state::<dispatch::Progress>().keys.clone();
    set(editor, Repeat { register: request.register, count: request.count, keys, extent });
}

pub(crate) fn set(editor: &mut Editor, repeat: Repeat) {
    if !editor.input.preserves_repeat() {
        editor.state::<Earlier>().0 = Some(std::mem::replace(editor.state(), repeat));
        editor.state::<Function>().has_own_change = true;
    }
}

/// The change before the last one. After CTRL-O, `.` repeats that rather than the typing that is going on.
#[derive(Default)]
struct Earlier(Option<Repeat>);

/// The running 'operatorfunc'.
#[derive(Default)]
struct Function {
    /// Whether the last change is one of the commands that it ran.
    has_own_change: bool,
    is_cancelled: bool,
}

/// Takes back the last change as what `.` repeats: a command that the running 'operatorfunc' ran, or else its operator.
pub fn cancel(editor: &mut Editor) {
    let function = editor.state::<Function>();
    function.is_cancelled |= !std::mem::take(&mut function.has_own_change);
}

/// Runs an 'operatorfunc', whose own commands are not what `.` repeats.
pub(super) fn kept_over<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    let (running, earlier) = (editor.state::<Repeat>().clone(), editor.state::<Earlier>().0.clone());
    let outer = std::mem::take(editor.state::<Function>());
    let result = work(editor);
    let is_cancelled = std::mem::replace(editor.state::<Function>(), outer).is_cancelled;
    set(editor, earlier.filter(|_| is_cancelled).unwrap_or(running));
    result
}

pub(crate) fn forget_earlier(editor: &mut Editor) {
    editor.state::<Earlier>().0 = None;
}

/// Adds keys, such as typed text, to what `.` repeats.
pub(crate) fn extend(editor: &mut Editor, keys: &[Key]) {
    if !editor.input.preserves_repeat() {
        editor.state::<Repeat>().keys.extend(keys);
    }
}

/// The extent that `.` is repeating, which the repeated command keeps.
#[derive(Default)]
pub(super) struct Replaying(pub Option<Extent>);

keys! { "." => Normal(again); }

fn again(editor: &mut Editor, request: Request) -> Result<()> {
    let earlier = editor.state::<Earlier>().0.clone().filter(|_| crate::insert::is_suspended(editor));
    let repeat = earlier.unwrap_or_else(|| editor.state::<Repeat>().clone());
    if repeat.keys.is_empty() {
        return Err(Error::Failed);
    }
    // Repeating `"1p` puts `"2`, and so on.
    let register = repeat.register.map(|name| if ('1'..'9').contains(&name) { (name as u8 + 1) as char } else { name });
    let count = if repeat.extent.is_some() { repeat.count } else { request.count.or(repeat.count) };
    if let Some(extent) = repeat.extent {
        extent.select(editor, 1);
        editor.state::<Replaying>().0 = Some(extent);
    }
    dispatch::substitute_keys(
        editor,
        Request { register: register.or(request.register), count, ..request },
        &repeat.keys,
    );
    Ok(())
}
