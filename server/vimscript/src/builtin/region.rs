//! The text between two positions, in any shape of selection.

use nerve_editor::mode::Shape;
use nerve_editor::normal::region::{Cut, spaces};
use nerve_editor::{
    BufferId, Dict, DisplayColumn, Editor, List, Position, Result, Rope, Value, bail, builtin, list, opt,
};
use nerve_text::character;

use super::position::{Spot, from_list};

struct Area {
    buffer: BufferId,
    text: Rope,
    tabstop: usize,
    shape: Shape,
    start: Position,
    /// The place after the last character.
    end: Position,
    /// For a block, its first and last cell.
    cells: (DisplayColumn, DisplayColumn),
}

fn checked(text: &Rope, spot: &Spot, line: usize) -> Result<Position> {
    let Some(length) = text.get_line(spot.position.line).filter(|_| line > 0).map(<[u8]>::len) else {
        bail!("E966: Invalid line number: {line}")
    };
    match spot.position.column {
        column if column + 1 >= i32::MAX as usize => Ok(spot.position.with_column(length)),
        column if column > length => bail!("E964: Invalid column number: {}", column + 1),
        column => Ok(spot.position.with_column(character::start_of(text.line(spot.position.line), column))),
    }
}

impl Area {
    fn new(editor: &Editor, first: List, second: List, options: &Dict) -> Result<Option<Self>> {
        let (Some(first), Some(second)) =
            (from_list(editor, &first.into(), false), from_list(editor, &second.into(), false))
        else {
            return Ok(None);
        };
        let kind = options.get("type").map_or(Ok("v".into()), |kind| kind.to_utf8())?;
        let (shape, width) = match (kind.chars().next().and_then(Shape::from_key), kind.get(1..).unwrap_or_default()) {
            (Some(shape), "") => (shape, None),
            (Some(Shape::Block), width) if let Ok(width @ 1..1_000_000) = width.parse::<usize>() => {
                (Shape::Block, Some(width))
            }
            _ => bail!("E475: Invalid value for argument type: {kind}"),
        };
        let [id, other] = [&first, &second].map(|end| end.0.buffer.unwrap_or(editor.buffer_id()));
        let Some(buffer) = editor.buffers.get(id).filter(|buffer| buffer.is_loaded) else {
            bail!("E681: Buffer is not loaded")
        };
        let (text, tabstop) = (buffer.text().clone(), buffer.tabstop());
        let ends = [checked(&text, &first.0, first.1)?, checked(&text, &second.0, second.1)?];
        let (start, last) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let is_exclusive = options
            .get("exclusive")
            .map_or(Ok(&*editor.option(opt::SELECTION) == "exclusive"), |flag| flag.to_bool())?;
        let after =
            |position: Position| position.with_column(character::next(text.line(position.line), position.column));
        let cell = |position: Position| character::display_column(text.line(position.line), position.column, tabstop).0;
        let last_cell = |position| cell(after(position)).saturating_sub(1).max(cell(position));
        let left = cell(start).min(cell(last));
        let right = match width {
            Some(width) => left + width - 1,
            None if is_exclusive && last_cell(start) < cell(last) => cell(last) - 1,
            None => last_cell(start).max(last_cell(last)),
        };
        let end = match last {
            _ if !is_exclusive || start == last => after(last),
            Position { line, column: 0 } if shape == Shape::Characters => text.line_end(line - 1),
            _ => last,
        };
        let cells = (DisplayColumn(left), DisplayColumn(right));
        Ok((id == other).then_some(Self { buffer: id, text, tabstop, shape, start, end, cells }))
    }

    /// Each line's number and text, and the part of it that is in the area.
    fn lines(&self) -> impl Iterator<Item = (usize, &[u8], Cut)> {
        (self.start.line..).zip(self.text.lines(self.start.line..self.end.line + 1)).map(|(line, text)| {
            let edge = |position: Position, otherwise| {
                if self.shape == Shape::Characters && position.line == line { position.column } else { otherwise }
            };
            let inner = edge(self.start, 0)..edge(self.end, text.len());
            let whole = Cut { touched: inner.clone(), inner, outside: (0, 0), inside: (0, 0), short_width: None };
            (line, text, if self.shape == Shape::Block { Cut::new(text, self.cells, self.tabstop) } else { whole })
        })
    }
}

/// The lines of text between two results of `getpos()`. {options} may have the `type` and `exclusive`.
#[builtin]
fn getregion(editor: &mut Editor, first: List, second: List, options: Option<Dict>) -> Result<List> {
    let area = Area::new(editor, first, second, &options.unwrap_or_default())?;
    let text = |(_, text, cut): (usize, &[u8], Cut)| {
        Value::from_line(&[&spaces(cut.inside.0), &text[cut.inner], &spaces(cut.inside.1)].concat())
    };
    Ok(area.iter().flat_map(Area::lines).map(text).collect())
}

/// As `getregion()`, but the first and last position in each line. With `eol`, those may be past its end.
#[builtin]
fn getregionpos(editor: &mut Editor, first: List, second: List, options: Option<Dict>) -> Result<List> {
    let options = options.unwrap_or_default();
    let Some(area) = Area::new(editor, first, second, &options)? else { return Ok(List::default()) };
    let may_pass_end = options.get("eol").map_or(Ok(false), |flag| flag.to_bool())?;
    let ends = |(line, text, cut): (usize, &[u8], Cut)| {
        let (first, last) = match (cut.touched.start >= text.len(), may_pass_end) {
            (true, false) => (0, 0),
            (true, true) => (text.len() + 1, text.len() + 1),
            (false, true) if area.shape != Shape::Block && (area.shape == Shape::Lines || line < area.end.line) => {
                (cut.touched.start + 1, text.len() + 1)
            }
            (false, _) if cut.inside.1 > 0 => (cut.touched.start + 1, cut.inner.end + 1),
            (false, _) => (cut.touched.start + 1, cut.touched.end),
        };
        list![list![area.buffer.0, line + 1, first, cut.outside.0], list![area.buffer.0, line + 1, last, cut.inside.1]]
    };
    Ok(area.lines().map(ends).collect())
}
