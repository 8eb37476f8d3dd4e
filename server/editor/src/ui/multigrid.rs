//! `ext_multigrid`: each window on a grid of its own. Also where windows are in their buffers, which every UI is told.

use nerve_protocol::Wire;
use nerve_protocol::ui::{Batch, Event, Grid};

use super::{Uis, difference};
use crate::extmark::Placement;
use crate::view::{self, Geometry};
use crate::{Editor, WindowId};

pub const MESSAGE_GRID: u32 = 3;
pub const MENU_GRID: u32 = 4;
/// Grid numbers after those two follow the windows' ids at this distance.
const ID_OFFSET: u32 = 996;

pub fn grid_of(window: WindowId) -> u32 {
    if window.0 == 1000 { 2 } else { window.0 - ID_OFFSET }
}

/// The window that is drawn on a grid.
pub fn window_of(editor: &Editor, grid: i64) -> Option<WindowId> {
    editor.windows.iter().map(|window| window.id).find(|&id| i64::from(grid_of(id)) == grid)
}

/// The size that a UI asked for a window's grid. A zero leaves that dimension to the layout.
#[derive(Clone, Copy, Default)]
pub struct RequestedSize(pub usize, pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Screen,
    Split { row: usize, column: usize },
    Float { row: usize, column: usize, z_index: usize, takes_mouse: bool },
    Messages { row: usize, is_scrolled: bool },
    External,
}

pub struct Surface {
    pub id: u32,
    pub window: Option<WindowId>,
    pub cells: Grid,
    pub place: Place,
}

/// What UIs know of one grid.
#[derive(Default)]
pub(super) struct Known {
    cells: Grid,
    window: Option<WindowId>,
    /// None while it is hidden.
    place: Option<(Place, usize, usize)>,
}

fn announce_place(editor: &Editor, batch: &mut Batch, surface: &Surface) {
    let (grid, window) = (Wire::from(surface.id), Wire::Window(surface.window.map_or(-1, |window| window.0.into())));
    match surface.place {
        Place::Screen => {}
        Place::External => batch.named("win_external_pos", &[grid.clone(), window.clone()]),
        Place::Split { row, column } => {
            batch.named(
                "win_pos",
                &[
                    grid.clone(),
                    window.clone(),
                    row.into(),
                    column.into(),
                    surface.cells.width().into(),
                    surface.cells.height().into(),
                ],
            );
        }
        Place::Float { row, column, z_index, takes_mouse } => {
            let place = [1.into(), (row as f64).into(), (column as f64).into(), takes_mouse.into(), z_index.into()];
            batch.named("win_float_pos", &[&[grid.clone(), window.clone(), "NW".into()][..], &place].concat());
        }
        Place::Messages { row, is_scrolled } => {
            let separator = view::settings_of(editor, editor.window()).fill.message_separator;
            batch.named("msg_set_pos", &[grid.clone(), row.into(), is_scrolled.into(), separator.as_str().into()]);
        }
    }
    if let Some(own) = surface.window.and_then(|id| editor.windows.get(id)) {
        let [top, right, bottom, left] = own.margins();
        batch.named(
            "win_viewport_margins",
            &[grid, window, (top + usize::from(own.has_winbar)).into(), bottom.into(), left.into(), right.into()],
        );
    }
}

/// Sends what differs from the last frame.
pub fn present(editor: &mut Editor, surfaces: &[Surface], cursor: (u32, usize, usize)) {
    super::state::send_changes(editor);
    let uis = editor.state::<Uis>();
    let (mut batch, mut grids) = (std::mem::take(&mut uis.batch), std::mem::take(&mut uis.sent.grids));
    for surface in surfaces {
        let known = grids.entry(surface.id).or_default();
        difference::send(&mut batch, surface.id, &mut known.cells, &surface.cells, &[]);
        let place = Some((surface.place, surface.cells.width(), surface.cells.height()));
        known.window = surface.window;
        if std::mem::replace(&mut known.place, place) != place {
            announce_place(editor, &mut batch, surface);
        }
    }
    grids.retain(|&id, known| {
        let is_closed = known.window.is_some_and(|window| editor.windows.get(window).is_none());
        if is_closed {
            ["win_close", "grid_destroy"].into_iter().for_each(|name| batch.named(name, &[id.into()]));
        } else if !surfaces.iter().any(|surface| surface.id == id) && known.place.take().is_some() {
            batch.named("win_hide", &[id.into()]);
        }
        !is_closed
    });
    let uis = editor.state::<Uis>();
    (uis.batch, uis.sent.grids) = (batch, grids);
    send_viewports(editor);
    let uis = editor.state::<Uis>();
    if uis.sent.cursor.replace(cursor) != Some(cursor) || !uis.batch.is_empty() {
        uis.batch.push(&Event::CursorGoto { grid: cursor.0, row: cursor.1, column: cursor.2 });
        super::flush(editor);
    }
}

