//! The studies that the page shows, each within a bounded effort.

use std::time::Duration;

use crate::report::answer::Report;
use crate::study::{self, Frontier, Importance};
use crate::{Decimal, Error, Settings, Status};

/// The time that each study gets, unless the user set a limit.
const DEFAULT_EFFORT: Duration = Duration::from_secs(2);

/// With more candidates than this, the far end of the frontier is of no use to anyone.
const WHOLE_FRONTIER_SITES: usize = 50;

/// How far the frontier then goes, as a multiple of the answer's cost.
const FRONTIER_REACH: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct Studies {
    pub(super) frontier: Option<Frontier>,
    pub(super) max_cost: Option<Decimal>,
    pub(super) importance: Option<Importance>,
}

impl Studies {
    /// A given network gets none, and nor does a search that stopped before it had a selection.
    pub(super) fn run(report: &Report<'_>, settings: &Settings) -> Result<Self, Error> {
        let is_open = report.solution.is_none_or(|solution| solution.status() == Status::Unknown);
        if is_open || report.unsupported().is_some() {
            return Ok(Self::default());
        }
        let (problem, selected) = (report.problem, report.selected());
        let effort = settings.time_limit.unwrap_or(DEFAULT_EFFORT);
        let mut settings = settings.clone().time_limit(effort);
        settings.start = report.cost().map(|_| selected.to_vec());

        let is_large = problem.site_names().len() > WHOLE_FRONTIER_SITES;
        let max_cost = (report.cost().map(Decimal::to_f64))
            .filter(|&cost| is_large && cost > 0.0)
            .and_then(|cost| Decimal::try_from(cost * FRONTIER_REACH).ok());
        let frontier = || study::frontier(problem, max_cost.as_ref(), &settings);
        let importance = || study::site_importance(problem, selected, &settings);
        Ok(Self {
            frontier: problem.program().is_none().then(frontier).transpose()?,
            importance: (!selected.is_empty()).then(importance).transpose()?,
            max_cost,
        })
    }
}
