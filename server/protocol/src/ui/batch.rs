//! Encodes UI events as one `redraw` notification.

use super::{Cell, CursorShape, Event, ModeInfo};
use crate::{Encoder, Wire};

/// Events on their way to a UI. Consecutive events of one kind share their name, as the protocol allows.
#[derive(Debug, Default)]
pub struct Batch {
    /// Groups that are closed.
    groups: Encoder,
    group_count: usize,
    /// The name and the calls of the open group.
    name: String,
    calls: Encoder,
    call_count: usize,
}

impl Batch {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn is_empty(&self) -> bool {
        self.group_count + self.call_count == 0
    }

    fn close_group(&mut self) {
        if self.call_count > 0 {
            self.groups.array(1 + self.call_count).string(&self.name).raw(self.calls.as_bytes());
            self.group_count += 1;
            self.calls.bytes_mut().clear();
            self.call_count = 0;
        }
    }

    /// Opens an event, whose `count` arguments the caller then writes.
    fn call(&mut self, name: &str, count: usize) -> &mut Encoder {
        if self.name != name {
            self.close_group();
            name.clone_into(&mut self.name);
        }
        self.call_count += 1;
        self.calls.array(count)
    }

    /// Adds an event by its name in the protocol.
    pub fn named(&mut self, name: &str, arguments: &[Wire]) {
        arguments.iter().fold(self.call(name, arguments.len()), Encoder::value);
    }

    /// Adds a `grid_line` event without copying the cells.
    pub fn grid_line(&mut self, grid: u32, row: usize, column: usize, cells: &[Cell], wraps: bool) {
        let runs = || cells.chunk_by(|left, right| left == right);
        let out = self.call("grid_line", 5).int(grid.into()).size(row).size(column).array(runs().count());
        let mut style = None;
        for run in runs() {
            let cell = run[0];
            let text = cell.glyph.as_bytes();
            if run.len() > 1 {
                out.array(3).string(text).int(cell.style.into()).size(run.len());
            } else if style == Some(cell.style) {
                out.array(1).string(text);
            } else {
                out.array(2).string(text).int(cell.style.into());
            }
            style = Some(cell.style);
        }
        out.bool(wraps);
    }

    pub fn push(&mut self, event: &Event) {
        match event {
            Event::GridResize { grid, width, height } => {
                self.call("grid_resize", 3).int((*grid).into()).size(*width).size(*height);
            }
            Event::GridClear { grid } => self.named("grid_clear", &[(*grid).into()]),
            Event::GridLine { grid, row, column, cells, wraps } => self.grid_line(*grid, *row, *column, cells, *wraps),
            Event::GridScroll { grid, region, rows } => {
                let out = self.call("grid_scroll", 7).int((*grid).into());
                out.size(region.rows.start).size(region.rows.end).size(region.columns.start).size(region.columns.end);
                out.int(*rows as i64).int(0);
            }
            Event::CursorGoto { grid, row, column } => {
                self.call("grid_cursor_goto", 3).int((*grid).into()).size(*row).size(*column);
            }
            Event::DefaultColors(colors) => {
                let out = self.call("default_colors_set", 5);
                for color in [colors.foreground, colors.background, colors.special] {
                    out.int(color.map_or(-1, i64::from));
                }
                for color in [colors.terminal_foreground, colors.terminal_background] {
                    out.int(color.map_or(0, |color| i64::from(color) + 1));
                }
            }
            Event::DefineStyle { id, rgb, terminal } => {
                let out = self.call("hl_attr_define", 4).int((*id).into());
                rgb.encode(out);
                terminal.encode(out);
                out.array(0);
            }
            Event::ModeInfo { enabled, modes } => {
                modes.iter().fold(self.call("mode_info_set", 2).bool(*enabled).array(modes.len()), encode_mode);
            }
            Event::ModeChange { name, index } => {
                self.call("mode_change", 2).string(name).size(*index);
            }
            Event::OptionSet { name, value } => {
                self.call("option_set", 2).string(name).value(value);
            }
            Event::Title(title) => {
                self.call("set_title", 1).string(title);
            }
            Event::Mouse(on) => self.named(if *on { "mouse_on" } else { "mouse_off" }, &[]),
            Event::Busy(on) => self.named(if *on { "busy_start" } else { "busy_stop" }, &[]),
            Event::Bell => self.named("bell", &[]),
            Event::VisualBell => self.named("visual_bell", &[]),
            Event::Suspend => self.named("suspend", &[]),
            Event::Exit(status) => self.named("error_exit", &[(*status).into()]),
            Event::Flush => self.named("flush", &[]),
            Event::Other { name, arguments } => self.named(name, arguments),
        }
    }

