//! The proof that the sieve writes for a record, and its checker. `docs/sieve.md` specifies both.

mod check;
mod rules;
mod steps;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use steps::{Lost, MAX_DEPTH, MAX_ENUMERATED, MAX_LOSSES, Share, Sift, Step, Steps};
pub(crate) use table::{fits, samples};

use super::Rejection;
use crate::Problem;

/// Shows that a record has no feasible selection within a budget.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Proof {
    /// One for each site. They only put the samples in order, so any are sound.
    pub(crate) weights: Vec<u8>,
    /// Any `Dominated` steps, and then a tree in preorder.
    pub(crate) steps: Steps,
}

impl Proof {
    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn has_losses(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Sift(sift) if sift.lost != Lost::default()))
    }

    #[cfg(test)]
    pub(crate) fn refute(&self, problem: &Problem, budget: u128) -> Result<(), Rejection> {
        self.refute_while(problem, budget, &mut |_| true)
    }

    /// Checks that no feasible selection costs `budget` units or less. `goes_on` hears of each step.
    pub(crate) fn refute_while(
        &self,
        problem: &Problem,
        budget: u128,
        goes_on: &mut dyn FnMut(u64) -> bool,
    ) -> Result<(), Rejection> {
        check::refute(self, problem, budget, goes_on)
            .map_err(|(step, reason)| Rejection::Step { step, reason: reason.into() })
    }
}
