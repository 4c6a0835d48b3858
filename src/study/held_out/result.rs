//! What a design at a confidence established.

use std::fmt;

use crate::model::Fraction;
use crate::study::wording::{self, Count, Names, Percent, PeriodName, Stopped};
use crate::{Decimal, PeriodResult, Problem, Satellite, Solution, StopReason};

/// The result of [`held_out`](crate::study::held_out).
#[derive(Debug, Clone, PartialEq)]
pub struct HeldOut {
    pub(crate) confidence: f64,
    pub(crate) years: Vec<i32>,
    pub(crate) solution: Option<Solution>,
    pub(crate) plain_cost: Option<Decimal>,
    pub(crate) extra_cost: Option<Decimal>,
    pub(crate) periods: Vec<Estimate>,
    pub(crate) shortfall: Option<Shortfall>,
    pub(crate) stop_reason: Option<StopReason>,
}

impl HeldOut {
    /// Sets the supported network, with what it costs beyond the `plain` solution.
    pub(in crate::study) fn set_network(
        &mut self,
        problem: &Problem,
        plain: &Solution,
        network: Option<Solution>,
    ) {
        let sites = problem.sites();
        let units =
            |solution: &Solution| solution.objective().map(|_| sites.total(solution.selected()));
        let costs = network.as_ref().and_then(units).zip(units(plain));
        self.extra_cost = costs.map(|(cost, plain)| sites.amount(cost.saturating_sub(plain)));
        self.solution = network;
    }

    /// Whether a network was found that the record supports.
    pub fn is_supported(&self) -> bool {
        self.solution.is_some()
    }

    /// The confidence that was asked for.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The calendar years of the record, each of which was left out.
    pub fn years(&self) -> &[i32] {
        &self.years
    }

    /// The supported network, as it fares on the whole record. Its lower bound and certificate are
    /// the plain problem's, so it is [`Optimal`](crate::Status::Optimal) only if the caution is free.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// What the plain solution costs, if it has a selection.
    pub fn plain_cost(&self) -> Option<&Decimal> {
        self.plain_cost.as_ref()
    }

    /// How much more the supported network costs.
    pub fn extra_cost(&self) -> Option<&Decimal> {
        self.extra_cost.as_ref()
    }

    /// What to expect in each period of other years. If no network is supported, these are the
    /// figures of the nearest miss, or of all allowed sites together if even they miss. There are
    /// none if no network was judged.
    pub fn periods(&self) -> &[Estimate] {
        &self.periods
    }

    /// Why no network is supported, unless one is or a limit stopped the study.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref()
    }

    /// The limit that stopped this study, or else left the plain solve without a selection. The
    /// network is then every allowed site, or none if that breaks a rule.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }
}

/// The verdict, then a line for each period.
impl fmt::Display for HeldOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (confidence, years) = (Percent(self.confidence), Count(self.years.len(), "year"));
        write!(f, "at {confidence} confidence, on {years}{}: ", Stopped(self.stop_reason))?;
        match self.solution.as_ref().and_then(|it| Some((it, it.objective()?))) {
            Some((solution, cost)) => {
                write!(f, "cost {cost} with {}", Names(solution.selected_names()))?;
                self.extra_cost
                    .iter()
                    .try_for_each(|extra| write!(f, ", {extra} above the plain solution"))?;
            }
            None => write!(f, "no network is supported")?,
        }
        self.shortfall.iter().try_for_each(|shortfall| write!(f, ". {shortfall}"))?;
        self.periods.iter().try_for_each(|period| write!(f, "\n  {period}"))
    }
}

/// What to expect in one period, over the long run of years that a design never saw. Any one year
/// will stray further. But under a target for each year, or each month of each year, it is named
/// `any year` or `any jan`, and its lower bound is for one further year.
#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    /// The period, with the outage at its upper bound.
    pub(crate) bound: PeriodResult,
    pub(crate) outage: f64,
    pub(crate) samples: usize,
}

