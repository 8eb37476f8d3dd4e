use super::*;

const ONES: Pair = Pair { width: 1, height: 1 };

fn rules() -> Rules {
    Rules { least: ONES, wanted: ONES, ..Rules::default() }
}

/// Windows 1 to `count` above one another, in 24 rows, made equal.
fn stack(count: u32) -> Frame {
    let mut root = Frame::new(WindowId(1), Pair { width: 81, height: 24 });
    for id in 2..=count {
        root.split(&[], Axis::Height, true, WindowId(id), 2, &rules());
    }
    root.equalize(Pair { width: true, height: true }, WindowId(1), false, &rules());
    root
}

fn heights(root: &Frame) -> Vec<usize> {
    root.tiles().iter().map(|tile| tile.size.height).collect()
}

#[test]
fn a_growing_window_takes_from_below_and_then_from_above() {
    let mut root = stack(3);
    assert_eq!(heights(&root), [8, 8, 8]);
    root.set_size(&[1], Axis::Height, 16, &rules());
    assert_eq!(heights(&root), [6, 16, 2]);
}

#[test]
fn the_room_of_a_closed_window_passes_a_fixed_one() {
    let (mut root, mut rules) = (stack(3), rules());
    rules.fixed.height.push(WindowId(2));
    assert_eq!(root.remove(WindowId(1), Pair::default(), &rules), Some(Axis::Height));
    assert_eq!(heights(&root), [8, 16]);
}

#[test]
fn a_split_with_one_frame_left_dissolves() {
    let mut root = stack(2);
    let before = root.clone();
    root.split(&[0], Axis::Width, true, WindowId(3), 40, &rules());
    assert_eq!(root.neighbor(WindowId(2), Axis::Height, false, 50), Some(WindowId(3)));
    root.remove(WindowId(3), Pair::default(), &rules());
    assert_eq!(root, before);
}
