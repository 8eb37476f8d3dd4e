//! Changing the sizes of frames: of a whole subtree, of one window at its neighbours' cost, and of all to be equal.

use super::{Axis, Content, Frame, Pair, Rules};
use crate::WindowId;

/// Who gets more than the least size when a frame's needs are added up.
#[derive(Clone, Copy)]
pub enum Favored {
    Nobody,
    /// The current window keeps one cell even if the least size is zero.
    Current,
    /// This window gets the wanted size.
    Window(WindowId),
}

impl Frame {
    /// Adds up a measure of windows along `axis`, and takes the largest across it.
    fn measure(&self, axis: Axis, of: &impl Fn(WindowId) -> usize) -> usize {
        let sizes = self.children().iter().map(|child| child.measure(axis, of));
        match self.content {
            Content::Window(window) => of(window),
            Content::Split(own, _) if own == axis => sizes.sum(),
            Content::Split(..) => sizes.max().unwrap_or(0),
        }
    }

    fn need(&self, axis: Axis, favored: Favored, rules: &Rules) -> usize {
        self.measure(axis, &|window| {
            let text = match favored {
                Favored::Window(favored) if favored == window => rules.wanted[axis],
                Favored::Current if rules.current == Some(window) => rules.least[axis].max(1),
                _ => rules.least[axis],
            };
            text + 1 + usize::from(axis == Axis::Height && rules.with_winbar.contains(&window))
        })
    }

    /// The smallest size that leaves every window its least.
    pub fn least(&self, axis: Axis, rules: &Rules) -> usize {
        self.need(axis, Favored::Current, rules)
    }

    /// Whether no change of size could be passed on to a window that accepts it.
    pub fn is_fixed(&self, axis: Axis, rules: &Rules) -> bool {
        let mut children = self.children().iter();
        match self.content {
            Content::Window(window) => rules.fixed[axis].contains(&window),
            Content::Split(own, _) if own == axis => children.all(|child| child.is_fixed(axis, rules)),
            Content::Split(..) => children.any(|child| child.is_fixed(axis, rules)),
        }
    }

    /// Sets the size. The last window takes the change, or with `from_start` the first, and passes on what it cannot
    /// bear. The frame stays larger than asked if its windows need that.
    pub fn resize(&mut self, axis: Axis, size: usize, from_start: bool, spares_fixed: bool, rules: &Rules) {
        let size = size.max(self.least(axis, rules).min(self.size[axis]));
        let mut change = size as isize - self.size[axis] as isize;
        self.size[axis] = size;
        let is_along = self.axis() == Some(axis);
        let children = self.children_mut();
        if !is_along {
            return children.iter_mut().for_each(|child| child.resize(axis, size, from_start, spares_fixed, rules));
        }
        for spare in [spares_fixed, false] {
            for step in 0..children.len() {
                let child = &mut children[if from_start { step } else { children.len() - 1 - step }];
                if change != 0 && !(spare && child.is_fixed(axis, rules)) {
                    let before = child.size[axis];
                    child.resize(axis, before.saturating_add_signed(change), from_start, spares_fixed, rules);
                    change -= child.size[axis] as isize - before as isize;
                }
            }
        }
    }

