//! `linematch` in 'diffopt': within one difference, puts the lines that are most alike side by side.

use std::ops::Range;

use super::Block;
use crate::Rope;

/// Only this many bytes of a line are compared.
const COMPARED: usize = 800;

/// The length of the longest subsequence that two lines share.
fn likeness(first: &[u8], second: &[u8]) -> usize {
    let (first, second) = (&first[..first.len().min(COMPARED)], &second[..second.len().min(COMPARED)]);
    let mut row = vec![0; second.len() + 1];
    for byte in first {
        let mut diagonal = 0;
        for (index, other) in second.iter().enumerate() {
            let best = if byte == other { diagonal + 1 } else { row[index].max(row[index + 1]) };
            diagonal = std::mem::replace(&mut row[index + 1], best);
        }
    }
    row[second.len()]
}

/// Splits a difference into runs of paired lines and runs that only one text has.
pub(super) fn split(texts: [&Rope; 2], lines: [&Range<usize>; 2]) -> Vec<Block> {
    let (rows, columns) = (lines[0].len(), lines[1].len());
    // For the lines from each pair of offsets on: the best total likeness, and the lines of each text to take first.
    let mut best = vec![vec![(0, [0, 0]); columns + 1]; rows + 1];
    for (row, column) in (0..=rows).rev().flat_map(|row| (0..=columns).rev().map(move |column| (row, column))) {
        let paired = || 1 + likeness(texts[0].line(lines[0].start + row), texts[1].line(lines[1].start + column));
        let steps =
            [[0, 1], [1, 0], [1, 1]].into_iter().filter(|step| row + step[0] <= rows && column + step[1] <= columns);
        let scored = steps
            .map(|step| (best[row + step[0]][column + step[1]].0 + if step == [1, 1] { paired() } else { 0 }, step));
        best[row][column] = scored.max_by_key(|(score, _)| *score).unwrap_or_default();
    }
    let (mut blocks, mut offsets, mut last_step) = (Vec::<Block>::new(), [0, 0], None);
    while offsets != [rows, columns] {
        let step = best[offsets[0]][offsets[1]].1;
        if last_step.replace(step) != Some(step) {
            blocks.push((0..2).map(|side| lines[side].start + offsets[side]).map(|start| start..start).collect());
        }
        for (side, lines) in blocks.last_mut().into_iter().flatten().enumerate() {
            (lines.end, offsets[side]) = (lines.end + step[side], offsets[side] + step[side]);
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_lines_are_paired() {
        let (old, new) = (Rope::from_bytes(b"count = 1\n"), Rope::from_bytes(b"// new\ncount = 2\n"));
        assert_eq!(split([&old, &new], [&(0..1), &(0..2)]), [[0..0, 0..1], [0..1, 1..2]]);
    }
}
