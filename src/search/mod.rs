//! The branch-and-bound search.

mod bound;
mod events;
mod explorer;
mod incumbent;
mod job;
mod limits;
mod off_path;
mod open;
mod progress;
mod recorder;
mod relaxation;
mod rounding;
mod run;
mod settings;
mod sieve;
mod solution;
mod solver;
mod strategy;
mod test_node;
mod threads;
mod tree_search;

pub use progress::Progress;
pub use settings::Settings;
pub use solution::{Solution, Stats, Status};
#[cfg(feature = "io")]
pub(crate) use solver::tree_proof;
pub use solver::{BranchAndBound, solve};
pub(crate) use solver::{Found, find};
pub use test_node::TestNode;
