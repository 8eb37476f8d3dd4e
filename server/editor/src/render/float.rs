//! Lays floats, with their borders, and the popup menu over the screen.

use std::ops::Range;

use nerve_protocol::ui::{Cell, Glyph, Grid};

use super::window::Drawn;
use super::{Bar, MenuPlace, bars, cells, menu};
use crate::highlight::{GroupId, Palette, builtin};
use crate::window::{Align, Float, Label};
use crate::{Editor, Window};

/// The screen that floats are painted on.
pub(super) struct Layers<'a> {
    pub screen: &'a mut Grid,
    /// The splits alone. Only they show through a translucent float, not the floats between.
    pub splits: &'a Grid,
}

/// Puts `front` on the screen, letting the splits show through where its style is translucent.
fn blend_row(palette: Palette<'_>, screen: &mut Layers<'_>, row: usize, column: usize, mut front: Vec<Cell>) {
    let back = screen.splits.row(row).get(column..).unwrap_or_default();
    let mut opaque = None;
    for index in 0..front.len().min(back.len()) {
        if opaque == Some(front[index].style) {
            continue;
        }
        // A wide glyph shows through only whole.
        let is_blank = |index: usize| front.get(index).is_some_and(|cell| cell.glyph == Glyph::SPACE);
        let through = match back.get(index + 1) {
            _ if back[index].is_continuation() => {
                index > 0 && front[index - 1].glyph == back[index - 1].glyph && is_blank(index)
            }
            Some(next) if next.is_continuation() => is_blank(index) && is_blank(index + 1),
            _ => is_blank(index),
        };
        match palette.blend(back[index].style, front[index].style, through) {
            Some(style) => {
                front[index] = Cell::new(if through { back[index].glyph } else { front[index].glyph }, style)
            }
            None => opaque = Some(front[index].style),
        }
    }
    screen.screen.overlay(row, column, &front);
}

/// A label leaves room for a corner on its left, so without one it is `shift`ed.
fn put_label(palette: Palette<'_>, edge: &mut [Cell], label: &Label, group: GroupId, blend: u8, shift: usize) {
    let mut made = Vec::new();
    for chunk in &label.chunks {
        let style =
            if chunk.groups.as_slice().is_empty() { palette.style(group) } else { palette.stack(&chunk.groups) };
        cells::push_text(&mut made, &chunk.text, palette.with_blend(style, blend));
    }
    let free = edge.len().saturating_sub(made.len());
    let start = match label.align {
        Align::Left => 0,
        Align::Center => free / 2,
        Align::Right => free,
    };
    cells::overlay(edge, start + shift, &made);
}

/// The cells of a float, with its border.
pub(super) fn rows(editor: &Editor, window: &Window, float: &Float) -> Vec<Vec<Cell>> {
    let Some(drawn) = window.states.get::<Drawn>() else { return Vec::new() };
    let (palette, [top, right, bottom, left]) = (editor.highlights.palette(drawn.namespace), float.margins());
    let blend = window.option(crate::opt::WINBLEND).clamp(0, 100) as u8;
    let part = |index: usize| {
        let (glyph, group) =
            float.border.as_ref().and_then(|border| border.0[index]).unwrap_or((Glyph::SPACE, GroupId::NONE));
        Cell::new(
            glyph,
            palette.with_blend(palette.style(if group.is_some() { group } else { builtin::FLOAT_BORDER }), blend),
        )
    };
    let framed =
        |first: usize, middle: &[Cell], last: usize| [&[part(first)][..left], middle, &[part(last)][..right]].concat();
    let edge = |[first, middle, last]: [usize; 3], label: &Option<Label>, group| {
        let mut edge = vec![part(middle); window.width];
        label.iter().for_each(|label| put_label(palette, &mut edge, label, group, blend, 1 - left));
        framed(first, &edge, last)
    };
    let bar = window.has_winbar.then(|| bars::cells_of(editor, Bar::Window(window.id)));
    let inside = bar.into_iter().chain((0..drawn.grid.height()).map(|row| drawn.grid.row(row)));
    // Without a top or a left edge, the edge beside it starts with the corner.
    let has_corner = |index: usize| float.border.as_ref().is_some_and(|border| border.0[index].is_some());
    let inside =
        inside.enumerate().map(|(row, cells)| framed(7, cells, if row + top == 0 && has_corner(2) { 2 } else { 3 }));
    let first = (top > 0).then(|| edge([0, 1, 2], &float.title, builtin::FLOAT_TITLE));
    let mut last = (bottom > 0).then(|| edge([6, 5, 4], &float.footer, builtin::FLOAT_FOOTER));
    if let Some(cell) = last.as_mut().and_then(|cells| cells.first_mut()).filter(|_| left == 0 && has_corner(6)) {
        *cell = part(6);
    }
    first.into_iter().chain(inside).chain(last).collect()
}

/// When a float last came to the top of those with its z-index.
#[derive(Default)]
struct Raised(u64);

/// Raises the floats that were never drawn, the newest first, and then the current one. So of two floats that are
/// opened together the first lies on top, which plugins rely on when they draw a border as a second window. But a
/// float that is placed relative to another comes after that one.
pub(super) fn raise(editor: &mut Editor) {
    let (floats, current) = (editor.windows.current_tab().floats.clone(), editor.window_id());
    let is_new =
        |id: &crate::WindowId| editor.windows.get(*id).is_some_and(|window| window.states.get::<Raised>().is_none());
    let parent = |id: &crate::WindowId| match editor.windows.get(*id)?.float.as_ref()?.relative {
        crate::window::Relative::Window(parent) => Some(parent),
        _ => None,
    };
    let mut order = Vec::new();
    for id in floats.iter().copied() {
        let is_waiting = |id: &crate::WindowId| is_new(id) && !order.contains(id);
        let chain: Vec<_> = std::iter::successors(Some(id), parent).take(floats.len()).take_while(is_waiting).collect();
        order.extend(chain.into_iter().rev());
    }
    for id in order.into_iter().chain([current]) {
        editor.state::<Raised>().0 += 1;
        let moment = editor.state::<Raised>().0;
        if let Some(window) = editor.windows.get_mut(id).filter(|window| window.float.is_some()) {
            window.states.insert(Raised(moment));
        }
    }
}

/// Paints the floats and the menu whose z-index is in `layers`, lowest first.
pub(super) fn paint_layers(editor: &Editor, screen: &mut Layers<'_>, menu: Option<&MenuPlace>, layers: Range<usize>) {
    let floats = editor.windows.current_tab().floats.iter().filter_map(|&id| editor.windows.get(id));
    let mut floats: Vec<_> = floats.filter_map(|window| Some((window, window.float.as_ref()?))).collect();
    floats.retain(|(_, float)| !float.is_hidden && layers.contains(&float.z_index));
    floats.sort_by_key(|(window, float)| (float.z_index, window.states.get::<Raised>().map(|raised| raised.0)));
    let mut all: Vec<_> = floats
        .into_iter()
        .map(|(window, float)| (float.z_index, window.row, window.column, rows(editor, window, float)))
        .collect();
    let menu = menu.filter(|menu| layers.contains(&menu.z_index));
    all.extend(menu.map(|menu| (menu.z_index, menu.row, menu.column.saturating_sub(1), menu::rows(editor, menu))));

    all.sort_by_key(|(z_index, ..)| *z_index);
    for (_, top, column, rows) in all {
        rows.into_iter()
            .zip(top..)
            .for_each(|(cells, row)| blend_row(editor.highlights.palette(0), screen, row, column, cells));
    }
}
