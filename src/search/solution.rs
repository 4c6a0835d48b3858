//! The result of a solve.

use std::fmt;

use crate::model::tightest;
use crate::work::StopReason;
use crate::{Certificate, Decimal, PeriodResult, Problem};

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
    /// No selection meets every period.
    Infeasible,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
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
        }
    }

    /// The result for a problem that all its allowed sites together cannot meet.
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
        }
    }

    /// Whether the selection is optimal, only feasible, or there is none.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The limit that left the answer unproven, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    /// The chosen sites, by rising index. Empty if the problem is infeasible.
    pub fn selected(&self) -> &[usize] {
        &self.selected
    }

    /// The chosen sites' names, in the same order.
    pub fn selected_names(&self) -> &[String] {
        &self.names
    }

    /// The selection's cost; `None` if the problem is infeasible.
    pub fn objective(&self) -> Option<&Decimal> {
        self.objective.as_ref()
    }

    /// No selection costs less than this; `None` if the problem is infeasible.
    pub fn lower_bound(&self) -> Option<&Decimal> {
        self.lower_bound.as_ref()
    }

    /// `(objective - lower bound) / objective`, as [`Settings::gap_limit`](crate::Settings::gap_limit)
    /// counts it; `None` if the problem is infeasible.
    pub fn gap(&self) -> Option<f64> {
        let (cost, bound) = (self.objective()?.to_f64(), self.lower_bound()?.to_f64());
        Some(if cost > bound { (cost - bound) / cost } else { 0.0 })
    }

    /// How the selection fares in each period. If the problem is infeasible, these show what all
    /// allowed sites together reach, and so which periods fail.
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

    /// Whether the proof outgrew [`Settings::proof_budget`](crate::Settings::proof_budget). The
    /// answer is as exact as ever.
    pub fn proof_dropped(&self) -> bool {
        self.proof_dropped
    }
}
