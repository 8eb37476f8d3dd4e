//! Status lines, window bars, separators, the tab line and the title.

use std::hash::{BuildHasher, Hash, Hasher};

use bstr::BString;
use nerve_protocol::ui::{Cell, Glyph, Grid};

use super::format::{self, Request};
use super::window::Drawn;
use super::{Screen, cells, items};
use crate::highlight::{Palette, StyleId, builtin};
use crate::view::{self, Geometry};
use crate::window::{self, Window};
use crate::{Editor, WindowId, mode, opt};

/// The cells that the ruler has unless 'rulerformat' says otherwise.
const RULER_WIDTH: usize = 18;

/// What a click on a part of a bar does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Click {
    Nothing,
    Tab(usize),
    /// 999 stands for the current one.
    CloseTab(usize),
    /// Calls a function with a number.
    Call(BString, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bar {
    Status(WindowId),
    Window(WindowId),
    Tabs,
    /// The ruler in the last row.
    Ruler,
    /// A row of 'statuscolumn'.
    Column(WindowId, usize),
}

#[derive(Default)]
struct Line {
    cells: Vec<Cell>,
    clicks: Vec<(usize, Click)>,
}

#[derive(Default)]
struct Bars {
    /// A hash of all that the bars are taken to depend on.
    inputs: u64,
    lines: foldhash::HashMap<Bar, Line>,
    titles: [BString; 2],
}

fn inputs(editor: &Editor, windows: &[WindowId]) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    let epochs = editor.states.get::<Screen>().map(|screen| (screen.epoch, screen.bar_epoch));
    (epochs, editor.options.generation, editor.highlights.version(), editor.window_id(), mode::name(editor))
        .hash(&mut hasher);
    (editor.input.recording.is_some(), editor.windows.tab_ids()).hash(&mut hasher);
    for buffer in editor.buffers.iter() {
        (buffer.id, buffer.changedtick(), buffer.name(), buffer.option(opt::MODIFIED)).hash(&mut hasher);
    }
    for window in windows.iter().filter_map(|&id| editor.windows.get(id)) {
        let marks = crate::extmark::of(editor, window.buffer).map(|marks| marks.version);
        let folds = window.states.get::<crate::fold::Folds>().map(|folds| folds.version);
        (window.id, window.buffer, window.cursor, window.cursor_offset, window.width, window.height, marks, folds)
            .hash(&mut hasher);
        (window.view.top, window.view.filler, window.view.skip).hash(&mut hasher);
    }
    hasher.finish()
}

fn palette_of<'a>(editor: &'a Editor, window: &Window) -> (Palette<'a>, StyleId) {
    let (namespace, background) =
        window.states.get::<Drawn>().map_or((0, 0), |drawn| (drawn.namespace, drawn.background));
    (editor.highlights.palette(namespace), background)
}

/// The filling and the style of a window's status line.
fn status_look(editor: &Editor, window: &Window) -> Cell {
    let (fill, is_current) = (view::settings_of(editor, window).fill, window.id == editor.window_id());
    let groups = match &*editor.buffer_option(window.buffer, opt::BUFTYPE) {
        "terminal" => [builtin::STATUS_LINE_TERM_NC, builtin::STATUS_LINE_TERM],
        _ => [builtin::STATUS_LINE_NC, builtin::STATUS_LINE],
    };
    Cell::new(
        if is_current { fill.status } else { fill.other_status },
        palette_of(editor, window).0.style(groups[usize::from(is_current)]),
    )
}

fn custom(editor: &mut Editor, id: WindowId, source: &str, width: usize, look: Cell) -> Line {
    let namespace =
        editor.windows.get(id).and_then(|window| window.states.get::<Drawn>()).map_or(0, |drawn| drawn.namespace);
    let request =
        Request { window: id, width: Some(width), fill: look.glyph, base: look.style, namespace, gutter: None };
    let mut formatted = format::format(editor, source, &request);
    formatted.fit(width, look.glyph, look.style);
    Line { cells: formatted.cells, clicks: formatted.clicks }
}

/// The cells that the ruler wants.
pub(super) fn ruler_width(editor: &Editor) -> usize {
    let source = editor.option(opt::RULERFORMAT);
    let field = source.strip_prefix('%').and_then(|rest| rest.trim_start_matches('-').split_once('('));
    field
        .and_then(|(digits, _)| digits.parse().ok())
        .filter(|&width: &u16| width > 0)
        .map_or(RULER_WIDTH, |width| usize::from(width) + 1)
}

