use super::*;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn position(&mut self) -> Position {
        Position::new(self.below(30), self.below(5))
    }

    fn beyond(&mut self, start: Position) -> Position {
        start.advanced_by(Position::new(self.below(4) / 2 * self.below(4), self.below(3)))
    }
}

fn splice(start: Position, old_end: Position, new_end: Position) -> Splice {
    Splice { start, old_end, new_end, old_bytes: 0, new_bytes: 0 }
}

#[test]
fn the_tree_agrees_with_a_plain_list() {
    let mut random = Random(1);
    let (mut tree, mut list) = (MarkTree::default(), Vec::<(MarkHandle, Span)>::new());
    for _ in 0..4000 {
        let start = random.position();
        let (end, other) = (random.beyond(start), random.beyond(start));
        let span = Span { start, end, right_gravity: random.below(2) == 0, end_right_gravity: random.below(2) == 0 };
        match random.below(8) {
            0 | 1 => list.push((tree.insert(span, ()), span)),
            2 if !list.is_empty() => assert!(tree.remove(list.swap_remove(random.below(list.len())).0).is_some()),
            3 if !list.is_empty() => {
                let index = random.below(list.len());
                list[index].1 = span;
                tree.set_span(list[index].0, span);
            }
            _ => {
                let splice = splice(start, end, other);
                tree.splice(&splice, |_, _, _| ());
                list.iter_mut().for_each(|(_, span)| *span = span.after(&splice));
            }
        }
        assert!(list.iter().all(|(handle, span)| tree.get(*handle) == Some((*span, &()))));
        let (mut overlapping, mut starting) = (Vec::new(), Vec::new());
        tree.overlapping(start, end, |_, span, _| {
            overlapping.push(span);
            ControlFlow::Continue(())
        });
        tree.starting_in(start, end, true, |_, span, _| {
            starting.insert(0, span);
            ControlFlow::Continue(())
        });
        let expected = list.iter().filter(|(_, span)| span.start <= end && span.end.max(span.start) >= start);
        assert_eq!(overlapping.len(), expected.count());
        assert!(overlapping.is_sorted_by_key(Span::key));
        overlapping.retain(|span| span.start >= start);
        assert_eq!(starting, overlapping);
    }
}

#[test]
fn only_marks_at_removed_text_count_as_displaced() {
    let mut tree = MarkTree::default();
    for column in 0..6 {
        tree.insert(Span::point(Position::new(0, column), true), column);
    }
    let (at, mut displaced) = (|column| Position::new(0, column), Vec::new());
    tree.splice(&splice(at(5), at(5), at(7)), |_, _, column| displaced.push(*column));
    tree.splice(&splice(at(1), at(3), at(1)), |_, _, column| displaced.push(*column));
    assert_eq!(displaced, [1, 2, 3]);
}

#[test]
fn marks_that_come_in_order_are_found_like_any_others() {
    let (mut random, mut tree, mut list) = (Random(2), MarkTree::default(), Vec::<Span>::new());
    for line in 0..3000 {
        let start = Position::line_start(if random.below(50) == 0 { random.below(line + 1) } else { line });
        let length = [3, 3, 700][random.below(3)];
        let span = Span { start, end: Position::line_start(start.line + random.below(length)), ..Span::default() };
        tree.insert(span, ());
        list.push(span);
        if random.below(100) == 0 {
            let splice = splice(start, start, Position::line_start(start.line + 1));
            tree.splice(&splice, |_, _, _| ());
            list.iter_mut().for_each(|span| *span = span.after(&splice));
        }
        let (at, mut found) = (Position::line_start(random.below(line + 700)), Vec::new());
        tree.overlapping(at, at, |_, span, _| {
            found.push(span);
            ControlFlow::Continue(())
        });
        assert!(found.is_sorted_by_key(Span::key));
        assert_eq!(found.len(), list.iter().filter(|span| span.start <= at && at <= span.end).count());
    }
}
