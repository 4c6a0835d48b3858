//! No heuristic.

use super::UpperBoundHeuristic;
use crate::Subproblem;
use crate::lp::LpSolution;

/// Proposes nothing, so that selections come only from the search itself.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct NoHeuristic;

impl NoHeuristic {
    /// The part.
    pub fn new() -> Self {
        Self
    }
}

impl UpperBoundHeuristic for NoHeuristic {
    fn propose(&mut self, _: &Subproblem<'_>, _: &LpSolution) -> Option<Vec<usize>> {
        None
    }

    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        Some(Box::new(Self))
    }
}