impl Estimate {
    /// The period's name.
    pub fn name(&self) -> &str {
        self.bound.name()
    }

    /// Its satellite, if the problem has any.
    pub fn satellite(&self) -> Option<Satellite> {
        self.bound.satellite()
    }

    /// The availability asked for.
    pub fn target(&self) -> f64 {
        self.bound.target()
    }

    /// The availability in the years left out, pooled.
    pub fn expected(&self) -> f64 {
        (1.0 - self.outage).max(self.lower_bound())
    }

    /// The availability that the long run reaches, at the confidence.
    pub fn lower_bound(&self) -> f64 {
        self.bound.achieved()
    }

    /// How many samples these figures rest on.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// Whether the lower bound reaches the target.
    pub fn is_supported(&self) -> bool {
        self.bound.is_met()
    }

    pub(super) fn load(&self) -> f64 {
        self.bound.load()
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (expected, bound) = (Percent(self.expected()), Percent(self.lower_bound()));
        write!(
            f,
            "{}: expect {expected}, and at least {bound}",
            PeriodName(self.name(), self.satellite())
        )
    }
}

/// Why a record supports no network. At least one of the two causes holds. It displays as
/// sentences.
#[derive(Debug, Clone, PartialEq)]
pub struct Shortfall {
    /// What a network with no outage would support, if that is below the target.
    pub(crate) record_limit: Option<Decimal>,
    pub(crate) too_few_sites: bool,
    /// Whether the best attempt reached the target in the years left out, short of the confidence.
    pub(crate) is_close: bool,
    pub(crate) supported_target: Option<Decimal>,
}

impl Shortfall {
    /// From the periods of the best attempt, and those of a network that is never down.
    pub(super) fn new(best: &[Estimate], flawless: &[Estimate]) -> Self {
        let lowest = |periods: &[Estimate]| {
            let bounds = periods.iter().filter_map(|period| period.bound.outage());
            let outage = Decimal::try_from(bounds.reduce(f64::max)?).ok()?;
            Some(wording::availability(&Fraction::from(&outage), 2))
        };
        let too_short = !flawless.iter().all(Estimate::is_supported);
        let is_close = !best.is_empty() && best.iter().all(|it| it.expected() >= it.target());
        Self {
            record_limit: lowest(flawless).filter(|_| too_short),
            too_few_sites: !(too_short && is_close),
            is_close,
            supported_target: lowest(best),
        }
    }

    /// Whether a period has too few samples to support the target even for a network that is never
    /// down.
    pub fn is_record_too_short(&self) -> bool {
        self.record_limit.is_some()
    }

    /// Whether the sites, as far as the rules let them be chosen, are down too often.
    pub fn has_too_few_sites(&self) -> bool {
        self.too_few_sites
    }

    /// The highest target for all periods that the best attempt supports, rounded down. Unless a
    /// rule limits the sites, a design for it is supported.
    pub fn supported_target(&self) -> Option<&Decimal> {
        self.supported_target.as_ref()
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |target: &Decimal| Percent(target.to_f64());
        let mut sentences = Vec::new();
        sentences.extend(self.record_limit.as_ref().map(|limit| {
            format!(
                "The record is too short for this target: its length would do for {}.",
                percent(limit)
            )
        }));
        if self.too_few_sites {
            sentences.push(match (self.is_close, &self.supported_target) {
                (true, _) => "The sites are too few for this confidence, though more years might show them to be enough.",
                (false, Some(_)) => "The sites are too few: they miss the target in the years left out.",
                (false, None) => "The sites are too few: no network that keeps the rules meets the target.",
            }.to_owned());
        }
        let lower =
            self.supported_target.as_ref().filter(|&it| Some(it) != self.record_limit.as_ref());
        sentences.extend(
            lower.map(|it| format!("These sites and years support at most {}.", percent(it))),
        );
        f.write_str(&sentences.join(" "))
    }
}
