//! Limits that hold over a whole study, and its observer.

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use crate::search::{self, Found};
use crate::work::Meter;
use crate::{BranchAndBound, Error, Problem, Settings, Solution, StopReason};

type Observer<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a>;

/// The limits of a study, and who watches it. A study takes a plain `&Settings` in its place.
///
/// The time limit, the node limit and the cancel token hold for the study as a whole, however many
/// solves it takes. The gap limit does not apply.
///
/// ```
/// use std::ops::ControlFlow;
/// use site_diversity::study::{self, Control};
/// use site_diversity::{OutageTable, Settings, StopReason};
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.2]), ("C", [0.5]), ("D", [0.6])])?;
/// let control = Control::new(&Settings::new()).with_observer(|progress| {
///     if progress.results() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
/// });
/// let frontier = study::frontier(&table.problem(0)?, None, control)?;
/// assert_eq!(frontier.stop_reason(), Some(StopReason::Observer));
/// assert_eq!(frontier.points().iter().filter(|point| point.is_proven()).count(), 2);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[must_use]
pub struct Control<'a> {
    pub(super) settings: Settings,
    observer: Option<Observer<'a>>,
}

impl<'a> Control<'a> {
    /// These limits, and no observer.
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), observer: None }
    }

    /// Calls `observer` before each of the study's solves. It can stop the study there; to stop in
    /// the middle of a solve, use a [`CancelToken`](crate::CancelToken).
    pub fn with_observer(
        mut self,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// For one step of several: what `clock` and so many `nodes` leave of the limits.
    pub(super) fn rest(&mut self, clock: &Meter, nodes: u64) -> Control<'_> {
        let mut settings = self.settings.clone();
        settings.time_limit = clock.time_left();
        settings.node_limit = settings.node_limit.map(|limit| limit.saturating_sub(nodes));
        let observer = self.observer.as_mut().map(|observer| Box::new(observer) as Observer<'_>);
        Control { settings, observer }
    }
}

impl From<&Settings> for Control<'_> {
    fn from(settings: &Settings) -> Self {
        Self::new(settings)
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("settings", &self.settings).finish_non_exhaustive()
    }
}

/// How far a study has come. It displays as one line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    /// What the results are.
    stage: &'static str,
    results: usize,
    solves: u64,
    nodes: u64,
}

impl Progress {
    /// Results so far: proved points of the frontier, improvements of the margin, alternatives,
    /// sites whose importance is settled, rules cleared of a conflict, or budgets judged.
    pub fn results(&self) -> usize {
        self.results
    }

    /// Solves so far.
    pub fn solves(&self) -> u64 {
        self.solves
    }

    /// Nodes of all those solves. Each counts as at least one.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { stage, results, solves, nodes } = self;
        write!(f, "{stage}: {results} so far, {solves} solves, {nodes} nodes")
    }
}

/// A running study's account of what it has spent. Once stopped, it stays stopped.
#[derive(Debug)]
pub(super) struct Budget<'a> {
    control: Control<'a>,
    pub(super) meter: Meter,
    progress: Progress,
    stop: Option<StopReason>,
    /// The known selection that the settings gave, not yet checked.
    pub(super) start: Option<Vec<usize>>,
    /// Whether each selection with a lower load counts as a result.
    pub(super) counts_improvements: bool,
    /// The nodes after which one solve gives up, and the study goes on.
    pub(super) nodes_per_solve: Option<u64>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(mut control: Control<'a>, stage: &'static str) -> Self {
        control.settings.gap_limit = 0.0;
        Self {
            meter: Meter::new(control.settings.time_limit, control.settings.cancel.clone()),
            start: control.settings.start.take(),
            progress: Progress { stage, ..Progress::default() },
            stop: None,
            counts_improvements: false,
            nodes_per_solve: None,
            control,
        }
    }

    pub(super) fn stop_reason(&self) -> Option<StopReason> {
        self.stop
    }

    pub(super) fn nodes(&self) -> u64 {
        self.progress.nodes
    }

    pub(super) fn count_result(&mut self) {
        self.progress.results += 1;
    }

    /// Looks at the limits, and says whether one has been reached.
    pub(super) fn is_spent(&mut self) -> bool {
        let limit = self.control.settings.node_limit;
        let counted_out = limit.is_some_and(|limit| self.progress.nodes >= limit);
        self.stop = (self.stop.or_else(|| self.meter.poll()))
            .or(counted_out.then_some(StopReason::NodeLimit));
        self.stop.is_some()
    }

    /// [`search::find`] within what is left.
    pub(super) fn find(
        &mut self,
        problem: &Problem,
        ceiling: u128,
        enough: u128,
    ) -> Result<Found, Error> {
        let left = self.start_solve();
        if self.stop.is_some() {
            return Ok(Found { selection: None, lower_bound: 0, stop: self.stop, nodes: 0 });
        }
        let found = search::find(problem, &left, ceiling, enough)?;
        self.end_solve(found.nodes, found.stop);
        Ok(found)
    }

    /// A solve from a feasible selection within what is left, with a certificate if the settings
    /// ask for one.
    pub(super) fn solve(&mut self, problem: &Problem, start: &[usize]) -> Result<Solution, Error> {
        let mut left = self.start_solve().start(start.iter().copied());
        if self.stop.is_some() {
            left = left.time_limit(Duration::ZERO);
        }
        let mut solution = BranchAndBound::new().with_settings(left).solve(problem)?;
        self.end_solve(solution.stats.nodes, solution.stop_reason);
        solution.stop_reason = solution.stop_reason.and(self.stop);
        Ok(solution)
    }

    /// Tells the observer, looks at the limits, and gives what is left of them.
    fn start_solve(&mut self) -> Settings {
        if let (None, Some(observer)) = (self.stop, &mut self.control.observer)
            && observer(&self.progress).is_break()
        {
            self.stop = Some(StopReason::Observer);
        }
        self.is_spent();
        let mut left = self.control.settings.clone();
        let nodes = left.node_limit.map(|limit| limit.saturating_sub(self.progress.nodes));
        left.node_limit = nodes.into_iter().chain(self.nodes_per_solve).min();
        left.time_limit = self.meter.time_left();
        left
    }

    fn end_solve(&mut self, nodes: u64, stop: Option<StopReason>) {
        self.progress.solves += 1;
        // A solve that needs no node must still count, or a node limit would not bound a study.
        self.progress.nodes += nodes.max(1);
        if self.nodes_per_solve.is_some() && stop == Some(StopReason::NodeLimit) {
            self.is_spent();
        } else {
            self.stop = self.stop.or(stop);
        }
    }
}
