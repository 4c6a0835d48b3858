//! The cheapest network that a record supports for years that it does not have.
//!
//! Budgets are tried from the plain optimum upwards. For each, every year is judged with the
//! network that the other years suggest for that budget. The first budget whose outages in those
//! years are low enough is spent on the network that all the years suggest.
//!
//! Neither the budgets nor the networks depend on the confidence, and the bound rises with it. So
//! a higher confidence can only stop later, at a network that costs no less.

mod bound;
mod design;
mod result;
mod series;

use super::calendar::{Calendar, Tally};
use super::control::{Budget, Control};
use super::wording::Count;
use crate::error::Quoted;
use crate::{Error, PeriodResult, Problem, Solution};
use bound::outage_bounds;
use design::Designer;
pub use result::{Estimate, HeldOut, Shortfall};
use series::Series;

/// A longer record has every tenth year left out at once, which bounds the work.
const MOST_FOLDS: usize = 10;

/// Three years, less the gaps that are let pass.
const LEAST_YEARS: f64 = 2.75;

/// The nodes that one search for a lower load may take. Past that, what it would gain is far below
/// the noise of the record.
const NODES_PER_SOLVE: u64 = 2_000;

/// The cheapest network whose availability in other years, at this `confidence` (such as 0.8), is
/// at least the target in each period.
///
/// An optimum has the sites whose clouds happened not to coincide, so its own record flatters it.
/// Here a budget is judged only on years that were left out of each design for it. That the
/// network meets the target on the record is exact. What it will do in other years is an estimate,
/// which takes them to be like those of the record.
///
/// Sites that must be survived are lost in those years too. A longest outage is kept on the record,
/// as any rule is, and is not estimated.
///
/// `plain` is the result of solving `problem`, with any parts. Its bound, statistics and
/// certificate carry over. The record's times are taken as Unix seconds.
///
/// ```
/// # #[cfg(feature = "generate")] {
/// use site_diversity::{Settings, generate::Weather, solve, study};
///
/// let five_years = Weather::new(16, 5 * 1460, 1).interval(6).record()?;
/// let problem = five_years.problem(0.97)?;
/// let design = study::held_out(&problem, &solve(&problem)?, 0.8, &Settings::new())?;
/// assert!(design.is_supported());
/// assert!(design.periods().iter().all(|period| period.lower_bound() >= 0.97));
/// # }
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// As for [`held_out_years`]; if the confidence is below 0.5 or not below 1; or if `plain` is found
/// to belong to another problem.
pub fn held_out<'a>(
    problem: &Problem,
    plain: &Solution,
    confidence: f64,
    control: impl Into<Control<'a>>,
) -> Result<HeldOut, Error> {
    problem.asking(|problem| estimate(problem, plain, confidence, control.into())).map(|it| it.0)
}

/// [`held_out`], with the nodes that it took.
pub(super) fn estimate(
    problem: &Problem,
    plain: &Solution,
    confidence: f64,
    control: Control<'_>,
) -> Result<(HeldOut, u64), Error> {
    check_confidence(confidence)?;
    let calendar = checked_calendar(problem)?;
    let judge = Judge { series: Series::all(&calendar), calendar, confidence };
    let optimum = super::checked_solution(problem, plain)?;
    let mut budget = Budget::new(control, "budgets judged on held-out years");

    // All the sites together owe nothing to any year, and no network has fewer outages in any.
    let all = problem.allowed_sites();
    let mut periods = judge.estimates(&judge.tallies(&all));
    let mut network = None;
    let mut stop_reason = None;
    if periods.iter().all(Estimate::is_supported) {
        let climb = optimum.map(|optimum| judge.try_budgets(optimum, &mut budget)).transpose()?;
        stop_reason = if climb.is_some() { budget.stop_reason() } else { plain.stop_reason };
        match climb.flatten() {
            Some(trial) if trial.is_supported() => {
                (network, periods, stop_reason) = (Some(trial.network), trial.periods, None);
            }
            _ if problem.accepts(&all) => network = Some(all),
            trial => periods = trial.map_or_else(Vec::new, |trial| trial.periods),
        }
    }

    let mut solution =
        network.map(|network| super::with_selection(problem, plain, network)).transpose()?;
    if let Some(solution) = solution.as_mut().filter(|it| it.lower_bound < it.objective) {
        solution.stop_reason = stop_reason.or(solution.stop_reason);
    }
    let mut study = HeldOut {
        confidence,
        years: judge.calendar.years.iter().map(|year| year.number).collect(),
        plain_cost: plain.objective().cloned(),
        extra_cost: None,
        shortfall: (solution.is_none() && stop_reason.is_none()).then(|| judge.shortfall(&periods)),
        solution: None,
        periods,
        stop_reason,
    };
    study.set_network(problem, plain, solution);
    Ok((study, budget.nodes()))
}

