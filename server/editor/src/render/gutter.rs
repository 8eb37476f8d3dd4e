//! The columns to the left of the text: folds, signs and numbers, or what 'statuscolumn' makes of them.

use nerve_protocol::ui::{Cell, Glyph};

use super::window::{Content, Drawn, RowSource, Scene, marker};
use super::{cells, format, line};
use crate::extmark::{self, Sign};
use crate::highlight::{GroupId, StyleId, builtin};
use crate::view::{self, Geometry};
use crate::{Editor, WindowId, fold};

/// The widest that 'statuscolumn' can grow.
const WIDEST: usize = 47;

/// The signs on `line`, most important first.
pub(super) fn signs_of<'a>(scene: &Scene<'a>, line: usize) -> Vec<&'a Sign> {
    let mut signs = Vec::new();
    line::visit_marks(scene, line, 0..extmark::END.column, |_, _, serial, decoration| {
        signs.extend(decoration.sign().map(|sign| (std::cmp::Reverse((decoration.priority, serial)), sign)));
    });
    signs.sort_by_key(|(order, _)| *order);
    signs.into_iter().map(|(_, sign)| sign).collect()
}

/// The parts of one row's gutter.
#[derive(Clone, Default)]
pub struct Parts {
    pub folds: Vec<Cell>,
    pub signs: Vec<Cell>,
    /// A sign, or else the number, without the space after it.
    pub number: Vec<Cell>,
    pub number_style: StyleId,
    /// The distance from the cursor's line.
    pub relative: usize,
}

fn fold_cells(geometry: &Geometry<'_>, source: RowSource) -> Vec<Glyph> {
    let (fill, width) = (geometry.settings.fill, geometry.gutter.folds);
    let mut around: Vec<_> = match &geometry.folds {
        Some(closed) if width > 0 => {
            closed.around(source.line, |line, most| geometry.rows_if_wrapped(line, most)).collect()
        }
        _ => Vec::new(),
    };
    around.truncate(around.iter().position(|(_, is_closed)| *is_closed).map_or(usize::MAX, |closed| closed + 1));
    if matches!(source.content, Content::Filler(_)) {
        around.retain(|(fold, is_closed)| !is_closed && fold.lines.start < source.line);
    }
    // Where not all levels fit, the outer ones are left out and digits tell the depth.
    let hidden = around.len().saturating_sub(width);
    let glyph = |(depth, (fold, is_closed)): (usize, &(&fold::tree::Fold, bool))| match source.content {
        _ if *is_closed => fill.fold_closed,
        Content::Text(0) | Content::Fold if fold.lines.start == source.line => fill.fold_open,
        _ if hidden == 0 => fill.fold_inside,
        _ => char::from_digit(depth as u32 + 1, 10).unwrap_or('>').into(),
    };
    around.iter().enumerate().skip(hidden).map(glyph).chain(std::iter::repeat(Glyph::SPACE)).take(width).collect()
}

/// How many lines, with a closed fold as one, `line` is from the cursor's.
fn distance(geometry: &Geometry<'_>, line: usize) -> usize {
    let cursor = geometry.band_lines(geometry.window.cursor.line).start;
    if geometry.folds.is_none() {
        return line.abs_diff(cursor);
    }
    std::iter::successors(Some(line.min(cursor)), |&line| Some(geometry.band_lines(line).end))
        .take_while(|&next| next < line.max(cursor))
        .count()
}

