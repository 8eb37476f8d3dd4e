//! The screen as separate grids, for UIs that put windows together themselves.

use nerve_protocol::ui::{Cell, Grid};

use super::window::Drawn;
use super::{Bar, Screen, bars, bottom, float, menu};
use crate::ui::multigrid::{MENU_GRID, MESSAGE_GRID, Place, Surface, grid_of};
use crate::{Editor, Window};

fn grid_from(rows: &[Vec<Cell>]) -> Grid {
    let mut grid = Grid::new(rows.first().map_or(0, Vec::len), rows.len());
    rows.iter().enumerate().for_each(|(row, cells)| grid.write(row, 0, cells));
    grid
}

fn of_window(editor: &Editor, window: &Window) -> Option<Surface> {
    let (drawn, row, column) = (window.states.get::<Drawn>()?, window.row, window.column);
    let (rows, place) = match &window.float {
        Some(float) if float.is_hidden => return None,
        Some(float) if float.is_external => (float::rows(editor, window, float), Place::External),
        Some(float) => (
            float::rows(editor, window, float),
            Place::Float { row, column, z_index: float.z_index, takes_mouse: float.takes_mouse },
        ),
        None => {
            let bar = window.has_winbar.then(|| bars::cells_of(editor, Bar::Window(window.id)));
            let rows = bar.into_iter().chain((0..drawn.grid.height()).map(|row| drawn.grid.row(row)));
            (rows.map(<[Cell]>::to_vec).collect(), Place::Split { row, column })
        }
    };
    Some(Surface { id: grid_of(window.id), window: Some(window.id), cells: grid_from(&rows), place })
}

/// Every grid, and the cursor's grid, row and column.
pub(super) fn all(editor: &Editor) -> Option<(Vec<Surface>, (u32, usize, usize))> {
    let screen = editor.states.get::<Screen>()?;
    let windows = editor.windows.in_current_tab().into_iter().filter_map(|id| editor.windows.get(id));
    let mut surfaces = vec![Surface { id: 1, window: None, cells: screen.base.clone(), place: Place::Screen }];
    surfaces.extend(windows.filter_map(|window| of_window(editor, window)));
    if let Some(place) = &screen.menu {
        let (cells, column) = (grid_from(&menu::rows(editor, place)), place.column.saturating_sub(1));
        surfaces.push(Surface {
            id: MENU_GRID,
            window: None,
            cells,
            place: Place::Float { row: place.row, column, z_index: place.z_index, takes_mouse: false },
        });
    }
    let mut cells = Grid::new(screen.base.width(), screen.base.height());
    let painted = bottom::paint(editor, &mut cells);
    cells.scroll(
        &nerve_protocol::ui::Region { rows: 0..cells.height(), columns: 0..cells.width() },
        painted.top as isize,
    );
    cells.resize(cells.width(), cells.height() - painted.top);
    if !crate::ui::is_external(editor, crate::ui::Extension::Messages) {
        surfaces.push(Surface {
            id: MESSAGE_GRID,
            window: None,
            cells,
            place: Place::Messages { row: painted.top, is_scrolled: painted.is_scrolled },
        });
    }
    let window = editor.window();
    let in_window =
        (grid_of(window.id), screen.cursor.0.saturating_sub(window.row), screen.cursor.1.saturating_sub(window.column));
    Some((surfaces, painted.cursor.map_or(in_window, |(row, column)| (MESSAGE_GRID, row - painted.top, column))))
}
