//! What each chosen site is worth.

use std::fmt;

use super::control::{Budget, Control};
use super::wording::{Count, Names, Percent, Stopped};
use crate::heuristic::greedy;
use crate::{Error, PeriodResult, Problem, Solution, Stats, StopReason};

/// For each site of a selection: how the others fare if it fails, and the optimum if it cannot be
/// built. For the second question a required site is required no longer.
///
/// The selection is usually an optimal one, but may be any.
///
/// ```
/// use site_diversity::{OutageTable, Settings, solve, study};
///
/// let table = OutageTable::from_rows([("A", [0.02]), ("B", [0.5]), ("C", [0.1]), ("D", [0.2])])?;
/// let problem = table.problem(0.998)?;
/// let solution = solve(&problem)?;
/// let importance = study::site_importance(&problem, solution.selected(), &Settings::new())?;
/// let [a, c] = importance.sites() else { panic!() };
/// assert_eq!(a.availability_if_failed(), Some(0.9));
/// assert_eq!(a.optimum_without().and_then(|other| other.objective()), None); // infeasible
/// assert_eq!(c.optimum_without().unwrap().selected_names(), ["A", "B", "D"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If an index is out of range.
pub fn site_importance<'a>(
    problem: &Problem,
    selection: &[usize],
    control: impl Into<Control<'a>>,
) -> Result<Importance, Error> {
    let budget = Budget::new(control.into(), "sites studied");
    problem.asking(|problem| weigh(problem, selection, budget))
}

fn weigh(
    problem: &Problem,
    selection: &[usize],
    mut budget: Budget<'_>,
) -> Result<Importance, Error> {
    let sites = problem.sites();
    let selection = sites.checked(selection, "selection")?;
    let mut cases: Vec<_> = selection.iter().map(|&site| Case::new(problem, site)).collect();

    // Mending the selection first gives every site an answer, should a limit cut the solves short.
    for index in 0..cases.len() {
        if budget.is_spent() {
            break;
        }
        let mut rest = cases[index].problem.clone();
        rest.required.extend(selection.iter().copied().filter(|&site| !rest.excluded.has(site)));
        cases[index].infeasible = rest.is_monotone() && !rest.accepts(&rest.allowed_sites());
        let mended = greedy(&rest, &budget.meter).filter(|mended| rest.accepts(mended));
        mended.iter().for_each(|mended| share(&mut cases, mended));
    }

    // To lose a site that is not required cannot lower the optimum, so a selection that reaches the
    // optimum without it needs no further proof.
    let is_optional = |case: &Case| problem.required.binary_search(&case.site).is_err();
    if cases.iter().any(|case| is_optional(case) && !case.is_settled()) {
        let known = problem.accepts(&selection).then_some(&selection);
        let known = known.map(|selection| sites.total(selection));
        let (found, floor) = improve(problem, known, 0, &mut budget)?;
        found.iter().for_each(|found| share(&mut cases, found));
        cases.iter_mut().filter(|case| is_optional(case)).for_each(|case| case.bound = floor);
    }

    for index in 0..cases.len() {
        let case = &mut cases[index];
        if !case.is_settled() {
            let (found, bound) = improve(&case.problem, case.cost(), case.bound, &mut budget)?;
            case.bound = bound;
            case.infeasible =
                found.is_none() && case.best.is_none() && budget.stop_reason().is_none();
            found.iter().for_each(|found| share(&mut cases, found));
        }
        budget.count_result();
    }

    let stop_reason = budget.stop_reason().filter(|_| !cases.iter().all(Case::is_settled));
    let intact = problem.intact();
    let conclude = |case: Case| SiteImportance {
        site: case.site,
        name: sites.names[case.site].clone(),
        failed: intact.period_results(&super::without_site(&selection, case.site)),
        without: match case.best {
            _ if case.infeasible => Some(Solution::infeasible(&case.problem)),
            best => best.map(|best| {
                Solution::found(&case.problem, best, case.bound, stop_reason, Stats::default())
            }),
        },
    };
    Ok(Importance { sites: cases.into_iter().map(conclude).collect(), stop_reason })
}