/// The last `win_viewport` of a window: top and bottom line, the cursor, and the number of lines.
struct Viewport([usize; 5]);

/// The marks with `ui_watched` that a window last showed: namespace, id, row and column.
#[derive(Default)]
struct Watched(Vec<[usize; 4]>);

/// Those that it shows now, down to line `bottom`. Each is where its virtual text would start.
fn watched_marks(geometry: &Geometry<'_>, bottom: usize) -> Vec<[usize; 4]> {
    let (window, mut found) = (geometry.window, Vec::new());
    let lines = geometry.top().line..=bottom.min(geometry.text.last_line());
    for line in lines.filter(|_| geometry.marks.is_some_and(|marks| marks.counts.watched > 0)) {
        geometry.marks_in(line, |span, entry| {
            let is_overlay = entry.decoration.virtual_text().is_some_and(|text| text.placement == Placement::Overlay);
            let at = if is_overlay { span.start } else { geometry.text.line_end(line) };
            let is_watched = entry.decoration.extras.as_ref().is_some_and(|extras| extras.is_watched_by_ui);
            if let Some(place) = view::screen_position(geometry.editor, window.id, at).filter(|_| is_watched) {
                let column = place.first + usize::from(!is_overlay) - window.column;
                found.push([entry.namespace as usize, entry.id as usize, place.row - window.row, column]);
            }
        });
    }
    found
}

/// Queues `win_viewport` for the windows that scrolled, or whose cursor moved. A terminal has no use for it.
pub(super) fn send_viewports(editor: &mut Editor) {
    for id in editor
        .windows
        .in_current_tab()
        .into_iter()
        .filter(|_| super::all(editor).iter().any(|ui| !ui.writes_terminal))
        .collect::<Vec<_>>()
    {
        let Some(geometry) = Geometry::of(editor, id) else { continue };
        let (top, cursor, count) = (geometry.top(), geometry.window.cursor, geometry.text.line_count());
        let bottom = geometry.bottom(top);
        let now = [
            top.line,
            bottom.line + usize::from(bottom.line < count || bottom.free_rows > 0),
            cursor.line,
            cursor.column,
            count,
        ];
        let before = geometry.window.states.get::<Viewport>().map(|viewport| viewport.0);
        let (from, to) = before.map_or((0, 0), |before| (before[0].min(top.line), before[0].max(top.line)));
        let rows = geometry
            .rows_above(geometry.band(from.min(count - 1)).top, to.min(count - 1), 2 * geometry.height)
            .max(to.saturating_sub(from + 2 * geometry.height));
        let delta = if to == top.line { rows as i64 } else { -(rows as i64) };
        let watched = watched_marks(&geometry, bottom.line);
        drop(geometry);
        let window = editor.windows.get_mut(id).map(|window| window.state::<Watched>());
        if window.is_some_and(|known| std::mem::replace(&mut known.0, watched.clone()) != watched) {
            for mark in watched {
                let arguments = [&[grid_of(id).into(), Wire::Window(id.0.into())][..], &mark.map(Wire::from)].concat();
                editor.state::<Uis>().batch.named("win_extmark", &arguments);
            }
        }
        if before != Some(now) {
            let arguments =
                [&[grid_of(id).into(), Wire::Window(id.0.into())][..], &now.map(Wire::from), &[delta.into()]].concat();
            editor.state::<Uis>().batch.named("win_viewport", &arguments);
            editor.windows.get_mut(id).into_iter().for_each(|window| window.states.insert(Viewport(now)));
        }
    }
}
