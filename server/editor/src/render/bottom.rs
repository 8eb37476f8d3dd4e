//! The bottom of the screen: messages, the command line, 'showmode', 'showcmd' and the ruler.

use std::collections::VecDeque;
use std::ops::Range;

use bstr::BString;
use nerve_protocol::ui::{Cell, Glyph, Grid};
use nerve_text::character;

use super::{Bar, Prompting, bars, cells};
use crate::highlight::{Chunk, GroupId, builtin};
use crate::input::notation;
use crate::message::Area;
use crate::mode::{self, Mode, Shape, Typing};
use crate::ui::{self, Extension};
use crate::{Editor, opt, view, window};

/// The cells that 'showcmd' has.
const KEYS_WIDTH: usize = 10;

/// A line that is being edited.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CommandLine {
    /// `:`, `/`, `?` or `=`.
    pub first: Option<char>,
    pub prompt: Vec<Chunk>,
    pub text: BString,
    /// In bytes.
    pub cursor: usize,
    /// Shown at the cursor while a key is awaited, such as `"` after CTRL-R.
    pub special: Option<char>,
    pub overwrites: bool,
    /// Of bytes of the text.
    pub highlights: Vec<(Range<usize>, GroupId)>,
    /// 1, or more for a line that is asked for while another is being edited.
    pub level: usize,
    /// The earlier lines of a block that is being typed, and the indent of this one.
    pub block: Vec<BString>,
    pub indent: usize,
}

impl CommandLine {
    fn group_at(&self, byte: usize) -> GroupId {
        self.highlights.iter().find(|(bytes, _)| bytes.contains(&byte)).map_or(GroupId::NONE, |(_, group)| *group)
    }

    /// The text with its highlights.
    pub fn chunks(&self) -> Vec<Chunk> {
        let mut chunks = vec![Chunk::new("", self.group_at(0))];
        for (at, cluster) in character::iter(&self.text) {
            match chunks.last_mut().filter(|last| last.groups.top() == self.group_at(at)) {
                Some(last) => last.text.extend(cluster),
                None => chunks.push(Chunk::new(cluster, self.group_at(at))),
            }
        }
        chunks
    }
}

/// The rows of a command line, and the row and column of its cursor.
pub fn command_line_rows(editor: &Editor, line: &CommandLine) -> (Vec<Vec<Cell>>, (usize, usize)) {
    let (width, palette) = (window::screen_size(editor).0, editor.highlights.palette(0));
    let mut rows = VecDeque::new();
    let first = line.first.map(String::from).unwrap_or_default();
    let block: String = line.block.iter().map(|earlier| format!("{first}{earlier}\n")).collect();
    cells::wrap_chunks(editor, &mut rows, &[Chunk::plain(format!("{block}{first}{:1$}", "", line.indent))], width);
    cells::wrap_chunks(editor, &mut rows, &line.prompt, width);
    let (mut made, mut cursor) = (rows.pop_back().unwrap_or_default(), None);
    for (at, cluster) in character::iter(&line.text).chain([(line.text.len(), &b""[..])]) {
        if cluster.len() > 1 && character::width(cluster) == 2 && made.len() % width == width - 1 {
            made.push(Cell::new(Glyph::ascii(b'>'), palette.style(builtin::NON_TEXT)));
        }
        if at >= line.cursor && cursor.is_none() {
            cursor = Some(made.len());
            made.extend(line.special.map(|special| Cell::new(special.into(), 0)));
        }
        if !cluster.is_empty() {
            cells::push_character(&mut made, cluster, palette.style(line.group_at(at)), || {
                palette.style(builtin::SPECIAL_KEY)
            });
        }
    }
    let cursor = cursor.unwrap_or(made.len());
    let cursor = (rows.len() + cursor / width, cursor % width);
    rows.extend(made.chunks(width).map(<[Cell]>::to_vec));
    rows.resize(rows.len().max(cursor.0 + 1), Vec::new());
    (rows.into(), cursor)
}

/// Whether the ruler goes in the last row, for want of a status line.
pub fn has_ruler_in_last_row(editor: &Editor) -> bool {
    let has_status = window::has_global_status_line(editor) || editor.window().has_row_below;
    editor.option(opt::RULER) && !has_status
}

