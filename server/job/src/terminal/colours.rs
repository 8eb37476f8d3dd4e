//! Draws a terminal's colours over its buffer.

use super::{Terminal, emulator::Look};
use alacritty_terminal::{term::cell::Flags, vte::ansi::Color};
use nerve_editor::{
    BufferId, Editor, WindowId, extmark,
    highlight::{self, Style},
    render::{self, Provider, Span},
};
use nerve_protocol::ui::Effects;
use std::{ops::Range, rc::Rc};

/// The first sixteen colours.
pub struct Palette([u32; 16]);

const DEFAULT: [u32; 16] = [
    0x000000, 0xe00000, 0x00e000, 0xe0e000, 0x0000e0, 0xe000e0, 0x00e0e0, 0xe0e0e0, 0x808080, 0xff4040, 0x40ff40,
    0xffff40, 0x4040ff, 0xff40ff, 0x40ffff, 0xffffff,
];

const EFFECTS: [(Flags, Effects); 9] = [
    (Flags::BOLD, Effects::BOLD),
    (Flags::ITALIC, Effects::ITALIC),
    (Flags::INVERSE, Effects::REVERSE),
    (Flags::STRIKEOUT, Effects::STRIKETHROUGH),
    (Flags::UNDERLINE, Effects::UNDERLINE),
    (Flags::UNDERCURL, Effects::UNDERCURL),
    (Flags::DOUBLE_UNDERLINE, Effects::UNDERDOUBLE),
    (Flags::DOTTED_UNDERLINE, Effects::UNDERDOTTED),
    (Flags::DASHED_UNDERLINE, Effects::UNDERDASHED),
];

impl Palette {
    /// From `b:terminal_color_N` or `g:terminal_color_N`.
    pub fn read(editor: &Editor) -> Self {
        Self(std::array::from_fn(|index| {
            let name = format!("terminal_color_{index}");
            let chosen = editor.buffer().variables.get(&name).or_else(|| editor.globals.get(&name));
            let colour = chosen.and_then(|value| highlight::Color::parse(&value.to_utf8().ok()?)?.rgb([None; 2]));
            colour.unwrap_or(DEFAULT[index])
        }))
    }

    /// A colour for true-colour terminals, and its number for the others.
    fn resolve(&self, colour: Color) -> (Option<u32>, Option<u8>) {
        let index = match colour {
            Color::Spec(rgb) => return (Some(u32::from_be_bytes([0, rgb.r, rgb.g, rgb.b])), None),
            Color::Named(name) if (name as usize) < 16 => name as u8,
            Color::Named(_) => return (None, None),
            Color::Indexed(index) => index,
        };
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let rgb = match index {
            ..16 => self.0[usize::from(index)],
            232.. => u32::from(8 + 10 * (index - 232)) * 0x01_01_01,
            _ => {
                u32::from_be_bytes([0, level((index - 16) / 36), level((index - 16) / 6 % 6), level((index - 16) % 6)])
            }
        };
        (Some(rgb), Some(index))
    }

    fn style(&self, look: &Look) -> Style {
        let (foreground, terminal_foreground) = self.resolve(look.foreground);
        let (background, terminal_background) = self.resolve(look.background);
        let effects =
            EFFECTS.iter().filter(|(flag, _)| look.flags.contains(*flag)).map(|(_, effect)| *effect).collect();
        let colours = Style { foreground, background, terminal_foreground, terminal_background, ..Style::default() };
        Style { effects, terminal_effects: effects, ..colours }
    }
}

struct Colours;

fn terminal(editor: &Editor, buffer: BufferId) -> Option<&Terminal> {
    editor.buffers.get(buffer)?.states.get()
}

impl Provider for Colours {
    fn window(&self, editor: &mut Editor, _: WindowId, buffer: BufferId, _: Range<usize>) -> bool {
        terminal(editor, buffer).is_some()
    }

    fn line(
        &self,
        editor: &mut Editor,
        _: WindowId,
        buffer: BufferId,
        line: usize,
        _: Range<usize>,
        out: &mut Vec<Span>,
    ) {
        let Some(terminal) = terminal(editor, buffer) else { return };
        for (bytes, look) in terminal.looks.get(line).into_iter().flatten() {
            out.push(Span::new(bytes.clone(), editor.highlights.unnamed(terminal.palette.style(look)), 0));
        }
    }
}

pub fn install(editor: &mut Editor) {
    let namespace = extmark::namespace(editor, "nvim.terminal");
    render::set_provider(editor, namespace, Some(Rc::new(Colours)));
}
