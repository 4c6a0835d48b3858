//! The best availability that each budget buys.

use std::iter::repeat_n;

use super::control::{Budget, Control};
use super::hints::Hints;
use crate::model::Fraction;
use crate::{Decimal, Error, Problem, StopReason};

/// For each budget up to `max_cost`, the highest worst-period availability that any selection
/// reaches, and a selection that reaches it.
///
/// The points are the non-dominated ones, by rising cost and strictly rising availability. The
/// problem's targets play no part; its required and excluded sites do. Every point has all the
/// sites that cost nothing. The empty selection is left out, and so is whatever does no better.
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
/// an index out of range or an excluded site.
pub fn frontier<'a>(
    problem: &Problem,
    max_cost: Option<&Decimal>,
    control: impl Into<Control<'a>>,
) -> Result<Frontier, Error> {
    super::needs_outages(problem, "a frontier")?;
    let mut budget = Budget::new(control.into());
    // With no required site, a selection must beat the empty one to be a point.
    let baseline = problem.required.is_empty().then(|| Candidate::new(problem, Vec::new()).outage);
    let problem = &super::with_costless_sites(problem);
    let (sites, periods) = (problem.sites(), problem.period_names().len());
    let max_cost = max_cost.map_or(u128::MAX, |cost| sites.units_in(cost).0);
    let max_cost = max_cost.min(sites.units.iter().sum());

    let mut hints = Hints::new(problem, vec![1.0; periods], max_cost);
    hints.offer(&problem.required);
    if let Some(start) = budget.start.take() {
        let start = checked_start(problem, &start)?;
        hints.offer(&start);
        hints.peel(start.clone(), &mut budget);
        hints.descend(sites.total(&start), &mut budget);
    }

    let mut points = Points { problem, list: Vec::new(), to_beat: baseline };
    // Nothing cheaper than `current` beats the last point, so it is the next point unless another
    // selection of the same cost is better. One solve settles that and finds the next cost.
    let mut current = Candidate::new(problem, problem.required.clone());
    while current.cost <= max_cost {
        let better = |selection: &[usize]| {
            let candidate =
                (selection != current.selection).then(|| Candidate::new(problem, selection.into()));
            candidate.filter(|candidate| candidate.outage < current.outage)
        };
        if let Some(polished) = hints.descend(current.cost, &mut budget).and_then(better) {
            current = polished;
            continue;
        }
        if current.outage.is_zero() {
            points.push(current, true);
            break;
        }
        let hinted = hints.upwards_of(current.cost + 1).find_map(better);
        let ceiling = hinted.as_ref().map_or(max_cost, |next| next.cost - 1);
        let tighter = problem.below(repeat_n(current.outage.clone(), periods));
        let found = budget.find(&tighter, ceiling, current.cost)?;
        let next = found.selection.map(|selection| Candidate::new(problem, selection));
        next.iter().for_each(|next| hints.offer(&next.selection));

        if found.stop.is_some() {
            let cost = current.cost;
            points.push(current, found.lower_bound > cost);
            for selection in hints.upwards_of(cost) {
                points.push(Candidate::new(problem, selection.to_vec()), false);
            }
            return Ok(Frontier { points: points.list, stop_reason: found.stop });
        }
        let next = next.or(hinted);
        if next.as_ref().is_none_or(|next| next.cost > current.cost) && points.push(current, true) {
            budget.count_result();
        }
        let Some(next) = next else { break };
        current = next;
    }
    Ok(Frontier { points: points.list, stop_reason: None })
}

/// The user's selection, with the required sites added.
fn checked_start(problem: &Problem, start: &[usize]) -> Result<Vec<usize>, Error> {
    let start = problem.sites().checked(&[start, &problem.required].concat(), "start")?;
    match start.iter().find(|site| problem.excluded.binary_search(site).is_ok()) {
        Some(&site) => {
            let name = &problem.site_names()[site];
            Err(Error::invalid("start", format!("site {name:?} is excluded")))
        }
        None => Ok(start),
    }
}

/// A selection with its exact cost and worst-period outage.
struct Candidate {
    selection: Vec<usize>,
    cost: u128,
    outage: Fraction,
}

impl Candidate {
    fn new(problem: &Problem, selection: Vec<usize>) -> Self {
        let outages = (0..problem.period_names().len())
            .filter_map(|period| problem.exact_outage(&selection, period));
        let outage = outages.max().unwrap_or_else(|| Fraction::new(1u32, 1u32));
        Self { cost: problem.sites().total(&selection), outage, selection }
    }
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
        if self.to_beat.as_ref().is_some_and(|outage| candidate.outage >= *outage) {
            return false;
        }
        let cost = self.problem.sites().amount(candidate.cost);
        self.list.pop_if(|last| last.cost == cost);
        self.list.push(Point {
            cost,
            availability: candidate.outage.complement().to_f64(),
            outage: candidate.outage.to_f64(),
            names: super::names(self.problem, &candidate.selection),
            selected: candidate.selection,
            proven,
        });
        self.to_beat = Some(candidate.outage);
        true
    }
}

/// The result of [`frontier`].
#[derive(Debug, Clone, PartialEq)]
pub struct Frontier {
    points: Vec<Point>,
    stop_reason: Option<StopReason>,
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
    cost: Decimal,
    availability: f64,
    outage: f64,
    selected: Vec<usize>,
    names: Vec<String>,
    proven: bool,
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
