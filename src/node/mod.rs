//! A node of the search: how its program is made, and the view of it that the parts get.

mod dominance;
mod program;
mod subproblem;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use program::Program;
pub(crate) use subproblem::Lineage;
pub use subproblem::Subproblem;

pub(crate) use crate::work::Meter as Watch;
