//! The events of a `redraw` notification, and how they are read.

use bstr::BString;

use super::{Attributes, Cell, Glyph, Grid, Region};
use crate::Wire;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CursorShape {
    #[default]
    Block,
    Horizontal,
    Vertical,
}

/// How the cursor looks in one mode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ModeInfo {
    pub name: String,
    pub short_name: String,
    pub shape: CursorShape,
    pub cell_percentage: u32,
    /// Milliseconds before blinking starts, shown and hidden. A zero turns blinking off.
    pub blink: [u32; 3],
    /// The cursor's attributes; 0 swaps the colours of the cell.
    pub style: u32,
}

/// What a cell shows where its attributes name no colour. `None` leaves the choice to the terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DefaultColors {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub special: Option<u32>,
    pub terminal_foreground: Option<u32>,
    pub terminal_background: Option<u32>,
}

/// One UI event. Those that a grid frontend needs have their own types.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    GridResize {
        grid: u32,
        width: usize,
        height: usize,
    },
    GridClear {
        grid: u32,
    },
    GridLine {
        grid: u32,
        row: usize,
        column: usize,
        cells: Vec<Cell>,
        wraps: bool,
    },
    GridScroll {
        grid: u32,
        region: Region,
        rows: isize,
    },
    CursorGoto {
        grid: u32,
        row: usize,
        column: usize,
    },
    DefaultColors(DefaultColors),
    DefineStyle {
        id: u32,
        rgb: Attributes,
        terminal: Attributes,
    },
    ModeInfo {
        enabled: bool,
        modes: Vec<ModeInfo>,
    },
    ModeChange {
        name: String,
        index: usize,
    },
    OptionSet {
        name: String,
        value: Wire,
    },
    Title(BString),
    Mouse(bool),
    Busy(bool),
    Bell,
    VisualBell,
    Suspend,
    /// The core lets this UI go, and wants it to end with this status.
    Exit(i32),
    Flush,
    /// Any other event, by its name in the protocol.
    Other {
        name: String,
        arguments: Vec<Wire>,
    },
}

/// Reads the parameters of a `redraw` notification. Events whose arguments make no sense are left out.
pub fn decode_batch(params: &[Wire]) -> impl Iterator<Item = Event> {
    params.iter().filter_map(|group| group.as_array()?.split_first()).flat_map(|(name, calls)| {
        calls.iter().filter_map(move |arguments| decode(name.as_str()?, arguments.as_array()?))
    })
}

fn decode(name: &str, arguments: &[Wire]) -> Option<Event> {
    let int = |index: usize| arguments.get(index)?.as_int();
    let size = |index| usize::try_from(int(index)?).ok();
    let id = |index| u32::try_from(int(index)?).ok();
    let text = |index: usize| arguments.get(index)?.as_str().map(String::from);
    Some(match name {
        "grid_resize" => Event::GridResize { grid: id(0)?, width: size(1)?, height: size(2)? },
        "grid_clear" => Event::GridClear { grid: id(0)? },
        "grid_line" => Event::GridLine {
            grid: id(0)?,
            row: size(1)?,
            column: size(2)?,
            cells: decode_cells(arguments.get(3)?.as_array()?)?,
            wraps: arguments.get(4).and_then(Wire::as_bool).unwrap_or(false),
        },
        "grid_scroll" => Event::GridScroll {
            grid: id(0)?,
            region: Region { rows: size(1)?..size(2)?, columns: size(3)?..size(4)? },
            rows: int(5)? as isize,
        },
        "grid_cursor_goto" => Event::CursorGoto { grid: id(0)?, row: size(1)?, column: size(2)? },
        "default_colors_set" => Event::DefaultColors(DefaultColors {
            foreground: id(0),
            background: id(1),
            special: id(2),
            // These two count from one, and zero stands for none.
            terminal_foreground: id(3).and_then(|color| color.checked_sub(1)),
            terminal_background: id(4).and_then(|color| color.checked_sub(1)),
        }),
        "hl_attr_define" => Event::DefineStyle {
            id: id(0)?,
            rgb: Attributes::decode(arguments.get(1)?),
            terminal: Attributes::decode(arguments.get(2)?),
        },
        "mode_info_set" => Event::ModeInfo {
            enabled: arguments.first()?.as_bool()?,
            modes: arguments.get(1)?.as_array()?.iter().map(decode_mode).collect(),
        },
        "mode_change" => Event::ModeChange { name: text(0)?, index: size(1)? },
        "option_set" => Event::OptionSet { name: text(0)?, value: arguments.get(1)?.clone() },
        "set_title" => Event::Title(arguments.first()?.as_bytes()?.into()),
        "mouse_on" | "mouse_off" => Event::Mouse(name == "mouse_on"),
        "busy_start" | "busy_stop" => Event::Busy(name == "busy_start"),
        "bell" => Event::Bell,
        "visual_bell" => Event::VisualBell,
        "suspend" => Event::Suspend,
        "error_exit" => Event::Exit(int(0)? as i32),
        "flush" => Event::Flush,
        _ => Event::Other { name: name.into(), arguments: arguments.to_vec() },
    })
}

fn decode_cells(runs: &[Wire]) -> Option<Vec<Cell>> {
    let (mut cells, mut style) = (Vec::with_capacity(runs.len()), 0);
    for run in runs {
        let run = run.as_array()?;
        let glyph = Glyph::new(run.first()?.as_str().unwrap_or("\u{fffd}"));
        if let Some(id) = run.get(1) {
            style = u32::try_from(id.as_int()?).ok()?;
        }
        let count = run.get(2).map_or(Some(1), |count| usize::try_from(count.as_int()?).ok())?;
        cells.resize(cells.len().saturating_add(count).min(Grid::LARGEST.0), Cell::new(glyph, style));
    }
    Some(cells)
}

fn decode_mode(map: &Wire) -> ModeInfo {
    let text = |key| map.get(key).and_then(Wire::as_str).unwrap_or_default();
    let number = |key| map.get(key).and_then(Wire::as_int).and_then(|value| value.try_into().ok()).unwrap_or(0);
    ModeInfo {
        name: text("name").into(),
        short_name: text("short_name").into(),
        shape: match text("cursor_shape") {
            "horizontal" => CursorShape::Horizontal,
            "vertical" => CursorShape::Vertical,
            _ => CursorShape::Block,
        },
        cell_percentage: number("cell_percentage"),
        blink: [number("blinkwait"), number("blinkon"), number("blinkoff")],
        style: number("attr_id"),
    }
}