fn ruler(editor: &mut Editor, id: WindowId, width: usize, look: Cell) -> Vec<Cell> {
    let source = editor.option(opt::RULERFORMAT);
    if !source.is_empty() {
        let body = source
            .split_once('(')
            .filter(|(field, _)| field.trim_start_matches(['%', '-']).bytes().all(|byte| byte.is_ascii_digit()));
        return custom(editor, id, body.map_or(&source, |(_, body)| body), width, look).cells;
    }
    let Some(geometry) = Geometry::of(editor, id) else { return Vec::new() };
    let line = if editor.buffers.get(geometry.window.buffer).is_some_and(|buffer| buffer.is_empty) {
        0
    } else {
        geometry.window.cursor.line + 1
    };
    let (byte, cell) = items::columns(&geometry);
    let mut made = cells::of_text(
        if byte == cell { format!("{line},{byte}") } else { format!("{line},{byte}-{cell}") },
        look.style,
    );
    let place = cells::of_text(items::relative_place(&geometry), look.style);
    if made.len() + place.len() < width {
        made.resize(width - place.len(), look);
        made.extend(place);
    }
    made.resize(width, look);
    made
}

fn default_status(editor: &mut Editor, id: WindowId, width: usize, look: Cell) -> Option<Vec<Cell>> {
    let window = editor.windows.get(id)?;
    let buffer = editor.buffers.get(window.buffer)?;
    let flags = [
        (&*buffer.option(opt::BUFTYPE) == "help", "[Help]"),
        (window.option(opt::PREVIEWWINDOW), "[Preview]"),
        (buffer.is_modified(), "[+]"),
        (buffer.option(opt::READONLY), "[RO]"),
    ];
    let flags: String = flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag)).collect();
    let mut made = cells::of_text(
        format!("{}{}{flags}", items::name(editor, id), if flags.is_empty() { "" } else { " " }),
        look.style,
    );
    let ruler_start =
        width.saturating_sub(if editor.option(opt::RULER) { ruler_width(editor) } else { 0 }).max(width.div_ceil(2));
    if made.len() + 1 >= ruler_start {
        let excess = (made.len() + 2 - ruler_start).min(made.len());
        let excess = excess + usize::from(made.get(excess).is_some_and(Cell::is_continuation));
        made.splice(..excess, [Cell::new(Glyph::ascii(b'<'), look.style)]);
    }
    made.resize(ruler_start, look);
    if editor.option(opt::RULER) {
        made.extend(ruler(editor, id, width - ruler_start, look));
    }
    Some(made)
}

fn status(editor: &mut Editor, id: WindowId, width: usize) -> Option<Line> {
    let (source, look) = (editor.window_option(id, opt::STATUSLINE), status_look(editor, editor.windows.get(id)?));
    Some(if source.is_empty() {
        Line { cells: default_status(editor, id, width, look)?, clicks: Vec::new() }
    } else {
        custom(editor, id, &source, width, look)
    })
}

/// A path with each folder cut to its first letter.
fn shortened(name: &str) -> String {
    let (folders, file) = name.rsplit_once('/').map_or((None, name), |(folders, file)| (Some(folders), file));
    let short = |folder: &str| {
        folder.chars().take(1 + usize::from(folder.starts_with(['.', '~']))).chain(['/']).collect::<String>()
    };
    folders.into_iter().flat_map(|folders| folders.split('/')).map(short).chain([file.into()]).collect()
}

