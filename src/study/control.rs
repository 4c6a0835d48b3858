//! Limits that hold over a whole study, and its observer.

use std::fmt;
use std::ops::ControlFlow;

use crate::node::Watch;
use crate::search::{self, Found};
use crate::{Error, Problem, Settings, StopReason};

type Observer<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a>;

/// The limits of a study, and who watches it. A study takes a plain `&Settings` in its place.
///
/// The time limit, the node limit and the cancel token hold for the study as a whole, however many
/// solves it takes. The gap limit does not apply, and no certificate is recorded.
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
    settings: Settings,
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

/// How far a study has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    results: usize,
    solves: u64,
    nodes: u64,
}

impl Progress {
    /// Results so far: proved points of the frontier, improvements of the margin, alternatives, or
    /// sites whose importance is settled.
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

/// A running study's account of what it has spent. Once stopped, it stays stopped.
#[derive(Debug)]
pub(super) struct Budget<'a> {
    control: Control<'a>,
    pub(super) watch: Watch,
    progress: Progress,
    stop: Option<StopReason>,
    /// The known selection that the settings gave, not yet checked.
    pub(super) start: Option<Vec<usize>>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(mut control: Control<'a>) -> Self {
        control.settings.gap_limit = 0.0;
        Self {
            watch: Watch::new(control.settings.time_limit, control.settings.cancel.clone()),
            start: control.settings.start.take(),
            progress: Progress::default(),
            stop: None,
            control,
        }
    }

    pub(super) fn stop_reason(&self) -> Option<StopReason> {
        self.stop
    }

    pub(super) fn count_result(&mut self) {
        self.progress.results += 1;
    }

    /// Looks at the limits, and says whether one has been reached.
    pub(super) fn is_spent(&mut self) -> bool {
        let limit = self.control.settings.node_limit;
        let counted_out = limit.is_some_and(|limit| self.progress.nodes >= limit);
        self.stop = (self.stop.or_else(|| self.watch.poll()))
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
        if let (None, Some(observer)) = (self.stop, &mut self.control.observer)
            && observer(&self.progress).is_break()
        {
            self.stop = Some(StopReason::Observer);
        }
        if self.is_spent() {
            return Ok(Found { selection: None, lower_bound: 0, stop: self.stop, nodes: 0 });
        }
        let mut left = self.control.settings.clone();
        left.node_limit = left.node_limit.map(|limit| limit - self.progress.nodes);
        left.time_limit = self.watch.time_left();
        let found = search::find(problem, &left, ceiling, enough)?;
        self.progress.solves += 1;
        // A solve that needs no node must still count, or a node limit would not bound a study.
        self.progress.nodes += found.nodes.max(1);
        self.stop = found.stop;
        Ok(found)
    }
}
