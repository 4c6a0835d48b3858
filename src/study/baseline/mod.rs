//! The methods that the paper compares its search with.
//!
//! | Function | Method | Models |
//! | --- | --- | --- |
//! | [`exhaustive`] | ESA: every subset, by growing size | all |
//! | [`greedy`] | The paper's Algorithm 1 on its own | all |
//! | [`gha`] | Adds the site that leaves the best worst period | tables and records |
//! | [`cha`] | Adds the site that leaves the least squared shortfall | tables and records |
//!
//! Each honours costs, required and excluded sites, and the limits in [`Settings`]. Selections are
//! tested exactly and lower bounds are true, but no certificate is recorded.
//!
//! They are the paper's methods, in which any site may be added and one clear site is enough. So
//! they take satellites, and refuse a problem with any other [`Rule`].
//!
//! The last three are heuristics. Their lower bound is the default search's after one node, and
//! their status is [`Optimal`](crate::Status::Optimal) only where that bound proves it. One that is
//! interrupted returns the starting selection, or else every allowed site.
//!
//! ```
//! use site_diversity::{OutageTable, Settings, Status, study::baseline};
//!
//! let rows = [("A", [0.1, 1.0]), ("B", [1.0, 0.1]), ("C", [0.3, 0.3])];
//! let problem = OutageTable::from_rows(rows)?.problem(0.9)?;
//! let heuristic = baseline::gha(&problem, &Settings::new())?;
//! assert_eq!((heuristic.selected().len(), heuristic.status()), (3, Status::Feasible));
//! assert_eq!(baseline::exhaustive(&problem, &Settings::new())?.selected_names(), ["A", "B"]);
//! # Ok::<(), site_diversity::Error>(())
//! ```

mod enumeration;
mod screen;
mod stepwise;

use std::ops::ControlFlow;

use crate::work::Meter;
use crate::{Error, Problem, Progress, Rule, Settings, Solution, Stats, heuristic, search};
use stepwise::Measure;

/// The exhaustive search (ESA): tries the subsets of one site, then of two, and so on, with no
/// bound and no pruning but for those that cost as much as the best selection so far.
///
/// That selection is at first [`greedy`]'s or the [starting one](Settings::start). A node is a
/// subset tried, and their number grows so fast that 30 to 40 sites are the most that end.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study::baseline};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.2]), ("C", [0.5])])?;
/// let problem = table.with_costs([9, 2, 3])?.problem(0.9)?;
/// assert_eq!(baseline::exhaustive(&problem, &Settings::new())?.selected_names(), ["B", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If the gap limit is negative or NaN, the starting selection is not feasible, or the problem has
/// a rule other than a satellite.
pub fn exhaustive(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    exhaustive_observed(problem, settings, |_| ControlFlow::Continue(()))
}

/// [`exhaustive`] with an observer that can stop it. The observer is called at the start, on each
/// improvement, every few milliseconds and at the end.
///
/// ```
/// use std::ops::ControlFlow;
/// use site_diversity::{OutageTable, Settings, StopReason, study::baseline};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?.problem(0.99)?;
/// let stop = baseline::exhaustive_observed(&problem, &Settings::new(), |_| ControlFlow::Break(()));
/// assert_eq!(stop?.stop_reason(), Some(StopReason::Observer));
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`exhaustive`].
pub fn exhaustive_observed(
    problem: &Problem,
    settings: &Settings,
    mut observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    enumeration::run(problem, settings, &mut observer)
}

/// The paper's Algorithm 1: adds the site that most reduces the total unmet demand, per unit of
/// cost, until none is left.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study::baseline};
///
/// let problem = OutageTable::from_rows([("A", [0.5]), ("B", [0.1])])?.problem(0.9)?;
/// assert_eq!(baseline::greedy(&problem, &Settings::new())?.selected_names(), ["B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If the gap limit is negative or NaN, the starting selection is not feasible, or the problem has
/// a rule other than a satellite.
pub fn greedy(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    run_heuristic(problem, settings, |meter| heuristic::greedy(problem, meter))
}

