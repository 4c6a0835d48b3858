//! The result of a solve.

use std::fmt;

use super::job::Outcome;
use crate::certificate::Claim;
use crate::certificate::proof::Proof;
use crate::error::shortened;
use crate::model::tightest;
use crate::work::StopReason;
use crate::{Certificate, Decimal, PeriodResult, Problem, Settings};

/// What a solve established.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Status {
    /// The selection meets every period, and no cheaper one does.
    Optimal,
    /// The selection meets every period, but a cheaper one may exist.
    Feasible,
    /// No selection meets every period and keeps the rules.
    Infeasible,
    /// The search stopped before it found a selection or ruled all out. The lower bound holds.
    /// Only a problem with [rules](crate::Rule) can end so.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// Counts of a search's work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Stats {
    /// Nodes taken from the queue, the root included: the paper's iterations.
    pub nodes: u64,
    /// How many nodes had been taken when the selection was first found.
    pub nodes_to_best: u64,
    /// Simplex iterations, as the LP part reported them.
    pub lp_iterations: u64,
    /// Threads that searched.
    pub threads: usize,
    /// Nodes that only the exact test could close. It is cleared once the rounding hint has seen it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) near_misses: u64,
}

impl Stats {
    /// Adds the counts of a search that ran beside this one. Its nodes are counted already.
    pub(super) fn absorb(&mut self, side: &Self) {
        self.lp_iterations = self.lp_iterations.saturating_add(side.lp_iterations);
        self.near_misses += side.near_misses;
        self.threads = self.threads.max(side.threads);
    }
}

/// The best selection found, how it fares, and what was proved about it.
///
/// ```
/// use site_diversity::{OutageTable, Status, solve};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.1, 0.4])])?;
/// let solution = solve(&table.with_period_names(["dry", "wet"])?.problem(0.95)?)?;
/// assert_eq!(solution.status(), Status::Infeasible);
///
/// let failed = solution.periods().iter().find(|period| !period.is_met()).unwrap();
/// assert_eq!((failed.name(), failed.achieved()), ("wet", 0.8));
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    pub(crate) status: Status,
    pub(crate) stop_reason: Option<StopReason>,
    pub(crate) selected: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) objective: Option<Decimal>,
    pub(crate) lower_bound: Option<Decimal>,
    pub(crate) periods: Vec<PeriodResult>,
    pub(crate) stats: Stats,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) proof_dropped: bool,
    pub(crate) rounding_hint: Option<String>,
}

impl Solution {
    /// A sorted, feasible selection with a true lower bound in cost units, and no certificate.
    pub(crate) fn found(
        problem: &Problem,
        selected: Vec<usize>,
        lower_bound: u128,
        stop_reason: Option<StopReason>,
        stats: Stats,
    ) -> Self {
        let sites = problem.sites();
        let cost = sites.total(&selected);
        let optimal = lower_bound >= cost;
        Self {
            status: if optimal { Status::Optimal } else { Status::Feasible },
            stop_reason: stop_reason.filter(|_| !optimal),
            names: selected.iter().map(|&site| sites.names[site].clone()).collect(),
            objective: Some(sites.amount(cost)),
            lower_bound: Some(sites.amount(lower_bound.min(cost))),
            periods: problem.period_results(&selected),
            selected,
            stats,
            certificate: None,
            proof_dropped: false,
            rounding_hint: None,
        }
    }

    /// The result for a problem that has no feasible selection.
    pub(crate) fn infeasible(problem: &Problem) -> Self {
        Self {
            status: Status::Infeasible,
            stop_reason: None,
            selected: Vec::new(),
            names: Vec::new(),
            objective: None,
            lower_bound: None,
            periods: problem.period_results(&problem.allowed_sites()),
            stats: Stats { threads: 1, ..Stats::default() },
            certificate: None,
            proof_dropped: false,
            rounding_hint: None,
        }
    }

    /// The result of a stop before any selection, with a true lower bound in cost units.
    pub(crate) fn unknown(
        problem: &Problem,
        lower_bound: u128,
        stop_reason: Option<StopReason>,
        stats: Stats,
    ) -> Self {
        let lower_bound = Some(problem.sites().amount(lower_bound));
        Self {
            status: Status::Unknown,
            stop_reason,
            lower_bound,
            stats,
            ..Self::infeasible(problem)
        }
    }

    /// The result for a problem in which all allowed sites together miss a row.
    pub(super) fn unreachable(problem: &Problem, row: usize, settings: &Settings) -> Self {
        let claim = Claim::Infeasible { period: row };
        Self::infeasible(problem).certified(problem, Some(claim), settings)
    }

