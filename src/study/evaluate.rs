//! How a given network fares.

use super::timeline::{self, Outage, Timeline};
use crate::model::tightest;
use crate::{Decimal, Error, PeriodResult, Problem, Record};

/// Measures a given selection against the problem's targets. A site listed twice counts once, and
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
/// If an index is out of range.
pub fn evaluate(problem: &Problem, selection: &[usize]) -> Result<Evaluation, Error> {
    let sites = problem.sites();
    let selected = sites.checked(selection, "selection")?;
    Ok(Evaluation {
        names: super::names(problem, &selected),
        cost: sites.amount(sites.total(&selected)),
        periods: problem.period_results(&selected),
        independent: problem.record().map(|record| independent_outages(record, &selected)),
        timeline: problem.record().map(|record| timeline::follow(record, &selected)),
        selected,
    })
}

fn independent_outages(record: &Record, selection: &[usize]) -> Vec<f64> {
    let outage = |(period, &samples): (usize, &usize)| {
        let share = |&site: &usize| record.blocked_count(&[site], period) as f64 / samples as f64;
        selection.iter().map(share).product()
    };
    record.sample_counts().iter().enumerate().map(outage).collect()
}

/// The result of [`evaluate`].
#[derive(Debug, Clone, PartialEq)]
pub struct Evaluation {
    selected: Vec<usize>,
    names: Vec<String>,
    cost: Decimal,
    periods: Vec<PeriodResult>,
    independent: Option<Vec<f64>>,
    timeline: Option<Timeline>,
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

    /// How they fare in each period.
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

    /// On a record, the outage that each period would have if the sites were independent: the
    /// product of their own shares of blocked samples.
    pub fn independent_outages(&self) -> Option<&[f64]> {
        self.independent.as_deref()
    }

    /// On a record, the longest run of samples with every site blocked, and the earliest if several
    /// are as long. `None` also if there is no such sample. A run ends at a [gap](Self::gaps).
    pub fn longest_outage(&self) -> Option<Outage> {
        self.timeline.as_ref()?.longest
    }

    /// On a record, the fewest changes of serving site that keep the link up in every sample that
    /// has a clear site, with the weather known in advance.
    ///
    /// Through an outage or a [gap](Self::gaps) the link stays with its site: to resume there is
    /// free, and to resume elsewhere is one handover.
    pub fn handovers(&self) -> Option<usize> {
        self.timeline.as_ref().map(|timeline| timeline.handovers)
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
