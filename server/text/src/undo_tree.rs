//! The shape of undo history: a tree of steps, numbered in the order in which they were made.

/// State 0 is the original text; state `n` is the text after step `n`.
pub type State = usize;

#[derive(Clone, Debug)]
pub struct Node<Step> {
    pub parent: State,
    /// The child that redo goes to.
    pub redo: Option<State>,
    pub step: Step,
}

/// One move through the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Undo(State),
    Redo(State),
}

#[derive(Clone, Debug)]
pub struct UndoTree<Step> {
    /// The nodes of the states after `first`, in order; none for a branch that was forgotten.
    nodes: std::collections::VecDeque<Option<Node<Step>>>,
    first: State,
    /// The oldest state that can be reached.
    root: State,
    root_redo: Option<State>,
    current: State,
}

impl<Step> Default for UndoTree<Step> {
    fn default() -> Self {
        Self { nodes: Default::default(), first: 0, root: 0, root_redo: None, current: 0 }
    }
}

/// Everything of a tree but its nodes, for storing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outline {
    /// The kept steps are after `first` and up to `last`.
    pub first: State,
    pub last: State,
    pub root: State,
    pub root_redo: Option<State>,
    pub current: State,
}

impl<Step> UndoTree<Step> {
    pub fn outline(&self) -> Outline {
        Outline {
            first: self.first,
            last: self.last(),
            root: self.root,
            root_redo: self.root_redo,
            current: self.current,
        }
    }

    /// The tree of an outline and its numbered nodes; none if they do not form one.
    pub fn from_parts(outline: Outline, nodes: Vec<(State, Node<Step>)>) -> Option<Self> {
        let Outline { first, last, root, root_redo, current } = outline;
        let count = last.checked_sub(first).filter(|&count| count < 1 << 24)?;
        let mut tree = Self { nodes: (0..count).map(|_| None).collect(), first, root, root_redo, current };
        for (state, node) in nodes {
            *tree.nodes.get_mut(state.checked_sub(first + 1)?)? = Some(node);
        }
        let leads_back = |state: State| {
            tree.redo_of(state).is_none_or(|child| tree.node(child).is_some_and(|node| node.parent == state))
        };
        let is_sound =
            tree.iter().all(|(state, node)| node.parent < state && tree.contains(node.parent) && leads_back(state));
        (is_sound && root <= first && leads_back(root) && tree.contains(current)).then_some(tree)
    }

    pub fn current(&self) -> State {
        self.current
    }

    pub fn root(&self) -> State {
        self.root
    }

    /// The newest state.
    pub fn last(&self) -> State {
        self.first + self.nodes.len()
    }

    pub fn node(&self, state: State) -> Option<&Node<Step>> {
        self.nodes.get(state.checked_sub(self.first + 1)?)?.as_ref()
    }

    pub fn node_mut(&mut self, state: State) -> Option<&mut Node<Step>> {
        self.nodes.get_mut(state.checked_sub(self.first + 1)?)?.as_mut()
    }

    pub fn contains(&self, state: State) -> bool {
        state == self.root || self.node(state).is_some()
    }

    /// Every step that is kept, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (State, &Node<Step>)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| Some((self.first + 1 + index, node.as_ref()?)))
    }

    /// The child of `state` that redo goes to.
    pub fn redo_of(&self, state: State) -> Option<State> {
        if state == self.root { self.root_redo } else { self.node(state)?.redo }
    }

    fn set_redo(&mut self, state: State, child: Option<State>) {
        match self.node_mut(state) {
            Some(node) => node.redo = child,
            None => self.root_redo = child,
        }
    }

    /// Adds a step after the current state and makes its result current.
    pub fn push(&mut self, step: Step) -> State {
        self.nodes.push_back(Some(Node { parent: self.current, redo: None, step }));
        self.set_redo(self.current, Some(self.last()));
        self.current = self.last();
        self.current
    }

    pub fn undo_move(&self) -> Option<Move> {
        (self.current != self.root).then_some(Move::Undo(self.current))
    }

    pub fn redo_move(&self) -> Option<Move> {
        self.redo_of(self.current).map(Move::Redo)
    }

    /// The moves from the current state to `target`.
    pub fn path_to(&self, target: State) -> Vec<Move> {
        let (mut up, mut down) = (self.current, target);
        let (mut undos, mut redos) = (Vec::new(), Vec::new());
        while up != down {
            let Some(node) = self.node(up.max(down)) else { return Vec::new() };
            if up > down {
                undos.push(Move::Undo(std::mem::replace(&mut up, node.parent)));
            } else {
                redos.push(Move::Redo(std::mem::replace(&mut down, node.parent)));
            }
        }
        undos.into_iter().chain(redos.into_iter().rev()).collect()
    }

    /// Records that `made` was carried out.
    pub fn follow(&mut self, made: Move) {
        let (Move::Undo(state) | Move::Redo(state)) = made;
        let Some(parent) = self.node(state).map(|node| node.parent) else { return };
        self.set_redo(parent, Some(state));
        self.current = if made == Move::Undo(state) { parent } else { state };
    }

    /// Forgets everything that follows `state`.
    pub fn forget_after(&mut self, state: State) {
        let mut gone = std::collections::HashSet::from([state]);
        for (index, slot) in self.nodes.iter_mut().enumerate() {
            if slot.take_if(|node| gone.contains(&node.parent)).is_some() {
                gone.insert(self.first + 1 + index);
            }
        }
        self.set_redo(state, None);
        while self.nodes.pop_back_if(|slot| slot.is_none()).is_some() {}
    }

    /// Forgets the oldest steps until at most `limit` are left. The current state must be the newest.
    pub fn trim(&mut self, limit: usize) {
        while self.nodes.len() > limit {
            self.first += 1;
            let Some(Some(node)) = self.nodes.pop_front() else { continue };
            // Redo links lead from the root to the current state, so any other step is on a side branch.
            if self.root_redo == Some(self.first) {
                let old_root = std::mem::replace(&mut self.root, self.first);
                self.root_redo = node.redo;
                if self.nodes.iter().flatten().any(|other| other.parent == old_root) {
                    self.forget_keeping_redo(old_root);
                }
            } else {
                self.forget_keeping_redo(self.first);
            }
        }
    }

    fn forget_keeping_redo(&mut self, state: State) {
        let redo = self.root_redo;
        self.forget_after(state);
        self.root_redo = redo;
    }
}

#[cfg(test)]
mod tests {
    use super::{Move::*, UndoTree};

    #[test]
    fn paths_cross_branches_and_trimming_keeps_the_current_one() {
        let mut tree = UndoTree::default();
        tree.push('a');
        tree.push('b');
        tree.follow(Undo(2));
        tree.push('c');
        tree.push('d');
        assert_eq!(tree.path_to(2), [Undo(4), Undo(3), Redo(2)]);
        tree.trim(1);
        assert_eq!((tree.root(), tree.contains(2), tree.path_to(3)), (3, false, vec![Undo(4)]));
    }
}