/// What 'showmode' shows, with the register that is being recorded.
fn mode_text(editor: &Editor) -> Vec<Chunk> {
    let resume = editor.states.get::<mode::Details>().and_then(|details| details.resume);
    let completion = editor.states.get::<Prompting>().and_then(|prompting| prompting.mode_text.as_ref());
    let typing = match (editor.mode, resume) {
        (Mode::Typing(Typing::Insert), _) if editor.option(opt::PASTE) => "INSERT (paste)",
        (Mode::Typing(Typing::Insert), _) => "INSERT",
        (Mode::Typing(Typing::Replace), _) => "REPLACE",
        (Mode::Typing(Typing::VirtualReplace), _) => "VREPLACE",
        (Mode::Terminal, _) => "TERMINAL",
        (_, Some(Typing::Insert)) => "(insert)",
        (_, Some(Typing::Replace)) => "(replace)",
        (_, Some(Typing::VirtualReplace)) => "(vreplace)",
        _ => "",
    };
    let selecting = editor.visual.map(|visual| {
        let shape = ["", " LINE", " BLOCK"][visual.shape as usize];
        format!("{}{shape}", if visual.is_select { "SELECT" } else { "VISUAL" })
    });
    let names: Vec<_> =
        [typing, selecting.as_deref().unwrap_or("")].into_iter().filter(|name| !name.is_empty()).collect();
    let mut chunks = match completion.filter(|_| !editor.option(opt::SHORTMESS).contains('c')) {
        _ if !editor.option(opt::SHOWMODE) => Vec::new(),
        Some((text, None)) => vec![Chunk::new(format!("-- {}", text.trim_start()), builtin::MODE_MSG)],
        Some((text, Some(detail))) => {
            vec![Chunk::new(format!("-- {} ", text.trim_start()), builtin::MODE_MSG), detail.clone()]
        }
        None if names.is_empty() => Vec::new(),
        None => vec![Chunk::new(format!("-- {} --", names.join(" ")), builtin::MODE_MSG)],
    };
    let recording = editor.input.recording.as_ref().filter(|_| !editor.option(opt::SHORTMESS).contains('q'));
    chunks.extend(recording.map(|(register, _)| Chunk::new(format!("recording @{register}"), builtin::MODE_MSG)));
    chunks
}

/// What 'showcmd' shows: the keys of an unfinished command, or the size of the selection.
pub(super) fn pending_keys(editor: &Editor) -> String {
    let (cursor, window) = (editor.cursor(), editor.window_id());
    match editor.visual.filter(|_| editor.input.shown.is_empty()) {
        _ if !editor.option(opt::SHOWCMD) => String::new(),
        Some(visual) if visual.shape == Shape::Block => {
            let [(first, last), (other_first, other_last)] =
                [cursor, visual.anchor].map(|position| view::cells(editor, window, position));
            format!(
                "{}x{}",
                cursor.line.abs_diff(visual.anchor.line) + 1,
                last.max(other_last).0 - first.min(other_first).0 + 1
            )
        }
        Some(visual) if visual.shape == Shape::Lines || visual.anchor.line != cursor.line => {
            (cursor.line.abs_diff(visual.anchor.line) + 1).to_string()
        }
        Some(visual) => {
            let (line, first, last) = (
                editor.cursor_line(),
                cursor.column.min(visual.anchor.column),
                cursor.column.max(visual.anchor.column),
            );
            let text = line.get(first..character::next(line, last.min(line.len()))).unwrap_or_default();
            let (count, end) = (character::count(text), usize::from(last >= line.len()));
            if count == text.len() {
                (count + end).to_string()
            } else {
                format!("{}-{}", count + end, text.len() + end)
            }
        }
        None => {
            let spell = |key: &crate::input::Key| match key.as_char() {
                Some(' ') => "<20>".into(),
                Some(typed) => character::spelling(typed.to_string().as_bytes()).unwrap_or(typed.into()),
                None => notation::describe(&[*key], notation::Style::Plain),
            };
            let keys: Vec<char> =
                editor.input.shown.iter().flat_map(|key| spell(key).chars().collect::<Vec<_>>()).collect();
            keys[keys.len().saturating_sub(KEYS_WIDTH)..].iter().collect()
        }
    }
}

/// 'showmode', 'showcmd' and the ruler, for a UI that draws them itself.
pub fn indicators(editor: &Editor) -> [Vec<Chunk>; 3] {
    let ruler: String = bars::cells_of(editor, Bar::Ruler).iter().map(|cell| cell.glyph.as_str()).collect();
    [mode_text(editor), vec![Chunk::plain(pending_keys(editor))], vec![Chunk::plain(ruler)]]
}

/// The text of 'showmode' when the message area was last settled.
#[derive(Default)]
struct ShownMode(Vec<Chunk>);

/// Keeps above a command line only the messages that belong with it.
pub(super) fn make_room_for_command_line(editor: &mut Editor) {
    let is_question = editor.state::<Prompting>().command_line.as_ref().is_some_and(|line| line.first.is_none());
    let area = editor.state::<Area>();
    let has_text = area.rows.iter().any(|row| !row.is_empty());
    if area.is_held || (area.is_fresh && has_text && (is_question || area.rows.len() > 1)) {
        (area.is_held, area.is_fresh) = (true, false);
    } else {
        area.clear();
    }
}