    pub(super) fn of_search(
        problem: &Problem,
        outcome: Outcome<Proof>,
        settings: &Settings,
    ) -> Self {
        let (lower, Outcome { best, stop, stats, proof, .. }) = (outcome.lower_bound(), outcome);
        let solution = match best.selection {
            Some(selection) => Self::found(problem, selection, lower, stop, stats),
            None if lower < best.upper => Self::unknown(problem, lower, stop, stats),
            None => Self { stats, ..Self::infeasible(problem) },
        };
        let claim = proof.map(|proof| solution.claim(proof));
        solution.certified(problem, claim, settings)
    }

    /// What a certificate with this proof of the lower bound claims.
    fn claim(&self, proof: Proof) -> Claim {
        match (self.objective.clone(), self.lower_bound.clone()) {
            (Some(objective), Some(lower_bound)) => {
                Claim::Bounded { selection: self.selected.clone(), objective, lower_bound, proof }
            }
            (_, lower_bound) => Claim::NoSelection { lower_bound, proof },
        }
    }

    /// With the certificate of a claim, if the settings ask for one.
    fn certified(mut self, problem: &Problem, claim: Option<Claim>, settings: &Settings) -> Self {
        if settings.certificate {
            let (sites, periods) = (problem.sites().len(), problem.rows());
            self.proof_dropped = claim.is_none();
            self.certificate =
                claim.map(|claim| Certificate { sites, periods, allowance: None, claim });
        }
        self
    }

    /// Whether the selection is optimal, only feasible, or there is none.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The limit that left the answer unproven, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    /// The chosen sites, by rising index. Empty if there is no selection.
    pub fn selected(&self) -> &[usize] {
        &self.selected
    }

    /// The chosen sites' names, in the same order.
    pub fn selected_names(&self) -> &[String] {
        &self.names
    }

    /// The selection's cost; `None` if there is no selection.
    pub fn objective(&self) -> Option<&Decimal> {
        self.objective.as_ref()
    }

    /// No selection costs less than this; `None` if the problem is infeasible.
    pub fn lower_bound(&self) -> Option<&Decimal> {
        self.lower_bound.as_ref()
    }

    /// `(objective - lower bound) / objective`, as [`Settings::gap_limit`](crate::Settings::gap_limit)
    /// counts it; `None` if there is no selection.
    pub fn gap(&self) -> Option<f64> {
        let (cost, bound) = (self.objective()?.to_f64(), self.lower_bound()?.to_f64());
        Some(if cost > bound { (cost - bound) / cost } else { 0.0 })
    }

    /// How the selection fares in each period, for one satellite after another. If there is no
    /// selection, these show what all allowed sites together reach, whatever the caps and distances.
    pub fn periods(&self) -> &[PeriodResult] {
        &self.periods
    }

    /// The period with the highest [`load`](PeriodResult::load).
    pub fn tightest_period(&self) -> Option<&PeriodResult> {
        tightest(&self.periods)
    }

    /// Counts of the search's work.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The proof, unless recording was off or the proof was [dropped](Self::proof_dropped).
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The solution without its certificate, which can run to megabytes.
    #[must_use]
    pub fn without_certificate(self) -> Self {
        Self { certificate: None, ..self }
    }

    /// A sentence, if a target or an outage is within rounding of a shorter decimal with which the
    /// result would differ, as `99.9 / 100.0` is of 0.999.
    ///
    /// A hint is always true, but one can be missed. Targets are always looked at. The values of a
    /// model with more than 64 are looked at only if it is infeasible or the search met a near
    /// tie. The second search that this may take gets 200 nodes more than the first had, at most,
    /// and counts towards the limits but not in [`stats`](Self::stats).
    pub fn rounding_hint(&self) -> Option<&str> {
        self.rounding_hint.as_deref()
    }

    /// Whether the proof outgrew [`Settings::proof_budget`](crate::Settings::proof_budget). The
    /// answer is as exact as ever.
    pub fn proof_dropped(&self) -> bool {
        self.proof_dropped
    }
}

impl fmt::Display for Solution {
    /// A few lines: the status with its figures, the sites, and the tightest period.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.status)?;
        if let Some(cost) = &self.objective {
            let count = self.selected.len();
            write!(f, ": {count} site{} at a cost of {cost}", if count == 1 { "" } else { "s" })?;
        }
        if let Some(bound) = self.lower_bound.as_ref().filter(|_| self.status != Status::Optimal) {
            write!(f, "; no selection costs less than {bound}")?;
        }
        if let Some(reason) = self.stop_reason {
            write!(f, " ({reason})")?;
        }
        for (index, name) in self.names.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "\nsites: " } else { ", " }, shortened(name))?;
        }
        match self.tightest_period() {
            Some(period) if self.objective.is_some() => write!(f, "\ntightest period: {period}")?,
            Some(period) if !period.is_met() => write!(f, "\nwith all allowed sites: {period}")?,
            _ => {}
        }
        self.rounding_hint.iter().try_for_each(|hint| write!(f, "\nhint: {hint}"))
    }
}
