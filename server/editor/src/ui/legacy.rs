//! The cell-based grid events, for UIs that do not ask for `ext_linegrid`.

use nerve_protocol::Wire;
use nerve_protocol::ui::{Batch, Grid};

use crate::Editor;

/// What such UIs show.
#[derive(Default)]
pub(super) struct Shown {
    grid: Grid,
    colors: Option<[u32; 2]>,
}

fn attributes(editor: &Editor, style: u32, is_rgb: bool) -> Wire {
    let own = editor.highlights.styles().attributes(style)[usize::from(!is_rgb)].clone();
    let colors = [("foreground", own.foreground), ("background", own.background), ("special", own.special)];
    let colors = colors.into_iter().filter_map(|(name, color)| Some((name, color?.into())));
    Wire::map(colors.chain(own.effects.names().map(|name| (name, true.into()))))
}

/// The events that bring `shown` up to `frame`.
pub(super) fn events(editor: &Editor, shown: &mut Shown, frame: &Grid, cursor: (usize, usize), is_rgb: bool) -> Batch {
    let (mut batch, colors) = (Batch::new(), editor.highlights.default_colors());
    let has_new_colors = shown.colors.replace(colors) != Some(colors);
    if has_new_colors || (shown.grid.width(), shown.grid.height()) != (frame.width(), frame.height()) {
        for (name, color) in [("update_fg", colors[0]), ("update_bg", colors[1]), ("update_sp", 0xff0000)] {
            batch.named(name, &[if is_rgb { color.into() } else { (-1).into() }]);
        }
        batch.named("resize", &[frame.width().into(), frame.height().into()]);
        batch.named("clear", &[]);
        shown.grid = Grid::new(frame.width(), frame.height());
    }
    let (mut style, mut place) = (None, None);
    for row in 0..frame.height() {
        let (old, new) = (shown.grid.row_mut(row), frame.row(row));
        // The halves of a wide glyph go together.
        let differs = |column: usize| old.get(column) != new.get(column);
        let is_half = |column: usize| new.get(column).is_some_and(|cell| cell.is_continuation());
        for column in (0..new.len()).filter(|&it| differs(it) || (is_half(it) && it > 0 && differs(it - 1))) {
            if place.replace((row, column + 1)) != Some((row, column)) {
                batch.named("cursor_goto", &[row.into(), column.into()]);
            }
            if style.replace(new[column].style) != Some(new[column].style) {
                batch.named("highlight_set", &[attributes(editor, new[column].style, is_rgb)]);
            }
            batch.named("put", &[new[column].glyph.as_str().into()]);
        }
        old.copy_from_slice(new);
    }
    batch.named("cursor_goto", &[cursor.0.into(), cursor.1.into()]);
    batch
}
