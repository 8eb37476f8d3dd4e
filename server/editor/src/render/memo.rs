//! The cells of the lines that a window last drew, so that an edit or a scroll draws only the lines that differ.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::{HashMap, quality::FixedState};
use nerve_protocol::ui::Cell;

use super::window::{Content, Drawn, Gathered, RowSource, Scene};
use super::{line, rows};
use crate::{extmark, view};

/// The rows of one line, each without its empty end.
type Rows = Vec<Vec<Cell>>;

/// Lines by their [`fingerprint`]. They hold only while the window's size, options and highlights stay the same.
#[derive(Default)]
pub(super) struct Memo(HashMap<u64, Rows>);

/// A hash of all that the line's cells depend on, apart from what the whole window shares. None for a line whose look
/// depends on its place in the buffer, or that is too long to hash.
fn fingerprint(scene: &Scene<'_>, line: usize, gathered: &Gathered) -> Option<u64> {
    let (geometry, text) = (scene.geometry, scene.geometry.line(line));
    if line == geometry.window.cursor.line
        || scene.current_entry == Some(line)
        || scene.selection.as_ref().is_some_and(|selection| selection.touches(line..line + 1))
        || geometry.diff.is_some()
        || geometry.fold(line).is_some()
        || view::wrap::is_long(text.len())
    {
        return None;
    }
    let (mut hasher, mut is_lasting) = (FixedState::default().build_hasher(), true);
    (text, &gathered.spans, geometry.gutter.width, scene.cursor_column).hash(&mut hasher);
    line::visit_marks(scene, line, 0..extmark::END.column, |columns, starts_here, serial, _| {
        is_lasting &= serial != line::EPHEMERAL;
        (columns, starts_here, serial).hash(&mut hasher);
    });
    for found in scene.found.iter().filter(|found| (found.start.line..=found.end.line).contains(&line)) {
        let ends = [found.start, found.end].map(|end| (end.line == line).then_some(end.column));
        (ends, found.group, found.conceal).hash(&mut hasher);
    }
    is_lasting.then(|| hasher.finish())
}

impl Memo {
    /// As [`rows::draw_line`], but copies what is known. Keeps the line in the memo of `drawn`.
    pub fn draw_line(
        &mut self,
        scene: &Scene<'_>,
        line: usize,
        skipped: usize,
        gathered: &Gathered,
        drawn: &mut Drawn,
    ) -> bool {
        let Some(key) = (skipped == 0).then(|| fingerprint(scene, line, gathered)).flatten() else {
            return rows::draw_line(scene, line, skipped, gathered, drawn);
        };
        drawn.memo.0.extend(self.0.remove_entry(&key));
        let (first, concealed) = (drawn.rows.len(), drawn.widths.len());
        if let Some(known) = drawn.memo.0.get(&key).filter(|known| first + known.len() <= drawn.grid.height()) {
            for (index, cells) in known.iter().enumerate() {
                drawn.grid.write(first + index, 0, cells);
                drawn.rows.push(RowSource { line, content: Content::Text(index) });
            }
            return true;
        }
        let is_whole = rows::draw_line(scene, line, 0, gathered, drawn);
        if is_whole && drawn.widths.len() == concealed {
            let trimmed = |row| {
                let cells = drawn.grid.row(row);
                cells[..cells.iter().rposition(|cell| *cell != Cell::default()).map_or(0, |last| last + 1)].to_vec()
            };
            drawn.memo.0.insert(key, (first..drawn.rows.len()).map(trimmed).collect());
        }
        is_whole
    }
}
