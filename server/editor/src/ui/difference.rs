//! Turns one grid into another with few events.

use nerve_protocol::ui::{Batch, Cell, Event, Grid, Region};

/// Equal cells between two changes are sent along if there are fewer than this; a new event costs about as much.
const SMALL_GAP: usize = 6;

/// Compares blocks of cells without branches, which vector instructions can do.
fn are_equal(old: &[Cell], new: &[Cell]) -> bool {
    let is_same = |(old, new): (&[Cell], &[Cell])| {
        old.iter()
            .zip(new)
            .fold(true, |is_same, (old, new)| is_same & (old.glyph == new.glyph) & (old.style == new.style))
    };
    old.chunks(32).zip(new.chunks(32)).all(is_same)
}

/// How far the rows of `region` moved up from `old` to `new`, if scrolling saves sending several of them.
fn scroll_distance(old: &Grid, new: &Grid, region: &Region) -> Option<isize> {
    if region.rows.end > new.height() || region.columns.end > new.width() {
        return None;
    }
    let rows =
        |grid| region.rows.clone().map(|row| &Grid::row(grid, row)[region.columns.clone()]).collect::<Vec<&[Cell]>>();
    let (old, new) = (rows(old), rows(new));
    let equal_rows = |distance: isize| {
        let (old, new) = (&old[distance.max(0) as usize..], &new[(-distance).max(0) as usize..]);
        old.iter().zip(new).filter(|(old, new)| are_equal(old, new)).count()
    };
    let mut best = (equal_rows(0) + 2, None);
    for distance in (1..old.len() as isize).flat_map(|distance| [distance, -distance]) {
        if old.len() - distance.unsigned_abs() <= best.0 {
            break;
        }
        best = std::cmp::max_by_key((equal_rows(distance), Some(distance)), best, |(count, _)| *count);
    }
    best.1
}

/// Adds the events that make `shown` look like `new`, and updates it. `scrolled` are regions that may have scrolled.
pub fn send(batch: &mut Batch, id: u32, shown: &mut Grid, new: &Grid, scrolled: &[Region]) {
    if (shown.width(), shown.height()) != (new.width(), new.height()) {
        batch.push(&Event::GridResize { grid: id, width: new.width(), height: new.height() });
        batch.push(&Event::GridClear { grid: id });
        *shown = Grid::new(new.width(), new.height());
    }
    for region in scrolled {
        if let Some(rows) = scroll_distance(shown, new, region) {
            batch.push(&Event::GridScroll { grid: id, region: region.clone(), rows });
            shown.scroll(region, rows);
            // What a UI shows in the rows that came free is its own affair.
            let (top, bottom) = (region.rows.start, region.rows.end);
            for row in if rows > 0 { bottom - rows.unsigned_abs()..bottom } else { top..top + rows.unsigned_abs() } {
                shown.row_mut(row)[region.columns.clone()].fill(Cell::blank(u32::MAX));
            }
        }
    }
    for row in 0..new.height() {
        let (old, new) = (shown.row_mut(row), new.row(row));
        let mut column = if are_equal(old, new) { new.len() } else { 0 };
        while let Some(mut start) = (column..new.len()).find(|&column| old[column] != new[column]) {
            column = start + 1;
            while let Some(next) = (column..new.len().min(column + SMALL_GAP)).rfind(|&next| old[next] != new[next]) {
                column = next + 1;
            }
            // The halves of a wide glyph go together.
            start -= usize::from(start > 0 && new[start].is_continuation());
            column += usize::from(new.get(column).is_some_and(Cell::is_continuation));
            batch.grid_line(id, row, start, &new[start..column], false);
            old[start..column].copy_from_slice(&new[start..column]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nerve_protocol::{Decoder, Message, ui::decode_batch};

    fn grid(rows: &[&str]) -> Grid {
        let mut grid = Grid::new(20, rows.len());
        for (row, text) in rows.iter().enumerate() {
            grid.write(row, 0, &text.chars().map(|it| Cell::new(it.into(), 0)).collect::<Vec<_>>());
        }
        grid
    }

    fn events(old: &[&str], new: &[&str]) -> Vec<String> {
        let (mut batch, mut shown, mut decoder) = (Batch::new(), grid(old), Decoder::new());
        send(&mut batch, 1, &mut shown, &grid(new), &[Region { rows: 0..old.len(), columns: 0..20 }]);
        assert_eq!(shown, grid(new));
        decoder.feed(&batch.finish());
        let Ok(Some(Message::Notification { params, .. })) = decoder.next_message() else { panic!("no batch") };
        let describe = |event| match event {
            Event::GridLine { row, column, cells, .. } => format!("{row},{column}+{}", cells.len()),
            Event::GridScroll { rows, .. } => format!("scroll {rows}"),
            other => format!("{other:?}"),
        };
        decode_batch(&params).map(describe).collect()
    }

    #[test]
    fn only_changed_runs_are_sent() {
        assert_eq!(events(&["same", "abcdefghijklmnop"], &["same", "aXcXefghijklmnoX"]), ["1,1+3", "1,15+1"]);
    }

    #[test]
    fn moved_rows_are_scrolled() {
        assert_eq!(events(&["a", "b", "c", "d", "e"], &["b", "c", "d", "e", "f"]), ["scroll 1", "4,0+20"]);
    }
}