/// The calendar years, in UTC, that [`held_out`] would leave out in turn. It needs no solve.
///
/// # Errors
/// If the problem has no record with times; if the record has fewer than three years, though gaps
/// of a quarter of a year are let pass; or if a period has samples in one year only.
pub fn held_out_years(problem: &Problem) -> Result<Vec<i32>, Error> {
    Ok(checked_calendar(problem)?.years.iter().map(|year| year.number).collect())
}

pub(super) fn check_confidence(confidence: f64) -> Result<(), Error> {
    match (0.5..1.0).contains(&confidence) {
        true => Ok(()),
        false => Err(Error::invalid("confidence", "it must be at least 50% and below 100%")),
    }
}

fn checked_calendar(problem: &Problem) -> Result<Calendar<'_>, Error> {
    let refusal = |reason: String| Error::invalid("confidence", reason);
    let calendar = Calendar::of(problem).ok_or_else(|| {
        let lack = if problem.record().is_some() { "dates" } else { "a record of the weather" };
        refusal(format!("years can be left out only with {lack}, and this problem has none"))
    })?;
    let months: u32 = calendar.months(1).map(u16::count_ones).sum();
    let in_any_year = calendar.months(1).fold(0, |all, own| all | own);
    let length = f64::from(months) / f64::from(in_any_year.count_ones());
    if length < LEAST_YEARS {
        return Err(refusal(format!(
            "the record is too short: it needs at least three years, and has samples in {}",
            Count(months as usize, "month")
        )));
    }
    let own = problem.period_names().iter().enumerate().map(|(period, name)| {
        (
            name.clone(),
            calendar.years.iter().filter(|year| !year.periods[period].is_empty()).count(),
        )
    });
    let further = Series::all(&calendar).into_iter().map(|series| {
        let years = series.samples(&calendar).filter(|&samples| samples > 0).count();
        (series.name, years)
    });
    if let Some((name, _)) = own.chain(further).find(|(_, years)| *years < 2) {
        return Err(refusal(format!(
            "period {} lies in one year, so that year cannot be left out; use periods \
             that recur, such as months or seasons, with a further target for each year if need be",
            Quoted(&name)
        )));
    }
    Ok(calendar)
}

/// A budget's network, and what the years left out say of that budget.
struct Trial {
    network: Vec<usize>,
    periods: Vec<Estimate>,
}

impl Trial {
    fn is_supported(&self) -> bool {
        self.periods.iter().all(Estimate::is_supported)
    }

    /// The highest bound, as a multiple of the outage allowed.
    fn load(&self) -> f64 {
        self.periods.iter().map(Estimate::load).fold(0.0, f64::max)
    }
}

struct Judge<'a> {
    calendar: Calendar<'a>,
    series: Vec<Series>,
    confidence: f64,
}

