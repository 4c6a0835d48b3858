//! How a search is stopped, and why it was.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Why a search or a study ended before its answer was proved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum StopReason {
    /// [`Settings::time_limit`](crate::Settings::time_limit) passed.
    TimeLimit,
    /// [`Settings::node_limit`](crate::Settings::node_limit) was reached.
    NodeLimit,
    /// [`Settings::gap_limit`](crate::Settings::gap_limit) was reached.
    GapLimit,
    /// The open nodes reached [`Settings::queue_budget`](crate::Settings::queue_budget).
    MemoryLimit,
    /// The [`CancelToken`](crate::CancelToken) was cancelled.
    Cancelled,
    /// The observer asked to stop.
    Observer,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TimeLimit => "time limit",
            Self::NodeLimit => "node limit",
            Self::GapLimit => "gap limit",
            Self::MemoryLimit => "memory limit",
            Self::Cancelled => "cancelled",
            Self::Observer => "stopped by the observer",
        })
    }
}

/// Stops a search from another thread or a signal handler. Clones share one flag, which stays set:
/// give the next solve a new token.
///
/// ```
/// use site_diversity::{BranchAndBound, CancelToken, OutageTable, Settings};
///
/// let problem = OutageTable::from_rows([("A", [0.5]), ("B", [0.1])])?.problem(0.9)?;
/// let token = CancelToken::new();
/// let mut solver = BranchAndBound::new().with_settings(Settings::new().cancel_token(token.clone()));
/// let worker = std::thread::spawn(move || solver.solve(&problem));
///
/// token.cancel();
/// // Whenever the stop came, the result has a selection and a true bound.
/// let solution = worker.join().unwrap()?;
/// assert!(solution.periods().iter().all(|period| period.is_met()));
/// assert!(solution.lower_bound() <= solution.objective());
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that holds this token, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