/// Looks for a selection cheaper than the `known` cost. Returns it, and a bound no lower than
/// `floor`, which is known to hold.
fn improve(
    problem: &Problem,
    known: Option<u128>,
    floor: u128,
    budget: &mut Budget<'_>,
) -> Result<(Option<Vec<usize>>, u128), Error> {
    let sites = problem.sites();
    let to_beat = known.unwrap_or_else(|| sites.units.iter().sum::<u128>() + 1);
    if to_beat <= floor {
        return Ok((None, floor));
    }
    let found = budget.find(problem, to_beat - 1, floor)?;
    let best = found.selection.as_ref().map_or(to_beat, |selection| sites.total(selection));
    let bound = if found.stop.is_none() { best } else { found.lower_bound.min(best).max(floor) };
    Ok((found.selection, bound))
}

/// A feasible selection serves the case of every site that it lacks.
fn share(cases: &mut [Case], selection: &[usize]) {
    let has = |site: &usize| selection.binary_search(site).is_ok();
    for case in cases.iter_mut().filter(|case| !has(&case.site)) {
        let cost = case.problem.sites().total(selection);
        if case.problem.required.iter().all(has) && case.cost().is_none_or(|best| cost < best) {
            case.best = Some(selection.to_vec());
        }
    }
}

/// The problem without one site, and what is known of it.
struct Case {
    site: usize,
    problem: Problem,
    best: Option<Vec<usize>>,
    bound: u128,
    infeasible: bool,
}

impl Case {
    fn new(problem: &Problem, site: usize) -> Self {
        let problem = Problem {
            required: super::without_site(&problem.required, site).into(),
            excluded: super::with_site(&problem.excluded, site).into(),
            ..problem.clone()
        };
        Self { site, problem, best: None, bound: 0, infeasible: false }
    }

    fn cost(&self) -> Option<u128> {
        self.best.as_ref().map(|best| self.problem.sites().total(best))
    }

    fn is_settled(&self) -> bool {
        self.infeasible || self.cost().is_some_and(|cost| cost <= self.bound)
    }
}

/// The result of [`site_importance`].
#[derive(Debug, Clone, PartialEq)]
pub struct Importance {
    pub(crate) sites: Vec<SiteImportance>,
    pub(crate) stop_reason: Option<StopReason>,
}

impl Importance {
    /// One entry for each site of the selection, by rising index.
    pub fn sites(&self) -> &[SiteImportance] {
        &self.sites
    }

    /// Whether every site's [optimum](SiteImportance::optimum_without) is proved.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that left an optimum unproven, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}

/// What the loss of one site means.
#[derive(Debug, Clone, PartialEq)]
pub struct SiteImportance {
    pub(crate) site: usize,
    pub(crate) name: String,
    pub(crate) failed: Vec<PeriodResult>,
    pub(crate) without: Option<Solution>,
}

impl SiteImportance {
    /// The site's index.
    pub fn site(&self) -> usize {
        self.site
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the rest of the selection fares in each period, if no other site is lost.
    pub fn periods_if_failed(&self) -> &[PeriodResult] {
        &self.failed
    }

    /// The lowest availability of those periods; `None` for a covering program.
    pub fn availability_if_failed(&self) -> Option<f64> {
        let periods = self.failed.iter().filter(|period| period.outage().is_some());
        periods.map(PeriodResult::achieved).reduce(f64::min)
    }

    /// The problem solved without the site: optimal, infeasible, or after a stop only feasible,
    /// with a lower bound. `None` if the stop came before any selection was found. It has no
    /// certificate and no statistics.
    pub fn optimum_without(&self) -> Option<&Solution> {
        self.without.as_ref()
    }
}

/// One line for each site.
impl fmt::Display for Importance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "importance of {}{}",
            Count(self.sites.len(), "site"),
            Stopped(self.stop_reason)
        )?;
        self.sites.iter().try_for_each(|site| write!(f, "\n  {site}"))
    }
}

impl fmt::Display for SiteImportance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", Names(std::slice::from_ref(&self.name)))?;
        if let Some(availability) = self.availability_if_failed() {
            write!(f, "{} if it fails; ", Percent(availability))?;
        }
        match self.without.as_ref().map(|without| (without.objective(), without.status())) {
            Some((Some(cost), status)) => write!(f, "{status} at cost {cost} without it"),
            Some((None, status)) => write!(f, "{status} without it"),
            None => write!(f, "unknown without it"),
        }
    }
}
