//! How splits tile the screen: a tree of frames with sizes. It knows windows only by their handles.
//!
//! Every window's frame is one cell larger than the window along both axes, for its status line and its separator.
//! Where the last of them is not shown, the whole tree is one cell larger than its place on the screen.

mod resize;
#[cfg(test)]
mod tests;

use crate::WindowId;

/// The direction in which a size is measured, or in which frames follow one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Side by side.
    Width,
    /// One above the other.
    Height,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::Width, Self::Height];

    pub fn other(self) -> Self {
        if self == Self::Width { Self::Height } else { Self::Width }
    }
}

/// A value for each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pair<T = usize> {
    pub width: T,
    pub height: T,
}

impl<T> std::ops::Index<Axis> for Pair<T> {
    type Output = T;

    fn index(&self, axis: Axis) -> &T {
        if axis == Axis::Width { &self.width } else { &self.height }
    }
}

impl<T> std::ops::IndexMut<Axis> for Pair<T> {
    fn index_mut(&mut self, axis: Axis) -> &mut T {
        if axis == Axis::Width { &mut self.width } else { &mut self.height }
    }
}

/// What the options ask of sizes.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// 'winminwidth' and 'winminheight'.
    pub least: Pair,
    /// 'winwidth' and 'winheight'.
    pub wanted: Pair,
    /// The windows with 'winfixwidth' and 'winfixheight'.
    pub fixed: Pair<Vec<WindowId>>,
    pub with_winbar: Vec<WindowId>,
    pub current: Option<WindowId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Window(WindowId),
    /// Two or more frames along an axis, none of which is a split along the same one.
    Split(Axis, Vec<Frame>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub size: Pair,
    pub content: Content,
}

/// A window's frame and where its top left corner is, counted from that of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    pub window: WindowId,
    pub origin: Pair,
    pub size: Pair,
}

impl Frame {
    pub fn new(window: WindowId, size: Pair) -> Self {
        Self { size, content: Content::Window(window) }
    }

    pub fn axis(&self) -> Option<Axis> {
        match self.content {
            Content::Window(_) => None,
            Content::Split(axis, _) => Some(axis),
        }
    }

    pub fn window(&self) -> Option<WindowId> {
        match self.content {
            Content::Window(window) => Some(window),
            Content::Split(..) => None,
        }
    }

    pub fn children(&self) -> &[Frame] {
        match &self.content {
            Content::Window(_) => &[],
            Content::Split(_, children) => children,
        }
    }

    fn children_mut(&mut self) -> &mut [Frame] {
        match &mut self.content {
            Content::Window(_) => &mut [],
            Content::Split(_, children) => children,
        }
    }

    /// The windows in the order of their numbers.
    pub fn tiles(&self) -> Vec<Tile> {
        fn collect(frame: &Frame, mut origin: Pair, tiles: &mut Vec<Tile>) {
            match &frame.content {
                Content::Window(window) => tiles.push(Tile { window: *window, origin, size: frame.size }),
                Content::Split(axis, children) => {
                    for child in children {
                        collect(child, origin, tiles);
                        origin[*axis] += child.size[*axis];
                    }
                }
            }
        }
        let mut tiles = Vec::new();
        collect(self, Pair::default(), &mut tiles);
        tiles
    }

    pub fn first_window(&self) -> WindowId {
        match &self.content {
            Content::Window(window) => *window,
            Content::Split(_, children) => children[0].first_window(),
        }
    }

    pub fn contains(&self, window: WindowId) -> bool {
        self.window() == Some(window) || self.children().iter().any(|child| child.contains(window))
    }

    /// The child to take at each level to reach `window`.
    pub fn path_to(&self, window: WindowId) -> Option<Vec<usize>> {
        if self.window() == Some(window) {
            return Some(Vec::new());
        }
        self.children().iter().enumerate().find_map(|(index, child)| {
            let mut path = child.path_to(window)?;
            path.insert(0, index);
            Some(path)
        })
    }

    pub fn at(&self, path: &[usize]) -> &Frame {
        path.iter().fold(self, |frame, &index| &frame.children()[index])
    }

    fn at_mut(&mut self, path: &[usize]) -> &mut Frame {
        path.iter().fold(self, |frame, &index| &mut frame.children_mut()[index])
    }

    /// Puts `window` before or after the frame at `path`, in a frame of `size` cells that it takes from that one.
    pub fn split(&mut self, path: &[usize], axis: Axis, after: bool, window: WindowId, size: usize, rules: &Rules) {
        let target = self.at_mut(path);
        let (whole, mut own) = (target.size, target.size);
        target.resize(axis, whole[axis].saturating_sub(size), !after, false, rules);
        own[axis] = whole[axis].saturating_sub(target.size[axis]);
        let old = std::mem::replace(target, Self::new(window, own));
        let children = if after { vec![old, target.clone()] } else { vec![target.clone(), old] };
        *target = Self { size: whole, content: Content::Split(axis, children) };
        self.flatten();
    }

