//! The check of a solver's parts against enumeration.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::audit::{AuditedHeuristic, AuditedLp};
use super::failure::{Failure, message};
use super::problems::seeded;
use crate::branch::BranchRule;
use crate::heuristic::UpperBoundHeuristic;
use crate::lp::LpRelaxation;
use crate::queue::NodeQueue;
use crate::{BranchAndBound, Decimal, Error, Problem, Solution};

/// Runs a solver's parts on one small problem for each seed, and holds each result against that
/// of trying every selection.
///
/// The problems are tables, records and covering programs. Half of them draw rules of every kind,
/// and some are infeasible. Each is solved with reductions off and on, on one thread, with default
/// settings. The same parts solve them all, so state that outlives a solve shows.
///
/// ```
/// use site_diversity::branch::PseudoCost;
/// use site_diversity::{BranchAndBound, testing};
///
/// let checked = testing::check(BranchAndBound::new().with_branch_rule(PseudoCost::new()), 0..30)?;
/// assert!(checked.nodes > 100);
/// # Ok::<(), testing::Failure>(())
/// ```
///
/// # Errors
/// At the first problem on which a part panics or breaks its contract, the LP claims what its
/// answer does not bear out (to a relative 0.001), or the result or its certificate is wrong.
pub fn check<L, H, B, Q>(
    solver: BranchAndBound<L, H, B, Q>,
    seeds: impl IntoIterator<Item = u64>,
) -> Result<Checked, Failure>
where
    L: LpRelaxation,
    H: UpperBoundHeuristic,
    B: BranchRule,
    Q: NodeQueue,
{
    let (lp, heuristic, mut rule, mut queue) = solver.into_parts();
    let mut lp = AuditedLp { lp, fault: None };
    let mut heuristic = AuditedHeuristic { heuristic, proposals: 0, feasible: 0 };
    let mut checked = Checked::default();
    for seed in seeds {
        let problem = seeded(seed).expect("the generator draws valid problems");
        let optimum = enumerate(&problem);
        for reductions in [false, true] {
            let solver = BranchAndBound::new().with_lp(&mut lp).with_heuristic(&mut heuristic);
            let solver = solver.with_branch_rule(&mut rule).with_queue(&mut queue);
            let solve = AssertUnwindSafe(|| solver.with_reductions(reductions).solve(&problem));
            let nodes = catch_unwind(solve)
                .map_err(|panic| format!("a part panicked: {}", message(&*panic)))
                .and_then(|result| judge(&problem, result, optimum.as_ref()));
            let fail = |reason| Failure::new(seed, Some(reductions), &problem, reason);
            checked.nodes += lp.fault.take().map_or(nodes, Err).map_err(fail)?;
        }
        checked.problems += 1;
        checked.infeasible += usize::from(optimum.is_none());
    }
    Ok(Checked {
        proposals: heuristic.proposals,
        feasible_proposals: heuristic.feasible,
        ..checked
    })
}

/// The least cost of a feasible selection, if there is one.
fn enumerate(problem: &Problem) -> Option<Decimal> {
    let (sites, mut best, mut selection) = (problem.sites(), None, Vec::new());
    for bits in 0..1u32 << sites.len() {
        selection.clear();
        selection.extend((0..sites.len()).filter(|site| bits >> site & 1 == 1));
        let cost = sites.total(&selection);
        if best.is_none_or(|best| cost < best) && problem.accepts(&selection) {
            best = Some(cost);
        }
    }
    best.map(|cost| sites.amount(cost))
}

/// The nodes of a right result, or what is wrong with it.
fn judge(
    problem: &Problem,
    result: Result<Solution, Error>,
    optimum: Option<&Decimal>,
) -> Result<u64, String> {
    let solution = result.map_err(|error| error.to_string())?;
    if (solution.objective(), solution.lower_bound()) != (optimum, optimum) {
        let optimum = optimum.map_or("no selection".into(), |cost| format!("a cost of {cost}"));
        return Err(format!("enumeration gives {optimum}, but the result is {solution}"));
    }
    let certificate = solution.certificate().ok_or("the proof was dropped")?;
    certificate.verify(problem).map_err(|why| format!("the proof was rejected: {why}"))?;
    Ok(solution.stats().nodes)
}

/// What a [`check`] that passed went through.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The problems, one for each seed.
    pub problems: usize,
    /// Those that have no feasible selection.
    pub infeasible: usize,
    /// The nodes of all solves.
    pub nodes: u64,
    /// The selections that the heuristic proposed.
    pub proposals: u64,
    /// Those that were feasible. The others are no fault, but they are wasted.
    pub feasible_proposals: u64,
}
