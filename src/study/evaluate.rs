//! How a given network fares.

use std::fmt;

use super::calendar::Calendar;
use super::estimates::{Estimates, estimates};
use super::missing::{self, MissingOutages};
use super::timeline::{self, Outage, Timeline};
use super::wording::{Count, Names, Percent, PeriodName};
use crate::model::tightest;
use crate::{Decimal, Error, PeriodResult, Problem, Violation};

/// Measures a given selection against the problem's targets and rules. A site listed twice counts once, and
/// the problem's required and excluded sites play no part.
///
/// ```
/// use site_diversity::{Record, study};
///
/// let mut builder = Record::builder(["north", "south"], ["all"])?;
/// for (hour, blocked) in (0..).zip([[false, true], [true, true], [true, true], [true, false]]) {
///     builder.push_at(hour * 3600, 0, blocked)?;
/// }
/// let evaluation = study::evaluate(&builder.build()?.problem(0.9)?, &[0, 1])?;
/// assert!(!evaluation.is_met());
/// assert_eq!(evaluation.periods()[0].achieved(), 0.5);
/// assert_eq!(evaluation.longest_outage().map(|outage| outage.samples()), Some(2));
/// assert_eq!(evaluation.handovers(), Some(1));
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If an index is out of range, or a [`Condition`](crate::Condition) returns an error.
pub fn evaluate(problem: &Problem, selection: &[usize]) -> Result<Evaluation, Error> {
    let sites = problem.sites();
    let selected = sites.checked(selection, "selection")?;
    let follow = |problem: &Problem| Some(timeline::follow(problem, problem.record()?, &selected));
    let timeline = follow(problem);
    let (periods, errors, independent) = match problem.correlation() {
        Some(correlation) => {
            let Estimates { periods, errors, independent } =
                estimates(problem, correlation, &selected)?;
            (periods, Some(errors), Some(independent))
        }
        None => (problem.period_results(&selected), None, independent_outages(problem, &selected)),
    };
    Ok(Evaluation {
        names: super::names(problem, &selected),
        cost: sites.amount(sites.total(&selected)),
        missing: missing::outages(problem, &selected, timeline.as_ref(), follow)?,
        periods,
        errors,
        independent,
        timeline,
        broken: problem.broken_rules(&selected)?,
        years: Calendar::of(problem).map_or_else(Vec::new, |calendar| years(&calendar, &selected)),
        selected,
    })
}

fn independent_outages(problem: &Problem, selection: &[usize]) -> Option<Vec<f64>> {
    let outage =
        |row| problem.outage_if_independent(&super::after_worst_loss(problem, selection, row), row);
    problem.record().and_then(|_| (0..problem.period_rows).map(outage).collect())
}

fn years(calendar: &Calendar<'_>, selection: &[usize]) -> Vec<Year> {
    let year = |(index, partial): (usize, bool)| Year {
        year: calendar.years[index].number,
        samples: calendar.years[index].samples.len(),
        partial,
        periods: calendar.problem_in(index).period_results(selection),
    };
    calendar.partial_years().enumerate().map(year).collect()
}

/// The result of [`evaluate`].
#[derive(Debug, Clone, PartialEq)]
pub struct Evaluation {
    pub(crate) selected: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) cost: Decimal,
    pub(crate) periods: Vec<PeriodResult>,
    pub(crate) independent: Option<Vec<f64>>,
    pub(crate) timeline: Option<Timeline>,
    pub(crate) broken: Vec<Violation>,
    pub(crate) years: Vec<Year>,
    pub(crate) errors: Option<Vec<f64>>,
    pub(crate) missing: Option<MissingOutages>,
}

impl Evaluation {
    /// The sites, by rising index.
    pub fn selected(&self) -> &[usize] {
        &self.selected
    }

    /// Their names, in the same order.
    pub fn selected_names(&self) -> &[String] {
        &self.names
    }

    /// What they cost together.
    pub fn cost(&self) -> &Decimal {
        &self.cost
    }

    /// How they fare in each period, after the worst loss there that they must survive.
    pub fn periods(&self) -> &[PeriodResult] {
        &self.periods
    }

    /// The period with the highest [`load`](PeriodResult::load).
    pub fn tightest_period(&self) -> Option<&PeriodResult> {
        tightest(&self.periods)
    }

    /// Whether every period meets its target, exactly.
    pub fn is_met(&self) -> bool {
        self.periods.iter().all(PeriodResult::is_met)
    }

    /// The [rules that the selection breaks](Problem::broken_rules).
    pub fn broken_rules(&self) -> &[Violation] {
        &self.broken
    }

