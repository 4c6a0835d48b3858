//! The safest of the cheapest selections.

use super::control::{Budget, Control};
use super::hints::Hints;
use crate::certificate::Claim;
use crate::model::{Fraction, Goal};
use crate::{Error, Problem, Solution, Status, StopReason};

/// Of all the selections as cheap as `solution`, the one with the lowest outage relative to its
/// allowance in the tightest period: the lowest highest [`load`](crate::PeriodResult::load).
///
/// `solution` is the result of solving `problem`, with any parts. Its bound, statistics and
/// certificate carry over to the new selection; if it is infeasible, it comes back as it is. A
/// period with a target of 100% has no allowance and no outage, and its load counts as zero.
///
/// ```
/// use site_diversity::{OutageTable, Settings, solve, study};
///
/// let rows = [("A", [0.01, 0.1]), ("B", [0.05, 0.05]), ("C", [0.09, 0.02])];
/// let problem = OutageTable::from_rows(rows)?.problem(0.9)?;
/// let margin = study::best_margin(&problem, &solve(&problem)?, &Settings::new())?;
/// assert_eq!(margin.solution().selected_names(), ["B"]);
/// assert!(margin.is_proven());
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If the problem is a covering program, which has no outages, or `solution` is found to belong
/// to another problem.
pub fn best_margin<'a>(
    problem: &Problem,
    solution: &Solution,
    control: impl Into<Control<'a>>,
) -> Result<Margin, Error> {
    super::needs_outages(problem, "a margin")?;
    let mut budget = Budget::new(control.into());
    let foreign = || Error::invalid("solution", "it is not a solution of this problem");
    let sites = problem.sites();
    let (Some(objective), Some(bound)) = (solution.objective(), solution.lower_bound()) else {
        if problem.accepts(&problem.allowed_sites()) {
            return Err(foreign());
        }
        return Ok(Margin { solution: solution.clone(), stop_reason: None });
    };
    let mut best = sites.checked(solution.selected(), "solution")?;
    if !problem.accepts(&best)
        || sites.amount(sites.total(&best)) != *objective
        || problem.period_results(&best) != solution.periods()
    {
        return Err(foreign());
    }

    let padded = &super::with_costless_sites(problem);
    let weight = |goal: &Goal| goal.nearest.recip().min(f64::MAX);
    let weights = problem.goals.iter().map(weight).collect();
    let mut hints = Hints::new(padded, weights, sites.total(&best));
    hints.offer(&sites.checked(&[&best[..], &padded.required].concat(), "solution")?);

    let mut load = highest_load(problem, &best);
    let mut stop_reason = None;
    while !load.is_zero() {
        let (cost, tighter) = (sites.total(&best), below_load(padded, &load));
        let hint = hints.descend(cost, &mut budget).filter(|hint| tighter.accepts(hint));
        let better = match hint {
            Some(hint) => Some(hint.to_vec()),
            None => {
                let found = budget.find(&tighter, cost, cost)?;
                stop_reason = found.stop;
                found.selection
            }
        };
        let Some(better) = better else { break };
        hints.offer(&better);
        load = highest_load(problem, &better);
        best = better;
        budget.count_result();
    }

    let bound = sites.units_in(bound).0;
    if sites.total(&best) < bound {
        return Err(foreign());
    }
    let mut improved = Solution::found(problem, best, bound, solution.stop_reason, solution.stats);
    (improved.certificate, improved.proof_dropped) =
        (solution.certificate.clone(), solution.proof_dropped);
    // The proof's tree speaks only of the lower bound, so it serves any selection.
    if let Some(certificate) = &mut improved.certificate
        && let Claim::Bounded { selection, objective, .. } = &mut certificate.claim
    {
        selection.clone_from(&improved.selected);
        *objective = sites.amount(sites.total(selection));
    }
    let stop_reason = stop_reason.filter(|_| !load.is_zero()).or(improved.stop_reason);
    Ok(Margin { solution: improved, stop_reason })
}

/// The highest ratio of outage to allowance, for a feasible selection.
fn highest_load(problem: &Problem, selection: &[usize]) -> Fraction {
    let loads =
        (problem.goals.iter().enumerate()).filter(|(_, goal)| !goal.allowed.is_zero()).filter_map(
            |(period, goal)| Some(&problem.exact_outage(selection, period)? / &goal.allowed),
        );
    loads.max().unwrap_or_else(|| Fraction::new(0u32, 1u32))
}

/// The problem of a lower load than this. A period that allows no outage cannot be tightened.
fn below_load(problem: &Problem, load: &Fraction) -> Problem {
    let tighten = |goal: &Goal| {
        Goal::new(goal.availability.clone(), &goal.allowed * load, !goal.allowed.is_zero())
    };
    Problem { goals: problem.goals.iter().map(tighten).collect(), ..problem.clone() }
}

/// The result of [`best_margin`].
#[derive(Debug, Clone, PartialEq)]
pub struct Margin {
    solution: Solution,
    stop_reason: Option<StopReason>,
}

impl Margin {
    /// The selection with the best margin found. Its status and certificate speak of its cost.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The same, by value.
    pub fn into_solution(self) -> Solution {
        self.solution
    }

    /// Whether the selection is optimal and no other optimal one has a better margin.
    pub fn is_proven(&self) -> bool {
        self.stop_reason.is_none() && self.solution.status() == Status::Optimal
    }

    /// The limit that stopped this study, or else the solve before it, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}