    /// The whole notification. The batch is empty afterwards.
    pub fn finish(&mut self) -> Vec<u8> {
        self.close_group();
        let mut out = Encoder::new();
        out.notification("redraw").array(std::mem::take(&mut self.group_count)).raw(self.groups.as_bytes());
        self.groups.bytes_mut().clear();
        out.into_bytes()
    }
}

fn encode_mode<'a>(out: &'a mut Encoder, mode: &ModeInfo) -> &'a mut Encoder {
    let shape = match mode.shape {
        CursorShape::Block => "block",
        CursorShape::Horizontal => "horizontal",
        CursorShape::Vertical => "vertical",
    };
    out.value(&Wire::map([
        ("name", mode.name.as_str().into()),
        ("short_name", mode.short_name.as_str().into()),
        ("cursor_shape", shape.into()),
        ("cell_percentage", mode.cell_percentage.into()),
        ("blinkwait", mode.blink[0].into()),
        ("blinkon", mode.blink[1].into()),
        ("blinkoff", mode.blink[2].into()),
        ("attr_id", mode.style.into()),
        ("attr_id_lm", mode.style.into()),
        ("mouse_shape", 0.into()),
    ]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::{Attributes, DefaultColors, Effects, Glyph, Region, decode_batch};
    use crate::{Decoder, Message};

    #[test]
    fn events_survive_a_round_trip() {
        let cells = vec![
            Cell::new('日'.into(), 2),
            Cell::new(Glyph::CONTINUATION, 2),
            Cell::blank(0),
            Cell::blank(0),
            Cell::new('x'.into(), 0),
        ];
        let rgb = Attributes { special: Some(0xff0000), effects: Effects::UNDERCURL, ..Attributes::default() };
        let events = [
            Event::GridResize { grid: 1, width: 80, height: 24 },
            Event::DefaultColors(DefaultColors {
                foreground: Some(7),
                terminal_background: Some(0),
                ..Default::default()
            }),
            Event::DefineStyle { id: 2, rgb, terminal: Attributes::default() },
            Event::GridLine { grid: 1, row: 0, column: 3, cells: cells.clone(), wraps: true },
            Event::GridLine { grid: 1, row: 1, column: 0, cells, wraps: false },
            Event::GridScroll { grid: 1, region: Region { rows: 0..9, columns: 2..7 }, rows: -3 },
            Event::ModeInfo {
                enabled: true,
                modes: vec![ModeInfo { shape: CursorShape::Vertical, ..Default::default() }],
            },
            Event::Other { name: "popupmenu_select".into(), arguments: vec![1.into()] },
            Event::Flush,
        ];
        let mut batch = Batch::new();
        events.iter().for_each(|event| batch.push(event));
        let mut decoder = Decoder::new();
        decoder.feed(&batch.finish());
        let Ok(Some(Message::Notification { method, params })) = decoder.next_message() else { panic!("no message") };
        assert_eq!((method, params.len()), ("redraw".into(), events.len() - 1));
        assert_eq!(decode_batch(&params).collect::<Vec<_>>(), events);
        assert!(batch.is_empty());
    }
}
