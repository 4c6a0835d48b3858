//! The search for large records, which looks only at the samples that few sites clear.
//!
//! It goes in *rounds*. Each rules out every selection within a budget, or finds one and goes on
//! below its cost. The budget rises from round to round, so the proven bound climbs, and a search
//! that is stopped has the last round's proof. `docs/sieve.md` describes the method.

mod bits;
mod improve;
mod instance;
mod ledger;
mod matrix;
mod rounds;
mod rules;
mod task;
#[cfg(test)]
mod tests;
mod threads;
mod walk;

pub(super) use ledger::{Report, Request, Sieved};

use super::incumbent::Incumbent;
use crate::Problem;
use crate::work::Meter;
use instance::Instance;
use ledger::Ledger;
use rounds::Rounds;

/// The sieve enumerates, so only with more sites than this to choose can an LP do better.
const FEW_SITES: usize = 12;

/// With no more samples than this to a period, the LP's rows lose little of the problem.
const FEW_SAMPLES: usize = 4;

/// Looks for selections cheaper than `best.upper`, until there are none or a limit is reached.
///
/// `None` if the problem does not suit the sieve, or if a limit is reached while it is set up. Even
/// then, `best` may have improved.
pub(super) fn search(
    problem: &Problem,
    best: &mut Incumbent,
    request: Request,
    meter: &Meter,
    report: Report<'_>,
) -> Option<Sieved> {
    if suits_the_lp(problem, best, request.lower_bound) {
        return None;
    }
    let all: u128 = problem.sites().units.iter().sum();
    let all =
        u64::try_from(all.min(best.upper.checked_sub(1)?)).ok().filter(|&all| all < u64::MAX)?;
    let instance = &Instance::new(problem, meter).filter(|instance| instance.fixed_cost <= all)?;
    let mut rounds =
        Rounds::new(instance, request, Ledger::new(problem, best, request, all, meter, report));
    let flow = rounds.climb();
    let sieved = rounds.ledger.sieved;
    (flow.is_ok() || sieved.stop.is_some()).then_some(sieved)
}

/// Whether many sites are to be chosen and the LP is strong: its `bound` has passed 55% of the
/// incumbent's cost, or the record is all but a set cover.
fn suits_the_lp(problem: &Problem, best: &Incumbent, bound: u128) -> bool {
    let (Some(record), Some(selection)) = (problem.record(), &best.selection) else { return false };
    let (counts, required) = (record.sample_counts(), problem.required());
    let fixed = problem.sites().total(required);
    let is_close = bound.saturating_sub(fixed) > (best.upper - fixed).saturating_mul(11) / 20;
    let is_cover = counts.iter().sum::<usize>() <= FEW_SAMPLES * counts.len();
    selection.len() > required.len() + FEW_SITES && (is_close || is_cover)
}