fn default_tab_line(editor: &Editor, width: usize) -> Line {
    let (palette, tabs) = (editor.highlights.palette(editor.highlights.active_namespace()), editor.windows.tabs());
    let (share, mut line) = (((width - 1 + tabs.len() / 2) / tabs.len()).max(6), Line::default());
    for (tab, number) in tabs.iter().zip(1..) {
        let start = line.cells.len();
        if start + 4 >= width {
            break;
        }
        let style =
            palette.style(if tab.id == editor.window().tab { builtin::TAB_LINE_SEL } else { builtin::TAB_LINE });
        let windows = editor.windows.focusable(tab.id);
        let is_modified = |&id: &WindowId| {
            editor.windows.get(id).and_then(|it| editor.buffers.get(it.buffer)).is_some_and(crate::Buffer::is_modified)
        };
        line.clicks.push((start, Click::Tab(number)));
        line.cells.push(Cell::blank(style));
        if windows.len() > 1 {
            cells::push_text(
                &mut line.cells,
                windows.len().to_string().as_bytes(),
                palette.over(style, builtin::TITLE),
            );
        }
        line.cells.extend(windows.iter().any(is_modified).then_some(Cell::new(Glyph::ascii(b'+'), style)));
        line.cells.extend((line.cells.len() > start + 1).then_some(Cell::blank(style)));
        let name = cells::of_text(shortened(&items::name(editor, tab.current)), style);
        let excess = name.len().saturating_sub((start + share - 1).saturating_sub(line.cells.len()));
        line.cells.extend(name.into_iter().skip(excess).skip_while(Cell::is_continuation));
        cells::truncate(&mut line.cells, width - 1, b' ');
        line.cells.push(Cell::blank(style));
    }
    line.clicks.push((line.cells.len(), Click::Tab(0)));
    line.cells.resize(width, Cell::blank(palette.style(builtin::TAB_LINE_FILL)));
    if tabs.len() > 1 {
        line.cells[width - 1] = Cell::new(Glyph::ascii(b'X'), palette.style(builtin::TAB_LINE));
        line.clicks.push((width - 1, Click::CloseTab(999)));
    }
    line
}

fn make_titles(editor: &mut Editor) -> [BString; 2] {
    let most = window::screen_size(editor).0 * editor.size_option(opt::TITLELEN).min(1000) / 100;
    let title = (
        opt::TITLE,
        opt::TITLESTRING,
        "%t%( %M%)%( (%{expand('%:p:~:h')})%)%a - Nerve",
        (most > 0).then_some(most.max(10)),
    );
    [title, (opt::ICON, opt::ICONSTRING, "%t", None)].map(|(switch, option, default, width)| {
        let (source, window) = (editor.option(option), editor.window_id());
        let request = Request { window, width, fill: Glyph::SPACE, base: 0, namespace: 0, gutter: None };
        let source = if source.is_empty() { default } else { &source };
        let cells = if editor.option(switch) { format::format(editor, source, &request).cells } else { Vec::new() };
        cells.iter().map(|cell| cell.glyph.as_str()).collect::<String>().into()
    })
}

/// Evaluates the bars of `windows` and of the screen, if anything may have changed them.
pub(super) fn refresh(editor: &mut Editor, windows: &[WindowId]) {
    if inputs(editor, windows) == editor.state::<Bars>().inputs {
        return;
    }
    let (columns, current, is_global) =
        (window::screen_size(editor).0, editor.window_id(), window::has_global_status_line(editor));
    let mut lines = foldhash::HashMap::default();
    for &id in windows {
        let Some(window) = editor.windows.get(id) else { continue };
        let (width, has_winbar, has_status) =
            (window.width, window.has_winbar, if is_global { id == current } else { window.has_row_below });
        let (palette, background) = palette_of(editor, window);
        let bar_style = palette.over(
            if window.float.is_some() { 0 } else { background },
            if id == current { builtin::WIN_BAR } else { builtin::WIN_BAR_NC },
        );
        let look = Cell::new(view::settings_of(editor, window).fill.winbar, bar_style);
        if has_winbar {
            lines.insert(Bar::Window(id), custom(editor, id, &editor.window_option(id, opt::WINBAR), width, look));
        }
        lines.extend(
            has_status
                .then(|| status(editor, id, if is_global { columns } else { width }))
                .flatten()
                .map(|line| (Bar::Status(id), line)),
        );
    }
    if window::has_tab_line(editor) {
        let (source, fill) =
            (editor.option(opt::TABLINE), Cell::blank(editor.highlights.palette(0).style(builtin::TAB_LINE_FILL)));
        lines.insert(
            Bar::Tabs,
            if source.is_empty() {
                default_tab_line(editor, columns)
            } else {
                custom(editor, current, &source, columns, fill)
            },
        );
    }
    if super::has_ruler_in_last_row(editor) {
        let width = ruler_width(editor).min(columns / 2).saturating_sub(1);
        lines.insert(Bar::Ruler, Line { cells: ruler(editor, current, width, Cell::blank(0)), clicks: Vec::new() });
    }
    let titles = make_titles(editor);
    editor.states.insert(Bars { inputs: inputs(editor, windows), lines, titles });
}