/// Notes that the user can now see the messages, and drops those that cannot stay or that a new mode replaces.
pub(super) fn settle(editor: &mut Editor) {
    let (mode, height) = (mode_text(editor), editor.size_option(opt::CMDHEIGHT));
    let is_new_mode = editor.state::<ShownMode>().0 != mode;
    let area = editor.state::<Area>();
    let is_replaced =
        is_new_mode && area.rows.len() >= height && !(area.is_fresh && (area.has_error || mode.is_empty()));
    let is_in_the_way = area.rows.len() > height.max(1) || (height == 0 && !area.is_fresh);
    if is_replaced || area.is_held || (is_in_the_way && !area.lingers) {
        area.clear();
    }
    area.is_fresh = false;
    editor.state::<ShownMode>().0 = mode;
}

/// What the message area took.
pub(super) struct Painted {
    /// Its first row.
    pub top: usize,
    /// Whether it covers windows.
    pub is_scrolled: bool,
    /// The cursor's place, if it is in there.
    pub cursor: Option<(usize, usize)>,
}

pub(super) fn paint(editor: &Editor, screen: &mut Grid) -> Painted {
    let (width, height, reserved) = (screen.width(), screen.height(), editor.size_option(opt::CMDHEIGHT));
    let palette = editor.highlights.palette(editor.highlights.active_namespace());
    let line = editor.states.get::<Prompting>().and_then(|prompting| prompting.command_line.as_ref());
    let line =
        line.filter(|_| !ui::is_external(editor, Extension::CommandLine)).map(|line| command_line_rows(editor, line));
    let none = Area::default();
    let area = editor.states.get::<Area>().unwrap_or(&none);
    let read = if line.is_some() && !area.is_held && !area.is_fresh {
        0
    } else {
        area.rows.len() - area.unread.min(area.rows.len())
    };
    let mut rows: Vec<&[Cell]> = area.rows.range(read.saturating_sub(height)..read).map(Vec::as_slice).collect();
    let mut cursor = None;
    if !area.question.is_empty() {
        cursor = Some((rows.len() + area.question.len() / width, area.question.len() % width));
        rows.extend(area.question.chunks(width));
    } else if let Some((own, (row, column))) = &line {
        cursor = Some((rows.len() + row, *column));
        rows.extend(own.iter().map(Vec::as_slice));
    }
    rows.resize(rows.len().max(cursor.map_or(0, |(row, _)| row + 1)), &[]);
    let excess = rows.len().saturating_sub(height).min(cursor.map_or(usize::MAX, |(row, _)| row));
    let top = height.saturating_sub(reserved.max(rows.len() - excess));
    let is_scrolled = rows.len() > reserved.max(1);
    if let Some(row) = top.checked_sub(1).filter(|_| is_scrolled) {
        let glyph = view::settings_of(editor, editor.window()).fill.message_separator;
        screen.row_mut(row).fill(Cell::new(glyph, palette.style(builtin::MSG_SEPARATOR)));
    }
    for row in top..height {
        screen.row_mut(row).fill(Cell::blank(0));
        screen.write(row, 0, rows.get(excess + row - top).copied().unwrap_or_default());
    }
    if cursor.is_none() && !is_scrolled && reserved > 0 && !ui::is_external(editor, Extension::Messages) {
        let last = screen.row_mut(height - 1);
        let ruler = bars::cells_of(editor, Bar::Ruler);
        let end = width.saturating_sub(ruler.len() + 1);
        let has_room = rows.len() < reserved || rows.last().is_some_and(|row| row.is_empty());
        let mode = if has_room { cells::of_chunks(palette, &mode_text(editor), 0, width) } else { Vec::new() };
        cells::overlay(last, 0, &mode);
        // The messages of completion are long, and take the ruler's place.
        if editor.states.get::<Prompting>().is_none_or(|prompting| prompting.mode_text.is_none()) || !has_room {
            cells::overlay(last, end, ruler);
        }
        if &*editor.option(opt::SHOWCMDLOC) == "last" {
            let mut keys = cells::of_text(pending_keys(editor), 0);
            keys.resize(if keys.is_empty() { 0 } else { keys.len().max(KEYS_WIDTH) }, Cell::blank(0));
            cells::overlay(last, end.saturating_sub(KEYS_WIDTH), &keys);
        }
    }
    (top..height).for_each(|row| cells::underlay(palette, screen.row_mut(row), palette.style(builtin::MSG_AREA)));
    Painted { top, is_scrolled, cursor: cursor.map(|(row, column)| ((top + row - excess).min(height - 1), column)) }
}
