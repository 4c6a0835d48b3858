//! A node of the search: its covering program, and the view of it that the parts get.

mod dominance;
mod enumerate;
mod frame;
mod program;
mod samples;
mod subproblem;
#[cfg(test)]
pub(crate) mod tests;
mod watch;

pub(crate) use enumerate::{Enumeration, Enumerator};
pub(crate) use frame::{Fixing, Frame};
pub(crate) use program::{Program, to_float};
pub(crate) use subproblem::Lineage;
pub use subproblem::Subproblem;
pub(crate) use watch::Watch;
