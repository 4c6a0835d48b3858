//! The rule of the default preset while no part is swapped.

use super::highest_impact::highest;
use super::{BranchRule, Candidate, PseudoCost};
use crate::Subproblem;
use crate::node::NodeEvent;

/// A rate counts as at least this, so that the impact decides where nothing has been gained yet.
const LEAST_RATE: f64 = 1e-6;

/// A site's [impact](super::HighestImpact) times its two [pseudo-costs](PseudoCost). The one
/// knows the node and the other the history, and together they take fewer nodes than either.
#[derive(Debug, Default)]
pub(crate) struct LearntImpact(PseudoCost);

impl BranchRule for LearntImpact {
    fn choose(&mut self, node: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let rate = |site, chosen| self.0.rate(site, chosen).max(LEAST_RATE);
        highest(node, candidates, |site| rate(site, false) * rate(site, true))
    }

    fn learn(&mut self, event: &NodeEvent) {
        self.0.learn(event);
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self::default()))
    }
}
