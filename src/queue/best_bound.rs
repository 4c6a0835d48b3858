//! Best bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Node, NodeQueue};

/// The node with the lowest bound first, and the newest among equals. It raises the proven bound
/// soonest, at the price of memory and of most warm starts.
#[derive(Debug, Clone, Default)]
pub struct BestBound(BinaryHeap<Ranked>);

impl BestBound {
    /// An empty queue.
    pub fn new() -> Self {
        Self::default()
    }
}

impl NodeQueue for BestBound {
    fn push(&mut self, node: Node) {
        self.0.push(Ranked(node));
    }

    fn pop(&mut self) -> Option<Node> {
        self.0.pop().map(|ranked| ranked.0)
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn fork(&self) -> Option<Box<dyn NodeQueue + Send>> {
        Some(Box::new(Self::new()))
    }
}

/// The greater is taken first.
#[derive(Debug, Clone, PartialEq)]
struct Ranked(Node);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound().total_cmp(&self.0.bound()).then(self.0.sequence.cmp(&other.0.sequence))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Ranked {}
