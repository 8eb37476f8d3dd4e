//! Turns the difference between the screen and what the terminal shows into escape sequences.
//!
//! Styles are ratatui's, but the cell diff is our own: it must trust the core's widths, not measure text again, and
//! ratatui's backend has no curly underlines, hyperlinks or scrolling.

use std::fmt::Write;

use nerve_protocol::ui::{Cell, CursorShape, Effects, Glyph, Grid, Region};
use ratatui::style::{Color, Modifier, Style};

use crate::color;
use crate::screen::Screen;
use crate::terminal::Capabilities;

/// Stands for a cell whose content on the terminal is not known. It equals no cell that the core can send.
const UNKNOWN: Cell = Cell::new(Glyph::ascii(0x7f), u32::MAX);

/// Everything that decides how text comes out.
#[derive(Clone, Debug, Default, PartialEq)]
struct Pen {
    style: Style,
    underline: Effects,
    url: Option<String>,
}

/// What the terminal shows, and the state that it is in.
#[derive(Debug, Default)]
pub struct Painter {
    pub capabilities: Capabilities,
    shown: Grid,
    style: Option<u32>,
    pen: Pen,
    position: Option<(usize, usize)>,
    cursor_shape: u8,
    cursor_color: Option<u32>,
    /// The private mode by which the terminal reports the mouse.
    mouse_mode: Option<u16>,
    title: String,
    out: String,
}

/// Writes to the output, which is a `String` and cannot fail.
macro_rules! emit {
    ($painter:expr, $($format:tt)*) => {{ let _ = write!($painter.out, $($format)*); }};
}

/// Text from the core never acts on the terminal: control characters show as U+FFFD.
fn harmless(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|character| if character.is_control() { char::REPLACEMENT_CHARACTER } else { character })
}

impl Painter {
    pub fn new(capabilities: Capabilities) -> Self {
        Self { capabilities, ..Self::default() }
    }

