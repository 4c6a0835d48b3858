//! The course of a search.

use crate::Progress;

/// At this many moments, every other one is forgotten.
const MAX_MOMENTS: usize = 2048;

/// The moments at which a search's best cost or its bound changed, for
/// [`Report::history`](super::Report::history). Its memory is bounded.
///
/// ```
/// use std::ops::ControlFlow;
/// use site_diversity::report::{History, Report};
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.2])])?.problem(0.95)?;
/// let mut history = History::new();
/// let solution = BranchAndBound::new().solve_observed(&problem, |progress| {
///     history.record(progress);
///     ControlFlow::Continue(())
/// })?;
/// let report = Report::new(&problem, &solution)?.history(&history);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct History {
    pub(super) moments: Vec<Moment>,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Moment {
    pub(super) nodes: u64,
    /// `None` before the first selection.
    pub(super) best: Option<f64>,
    pub(super) bound: f64,
}

impl History {
    /// An empty history.
    pub fn new() -> Self {
        Self::default()
    }

    /// Notes what an observer of the search sees.
    pub fn record(&mut self, progress: &Progress<'_>) {
        let best = progress.objective().map(|cost| cost.to_f64());
        let bound = progress.lower_bound().to_f64();
        if self.moments.last().is_some_and(|last| (last.best, last.bound) == (best, bound)) {
            return;
        }
        if self.moments.len() == MAX_MOMENTS {
            self.moments = self.moments.iter().step_by(2).copied().collect();
        }
        self.moments.push(Moment { nodes: progress.nodes(), best, bound });
    }
}
