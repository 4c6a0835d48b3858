//! Breadth first.

use std::collections::VecDeque;

use super::{Node, NodeQueue};

/// The paper's queue: first in, first out. Its memory grows with the width of the tree.
#[derive(Debug, Clone, Default)]
pub struct Fifo(VecDeque<Node>);

impl Fifo {
    /// An empty queue.
    pub fn new() -> Self {
        Self::default()
    }
}

impl NodeQueue for Fifo {
    fn push(&mut self, node: Node) {
        self.0.push_back(node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.pop_front()
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
        Some(Box::new(Self::new()))
    }
}
