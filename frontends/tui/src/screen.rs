//! The screen as the core has described it so far.

use nerve_protocol::Wire;
use nerve_protocol::ui::{Attributes, Cell, DefaultColors, Event, Grid, ModeInfo, Region};
use std::collections::HashMap;

#[derive(Debug, Default)]
pub struct Screen {
    pub grid: Grid,
    /// Row and column.
    pub cursor: (usize, usize),
    /// For each style id, the direct and the indexed form.
    pub styles: HashMap<u32, [Attributes; 2]>,
    pub default_colors: DefaultColors,
    /// 'termguicolors': whether the direct form of styles is in use.
    pub uses_rgb: bool,
    /// `None` while 'guicursor' leaves the cursor alone.
    modes: Option<Vec<ModeInfo>>,
    mode: usize,
    pub is_busy: bool,
    pub wants_mouse: bool,
    pub wants_mouse_moves: bool,
    pub synchronizes: bool,
    pub title: String,
    /// Scrolls since the last paint, which the terminal may be able to do itself.
    pub scrolls: Vec<(Region, isize)>,
    /// Cells on the terminal may be wrong even where the grid did not change.
    pub is_stale: bool,
}

impl Screen {
    pub fn new() -> Self {
        Self { synchronizes: true, is_stale: true, ..Self::default() }
    }

    pub fn mode(&self) -> Option<&ModeInfo> {
        self.modes.as_ref()?.get(self.mode)
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::GridResize { grid: 1, width, height } => {
                self.grid.resize(width, height);
                self.is_stale = true;
            }
            Event::GridClear { grid: 1 } => {
                self.grid.fill(Cell::default());
                self.is_stale = true;
            }
            Event::GridLine { grid: 1, row, column, cells, .. } => self.grid.write(row, column, &cells),
            Event::GridScroll { grid: 1, region, rows } => {
                self.grid.scroll(&region, rows);
                self.scrolls.push((region, rows));
            }
            Event::CursorGoto { grid: 1, row, column } => self.cursor = (row, column),
            Event::DefaultColors(colors) => {
                self.is_stale |= std::mem::replace(&mut self.default_colors, colors) != colors
            }
            Event::DefineStyle { id, rgb, terminal } => {
                self.is_stale |= self.styles.insert(id, [rgb, terminal]).is_some()
            }
            Event::ModeInfo { enabled, modes } => self.modes = enabled.then_some(modes),
            Event::ModeChange { index, .. } => self.mode = index,
            Event::OptionSet { name, value: Wire::Bool(on) } => match &*name {
                "termguicolors" => self.is_stale |= std::mem::replace(&mut self.uses_rgb, on) != on,
                "mousemoveevent" => self.wants_mouse_moves = on,
                "termsync" => self.synchronizes = on,
                _ => {}
            },
            Event::Title(title) => self.title = String::from_utf8_lossy(&title).into_owned(),
            Event::Mouse(on) => self.wants_mouse = on,
            Event::Busy(on) => self.is_busy = on,
            _ => {}
        }
    }
}