pub(super) fn parts(scene: &Scene<'_>, source: RowSource, is_top: bool) -> Parts {
    let (geometry, palette, settings) = (scene.geometry, scene.palette, &scene.geometry.settings);
    let (cursor, is_filler) = (geometry.window.cursor.line, matches!(source.content, Content::Filler(_)));
    let is_first = matches!(source.content, Content::Text(0) | Content::Fold);
    let is_cursor_line = scene.cursor_line[2] && !is_filler && geometry.band_lines(source.line).contains(&cursor);
    let style = |plain, at_cursor| palette.style(if is_cursor_line { at_cursor } else { plain });
    let (fold_style, sign_style) = (
        style(builtin::FOLD_COLUMN, builtin::CURSOR_LINE_FOLD),
        style(builtin::SIGN_COLUMN, builtin::CURSOR_LINE_SIGN),
    );
    let signs = if is_filler { Vec::new() } else { signs_of(scene, source.line) };
    let sign_cells = |sign: &&Sign| {
        let at_cursor = signs.iter().map(|sign| sign.cursor_line_group).find(|group| is_cursor_line && group.is_some());
        let group = at_cursor.unwrap_or(sign.group);
        let mut made = cells::of_text(&sign.text, palette.over(sign_style, group));
        made.resize(2, Cell::blank(palette.over(sign_style, group)));
        made
    };
    let mut texts = signs.iter().filter(|sign| is_first && !sign.text.is_empty()).map(sign_cells);
    let relative = if settings.shows_relative_number || !settings.status_column.is_empty() {
        distance(geometry, source.line)
    } else {
        0
    };
    let group = match source.content {
        Content::Text(1..) if is_cursor_line && !scene.cursor_line[0] => builtin::LINE_NR,
        _ if is_cursor_line => builtin::CURSOR_LINE_NR,
        _ if settings.shows_relative_number && source.line < cursor && relative > 0 => builtin::LINE_NR_ABOVE,
        _ if settings.shows_relative_number && source.line > cursor => builtin::LINE_NR_BELOW,
        _ => builtin::LINE_NR,
    };
    let number_group =
        signs.iter().map(|sign| sign.number_group).find(|group| group.is_some()).unwrap_or(GroupId::NONE);
    let (number_style, digits) =
        (palette.over(palette.style(group), number_group), geometry.gutter.number.saturating_sub(1));
    let is_absolute = !settings.shows_relative_number || (settings.shows_number && relative == 0);
    let mut number = match settings.has_signs_in_number.then(|| texts.next()).flatten() {
        Some(sign) => [vec![Cell::blank(sign[0].style); digits.saturating_sub(2)], sign].concat(),
        None if digits == 0 || !(is_first || (is_top && settings.shows_number && settings.shows_relative_number)) => {
            vec![Cell::blank(number_style); digits]
        }
        None if is_absolute && settings.shows_relative_number => {
            cells::of_text(format!("{:<digits$}", source.line + 1), number_style)
        }
        None => {
            cells::of_text(format!("{:digits$}", if is_absolute { source.line + 1 } else { relative }), number_style)
        }
    };
    if is_top && !is_first && settings.shows_number && settings.shows_relative_number {
        number
            .iter_mut()
            .take_while(|cell| cell.glyph == Glyph::SPACE)
            .for_each(|cell| cell.glyph = Glyph::ascii(b'-'));
    } else if geometry.window.option(crate::opt::RIGHTLEFT) {
        // The row is mirrored later, and the digits must read as usual then.
        number.split_mut(|cell| cell.glyph == Glyph::SPACE).for_each(<[Cell]>::reverse);
    }
    Parts {
        folds: fold_cells(geometry, source).into_iter().map(|glyph| Cell::new(glyph, fold_style)).collect(),
        signs: texts.flatten().chain(std::iter::repeat(Cell::blank(sign_style))).take(geometry.gutter.signs).collect(),
        number,
        number_style,
        relative,
    }
}

/// `<<<` over the first row, where rows of its line are scrolled away.
fn mark_skipped(geometry: &Geometry<'_>, drawn: &mut Drawn) {
    let settings = &geometry.settings;
    if geometry.top().skipped > 0
        && settings.showbreak.is_empty()
        && settings.list.as_ref().is_none_or(|list| list.precedes.is_none())
    {
        let row = drawn.grid.row_mut(0);
        let is_digit = |cell: &&Cell| cell.glyph.as_bytes().first().is_some_and(u8::is_ascii_digit);
        let start = if settings.shows_number && settings.shows_relative_number {
            row.iter().take_while(is_digit).count()
        } else {
            0
        };
        cells::overlay(
            row,
            start,
            &[marker(geometry.editor.highlights.palette(drawn.namespace), Glyph::ascii(b'<')); 3],
        );
    }
}