    /// Whether every period meets its target, and no rule is broken.
    pub fn is_feasible(&self) -> bool {
        self.is_met() && self.broken.is_empty()
    }

    /// On a record with times, each calendar year by itself. The times are taken as Unix seconds,
    /// and the years as those of UTC.
    pub fn years(&self) -> &[Year] {
        &self.years
    }

    /// How many of those years are not [partial](Year::is_partial).
    pub fn whole_years(&self) -> usize {
        self.years.iter().filter(|year| !year.partial).count()
    }

    /// In how many whole years every period met its target.
    pub fn years_met(&self) -> usize {
        self.years.iter().filter(|year| !year.partial && year.is_met()).count()
    }

    /// Under a [`Correlation`](crate::Correlation), the [periods](Self::periods) are estimates from
    /// fresh draws. This is the standard error of each one's outage.
    pub fn standard_errors(&self) -> Option<&[f64]> {
        self.errors.as_deref()
    }

    /// On a record, the part that missing values play, if they decide any outage.
    pub fn missing_outages(&self) -> Option<MissingOutages> {
        self.missing
    }

    /// On a record or under a correlation, the outage that each of the [periods](Self::periods) would have if the sites
    /// were independent, each with its own share of blocked samples.
    pub fn independent_outages(&self) -> Option<&[f64]> {
        self.independent.as_deref()
    }

    /// On a record, the longest run of samples with the link down (to any satellite), and the
    /// earliest if several are as long. No site is taken for lost.
    /// `None` also if there is no such sample. A run ends at a [gap](Self::gaps).
    pub fn longest_outage(&self) -> Option<Outage> {
        self.timeline.as_ref()?.longest
    }

    /// On a record, the fewest changes of serving site that keep the link up in every sample that
    /// has enough clear sites, with the weather known in advance. With several satellites, it is
    /// the sum over them. `None` with capacities, under which no fixed number of sites serves.
    ///
    /// Through an outage or a [gap](Self::gaps) the link stays with its site: to resume there is
    /// free, and to resume elsewhere is one handover.
    pub fn handovers(&self) -> Option<usize> {
        self.timeline.as_ref()?.handovers
    }

    /// On a record with times, how often the next sample comes more than one and a half steps
    /// later. The step is the median time between samples.
    ///
    /// `None` for a record without times. Its samples count as consecutive, even where one was
    /// dropped, so give the times if there may be gaps.
    pub fn gaps(&self) -> Option<usize> {
        self.timeline.as_ref()?.gaps
    }
}

/// The verdict, then a line for each broken rule and for each year.
impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cost {} with {}: ", self.cost, Names(&self.names))?;
        write_verdict(f, &self.periods)?;
        self.broken.iter().try_for_each(|violation| write!(f, "\n  broken: {violation}"))?;
        self.years.iter().try_for_each(|year| write!(f, "\n  {year}"))
    }
}

fn write_verdict(f: &mut fmt::Formatter<'_>, periods: &[PeriodResult]) -> fmt::Result {
    match periods.iter().filter(|period| !period.is_met()).count() {
        0 => write!(f, "target met")?,
        missed => write!(f, "target missed in {}", Count(missed, "period"))?,
    }
    let Some(period) = tightest(periods).filter(|period| period.outage().is_some()) else {
        return Ok(());
    };
    let row = PeriodName(period.name(), period.satellite());
    write!(f, "; the tightest is {row}, with {}", Percent(period.achieved()))
}

/// How a selection fares in one calendar year of a record.
#[derive(Debug, Clone, PartialEq)]
pub struct Year {
    pub(crate) year: i32,
    pub(crate) samples: usize,
    pub(crate) partial: bool,
    pub(crate) periods: Vec<PeriodResult>,
}

impl Year {
    /// Its number, such as 2003.
    pub fn year(&self) -> i32 {
        self.year
    }

    /// How many samples it has.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// Whether it lacks a calendar month that another year of the record has. A month with under a
    /// tenth of the samples of the fullest does not count.
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    /// The periods that have samples in this year, judged on those alone.
    pub fn periods(&self) -> &[PeriodResult] {
        &self.periods
    }

    /// The period with the highest [`load`](PeriodResult::load).
    pub fn tightest_period(&self) -> Option<&PeriodResult> {
        tightest(&self.periods)
    }

    /// Whether each of those periods meets its target, exactly.
    pub fn is_met(&self) -> bool {
        self.periods.iter().all(PeriodResult::is_met)
    }
}

impl fmt::Display for Year {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: ", self.year, if self.partial { " (partial)" } else { "" })?;
        write_verdict(f, &self.periods)
    }
}
