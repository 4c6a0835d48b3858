//! The default rule.

use super::{BranchRule, Candidate, best};
use crate::Subproblem;

/// The default rule: the site on which the LP spends most.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct MostValuable;

impl MostValuable {
    /// The rule.
    pub fn new() -> Self {
        Self
    }
}

impl BranchRule for MostValuable {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        best(candidates, |candidate| candidate.value * node.frame.cost_of(candidate.column))
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}