/// Draws the usual gutter. With 'statuscolumn' its parts are only kept for that.
pub(super) fn draw(scene: &Scene<'_>, drawn: &mut Drawn) {
    let (geometry, settings) = (scene.geometry, &scene.geometry.settings);
    for row in (0..drawn.rows.len()).filter(|_| geometry.gutter.width > 0 || !settings.status_column.is_empty()) {
        let source = drawn.rows[row];
        if matches!(source.content, Content::End | Content::WideFiller) {
            continue;
        }
        if let Some(kind) = crate::cmdline::window::kind_in(geometry.editor, geometry.window.id) {
            drawn.grid.write(row, 0, &[marker(scene.palette, kind.into())]);
        }
        let parts = parts(scene, source, row == 0 && matches!(source.content, Content::Text(_)));
        if !settings.status_column.is_empty() {
            drawn.gutter_parts.push((row, parts));
            continue;
        }
        let mut made = [parts.folds, parts.signs].concat();
        if geometry.gutter.number > 0 && !(settings.wraps_into_number && matches!(source.content, Content::Text(1..))) {
            made.extend(&parts.number);
            made.push(Cell::blank(parts.number.last().map_or(parts.number_style, |last| last.style)));
        }
        drawn.grid.write(row, geometry.gutter.prompt, &made);
    }
    mark_skipped(geometry, drawn);
}

/// Evaluates 'statuscolumn' for each row. Returns false if it needs another width, and the window must be drawn again.
pub(super) fn draw_status_column(editor: &mut Editor, id: WindowId, drawn: &mut Drawn) -> bool {
    let Some((source, gutter, last)) = view::measure(editor, id, |geometry| {
        (geometry.settings.status_column.clone(), geometry.gutter, geometry.text.last_line())
    })
    .filter(|(source, ..)| !source.is_empty()) else {
        editor.windows.get_mut(id).into_iter().for_each(|window| window.view.status_column_growth = 0);
        return true;
    };
    // The column only grows while the format and the usual gutter stay the same, so that scrolling does not shift text.
    let sized = SizedFor(source.clone(), gutter.folds + gutter.signs + gutter.number, (last + 1).ilog10());
    let is_new = editor.windows.get(id).and_then(|window| window.states.get()) != Some(&sized);
    // It is measured on the last line too, whose number is the widest.
    let widest = is_new.then(|| super::gutter_parts(editor, id, last)).flatten().map(|parts| (usize::MAX, parts));
    let (mut made, width) = (Vec::new(), gutter.width - gutter.prompt);
    for (row, parts) in widest.into_iter().chain(std::mem::take(&mut drawn.gutter_parts)) {
        let RowSource { line, content } =
            drawn.rows.get(row).copied().unwrap_or(RowSource { line: last, content: Content::Text(0) });
        let virtual_number = match content {
            Content::Text(index) => index as i64,
            Content::Filler(distance) => -(distance as i64),
            _ => 0,
        };
        editor.set_vim_variable("lnum", line + 1);
        editor.set_vim_variable("relnum", parts.relative);
        editor.set_vim_variable("virtnum", virtual_number);
        let base = parts.number_style;
        let request = format::Request {
            window: id,
            width: None,
            fill: Glyph::SPACE,
            base,
            namespace: drawn.namespace,
            gutter: Some(parts),
        };
        made.push((row, format::format(editor, &source, &request), request));
    }
    let Some(window) = editor.windows.get_mut(id) else { return true };
    window.states.insert(sized);
    let needed = made.iter().map(|(_, formatted, _)| formatted.cells.len()).max().unwrap_or(0).min(WIDEST);
    let growth = &mut window.view.status_column_growth;
    if (is_new && *growth > 0) || needed > width {
        *growth = (needed + *growth).saturating_sub(width);
        return false;
    }
    for (row, mut formatted, request) in made {
        formatted.fit(width, request.fill, request.base);
        drawn.grid.write(row, gutter.prompt, &formatted.cells);
        drawn.gutter_clicks.push((row, formatted.clicks));
    }
    true
}

/// The format, the usual gutter and the magnitude of the line count for which the column was measured.
#[derive(PartialEq)]
struct SizedFor(crate::option::Text, usize, u32);
