//! A node that keeps its tree alive, for holders that cannot borrow, such as Lua.

use std::sync::Arc;

use tree_sitter::{Node, Tree};

#[derive(Clone)]
pub struct OwnedNode {
    node: Node<'static>,
    tree: Arc<Tree>,
}

impl OwnedNode {
    pub fn root(tree: &Arc<Tree>) -> Self {
        // SAFETY: the node is from `tree`.
        unsafe { Self::new(tree, tree.root_node()) }
    }

    /// # Safety
    /// `node` must be from `tree`. Behind an `Arc` that tree is neither edited nor freed while the result lives.
    unsafe fn new(tree: &Arc<Tree>, node: Node<'_>) -> Self {
        // SAFETY: only the lifetime changes, and `get` ties it to `self` again.
        Self { node: unsafe { std::mem::transmute::<Node<'_>, Node<'static>>(node) }, tree: tree.clone() }
    }

    /// Takes hold of `node` if it is from `tree`.
    pub fn adopt(tree: &Arc<Tree>, node: Node<'_>) -> Option<Self> {
        // SAFETY: the node's pointer to its tree has just been compared.
        (node.into_raw().tree == tree.root_node().into_raw().tree).then(|| unsafe { Self::new(tree, node) })
    }

    pub fn get(&self) -> Node<'_> {
        self.node
    }

    pub fn tree(&self) -> &Arc<Tree> {
        &self.tree
    }

    /// A node that was reached from this one.
    pub fn relative(&self, node: Option<Node<'_>>) -> Option<Self> {
        Self::adopt(&self.tree, node?)
    }
}
