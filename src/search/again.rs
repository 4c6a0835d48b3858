//! What a solve can take over from the solution of a problem that has since been edited.

use super::job::Floor;
use crate::certificate::budget_below;
use crate::certificate::kernel::walk::Pacer;
use crate::heuristic::greedy_from;
use crate::work::Meter;
use crate::{Certificate, Problem, Solution};

/// The previous selection, repaired if it is no longer feasible. Its sites are found by name, so the
/// problem may have other sites now, or another order.
pub(super) fn selection(
    problem: &Problem,
    previous: &Solution,
    meter: &Meter,
) -> Option<Vec<usize>> {
    previous.objective()?;
    let sites = problem.sites();
    let mut kept: Vec<_> =
        previous.names.iter().filter_map(|name| sites.index(name).ok()).collect();
    kept.retain(|&site| !problem.excluded.has(site));
    kept.extend(problem.required());
    kept.sort_unstable();
    kept.dedup();
    let mut selection = match problem.accepts(&kept) {
        true => kept,
        false => {
            // The cheapest sites have the first claim. If they leave no way on, fewer are kept.
            kept.sort_by_key(|&site| sites.units[site]);
            greedy_from(problem, &kept, meter)?
        }
    };

    let mut spare = selection.clone();
    spare.retain(|&site| !problem.required.has(site));
    spare.sort_by_key(|&site| std::cmp::Reverse(sites.units[site]));
    for site in spare.into_iter().take_while(|_| meter.poll().is_none()) {
        let rest: Vec<_> = selection.iter().copied().filter(|&other| other != site).collect();
        if problem.accepts(&rest) {
            selection = rest;
        }
    }
    Some(selection)
}

/// What the previous proof shows of this problem: that nothing costs less than `upper`, or failing
/// that, less than its own bound. The checker decides, so nothing is assumed about the edit.
pub(super) fn floor(problem: &Problem, previous: &Solution, upper: u128, meter: &Meter) -> Floor {
    let mut floor = Floor::default();
    let Some(proof) = previous.certificate().and_then(Certificate::proof) else { return floor };
    let own = previous.lower_bound().and_then(|bound| budget_below(problem, bound));
    let own = own.filter(|&budget| budget.saturating_add(1) < upper);
    let holds = |&budget: &u128| {
        proof.refute(problem, budget, &mut Pacer(&mut |_| meter.poll().is_none())).is_ok()
    };
    if let Some(budget) = upper.checked_sub(1).into_iter().chain(own).find(holds) {
        floor.raise(budget + 1, Some(proof.clone()));
    }
    floor
}