impl Judge<'_> {
    /// The first trial that is supported, or else the nearest miss. `None` after an early stop.
    fn try_budgets(
        &self,
        optimum: Vec<usize>,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Trial>, Error> {
        let (calendar, problem) = (&self.calendar, self.calendar.problem);
        let sites = problem.sites();
        let (mut cost, total) = (sites.total(&optimum), sites.total(&problem.allowed_sites()));
        let (years, count) = (calendar.years.len(), self.folds());
        let mut folds = Vec::new();
        for fold in (0..count).take_while(|_| !budget.is_spent()) {
            let others = (0..years).filter(|year| year % count != fold);
            folds.push(problem.with_record(calendar.record_of(others))?);
        }
        // The optimum has seen every year, so the designs without one must start elsewhere.
        let designers = folds.iter().map(|fold| match budget.is_spent() {
            true => Ok(None),
            false => Designer::afresh(fold, budget),
        });
        let Some(mut designers) = designers.collect::<Result<Option<Vec<_>>, _>>()? else {
            return Ok(None);
        };
        budget.nodes_per_solve = Some(NODES_PER_SOLVE);
        let mut whole = Designer::new(problem, optimum);
        let (mut nearest, mut dearest) = (None::<Trial>, 0);
        loop {
            // The next budget is the least that buys a lower load, or one more site.
            let ceiling = total.min(cost + self.cheapest_addition(&whole.network).unwrap_or(total));
            let lower_load = whole.design(cost, ceiling, budget)?;
            let mut tallies = vec![vec![Tally::default(); years]; self.series.len()];
            for (fold, designer) in designers.iter_mut().enumerate() {
                designer.design(cost, cost, budget)?;
                for (row, own) in tallies.iter_mut().zip(self.tallies(&designer.network)) {
                    (fold..years).step_by(count).for_each(|year| row[year] = own[year]);
                }
            }
            if budget.stop_reason().is_some() {
                return Ok(nearest);
            }
            budget.count_result();

            let trial = Trial { network: whole.network.clone(), periods: self.estimates(&tallies) };
            let spent = sites.total(&trial.network);
            if spent >= dearest && problem.accepts(&trial.network) {
                dearest = spent;
                if trial.is_supported() {
                    return Ok(Some(trial));
                }
                nearest = nearest.filter(|nearest| nearest.load() <= trial.load()).or(Some(trial));
            }
            let one_more = self.cheapest_addition(&whole.network).map(|units| spent + units);
            // Of many budgets close together, one would pass by luck. So a step that only buys
            // other sites is as large as the mean cost of one.
            let step = spent / whole.network.len().max(1) as u128;
            let lower_load = lower_load.map(|next| next.max(total.min(cost + step)));
            match lower_load.into_iter().chain(one_more).filter(|&next| next > cost).min() {
                Some(next) => cost = next,
                None => return Ok(nearest),
            }
        }
    }

    /// How many groups of years are left out in turn. None may have all of a period's samples.
    fn folds(&self) -> usize {
        let years = &self.calendar.years;
        let is_spread = |period: usize| {
            let having = (0..years.len()).filter(|&year| !years[year].periods[period].is_empty());
            let folds = having.map(|year| year % MOST_FOLDS);
            folds.clone().min() != folds.max()
        };
        let may_group = (0..self.calendar.record.period_names().len()).all(is_spread);
        if may_group { years.len().min(MOST_FOLDS) } else { years.len() }
    }

    /// The least cost above zero of a site that the rules let a network add.
    fn cheapest_addition(&self, network: &[usize]) -> Option<u128> {
        let problem = self.calendar.problem;
        let fits =
            |site: &usize| network.binary_search(site).is_err() && problem.may_add(network, *site);
        let costs = super::open_sites(problem).filter(fits).map(|site| problem.sites().units[site]);
        costs.filter(|&units| units > 0).min()
    }

    /// How a selection fares, by series and year.
    fn tallies(&self, selection: &[usize]) -> Vec<Vec<Tally>> {
        self.series.iter().map(|series| series.tallies(&self.calendar, selection)).collect()
    }

    fn estimates(&self, tallies: &[Vec<Tally>]) -> Vec<Estimate> {
        let problem = self.calendar.problem;
        let estimate = |(index, (mean, bound)): (usize, (f64, f64))| {
            let Series { name, rows, .. } = &self.series[index];
            let goal = &problem.goals[rows[0]];
            let supported = bound <= goal.nearest && !goal.allowed.is_zero();
            Estimate {
                bound: PeriodResult {
                    name: name.clone(),
                    ..problem.row_result(rows[0], bound, supported)
                },
                outage: mean,
                samples: tallies[index].iter().map(|year| year.samples).sum(),
            }
        };
        let bounds = outage_bounds(tallies, |index| self.series[index].is_yearly, self.confidence);
        bounds.into_iter().enumerate().map(estimate).collect()
    }

    /// Why the best attempt, which has these periods, is not supported.
    fn shortfall(&self, periods: &[Estimate]) -> Shortfall {
        let flawless = |series: &Series| {
            vec![Tally { down: 0.0, samples: series.samples(&self.calendar).sum() }]
        };
        Shortfall::new(periods, &self.estimates(&Vec::from_iter(self.series.iter().map(flawless))))
    }
}
