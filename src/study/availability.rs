//! The best availability that one budget buys.

use std::fmt;

use super::control::{Budget, Control};
use super::load::LoadSearch;
use super::wording::{self, Names, Percent, Stopped};
use crate::{Decimal, Error, Problem, Solution, Status, StopReason};

/// The digits of the outage that the target keeps: the first that sets the selection apart from
/// every cheaper one.
const TARGET_DIGITS: [u32; 3] = [4, 12, 36];

/// The highest worst-period availability that `max_cost` buys, and the cheapest selection that
/// reaches it: the last point of the [`frontier`](super::frontier), without the others.
///
/// Further targets hold, as other rules do. The result is the solution of the problem with the
/// availability reached as its [target](BestAvailability::target), so its certificate proves that
/// nothing cheaper does as well. That nothing within the budget does better is established by the
/// search, and is not part of the certificate.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study};
///
/// let rows = [("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.3, 0.3])];
/// let problem = OutageTable::from_rows(rows)?.problem(0)?;
/// let best = study::best_availability(&problem, &2.into(), &Settings::new())?;
/// let solution = best.solution().unwrap();
/// assert_eq!((solution.selected(), best.availability()), (&[0, 1][..], Some(0.95)));
/// assert!(solution.certificate().unwrap().verify(best.problem().unwrap())?.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`frontier`](super::frontier).
pub fn best_availability<'a>(
    problem: &Problem,
    max_cost: &Decimal,
    control: impl Into<Control<'a>>,
) -> Result<BestAvailability, Error> {
    super::needs_outages(problem, "the best availability")?;
    let budget = Budget::new(control.into(), "better networks");
    problem.asking(|problem| spend(problem, max_cost, budget))
}

fn spend(
    problem: &Problem,
    max_cost: &Decimal,
    mut budget: Budget<'_>,
) -> Result<BestAvailability, Error> {
    let (padded, sites) =
        (&super::with_costless_sites(&super::with_own_periods(problem)?), problem.sites());
    let cost = sites.units_in(max_cost).0.min(sites.units.iter().sum());
    let mut search = LoadSearch::of_outage(padded, cost);
    search.take_start(&mut budget)?;
    let cheapest = search.cheapest(&mut budget)?;
    let hinted = || Some(search.candidate(search.hints.upwards_of(0).last()?.to_vec()));
    let Some(first) = cheapest.or_else(hinted) else {
        return Ok(BestAvailability { answer: None, stop_reason: budget.stop_reason() });
    };
    budget.counts_improvements = true;
    let step = search.improve(first, cost, cost, &mut budget)?;

    let mut best = step.best;
    let mut answer = None;
    for digits in TARGET_DIGITS {
        let target = wording::availability(&best.load, digits);
        let problem = problem.clone().with_target(&target)?;
        let solution = budget.solve(&problem, &best.selection)?;
        let cheapest = search.candidate(solution.selected.clone());
        if cheapest.load <= best.load {
            best = cheapest;
        }
        let solution = super::with_selection(&problem, &solution, best.selection.clone())?;
        let is_final = solution.status() == Status::Optimal || budget.stop_reason().is_some();
        answer = Some(Reached { problem: Problem { memory: None, ..problem }, solution, target });
        if is_final {
            break;
        }
    }
    let is_cheapest = answer.as_ref().is_some_and(|it| it.solution.status() == Status::Optimal);
    let stop_reason = budget.stop_reason().filter(|_| !(step.proven && is_cheapest));
    Ok(BestAvailability { answer, stop_reason })
}

/// The result of [`best_availability`].
#[derive(Debug, Clone, PartialEq)]
pub struct BestAvailability {
    pub(crate) answer: Option<Reached>,
    pub(crate) stop_reason: Option<StopReason>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Reached {
    pub(crate) problem: Problem,
    pub(crate) solution: Solution,
    pub(crate) target: Decimal,
}

impl BestAvailability {
    /// The best selection found, which is empty if the budget buys no availability at all. `None`
    /// if nothing within the budget keeps the rules and has the required sites, or a limit stopped
    /// the study before it found anything that does.
    pub fn solution(&self) -> Option<&Solution> {
        self.answer.as_ref().map(|answer| &answer.solution)
    }

    /// The problem that the solution and its certificate answer: the given one, with
    /// [`target`](Self::target) in each of the model's own periods.
    pub fn problem(&self) -> Option<&Problem> {
        self.answer.as_ref().map(|answer| &answer.problem)
    }

    /// The availability reached, rounded down to as many digits as it takes for no cheaper
    /// selection to reach it. Should 36 digits of the outage not be enough, the solution is only
    /// [`Feasible`](Status::Feasible).
    pub fn target(&self) -> Option<&Decimal> {
        self.answer.as_ref().map(|answer| &answer.target)
    }

    /// The selection's availability in the worst of the model's own periods.
    pub fn availability(&self) -> Option<f64> {
        let Reached { problem, solution, .. } = self.answer.as_ref()?;
        let own =
            solution.periods().iter().enumerate().filter(|it| super::is_own_period(problem, it.0));
        // They are not listed if they reach nothing and a further target replaces them.
        Some(own.map(|(_, period)| period.achieved()).reduce(f64::min).unwrap_or(0.0))
    }

    /// Whether it is proved that nothing within the budget does better.
    pub fn is_proven(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that left the answer unproven, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}

impl fmt::Display for BestAvailability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "best availability{}: ", Stopped(self.stop_reason))?;
        let cost = self.solution().and_then(Solution::objective);
        let (Some(solution), Some(cost), Some(reached)) =
            (self.solution(), cost, self.availability())
        else {
            return write!(f, "no selection within the budget");
        };
        write!(f, "{} at cost {cost} with {}", Percent(reached), Names(solution.selected_names()))
    }
}
