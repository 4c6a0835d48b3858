//! Depth first.

use super::{Node, NodeQueue};

/// The default queue: the newest node first, so the child with the site chosen before the one
/// without. Memory stays flat, and every node starts from its parent's program and basis.
#[derive(Debug, Clone, Default)]
pub struct DepthFirst(Vec<Node>);

impl DepthFirst {
    /// An empty queue.
    pub fn new() -> Self {
        Self::default()
    }
}

impl NodeQueue for DepthFirst {
    fn push(&mut self, node: Node) {
        self.0.push(node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.pop()
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
        Some(Box::new(Self::new()))
    }
}