    /// Brings the frame at `path` as near to `size` as the others allow. Those after it give or take first.
    pub fn set_size(&mut self, path: &[usize], axis: Axis, size: usize, rules: &Rules) {
        let Some((&index, parent)) = path.split_last() else { return };
        if self.at(path).size[axis] == size {
            return;
        }
        if self.at(parent).axis() != Some(axis) {
            return self.set_size(parent, axis, size.max(self.at(parent).least(axis, rules)), rules);
        }
        let others = |frame: &Frame, of: &dyn Fn(&Frame) -> usize| {
            frame
                .at(parent)
                .children()
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, it)| of(it))
                .sum::<usize>()
        };
        let needed = others(self, &|frame| frame.least(axis, rules));
        if size + needed > self.at(parent).size[axis] {
            self.set_size(parent, axis, size + needed, rules);
        }
        let room = self.at(parent).size[axis].saturating_sub(needed);
        let size = size.min(room);
        let is_fixed = |frame: &Frame| frame.window().is_some() && frame.is_fixed(axis, rules);
        let mut reserved = others(self, &|frame| if is_fixed(frame) { frame.size[axis] } else { 0 }).min(room - size);
        let siblings = self.at_mut(parent).children_mut();
        let mut lacking = size as isize - siblings[index].size[axis] as isize;
        if lacking < 0 && (0..siblings.len()).all(|other| other == index || is_fixed(&siblings[other])) {
            reserved = 0;
        }
        for other in (index + 1..siblings.len()).chain((0..index).rev()) {
            let sibling = &mut siblings[other];
            let before = sibling.size[axis];
            let mut after = before.saturating_add_signed(-lacking);
            if reserved > 0 && is_fixed(sibling) {
                let kept = reserved.min(before);
                reserved -= kept;
                after = after.clamp(kept, before);
            }
            sibling.resize(axis, after, false, false, rules);
            lacking -= before as isize - sibling.size[axis] as isize;
        }
        siblings[index].resize(axis, size.saturating_add_signed(-lacking), false, false, rules);
    }

    /// Moves the status line or separator of `window` by `distance`. Returns whether there is one that can move.
    pub fn drag(&mut self, window: WindowId, axis: Axis, distance: isize, rules: &Rules) -> bool {
        let Some(mut path) = self.path_to(window) else { return false };
        while let Some(index) = path.pop() {
            let parent = self.at_mut(&path);
            if parent.axis() != Some(axis) || index + 1 == parent.children().len() {
                continue;
            }
            let siblings = parent.children_mut();
            let (growing, shrinking): (usize, Vec<usize>) = if distance > 0 {
                (index, (index + 1..siblings.len()).collect())
            } else {
                (index + 1, (0..=index).rev().collect())
            };
            let mut lacking = distance.unsigned_abs();
            for other in shrinking {
                let before = siblings[other].size[axis];
                siblings[other].resize(axis, before.saturating_sub(lacking), distance > 0, false, rules);
                lacking -= before - siblings[other].size[axis];
            }
            let size = siblings[growing].size[axis] + distance.unsigned_abs() - lacking;
            siblings[growing].resize(axis, size, distance < 0, false, rules);
            return true;
        }
        false
    }

    /// Makes windows equal along the chosen axes, but leaves `favored` its wanted size and fixed windows theirs.
    /// With `only_near`, frames that keep their size and do not hold `favored` stay as they are inside.
    pub fn equalize(&mut self, axes: Pair<bool>, favored: WindowId, only_near: bool, rules: &Rules) {
        self.equalize_to(self.size, axes, favored, only_near, rules);
    }

    fn equalize_to(&mut self, size: Pair, axes: Pair<bool>, favored: WindowId, only_near: bool, rules: &Rules) {
        let Some(axis) = self.axis() else { return self.size = size };
        if !axes[axis] {
            self.resize(axis, size[axis], false, false, rules);
        }
        self.size = size;
        let shares = if axes[axis] {
            self.shares(axis, favored, rules)
        } else {
            self.children().iter().map(|child| child.size[axis]).collect()
        };
        for (child, share) in self.children_mut().iter_mut().zip(shares) {
            let mut own = size;
            own[axis] = share;
            if !only_near || axes[axis] || own != child.size || child.contains(favored) {
                child.equalize_to(own, axes, favored, only_near, rules);
            }
        }
    }

    /// The sizes for the children that make their windows equal.
    fn shares(&self, axis: Axis, favored: WindowId, rules: &Rules) -> Vec<usize> {
        let least_of = |frame: &Frame| frame.need(axis, Favored::Nobody, rules) as isize;
        let need_of = |frame: &Frame| frame.need(axis, Favored::Window(favored), rules) as isize;
        let windows_in = |frame: &Frame| frame.measure(axis, &|_| 1) as isize;
        let (least, wanted) = (rules.least[axis] as isize, rules.wanted[axis] as isize);
        let children = self.children();

        // `spare` is what remains for the `sharing` windows that are neither fixed nor favored.
        let mut spare = self.size[axis] as isize - need_of(self);
        let mut sharing = windows_in(self);
        let mut favored_size = (spare < 0).then_some(wanted + spare);
        let mut kept = vec![None; children.len()];
        for (child, kept) in children.iter().zip(&mut kept).filter(|(child, _)| child.is_fixed(axis, rules)) {
            let mut size = child.size[axis] as isize;
            if child.contains(favored) {
                spare += wanted - least;
                favored_size = Some(0);
                size = size.max(wanted);
            } else {
                sharing -= windows_in(child);
            }
            spare -= size - least_of(child);
            *kept = Some((size + spare.min(0)).max(least_of(child)));
            spare = spare.max(0);
        }
        spare = spare.max(0);
        let holds_favored = self.contains(favored);
        let favored_size = favored_size.unwrap_or_else(|| {
            if holds_favored && sharing > 1 && (spare + sharing - 2) / (sharing - 1) > wanted {
                let fair = (spare + wanted + (sharing - 1) * (least + 1)) / sharing;
                spare -= fair - wanted;
                fair
            } else {
                wanted
            }
        });
        sharing -= isize::from(holds_favored);

        let mut left = self.size[axis] as isize;
        let mut needed_later: isize = children.iter().map(least_of).sum();
        let mut shares = Vec::new();
        for (child, kept) in children.iter().zip(kept) {
            let size = kept.unwrap_or_else(|| {
                let is_favored = child.contains(favored);
                let count = windows_in(child) - isize::from(is_favored);
                let extra = if sharing <= 0 { spare } else { (count * spare + sharing / 2) / sharing };
                (spare, sharing) = (spare - extra, sharing - count);
                let bonus =
                    if is_favored { (favored_size - wanted + need_of(child) - least_of(child)).max(0) } else { 0 };
                least_of(child) + extra + bonus
            });
            needed_later -= least_of(child);
            let size = if shares.len() + 1 == children.len() { left } else { size.min(left - needed_later) }.max(1);
            left -= size;
            shares.push(size as usize);
        }
        shares
    }
}