    /// The sibling that gets the room of the frame at `path` when that goes. `prefers_earlier` is 'splitright' and
    /// 'splitbelow'.
    fn heir(&self, path: &[usize], prefers_earlier: Pair<bool>, rules: &Rules) -> Option<(Axis, usize)> {
        let (&index, parent) = path.split_last()?;
        let (axis, siblings) = (self.at(parent).axis()?, self.at(parent).children());
        let is_free = |other: &usize| siblings.get(*other).is_some_and(|frame| !frame.is_fixed(axis, rules));
        let around = |distance: usize| {
            let (earlier, later) = (index.wrapping_sub(distance), index + distance);
            if prefers_earlier[axis] && distance == 1 {
                [earlier, later]
            } else if distance == 1 {
                [later, earlier]
            } else {
                [earlier, later]
            }
        };
        let nearest = around(1).into_iter().find(|other| *other < siblings.len())?;
        Some((axis, (1..siblings.len()).flat_map(around).find(is_free).unwrap_or(nearest)))
    }

    /// The window that takes over from `window` when that is closed.
    pub fn successor(&self, window: WindowId, prefers_earlier: Pair<bool>, rules: &Rules) -> Option<WindowId> {
        let path = self.path_to(window)?;
        let (_, heir) = self.heir(&path, prefers_earlier, rules)?;
        Some(self.at(&path[..path.len() - 1]).children()[heir].first_window())
    }

    /// Takes `window` out and gives its room to a sibling. Returns the axis along which that grew, or none if it is
    /// the only window.
    pub fn remove(&mut self, window: WindowId, prefers_earlier: Pair<bool>, rules: &Rules) -> Option<Axis> {
        let path = self.path_to(window)?;
        let (axis, heir) = self.heir(&path, prefers_earlier, rules)?;
        let (&index, parent) = path.split_last()?;
        let Content::Split(_, siblings) = &mut self.at_mut(parent).content else { return None };
        let size = siblings[heir].size[axis] + siblings[index].size[axis];
        siblings[heir].resize(axis, size, heir == index + 1, false, rules);
        siblings.remove(index);
        self.flatten();
        Some(axis)
    }

    /// Restores the invariant of [`Content::Split`].
    fn flatten(&mut self) {
        let Content::Split(axis, children) = &mut self.content else { return };
        for mut child in std::mem::take(children) {
            child.flatten();
            match child.content {
                Content::Split(inner, grandchildren) if inner == *axis => children.extend(grandchildren),
                _ => children.push(child),
            }
        }
        if let [only] = &children[..] {
            self.content = only.content.clone();
        }
    }

    /// Lets two windows change places, or puts one in the place of the other. The frames keep their sizes.
    pub fn swap(&mut self, first: WindowId, second: WindowId) {
        match &mut self.content {
            Content::Window(window) if *window == first => *window = second,
            Content::Window(window) if *window == second => *window = first,
            _ => self.children_mut().iter_mut().for_each(|child| child.swap(first, second)),
        }
    }

    /// The frames in the same split as `window`, and which of them is its own.
    pub fn siblings_mut(&mut self, window: WindowId) -> Option<(&mut [Frame], usize)> {
        let path = self.path_to(window)?;
        let (&index, parent) = path.split_last()?;
        Some((self.at_mut(parent).children_mut(), index))
    }

    /// Whether the status line of `window` runs on into one to its right.
    pub fn continues_right(&self, window: WindowId) -> bool {
        let path = self.path_to(window).unwrap_or_default();
        let has_next = |&depth: &usize| path[depth] + 1 < self.at(&path[..depth]).children().len();
        (0..path.len()).rfind(has_next).is_some_and(|depth| self.at(&path[..depth]).axis() == Some(Axis::Width))
    }

    /// The window next to `window` along `axis`. Of several, the one at `across` on the other axis.
    pub fn neighbor(&self, window: WindowId, axis: Axis, forward: bool, across: usize) -> Option<WindowId> {
        let tiles = self.tiles();
        let own = tiles.iter().find(|tile| tile.window == window)?;
        let other = axis.other();
        let across = across.clamp(own.origin[other], own.origin[other] + own.size[other].saturating_sub(1));
        let touches = |tile: &&Tile| {
            let (first, second) = if forward { (own, *tile) } else { (*tile, own) };
            first.origin[axis] + first.size[axis] == second.origin[axis]
        };
        let mut beside = tiles.iter().filter(touches);
        beside
            .find(|tile| (tile.origin[other]..tile.origin[other] + tile.size[other]).contains(&across))
            .map(|tile| tile.window)
    }
}
