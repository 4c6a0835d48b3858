//! The best availability that each budget buys.

use std::fmt;

use super::control::{Budget, Control};
use super::load::{Candidate, LoadSearch};
use super::wording::{Count, Names, Percent, Stopped};
use crate::model::Fraction;
use crate::{Decimal, Error, Problem, StopReason};

/// For each budget up to `max_cost`, the highest worst-period availability that any selection
/// reaches, and a selection that reaches it.
///
/// The points are the non-dominated ones, by rising cost and strictly rising availability. The
/// targets of the model's own periods play no part. The rules hold at every point, further targets
/// among them, and so do the required and excluded sites. Unless a rule
/// limits the sites, every point has all that cost nothing. The empty selection is left out, and so
/// is whatever does no better.
///
/// A [starting selection](crate::Settings::start) need not meet any target. Should a limit stop
/// the study short of its cost, the unproven points include the best found near it and below.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study};
///
/// let rows = [("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.3, 0.3])];
/// let problem = OutageTable::from_rows(rows)?.problem(0)?;
/// let frontier = study::frontier(&problem, Some(&2.into()), &Settings::new())?;
/// let [one, two] = frontier.points() else { panic!() };
/// assert_eq!((one.selected(), one.availability()), (&[2][..], 0.7));
/// assert_eq!((two.selected(), two.availability()), (&[0, 1][..], 0.95));
/// assert!(frontier.is_complete());
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If the problem is a covering program, which has no availability, or the starting selection has
/// an index out of range or an excluded site, or breaks a rule.
pub fn frontier<'a>(
    problem: &Problem,
    max_cost: Option<&Decimal>,
    control: impl Into<Control<'a>>,
) -> Result<Frontier, Error> {
    super::needs_outages(problem, "a frontier")?;
    let budget = Budget::new(control.into(), "frontier points");
    super::with_own_periods(problem)?.asking(|problem| trace(problem, max_cost, budget))
}

fn trace(
    problem: &Problem,
    max_cost: Option<&Decimal>,
    mut budget: Budget<'_>,
) -> Result<Frontier, Error> {
    // With no required site, a selection must beat the empty one to be a point.
    let to_beat = problem.required.is_empty().then(|| Fraction::new(1u32, 1u32));
    let problem = &super::with_costless_sites(problem);
    let sites = problem.sites();
    let max_cost = max_cost.map_or(u128::MAX, |cost| sites.units_in(cost).0);
    let max_cost = max_cost.min(sites.units.iter().sum());

    let mut search = LoadSearch::of_outage(problem, max_cost);
    if let Some(start) = search.take_start(&mut budget)? {
        search.hints.peel(start.selection, &mut budget);
        search.hints.descend(start.cost, &mut budget);
    }

    // Nothing cheaper than `current` beats the last point, so it is the next point unless another
    // selection of the same cost is better. One solve settles that and finds the next cost.
    let mut points = Points { problem, list: Vec::new(), to_beat };
    let mut next = search.cheapest(&mut budget)?;
    let mut reached = 0;
    while let Some(current) = next.take() {
        reached = current.cost;
        let step = search.improve(current, reached, max_cost, &mut budget)?;
        if points.push(step.best, step.proven) && step.proven {
            budget.count_result();
        }
        next = step.next.filter(|_| budget.stop_reason().is_none());
    }
    if budget.stop_reason().is_some() {
        for selection in search.hints.upwards_of(reached) {
            points.push(search.candidate(selection.to_vec()), false);
        }
    }
    Ok(Frontier { points: points.list, stop_reason: budget.stop_reason() })
}

/// The points so far, of which none dominates another.
struct Points<'a> {
    problem: &'a Problem,
    list: Vec<Point>,
    to_beat: Option<Fraction>,
}

impl Points<'_> {
    /// Adds a candidate that is no cheaper than the last, if it is better. Says whether it was.
    fn push(&mut self, candidate: Candidate, proven: bool) -> bool {
        if self.to_beat.as_ref().is_some_and(|outage| candidate.load >= *outage) {
            return false;
        }
        let cost = self.problem.sites().amount(candidate.cost);
        self.list.pop_if(|last| last.cost == cost);
        self.list.push(Point {
            cost,
            availability: candidate.load.complement().to_f64(),
            outage: candidate.load.to_f64(),
            names: super::names(self.problem, &candidate.selection),
            selected: candidate.selection,
            proven,
        });
        self.to_beat = Some(candidate.load);
        true
    }
}

/// The result of [`frontier`].
#[derive(Debug, Clone, PartialEq)]
pub struct Frontier {
    pub(crate) points: Vec<Point>,
    pub(crate) stop_reason: Option<StopReason>,
}

impl Frontier {
    /// The points, by rising cost. After a stop the proven ones come first, then the best
    /// selections that are known beyond them.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Whether every point is proven and none is missing.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that left the frontier incomplete, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}

/// A budget, and the best selection that it buys.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub(crate) cost: Decimal,
    pub(crate) availability: f64,
    pub(crate) outage: f64,
    pub(crate) selected: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) proven: bool,
}

impl Point {
    /// The selection's cost.
    pub fn cost(&self) -> &Decimal {
        &self.cost
    }

    /// Its availability in its worst period.
    pub fn availability(&self) -> f64 {
        self.availability
    }

    /// One minus the availability, with its full precision.
    pub fn outage(&self) -> f64 {
        self.outage
    }

    /// The chosen sites, by rising index.
    pub fn selected(&self) -> &[usize] {
        &self.selected
    }

    /// Their names, in the same order.
    pub fn selected_names(&self) -> &[String] {
        &self.names
    }

    /// Whether it is proved that nothing as cheap does better, and nothing cheaper does as well.
    pub fn is_proven(&self) -> bool {
        self.proven
    }
}

/// One line for each point.
impl fmt::Display for Frontier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "frontier of {}{}",
            Count(self.points.len(), "point"),
            Stopped(self.stop_reason)
        )?;
        self.points.iter().try_for_each(|point| write!(f, "\n  {point}"))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (availability, names) = (Percent(self.availability), Names(&self.names));
        let caveat = if self.proven { "" } else { " (unproven)" };
        write!(f, "cost {}: {availability} with {names}{caveat}", self.cost)
    }
}