    /// What undoes the changes that `terminal::release` does not know of.
    pub fn farewell(&self) -> &'static str {
        if self.cursor_color.is_some() { "\x1b]112\x07" } else { "" }
    }

    /// The bytes that bring the terminal, which is `size` large, up to date.
    pub fn paint(&mut self, screen: &mut Screen, size: (usize, usize)) -> &[u8] {
        self.out.clear();
        self.out.push_str(if screen.synchronizes { "\x1b[?2026h\x1b[?25l" } else { "\x1b[?25l" });
        let (width, height) = (screen.grid.width().min(size.0), screen.grid.height().min(size.1));
        let scrolls = std::mem::take(&mut screen.scrolls);
        if std::mem::take(&mut screen.is_stale) || (self.shown.width(), self.shown.height()) != (width, height) {
            self.shown = Grid::new(width, height);
            self.shown.fill(UNKNOWN);
            (self.style, self.position) = (None, None);
            self.out.push_str("\x1b[0m\x1b[2J");
        } else {
            for (region, rows) in scrolls {
                self.scroll(&region, rows, size.0);
            }
        }
        for row in 0..height {
            self.paint_row(screen, row, width == size.0);
        }
        if self.pen.url.is_some() {
            self.use_style(screen, 0);
        }
        self.update_modes(screen);
        self.move_to(screen.cursor.0, screen.cursor.1);
        let is_invisible = screen.mode().and_then(|mode| screen.styles.get(&mode.style)?[0].blend) == Some(100);
        if !screen.is_busy && !is_invisible {
            self.out.push_str("\x1b[?25h");
        }
        if screen.synchronizes {
            self.out.push_str("\x1b[?2026l");
        }
        self.out.as_bytes()
    }

    /// Lets the terminal scroll whole rows. Narrower regions are left to the cell diff.
    fn scroll(&mut self, region: &Region, rows: isize, terminal_width: usize) {
        let (top, bottom, count) = (region.rows.start, region.rows.end, rows.unsigned_abs());
        if region.columns != (0..terminal_width)
            || bottom > self.shown.height()
            || count == 0
            || count >= region.rows.len()
        {
            return;
        }
        emit!(
            self,
            "\x1b[{};{bottom}r\x1b[{};1H\x1b[{count}{}\x1b[r",
            top + 1,
            top + 1,
            if rows > 0 { 'M' } else { 'L' }
        );
        self.position = None;
        self.shown.scroll(region, rows);
        for row in if rows > 0 { bottom - count..bottom } else { top..top + count } {
            self.shown.row_mut(row).fill(UNKNOWN);
        }
    }

    fn paint_row(&mut self, screen: &Screen, row: usize, reaches_edge: bool) {
        let cells = &screen.grid.row(row)[..self.shown.width()];
        if cells == self.shown.row(row) {
            return;
        }
        let last = cells[cells.len() - 1];
        let blank_from = cells.iter().rposition(|cell| *cell != Cell::blank(last.style)).map_or(0, |column| column + 1);
        let mut column = 0;
        // A terminal that draws a cluster wider than the core did overwrites its neighbours.
        let mut damaged_until = 0;
        while column < cells.len() {
            let cell = cells[column];
            let width = 1 + usize::from(cells.get(column + 1).is_some_and(Cell::is_continuation));
            let span = column..column + width;
            if column >= damaged_until && cells[span.clone()] == self.shown.row(row)[span.clone()] {
                column = span.end;
                continue;
            }
            self.move_to(row, column);
            self.use_style(screen, cell.style);
            let shows_on_blanks = !self.pen.underline.is_empty()
                || self.pen.style.add_modifier.intersects(Modifier::REVERSED | Modifier::CROSSED_OUT);
            if reaches_edge && column >= blank_from && cells.len() - column > 3 && !shows_on_blanks {
                self.out.push_str("\x1b[K");
                break;
            }
            let text = if cell.is_continuation() { " " } else { cell.glyph.as_str() };
            if text.len() == 1 && width == 1 {
                self.out.extend(harmless(text));
                self.position = Some((row, span.end)).filter(|_| span.end < cells.len());
            } else {
                // The terminal may measure this differently: clear its place, and do not trust the cursor after it.
                if width == 2 {
                    emit!(self, "  \x1b[{}G", column + 1);
                }
                self.out.extend(harmless(text));
                self.position = None;
                damaged_until = damaged_until.max(column + 2 * text.chars().count());
            }
            column = span.end;
        }
        self.shown.write(row, 0, cells);
    }

    fn move_to(&mut self, row: usize, column: usize) {
        if self.position.replace((row, column)) != Some((row, column)) {
            emit!(self, "\x1b[{};{}H", row.saturating_add(1), column.saturating_add(1));
        }
    }

    fn pen_for(&self, screen: &Screen, id: u32) -> Pen {
        let attributes =
            screen.styles.get(&id).map(|forms| forms[usize::from(!screen.uses_rgb)].clone()).unwrap_or_default();
        let defaults = screen.default_colors;
        let direct = |rgb| color::from_rgb(rgb, self.capabilities.true_color);
        let indexed = |index: u32| Color::Indexed(index.min(255) as u8);
        let (foreground, background) = if screen.uses_rgb {
            (
                attributes.foreground.or(defaults.foreground).map(direct),
                attributes.background.or(defaults.background).map(direct),
            )
        } else {
            (
                attributes.foreground.or(defaults.terminal_foreground).map(indexed),
                attributes.background.or(defaults.terminal_background).map(indexed),
            )
        };
        let modifiers = [
            (Effects::BOLD, Modifier::BOLD),
            (Effects::ITALIC, Modifier::ITALIC),
            (Effects::REVERSE | Effects::STANDOUT, Modifier::REVERSED),
            (Effects::STRIKETHROUGH, Modifier::CROSSED_OUT),
        ];
        let mut style = Style { fg: foreground, bg: background, ..Style::new() };
        for (effect, modifier) in modifiers {
            style.add_modifier.set(modifier, attributes.effects.intersects(effect));
        }
        let underline = attributes.effects & Effects::UNDERLINES;
        if self.capabilities.styled_underlines && !underline.is_empty() {
            style.underline_color = screen.styles.get(&id).and_then(|forms| forms[0].special).map(direct);
        }
        Pen { style, underline, url: attributes.url }
    }

    fn use_style(&mut self, screen: &Screen, id: u32) {
        if self.style.replace(id) == Some(id) {
            return;
        }
        let pen = self.pen_for(screen, id);
        self.out.push_str("\x1b[0");
        for (modifier, code) in
            [(Modifier::BOLD, 1), (Modifier::ITALIC, 3), (Modifier::REVERSED, 7), (Modifier::CROSSED_OUT, 9)]
        {
            if pen.style.add_modifier.contains(modifier) {
                emit!(self, ";{code}");
            }
        }
        for (base, color) in [(30, pen.style.fg), (40, pen.style.bg)] {
            match color {
                Some(Color::Rgb(red, green, blue)) => emit!(self, ";{};2;{red};{green};{blue}", base + 8),
                Some(Color::Indexed(index @ 0..8)) => emit!(self, ";{}", base + index),
                Some(Color::Indexed(index @ 8..16)) => emit!(self, ";{}", base + 52 + index),
                Some(Color::Indexed(index)) => emit!(self, ";{};5;{index}", base + 8),
                _ => {}
            }
        }
        self.out.push_str(if pen.underline.is_empty() { "m" } else { ";4m" });
        // These go in sequences of their own, so that a terminal that rejects them keeps the rest.
        for (effect, kind) in
            [(Effects::UNDERDOUBLE, 2), (Effects::UNDERCURL, 3), (Effects::UNDERDOTTED, 4), (Effects::UNDERDASHED, 5)]
        {
            if self.capabilities.styled_underlines && pen.underline.contains(effect) {
                emit!(self, "\x1b[4:{kind}m");
            }
        }
        match pen.style.underline_color {
            Some(Color::Rgb(red, green, blue)) => emit!(self, "\x1b[58:2::{red}:{green}:{blue}m"),
            Some(Color::Indexed(index)) => emit!(self, "\x1b[58:5:{index}m"),
            _ => {}
        }
        if pen.url != self.pen.url {
            emit!(self, "\x1b]8;;{}\x1b\\", harmless(pen.url.as_deref().unwrap_or("")).collect::<String>());
        }
        self.pen = pen;
    }

    /// The cursor's look, mouse reporting and the title.
    fn update_modes(&mut self, screen: &Screen) {
        let shape = screen.mode().map_or(0, |mode| {
            let is_steady = mode.blink[1] == 0 || mode.blink[2] == 0;
            u8::from(is_steady)
                + match mode.shape {
                    CursorShape::Block => 1,
                    CursorShape::Horizontal => 3,
                    CursorShape::Vertical => 5,
                }
        });
        if std::mem::replace(&mut self.cursor_shape, shape) != shape {
            emit!(self, "\x1b[{shape} q");
        }
        let color =
            screen.mode().filter(|_| screen.uses_rgb).and_then(|mode| screen.styles.get(&mode.style)?[0].background);
        if std::mem::replace(&mut self.cursor_color, color) != color {
            match color {
                Some(rgb) => emit!(self, "\x1b]12;#{rgb:06x}\x07"),
                None => emit!(self, "\x1b]112\x07"),
            }
        }
        let mouse_mode = screen.wants_mouse.then_some(if screen.wants_mouse_moves { 1003 } else { 1002 });
        if mouse_mode != self.mouse_mode {
            if let Some(old) = std::mem::replace(&mut self.mouse_mode, mouse_mode) {
                emit!(self, "\x1b[?{old}l\x1b[?1006l");
            }
            if let Some(new) = mouse_mode {
                emit!(self, "\x1b[?{new}h\x1b[?1006h");
            }
        }
        if self.title != screen.title {
            self.title.clone_from(&screen.title);
            emit!(self, "\x1b]0;{}\x07", harmless(&screen.title).collect::<String>());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nerve_protocol::ui::{Attributes, Event};

    fn painted_blank() -> (Painter, Screen) {
        let mut painter = Painter::new(Capabilities { true_color: true, styled_underlines: true });
        let mut screen = Screen::new();
        screen.apply(Event::GridResize { grid: 1, width: 10, height: 3 });
        screen.uses_rgb = true;
        painter.paint(&mut screen, (10, 3));
        (painter, screen)
    }

    fn after(events: impl IntoIterator<Item = Event>) -> String {
        let (mut painter, mut screen) = painted_blank();
        events.into_iter().for_each(|event| screen.apply(event));
        let output = String::from_utf8(painter.paint(&mut screen, (10, 3)).to_vec()).unwrap();
        output.strip_prefix("\x1b[?2026h\x1b[?25l").unwrap().strip_suffix("\x1b[?25h\x1b[?2026l").unwrap().into()
    }

    fn line(texts: &[&str], style: u32) -> Event {
        let cells = texts.iter().map(|text| Cell::new(Glyph::new(text), style)).collect();
        Event::GridLine { grid: 1, row: 1, column: 2, cells, wraps: false }
    }

    #[test]
    fn only_changed_cells_are_written() {
        assert_eq!(after([line(&[" ", "a", "b"], 0)]), "\x1b[2;4Hab\x1b[1;1H");
    }

    #[test]
    fn text_after_a_wide_cluster_is_placed_anew() {
        assert_eq!(after([line(&["日", "", "a"], 0)]), "\x1b[2;3H  \x1b[3G日\x1b[2;5Ha\x1b[1;1H");
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        let output = after([line(&["\x1b", "\u{9b}", "\x07"], 0), Event::Title("a\x07\x1b[2J".into())]);
        assert_eq!(output.matches('\u{fffd}').count(), 5);
        assert!(!output.contains("\x1b[2J") && !output.contains('\u{9b}'));
    }

    #[test]
    fn an_undercurl_has_its_own_colour() {
        let rgb = Attributes { special: Some(0xff0001), effects: Effects::UNDERCURL, ..Attributes::default() };
        let output = after([Event::DefineStyle { id: 1, rgb, terminal: Attributes::default() }, line(&["a"], 1)]);
        assert!(output.contains("\x1b[0;4m\x1b[4:3m\x1b[58:2::255:0:1ma"), "{output:?}");
    }
}
