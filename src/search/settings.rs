//! Limits and options of a search.

use std::sync::Arc;
use std::time::Duration;

use crate::error::Quoted;
use crate::work::CancelToken;
use crate::{Error, Problem, Solution};

/// Limits and options. By default the search runs on one thread until it has proved its
/// selection optimal, and records the proof.
///
/// A stop at any limit, zero included, returns the best selection with a true lower bound. With
/// rules there may be no selection yet: see [`Status::Unknown`](crate::Status::Unknown).
///
/// ```
/// use std::time::Duration;
/// use site_diversity::{BranchAndBound, OutageTable, Settings};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.2])])?.problem(0.9)?;
/// let settings = Settings::new().time_limit(Duration::from_secs(10)).threads(2);
/// let solution = BranchAndBound::new().with_settings(settings).solve(&problem)?;
/// assert_eq!(solution.selected_names(), ["A"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub struct Settings {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap_limit: f64,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) previous: Option<Arc<Solution>>,
    pub(crate) threads: usize,
    pub(crate) certificate: bool,
    pub(crate) proof_budget: usize,
    pub(crate) queue_budget: usize,
    pub(crate) progress_interval: Option<u64>,
    pub(crate) node_events: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_limit: None,
            node_limit: None,
            gap_limit: 0.0,
            cancel: None,
            start: None,
            previous: None,
            threads: 1,
            certificate: true,
            proof_budget: 512 << 20,
            queue_budget: 1 << 30,
            progress_interval: None,
            node_events: 0,
        }
    }
}

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long. Without a time limit or an observer the search never reads the clock.
    ///
    /// So as to return on time, a search that this or a cancellation stops with tens of megabytes
    /// in use frees them on a short-lived thread.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops after this many nodes.
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.node_limit = Some(nodes);
        self
    }

    /// Stops once `(objective - lower bound) / objective` is at most `gap`, such as 0.01. A
    /// negative gap or NaN makes the solve return an error.
    pub fn gap_limit(mut self, gap: f64) -> Self {
        self.gap_limit = gap;
        self
    }

    /// Stops once `token`, or any clone of it, is cancelled.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.cancel = Some(token);
        self
    }

    /// Starts from a known selection, by site index. The solve returns an error if it is not
    /// feasible.
    pub fn start(mut self, selection: impl IntoIterator<Item = usize>) -> Self {
        self.start = Some(selection.into_iter().collect());
        self
    }

    /// Starts from the solution of a problem that has since been edited in any way: a warm start.
    ///
    /// Its selection is matched by the sites' names, and repaired if it is no longer feasible. Then its
    /// proof is checked against the new problem. If that still holds, there is no search; if it holds
    /// only up to the old bound, the search ends as soon as it finds a selection at that cost. The
    /// check counts towards the time limit, and can take as long as the first solve did.
    pub fn previous(mut self, solution: &Solution) -> Self {
        self.previous = Some(Arc::new(solution.clone()));
        self
    }

    /// Searches on up to this many threads, and no more than there are cores; 0 means one for each
    /// core. If a thread cannot start, the others do its work. Short solves stay on the calling
    /// thread, and so do solves with a part that cannot [`fork`](crate::lp::LpRelaxation::fork).
    ///
    /// On one kind of processor, the same problem and settings give the same selection in every run
    /// that no clock or cancellation stops. With 1 to 8 threads, that holds for any number of cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Whether to record a [`Certificate`](crate::Certificate). The default is to.
    pub fn certificate(mut self, record: bool) -> Self {
        self.certificate = record;
        self
    }

    /// The most bytes that the certificate may take, 512 MiB by default. Past that the search goes
    /// on without it, and [`Solution::proof_dropped`](crate::Solution::proof_dropped) says so.
    pub fn proof_budget(mut self, bytes: usize) -> Self {
        self.proof_budget = bytes;
        self
    }

    /// The most bytes that the open nodes may take, 1 GiB by default. Past that the search stops
    /// with [`StopReason::MemoryLimit`](crate::StopReason::MemoryLimit).
    pub fn queue_budget(mut self, bytes: usize) -> Self {
        self.queue_budget = bytes;
        self
    }

    /// Calls the observer after every so many nodes, in place of every few milliseconds' worth of
    /// work. On several threads it is called no more often than they exchange results.
    pub fn progress_interval(mut self, nodes: u64) -> Self {
        self.progress_interval = Some(nodes.max(1));
        self
    }

    /// Tells the observer of each of the first so many nodes, in
    /// [`Progress::events`](crate::Progress::events), as a [`Tree`](crate::tree::Tree) needs. The
    /// solve is then one tree, without [strategies](crate::BranchAndBound::with_strategies).
    pub fn node_events(mut self, nodes: u64) -> Self {
        self.node_events = nodes;
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.gap_limit >= 0.0 {
            return Ok(());
        }
        Err(Error::invalid("gap limit", format!("{} is not zero or more", self.gap_limit)))
    }

    /// The starting selection, sorted, if there is one and it is feasible.
    pub(crate) fn checked_start(&self, problem: &Problem) -> Result<Option<Vec<usize>>, Error> {
        const PLACE: &str = "starting selection";
        let Some(start) = &self.start else { return Ok(None) };
        let (start, names) = (problem.sites().checked(start, PLACE)?, problem.site_names());
        let has = |site: &&usize| start.binary_search(site).is_ok();
        let reason = if let Some(&site) = problem.required.iter().find(|site| !has(site)) {
            format!("it lacks the required site {}", Quoted(&names[site]))
        } else if let Some(&site) = problem.excluded.iter().find(has) {
            format!("it has the excluded site {}", Quoted(&names[site]))
        } else if let Some(violation) = problem.violations(&start).first() {
            format!("it breaks a rule: {violation}")
        } else if let Some(row) = problem.first_miss(&start) {
            format!("it misses period {}", Quoted(&problem.row_name(row)))
        } else {
            return Ok(Some(start));
        };
        Err(Error::invalid(PLACE, reason))
    }
}
