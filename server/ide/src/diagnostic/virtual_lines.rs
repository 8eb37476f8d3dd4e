//! Lays out the rows below a line that point at its diagnostics. Messages wrap at word boundaries.
//!
//! ```text
//! let x = bad(y)
//!     │   └──── unknown name
//!     └──── never used
//! ```

use nerve_editor::highlight::{Chunk, GroupId};
use nerve_text::character;

const POINTER_WIDTH: usize = 6;
/// With less room than this beside its pointer, a long message goes below it, further to the left.
const NARROW: usize = 20;

pub struct Label {
    /// In cells.
    pub column: usize,
    pub message: String,
    pub group: GroupId,
}

fn cells(text: &str) -> usize {
    character::text_width(text.as_bytes())
}

/// Breaks `text` into rows of at most `width` cells, inside a word only if that is wider.
fn wrap(mut text: &str, width: usize) -> Vec<&str> {
    let mut rows = Vec::new();
    loop {
        let mut used = 0;
        let overflow = character::iter(text.as_bytes()).find(|(at, cluster)| {
            used += character::width(cluster);
            used > width && *at > 0
        });
        let Some((limit, _)) = overflow else { break };
        let space = text.as_bytes()[..=limit]
            .iter()
            .rposition(|byte| *byte == b' ')
            .filter(|at| !text[..*at].trim().is_empty());
        let (row, rest) = text.split_at(space.unwrap_or(limit));
        rows.push(row.trim_end());
        text = rest.trim_start();
    }
    rows.extend((!text.is_empty()).then_some(text));
    rows
}

/// The bars of the labels that are still to come, up to `column`.
fn margin(pending: &[(usize, GroupId)], column: usize) -> Vec<Chunk> {
    let (mut chunks, mut used) = (Vec::new(), 0);
    for &(at, group) in pending.iter().filter(|(at, _)| *at < column) {
        chunks.extend([Chunk::plain(" ".repeat(at - used)), Chunk::new("│", group)]);
        used = at + 1;
    }
    chunks.push(Chunk::plain(" ".repeat(column - used)));
    chunks
}

/// `labels` are in the order of their columns. The rightmost comes first.
pub fn lay_out(labels: &[Label], width: usize) -> Vec<Vec<Chunk>> {
    let column_of = |label: &Label| label.column.min(width.saturating_sub(1));
    let labels: Vec<&Label> = labels.iter().filter(|label| !label.message.trim().is_empty()).collect();
    let mut bars: Vec<(usize, GroupId)> = Vec::new();
    for label in &labels {
        bars.pop_if(|(column, _)| *column == column_of(label));
        bars.push((column_of(label), label.group));
    }
    let mut rows = Vec::new();
    for (index, label) in labels.iter().enumerate().rev() {
        let column = column_of(label);
        let is_shared = index > 0 && column_of(labels[index - 1]) == column;
        let message = label.message.replace('\t', " ");
        let paragraphs = || message.lines().filter(|line| !line.is_empty());
        let room = width.saturating_sub(column + POINTER_WIDTH);
        let goes_below = room < NARROW && column > 0 && paragraphs().any(|line| cells(line) > room);
        let pointer = |text: &str| [margin(&bars, column), vec![Chunk::new(text, label.group)]].concat();
        if goes_below {
            let indent = width.saturating_sub(paragraphs().map(cells).max().unwrap_or(0)).min(column);
            rows.push(pointer("│"));
            for text in paragraphs().flat_map(|line| wrap(line, width - indent)) {
                rows.push([margin(&bars, indent), vec![Chunk::new(text, label.group)]].concat());
            }
            continue;
        }
        for (number, text) in paragraphs().flat_map(|line| wrap(line, room)).enumerate() {
            let mut row = match (number, is_shared) {
                (0, true) => pointer("├──── "),
                (0, false) => pointer("└──── "),
                (_, true) => [pointer("│"), vec![Chunk::plain(" ".repeat(POINTER_WIDTH - 1))]].concat(),
                (_, false) => [margin(&bars, column), vec![Chunk::plain(" ".repeat(POINTER_WIDTH))]].concat(),
            };
            row.push(Chunk::new(text, label.group));
            rows.push(row);
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(labels: &[(usize, &str)], width: usize) -> Vec<String> {
        let label =
            |&(column, message): &(usize, &str)| Label { column, message: message.into(), group: GroupId::default() };
        let text = |row: Vec<Chunk>| row.iter().map(|chunk| chunk.text.to_string()).collect();
        lay_out(&labels.iter().map(label).collect::<Vec<_>>(), width).into_iter().map(text).collect()
    }

    #[test]
    fn messages_wrap_at_words_beside_the_bars() {
        assert_eq!(
            rows(&[(0, "first"), (2, "second"), (2, "a long message that needs two rows")], 30),
            ["│ ├──── a long message that", "│ │     needs two rows", "│ └──── second", "└──── first"]
        );
    }

    #[test]
    fn a_message_without_room_goes_below_its_pointer() {
        assert_eq!(rows(&[(50, "far to the right")], 20), ["                   │", "    far to the right"]);
    }

    #[test]
    fn a_word_wider_than_the_row_is_broken_between_characters() {
        assert_eq!(wrap("日本語です x", 5), ["日本", "語で", "す x"]);
        assert_eq!(wrap("ab", 0), ["a", "b"]);
    }
}
