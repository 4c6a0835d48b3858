//! The branch-and-bound search.

mod bound;
mod explorer;
mod incumbent;
mod open;
mod progress;
mod recorder;
mod run;
mod settings;
mod sieve;
mod solution;
mod solver;
mod stored;
mod threads;

pub use progress::Progress;
pub use settings::{CancelToken, Settings};
pub use solution::{Solution, Stats, Status, StopReason};
pub use solver::{BranchAndBound, solve};
pub(crate) use solver::{Found, find};
