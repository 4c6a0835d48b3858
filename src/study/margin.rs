//! The safest of the cheapest selections.

use std::fmt;

use super::control::{Budget, Control};
use super::load::LoadSearch;
use super::wording::Stopped;
use crate::{Error, Problem, Solution, Status, StopReason};

/// Of all the selections as cheap as `solution`, the one with the lowest outage relative to its
/// allowance in the tightest period: the lowest highest [`load`](crate::PeriodResult::load).
///
/// `solution` is the result of solving `problem`, with any parts. Its bound, statistics and
/// certificate carry over to the new selection; if it has none, it comes back as it is. A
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
    let budget = Budget::new(control.into(), "better margins");
    problem.asking(|problem| widen(problem, solution, budget))
}

fn widen(problem: &Problem, solution: &Solution, mut budget: Budget<'_>) -> Result<Margin, Error> {
    let Some(selection) = super::checked_solution(problem, solution)? else {
        return Ok(Margin { solution: solution.clone(), stop_reason: solution.stop_reason });
    };
    let padded = &super::with_costless_sites(problem);
    let cost = problem.sites().total(&selection);
    let mut search = LoadSearch::of_load(padded, cost);
    search
        .hints
        .offer(&problem.sites().checked(&[&selection[..], &padded.required].concat(), "solution")?);
    budget.counts_improvements = true;
    let step = search.improve(search.candidate(selection), cost, cost, &mut budget)?;

    let improved = super::with_selection(problem, solution, step.best.selection)?;
    let stop_reason = budget.stop_reason().filter(|_| !step.proven).or(improved.stop_reason);
    Ok(Margin { solution: improved, stop_reason })
}

/// The result of [`best_margin`].
#[derive(Debug, Clone, PartialEq)]
pub struct Margin {
    pub(crate) solution: Solution,
    pub(crate) stop_reason: Option<StopReason>,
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

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "best margin{}: {}", Stopped(self.stop_reason), self.solution)
    }
}
