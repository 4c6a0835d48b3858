//! The studies that the page shows, each within a bounded effort.

use std::ops::ControlFlow;
use std::time::Duration;

use site_diversity::study::{self, Control, Evaluation, Frontier, Importance, Progress};
use site_diversity::{Decimal, Error, Problem, Settings, Solution};

/// The time that each study gets, unless the user set a limit.
const DEFAULT_EFFORT: Duration = Duration::from_secs(2);

/// With more candidates than this, the far end of the frontier is of no use to anyone.
const WHOLE_FRONTIER_SITES: usize = 50;

/// How far the frontier then goes, as a multiple of the answer's cost.
const FRONTIER_REACH: f64 = 2.0;

#[derive(Debug)]
pub(crate) struct Studies {
    /// `None` for a covering program.
    pub(super) frontier: Option<Frontier>,
    pub(super) max_cost: Option<Decimal>,
    pub(super) importance: Importance,
    pub(super) evaluation: Evaluation,
}

impl Studies {
    /// `effort` is the time limit of each study. `observer` hears which one is running.
    pub(crate) fn run(
        problem: &Problem,
        solution: &Solution,
        settings: &Settings,
        effort: Option<Duration>,
        observer: impl Fn(&str, &Progress) + Sync,
    ) -> Result<Self, Error> {
        let selected = solution.selected();
        let settings = (settings.clone())
            .time_limit(effort.unwrap_or(DEFAULT_EFFORT))
            .start(selected.iter().copied());
        let observer = &observer;
        let control = |stage: &'static str| {
            Control::new(&settings).with_observer(move |progress| {
                observer(stage, progress);
                ControlFlow::Continue(())
            })
        };

        let is_large = problem.site_names().len() > WHOLE_FRONTIER_SITES;
        let max_cost = (solution.objective().map(Decimal::to_f64))
            .filter(|&cost| is_large && cost > 0.0)
            .and_then(|cost| Decimal::try_from(cost * FRONTIER_REACH).ok());
        let frontier = match problem.program() {
            Some(_) => None,
            None => Some(study::frontier(problem, max_cost.as_ref(), control("frontier"))?),
        };
        Ok(Self {
            frontier,
            max_cost,
            importance: study::site_importance(problem, selected, control("site importance"))?,
            evaluation: study::evaluate(problem, selected)?,
        })
    }
}