/// GHA: adds the site that minimises the worst period's outage, relative to what that period
/// allows. With costs, it adds the site that lowers the logarithm of that ratio most per unit of
/// cost.
///
/// This is a reconstruction of a method of Lyras et al. (2018) from the results that the paper
/// reports for it.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study::baseline};
///
/// let table = OutageTable::from_rows([("A", [0.01, 0.5]), ("B", [0.4, 0.4])])?;
/// assert_eq!(baseline::gha(&table.problem(0.5)?, &Settings::new())?.selected_names(), ["B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`greedy`], and if the problem is a covering program, which has no outages.
pub fn gha(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    run_stepwise(problem, settings, Measure::WorstOutage)
}

/// CHA: adds the site that minimises the sum over the periods of the squared shortfall in
/// availability. With costs, it adds the site that lowers that sum most per unit of cost.
///
/// Like [`gha`], it is a reconstruction.
///
/// ```
/// use site_diversity::{OutageTable, Settings, study::baseline};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.6]), ("B", [0.1, 0.2]), ("C", [0.9, 0.5])])?;
/// let solution = baseline::cha(&table.problem(0.9)?, &Settings::new())?;
/// assert_eq!(solution.selected_names(), ["B", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`greedy`], and if the problem is a covering program, which has no outages.
pub fn cha(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    run_stepwise(problem, settings, Measure::SquaredShortfall)
}

fn run_stepwise(
    problem: &Problem,
    settings: &Settings,
    measure: Measure,
) -> Result<Solution, Error> {
    if problem.program().is_some() {
        let reason = "GHA and CHA go by outages, and a covering program has none";
        return Err(Error::invalid("method", reason));
    }
    run_heuristic(problem, settings, |meter| stepwise::select(problem, measure, meter))
}

/// A heuristic's selection, with the bound that one node proves in the time that is left.
fn run_heuristic(
    problem: &Problem,
    settings: &Settings,
    select: impl FnOnce(&Meter) -> Option<Vec<usize>>,
) -> Result<Solution, Error> {
    let meter = Meter::new(settings.time_limit, settings.cancel.clone());
    let Some(fallback) = fallback(problem, settings)? else {
        return Ok(Solution::infeasible(problem));
    };
    let (sites, mut stats) = (problem.sites(), Stats { threads: 1, ..Stats::default() });
    let mut bound = sites.total(&problem.required);
    let Some(selection) = select(&meter) else {
        return Ok(Solution::found(problem, fallback, bound, meter.poll(), stats));
    };
    let cost = sites.total(&selection);
    if bound < cost {
        let one_node = Settings {
            time_limit: meter.time_left(),
            node_limit: Some(settings.node_limit.unwrap_or(1).min(1)),
            cancel: settings.cancel.clone(),
            ..Settings::new()
        };
        let cheaper = search::find(problem, &one_node, cost - 1, 0)?;
        (bound, stats.nodes) = (bound.max(cheaper.lower_bound), cheaper.nodes);
    }
    Ok(Solution::found(problem, selection, bound, None, stats))
}

/// Checks the settings and the rules, and gives a selection to return if interrupted; `None` if there is none.
fn fallback(problem: &Problem, settings: &Settings) -> Result<Option<Vec<usize>>, Error> {
    settings.check()?;
    let is_foreign =
        |rule: &&Rule| !matches!(rule, Rule::Satellite(_) | Rule::MinClear(1) | Rule::Survive(0));
    if let Some(rule) = problem.rules().iter().find(is_foreign) {
        let reason = format!(
            "the paper's baselines cannot express the rule \"{rule}\"; use the branch and bound"
        );
        return Err(Error::invalid("method", reason));
    }
    let all = || Some(problem.allowed_sites()).filter(|all| problem.first_miss(all).is_none());
    Ok(settings.checked_start(problem)?.or_else(all))
}

/// About how many values it takes to work out the outages of so many sites.
fn cells(problem: &Problem, sites: usize) -> usize {
    let words = problem.record().map_or(0, |record| record.data.order.len() / 64);
    sites * (problem.rows() + words * problem.satellites().len().max(1))
}