pub(super) fn cells_of(editor: &Editor, bar: Bar) -> &[Cell] {
    editor.states.get::<Bars>().and_then(|bars| bars.lines.get(&bar)).map_or(&[], |line| &line.cells)
}

/// The texts for the terminal's window and its icon; empty where 'title' or 'icon' is off.
pub fn titles(editor: &Editor) -> [BString; 2] {
    editor.states.get::<Bars>().map(|bars| bars.titles.clone()).unwrap_or_default()
}

/// What a click on `column` of a bar does.
pub fn click_at(editor: &Editor, bar: Bar, column: usize) -> Option<Click> {
    let clicks = match bar {
        Bar::Column(id, row) => {
            &editor.windows.get(id)?.states.get::<Drawn>()?.gutter_clicks.iter().find(|(other, _)| *other == row)?.1
        }
        _ => &editor.states.get::<Bars>()?.lines.get(&bar)?.clicks,
    };
    clicks
        .iter()
        .rfind(|(start, _)| *start <= column)
        .map(|(_, click)| click.clone())
        .filter(|click| *click != Click::Nothing)
}

pub(super) fn paint_tab_line(editor: &Editor, screen: &mut Grid) {
    screen.write(0, 0, cells_of(editor, Bar::Tabs));
}

pub(super) fn paint_global_status(editor: &Editor, screen: &mut Grid) {
    if window::has_global_status_line(editor) {
        let row = screen.height().saturating_sub(editor.size_option(opt::CMDHEIGHT) + 1);
        screen.write(row, 0, cells_of(editor, Bar::Status(editor.window_id())));
    }
}

/// Paints a split's window bar, its separator, and the row below it.
pub(super) fn paint_edges(editor: &Editor, window: &Window, screen: &mut Grid) {
    let (fill, (palette, _)) = (view::settings_of(editor, window).fill, palette_of(editor, window));
    let (bottom, right) = (window.row + window.height, window.column + window.width);
    let separator = |glyph| Cell::new(glyph, palette.style(builtin::WIN_SEPARATOR));
    screen.write(window.row, window.column, cells_of(editor, Bar::Window(window.id)));
    for row in (window.row..bottom).filter(|_| window.has_separator) {
        screen.write(row, right, &[separator(fill.vertical)]);
    }
    let splits: Vec<_> =
        editor.windows.iter().filter(|other| other.tab == window.tab && other.float.is_none()).collect();
    let is_global = window::has_global_status_line(editor);
    if !window.has_row_below {
        return;
    } else if !is_global {
        screen.write(bottom, window.column, cells_of(editor, Bar::Status(window.id)));
        let is_joined = editor.windows.tab(window.tab).is_some_and(|tab| tab.root.continues_right(window.id));
        return screen.write(
            bottom,
            right,
            &[if is_joined { status_look(editor, window) } else { separator(fill.vertical) }],
        );
    }
    screen.write(bottom, window.column, &vec![separator(fill.horizontal); window.width]);
    // Each end of the line joins the separators that meet there.
    for column in [window.column.checked_sub(1), window.has_separator.then_some(right)].into_iter().flatten() {
        let is_vertical = |row: usize| {
            splits.iter().any(|it| it.column + it.width == column && (it.row..it.row + it.height.max(1)).contains(&row))
        };
        let is_horizontal = |column: usize| {
            splits.iter().any(|it| it.row + it.height == bottom && (it.column..it.column + it.width).contains(&column))
        };
        let glyph = match [
            is_vertical(bottom.saturating_sub(1)),
            is_vertical(bottom + 1),
            is_horizontal(column.saturating_sub(1)),
            is_horizontal(column + 1),
        ] {
            [true, true, true, true] => fill.crossing,
            [true, true, true, false] => fill.vertical_left,
            [true, true, false, _] => fill.vertical_right,
            [true, false, ..] => fill.horizontal_up,
            _ => fill.horizontal_down,
        };
        screen.write(bottom, column, &[separator(glyph)]);
    }
}
