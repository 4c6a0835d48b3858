//! The branch-and-bound search.
//!
//! [`BranchAndBound::solve`] states a [`job`], the [`driver`] runs it, and the [`explorer`] deals
//! with each node.

mod again;
mod bound;
mod cuts;
mod driver;
mod events;
mod explorer;
mod find;
mod incumbent;
mod job;
mod off_path;
mod open;
mod progress;
mod recorder;
mod relaxation;
mod rising;
mod rounding;
mod settings;
mod sieve;
mod solution;
mod solver;
mod strategy;
mod test_node;
mod threads;

#[cfg(feature = "io")]
pub(crate) use find::tree_proof;
pub(crate) use find::{Found, find};
pub use progress::Progress;
pub use settings::Settings;
pub use solution::{Solution, Stats, Status};
pub use solver::{BranchAndBound, solve, solve_again};
pub use test_node::TestNode;
