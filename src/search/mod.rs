//! The branch-and-bound search.

mod progress;
mod settings;
mod solution;

pub use progress::Progress;
pub use settings::{CancelToken, Settings};
pub use solution::{Solution, Stats, Status, StopReason};
