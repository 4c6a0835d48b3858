//! The default heuristic.

use super::{CfGreedy, UpperBoundHeuristic};
use crate::Subproblem;
use crate::lp::LpSolution;

/// The default heuristic: rounds the LP's point and completes it greedily.
#[derive(Debug, Default)]
pub struct LocalSearch {
    greedy: CfGreedy,
}

impl LocalSearch {
    /// The heuristic.
    pub fn new() -> Self {
        Self::default()
    }
}

impl UpperBoundHeuristic for LocalSearch {
    fn propose(&mut self, node: &Subproblem<'_>, lp: &LpSolution) -> Option<Vec<usize>> {
        if node.depth() > 0 {
            return None;
        }
        let taken: Vec<_> = (0..node.columns()).filter(|&j| lp.values()[j] > 0.7).collect();
        self.greedy.complete(node.frame, &taken, node.program, node.watch)
    }

    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        Some(Box::new(Self::new()))
    }
}
