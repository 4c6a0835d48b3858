//! The paper's rule.

use super::{BranchRule, Candidate, best};
use crate::Subproblem;

/// The paper's rule: the site whose LP value is closest to one half.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct ClosestToHalf;

impl ClosestToHalf {
    /// The rule.
    pub fn new() -> Self {
        Self
    }
}

impl BranchRule for ClosestToHalf {
    fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        best(candidates, |candidate| -(candidate.value - 0.5).abs())
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self))
    }
}
