//! A node of the search: how its program is made, and the view of it that the parts get.

mod dominance;
mod event;
mod program;
mod subproblem;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use event::Ancestry;
pub use event::{Decision, Fate, NodeEvent};
pub(crate) use program::Program;
pub use subproblem::Subproblem;
pub(crate) use subproblem::{Lineage, Solved};
