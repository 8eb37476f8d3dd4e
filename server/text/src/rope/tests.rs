use super::Rope;
use crate::{Edits, Position};

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn text(&mut self, most: usize) -> Vec<u8> {
        // In some texts the lines are as long as a leaf, or longer.
        let rarity = [1, 1, 1000, 10_000][self.below(4)];
        let length = self.below(most);
        let mut byte = || match b"ab \0\xff\r\xc3\n"[self.below(8)] {
            b'\n' if self.below(rarity) > 0 => b'c',
            byte => byte,
        };
        (0..length).map(|_| byte()).collect()
    }
}

#[test]
fn any_edits_match_a_flat_copy_and_their_inverse_restores_the_text() {
    for seed in 0..60 {
        let mut random = Random(seed);
        let size = [4, 200, 400_000][seed as usize % 3];
        let mut rope = Rope::from_bytes(&random.text(size));
        for _ in 0..25 {
            let before = rope.clone();
            let count = [1, 1, 3, 60][random.below(4)];
            let mut offsets: Vec<_> = (0..2 * count).map(|_| random.below(before.byte_count() + 1)).collect();
            offsets.sort_unstable();
            let mut edits = Edits::new();
            for pair in offsets.chunks(2) {
                edits.push(rope.position_of(pair[0]), rope.position_of(pair[1]), &random.text(size / count + 2));
            }
            edits.fit(&rope);
            let mut flat = before.to_vec();
            for edit in edits.iter().rev() {
                flat.splice(before.byte_of(edit.start)..before.byte_of(edit.end), edit.text.iter().copied());
            }
            let inverse = rope.apply(&edits);
            assert_eq!(rope.to_vec(), flat, "seed {seed}");
            assert!(rope.lines(0..usize::MAX).eq(flat[..flat.len() - 1].split(|&byte| byte == b'\n')));
            let mut undone = rope.clone();
            assert_eq!(undone.apply(&inverse), edits);
            assert_eq!(undone, before);
        }
    }
}

#[test]
fn removing_every_line_leaves_an_empty_one() {
    let mut rope = Rope::from("a\nb\n");
    let mut edits = Edits::single(Position::default(), Position::line_start(2), b"");
    assert!(edits.fit(&rope));
    rope.apply(&edits);
    assert_eq!(rope.to_vec(), b"\n");
}
