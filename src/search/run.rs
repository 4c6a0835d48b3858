//! A solve from start to end: its limits, its observer and its result.

use super::explorer::Parts;
use super::incumbent::Incumbent;
use super::job::{Job, Outcome};
use super::strategy;
use crate::certificate::Claim;
use crate::certificate::proof::Proof;
use crate::work::Meter;
use crate::{Certificate, Error, Solution};

impl Job<'_, '_> {
    pub(super) fn solve(mut self, parts: Parts<'_>) -> Result<Solution, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let (mut solution, claim) = match self.search(parts)? {
            Err(period) => (Solution::infeasible(problem), Some(Claim::Infeasible { period })),
            Ok(outcome) => {
                let (lower, Outcome { best, stop, stats, proof, .. }) =
                    (outcome.lower_bound(), outcome);
                let solution = match best.selection {
                    Some(selection) => Solution::found(problem, selection, lower, stop, stats),
                    None if lower < best.upper => Solution::unknown(problem, lower, stop, stats),
                    None => Solution { stats, ..Solution::infeasible(problem) },
                };
                let claim = proof.map(|proof| solution.claim(proof));
                (solution, claim)
            }
        };
        if settings.certificate {
            let (sites, periods) = (problem.sites().len(), problem.rows());
            solution.proof_dropped = claim.is_none();
            solution.certificate = claim.map(|claim| Certificate { sites, periods, claim });
        }
        Ok(solution)
    }

    /// The inner `Err` is a period that cannot be met.
    pub(super) fn search(
        &mut self,
        mut parts: Parts<'_>,
    ) -> Result<Result<Outcome<Proof>, usize>, Error> {
        let (problem, settings) = (self.problem, self.settings);
        let meter = Meter::new(settings.time_limit, settings.cancel.clone());
        settings.check()?;
        let start = settings.checked_start(problem)?;
        parts.begin_solve(problem);
        let fallback = || Incumbent::fallback(problem, self.reductions);
        let best = match start.map_or_else(fallback, |start| Ok(Some(start))) {
            Ok(selection) => Incumbent::new(problem, selection, self.ceiling),
            Err(row) => return Ok(Err(row)),
        };
        let outcome = strategy::search(self, &mut parts, best, None, meter)?;
        self.report(&outcome.state());
        Ok(Ok(outcome))
    }
}
