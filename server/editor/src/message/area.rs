//! The rows at the bottom of the screen, and which messages they hold.
//!
//! The messages of one command add up until the user has had a chance to see them, and the next one after that starts
//! afresh. The editor's own remarks give way to a later message at once, and so does one line from a callback.

use std::collections::VecDeque;

use nerve_protocol::ui::Cell;
use nerve_text::character;

use super::Kind;
use crate::highlight::Chunk;
use crate::render::{self, CommandLine};
use crate::{Editor, opt, window};

/// The rows that can be scrolled back to.
const MOST_ROWS: usize = 10_000;

#[derive(Default)]
pub struct Area {
    pub rows: VecDeque<Vec<Cell>>,
    /// Whether there are rows that the user has not had a chance to see.
    pub is_fresh: bool,
    /// Whether the next message replaces them.
    gives_way: bool,
    /// Whether the last is one of the editor's own, which are cut to fit and never ask for Enter.
    is_remark: bool,
    /// Whether they are a command line that was entered, below which a listing goes.
    is_command: bool,
    pub has_error: bool,
    /// Whether they stay, with no prompt, above the command line that is being edited.
    pub is_held: bool,
    /// Whether they stay over the windows, with no prompt, until the next key.
    pub lingers: bool,
    /// The rows at the end that the pager has not reached.
    pub unread: usize,
    /// What is asked below them.
    pub question: Vec<Cell>,
    /// The rows at the last hit-enter prompt, for `g<`.
    pub(super) last_page: VecDeque<Vec<Cell>>,
}

/// Whether what runs is a callback, not a command that was typed.
pub struct InCallback(pub bool);

/// A message gives way to the name of Insert mode, also where no frame is drawn in between.
fn follow_insert(editor: &mut Editor, _: &crate::event::Details) {
    let is_shown = editor.option(opt::SHOWMODE) && editor.input.was_typed() && editor.size_option(opt::CMDHEIGHT) == 1;
    if let Some(area) = editor.states.get_mut::<Area>().filter(|area| is_shown && !area.is_fresh) {
        area.clear();
    }
}

crate::hook!(Fired(crate::Event::InsertEnter, follow_insert));

impl Area {
    pub fn clear(&mut self) {
        *self = Self { last_page: std::mem::take(&mut self.last_page), ..Self::default() };
    }
}

/// The cells of the last row that a message can fill without covering 'showcmd' or the ruler.
pub fn echo_space(editor: &Editor) -> usize {
    let ruler = if render::has_ruler_in_last_row(editor) { 18 } else { 0 };
    let shows_keys = editor.option(opt::SHOWCMD) && &*editor.option(opt::SHOWCMDLOC) == "last";
    let keys = if shows_keys { 10 + usize::from(ruler == 0) } else { 0 };
    window::screen_size(editor).0.saturating_sub(ruler + keys + 1).max(1)
}

/// Whether the rows cannot stay on the screen beside the windows.
pub(super) fn overflows(editor: &Editor) -> bool {
    let (Some(area), height) = (editor.states.get::<Area>(), editor.size_option(opt::CMDHEIGHT)) else { return false };
    let is_too_wide =
        || area.rows.back().is_some_and(|row| row.len() > echo_space(editor)) && !area.is_remark && !area.is_command;
    area.rows.len() > height.max((area.is_remark || area.is_command).into())
        || (area.rows.len() == height && is_too_wide())
}

/// `chunks`, or if they are wider than `room` their start and end around `...`.
fn shortened(chunks: &[Chunk], room: usize) -> Option<Vec<Chunk>> {
    let [Chunk { text, groups }] = chunks else { return None };
    if character::text_width(text) <= room || text.contains(&b'\n') {
        return None;
    }
    let (mut width, head_room) = (0, room.saturating_sub(3) / 2);
    let mut fits = |cluster: &[u8], room| {
        width += character::width(cluster);
        width <= room
    };
    let head = character::iter(text).find(|(_, cluster)| !fits(cluster, head_room)).map_or(0, |(at, _)| at);
    let mut tail = text.len();
    while tail > head && fits(character::at(text, character::previous(text, tail)), room.saturating_sub(2)) {
        tail = character::previous(text, tail);
    }
    Some(vec![Chunk::new([&text[..head], b"...", &text[tail..]].concat(), groups.clone())])
}

pub(super) fn add(editor: &mut Editor, kind: Kind, chunks: &[Chunk], starts_line: bool) {
    let (width, height) = (window::screen_size(editor).0, editor.size_option(opt::CMDHEIGHT).max(1));
    let is_remark = matches!(kind, Kind::Plain | Kind::Status | Kind::Warning);
    let may_shorten = kind == Kind::Status || (is_remark && editor.option(opt::SHORTMESS).contains('T'));
    let short = may_shorten.then(|| shortened(chunks, (height - 1) * width + echo_space(editor))).flatten();
    let mut area = std::mem::take(editor.state::<Area>());
    let keeps_command = area.is_command && matches!(kind, Kind::List | Kind::Shell | Kind::Confirm);
    if !area.is_held && !keeps_command && (!area.is_fresh || (area.gives_way && starts_line)) {
        area.clear();
    } else if area.is_command && !keeps_command {
        area.rows.pop_back();
    }
    let is_first = area.rows.is_empty();
    if starts_line || is_first {
        area.rows.push_back(Vec::new());
    }
    render::wrap_chunks(editor, &mut area.rows, short.as_deref().unwrap_or(chunks), width);
    area.rows.drain(..area.rows.len().saturating_sub(MOST_ROWS));
    let is_blank = area.rows.len() == 1 && area.rows[0].is_empty();
    let is_passing = editor.states.get::<InCallback>().is_some_and(|it| it.0)
        && matches!(kind, Kind::Echo | Kind::EchoMessage | Kind::Print);
    area.gives_way = is_blank || ((is_remark || is_passing) && is_first && area.rows.len() <= height);
    area.is_remark = is_remark || is_blank;
    (area.is_fresh, area.is_command, area.is_held) = (true, false, false);
    area.has_error |= kind.is_error();
    editor.states.insert(area);
}

/// Leaves a command line that was entered on show, until a message replaces it.
pub fn keep_command_line(editor: &mut Editor, line: CommandLine) {
    let (rows, _) = render::command_line_rows(editor, &CommandLine { special: None, ..line });
    let is_too_high = rows.len() > editor.size_option(opt::CMDHEIGHT);
    let area = editor.state::<Area>();
    if !area.is_held {
        area.clear();
        area.gives_way = true;
    }
    area.is_command = area.is_held || !is_too_high;
    if area.is_held || !is_too_high {
        area.rows.extend(rows);
    }
}
